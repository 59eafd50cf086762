"""How much of a series is noise: its effect on a fixed filter, and when the trend outweighs it."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from lpdash.analysis.estimate.bandwidth import x11_decomposition
from lpdash.analysis.prepare import Prepared
from lpdash.analysis.prepare.labels import Mask
from lpdash.filters import Filter, Floats

NOISE_COVERAGE = 0.95
# A very long filter on a very long series is judged on its latest dates, to bound the cost.
_MOST_PRODUCTS = 4e9


class Noise(NamedTuple):
    sigma: float
    degrees_of_freedom: float
    half_width: float


def noise_of(filter: Filter, values: Floats, observed: Mask) -> Noise:
    """For a filter v on m dates, with residual weights r_j = 1{j = 0} − v_j, L_k = Σ r_j r_(j+k):

        σ² = RSS / (m L_0),    ν = (m L_0)² / (m L_0² + 2 Σ_(k>0) (m − k) L_k²)

    and the half-width is t_ν σ ‖v‖. All are NaN for a filter that leaves no residuals.
    """
    latest = slice(-int(_MOST_PRODUCTS / len(filter.weights) ** 2) - len(filter.weights), None)
    residuals = (values[latest] - filter.apply(values[latest]))[observed[latest]]
    residuals = residuals[np.isfinite(residuals)]
    r, m = (filter.lags == 0) - filter.weights, len(residuals)
    products = np.correlate(r, r, "full")[len(r) - 1 :][:m]
    if not m or products[0] < 1e-16:
        return Noise(np.nan, np.nan, np.nan)
    sigma = np.sqrt(residuals @ residuals / (m * products[0]))
    lagged = (m - np.arange(1, len(products))) @ products[1:] ** 2
    freedom = (m * products[0]) ** 2 / (m * products[0] ** 2 + 2 * lagged)
    t = stdtrit(freedom, (1 + NOISE_COVERAGE) / 2)
    return Noise(float(sigma), float(freedom), float(t * sigma * np.linalg.norm(filter.weights)))


def noise_half_widths(filters: list[Filter], values: Floats, observed: Mask) -> Floats:
    """At each date, that of the filter used there. `filters` are those for q from 0 to h."""
    *ends, symmetric = filters
    widths = np.full(len(values), noise_of(symmetric, values, observed).half_width)
    for q, end in enumerate(ends):
        widths[q] = noise_of(end.mirrored(), values, observed).half_width
        widths[-1 - q] = noise_of(end, values, observed).half_width
    return widths


def months_for_dominance(prepared: Prepared, trend: Floats, longest: int) -> int | None:
    """X-11's figure where it has one, and otherwise that of `trend`, which has no shifts in it.

    X-11's describes the adjusted series, so it does not serve where a season was left in.
    """
    parts = None if prepared.cycle_left else x11_decomposition(prepared)
    if parts is None:
        return cyclical_dominance(prepared.data.values, trend, longest)
    return cyclical_dominance(parts.trend + parts.irregular, parts.trend, longest)


def cyclical_dominance(values: Floats, trend: Floats, longest: int) -> int | None:
    """The least span k from which ``mean|I_t − I_(t−k)| < mean|C_t − C_(t−k)|`` up to `longest`.

    C is the trend and I = y − C. None if the irregular still moves more at the longest span.
    """
    parts = np.array([values - trend, trend])
    for span in range(longest, 0, -1):
        irregular, cycle = np.abs(parts[:, span:] - parts[:, :-span]).mean(axis=1)
        if irregular >= cycle:
            return None if span == longest else span + 1
    return 1
