"""The series of a sheet, which may hold several tables, or only a list of contents."""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

import numpy as np

from lpdash.errors import InputError
from lpdash.reading.cells.grid import ALL, Grid
from lpdash.reading.dates.axis import find_tables
from lpdash.reading.limits import MAX_TABLES, LimitError
from lpdash.reading.options import AmbiguityError, Overrides
from lpdash.reading.tables.extraction import Found
from lpdash.reading.tables.joining import with_labels_as_periods, with_namesakes_joined
from lpdash.reading.tables.layout import Table, dated_tables
from lpdash.reading.tables.series import series_in
from lpdash.reading.tables.undated import undated_table
from lpdash.reading.thresholds import HEADING_ROWS, LABEL_COLUMNS
from lpdash.reading.words import and_more


def is_contents(grid: Grid) -> bool:
    """Whether a sheet lists the series of the others, as the ABS's "Index" does."""
    rows = grid.codes[:HEADING_ROWS, :LABEL_COLUMNS]
    return any({"Series Start", "Series End"} <= set(grid.cells.texts(row)) for row in rows)


def series_of_sheet(
    grid: Grid, sheet: str, overrides: Overrides, count: Callable[[Found], Found]
) -> list[Found]:
    """The sheet is read whole if it has dates and no error, or else one block at a time.

    Blocks that begin with a comment, such as "# Start date: 20240301", are always read apart.
    """

    def read(tables: list[Table]) -> list[list[Found]]:
        found = (list(map(count, series_in(table, overrides))) for table in tables)
        return [with_labels_as_periods(series, overrides.labels) for series in found]

    blocks, parts, undated = _blocks(grid), [], []
    if not any(block.text(0, 0).startswith("#") for block in blocks[1:]):
        try:
            tables = _tables(grid, sheet, overrides)
            parts = read(tables) if tables[0].timeline or not blocks else []
        except InputError as error:
            if not blocks or isinstance(error, LimitError | AmbiguityError):
                raise
    for block in () if parts else blocks:
        place = f"from {block.row_name(0)}"
        try:
            if (tables := _tables(block, sheet, overrides))[0].timeline:
                parts += read(tables)
            else:
                undated.append((place, read(tables)[0]))
        except (LimitError, AmbiguityError):
            raise
        except InputError as error:
            parts.append([Found(f"The table {place}", "", error, int(block.is_number.sum()))])
    found = [one for part in with_namesakes_joined(parts, "blocks") for one in part]
    if found and undated:  # Totals by country, say, below the daily figures.
        notice = f"Tables without dates were left out: {and_more(undated[0][0], len(undated))}."
        return [one.noting(notice) for one in found]
    return found + [one for _, part in undated for one in part]


def _tables(grid: Grid, sheet: str, overrides: Overrides) -> list[Table]:
    if overrides.dates == "ignore":
        panels = []
        with suppress(InputError):
            panels = find_tables(grid, sheet, overrides)
        return [undated_table(grid, overrides, next(iter(panels), None))]
    tables = [one for panel in find_tables(grid, sheet, overrides) for one in dated_tables(*panel)]
    tables = [table for table in tables if table.numeric.any()] or tables
    return tables or [undated_table(grid, overrides, None)]


def _blocks(grid: Grid) -> list[Grid]:
    """The tables that follow one another, each after an empty line and under its own headings."""
    rows, filled = np.flatnonzero(grid.has_numbers), np.count_nonzero(grid.codes, axis=1)
    starts, heading = [0], rows[0] - 1 if len(rows) else -1
    for at in np.flatnonzero(np.diff(rows[1:]) > 2) + 1:  # One row of numbers is not a table.
        above, below = rows[at] + 1, rows[at + 1] - 1
        below += filled[below] < 2  # A heading such as "1 day" looks like a flagged number.
        is_heading = heading >= 0 and grid.is_text[below].sum() > 1
        is_new = is_heading and (grid.codes[below] != grid.codes[heading]).any()
        if is_new and len(empty := np.flatnonzero(filled[above:below] == 0)):
            starts.append(above + empty[0] + np.argmax(filled[above + empty[0] :] > 0))
    if not 1 < len(starts) <= MAX_TABLES:
        return []
    return [grid.part(slice(*rows), ALL) for rows in pairwise([*starts, grid.height])]
