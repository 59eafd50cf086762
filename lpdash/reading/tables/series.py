"""The series of one table: each measure, for each stacked group, at each frequency."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from lpdash.errors import InputError
from lpdash.periods import Frequency
from lpdash.reading import words
from lpdash.reading.cells.grid import Floats, Ints
from lpdash.reading.dates.spacing import Calendar, Regular, check_length
from lpdash.reading.dates.stamps import Span, read_stamp
from lpdash.reading.dates.timeline import days_of
from lpdash.reading.limits import MAX_SERIES, check
from lpdash.reading.options import Overrides
from lpdash.reading.tables.headings import Headings, join, label
from lpdash.reading.tables.keys import Stack, unstack
from lpdash.reading.tables.layout import Table
from lpdash.reading.tables.measures import Measure, data_columns, measures_of
from lpdash.reading.tables.values import Numbers


@dataclass(frozen=True)
class Found:
    """A series, or the reason why it cannot be read. Names are not yet unique."""

    name: str
    heading: str
    outcome: Regular | InputError
    size: int  # Observations, or else cells.
    span: int = Span.NONE
    notices: list[str] = field(default_factory=list)
    preview: Callable[[], list[list[str]]] = list


def series_in(table: Table, overrides: Overrides) -> Iterator[Found]:
    headings = Headings(table)
    columns = data_columns(table, headings)
    stack = unstack(table, headings, columns)
    columns = _without_attributes(table, headings, stack, columns)
    measures = measures_of(table, headings, columns)
    check(len(measures) * len(stack.groups), MAX_SERIES, "series")
    if len(stack.groups) == 1 and len(measures) == 1 and words.VALUE.make_up(measures[0].name):
        stack = Stack(stack.groups, [_constant_labels(table)], set())
    table.notices.extend(_unread_columns(table, headings, stack))
    table.notices.extend(_lone_keys(table, stack))
    numbers = Numbers(table, overrides)
    readers = [_MeasureReader(table, numbers, measure) for measure in measures]
    for group, key in zip(stack.groups, stack.names, strict=True):
        for reader in readers:
            heading = reader.measure.name
            is_plain = len(readers) == 1 and len(stack.groups) > 1 and words.VALUE.make_up(heading)
            yield from reader.read(group, key if is_plain else join([key, heading]))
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
    texts = [label(text) for text in texts if read_stamp(text)[0] == Span.NONE]
    return join(texts) if len(texts) > 1 else ""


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
        if table.timeline and read_stamp(grid.text(row, column))[0] == Span.NONE:
            yield f"Flags or text beside the data were not used, such as {grid.cite(row, column)}."
            return


def _lone_keys(table: Table, stack: Stack) -> Iterator[str]:
    """A mistyped key takes one value out of its series."""
    lone = [at for at, group in enumerate(stack.groups) if len(group) == 1]
    if lone and len(table.rows) > 6 * len(stack.groups):
        row = table.grid.row_name(table.rows[stack.groups[lone[0]][0]])
        yield f"{words.quote(stack.names[lone[0]])} ({row}) occurs once and may be mistyped."


class _MeasureReader:
    """Reads one measure for one group of rows after another."""

    def __init__(self, table: Table, numbers: Numbers, measure: Measure) -> None:
        self.measure, self._table, self._numbers = measure, table, numbers
        self._width = len(measure.columns)
        # From here on a cell is a position in these, which run along each row in turn.
        self._codes = table.codes[:, measure.columns].ravel()
        self._notices = list(table.notices)
        self._mark = numbers.mark(self._codes, self._cite_value, self._notices)

    def read(self, group: Ints, name: str) -> Iterator[Found]:
        timeline = self._table.timeline
        spans = timeline.span[group] if timeline else np.full(len(group), Span.NONE)
        distinct = [spans[0]] if (spans == spans[0]).all() else list(dict.fromkeys(spans.tolist()))
        for span in distinct:
            rows = group[spans == span]
            cells = (rows[:, None] * self._width + np.arange(self._width)).ravel()
            span = self.measure.span if self.measure.months else int(span)
            notices = list(self._notices)
            if len(distinct) > 1:
                notices.append("The dates mix frequencies, and each was read as its own series.")
            try:
                found = self._arrange(cells, span, notices)
            except InputError as error:
                yield Found(name, self.measure.name, error, len(cells), span)
                continue
            if found:
                regular, first = found
                preview = partial(self._table.grid.preview, *self._place(first))
                size = int(np.isfinite(regular.values).sum())
                yield Found(name, self.measure.name, regular, size, span, notices, preview)

    def _arrange(self, cells: Ints, span: int, notices: list[str]) -> tuple[Regular, int] | None:
        """The series in some cells, and the cell at which it begins; None if they are empty."""
        values = self._numbers.read(
            self._codes[cells], self._mark, lambda at: self._cite_value(cells[at]), notices
        )
        present = np.flatnonzero(~np.isnan(values))
        if not len(present):
            return None
        used = cells[present]
        if self._table.timeline is None:
            return _undated(values[present[0] : present[-1] + 1]), used[0]
        calendar = Calendar(
            self._days(used, notices),
            lambda at: self._cite_date(used[at]),
            lambda at: self._cite_value(used[at]),
            notices,
        )
        return calendar.arrange(values[present], span), used[0]

    def _days(self, cells: Ints, notices: list[str]) -> Ints:
        timeline = self._table.timeline
        assert timeline
        rows, columns = np.divmod(cells, self._width)
        steps = np.diff(timeline.days[rows])
        if (backward := steps < 0).any():
            if (steps > 0).any():
                turn = backward if backward.mean() < 0.5 else steps > 0
                example = self._cite_date(cells[np.argmax(turn) + 1])
                notices.append(f"The dates were not in order, as at {example}, and were sorted.")
            else:
                notices.append("The file has the newest value first, and was reversed.")
        if self.measure.months is None:
            return timeline.days[rows]
        months = np.array(self.measure.months)[columns]
        return days_of(timeline.year[rows], months, np.ones_like(months))

    def _place(self, cell: int) -> tuple[int, int]:
        row, column = divmod(int(cell), self._width)
        return int(self._table.rows[row]), self.measure.columns[column]

    def _cite_value(self, cell: int) -> str:
        return self._table.grid.cite(*self._place(cell))

    def _cite_date(self, cell: int) -> str:
        grid, row = self._table.grid, self._place(cell)[0]
        text = " ".join(grid.text(row, column) for column in sorted(self._table.time_columns))
        return f"{words.quote(text)} ({grid.row_name(row)})"


def _undated(values: Floats) -> Regular:
    check_length(len(values))
    if len(values) < 2:
        raise InputError("It has one observation only. Give a longer series.")
    return Regular(Frequency.UNDATED, None, values)
