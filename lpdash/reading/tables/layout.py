"""Which rows of a grid are data, and which are headings, notes and totals."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from lpdash.errors import InputError
from lpdash.reading import words
from lpdash.reading.cells.grid import Grid, Ints, Mask, fill_down
from lpdash.reading.cells.numbers import Kind
from lpdash.reading.dates.numeric import is_counter
from lpdash.reading.dates.spacing import IGNORE_DATES
from lpdash.reading.dates.timeline import Timeline
from lpdash.reading.limits import MAX_TABLES, check

NO_NUMBERS = "No series was found. Give a column of numbers, with or without dates beside it."


@dataclass(frozen=True)
class Table:
    """Rows of data, with whatever lies above them from `top` and below them up to `bottom`."""

    grid: Grid
    rows: Ints
    top: int
    bottom: int
    timeline: Timeline | None  # of `rows`
    notices: list[str] = field(default_factory=list)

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
        if self.grid.turned and self.time_columns:
            # What stands above the periods in the file is preamble.
            numeric[: min(self.time_columns)] = False
        return numeric

    @cached_property
    def other_rows(self) -> Ints:
        """The rows from the first of the data onward that are neither data nor empty."""
        below = np.arange(self.rows[0], self.bottom)
        return np.setdiff1d(
            below[self.grid.codes[below].any(axis=1)], self.rows, assume_unique=True
        )


def dated_tables(grid: Grid, timeline: Timeline) -> list[Table]:
    """The table that a timeline runs along, or several if new headings interrupt it."""
    is_data = grid.is_number.copy()
    is_data[:, timeline.columns] = False
    has_numbers = np.asarray(is_data.any(axis=1))
    timeline = _with_dates_carried(grid, timeline, has_numbers)
    rows = _without_loose_ends(np.flatnonzero(timeline.dated), has_numbers)
    whole = Table(grid, rows, 0, grid.height, timeline.take(rows))
    starts = [0, *_new_headings(whole), len(rows)]
    check(len(starts) - 1, MAX_TABLES, "tables")
    tables = []
    for start, stop in pairwise(starts):
        top = int(rows[start - 1]) + 1 if start else 0
        bottom = int(rows[stop - 1]) + 1 if stop < len(rows) else grid.height
        part = timeline.take(rows[start:stop])
        tables.append(Table(grid, rows[start:stop], top, bottom, part, list(timeline.notices)))
        _account_for_undated_numbers(tables[-1], part)
    return tables


def _with_dates_carried(grid: Grid, timeline: Timeline, has_numbers: Mask) -> Timeline:
    """Pivot tables write a date once for all the rows that share it."""
    is_blank = grid.codes[:, timeline.columns].max(axis=1) == 0
    under_a_date = fill_down(timeline.dated.astype(np.int8), ~is_blank) == 1
    shares = is_blank & under_a_date & has_numbers & grid.is_text.any(axis=1)
    if (shares[1:] & timeline.dated[:-1]).sum() < 0.8 * timeline.dated.sum():
        return timeline
    every_row = np.arange(grid.height)
    return timeline.take(np.where(shares, fill_down(every_row, timeline.dated), every_row))


def _without_loose_ends(rows: Ints, has_numbers: Mask) -> Ints:
    """Leave out dates that stand apart with no numbers, such as a release date in a title."""
    run = np.cumsum(np.diff(rows, prepend=rows[0]) > 1)
    with_numbers = run[has_numbers[rows]]
    if not len(with_numbers):
        return rows
    is_long = np.bincount(run)[run] > 3
    inside = np.flatnonzero(is_long | np.isin(run, with_numbers))
    return rows[inside[0] : inside[-1] + 1]


def _new_headings(table: Table) -> list[int]:
    """The positions among the rows at which a table with other headings begins."""
    assert table.timeline
    grid, periods, home = table.grid, table.timeline.periods, table.time_columns[0]
    inside = table.other_rows[table.other_rows < table.rows[-1]]
    is_heading = grid.is_text[inside][:, table.numeric].any(axis=1)
    above = np.arange(table.rows[0])[-30:]
    current = {grid.codes[row, table.numeric].tobytes() for row in above}
    corners = set(grid.codes[above, home].tolist()) - {0}
    first_use = np.zeros(len(periods), bool)
    first_use[np.unique(periods, return_index=True)[1]] = True
    starts: list[int] = []
    for row in inside[is_heading]:
        heading = grid.codes[row, table.numeric].tobytes()
        position = int(np.searchsorted(table.rows, row))
        if heading not in current and (grid.codes[row, home] in corners or not first_use[position]):
            if starts[-1:] != [position]:
                starts.append(position)
                current = set()
            current.add(heading)
    return starts


def _account_for_undated_numbers(table: Table, timeline: Timeline) -> None:
    """A row of numbers without a period is refused if it looks like data, and else named."""
    grid, first, last = table.grid, table.rows[0], table.rows[-1]
    rows = np.append(np.arange(max(table.top, first - 1), first), table.other_rows)
    rows = rows[grid.is_number[rows][:, table.numeric].any(axis=1)]
    heading_codes = grid.codes[max(table.top, first - 3) : first, timeline.columns[0]]
    skipped = []
    for row in rows.tolist():
        column = next((c for c in timeline.columns[::-1] if grid.codes[row, c]), None)
        label = "" if column is None else grid.text(row, column)
        is_repeated_heading = row > first and label and grid.codes[row, column] in heading_codes
        if is_repeated_heading or words.TIME.make_up(label) or (row < first and not label):
            continue
        is_remark = words.TOTAL.within(label) or label.startswith("#")
        has_digits = 4 * sum(map(str.isdigit, label)) >= len(label) > 0
        is_inside = first < row < last
        if not is_remark and ((has_digits and row <= last + 1) or (is_inside and not label)):
            cell = f"{grid.row_name(row)} has none" if column is None else grid.cite(row, column)
            raise InputError(f"A date cannot be read: {cell}. Correct it, or delete its values.")
        skipped.append(grid.row_name(row) if column is None else grid.cite(row, column))
    if skipped:
        more = f" and {len(skipped) - 1:,} more" if len(skipped) > 1 else ""
        table.notices.append(f"Numbers without a date were left out: {skipped[0]}{more}.")


def undated_table(grid: Grid, dates_ignored: bool) -> Table:
    """The longest block of numbers in a grid, which runs across only if it is clearly wider."""
    rows_used, columns_used = (grid.is_number.any(axis=axis).sum() for axis in (1, 0))
    if not rows_used:
        raise InputError(NO_NUMBERS)
    if columns_used > max(3 * rows_used, 7):
        grid = grid.turn()
    counts = grid.is_number.sum(axis=0)
    numeric = counts >= max(counts.max() / 2, 1)
    is_full = grid.is_number[:, numeric].any(axis=1) & ~grid.is_text[:, numeric].any(axis=1)
    full = np.flatnonzero(is_full if is_full.any() else grid.is_number.any(axis=1))
    if len(full) > 2 and is_counter(grid.cells.rough[grid.codes[full[1:], 0]]):
        # pandas heads unnamed columns 0, 1, 2 and leaves the corner empty.
        full = full if grid.codes[full[0], 0] else full[1:]
    if len(full) > 1 and any(words.TOTAL.make_up(grid.text(full[-1], c)) for c in (0, -1)):
        full = full[:-1]
    span = np.arange(full[0], full[-1] + 1)
    is_used = grid.codes[span].any(axis=1)
    is_heading = (grid.codes[span] == grid.codes[full[0] - 1]).all(axis=1) & (full[0] > 0)
    table = Table(grid, span[is_used & ~is_heading], 0, grid.height, None)
    if not dates_ignored:
        _account_for_unread_dates(table)
    if not is_used.all():
        table.notices.append(
            f"Empty lines were skipped, from {grid.row_name(span[np.argmin(is_used)])}. "
            "Write NA for a missing value."
        )
    _account_for_edges(table, int(np.argmax(counts)))
    return table


def _account_for_unread_dates(table: Table) -> None:
    grid, first = table.grid, table.rows[0]
    for column in np.flatnonzero(grid.is_text[first])[:20].tolist():
        if any(map(str.isdigit, grid.text(first, column))):
            cell = grid.cite(first, column)
            if len(table.rows) > 1 and any(map(words.TIME.make_up, grid.heading(first, column))):
                raise InputError(
                    f"The dates cannot be read, or do not change: {cell}. Write them as "
                    f"2020-01-31, 2020-01, 2020-Q1 or 2020, or {IGNORE_DATES}."
                )
            table.notices.append(f"Labels such as {cell} were not recognised as dates.")
            break
    for column in np.flatnonzero(table.numeric)[:20].tolist():
        values = grid.cells.rough[table.codes[:, column]]
        if any(map(words.TIME.make_up, grid.heading(first, column))) and not is_counter(values):
            cell = grid.cite(first, column)
            table.notices.append(f"Numbers such as {cell} were not recognised as dates.")
    table.notices.append("No dates were found, so the values are numbered in the file's order.")


def _account_for_edges(table: Table, column: int) -> None:
    """With no dates to go by, a mistyped first or last value looks like a heading or a note."""
    grid, first, last = table.grid, table.rows[0], table.rows[-1]
    for row in (first - 1, last + 1):
        if not 0 <= row < grid.height or grid.kinds[row, column] <= Kind.MISSING:
            continue
        is_topmost = row < first and (row == 0 or not grid.codes[row - 1, column])
        if not is_topmost or re.search(r"\d[.,]\d|^\d", grid.text(row, column)):
            table.notices.append(f"{grid.cite(row, column)} was not taken for a value.")
