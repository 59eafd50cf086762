"""Where each part of the Many series view stands. The browser fills in the results."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from lpdash.web import blocks
from lpdash.web.controls import attributes, button
from lpdash.web.dash_internals import Native
from lpdash.web.form import RequestState
from lpdash.web.many_view.batches import MOST_SERIES
from lpdash.web.many_view.form import FORM

CHART = blocks.Chart("many", "many-chart")
FILES = {"workbook": "Workbook xlsx", "report": "Report HTML", "weights": "Weights CSV"}

_LIMITS = (
    f"Up to {MOST_SERIES} series at a time; the command “lpdash choose” takes any number. This tab "
    "keeps your data, and the server forgets them within minutes."
)


def layout(_: RequestState) -> Component:
    results = blocks.box([_chart(), _ranking(), _series(), _downloads()], "many-results")
    return html.Div(
        [
            html.Div([_source(), _settings()], className="rail"),
            html.Div([_answer(), results], className="column"),
        ],
        className="workbench series many",
        **attributes(data_most=MOST_SERIES),
    )


def _source() -> Component:
    invitation = [html.B("Drop a file of several series"), html.Span("or choose one")]
    drop = html.Button(invitation, "drop", type="button")
    return html.Section(
        [
            html.Div([drop, html.P(_LIMITS, className="hint")]),
            blocks.problem("many-file-problem"),
            html.P(id="many-waiting", className="notice", role="status"),
            blocks.box(None, "many-file-choices", "answers"),
            blocks.box(None, "many-source"),
            FORM["series"],
        ],
        className="side card source",
        **attributes(aria_label="The series"),
    )


def _settings() -> Component:
    sample = html.Div([FORM["start"], FORM["end"]], className="pair")
    more = [sample, FORM["exclude"], FORM["log"], FORM["seasonal"]]
    return html.Section(
        [
            FORM["h"],
            FORM["preset"],
            blocks.folded(
                "Rank your own filter too", FORM["own"], FORM["weights-file"], id="many-yours"
            ),
            blocks.folded("Sample and preparation", *more, id="many-more"),
        ],
        className="side card settings choosing",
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
            html.P(id="many-warnings", className="notice", role="status"),
        ],
        className="answer",
        **attributes(aria_label="The answer"),
    )


def _chart() -> Component:
    return html.Div(CHART.layout(), className="card stage choosing")


def _section(title: str, note: Component, *children: Any, look: str = "") -> Component:
    return html.Section([html.H2(title), note, *children], className=f"card section {look}")


def _ranking() -> Component:
    note = html.P(id="many-scope", className="section-note")
    return _section("The ranking", note, blocks.box(None, "many-ranking"), look="choosing")


def _series() -> Component:
    note = html.P(id="many-rows-note", className="section-note")
    return _section("Each series", note, Native("SeriesTable", id="many-rows"))


def _downloads() -> Component:
    holds = "The workbook holds the ranking, the weights for every q and all the trends. "
    note: list[Any] = [
        html.Span(holds, className="choosing"),
        "Next month, drop the workbook here with the new file, to see why each trend moved.",
    ]
    buttons = [
        button(
            label,
            "" if kind == "workbook" else "choosing",
            data_many_file=kind,
            aria_label=f"Download {label}",
        )
        for kind, label in FILES.items()
    ]
    return _section(
        "Take it away",
        html.P(note, className="section-note"),
        html.Div(buttons, className="actions"),
        blocks.folded(
            "Reproduce this result",
            html.Div(html.Pre(id="many-command"), className="recipe"),
            id="many-reproduce",
        ),
    )
