"""Periods in which a positive series is 0 because it is closed: Sundays, winters or a lockdown.

They say nothing about the season, which is estimated from the open periods alone.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.observations import Observations, runs
from lpdash.analysis.prepare.seasonality import (
    FEWEST_CYCLES,
    days_per_period,
    in_long_runs,
    places_in_cycle,
    robust_spread,
    shorter_cycle,
    usual_by_place,
)
from lpdash.filters import Floats
from lpdash.formatting import counted, listed
from lpdash.zeros import doubtful_zeros

# A place in the cycle is usually closed if it is in more than this share of the nearest cycles.
_USUALLY, _NEAREST_CYCLES = 2 / 3, 7
# A closure of up to this many days is a holiday, and no news about the level.
_BRIEF_DAYS = 14
# Odd zeros are closures only if they are this rare, and if as few places are noisy.
_RARE = 0.1
# In logs. Where the median residual is larger, as in small counts, 0 is just a low value.
_NOISY = 0.2
_SURELY_CLOSED = 3
_LEVEL_WINDOW = 5
_MOST_NAMED = 3


class Closures(NamedTuple):
    """Which dates are closed: as `usual` in the cycle, for a `brief` time, or for a `lasting` one.

    The trend passes over the first two kinds, and is 0 in the last. `logs` are those of the series,
    with each closed period as it might have been if open. `places` are those in the cycle.

    `noise` is what the logs of closed periods were given, so as to vary as much as the open ones.
    Without it, every test would judge the open periods by too small a scale, and find false
    outliers and holidays. It serves only to estimate the season.
    """

    usual: Mask
    brief: Mask
    lasting: Mask
    logs: Floats
    noise: Floats
    places: NDArray[np.int64]

    def level(self, logs: Floats, season: Floats) -> Floats:
        """From logs without their season, the average over a cycle with its usual closures."""
        factors = np.where(self.usual, 0, np.exp(season))
        cycles = np.cumsum(np.diff(self.places, prepend=0) < 0)
        table = np.full((cycles[-1] + 1, self.places.max() + 1), np.nan)
        table[cycles, self.places] = np.where(self.brief | self.lasting, np.nan, factors)
        means = pd.DataFrame(table).ffill().bfill().mean(axis=1).to_numpy()
        times = cycles + self.places / table.shape[1] - 0.5
        return np.where(self.lasting, 0, np.exp(logs) * np.interp(times, range(len(means)), means))

    def sentences(self, data: Observations, span: str) -> list[str]:
        """`span` names the cycle, such as "week"."""
        unit, result = data.frequency.unit, []
        if self.usual.any():
            result.append(
                f"This series is 0 in the same {unit}s of every {span}. The trend is its average "
                f"level with those {unit}s counted, and learns nothing new from them."
            )
        holidays = self.brief.copy()
        for start, stop in runs(self.brief | self.usual):
            # A usual closure that is a little longer this time needs no mention.
            holidays[start:stop] &= 2 * self.brief[start:stop].sum() >= stop - start
        if count := int(holidays.sum()):
            last = data.label(int(np.flatnonzero(holidays)[-1]))
            result.append(
                f"The trend passes over brief closures: {counted(count, unit)} at 0, "
                f"most recently {last}."
            )
        if dates := data.label_runs(self.lasting):
            named = listed(dates) if len(dates) <= _MOST_NAMED else f"{len(dates)} stretches"
            result.append(
                f"As data, the zeros of {named} are taken as a closure, so the season comes from "
                f"the open {unit}s alone."
            )
        return result


def find_closures(data: Observations, values: Floats, cycle: int) -> Closures | None:
    """None unless the zeros among `values`, which have no gaps, stand apart from the rest."""
    if data.log or values.min() != 0:
        return None
    is_zero, short = values == 0, shorter_cycle(cycle)
    places = {length: places_in_cycle(data, length, len(values)) for length in (short, cycle)}
    usual = np.any([_usually_zero(is_zero, *each) for each in places.items()], axis=0)
    is_odd, is_open = is_zero & ~usual, ~is_zero & ~usual
    open_places = len(np.unique(places[short][is_open]))
    if is_open.sum() < max(2 * open_places, FEWEST_CYCLES):
        return None
    lasting = _lasting(data, is_zero, usual, len(np.unique(places[cycle][is_open])))
    logs, residuals = _bridged(values, is_open, places[short], short)
    if (unsure := is_odd & ~in_long_runs(lasting, _SURELY_CLOSED)).any():
        sizes = usual_by_place(np.abs(residuals)[:, None], places[short][is_open])
        if unsure.mean() > _RARE or (sizes > _NOISY).mean() > _RARE:
            return None
    # The same draws at every date, so that a result can be repeated.
    draws = np.random.RandomState(0).standard_normal(len(values))
    noise = np.where(is_open, 0, draws * robust_spread(np.diff(residuals)) / np.sqrt(2))
    return Closures(
        usual & ~lasting, is_odd & ~lasting, lasting, logs + noise, noise, places[cycle]
    )


def drops_to_zero(data: Observations) -> bool:
    """Whether a series with no season has closures. A rate that sinks to zero has none."""
    closures = find_closures(data, data.values, 1)
    return closures is not None and bool(closures.brief.any() or doubtful_zeros(data.values).any())


def _usually_zero(is_zero: Mask, length: int, places: NDArray[np.int64]) -> Mask:
    """A closure of a whole cycle or more has no say."""
    dates = np.flatnonzero(~in_long_runs(is_zero, length))
    dates = dates[np.argsort(places[dates], kind="stable")]
    first, stop = (places[dates].searchsorted(places[dates], side) for side in ("left", "right"))
    # Each date's window of cycles stops sliding at the ends, and so stays whole.
    low = np.minimum(np.arange(len(dates)) - _NEAREST_CYCLES // 2, stop - _NEAREST_CYCLES)
    low = np.maximum(low, first)
    high = np.minimum(low + _NEAREST_CYCLES, stop)
    zeros, usual = np.append(0, np.cumsum(is_zero[dates])), np.zeros(len(is_zero), dtype=bool)
    usual[dates] = zeros[high] - zeros[low] > np.maximum(_USUALLY * (high - low), 1)
    return usual


def _lasting(data: Observations, is_zero: Mask, usual: Mask, open_places: int) -> Mask:
    """The runs of zeros that are neither a holiday nor a usual closure drawn out a little."""
    step = days_per_period(data)
    lasting = np.zeros(len(usual), dtype=bool)
    for start, stop in runs(in_long_runs(is_zero, int(_BRIEF_DAYS / step))):
        as_usual = int(usual[start:stop].sum())
        extra = stop - start - as_usual
        lasting[start:stop] = (
            extra > min(as_usual, open_places / 2) and extra > _BRIEF_DAYS / step + 1e-6
        )
    return lasting


def _bridged(
    values: Floats, is_open: Mask, places: NDArray[np.int64], cycle: int
) -> tuple[Floats, Floats]:
    """The logs, with a rough level and season for the closed periods, and that fit's residuals."""
    times, at, logs = np.flatnonzero(is_open), places[is_open], np.log(values[is_open])
    # With the growth taken out, a level can be held flat through a closure at either end.
    order = np.argsort(at, kind="stable")
    same_place = np.diff(at[order]) == 0
    growth = np.median((np.diff(logs[order]) / np.diff(times[order]))[same_place])
    logs = logs - growth * times
    open_places, firsts = np.unique(at, return_index=True)
    level = median_filter(logs, len(open_places) | 1)
    for _ in range(2):
        effects = usual_by_place((logs - level)[:, None], at)[firsts, 0]
        season = np.interp(places, open_places, effects, period=cycle)
        level = median_filter(logs - season[times], _LEVEL_WINDOW)
    every = np.arange(len(values))
    fitted = np.interp(every, times, level) + growth * every + season
    observed = np.log(np.where(is_open, values, 1))
    return np.where(is_open, observed, fitted), (observed - fitted)[is_open]
