"""Kernel-weighted polynomial fits: the symmetric filter and the direct asymmetric ones."""

from functools import lru_cache

import numpy as np
from numpy.polynomial import Legendre

from lpdash.errors import InputError
from lpdash.filters.filter import Filter, Floats
from lpdash.filters.kernels import KERNELS


def require_points(points: int, degree: int) -> None:
    if points <= degree:
        raise InputError(
            f"A polynomial of degree {degree} needs {degree + 1} observations, and this window "
            f"holds {points}. Lower the degree to {points - 1} or widen the window."
        )


def kernel_weights(past: int, q: int, kernel: str) -> Floats:
    """The kernel on lags -past..q, with `past` as its half-width and 1 at its centre."""
    values = KERNELS[kernel](np.arange(-past, q + 1.0), np.asarray(float(past)))
    return np.asarray(values / values[past])


@lru_cache(maxsize=2048)
def intercept_filter(past: int, q: int, degree: int, kernel: str) -> Filter:
    """The value at lag 0 of the weighted fit on lags -past..q, as a filter."""
    require_points(past + q + 1, degree)
    root = np.sqrt(kernel_weights(past, q, kernel))
    # Legendre polynomials on the window keep the fit well conditioned at any h.
    basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, past + q + 1), degree)
    orthonormal = np.linalg.qr(root[:, None] * basis).Q
    weights = root * (orthonormal @ orthonormal[past])
    return Filter((weights + weights[::-1]) / 2 if past == q else weights, q)


def symmetric_filter(h: int, degree: int, kernel: str) -> Filter:
    return intercept_filter(h, h, degree, kernel)


def fitted_polynomial(values: Floats, q: int, degree: int, kernel: str) -> Legendre:
    """The curve in the lag that `intercept_filter` fits to one window of `values`."""
    past = len(values) - q - 1
    require_points(len(values), degree)
    root = np.sqrt(kernel_weights(past, q, kernel))
    return Legendre.fit(np.arange(-past, q + 1), values, degree, w=root)
