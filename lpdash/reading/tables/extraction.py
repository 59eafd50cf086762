"""From the cells of one measure to a series on its calendar."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lpdash.errors import InputError
from lpdash.periods import Frequency
from lpdash.reading import words
from lpdash.reading.cells.grid import Floats, Ints, Notices
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.spacing import Calendar, Regular, check_length
from lpdash.reading.dates.timeline import days_of
from lpdash.reading.tables.layout import Table
from lpdash.reading.tables.measures import Measure
from lpdash.reading.tables.values import Numbers

_MIXED = "The dates mix frequencies, and each was read as its own series."


@dataclass(frozen=True)
class Found:
    """A series, or the reason why it cannot be read. Names are not yet unique."""

    name: str
    heading: str
    outcome: Regular | InputError
    size: int  # The number of observations, or of cells if it cannot be read.
    span: int = Span.NONE
    notices: Notices = ()
    preview: Callable[[], list[list[str]]] = list
    # The days and values of its filled cells, even if they are too few to be a series.
    published: Callable[[], tuple[Ints, Floats]] | None = None
    former: str | None = None  # The name that an earlier release gave it, if that was different.
    captions: tuple[str, str] = ("", "")  # What is measured, and any titles, outside the name.
    unit: str = ""

    def noting(self, *notices: str) -> "Found":
        return replace(self, notices=self.notices + notices)


class MeasureReader:
    """Reads one measure, for each group of rows in turn."""

    def __init__(self, table: Table, numbers: Numbers, measure: Measure) -> None:
        self.measure, self._table, self._numbers = measure, table, numbers
        self._width = len(measure.columns)
        # In this class a cell is a position in this array, which runs along each row in turn.
        self._codes = table.codes[:, measure.columns].ravel()
        self._mark, self._notices = numbers.decimal_mark(self._codes, self._cite_value)

    def read(self, group: Ints) -> Iterator[Found]:
        """A series for each frequency among the rows."""
        timeline, name = self._table.timeline, self.measure.name
        spans = timeline.span[group] if timeline else np.full(len(group), Span.NONE)
        distinct = [spans[0]] if (spans == spans[0]).all() else list(dict.fromkeys(spans.tolist()))
        notices = self.measure.notices + self._notices + ((_MIXED,) if len(distinct) > 1 else ())
        for span in distinct:
            rows = group[spans == span] if len(distinct) > 1 else group
            cells = (rows[:, None] * self._width + np.arange(self._width)).ravel()
            span = self.measure.span if self.measure.months else int(span)
            published = partial(self._published, cells) if timeline else None
            try:
                found = self._arrange(cells, span)
            except InputError as error:
                preview = partial(self._table.grid.preview, *self._place(cells[0]))
                yield Found(name, name, error, len(cells), span, (), preview, published)
                continue
            if found:
                series, first, more = found
                preview = partial(self._table.grid.preview, *self._place(first))
                size = int(np.isfinite(series.values).sum())
                yield Found(name, name, series, size, span, notices + more, preview, published)

    def _values(self, cells: Ints) -> tuple[Floats, Notices]:
        codes = self._codes[cells]
        return self._numbers.read(codes, self._mark, lambda at: self._cite_value(cells[at]))

    def _published(self, cells: Ints) -> tuple[Ints, Floats]:
        cells = cells[self._codes[cells] != 0]
        values, days = self._values(cells)[0], self._days(cells)[0]
        if not (np.diff(days) > 0).all():
            kept = ~np.isnan(values)
            if len(np.unique([days[kept], values[kept]], axis=1).T) > len(np.unique(days[kept])):
                raise InputError("It has two values for one date.")
        return days, values

    def _arrange(self, cells: Ints, span: int) -> tuple[Regular, int, Notices] | None:
        """The series in some cells, its first cell and its notices; None if they are empty."""
        values, notices = self._values(cells)
        if not len(present := np.flatnonzero(~np.isnan(values))):
            return None
        used = cells[present]
        if self._table.timeline is None:
            check_length(len(values := values[present[0] : present[-1] + 1]))
            if len(values) < 2:
                raise InputError("It has one observation only. Give a longer series.")
            return Regular(Frequency.UNDATED, None, values), used[0], notices
        days, on_order = self._days(used)
        calendar = Calendar(
            days, lambda at: self._cite_date(used[at]), lambda at: self._cite_value(used[at])
        )
        series = calendar.arrange(values[present], span)
        return series, used[0], notices + on_order + series.notices

    def _days(self, cells: Ints) -> tuple[Ints, Notices]:
        """The date of each cell, with a notice if they are not oldest first."""
        timeline = self._table.timeline
        assert timeline
        rows, columns = np.divmod(cells, self._width)
        steps = np.diff(days := timeline.days[rows])
        if self.measure.months:
            days = days_of(timeline.year[rows], np.array(self.measure.months)[columns], 1)
        if not (backward := steps < 0).any():
            return days, ()
        if not (steps > 0).any():
            return days, ("The file has the newest value first, and was reversed.",)
        against = backward if backward.mean() < 0.5 else steps > 0
        example = self._cite_date(cells[np.argmax(against) + 1])
        return days, (f"The dates were not in order, as at {example}, and were sorted.",)

    def _place(self, cell: int) -> tuple[int, int]:
        row, column = divmod(int(cell), self._width)
        return int(self._table.rows[row]), self.measure.columns[column]

    def _cite_value(self, cell: int) -> str:
        return self._table.grid.cite(*self._place(cell))

    def _cite_date(self, cell: int) -> str:
        grid, row = self._table.grid, self._place(cell)[0]
        text = " ".join(grid.text(row, column) for column in sorted(self._table.time_columns))
        return f"{words.quote(text)} ({grid.row_name(row)})"
