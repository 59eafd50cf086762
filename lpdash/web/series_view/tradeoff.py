"""The chart of revision against noise, on which a click or the keyboard chooses a filter."""

import math
from contextlib import suppress
from typing import Any

from lpdash.analysis import Analysis
from lpdash.analysis.explain.phrases import baseline_name, less_or_more
from lpdash.errors import InputError
from lpdash.exports import file_stem
from lpdash.figures import style
from lpdash.figures.revision_noise import Pin, choices, revision_noise_figure
from lpdash.figures.tables import short_name
from lpdash.formatting import listed
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.controls import Changes, ControlState
from lpdash.web.filter_spec import FilterSpec, pin_name
from lpdash.web.form import RequestState
from lpdash.web.series_view.own_filters import is_comparable
from lpdash.web.series_view.study import Study, study

CHART = blocks.Chart("series", "series-tradeoff", "revision against noise")


def show(address: Address, study: Study) -> dict[str, Any]:
    analysis, pins = study.analysis, _pins(address, study.analysis)
    figure = revision_noise_figure(analysis, [*pins.values()])
    line = f"{_in_use(analysis)} Click a point to use it."
    if others := [pin.name[0] for spec, pin in pins.items() if not is_comparable(spec, analysis)]:
        line += f" Made for another final trend, but scored against this one: {listed(others)}."
    stem = file_stem(study.source.title, "revision-against-noise")
    return {"tradeoff": blocks.drawn(figure, stem), "method_line": line}


def _in_use(analysis: Analysis) -> str:
    name = short_name(analysis.method, analysis.problem.target)
    if analysis.own_target:
        return f"In use: {name}, which has a final trend of its own and so no place here."
    noise, relative = analysis.standing()
    if analysis.method == analysis.problem.baseline or math.isnan(relative):
        return f"In use: {name}, which passes {noise:.0%} of the noise."
    against = f"{less_or_more(relative)} revision than {baseline_name(analysis.problem)}"
    return f"In use: {name}, with {against}."


def show_choices(address: Address, analysis: Analysis | None) -> ControlState:
    if analysis is None or address["tab"] != "trend":
        return ControlState("", hidden=True)
    pins = _pins(address, analysis)
    options = dict(choices(analysis, [*pins.values()]))
    options |= {name: f"{name}: along its curve, with δ²/σ²" for name in analysis.trade_off.paths}
    chosen = FilterSpec.of(address, per_year=analysis.frequency.per_year)
    pinned = (f"pin:{place}" for place, pin in enumerate(pins) if pin.label == chosen.label)
    is_family = address["family"] == chosen.family
    return ControlState(
        next(pinned, analysis.method) if is_family else analysis.method, options=options
    )


def changes_for(state: RequestState, point: str) -> Changes:
    """`point` is a method's key, a family and its ratio as in "QL:0.01", or "pin:0"."""
    family, _, detail = point.partition(":")
    if family != "pin":
        return {"family": family, "ic": None, "ratio": detail or None}
    pins = {
        str(place): pin for place, pin in enumerate(_pins(state.address, study(state).analysis))
    }
    if detail not in pins:
        raise InputError("That pin has been removed.")
    return pins[detail].changes()


def _pins(address: Address, analysis: Analysis) -> dict[FilterSpec, Pin]:
    """The real-time filter of each pin that has one, and that the series is long enough for."""
    pins = {}
    for place, spec in enumerate(address["pins"]):
        with suppress(InputError):
            filter = (spec.but(q=0) if spec.has_every_q else spec).filter()
            if filter.q == 0 and analysis.standing(filter):
                colour = style.family_colour(spec.family) if spec.declared else style.MUTED
                pins[spec] = Pin(pin_name(place, spec), colour, filter)
    return pins
