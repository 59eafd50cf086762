"""The fixed parts of the Series view."""

from dash import html
from dash.development.base_component import Component

from lpdash.analysis import METHODS
from lpdash.figures.tables import short_name
from lpdash.web import blocks, controls, filter_controls
from lpdash.web.controls import attributes, button
from lpdash.web.series_view.changes import OVERRIDES
from lpdash.web.series_view.source_layout import source_card
from lpdash.web.settings import LEARNT_METHODS

TABS = {"trend": "Trend", "vintages": "Time machine", "weights": "Weights"}
SPANS = {"recent": "Recent", "all": "All"}
EXTRAS = {"turns": "Turning points", "forecasts": "Implicit forecasts", "growth": "Growth"}
_RULES = {"cv": "Cross-validation", "x11": "X-11's rule"}


def layout() -> Component:
    left = html.Div([source_card(), _settings()], className="rail")
    results = html.Div([_chart(), _evidence(), _ranking(), _downloads()], id="series-results")
    right = html.Div([_answer(), results], className="column")
    return html.Div([left, right], className="workbench series")


def _settings() -> Component:
    learnt = {"Learnt from the series": {key: METHODS[key].title for key in LEARNT_METHODS}}
    sample = [controls.text_box("start", "Sample from"), controls.text_box("end", "Sample to")]
    return html.Section(
        [
            controls.select("family", "Method", filter_controls.family_options(learnt)),
            *filter_controls.pasted_weights(),
            filter_controls.h_slider(),
            filter_controls.q_slider(),
            filter_controls.ratio_slider(),
            controls.toggle("log", "Work in logs", "For a series that moves in percentages."),
            blocks.folded(
                "Sample and scoring",
                html.Div(sample, className="pair"),
                controls.text_box(
                    "exclude",
                    "Leave out of the scores",
                    "2020, or 2020-03 to 2021-06",
                    "The trend still uses these dates.",
                ),
                id="sample",
            ),
            blocks.folded(
                "More settings",
                controls.select(
                    "rule", "Choose h by", _RULES, "X-11 picks by how noisy the series is."
                ),
                filter_controls.degree_slider(),
                filter_controls.kernel_select(),
                filter_controls.window_select(),
                *filter_controls.tuning_sliders(),
                id="more",
            ),
            button("Back to automatic", dict.fromkeys(OVERRIDES), id="automatic"),
        ],
        className="side card settings",
        **attributes(aria_label="Method and sample"),
    )


def _answer() -> Component:
    figures = blocks.strip(
        *(blocks.tile(id, "") for id in ("latest", "direction", "band", "saving"))
    )
    paper = [html.P(id="paper-choice"), button("Use its fixed weights", {}, "chip", id="adopt")]
    found = [
        figures,
        html.P(id="verdict", className="sentence"),
        html.Div(paper, className="aside"),
    ]
    return html.Section(
        [
            html.Div(html.H1("Series", id="headline"), role="status"),
            blocks.problem("series-problem"),
            button("", {}, "primary", id="remedy", hidden=True),
            html.Div(found, id="answer"),
            html.P(id="series-notices", className="notice", role="status"),
        ],
        className="answer",
        **attributes(aria_label="The answer"),
    )


def _chart() -> Component:
    options = [
        controls.segments("show", "Add to the chart", EXTRAS, many=True, look="ticks"),
        controls.segments("span", "Span", SPANS),
        html.A("Open in Filters", id="explore", href="./"),
    ]
    toolbar = [
        controls.segments("tab", "What to show", TABS, look="tabs"),
        html.Div(options, className="options"),
    ]
    methods = {key: short_name(key) for key in METHODS}
    others = controls.segments("compare", "Methods to overlay", methods, many=True, look="ticks")
    return html.Div(
        [
            html.Div(toolbar, className="toolbar"),
            controls.slider("asof", "As of"),
            blocks.chart("trend", "the trends and revisions"),
            blocks.chart("vintages", "the time machine"),
            blocks.chart("panels", "weights, gain and phase"),
            html.P(id="stage-note", className="stage-note"),
            blocks.folded("Overlay other methods", others, id="overlays"),
            html.Div(id="own-filters"),
        ],
        className="card stage",
    )


def _section(title: str, id: str, *children: Component) -> Component:
    heading = [html.H2(title), html.P(id=f"{id}-note", className="section-note")]
    return html.Section([*heading, *children], id=id, className="card section")


def _evidence() -> Component:
    charts = [
        blocks.chart("bandwidth", "cross-validation against h"),
        blocks.chart("ratios", "revision error against the ratio"),
    ]
    return _section(
        "The paper's method, in sample",
        "evidence",
        html.Div(charts, className="chart-pair"),
        html.Div(id="fits"),
    )


def _ranking() -> Component:
    return _section(
        "Every method, replayed in real time",
        "replay",
        html.Div(id="ranking"),
        blocks.chart("shrinking", "revisions against q"),
    )


def _downloads() -> Component:
    files = {
        "table": "Table CSV",
        "weights": "Weights CSV",
        "workbook": "Workbook xlsx",
        "report": "Report HTML",
    }
    buttons = [
        button(label, data_download=kind, aria_label=f"Download {label}")
        for kind, label in files.items()
    ]
    recipes = [
        html.Div(
            [
                html.H3(title),
                button(
                    "Copy",
                    look="quiet",
                    data_action="copyText",
                    data_source=id,
                    aria_label=f"Copy the {id}",
                ),
                html.Pre(id=id),
            ],
            className="recipe",
        )
        for id, title in (("snippet", "In Python"), ("command", "On the command line"))
    ]
    return _section(
        "Take it away",
        "downloads",
        html.Div(buttons, className="actions"),
        blocks.folded(
            "Reproduce this result",
            html.P(id="reproduce-note", className="hint"),
            *recipes,
            id="reproduce",
        ),
    )
