"""An autoregression on a series' changes, as it would have been fitted at each date."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lpdash.analysis.history import fading_mean, quotient
from lpdash.filters import Floats

# A change is extreme beyond 3.75 mean absolute deviations: three standard ones, if normal.
_EXTREME = 3.75
_TRUSTED_CHANGES = 12
_CLIPPING_PASSES = 3
_DRIFT_MEMORY = 0.99
_SPREAD_MEMORY = 0.95
# The spread's share that never fades, so that a calm spell does not make every change extreme.
_LASTING_SPREAD = 0.25
_SEASON = 12
_SEASONAL_DOUBT = 0.05


class Changes(NamedTuple):
    """At each date: the change with any extreme part cut off, that part, drift and spread."""

    ordinary: Floats
    excess: Floats
    drift: Floats
    spread: Floats


@dataclass(frozen=True)
class Model:
    """Evidence fades by `memory` each period; lag k needs ``doubt · k²`` periods to count half."""

    order: int
    memory: float
    doubt: float
    refit_every: int


def split_changes(values: Floats) -> Changes:
    """Each pass judges a change by the drift and spread of the ones before it, as last clipped."""
    raw = ordinary = np.diff(values)
    lasting = fading_mean(np.abs(raw - fading_mean(raw, _DRIFT_MEMORY)), 1)
    drift, spread = _drift_and_spread(raw, lasting)
    for _ in range(_CLIPPING_PASSES):
        centre, limit = (x[_TRUSTED_CHANGES - 1 : -1] for x in (drift, _EXTREME * spread))
        clipped = np.clip(raw[_TRUSTED_CHANGES:], centre - limit, centre + limit)
        ordinary = np.concatenate([raw[:_TRUSTED_CHANGES], clipped])
        drift, spread = _drift_and_spread(ordinary, lasting)
    return Changes(*(np.append(0.0, x) for x in (ordinary, raw - ordinary, drift, spread)))


def _drift_and_spread(changes: Floats, lasting: Floats) -> tuple[Floats, Floats]:
    drift = fading_mean(changes, _DRIFT_MEMORY)
    recent = fading_mean(np.abs(changes - drift), _SPREAD_MEMORY)
    return drift, recent + _LASTING_SPREAD * (lasting - recent)


def lagged(values: Floats, count: int) -> Floats:
    """A view with each date's value and those before it in a row, newest first; 0 before all."""
    return sliding_window_view(np.append(np.zeros(count - 1), values), count)[:, ::-1]


def coefficients(changes: Changes, model: Model) -> Floats:
    """A row for each refit, by Yule-Walker with the partial autocorrelations shrunk toward 0.

    These all lie inside (-1, 1), which is exactly the condition for a stable autoregression.
    """
    # Dividing by the root of the spread keeps a turbulent spell from outvoting the calm ones.
    scaled = quotient(changes.ordinary - changes.drift, np.sqrt(changes.spread))
    lags = np.arange(model.order + 1)
    # The taper makes these the autocovariances of one faded series, so positive definite.
    products = lagged(scaled, len(lags)) * scaled[:, None] * model.memory ** (lags / 2)
    covariances = fading_mean(products, model.memory)[:: model.refit_every]
    seen = np.arange(0, len(scaled), model.refit_every)[:, None]
    evidence = (1 - model.memory**seen) / (1 - model.memory)
    doubt = model.doubt * lags[1:] ** 2 * np.where(lags[1:] % _SEASON, 1, _SEASONAL_DOUBT)
    partial = _partial_autocorrelations(covariances) * evidence / (evidence + doubt)
    fitted = np.zeros(partial.shape)
    for k in range(model.order):
        _add_lag(fitted, k, partial[:, k])
    return fitted


def _partial_autocorrelations(covariances: Floats) -> Floats:
    """Levinson's recursion, on every row at once."""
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
