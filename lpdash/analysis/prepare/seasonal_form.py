"""A series put in the form in which its season adds to it, and the methods other than X-13."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lpdash.analysis.prepare import x13, x13_season
from lpdash.analysis.prepare.calendar_season import PIECE_YEARS, calendar_season
from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.moving_holidays import HolidaySetting
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.seasonality import (
    BY_CALENDAR,
    FEWEST_CYCLES,
    box_cox_ratio,
    day_numbers,
    period_numbers,
)
from lpdash.analysis.prepare.x13_season import MODEL_YEARS
from lpdash.filters import Floats

_STL_CYCLES = 13
# Most seasons grow with the level, so a close call goes to X-11's default, the multiplicative one.
_CLEARLY_ADDITIVE = 1.03
# What stands for a closed period's 0, as a share of the level.
_NEARLY_NOTHING = 1e-3


class SeasonalSeries(NamedTuple):
    """`values` have no gaps, and are logs if the season is `multiplicative`.

    `is_closed` says that some periods are 0 in every cycle, and were bridged like gaps.
    """

    data: Observations
    cycle: int
    multiplicative: bool
    values: Floats
    is_closed: bool = False

    @property
    def by_calendar(self) -> bool:
        """Whether the cycle is a year that is no whole number of periods."""
        return self.data.frequency in BY_CALENDAR and self.cycle != 7

    @property
    def latest_count(self) -> int:
        """How many values have a say in the latest season."""
        return self.cycle * (PIECE_YEARS if self.by_calendar else MODEL_YEARS)

    def on_data_scale(self, values: Floats) -> Floats:
        return np.exp(values) if self.multiplicative and not self.data.log else values

    def without(self, season: Floats) -> Observations:
        return self.data.with_values(self.on_data_scale(self.values - season))

    def span(self, first: int = 0) -> x13.Span:
        """For X-13, from that position on."""
        return x13_season.whole_span(
            self.data.index[first:], self.values[first:], self.cycle, self.multiplicative
        )

    def season_without_x13(
        self, holidays: HolidaySetting, count: int = 0, days_ahead: int = 0
    ) -> tuple[Floats, tuple[str, ...]]:
        """The season of the last `count` values, or of all, and the holidays that are in it.

        A yearly season of daily data can be continued for `days_ahead`.
        """
        values = self.values[-count:]
        if self.by_calendar:
            days = day_numbers(self.data.index[-count:])
            days = np.append(days, days[-1] + 1 + np.arange(days_ahead))
            season, used = calendar_season(values, days, self.cycle, holidays)
        else:
            numbers = period_numbers(self.data, len(values))
            season, used = _season_by_stl(values, numbers - numbers[0], self.cycle), ()
        if self.is_closed:
            # The factors must average 1, not their logs 0, for the level to be a year's average.
            season = season - np.log(np.exp(season[-min(self.cycle, 364) :]).mean())
        return season, used


def seasonal_series(data: Observations, cycle: int) -> SeasonalSeries:
    values = _across_gaps(data.values, data.observed, cycle)
    # A shop that closes on Sundays repeats its zeros every week, whatever else it does in a year.
    short_cycle = 7 if cycle == 365 else cycle
    if not data.log and (closed := _closed_periods(values, short_cycle)).any():
        return SeasonalSeries(data, cycle, True, _logs_across(closed, values, short_cycle), True)
    # A season may be proportional to the level even where the trend is not wanted in logs.
    latest = data.given.iloc[-MODEL_YEARS * cycle :]
    if data.log or (values.min() > 0 and box_cox_ratio(latest, short_cycle) < _CLEARLY_ADDITIVE):
        return SeasonalSeries(data, cycle, True, values if data.log else np.log(values))
    return SeasonalSeries(data, cycle, False, values)


def _across_gaps(values: Floats, observed: Mask, cycle: int) -> Floats:
    """A gap repeats the change of a cycle before, since a straight line would dent the season."""
    values, least = values.copy(), values[observed].min()
    for gap in np.flatnonzero(~observed):
        change = values[gap - cycle] - values[gap - cycle - 1] if gap > cycle else 0
        values[gap] = max(values[gap - 1] + change, least)
    return values


def _closed_periods(values: Floats, cycle: int) -> Mask:
    """Where a positive series is 0, if that is at the same places in every cycle."""
    is_zero = values == 0
    repeats = (is_zero[cycle:] == is_zero[:-cycle]).all() and len(values) >= FEWEST_CYCLES * cycle
    return is_zero if repeats and values.min() == 0 else np.zeros(len(values), dtype=bool)


def _logs_across(closed: Mask, values: Floats, cycle: int) -> Floats:
    """Logs, with each closed period a tiny share of the level that the open ones around it show."""
    times = np.arange(len(values))
    opened, places = times[~closed], times[~closed] % cycle
    logs = np.log(np.where(closed, 1, values))
    growth = times * np.median((logs[cycle:] - logs[:-cycle])[~closed[cycle:]]) / cycle
    detrended = (logs - growth)[opened]
    usual = np.bincount(places, detrended) / np.maximum(np.bincount(places), 1)
    level = np.interp(times, opened, detrended - usual[places]) + growth + detrended.mean()
    return np.where(closed, level + np.log(_NEARLY_NOTHING), logs)


def _season_by_stl(values: Floats, numbers: NDArray[np.int64], cycle: int) -> Floats:
    """Robust STL (Cleveland, Cleveland, McRae and Terpenning 1990).

    It needs every period, so those that `numbers` skip are filled in for it.
    """
    # Imported here because it takes a second, and most series never need it.
    from statsmodels.tsa.seasonal import STL as Decomposition

    every, is_known = np.zeros(numbers[-1] + 1), np.zeros(numbers[-1] + 1, dtype=bool)
    every[numbers], is_known[numbers] = values, True
    # Fitting at every tenth of a window, as R does, keeps the cost linear for long cycles too.
    jump = math.ceil(cycle / 10)
    fit = Decomposition(
        _across_gaps(every, is_known, cycle),
        period=cycle,
        seasonal=_STL_CYCLES,
        seasonal_deg=0,
        robust=True,
        trend_jump=jump,
        low_pass_jump=jump,
    ).fit(inner_iter=1, outer_iter=10)
    return np.asarray(fit.seasonal)[numbers]
