"""Running statistics. Time runs down the first axis, and no value depends on a later one."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy.linalg.lapack import dtbtrs

from lpdash.filters import Floats

_SHORT_MEMORY = 0.9
_LONG_MEMORY = 0.99


def exponentially_weighted_mean(values: Floats, memory: float) -> Floats:
    """``Σ_s memory^(t−s) x_s / Σ_s memory^(t−s)`` over s ≤ t; the plain mean if `memory` is 1."""
    counts = effective_count(np.arange(1, len(values) + 1), memory)
    return np.asarray((discounted_sum(values, memory).T / counts).T)


def discounted_sum(values: Floats, memory: float) -> Floats:
    """``S_t = x_t + memory · S_(t−1)``, solved as a bidiagonal system, which is quickest."""
    band = np.empty((2, len(values)), order="F")
    band[0], band[1] = 1, -memory
    sums, _ = dtbtrs(band, values.reshape(len(values), -1), uplo="L", diag="U")
    return np.asarray(sums).reshape(values.shape)


def effective_count(periods: ArrayLike, memory: float) -> Floats:
    """``1 + memory + memory² + …``: the evidence behind such a mean of so many periods."""
    periods = np.asarray(periods, dtype=np.float64)
    return periods if memory == 1 else np.expm1(periods * np.log(memory)) / (memory - 1)


def running_volatility(values: Floats) -> Floats:
    """Twice a short and once a long exponentially weighted mean of ``|Δ²y| + 0.1 |Δy|``."""
    # Some filters lag even a straight line, so a little of the slope counts too.
    changes = np.diff(values, axis=0)
    roughness = np.abs(np.diff(changes, axis=0)) + 0.1 * np.abs(changes[1:])
    recent = exponentially_weighted_mean(roughness, _SHORT_MEMORY)
    return delayed(2 * recent + exponentially_weighted_mean(roughness, _LONG_MEMORY), 2)


def delayed(values: Floats, periods: int = 1) -> Floats:
    """`values` after so many periods of zeros."""
    return np.concatenate([np.zeros((periods, *values.shape[1:])), values])


def lagged(values: Floats, count: int) -> Floats:
    """A view with each date's value and those before it along a new last axis, newest first."""
    return sliding_window_view(delayed(values, count - 1), count, axis=0)[..., ::-1]


def quotient(above: Floats, below: Floats) -> Floats:
    """``above / below``, and 0 where `below` is not positive."""
    with np.errstate(over="ignore"):
        return np.asarray(np.divide(above, below, out=np.zeros_like(above), where=below > 0))
