"""Numbered weeks. ISO's begin on Monday, and those of many health agencies on Sunday.

In both, week 1 holds 4 January. But they give a week 53 to different years, such as 2014 and 2025
by Sundays and 2015 and 2026 by Mondays, so the numbers often show which calendar is meant.
"""

import re

import numpy as np

from lpdash.reading.cells.grid import Ints
from lpdash.reading.cells.stamps import LAST_WEEK, Span
from lpdash.reading.dates.timeline import Dates, date_of, days_of, weekday_of
from lpdash.reading.thresholds import LONGEST_MONTH, NEARLY_ALL
from lpdash.reading.words import WEEK

_MONDAY, _SUNDAY = 0, 6
_NOTICES = {
    _MONDAY: "Weeks were read as ISO weeks, each dated by its Monday.",
    _SUNDAY: "Weeks were read as epidemiological (MMWR) weeks, each dated by its Sunday.",
}
_BY_SUNDAYS = re.compile(r"mmwr|epi.?w|epidemiol", re.IGNORECASE)


def week_starts(year: Ints, week: Ints, weekday: int = _MONDAY) -> Ints:
    fourth = days_of(year, 1, 4)
    return fourth - (weekday_of(fourth) - weekday) % 7 + 7 * (week - 1)


def are_weeks(year: Ints, number: Ints, heading: list[str]) -> bool:
    """202001, 202002 under "week", or 201952, 202001 under any heading."""
    if len(periods := np.unique(year * 100 + number)) < 2 or np.median(np.diff(periods)) > 1:
        return False
    is_new_year = number.max() > LONGEST_MONTH and number.min() == 1 and year.min() < year.max()
    fits = ((number >= 1) & (number <= LAST_WEEK)).mean() > NEARLY_ALL
    return bool(fits and (is_new_year or any(map(WEEK.within, heading[-1:]))))


def weeks(year: Ints, week: Ints, heading: list[str]) -> Dates:
    """By the calendar that leaves fewer gaps and duplicates, or else by the heading."""
    is_week = (week >= 1) & (week <= LAST_WEEK)
    periods = np.divmod(np.unique((year * 100 + week)[is_week]), 100)

    def faults(weekday: int) -> int:
        starts = week_starts(*periods, weekday)
        in_next_year = starts >= week_starts(periods[0] + 1, np.ones_like(starts), weekday)
        return int((np.diff(starts) != 7).sum() + in_next_year.sum())

    is_by_sundays = any(map(_BY_SUNDAYS.search, heading[-1:]))
    weekday = min((_SUNDAY, _MONDAY) if is_by_sundays else (_MONDAY, _SUNDAY), key=faults)
    days = week_starts(year, week, weekday)
    # A week 53 that the year does not have must not pass for week 1 of the next.
    is_week &= (week < LAST_WEEK) | ~np.isin(days, days[week == 1])
    return Dates(np.where(is_week, Span.DAY, Span.NONE), *date_of(days), (_NOTICES[weekday],))
