"""The Hodrick-Prescott trend, and its weights on a window.

With D the second differences, the trend m of a series y solves

    minimise    |y - m|²  +  λ |Dm|²,      so that      m = (I + λ D'D)⁻¹ y
"""

import math

import numpy as np
from scipy.linalg.lapack import dpbsv

from lpdash.filters.filter import Filter, Floats

LEAST_LAM, MOST_LAM = 1.0, 1e12
_SECOND_DIFFERENCE = np.array([1.0, -2.0, 1.0])
_QUARTERLY_LAM = 1600.0
# Beyond twelve years the weights add up to under 0.5% in size. Ten would leave the trend of one
# series in ten more than 0.05 of its cycle's standard deviation from that of the whole sample.
_QUARTERLY_REACH = 48


def default_lam(per_year: int | None) -> float:
    """1,600 for quarters, scaled by the fourth power of the frequency (Ravn and Uhlig 2002).

    That cuts off the same cycle, of about ten years. With no frequency it is 1,600.
    """
    return _QUARTERLY_LAM * ((per_year or 4) / 4) ** 4


def cutoff_period(lam: float) -> float:
    """The length, in periods, of the cycle that the trend halves: ``π / arcsin(λ^(-1/4) / 2)``."""
    return math.pi / math.asin(lam**-0.25 / 2)


def reach(lam: float) -> int:
    """The h that holds all the weights that matter. It grows as the fourth root of λ."""
    return round(_QUARTERLY_REACH * math.pow(lam / _QUARTERLY_LAM, 0.25))


def hp_trend(values: Floats, lam: float) -> Floats:
    """The trend of a whole series with no gaps, as ``y - D'(I/λ + DD')⁻¹ Dy``.

    In that form a straight line passes exactly, however large λ is.
    """
    if len(values) < 3:
        return values.copy()
    # The diagonals of I/λ + DD', from the main one down. LAPACK is called directly because each
    # step of λ's slider solves this for every q, and SciPy's checks cost more than the solution.
    band = np.full((len(values) - 2, 3), [6 + 1 / lam, -4, 1]).T
    _, solved, _ = dpbsv(band, np.correlate(values, _SECOND_DIFFERENCE), lower=1)
    return np.asarray(values - np.convolve(solved, _SECOND_DIFFERENCE))


def hp_filter(past: int, q: int, lam: float) -> Filter:
    """The weights that give the trend at lag 0, for a series on lags -past..q."""
    # The smoother's matrix is symmetric, so a row is the trend of a single 1.
    weights = hp_trend(np.eye(1, past + q + 1, past)[0], lam)
    return Filter((weights + weights[::-1]) / 2 if past == q else weights, q)
