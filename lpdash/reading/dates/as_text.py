"""A column of periods written as text, with what single cells leave open settled from all."""

import re
from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Grid, Ints, Mask
from lpdash.reading.cells.stamps import (
    LONE_NUMERALS,
    NO_STAMP,
    NO_YEAR,
    Span,
    Stamp,
    read_stamp,
    split_labelled,
)
from lpdash.reading.dates.order import ORDERS, are_swapped, full_years, order_of
from lpdash.reading.dates.timeline import Timeline

GOES_BY_THE_FIRST = "Each period spans two calendar years and goes by the first."
_SAMPLE = 40
_BUDDHIST_YEARS, _BUDDHIST_LEAD = (2440, 2620), 543
# In Taiwan the era goes without saying, and no other has years of three digits.
_MINGUO = re.compile(r"1[0-3]\d(?: ?年|M\d\d$|Q\d$)")
_LATE_IN_UTC = re.compile(r"[T ](?:1[2-9]|2\d):[03]0:00(?:\.0+)?(?:Z|\+00:?00| UTC)$")


def stamps_in(grid: Grid, column: int) -> Ints | None:
    """The stamp of each row, as four arrays; None if a sample of the column shows too few."""
    read: Callable[[str], Stamp] = grid.cells.stamp if grid.cells.periods else read_stamp
    rows = np.flatnonzero(grid.is_text[:, column])
    sample = rows[:: len(rows) // _SAMPLE + 1]
    texts = [grid.text(row, column) for row in sample]
    if sum(map(bool, map(_MINGUO.match, texts))) > 1:
        read = _read_minguo
    if not any(read(text)[0] != Span.NONE for text in texts):
        if not grid.turned or not _are_labelled(texts):
            return None
        read = _read_labelled
    if len(rows) == 1 and read(texts[0])[0] in (Span.DAY, Span.TRIPLE) and not grid.year:
        return None  # Across a table whose dates run down.
    codes, positions = np.unique(grid.codes[rows, column], return_inverse=True)
    distinct = map(read, grid.cells.texts(codes))
    stamps = np.tile(np.array(NO_STAMP), (grid.height, 1))
    stamps[rows] = np.fromiter(chain.from_iterable(distinct), np.int64).reshape(-1, 4)[positions]
    if ((stamps[:, 0] == Span.ROMAN) & (stamps[:, 2] > 5)).any():
        texts = grid.cells.texts(grid.codes[:, column])
        for numeral, month in LONE_NUMERALS.items():
            stamps[[text == numeral for text in texts]] = Span.ROMAN, NO_YEAR, month, 1
    return stamps.T


def _read_minguo(text: str) -> Stamp:
    return read_stamp(f"民國{text}" if text[:1].isdecimal() else text)


def _read_labelled(text: str) -> Stamp:
    return split_labelled(text)[1]


def _are_labelled(texts: list[str]) -> bool:
    """Whether headings are periods that each carry the name of what was measured."""
    found = [(label, stamp) for label, stamp in map(split_labelled, texts) if stamp != NO_STAMP]
    labels, periods = {label for label, _ in found}, {stamp for _, stamp in found}
    return len(periods) >= 4 and len(found) > 0.7 * len(texts) and len(labels) <= len(found) / 2


def settle(grid: Grid, column: int, stamps: Ints, date_order: str | None) -> Timeline:
    """Turn a column's stamps into periods, in place."""
    notices: list[str] = []
    span, year, month, day = stamps
    if (pairs := span == Span.PAIR).any():
        span[pairs], month[pairs] = settle_pairs(year[pairs], month[pairs], notices)
    if (numerals := span == Span.ROMAN).any():
        length = Span.MONTH if month[numerals].max() > 4 else Span.QUARTER
        span[numerals], month[numerals] = length, (month[numerals] - 1) * length + 1
    _settle_fractions(grid, column, stamps)
    is_spelt_out = span == Span.DAY
    if (triples := np.flatnonzero(span == Span.TRIPLE)).size:
        numbers = stamps[1:, triples]
        among = [order for order in ORDERS if order == date_order] or ORDERS
        order = order_of(grid, column, triples, numbers, notices, among)
        span[triples], stamps[1:, triples] = Span.DAY, numbers[ORDERS[order]]
    if (short := (span >= Span.DAY) & (year != NO_YEAR) & (year < 100)).any():
        _refuse_days_without_year(grid, column, short & (span == Span.MONTH), stamps)
        year[short] = full_years(grid, column, np.flatnonzero(short), year[short], notices)
    if (given := (span >= Span.DAY) & (year != NO_YEAR)).any() and are_buddhist(year[given]):
        year[given] = from_buddhist(year[given], notices)
    if is_spelt_out.any():
        example = int(np.argmax(is_spelt_out & (day != month)))
        is_day = span == Span.DAY
        if are_swapped(year[is_day], month[is_day], day[is_day], is_spelt_out[is_day]):
            stamps[2:, is_spelt_out] = stamps[:1:-1, is_spelt_out]
            notices.append(
                f"Day and month had changed places in dates such as {grid.cite(example, column)}, "
                "and were changed back."
            )
        if _LATE_IN_UTC.search(grid.text(example, column)):
            notices.append(
                f"Times such as {grid.cite(example, column)} were dated by their day in UTC, "
                "which may be the day before the local one."
            )
    if (span == Span.MONTH).any() and (day[span == Span.DAY] == 1).all():
        # A spreadsheet turns some months into dates and leaves others as text.
        span[span == Span.DAY] = Span.MONTH
    return Timeline(span, year, month, day, (column,), notices)


def settle_pairs(year: Ints, number: Ints, notices: list[str]) -> tuple[Ints, Ints]:
    """The span and first month of periods such as 2010-11."""
    ones = np.ones_like(number)
    if (number == (year + 1) % 100).mean() > 0.9:
        notices.append(GOES_BY_THE_FIRST)
        return np.where(number == (year + 1) % 100, Span.YEAR, Span.NONE), ones
    if number.max() == 4 and number.min() == 1 and year.min() < year.max():
        notices.append("The number after each year runs from 1 to 4 and was read as a quarter.")
        return ones * Span.QUARTER, number * 3 - 2
    if number.max() == 2 and number.min() == 1 and 1 < np.ptp(year) < 0.6 * len(year):
        notices.append("The number after each year is 1 or 2 and was read as a half-year.")
        return ones * Span.HALF, number * 6 - 5
    return ones * Span.MONTH, number


def are_buddhist(years: NDArray[Any]) -> bool:
    return bool(_BUDDHIST_YEARS[0] <= years.min() and years.max() <= _BUDDHIST_YEARS[1])


def from_buddhist(years: NDArray[Any], notices: list[str]) -> NDArray[Any]:
    western: NDArray[Any] = years - _BUDDHIST_LEAD
    notices.append(f"Years are of the Buddhist era: {years[-1]:.0f} is {western[-1]:.0f}.")
    return western


def _settle_fractions(grid: Grid, column: int, stamps: Ints) -> None:
    """2015.1/4 to 2015.4/4 are quarters and 2015.1/2 a half-year, if no other day occurs."""
    span = stamps[0]
    for kind, (year, part, whole) in ((Span.DAY, (1, 2, 3)), (Span.TRIPLE, (3, 1, 2))):
        rows = np.flatnonzero(span == kind)
        if not len(rows) or (count := int(stamps[whole, rows[0]])) not in (2, 4):
            continue
        numbers, text = stamps[part, rows], grid.text(rows[0], column)
        is_fraction = text.count("/") == 1 and re.search(rf"(?<!\d)\d/{count}(?!\d)", text)
        if is_fraction and (stamps[whole, rows] == count).all() and numbers.max() <= count:
            length, years = 12 // count, stamps[year, rows]
            stamps[:, rows] = np.broadcast_arrays(length, years, (numbers - 1) * length + 1, 1)


def _refuse_days_without_year(grid: Grid, column: int, rows: Mask, stamps: Ints) -> None:
    """Jan-20, Jan-21, ... Feb-01 are days, and would pass for months of thirty years."""
    number, month = stamps[1, rows], stamps[2, rows]
    same_month = (np.diff(month) == 0) & (np.diff(number) != 0)
    # One month's name alone may go with each of some years, but hardly with 1 to 30.
    is_days = len(set(month.tolist())) > 1 or (len(set(number.tolist())) >= 28 and number.min() > 0)
    if is_days and number.max() <= 31 and same_month.mean() > 0.6:
        raise InputError(
            f"Dates such as {grid.cite(int(np.argmax(rows)), column)} have no year. "
            "Save the file with full dates."
        )
