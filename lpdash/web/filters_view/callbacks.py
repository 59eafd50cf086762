"""From the sliders, through the filter layer, to everything that the Filters view shows."""

import math
from dataclasses import replace

from dash import Output, html
from dash.development.base_component import Component

from lpdash.errors import InputError
from lpdash.filters import Filter, mean_delay, noise_passed, preserved_degree
from lpdash.formatting import counted, fixed, rounded
from lpdash.web import blocks, filter_controls, target_controls
from lpdash.web.address import Address
from lpdash.web.controls import ControlState, attributes, change_button
from lpdash.web.filter_spec import PER_YEAR, FilterSpec, pin_name
from lpdash.web.filters_view import curves, tables
from lpdash.web.filters_view.layout import CHART
from lpdash.web.form import RequestState
from lpdash.web.view import Results, draws

_FOLDED = ("kernel", "window", "ic")


@draws(
    chart=CHART.figure,
    table=Output("filter-table", "children"),
    note=Output("filter-note", "children"),
    problem=Output("filter-problem", "children"),
)
def draw_chart(state: RequestState) -> Results:
    spec = FilterSpec.of(state.address)
    try:
        spec.filter()
        return _tab(state, spec)
    except InputError as error:
        return {"problem": str(error)}


@draws(
    title=Output("filter-title", "children"),
    summary=Output("filter-summary", "children"),
    pins=Output("pin-list", "children"),
)
def write_answer(state: RequestState) -> Results:
    address, spec = state.address, FilterSpec.of(state.address)
    try:
        summary = _summary(spec, address["unit"])
    except InputError:
        summary = _summary(None, address["unit"])
    title = "Your own filter"
    if spec.declared:
        title = f"{spec.family}: {filter_controls.family_title(spec.family, spec.trend)}"
    return {"title": title, "summary": summary, "pins": _pins(address)}


def _tab(state: RequestState, spec: FilterSpec) -> Results:
    address = state.address
    match address["tab"]:
        case "tradeoff":
            return {
                "chart": blocks.drawn(curves.tradeoff(address, spec), spec.file_stem("trade-off")),
                "note": "Click a point to choose that filter. LC, QL and CQ join up into one path.",
            }
        case "criteria":
            return {
                "table": tables.criteria_table(address),
                "note": "Pin filters to compare them here. The last four rows split the revision "
                "toward each filter's own symmetric filter, for a series of pure noise.",
            }
        case "leverage":
            return {
                "table": tables.leverage_table(spec),
                "note": f"The direct filter's leverage at h = {spec.h} with the "
                f"{spec.kernel.capitalize()} kernel. Near 1, the trend merely copies the latest "
                "observation. A dash means too few points for that degree.",
            }
    figure, remark = curves.panels(state, spec)
    return {"chart": blocks.drawn(figure, spec.file_stem("response")), "note": remark}


def show_controls(state: RequestState) -> dict[str, ControlState]:
    address, spec = state.address, FilterSpec.of(state.address)
    family = spec.declared
    final = "the last of them as the final trend" if spec.table else "the final trend beside them"
    summary = family.summary if family else f"Any weights, with {final}."
    if spec.family == "DAF" and spec.trend.has_own_ends:
        summary = "What the method itself gives on the observations that exist."
    unit = address["unit"]
    terms = f"The final trend has {2 * spec.h + 1} terms, {spec.h} on each side."
    is_h_fixed = bool(spec.table or (family and family.only_h))
    h_reason = spec.trend.why_not_set("h")
    off_panels = address["tab"] != "panels"
    is_tuned = any(value or not (family and family.in_paper) for _, value in spec.tuning)
    shown = {
        "family": ControlState(
            spec.family, hint=summary, options=filter_controls.family_options(trend=spec.trend)
        ),
        "h": replace(
            filter_controls.show_h(spec.h, h_reason or terms),
            hidden=is_h_fixed,
            disabled=bool(h_reason),
        ),
        **target_controls.show_target(address, PER_YEAR[unit], unit, for_a_series=False),
        "ic": ControlState(hidden=not (family and family.takes_ic)),
        "q": replace(
            filter_controls.show_q(min(spec.q, spec.h), spec.h), hidden=not spec.has_every_q
        ),
        "ratio": _ratio(spec),
        **filter_controls.show_shape(spec, spec.uses, spec.family),
        **filter_controls.show_pasted(address),
        "cycles": ControlState(
            curves.cycles_shown(address, spec), hidden=off_panels or curves.long_cycles(spec.h) == 1
        ),
        "overlay": ControlState(hidden=off_panels),
        "phase": ControlState(hidden=off_panels),
        "more": ControlState(open=is_tuned or any(each in address for each in _FOLDED)),
    }
    if spec.table:
        shown["target"] = replace(shown["target"], hidden=True)
    # Among the paper's families the controls hold still; the others show only what they use.
    if not (family and family.in_paper):
        for name in {"degree", "ratio", "kernel", "window"}.difference(spec.uses):
            shown[name] = replace(shown[name], hidden=True)
    return shown


def _ratio(spec: FilterSpec) -> ControlState:
    try:
        idle = curves.ratio_is_idle(spec)
    except InputError:
        idle = "No effect until the settings give a filter."
    if idle:
        return filter_controls.idle_ratio(idle)
    return filter_controls.show_ratio(spec.family, spec.ratio, spec.line().s, spec.h)


def _pins(address: Address) -> Component | None:
    rows = []
    for place, pin in enumerate(address["pins"]):
        name, back = pin_name(place, pin), "Go back to this filter"
        changes = pin.unit | pin.changes()
        use = change_button("filters", f"use-{place}", name, changes, "plain", title=back)
        remove = change_button(
            "filters",
            f"unpin-{place}",
            "×",
            {"unpin": str(pin)},
            "quiet",
            aria_label=f"Remove pin {name}",
        )
        rows.append(html.Li([use, remove]))
    if not rows:
        return None
    clear = change_button("filters", "clear-pins", "Clear pins", {"pins": None}, "quiet")
    return html.Div(
        [html.Ul(rows, className="pins", **attributes(aria_label="Pinned filters")), clear]
    )


def _summary(spec: FilterSpec | None, unit: str) -> list[Component]:
    values, sentence = ["–"] * 4, "These settings give no filter."
    if spec:
        filter = spec.filter()
        degree, delay = preserved_degree(filter), mean_delay(filter)
        values = [
            fixed(filter.leverage, 3),
            fixed(noise_passed(filter), 3),
            f"{fixed(delay)} {unit}s",
            {-1: "None", math.inf: "Any"}.get(degree, f"Degree {degree}"),
        ]
        sentence = _sentence(filter, spec.symmetric(), degree, delay, unit)
    tiles = [
        ("leverage", "Leverage", values[0], "Weight on today's observation"),
        ("noise", "Noise passed", values[1], "Share of its variance left in"),
        ("delay", "Delay", values[2], f"Of cycles of 12 {unit}s or more"),
        ("preserved", "Polynomial preserved", values[3], "Passes through unchanged"),
    ]
    return [
        blocks.strip(tiles),
        html.P(sentence, "filter-sentence", className="sentence", role="status"),
    ]


def _sentence(filter: Filter, symmetric: Filter, degree: float, delay: float, unit: str) -> str:
    if math.isinf(degree):
        return "This filter only copies the observation: no delay, but no smoothing either."
    when = f"With {counted(filter.q, f'later {unit}')} known" if filter.q else "In real time"
    noise = f"lets through {noise_passed(filter):.0%} of the noise"
    if not filter.is_symmetric:
        noise += f" (the final trend: {noise_passed(symmetric):.0%})"
    timing = "has no delay to speak of"
    if abs(delay) >= 0.005:
        amount = counted(float(f"{abs(delay):.2g}"), unit)
        timing = f"runs {amount} {'late' if delay > 0 else 'early'}"
    shape = f"follows {filter_controls.shape_of(int(degree))} exactly"
    if degree < 0:
        shape = (
            f"misses even a level, since its weights add up to {rounded(filter.weights.sum(), 6)}"
        )
    weight = f"puts {filter.leverage:.0%} of its weight on one observation"
    return f"{when}, the trend {weight}, {noise}, {timing}, and {shape}."
