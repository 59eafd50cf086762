"""The data as they were known at each date. Every estimate reads them through here.

Dates are positions in the series, and ``y_s|t`` is the value for s as it was known at t.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lpdash.analysis.estimate.autoregression import (
    LONG_MEMORY,
    SHORT_MEMORY,
    Autoregression,
    Positions,
    latest_coefficients,
    running_coefficients,
)
from lpdash.analysis.estimate.changes import lingering_extremes, split_changes
from lpdash.analysis.estimate.running import delayed, lagged, volatility
from lpdash.analysis.lazy import cached_property
from lpdash.analysis.prepare.labels import Mask
from lpdash.filters import Filter, Floats

_MODELS = (LONG_MEMORY, SHORT_MEMORY)
_RELEASES_AT_ONCE = 128


class Forecaster(NamedTuple):
    """What a forecast starts from, a row for each date; `refits` picks a row of `coefficients`."""

    recent_changes: Floats
    drift: Floats
    extremes: Floats
    refits: Positions
    coefficients: Floats


class Vintages(ABC):
    """Nothing here depends on h or on the method, so one instance serves many analyses.

    `lengths` counts the values known at each date. From `first_released` on they come from the
    release of that day, and before it from the oldest release, cut short.
    """

    lengths: Positions
    first_released: int

    @property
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
    def smoothed(self, symmetric: Filter, dates: slice, ages: Sequence[int]) -> Floats:
        """A row for each date t, a column for each age ≥ h: the trend for t − age, as of t."""

    @abstractmethod
    def ever_revised(self, reach: int, tolerance: float) -> Mask:
        """At each date, whether any so far has changed one of the `reach` values before it."""

    @property
    @abstractmethod
    def forecasters(self) -> dict[Autoregression, Forecaster]: ...

    @property
    @abstractmethod
    def volatility(self) -> Floats: ...

    def apply(self, filters: Sequence[Filter], dates: slice) -> Floats:
        """A column for each filter, with its newest weight on each date; NaN if it is too long."""
        weights = stacked([each.weights for each in filters])
        fits = self.lengths[dates, None] >= [len(each.weights) for each in filters]
        return np.where(fits, self._sums(weights, dates), np.nan)

    def _sums(self, weights: Floats, dates: slice) -> Floats:
        return np.ascontiguousarray(self.windows(dates, weights.shape[1])) @ weights.T


class Unrevised(Vintages):
    """An ordinary series, taken to have been the same at every date: ``y_s|t = y_s``."""

    def __init__(self, values: Floats) -> None:
        self._values = values
        self.lengths, self.first_released = np.arange(1, len(values) + 1), 0

    def known(self, date: int) -> Floats:
        return self._values[: date + 1]

    def windows(self, dates: slice, length: int) -> Floats:
        return sliding_window_view(self._stretch(dates, length), length)

    def smoothed(self, symmetric: Filter, dates: slice, ages: Sequence[int]) -> Floats:
        first = dates.start - max(ages) + symmetric.q
        trend = self.apply([symmetric], slice(max(first, 0), dates.stop))[:, 0]
        trend = np.append(np.full(max(-first, 0), np.nan), trend)
        places = np.arange(dates.stop - dates.start)[:, None] + max(ages) - np.array(ages)
        return np.asarray(trend[places])

    def ever_revised(self, reach: int, tolerance: float) -> Mask:
        return np.zeros(len(self._values), dtype=bool)

    @cached_property
    def forecasters(self) -> dict[Autoregression, Forecaster]:
        changes = split_changes(self._values)
        extremes = lingering_extremes(changes)
        return {
            model: Forecaster(
                lagged(changes.ordinary, model.order),
                changes.drift,
                extremes,
                np.arange(len(self._values)) // model.refit_every,
                running_coefficients(changes, model),
            )
            for model in _MODELS
        }

    @cached_property
    def volatility(self) -> Floats:
        return volatility(self._values)

    def _sums(self, weights: Floats, dates: slice) -> Floats:
        if len(weights) > 1:
            return super()._sums(weights, dates)
        return np.correlate(self._stretch(dates, weights.shape[1]), weights[0])[:, None]

    def _stretch(self, dates: slice, length: int) -> Floats:
        first = dates.start - length + 1
        return delayed(self._values[max(first, 0) : dates.stop], max(-first, 0))


class Published(Vintages):
    """Real releases: ``y_s|t`` comes from the first release that holds t.

    `table` has a row for each release, from its own first value on, and `releases` names the row
    for each date. Each statistic is what `Unrevised` would give at the end of that release.
    """

    def __init__(
        self, table: Floats, releases: Positions, lengths: Positions, first_released: int
    ) -> None:
        self._table, self._releases = table, releases
        self.lengths, self.first_released = lengths, first_released

    def known(self, date: int) -> Floats:
        return np.asarray(self._table[self._releases[date], : self.lengths[date]])

    def windows(self, dates: slice, length: int) -> Floats:
        places = self.lengths[dates, None] + np.arange(-length, 0)
        values = self._table[self._releases[dates, None], np.maximum(places, 0)]
        return np.where(places < 0, 0.0, values)

    def smoothed(self, symmetric: Filter, dates: slice, ages: Sequence[int]) -> Floats:
        padded = [Filter(np.pad(symmetric.weights, (0, age - symmetric.q)), age) for age in ages]
        return self.apply(padded, dates)

    def ever_revised(self, reach: int, tolerance: float) -> Mask:
        windows = self.windows(slice(0, len(self.lengths)), reach + 1)
        moved = np.abs(windows[1:, :-1] - windows[:-1, 1:]) > tolerance
        moved &= np.arange(reach, 0, -1) <= self.lengths[:-1, None]
        return np.logical_or.accumulate(np.append(False, moved.any(axis=1)))

    def between(self, start: int, stop: int) -> "Published":
        """The same for a part of the dates, with no statistic computed again."""
        dates = slice(start, stop)
        first_released = max(self.first_released - start, 0)
        part = Published(self._table, self._releases[dates], self.lengths[dates], first_released)
        forecasters = {
            model: Forecaster._make([*(each[dates] for each in whole[:-1]), whole.coefficients])
            for model, whole in self.forecasters.items()
        }
        vars(part).update(forecasters=forecasters, volatility=self.volatility[dates])
        return part

    @cached_property
    def forecasters(self) -> dict[Autoregression, Forecaster]:
        parts: dict[Autoregression, list[tuple[Floats, ...]]] = {model: [] for model in _MODELS}
        for values, last in self._batches():
            changes = split_changes(values)
            drift, extremes = changes.drift[last], lingering_extremes(changes)[last]
            for model, found in parts.items():
                recent = lagged(changes.ordinary, model.order)[last]
                fitted = latest_coefficients(changes, model, last[0])
                found.append((recent, drift, extremes, fitted))
        forecasters = {}
        for model, found in parts.items():
            recent, drift, extremes, fitted = map(np.concatenate, zip(*found, strict=True))
            forecasters[model] = Forecaster(recent, drift, extremes, np.arange(len(drift)), fitted)
        return forecasters

    @cached_property
    def volatility(self) -> Floats:
        return np.concatenate([volatility(values)[last] for values, last in self._batches()])

    def _batches(self) -> Iterator[tuple[Floats, tuple[Positions, Positions]]]:
        """The data of some dates, a column each, and where in it each one's newest value is."""
        for start in range(0, len(self.lengths), _RELEASES_AT_ONCE):
            dates = slice(start, start + _RELEASES_AT_ONCE)
            ends = np.maximum(self.lengths[dates] - 1, 0)
            values = self._table[self._releases[dates], : max(ends.max() + 1, 3)].T
            yield values, (ends, np.arange(len(ends)))


def stacked(weights: Sequence[Floats]) -> Floats:
    """Weights of different lengths as one array, each with its newest in the last place."""
    length = max(each.shape[-1] for each in weights)
    together = np.zeros((len(weights), *weights[0].shape[:-1], length))
    for place, each in zip(together, weights, strict=True):
        place[..., -each.shape[-1] :] = each
    return together
