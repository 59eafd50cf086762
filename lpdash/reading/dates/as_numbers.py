"""A column of periods written as numbers, which must not be mistaken for data, nor data for it."""

import numpy as np

from lpdash.reading.cells.grid import Floats, Grid, Ints
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.compact import compact_dates
from lpdash.reading.dates.numbered import (
    FORMS,
    Dates,
    decimal_years,
    floor,
    serials,
    unix_times,
    whole_years,
)
from lpdash.reading.dates.order import full_years
from lpdash.reading.dates.timeline import Timeline, date_of, in_sequence, regularity
from lpdash.reading.words import TIME, YEAR


def is_counter(values: Floats) -> bool:
    """Whether numbers are those of rows: from 0 or 1 in steps of one."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def numeric_timeline(grid: Grid, column: int) -> Timeline | None:
    """The periods in a column of numbers, if its heading or its even steps show it has some."""
    rows = np.flatnonzero(grid.is_number[:, column])
    values = grid.cells.rough[grid.codes[rows, column]]
    if len(rows) < 1 or is_counter(values):
        return None
    if _are_short_years(values) and any(map(YEAR.make_up, grid.heading(rows[0], column))):
        notices: list[str] = []
        years = full_years(grid, column, rows, floor(values), notices).astype(float)
        return _spread(grid.height, rows, whole_years(years, notices), column, notices)
    if not _could_be_period(values[len(values) // 2]):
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
    for lowest, highest, read in FORMS:
        fits = (values >= lowest) & (values < highest)
        if read is not decimal_years and not (read is serials and is_headed):
            fits &= values % 1 == 0
        if fits.mean() < (0.5 if is_headed else 0.7):
            continue
        notices = []
        if (dates := read(values[fits], notices)) is None:
            continue
        timeline = _spread(grid.height, rows[fits], dates, column, notices)
        if timeline.dated.sum() < 0.8 * fits.sum():
            continue
        finest = timeline.span[timeline.dated].min()
        dated = timeline.take(np.flatnonzero(timeline.dated & (timeline.span == finest)))
        are_counts = read in (serials, unix_times)
        if not is_headed and _is_convincing(dated, are_counts, is_first):
            return timeline
        # Any size of number makes a count of days, and a heading such as "Q" may mean anything.
        is_plausible = (column == 0 and is_steady) if are_counts else dated.year.max() < 2200
        if is_headed and _is_even(dated):
            return timeline
        if is_headed and is_plausible:
            return _compact_timeline(grid, rows, values, column) or timeline
    return _compact_timeline(grid, rows, values, column) if is_headed else None


def _compact_timeline(grid: Grid, rows: Ints, values: Floats, column: int) -> Timeline | None:
    notices: list[str] = []
    dates = compact_dates(values, notices)
    return _spread(grid.height, rows, dates, column, notices) if dates else None


def _are_short_years(values: Floats) -> bool:
    """Years from 0 or 1 would be those of an example, and belong to no century."""
    if not 1 < values[0] < 100 or values[0] % 1 or not 0 <= values.min() < values.max() < 100:
        return False
    return bool(np.isin(np.diff(values), (0, 1, -99)).all())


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
    days = dated.days
    return regularity(days) >= 0.8 and (dated.distinct == len(days) or in_sequence(days))


def _spread(height: int, rows: Ints, dates: Dates, column: int, notices: list[str]) -> Timeline:
    stamps = np.full((4, height), Span.NONE.value)
    for part, values in zip(stamps, dates, strict=True):
        part[rows] = values
    span, year, month, day = stamps
    return Timeline(span, year, month, day, (column,), notices)
