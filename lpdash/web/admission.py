"""How large a request may be, and how many are worked on at once. This bounds a worker's memory.

A body is first received, into memory alone, and then waits its turn in one of three lanes.
So a slow sender holds up no work, a long series no short one, and no series a filter's slider.
"""

import io
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from threading import Semaphore
from typing import Any, NoReturn

from flask import Flask, g, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import (
    BadRequest,
    ClientDisconnected,
    RequestEntityTooLarge,
    RequestTimeout,
    ServiceUnavailable,
)

from lpdash.reading import MAX_FILE_BYTES
from lpdash.web.form import UPLOAD

MAX_VISIT_BYTES = 6 * 2**20  # The longest series, as base64, and the settings.
LARGE_BYTES = 256 * 2**10
SMALL_AT_ONCE = 2  # In each of the two lanes for them.
LARGE_IN_MEMORY = 4
LARGE_IN_QUEUE = 32  # Half of gunicorn's threads, so the other half is left for small requests.
SILENCE_SECONDS = 30
PATIENCE_SECONDS = 120  # The page's own, after which it sends the request again.


class AdmittingServer(Flask):
    """Receives a body before the app's own hooks run, and answers only after they all have.

    So a hook that turns a visitor away, such as a login, guards the data and the downloads too.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        # Work stays on a few threads of its own, since each thread keeps memory that it has freed.
        self._quick, self._ordinary = (ThreadPoolExecutor(SMALL_AT_ONCE) for _ in range(2))
        self._large = ThreadPoolExecutor(1)
        self._queue, self._memory = Semaphore(LARGE_IN_QUEUE), Semaphore(LARGE_IN_MEMORY)
        self.before_request(self._admit)
        self.teardown_request(lambda _: g.pop("places", ExitStack()).close())

    def _admit(self) -> None:
        if request.method != "POST" or request.routing_exception:
            return
        limit = MAX_FILE_BYTES if request.path.endswith("/_page/read") else MAX_VISIT_BYTES
        size = request.content_length
        if size is not None and size > limit:
            _too_large(limit)
        # A compressed body may unpack to any size up to Dash's own limit.
        if size is None or size > LARGE_BYTES or request.content_encoding:
            g.places = ExitStack()
            g.places.enter_context(_place(self._queue, 0))
            g.places.enter_context(_place(self._memory, PATIENCE_SECONDS / 2))
        request.stream = _receive(limit)

    def dispatch_request(self) -> ResponseReturnValue:
        if request.method != "POST" or request.routing_exception:
            return super().dispatch_request()
        lane = self._large if "places" in g else self._quick if _is_quick() else self._ordinary
        return lane.submit(copy_context().run, super().dispatch_request).result()


def _is_quick() -> bool:
    """Whether the request is for a callback that is given no series of the visitor's."""
    is_callback = request.path.endswith("/_dash-update-component")
    return is_callback and f'"{UPLOAD}"'.encode() not in request.get_data()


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
