"""A column of periods written as text, with what single cells leave open settled from all."""

import re
from itertools import chain

import numpy as np

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Grid, Ints, Mask
from lpdash.reading.cells.stamps import (
    NO_STAMP,
    NO_YEAR,
    Span,
    Stamp,
    read_part_of_year,
    read_stamp,
    split_labelled,
)
from lpdash.reading.dates.order import ORDERS, are_swapped, full_years, order_of
from lpdash.reading.dates.timeline import Timeline

_SAMPLE = 40
_LATE_IN_UTC = re.compile(r"[T ](?:1[2-9]|2\d):[03]0:00(?:\.0+)?(?:Z|\+00:?00| UTC)$")


def stamps_in(grid: Grid, column: int, *, beside_year: bool = False) -> Ints | None:
    """The stamp of each row, as four arrays; None if a sample of the column shows too few."""
    read = read_part_of_year if beside_year else read_stamp
    rows = np.flatnonzero(grid.is_text[:, column])
    sample = rows[:: len(rows) // _SAMPLE + 1]
    texts = [grid.text(row, column) for row in sample]
    if not any(read(text)[0] != Span.NONE for text in texts):
        if beside_year or not grid.turned or not _are_labelled(texts):
            return None
        read = _read_labelled
    codes, positions = np.unique(grid.codes[rows, column], return_inverse=True)
    distinct = map(read, map(grid.cells.text.__getitem__, codes.tolist()))
    stamps = np.tile(np.array(NO_STAMP), (grid.height, 1))
    stamps[rows] = np.fromiter(chain.from_iterable(distinct), np.int64).reshape(-1, 4)[positions]
    return stamps.T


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
    is_spelt_out = span == Span.DAY
    if (triples := np.flatnonzero(span == Span.TRIPLE)).size:
        numbers = stamps[1:, triples]
        order = date_order or order_of(grid, column, triples, numbers, notices)
        span[triples], stamps[1:, triples] = Span.DAY, numbers[ORDERS[order]]
    if (short := (span >= Span.DAY) & (year != NO_YEAR) & (year < 100)).any():
        _refuse_days_without_year(grid, column, short & (span == Span.MONTH), stamps)
        year[short] = full_years(grid, column, np.flatnonzero(short), year[short], notices)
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
        notices.append("Each period spans two calendar years and goes by the first.")
        return np.where(number == (year + 1) % 100, Span.YEAR, Span.NONE), ones
    if number.max() == 4 and number.min() == 1 and year.min() < year.max():
        notices.append("The number after each year runs from 1 to 4 and was read as a quarter.")
        return ones * Span.QUARTER, number * 3 - 2
    return ones * Span.MONTH, number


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
