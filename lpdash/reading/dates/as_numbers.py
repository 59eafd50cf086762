"""A column of periods written as numbers: 2020.5, 202007, 44013, 310720.

Data can look the same, so such a column needs a heading such as "date", or evenly spaced values.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lpdash.reading import thresholds
from lpdash.reading.cells.grid import Floats, Grid, Ints, Mask, Notices
from lpdash.reading.cells.stamps import TAIWAN_YEAR_ZERO, Span
from lpdash.reading.dates import timeline as calendar
from lpdash.reading.dates.as_text import BUDDHIST_YEARS, from_buddhist, settle_pairs
from lpdash.reading.dates.order import ORDERS, full_years, in_order, in_words, order_of
from lpdash.reading.dates.restoring import are_eves
from lpdash.reading.dates.timeline import Dates, Timeline, date_of, days_of, exists, regularity
from lpdash.reading.options import AmbiguityError
from lpdash.reading.thresholds import MOST, PLAUSIBLE_YEARS, RECENT_YEARS, all_within
from lpdash.reading.words import DAY, WEEK, YEAR

_SECONDS_A_DAY = 86_400
_FEWEST_WITHOUT_HEADING = 8  # Distinct dates without separators, such as 1512 or 310120.
_YEARS, _YEARS_AND_MONTHS = (1000, 3000), (100_000, 300_000)
_THAI = re.compile("[\u0e01-\u0e5b]")
_DATE_IN_COMMENT = re.compile(r"^#[^:\n]*: ?(20\d\d)(0[1-9]|1[0-2])([0-3]\d)$", re.MULTILINE)


def is_counter(values: Floats) -> bool:
    """Whether these are row numbers: 0, 1, 2 or 1, 2, 3."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


@dataclass(frozen=True)
class _Column:
    """The numbers in one column of a grid, and the rows that they are in."""

    grid: Grid
    index: int
    rows: Ints
    values: Floats

    @cached_property
    def whole(self) -> Ints:
        return _floor(self.values)

    @cached_property
    def heading(self) -> list[str]:
        return self.grid.heading(self.rows[len(self.rows) // 2], self.index)

    @cached_property
    def is_headed(self) -> bool:
        return self.grid.has_time_heading(self.rows[len(self.rows) // 2], self.index)

    @cached_property
    def is_first(self) -> bool:
        return not self.grid.is_number[self.rows, : self.index].any()

    def cite(self, at: int) -> str:
        return self.grid.cite(self.rows[at], self.index)

    def timeline(self, dates: Dates) -> Timeline:
        span, year, month, day = stamps = np.full((4, self.grid.height), Span.NONE.value)
        stamps[:, self.rows] = dates.stamps()
        return Timeline(span, year, month, day, (self.index,), dates.notices)


def numeric_timeline(grid: Grid, index: int, date_order: str | None) -> Timeline | None:
    """The periods in a column of numbers, if its heading or its even steps show it has some."""
    if not len(rows := np.flatnonzero(grid.is_number[:, index])):
        return None
    values = grid.numbers(rows, index)
    if is_counter(values):
        return _counted_from_start(_Column(grid, index, rows, values))
    column = _Column(grid, index, *_without_era_years(rows, values))
    if _are_short_years(values) and any(map(YEAR.make_up, grid.heading(rows[0], index))):
        years, notice = full_years(column.whole, column.cite(-1))
        return column.timeline(Dates(Span.YEAR, years, notices=(notice,)))
    values, middle = column.values, column.values[len(column.values) // 2]
    is_month_first = 1 < middle < 13 and 0.19 < middle % 1 < 0.21  # 10.2019
    if not (is_month_first or _SERIALS[0] - 1 < middle < _UNIX_TIMES[1]):
        return None
    notices: Notices = ()
    if all_within(values, BUDDHIST_YEARS) and any(map(_THAI.search, grid.cells.text[:500])):
        values, notices = from_buddhist(values)
    if values.max() < 13:
        values = np.rint(values % 1 * 10_000) * 100 + np.floor(values)  # 10.2019 becomes 201910.
    timeline, is_even = _in_a_known_form(replace(column, values=_with_annual_rows(values)))
    timeline = timeline and timeline.noting(*notices)
    is_settled = (is_even and not _may_be_days(values)) or date_order == "ym"
    if is_settled or not (column.is_headed or column.is_first) or (column.values % 1).any():
        return timeline
    return _compact_months(column) or _compact_days(column, date_order, timeline) or timeline


def _in_a_known_form(column: _Column) -> tuple[Timeline | None, bool]:
    """The first of `_FORMS` that fits, and whether its periods are evenly spaced."""
    values, is_headed, is_steady = column.values, column.is_headed, _moves_steadily(column.values)
    least, greatest = values.min(), values.max()
    for (lowest, highest), read in _FORMS if is_headed or is_steady else ():
        if greatest < lowest or least >= highest:
            continue
        fits = (values >= lowest) & (values < highest)
        if read is not _decimal_years and not (read is _serials and is_headed):
            fits &= values % 1 == 0
        if fits.mean() < (0.5 if is_headed else thresholds.CLEAR_MAJORITY):
            continue
        part = replace(column, rows=column.rows[fits], values=values[fits])
        timeline = (dates := read(part)) and part.timeline(dates)
        if not timeline or timeline.dated.sum() < MOST * fits.sum():
            continue
        finest = timeline.span[timeline.dated].min()
        dated = timeline.take(np.flatnonzero(timeline.dated & (timeline.span == finest)))
        are_counts = read in (_serials, _unix_times)
        if (is_headed or _needs_no_heading(dated, are_counts, column.is_first)) and _is_even(dated):
            return timeline, True
        # Almost any number is a valid count of days, and a heading such as "Q" may mean anything.
        is_past = dated.year.max() < PLAUSIBLE_YEARS[1]
        if is_headed and ((column.index == 0 and is_steady) if are_counts else is_past):
            return timeline, False
    return None, False


def _counted_from_start(column: _Column) -> Timeline | None:
    """Google Analytics writes 0000, 0001 under "# Start date: 20240301" and "Nth day"."""
    grid, count = column.grid, column.whole
    above = grid.cells.texts(grid.codes[: column.rows[0], column.index])
    if count[0] or len(found := _DATE_IN_COMMENT.findall("\n".join(above))) < 2:
        return None
    start, end = days_of(*np.array(found[-2:], int).T)
    if WEEK.within(above[-1]):  # Its weeks begin on Sunday.
        start, count = start - (calendar.weekday_of(start) + 1) % 7, 7 * count
    elif not DAY.within(above[-1]) and start + count[-1] != end:
        return None
    notice = f"The dates were counted from the start date: {column.cite(0)} is {_iso(start)}."
    return column.timeline(Dates(Span.DAY, *date_of(start + count), (notice,)))


def _may_be_days(values: Floats) -> bool:
    """As a year and a month, 150101 would be in 1501, and 200101, 200201 all Januaries."""
    are_usual_months = all_within(values // 100, RECENT_YEARS) and not (values % 100 == 1).all()
    return all_within(values, _YEARS_AND_MONTHS) and not are_usual_months


def _compact_months(column: _Column) -> Timeline | None:
    """122015 and then 012016; 1512 and then 1601; or in Taiwan 10412 and then 10501."""
    if not all_within(column.values, (0, 129_999)):
        return None
    notices: Notices = ()
    month, year = np.divmod(column.whole, 10_000)
    if not all_within(year, RECENT_YEARS):
        year, month = np.divmod(column.whole, 100)
        if year.max() > 130 or (month.min(), month.max()) != (1, 12) or year.min() == year.max():
            return None
        if year.max() < 100:
            year, notice = full_years(year, column.cite(-1))
        else:
            year = year + TAIWAN_YEAR_ZERO
            notice = f"Years are Taiwan's: {column.cite(-1)} is in {year[-1]}."
        notices = (notice,)
    if len(np.unique(column.whole)) < _FEWEST_WITHOUT_HEADING or not all_within(month, (1, 12)):
        return None
    is_even = regularity(days_of(year, month, 1)) >= MOST
    return column.timeline(Dates(Span.MONTH, year, month, 1, notices)) if is_even else None


def _compact_days(
    column: _Column, date_order: str | None, rival: Timeline | None
) -> Timeline | None:
    """200131, 31012020 or 013120. The `rival` is the same column read by one of `_FORMS`."""
    if column.values.min() < 0 or not 10_000 <= column.values.max() < 1e8:
        return None
    number = column.whole
    if len(np.unique(number)) < (3 if column.is_headed or rival else _FEWEST_WITHOUT_HEADING):
        return None
    end = 10_000 if number.max() >= 1e6 else 100  # The last part has four digits, or two.
    numbers = np.array([number // end // 100, number // end % 100, number % end])
    dates = {order: in_order(numbers, order) for order in ORDERS}
    valid = [order for order, date in dates.items() if exists(*date).all()]
    days = {o: days_of(*dates[o]) for o in valid if all_within(dates[o][0], PLAUSIBLE_YEARS)}
    orders = [order for order in days if calendar.run_evenly(days[order])]
    if date_order in days:
        orders = [date_order]
    elif not (rival and all_within(rival.year[rival.dated], RECENT_YEARS)):
        orders = orders or (list(days) if column.is_headed else [])
    elif "ymd" in orders and _is_even(rival.take(column.rows)):
        choices = {"ym": f"January {number[0] // 100}", "ymd": in_words(dates["ymd"], 0)}
        raise AmbiguityError(f"Which date is {column.cite(0)}?", "date_order", choices)
    if not orders:
        return None
    order, notices = order_of(column.grid, column.index, column.rows, numbers, orders)
    notice = f"The dates have no separators: {column.cite(-1)} is {in_words(dates[order], -1)}."
    return column.timeline(Dates(Span.DAY, *dates[order], (*notices, notice)))


def _are_short_years(values: Floats) -> bool:
    """98, 99, 0, 1. Years that start at 0 or 1 are those of a made-up example."""
    if not 1 < values[0] < 100 or values[0] % 1 or not 0 <= values.min() < values.max() < 100:
        return False
    return bool(np.isin(np.diff(values), (0, 1, -99)).all())


def _without_era_years(rows: Ints, values: Floats) -> tuple[Ints, Floats]:
    """A Japanese year such as 20 may have "(2008)" below it, which is not a negative number."""
    if len(rows) > (rows[-1] - rows[0]) / 2 + 2:
        return rows, values
    is_year = (np.abs(values) >= 1868) & (np.abs(values) <= RECENT_YEARS[1])
    is_era = (values > 0) & (values < 200) & np.append(is_year[1:] & (np.diff(rows) == 1), False)
    if is_year.sum() < 2 or not (is_year | is_era).all() or (np.diff(rows[is_year]) < 4).any():
        return rows, values
    return rows[is_year], np.abs(values[is_year])


def _with_annual_rows(values: Floats) -> Floats:
    """Among months such as 202001, the year 2020 becomes 202013, as a 13th month."""
    is_year = (values >= 1800) & (values < 2200) & (values % 1 == 0)
    is_month = (values >= 180_000) & (values < 220_000)
    return np.where(is_year & (min(is_year.sum(), is_month.sum()) > 1), values * 100 + 13, values)


def _moves_steadily(values: Floats) -> bool:
    """Periods mostly run one way, or leave no gaps if they are shuffled: 2003, 2001, 2002."""
    steps = np.sign(np.diff(values))
    if not steps.any() or abs(steps[steps != 0].mean()) >= 0.3:
        return True
    return bool((np.diff(np.sort(values)) == 1).mean() > MOST)


def _needs_no_heading(dated: Timeline, are_counts: bool, is_first: bool) -> bool:
    """2019, 2020 pass in the first column; 43831, 43862 anywhere, as they begin their months."""
    if not all_within(dated.year, PLAUSIBLE_YEARS):
        return False
    if dated.distinct < thresholds.FEWEST_PERIODS:
        is_likely_place = is_first or len(dated.year) > 2 * dated.distinct
        return is_likely_place and not are_counts and dated.year.min() >= RECENT_YEARS[0]
    on_month_edges = (dated.day == 1).all() or (date_of(dated.days + 1)[2] == 1).all()
    return bool(not are_counts or on_month_edges or (is_first and dated.year.min() > 1950))


def _is_even(dated: Timeline) -> bool:
    if dated.distinct == len(dated.days) > 1:  # Dates that never repeat may be in any order.
        return regularity(dated.days) >= MOST
    return dated.distinct == 1 or calendar.run_evenly(dated.days)


def _floor(values: Floats) -> Ints:
    return np.floor(values).astype(np.int64)


def _iso(day: int) -> str:
    return str(np.datetime64(int(day), "D"))


def _decimal_years(column: _Column) -> Dates | None:
    values, year = column.values, column.whole
    if not (fraction := values - year).any():
        return None
    # 2020.1 to 2020.4 number the quarters, and 2020.01 to 2020.12 the months.
    for scale, most in ((10, 4), (100, 12)):
        number = _floor(fraction * scale + 0.5)
        if np.abs(fraction * scale - number).max() <= 1e-6 and all_within(number, (1, most)):
            if most == 12:
                return Dates(Span.MONTH, year, number)
            halves = settle_pairs(year, number, [])._replace(notices=())
            are_halves = np.all(halves.span == Span.HALF)
            return halves if are_halves else Dates(Span.QUARTER, year, number * 3 - 2)
    steps = np.diff(np.unique(values))
    if len(steps) and np.median(steps) < 1 / 15:  # Closer than months: 2020.003, 2020.005.
        day = fraction * (days_of(year + 1, 1, 1) - days_of(year, 1, 1))
        # A day is marked by its start or by its noon, whichever the whole column is nearer.
        shift = 0.5 if np.abs(day - np.rint(day)).mean() < 0.25 else 0
        return Dates(Span.DAY, *date_of(days_of(year, 1, 1) + _floor(day + shift)))
    # February is marked by its start, as 2020.08 or 2020.084, or by its middle, as 2020.125.
    months = _floor(values * 12 + 0.25)
    return Dates(Span.MONTH, months // 12, months % 12 + 1)


def _year_and_quarter(column: _Column) -> Dates | None:
    year, quarter = np.divmod(column.whole, 10)
    return Dates(Span.QUARTER, year, quarter * 3 - 2) if set(quarter) == {1, 2, 3, 4} else None


def _year_and_month(column: _Column) -> Dates:
    year, number = np.divmod(column.whole, 100)
    dates = settle_pairs(year, number, column.heading)
    is_annual: Mask = (number == 13) & (dates.span == Span.MONTH)
    span, month = np.where(is_annual, Span.YEAR, dates.span), np.where(is_annual, 1, dates.month)
    return dates._replace(span=span, month=month)


def _year_month_and_day(column: _Column) -> Dates:
    return Dates(Span.DAY, column.whole // 10_000, column.whole // 100 % 100, column.whole % 100)


def _serials(column: _Column) -> Dates | None:
    values, days = column.values, column.whole + column.grid.day_zero
    if values.max() < 10_000 and (np.abs(np.diff(values)) == 1).sum() > len(values) / 2:
        return None  # 701, 702, 703 are more likely a count of periods than days in 1901.
    notice = f"The dates are spreadsheet day numbers: {values[0]:.0f} was read as {_iso(days[0])}."
    return Dates(Span.DAY, *date_of(days), (notice,))


def _unix_times(column: _Column) -> Dates:
    seconds = column.values / 1000 if column.values.max() > 1e10 else column.values
    days, zone = _floor(seconds / _SECONDS_A_DAY), "days in UTC"
    if (is_eve := are_eves(days, _floor(seconds % _SECONDS_A_DAY), in_utc=True)).any():
        days, zone = days + is_eve, "midnight east of Greenwich"
    return Dates(Span.DAY, *date_of(days), (f"The dates are Unix times, and were read as {zone}.",))


_SERIALS, _UNIX_TIMES = (367, 110_000), (1e8, 1e13)
# The range of each form, and its reader, in the order to try them.
_FORMS: tuple[tuple[tuple[float, float], Callable[[_Column], Dates | None]], ...] = (
    (_YEARS, _decimal_years),  # 2020.25
    (_YEARS, lambda column: Dates(Span.YEAR, column.whole)),  # 2020
    ((18_000, 22_000), _year_and_quarter),  # 20204
    (_YEARS_AND_MONTHS, _year_and_month),  # 202012, or the week 202053
    ((10_000_000, 30_000_000), _year_month_and_day),  # 20201231
    (_SERIALS, _serials),  # 44196
    (_UNIX_TIMES, _unix_times),  # 1609372800, or the same in milliseconds
)
