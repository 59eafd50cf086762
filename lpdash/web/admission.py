"""How large a request may be, and how many are worked on at once. This bounds a worker's memory.

A body is first received, into memory alone, and then waits its turn in one of three lanes.
So a slow sender holds up no work, a long series no short one, and no series a filter's slider.
"""

import io
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from threading import Semaphore
from typing import NoReturn

from flask import Flask, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import (
    BadRequest,
    ClientDisconnected,
    RequestEntityTooLarge,
    RequestTimeout,
    ServiceUnavailable,
)

from lpdash.reading import MAX_FILE_BYTES

MAX_VISIT_BYTES = 6 * 2**20  # The longest series, as base64, and the settings.
LARGE_BYTES = 256 * 2**10
SMALL_AT_ONCE = 2  # In each of the two lanes for them.
LARGE_IN_MEMORY = 4
LARGE_IN_QUEUE = 32  # Half of gunicorn's threads, so the other half is left for small requests.
SILENCE_SECONDS = 30
PATIENCE_SECONDS = 120  # The page's own, after which it sends the request again.


def admit_requests(server: Flask) -> None:
    # Work stays on a few threads of its own, since each thread keeps memory that it has freed.
    quick, ordinary, large = map(ThreadPoolExecutor, (SMALL_AT_ONCE, SMALL_AT_ONCE, 1))
    queue, memory = Semaphore(LARGE_IN_QUEUE), Semaphore(LARGE_IN_MEMORY)

    def answer_in(lane: ThreadPoolExecutor) -> ResponseReturnValue:
        return lane.submit(copy_context().run, server.dispatch_request).result()

    @server.before_request
    def admit() -> ResponseReturnValue | None:
        if request.method != "POST" or request.routing_exception:
            return None
        limit = MAX_FILE_BYTES if request.path.endswith("/_page/read") else MAX_VISIT_BYTES
        size = request.content_length
        if size is not None and size > limit:
            _too_large(limit)
        if size is not None and size <= LARGE_BYTES:
            request.stream = _receive(limit)
            return answer_in(quick if _is_quick() else ordinary)
        with _place(queue, 0), _place(memory, PATIENCE_SECONDS / 2):
            request.stream = _receive(limit)
            return answer_in(large)


def _is_quick() -> bool:
    """Whether the request only redraws a view that analyses no series of the visitor's."""
    try:
        visit = request.get_json(silent=True) if request.endpoint == "page.view" else None
    except RecursionError:
        return False
    return isinstance(visit, dict) and visit.get("path") != "series"


@contextmanager
def _place(places: Semaphore, wait_seconds: float) -> Iterator[None]:
    if not places.acquire(timeout=wait_seconds):
        _discard_body()
        raise ServiceUnavailable("The server is busy. Try again in a moment.", retry_after=2)
    try:
        yield
    finally:
        places.release()


def _receive(limit: int) -> io.BytesIO:
    body = io.BytesIO()
    for piece in _pieces():
        body.write(piece)
        if body.tell() > limit:
            _too_large(limit)
    # Gunicorn passes on a body that was cut short, and half a file may well be readable.
    if body.tell() < (request.content_length or 0):
        raise _incomplete()
    body.seek(0)
    return body


def _pieces() -> Iterator[bytes]:
    connection = request.environ.get("gunicorn.socket") or request.environ.get("werkzeug.socket")
    if connection:
        connection.settimeout(SILENCE_SECONDS)
    deadline = time.monotonic() + PATIENCE_SECONDS
    try:
        while piece := request.stream.read(2**16):
            if time.monotonic() > deadline:
                raise TimeoutError
            yield piece
    except TimeoutError:
        raise RequestTimeout("The data took too long to arrive. Try a smaller file.") from None
    except (OSError, ClientDisconnected):
        raise _incomplete() from None
    finally:
        if connection:
            connection.settimeout(None)


def _discard_body() -> None:
    """A browser that is still sending sees a broken connection, and never reads the refusal."""
    for _ in _pieces():
        pass


def _too_large(limit: int) -> NoReturn:
    _discard_body()
    raise RequestEntityTooLarge(
        f"That is more than the {limit // 2**20} MB that lpdash takes. "
        "Save a copy with only the data you need."
    )


def _incomplete() -> BadRequest:
    return BadRequest("Only part of the data arrived. Try again.")
