"""Dates whose numbers are run together in an unusual order: 200131, 31012020, 013120, 012020."""

import numpy as np

from lpdash.reading.cells.grid import Floats, Ints
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.numbered import Dates, floor
from lpdash.reading.dates.order import ORDERS, with_century
from lpdash.reading.dates.timeline import days_of, exists, in_sequence, regularity

# Up to twelve numbers could as well be the months of one year, as 202001 is.
_FEWEST = 13


def compact_dates(values: Floats, notices: list[str]) -> Dates | None:
    """The dates, if they follow one another evenly in one order and in no other."""
    if (values % 1).any() or values.min() < 0 or values.max() >= 1e8:
        return None
    number = floor(values)
    if len(np.unique(number)) < _FEWEST:
        return None
    return _months(number) or _days(number, notices)


def _months(number: Ints) -> Dates | None:
    month, year = np.divmod(number, 10_000)
    if not ((month >= 1) & (month <= 12) & (year >= 1900) & (year < 2100)).all():
        return None
    date = year, month, np.ones_like(year)
    return (Span.MONTH, *date) if regularity(days_of(*date)) >= 0.8 else None


def _days(number: Ints, notices: list[str]) -> Dates | None:
    end = 10_000 if number.max() >= 1e6 else 100
    parts = np.array([number // end // 100, number // end % 100, number % end])
    readings = {}
    for places in ORDERS.values():
        year, month, day = parts[places]
        year = with_century(year) if end == 100 else year
        days = days_of(year, month, day)
        if exists(year, month, day).all() and regularity(days) >= 0.8 and in_sequence(days):
            readings[days.tobytes()] = year, month, day
    if len(readings) != 1:
        return None
    ((year, month, day),) = readings.values()
    if year.min() < 1500 or year.max() > 2200:
        return None
    notices.append(
        f"The dates have no separators: {number[-1]:0{6 if end == 100 else 8}} was read as "
        f"{year[-1]}-{month[-1]:02}-{day[-1]:02}."
    )
    return Span.DAY, year, month, day
