"""The Series view's main chart, in each of its tabs."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from lpdash.analysis import METHODS, Analysis, between
from lpdash.errors import InputError
from lpdash.exports import file_stem
from lpdash.figures import style
from lpdash.figures.growth import growth_units
from lpdash.figures.headlines import growth_headlines, turn_headline
from lpdash.figures.style import Json
from lpdash.figures.tables import short_name
from lpdash.figures.time_machine import time_machine_figure
from lpdash.figures.today import cycle_figure, today_figure
from lpdash.figures.trend import Estimate, method_estimate, trend_figure
from lpdash.formatting import counted
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.controls import ControlState
from lpdash.web.form import RequestState
from lpdash.web.series_view import own_filters, tradeoff, weights, what_if
from lpdash.web.series_view.study import Study

_MOST_DATES = 800
_WITH_EXTRAS = ("trend", "today", "vintages")
TABS = {
    "trend": "Trend",
    "today": "Today",
    "cycle": "Cycle",
    "vintages": "Time machine",
    what_if.TAB: "What if",
    "weights": "Weights",
}


def show(state: RequestState, study: Study) -> dict[str, Any]:
    address, analysis = state.address, study.analysis
    others, remarks = _overlays(address, analysis)
    tried, faults = own_filters.try_on(address, analysis)
    match address["tab"]:
        case "today":
            results, remarks = _today(state, study), []
        case "cycle":
            results, remarks = _cycle(state, study), []
        case "vintages":
            results, remarks = _time_machine(state, study), []
        case what_if.TAB:
            results, remarks = what_if.show(address, study), []
        case "weights":
            results = weights.show(state, study, others)
        case _:
            own = [each.estimate for each in tried]
            results = _trend(state, study, [*others.values(), *own]) | tradeoff.show(address, study)
    scores = own_filters.scores(analysis, tried, faults)
    return results | {"note": " ".join([results["note"], *remarks]), "own_filters": scores}


def shows_growth(address: Address) -> bool:
    return address["tab"] in _WITH_EXTRAS and "growth" in address["show"]


def show_controls(address: Address, analysis: Analysis | None) -> dict[str, ControlState]:
    tab = address["tab"]
    # Around a local polynomial, what is left is noise and not a cycle.
    has_cycle = "target" in address or tab == "cycle"
    controls = {
        "tab": ControlState(options={k: v for k, v in TABS.items() if has_cycle or k != "cycle"}),
        "asof": ControlState("", hidden=True),
        "span": ControlState(hidden=tab not in ("trend", "today", "cycle")),
        "show": ControlState(hidden=tab not in _WITH_EXTRAS),
        "growth": ControlState(hidden=True),
        "next": what_if.show_slider(address, analysis),
        "noise": ControlState(hidden=tab != "trend", hint=_about_noise(address, analysis)),
    }
    if analysis and shows_growth(address):
        units = {key: f"Growth {unit.phrase}" for key, unit in growth_units(analysis).items()}
        shown = address["growth"] if address["growth"] in units else "period"
        controls["growth"] = ControlState(shown, options=units, hidden=len(units) < 2)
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


def _trend(state: RequestState, study: Study, others: list[Estimate]) -> dict[str, Any]:
    address, analysis, title = state.address, study.analysis, study.source.title
    figure = trend_figure(
        analysis,
        title,
        study.recipe.unit,
        q=address["q"],
        others=others,
        extras=[*address["show"], *(extra for extra in ("raw", "x13", "noise") if address[extra])],
        growth=address["growth"],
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
    if any(trace.get("name") == "Today's trend" for trace in figure["data"]):
        note += (
            " Today's trend, in grey, differs where later data changed the shocks or the season."
        )
    if address["noise"] and analysis.noise_band is not None:
        note += " The noise band is how far noise alone moves the trend, not how it is revised."
    chart = blocks.drawn(figure, file_stem(title, "trend"))
    return {"chart": chart, "note": note + _about_extras(address)}


def _today(state: RequestState, study: Study) -> dict[str, Any]:
    address, analysis = state.address, study.analysis
    figure = today_figure(
        analysis,
        *_captions(study),
        extras=address["show"],
        growth=address["growth"],
        recent=address["span"] == "recent",
        narrow=state.narrow,
    )
    tiles = {"chance-of-turn": turn_headline(analysis)}
    tiles |= {f"growth-{key}": tile for key, tile in growth_headlines(analysis).items()}
    return {
        "chart": blocks.drawn(figure, file_stem(study.source.title, "today")),
        "today_figures": blocks.strip((id, *tile) for id, tile in tiles.items()),
        "note": "The dotted end of the trend will be revised. SVG and PNG save the chart as it is.",
    }


def _cycle(state: RequestState, study: Study) -> dict[str, Any]:
    analysis, recent = study.analysis, state.address["span"] == "recent"
    figure = cycle_figure(analysis, *_captions(study), recent=recent, narrow=state.narrow)
    note = f"The cycle is the series less {analysis.target}. {analysis.replay_note}"
    return {"chart": blocks.drawn(figure, file_stem(study.source.title, "cycle")), "note": note}


def _captions(study: Study) -> tuple[str, str, str]:
    """The series' name, its unit and its source."""
    source, recipe = study.source, study.recipe
    return source.variable or source.title, recipe.unit, recipe.credit or recipe.file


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
    figure = time_machine_figure(
        analysis, position, then, title, unit, extras, fan=not state.held, growth=address["growth"]
    )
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
    outcome = f"ended up at {shown(final)}"
    if np.isnan(final):
        outcome = f"is not final yet, and stands at {shown(analysis.trend.iloc[position])} today"
    note = f"{when} the trend stood at {shown(first)}; the figure for that date {outcome}. "
    if state.held:
        note += "The thin lines of the earlier trends come back when you let go of the slider."
    else:
        note += "Each thin line is the end of the trend as it looked on an earlier date."
    chart = blocks.drawn(figure, file_stem(title, "as-of", date))
    return {"chart": chart, "note": note + _about_extras(address)}
