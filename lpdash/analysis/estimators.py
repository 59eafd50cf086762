"""What every method provides: its estimates of the last h points, as made at any date."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lpdash.analysis.history import History
from lpdash.analysis.lazy import cached_property
from lpdash.filters import Filter, Floats


class Estimator(ABC):
    """What it gives for a date rests on the observations up to that date and on no others."""

    def __init__(self, history: History) -> None:
        self.history = history

    @abstractmethod
    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        """A row for each date t, a column for each q < h: the estimate, made at t, for t - q."""

    @abstractmethod
    def filter(self, date: int, q: int) -> Filter:
        """The weights behind one of `estimates`."""

    @property
    def target(self) -> Filter:
        """The symmetric filter that the estimates end up as."""
        return self.history.symmetric

    @cached_property
    def final(self) -> Floats:
        history = self.history
        own = self.target is not history.symmetric
        return self.target.apply(history.values) if own else history.final

    @cached_property
    def real_time(self) -> Floats:
        return self.estimates(slice(0, self.history.n), [0])[:, 0]

    @property
    def revision(self) -> Floats:
        return self.final - self.real_time

    def after(self, q: int) -> Floats:
        """The estimate for each date, once q more observations had come."""
        if q in (0, self.history.h):
            return self.final if q else self.real_time
        return np.append(self.estimates(slice(q, self.history.n), [q]), np.full(q, np.nan))

    def vintages(self, dates: slice, depth: int) -> Floats:
        """Like `estimates` for q from 0 to `depth` - 1, with the final trend from q = h on."""
        h = self.history.h
        settled = np.arange(dates.start, dates.stop)[:, None] - np.arange(h, depth)
        final = np.where(settled < 0, np.nan, self.final[np.maximum(settled, 0)])
        return np.hstack([self.estimates(dates, range(h)), final])

    def revisions(self, dates: slice, vintages: Floats) -> Floats:
        """Final trend less the first h columns of `vintages`; NaN at gaps and where unknown."""
        estimated = np.arange(dates.start, dates.stop)[:, None] - np.arange(self.history.h)
        revisions = self.final[estimated] - vintages[:, : self.history.h]
        return np.where(self.history.revised[estimated], revisions, np.nan)


class Fixed(Estimator):
    """The same weights at every date."""

    def __init__(self, history: History, filter_for: Callable[[int], Filter]) -> None:
        super().__init__(history)
        self._filter_for = cache(filter_for)

    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        return apply_at(self.history.values, dates, [self._filter_for(q) for q in qs])

    def filter(self, date: int, q: int) -> Filter:
        return self._filter_for(q)

    @property
    def target(self) -> Filter:
        return self._filter_for(self.history.h)


class Blend(Estimator):
    """A weighted mean of other methods. `shares` has a row for each date, a column for each."""

    def __init__(self, history: History, parts: Mapping[str, Estimator], shares: Floats) -> None:
        super().__init__(history)
        self._parts, self._shares = parts, shares

    def shares(self, date: int) -> dict[str, float]:
        """The methods in use at a date, the weightiest first."""
        pairs = zip(self._parts, self._shares[date].tolist(), strict=True)
        return {key: share for key, share in sorted(pairs, key=lambda pair: -pair[1]) if share}

    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        total = np.zeros((dates.stop - dates.start, len(qs)))
        for part, shares in zip(self._parts.values(), self._shares[dates].T, strict=True):
            if shares.any():
                own = part.real_time[dates, None] if list(qs) == [0] else part.estimates(dates, qs)
                total += np.where(shares[:, None] > 0, shares[:, None] * own, 0)
        return total

    def filter(self, date: int, q: int) -> Filter:
        shares = self.shares(date)
        filters = [self._parts[key].filter(date, q) for key in shares]
        mix = np.array(list(shares.values()))
        return Filter(mix @ _aligned(filters), q, float(mix @ [f.constant for f in filters]))


def apply_at(values: Floats, dates: slice, filters: Sequence[Filter]) -> Floats:
    """Each filter with its newest weight on each date; NaN where it reaches before the start."""
    weights = _aligned(filters)
    reach = weights.shape[1] - 1
    stretch = values[max(dates.start - reach, 0) : dates.stop]
    stretch = np.concatenate([np.zeros(max(reach - dates.start, 0)), stretch])
    if len(filters) == 1:
        sums = np.correlate(stretch, weights[0])[:, None]
    else:
        sums = np.ascontiguousarray(sliding_window_view(stretch, reach + 1)) @ weights.T
    fits = np.arange(dates.start, dates.stop)[:, None] >= [len(f.weights) - 1 for f in filters]
    return np.where(fits, sums, np.nan)


def _aligned(filters: Sequence[Filter]) -> Floats:
    """A row of weights for each filter, with the newest observation in the last column."""
    weights = np.zeros((len(filters), max(len(f.weights) for f in filters)))
    for row, one in zip(weights, filters, strict=True):
        row[-len(one.weights) :] = one.weights
    return weights
