"""A column of periods written as text, with what single cells leave open settled from all."""

import calendar
from datetime import date
from itertools import chain

import numpy as np

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Grid, Ints, Mask
from lpdash.reading.dates.stamps import (
    NO_STAMP,
    NO_YEAR,
    Span,
    Stamp,
    read_part_of_year,
    read_stamp,
    split_labelled,
)
from lpdash.reading.dates.timeline import Timeline, days_of, exists, regularity
from lpdash.reading.options import AmbiguityError

_SAMPLE = 40
_YEARS_AHEAD = 10
# Where the year, the month and the day stand among three numbers.
_ORDERS = {"dmy": [2, 1, 0], "mdy": [2, 0, 1], "ymd": [0, 1, 2]}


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
    if (triples := np.flatnonzero(span == Span.TRIPLE)).size:
        numbers = stamps[1:, triples]
        order = date_order or _date_order(grid, column, triples, numbers)
        span[triples], stamps[1:, triples] = Span.DAY, numbers[_ORDERS[order]]
    if (short := (span >= Span.DAY) & (year != NO_YEAR) & (year < 100)).any():
        _refuse_days_without_year(grid, column, short & (span == Span.MONTH), stamps)
        year[short] = _with_century(year[short])
        last = int(np.flatnonzero(short)[-1])
        notices.append(f"Years have two digits: {grid.cite(last, column)} is in {year[last]}.")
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


def _with_century(years: Ints) -> Ints:
    """Two-digit years as the one unbroken run that ends near the present or before."""
    run = np.rint(np.unwrap(years, period=100)).astype(np.int64)
    steps = np.diff(run)
    if not ((steps >= 0).all() or (steps <= 0).all()):
        seen = np.unique(years)
        last = seen[np.argmax(np.diff(seen, append=seen[0] + 100))]
        run = np.where(years > last, years - 100, years)
    return run + (date.today().year + _YEARS_AHEAD - int(run.max())) // 100 * 100


def _refuse_days_without_year(grid: Grid, column: int, rows: Mask, stamps: Ints) -> None:
    """Jan-20, Jan-21, ... Feb-01 are days, and would pass for months of thirty years."""
    number, month = stamps[1, rows], stamps[2, rows]
    same_month = (np.diff(month) == 0) & (np.diff(number) != 0)
    if len(set(month.tolist())) > 1 and number.max() <= 31 and same_month.mean() > 0.6:
        raise InputError(
            f"Dates such as {grid.cite(int(np.argmax(rows)), column)} have no year. "
            "Save the file with full dates."
        )


def _date_order(grid: Grid, column: int, rows: Ints, numbers: Ints) -> str:
    """The order under which the dates exist and, failing that, are evenly spaced."""
    dates = {}
    for order, places in _ORDERS.items():
        year, month, day = numbers[places]
        dates[order] = (_with_century(year) if year.max() < 100 else year, month, day)
    valid = {order: exists(*parts) for order, parts in dates.items()}
    most = max(found.sum() for found in valid.values())
    days = {o: days_of(*dates[o])[valid[o]] for o in _ORDERS if valid[o].sum() == most}
    fits = {order: regularity(found) for order, found in days.items()}
    orders = [order for order in days if fits[order] >= 0.7 * max(fits.values())]
    example = grid.text(rows[0], column)
    if len(orders) > 1 and "-" not in example:
        # Custom settles the rest: slashes do not put the year first, nor dots the month.
        unusual = ("ymd", "mdy") if example.count(".") >= 2 else ("ymd",)
        orders = [order for order in orders if order not in unusual] or orders
    differs = np.any([days[order] != days[orders[0]] for order in orders], axis=0)
    years = dates[orders[0]][0]
    is_annual = "ymd" not in orders and len(set(years.tolist())) == len(np.unique(days[orders[0]]))
    if is_annual or not differs.any():
        return orders[0]
    at = int(np.flatnonzero(valid[orders[0]])[np.argmax(differs)])
    raise AmbiguityError(
        f"Which date is {grid.cite(rows[at], column)}?",
        "date_order",
        {order: _in_words(*(int(part[at]) for part in dates[order])) for order in orders},
    )


def _in_words(year: int, month: int, day: int) -> str:
    return f"{day} {calendar.month_name[month] if month <= 12 else month} {year}"
