"""Kernels: how much each observation in the window counts in the local fit."""

from collections.abc import Callable, Mapping

import numpy as np

from lpdash.filters.filter import Floats

# Each takes the lags and the half-width, which may be a column of several.
Kernel = Callable[[Floats, Floats], Floats]


def _power(inner: int, outer: int) -> Kernel:
    """``(1 - u^inner)^outer`` with ``u = |j| / (h + 1)``."""
    return lambda lags, h: (1 - (np.abs(lags) / (h + 1)) ** inner) ** outer


def _henderson(lags: Floats, h: Floats) -> Floats:
    squares = lags**2
    return ((h + 1) ** 2 - squares) * ((h + 2) ** 2 - squares) * ((h + 3) ** 2 - squares)


KERNELS: Mapping[str, Kernel] = {
    "henderson": _henderson,
    "uniform": _power(1, 0),
    "triangular": _power(1, 1),
    "epanechnikov": _power(2, 1),
    "biweight": _power(2, 2),
    "triweight": _power(2, 3),
    "tricube": _power(3, 3),
}
