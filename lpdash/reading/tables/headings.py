"""Names for the columns of a table, from however many rows of headings it has."""

import re
from collections.abc import Collection
from functools import cached_property

import numpy as np

from lpdash.reading import words
from lpdash.reading.cells.grid import Grid, Ints, Mask, fill_down
from lpdash.reading.cells.stamps import Span
from lpdash.reading.tables.layout import Table
from lpdash.reading.thresholds import CLEAR_MAJORITY, HEADING_ROWS, LABEL_COLUMNS, MOST

_LONGEST_LABEL = 300
_CODE = re.compile(r"[A-Z0-9][A-Z0-9_.\-/]+")


def label(text: str) -> str:
    return words.shorten(text.removeprefix("# "), _LONGEST_LABEL).strip(" ;,")


def join(labels: list[str]) -> str:
    return ", ".join(dict.fromkeys(filter(None, labels)))


def _join_briefly(labels: list[str]) -> str:
    """Without a label such as "Unemployment" that "Unemployment rate, %" repeats."""
    return join([a for a in labels if len(a) < 10 or not any(a in b and a != b for b in labels)])


def _are_short_and_varied(labels: list[str]) -> bool:
    return all(labels) and len(set(labels)) > 1 and sum(map(len, labels)) < 40 * len(labels)


def _are_broken_phrases(filled: Mask, cells: list[list[str]]) -> bool:
    """Whether headings are phrases over several lines, as "Net" above "exports", and not groups.

    Such phrases all end on the last line, and most of their words have no empty cell to the right.
    """
    ends_at_bottom = (filled[1:] >= filled[:-1]).all(axis=0) & filled[-1]
    has_long_cell = any(len(cell) > 25 for column in cells for cell in column[1:])
    if has_long_cell or ends_at_bottom.mean() < MOST:
        return False
    ragged = filled[~filled.all(axis=1)]
    is_alone = np.append(ragged[:, 1:], np.ones((len(ragged), 1), bool), axis=1)[ragged]
    return bool(is_alone.mean() >= 0.5)


def attributes(rows: Ints, grid: Grid) -> list[tuple[str, str]]:
    """The lines of two cells, such as "Series Title:" and "All employees"."""
    lines = (grid.cells.texts(row[row != 0]) for row in rows[-HEADING_ROWS:, :LABEL_COLUMNS])
    return [(line[0], label(line[1])) for line in lines if len(line) == 2 and len(line[1]) > 1]


def lone_texts(grid: Grid, rows: Ints) -> dict[int, str]:
    """By row, the text of those that hold nothing else."""
    rows = rows[~grid.has_numbers[rows]]
    rows = rows[grid.has_lone_text(rows)]
    return {row: label(grid.cells.text[grid.codes[row].max()]) for row in rows.tolist()}


class Headings:
    """The block of rows that labels the numeric columns of a table."""

    def __init__(self, table: Table, past_gap: bool = True) -> None:
        self._table, self._grid = table, table.grid
        self.corner_column = min(table.time_columns, default=0)
        self.above = np.arange(table.top, table.rows[0])[-HEADING_ROWS:]
        self.rows = self._block(past_gap)

    def _block(self, past_gap: bool) -> list[int]:
        grid, numeric = self._grid, self._table.numeric
        columns = np.flatnonzero(numeric).tolist()
        rows: list[int] = []
        is_past_a_gap = needs_name = False
        for row in self._without_centred_title()[::-1].tolist():
            if is_past_a_gap:
                # Only a list of attributes ("Title", "Unit", "Updated") goes on past an empty line.
                is_attribute = self.corner(row) and grid.codes[row, numeric].all()
                if is_attribute and (len(rows) > 1 or needs_name):
                    rows.insert(0, row)
            elif self._has_labels(row) or self.is_time_row(row):
                rows.insert(0, row)
            elif rows and not grid.transposed and not grid.codes[row].any():
                is_named = any(self.has_words(one, columns) for one in rows)
                needs_name = past_gap and not is_named and not self._has_labels(rows[-1])
                if any(map(self.is_time_row, rows)) and not needs_name:
                    break
                is_past_a_gap = True
        if grid.transposed and not rows:
            below = self._table.other_rows[self._table.other_rows > self._table.rows[-1]]
            return [int(row) for row in below[:HEADING_ROWS] if grid.is_text[row, numeric].any()]
        return rows

    def _without_centred_title(self) -> Ints:
        """The rows above, without a title that stands over one of the columns of numbers.

        It shows by an empty line after the headings, or by more such titles among the data.
        """
        grid, above, numeric = self._grid, self.above, self._table.numeric
        filled = above[grid.codes[above].any(axis=1)]
        wide = filled[~grid.has_lone_text(filled)]
        if grid.transposed or numeric.sum() < 2 or not len(wide) or wide[-1] == filled[-1]:
            return above
        is_apart = not grid.codes[wide[-1] + 1].any()
        recurs = grid.is_text[self._table.title_rows][:, numeric].any()
        is_title = self._has_labels(filled[-1]) and (is_apart or recurs)
        return (
            above[above <= wide[-1]]
            if is_title and grid.is_text[wide[-1], numeric].all()
            else above
        )

    def _has_labels(self, row: int) -> bool:
        """Among numbers "x" and "NA" mark a missing value, but above them they are names."""
        codes = self._grid.codes[row, self._table.numeric]
        return any(any(map(str.isalnum, self._grid.cells.text[c])) for c in codes[codes != 0])

    def is_time_row(self, row: int) -> bool:
        return any(words.TIME.make_up(self._grid.text(row, c)) for c in self._table.time_columns)

    def corner(self, row: int) -> str:
        return self._grid.text(row, self.corner_column) if self._table.time_columns else ""

    @cached_property
    def main_row(self) -> int | None:
        """The row that holds the names, as opposed to units, groups or dates of release."""
        grid, numeric = self._grid, self._table.numeric

        def rank(row: int) -> tuple[bool, bool, bool, bool, bool]:
            filled = (grid.codes[row, numeric] != 0).mean()
            corner = self.corner(row)
            return (
                self.is_time_row(row) and filled > 0.5,
                not corner.startswith("#") and not corner.endswith(":"),
                bool(filled > CLEAR_MAJORITY),
                bool(grid.is_text[row, numeric].any()) and not words.RELEASE.within(corner),
                words.TITLE.within(corner),
            )

        rows = list(filter(self._has_labels, self.rows))
        if not self._table.time_columns:
            rows = [row for row in rows[-2:] if not grid.text(row, 0).startswith("#")] or rows[-2:]
        return max(rows, key=rank, default=None)

    def of(self, column: int) -> str:
        """The plain heading of any column."""
        rows = self.rows if self.main_row is None else [self.main_row, *self.rows[::-1]]
        return next(filter(None, (label(self._grid.text(row, column)) for row in rows)), "")

    def names(self, columns: list[int], without: Collection[int] = ()) -> list[str]:
        """The main heading, any others needed to be unique, and the code: "Food, Trend, A3348"."""
        rows = [row for row in self.rows if row not in without]
        labels = {row: self._labels(row, columns) for row in rows}
        chosen = [row for row in rows if row == self.main_row]
        codes = [row for row in rows if self._identifies(row, labels[row])]
        in_words = [row for row in rows if row not in codes and self.has_words(row, columns)]

        def distinct(rows: list[int]) -> int:
            return len(set(zip(*(labels[row] for row in rows), strict=True)))

        for spare in (in_words, rows):
            while spare and distinct(chosen) < len(columns):
                best = max(spare, key=lambda row: distinct([*chosen, row]))
                if distinct([*chosen, best]) <= max(distinct(chosen), 1):
                    break
                chosen.append(best)
            chosen += codes
        if self._grid.transposed:
            chosen += [row for row in in_words if _are_short_and_varied(labels[row])]
        chosen = sorted(set(chosen))
        names = [_join_briefly([labels[row][at] for row in chosen]) for at in range(len(columns))]
        if not without:
            names = [name or self.of(column) for name, column in zip(names, columns, strict=True)]
        return self._with_sections(names, columns, self.main_row)

    def own_names(self, columns: list[int]) -> list[str] | None:
        """Names from each column's own cells alone, if empty cells do not mean merged ones."""
        if len(self.rows) < 2 or len(columns) < 2 or self.main_row is None:
            return None
        grid = self._grid
        rows = [row for row in self.rows if self._has_labels(row)]
        filled = grid.codes[np.ix_(rows, columns)] != 0
        if filled.all():
            return None
        own = [list(map(label, grid.cells.texts(grid.codes[rows, column]))) for column in columns]
        fullest = rows[::-1][int(filled.sum(axis=1)[::-1].argmax())]
        repeats = len(np.unique(grid.codes[fullest, columns])) < len(columns)
        if grid.transposed:
            # Beside the names stands a column of codes, which some rows such as the totals lack.
            plain = list(map(join, own))
            names = self._with_sections(plain, columns, fullest)
            is_own = names != plain and (filled.mean(axis=1) > CLEAR_MAJORITY).all()
        else:
            names = [" ".join(filter(None, cells)) for cells in own]
            is_own = (repeats or len(rows) > 2) and _are_broken_phrases(filled, own)
        return names if is_own and len(set(names)) == len(names) else None

    def title(self) -> str:
        """A name from lines such as "Series Title:", for a table whose columns have none."""
        kinds = words.TITLE, words.IDENTIFIER
        lines = attributes(self._grid.codes[self.above], self._grid)
        return join([text for kind in kinds for key, text in lines if kind.within(key)])

    def _labels(self, row: int, columns: list[int]) -> list[str]:
        """A row's text over each column. In "Exports,,Imports," a name also covers the next."""
        codes: Ints = self._grid.codes[row].copy()
        if row != self.rows[-1] and (self.main_row is None or row <= self.main_row):
            codes[list(self._table.time_columns)] = 0
            codes = fill_down(codes, codes != 0)
        elif self._grid.transposed and row != self.rows[-1]:
            codes = fill_down(codes, codes != 0)
        return [label(self._grid.cells.text[code]) for code in codes[columns].tolist()]

    def has_words(self, row: int, columns: list[int]) -> bool:
        grid = self._grid
        texts = [grid.text(row, c) for c in columns[:LABEL_COLUMNS] if grid.is_text[row, c]]
        return any(grid.cells.stamp(text)[0] == Span.NONE for text in texts)

    def _identifies(self, row: int, labels: list[str]) -> bool:
        """Whether a row holds codes or titles that someone may search for, as "Series ID" does."""
        corner, distinct = self.corner(row), len(set(labels))
        if distinct == 1 and len(labels) > 1:
            return False
        is_named = words.IDENTIFIER.within(corner) or words.TITLE.within(corner)
        if is_named and not re.search("source|dataset|format", corner, re.IGNORECASE):
            return True
        if distinct < len(labels) or not labels or not all(labels):
            return False
        is_description = not corner and row - 1 == self.main_row and len(labels[0]) > 30
        are_codes = all(_CODE.fullmatch(text) for text in labels) and len(labels) > 2
        return is_description or (are_codes and bool(self._grid.is_text[row].sum() > 2))

    def _with_sections(self, names: list[str], columns: list[int], row: int | None) -> list[str]:
        """Where names repeat, add the title of their section, such as "Seasonally adjusted"."""
        if len(set(names)) == len(names) or row is None:
            return names
        codes = self._grid.codes[row]
        is_title = (codes != 0) & ~self._table.codes.any(axis=0)
        titles = fill_down(np.where(is_title, codes, 0), is_title)[columns]
        sections = map(label, self._grid.cells.texts(titles))
        return [join([section, name]) for section, name in zip(sections, names, strict=True)]
