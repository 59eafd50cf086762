"""The Filters view's controls, what each does to the address, and their places on the page."""

from dash import Output, html
from dash.development.base_component import Component

from lpdash.errors import InputError
from lpdash.filters import TUNINGS
from lpdash.web import blocks, filter_controls
from lpdash.web.address import Address, Parameter, as_text, link, one_of
from lpdash.web.controls import Choices, Menu, attributes, change_button
from lpdash.web.filter_spec import FilterSpec
from lpdash.web.form import Form, Visit
from lpdash.web.settings import SHARED, change_filter, require_q_within

_TABS = {
    "panels": "Response",
    "tradeoff": "Trade-off",
    "criteria": "Criteria",
    "leverage": "Table 1",
}
_OVERLAYS = {
    "none": "Nothing",
    "q": "Every q",
    "ratio": "Ratio 0 and ∞",
    "families": "All families",
}
_PHASES = {"delay": "Delay", "radians": "Radians"}
_CYCLES = {"all": "All cycles", "long": "Long ones"}
_UNITS = {"month": "Months", "quarter": "Quarters", "period": "Periods"}
_FIGURES = {
    "Figure 3": ("DAF", "q", "The direct filter at every q"),
    "Figure 4": ("LC", "ratio", "LC from ratio 0 through Musgrave's to ∞"),
    "Figure 5, QL": ("QL", "ratio", "QL from ratio 0 to ∞"),
    "Figure 5, CQ": ("CQ", "ratio", "CQ from ratio 0 to ∞"),
}


def _change(address: Address, name: str, text: str | None) -> None:
    pins = address["pins"]
    if name == "pin":
        pin = FilterSpec.of(address)
        if str(pin) in map(str, pins):
            raise InputError("This filter is already pinned. Move a slider, then pin the next.")
        address.set("pins", as_text((*pins, pin)))
        return
    if name == "unpin":
        address.set("pins", as_text(tuple(pin for pin in pins if str(pin) != text)))
        return

    change_filter(address, name, text)
    spec = FilterSpec.of(address)
    if name == "q":
        require_q_within(address["q"], spec.h)
    elif name in ("h", "family") and address["q"] > spec.h:
        address.set("q", str(spec.h))
    # These mean nothing without their family, so it goes along with them to the Series view.
    if name in ("ratio", *dict(spec.tuning)) and name in address:
        address.set("family", spec.family)


CHART = blocks.Chart("filters", "filter-chart", look="fills")
DOWNLOADS = blocks.Downloads("filters")
FORM = Form(
    "filters",
    controls=[
        Menu("family", "Filter family", options=filter_controls.family_options()),
        *filter_controls.CONTROLS,
        Menu("unit", "Time unit", "Changes the labels, not the filter.", options=_UNITS),
        Choices("tab", "What to show", options=_TABS, look="tabs"),
        Choices("cycles", "Cycles to show", options=_CYCLES),
        Menu("overlay", "Overlay", options=_OVERLAYS),
        Choices("phase", "Phase as", options=_PHASES),
    ],
    results={
        "chart": CHART.figure,
        "title": Output("filter-title", "children"),
        "summary": Output("filter-summary", "children"),
        "problem": Output("filter-problem", "children"),
        "note": Output("filter-note", "children"),
        "table": Output("filter-table", "children"),
        "pins": Output("pin-list", "children"),
        "pin_refusal": Output("filters-pin-refusal", "children"),
        "more_open": Output("filters-more", "open"),
        "no_criteria": Output("criteria-download", "hidden"),
    },
    live=("chart", "summary", "problem", "note", "table"),
    parameters={
        "tab": Parameter("Tab", one_of(_TABS), "panels"),
        "overlay": Parameter("Overlay", one_of(_OVERLAYS), "none"),
        "phase": Parameter("Phase unit", one_of(_PHASES), "delay"),
        "cycles": Parameter("Range of cycles", one_of(_CYCLES), "all"),
        "unit": Parameter("Time unit", one_of(_UNITS), "month"),
    },
    change=_change,
)


def layout(visit: Visit) -> Component:
    return html.Div([_heading(visit), _settings(), _results()], className="workbench filters")


def _heading(visit: Visit) -> Component:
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
    lessons = link("learn", visit.address.query(SHARED))
    source = html.A("From the paper", href=lessons, title="Proietti and Luati (2008), explained")
    return html.Div(
        [html.H1(id="filter-title"), html.Div([source, *presets], className="presets")],
        className="lead heading",
    )


def _settings() -> Component:
    more = [FORM[name] for name in (*TUNINGS, "window", "unit")]
    actions = [
        change_button("filters", "pin", "Pin to compare", {"pin": "1"}, "primary"),
        DOWNLOADS.button("weights", "Weights CSV"),
        DOWNLOADS.layout(),
    ]
    return html.Section(
        [
            FORM["family"],
            FORM["weights"],
            FORM["future"],
            html.Div([FORM["h"], FORM["degree"], FORM["q"], FORM["ratio"]], className="dock"),
            FORM["kernel"],
            blocks.folded("More settings", *more, id="filters-more"),
            html.Div(actions, className="actions"),
            html.P(id="filters-pin-refusal", className="refusal", role="alert"),
            html.Div(id="pin-list"),
        ],
        className="side card",
        **attributes(aria_label="Filter settings"),
    )


def _results() -> Component:
    toolbar = [
        FORM["tab"],
        html.Div([FORM["cycles"], FORM["overlay"], FORM["phase"]], className="options"),
        html.Div(DOWNLOADS.button("criteria", "Criteria CSV"), id="criteria-download"),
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
