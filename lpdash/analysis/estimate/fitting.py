"""Weights fitted by least squares to past revisions, of one series or of a pool.

A filter is written as the baseline's weights m plus a step B a. The columns of B are orthonormal
and each adds up to 0, so the weights still add up to 1. With r the baseline's revisions, and
x = B′y the window of observations in that basis, the filter's revisions are r − x·a:

    minimise    Σ (r − x·a)²  +  ν ‖m + B a‖²

That needs only the sums of x x′ and of x r, which add up over dates and over series. The penalty ν
is 0, unless the filter is to be calm: to pass no more noise than the baseline does.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import null_space

from lpdash.analysis.estimate.running import quotient
from lpdash.filters import Filter, FinalTrend, Floats
from lpdash.filters.filter import read_only

# The baseline's weights count as much as this many revisions.
_PRIOR_REVISIONS = 50
# Revisions overlap for about 1 / w₀ periods. Beyond this many, each tells that much less.
_USUAL_OVERLAP = 10
# Up to this h, each of the newest h + 1 weights is free.
_LONGEST_FREE = 12
_KNOTS = 1, 4, 16, 64
# Where the data vary less than this share of their most, they leave the baseline's weights alone.
_SINGULAR = 1e-10
# The penalty is sought between e^−25 and e^25 times the largest eigenvalue.
_LOG_RANGE = 25.0
_BISECTIONS = 32


@lru_cache(maxsize=128)
def step_basis(length: int, smooth: bool = False, keeps_slope: bool = False) -> Floats:
    """B for the newest `length` observations, with a row for each, oldest first.

    A `smooth` step runs straight between the ages 0, 1, 4, 16, 64 and the oldest, which leaves few
    enough weights for the data to tell. One that `keeps_slope` changes nothing on a straight line.
    """
    ages, shapes = np.arange(length)[::-1], np.eye(length)
    if smooth:
        knots = [0, *(age for age in _KNOTS if age < 0.75 * (length - 1)), length - 1]
        shapes = np.column_stack([np.interp(ages, knots, peak) for peak in np.eye(len(knots))])
    moments = np.vander(ages, 2 if keeps_slope and length > 2 else 1).T @ shapes
    return read_only(np.linalg.qr(shapes @ null_space(moments))[0])


def shared_basis(target: FinalTrend, h: int) -> Floats:
    """One B for every q, on the newest h + 1 observations.

    A target's own ends follow a straight line exactly. A step that gave that up would use past
    growth as a constant, and fail when growth changes.
    """
    return step_basis(h + 1, h > _LONGEST_FREE or target.has_own_ends, target.has_own_ends)


def worth_of_a_revision(symmetric: Filter) -> float:
    """1 for the usual trends, and less for a trend so smooth that its revisions move together."""
    return min(_USUAL_OVERLAP * float(symmetric.weights.max()), 1)


def shrinkage(counts: ArrayLike, symmetric: Filter) -> Floats:
    """The share of the least-squares step to take after so many revisions: ``n / (n + 50)``."""
    evidence = np.asarray(counts, np.float64) * worth_of_a_revision(symmetric)
    return evidence / (evidence + _PRIOR_REVISIONS)


class LeastSquares:
    """The fits at every refit at once, for one or more filters that share a basis.

    `sums` holds ``Σ x′ [x r]`` for each refit, with a column of r for each filter. `baseline` has
    a row for each filter: its weights on the observations of the basis. Each refit's step is
    multiplied by its `share`, which is 0 where too little was known.
    """

    def __init__(self, sums: Floats, basis: Floats, baseline: Floats, share: Floats) -> None:
        size = basis.shape[1]
        # In the eigenvectors of Σ x x′, every penalty costs one division.
        values, self._vectors = np.linalg.eigh(sums[..., :size])
        largest = values[:, -1:, None]
        self._values = quotient(values[..., None], largest)
        self._values[self._values < _SINGULAR] = 0
        rotate = self._vectors.transpose(0, 2, 1)
        self._cross = quotient(rotate @ sums[..., size:], largest) * (self._values > 0)
        self._baseline = rotate @ (baseline @ basis).T
        self._share = share[:, None, None] * (largest > 0)

    def coefficients(self, calm: bool) -> Floats:
        """a, by refit, column of the basis and filter."""
        steps = self._share * quotient(self._cross, self._values)
        if calm:
            steps = np.where(self._adds_noise(steps), self._calm_steps(), steps)
        return np.asarray(self._vectors @ steps)

    def _calm_steps(self) -> Floats:
        """Those at the least penalty that adds no noise, found by bisection on its logarithm."""
        enough = np.full_like(self._cross[:, :1], _LOG_RANGE)
        for width in _LOG_RANGE / 2.0 ** np.arange(_BISECTIONS):
            trial = enough - width
            enough = np.where(self._adds_noise(self._steps(np.exp(trial))), enough, trial)
        return self._steps(np.exp(enough))

    def _steps(self, penalty: Floats) -> Floats:
        steps = (self._cross - penalty * self._baseline) / (self._values + penalty)
        return np.asarray(self._share * steps)

    def _adds_noise(self, steps: Floats) -> Floats:
        """Whether ``‖m + B a‖² − ‖m‖² = a·(2 B′m + a)`` is positive."""
        return np.asarray(np.einsum("ykf,ykf->yf", steps, 2 * self._baseline + steps)[:, None] > 0)
