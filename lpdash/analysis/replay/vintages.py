"""Vintages: the data as they were known at each date. Every estimate reads them through here.

Dates are positions in the series, and ``y_s|t`` is the value for s as it was known at t. Level
shifts are kept apart from the values, and go back into each estimate.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from lpdash.analysis.caching import Cache, cached_property
from lpdash.analysis.prepare.labels import Mask
from lpdash.filters import Filter, Floats

Positions = NDArray[np.intp]


class Vintages(ABC):
    """Nothing here depends on h or on the method, so one instance serves many analyses.

    `lengths` counts the values known at each date.
    """

    def __init__(self, lengths: Positions) -> None:
        self.lengths, self.cache = lengths, Cache()

    @cached_property
    def origin(self) -> int:
        """The first date at which anything is known."""
        return int(np.argmax(self.lengths > 0))

    @abstractmethod
    def known(self, date: int) -> Floats:
        """``y_s|date`` for every s up to `date` that had a value by then."""

    @abstractmethod
    def windows(self, dates: slice, length: int) -> Floats:
        """A row for each date t: ``y_s|t`` for the last `length` s up to t, 0 before the start."""

    @abstractmethod
    def shifts(self, dates: slice, ages: Sequence[int]) -> Floats:
        """A row for each date t, a column for each age: what shifts add at t − age, as of t."""

    @abstractmethod
    def between(self, start: int, stop: int) -> "Vintages":
        """The same for a part of the dates."""

    @abstractmethod
    def revised(self, reach: int, tolerance: float) -> Mask:
        """Whether each date's vintage changed one of the `reach` values before that date."""

    def apply(self, filters: Sequence[Filter], dates: slice) -> Floats:
        """A column for each filter, with its newest weight on each date; NaN if it is too long."""
        weights = stacked([each.weights for each in filters])
        fits = self.lengths[dates, None] >= [len(each.weights) for each in filters]
        shifts = self.shifts(dates, [each.q for each in filters]) * weights.sum(axis=1)
        return np.where(fits, self._sums(weights, dates) + shifts, np.nan)

    def smoothed(self, symmetric: Filter, dates: slice, ages: Sequence[int]) -> Floats:
        """A row for each date t, a column for each age ≥ h: the trend for t − age, as of t."""
        padded = [Filter(np.pad(symmetric.weights, (0, age - symmetric.q)), age) for age in ages]
        return self.apply(padded, dates)

    def _sums(self, weights: Floats, dates: slice) -> Floats:
        return np.ascontiguousarray(self.windows(dates, weights.shape[1])) @ weights.T


class Unrevised(Vintages):
    """A series that was the same at every date: ``y_s|t = y_s``."""

    def __init__(self, values: Floats, shifts: Floats | None = None) -> None:
        super().__init__(np.arange(1, len(values) + 1))
        self.values = values
        self._shifts = shifts if shifts is not None and shifts.any() else None

    def known(self, date: int) -> Floats:
        return self.values[: date + 1]

    def windows(self, dates: slice, length: int) -> Floats:
        return sliding_window_view(self._stretch(dates, length), length)

    def shifts(self, dates: slice, ages: Sequence[int]) -> Floats:
        if self._shifts is None:
            return np.zeros((1, len(ages)))
        return np.asarray(self._shifts[(self.lengths[dates, None] - 1 - ages).clip(0)])

    def between(self, start: int, stop: int) -> Vintages:
        shifts = None if self._shifts is None else self._shifts[start:stop]
        return Unrevised(self.values[start:stop], shifts)

    def revised(self, reach: int, tolerance: float) -> Mask:
        return np.zeros(len(self.values), dtype=bool)

    def smoothed(self, symmetric: Filter, dates: slice, ages: Sequence[int]) -> Floats:
        first = dates.start - max(ages) + symmetric.q
        trend = self.apply([symmetric], slice(max(first, 0), dates.stop))[:, 0]
        trend = np.append(np.full(max(-first, 0), np.nan), trend)
        places = np.arange(dates.stop - dates.start)[:, None] + max(ages) - np.array(ages)
        return np.asarray(trend[places])

    def _sums(self, weights: Floats, dates: slice) -> Floats:
        if len(weights) > 1:
            return super()._sums(weights, dates)
        return np.correlate(self._stretch(dates, weights.shape[1]), weights[0])[:, None]

    def _stretch(self, dates: slice, length: int) -> Floats:
        first = dates.start - length + 1
        return np.append(np.zeros(max(-first, 0)), self.values[max(first, 0) : dates.stop])


class Version(NamedTuple):
    """The series as of `date`. Cut short, it also serves the dates since the version before."""

    date: int
    values: Floats
    shifts: Floats | None = None


class Revised(Vintages):
    """A series whose past values change, through new releases or through a new preparation.

    `table` has a row for each version, from its own first value on, and `rows` names the row for
    each date. A part made by `between` remembers the `whole` and its own `dates` in it.
    """

    def __init__(
        self, table: Floats, shifts: Floats | None, rows: Positions, lengths: Positions
    ) -> None:
        super().__init__(lengths)
        self.table, self._shifts, self.rows = table, shifts, rows
        self.whole: Revised | None = None
        self.dates = slice(0, len(lengths))
        self._widest = np.empty((0, 0))

    @classmethod
    def of(cls, versions: Iterable[Version]) -> "Revised":
        """From versions in order of date, the last of them today's."""
        kept: list[Version] = []
        for version in versions:
            if kept and _extends(version, kept[-1]):
                kept.pop()
            kept.append(version)
        width = max(len(version.values) for version in kept)
        table = np.empty((len(kept), width))
        shifts = np.zeros_like(table) if any(each.shifts is not None for each in kept) else None
        for row, version in enumerate(kept):
            length = len(version.values)
            table[row, :length], table[row, length:] = version.values, version.values[-1]
            if shifts is not None and version.shifts is not None:
                shifts[row, :length] = version.shifts
        dates = np.arange(kept[-1].date + 1)
        rows = np.searchsorted([version.date for version in kept], dates)
        starts = np.array([version.date + 1 - len(version.values) for version in kept])
        return cls(table, shifts, rows, np.maximum(dates + 1 - starts[rows], 0))

    def known(self, date: int) -> Floats:
        return np.asarray(self.table[self.rows[date], : self.lengths[date]])

    def windows(self, dates: slice, length: int) -> Floats:
        places = self.lengths[dates, None] + np.arange(-length, 0)
        return np.where(places < 0, 0.0, self.table[self.rows[dates, None], places.clip(0)])

    def shifts(self, dates: slice, ages: Sequence[int]) -> Floats:
        if self._shifts is None:
            return np.zeros((1, len(ages)))
        places = self.lengths[dates, None] - 1 - ages
        return np.asarray(self._shifts[self.rows[dates, None], places.clip(0)])

    def between(self, start: int, stop: int) -> Vintages:
        part = Revised(self.table, self._shifts, self.rows[start:stop], self.lengths[start:stop])
        part.whole = self.whole or self
        part.dates = slice(self.dates.start + start, self.dates.start + stop)
        return part

    def revised(self, reach: int, tolerance: float) -> Mask:
        windows = self.windows(slice(self.origin, None), reach + 1)
        moved = np.abs(windows[1:, :-1] - windows[:-1, 1:]) > tolerance
        moved &= np.arange(reach, 0, -1) <= self.lengths[self.origin : -1, None]
        return np.append(np.zeros(self.origin + 1, dtype=bool), moved.any(axis=1))

    def _sums(self, weights: Floats, dates: slice) -> Floats:
        """Gathering the windows costs more than the sums, so the widest so far are kept."""
        whole, length, widest = self.whole or self, weights.shape[1], (self.whole or self)._widest
        if widest.shape[1] < length:
            widest = whole._widest = whole.windows(slice(whole.origin, None), length)
        start, stop = (self.dates.start + end - whole.origin for end in (dates.start, dates.stop))
        sums = np.zeros((stop - start, len(weights)))
        sums[max(-start, 0) :] = widest[max(start, 0) : max(stop, 0), -length:] @ weights.T
        return sums


def _extends(later: Version, earlier: Version) -> bool:
    """Whether the later version only adds values."""
    length = len(earlier.values)
    if len(later.values) - length != later.date - earlier.date:
        return False
    if later.shifts is None or earlier.shifts is None:
        same_shifts = later.shifts is earlier.shifts
    else:
        same_shifts = np.array_equal(later.shifts[:length], earlier.shifts)
    return same_shifts and np.array_equal(later.values[:length], earlier.values)


def stacked(weights: Sequence[Floats]) -> Floats:
    """Weights of different lengths as one array, each with its newest in the last place."""
    length = max(each.shape[-1] for each in weights)
    together = np.zeros((len(weights), *weights[0].shape[:-1], length))
    for place, each in zip(together, weights, strict=True):
        place[..., -each.shape[-1] :] = each
    return together
