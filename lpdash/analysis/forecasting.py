"""Forecast extension: continue the series by h periods and apply the symmetric filter."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from lpdash.analysis.autoregression import Changes, Model, coefficients, lagged
from lpdash.analysis.estimators import Estimator, apply_at
from lpdash.analysis.history import History, fading_mean, quotient
from lpdash.filters import Filter, Floats

LONG_MEMORY = Model(order=24, memory=0.997, doubt=6, refit_every=6)
SHORT_MEMORY = Model(order=3, memory=0.95, doubt=0.5, refit_every=2)

# An extreme change is expected to unwind, with this much of it left after each period.
_PERSISTENCE = 0.8
# In spreads: the size at which an extreme counts as half a case of how extremes behave.
_LARGE = 6
_CASES_TO_CONVINCE = 1
_CELLS_AT_ONCE = 500_000


class Extension(Estimator):
    """The estimate is that of a flat continuation, plus the effect of each forecast change."""

    def __init__(self, history: History, changes: Changes, model: Model) -> None:
        super().__init__(history)
        self._changes, self._model = changes, model
        self._recent = lagged(changes.ordinary, model.order)
        h, weights = history.h, history.symmetric.weights
        # A change k + 1 periods ahead lifts every later value, so it takes all of their weight.
        self._beyond = np.append(np.cumsum(weights[:h])[::-1], np.zeros(h))
        self._today = lru_cache(maxsize=1)(self._at_one_date)

    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        h = self.history.h
        effects = self._beyond[np.add.outer(np.array(qs), np.arange(h))]
        flat = apply_at(self.history.values, dates, [self._flat(q) for q in qs])
        drift = np.outer(self._changes.drift[dates], effects.sum(axis=1))
        gradually = effects @ ((1 - _PERSISTENCE) * _PERSISTENCE ** np.arange(h))
        unwinding = self._extremes[dates] @ np.array([effects[:, 0], gradually])
        return np.asarray(flat + drift - unwinding + self._momentum(dates, effects))

    def filter(self, date: int, q: int) -> Filter:
        """Drift, and the treatment of any recent extreme, go into the constant."""
        h, order = self.history.h, min(self._model.order, date)
        forecasts, estimates = self._today(date)
        on_changes = (self._beyond[q : q + h] @ forecasts)[:order]
        newest_first = np.zeros(max(h + q, order) + 1)
        newest_first[: h + q + 1] = self._flat(q).weights[::-1]
        newest_first[:order] += on_changes
        newest_first[1 : order + 1] -= on_changes
        linear = newest_first @ self.history.values[date::-1][: len(newest_first)]
        return Filter(newest_first[::-1], q, float(estimates[q] - linear))

    def _at_one_date(self, date: int) -> tuple[Floats, Floats]:
        refit = date // self._model.refit_every
        forecasts = self._forecasts(slice(refit, refit + 1))[0]
        return forecasts, self.estimates(slice(date, date + 1), range(self.history.h))[0]

    def _flat(self, q: int) -> Filter:
        weights = self.history.symmetric.weights[: self.history.h + q + 1].copy()
        weights[-1] += self._beyond[q]
        return Filter(weights, q)

    def _momentum(self, dates: slice, effects: Floats) -> Floats:
        """The autoregression's part, a stretch of dates at a time so that memory stays bounded."""
        model, parts = self._model, []
        per_date = model.order * max(len(effects), self.history.h // model.refit_every)
        stretch = max(_CELLS_AT_ONCE // per_date, 1)
        for start in range(dates.start, dates.stop, stretch):
            part = slice(start, min(start + stretch, dates.stop))
            refits = np.arange(part.start, part.stop) // model.refit_every
            loadings = effects @ self._forecasts(slice(refits[0], refits[-1] + 1))
            surprises = self._recent[part] - self._changes.drift[part, None]
            parts.append(np.einsum("tqp,tp->tq", loadings[refits - refits[0]], surprises))
        return np.vstack(parts)

    def _forecasts(self, refits: slice) -> Floats:
        """For each refit and step ahead, the forecast change as weights on the latest changes."""
        fitted = np.ascontiguousarray(self._coefficients[refits].T)
        steps = np.empty((self.history.h, *fitted.shape))
        steps[0] = fitted
        for k in range(1, len(steps)):
            np.multiply(steps[k - 1, 0], fitted, out=steps[k])
            steps[k, :-1] += steps[k - 1, 1:]
        return steps.transpose(2, 0, 1)

    @cached_property
    def _coefficients(self) -> Floats:
        return coefficients(self._changes, self._model)

    @cached_property
    def _extremes(self) -> Floats:
        """What is left of past extremes: the part expected to reverse at once, and the rest.

        The first is a share learnt from the series' earlier extremes, and starts at nothing.
        """
        excess, count = self._changes.excess, np.arange(1, self.history.n + 1)
        left = fading_mean(excess, _PERSISTENCE) * (1 - _PERSISTENCE**count) / (1 - _PERSISTENCE)
        before = np.append(0.0, left[:-1])
        weight = quotient(before**2, before**2 + (_LARGE * self._changes.spread) ** 2)
        reversal = np.clip(quotient(-excess * before, before**2), -1, 1)
        at_once = np.cumsum(weight * reversal) / (np.cumsum(weight) + _CASES_TO_CONVINCE)
        at_once = np.maximum(at_once, 0)
        return left[:, None] * np.column_stack([at_once, 1 - at_once])
