"""From the method that a caller asks for to the trend, through to both ends of the series."""

from typing import NamedTuple

import numpy as np

from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.methods import (
    BENCHMARK,
    CUSTOM,
    FITTED_FILTERS,
    EstimatorCache,
    Request,
)
from lpdash.analysis.estimate.ratios import BestRatio
from lpdash.analysis.replay.vintages import Unrevised
from lpdash.filters import FAMILIES, Filter, Floats, musgrave_ratio


class MethodInUse(NamedTuple):
    """`replayed` refits at each date. `in_sample`, if anything is fitted, holds today's fit."""

    key: str
    ratio: float | None
    replayed: Estimator
    in_sample: Estimator | None = None

    @property
    def has_fixed_weights(self) -> bool:
        """Whether today's estimates come from weights alone, which could be published."""
        return self.key in (*FAMILIES, BENCHMARK, CUSTOM, *FITTED_FILTERS)


def resolve(estimators: EstimatorCache, request: Request) -> MethodInUse:
    problem, key = estimators.problem, request.key
    if key == "auto" and estimators.recommended == "forecast":
        return MethodInUse("forecast", None, estimators["forecast"])
    if key == "paper" or (key == "auto" and estimators.recommended != "auto"):
        winner = estimators.papers_winner
        best = estimators.fits[winner].ratio
        return MethodInUse(winner, best, estimators.paper, Request(winner, best).build(estimators))
    replayed = request.build(estimators)
    if isinstance(replayed, BestRatio):
        ratio = replayed.fit.ratio
        return MethodInUse(key, ratio, replayed, request._replace(ratio=ratio).build(estimators))
    if key == BENCHMARK:
        return MethodInUse(key, musgrave_ratio(problem.h, problem.quarterly), replayed)
    return MethodInUse(key, request.ratio, replayed)


def start_filters(estimators: EstimatorCache, method: MethodInUse) -> list[Filter]:
    """What is learnt about the end of a series does not hold at its start, but weights do."""
    mirrored = method.replayed
    if not method.has_fixed_weights:
        mirrored = estimators["DAF"] if estimators.problem.target.has_own_ends else estimators.paper
    return [mirrored.filter(estimators.problem.n - 1, q) for q in range(estimators.problem.h)]


def whole_trend(end: Estimator, start: list[Filter]) -> Floats:
    """The symmetric filter, with `end` after it and `start`, mirrored, before it."""
    h, n, data = end.problem.h, end.problem.n, end.problem.data
    trend: Floats = end.target.apply(data.values) + data.shifts * end.target.weights.sum()
    trend[-h:] = end.estimates(slice(n - 1, n), range(h))[0, ::-1]
    length = min(max(2 * h + 1, *(len(each.weights) for each in start)), n)
    backward = Unrevised(np.flip(data.values[:length]), np.flip(data.shifts[:length]))
    trend[:h] = backward.apply(start, slice(length - 1, length))[0]
    return trend


def implicit_forecasts(values: Floats, trend: Floats, symmetric: Filter) -> Floats:
    """The next h values ŷ for which ``Σ_(j≤q) w_j y_(t−q+j) + Σ_(j>q) w_j ŷ = trend_(t−q)``."""
    h, n, w = symmetric.q, len(values), symmetric.weights
    # Working from the last value keeps a high level from swamping the small outer weights.
    level = values[-1]
    cut = [Filter(w[: symmetric.past + q + 1], q) for q in range(h)]
    known = Unrevised(values - level).apply(cut, slice(n - 1, n))[0]
    on_future = np.append(w[symmetric.past + 1 :], np.zeros(h))[np.add.outer(range(h), range(h))]
    return np.asarray(level + np.linalg.lstsq(on_future, trend[: -h - 1 : -1] - level - known)[0])
