"""Where each part of the Filters view stands on the page."""

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from lpdash.filters import TUNINGS
from lpdash.web import blocks
from lpdash.web.address import link
from lpdash.web.controls import attributes, button, change_button
from lpdash.web.filter_spec import FILTER_PARAMETERS
from lpdash.web.filters_view.form import FORM
from lpdash.web.form import RequestState
from lpdash.web.settings import SHARED
from lpdash.web.view import browser

CHART = blocks.Chart("filters", "filter-chart", look="fills")
_FIGURES = {
    "Figure 3": ("DAF", "q", "The direct filter at every q"),
    "Figure 4": ("LC", "ratio", "LC from ratio 0 through Musgrave's to ∞"),
    "Figure 5, QL": ("QL", "ratio", "QL from ratio 0 to ∞"),
    "Figure 5, CQ": ("CQ", "ratio", "CQ from ratio 0 to ∞"),
}
_PICTURES = [{"table": "filter-table", "part": format} for format in ("svg", "png")]


def add_callbacks(app: Dash) -> None:
    """These run in the browser, which alone knows what is zoomed, hidden and on show."""
    figures = [Input({"view": "filters", "button": name}, "n_clicks") for name in _FIGURES]
    reset = Output(CHART.id("reset"), "n_clicks")
    app.clientside_callback(browser("resetChart"), reset, *figures, prevent_initial_call=True)
    saves = [Input(id, "n_clicks") for id in _PICTURES]
    disabled = Output(_PICTURES[0], "disabled")
    app.clientside_callback(browser("savePicture"), disabled, *saves, prevent_initial_call=True)


def layout(state: RequestState) -> Component:
    return html.Div([_heading(state), _settings(), _results()], className="workbench filters")


def _heading(state: RequestState) -> Component:
    cleared = dict.fromkeys([*FILTER_PARAMETERS, *FORM.parameters])
    presets = [
        change_button(
            "filters",
            name,
            name,
            cleared | {"family": family, "h": "6", "overlay": overlay},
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
    more = [FORM[name] for name in ("kernel", *TUNINGS, "window", "ic", "unit")]
    actions = [FORM["pin"], blocks.download_button("filters", "weights", "Weights CSV")]
    return html.Section(
        [
            FORM["family"],
            FORM["weights"],
            FORM["weights-file"],
            FORM["future"],
            html.Div([FORM["h"], FORM["degree"], FORM["q"], FORM["ratio"]], className="dock"),
            FORM["target"],
            FORM["target-weights"],
            FORM["lam"],
            blocks.folded("Kernel and more", *more, id="filters-more"),
            html.Div(actions, className="actions"),
            html.Div(id="pin-list"),
        ],
        className="side card",
        **attributes(aria_label="Filter settings"),
    )


def _results() -> Component:
    saves = [
        blocks.download_button("filters", "criteria", "Criteria CSV", look="quiet criteria"),
        blocks.download_button("filters", "leverage", "Table 1 CSV", look="quiet leverage"),
    ]
    for id in _PICTURES:
        kind = id["part"].upper()
        saves.append(button(kind, "quiet", id=id, aria_label=f"Save the table as {kind}"))
    toolbar = [
        FORM["tab"],
        html.Div([FORM["cycles"], FORM["overlay"], FORM["phase"]], className="options"),
        html.Div(saves, className="table-tools"),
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
