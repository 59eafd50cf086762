"""Whether a series has a season to take out, and what the reader is told about the result."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis.prepare import x13, x13_season
from lpdash.analysis.prepare.labels import skipped_periods
from lpdash.analysis.prepare.moving_holidays import HOLIDAYS, HolidaySetting, read_holidays
from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.season_estimator import Season, SeasonEstimator
from lpdash.analysis.prepare.season_left import season_left
from lpdash.analysis.prepare.seasonal_form import SeasonalSeries, seasonal_series
from lpdash.analysis.prepare.seasonality import (
    BY_CALENDAR,
    FEWEST_CYCLES,
    day_numbers,
    has_cycle,
    is_staircase,
    possible_cycles,
    seasonal_cycle,
)
from lpdash.analysis.prepare.special_days import MONTHLY, clearest_holiday
from lpdash.errors import InputError
from lpdash.filters import Floats
from lpdash.formatting import counted, listed
from lpdash.periods import Frequency

X13, STL, CALENDAR = "X-13", "STL", "calendar regression"

X13_FREQUENCIES = (Frequency.MONTHLY, Frequency.QUARTERLY)
# How significant a holiday must be, for a series with no fixed season to be adjusted.
_LISTED_HOLIDAY, _ANY_HOLIDAY = 0.01, 1e-5


@dataclass(frozen=True)
class SeasonalOptions:
    """`seasonal` is "auto" (if the series tests as seasonal), True, False or "stl".

    `holidays` is "auto", False or the names of the moving holidays to adjust for.
    """

    seasonal: bool | str = "auto"
    holidays: HolidaySetting = "auto"

    def __post_init__(self) -> None:
        object.__setattr__(self, "holidays", read_holidays(self.holidays))


class Adjustment(NamedTuple):
    """`data` without the season, and the `program` that took it out, if any did.

    `x13_trend` is X-13's table D12, on the scale of `data.values`. `notice` says why the adjustment
    is not the one asked for, and `season_left` that the result still has a season. `cycle` is the
    season's length, in periods.
    """

    data: Observations
    program: str | None = None
    notice: str | None = None
    holidays: tuple[str, ...] = ()
    x13_trend: Floats | None = None
    season_left: str | None = None
    cycle: int | None = None
    has_closures: bool = False


def adjust(data: Observations, options: SeasonalOptions, searches: x13.Searches) -> Adjustment:
    """By X-13 if monthly or quarterly, by the calendar for a year of weeks or days, or by STL."""
    cycle = cycle_to_adjust(data, options) if options.seasonal else None
    if cycle is None:
        result = _left_as_it_is(data, options)
    else:
        series = seasonal_series(data, cycle)
        result = _adjusted(series, options, searches)
        result = result._replace(season_left=_warning(series, result.data))
    notices = filter(None, [result.notice, _unused_holidays(result, options)])
    return result._replace(notice=" ".join(notices) or None)


def cycle_to_adjust(data: Observations, options: SeasonalOptions) -> int | None:
    """The length of the season that `adjust` would take out, or None. It runs no X-13."""
    return cycle_of_season(data, options) or cycle_of_holidays(data, options)


def cycle_of_season(data: Observations, options: SeasonalOptions) -> int | None:
    cycle = seasonal_cycle(data)
    if (cycle is None and options.seasonal == "auto") or _obstacle(data, cycle):
        return None
    cycle = cycle or possible_cycles(data)[0]
    if data.frequency is Frequency.DAILY and len(data.values) >= FEWEST_CYCLES * 365:
        # The regression for the year takes in the week, and is the only method to know holidays.
        is_yearly = isinstance(options.holidays, tuple) or cycle == 365 or has_cycle(data, 365)
        return 365 if is_yearly else cycle_of_holidays(data, options) or cycle
    return cycle


def cycle_of_holidays(data: Observations, options: SeasonalOptions) -> int | None:
    """A year, if a moving holiday shows. It needs no fixed season beside it."""
    year, is_listed = data.frequency.per_year or 0, isinstance(options.holidays, tuple)
    if (
        not options.holidays
        or data.frequency not in (*X13_FREQUENCIES, *BY_CALENDAR)
        or len(data.values) < FEWEST_CYCLES * year
        or _obstacle(data, year)
        or is_staircase(data)
    ):
        return None
    names = options.holidays if isinstance(options.holidays, tuple) else tuple(HOLIDAYS)
    series = seasonal_series(data, year)
    if series.by_calendar:
        latest = slice(-series.latest_count, None)
        p_value = clearest_holiday(series.values[latest], day_numbers(data.index[latest]), names)
    else:
        p_value = x13_season.holiday_p_value(series.span(), names)
    return year if p_value < (_LISTED_HOLIDAY if is_listed else _ANY_HOLIDAY) else None


def uses_x13(data: Observations, options: SeasonalOptions) -> bool:
    return options.seasonal != "stl" and data.frequency in X13_FREQUENCIES


def _obstacle(data: Observations, cycle: int | None) -> str | None:
    """Why the series cannot be adjusted, if it cannot."""
    unit, cycles = data.frequency.unit, possible_cycles(data)
    if not cycles or (
        cycle is None and not isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex)
    ):
        return "This series has no calendar cycle that can be adjusted for."
    if len(data.values) < (least := FEWEST_CYCLES * cycles[0]) and cycle is None:
        return (
            f"Seasonal adjustment needs at least {counted(least, unit)}, and the series has "
            f"{len(data.values)}."
        )
    if skipped_periods(data.index, data.frequency):
        return (
            f"Seasonal adjustment needs a date for every {unit}, even one with no value, and this "
            "series skips some."
        )
    return None


def _left_as_it_is(data: Observations, options: SeasonalOptions) -> Adjustment:
    if not options.seasonal:
        return Adjustment(data)
    cycle = seasonal_cycle(data)
    if not (obstacle := _obstacle(data, cycle)):
        return Adjustment(data, season_left=season_left(data, is_adjusted=False))
    if options.seasonal != "auto":
        raise InputError(f"{obstacle} Turn seasonal adjustment off.")
    # Where a season is neither seen nor likely, there is nothing to warn of.
    likely = data.frequency in X13_FREQUENCIES
    untested = likely and len(data.values) < FEWEST_CYCLES * possible_cycles(data)[0]
    if cycle or untested:
        return Adjustment(data, None, f"{obstacle} It was left as it is.")
    return Adjustment(data, season_left=season_left(data, is_adjusted=False))


def _adjusted(
    series: SeasonalSeries, options: SeasonalOptions, searches: x13.Searches
) -> Adjustment:
    estimator = SeasonEstimator(options.holidays, uses_x13(series.data, options), searches)
    [season] = estimator.seasons([series])
    return Adjustment(
        series.without(season.values),
        X13 if season.model else CALENDAR if series.by_calendar else STL,
        _about_the_method(series, season, options),
        tuple(name for name in season.holidays if name != MONTHLY),
        series.on_data_scale(season.trend, season.values) if season.model else None,
        cycle=series.cycle,
        has_closures=series.closures is not None,
    )


def _about_the_method(
    series: SeasonalSeries, season: Season, options: SeasonalOptions
) -> str | None:
    """Says where another method took the place of the one that was asked for, or did more."""
    if season.model and (first := int(np.isnan(season.trend).sum())):
        reason = season.failure or f"adjusted the last {x13_season.MOST_YEARS} years"
        return f"X-13 {reason}. Before {series.data.label(first)}, STL took the season out."
    if season.failure:
        return f"X-13 {season.failure}, so the season was taken out by STL, which ignores holidays."
    if series.by_calendar and options.seasonal == "stl":
        return (
            f"STL needs the same number of {series.data.frequency.unit}s in every year, so a "
            "regression on the calendar took its place."
        )
    if MONTHLY in season.holidays:
        return (
            "Some days stand out in every month, and were taken out with the season. Where such a "
            "day moves, as a pay day does before a weekend, it may pass for a shock."
        )
    return None


def _warning(series: SeasonalSeries, adjusted: Observations) -> str | None:
    """What a reader of the trend should know about the season that was taken out."""
    unit, zeros = adjusted.frequency.unit, series.data.given.to_numpy()[-3 * series.cycle :] == 0
    if closures := series.closures:
        span = "year" if adjusted.frequency.per_year else "cycle"
        if unit.endswith("day"):
            span = "week" if series.cycle < 365 else "week or year"
        # The bridged periods of every cycle would pass for a pattern.
        left = None if closures.usual.any() else season_left(adjusted, is_adjusted=True)
        return " ".join(filter(None, [*closures.sentences(adjusted, span), left]))
    if series.cycle <= 52 and (zeros[series.cycle :] & zeros[: -series.cycle]).mean() > 0.1:
        return (
            f"This series is often 0 in the same {unit}s, so its season had to be subtracted and "
            "not divided out. If the season grows with the level, some of it is left in the trend."
        )
    return season_left(adjusted, is_adjusted=True)


def _unused_holidays(result: Adjustment, options: SeasonalOptions) -> str | None:
    asked = options.holidays if isinstance(options.holidays, tuple) else ()
    if not (unused := [name for name in asked if name not in result.holidays]):
        return None
    labels = listed([HOLIDAYS[name].label for name in unused])
    if result.program is None:
        reason = "holidays are taken out only with the season, and this series was not adjusted"
        if options.seasonal and not result.notice:
            reason = "this series was not adjusted, since it shows no season and no such effect"
    elif result.program == STL:
        reason = "STL knows no holidays"
    else:
        reason = "in these years its date is unknown, or moves too little to show"
    return f"Nothing was taken out for {labels}: {reason}."
