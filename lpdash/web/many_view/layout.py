"""Where each part of the Many series view stands. The results are streamed into it."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from lpdash.web import blocks
from lpdash.web.controls import attributes, button
from lpdash.web.dash_internals import Native
from lpdash.web.form import RequestState
from lpdash.web.many_view.asking import MOST_SERIES
from lpdash.web.many_view.form import FORM

CHART = blocks.Chart("many", "many-chart")
FILES = {"workbook": "Workbook xlsx", "report": "Report HTML", "weights": "Weights CSV"}

_LIMITS = (
    f"Up to {MOST_SERIES} series at a time. This tab keeps your data, and the server forgets them "
    "within minutes."
)


def layout(_: RequestState) -> Component:
    results = blocks.box([_chart(), _ranking(), _series(), _downloads()], "many-results")
    return html.Div(
        [
            html.Div([_source(), _settings()], className="rail"),
            html.Div([_answer(), results], className="column"),
        ],
        className="workbench series many",
    )


def _source() -> Component:
    invitation: list[str | Component] = [
        "Drop a file of several series",
        html.Small("or choose one"),
    ]
    drop = html.Button(invitation, "drop", type="button")
    return html.Section(
        [
            drop,
            html.P(_LIMITS, className="hint"),
            blocks.problem("many-file-problem"),
            html.P(id="many-waiting", className="notice", role="status"),
            blocks.box(None, "many-file-choices", "answers"),
            html.P(id="many-stand-in", className="notice"),
            blocks.box(None, "many-source"),
            FORM["series"],
        ],
        className="side card source",
        **attributes(aria_label="The series"),
    )


def _settings() -> Component:
    sample = html.Div([FORM["start"], FORM["end"]], className="pair")
    more = [sample, *(FORM[name] for name in ("exclude", "log", "seasonal", "target", "lam"))]
    choosing = [
        *(FORM[name] for name in ("use", "ic", "h", "preset")),
        blocks.folded("Your own filter", FORM["own"], FORM["weights-file"], id="many-yours"),
        blocks.folded("Sample, preparation and final trend", *more, id="many-more"),
    ]
    return html.Section(
        [
            html.Div(choosing, className="choosing"),
            html.Div([FORM["total"], FORM["unit"]], className="pair"),
        ],
        className="side card settings",
        **attributes(aria_label="Settings"),
    )


def _answer() -> Component:
    return html.Section(
        [
            html.Div(html.H1(id="many-answer"), role="status"),
            blocks.problem("many-problem"),
            blocks.box(None, "many-frequencies", "actions"),
            Native("Progress", id="many-progress"),
            blocks.box(None, "many-price", "sentence"),
            html.Div(id="many-warnings", className="notice", role="status"),
        ],
        className="answer",
        **attributes(aria_label="The answer"),
    )


def _chart() -> Component:
    return html.Div(CHART.layout(), className="card stage")


def _section(*children: Any, look: str = "") -> Component:
    return html.Section(children, className=f"card section {look}")


def _ranking() -> Component:
    note = html.P(id="many-scope", className="section-note")
    return _section(html.H2("The ranking"), note, blocks.box(None, "many-ranking"), look="choosing")


def _series() -> Component:
    note = html.P(id="many-rows-note", className="section-note")
    title = html.H2("The release", "many-rows-title")
    return _section(title, note, Native("SeriesTable", id="many-rows"), look="release")


def _downloads() -> Component:
    note = (
        "The workbook holds the release table, all the trends and the weights for every q. Next "
        "month, drop it here with the new file, to keep the filter and see why each trend moved."
    )
    buttons = [
        button(label, data_many_file=kind, aria_label=f"Download {label}")
        for kind, label in FILES.items()
    ]
    return _section(
        html.H2("Take it away"),
        html.P(note, className="section-note"),
        html.Div(buttons, className="actions"),
        blocks.folded(
            "Reproduce this result",
            html.Div(html.Pre(id="many-command"), className="recipe"),
            id="many-reproduce",
        ),
    )
