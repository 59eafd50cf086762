"""What a table says about a series outside its name: the indicator, a title, and the unit."""

import re
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lpdash.reading import words
from lpdash.reading.cells.grid import Ints
from lpdash.reading.tables.headings import Headings, attributes, join, label, lone_texts
from lpdash.reading.tables.layout import Table

_MOST_LABEL_COLUMNS = 60
_SERIES = ("series", "series name", "index_type")
_PHRASE = re.compile(r"(?!OBS_VALUE)(?=.*[^\W\d_]{3}).{3,150}")
_MULTIPLIER = re.compile(r"(?i)(unit.?)?mult(iplier)?:?|scalar.?factor|scale:?")
# One word that has a digit or a sign, or no small letters.
_CODE = re.compile(r"(?=.*[\d_.@{])[!-~]+|[A-Z]+")


class _Places(NamedTuple):
    """Where a table states one kind of fact."""

    rows: list[int]
    columns: list[int]
    texts_above: list[str]


def _is_indicator(heading: str) -> bool:
    is_named = words.INDICATOR.within(heading) or words.fold(heading) in _SERIES
    return is_named and not words.IDENTIFIER.within(heading) and "unit" not in heading.lower()


def _is_unit(heading: str) -> bool:
    """Whether it heads units: "Unit of measure" does, but not "Unit multiplier" or "Measure"."""
    return words.UNIT.make_up(heading) and words.fold(heading).strip(": ") != "measure"


def _new_phrases(texts: list[str], name: str) -> list[str]:
    return [text for text in texts if text not in name and _PHRASE.fullmatch(text)]


class Captions:
    """The words around one table, looked up for each of its series."""

    def __init__(self, table: Table, headings: Headings) -> None:
        self._table, self._grid, self._headings = table, table.grid, headings

    def indicator(self, column: int, name: str) -> str:
        """What a column measures, such as "GDP growth", unless its name already says so."""
        rows, shared, by_code = self._indicators
        texts = [*(label(self._grid.text(row, column)) for row in rows), *shared]
        texts.append(by_code.get(name, ""))  # FRED writes "UNRATE", "Unemployment Rate" above.
        return join(_new_phrases(texts, name)[:2])

    def titles(self, column: int, heading: str, name: str, upper_line: str) -> str:
        """The description of a column that a code heads, and the titles above its rows."""
        description = self._descriptions.get(column, "") if _CODE.fullmatch(heading) else ""
        texts = [description, upper_line, *self._subtitles]
        if not name and (self._table.top or self._table.bottom < self._grid.height):
            above, rows = self._headings.above, self._headings.rows
            lines = lone_texts(self._grid, above[above < min(rows, default=0)])
            texts += list(lines.values())[-2:]  # Nothing else tells this table from the next.
        return join(_new_phrases(texts, name))

    def unit(self, row: int, column: int) -> str:
        """The unit of a cell, with any multiplier: "Dollars, thousands"."""
        if not (unit := self._stated(self._units, row, column)):
            return ""
        multiplier = self._stated(self._multipliers, row, column)
        if multiplier.lower() in ("0", "one", "units"):
            return unit
        return join([unit, f"× 10^{multiplier}" if multiplier.isdecimal() else multiplier])

    @cached_property
    def _preamble(self) -> list[tuple[str, str]]:
        """The lines of two cells above the headings."""
        grid, headings = self._grid, self._headings
        if grid.transposed:
            return attributes(grid.codes.T[: headings.corner_column], grid)
        return attributes(grid.codes[np.setdiff1d(headings.above, headings.rows)], grid)

    @cached_property
    def _indicators(self) -> tuple[list[int], list[str], dict[str, str]]:
        """The rows of headings that name indicators, those of all columns, and lines by label."""
        headings, codes, text = self._headings, self._table.codes, self._grid.cells.text
        constant = np.flatnonzero((codes == codes[0]).all(axis=0) & ~self._table.numeric)
        lines = [(headings.of(c), label(text[codes[0, c]])) for c in constant.tolist()]
        rows = [row for row in headings.rows if not headings.is_time_row(row)]
        rows = [row for row in rows if _is_indicator(headings.corner(row))]
        shared = [line for key, line in lines + self._preamble if _is_indicator(key)]
        return rows, shared, dict(self._preamble)

    @cached_property
    def _descriptions(self) -> dict[int, str]:
        """By column, the words above or below a row of codes such as "lendrate{A0}"."""
        grid, headings, main = self._grid, self._headings, self._headings.main_row
        columns = np.flatnonzero(self._table.numeric).tolist()

        def are_codes(row: int) -> bool:
            return all(_CODE.fullmatch(grid.text(row, column)) for column in columns)

        def are_words(row: int) -> bool:
            is_text = grid.is_text[row, columns].all() and headings.has_words(row, columns)
            return bool(is_text) and not are_codes(row) and row not in self._units.rows

        if main is None or not are_codes(main):
            return {}
        rows = sorted(filter(are_words, headings.rows), key=lambda row: abs(row - main))
        texts = ([label(grid.text(row, column)) for column in columns] for row in rows)
        best = max(texts, key=lambda each: len(set(each)), default=[])
        # A word that all columns share, or that heads the only one, is more likely a unit.
        is_telling = len(set(best)) > len(columns) / 2 and (len(best) > 1 or " " in best[0])
        return dict(zip(columns, best, strict=True)) if is_telling else {}

    @cached_property
    def _subtitles(self) -> list[str]:
        """Lone lines between the headings and the data, such as a region, if no others follow."""
        table, grid, rows = self._table, self._grid, self._headings.rows
        if not rows or not table.time_columns:
            return []
        data: Ints = table.rows
        last_heading = rows[-1]
        if grid.transposed:
            grid = grid.transpose()
            data, last_heading = np.flatnonzero(table.numeric), max(table.time_columns)
        elif (
            sum(map(bool, map(self._headings.corner, rows))) > 2 and grid.codes[rows[-1] + 1].any()
        ):
            return []  # After a list of attributes, such a line is one more of them with no value.
        lines = lone_texts(grid, np.arange(last_heading + 1, data.max(initial=0)))
        if not lines or max(lines) > data[0]:
            return []
        return [text for text in lines.values() if text[:1].isalnum()][-2:]

    @cached_property
    def _units(self) -> _Places:
        return self._places(_is_unit)

    @cached_property
    def _multipliers(self) -> _Places:
        return self._places(_MULTIPLIER.fullmatch)

    def _places(self, is_wanted: Callable[[str], object]) -> _Places:
        table, headings = self._table, self._headings
        # A column headed "Units" may be the units sold, but a multiplier is the same in each row.
        is_label = ~table.numeric | (table.codes[0] == table.codes[-1])
        labels = np.flatnonzero(is_label[:_MOST_LABEL_COLUMNS]).tolist()
        return _Places(
            [row for row in headings.rows if is_wanted(headings.corner(row))],
            [column for column in labels if is_wanted(headings.of(column))],
            [text for key, text in self._preamble if is_wanted(key)],
        )

    def _stated(self, places: _Places, row: int, column: int) -> str:
        cells = [(each, column) for each in places.rows] + [(row, each) for each in places.columns]
        texts = [*(label(self._grid.text(*cell)) for cell in cells), *places.texts_above]
        return next(filter(None, texts), "")
