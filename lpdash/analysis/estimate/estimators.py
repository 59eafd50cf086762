"""What every method provides: its estimates of the last h points, as made at any date."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import numpy as np

from lpdash.analysis.caching import Cache, cached_property
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.filters import Filter, Floats

T = TypeVar("T")


class ByQ(dict[int, T], Generic[T]):
    """``make(q)``, computed once for each q. Unlike `functools.cache`, it can be pickled."""

    def __init__(self, make: Callable[[int], T]) -> None:
        self._make = make

    def __missing__(self, q: int) -> T:
        return self.setdefault(q, self._make(q))


class Estimator(ABC):
    """What it gives for a date rests on the data known at that date and on no others."""

    def __init__(self, problem: RevisionProblem) -> None:
        self.problem, self.cache = problem, Cache()

    @abstractmethod
    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        """A row for each date t, a column for each q < h: the estimate, made at t, for t − q."""

    @abstractmethod
    def weights(self, dates: slice, q: int) -> Floats:
        """A row for each date: the weights behind that estimate, with the newest last."""

    @abstractmethod
    def filter(self, date: int, q: int) -> Filter:
        """One row of `weights`, with any constant that the estimate adds."""

    @abstractmethod
    def applied_to(self, other: RevisionProblem) -> "Estimator":
        """The same method on other data, keeping what it has learnt from revisions here."""

    @property
    def target(self) -> Filter:
        """The symmetric filter that the estimates end up as."""
        return self.problem.symmetric

    @property
    def final(self) -> Floats:
        return self.problem.final

    @cached_property
    def real_time(self) -> Floats:
        return self.estimates(self.problem.dates, [0])[:, 0]

    @cached_property
    def revision(self) -> Floats:
        return self.problem.difference(self.final, self.real_time)

    def after(self, q: int) -> Floats:
        """The estimate for each date, once q more observations had come."""
        if q in (0, self.problem.h):
            return self.final if q else self.real_time
        return np.append(self.estimates(slice(q, self.problem.n), [q]), np.full(q, np.nan))

    def tails(self, dates: slice, depth: int) -> Floats:
        """The last `depth` > h points of the trend as it stood at each date, newest first."""
        h = self.problem.h
        settled = self.problem.vintages.smoothed(self.target, dates, range(h, depth))
        return np.hstack([self.estimates(dates, range(h)), settled])

    def revisions(self, dates: slice, qs: Sequence[int], estimates: Floats | None = None) -> Floats:
        """The final trend less `estimates`; NaN unless it is known and informative.

        A caller that has the estimates already passes them in.
        """
        estimates = self.estimates(dates, qs) if estimates is None else estimates
        estimated = np.arange(dates.start, dates.stop)[:, None] - np.array(qs)
        revisions = self.problem.difference(self.final[estimated], estimates)
        was_provisional = self.problem.replay.provisional[dates, None]
        return np.where(self.problem.has_revision[estimated] & ~was_provisional, revisions, np.nan)


class FixedFilter(Estimator):
    """The same weights at every date."""

    def __init__(self, problem: RevisionProblem, filter_for: Callable[[int], Filter]) -> None:
        super().__init__(problem)
        self._filters = ByQ(filter_for)

    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        filters = [self._filters[q] for q in qs]
        return self.problem.vintages.apply(filters, dates) + [each.constant for each in filters]

    def weights(self, dates: slice, q: int) -> Floats:
        return np.tile(self._filters[q].weights, (dates.stop - dates.start, 1))

    def filter(self, date: int, q: int) -> Filter:
        return self._filters[q]

    def applied_to(self, other: RevisionProblem) -> Estimator:
        return FixedFilter(other, self._filters.__getitem__)

    @property
    def target(self) -> Filter:
        return self._filters[self.problem.h]

    @cached_property
    def final(self) -> Floats:
        problem = self.problem
        shared = np.array_equal(self.target.weights, problem.symmetric.weights)
        return problem.final if shared else problem.apply(self.target)
