"""Kernel-weighted polynomial fits: the symmetric filter and the direct asymmetric ones."""

from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np
from numpy.polynomial import Legendre

from lpdash.errors import InputError
from lpdash.filters.filter import Filter, Floats

# A kernel says how much each observation counts in the fit, from the lags j and the half-width h.
Kernel = Callable[[Floats, Floats], Floats]


def _power(inner: int, outer: int) -> Kernel:
    """``(1 - u^inner)^outer`` with ``u = |j| / (h + 1)``."""
    return lambda j, h: (1 - (np.abs(j) / (h + 1)) ** inner) ** outer


KERNELS: Mapping[str, Kernel] = {
    "henderson": lambda j, h: ((h + 1) ** 2 - j**2) * ((h + 2) ** 2 - j**2) * ((h + 3) ** 2 - j**2),
    "uniform": _power(1, 0),
    "triangular": _power(1, 1),
    "epanechnikov": _power(2, 1),
    "biweight": _power(2, 2),
    "triweight": _power(2, 3),
    "tricube": _power(3, 3),
    "gaussian": lambda j, h: np.exp(-2 * (j / h) ** 2),
    "trapezoidal": lambda j, h: np.minimum(3, h + 1 - np.abs(j)),
}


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
    """The value at lag 0 of the weighted fit on lags -past..q, as a filter.

    With the powers of the lag in X and the kernel on the diagonal of K, equations 3 and 4 of
    Proietti and Luati (2008) give ``v = K X (X'KX)⁻¹ e₁``.
    """
    require_points(past + q + 1, degree)
    root = np.sqrt(kernel_weights(past, q, kernel))
    # With √K X = QR, that is v = √K Q Q'e₀, where e₀ marks lag 0. Any basis of the polynomials
    # gives the same QQ', and Legendre's keeps it well conditioned at any h.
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
