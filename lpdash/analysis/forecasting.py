"""Forecast extension: continue the series by h periods and apply the symmetric filter."""

from collections.abc import Sequence

import numpy as np

from lpdash.analysis.autoregression import Model, coefficients, lagged
from lpdash.analysis.changes import Changes
from lpdash.analysis.estimators import Estimator, apply_at
from lpdash.analysis.history import History, fading_count, fading_mean, quotient
from lpdash.analysis.lazy import cached_property
from lpdash.filters import Filter, Floats

LONG_MEMORY = Model(order=24, memory=0.997, doubt=15, refit_every=6)
SHORT_MEMORY = Model(order=8, memory=0.96, doubt=15, refit_every=2)

# An extreme change is expected to unwind, with this much of it left after each period.
_PERSISTENCE = 0.8
# In spreads: the size at which an extreme counts as half a case of how extremes behave.
_LARGE = 6
_CASES_TO_CONVINCE = 1
# Further ahead than this, the forecast change is the drift alone.
_HORIZON = 48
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
        self._flat = [
            Filter(np.append(weights[: h + q], weights[h + q :].sum()), q) for q in range(h)
        ]
        self._latest: tuple[int, Floats, Floats] | None = None
        self._steps = min(h, _HORIZON)

    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        h = self.history.h
        effects = self._beyond[np.add.outer(np.array(qs), np.arange(h))]
        flat = apply_at(self.history.values, dates, [self._flat[q] for q in qs])
        drift = np.outer(self._changes.drift[dates], effects.sum(axis=1))
        gradually = effects @ ((1 - _PERSISTENCE) * _PERSISTENCE ** np.arange(h))
        unwinding = self._extremes[dates] @ np.array([effects[:, 0], gradually])
        momentum = self._momentum(dates, effects[:, : self._steps])
        return np.asarray(flat + drift - unwinding + momentum)

    def filter(self, date: int, q: int) -> Filter:
        """Drift, and the treatment of any recent extreme, go into the constant."""
        h, order = self.history.h, min(self._model.order, date)
        forecasts, estimates = self._at_one_date(date)
        on_changes = (self._beyond[q : q + self._steps] @ forecasts)[:order]
        newest_first = np.zeros(max(h + q, order) + 1)
        newest_first[: h + q + 1] = self._flat[q].weights[::-1]
        newest_first[:order] += on_changes
        newest_first[1 : order + 1] -= on_changes
        linear = newest_first @ self.history.values[date::-1][: len(newest_first)]
        return Filter(newest_first[::-1], q, float(estimates[q] - linear))

    def _at_one_date(self, date: int) -> tuple[Floats, Floats]:
        """Kept, because the filters for every q at a date are asked for together."""
        latest = self._latest
        if latest is None or latest[0] != date:
            refit = date // self._model.refit_every
            estimates = self.estimates(slice(date, date + 1), range(self.history.h))[0]
            latest = self._latest = date, self._forecasts(slice(refit, refit + 1))[0], estimates
        return latest[1:]

    def _momentum(self, dates: slice, effects: Floats) -> Floats:
        """The autoregression's part, a stretch of dates at a time so that memory stays bounded."""
        model, parts = self._model, []
        per_date = model.order * max(len(effects), self._steps // model.refit_every)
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
        steps = np.empty((self._steps, *fitted.shape))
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
        left = fading_mean(excess, _PERSISTENCE) * fading_count(count, _PERSISTENCE)
        before = np.append(0.0, left[:-1])
        weight = quotient(before**2, before**2 + (_LARGE * self._changes.spread) ** 2)
        reversal = np.clip(quotient(-excess * before, before**2), -1, 1)
        at_once = np.cumsum(weight * reversal) / (np.cumsum(weight) + _CASES_TO_CONVINCE)
        at_once = np.maximum(at_once, 0)
        return left[:, None] * np.column_stack([at_once, 1 - at_once])
