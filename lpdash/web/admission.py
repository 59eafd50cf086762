"""How large a request may be, and how many are worked on at once. This bounds a worker's memory.

A body is first received, into memory alone, and then waits its turn in a lane for its size.
So a slow sender holds up no work, a long series no shorter one, and no series a filter's slider.
"""

import io
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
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

from lpdash.analysis.prepare import x13
from lpdash.reading import MAX_FILE_BYTES

MAX_VISIT_BYTES = 6 * 2**20  # The longest series, as base64, and the settings.
SMALL_BYTES = 64 * 2**10  # About 4,000 observations.
LARGE_BYTES = 2**20  # About 65,000: more than any daily series has.
AT_ONCE = 2
SLOW_SECONDS = 0.25
# One browser may have six requests under way.
MOST_SMALL, MOST_MEDIUM = 24, 8
LARGE_IN_MEMORY = 4
LARGE_IN_QUEUE = 32  # Half of gunicorn's threads, so the other half is left for small requests.
SILENCE_SECONDS = 30
PATIENCE_SECONDS = 120  # As long as the page waits.
BUSY = "The server is busy. Try again in a moment."
# By the end of the path. Many series sends last month's export and the settings with its file.
_LIMITS = {"read": MAX_FILE_BYTES, "run": MAX_FILE_BYTES + MAX_VISIT_BYTES}


class _Lane:
    """Works on `AT_ONCE` requests at a time, not counting slow ones, and on `most` in all.

    Taking turns answers a crowd of quick requests soonest. But nobody should wait behind a slow
    one, such as one whose X-13 has hung.
    """

    def __init__(self, most: int) -> None:
        # Work stays on a few threads of its own, since each thread keeps memory that it has freed.
        self._threads = ThreadPoolExecutor(most)
        self._places, self._turns = Semaphore(most), Semaphore(AT_ONCE)

    def run(self, work: Callable[[], ResponseReturnValue]) -> ResponseReturnValue:
        with self._places:
            with self._turns:
                answer = self._threads.submit(copy_context().run, work)
                wait([answer], SLOW_SECONDS)
            return answer.result()


class AdmittingServer(Flask):
    """Receives a body before the app's own hooks run, and answers only after they all have.

    So a hook that turns a visitor away, such as a login, guards the data and the downloads too.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._quick, self._small = _Lane(MOST_SMALL), _Lane(MOST_SMALL)
        self._medium, self._large = _Lane(MOST_MEDIUM), _Lane(1)
        # A server that was killed may have left X-13's folders behind.
        x13.sweep()
        self._queue, self._memory = Semaphore(LARGE_IN_QUEUE), Semaphore(LARGE_IN_MEMORY)
        self.before_request(self._admit)
        self.teardown_request(lambda _: g.pop("places", ExitStack()).close())

    def _admit(self) -> None:
        if request.method != "POST" or request.routing_exception:
            return
        limit = _LIMITS.get(request.path.rpartition("/_page/")[2], MAX_VISIT_BYTES)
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
        return self._lane().run(super().dispatch_request)

    def _lane(self) -> _Lane:
        if "places" in g:
            return self._large
        if (request.content_length or 0) > SMALL_BYTES:
            return self._medium
        return self._quick if _is_quick() else self._small


def _is_quick() -> bool:
    """Whether the request is for a callback that is given no series of the visitor's."""
    is_callback = request.path.endswith("/_dash-update-component")
    return is_callback and b'"upload"' not in request.get_data()


@contextmanager
def _place(places: Semaphore, wait_seconds: float) -> Iterator[None]:
    if not places.acquire(timeout=wait_seconds):
        _discard_body()
        raise ServiceUnavailable(BUSY, retry_after=2)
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
