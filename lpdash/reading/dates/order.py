"""Which of a date's numbers is the day, and which century a short year is in."""

from collections.abc import Iterable
from datetime import date

import numpy as np

from lpdash.reading.cells.grid import Grid, Ints, Mask
from lpdash.reading.dates.timeline import days_of, exists, regularity
from lpdash.reading.options import AmbiguityError
from lpdash.reading.words import MONTH_NAMES

_YEARS_AHEAD = 10
# Where the year, the month and the day stand among three numbers.
ORDERS = {"dmy": [2, 1, 0], "mdy": [2, 0, 1], "ymd": [0, 1, 2]}


def with_century(years: Ints) -> Ints:
    """Two-digit years as the one unbroken run that ends near the present or before."""
    run = np.rint(np.unwrap(years, period=100)).astype(np.int64)
    if not _is_sorted(run):
        seen = np.unique(years)
        last = seen[np.argmax(np.diff(seen, append=seen[0] + 100))]
        run = np.where(years > last, years - 100, years)
    return run + (date.today().year + _YEARS_AHEAD - int(run.max())) // 100 * 100


def full_years(grid: Grid, column: int, rows: Ints, years: Ints, notices: list[str]) -> Ints:
    """The two-digit years of some rows with their century, and a notice of the one chosen."""
    years = with_century(years)
    notices.append(f"Years have two digits: {grid.cite(rows[-1], column)} is in {years[-1]}.")
    return years


def are_swapped(year: Ints, month: Ints, day: Ints, is_suspect: Mask) -> bool:
    """Whether some dates are evenly spaced only once their day and month change places.

    A spreadsheet that expects the other order swaps them wherever the day is 12 or less.
    """
    if is_suspect.sum() < 6 or day[is_suspect].max() > 12:
        return False
    swapped = days_of(year, np.where(is_suspect, day, month), np.where(is_suspect, month, day))
    given = days_of(year, month, day)
    is_disordered = _is_sorted(swapped) and not _is_sorted(given)
    return regularity(swapped) >= 0.9 and (is_disordered or regularity(given) < 0.6)


def _is_sorted(numbers: Ints) -> bool:
    steps = np.diff(numbers)
    return bool((steps >= 0).all() or (steps <= 0).all())


def in_order(numbers: Ints, order: str) -> tuple[Ints, Ints, Ints]:
    """Three rows of numbers as years, months and days."""
    year, month, day = numbers[ORDERS[order]]
    return with_century(year) if year.max() < 100 else year, month, day


def order_of(
    grid: Grid,
    column: int,
    rows: Ints,
    numbers: Ints,
    notices: list[str],
    among: Iterable[str] = ORDERS,
) -> str:
    """The order under which the dates exist and, failing that, are evenly spaced."""
    dates = {order: in_order(numbers, order) for order in among}
    valid = {order: exists(*parts) for order, parts in dates.items()}
    most = max(found.sum() for found in valid.values())
    days = {o: days_of(*dates[o])[valid[o]] for o in dates if valid[o].sum() == most}
    fits = {order: regularity(found) for order, found in days.items()}
    orders = [order for order in days if fits[order] >= 0.7 * max(fits.values())]
    example = grid.text(rows[0], column)
    if len(orders) > 1 and "-" not in example and not example.isdecimal():
        # Custom settles the rest: slashes do not put the year first, nor dots the month.
        unusual = ("ymd", "mdy") if example.count(".") >= 2 else ("ymd",)
        orders = [order for order in orders if order not in unusual] or orders
    differs = np.any([days[order] != days[orders[0]] for order in orders], axis=0)
    years = dates[orders[0]][0]
    is_annual = "ymd" not in orders and len(set(years.tolist())) == len(np.unique(days[orders[0]]))
    if is_annual or not differs.any():
        return orders[0]
    at = int(np.flatnonzero(valid[orders[0]])[np.argmax(differs)])
    for order in orders:
        _, month, day = dates[order]
        if len(set(month.tolist())) == 12 and (day == 1).all():
            notices.append(
                f"The dates were read as the twelve months of a year: {grid.cite(rows[at], column)}"
                f" is {in_words(dates[order], at)}."
            )
            return order
    raise AmbiguityError(
        f"Which date is {grid.cite(rows[at], column)}?",
        "date_order",
        {order: in_words(dates[order], at) for order in orders},
    )


def in_words(dates: tuple[Ints, Ints, Ints], at: int) -> str:
    year, month, day = (int(part[at]) for part in dates)
    return f"{day} {MONTH_NAMES[month - 1] if 1 <= month <= 12 else month} {year}"
