"""The ways in which a number can stand for a period: 2020.5, 202007, 44013."""

from collections.abc import Callable

import numpy as np

from lpdash.reading.cells.grid import Floats, Ints, Mask
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.as_text import settle_pairs
from lpdash.reading.dates.timeline import date_of, days_of, exists

_SERIAL_OF_1970 = 25_569
_SECONDS_A_DAY = 86_400

# Span, year, month and day of each number; a span may be one value for all.
Dates = tuple[Ints | int, Ints, Ints, Ints]


def floor(values: Floats) -> Ints:
    return np.floor(values).astype(np.int64)


def _all_near(values: Floats, tolerance: float) -> bool:
    return bool((np.abs(values - np.rint(values)) <= tolerance).all())


def whole_years(values: Floats, notices: list[str]) -> Dates:
    ones = np.ones(len(values), np.int64)
    return Span.YEAR, floor(values), ones, ones


def decimal_years(values: Floats, notices: list[str]) -> Dates | None:
    year, ones = floor(values), np.ones(len(values), np.int64)
    fraction = values - year
    if not fraction.any():
        return None
    # 2020.1 to 2020.4 number the quarters, and 2020.01 to 2020.12 the months.
    for scale, most in ((10, 4), (100, 12)):
        number = floor(fraction * scale + 0.5)
        if _all_near(fraction * scale, 1e-6) and number.min() >= 1 and number.max() <= most:
            if most == 4:
                return Span.QUARTER, year, number * 3 - 2, ones
            return Span.MONTH, year, number, ones
    steps = np.diff(np.unique(values))
    if len(steps) and np.median(steps) < 1 / 15:
        length = days_of(year + 1, ones, ones) - days_of(year, ones, ones)
        day = fraction * length
        # A day is marked by its start or by its noon, whichever the whole column is nearer.
        shift = 0.5 if np.abs(day - np.rint(day)).mean() < 0.25 else 0
        return Span.DAY, *date_of(days_of(year, ones, ones) + floor(day + shift))
    # A month is marked by its start, rounded either way, or by its middle.
    months = floor(values * 12 + 0.25)
    return Span.MONTH, months // 12, months % 12 + 1, ones


def _year_and_quarter(values: Floats, notices: list[str]) -> Dates | None:
    year, quarter = np.divmod(floor(values), 10)
    if set(quarter.tolist()) != {1, 2, 3, 4}:
        return None
    return Span.QUARTER, year, quarter * 3 - 2, np.ones_like(year)


def _year_and_month(values: Floats, notices: list[str]) -> Dates:
    year, number = np.divmod(floor(values), 100)
    span, month = settle_pairs(year, number, notices)
    is_annual: Mask = (number == 13) & (span == Span.MONTH)
    return (
        np.where(is_annual, Span.YEAR, span),
        year,
        np.where(is_annual, 1, month),
        np.ones_like(year),
    )


def _year_month_and_day(values: Floats, notices: list[str]) -> Dates | None:
    number = floor(values)
    date = number // 10_000, number // 100 % 100, number % 100
    return (Span.DAY, *date) if exists(*date).any() else None


def serials(values: Floats, notices: list[str]) -> Dates | None:
    if values.max() < 10_000 and (np.abs(np.diff(values)) == 1).sum() > len(values) / 2:
        return None  # More likely a count of periods than days before 1928.
    days = floor(values) - _SERIAL_OF_1970
    notices.append(
        f"The dates are spreadsheet day numbers: {values[0]:.0f} was read as "
        f"{np.datetime64(int(days[0]), 'D')}."
    )
    return Span.DAY, *date_of(days)


def unix_times(values: Floats, notices: list[str]) -> Dates:
    seconds = values / 1000 if values.max() > 1e10 else values
    notices.append("The dates are Unix times, and were read as days in UTC.")
    return Span.DAY, *date_of(floor(seconds / _SECONDS_A_DAY))


# The range of each form, and its reader, in the order to try them.
FORMS: tuple[tuple[float, float, Callable[[Floats, list[str]], Dates | None]], ...] = (
    (1000, 3000, decimal_years),
    (1000, 3000, whole_years),
    (18_000, 22_000, _year_and_quarter),
    (100_000, 300_000, _year_and_month),
    (10_000_000, 30_000_000, _year_month_and_day),
    (367, 110_000, serials),
    (1e8, 1e13, unix_times),
)
