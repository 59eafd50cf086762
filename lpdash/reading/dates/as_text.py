"""A column of periods written as text. What one cell leaves ambiguous, the column settles."""

import re
from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lpdash.errors import InputError
from lpdash.reading import thresholds
from lpdash.reading.cells.grid import Grid, Ints, Mask, Notices
from lpdash.reading.cells.stamps import NO_STAMP, NO_YEAR, Span, Stamp, read_stamp, split_labelled
from lpdash.reading.dates.order import ORDERS, are_swapped, full_years, order_of
from lpdash.reading.dates.timeline import Dates, Timeline
from lpdash.reading.dates.weeks import are_weeks, weeks
from lpdash.reading.thresholds import CLEAR_MAJORITY, MAJORITY, NEARLY_ALL, all_within
from lpdash.reading.words import LONE_NUMERALS

TWO_YEAR_NOTICE = "Each period spans two calendar years and is dated by the first."
BUDDHIST_YEARS, _BUDDHIST_LEAD = (2440, 2620), 543
_SAMPLE = 40
# Taiwan's files leave out the name of the era, as in 110年1月. No other era has three digits.
_TAIWANESE = re.compile(r"1[0-3]\d(?: ?年|M\d\d$|Q\d$)")


def stamps_in(grid: Grid, column: int) -> Ints | None:
    """The stamp of each row, as four arrays; None if a sample of the column has no periods."""
    read: Callable[[str], Stamp] = grid.cells.stamp if grid.cells.periods else read_stamp
    rows = np.flatnonzero(grid.is_text[:, column])
    texts = [grid.text(row, column) for row in rows[:: len(rows) // _SAMPLE + 1]]
    if sum(map(bool, map(_TAIWANESE.match, texts))) > 1:
        read = _read_taiwanese
    if not any(read(text)[0] != Span.NONE for text in texts):
        if not grid.transposed or not _are_labelled(texts):
            return None
        read = _read_labelled
    if len(rows) == 1 and read(texts[0])[0] in (Span.DAY, Span.TRIPLE) and not grid.year:
        return None  # This is one row of a table whose dates run the other way.
    codes, positions = np.unique(grid.codes[rows, column], return_inverse=True)
    distinct = map(read, grid.cells.texts(codes))
    stamps = np.tile(np.array(NO_STAMP), (grid.height, 1))
    stamps[rows] = np.fromiter(chain.from_iterable(distinct), np.int64).reshape(-1, 4)[positions]
    if ((stamps[:, 0] == Span.ROMAN) & (stamps[:, 2] > 5)).any():
        texts = grid.cells.texts(grid.codes[:, column])
        for numeral, month in LONE_NUMERALS.items():
            stamps[[text == numeral for text in texts]] = Span.ROMAN, NO_YEAR, month, 1
    return stamps.T


def _read_taiwanese(text: str) -> Stamp:
    return read_stamp(f"民國{text}" if text[:1].isdecimal() else text)


def _read_labelled(text: str) -> Stamp:
    return split_labelled(text)[1]


def _are_labelled(texts: list[str]) -> bool:
    """Whether headings each hold a name and a period, as "Exports 2020M01" does."""
    found = [(label, stamp) for label, stamp in map(split_labelled, texts) if stamp != NO_STAMP]
    labels, periods = {label for label, _ in found}, {stamp for _, stamp in found}
    are_most = len(found) > CLEAR_MAJORITY * len(texts)
    return are_most and len(periods) >= thresholds.FEWEST_PERIODS and len(labels) <= len(found) / 2


def settle(grid: Grid, column: int, stamps: Ints, date_order: str | None) -> Timeline:
    """Turn a column's stamps into periods, in place."""
    notices: Notices = ()
    span, year, month, day = stamps
    for kind, read in ((Span.PAIR, settle_pairs), (Span.WEEK, weeks)):
        if (rows := np.flatnonzero(span == kind)).size:
            dates = read(year[rows], month[rows], grid.heading(rows[0], column))
            stamps[:, rows], notices = dates.stamps(), notices + dates.notices
    if (numerals := span == Span.ROMAN).any():
        length = Span.MONTH if month[numerals].max() > 4 else Span.QUARTER
        span[numerals], month[numerals] = length, (month[numerals] - 1) * length + 1
    _settle_fractions(grid, column, stamps)
    is_spelt_out, is_day = span == Span.DAY, np.isin(span, (Span.DAY, Span.TRIPLE))
    if (triples := np.flatnonzero(span == Span.TRIPLE)).size:
        numbers = stamps[1:, triples]
        among = [order for order in ORDERS if order == date_order] or ORDERS
        order, assumed = order_of(grid, column, triples, numbers, among)
        span[triples], stamps[1:, triples] = Span.DAY, numbers[ORDERS[order]]
        notices += assumed
    given = (span >= Span.DAY) & (year != NO_YEAR)
    if (short := given & (year < 100)).any():
        _refuse_days_without_year(grid, column, short & (span == Span.MONTH), stamps)
        year[short], notice = full_years(year[short], grid.cite(np.flatnonzero(short)[-1], column))
        notices += (notice,)
    if given.any() and all_within(year[given], BUDDHIST_YEARS):
        year[given], assumed = from_buddhist(year[given])
        notices += assumed
    if is_spelt_out.any():
        example = int(np.argmax(is_spelt_out & (day != month)))
        cell = grid.cite(example, column)
        if are_swapped(year[is_day], month[is_day], day[is_day], is_spelt_out[is_day]):
            stamps[2:, is_spelt_out] = stamps[:1:-1, is_spelt_out]
            notices += (f"Day and month had changed places, as in {cell}, and were changed back.",)
    if (span == Span.MONTH).any() and (day[is_day] == 1).all():
        span[is_day] = Span.MONTH  # A spreadsheet made a date of "Mar 2020" but not of "Mai 2020".
    return Timeline(span, year, month, day, (column,), notices)


def settle_pairs(year: Ints, number: Ints, heading: list[str]) -> Dates:
    """Periods such as 2010-11, whose number is the next year, a week, quarter, half or month."""
    if (is_next_year := number == (year + 1) % 100).mean() > NEARLY_ALL:
        return Dates(np.where(is_next_year, Span.YEAR, Span.NONE), year, 1, 1, (TWO_YEAR_NOTICE,))
    if are_weeks(year, number, heading):
        return weeks(year, number, heading)
    if number.max() == 4 and number.min() == 1 and year.min() < year.max():
        notice = "The number after each year runs from 1 to 4 and was read as a quarter."
        return Dates(Span.QUARTER, year, number * 3 - 2, 1, (notice,))
    if number.max() == 2 and number.min() == 1 and 1 < np.ptp(year) < MAJORITY * len(year):
        notice = "The number after each year is 1 or 2 and was read as a half-year."
        return Dates(Span.HALF, year, number * 6 - 5, 1, (notice,))
    return Dates(Span.MONTH, year, number)


def from_buddhist(years: NDArray[Any]) -> tuple[NDArray[Any], Notices]:
    western = years - _BUDDHIST_LEAD
    return western, (f"Years are of the Buddhist era: {years[-1]:.0f} is {western[-1]:.0f}.",)


def _settle_fractions(grid: Grid, column: int, stamps: Ints) -> None:
    """2015.1/4 to 2015.4/4 are quarters and 2015.1/2 a half-year, if no other day occurs."""
    for kind, (year, part, whole) in ((Span.DAY, (1, 2, 3)), (Span.TRIPLE, (3, 1, 2))):
        rows = np.flatnonzero(stamps[0] == kind)
        if not len(rows) or (count := int(stamps[whole, rows[0]])) not in (2, 4):
            continue
        numbers, text = stamps[part, rows], grid.text(rows[0], column)
        is_fraction = text.count("/") == 1 and re.search(rf"(?<!\d)\d/{count}(?!\d)", text)
        if is_fraction and (stamps[whole, rows] == count).all() and numbers.max() <= count:
            span = 12 // count
            stamps[:, rows] = Dates(span, stamps[year, rows], (numbers - 1) * span + 1).stamps()


def _refuse_days_without_year(grid: Grid, column: int, rows: Mask, stamps: Ints) -> None:
    """Jan-20, Jan-21, ... Feb-01 are days, but each alone looks like a month and a year."""
    number, month = stamps[1, rows], stamps[2, rows]
    same_month = (np.diff(month) == 0) & (np.diff(number) != 0)
    # Jan-18, Jan-19, Jan-20 may be annual data, but hardly Jan-01 to Jan-30.
    is_days = len(set(month.tolist())) > 1 or (len(set(number.tolist())) >= 28 and number.min() > 0)
    if is_days and number.max() <= 31 and same_month.mean() > MAJORITY:
        cell = grid.cite(int(np.argmax(rows)), column)
        raise InputError(f"Dates such as {cell} have no year. Save the file with full dates.")
