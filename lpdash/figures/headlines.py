"""The figures that open a result, in the page, the report and the command line alike."""

import math
from typing import NamedTuple

from lpdash.analysis import METHODS, Analysis, chance, pace
from lpdash.analysis.evaluate.scoring import replay_start
from lpdash.analysis.explain.finding import (
    TOO_FEW,
    band_condition,
    even_odds,
    is_flat,
    signed,
    signed_range,
)
from lpdash.figures.growth import growth_units
from lpdash.figures.tables import short_name
from lpdash.formatting import rounded

_ARROWS = {"Rising": "↗ ", "Falling": "↘ "}


class Headline(NamedTuple):
    label: str
    value: str
    note: str


def headlines(analysis: Analysis) -> dict[str, Headline]:
    trend = analysis.trend
    date, level = analysis.frequency.label(trend.index[-1]), analysis.format_level(trend.iloc[-1])
    note = "The best estimate now"
    if extreme := analysis.newest_extreme:
        level = " or ".join(map(analysis.format_level, extreme[1:]))
        note = "If the newest value passes, or lasts"
    return {
        "latest": Headline(f"Trend in {date}", level, note),
        "direction": Headline("Direction", *_direction(analysis)),
        "band": band_headline(analysis),
        "saving": _saving(analysis),
    }


def key_figures(analysis: Analysis) -> list[Headline]:
    """The headlines and the method, where no control shows which is in use."""
    return [*headlines(analysis).values(), method_headline(analysis)]


def method_headline(analysis: Analysis) -> Headline:
    note = f"h = {analysis.h}"
    if analysis.ratio is not None:
        note += f", δ²/σ² = {rounded(analysis.ratio)}"
    return Headline("Method", METHODS[analysis.method].title, note)


def turn_headline(analysis: Analysis) -> Headline:
    if reason := analysis.withheld:
        return Headline("Chance of a turn", "–", reason)
    peak, trough = map(chance, analysis.chance_of_turn.values())
    first, last = map(analysis.frequency.label, analysis.trend.index[[-analysis.h - 1, -3]])
    dates = f"in {last}" if first == last else f"from {first} to {last}"
    return Headline("Chance of a turn", f"Peak {peak}, trough {trough}", f"Dated {dates}")


def growth_headlines(analysis: Analysis) -> dict[str, Headline]:
    """The latest growth with its range, for each of `growth_units`."""
    found = {}
    for key, unit in growth_units(analysis).items():
        growth, lower, upper = analysis.latest_growth(unit.periods, annual=unit.annual)
        if analysis.is_unsettled:
            value, note = "–", analysis.withheld
        elif math.isnan(lower):
            value = signed(growth, analysis.log, abs(growth))
            note = f"No range: {TOO_FEW.lower()}"
        else:
            value = signed(growth, analysis.log, upper - lower)
            note = f"{signed_range(lower, upper, analysis.log)}, 9 times in 10"
        found[key] = Headline(f"Growth {unit.phrase}", value, note)
    return found


def _direction(analysis: Analysis) -> tuple[str, str]:
    word, rising = analysis.direction, analysis.rising
    if analysis.is_unsettled:
        return word, analysis.withheld
    if is_flat(analysis):
        return word, "The series has stood still"
    if math.isnan(rising):
        return word, TOO_FEW
    if word not in _ARROWS:
        return word, f"{even_odds(rising)} chance that it is rising"
    odds = chance(max(rising, 1 - rising)).capitalize()
    return _ARROWS[word] + word, f"{odds} chance, by {pace(analysis)}"


def band_headline(analysis: Analysis) -> Headline:
    label = "May still move to"
    if analysis.band is None:
        return Headline(label, "–", TOO_FEW)
    limits = " to ".join(map(analysis.format_level, analysis.band.iloc[-1]))
    return Headline(label, limits, f"9 times in 10, {band_condition(analysis)}")


def _saving(analysis: Analysis) -> Headline:
    problem, dates = analysis.problem, analysis.scored_away_from_shocks
    name = short_name(problem.baseline, problem.target)
    label = f"Revisions against {name}"
    if analysis.own_target:
        return Headline(label, "–", "Not comparable: another target")
    if analysis.method == problem.baseline:
        return Headline("Revisions", "–", "This is the baseline for the others")
    if replay_start(problem) is None:
        relative, note = analysis.relative_revision.value, "In sample, which flatters it"
    else:
        relative = analysis.relative_on(dates)
        note = "On the real releases" if problem.replay.releases else "In a replay"
        note += "" if dates is analysis.scored else ", away from shocks"
    if math.isnan(relative):
        return Headline(label, "–", f"{name} was never revised")
    return Headline(label, _percent(relative), note)


def _percent(relative: float) -> str:
    return f"{relative - 1:+z.0%}".replace("-", "−").replace("+0%", "0%")
