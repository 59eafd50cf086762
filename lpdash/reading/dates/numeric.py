"""A column of periods written as numbers, which must not be mistaken for data, nor data for it."""

from collections.abc import Callable

import numpy as np

from lpdash.reading.cells.grid import Floats, Grid, Ints, Mask
from lpdash.reading.dates.stamps import Span
from lpdash.reading.dates.timeline import Timeline, date_of, days_of, exists, regularity
from lpdash.reading.dates.written import settle_pairs
from lpdash.reading.words import TIME

_SERIAL_OF_1970 = 25_569
_SECONDS_A_DAY = 86_400

# Span, year, month and day of each number; a span may be one value for all.
_Dates = tuple[Ints | int, Ints, Ints, Ints]


def is_counter(values: Floats) -> bool:
    """Whether numbers are those of rows: from 0 or 1 in steps of one."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def numeric_timeline(grid: Grid, column: int) -> Timeline | None:
    """The periods in a column of numbers, if its heading or its even steps show it has some."""
    rows = np.flatnonzero(grid.is_number[:, column])
    values = grid.cells.rough[grid.codes[rows, column]]
    if len(rows) < 1 or is_counter(values) or not _could_be_period(values[len(values) // 2]):
        return None
    is_headed = any(map(TIME.make_up, grid.heading(rows[len(rows) // 2], column)))
    is_first = not grid.is_number[rows, :column].any()
    if values.max() < 13:
        # 10.2019 has the month first; as 201910 it is a form that is read below.
        values = np.rint(values % 1 * 10_000) * 100 + np.floor(values)
    values = _with_annual_rows(values)
    is_steady = _moves_steadily(values)
    if not is_headed and not is_steady:
        return None
    for lowest, highest, read in _FORMS:
        fits = (values >= lowest) & (values < highest)
        if read is not _decimal_years and not (read is _serials and is_headed):
            fits &= values % 1 == 0
        if fits.mean() < (0.5 if is_headed else 0.7):
            continue
        notices: list[str] = []
        if (dates := read(values[fits], notices)) is None:
            continue
        timeline = _spread(grid.height, rows[fits], dates, column, notices)
        if timeline.dated.sum() < 0.8 * fits.sum():
            continue
        finest = timeline.span[timeline.dated].min()
        dated = timeline.take(np.flatnonzero(timeline.dated & (timeline.span == finest)))
        are_counts = read in (_serials, _unix_times)
        if not is_headed and _is_convincing(dated, are_counts, is_first):
            return timeline
        # Any size of number makes a count of days, and a heading such as "Q" may mean anything.
        is_plausible = (column == 0 and is_steady) if are_counts else dated.year.max() < 2200
        if is_headed and (is_plausible or _is_even(dated)):
            return timeline
    return None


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
    steps = np.abs(np.diff(dated.days))
    usual = np.median(np.diff(np.unique(dated.days)))
    in_sequence = (steps[steps > 0] <= 1.2 * usual + 2).mean() >= 0.6
    return regularity(dated.days) >= 0.8 and bool(in_sequence or dated.distinct == len(dated.days))


def _spread(height: int, rows: Ints, dates: _Dates, column: int, notices: list[str]) -> Timeline:
    stamps = np.full((4, height), Span.NONE.value)
    for part, values in zip(stamps, dates, strict=True):
        part[rows] = values
    span, year, month, day = stamps
    return Timeline(span, year, month, day, (column,), notices)


def _whole(values: Floats) -> Ints:
    return np.floor(values).astype(np.int64)


def _all_near(values: Floats, tolerance: float) -> bool:
    return bool((np.abs(values - np.rint(values)) <= tolerance).all())


def _years(values: Floats, notices: list[str]) -> _Dates:
    ones = np.ones(len(values), np.int64)
    return Span.YEAR, _whole(values), ones, ones


def _decimal_years(values: Floats, notices: list[str]) -> _Dates | None:
    year, ones = _whole(values), np.ones(len(values), np.int64)
    fraction = values - year
    if not fraction.any():
        return None
    # 2020.1 to 2020.4 number the quarters, and 2020.01 to 2020.12 the months.
    for scale, most in ((10, 4), (100, 12)):
        number = _whole(fraction * scale + 0.5)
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
        return Span.DAY, *date_of(days_of(year, ones, ones) + _whole(day + shift))
    # A month is marked by its start, rounded either way, or by its middle.
    months = _whole(values * 12 + 0.25)
    return Span.MONTH, months // 12, months % 12 + 1, ones


def _year_and_quarter(values: Floats, notices: list[str]) -> _Dates | None:
    year, quarter = np.divmod(_whole(values), 10)
    if set(quarter.tolist()) != {1, 2, 3, 4}:
        return None
    return Span.QUARTER, year, quarter * 3 - 2, np.ones_like(year)


def _year_and_month(values: Floats, notices: list[str]) -> _Dates:
    year, number = np.divmod(_whole(values), 100)
    span, month = settle_pairs(year, number, notices)
    is_annual: Mask = (number == 13) & (span == Span.MONTH)
    return (
        np.where(is_annual, Span.YEAR, span),
        year,
        np.where(is_annual, 1, month),
        np.ones_like(year),
    )


def _year_month_and_day(values: Floats, notices: list[str]) -> _Dates | None:
    number = _whole(values)
    date = number // 10_000, number // 100 % 100, number % 100
    return (Span.DAY, *date) if exists(*date).any() else None


def _serials(values: Floats, notices: list[str]) -> _Dates | None:
    if values.max() < 10_000 and (np.abs(np.diff(values)) == 1).sum() > len(values) / 2:
        return None  # More likely a count of periods than days before 1928.
    days = _whole(values) - _SERIAL_OF_1970
    notices.append(
        f"The dates are spreadsheet day numbers: {values[0]:.0f} was read as "
        f"{np.datetime64(int(days[0]), 'D')}."
    )
    return Span.DAY, *date_of(days)


def _unix_times(values: Floats, notices: list[str]) -> _Dates:
    seconds = values / 1000 if values.max() > 1e10 else values
    notices.append("The dates are Unix times, and were read as days in UTC.")
    return Span.DAY, *date_of(_whole(seconds / _SECONDS_A_DAY))


_FORMS: tuple[tuple[float, float, Callable[[Floats, list[str]], _Dates | None]], ...] = (
    (1000, 3000, _decimal_years),
    (1000, 3000, _years),
    (18_000, 22_000, _year_and_quarter),
    (100_000, 300_000, _year_and_month),
    (10_000_000, 30_000_000, _year_month_and_day),
    (367, 110_000, _serials),
    (1e8, 1e13, _unix_times),
)
