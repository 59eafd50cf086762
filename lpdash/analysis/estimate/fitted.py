"""The fitted filters of one series: weights learnt from its own revisions, anew each year."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis.caching import cached_property
from lpdash.analysis.estimate.estimators import Estimator, FixedFilter
from lpdash.analysis.estimate.fitting import LeastSquares, shared_basis, shrinkage
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.replay.vintages import Positions
from lpdash.filters import Filter, Floats

UNDATED_YEAR = 12
# After this many of those years, the refits of an undated series grow further apart.
_MOST_UNDATED_YEARS = 128
# A fit reads at most this many of the latest revisions, which bounds its cost.
_MOST_REVISIONS = 3000
# So that a crisis cannot decide the fit, a date is scaled down until its revision is at most this
# many times the mean absolute one.
_LARGEST_REVISION = 4
_REVISIONS_PER_WEIGHT = 3
# A long series under a long filter is taken this many dates, or values of q, at a time, to bound
# the memory.
_DATES_AT_ONCE, _QS_AT_ONCE = 20_000, 25


class YearsWeights(NamedTuple):
    """The fitted filters for q = 0 to h, and the year through which they hold."""

    year: int
    filters: tuple[Filter, ...]

    def can_give_way_to(self, other: "YearsWeights") -> bool:
        """Whether the other weights are for the same year and the same final trend."""
        own, others = self.filters[-1].weights, other.filters[-1].weights
        return self.year == other.year and len(own) == len(others) and np.allclose(own, others)


def refit_years(data: Observations) -> Positions:
    """Each date's calendar year. Without a calendar, years of 12 periods are counted from 0."""
    if data.frequency.per_year and isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex):
        return np.asarray(data.index.year, np.intp)
    years = np.arange(len(data.index)) // UNDATED_YEAR
    spacing = 2 ** np.log2(np.maximum(2 * years / _MOST_UNDATED_YEARS, 1)).astype(np.intp)
    return years - years % spacing


def _in_pieces(n: int) -> list[slice]:
    return [slice(start, min(start + _DATES_AT_ONCE, n)) for start in range(0, n, _DATES_AT_ONCE)]


class YearlyFit:
    """What the revisions known at the end of each year say about the next year's weights.

    For every q the step from the baseline lies on the newest h + 1 observations, so that all the
    filters share one regression.
    """

    def __init__(self, baseline: Estimator) -> None:
        self.baseline, problem = baseline, baseline.problem
        self.basis = shared_basis(problem.target, problem.h)
        self.years, starts, self.rows = np.unique(
            refit_years(problem.data), return_index=True, return_inverse=True
        )
        # A date in a flat stretch teaches nothing, and must not count as evidence.
        self._dates = np.flatnonzero(problem.informative & (baseline.revision != 0))
        self._stops = np.searchsorted(self._dates + problem.h, starts)
        counts = np.minimum(self._stops, _MOST_REVISIONS)
        is_enough = counts >= _REVISIONS_PER_WEIGHT * (self.basis.shape[1] + 1)
        self._shrinkage = is_enough * shrinkage(counts, problem.symmetric)

    @cached_property
    def windows(self) -> Floats:
        """x at each date. Taking off the newest value keeps a high level from costing digits."""
        problem, parts = self.baseline.problem, []
        for dates in _in_pieces(problem.n):
            values = problem.vintages.windows(dates, len(self.basis))
            parts.append(problem.difference(values, values[:, -1:]) @ self.basis)
        return np.concatenate(parts)

    @cached_property
    def real_time(self) -> LeastSquares:
        """For q = 0 alone, which is all that a score needs."""
        return self._fit(self._sums(self.baseline.revision[self._dates, None]), [0])

    @cached_property
    def later(self) -> LeastSquares:
        """For q = 1 to h − 1."""
        problem = self.baseline.problem
        qs, parts = range(1, problem.h), list[Floats]()
        for start in range(0, len(qs) or 1, _QS_AT_ONCE):
            some = qs[start : start + _QS_AT_ONCE]
            revisions = [self.baseline.revisions(dates, some) for dates in _in_pieces(problem.n)]
            sums = self._sums(np.nan_to_num(np.concatenate(revisions)[self._dates]))
            parts.append(sums[..., self.basis.shape[1] :] if parts else sums)
        return self._fit(np.concatenate(parts, axis=2), qs)

    def _sums(self, revisions: Floats) -> Floats:
        """By year: the cross products of x with itself, and then with each column of revisions."""
        x, sizes = self.windows[self._dates], np.abs(self.baseline.revision[self._dates])
        columns, rows = x.T.copy(), np.hstack([x, revisions])
        sums = np.zeros((len(self.years), x.shape[1], rows.shape[1]))
        for year in np.flatnonzero(self._shrinkage).tolist():
            stop = int(self._stops[year])
            known = slice(max(stop - _MOST_REVISIONS, 0), stop)
            size = sizes[known]
            scale = np.minimum(_LARGEST_REVISION * size.sum() / len(size) / size, 1)
            sums[year] = (columns[:, known] * scale**2) @ rows[known]
        return sums

    def _fit(self, sums: Floats, qs: Sequence[int]) -> LeastSquares:
        newest = [self.baseline.filter(0, q).weights[-len(self.basis) :] for q in qs]
        return LeastSquares(sums, self.basis, np.array(newest), self._shrinkage)


class FittedFilter(Estimator):
    """The baseline plus the year's fitted step.

    `kept` weights stand in for their year's fit, so that revised data do not change them.
    """

    def __init__(self, fit: YearlyFit, calm: bool, kept: YearsWeights | None = None) -> None:
        super().__init__(fit.baseline.problem)
        self.fit, self.calm, self._kept = fit, calm, kept

    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        estimates, rows = self.fit.baseline.estimates(dates, qs), self.fit.rows[dates]
        windows, coefficients = self.fit.windows[dates], self._coefficients(max(qs))[..., qs]
        for column, by_year in enumerate(coefficients.transpose(1, 0, 2)):
            estimates += windows[:, column, None] * by_year[rows]
        return estimates

    def weights(self, dates: slice, q: int) -> Floats:
        weights, basis = self.fit.baseline.weights(dates, q), self.fit.basis
        weights[:, -len(basis) :] += self._coefficients(q)[self.fit.rows[dates], :, q] @ basis.T
        return weights

    def filter(self, date: int, q: int) -> Filter:
        if q == self.problem.h:
            return self.target
        return Filter(self.weights(slice(date, date + 1), q)[0], q)

    def applied_to(self, other: RevisionProblem) -> Estimator:
        return FixedFilter(other, partial(self.filter, self.problem.n - 1))

    @property
    def this_year(self) -> YearsWeights:
        last, qs = self.problem.n - 1, range(self.problem.h + 1)
        return YearsWeights(int(self.fit.years[-1]), tuple(self.filter(last, q) for q in qs))

    def _coefficients(self, q: int) -> Floats:
        """By year, column of the basis and q, from 0 to this q at least."""
        return self._for_every_q if q else self._in_real_time

    @cached_property
    def _in_real_time(self) -> Floats:
        return self._with_kept(self.fit.real_time.coefficients(self.calm))

    @cached_property
    def _for_every_q(self) -> Floats:
        later = self.fit.later.coefficients(self.calm)
        return self._with_kept(np.concatenate([self._in_real_time, later], axis=2))

    def _with_kept(self, coefficients: Floats) -> Floats:
        if self._kept:
            basis, baseline = self.fit.basis, self.fit.baseline
            steps = [
                (each.weights - baseline.filter(0, each.q).weights)[-len(basis) :]
                for each in self._kept.filters[: coefficients.shape[2]]
            ]
            coefficients[self.fit.years == self._kept.year] = (np.array(steps) @ basis).T
        return coefficients
