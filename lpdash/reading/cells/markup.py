"""The tables of a web page, or of Excel 2003's XML. Agencies give both the suffix .xls."""

import re
import time
from dataclasses import dataclass, field
from html.parser import HTMLParser

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Grid
from lpdash.reading.cells.unpack import LONGEST_TEXT
from lpdash.reading.limits import MAX_CELLS, MAX_DEPTH, MAX_SECONDS, check, check_tables

SIGNATURE = re.compile(
    r"\s*<(?:\?xml|!doctype|!--|(?:html|head|body|table|meta|div|style|link|script|form|font|span"
    r"|center|title|h[1-6]|p|b|br|tr|workbook)[\s/>])",
    re.IGNORECASE,
)
_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_HIDDEN = ("script", "style", "comment")
_BREAKS = ("br", "p", "div", "li")
_CHUNK, _LONGEST_TAG = 2**18, 2_000_000


def read_markup(text: str) -> dict[str, Grid]:
    parser, start = _Parser(), time.monotonic()
    try:
        for at in range(0, len(text), _CHUNK):
            check(int(time.monotonic() - start), MAX_SECONDS, "seconds of reading")
            parser.feed(text[at : at + _CHUNK])
            # html.parser needs a hundred times the size of an unfinished tag in memory.
            if parser.rawdata[1:2].isalpha() and not parser.cdata_elem:
                check(len(parser.rawdata), _LONGEST_TAG, "characters in one tag")
    except AssertionError:  # How html.parser refuses a declaration that it does not know.
        raise InputError("The web page is damaged. Copy its table and paste it.") from None
    if parser.open:
        raise InputError("The web page ends in the middle of a table. Download it again.")
    grids: dict[str, Grid] = {}
    for table in parser.tables:
        # A table of one row only lays out the page.
        if len(table.rows) > 1:
            is_named = table.name and table.name not in grids
            grids[table.name if is_named else f"Table {len(grids) + 1}"] = Grid.of(table.rows)
            check_tables([grid.codes.size for grid in grids.values()])
    if not grids:
        raise InputError(
            "The file is a web page or XML with no table in it. "
            "Download the data as CSV, xlsx or JSON, or copy the table and paste it."
        )
    return grids


@dataclass
class _Table:
    """Rows as a spreadsheet has them: a merged cell's text comes first, then empty cells."""

    name: str
    rows: list[list[str | float]] = field(default_factory=list)
    covered: dict[int, int] = field(default_factory=dict)  # The last merged row, by column.
    place: int | None = None  # The column of the open cell.
    pieces: list[str] = field(default_factory=list)
    is_number: bool = False

    def open_cell(self, index: int, across: int, down: int) -> None:
        self.close_cell()
        if not self.rows:
            self.rows.append([])
        row = self.rows[-1]
        row += [""] * (index - 1 - len(row))
        while self.covered.get(len(row), 0) >= len(self.rows):
            row.append("")
        self.place, self.pieces, self.is_number = len(row), [], False
        row += [""] * across
        if down > 1:
            self.covered |= dict.fromkeys(range(self.place, len(row)), len(self.rows) + down - 1)

    def close_cell(self) -> None:
        if self.place is not None:
            text = " ".join("".join(self.pieces)[: 4 * LONGEST_TEXT].split())[:LONGEST_TEXT]
            is_number = self.is_number and re.fullmatch(r"-?\d{1,30}\.\d+", text)
            self.rows[-1][self.place], self.place = float(text) if is_number else text, None


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self._sheet, self._is_hidden, self._is_caption, self._cells = "", False, False, 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.removeprefix("ss:"), {k.removeprefix("ss:"): v or "" for k, v in attrs}

        def number(name: str, default: int) -> int:
            text = given.get(name, "").strip()
            return int(text) if text.isdecimal() and len(text) < 6 else default

        if tag == "worksheet":
            self._sheet = given.get("name", "")
        elif tag == "table":
            check(len(self.open) + 1, MAX_DEPTH, "levels of nesting")
            self.open.append(_Table(self._sheet))
        elif tag in _HIDDEN or tag == "caption":
            self._is_hidden, self._is_caption = tag != "caption", tag == "caption"
        elif self.open and tag in _ROWS:
            self.open[-1].close_cell()
            self.open[-1].rows.append([])
            self._count(1)
        elif self.open and tag in _CELLS:
            table = self.open[-1]
            before = len(table.rows[-1]) if table.rows else 0
            across = max(1, number("colspan", 1 + number("mergeacross", 0)))
            down = number("rowspan", 1 + number("mergedown", 0))
            table.open_cell(number("index", 0), across, down)
            self._count(len(table.rows[-1]) - before)
        elif self.open and tag == "data":
            self.open[-1].is_number = given.get("type") == "Number"
        elif tag in _BREAKS or tag == "sup":
            # A raised footnote must not become a digit of its number.
            self.handle_data(" [" if tag == "sup" else " ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in _HIDDEN or tag == "caption":
            self._is_hidden = self._is_caption = False
        elif tag == "sup" and self.open and self.open[-1].pieces[-1:] not in ([], [" ["]):
            self.open[-1].pieces[-1] = self.open[-1].pieces[-1].strip("()[] ") + "]"
        elif self.open and tag in ("table", *_ROWS, *_CELLS):
            self.open[-1].close_cell()
            if tag == "table":
                self.tables.append(self.open.pop())

    def handle_data(self, data: str) -> None:
        if self.open and not self._is_hidden:
            if self.open[-1].place is not None:
                self.open[-1].pieces.append(data)
            elif self._is_caption:
                self.open[-1].name = (self.open[-1].name + data)[:LONGEST_TEXT]

    def _count(self, cells: int) -> None:
        self._cells += cells
        check(self._cells, MAX_CELLS, "cells")
