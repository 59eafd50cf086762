"""A sheet as a matrix of codes into its distinct cells, so that each is parsed only once."""

import math
import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lpdash.periods import MAX_OBSERVATIONS
from lpdash.reading.cells.numbers import Kind, parse
from lpdash.reading.cells.stamps import Stamp, read_stamp
from lpdash.reading.cells.unpack import LONGEST_TEXT
from lpdash.reading.limits import MAX_CELLS, check
from lpdash.reading.words import TIME, quote, shorten

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Notices = tuple[str, ...]
Cite = Callable[[int], str]  # Quotes the cell at a position, with its row and column.
ALL = slice(None)

_SURROGATE = re.compile("[\ud800-\udfff]")
_PARSED = [("kind", "i1"), ("point", "f8"), ("comma", "f8"), ("flagged", "?"), ("power", "i1")]
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 12, 8
_ROWS_OF_NOTES = 1000


class Cells:
    """The distinct cells of a sheet, by code. Code 0 is the empty cell."""

    def __init__(self, contents: Sequence[str | float]) -> None:
        self.text = [c if isinstance(c, str) else repr(c).removesuffix(".0") for c in contents]
        rows = (parse(c) if isinstance(c, str) else (Kind.NUMBER, c, c, False, 0) for c in contents)
        parsed = np.fromiter(rows, _PARSED, len(contents))
        self.kind: Ints = parsed["kind"].copy()
        self.point: Floats = parsed["point"].copy()
        self.comma: Floats = parsed["comma"].copy()
        self.flagged: Mask = parsed["flagged"].copy()
        self.power: Ints = parsed["power"].copy()
        self.periods: dict[str, Stamp] = {}  # Those in languages other than English.
        self._admit_short_magnitudes()
        # A provisional value, to recognise dates and row numbers before the decimal mark is known.
        self.number: Floats = np.where(np.isnan(self.point), self.comma, self.point)

    def texts(self, codes: Ints) -> list[str]:
        return [self.text[code] for code in codes.tolist()]

    def stamp(self, text: str) -> Stamp:
        return self.periods.get(text) or read_stamp(text)

    def _admit_short_magnitudes(self) -> None:
        """3M is a maturity and 2K a quarter, unless the sheet also has 1.2M or 375K."""
        short = (self.power > 0) & (self.kind == Kind.TEXT)
        if short.sum() > 24 or ((self.power > 0) & ~short & ~self.flagged).any():
            self.kind[short] = Kind.NUMBER
        else:
            self.point[short] = self.comma[short] = np.nan


@dataclass(frozen=True)
class Grid:
    """Part of a sheet, perhaps transposed so that time runs down the rows."""

    cells: Cells
    codes: Ints
    separator: str = ""
    origin: tuple[int, int] = (0, 0)  # The row and column of the sheet at which it begins.
    transposed: bool = False
    notices: Notices = ()  # On how the file was split into cells.
    year: int | None = None  # From the sheet's name, for periods that have none.
    day_zero: int = -25_569  # The day, counted from 1970, that a spreadsheet numbers 0.

    @classmethod
    def of(cls, rows: Iterable[Sequence[str | float]], separator: str = "") -> "Grid":
        code_of: dict[str | float, int] = defaultdict(count(1).__next__, {"": 0})
        flat, lengths = array("i"), array("i")
        for row in rows:
            flat.extend(map(code_of.__getitem__, row))
            lengths.append(len(row))
        contents = list(code_of)
        del code_of
        return cls.coded(contents, np.asarray(flat), np.asarray(lengths), separator)

    @classmethod
    def coded(
        cls,
        contents: list[str | float],
        codes: Ints,
        lengths: Ints,
        separator: str = "",
        most_cells: int = MAX_CELLS,
    ) -> "Grid":
        """From positions in `contents`, which begins with "", and the length of each row."""
        stripped = [cell.strip() if isinstance(cell, str) else cell for cell in contents]
        if stripped != contents or not separator:
            code_of: dict[str | float, int] = defaultdict(count().__next__)
            codes = np.array([code_of[cell] for cell in stripped], np.int32)[codes]
            contents = list(code_of)
            del code_of
        rectangle = _rectangle(codes, lengths, most_cells)
        # Two columns can only be one series, which can be refused before its cells are parsed.
        if rectangle.shape[1] <= 2:
            values = int(np.count_nonzero(rectangle[:, -1])) - _ROWS_OF_NOTES
            check(values, MAX_OBSERVATIONS, "observations in one series")
        return cls(Cells(contents), rectangle, separator)

    @cached_property
    def kinds(self) -> Ints:
        return self.cells.kind[self.codes]

    @cached_property
    def is_number(self) -> Mask:
        return np.equal(self.kinds, Kind.NUMBER.value)

    @cached_property
    def has_numbers(self) -> Mask:
        return np.asarray(self.is_number.any(axis=1))

    @cached_property
    def is_text(self) -> Mask:
        return np.equal(self.kinds, Kind.TEXT.value)

    @property
    def height(self) -> int:
        return int(self.codes.shape[0])

    @property
    def width(self) -> int:
        return int(self.codes.shape[1])

    def transpose(self) -> "Grid":
        origin = self.origin[1], self.origin[0]
        return replace(self, codes=self.codes.T, origin=origin, transposed=not self.transposed)

    def part(self, rows: slice, columns: slice) -> "Grid":
        origin = self.origin[0] + (rows.start or 0), self.origin[1] + (columns.start or 0)
        return replace(self, codes=self.codes[rows, columns], origin=origin)

    def noting(self, *notices: str) -> "Grid":
        return replace(self, notices=notices + self.notices)

    def with_periods(self, stamps: dict[int, Stamp]) -> "Grid":
        """The grid in which the cells with some codes are known to be periods."""
        cells = copy(self.cells)
        cells.periods = {cells.text[code]: stamp for code, stamp in stamps.items()}
        cells.kind, cells.number = cells.kind.copy(), cells.number.copy()
        cells.kind[list(stamps)], cells.number[list(stamps)] = Kind.TEXT, np.nan
        return replace(self, cells=cells)

    def stamp(self, row: int, column: int) -> Stamp:
        return self.cells.stamp(self.text(row, column))

    def text(self, row: int, column: int) -> str:
        return self.cells.text[int(self.codes[row, column])]

    def numbers(self, rows: Ints | slice, column: int) -> Floats:
        return self.cells.number[self.codes[rows, column]]

    def has_lone_text(self, rows: Ints) -> Mask:
        """Which rows hold one text and nothing else, as a title does."""
        is_lone = np.count_nonzero(self.codes[rows], axis=1) == 1
        return np.asarray(is_lone & self.is_text[rows].any(axis=1))

    def has_time_heading(self, row: int, column: int) -> bool:
        """Whether a heading such as "Date" is above a cell. "# End date: 20240328" is not one."""
        return any(TIME.make_up(text) and ": 2" not in text for text in self.heading(row, column))

    def heading(self, row: int, column: int) -> list[str]:
        """The nearest few texts above a cell."""
        above = np.flatnonzero(self.is_text[:row, column])[-3:]
        return [self.text(index, column) for index in above]

    def row_name(self, row: int) -> str:
        """A row as the user sees it in the file, where it may be a column."""
        row += self.origin[0]
        return f"column {_letters(row)}" if self.transposed else f"row {row + 1}"

    def column_name(self, column: int) -> str:
        column += self.origin[1]
        return f"row {column + 1}" if self.transposed else f"column {_letters(column)}"

    def cite(self, row: int, column: int) -> str:
        """A cell and its place, for a message."""
        place = sorted((self.row_name(row), self.column_name(column)), reverse=True)
        return f"{quote(self.text(row, column))} ({', '.join(place)})"

    def preview(self, row: int, column: int) -> list[list[str]]:
        """The cells around one cell and the labels that go with it, as the file lays them out."""
        codes = self.codes
        if self.transposed:
            codes, row, column = codes.T, column, row
        rows = _window(row, len(codes), _PREVIEW_ROWS, kept=1)
        columns = _window(column, codes.shape[1], _PREVIEW_COLUMNS, kept=2)
        return [[shorten(self.cells.text[codes[r, c]], 40) for c in columns] for r in rows]


def cell_of(value: object) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    return "" if value is None else _SURROGATE.sub("\ufffd", str(value)[:LONGEST_TEXT])


def fill_down(values: Ints, given: Mask) -> Ints:
    """Each value that is not given, replaced by the last one that was."""
    return values[np.maximum.accumulate(np.where(given, np.arange(len(values)), 0))]


def _rectangle(flat: Ints, lengths: Ints, most_cells: int) -> Ints:
    filled = np.flatnonzero(flat)
    ends = np.cumsum(lengths)
    rows = np.searchsorted(ends, filled, side="right")
    columns = filled - (ends - lengths)[rows]
    height, width = int(rows.max(initial=0)) + 1, int(columns.max(initial=0)) + 1
    check(height * width, most_cells, "cells, counting the empty ones in short rows")
    codes = np.zeros((height, width), np.int32)
    codes[rows, columns] = flat[filled]
    return codes


def _window(focus: int, size: int, length: int, kept: int) -> list[int]:
    """`length` positions around `focus`, of which the first `kept` are the sheet's first."""
    start = max(0, min(focus - length // 2, size - length))
    return [*range(kept), *range(start + kept, start + length)][:size]


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
