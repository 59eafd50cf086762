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
from lpdash.exports.saving import LEFT_OUT, SHEET_PREFIX, latest_part, saved_document
from lpdash.reading import MAX_FILE_BYTES
from lpdash.reading.cells.workbook import ZIP, ZIP_ERRORS, parts_of, read_workbook
from lpdash.recipe import Recipe
from lpdash.settings import Settings
from lpdash.updating.saved import DAMAGED, Document, SavedAnalysis

Rows = list[dict[str, Any]]

NOT_AN_EXPORT = (
    "This is not a workbook or JSON that lpdash exported, so it holds no earlier analysis. "
    "Give last month's workbook (.xlsx) or its --json."
)
_SHEET_NAMES = "xl/workbook.xml"
_SHEETS = ("settings", "table", "weights", "shocks")
# An export of one series begins with its name and its sample; one of many, with the settings.
_JSON_START = re.compile(
    r'\s*\{\s*("settings":\s*\{\s*"lpdash"|"series":.*"observations":.*"method":)', re.DOTALL
)
# The finding reads such as "The trend is at 5.2 in 2020-01 and rising (90% chance), ...".
_FINDING = re.compile(r"(rising|falling|no clear direction) \(")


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
    if (found := _contents(previous if isinstance(previous, bytes) else _read(previous))) is None:
        raise InputError(NOT_AN_EXPORT)
    record = {str(key): str(value) for key, value in found.record.items() if value is not None}
    series = [*map(SavedAnalysis.parse, found.documents)]
    return Export(series, record, tuple(map(str, found.left_out)))


def read_saved(previous: object) -> list[SavedAnalysis]:
    """One for each series in an export."""
    return read_export(previous).series


def read_documents(path: str | os.PathLike[str]) -> list[Document]:
    if (documents := documents_in(_read(path))) is None:
        raise InputError(NOT_AN_EXPORT)
    return documents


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


def _read(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "it is not a file's name"
        raise InputError(f"Cannot open {path}: {cause}. Check the path.") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(
            f"{path} is over {MAX_FILE_BYTES // 2**20} MB. Export a shorter sample to update from."
        )
    return content


def _contents(content: bytes) -> _Contents | None:
    try:
        found = _in_workbook(content) if content.startswith(ZIP) else _in_json(content)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(DAMAGED.format(f"it lacks “{str(error.args[0])[:40]}”")) from None
    except (ValueError, TypeError, AttributeError, IndexError, OverflowError, RecursionError):
        raise InputError(DAMAGED.format("it is cut short or out of shape")) from None
    if found and not found.documents:
        raise InputError(DAMAGED.format("it holds no series"))
    return found


def _in_json(content: bytes) -> _Contents | None:
    # PowerShell saves a command's output as UTF-16.
    encoding = json.detect_encoding(content)
    if not _JSON_START.match(content[:2000].decode(encoding, "replace")):
        return None
    result = json.loads(content.decode(encoding, "replace"))
    record = dict(result["settings"])
    if "saved" in result:
        return _Contents(list(result["saved"]), record, list(result.get("left_out", ())))
    if "results" in result:
        return _Contents(_from_summary(result["results"], record), record)
    return _Contents([result], record)


def _has_settings_sheet(content: bytes) -> bool:
    """A quick look, which spares every other workbook being opened twice."""
    if not any(part.filename == _SHEET_NAMES for part in parts_of(content)):
        return False
    with suppress(*ZIP_ERRORS), ZipFile(BytesIO(content)) as book, book.open(_SHEET_NAMES) as names:
        return b'name="settings"' in names.read(2**16)
    return False


def _in_workbook(content: bytes) -> _Contents | None:
    if not _has_settings_sheet(content):
        return None
    sheets: dict[str, Rows] = {}
    grids = read_workbook(content)
    if "settings" not in grids or "lpdash" not in grids["settings"].cells.text:
        return None
    for name, grid in grids.items():
        if name.removeprefix(SHEET_PREFIX) in (*_SHEETS, "summary", LEFT_OUT) and grid.height:
            headings, *rows = map(grid.cells.texts, grid.codes)
            sheets[name] = [
                {key: cell or None for key, cell in zip(headings, row, strict=True)} for row in rows
            ]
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
        return _Contents(_from_summary(sheets["summary"], record), record)
    return _Contents([_document(sheets)], record)


def _record(rows: Rows) -> dict[str, Any]:
    """The first of each name, since a remark such as "summary" takes several rows."""
    return {row["setting"]: row["value"] for row in reversed(rows) if row["value"] is not None}


def _document(sheets: dict[str, Rows]) -> Document:
    record, weights = _record(sheets["settings"]), sheets["weights"]
    filters: Rows = []
    while any(row.get(heading := f"q={len(filters)}") for row in weights):
        column = {row["lag"]: float(row[heading]) for row in weights if row[heading] is not None}
        constant, q = column.pop("constant", 0.0), len(filters)
        if [*map(int, column)] != [*range(q + 1 - len(column), q + 1)]:
            raise InputError(DAMAGED.format("a weight is missing"))
        filters.append({"q": q, "weights": [*column.values()], "constant": constant})
    found = _FINDING.search(record.get("summary", ""))
    return {
        "settings": record,
        "table": sheets["table"],
        "filters": filters,
        "shocks": sheets.get("shocks", []),
        "direction": record.get("direction", found and found[1].capitalize()),
    }


def _from_summary(rows: Rows, asked: dict[str, Any]) -> list[Document]:
    """Before release 1.2, `trend --all` kept only the flags and a row on each series."""
    documents: list[Document] = []
    for row in rows:
        if row["problem"]:
            continue
        # The preparation reads such as "In logs · adjusted by X-13 · 3 shocks · 13 terms".
        preparation = row.get("preparation") or ""
        program = re.search(r"djusted by (\S+)", preparation)
        record = asked | {name: row[name] for name in ("series", "start", "end", "h", "method")}
        record |= {
            "log": "In logs" in preparation or str(asked.get("log")) == "True",
            "adjusted_by": program[1] if program else "none",
            "automatic": None,
            "shocks": None,
        }
        documents.append(
            {
                "settings": {key: value for key, value in record.items() if value is not None},
                "table": [{"date": row["end"], "observed": None, "trend": row["trend"]}],
                "filters": [],
                "direction": row.get("direction"),
                "growth": row["growth"],
                "summary_only": True,
            }
        )
    return documents
