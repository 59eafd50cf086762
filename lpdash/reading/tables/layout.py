"""Which rows of a grid are data, and which are headings, notes and totals."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from lpdash.errors import InputError
from lpdash.reading import words
from lpdash.reading.cells.grid import Grid, Ints, Mask, Notices, fill_down
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.timeline import Timeline
from lpdash.reading.limits import MAX_TABLES, check
from lpdash.reading.thresholds import FEWEST_OBSERVATIONS, HEADING_ROWS, MOST, STEP_TOLERANCE

NO_NUMBERS = "No series was found. Give a column of numbers, with or without dates beside it."
_RUN_OF_YEARS = re.compile(r"[12]\d{3} ?[-–] ?([12]\d)?\d\d")


@dataclass(frozen=True)
class Table:
    """Rows of data, with whatever lies above them from `top` and below them up to `bottom`."""

    grid: Grid
    rows: Ints
    top: int
    bottom: int
    timeline: Timeline | None  # With a period for each of `rows`.
    notices: Notices = ()
    is_wrapped: bool = False  # One series runs along each row in turn.
    order: Ints | None = None  # Without dates: the positions among the rows, oldest first.

    def noting(self, *notices: str) -> "Table":
        return replace(self, notices=self.notices + notices) if notices else self

    @property
    def time_columns(self) -> tuple[int, ...]:
        return self.timeline.columns if self.timeline else ()

    @cached_property
    def codes(self) -> Ints:
        return self.grid.codes[self.rows]

    @cached_property
    def numeric(self) -> Mask:
        """The columns that hold more numbers than words."""
        numbers = self.grid.is_number[self.rows].sum(axis=0)
        numeric: Mask = (numbers > 0) & (numbers >= self.grid.is_text[self.rows].sum(axis=0))
        numeric[list(self.time_columns)] = False
        if self.grid.transposed and self.time_columns:
            # What stands above the periods in the file is preamble.
            numeric[: min(self.time_columns)] = False
        return numeric

    @cached_property
    def other_rows(self) -> Ints:
        """The rows from the first of the data onward that are neither data nor empty."""
        below = np.arange(self.rows[0], self.bottom)
        filled = below[self.grid.codes[below].any(axis=1)]
        return np.setdiff1d(filled, self.rows, assume_unique=True)

    @cached_property
    def title_rows(self) -> Ints:
        """Those among the data that hold one text alone, over a row too wide for it to head."""
        rows = self.other_rows[self.other_rows < self.rows[-1]]
        below = self.rows[np.searchsorted(self.rows, rows)]
        is_wide = self.grid.is_number[below][:, self.numeric].sum(axis=1) > 2
        return np.asarray(rows[is_wide & self.grid.has_lone_text(rows)])


def dated_tables(grid: Grid, timeline: Timeline) -> list[Table]:
    """The table that a column of dates belongs to, or several if new headings interrupt it."""
    is_data = grid.is_number.copy()
    is_data[:, timeline.columns] = False
    has_numbers = np.asarray(is_data.any(axis=1))
    timeline = _with_dates_carried(grid, timeline, has_numbers)
    rows = _without_stray_dates(np.flatnonzero(timeline.dated), has_numbers)
    first_top = 0
    if _is_range_of_years(grid, timeline, rows):
        first_top, rows = int(rows[0]) + 1, rows[1:]
    whole = Table(grid, rows, first_top, grid.height, timeline.take(rows))
    starts = [0, *_new_headings(whole), len(rows)]
    check(len(starts) - 1, MAX_TABLES, "tables")
    tables = []
    for start, stop in pairwise(starts):
        top = int(rows[start - 1]) + 1 if start else first_top
        bottom = int(rows[stop - 1]) + 1 if stop < len(rows) else grid.height
        part = timeline.take(rows[start:stop])
        table = Table(grid, rows[start:stop], top, bottom, part, timeline.notices)
        table, year = table.noting(*_undated_numbers(table, part)), part.year[0]
        is_long_record = stop - start > FEWEST_OBSERVATIONS and part.span[0] == Span.YEAR
        if not (is_long_record or 1600 <= year <= 2200):
            cell = grid.cite(rows[start], part.columns[0])
            table = table.noting(f"{cell} was read as a date in the year {year}. Check it.")
        tables.append(table)
    return tables


def _with_dates_carried(grid: Grid, timeline: Timeline, has_numbers: Mask) -> Timeline:
    """Pivot tables write a date once for the rows that share it: "2020,Italy", then ",Peru"."""
    is_blank = grid.codes[:, timeline.columns].max(axis=1) == 0
    under_a_date = fill_down(timeline.dated.astype(np.int8), ~is_blank) == 1
    shares = is_blank & under_a_date & has_numbers & grid.is_text.any(axis=1)
    if (shares[1:] & timeline.dated[:-1]).sum() < MOST * timeline.dated.sum():
        return timeline
    every_row = np.arange(grid.height)
    return timeline.take(np.where(shares, fill_down(every_row, timeline.dated), every_row))


def _without_stray_dates(rows: Ints, has_numbers: Mask) -> Ints:
    """Leave out dates that stand apart with no numbers, such as a release date in a title."""
    run = np.cumsum(np.diff(rows, prepend=rows[0]) > 1)
    with_numbers = run[has_numbers[rows]]
    if not len(with_numbers):
        return rows
    is_long = np.bincount(run)[run] > 3
    inside = np.flatnonzero(is_long | np.isin(run, with_numbers))
    return rows[inside[0] : inside[-1] + 1]


def _is_range_of_years(grid: Grid, timeline: Timeline, rows: Ints) -> bool:
    """Whether the first line only gives the range of the years below: "1948 2024"."""
    cells = grid.codes[rows[0]]
    years = timeline.year[rows[[1, -1]]].tolist() if len(rows) > 2 else None
    return bool(grid.cells.number[cells[cells != 0]].tolist() == years)


def _new_headings(table: Table) -> list[int]:
    """Where a new table begins, such as "date,costs" below the rows of "date,sales"."""
    assert table.timeline
    grid, periods, home = table.grid, table.timeline.periods, table.time_columns[0]
    inside = np.setdiff1d(table.other_rows[table.other_rows < table.rows[-1]], table.title_rows)
    is_heading = grid.is_text[inside][:, table.numeric].any(axis=1)
    above = np.arange(table.rows[0])[-HEADING_ROWS:]
    current = {grid.codes[row, table.numeric].tobytes() for row in above}
    corners = set(grid.codes[above, home].tolist()) - {0}
    unheaded = table.numeric & ~grid.codes[: table.rows[0] + 1].any(axis=0)
    first_use = np.zeros(len(periods), bool)
    first_use[np.unique(periods, return_index=True)[1]] = True
    starts: list[int] = []
    for row in inside[is_heading]:
        heading = grid.codes[row, table.numeric].tobytes()
        position = int(np.searchsorted(table.rows, row))
        is_wider = bool(corners) and grid.codes[row, home] and grid.is_text[row, unheaded].any()
        has_corner = grid.codes[row, home] in corners or words.TIME.make_up(grid.text(row, home))
        is_start = is_wider or has_corner or not first_use[position]
        if heading not in current and is_start:
            if starts[-1:] != [position]:
                starts.append(position)
                current = set()
            current.add(heading)
    return starts


def _undated_numbers(table: Table, timeline: Timeline) -> Iterator[str]:
    """A row of numbers labelled "Total" gets a notice. One labelled "2020-1x" is refused."""
    grid, first, last = table.grid, table.rows[0], table.rows[-1]
    rows = np.append(np.arange(max(table.top, first - 1), first), table.other_rows)
    rows = rows[grid.is_number[rows][:, table.numeric].any(axis=1)]
    heading_codes = grid.codes[max(table.top, first - 3) : first, timeline.columns[0]]
    is_annual = bool(np.median(timeline.span) == Span.YEAR)
    skipped, harmless = [], set()
    odd: dict[str, str] = {}
    steps = np.abs(np.diff(timeline.days))
    usual = np.median(steps[steps > 0]) if len(rows) and steps.any() else 0
    for row in rows.tolist():
        column = next((c for c in timeline.columns[::-1] if grid.codes[row, c]), None)
        label = "" if column is None else grid.text(row, column)
        is_repeated_heading = row > first and label and grid.codes[row, column] in heading_codes
        is_time_heading = words.TIME.make_up(label) and not any(map(str.isdigit, label))
        # Numbers above the first date are headings, unless they are already below "Date".
        is_heading = row < first and not label
        is_heading &= not (row and words.TIME.make_up(grid.text(row - 1, timeline.columns[0])))
        if is_repeated_heading or is_time_heading or is_heading:
            continue
        is_remark = any(words.TOTAL.within(grid.text(row, c)) for c in timeline.columns)
        is_remark |= label.startswith("#")
        is_remark |= is_annual and bool(_RUN_OF_YEARS.fullmatch(label))
        has_digits = 4 * sum(map(str.isdigit, label)) >= len(label) > 0
        is_inside = first < row < last
        if not is_remark and ((has_digits and row <= last + 1) or (is_inside and not label)):
            cell = f"{grid.row_name(row)} has none" if column is None else grid.cite(row, column)
            code = re.sub(r"\d{4}", "", label)
            odd.setdefault(code, cell)
            # Between two successive periods it cannot be a mistyped one, here or in other years.
            step = steps[np.searchsorted(table.rows, row) - 1] if label and is_inside else 0
            if 0 < step < STEP_TOLERANCE * usual:
                harmless.add(code)
        skipped.append(grid.row_name(row) if column is None else grid.cite(row, column))
    for code, cell in odd.items():
        if code not in harmless:
            raise InputError(f"A date cannot be read: {cell}. Correct it, or delete its values.")
    if skipped:
        yield f"Numbers without a date were left out: {words.and_more(skipped[0], len(skipped))}."
