"""Pieces of page that the views share."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import Input, Output, dcc, html
from dash.development.base_component import Component

from lpdash.figures import style
from lpdash.figures.encoding import to_json
from lpdash.figures.style import Json
from lpdash.web.controls import button
from lpdash.web.dash_internals import Native

# A text, or a term with its one-line explanation.
Cell = str | tuple[str, str]
_CLEAR, _UNSEEN = "rgba(0,0,0,0)", {"visible": False}
_BLANK = {
    "data": [],
    "layout": {
        "paper_bgcolor": _CLEAR,
        "plot_bgcolor": _CLEAR,
        # Plotly wraps the next figure's legend to fit these.
        "margin": {"l": 58, "r": 16, "t": 30, "b": 52},
        "xaxis": _UNSEEN,
        "yaxis": _UNSEEN,
    },
}


@dataclass(frozen=True)
class Chart:
    """A dcc.Graph with its buttons.

    A callback writes `figure`, a store. The clientside `drawChart` takes it from there to the
    graph, in the visitor's theme and thinned to the dates in view, so neither needs a request.
    """

    view: str
    name: str
    label: str = "the chart"
    look: str = ""

    def id(self, part: str) -> dict[str, str]:
        return {"view": self.view, "chart": self.name, "part": part}

    @property
    def figure(self) -> Output:
        return Output(self.id("figure"), "data")

    @property
    def clicks(self) -> Input:
        return Input(self.id("graph"), "clickData")

    def layout(self, figure: Json | None = None) -> Component:
        tools = [button("Reset zoom", "quiet", id=self.id("reset"), hidden=True)]
        for kind in ("SVG", "PNG"):
            name = f"Save {self.label} as {kind}"
            tools.append(button(kind, "quiet", id=self.id(kind.lower()), aria_label=name))
        config: Any = style.CONFIG
        graph = dcc.Graph(id=self.id("graph"), figure=_BLANK, config=config, responsive=True)
        children = [
            html.Div(graph, self.id("plot"), className="plot", role="img", disable_n_clicks=True),
            html.Div(tools, className="chart-tools"),
            dcc.Store(self.id("figure"), data=figure),
        ]
        return html.Div(children, self.name, className=f"chart {self.look}", disable_n_clicks=True)


def drawn(figure: Json, file_stem: str) -> Json:
    """A figure as `Chart.figure` takes it. A picture of it is saved under `file_stem`."""
    packed: Json = json.loads(to_json(figure))
    packed["layout"]["meta"]["file"] = file_stem
    return packed


def download_button(view: str, kind: str, label: str, **more: Any) -> Component:
    """`kind` is its key in the view's `downloads`."""
    id = {"view": view, "download": kind}
    return button(label, id=id, aria_label=f"Download {label}", **more)


def strip(tiles: Iterable[tuple[str, str, str, str]]) -> Component:
    """A row of figures. Each tile is its id, label, value and small print."""
    parts = [
        html.Div([html.Dt(label), html.Dd(value, id), html.Dd(note)], className="tile")
        for id, label, value, note in tiles
    ]
    return html.Dl(parts, className="strip")


def box(children: Any, id: str, look: str | None = None) -> Component:
    """A div that callbacks can reach. Dash would count the clicks in it, at a cost."""
    return html.Div(children, id, className=look, disable_n_clicks=True)


def problem(id: str) -> Component:
    """Where a view says why it has nothing to show. It takes no room while empty."""
    return html.P(id=id, className="problem", role="alert")


def folded(summary: str | Component, *children: Any, id: str) -> Component:
    heading = html.Summary(summary, id=f"{id}-summary", disable_n_clicks=True)
    return html.Details([heading, *children], id=id, disable_n_clicks=True)


def table(
    caption: str,
    header: Sequence[Cell],
    rows: Sequence[Sequence[Cell]],
    marked: tuple[int, int | None] | None = None,
) -> Component:
    """Each row starts with its heading. `marked` picks out a cell, or with None a whole row."""
    return Native("Table", caption=caption, header=header, rows=rows, marked=marked)
