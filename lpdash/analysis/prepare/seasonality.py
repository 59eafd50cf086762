"""Tests on a series: whether it repeats with the calendar, and whether in logs or in levels."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import fdtrc

from lpdash.analysis.prepare.labels import Index, Mask, Series
from lpdash.analysis.prepare.observations import Observations
from lpdash.filters import Floats
from lpdash.periods import Frequency, working_days

FEWEST_CYCLES = 3
# Their years are no whole number of periods.
BY_CALENDAR = (Frequency.DAILY, Frequency.WEEKLY, Frequency.FORTNIGHTLY)

_CYCLES = {
    Frequency.HALF_YEARLY: (2,),
    Frequency.QUARTERLY: (4,),
    Frequency.MONTHLY: (12,),
    Frequency.FORTNIGHTLY: (26,),
    Frequency.WEEKLY: (52,),
    Frequency.DAILY: (7, 365),
}
_CYCLES_WITHOUT_DATES = (12, 4)
# The weekday of 1 January 1970, from which days are counted.
_THURSDAY = 3
_DAY_WEEK_AND_YEAR = (1, 7, 365.25)
_MOST_CYCLES = 12
_LEAST_SHARE = 0.3
_SIGNIFICANCE = 1e-3
# In standard deviations, how far a peak must stand out in cycle after cycle.
_PEAK = 3.5
# A running total that restarts falls to less than this share of itself.
_RESTART = 0.5
# Enough dates to hold three days of minutes.
_SPACING_REACH = 5_000


def possible_cycles(data: Observations) -> tuple[int, ...]:
    """The lengths, in periods, at which a series of this frequency may repeat."""
    if data.frequency in _CYCLES or data.frequency is Frequency.ANNUAL:
        return _CYCLES.get(data.frequency, ())
    if not isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex):
        return _CYCLES_WITHOUT_DATES
    return _cycles_of_dates(data.index)


def _cycles_of_dates(index: Index) -> tuple[int, ...]:
    """The number of dates in a day, or else in a week or a year, if there is such a number.

    It counts only if the date that many places on is usually just that span later.
    """
    times = _times(index[-_SPACING_REACH:])
    tolerance = 0.1 * np.median(np.diff(times)) if len(times) > 1 else 0
    for span in _DAY_WEEK_AND_YEAR:
        later = times.searchsorted(times + span - tolerance)
        starts = np.flatnonzero(later < len(times))
        ends = later[starts]
        is_exact = times[ends] - times[starts] <= span + tolerance
        counts = np.bincount((ends - starts)[is_exact], minlength=1)
        if counts.argmax() > 1 and counts.max() > len(starts) / 2:
            return (int(counts.argmax()),)
    return ()


def period_numbers(data: Observations, count: int) -> NDArray[np.int64]:
    """Of the last `count` dates, counting any that are skipped, as business days skip holidays."""
    numbers, index = np.arange(len(data.values))[-count:], data.index[-count:]
    if data.frequency is Frequency.BUSINESS_DAILY:
        days = day_numbers(index).astype("datetime64[D]")
        week = working_days((days.astype(np.int64) + _THURSDAY) % 7)
        return np.asarray(np.busday_count(days[0], days, weekmask=week.tolist()), dtype=np.int64)
    if data.frequency is Frequency.UNDATED and isinstance(index, pd.DatetimeIndex):
        steps = np.diff(_times(index))
        if steps.min() > 7:
            return np.append(0, np.rint(steps / steps.mean()).astype(np.int64).clip(1).cumsum())
    return numbers


def days_per_period(data: Observations) -> float:
    """On average, weekends included. It is infinite for a series without dates."""
    if not isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex):
        return math.inf
    last = len(data.index) - 1
    return float(np.ptp(_times(data.index[::last]))) / last


def _times(index: Index) -> Floats:
    """Each date in days since 1970, by the local clock."""
    dates = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index
    if isinstance(dates, pd.DatetimeIndex) and dates.tz:
        dates = dates.tz_localize(None)
    seconds = dates.to_numpy().astype("datetime64[s]").astype(np.int64)
    return np.asarray(seconds / 86_400)


def shorter_cycle(cycle: int) -> int:
    """A year of days also repeats every week, whatever else it does."""
    return 7 if cycle == 365 else cycle


def in_long_runs(chosen: Mask, length: int) -> Mask:
    """Which entries belong to a run of at least that many True."""
    counts = np.cumsum(~chosen)
    return np.asarray(chosen & (np.bincount(counts, chosen)[counts] >= length))


def seasonal_cycle(data: Observations) -> int | None:
    """The length of a cycle that shows in the latest years, if there is one."""
    p_values = {length: _p_value(data, length) for length in possible_cycles(data)}
    # A pattern of 4 periods also repeats every 12, but less clearly.
    length = min(p_values, key=p_values.__getitem__, default=None)
    is_seasonal = length and p_values[length] < _SIGNIFICANCE and not is_staircase(data)
    return length if is_seasonal else None


def has_cycle(data: Observations, length: int, cycles: int = _MOST_CYCLES) -> bool:
    """Whether a pattern of that length shows in the last `cycles`."""
    return _p_value(data, length, cycles) < _SIGNIFICANCE


def is_clearly_seasonal(data: Observations, length: int) -> bool:
    """Whether the test passes by so much that a few more values would not make it fail."""
    return _p_value(data, length) < _SIGNIFICANCE**4


def is_far_from_seasonal(data: Observations) -> bool:
    """Whether the test fails by so much that a few more values would not make it pass."""
    return all(
        len(data.values) >= 2 * FEWEST_CYCLES * length and _p_value(data, length, leniency=2) > 0.05
        for length in possible_cycles(data)
        # The dates that go untested are a negligible part of a long cycle.
        if length < 100 or len(data.values) >= FEWEST_CYCLES * length
    )


def is_staircase(data: Observations) -> bool:
    """Whether the series mostly stands still, and its steps lead one way, as a fee's do.

    Taking a season out would turn the steps into a ramp, and the level into one never seen.
    """
    changes = np.diff(data.values[data.observed])
    changes = changes[-_MOST_CYCLES * max(possible_cycles(data), default=1) :]
    is_still = np.abs(changes) <= 10 * data.rounding
    return bool(is_still.mean() > 0.7 and abs(changes.sum()) > 0.6 * np.abs(changes).sum())


def restarts(values: Floats, length: int) -> bool:
    """Whether the latest cycles of that length are running totals, which each begin again.

    Such a total grows at nearly every step, and once in a cycle falls back to about one step.
    """
    values = values[-_MOST_CYCLES * length :]
    if length < 3 or values.min() < 0:
        return False
    changes = np.diff(values)
    falls = np.flatnonzero(values[1:] < _RESTART * values[:-1])
    # Months and years differ in their numbers of days or weeks.
    is_regular = (np.abs(np.diff(falls) - length) <= (3 if length > 15 else 0)).all()
    if len(falls) < max(len(changes) // (length + 1), 2) or not is_regular:
        return False
    steps = np.delete(changes, falls)
    is_one_step = np.median(values[falls + 1]) < 2.5 * np.median(steps)
    return bool(is_one_step and (steps > 0).mean() > 0.6 and (steps < 0).mean() < 0.1)


def day_numbers(index: Index) -> NDArray[np.int64]:
    """Each date in days since 1970, by the local calendar."""
    return np.floor(_times(index)).astype(np.int64)


def share_of_year(days: NDArray[np.int64]) -> Floats:
    """From 0 on 1 January to 1. A date has the same share in leap years as in others."""
    years = days.astype("datetime64[D]").astype("datetime64[Y]")
    first, following = (one.astype("datetime64[D]").astype(np.int64) for one in (years, years + 1))
    passed = days - first
    return np.asarray((passed - ((following - first == 366) & (passed >= 59))) / 365)


def places_in_cycle(data: Observations, length: int, count: int) -> NDArray[np.int64]:
    """The place, from 0, of each of the last `count` dates."""
    if data.frequency in BY_CALENDAR and length != 7:
        shares = share_of_year(day_numbers(data.index[-count:]))
        return (shares * length + 1e-9).astype(np.int64)
    return period_numbers(data, count) % length


def robust_spread(values: Floats) -> float:
    """The standard deviation of normal values about 0, from the median of their sizes."""
    return 1.4826 * float(np.median(np.abs(values)))


def departures_from_median(values: Floats, length: int) -> Floats:
    """From a moving median one cycle long, in standard deviations; 0 if there is no noise."""
    changes = np.diff(values)
    drift = np.median(changes)
    level = values - drift * np.arange(len(values))
    window = max(length, 4) // 2 * 2 + 1
    medians = pd.Series(level).rolling(window, center=True, min_periods=1).median().to_numpy()
    # A smooth series mostly equals its moving median, so its changes give the scale.
    spread = max(robust_spread(level - medians), robust_spread(changes - drift))
    # In rounded or sparse data most values may not depart at all.
    spread = max(spread, float(np.abs(level - medians).mean()) / 2)
    is_noise = spread > 1e-11 * np.abs(values).max()
    return (level - medians) / spread if is_noise else np.zeros(len(values))


def box_cox_ratio(y: Series, cycle: int = 1) -> float:
    """Below 1 where a series moves in proportion to its level: Box and Cox's test, made robust.

    The changes of log y, times the geometric mean of y, are on the scale of the changes of y.
    This is the ratio of their mean deviations from the usual change at that place in the cycle.
    """
    values = y.to_numpy()
    positions = np.flatnonzero(~np.isnan(values))
    values = values[positions]
    if values.min() <= 0:
        return math.inf
    logs = np.log(values)
    changes = np.column_stack([np.diff(logs) * np.exp(logs.mean()), np.diff(values)])
    sizes = np.abs(changes - usual_by_place(changes, positions[1:] % cycle))
    # The largest are capped, so that a shock cannot decide.
    in_logs, in_levels = np.minimum(sizes, np.quantile(sizes, 0.95, 0, method="lower")).mean(0)
    return float(in_logs / in_levels) if in_levels else math.inf


def usual_by_place(values: Floats, places: NDArray[np.int64]) -> Floats:
    """For each row, the median of the rows at the same place in the cycle."""
    counts = np.bincount(places)[places]
    first = np.searchsorted(np.sort(places), places)
    ordered = np.column_stack([column[np.lexsort((column, places))] for column in values.T])
    return np.asarray((ordered[first + (counts - 1) // 2] + ordered[first + counts // 2]) / 2)


def _p_value(
    data: Observations, length: int, cycles: int = _MOST_CYCLES, leniency: float = 1
) -> float:
    """The smallest p-value of three tests on the latest cycles.

    A jagged season shows best in the changes, and a smooth one in the departures from a moving
    average one cycle long. Ranks hide a season that is one narrow peak, so that has its own test.
    """
    count = min((cycles + 1) * length, len(data.values))
    if count < FEWEST_CYCLES * length:
        return 1.0
    filled, observed = data.values[-count:], data.observed[-count:]
    # A closure of a whole cycle or more says nothing about the season.
    observed = observed & ~in_long_runs(filled == 0, length)
    places = places_in_cycle(data, length, count)
    if length == 365:
        # The pattern over the week would drown the one over the year.
        weekly = filled - np.convolve(np.pad(filled, 3, "edge"), np.full(7, 1 / 7), "valid")
        filled = filled - usual_by_place(weekly[:, None], np.arange(count) % 7)[:, 0]
    values = np.where(observed, filled, np.nan)
    middle = slice(length // 2, count - (length - 1) // 2)
    departures = values[middle] - np.convolve(filled, np.full(length, 1 / length), "valid")
    # Neighbouring departures are nearly the same, so a long cycle is sampled about 12 times.
    stride = max(length // 12, 1)
    sampled = places[middle] % stride == 0
    share = _LEAST_SHARE / leniency
    p_value = min(
        _analysis_of_ranks(np.diff(values), places[1:], data.rounding, share),
        # Even so they are autocorrelated, which makes their p-value too small.
        100
        * _analysis_of_ranks(departures[sampled], places[middle][sampled], data.rounding, share),
    )
    if p_value < _SIGNIFICANCE:
        return p_value
    peak = _recurring_peak(departures_from_median(filled, length)[observed], places[observed])
    return _SIGNIFICANCE / (1 + peak) if peak > _PEAK / leniency else p_value


def _recurring_peak(departures: Floats, places: NDArray[np.int64]) -> float:
    """The largest departure that one place reaches in four cycles out of five, and in three."""
    counts = np.bincount(places)
    ordered = departures[np.lexsort((departures, places))]
    ends, counts = np.cumsum(counts)[counts >= FEWEST_CYCLES], counts[counts >= FEWEST_CYCLES]
    excused = counts // 5
    highs, lows = ordered[ends - counts + excused], ordered[ends - 1 - excused]
    return float(max(highs.max(initial=0), -lows.min(initial=0)))


def _analysis_of_ranks(
    values: Floats, places: NDArray[np.int64], rounding: float, least_share: float
) -> float:
    """The p-value of an F test that the mean rank differs by place in the cycle.

    Ranks keep shocks from deciding. A pattern that explains too little to matter gets 1.
    """
    values, places = values[~np.isnan(values)], places[~np.isnan(values)]
    length = np.count_nonzero(np.bincount(places))
    if length < 2 or len(values) < 2 * length or values.std() <= 10 * rounding:
        return 1.0
    # Values that differ only by rounding share a rank, so that the units cannot decide.
    ordered, tie = np.sort(values), 10 * rounding
    below, above = ordered.searchsorted(values - tie), ordered.searchsorted(values + tie, "right")
    ranks = (below + above - len(values)) / 2
    between = np.bincount(places, ranks) ** 2 @ (1 / np.maximum(np.bincount(places), 1))
    # F = (R² / (length − 1)) / ((1 − R²) / (n − length)), and R² is adjusted for those degrees.
    unexplained = max(1 - float(between) / max(float(ranks @ ranks), 1), 1e-12)
    spare = len(ranks) - length
    if 1 - unexplained * (len(ranks) - 1) / spare < least_share:
        return 1.0
    return float(fdtrc(length - 1, spare, (1 / unexplained - 1) * spare / (length - 1)))
