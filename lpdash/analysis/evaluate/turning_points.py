"""Peaks and troughs (Zellner, Hong and Min 1991), and how soon a method sees them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lpdash.analysis.prepare.labels import Mask
from lpdash.filters import Floats

# A turn takes two periods before it and two after it to recognise.
TURN_REACH = 2
PEAK, TROUGH = 1, -1
# A turn is judged by this many periods on each side at most.
_FARTHEST = 1000
_STRIDE = 25


class TurnRecord(NamedTuple):
    delay: float
    false_alarms: int


def turns(trend: Floats, rounding: float) -> NDArray[np.int8]:
    """PEAK, TROUGH or 0 at each date along the last axis."""
    change = np.diff(trend)
    change[np.abs(change) <= rounding] = 0
    first, second, third, fourth = (
        change[..., k : change.shape[-1] - 3 + k] for k in range(2 * TURN_REACH)
    )
    kinds = np.zeros(trend.shape, dtype=np.int8)
    inside = kinds[..., TURN_REACH:-TURN_REACH]
    inside[(first >= 0) & (second >= 0) & (third < 0) & (fourth <= 0)] = PEAK
    inside[(first <= 0) & (second <= 0) & (third > 0) & (fourth >= 0)] = TROUGH
    return kinds


def notable(trend: Floats, kinds: NDArray[np.int8], least: float) -> Mask:
    """For each turn, whether the trend moves by `least` on both sides before it passes that level.

    That is the turn's prominence. Of two equally high peaks, the first counts.
    """
    turning = np.flatnonzero(kinds)
    result = np.ones(len(turning), dtype=bool)
    for direction in (-1, 1):
        # All turns walk away from their dates together, and each stops once it is decided.
        walking, reached = np.flatnonzero(result), np.zeros_like(result)
        for start in range(1, _FARTHEST, _STRIDE):
            at = turning[walking, None]
            places = at + direction * np.arange(start, start + _STRIDE)
            drops = kinds[at] * (trend[at] - trend[places.clip(0, len(trend) - 1)])
            passed = (drops < 0) if direction > 0 else (drops <= 0)
            stopped = np.logical_or.accumulate(passed | (places < 0) | (places >= len(trend)), 1)
            reached[walking] = ((drops >= least) & ~stopped).any(axis=1)
            walking = walking[~reached[walking] & ~stopped[:, -1]]
            if not walking.size:
                break
        result &= reached
    return result


def turn_record(vintages: Floats, scored: Mask, h: int, rounding: float) -> TurnRecord:
    """`vintages` has a row for each date, and columns from that date back h + 4 periods.

    The delay runs from the turn until it shows at its final date for good, so it is 2 at best.
    A false alarm is a turn in some vintage with no such final turn within h / 2 periods.
    """
    by_age = turns(vintages[:, ::-1], rounding)[:, ::-1]
    ages = np.arange(TURN_REACH, h + TURN_REACH + 1)
    dates = np.arange(max(len(vintages) - ages[-1], 0))
    shown = by_age[dates[:, None] + ages, ages]
    final, scored = shown[:, -1], scored[dates]
    right = shown[scored & (final != 0)] == final[scored & (final != 0), None]
    steady = np.logical_and.accumulate(right[:, ::-1], axis=1).sum(axis=1)
    false_alarms, near = 0, max(h // 2, 1)
    # The last few dates are left out: a turn just after them is not final yet.
    judged = scored & (dates < len(dates) - near)
    for kind in (PEAK, TROUGH):
        so_far = np.append(0, np.cumsum(final == kind))
        nearby = (
            so_far[np.minimum(dates + near + 1, len(dates))] > so_far[np.maximum(dates - near, 0)]
        )
        false_alarms += int(((shown == kind).any(axis=1) & judged & ~nearby).sum())
    delay = float(ages[-1] + 1 - steady.mean()) if steady.size else np.nan
    return TurnRecord(delay, false_alarms)
