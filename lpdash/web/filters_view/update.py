"""From the address to everything that the Filters view shows."""

import math

from dash import html

from lpdash.analysis import METHODS
from lpdash.errors import InputError
from lpdash.filters import Filter
from lpdash.filters.criteria import mean_delay, noise_passed, preserved_degree
from lpdash.formatting import counted, fixed, rounded
from lpdash.web import filter_controls
from lpdash.web.address import Address
from lpdash.web.chosen import CUSTOM, Chosen, pin_name
from lpdash.web.controls import attributes, button
from lpdash.web.filters_view import curves, tables
from lpdash.web.settings import LEARNT_METHODS
from lpdash.web.view import Reply, Visit


def update(visit: Visit, reply: Reply) -> None:
    address = visit.address
    chosen = Chosen.of(address)
    if chosen.declared and address["q"] > chosen.h:
        reply.notices.append(f"q = {address['q']} is above h, so q = {chosen.h} is shown.")
        address.set("q", str(chosen.h))
    if address["family"] in LEARNT_METHODS:
        reply.notices.append(
            f"{METHODS[address['family']].title} learns from a series, so its weights are in the "
            f"Series view. Here is {chosen.family}."
        )
    _show_controls(chosen, reply)
    _show_pins(address, reply)
    reply.show("panel-options", address["tab"] == "panels")
    reply.show("cycles-field", curves.long_cycles(chosen.h) > 1)
    reply.show("criteria-download", address["tab"] == "criteria")
    reply.parts["filter-table"] = None
    problem = note = ""
    try:
        _show_summary(chosen, address["unit"], reply)
        note = _show_tab(visit, chosen, reply)
    except InputError as error:
        problem = str(error)
        for figure in ("leverage", "noise", "delay", "preserved"):
            reply.text(figure, "–")
        reply.text("filter-sentence", "These settings give no filter.")
    reply.text("filter-problem", problem)
    reply.text("stage-note", note)


def _show_tab(visit: Visit, chosen: Chosen, reply: Reply) -> str:
    address = visit.address
    match address["tab"]:
        case "tradeoff":
            reply.chart("tradeoff", curves.tradeoff(address, chosen), chosen.file_stem("trade-off"))
            return "Click any point to choose that filter. LC, QL and CQ join up into one path."
        case "criteria":
            reply.parts["filter-table"] = tables.criteria_table(address)
            return (
                "Pin filters to compare them here. The last four rows split the revision toward "
                "each filter's own symmetric filter, for a series of pure noise."
            )
        case "leverage":
            reply.parts["filter-table"] = tables.leverage_table(chosen)
            return (
                f"The direct filter's leverage at h = {chosen.h} with the "
                f"{chosen.kernel.capitalize()} kernel. Near 1, the trend merely copies the latest "
                "observation. A dash means too few points for that degree."
            )
    figure, remark = curves.panels(address, chosen, visit.narrow)
    reply.chart("panels", figure, chosen.file_stem("response"))
    return remark


def _show_controls(chosen: Chosen, reply: Reply) -> None:
    family, pasted = chosen.declared, chosen.family == CUSTOM
    reply.values["family"] = chosen.family
    reply.text("filter-title", f"{family.name}: {family.title}" if family else "Your own filter")
    reply.text(
        "family-hint", family.summary if family else "Any weights, beside Henderson's filter."
    )
    terms = f"{2 * chosen.h + 1} terms, {chosen.h} on each side"
    filter_controls.show_h(reply, chosen.h, f"The final trend has {terms}.")
    filter_controls.show_q(reply, min(chosen.q, chosen.h), chosen.h)
    filter_controls.show_shape(reply, chosen, chosen.uses, chosen.family)
    try:
        idle = curves.ratio_is_idle(chosen)
    except InputError:
        idle = "No effect until the settings give a filter."
    if idle:
        filter_controls.disable_ratio(reply, idle)
    else:
        filter_controls.show_ratio(reply, chosen.family, chosen.ratio, chosen.line().s, chosen.h)

    # Among the paper's families the controls hold still; the others show only what they use.
    in_paper = bool(family and family.in_paper)
    for name in ("degree", "ratio", "kernel", "window"):
        reply.show(f"{name}-field", in_paper or name in chosen.uses)
    reply.show("h-field", not (family and family.only_h))
    reply.show("q-field", not pasted)
    reply.show("weights-field", pasted)
    reply.show("future-field", pasted)
    needs_more = any(value or not in_paper for _, value in chosen.tuning)
    if needs_more or chosen.window != "fixed":
        reply.set("more", open=True)


def _show_pins(address: Address, reply: Reply) -> None:
    rows = [
        html.Li(
            [
                button(
                    pin_name(place, pin), pin.settings(), "plain", title="Go back to this filter"
                ),
                button(
                    "×",
                    {"unpin": str(place)},
                    "quiet",
                    aria_label=f"Remove pin {pin_name(place, pin)}",
                ),
            ]
        )
        for place, pin in enumerate(address["pins"])
    ]
    pins = html.Ul(rows, className="pins", **attributes(aria_label="Pinned filters"))
    reply.parts["pin-list"] = pins if rows else None


def _show_summary(chosen: Chosen, unit: str, reply: Reply) -> None:
    filter = chosen.filter()
    degree, delay = preserved_degree(filter), mean_delay(filter)
    reply.text("leverage", fixed(filter.leverage, 3))
    reply.text("noise", fixed(noise_passed(filter), 3))
    reply.text("delay", f"{fixed(delay)} {unit}s")
    reply.text("delay-note", f"Of cycles of 12 {unit}s or more")
    reply.text("preserved", {-1: "None", math.inf: "Any"}.get(degree, f"Degree {degree}"))
    reply.text("filter-sentence", _sentence(filter, chosen.symmetric(), degree, delay, unit))


def _sentence(filter: Filter, symmetric: Filter, degree: float, delay: float, unit: str) -> str:
    if math.isinf(degree):
        return "This filter only copies the observation: no delay, but no smoothing either."
    when = f"With {counted(filter.q, f'later {unit}')} known" if filter.q else "In real time"
    noise = f"lets through {noise_passed(filter):.0%} of the noise"
    if not filter.is_symmetric:
        noise += f" (the final trend: {noise_passed(symmetric):.0%})"
    timing = "has no delay to speak of"
    if abs(delay) >= 0.005:
        timing = f"runs {rounded(abs(delay), 2)} {unit}s {'late' if delay > 0 else 'early'}"
    shape = f"follows {filter_controls.shape_of(int(degree))} exactly"
    if degree < 0:
        shape = (
            f"misses even a level, since its weights add up to {rounded(filter.weights.sum(), 6)}"
        )
    weight = f"puts {filter.leverage:.0%} of its weight on one observation"
    return f"{when}, the trend {weight}, {noise}, {timing}, and {shape}."
