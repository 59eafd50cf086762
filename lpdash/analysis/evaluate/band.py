"""The band, today and at past dates, widened for extremes whose outcome is still open."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.methods import EstimatorCache, Request
from lpdash.analysis.estimate.running import running_volatility
from lpdash.analysis.estimate.trend import resolve
from lpdash.analysis.evaluate.uncertainty import half_widths, outcome_range
from lpdash.analysis.prepare import Prepared, Shock, effects
from lpdash.analysis.prepare.shocks import OUTLIER, without_shocks
from lpdash.analysis.replay.preparing import Replay, replay_on, todays_data
from lpdash.analysis.replay.vintages import Unrevised
from lpdash.filters import Floats

# Outliers that multiply today's volatility by this much would make the band meaningless.
_GROSS = 3
_VOLATILITY_REACH = 1000
# A past date with an extreme left in is analysed afresh: the latest, up to this many values in all.
_CELLS_AFRESH = 2_000_000


def todays_band(
    prepared: Prepared, request: Request, replayed: Estimator, today: Estimator
) -> Floats | None:
    """Lower and upper limits in two rows, oldest date first; None with too few revisions.

    `replayed` supplies the past revisions, and `today` the estimates.
    """
    limits = _around_estimates(replayed, today)
    if limits is None:
        return None
    if shock := prepared.undecided:
        limits[:, -1] += outcome_range(np.array([shock.size]))[0]
    gross = _gross_outliers(prepared.data.values, prepared.shocks_left)
    extremes = tuple(sorted({*gross, *filter(prepared.is_provisional, prepared.shocks_left)}))
    if not extremes:
        return limits
    # These extremes were left in the data. So take the band that the series has without them, and
    # add what they will do to the final trend if the newest of them passes, and if it lasts.
    data, h = without_shocks(prepared.data, extremes), today.problem.h
    replay = Replay(Unrevised(data.values, data.shifts), Unrevised(prepared.adjustment.data.values))
    calm = replace(today.problem, data=data, replay=replay)
    calm_replayed = resolve(EstimatorCache(calm), request).replayed
    around = _around_estimates(calm_replayed, calm_replayed)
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


def past_bands(prepared: Prepared | None, auto: Estimator) -> Floats:
    """A row for each date: the last limits that `todays_band` gave for auto at that date.

    `prepared` says whether extremes were left in the data.
    """
    problem, replay = auto.problem, auto.problem.replay
    limits = auto.real_time[:, None] + half_widths(auto, 0, range(1)) * [-1, 1]
    limits += outcome_range(replay.undecided)
    if prepared is None or prepared.rules.search_from is not None:
        return limits
    dates = [date for date in _with_extremes_left(prepared, replay) if limits[date, 0] < np.inf]
    for date in dates[-(_CELLS_AFRESH // problem.n) :]:
        then = replay.prepared_at(date, prepared)
        earlier = replace(problem, data=then.data, replay=replay.until(date))
        replayed = today = EstimatorCache(earlier)["auto"]
        if replay.releases:
            today = replayed.applied_to(replace(earlier, replay=todays_data(then)))
        if (band := todays_band(then, Request("auto"), replayed, today)) is not None:
            limits[date] = band[:, -1]
    return limits


def _with_extremes_left(prepared: Prepared, replay: Replay) -> Iterator[int]:
    """The dates whose data held a provisional or a gross extreme that was not set aside."""
    searched = replay_on(prepared.with_shocks("auto"), replay.releases)
    for date in range(searched.first, len(searched.shocks)):
        values = replay.vintages.known(date)
        if searched.provisional[date] or _gross_outliers(values, searched.shocks[date]):
            yield date


def _around_estimates(replayed: Estimator, today: Estimator) -> Floats | None:
    problem = today.problem
    widths = half_widths(replayed, problem.n - 1, range(problem.h), today)[0]
    if np.isnan(widths[0]):
        return None
    estimates = today.estimates(slice(problem.n - 1, problem.n), range(problem.h))[0]
    return np.array([estimates - widths, estimates + widths])[:, ::-1].copy()


def _gross_outliers(values: Floats, shocks: tuple[Shock, ...]) -> tuple[Shock, ...]:
    """Stray values left in the data, such as a misplaced decimal point, if they swamp the rest."""
    strays = tuple(shock for shock in shocks if shock.kind == OUTLIER.name)
    if not strays:
        return ()
    both = np.column_stack([values, values - effects(strays, len(values))[0]])
    with_them, without = running_volatility(both[-_VOLATILITY_REACH:])[-1]
    return strays if with_them > _GROSS * without else ()
