"""The yearly season of daily, weekly or fortnightly data, by a regression on the calendar.

A year is 52.18 weeks, so a cycle of 52 would drift against it. The model is

    y_t = trend_t + Σ_k (a_k cos 2πk·u_t + b_k sin 2πk·u_t) + weekday_t + special days_t + e_t,

where u_t is the share of the year that has passed. The trend and the regression are fitted in turn.
"""

from typing import Literal

import numpy as np
import pandas as pd

from lpdash.analysis.prepare.moving_holidays import HOLIDAYS, Days, HolidaySetting
from lpdash.analysis.prepare.seasonality import robust_spread, share_of_year
from lpdash.analysis.prepare.special_days import (
    MONTHLY,
    moving_occasions,
    same_dates,
    same_days_of_month,
    same_weekdays,
    special_days,
)
from lpdash.analysis.prepare.splicing import spliced
from lpdash.filters import Floats

# The pattern may change from one piece to the next.
PIECE_YEARS = 8
_HARMONICS = 26
# Tukey's biweight gives no weight to a residual of this many standard deviations.
_REJECTED = 6.0
_RIDGE = 0.1


def calendar_season(
    values: Floats, days: Days, cycle: int, holidays: HolidaySetting
) -> tuple[Floats, tuple[str, ...]]:
    """The season on `days`, which may run past the values, and the holidays in its latest piece."""
    length, season = PIECE_YEARS * cycle, np.empty(0)
    for end in reversed(range(len(values), length // 2, -(length // 2)) or [len(values)]):
        end = max(end, min(length, len(values)))
        if end > len(season):
            start, last = max(end - length, 0), len(days) if end == len(values) else end
            latest, used = _fit(values[start:end], days[start:last], cycle, holidays)
            season = spliced(season, latest, last, cycle)
    return season, used


def _fit(
    values: Floats, days: Days, cycle: int, holidays: HolidaySetting
) -> tuple[Floats, tuple[str, ...]]:
    known, step = slice(len(values)), round(365 / cycle)
    dates, moving = same_dates(days, step), list(moving_occasions(days, step, holidays))
    design, used = _smooth_terms(days, cycle, len(values)), set()
    # After each fit, the groupings to search, and the window of neighbours to compare with. A
    # holiday of many days stands out only from the trend.
    searches = [([], 0), ([*dates, *moving], 15), (moving, 0), ([], 0)]
    if step == 1:
        searches[1] = [*dates, *moving, same_days_of_month(days)], 15
        searches[2:3] = [(same_weekdays(days), 15), (moving, 0), ([*dates, *moving], 0)]
    else:
        # The harmonics would smear a holiday week over its neighbours before it could be found.
        weeks = [members for _, members in special_days(_standing_out(values, 5), dates)]
        design = np.column_stack([design, *weeks])
    trend, weights = _trend(values, cycle, "mean"), np.ones(len(values))
    for groupings, window in [*searches, ([], 0)]:
        design = design - design[known].mean(axis=0)
        season = design @ _least_squares(design[known], values - trend, weights)
        trend = _trend(values - season[known], cycle, "median")
        residuals = values - season[known] - trend
        spread = max(robust_spread(residuals), 1e-6 * float(values.std()), 1e-150)
        weights = np.maximum(1 - (residuals / (_REJECTED * spread)) ** 2, 0) ** 2
        columns = []
        for grouping, members in special_days(
            _standing_out(residuals, window) if window else residuals, groupings
        ):
            used.add(grouping.holiday)
            weights[members[known]] = 1
            columns += [one for one in (members, members * grouping.covariate) if one.any()]
        design = np.column_stack([design, *columns])
    return season, tuple(name for name in (*HOLIDAYS, MONTHLY) if name in used)


def _smooth_terms(days: Days, cycle: int, count: int) -> Floats:
    """The harmonics of the year; for daily data also the weekdays, whose effects may drift."""
    turns = np.exp(2j * np.pi * share_of_year(days))
    harmonics = np.cumprod(np.tile(turns[:, None], min(cycle // 2, _HARMONICS)), axis=1)
    terms = [harmonics.real, harmonics.imag]
    if cycle == 365:
        weekdays = np.eye(7)[days % 7] - 1 / 7
        times = np.arange(len(days))[:, None] / count - 0.5
        terms += [weekdays, weekdays * times, weekdays * times**2]
    return np.column_stack(terms)


def _standing_out(values: Floats, window: int) -> Floats:
    """How far each value is from its neighbours, wherever the trend has wandered."""
    medians = pd.Series(values).rolling(window, center=True, min_periods=1).median().to_numpy()
    return np.asarray(values - medians)


def _least_squares(design: Floats, values: Floats, weights: Floats) -> Floats:
    weighted = design.T * weights
    # The slight ridge steadies harmonics that a few years of weeks can hardly tell apart.
    gram = weighted @ design + _RIDGE * np.diag((design**2).mean(axis=0) + 1e-12)
    return np.asarray(np.linalg.solve(gram, weighted @ values), dtype=np.float64)


def _trend(values: Floats, cycle: int, average: Literal["mean", "median"]) -> Floats:
    """A moving average of one year, continued to each end at its slope over the nearest year."""
    half = cycle // 2
    inner = pd.Series(values).rolling(2 * half + 1).agg(average).to_numpy()[2 * half :]
    steps = np.arange(1, half + 1) / cycle
    before, after = inner[0] - inner[cycle], inner[-1] - inner[-1 - cycle]
    return np.concatenate([inner[0] + before * steps[::-1], inner, inner[-1] + after * steps])
