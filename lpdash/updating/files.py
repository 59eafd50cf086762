"""From a workbook or JSON that lpdash exported to a document for each series in it."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple
from zipfile import ZipFile

from lpdash.analysis import Analysis
from lpdash.errors import InputError
from lpdash.exports.rows import CONTINUED
from lpdash.exports.saving import (
    LEFT_OUT,
    MOST_SAVED_CELLS,
    SHEET_PREFIX,
    latest_part,
    saved_document,
)
from lpdash.reading.cells.grid import Grid
from lpdash.reading.cells.workbook import ZIP, ZIP_ERRORS, parts_of, read_workbook
from lpdash.reading.limits import MAX_CELLS
from lpdash.recipe import Recipe
from lpdash.settings import Settings
from lpdash.updating.earlier_exports import direction_in, documents_from_summary
from lpdash.updating.saved import DAMAGED, Document, SavedAnalysis

Rows = list[dict[str, Any]]

NOT_AN_EXPORT = (
    "This is not a workbook or JSON that lpdash exported, so it holds no earlier analysis. "
    "Give last month's workbook (.xlsx) or its --json."
)
_SHEET_NAMES = "xl/workbook.xml"
_SHEETS = ("settings", "table", "weights", "shocks")
_READ = (*_SHEETS, "summary", *(SHEET_PREFIX + name for name in (*_SHEETS, LEFT_OUT)))
# With room to spare, since `check_room` can only guess at each series' h.
_MOST_CELLS_IN_A_FILE = 4 * MOST_SAVED_CELLS
_START_BYTES = 2**13
# An export of one series begins with its name and its sample; one of many, with the settings.
_JSON_START = re.compile(
    r'\s*\{\s*("settings":\s*\{\s*"lpdash"|"series":.*"observations":.*"method":)', re.DOTALL
)


class Export(NamedTuple):
    """Last month's file: each series' analysis, its own `record`, and the series left out."""

    series: list[SavedAnalysis]
    record: Mapping[str, str] = MappingProxyType({})
    left_out: tuple[str, ...] = ()

    @property
    def settings(self) -> Settings:
        """Those of the file as a whole, for a series that is new this month."""
        if "series" in self.record or not self.record:
            return self.series[0].settings.only("preset")
        return Settings.parse(self.record)


class _Contents(NamedTuple):
    documents: list[Document]
    record: Mapping[str, Any]
    left_out: Sequence[object] = ()


def read_export(previous: object) -> Export:
    """From last month's Analysis, or the path or the bytes of its workbook or JSON."""
    if isinstance(previous, Analysis):
        document = saved_document(previous, Recipe("", previous.name), whole=True)
        return Export([SavedAnalysis.parse(document)])
    if not isinstance(previous, str | os.PathLike | bytes):
        raise InputError(
            "Give last month's Analysis, or the path of its workbook or JSON, and then the series."
        )
    found = _contents(previous) if isinstance(previous, bytes) else _in_file(previous)
    if found is None:
        raise InputError(NOT_AN_EXPORT)
    record = {str(key): str(value) for key, value in found.record.items() if value is not None}
    series = [*map(SavedAnalysis.parse, found.documents)]
    return Export(series, record, tuple(map(str, found.left_out)))


def read_saved(previous: object) -> list[SavedAnalysis]:
    """One for each series in an export."""
    return read_export(previous).series


def read_documents(path: str | os.PathLike[str]) -> list[Document]:
    if (found := _in_file(path)) is None:
        raise InputError(NOT_AN_EXPORT)
    return found.documents


def documents_in(content: bytes) -> list[Document] | None:
    """None for a file that lpdash did not export."""
    return None if (found := _contents(content)) is None else found.documents


def export_contents(content: bytes) -> dict[str, Any] | None:
    """The least of an export that an update needs. As JSON it is an export itself."""
    if (found := _contents(content)) is None:
        return None
    for document in found.documents:
        SavedAnalysis.parse(document)
    return {
        "settings": {"lpdash": ""} | dict(found.record),
        "saved": [*map(latest_part, found.documents)],
        "left_out": [*found.left_out],
    }


def _in_file(path: str | os.PathLike[str]) -> _Contents | None:
    """The limits on an upload protect a server, and need not bind a user's own file."""
    return _contents(_read(path), _MOST_CELLS_IN_A_FILE)


def _read(path: str | os.PathLike[str]) -> bytes:
    """The whole of an export, however large; of any other file, no more than it takes to tell."""
    try:
        with Path(path).open("rb") as file:
            start = file.read(_START_BYTES)
            return start + file.read() if start.startswith(ZIP) or _is_json(start) else start
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "it is not a file's name"
        raise InputError(f"Cannot open {path}: {cause}. Check the path.") from None


def _contents(content: bytes, most_cells: int = MAX_CELLS) -> _Contents | None:
    try:
        found = _in_workbook(content, most_cells) if content.startswith(ZIP) else _in_json(content)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(DAMAGED.format(f"it lacks “{str(error.args[0])[:40]}”")) from None
    except (ValueError, TypeError, AttributeError, IndexError, OverflowError, RecursionError):
        raise InputError(DAMAGED.format("it is cut short or out of shape")) from None
    if found and not found.documents:
        raise InputError(DAMAGED.format("it holds no series"))
    return found


def _is_json(content: bytes) -> bool:
    # PowerShell saves a command's output as UTF-16.
    start = content[:_START_BYTES].decode(json.detect_encoding(content), "replace")
    return bool(_JSON_START.match(start))


def _in_json(content: bytes) -> _Contents | None:
    if not _is_json(content):
        return None
    result = json.loads(content.decode(json.detect_encoding(content), "replace"))
    record = dict(result["settings"])
    if "saved" in result:
        return _Contents(list(result["saved"]), record, list(result.get("left_out", ())))
    if "results" in result:
        return _Contents(documents_from_summary(result["results"], record), record)
    return _Contents([result], record)


def _has_settings_sheet(content: bytes) -> bool:
    """A quick look, which spares every other workbook being opened twice."""
    if not any(part.filename == _SHEET_NAMES for part in parts_of(content)):
        return False
    with suppress(*ZIP_ERRORS), ZipFile(BytesIO(content)) as book, book.open(_SHEET_NAMES) as names:
        return b'name="settings"' in names.read(2**16)
    return False


def _in_workbook(content: bytes, most_cells: int) -> _Contents | None:
    if not _has_settings_sheet(content):
        return None
    grids = read_workbook(content, only=_READ, most_cells=most_cells)
    if "settings" not in grids or "lpdash" not in grids["settings"].cells.text:
        return None
    sheets = {name: _rows(grid) for name, grid in grids.items() if grid.height}
    record = _record(sheets["settings"])
    if f"{SHEET_PREFIX}settings" in sheets:
        by_series: dict[str, dict[str, Rows]] = defaultdict(lambda: defaultdict(list))
        for name in _SHEETS:
            for row in sheets.get(SHEET_PREFIX + name, []):
                by_series[row["series"]][name].append(row)
        left_out = [row["series"] for row in sheets.get(SHEET_PREFIX + LEFT_OUT, [])]
        return _Contents([*map(_document, by_series.values())], record, left_out)
    # The export of one series has no summary, so a sheet of that name is the user's own.
    if "summary" in sheets and "table" not in sheets:
        return _Contents(documents_from_summary(sheets["summary"], record), record)
    return _Contents([_document(sheets)], record)


def _rows(grid: Grid) -> Rows:
    headings, *rows = map(grid.cells.texts, grid.codes)
    return [{key: cell or None for key, cell in zip(headings, row, strict=True)} for row in rows]


def _record(rows: Rows) -> dict[str, Any]:
    """The first of each name, since a remark such as "summary" takes several rows."""
    entries: list[tuple[str, Any]] = []
    for row in rows:
        if row["setting"] == CONTINUED:
            name, start = entries.pop()
            entries.append((name, start + row["value"]))
        elif row["value"] is not None:
            entries.append((row["setting"], row["value"]))
    return dict(reversed(entries))


def _document(sheets: dict[str, Rows]) -> Document:
    record, weights = _record(sheets["settings"]), sheets["weights"]
    filters: Rows = []
    while any(row.get(heading := f"q={len(filters)}") for row in weights):
        column = {row["lag"]: float(row[heading]) for row in weights if row[heading] is not None}
        constant, q = column.pop("constant", 0.0), len(filters)
        if [*map(int, column)] != [*range(q + 1 - len(column), q + 1)]:
            raise InputError(DAMAGED.format("a weight is missing"))
        filters.append({"q": q, "weights": [*column.values()], "constant": constant})
    return {
        "settings": record,
        "table": sheets["table"],
        "filters": filters,
        "shocks": sheets.get("shocks", []) if record.get("shocks", "none") != "none" else [],
        "direction": record.get("direction") or direction_in(record.get("summary", "")),
    }
