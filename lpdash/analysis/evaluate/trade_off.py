"""Revision against noise passed: where each real-time filter stands on one series."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lpdash.analysis.caching import Cache, cached
from lpdash.analysis.estimate.methods import BENCHMARK, FITTED_FILTERS, EstimatorCache
from lpdash.analysis.estimate.ratios import BestRatio
from lpdash.analysis.evaluate.scoring import relative, replay_start
from lpdash.analysis.prepare.labels import Mask
from lpdash.filters import ORDERS, Filter, Floats, noise_passed

_SHARES = np.linspace(0, 1, 21)


class Standing(NamedTuple):
    """The share of noise variance passed today, and the RMS revision over the baseline's."""

    noise: float
    relative: float


class Path(NamedTuple):
    """The same along one family, from ratio 0 to ∞. Each ratio is held at every date."""

    ratios: list[float]
    noise: Floats
    relative: Floats


@dataclass(frozen=True, eq=False)
class TradeOff:
    paths: dict[str, Path]
    methods: dict[str, Standing]
    cache: Cache = field(default_factory=Cache, repr=False)


def standing(estimators: EstimatorCache, today: Filter, revisions: Floats, dates: Mask) -> Standing:
    """On those of `dates` that have a revision."""
    problem, dates = estimators.problem, dates & np.isfinite(revisions)
    baseline = estimators[problem.baseline].revision[dates]
    ratio = relative(revisions[dates], baseline, problem.data.rounding) if dates.any() else np.nan
    return Standing(noise_passed(today), ratio)


@cached
def trade_off(estimators: EstimatorCache, judged: bytes, also: str) -> TradeOff:
    """The paper's families, the methods that an analyst would weigh against them, and `also`."""
    problem, dates = estimators.problem, np.frombuffer(judged, bool)
    keys = [problem.baseline, "DAF", BENCHMARK, also]
    if replay_start(problem) is not None:
        keys += FITTED_FILTERS
    if estimators.recommended not in ORDERS:
        keys.append(estimators.recommended)
    size = float(np.linalg.norm(estimators[problem.baseline].revision[dates]))
    paths = {
        key: _path(family, dates, size)
        for key, family in estimators.possible(ORDERS).items()
        if isinstance(family, BestRatio) and family.fit.line.s and size
    }
    methods = {
        key: standing(estimators, method.filter(problem.n - 1, 0), method.revision, dates)
        for key, method in estimators.possible(keys).items()
    }
    return TradeOff(paths, methods)


def _path(family: BestRatio, dates: Mask, baseline_size: float) -> Path:
    line = family.fit.line
    weights = line.low.weights + np.outer(_SHARES, line.high.weights - line.low.weights)
    return Path(
        [line.ratio(share) for share in _SHARES.tolist()],
        np.sum(weights**2, axis=1),
        np.sqrt(family.squared_error_on(dates, _SHARES)) / baseline_size,
    )
