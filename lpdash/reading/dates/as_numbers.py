"""A column of periods written as numbers: 2020.5, 202007, 44013, 310720.

These must not be mistaken for data, nor data for them, so it takes a heading or even steps.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lpdash.reading.cells.grid import Floats, Grid, Ints, Mask
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.as_text import are_buddhist, from_buddhist, settle_pairs
from lpdash.reading.dates.order import ORDERS, full_years, in_order, in_words, order_of
from lpdash.reading.dates.timeline import (
    Timeline,
    date_of,
    days_of,
    exists,
    in_sequence,
    regularity,
)
from lpdash.reading.options import AmbiguityError
from lpdash.reading.words import TIME, YEAR

_SERIAL_OF_1970 = 25_569
_SECONDS_A_DAY = 86_400
_ALL = slice(None)
_THAI = re.compile("[\u0e01-\u0e5b]")

# Span, year, month and day of each number; a span may be one value for all.
Dates = tuple[Ints | int, Ints, Ints, Ints]


def is_counter(values: Floats) -> bool:
    """Whether numbers are those of rows: from 0 or 1 in steps of one."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


@dataclass(frozen=True)
class _Column:
    """The numbers in one column of a grid."""

    grid: Grid
    index: int
    rows: Ints
    values: Floats

    @cached_property
    def is_headed(self) -> bool:
        headings = self.grid.heading(self.rows[len(self.rows) // 2], self.index)
        return any(map(TIME.make_up, headings))

    @cached_property
    def is_first(self) -> bool:
        return not self.grid.is_number[self.rows, : self.index].any()

    def cite(self, at: int) -> str:
        return self.grid.cite(self.rows[at], self.index)

    def with_century(self, years: Ints, notices: list[str]) -> Ints:
        return full_years(self.grid, self.index, self.rows, years, notices)

    def timeline(self, dates: Dates, notices: list[str], kept: Mask | slice = _ALL) -> Timeline:
        stamps = np.full((4, self.grid.height), Span.NONE.value)
        for part, values in zip(stamps, dates, strict=True):
            part[self.rows[kept]] = values
        span, year, month, day = stamps
        return Timeline(span, year, month, day, (self.index,), notices)


def numeric_timeline(grid: Grid, index: int, date_order: str | None) -> Timeline | None:
    """The periods in a column of numbers, if its heading or its even steps show it has some."""
    rows = np.flatnonzero(grid.is_number[:, index])
    values = grid.cells.rough[grid.codes[rows, index]]
    if len(rows) < 1 or is_counter(values):
        return None
    column = _Column(grid, index, *_without_era_years(rows, values))
    notices: list[str] = []
    if _are_short_years(values) and any(map(YEAR.make_up, grid.heading(rows[0], index))):
        years = column.with_century(_floor(values), notices).astype(float)
        return column.timeline(_whole_years(years, notices), notices)
    values = column.values
    if not _could_be_period(values[len(values) // 2]):
        return None
    if are_buddhist(values) and any(map(_THAI.search, grid.cells.text[:500])):
        values = from_buddhist(values, notices)
    if values.max() < 13:
        # 10.2019 has the month first; as 201910 it is one of the forms.
        values = np.rint(values % 1 * 10_000) * 100 + np.floor(values)
    timeline, is_even = _in_a_known_form(column, _with_annual_rows(values), notices)
    is_settled = (is_even and not _may_be_days(values)) or date_order == "ym"
    if is_settled or not (column.is_headed or column.is_first) or (column.values % 1).any():
        return timeline
    return (
        _months_run_together(column) or _days_run_together(column, date_order, timeline) or timeline
    )


def _in_a_known_form(
    column: _Column, values: Floats, said: list[str]
) -> tuple[Timeline | None, bool]:
    """The first of the forms that fits, and whether its periods are evenly spaced."""
    is_headed, is_steady = column.is_headed, _moves_steadily(values)
    for lowest, highest, read in _FORMS if is_headed or is_steady else ():
        fits = (values >= lowest) & (values < highest)
        if read is not _decimal_years and not (read is _serials and is_headed):
            fits &= values % 1 == 0
        notices = list(said)
        if fits.mean() < (0.5 if is_headed else 0.7) or not (dates := read(values[fits], notices)):
            continue
        timeline = column.timeline(dates, notices, fits)
        if timeline.dated.sum() < 0.8 * fits.sum():
            continue
        finest = timeline.span[timeline.dated].min()
        dated = timeline.take(np.flatnonzero(timeline.dated & (timeline.span == finest)))
        are_counts = read in (_serials, _unix_times)
        if _is_even(dated) if is_headed else _is_convincing(dated, are_counts, column.is_first):
            return timeline, True
        # Any size of number makes a count of days, and a heading such as "Q" may mean anything.
        is_plausible = (column.index == 0 and is_steady) if are_counts else dated.year.max() < 2200
        if is_headed and is_plausible:
            return timeline, False
    return None, False


def _may_be_days(values: Floats) -> bool:
    """As a year and a month, 150101 lies centuries back, and 200101, 200201 are all Januaries."""
    is_usual = _are_recent(values // 100) and not (values % 100 == 1).all()
    return 100_000 <= values.min() <= values.max() < 300_000 and not is_usual


def _are_recent(years: Ints | Floats) -> bool:
    return bool(1900 <= years.min() <= years.max() < 2100)


def _months_run_together(column: _Column) -> Timeline | None:
    """122015 and then 012016; 1512 and then 1601; or in Taiwan 10412 and then 10501."""
    if not 0 <= column.values.min() <= column.values.max() < 130_000:
        return None
    number = _floor(column.values)
    notices: list[str] = []
    month, year = np.divmod(number, 10_000)
    if not _are_recent(year):
        year, month = np.divmod(number, 100)
        if year.max() > 130 or (month.min(), month.max()) != (1, 12) or year.min() == year.max():
            return None
        if year.max() < 100:
            year = column.with_century(year, notices)
        else:
            year = year + 1911
            notices.append(f"Years are Taiwan's: {column.cite(-1)} is in {year[-1]}.")
    date = year, month, np.ones_like(year)
    is_even = (
        exists(*date).all() and len(np.unique(number)) > 7 and regularity(days_of(*date)) >= 0.8
    )
    return column.timeline((Span.MONTH, *date), notices) if is_even else None


def _days_run_together(
    column: _Column, date_order: str | None, rival: Timeline | None
) -> Timeline | None:
    """200131, 31012020 or 013120. The `rival` is what one of the forms makes of them."""
    if column.values.min() < 0 or not 10_000 <= column.values.max() < 1e8:
        return None
    number = _floor(column.values)
    if len(np.unique(number)) < (3 if column.is_headed or rival else 8):
        return None
    end = 10_000 if number.max() >= 1e6 else 100
    numbers = np.array([number // end // 100, number // end % 100, number % end])
    dates = {order: in_order(numbers, order) for order in ORDERS}
    days = {
        order: days_of(*date)
        for order, date in dates.items()
        if exists(*date).all() and 1500 <= date[0].min() <= date[0].max() <= 2200
    }
    orders = [
        order for order in days if regularity(days[order]) >= 0.8 and in_sequence(days[order])
    ]
    if date_order in days:
        orders = [date_order]
    elif not (rival and _are_recent(rival.year[rival.dated])):
        orders = orders or (list(days) if column.is_headed else [])
    elif "ymd" in orders and _is_even(rival.take(column.rows)):
        choices = {"ym": f"January {number[0] // 100}", "ymd": in_words(dates["ymd"], 0)}
        raise AmbiguityError(f"Which date is {column.cite(0)}?", "date_order", choices)
    if not orders:
        return None
    notices: list[str] = []
    date = dates[order_of(column.grid, column.index, column.rows, numbers, notices, orders)]
    notices.append(f"The dates have no separators: {column.cite(-1)} is {in_words(date, -1)}.")
    return column.timeline((Span.DAY, *date), notices)


def _are_short_years(values: Floats) -> bool:
    """Years from 0 or 1 would be those of an example, and belong to no century."""
    if not 1 < values[0] < 100 or values[0] % 1 or not 0 <= values.min() < values.max() < 100:
        return False
    return bool(np.isin(np.diff(values), (0, 1, -99)).all())


def _without_era_years(rows: Ints, values: Floats) -> tuple[Ints, Floats]:
    """The 20th year of an era may have "(2008)" below it, which is no negative number."""
    if len(rows) > (rows[-1] - rows[0]) / 2 + 2:
        return rows, values
    is_year = (np.abs(values) >= 1868) & (np.abs(values) < 2100)
    is_era = (values > 0) & (values < 200) & np.append(is_year[1:] & (np.diff(rows) == 1), False)
    if is_year.sum() < 2 or not (is_year | is_era).all() or (np.diff(rows[is_year]) < 4).any():
        return rows, values
    return rows[is_year], np.abs(values[is_year])


def _could_be_period(value: float) -> bool:
    return 366 < value < 1e13 or (1 < value < 13 and 0.19 < value % 1 < 0.21)


def _with_annual_rows(values: Floats) -> Floats:
    """Among months such as 202001, the year 2020 becomes 202013, as a 13th month."""
    is_year = (values >= 1800) & (values < 2200) & (values % 1 == 0)
    is_month = (values >= 180_000) & (values < 220_000)
    if min(is_year.sum(), is_month.sum()) < 2:
        return values
    return np.where(is_year, values * 100 + 13, values)


def _moves_steadily(values: Floats) -> bool:
    """Periods seldom turn back; where they are shuffled, they still leave no holes."""
    steps = np.sign(np.diff(values))
    steps = steps[steps != 0]
    if len(steps) == 0 or abs(steps.mean()) >= 0.3:
        return True
    return bool((np.diff(np.sort(values)) == 1).mean() > 0.8)


def _is_convincing(dated: Timeline, are_counts: bool, is_first: bool) -> bool:
    if dated.year.min() < 1500 or dated.year.max() > 2200:
        return False
    if dated.distinct < 4:
        is_placed = is_first or len(dated.year) > 2 * dated.distinct
        return is_placed and not are_counts and dated.year.min() >= 1900 and _is_even(dated)
    if are_counts:
        on_month_edges = (dated.day == 1).all() or (date_of(dated.days + 1)[2] == 1).all()
        return _is_even(dated) and bool(on_month_edges or (is_first and dated.year.min() > 1950))
    return _is_even(dated)


def _is_even(dated: Timeline) -> bool:
    if dated.distinct == 1:
        return True
    days = dated.days
    return regularity(days) >= 0.8 and (dated.distinct == len(days) or in_sequence(days))


def _floor(values: Floats) -> Ints:
    return np.floor(values).astype(np.int64)


def _all_near(values: Floats, tolerance: float) -> bool:
    return bool((np.abs(values - np.rint(values)) <= tolerance).all())


def _whole_years(values: Floats, notices: list[str]) -> Dates:
    ones = np.ones(len(values), np.int64)
    return Span.YEAR, _floor(values), ones, ones


def _decimal_years(values: Floats, notices: list[str]) -> Dates | None:
    year, ones = _floor(values), np.ones(len(values), np.int64)
    fraction = values - year
    if not fraction.any():
        return None
    # 2020.1 to 2020.4 number the quarters, and 2020.01 to 2020.12 the months.
    for scale, most in ((10, 4), (100, 12)):
        number = _floor(fraction * scale + 0.5)
        if _all_near(fraction * scale, 1e-6) and number.min() >= 1 and number.max() <= most:
            if most == 12:
                return Span.MONTH, year, number, ones
            span, month = settle_pairs(year, number, [])
            return (
                (span, year, month, ones)
                if span[0] == Span.HALF
                else (Span.QUARTER, year, number * 3 - 2, ones)
            )
    steps = np.diff(np.unique(values))
    if len(steps) and np.median(steps) < 1 / 15:
        length = days_of(year + 1, ones, ones) - days_of(year, ones, ones)
        day = fraction * length
        # A day is marked by its start or by its noon, whichever the whole column is nearer.
        shift = 0.5 if np.abs(day - np.rint(day)).mean() < 0.25 else 0
        return Span.DAY, *date_of(days_of(year, ones, ones) + _floor(day + shift))
    # A month is marked by its start, rounded either way, or by its middle.
    months = _floor(values * 12 + 0.25)
    return Span.MONTH, months // 12, months % 12 + 1, ones


def _year_and_quarter(values: Floats, notices: list[str]) -> Dates | None:
    year, quarter = np.divmod(_floor(values), 10)
    if set(quarter.tolist()) != {1, 2, 3, 4}:
        return None
    return Span.QUARTER, year, quarter * 3 - 2, np.ones_like(year)


def _year_and_month(values: Floats, notices: list[str]) -> Dates:
    year, number = np.divmod(_floor(values), 100)
    span, month = settle_pairs(year, number, notices)
    is_annual: Mask = (number == 13) & (span == Span.MONTH)
    return (
        np.where(is_annual, Span.YEAR, span),
        year,
        np.where(is_annual, 1, month),
        np.ones_like(year),
    )


def _year_month_and_day(values: Floats, notices: list[str]) -> Dates | None:
    number = _floor(values)
    date = number // 10_000, number // 100 % 100, number % 100
    return (Span.DAY, *date) if exists(*date).any() else None


def _serials(values: Floats, notices: list[str]) -> Dates | None:
    if values.max() < 10_000 and (np.abs(np.diff(values)) == 1).sum() > len(values) / 2:
        return None  # More likely a count of periods than days before 1928.
    days = _floor(values) - _SERIAL_OF_1970
    notices.append(
        f"The dates are spreadsheet day numbers: {values[0]:.0f} was read as "
        f"{np.datetime64(int(days[0]), 'D')}."
    )
    return Span.DAY, *date_of(days)


def _unix_times(values: Floats, notices: list[str]) -> Dates:
    seconds = values / 1000 if values.max() > 1e10 else values
    days = _floor(seconds / _SECONDS_A_DAY)
    # East of Greenwich, a month begins on the last evening of the month before.
    is_evening = (seconds % _SECONDS_A_DAY >= _SECONDS_A_DAY / 2) & (seconds % 1800 == 0)
    if is_evening.all() and (date_of(days + 1)[2] == 1).all():
        notices.append("The dates are Unix times, and were read as midnight east of Greenwich.")
        return Span.DAY, *date_of(days + 1)
    notices.append("The dates are Unix times, and were read as days in UTC.")
    return Span.DAY, *date_of(days)


# The range of each form, and its reader, in the order to try them.
_FORMS: tuple[tuple[float, float, Callable[[Floats, list[str]], Dates | None]], ...] = (
    (1000, 3000, _decimal_years),
    (1000, 3000, _whole_years),
    (18_000, 22_000, _year_and_quarter),
    (100_000, 300_000, _year_and_month),
    (10_000_000, 30_000_000, _year_month_and_day),
    (367, 110_000, _serials),
    (1e8, 1e13, _unix_times),
)
