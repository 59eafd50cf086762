"""Long work whose messages go to the browser as they come, a line of JSON each."""

import queue
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from contextvars import copy_context
from typing import Any

from flask import Response
from werkzeug.exceptions import ServiceUnavailable

from lpdash.figures.encoding import to_json
from lpdash.web.admission import BUSY
from lpdash.web.security import failure

Send = Callable[[Mapping[str, Any]], None]

MOST_AT_ONCE = 4
# A visitor who has gone is noticed only by writing to them.
_SECONDS_OF_SILENCE = 0.5
_places = threading.Semaphore(MOST_AT_ONCE)


class _AbandonedError(Exception):
    """Raised in the work when it next sends, once nobody is listening."""


def streamed(work: Callable[[Send], None]) -> Response:
    """The last message is {"done": true}, so that the browser can tell a broken stream."""
    if not _places.acquire(blocking=False):
        raise ServiceUnavailable(BUSY, retry_after=2)
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    abandoned = threading.Event()

    def send(message: Mapping[str, Any]) -> None:
        if abandoned.is_set():
            raise _AbandonedError
        lines.put(to_json(message))

    def work_to_the_end() -> None:
        try:
            with suppress(_AbandonedError):
                work(send)
        except Exception as error:
            lines.put(to_json({"problem": failure(error)}))
        finally:
            _places.release()
            lines.put(None)

    def body() -> Iterator[str]:
        while (line := _next_line(lines)) is not None:
            yield f"{line}\n"
        yield '{"done": true}\n'

    threading.Thread(target=copy_context().run, args=(work_to_the_end,), daemon=True).start()
    # nginx would otherwise hold the progress back until its buffer is full.
    response = Response(
        body(), mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"}
    )
    response.call_on_close(abandoned.set)
    return response


def _next_line(lines: queue.SimpleQueue[str | None]) -> str | None:
    try:
        return lines.get(timeout=_SECONDS_OF_SILENCE)
    except queue.Empty:
        return "{}"
