"""Put dated values on the regular calendar of their frequency."""

from dataclasses import dataclass

import numpy as np

from lpdash.errors import InputError
from lpdash.periods import MAX_OBSERVATIONS, Frequency, are_four_weeks, working_days
from lpdash.reading.cells.grid import Cite, Floats, Ints, Mask, Notices
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.timeline import date_of, first_days, months_of, weekday_of
from lpdash.reading.options import IGNORE_DATES
from lpdash.reading.thresholds import (
    FEWEST_OBSERVATIONS,
    MAJORITY,
    MOST,
    NEARLY_ALL,
    SHORTEST_MONTH,
)

BY_MONTHS = {12 // (f.per_year or 1): f for f in Frequency if f.per_year in (1, 2, 4, 12)}
_BY_DAYS = {7: Frequency.WEEKLY, 14: Frequency.FORTNIGHTLY}
_LONGEST_HOLIDAY = 7  # Markets close for up to seven working days at the lunar new year.
_LONGEST_STEP, _EXACT_SHARE = 85, 0.85  # For a fixed step of days, such as 10 or 30.


@dataclass(frozen=True)
class Regular:
    """Values on a full calendar, or without dates. An unusual spacing has no named frequency."""

    frequency: Frequency
    days: Ints | None
    values: Floats
    notices: Notices = ()


def check_length(length: int) -> None:
    if length > MAX_OBSERVATIONS:
        limit = f"the limit is {MAX_OBSERVATIONS:,}"
        raise InputError(f"It spans {length:,} periods, and {limit}. Keep a shorter stretch.")


def _usual(steps: Ints) -> int:
    middle = (len(steps) - 1) // 2
    return int(np.partition(steps, middle)[middle])


def _are_52_weeks_a_year(days: Ints, steps: Ints) -> bool:
    """Stata begins week 1 on each 1 January, so that week 52 has eight or nine days."""
    _, month, day = date_of(days[1:][steps != 7])
    return 7 < steps.max() <= 9 and bool(((month == 1) & (day == 1)).all())


def _accounting_periods(steps: Ints) -> Ints | None:
    """How many periods each step spans, if they are whole weeks as in a 4-4-5 retail calendar.

    The longest period, in a year of 53 weeks, is up to one and a half times the shortest.
    """
    is_single = steps <= 1.5 * steps.min()
    if len(steps) < 6 or steps.min() < 28 or (steps % 7).any() or is_single.mean() < NEARLY_ALL:
        return None
    mean = steps[is_single].mean()
    if not any(abs(mean * count - 366) < 20 for count in (4, 6, 12, 13)):
        return None
    return np.where(is_single, 1, np.rint(steps / mean)).astype(np.int64)


class Calendar:
    """The dates of one series, in any order, and functions that cite the cells at a position."""

    def __init__(self, days: Ints, cite_date: Cite = str, cite_value: Cite = str) -> None:
        self._order: Ints = np.argsort(days, kind="stable")
        self._days = days[self._order]
        self._cite_date, self._cite_value = cite_date, cite_value
        self._notices: Notices = ()

    def arrange(self, values: Floats, span: int) -> Regular:
        values = self._without_repeats(values[self._order])
        if len(values) < 2:
            cell = self._cite_value(self._order[0])
            raise InputError(f"It has one observation only, {cell}. Give a longer series.")
        try:
            return self.spread(values, span)
        except InputError:
            count = len(values)
            if span > Span.DAY or len(values := self._without_extras(values)) == count:
                raise
        return self.spread(values, span)

    def spread(self, values: Floats, span: int) -> Regular:
        """Put a value, or a row of them, for each distinct date in order on the full calendar."""
        steps = np.diff(self._days)
        try:
            frequency, days, places = self._even_calendar(steps, span)
        except InputError:
            if span > Span.DAY or (counts := _accounting_periods(steps)) is None:
                raise
            frequency, places = Frequency.UNDATED, np.append(0, np.cumsum(counts))
            weeks = np.interp(np.arange(places[-1] + 1), places, (self._days - self._days[0]) // 7)
            days = self._days[0] + 7 * np.rint(weeks).astype(np.int64)
            lengths = f"{steps.min() // 7} to {steps[counts == 1].max() // 7} weeks"
            self._notices += (f"The dates were read as accounting periods of {lengths}.",)
        filled = np.full((len(days), *values.shape[1:]), np.nan)
        filled[places] = values
        return Regular(frequency, days, filled, self._notices)

    def _even_calendar(self, steps: Ints, span: int) -> tuple[Frequency, Ints, Ints]:
        """The frequency, the date of every period, and the place of each given date among them."""
        usual = _usual(steps)
        is_exact = len(steps) > (2 if usual < SHORTEST_MONTH else 4) and 1 < usual < _LONGEST_STEP
        is_exact = is_exact and not (steps % usual).any() and (steps == usual).mean() > _EXACT_SHARE
        is_in_months = usual >= SHORTEST_MONTH and not is_exact and not are_four_weeks(steps)
        if span > Span.DAY or is_in_months:
            return self._by_months(span)
        if usual == 7 and _are_52_weeks_a_year(self._days, steps):
            return Frequency.WEEKLY, self._days, np.arange(len(self._days))
        if usual in (7, 14, 28) and (steps % usual == 0).mean() > MAJORITY:
            return self._by_weeks(steps, usual)
        if is_exact:
            places = (self._days - self._days[0]) // usual
            check_length(int(places[-1]) + 1)
            return Frequency.UNDATED, self._days[0] + usual * np.arange(places[-1] + 1), places
        if usual >= 9 and len(steps) > 4 and (np.abs(steps - usual) <= usual / 4).all():
            # Two or three times a month, such as on the 1st, 11th and 21st.
            return Frequency.UNDATED, self._days, np.arange(len(self._days))
        if 5 <= usual < 9:  # Weekly, on a day that varies.
            return self._by_weeks(steps, 7)
        return self._by_days(steps, usual)

    def _without_repeats(self, values: Floats) -> Floats:
        repeats = self._days[1:] == self._days[:-1]
        if not repeats.any():
            return values
        if (conflicts := repeats & (values[1:] != values[:-1])).any():
            first, second = self._order[np.argmax(conflicts) :][:2]
            raise InputError(
                f"The date {self._cite_date(second)} is a duplicate with two values, "
                f"{self._cite_value(first)} and {self._cite_value(second)}. "
                f"Keep one row for each day or period, or {IGNORE_DATES}."
            )
        what = "Dates that repeat with the same value count once"
        return self._without(np.append(False, repeats), values, what)

    def _without_extras(self, values: Floats) -> Floats:
        """Leave out a few extra dates, such as 15 March in a series of month-ends."""
        steps = np.diff(self._days)
        # 29 May and 31 May with one value: the last working day, and the last day.
        doubles = np.append(False, (steps <= 4) & (np.diff(values) == 0))
        are_few = 0 < doubles.sum() <= len(doubles) / 2 < len(doubles) - 1
        if are_few and _usual(np.diff(self._days[~doubles])) >= 7:
            what = "A period that is listed twice with the same value counts once"
            values, steps = self._without(doubles, values, what), np.diff(self._days)
        if len(values) < FEWEST_OBSERVATIONS or (usual := _usual(steps)) < 7:
            return values
        before, after = steps[:-1], steps[1:]
        if usual < SHORTEST_MONTH:
            inner = before + after == usual
        else:
            inner = (np.abs(before + after - usual) <= 3) & (np.minimum(before, after) > 5)
        is_last_early = steps[-1] < MOST * usual and not inner[-1]
        extra = np.concatenate([[False], inner, [is_last_early]])
        if not 0 < extra.sum() <= 1 + len(extra) / 20:
            return values
        return self._without(extra, values, "Dates between the regular ones were left out")

    def _without(self, dropped: Mask, values: Floats, what: str) -> Floats:
        self._notices += (f"{what}, as {self._cite_date(self._order[np.argmax(dropped)])}.",)
        self._days, self._order = self._days[~dropped], self._order[~dropped]
        return values.compress(~dropped)

    def _irregular(self, step: int | np.integer) -> InputError:
        before, after = self._order[step : step + 2]
        return InputError(
            f"The spacing of the dates is irregular: {self._cite_date(after)} follows "
            f"{self._cite_date(before)}. Give evenly spaced data, or {IGNORE_DATES}."
        )

    def _by_months(self, span: int) -> tuple[Frequency, Ints, Ints]:
        months = months_of(self._days)
        steps = np.diff(months)
        # Days of the month may vary, as 29 May and 30 June do, but not by weeks.
        is_uneven = (steps == 0) | (np.abs(np.diff(self._days) - 365.2425 / 12 * steps) > 12)
        if is_uneven.any():
            raise self._irregular(np.argmax(is_uneven))
        step = int(np.gcd.reduce(steps))
        share = (steps == step).mean()
        if share < 0.2 or (step not in BY_MONTHS and (share < MOST or len(steps) < 3)):
            usual = np.bincount(steps).argmax()
            raise self._irregular(np.argmax(steps % usual != 0))
        places = (months - months[0]) // step
        check_length(int(places[-1]) + 1)
        # Quarters, halves and years are dated by their first month, whichever the file names.
        first = months[0] - (months[0] % step if step in BY_MONTHS else 0)
        days = first_days(first + step * np.arange(places[-1] + 1))
        return BY_MONTHS.get(step, Frequency.UNDATED), days, places

    def _by_weeks(self, steps: Ints, length: int) -> tuple[Frequency, Ints, Ints]:
        weekday = np.bincount(self._days % length).argmax()
        weeks, shifts = np.divmod(self._days - weekday + 3, length)
        if shifts.max() > 6:
            raise self._irregular(np.argmax(steps % length != 0))
        if (np.diff(weeks) == 0).any():
            raise self._irregular(np.argmax(np.diff(weeks) == 0))
        if (steps == length).mean() < 0.5 or (steps % length == 0).mean() < MOST:
            raise self._irregular(np.argmax(steps != length))
        if (moved := shifts != 3).any():
            which = f"{moved.sum():,}, from {self._cite_date(self._order[np.argmax(moved)])}"
            self._notices += (f"Irregular dates were moved to the usual weekday: {which}.",)
        check_length(int(weeks[-1] - weeks[0]) + 1)
        days = np.arange(weeks[0], weeks[-1] + 1) * length + weekday
        return _BY_DAYS.get(length, Frequency.UNDATED), days, weeks - weeks[0]

    def _by_days(self, steps: Ints, usual: int) -> tuple[Frequency, Ints, Ints]:
        first, length = self._days[0], int(self._days[-1] - self._days[0]) + 1
        if usual != 1 or len(self._days) < length / 20:
            raise self._irregular(np.argmax(steps))
        is_working = working_days(weekday_of(self._days))
        if is_working.all():
            check_length(length)
            return Frequency.DAILY, np.arange(first, first + length), self._days - first
        check_length(length // 2)
        every_day = np.arange(first, first + length)
        absent = np.setdiff1d(every_day[is_working[weekday_of(every_day)]], self._days)
        gap = np.searchsorted(self._days, absent)
        is_outage = np.bincount(gap)[gap] > _LONGEST_HOLIDAY
        holidays = absent[~is_outage]
        if is_working.sum() < 5 or len(holidays) > 3 + len(self._days) / 6:
            raise self._irregular(np.argmax(steps))
        if len(holidays):
            which = f"{len(holidays):,}, from {np.datetime64(int(holidays[0]), 'D')}"
            self._notices += (f"Working days without a value were left out as holidays: {which}.",)
        days = np.union1d(self._days, absent[is_outage])
        check_length(len(days))
        return Frequency.BUSINESS_DAILY, days, np.searchsorted(days, self._days)
