"""The figures that open a result, in the page, the report and the command line alike."""

import math
from typing import NamedTuple

from lpdash.analysis import METHODS, Analysis, chance, pace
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
# A loss of more than this is shown as one, even where a test cannot confirm it.
_CLOSE = 1.05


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
        "band": Headline("May still move to", *_band(analysis)),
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
        if math.isnan(lower):
            value = signed(growth, analysis.log, abs(growth))
            note = f"No range: {(analysis.withheld or TOO_FEW).lower()}"
        else:
            value = signed(growth, analysis.log, upper - lower)
            note = f"{signed_range(lower, upper, analysis.log)}, 9 times in 10"
        found[key] = Headline(f"Growth {unit.phrase}", value, note)
    return found


def _direction(analysis: Analysis) -> tuple[str, str]:
    word, rising = analysis.direction, analysis.rising
    if analysis.newest_extreme or analysis.ends_in_doubtful_zeros:
        return word, analysis.withheld
    if is_flat(analysis):
        return word, "The series has stood still"
    if math.isnan(rising):
        return word, TOO_FEW
    if word not in _ARROWS:
        return word, f"{even_odds(rising)} chance that it is rising"
    odds = chance(max(rising, 1 - rising)).capitalize()
    return _ARROWS[word] + word, f"{odds} chance, by {pace(analysis)}"


def _band(analysis: Analysis) -> tuple[str, str]:
    if analysis.band is None:
        return "–", TOO_FEW
    limits = " to ".join(map(analysis.format_level, analysis.band.iloc[-1]))
    return limits, f"9 times in 10, {band_condition(analysis)}"


def _saving(analysis: Analysis) -> Headline:
    overall, calm = analysis.compare(), analysis.compare(near_shocks=False)
    name, relative = short_name(overall.baseline), overall.relative
    label = f"Revisions against {name}"
    if analysis.own_target:
        return Headline(label, "–", "Not comparable: another target")
    if math.isnan(relative):
        return Headline(label, "–", f"{name} was never revised")
    if analysis.method == overall.baseline:
        if overall.baseline == "musgrave":
            return Headline("Revisions", "–", "This is the baseline for the others")
        # The best fixed filter is no baseline for itself.
        row = analysis.ranking_row
        relative = row["relative"] if row else analysis.relative_revision.value
        note = "In a replay" if row else "In sample, which flatters it"
        return Headline("Revisions against Musgrave", _percent(relative), note)
    if analysis.backtest is None:
        return Headline(label, _percent(relative), "In sample, which flatters it")
    note = "On the real releases" if analysis.releases else "In a replay"
    if analysis.backtest.shocks_decide:
        note = f"{_percent(calm.relative)} away from shocks"
    if not (overall.tied and calm.tied):
        return Headline(label, _percent(relative), note)
    if relative <= _CLOSE and not analysis.backtest.shocks_decide:
        return Headline(label, "A tie", f"{_percent(relative)}, within chance")
    return Headline(label, _percent(relative), f"{note}, within chance")


def _percent(relative: float) -> str:
    return f"{relative - 1:+z.0%}".replace("-", "−").replace("+0%", "0%")
