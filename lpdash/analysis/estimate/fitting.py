"""Weights fitted by least squares to past revisions, of one series or of a pool.

A filter is written as the baseline's weights m plus a step B a. The columns of B are orthonormal
and each adds up to 0, so the weights still add up to 1. With r the baseline's revisions, and
x = B′y the window of observations in that basis, the filter's revisions are r − x·a:

    minimise    Σ (r − x·a)²  +  ν ‖m + B a‖²

That needs only the sums of x x′ and of x r, which add up over dates and over series. The penalty ν
is 0, unless the filter is to be calm: to pass no more noise than the baseline does.
"""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from lpdash.analysis.estimate.running import quotient
from lpdash.analysis.replay.vintages import Positions
from lpdash.filters import Floats
from lpdash.filters.filter import read_only

# Where the data vary less than this share of their most, they leave the baseline's weights alone.
_SINGULAR = 1e-10
# The penalty is sought between e^−25 and e^25 times the largest eigenvalue.
_LOG_RANGE = 25.0
_BISECTIONS = 32


@lru_cache(maxsize=128)
def step_basis(length: int, smooth: bool = False) -> Floats:
    """B for the newest `length` observations, with a row for each, oldest first.

    A `smooth` step runs straight between the ages 0, 1, 2, 4, 8 and so on. A long filter then has
    few enough free weights for the data to tell.
    """
    ages = knots = np.arange(length)
    if smooth:
        doubling = 2 ** np.arange(round(np.log2(length)))
        knots = np.unique([0, *doubling, length - 1])
    shapes = [np.interp(ages[::-1], knots, peak) for peak in np.eye(len(knots))[:-1]]
    return read_only(np.linalg.qr(np.column_stack([np.ones(length), *shapes]))[0][:, 1:])


def sums_by_refit(left: Floats, right: Floats, counts: Positions) -> Floats:
    """For each of `counts`, in rising order, ``left′ right`` over that many first rows."""
    parts = [left[start:stop].T @ right[start:stop] for start, stop in pairwise([0, *counts])]
    return np.cumsum(parts, axis=0)


class LeastSquares:
    """The fits at every refit at once, for one or more filters that share a basis.

    `sums` holds ``Σ x′ [x r]`` for each refit, with a column of r for each filter. `baseline` has
    a row for each filter: its weights on the observations of the basis. Each refit's step is
    multiplied by its `shrinkage`, which is 0 where too little was known.
    """

    def __init__(self, sums: Floats, basis: Floats, baseline: Floats, shrinkage: Floats) -> None:
        size = basis.shape[1]
        # In the eigenvectors of Σ x x′, every penalty costs one division.
        values, self._vectors = np.linalg.eigh(sums[..., :size])
        largest = values[:, -1:, None]
        self._values = quotient(values[..., None], largest)
        self._values[self._values < _SINGULAR] = 0
        rotate = self._vectors.transpose(0, 2, 1)
        self._cross = quotient(rotate @ sums[..., size:], largest) * (self._values > 0)
        self._baseline = rotate @ (baseline @ basis).T
        self._shrinkage = shrinkage[:, None, None] * (largest > 0)

    def coefficients(self, calm: bool) -> Floats:
        """a, by refit, column of the basis and filter."""
        steps = self._shrinkage * quotient(self._cross, self._values)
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
        return self._shrinkage * (self._cross - penalty * self._baseline) / (self._values + penalty)

    def _adds_noise(self, steps: Floats) -> Floats:
        """Whether ``‖m + B a‖² − ‖m‖² = a·(2 B′m + a)`` is positive."""
        return np.asarray(np.einsum("ykf,ykf->yf", steps, 2 * self._baseline + steps)[:, None] > 0)
