"""Filters learnt from the revisions of all the series together, anew each year.

The sums that a fit needs add up over series. Each series is first scaled by its own mean square
revision under the baseline, so that none counts for more because of its units.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lpdash.analysis.estimate.fitting import LeastSquares, shared_basis, shrinkage, step_basis
from lpdash.analysis.estimate.ratios import best_share
from lpdash.analysis.estimate.running import quotient
from lpdash.filters import Filter, Floats, default_ratio, ratio_line
from lpdash.filters.targets import LOCAL_POLYNOMIAL, FinalTrend
from lpdash.many.windows import Integers, SeriesWindows

# A series joins the pool once this many of its revisions are known.
_FEWEST_REVISIONS = 12
# With fewer pooled revisions than this for each weight, the fitted filter is the baseline.
_REVISIONS_PER_WEIGHT = 5


class _Member:
    """One series in the pool. `counts` says how many of its `dates` each refit may use."""

    def __init__(self, series: SeriesWindows, baseline: Sequence[Filter], years: Integers) -> None:
        h = len(baseline) - 1
        self._series, self._dates = series, np.flatnonzero(series.usable[:-h])
        self._final = np.where(series.usable, series.final(baseline[h]), np.nan)
        # The revision for t is known at t + h, and is first used in the year after that.
        known = series.years[np.maximum(self._dates + h, series.first_known)]
        self._known = np.append(np.searchsorted(known, years), len(known))
        squares = np.append(0, np.cumsum(self.revisions(baseline[0]) ** 2))[self._known]
        mean_square = squares / np.maximum(self._known, 1)
        joins = (self._known >= _FEWEST_REVISIONS) & (mean_square > (1e3 * series.rounding) ** 2)
        self.counts, self._scale = self._known * joins, quotient(1.0 * joins, mean_square)

    def revisions(self, filter: Filter, later: int = 0) -> Floats:
        """Of the estimates made `later` periods after each date; 0 where there is none to use."""
        made = self._dates + later
        final = np.append(np.full(filter.q, np.nan), self._final)[made]
        return np.asarray(np.nan_to_num(final - self._series.estimates(filter, filter.q)[made]))

    def windows(self, basis: Floats, later: int = 0) -> Floats:
        """The observations behind each of those estimates, in `basis`; 0 if they are not usable."""
        made = self._dates + later
        values = self._series.windows[made, -len(basis) :]
        return np.asarray((values - values[:, -1:]) @ basis * self._series.usable[made, None])

    def sums(self, left: Floats, right: Floats) -> Floats:
        """``left′ right`` over the dates known at each refit, scaled."""
        years = [
            left[start:stop].T @ right[start:stop] for start, stop in pairwise([0, *self._known])
        ]
        return np.asarray(np.cumsum(years, axis=0) * self._scale[:, None, None])


class Pool:
    """What could be learnt at the start of each of `years`, and in a last row, today.

    `baseline` holds the filters that the others are measured against, for q = 0 to h.
    """

    def __init__(
        self,
        replays: Sequence[SeriesWindows],
        baseline: Sequence[Filter],
        target: FinalTrend = LOCAL_POLYNOMIAL,
    ) -> None:
        self._baseline, self._h, self._target = baseline, len(baseline) - 1, target
        self.years: Integers = np.unique(np.concatenate([each.years for each in replays]))
        self._members = [_Member(each, baseline, self.years) for each in replays]
        self._counts = np.sum([each.counts for each in self._members], axis=0)
        if target.is_polynomial:
            self._fits = [self._fit([m], step_basis(len(m.weights)), 1.0) for m in baseline[:-1]]
        else:
            # Other targets may be very long, so they are fitted as one series is.
            share = shrinkage(self._counts, baseline[-1])
            self._fits = [self._fit(baseline[:-1], shared_basis(target, self._h), share)]

    def ratios(self, family: str) -> list[float]:
        """The δ²/σ² at which LC, QL or CQ revised least in real time."""
        line = ratio_line(family, self._h, 0, target=self._target)
        sums = np.zeros((len(self._counts), 1, 2))
        for member in self._members:
            a = member.revisions(line.low)
            b = member.windows((line.low.weights - line.high.weights)[:, None])
            sums += member.sums(b, np.column_stack([a, b]))
        ab, bb = sums[:, 0].T
        return [
            line.ratio(share) if is_known else default_ratio(family, self._h)
            for share, is_known in zip(best_share(ab, bb).tolist(), bb > 0, strict=True)
        ]

    def fitted(self, calm: bool = False) -> list[list[Filter]]:
        """For each q, the weights on lags −h to q that add up to 1 and revised least.

        If `calm`, they pass no more noise than the baseline's.
        """
        steps = [step for basis, fit in self._fits for step in (basis @ fit.coefficients(calm)).T]
        by_q = [
            start.weights + np.pad(step, ((len(start.weights) - len(step), 0), (0, 0))).T
            for start, step in zip(self._baseline, steps, strict=False)
        ]
        return [
            [*(Filter(weights, q) for q, weights in enumerate(year)), self._baseline[-1]]
            for year in zip(*by_q, strict=True)
        ]

    def _fit(
        self, starts: Sequence[Filter], basis: Floats, share: Floats | float
    ) -> tuple[Floats, LeastSquares]:
        """One regression for the steps from all of `starts`."""
        size, later = basis.shape[1], starts[0].q
        sums = np.zeros((len(self._counts), size, size + len(starts)))
        for member in self._members:
            x = member.windows(basis, later)
            revisions = [member.revisions(start, later) for start in starts]
            sums += member.sums(x, np.column_stack([x, *revisions]))
        is_enough = self._counts >= _REVISIONS_PER_WEIGHT * (size + 1)
        newest = np.array([start.weights[-len(basis) :] for start in starts])
        return basis, LeastSquares(sums, basis, newest, share * is_enough)
