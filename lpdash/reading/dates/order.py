"""Which of a date's numbers is the day, and which century a two-digit year is in."""

from collections.abc import Iterable
from datetime import date

import numpy as np

from lpdash.reading.cells.grid import Grid, Ints, Mask, Notices
from lpdash.reading.dates.timeline import days_of, exists, regularity, run_evenly
from lpdash.reading.options import AmbiguityError
from lpdash.reading.thresholds import CLEAR_MAJORITY, FEWEST_PERIODS, MAJORITY, NEARLY_ALL
from lpdash.reading.words import MONTH_NAMES

_YEARS_AHEAD = 10  # A file may hold forecasts.
# The positions of the year, the month and the day among three numbers.
ORDERS = {"dmy": [2, 1, 0], "mdy": [2, 0, 1], "ymd": [0, 1, 2]}


def _with_century(years: Ints) -> Ints:
    """98, 99, 00 as the latest unbroken run that does not end far in the future."""
    run = np.rint(np.unwrap(years, period=100)).astype(np.int64)
    if not _is_sorted(run):
        seen = np.unique(years)
        last = seen[np.argmax(np.diff(seen, append=seen[0] + 100))]
        run = np.where(years > last, years - 100, years)
    return run + (date.today().year + _YEARS_AHEAD - int(run.max())) // 100 * 100


def full_years(years: Ints, last_cell: str) -> tuple[Ints, str]:
    """Two-digit years with their century, and a notice of the one chosen."""
    years = _with_century(years)
    return years, f"Years have two digits: {last_cell} is in {years[-1]}."


def are_swapped(year: Ints, month: Ints, day: Ints, is_suspect: Mask) -> bool:
    """A spreadsheet that expects the month first makes 3 January of 01/03, but leaves 13/03."""
    if is_suspect.sum() < 6 or day[is_suspect].max() > 12:
        return False
    swapped = days_of(year, np.where(is_suspect, day, month), np.where(is_suspect, month, day))
    given = days_of(year, month, day)
    is_disordered = _is_sorted(swapped) and not _is_sorted(given)
    return regularity(swapped) >= NEARLY_ALL and (is_disordered or regularity(given) < MAJORITY)


def years_from_days(year: Ints, day: Ints) -> Ints:
    """The years of Dec-99, Jan-00, Jan-01, of which a spreadsheet takes the last for a day."""
    is_changed = year == year[np.lexsort((year, day))[-1]]
    return _with_century(np.where(is_changed, day, year % 100))


def are_months_in_disguise(year: Ints, month: Ints, day: Ints) -> bool:
    """Whether dates leave gaps as days, but with the day for a year run on month after month."""
    if np.ptp(year[day > 1].tolist() or [0]) or np.ptp(month) == 0:
        return False
    given, meant = days_of(year, month, day), days_of(years_from_days(year, day), month, 1)
    periods = np.unique(meant)
    if not len(periods) == len(np.unique(given)) > FEWEST_PERIODS or np.ptp(meant) < 365:
        return False
    is_within_years = np.median(np.diff(periods)) < 200
    is_regular = run_evenly(meant) and regularity(meant) >= NEARLY_ALL
    return bool(is_within_years and is_regular and _gaps(meant) + 1 < _gaps(given))


def _gaps(days: Ints) -> int:
    """How many periods are missing among some dates."""
    steps = np.diff(np.unique(days))
    return int((np.rint(steps / np.median(steps)) - 1).clip(0).sum())


def _is_sorted(numbers: Ints) -> bool:
    return bool((np.diff(numbers) >= 0).all() or (np.diff(numbers) <= 0).all())


def in_order(numbers: Ints, order: str) -> tuple[Ints, Ints, Ints]:
    """Three rows of numbers as years, months and days."""
    year, month, day = numbers[ORDERS[order]]
    return _with_century(year) if year.max() < 100 else year, month, day


def order_of(
    grid: Grid, column: int, rows: Ints, numbers: Ints, among: Iterable[str]
) -> tuple[str, Notices]:
    """The order in which the dates exist, as 13/01/2020 does in one, or else are evenly spaced."""
    dates = {order: in_order(numbers, order) for order in among}
    valid = {order: exists(*parts) for order, parts in dates.items()}
    most = max(found.sum() for found in valid.values())
    days = {o: days_of(*dates[o])[valid[o]] for o in dates if valid[o].sum() == most}
    for order in days if len(days) > 1 else ():
        if valid[order].all() and order != "ymd" and are_months_in_disguise(*dates[order]):
            return order, ()
    fits = {order: regularity(found) for order, found in days.items()}
    orders = [order for order in days if fits[order] >= CLEAR_MAJORITY * max(fits.values())]
    example = grid.text(rows[0], column)
    if len(orders) > 1 and "-" not in example and not example.isdecimal():
        # By convention 01/02/03 does not have the year first, nor 01.02.03 the month.
        unusual = ("ymd", "mdy") if example.count(".") >= 2 else ("ymd",)
        orders = [order for order in orders if order not in unusual] or orders
    differs = np.any([days[order] != days[orders[0]] for order in orders], axis=0)
    years = dates[orders[0]][0]
    is_annual = "ymd" not in orders and len(set(years.tolist())) == len(np.unique(days[orders[0]]))
    if is_annual or not differs.any():
        return orders[0], ()
    at = int(np.flatnonzero(valid[orders[0]])[np.argmax(differs)])
    cell, choices = grid.cite(rows[at], column), {o: in_words(dates[o], at) for o in orders}
    for order, meaning in choices.items():
        _, month, day = dates[order]
        if len(set(month.tolist())) == 12 and (day == 1).all():  # 01/01/2020 to 01/12/2020
            return order, (f"The dates were read as the months of a year: {cell} is {meaning}.",)
    raise AmbiguityError(f"Which date is {cell}?", "date_order", choices)


def in_words(dates: tuple[Ints, Ints, Ints], at: int) -> str:
    year, month, day = (int(part[at]) for part in dates)
    return f"{day} {MONTH_NAMES[month - 1] if 1 <= month <= 12 else month} {year}"
