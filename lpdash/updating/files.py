"""From a workbook or JSON that lpdash exported to a document for each series in it."""

import json
import os
import re
from collections import defaultdict
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from lpdash.errors import InputError
from lpdash.exports.saving import SHEET_PREFIX
from lpdash.reading import MAX_FILE_BYTES
from lpdash.reading.cells.workbook import ZIP, ZIP_ERRORS, parts_of, read_workbook
from lpdash.updating.saved import DAMAGED, Document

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


def read_documents(path: str | os.PathLike[str]) -> list[Document]:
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
    if (documents := documents_in(content)) is None:
        raise InputError(NOT_AN_EXPORT)
    return documents


def documents_in(content: bytes) -> list[Document] | None:
    """None for a file that lpdash did not export."""
    try:
        documents = _in_workbook(content) if content.startswith(ZIP) else _in_json(content)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(DAMAGED.format(f"it lacks “{str(error.args[0])[:40]}”")) from None
    except (ValueError, TypeError, AttributeError, IndexError, OverflowError, RecursionError):
        raise InputError(DAMAGED.format("it is cut short or out of shape")) from None
    if documents == []:
        raise InputError(DAMAGED.format("it holds no series"))
    return documents


def _in_json(content: bytes) -> list[Document] | None:
    # PowerShell saves a command's output as UTF-16.
    encoding = json.detect_encoding(content)
    if not _JSON_START.match(content[:2000].decode(encoding, "replace")):
        return None
    result = json.loads(content.decode(encoding, "replace"))
    if "saved" in result:
        return list(result["saved"])
    if "results" in result:
        return _from_summary(result["results"], result["settings"])
    return [result]


def _has_settings_sheet(content: bytes) -> bool:
    """A quick look, which spares every other workbook being opened twice."""
    if not any(part.filename == _SHEET_NAMES for part in parts_of(content)):
        return False
    with suppress(*ZIP_ERRORS), ZipFile(BytesIO(content)) as book, book.open(_SHEET_NAMES) as names:
        return b'name="settings"' in names.read(2**16)
    return False


def _in_workbook(content: bytes) -> list[Document] | None:
    if not _has_settings_sheet(content):
        return None
    sheets: dict[str, Rows] = {}
    grids = read_workbook(content)
    if "settings" not in grids or "lpdash" not in grids["settings"].cells.text:
        return None
    for name, grid in grids.items():
        if name.removeprefix(SHEET_PREFIX) in (*_SHEETS, "summary") and grid.height:
            headings, *rows = map(grid.cells.texts, grid.codes)
            sheets[name] = [
                {key: cell or None for key, cell in zip(headings, row, strict=True)} for row in rows
            ]
    if f"{SHEET_PREFIX}settings" in sheets:
        by_series: dict[str, dict[str, Rows]] = defaultdict(lambda: defaultdict(list))
        for name in _SHEETS:
            for row in sheets.get(SHEET_PREFIX + name, []):
                by_series[row["series"]][name].append(row)
        return [_document(each) for each in by_series.values()]
    if "summary" in sheets:
        return _from_summary(sheets["summary"], _record(sheets["settings"]))
    return [_document(sheets)]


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
