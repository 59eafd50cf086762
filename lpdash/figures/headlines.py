"""The figures that open a result, in the page, the report and the command line alike."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from lpdash.analysis import METHODS, Analysis
from lpdash.formatting import fixed, rounded

_MOST_PLACES = 8


class Headline(NamedTuple):
    label: str
    value: str
    note: str


def headlines(analysis: Analysis) -> dict[str, Headline]:
    trend, growth = analysis.frame["trend"], float(analysis.growth.iloc[-1])
    shown, date = level_format(analysis), analysis.frequency.label(trend.index[-1])
    direction = "↗ Rising" if growth > 0 else "↘ Falling" if growth < 0 else "→ Level"
    pace = rounded(abs(growth), 2) + "%" * analysis.log
    band = ("–", "Too few past revisions to tell")
    if analysis.band is not None:
        band = (" to ".join(map(shown, analysis.band.iloc[-1])), "Where it ends up 9 times in 10")
    return {
        "latest": Headline(f"Trend in {date}", shown(trend.iloc[-1]), "The best estimate now"),
        "direction": Headline("Direction", direction, f"By {pace} a {analysis.frequency.unit}"),
        "band": Headline("May still move to", *band),
        "saving": Headline("Revisions against X-11", *_saving(analysis)),
    }


def _saving(analysis: Analysis) -> tuple[str, str]:
    relative, out_of_sample = analysis.relative_revision
    if METHODS[analysis.method].own_target:
        return "–", "Not comparable: another target"
    if math.isnan(relative):
        return "–", "X-11's filter was never revised"
    note = "Replayed in real time" if out_of_sample else "In sample, which flatters it"
    return f"{relative - 1:+z.0%}".replace("-", "−").replace("+0%", "0%"), note


def level_format(analysis: Analysis) -> Callable[[float], str]:
    """Writes values to as many places as show the series' usual movement to two digits."""
    movement = float(analysis.frame["observed"].dropna().diff().abs().mean())
    places = 1 - math.floor(math.log10(movement))
    if abs(places) > _MOST_PLACES:
        return partial(rounded, digits=6)
    return partial(fixed, places=max(places, 0))
