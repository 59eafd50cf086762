"""The figures that open a result, in the page, the report and the command line alike."""

import math
from typing import NamedTuple

from lpdash.analysis import METHODS, Analysis, chance, pace
from lpdash.figures.tables import short_name
from lpdash.figures.timeline import band_condition
from lpdash.formatting import rounded

_ARROWS = {"Rising": "↗ ", "Falling": "↘ "}
# A loss of more than this is shown as one, even where a test cannot confirm it.
_CLOSE = 1.05


class Headline(NamedTuple):
    label: str
    value: str
    note: str


def headlines(analysis: Analysis) -> dict[str, Headline]:
    trend = analysis.frame["trend"]
    date, level = analysis.frequency.label(trend.index[-1]), analysis.format_level(trend.iloc[-1])
    return {
        "latest": Headline(f"Trend in {date}", level, "The best estimate now"),
        "direction": Headline("Direction", *_direction(analysis)),
        "band": Headline("May still move to", *_band(analysis)),
        "saving": _saving(analysis),
    }


def key_figures(analysis: Analysis) -> list[Headline]:
    """The headlines and the method, where no control shows which is in use."""
    note = f"h = {analysis.h}"
    if analysis.ratio is not None:
        note += f", δ²/σ² = {rounded(analysis.ratio)}"
    return [*headlines(analysis).values(), Headline("Method", METHODS[analysis.method].title, note)]


def _direction(analysis: Analysis) -> tuple[str, str]:
    word, rising = analysis.direction, analysis.rising
    if math.isnan(rising):
        return word, "Too few past revisions to tell"
    if word not in _ARROWS:
        return word, f"{chance(rising).capitalize()} chance that it is rising"
    odds = chance(max(rising, 1 - rising)).capitalize()
    return _ARROWS[word] + word, f"{odds} chance, by {pace(analysis)}"


def _band(analysis: Analysis) -> tuple[str, str]:
    if analysis.band is None:
        return "–", "Too few past revisions to tell"
    limits = " to ".join(map(analysis.format_level, analysis.band.iloc[-1]))
    return limits, f"9 times in 10, {band_condition(analysis)}"


def _saving(analysis: Analysis) -> Headline:
    baseline, is_x11, relative, tied = analysis.compare()
    name = "X-11" if is_x11 else short_name(baseline)
    label, change = f"Revisions against {name}", f"{relative - 1:+z.0%}".replace("-", "−")
    if METHODS[analysis.method].own_target:
        return Headline(label, "–", "Not comparable: another target")
    if math.isnan(relative):
        return Headline(label, "–", f"{name} was never revised")
    role = "X-11’s own filter" if is_x11 else "the best fixed filter"
    if analysis.method == baseline and relative == 1:
        return Headline(label, "–", f"This is {role}")
    if analysis.backtest is None:
        return Headline(label, change, "In sample, which flatters it")
    replay = "On the real releases" if analysis.releases else "In a replay"
    against = "" if is_x11 else f" against {role}"
    if tied and relative <= _CLOSE:
        return Headline(label, "A tie", f"{change.replace('+0%', '0%')}{against}, within chance")
    return Headline(label, change, f"{replay}{against}" + ", within chance" * tied)
