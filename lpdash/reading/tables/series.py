"""The series of one table: each measure, for each stacked group, at each frequency."""

from collections.abc import Iterator

import numpy as np

from lpdash.errors import InputError
from lpdash.reading import words
from lpdash.reading.cells.stamps import Span
from lpdash.reading.limits import MAX_SERIES, check
from lpdash.reading.options import Overrides
from lpdash.reading.tables.extraction import Found, MeasureReader
from lpdash.reading.tables.headings import Headings, join, label
from lpdash.reading.tables.keys import Stack, unstack
from lpdash.reading.tables.layout import Table
from lpdash.reading.tables.measures import data_columns, measures_of
from lpdash.reading.tables.values import Numbers


def series_in(table: Table, overrides: Overrides) -> Iterator[Found]:
    headings = Headings(table)
    columns = data_columns(table, headings)
    stack = unstack(table, headings, columns)
    columns = _without_attributes(table, headings, stack, columns)
    measures = measures_of(table, headings, columns, overrides.fiscal_start)
    check(len(measures) * len(stack.groups), MAX_SERIES, "series")
    if len(stack.groups) == 1 and len(measures) == 1 and words.VALUE.make_up(measures[0].name):
        stack = Stack(stack.groups, [_constant_labels(table)], set())
    table.notices.extend(_unread_columns(table, headings, stack))
    table.notices.extend(_lone_keys(table, stack))
    numbers = Numbers(table, overrides)
    readers = [MeasureReader(table, numbers, measure) for measure in measures]
    for group, key in zip(stack.groups, stack.names, strict=True):
        for reader in readers:
            heading = reader.measure.name
            is_plain = len(readers) == 1 and len(stack.groups) > 1 and words.VALUE.make_up(heading)
            name = key if is_plain else join([key, heading])
            former = reader.measure.former
            yield from reader.read(group, name, former and join([key, former]))
    yield from _mostly_text(table, headings, stack)


def _mostly_text(table: Table, headings: Headings, stack: Stack) -> Iterator[Found]:
    """Columns with too much text to be data, and too many numbers to pass over in silence."""
    grid = table.grid
    counts = grid.is_number[table.rows].sum(axis=0)
    for column in np.flatnonzero((counts > 2) & ~table.numeric).tolist():
        rows = table.rows[grid.is_text[table.rows, column]]
        if len(rows) and column not in (*table.time_columns, *stack.columns):
            error = InputError(f"Most of it is text, such as {grid.cite(rows[0], column)}.")
            yield Found(headings.of(column), "", error, int(counts[column]))


def _without_attributes(
    table: Table, headings: Headings, stack: Stack, columns: list[int]
) -> list[int]:
    """In a long table, a number that never changes within a series describes it."""
    columns = [column for column in columns if column not in stack.columns]
    is_value = [words.VALUE.make_up(headings.of(column)) for column in columns[:100]]
    if len(stack.groups) == 1 and not any(is_value):
        return columns
    first = np.empty(len(table.rows), np.int64)
    for group in stack.groups:
        first[group] = group[0]
    varies = (table.codes[:, columns] != table.codes[first][:, columns]).any(axis=0)
    named = set(np.flatnonzero(is_value).tolist())
    return [c for at, c in enumerate(columns) if varies[at] or at in named] or columns


def _constant_labels(table: Table) -> str:
    """What the key columns of a long table say, when it holds one series."""
    is_constant = (table.codes == table.codes[0]).all(axis=0) & table.grid.is_text[table.rows[0]]
    texts = [table.grid.cells.text[code] for code in table.codes[0, is_constant][:12]]
    texts = [label(text) for text in texts if table.grid.cells.stamp(text)[0] == Span.NONE]
    return join(texts) if len(texts) > 1 or table.grid.width > 4 else ""


def _unread_columns(table: Table, headings: Headings, stack: Stack) -> Iterator[str]:
    """Name a column of text that changes along a series, since it may be flags or a key."""
    grid = table.grid
    if grid.turned:
        return
    has_text = grid.is_text[table.rows].any(axis=0) & ~table.numeric
    has_text[[*table.time_columns, *(column for column in stack.columns if column >= 0)]] = False
    varies = (table.codes != table.codes[0]).any(axis=0)
    for column in np.flatnonzero(has_text & varies)[:20].tolist():
        row = table.rows[np.argmax(grid.is_text[table.rows, column])]
        if table.timeline and grid.stamp(row, column)[0] == Span.NONE:
            yield f"Flags or text beside the data were not used, such as {grid.cite(row, column)}."
            return


def _lone_keys(table: Table, stack: Stack) -> Iterator[str]:
    """A mistyped key takes one value out of its series."""
    lone = [at for at, group in enumerate(stack.groups) if len(group) == 1]
    if lone and len(table.rows) > 6 * len(stack.groups):
        row = table.grid.row_name(table.rows[stack.groups[lone[0]][0]])
        yield f"{words.quote(stack.names[lone[0]])} ({row}) occurs once and may be mistyped."
