"""Put dated values on the regular calendar of their frequency."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lpdash.errors import InputError
from lpdash.periods import MAX_OBSERVATIONS, Frequency, working_days
from lpdash.reading.cells.grid import Floats, Ints
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.timeline import first_days, months_of

IGNORE_DATES = 'set the option "dates" to "ignore" to take the rows as they come'

_BY_MONTHS = {
    1: Frequency.MONTHLY,
    3: Frequency.QUARTERLY,
    6: Frequency.HALF_YEARLY,
    12: Frequency.ANNUAL,
}
# Markets close for up to seven working days at the lunar new year.
_LONGEST_HOLIDAY = 7


@dataclass(frozen=True)
class Regular:
    frequency: Frequency
    days: Ints | None
    values: Floats


def check_length(length: int) -> None:
    if length > MAX_OBSERVATIONS:
        raise InputError(
            f"It spans {length:,} periods, and the limit is {MAX_OBSERVATIONS:,}. "
            "Keep a shorter stretch."
        )


class Calendar:
    """The dates of one series, in any order, and a way to cite the row of each.

    `cite_date` and `cite_value` take a position among the dates as given.
    """

    def __init__(
        self,
        days: Ints,
        cite_date: Callable[[int], str],
        cite_value: Callable[[int], str],
        notices: list[str],
    ) -> None:
        self._order: Ints = np.argsort(days, kind="stable")
        self._days = days[self._order]
        self._cite_date, self._cite_value = cite_date, cite_value
        self._notices = notices

    def arrange(self, values: Floats, span: int) -> Regular:
        values = self._without_repeats(values[self._order])
        if len(values) < 2:
            raise InputError(
                f"It has one observation only, {self._cite_value(self._order[0])}. "
                "Give a longer series."
            )
        return self.spread(values, span)

    def spread(self, values: Floats, span: int) -> Regular:
        """Put a value, or a row of them, for each distinct date in order on the full calendar."""
        steps = np.diff(self._days)
        usual = int(np.partition(steps, (len(steps) - 1) // 2)[(len(steps) - 1) // 2])
        if span > Span.DAY or usual >= 25:
            frequency, days, places = self._by_months(span)
        elif usual >= 5:
            frequency, days, places = self._by_weeks(steps)
        else:
            frequency, days, places = self._by_days(steps, usual)
        filled = np.full((len(days), *values.shape[1:]), np.nan)
        filled[places] = values
        return Regular(frequency, days, filled)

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
        example = self._cite_date(self._order[np.argmax(repeats) + 1])
        self._notices.append(f"Dates that repeat with the same value count once, as {example}.")
        keep = np.append(True, ~repeats)
        self._days, self._order = self._days[keep], self._order[keep]
        return values.compress(keep)

    def _irregular(self, step: int | np.integer) -> InputError:
        before, after = self._order[step : step + 2]
        return InputError(
            f"The spacing of the dates is irregular, or of no usual frequency: "
            f"{self._cite_date(after)} follows {self._cite_date(before)}. Give annual, "
            f"quarterly, monthly, weekly or daily data, or {IGNORE_DATES}."
        )

    def _by_months(self, span: int) -> tuple[Frequency, Ints, Ints]:
        months = months_of(self._days)
        steps = np.diff(months)
        # Days of the month may wander, as last working days do, but not by weeks.
        wanders = (steps == 0) | (np.abs(np.diff(self._days) - 365.2425 / 12 * steps) > 12)
        if wanders.any():
            raise self._irregular(np.argmax(wanders))
        step = int(np.gcd.reduce(steps))
        if step not in _BY_MONTHS or (steps == step).mean() < 0.2:
            usual = np.bincount(steps).argmax()
            raise self._irregular(np.argmax(steps % usual != 0))
        periods = months // step
        check_length(int(periods[-1] - periods[0]) + 1)
        days = first_days(np.arange(periods[0], periods[-1] + 1) * step)
        return _BY_MONTHS[step], days, periods - periods[0]

    def _by_weeks(self, steps: Ints) -> tuple[Frequency, Ints, Ints]:
        weekday = np.bincount(self._days % 7).argmax()
        weeks, shifts = np.divmod(self._days - weekday + 3, 7)
        if (np.diff(weeks) == 0).any():
            raise self._irregular(np.argmax(np.diff(weeks) == 0))
        if (steps == 7).mean() < 0.5 or (steps % 7 == 0).mean() < 0.8:
            raise self._irregular(np.argmax(steps != 7))
        if (moved := shifts != 3).any():
            self._notices.append(
                f"Irregular dates were moved to the usual day of their week: {moved.sum():,}, "
                f"from {self._cite_date(self._order[np.argmax(moved)])}."
            )
        check_length(int(weeks[-1] - weeks[0]) + 1)
        return Frequency.WEEKLY, np.arange(weeks[0], weeks[-1] + 1) * 7 + weekday, weeks - weeks[0]

    def _by_days(self, steps: Ints, usual: int) -> tuple[Frequency, Ints, Ints]:
        first, length = self._days[0], int(self._days[-1] - self._days[0]) + 1
        if usual != 1 or len(self._days) < length / 20:
            raise self._irregular(np.argmax(steps))
        is_working = working_days((self._days + 3) % 7)
        if is_working.all():
            check_length(length)
            return Frequency.DAILY, np.arange(first, first + length), self._days - first
        check_length(length // 2)
        every_day = np.arange(first, first + length)
        absent = np.setdiff1d(every_day[is_working[(every_day + 3) % 7]], self._days)
        gap = np.searchsorted(self._days, absent)
        is_outage = np.bincount(gap)[gap] > _LONGEST_HOLIDAY
        holidays = absent[~is_outage]
        if is_working.sum() < 5 or len(holidays) > 3 + len(self._days) / 6:
            raise self._irregular(np.argmax(steps))
        if len(holidays):
            self._notices.append(
                f"Working days without a value were taken for holidays and left out: "
                f"{len(holidays):,}, from {np.datetime64(int(holidays[0]), 'D')}."
            )
        days = np.union1d(self._days, absent[is_outage])
        check_length(len(days))
        return Frequency.BUSINESS_DAILY, days, np.searchsorted(days, self._days)
