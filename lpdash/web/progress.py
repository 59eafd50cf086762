"""How far the first, costly replay of a series has come, for the page to show while it waits.

The page names itself in a header, and asks here. Another worker may answer, and know nothing:
the page then keeps the last figure that it had.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flask import Response, has_request_context, jsonify, request

_under_way: dict[str, str] = {}


def _tab() -> str:
    return request.headers.get("X-Tab", "")[:40] if has_request_context() else ""


@contextmanager
def reporting() -> Iterator[Callable[[int, int], None]]:
    """Gives the `progress` argument of `analyze`."""
    tab, has_reported = _tab(), False

    def report(done: int, total: int) -> None:
        nonlocal has_reported
        has_reported = True
        _under_way[tab] = f"Replaying the seasonal adjustment: {done} of {total} dates…"

    try:
        yield report
    finally:
        if has_reported:
            _under_way.pop(tab, None)


def show_progress() -> Response:
    """The route."""
    return jsonify(_under_way.get(_tab()))
