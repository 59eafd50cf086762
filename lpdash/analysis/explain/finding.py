"""What today's trend is doing, in words."""

import math

import numpy as np

from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.explain.phrases import chance, level_format
from lpdash.analysis.prepare.shocks import SHIFT
from lpdash.formatting import rounded

RISING, FALLING, UNCLEAR = "Rising", "Falling", "No clear direction"
# A direction is named only at odds of three to one or better.
_CLEAR = 0.75
# A change of this share of the series' mean absolute change counts as none.
_NEGLIGIBLE = 0.01


def direction(rising: float) -> str:
    return RISING if rising >= _CLEAR else FALLING if rising <= 1 - _CLEAR else UNCLEAR


def even_odds(rising: float) -> str:
    """The chance of an unclear direction, never rounded to one that would be clear."""
    return chance(min(max(rising, 1.01 - _CLEAR), _CLEAR - 0.01))


def is_flat(analysis: Findings) -> bool:
    """Whether the trend and the last few observations have all but stood still."""
    adjusted, trend = analysis.prepared.adjustment.data, analysis.trend.to_numpy()
    values = adjusted.in_units(adjusted.values)
    negligible = _NEGLIGIBLE * np.abs(np.diff(values)).mean()
    is_still = np.ptp(values[-3:]) <= negligible and abs(trend[-1] - trend[-2]) <= 10 * negligible
    return bool(is_still or not analysis.growth.iloc[-1])


def pace(analysis: Findings) -> str:
    """The size of the trend's latest change, such as "0.21% a month"."""
    size = rounded(abs(float(analysis.growth.iloc[-1])), 2)
    return f"{size}{'%' if analysis.log else ''} a {analysis.frequency.unit}"


def finding(analysis: Findings) -> str:
    shown, rising = level_format(analysis.prepared.data), analysis.rising
    if extreme := analysis.newest_extreme:
        return (
            f"The value for {extreme.date} is extreme. The trend is at "
            f"{shown(extreme.if_it_passes)} if it passes, and {shown(extreme.if_it_lasts)} if it "
            "lasts."
        )
    trend, last = analysis.trend, len(analysis.trend) - 1
    level = (
        f"The trend is at {shown(trend.iloc[-1])} in {analysis.frequency.label(trend.index[-1])}"
    )
    if any(each.position == last and each.kind == SHIFT.name for each in analysis.prepared.shocks):
        return f"{level}, after a shift in level from {shown(trend.iloc[-2])}."
    if is_flat(analysis):
        return f"{level}, and flat."
    if math.isnan(rising):
        return f"{level}; there are too few past movements to tell its direction."
    if direction(rising) == UNCLEAR:
        return f"{level}, with no clear direction ({even_odds(rising)} chance that it is rising)."
    odds = chance(max(rising, 1 - rising))
    return f"{level} and {direction(rising).lower()} ({odds} chance), by {pace(analysis)}."
