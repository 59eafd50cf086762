"""The fixed parts of the Filters view."""

from dash import html
from dash.development.base_component import Component

from lpdash.web import blocks, controls, filter_controls
from lpdash.web.chosen import TUNINGS
from lpdash.web.controls import attributes, button

TABS = {
    "panels": "Response",
    "tradeoff": "Trade-off",
    "criteria": "Criteria",
    "leverage": "Table 1",
}
OVERLAYS = {"none": "Nothing", "q": "Every q", "ratio": "Ratio 0 and ∞", "families": "All families"}
PHASES = {"delay": "Delay", "radians": "Radians"}
CYCLES = {"all": "All cycles", "long": "Long ones"}
UNITS = {"month": "Months", "quarter": "Quarters", "period": "Periods"}

_FIGURES = {
    "Figure 3": ("DAF", "q", "The direct filter at every q"),
    "Figure 4": ("LC", "ratio", "LC from ratio 0 through Musgrave's to ∞"),
    "Figure 5, QL": ("QL", "ratio", "QL from ratio 0 to ∞"),
    "Figure 5, CQ": ("CQ", "ratio", "CQ from ratio 0 to ∞"),
}


def layout() -> Component:
    return html.Div([_heading(), _controls(), _results()], className="workbench filters")


def _heading() -> Component:
    cleared = dict.fromkeys(("q", "degree", "ratio", "kernel", "window", "tab", *TUNINGS))
    presets = [
        button(
            name, {"family": family, "h": "6", "overlay": overlay, **cleared}, "chip", title=title
        )
        for name, (family, overlay, title) in _FIGURES.items()
    ]
    source = html.A("From the paper", href="learn", title="Proietti and Luati (2008), explained")
    return html.Div(
        [html.H1("Filters", id="filter-title"), html.Div([source, *presets], className="presets")],
        className="lead heading",
    )


def _controls() -> Component:
    return html.Section(
        [
            controls.select("family", "Filter family", filter_controls.family_options()),
            *filter_controls.pasted_weights(),
            filter_controls.h_slider(),
            filter_controls.degree_slider(),
            filter_controls.q_slider(),
            filter_controls.ratio_slider(),
            filter_controls.kernel_select(),
            blocks.folded(
                "More settings",
                *filter_controls.tuning_sliders(),
                filter_controls.window_select(),
                controls.select("unit", "Time unit", UNITS, "Changes the labels, not the filter."),
                id="more",
            ),
            html.Div(
                [
                    button("Pin to compare", {"pin": "1"}, "primary"),
                    button(
                        "Weights CSV", data_download="weights", aria_label="Download weights CSV"
                    ),
                ],
                className="actions",
            ),
            controls.refusal("pin"),
            html.Div(id="pin-list"),
        ],
        className="side card",
        **attributes(aria_label="Filter settings"),
    )


def _results() -> Component:
    figures = blocks.strip(
        blocks.tile("leverage", "Leverage", "Weight on today's observation"),
        blocks.tile("noise", "Noise passed", "Share of its variance left in"),
        blocks.tile("delay", "Delay", "Of cycles of 12 or longer"),
        blocks.tile("preserved", "Polynomial preserved", "Passes through unchanged"),
    )
    summary = html.Div(
        [figures, html.P(id="filter-sentence", className="sentence", role="status")],
        id="filter-summary",
    )
    toolbar = [
        controls.segments("tab", "What to show", TABS, look="tabs"),
        html.Div(
            [
                controls.segments("cycles", "Cycles to show", CYCLES),
                controls.select("overlay", "Overlay", OVERLAYS),
                controls.segments("phase", "Phase as", PHASES),
            ],
            id="panel-options",
            className="options",
        ),
        button("Criteria CSV", id="criteria-download", data_download="criteria", hidden=True),
    ]
    stage = [
        html.Div(toolbar, className="toolbar"),
        blocks.problem("filter-problem"),
        blocks.chart("panels", "weights, gain and phase", "fills"),
        blocks.chart("tradeoff", "noise against delay", "fills"),
        html.P(id="stage-note", className="stage-note"),
        html.Div(id="filter-table"),
    ]
    return html.Div([summary, html.Div(stage, className="card stage")], className="results")
