"""From the cells of one measure to a series on its calendar."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from lpdash.errors import InputError
from lpdash.periods import Frequency
from lpdash.reading import words
from lpdash.reading.cells.grid import Floats, Ints
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.spacing import Calendar, Regular, check_length
from lpdash.reading.dates.timeline import days_of
from lpdash.reading.tables.layout import Table
from lpdash.reading.tables.measures import Measure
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
    # The days and values of its filled cells, even if they make no series alone.
    published: Callable[[], tuple[Ints, Floats]] | None = None
    former: str | None = None  # The name that release 1.0 gave it, if another.


class MeasureReader:
    """Reads one measure for one group of rows after another."""

    def __init__(self, table: Table, numbers: Numbers, measure: Measure) -> None:
        self.measure, self._table, self._numbers = measure, table, numbers
        self._width = len(measure.columns)
        # From here on a cell is a position in these, which run along each row in turn.
        self._codes = table.codes[:, measure.columns].ravel()
        self._notices = list(table.notices)
        self._mark = numbers.mark(self._codes, self._cite_value, self._notices)

    def read(self, group: Ints, name: str, former: str | None) -> Iterator[Found]:
        timeline, heading = self._table.timeline, self.measure.name
        spans = timeline.span[group] if timeline else np.full(len(group), Span.NONE)
        distinct = [spans[0]] if (spans == spans[0]).all() else list(dict.fromkeys(spans.tolist()))
        for span in distinct:
            rows = group[spans == span] if len(distinct) > 1 else group
            cells = self._cells(rows)
            span = self.measure.span if self.measure.months else int(span)
            notices = list(self._notices)
            if len(distinct) > 1:
                notices.append("The dates mix frequencies, and each was read as its own series.")
            published = partial(self._published, rows) if timeline else None
            try:
                found = self._arrange(cells, span, notices)
            except InputError as error:
                preview = partial(self._table.grid.preview, *self._place(cells[0]))
                yield Found(name, heading, error, len(cells), span, [], preview, published, former)
                continue
            if found:
                regular, first = found
                preview = partial(self._table.grid.preview, *self._place(first))
                size = int(np.isfinite(regular.values).sum())
                yield Found(name, heading, regular, size, span, notices, preview, published, former)

    def _cells(self, rows: Ints) -> Ints:
        return (rows[:, None] * self._width + np.arange(self._width)).ravel()

    def _published(self, rows: Ints) -> tuple[Ints, Floats]:
        cells = self._cells(rows)
        cells = cells[self._codes[cells] != 0]
        values = self._numbers.read(
            self._codes[cells], self._mark, lambda at: self._cite_value(cells[at]), []
        )
        days = self._days(cells, [])
        if not (np.diff(days) > 0).all():
            kept = ~np.isnan(values)
            if len(np.unique([days[kept], values[kept]], axis=1).T) > len(np.unique(days[kept])):
                raise InputError("It has two values for one date.")
        return days, values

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
