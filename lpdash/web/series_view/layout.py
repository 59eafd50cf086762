"""Where each part of the Series view stands on the page."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from lpdash.filters import TUNINGS
from lpdash.reading import MAX_FILE_BYTES, OPTIONS
from lpdash.web import blocks
from lpdash.web.controls import attributes, button, change_button, listed_options
from lpdash.web.dash_internals import Native
from lpdash.web.form import RequestState
from lpdash.web.series_view import evidence, tradeoff
from lpdash.web.series_view.cache import MINUTES
from lpdash.web.series_view.form import FORM

CHART = blocks.Chart("series", "series-chart")
_PRIVACY = (
    "This tab keeps your data. The server works on them in memory, and forgets them "
    f"{MINUTES} minutes after their last use."
)
_ABOUT_PREPARING = (
    "An outlier is left out of the trend, and a level shift enters it as a clean step. "
    "Click any point of the chart to mark it, or to change what it is. "
    "X-13 is given only the numbers, in a private folder that is removed afterwards."
)
_FILES = {
    "table": "Table CSV",
    "weights": "Weights CSV",
    "workbook": "Workbook xlsx",
    "report": "Report HTML",
}


def layout(_: RequestState) -> Component:
    results = [
        blocks.box(None, "last-month", "card"),
        _stage(),
        _releases(),
        _replay(),
        _verdict(),
        _in_sample(),
        _downloads(),
        dcc.Store("series-study"),
        dcc.Store("series-scrolled", data=0),
        dcc.Store("series-evidence", data={"parts": []}),
    ]
    return html.Div(
        [
            html.Div([_source(), _settings()], className="rail"),
            html.Div([_answer(), blocks.box(results, "series-results")], className="column"),
        ],
        className="workbench series",
    )


def _source() -> Component:
    """The browser fills in whatever concerns an uploaded file (assets/upload.js)."""
    invitation = [
        html.Span("Drop a file, or choose one", className="first"),
        html.Small(f"CSV, Excel, JSON or zip, up to {MAX_FILE_BYTES >> 20} MB", className="first"),
        html.Span("Change", className="again"),
    ]
    drop = html.Button(invitation, "drop", type="button", **attributes(aria_describedby="privacy"))
    paste = [
        html.Label("Pasted data", htmlFor="pasted", className="unseen"),
        dcc.Textarea(id="pasted", rows=5, placeholder="Dates and values, or values alone"),
        button("Use these data", "primary", id="use-pasted"),
    ]
    cells = attributes(aria_label="The file's own cells, where the series begins")
    preview = html.Div(
        html.Table(html.Tbody(id="preview")), className="table", tabIndex=0, role="region", **cells
    )
    # The address holds `zeros`, since it belongs to a series and not to its file.
    options = [_reading_option(key) for key in OPTIONS if key != "zeros"]
    folds = [
        blocks.folded("Paste", *paste, id="paste"),
        blocks.folded("Preview", preview, id="previewing"),
        blocks.folded("Privacy", html.P(_PRIVACY, "privacy", className="hint"), id="private"),
        blocks.folded(
            "Options", html.P(id="reading-file", className="hint"), *options, id="reading-options"
        ),
    ]
    return html.Section(
        [
            html.Div([drop, FORM["data"]], className="data"),
            blocks.problem("upload-problem"),
            html.P(id="upload-waiting", className="notice", role="status"),
            blocks.box(None, "upload-choices", "answers"),
            FORM["column"],
            Native("Picker", id="upload-picker"),
            html.A("Choose one filter for all of them", "to-all", **attributes(data_path="many")),
            html.P(
                [html.Span(id="read-line", role="status"), " ", html.Span(id="credit")],
                className="hint",
            ),
            html.Div(folds, className="folds"),
            dcc.Store("example-preview"),
            dcc.Store("example-shown", data=[]),
        ],
        className="side card source",
        **attributes(aria_label="The series"),
    )


def _reading_option(key: str) -> Component:
    options = listed_options({"": "From the file", **OPTIONS[key].choices})
    menu = Native("Menu", id={"option": key}, options=options)
    return html.Label([html.Span(OPTIONS[key].label, className="label"), menu], className="field")


def _settings() -> Component:
    sample = html.Div([FORM["start"], FORM["end"]], className="pair")
    more = [FORM[name] for name in ("rule", "window", *TUNINGS)]
    return html.Section(
        [
            FORM["family"],
            FORM["weights"],
            FORM["weights-file"],
            FORM["future"],
            FORM["as-target"],
            html.Div(
                [FORM[name] for name in ("h", "degree", "lam", "q", "ratio")], className="dock"
            ),
            FORM["ic"],
            FORM["target"],
            FORM["target-weights"],
            blocks.folded("Its kernel", FORM["kernel"], id="series-shape"),
            blocks.folded("Sample and scoring", sample, FORM["exclude"], id="sample"),
            blocks.folded("More settings", *more, id="series-more"),
            FORM["automatic"],
        ],
        className="side card settings",
        **attributes(aria_label="Method and sample"),
    )


def _answer() -> Component:
    advice = html.Div([blocks.box(None, "adopt"), html.P(id="advice-detail")], className="advice")
    today = html.P([html.Span(id="headline"), " ", html.Span(id="turn")], "today", role="status")
    return html.Section(
        [
            html.Div(html.H1(id="recommendation"), role="status"),
            blocks.problem("series-problem"),
            blocks.box(None, "series-remedy"),
            blocks.box([advice, today, blocks.box(None, "figures")], "answer"),
            blocks.box(None, "questions"),
            html.Div([_preparation(), FORM["paper"]], className="prepared"),
            html.P(id="series-warnings", className="notice", role="status"),
        ],
        className="answer",
        **attributes(aria_label="The answer"),
    )


def _preparation() -> Component:
    steps = html.Div(
        [FORM[name] for name in ("log", "seasonal", "shocks", "zeros")], className="three"
    )
    about = html.P(_ABOUT_PREPARING, className="hint")
    overlays = html.Div([FORM["raw"], FORM["x13"]], className="three")
    parts = [steps, FORM["holidays"], blocks.box(None, "shock-list", "actions"), about, overlays]
    return blocks.folded("", html.Div(parts, className="card"), id="preparation")


def _stage() -> Component:
    options = [FORM["show"], FORM["span"], html.A("Open in Filters", "explore")]
    toolbar = [FORM["tab"], html.Div(options, className="options")]
    done = change_button("series", "done", "Done", {"point": None})
    beside = [
        tradeoff.CHART.layout(),
        FORM["pick"],
        html.P(id="method-line", className="hint"),
        blocks.box(None, "today-figures"),
    ]
    stage = [
        html.Div(toolbar, className="toolbar"),
        FORM["asof"],
        FORM["next"],
        blocks.box([FORM["point"], FORM["kind"], done], "shock-editor", "options"),
        html.Div(FORM["growth"], className="options growth"),
        html.Div([CHART.layout(), html.Div(beside, className="beside")], className="panes"),
        blocks.box(None, "weight-table"),
        html.P(id="stage-note", className="stage-note"),
        blocks.folded("More on this chart", FORM["compare"], FORM["noise"], id="overlays"),
        blocks.box(None, "own-filters"),
    ]
    return blocks.box(stage, "series-stage")


def _section(title: str, id: str, *children: Any, hidden: bool = False) -> Component:
    return html.Section(
        [html.H2(title), *children],
        id,
        className="card section",
        hidden=hidden,
        disable_n_clicks=True,
    )


def _note(section: str, text: str | None = None) -> Component:
    return html.P(text, f"{section}-note", className="section-note")


def _when_reached(part: str, *children: Any) -> Component:
    """Holds the results of one of `evidence.PARTS`."""
    return Native("Evidence", part=part, children=list(children))


def _releases() -> Component:
    parts = _when_reached("releases", _note("releases"), evidence.SPLIT.layout())
    return _section("Would a better filter help?", "releases", parts, hidden=True)


def _replay() -> Component:
    about = "A family with its own final trend aims at another target, so it comes last."
    others = _when_reached("others", blocks.box(None, "other-methods"))
    return _section(
        "Every method, replayed in real time",
        "replay",
        _when_reached("ranking", _note("replay"), blocks.box(None, "ranking")),
        blocks.folded("The other methods", others, html.P(about, className="hint"), id="others"),
        _when_reached("shrinking", evidence.SHRINKING.layout()),
    )


def _verdict() -> Component:
    parts = _when_reached("verdict", _note("verdict"))
    return _section("What the answer rests on", "verdict", parts)


def _in_sample() -> Component:
    charts = html.Div(
        [evidence.BANDWIDTH.layout(), evidence.RATIOS.layout()], className="chart-pair"
    )
    parts = _when_reached("in-sample", _note("evidence"), charts, blocks.box(None, "fits"))
    fold = blocks.folded(html.H2("The paper's method, in sample"), parts, id="series-in-sample")
    return html.Section(fold, "evidence", className="card section", disable_n_clicks=True)


def _downloads() -> Component:
    buttons = [blocks.download_button("series", kind, label) for kind, label in _FILES.items()]
    recipes = [
        html.Div(
            [
                html.H3(title),
                button("Copy", "quiet", id={"copy": id}, aria_label=f"Copy the {id}"),
                html.Pre(id=id),
            ],
            className="recipe",
        )
        for id, title in (("snippet", "In Python"), ("command", "On the command line"))
    ]
    where = html.P(id="reproduce-note", className="hint")
    return _section(
        "Take it away",
        "downloads",
        _note("downloads", "Each file has every observation, and records these settings."),
        html.Div(buttons, className="actions"),
        blocks.folded("Reproduce this result", where, *recipes, id="reproduce"),
    )
