"""Running statistics. Time runs down the first axis, and no value depends on a later one."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from lpdash.filters import Floats

_TURBULENCE_MEMORY = 0.9
_CALM_MEMORY = 0.99


def exponentially_weighted_mean(values: Floats, memory: float) -> Floats:
    """``Σ_s memory^(t−s) x_s / Σ_s memory^(t−s)`` over s ≤ t; the plain mean if `memory` is 1."""
    table = pd.DataFrame(values, copy=False)
    running = table.ewm(alpha=1 - memory) if memory < 1 else table.expanding()
    return running.mean().to_numpy().reshape(values.shape)


def effective_count(periods: ArrayLike, memory: float) -> Floats:
    """``1 + memory + memory² + …``: the evidence behind such a mean of so many periods."""
    return np.asarray((1 - memory ** np.asarray(periods)) / (1 - memory))


def running_volatility(values: Floats) -> Floats:
    """Twice a short and once a long exponentially weighted mean of ``|Δ²y| + 0.1 |Δy|``."""
    # A little of the slope counts too, since some filters lag even a straight line.
    changes = np.diff(values, axis=0)
    jolts = np.abs(np.diff(changes, axis=0)) + 0.1 * np.abs(changes[1:])
    recent = exponentially_weighted_mean(jolts, _TURBULENCE_MEMORY)
    return delayed(2 * recent + exponentially_weighted_mean(jolts, _CALM_MEMORY), 2)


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
