"""Names for the columns of a table, from however many rows of headings it has."""

import re
from collections.abc import Collection
from functools import cached_property

import numpy as np

from lpdash.reading import words
from lpdash.reading.cells.grid import Ints, Mask, fill_down
from lpdash.reading.cells.stamps import Span
from lpdash.reading.tables.layout import Table

_MOST_ROWS = 30
_LONGEST_LABEL = 300
_CODE = re.compile(r"[A-Z0-9][A-Z0-9_.\-/]+")


def label(text: str) -> str:
    return words.shorten(text.removeprefix("# "), _LONGEST_LABEL).strip(" ;,")


def join(labels: list[str]) -> str:
    return ", ".join(dict.fromkeys(filter(None, labels)))


def _briefly(labels: list[str]) -> str:
    """Labels joined, without a title that its own description repeats."""
    return join([a for a in labels if len(a) < 10 or not any(a in b and a != b for b in labels)])


def _are_short_and_varied(labels: list[str]) -> bool:
    return all(labels) and len(set(labels)) > 1 and sum(map(len, labels)) < 40 * len(labels)


def _is_stacked(filled: Mask, cells: list[list[str]]) -> bool:
    """Whether headings are phrases broken over lines, and not groups with their members.

    Such phrases all end on the last line, and most of their words have no empty cell to the right.
    """
    is_upright = (filled[1:] >= filled[:-1]).all(axis=0) & filled[-1]
    if is_upright.mean() < 0.8 or any(len(cell) > 25 for column in cells for cell in column[1:]):
        return False
    ragged = filled[~filled.all(axis=1)]
    is_alone = np.append(ragged[:, 1:], np.ones((len(ragged), 1), bool), axis=1)[ragged]
    return bool(is_alone.mean() >= 0.5)


class Headings:
    """The block of rows that labels the numeric columns of a table."""

    def __init__(self, table: Table) -> None:
        self._table, self._grid = table, table.grid
        self._corner_column = min(table.time_columns, default=0)
        self._above = np.arange(table.top, table.rows[0])[-_MOST_ROWS:]
        self.rows = self._block()

    def _block(self) -> list[int]:
        grid, numeric = self._grid, self._table.numeric
        rows: list[int] = []
        is_past_a_gap = False
        for row in self._above[::-1].tolist():
            if is_past_a_gap:
                # Only a list of attributes, with no row that says "date", goes on past a gap.
                if self._corner(row) and grid.codes[row, numeric].all() and len(rows) > 1:
                    rows.insert(0, row)
            elif self._has_labels(row) or self._is_time_row(row):
                rows.insert(0, row)
            elif rows and not grid.turned and not grid.codes[row].any():
                if any(map(self._is_time_row, rows)):
                    break
                is_past_a_gap = True
        if grid.turned and not rows:
            below = self._table.other_rows[self._table.other_rows > self._table.rows[-1]]
            return [row for row in below[:_MOST_ROWS].tolist() if grid.is_text[row, numeric].any()]
        return rows

    def _has_labels(self, row: int) -> bool:
        """Among numbers "x" and "NA" mark a missing value, but above them they are names."""
        codes = self._grid.codes[row, self._table.numeric]
        return any(any(map(str.isalnum, self._grid.cells.text[c])) for c in codes[codes != 0])

    def _is_time_row(self, row: int) -> bool:
        return any(words.TIME.make_up(self._grid.text(row, c)) for c in self._table.time_columns)

    def _corner(self, row: int) -> str:
        return self._grid.text(row, self._corner_column) if self._table.time_columns else ""

    @cached_property
    def main_row(self) -> int | None:
        """The row that holds the names, as opposed to units, groups or dates of release."""
        grid, numeric = self._grid, self._table.numeric

        def merit(row: int) -> tuple[bool, bool, bool, bool, bool]:
            filled = (grid.codes[row, numeric] != 0).mean()
            corner = self._corner(row)
            return (
                self._is_time_row(row) and filled > 0.5,
                not corner.startswith("#") and not corner.endswith(":"),
                bool(filled > 0.7),
                bool(grid.is_text[row, numeric].any()),
                words.TITLE.within(corner),
            )

        rows = list(filter(self._has_labels, self.rows))
        if not self._table.time_columns:
            rows = [row for row in rows[-2:] if not grid.text(row, 0).startswith("#")] or rows[-2:]
        return max(rows, key=merit, default=None)

    def of(self, column: int) -> str:
        """The plain heading of any column."""
        rows = self.rows if self.main_row is None else [self.main_row, *self.rows[::-1]]
        return next(filter(None, (label(self._grid.text(row, column)) for row in rows)), "")

    def names(self, columns: list[int], without: Collection[int] = ()) -> list[str]:
        """The main heading of each column, what else tells it apart, and its code."""
        rows = [row for row in self.rows if row not in without]
        labels = {row: self._labels(row, columns) for row in rows}
        chosen = [row for row in rows if row == self.main_row]
        codes = [row for row in rows if self._identifies(row, labels[row])]
        wordy = [row for row in rows if row not in codes and self._is_wordy(row, columns)]

        def distinct(rows: list[int]) -> int:
            return len(set(zip(*(labels[row] for row in rows), strict=True)))

        for spare in (wordy, rows):
            while spare and distinct(chosen) < len(columns):
                best = max(spare, key=lambda row: distinct([*chosen, row]))
                if distinct([*chosen, best]) <= max(distinct(chosen), 1):
                    break
                chosen.append(best)
            chosen += codes
        if self._grid.turned:
            chosen += [row for row in wordy if _are_short_and_varied(labels[row])]
        chosen = sorted(set(chosen))
        names = [_briefly([labels[row][at] for row in chosen]) for at in range(len(columns))]
        if not without:
            names = [name or self.of(column) for name, column in zip(names, columns, strict=True)]
        return self._with_sections(names, columns, self.main_row)

    def own_names(self, columns: list[int]) -> list[str] | None:
        """Names made of each column's own cells, where an empty one is no part of a group."""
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
        if grid.turned:
            # Beside the names stands a column of codes, which some rows such as the totals lack.
            plain = list(map(join, own))
            names = self._with_sections(plain, columns, fullest)
            is_own = names != plain and (filled.mean(axis=1) > 0.7).all()
        else:
            names = [" ".join(filter(None, cells)) for cells in own]
            is_own = (repeats or len(rows) > 2) and _is_stacked(filled, own)
        return names if is_own and len(set(names)) == len(names) else None

    def title(self) -> str:
        """A name from lines such as "Series Title:", for a table whose columns have none."""
        lines = [
            [self._grid.cells.text[code] for code in self._grid.codes[row, :20] if code]
            for row in self._above
        ]
        return join(
            [
                label(line[1])
                for kind in (words.TITLE, words.IDENTIFIER)
                for line in lines
                if len(line) == 2 and kind.within(line[0]) and len(line[1]) > 1
            ]
        )

    def _labels(self, row: int, columns: list[int]) -> list[str]:
        """A row's text over each column; a group's name reaches over the empty cells after it."""
        codes: Ints = self._grid.codes[row].copy()
        if row != self.rows[-1] and (self.main_row is None or row <= self.main_row):
            codes[list(self._table.time_columns)] = 0
            codes = fill_down(codes, codes != 0)
        elif self._grid.turned and row != self.rows[-1]:
            codes = fill_down(codes, codes != 0)
        return [label(self._grid.cells.text[code]) for code in codes[columns].tolist()]

    def _is_wordy(self, row: int, columns: list[int]) -> bool:
        texts = [self._grid.text(row, c) for c in columns[:20] if self._grid.is_text[row, c]]
        return any(self._grid.cells.stamp(text)[0] == Span.NONE for text in texts)

    def _identifies(self, row: int, labels: list[str]) -> bool:
        """Whether a row holds codes or titles that someone may search for."""
        corner, distinct = self._corner(row), len(set(labels))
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
        """Where names repeat, a label without numbers before them is the title of a section."""
        if len(set(names)) == len(names) or row is None:
            return names
        codes = self._grid.codes[row]
        is_title = (codes != 0) & ~self._table.codes.any(axis=0)
        titles = fill_down(np.where(is_title, codes, 0), is_title)[columns].tolist()
        return [
            join([label(self._grid.cells.text[title]), name])
            for title, name in zip(titles, names, strict=True)
        ]
