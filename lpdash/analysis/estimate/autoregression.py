"""An autoregression on a series' changes, as it would have been fitted at each date.

    x_t = φ_1 x_(t−1) + … + φ_p x_(t−p) + e_t,    x_t = ordinary change less the drift

It is fitted by Yule-Walker on exponentially weighted autocovariances, and shrunk toward a prior: a
mix of typical economic series, weighted by how well each fits. With an effective sample of N
periods, the partial autocorrelation at lag k is

    prior_k + (sample_k − prior_k) · N / (N + shrinkage · k²)

These all lie inside (−1, 1), and so does any mean of them, which is exactly the condition for a
stable autoregression.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lpdash.analysis.estimate.changes import Changes
from lpdash.analysis.estimate.running import (
    delayed,
    effective_count,
    exponentially_weighted_mean,
    lagged,
    quotient,
)
from lpdash.analysis.replay.vintages import Positions
from lpdash.filters import Floats, read_only

# Values whose weight has fallen below this are left out.
_NEGLIGIBLE_WEIGHT = 1e-14
# A change whose excess is this many spreads gets half weight in the fit.
_HALF_WEIGHT_EXCESS = 4
_SEASON = 12
# Seasonal adjustment leaves its mark at whole years, so those lags are shrunk much less.
_SEASONAL_SHRINKAGE = 0.02
# The typical series: a random walk, plus a slope that dies away, plus noise. Variances are in
# units of the walk's step.
_SLOPE_PERSISTENCES = (0.5, 0.9)
_SLOPE_VARIANCES = (0, 0.2, 1, 5)
_NOISE_VARIANCES = (0, 0.3, 1, 4, 20)


class Autoregression(NamedTuple):
    """A value's weight is `memory` to the power of its age.

    The sample and the prior weigh equally at lag k after ``shrinkage · k²`` periods.
    """

    order: int
    memory: float
    shrinkage: float
    refit_every: int


LONG_MEMORY = Autoregression(order=24, memory=0.997, shrinkage=15, refit_every=6)
SHORT_MEMORY = Autoregression(order=8, memory=0.96, shrinkage=15, refit_every=2)


def running_coefficients(changes: Changes, model: Autoregression) -> Floats:
    """φ for one series: a row for each refit."""
    scaled, lags = _scaled(changes), np.arange(model.order + 1)
    # The taper makes these the autocovariances of one tapered series, so positive definite.
    products = lagged(scaled, len(lags)) * scaled[:, None] * model.memory ** (lags / 2)
    covariances = exponentially_weighted_mean(products, model.memory)[:: model.refit_every]
    return _shrunk(covariances, np.arange(0, len(scaled), model.refit_every), model)


def coefficients_at(
    changes: Changes, model: Autoregression, ends: Positions, columns: Positions
) -> Floats:
    """φ for many series, a column each: a row for each pair of an end and a column."""
    periods = len(changes.ordinary)
    pairs, which = np.unique(
        columns * periods + ends - ends % model.refit_every, return_inverse=True
    )
    columns, refits = np.divmod(pairs, periods)
    reach = min(periods, int(np.log(_NEGLIGIBLE_WEIGHT) / np.log(model.memory))) + model.order
    padded = np.ascontiguousarray(delayed(_scaled(changes), reach - 1).T)
    tapered = sliding_window_view(padded, reach, axis=1)[columns, refits]
    tapered *= model.memory ** (np.arange(reach)[::-1] / 2)
    sums = [
        np.vecdot(tapered[:, lag:], tapered[:, : reach - lag]) for lag in range(model.order + 1)
    ]
    covariances = np.column_stack(sums) / effective_count(refits + 1, model.memory)[:, None]
    return _shrunk(covariances, refits, model)[which]


def _scaled(changes: Changes) -> Floats:
    # Dividing by the root of the spread keeps a volatile spell from dominating the fit.
    # Extreme changes get little weight, or a run of clipped ones would look like autocorrelation.
    relative_excess = quotient(np.abs(changes.excess), _HALF_WEIGHT_EXCESS * changes.spread)
    return quotient(changes.ordinary - changes.drift, np.sqrt(changes.spread)) / (
        1 + relative_excess
    )


def _shrunk(covariances: Floats, periods: Positions, model: Autoregression) -> Floats:
    lags, sample_size = (
        np.arange(1, model.order + 1),
        effective_count(periods, model.memory)[:, None],
    )
    shrinkage = model.shrinkage * lags**2 * np.where(lags % _SEASON, 1, _SEASONAL_SHRINKAGE)
    typical = _typical_partials(covariances, sample_size)
    own = _partial_autocorrelations(covariances)
    return _from_partials(typical + (own - typical) * sample_size / (sample_size + shrinkage))


def _typical_partials(covariances: Floats, sample_size: Floats) -> Floats:
    """The mean over the typical series, each weighted by its Gaussian likelihood."""
    partials, error_loadings = _typical_series(covariances.shape[1] - 1)
    errors = covariances @ error_loadings.T
    likelihoods = quotient(errors, errors.min(axis=1, keepdims=True)).clip(1) ** (-sample_size / 2)
    return np.asarray(likelihoods @ partials / likelihoods.sum(axis=1, keepdims=True))


@cache
def _typical_series(order: int) -> tuple[Floats, Floats]:
    """Their partial autocorrelations, and what turns autocovariances into their squared errors."""
    grid = np.array(list(product(_SLOPE_PERSISTENCES, _SLOPE_VARIANCES, _NOISE_VARIANCES)))
    persistence, slope, noise = grid.T
    covariances = slope[:, None] * persistence[:, None] ** np.arange(order + 1)
    covariances[:, 0] += 1 + 2 * noise
    covariances[:, 1] -= noise
    partials = _partial_autocorrelations(covariances)
    to_error = np.insert(-_from_partials(partials), 0, 1, axis=1)
    loadings = np.array([np.correlate(row, row, "full")[order:] for row in to_error])
    loadings[:, 1:] *= 2
    return read_only(partials), read_only(loadings)


def _from_partials(partials: Floats) -> Floats:
    fitted = np.zeros(partials.shape, order="F")
    for k, partial in enumerate(partials.T):
        _add_lag(fitted, k, partial)
    return fitted


def _partial_autocorrelations(covariances: Floats) -> Floats:
    """Levinson's recursion, on every row at once."""
    covariances = np.asfortranarray(covariances)
    fitted, partial = np.zeros_like(covariances[:, 1:]), np.zeros_like(covariances[:, 1:])
    variance = covariances[:, 0]
    for k in range(partial.shape[1]):
        explained = np.einsum("ij,ij->i", fitted[:, :k], covariances[:, k:0:-1])
        partial[:, k] = np.clip(quotient(covariances[:, k + 1] - explained, variance), -1, 1)
        variance = variance * (1 - partial[:, k] ** 2)
        _add_lag(fitted, k, partial[:, k])
    return partial


def _add_lag(fitted: Floats, k: int, partial: Floats) -> None:
    fitted[:, :k] -= partial[:, None] * fitted[:, :k][:, ::-1]
    fitted[:, k] = partial
