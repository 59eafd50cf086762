"""The Series view's main chart, in its three tabs, with the visitor's own filters on it."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
from dash import html

from lpdash.analysis import METHODS, Analysis, between
from lpdash.errors import InputError
from lpdash.exports import file_stem
from lpdash.figures import style
from lpdash.figures.response import Curve, reference_curve, response_figure
from lpdash.figures.style import Json
from lpdash.figures.tables import short_name
from lpdash.figures.time_machine import time_machine_figure
from lpdash.figures.trend import Estimate, method_estimate, trend_figure
from lpdash.filters import FAMILIES
from lpdash.formatting import counted, fixed, rounded
from lpdash.settings import CUSTOM
from lpdash.web import blocks
from lpdash.web.address import Address, as_text, link
from lpdash.web.controls import ControlState
from lpdash.web.filter_spec import FilterSpec, pin_curves, pin_name
from lpdash.web.form import RequestState
from lpdash.web.series_view import what_if
from lpdash.web.series_view.study import Study
from lpdash.web.settings import SHARED

_MOST_DATES = 800
_OWN_HEADER: list[blocks.Cell] = [
    "Your filters on this series",
    ("Final trend", "What it is revised toward"),
    ("RMS revision", "Typical size of a revision"),
    ("Against Musgrave", "RMS revision over Musgrave's"),
]


def show(state: RequestState, study: Study) -> dict[str, Any]:
    address = state.address
    others, remarks = _overlays(address, study.analysis)
    own, scores = _own_filters(address, study.analysis)
    if address["tab"] == "vintages":
        results, remarks = _time_machine(state, study), []
    elif address["tab"] == what_if.TAB:
        results, remarks = what_if.show(address, study), []
    elif address["tab"] == "weights":
        results = _weights(state, study, others)
    else:
        results = _trend(state, study, [*others.values(), *own])
    return results | {"note": " ".join([results["note"], *remarks]), "own_filters": scores}


def show_controls(address: Address, analysis: Analysis | None) -> dict[str, ControlState]:
    tab = address["tab"]
    controls = {
        "asof": ControlState("", hidden=True),
        "span": ControlState(hidden=tab != "trend"),
        "show": ControlState(hidden=tab in ("weights", what_if.TAB)),
        "next": what_if.show_slider(address, analysis),
        "noise": ControlState(hidden=tab != "trend", hint=_about_noise(address, analysis)),
    }
    if analysis and tab == "vintages":
        with suppress(InputError):
            controls["asof"] = _dates(analysis, as_of_position(address, analysis))
    return controls


def _about_noise(address: Address, analysis: Analysis | None) -> str:
    if address["noise"] and analysis and analysis.noise_band is None:
        return "Only a filter with fixed weights has one. Choose one as the method to see it."
    return "How far noise alone could move a fixed filter's trend, 19 times in 20."


def _overlays(address: Address, analysis: Analysis) -> tuple[dict[str, Estimate], list[str]]:
    """The methods to overlay, and remarks on those that cannot be or need care."""
    estimates, remarks = {}, []
    for place, key in enumerate(key for key in address["compare"] if key != analysis.method):
        try:
            estimates[key] = method_estimate(analysis, key, address["q"], style.dash_style(place))
        except InputError as error:
            remarks.append(f"{short_name(key)} is not drawn. {error}")
            continue
        if METHODS[key].own_target:
            remarks.append(f"{key}'s revisions are toward its own final trend.")
    return estimates, remarks


def _own_filters(address: Address, analysis: Analysis) -> tuple[list[Estimate], list[Any] | None]:
    """Pinned and pasted filters tried on the series: their estimates, and a table of scores."""
    tried = {pin_name(place, pin): pin for place, pin in enumerate(address["pins"])}
    if address["family"] == CUSTOM and analysis.method != CUSTOM:
        tried["Your weights"] = FilterSpec.of(address)
    shared = analysis.filter(analysis.h, "musgrave")
    estimates, rows, parts = [], [], list[Any]()
    for place, (name, spec) in enumerate(tried.items()):
        try:
            target = spec.symmetric() if spec.has_every_q else shared
            score = analysis.score(spec.filter(), target)
        except InputError as error:
            parts.append(html.P(f"{name}: {error}", className="problem", role="alert"))
            continue
        alike = target.q == shared.q and np.allclose(target.weights, shared.weights)
        final = f"{'The usual' if alike else 'Its own'}, {len(target.weights)} terms"
        rows.append([name, final, rounded(score.rms), fixed(score.relative) if alike else "–"])
        colour = style.family_colour(spec.family) if spec.declared else style.MUTED
        look = (name, colour, style.dash_style(place))
        estimates.append(Estimate(*look, score.real_time, analysis.score(target).real_time))
    if rows:
        parts.append(blocks.table("Your filters on this series", _OWN_HEADER, rows))
    return estimates, parts or None


def _trend(state: RequestState, study: Study, others: list[Estimate]) -> dict[str, Any]:
    address, analysis, title = state.address, study.analysis, study.source.title
    figure = trend_figure(
        analysis,
        title,
        study.recipe.unit,
        q=address["q"],
        others=others,
        extras=[*address["show"], *(extra for extra in ("raw", "x13", "noise") if address[extra])],
        recent=address["span"] == "recent",
    )
    if state.held == "q":
        _rename(figure, r"Real time:|After \d+ more:", "After q more:")
    note = (
        f"The final trend is {analysis.target}; in the shaded last "
        f"{counted(analysis.h, analysis.frequency.unit)} it is provisional. "
        f"{analysis.replay_note} "
        "Drag to zoom, or click a point to mark a shock."
    )
    if address["noise"] and analysis.noise_band is not None:
        note += " The noise band is how far noise alone moves the trend, not how it is revised."
    chart = blocks.drawn(figure, file_stem(title, "trend"))
    return {"chart": chart, "note": note + _about_extras(address)}


def _rename(figure: Json, pattern: str, name: str) -> None:
    """For a drag: a legend that changed at each step would have the chart laid out again."""
    for trace in figure["data"]:
        for key in trace.keys() & {"name", "legendgroup"}:
            trace[key] = re.sub(pattern, name, trace[key])


def _about_extras(address: Address) -> str:
    meaning = " Implicit forecasts are the future values that would leave the trend unrevised."
    return meaning if "forecasts" in address["show"] else ""


def as_of_position(address: Address, analysis: Analysis) -> int:
    """The date asked for, or else that of the largest revision, where there is most to see."""
    frame, first = analysis.frame, analysis.first_vintage
    if "asof" in address:
        inside = np.flatnonzero(between(frame.index, address["asof"], address["asof"]))
        if not inside.size or inside[-1] < first:
            span = " to ".join(map(analysis.frequency.label, frame.index[[first, -1]]))
            raise InputError(f"There is no vintage at {address['asof']}. The replay covers {span}.")
        return int(inside[-1])
    start = (first + len(frame)) // 2
    return start + int(frame["revision"].abs().fillna(0).iloc[start:].argmax())


def _dates(analysis: Analysis, position: int) -> ControlState:
    index = analysis.frame.index
    spread = np.linspace(analysis.first_vintage, len(index) - 1, _MOST_DATES).round().astype(int)
    stops = sorted({*spread.tolist(), position})
    labels, place = list(map(analysis.frequency.label, index[stops])), stops.index(position)
    return ControlState(labels[place], stops=labels, place=place)


def _time_machine(state: RequestState, study: Study) -> dict[str, Any]:
    address, analysis, title = state.address, study.analysis, study.source.title
    position = as_of_position(address, analysis)
    date, then = analysis.frequency.label(analysis.frame.index[position]), None
    with suppress(InputError):
        then = analysis.as_of(position)
    # The fan and the turning points slow each redraw, so they wait for the slider to be let go.
    extras = [extra for extra in address["show"] if extra != "turns" or not state.held]
    unit = study.recipe.unit
    figure = time_machine_figure(analysis, position, then, title, unit, extras, fan=not state.held)
    if state.held == "asof":
        _rename(figure, "^As of .*", "As of that date")
        # Fitting the margin to the ticks takes a third of a redraw, and makes the axis shake.
        widest = analysis.format_level(-analysis.frame["trend"].abs().max())
        figure["layout"]["margin"]["l"] = max(24 + 7 * len(widest), 58)
        figure["layout"]["yaxis"]["automargin"] = False

    first = (then.trend if then else analysis.vintage_end(position)).iloc[-1]
    final = analysis.frame["final"].iloc[position]
    shown = analysis.format_level
    when = f"In {date}"
    if analysis.releases:
        when = (
            f"On the release of {analysis.releases.names.iloc[position]}, whose data end in {date},"
        )
    outcome = "is not final yet" if np.isnan(final) else f"ended up at {shown(final)}"
    note = f"{when} the trend stood at {shown(first)}; the figure for that date {outcome}. "
    if state.held:
        note += "The thin lines of the earlier trends come back when you let go of the slider."
    else:
        note += "Each thin line is the end of the trend as it looked on an earlier date."
    chart = blocks.drawn(figure, file_stem(title, "as-of", date))
    return {"chart": chart, "note": note + _about_extras(address)}


def _weights(state: RequestState, study: Study, others: dict[str, Estimate]) -> dict[str, Any]:
    address, analysis, q = state.address, study.analysis, state.address["q"]
    name, filter = short_name(analysis.method), analysis.filter(q)
    curves = [
        reference_curve(analysis.filter(analysis.h)),
        *pin_curves(address["pins"]),
        *(Curve(analysis.filter(q, k), e.name, e.colour, 1.5, e.dash) for k, e in others.items()),
        Curve(filter, name, style.family_colour(analysis.method), 3),
    ]
    description = f"{study.source.title}: the weights of {name} today, h = {analysis.h}, q = {q}"
    figure = response_figure(curves, description, unit=analysis.frequency.unit, narrow=state.narrow)
    chart = blocks.drawn(figure, file_stem(study.source.title, name, "weights"))
    if name not in FAMILIES and analysis.method != CUSTOM:
        constant = f", plus a constant of {rounded(filter.constant)}" if filter.constant else ""
        note = (
            f"These are the weights behind today's estimate{constant}. They change with new data."
        )
        return {"chart": chart, "note": note}

    same, family = address.copy(), name if name in FAMILIES else CUSTOM
    for setting, value in {"family": family, "h": analysis.h, "ratio": analysis.ratio}.items():
        same.set(setting, as_text(value) or None)
    note = "These weights are fixed, so they can be published."
    return {"chart": chart, "note": note, "explore": link("", same.query(SHARED))}
