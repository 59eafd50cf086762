"""The table of a grid that has no dates, where only the numbers show which rows are data."""

import re

import numpy as np

from lpdash.errors import InputError
from lpdash.reading import words
from lpdash.reading.cells.grid import Grid, Ints
from lpdash.reading.cells.numbers import Kind
from lpdash.reading.dates.as_numbers import is_counter
from lpdash.reading.dates.spacing import IGNORE_DATES
from lpdash.reading.tables.layout import NO_NUMBERS, Table

_NUMBERED = "No dates were found, so the values are numbered in the file's order."


def undated_table(grid: Grid, dates_ignored: bool) -> Table:
    """The longest block of numbers in a grid, which runs across only if it is clearly wider."""
    rows_used, columns_used = (grid.is_number.any(axis=axis).sum() for axis in (1, 0))
    if not rows_used:
        raise InputError(NO_NUMBERS)
    if _is_wrapped(grid):
        notices = [_NUMBERED, "The numbers were read along each row in turn, as one series."]
        rows = np.flatnonzero(grid.is_number.any(axis=1))
        return Table(grid, rows, int(rows[0]), grid.height, None, notices, is_wrapped=True)
    if columns_used > max(3 * rows_used, 7):
        grid = grid.turn()
    counts = grid.is_number.sum(axis=0)
    numeric = counts >= max(counts.max() / 2, 1)
    is_full = grid.is_number[:, numeric].any(axis=1) & ~grid.is_text[:, numeric].any(axis=1)
    full = np.flatnonzero(is_full if is_full.any() else grid.is_number.any(axis=1))
    if len(full) > 2 and _heads_by_number(grid, full):
        full = full[1:]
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


def _is_wrapped(grid: Grid) -> bool:
    """Whether a block without headings changes much less along its rows than down its columns."""
    rows = np.flatnonzero(grid.is_number.any(axis=1))
    if len(rows) < 3 or grid.width < 4 or not grid.is_number[rows[:-1]].all():
        return False
    if grid.is_text[rows[0] : rows[-1] + 1].any() or grid.is_text[: rows[0], 1:].any():
        return False
    values = grid.cells.rough[grid.codes[rows[:-1]]]
    down = np.abs(np.diff(values, axis=0)).mean()
    along = np.abs(np.diff(values, axis=1)).mean()
    to_next_row = np.abs(values[1:, 0] - values[:-1, -1]).mean()
    return bool(max(along, to_next_row) < 0.8 * down)


def _heads_by_number(grid: Grid, rows: Ints) -> bool:
    """pandas heads unnamed columns 0, 1, 2 and leaves the corner empty."""
    top, side = grid.codes[rows[0]], grid.codes[rows[1:], 0]
    is_counting = (grid.cells.rough[top[1:]] == np.arange(grid.width - 1)).all()
    return bool(not top[0] and side.all() and (is_counting or is_counter(grid.cells.rough[side])))


def _are_counted(table: Table, column: int) -> bool:
    """Whether labels only number the rows, as "Week 1", "Week 2" do."""
    labels = [table.grid.text(row, column) for row in table.rows[:100]]
    numbers = [re.fullmatch(r"\D+(\d{1,6})", text) for text in labels]
    return is_counter(np.array([float(number[1]) if number else np.nan for number in numbers]))


def _account_for_unread_dates(table: Table) -> None:
    grid, first = table.grid, table.rows[0]
    for column in np.flatnonzero(grid.is_text[first])[:20].tolist():
        if any(map(str.isdigit, grid.text(first, column))) and not _are_counted(table, column):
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
    table.notices.append(_NUMBERED)


def _account_for_edges(table: Table, column: int) -> None:
    """With no dates to go by, a mistyped first or last value looks like a heading or a note."""
    grid, first, last = table.grid, table.rows[0], table.rows[-1]
    for row in (first - 1, last + 1):
        if not 0 <= row < grid.height or grid.kinds[row, column] <= Kind.MISSING:
            continue
        is_topmost = row < first and (row == 0 or not grid.codes[row - 1, column])
        if not is_topmost or re.search(r"(?i)\d[.,]\d|^\d|^-?inf(inity)?$", grid.text(row, column)):
            table.notices.append(f"{grid.cite(row, column)} was not taken for a value.")
