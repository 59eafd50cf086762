"""Tests on a series: whether it repeats with the calendar, and whether in logs or in levels."""

import math

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from lpdash.analysis.prepare.labels import Series
from lpdash.analysis.prepare.observations import Observations
from lpdash.filters import Floats
from lpdash.periods import Frequency

FEWEST_CYCLES = 3

_CYCLES = {
    Frequency.HALF_YEARLY: (2,),
    Frequency.QUARTERLY: (4,),
    Frequency.MONTHLY: (12,),
    Frequency.FORTNIGHTLY: (26,),
    Frequency.WEEKLY: (52,),
    Frequency.DAILY: (7, 365),
    Frequency.UNDATED: (12, 4),
}
_MOST_CYCLES = 12
_LEAST_SHARE = 0.3
_SIGNIFICANCE = 1e-3


def possible_cycles(data: Observations) -> tuple[int, ...]:
    """The lengths, in periods, at which a series of this frequency may repeat."""
    if data.frequency is Frequency.UNDATED and isinstance(data.index, pd.DatetimeIndex):
        per_day = pd.Timedelta(days=1) / pd.Series(data.index).diff().median()
        return (int(per_day),) if per_day > 1 and per_day.is_integer() else ()
    return _CYCLES.get(data.frequency, ())


def seasonal_cycle(data: Observations) -> int | None:
    """The length of a cycle that shows in the latest years, if there is one."""
    p_values = {length: _p_value(data, length, _LEAST_SHARE) for length in possible_cycles(data)}
    # A pattern of 4 periods also repeats every 12, but less clearly.
    length = min(p_values, key=p_values.__getitem__, default=None)
    return length if length and p_values[length] < _SIGNIFICANCE else None


def is_far_from_seasonal(data: Observations) -> bool:
    """Whether the test fails by so much that a few more values would not make it pass."""
    cycles = possible_cycles(data)
    if cycles and len(data.values) < 2 * FEWEST_CYCLES * cycles[0]:
        return False
    return all(_p_value(data, length, _LEAST_SHARE / 2) > 0.05 for length in cycles)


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
    sizes = np.abs(changes - _usual(changes, positions[1:] % cycle))
    # The largest are capped, so that a shock cannot decide.
    in_logs, in_levels = np.minimum(sizes, np.quantile(sizes, 0.95, 0, method="lower")).mean(0)
    return float(in_logs / in_levels) if in_levels else math.inf


def _usual(values: Floats, places: np.ndarray) -> Floats:
    """For each row, the median of the rows at the same place in the cycle."""
    counts = np.bincount(places)[places]
    first = np.searchsorted(np.sort(places), places)
    ordered = np.column_stack([column[np.lexsort((column, places))] for column in values.T])
    return np.asarray((ordered[first + (counts - 1) // 2] + ordered[first + counts // 2]) / 2)


def _p_value(data: Observations, length: int, least_share: float) -> float:
    """The smaller p-value of two tests on the latest cycles.

    A jagged season shows best in the changes, and a smooth one in the departures from a moving
    average one cycle long.
    """
    recent = slice(-(_MOST_CYCLES + 1) * length, None)
    values = np.where(data.observed[recent], data.values[recent], np.nan)
    if len(values) < FEWEST_CYCLES * length:
        return 1.0
    level = np.convolve(data.values[recent], np.full(length, 1 / length), "valid")
    departures = values[length // 2 :][: len(level)] - level
    # The departures are autocorrelated, which makes their p-value too small.
    return min(
        _analysis_of_ranks(np.diff(values), length, data.rounding, least_share),
        _analysis_of_ranks(departures, length, data.rounding, least_share) * 100,
    )


def _analysis_of_ranks(values: Floats, length: int, rounding: float, least_share: float) -> float:
    """The p-value of an F test that the mean rank differs by place in the cycle.

    Ranks keep shocks from deciding. A pattern that explains too little to matter gets 1.
    """
    positions = np.flatnonzero(~np.isnan(values))
    values, places = values[positions], positions % length
    if len(values) < 2 * length or values.std() <= 10 * rounding:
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
