"""Pieces of page that the views share."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from lpdash.web.controls import attributes, button


def chart(id: str, name: str, look: str = "") -> Component:
    """A place for `Reply.chart`, with its export buttons."""
    tools = [
        button("Reset zoom", look="quiet", data_unzoom=id, hidden=True),
        *(
            button(
                kind.upper(),
                look="quiet",
                data_picture=kind,
                aria_label=f"Save {name} as {kind.upper()}",
            )
            for kind in ("svg", "png")
        ),
    ]
    plot = html.Div(id=id, className="plot", role="img", **attributes(aria_label=name))
    children = [plot, html.Div(tools, className="chart-tools")]
    return html.Div(children, id=f"{id}-frame", className=f"chart {look}")


def tile(id: str, label: str, meaning: str = "") -> Component:
    """One figure of a strip. Its value has the id `id`, and its small print `id`-note."""
    value = html.Dd(id=id, className="tile-value")
    note = html.Dd(meaning, id=f"{id}-note", className="tile-note")
    return html.Div([html.Dt(label, id=f"{id}-label"), value, note], className="tile")


def strip(*tiles: Component) -> Component:
    return html.Dl(list(tiles), className="strip")


def problem(id: str) -> Component:
    """Where a view says why it has nothing to show. It takes no room while empty."""
    return html.P(id=id, className="problem", role="alert")


def folded(summary: str, *children: Any, id: str) -> Component:
    return html.Details([html.Summary(summary, id=f"{id}-summary"), *children], id=id)


def table(
    caption: str,
    header: Sequence[Any],
    rows: Sequence[Sequence[Any]],
    marked: tuple[int, int | None] | None = None,
) -> Component:
    """Each row starts with its heading. `marked` picks out a cell, or with None a whole row."""

    def look(row: int, column: int) -> str:
        return "marked" if marked in ((row, column), (row, None)) else ""

    body = [
        html.Tr(
            [html.Th(first, scope="row", className=look(row, 0))]
            + [html.Td(cell, className=look(row, column)) for column, cell in enumerate(rest, 1)]
        )
        for row, (first, *rest) in enumerate(rows)
    ]
    head = html.Thead(html.Tr([html.Th(cell, scope="col") for cell in header]))
    # A table that scrolls sideways must be reachable from the keyboard.
    return html.Div(
        html.Table([head, html.Tbody(body)]),
        className="table",
        tabIndex=0,
        role="region",
        **attributes(aria_label=caption),
    )


def term(name: str, meaning: str) -> list[Any]:
    """A table heading with its one-line explanation."""
    return [name, html.Small(meaning)]
