"""The series of one table: each measure, for each stacked group, at each frequency."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lpdash.errors import InputError
from lpdash.reading import words
from lpdash.reading.cells.stamps import Span
from lpdash.reading.limits import MAX_SERIES, check
from lpdash.reading.options import Overrides
from lpdash.reading.tables.captions import Captions
from lpdash.reading.tables.extraction import Found, MeasureReader
from lpdash.reading.tables.headings import Headings, join, label
from lpdash.reading.tables.keys import Stack, unstack
from lpdash.reading.tables.layout import Table
from lpdash.reading.tables.measures import data_columns, measures_of, split_number_notices
from lpdash.reading.tables.values import Numbers
from lpdash.reading.thresholds import LABEL_COLUMNS


def series_in(table: Table, overrides: Overrides) -> Iterator[Found]:
    headings = Headings(table)
    table = table.noting(*split_number_notices(table, headings))
    columns = data_columns(table, headings)
    stack = unstack(table, headings, columns)
    columns = [column for column in columns if column not in stack.columns]
    constant = _constant_columns(table, headings, stack, columns)
    table = table.noting(*stack.notices, *_unused_cells(table, headings, stack, constant))
    columns = [column for column in columns if column not in constant]
    measures = measures_of(table, headings, columns, overrides.fiscal_start)
    check(len(measures) * len(stack.groups), MAX_SERIES, "series")
    is_value = len(measures) == 1 and words.VALUE.make_up(measures[0].name)
    keys = [_constant_labels(table)] if is_value and len(stack.groups) == 1 else stack.names
    numbers, captions = Numbers(table, overrides), Captions(table, headings)
    readers = [MeasureReader(table, numbers, measure) for measure in measures]
    for group, key, upper_line in zip(stack.groups, keys, stack.upper_lines, strict=True):
        for measure, reader in zip(measures, readers, strict=True):
            name = key if is_value and len(stack.groups) > 1 else join([key, measure.name])
            former = None if measure.former is None else join([key, measure.former])
            column = measure.columns[0]
            indicator = captions.indicator(column, name)
            titles = captions.titles(column, measure.name, join([name, indicator]), upper_line)
            unit = captions.unit(table.rows[group[0]], column)
            said = indicator, titles
            for found in reader.read(group):
                yield replace(found, name=name, former=former, captions=said, unit=unit)
    # A column with too much text to be data, and too many numbers to leave out in silence.
    counts = table.grid.is_number[table.rows].sum(axis=0)
    for column in np.flatnonzero((counts > 2) & ~table.numeric).tolist():
        rows = table.rows[table.grid.is_text[table.rows, column]]
        if len(rows) and column not in (*table.time_columns, *stack.columns):
            error = InputError(f"Most of it is text, such as {table.grid.cite(rows[0], column)}.")
            yield Found(headings.of(column), "", error, int(counts[column]))


def _constant_columns(
    table: Table, headings: Headings, stack: Stack, columns: list[int]
) -> list[int]:
    """In a long table, a number such as a base year never changes within a series."""
    values = [column for column in columns[:100] if words.VALUE.make_up(headings.of(column))]
    if len(stack.groups) == 1 and not values:
        return []
    first = np.empty(len(table.rows), np.int64)
    for group in stack.groups:
        first[group] = group[0]
    varies = (table.codes[:, columns] != table.codes[first][:, columns]).any(axis=0)
    constant = [c for at, c in enumerate(columns) if not varies[at] and c not in values]
    return constant if len(constant) < len(columns) else []


def _constant_labels(table: Table) -> str:
    """The name of the one series in a long table, such as "Italy, Exports", from its keys."""
    is_constant = (table.codes == table.codes[0]).all(axis=0) & table.grid.is_text[table.rows[0]]
    texts = table.grid.cells.texts(table.codes[0, is_constant][:12])
    texts = [label(text) for text in texts if table.grid.cells.stamp(text)[0] == Span.NONE]
    return join(texts) if len(texts) > 1 or table.grid.width > 4 else ""


def _unused_cells(
    table: Table, headings: Headings, stack: Stack, constant: list[int]
) -> Iterator[str]:
    """Notices of constant columns, of text that changes along a series, and of mistyped keys."""
    grid = table.grid
    names = [headings.of(column) or grid.column_name(column) for column in constant]
    if names := [name for name in names if not words.ATTRIBUTE.within(name)]:
        which = words.and_more(words.quote(names[0]), len(names))
        yield f"Columns that are constant within each series were left out: {which}."
    has_text = grid.is_text[table.rows].any(axis=0) & ~table.numeric & (not grid.transposed)
    has_text[[*table.time_columns, *(column for column in stack.columns if column >= 0)]] = False
    varies = (table.codes != table.codes[0]).any(axis=0)
    for column in np.flatnonzero(has_text & varies)[:LABEL_COLUMNS].tolist():
        row = table.rows[np.argmax(grid.is_text[table.rows, column])]
        if table.timeline and grid.stamp(row, column)[0] == Span.NONE:
            yield f"Flags or text beside the data were not used, such as {grid.cite(row, column)}."
            break
    lone = [at for at, group in enumerate(stack.groups) if len(group) == 1]
    if lone and len(table.rows) > 6 * len(stack.groups):
        place = grid.row_name(table.rows[stack.groups[lone[0]][0]])
        yield f"{words.quote(stack.names[lone[0]])} ({place}) occurs once and may be mistyped."
