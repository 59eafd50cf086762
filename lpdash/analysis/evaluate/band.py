"""The band on today's last h estimates, widened for extremes whose outcome is still open."""

from dataclasses import replace

import numpy as np

from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.methods import EstimatorCache, Request
from lpdash.analysis.estimate.running import running_volatility
from lpdash.analysis.estimate.trend import resolve
from lpdash.analysis.evaluate.uncertainty import half_widths, outcome_range
from lpdash.analysis.prepare import Prepared, Shock, effects
from lpdash.analysis.prepare.shocks import OUTLIER, without_shocks
from lpdash.analysis.replay.preparing import Replay
from lpdash.filters import Floats

# Outliers that multiply today's volatility by this much would make the band meaningless.
_GROSS = 3
_VOLATILITY_REACH = 1000


def todays_band(
    prepared: Prepared, request: Request, replayed: Estimator, today: Estimator
) -> Floats | None:
    """Lower and upper limits in two rows, oldest date first; None with too few revisions.

    `replayed` supplies the past revisions, and `today` the estimates.
    """
    limits = _around_estimates(prepared, replayed, today)
    if limits is None:
        return None
    if shock := prepared.undecided:
        limits[:, -1] += outcome_range(np.array([shock.size]))[0]
    gross = _gross_outliers(prepared)
    extremes = tuple(sorted({*gross, *filter(prepared.is_provisional, prepared.shocks_left)}))
    if not extremes:
        return limits
    # These extremes were left in the data. So take the band that the series has without them, and
    # add what they will do to the final trend if the newest of them passes, and if it lasts.
    data, h = without_shocks(prepared.data, extremes), today.problem.h
    calm = replace(today.problem, data=data, replay=Replay.of_unrevised(data))
    calm_replayed = resolve(EstimatorCache(calm), request).replayed
    around = _around_estimates(prepared, calm_replayed, calm_replayed)
    if around is None:
        return limits
    passing, lasting = effects(extremes, len(data.values))
    departure, weights = passing + lasting, today.target.weights
    known = departure[-len(weights) + 1 :]
    outcomes = [np.correlate(np.append(known, [level] * h), weights) for level in (0, known[-1])]
    around += np.sort(outcomes, axis=0) - lasting[-h:]
    if gross:
        limits[:] = limits.mean(axis=0)
    return np.array([np.minimum(limits[0], around[0]), np.maximum(limits[1], around[1])])


def _around_estimates(prepared: Prepared, replayed: Estimator, today: Estimator) -> Floats | None:
    problem = today.problem
    widths = half_widths(replayed, problem.vintages, prepared.adjustment.data.values)
    if widths is None:
        return None
    estimates = today.estimates(slice(problem.n - 1, problem.n), range(problem.h))[0]
    return np.array([estimates - widths, estimates + widths])[:, ::-1].copy()


def _gross_outliers(prepared: Prepared) -> tuple[Shock, ...]:
    """Stray values left in the data, such as a misplaced decimal point, if they swamp the rest."""
    strays = tuple(shock for shock in prepared.shocks_left if shock.kind == OUTLIER.name)
    if not strays:
        return ()
    values = prepared.data.values
    both = np.column_stack([values, values - effects(strays, len(values))[0]])
    with_them, without = running_volatility(both[-_VOLATILITY_REACH:])[-1]
    return strays if with_them > _GROSS * without else ()
