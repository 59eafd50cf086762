"""Where each part of the Filters view stands on the page."""

from dash import html
from dash.development.base_component import Component

from lpdash.filters import TUNINGS
from lpdash.web import blocks
from lpdash.web.address import link
from lpdash.web.controls import attributes, change_button
from lpdash.web.filters_view.form import FORM
from lpdash.web.form import RequestState
from lpdash.web.settings import SHARED

CHART = blocks.Chart("filters", "filter-chart", look="fills")
_FIGURES = {
    "Figure 3": ("DAF", "q", "The direct filter at every q"),
    "Figure 4": ("LC", "ratio", "LC from ratio 0 through Musgrave's to ∞"),
    "Figure 5, QL": ("QL", "ratio", "QL from ratio 0 to ∞"),
    "Figure 5, CQ": ("CQ", "ratio", "CQ from ratio 0 to ∞"),
}


def layout(state: RequestState) -> Component:
    return html.Div([_heading(state), _settings(), _results()], className="workbench filters")


def _heading(state: RequestState) -> Component:
    cleared = dict.fromkeys(("q", "degree", "ratio", "kernel", "window", "tab", *TUNINGS))
    presets = [
        change_button(
            "filters",
            name,
            name,
            {"family": family, "h": "6", "overlay": overlay, **cleared},
            "chip",
            title=title,
        )
        for name, (family, overlay, title) in _FIGURES.items()
    ]
    lessons = link("learn", state.address.query(SHARED))
    source = html.A("From the paper", href=lessons, title="Proietti and Luati (2008), explained")
    return html.Div(
        [html.H1(id="filter-title"), html.Div([source, *presets], className="presets")],
        className="lead heading",
    )


def _settings() -> Component:
    more = [FORM[name] for name in (*TUNINGS, "window", "unit")]
    actions = [FORM["pin"], blocks.download_button("filters", "weights", "Weights CSV")]
    return html.Section(
        [
            FORM["family"],
            FORM["weights"],
            FORM["weights-file"],
            FORM["future"],
            html.Div([FORM["h"], FORM["degree"], FORM["q"], FORM["ratio"]], className="dock"),
            FORM["kernel"],
            blocks.folded("More settings", *more, id="filters-more"),
            html.Div(actions, className="actions"),
            html.Div(id="pin-list"),
        ],
        className="side card",
        **attributes(aria_label="Filter settings"),
    )


def _results() -> Component:
    toolbar = [
        FORM["tab"],
        html.Div([FORM["cycles"], FORM["overlay"], FORM["phase"]], className="options"),
        blocks.download_button("filters", "criteria", "Criteria CSV"),
    ]
    stage = [
        html.Div(toolbar, className="toolbar"),
        blocks.problem("filter-problem"),
        CHART.layout(),
        html.P(id="filter-note", className="stage-note"),
        html.Div(id="filter-table", disable_n_clicks=True),
    ]
    summary = html.Div(id="filter-summary", disable_n_clicks=True)
    return html.Div([summary, html.Div(stage, className="card stage")], className="results")
