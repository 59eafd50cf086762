"""A series put in the form in which its season adds to it, and the methods other than X-13."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lpdash.analysis.prepare import x13, x13_season
from lpdash.analysis.prepare.calendar_season import PIECE_YEARS, calendar_season
from lpdash.analysis.prepare.closures import Closures, find_closures
from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.moving_holidays import HolidaySetting
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.seasonality import (
    BY_CALENDAR,
    box_cox_ratio,
    day_numbers,
    days_per_period,
    period_numbers,
    shorter_cycle,
)
from lpdash.analysis.prepare.x13_season import MODEL_YEARS
from lpdash.filters import Floats
from lpdash.periods import Frequency

_STL_CYCLES = 13
# Most seasons grow with the level, so a close call goes to X-11's default, the multiplicative one.
_CLEARLY_ADDITIVE = 1.03


class SeasonalSeries(NamedTuple):
    """`values` have no gaps, and are logs if the season is `multiplicative`.

    Any `closures` are bridged like gaps.
    """

    data: Observations
    cycle: int
    multiplicative: bool
    values: Floats
    closures: Closures | None = None

    @property
    def by_calendar(self) -> bool:
        """Whether the cycle is a year that is no whole number of periods."""
        return self.data.frequency in BY_CALENDAR and self.cycle != 7

    @property
    def latest_count(self) -> int:
        """How many values have a say in the latest season."""
        return self.cycle * (PIECE_YEARS if self.by_calendar else MODEL_YEARS)

    def on_data_scale(self, values: Floats, season: Floats) -> Floats:
        """Of `values` from which that season is gone."""
        if self.closures:
            return self.closures.level(values, season)
        return np.exp(values) if self.multiplicative and not self.data.log else values

    def without(self, season: Floats) -> Observations:
        values = self.values - self.closures.noise if self.closures else self.values
        return self.data.with_values(self.on_data_scale(values - season, season))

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
            return calendar_season(values, days, self.cycle, holidays)
        numbers = period_numbers(self.data, len(values))
        season = _season_by_stl(values, numbers - numbers[0], self.cycle)
        if self._keeps_the_mean:
            # As in X-11, the factors average 1. If their logs averaged 0, the level would be lower.
            places = numbers % self.cycle
            season -= np.log(np.average(np.exp(season), weights=1 / np.bincount(places)[places]))
        return season, ()

    @property
    def _keeps_the_mean(self) -> bool:
        """At the other spacings, released numbers rest on STL's own level, the geometric mean."""
        is_by_dates = self.data.frequency in (Frequency.BUSINESS_DAILY, Frequency.UNDATED)
        return self.multiplicative and is_by_dates and 1 < days_per_period(self.data) < math.inf


def seasonal_series(data: Observations, cycle: int) -> SeasonalSeries:
    values = _across_gaps(data.values, data.observed, cycle)
    if closures := find_closures(data, values, cycle):
        return SeasonalSeries(data, cycle, True, closures.logs, closures)
    # A season may be proportional to the level even where the trend is not wanted in logs.
    latest = data.given.iloc[-MODEL_YEARS * cycle :]
    short = shorter_cycle(cycle)
    if data.log or (values.min() > 0 and box_cox_ratio(latest, short) < _CLEARLY_ADDITIVE):
        return SeasonalSeries(data, cycle, True, values if data.log else np.log(values))
    return SeasonalSeries(data, cycle, False, values)


def _across_gaps(values: Floats, observed: Mask, cycle: int) -> Floats:
    """A gap repeats the change of a cycle before, since a straight line would dent the season."""
    values, least = values.copy(), values[observed].min()
    for gap in np.flatnonzero(~observed):
        change = values[gap - cycle] - values[gap - cycle - 1] if gap > cycle else 0
        values[gap] = max(values[gap - 1] + change, least)
    return values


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
