"""One round trip: the browser's address and changes in, all that the page shows out."""

from collections.abc import Mapping
from typing import Any

from dash import html

from lpdash.errors import InputError
from lpdash.web.address import Address, as_text, link
from lpdash.web.settings import SHARED
from lpdash.web.shell import NAVIGATION
from lpdash.web.view import Reply, View, Visit

_MAX_CHANGES = 100
_MALFORMED = "The request is not one that this page makes. Reload the page."


def open_visit(views: Mapping[str, View], body: Any) -> tuple[View, Visit, Reply]:
    """Check a request, and apply its changes to its address."""
    if not isinstance(body, dict):
        raise InputError(_MALFORMED)
    path, query, changes = body.get("path", ""), body.get("query", ""), body.get("changes", [])
    if not (isinstance(path, str) and isinstance(query, str) and _well_formed(changes)):
        raise InputError(_MALFORMED)

    reply = Reply()
    view = views.get(path.strip("/"))
    if view is None:
        view = views["learn" if path.startswith("learn/") else ""]
        reply.notices.append(f"There is no page at that address, so here is {view.title}.")
    address = Address({**SHARED, **view.parameters})
    if notice := address.load(query):
        reply.notices.append(notice)
    for name, text in changes:
        trial = address.copy()
        try:
            view.change(trial, name, text)
            address = trial
        except InputError as error:
            reply.refusals[name] = str(error)
    return view, Visit(address, body.get("narrow") is True, body.get("upload")), reply


def answer(views: Mapping[str, View], body: Any) -> dict[str, Any]:
    view, visit, reply = open_visit(views, body)
    view.update(visit, reply)
    address = visit.address
    for id, (_, path) in NAVIGATION.items():
        here = view.path.partition("/")[0] == path
        reply.set(id, href=link(path, address.query(SHARED)), aria_current=here and "page")
    layout = None
    if body.get("mounted") != view.path:
        # A new id makes React build the view afresh, not patch the last one's elements.
        layout = html.Div(view.layout(), id=f"view-{view.path}", disable_n_clicks=True)
    return vars(reply) | {
        "path": view.path,
        "title": f"{view.title} · lpdash",
        "query": address.query(),
        "layout": layout,
        "values": {name: as_text(address[name]) for name in address.parameters} | reply.values,
    }


def _well_formed(changes: Any) -> bool:
    return (
        isinstance(changes, list)
        and len(changes) <= _MAX_CHANGES
        and all(
            isinstance(change, list)
            and len(change) == 2
            and isinstance(change[0], str)
            and isinstance(change[1], str | None)
            for change in changes
        )
    )
