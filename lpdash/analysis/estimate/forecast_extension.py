"""Forecast extension: continue the series by h periods and apply the symmetric filter w.

A change k periods ahead lifts every later value, so it takes all of their weight:

    estimate for t − q = flat_q + Σ_k W_(q+k) Δŷ_(t+k),    W_i = w_i + … + w_h,    k = 1 … h − q

`flat_q` is the estimate if the series stayed at y_t, and the forecast change is

    Δŷ_(t+k) = drift + x̂_(t+k) − [k = 1] at_once − 0.2 · 0.8^(k−1) gradual

where x̂ is the autoregression's forecast, and the last two are what is left of past extremes.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from lpdash.analysis.estimate.autoregression import Autoregression
from lpdash.analysis.estimate.changes import PERSISTENCE
from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.estimate.vintage_statistics import forecasters
from lpdash.filters import Filter, Floats

# Further ahead than this, the autoregression adds nothing.
_HORIZON = 48
_CELLS_AT_ONCE = 500_000


@lru_cache(maxsize=32)
def _flat_filters(symmetric: Filter) -> tuple[Filter, ...]:
    """For each q, with the weight of the missing observations moved to the newest."""
    h, w = symmetric.q, symmetric.weights
    return tuple(Filter(np.append(w[: h + q], w[h + q :].sum()), q) for q in range(h))


class ForecastExtension(Estimator):
    def __init__(self, problem: RevisionProblem, model: Autoregression) -> None:
        super().__init__(problem)
        self._model, self._forecaster = model, forecasters(problem.vintages)[model]
        h, w = problem.h, problem.symmetric.weights
        self._beyond = np.append(np.cumsum(w[:h])[::-1], np.zeros(h))
        self._flat = _flat_filters(problem.symmetric)
        self._steps = min(h, _HORIZON)
        self._latest: tuple[int, Floats] | None = None

    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        h, forecaster = self.problem.h, self._forecaster
        effects = self._beyond[np.add.outer(np.array(qs), np.arange(h))]
        flat = self.problem.vintages.apply([self._flat[q] for q in qs], dates)
        drift = np.outer(forecaster.drift[dates], effects.sum(axis=1))
        gradually = effects @ ((1 - PERSISTENCE) * PERSISTENCE ** np.arange(h))
        unwinding = forecaster.extremes[dates] @ np.array([effects[:, 0], gradually])
        momentum = self._momentum(dates, effects[:, : self._steps])
        return np.asarray(flat + drift - unwinding + momentum)

    def weights(self, dates: slice, q: int) -> Floats:
        order, flat = self._model.order, self._flat[q].weights
        on_changes = self._loadings(dates, self._beyond[None, q : q + self._steps])[:, 0]
        on_changes[np.arange(order) >= self.problem.vintages.lengths[dates, None] - 1] = 0
        newest_first = np.zeros((len(on_changes), max(len(flat), order + 1)))
        newest_first[:, : len(flat)] = flat[::-1]
        newest_first[:, :order] += on_changes
        newest_first[:, 1 : order + 1] -= on_changes
        return newest_first[:, ::-1]

    def filter(self, date: int, q: int) -> Filter:
        """Drift, and the treatment of any recent extreme, go into the constant."""
        known, day = self.problem.vintages.known(date), slice(date, date + 1)
        weights = self.weights(day, q)[0, -len(known) :]
        # Kept, because the filters for every q at a date are asked for together.
        latest = self._latest
        if latest is None or latest[0] != date:
            latest = self._latest = date, self.estimates(day, range(self.problem.h))[0]
        estimate = latest[1][q] - self.problem.vintages.shifts(day, [q]).item()
        return Filter(weights, q, float(estimate - weights @ known[-len(weights) :]))

    def applied_to(self, other: RevisionProblem) -> Estimator:
        return ForecastExtension(other, self._model)

    def _momentum(self, dates: slice, effects: Floats) -> Floats:
        """``Σ_k W_(q+k) x̂_(t+k)``, a stretch of dates at a time so that memory stays bounded."""
        stretch = max(_CELLS_AT_ONCE // (self._model.order + self._steps), 1)
        starts = range(dates.start, dates.stop, stretch)
        parts = (slice(start, min(start + stretch, dates.stop)) for start in starts)
        return np.vstack([self._forecasts(part).T @ effects.T for part in parts])

    def _forecasts(self, dates: slice) -> Floats:
        """x̂_(t+k), with a row for each k and a column for each date t."""
        forecaster, order = self._forecaster, self._model.order
        oldest_first = forecaster.coefficients[forecaster.refits[dates], ::-1].T.copy()
        path = np.empty((order + self._steps, dates.stop - dates.start))
        path[:order] = forecaster.recent_changes[dates, ::-1].T - forecaster.drift[dates]
        for k in range(self._steps):
            np.einsum("pt,pt->t", oldest_first, path[k : k + order], out=path[k + order])
        return path[order:]

    def _loadings(self, dates: slice, effects: Floats) -> Floats:
        """For each date and each row of `effects`, that sum as weights on the latest x."""
        refits = self._forecaster.refits[dates]
        fitted = np.ascontiguousarray(self._forecaster.coefficients[refits[0] : refits[-1] + 1].T)
        # x̂_(t+k) = Σ_p ψ_k,p x_(t+1−p), with ψ_1 = φ and ψ_k,p = ψ_(k−1),1 φ_p + ψ_(k−1),(p+1).
        psi = np.empty((self._steps, *fitted.shape))
        psi[0] = fitted
        for k in range(1, len(psi)):
            np.multiply(psi[k - 1, 0], fitted, out=psi[k])
            psi[k, :-1] += psi[k - 1, 1:]
        return np.asarray((effects @ psi.transpose(2, 0, 1))[refits - refits[0]])
