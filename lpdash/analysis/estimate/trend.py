"""From the method that a caller asks for to the trend, through to both ends of the series."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.methods import BENCHMARK, Replays, of_family
from lpdash.analysis.estimate.ratios import BestRatio
from lpdash.analysis.estimate.vintages import Unrevised
from lpdash.filters import FAMILIES, Filter, Floats, musgrave_ratio


@dataclass(frozen=True)
class Request:
    """A key of METHODS, with the settings that apply to that method alone."""

    key: str
    ratio: float | None = None
    degree: int | None = None
    tuning: Mapping[str, float | None] = field(default_factory=dict)


class MethodInUse(NamedTuple):
    """`replayed` knows only the past at each date, and `as_today` has today's settings at all.

    They agree at the last date, and differ before it only if those settings were `fitted`.
    """

    key: str
    ratio: float | None
    replayed: Estimator
    as_today: Estimator
    fitted: bool = False

    @property
    def has_fixed_weights(self) -> bool:
        return self.key in (*FAMILIES, BENCHMARK)


def resolve(replays: Replays, request: Request) -> MethodInUse:
    history, key = replays.history, request.key

    def family(name: str, ratio: float | None) -> Estimator:
        return of_family(history, name, ratio, request.degree, **request.tuning)

    if key in FAMILIES:
        replayed = family(key, request.ratio)
        if not isinstance(replayed, BestRatio):
            return MethodInUse(key, request.ratio, replayed, replayed)
        ratio = replayed.fit.ratio
        return MethodInUse(key, ratio, replayed, family(key, ratio), fitted=True)
    if key == "paper" or (key == "auto" and replays.recommended != "auto"):
        winner = replays.papers_winner
        best = replays.fits[winner].ratio
        return MethodInUse(winner, best, replays.paper, family(winner, best), fitted=True)
    fixed = musgrave_ratio(history.h, history.quarterly) if key == BENCHMARK else None
    return MethodInUse(key, fixed, replays[key], replays[key])


def end_method(replays: Replays, method: MethodInUse, date: int) -> Estimator:
    """What gave the last estimates at `date`: in its warm-up, auto leaves that to the paper."""
    warming_up = method.key == "auto" and date < replays.history.warm_up
    return replays.paper if warming_up else method.replayed


def start_filters(replays: Replays, method: MethodInUse, date: int) -> list[Filter]:
    """What is learnt about the end of a series does not hold at its start, but weights do."""
    mirrored = method.replayed if method.has_fixed_weights else replays.paper
    return [mirrored.filter(date, q) for q in range(replays.history.h)]


def whole_trend(end: Estimator, start: list[Filter], date: int) -> Floats:
    """Up to `date`: the symmetric filter, with `end` after it and `start`, mirrored, before it."""
    h = end.history.h
    trend = end.final[: date + 1].copy()
    trend[-h:] = end.estimates(slice(date, date + 1), range(h))[0, ::-1]
    backward = Unrevised(np.flip(end.history.data.values[: 2 * h + 1]))
    trend[:h] = backward.apply(start, slice(2 * h, 2 * h + 1))[0]
    return trend


def implicit_forecasts(values: Floats, trend: Floats, symmetric: Filter) -> Floats:
    """The next h values ŷ for which ``Σ_(j≤q) w_j y_(t−q+j) + Σ_(j>q) w_j ŷ = trend_(t−q)``."""
    h, n, w = symmetric.q, len(values), symmetric.weights
    # Working from the last value keeps a high level from swamping the small outer weights.
    level = values[-1]
    cut = [Filter(w[: h + q + 1], q) for q in range(h)]
    known = Unrevised(values - level).apply(cut, slice(n - 1, n))[0]
    on_future = np.append(w[h + 1 :], np.zeros(h))[np.add.outer(range(h), range(h))]
    return np.asarray(level + np.linalg.lstsq(on_future, trend[: -h - 1 : -1] - level - known)[0])
