"""Runs of exact zeros that may stand for missing values, as a sum of empty cells does."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

_FEWEST_OTHER_VALUES = 6
_MOST_RUNS = 3  # A series with more is one that closes now and then.
_EXPECTED_BY_CHANCE = 0.05  # A run is doubtful if chance would give fewer like it than this.
_NEAR_ZERO_IN_UNITS, _NEAR_ZERO_IN_STEPS = 3, 0.5


def doubtful_zeros(values: ArrayLike) -> NDArray[np.bool_]:
    """Which values belong to a run of exact zeros in a series that is otherwise never zero.

    Zeros raise no doubt where they are ordinary values: in small counts and rounded changes, in
    a rate that sinks to zero, before a series starts, or in closures that recur. NaN is skipped.

    Examples
    --------
    >>> doubtful_zeros([141.2, 139.8, 143.1, 140.6, 144.9, 142.3, 0, 0]).nonzero()[0]
    array([6, 7])
    >>> bool(doubtful_zeros([2, 1, 3, 1, 4, 2, 0, 0]).any())
    False
    """
    given = np.asarray(values, dtype=float)
    positions = np.flatnonzero(np.isfinite(given))
    observed = given[positions]
    is_zero, doubtful = observed == 0, np.zeros(len(given), dtype=bool)
    if not is_zero.any() or (~is_zero).sum() < _FEWEST_OTHER_VALUES:
        return doubtful
    edges = np.flatnonzero(np.diff(is_zero, prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    is_doubtful = (starts > 0) & _are_surprising(observed, starts, stops)
    if is_doubtful.sum() <= _MOST_RUNS and not _recur(positions[starts]):
        doubtful[positions[is_zero]] = np.repeat(is_doubtful, stops - starts)
    return doubtful


def _are_surprising(
    values: NDArray[np.float64], starts: NDArray[np.intp], stops: NDArray[np.intp]
) -> NDArray[np.bool_]:
    """Which runs are too long for chance, and are not where the series was heading anyway."""
    others = values[values != 0]
    sizes = np.sort(np.abs(others))
    unit = np.diff(np.unique(np.append(sizes, 0))).min()  # What the values are rounded to.
    # Zero is about as likely as each of the rounded values out to the third smallest.
    chance = (sizes <= sizes[2]).mean() * unit / sizes[2]
    is_unlikely = len(values) * chance ** (stops - starts) < _EXPECTED_BY_CHANCE
    near_zero = _NEAR_ZERO_IN_UNITS * unit
    if others.min() < 0 < others.max():  # A balance or a growth rate passes through zero.
        is_unlikely &= stops - starts > 1
    elif (steps := np.abs(np.diff(others))).any():
        near_zero = max(near_zero, _NEAR_ZERO_IN_STEPS * np.median(steps[steps > 0]))
    padded = np.pad(np.abs(values), 1)
    beside = np.maximum(padded[starts], padded[stops + 1])
    return np.asarray(is_unlikely & (beside > near_zero))


def _recur(starts: NDArray[np.intp]) -> bool:
    """Whether runs begin at even intervals, as a closed season does."""
    intervals = np.diff(starts)
    return len(intervals) > 1 and bool(np.ptp(intervals) <= 0.1 * intervals.mean())
