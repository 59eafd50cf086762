"""CSV, JSON and xlsx files in which users' text stays text."""

import csv
import errno
import io
import json
import math
import os
import re
import secrets
import shutil
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from lpdash.errors import InputError

Cell = str | float | None
Rows = Iterable[Sequence[Cell]]

LONGEST_CELL = 32_767
_TOO_LARGE = {
    -1: "it has more than 1,048,576 rows or 16,384 columns",
    -2: f"a cell has more than {LONGEST_CELL:,} characters",
}
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
# A spreadsheet set to split at semicolons or tabs starts a new cell in the middle of the text.
_FORMULA_START = re.compile(r'(?:^|(?<=[;\t\r\n]))(?=[ "]*[=+\-@])|^(?=\s+[=+\-@]|[\t\r])')


class Provisional(float):
    """A figure that may still be revised. A workbook sets it in italics, on a tint."""


class Download(NamedTuple):
    name: str
    media_type: str
    content: bytes


def file_stem(*parts: object) -> str:
    """A name that is safe in a header and on any disk, such as "lpdash-housing-starts-h10"."""
    plain = (unicodedata.normalize("NFKD", str(part)).encode("ascii", "ignore") for part in parts)
    slugs = (re.sub(r"[^a-z0-9]+", "-", part.decode().lower())[:40].strip("-") for part in plain)
    return "-".join(["lpdash", *filter(None, slugs)])


def save(path: str | os.PathLike[str], content: bytes) -> None:
    """Replace a file in one step, so that a save which fails leaves the old one whole."""
    # A link goes on pointing at the file.
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".lpdash-{secrets.token_hex(8)}.partial")
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # Such as a named pipe, which must not be replaced.
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with partial.open("xb") as file:
            if target.exists():
                shutil.copymode(target, partial)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise InputError(
            f"Cannot save {path}: {error.strerror}. Check the path, and that no other program has "
            "the file open."
        ) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def one_line(text: str) -> str:
    """`text` with line breaks, a terminal's control codes and undecodable bytes spelt out."""
    return _UNPRINTABLE.sub(lambda found: repr(found[0])[1:-1], text)


def csv_text(rows: Rows) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def csv_file(stem: str, rows: Rows) -> Download:
    text = csv_text(rows)
    # Excel needs the byte-order mark to read anything but ASCII.
    return Download(
        f"{stem}.csv", "text/csv", text.encode("ascii" if text.isascii() else "utf-8-sig")
    )


def xlsx_file(stem: str, sheets: Mapping[str, Rows]) -> Download:
    import xlsxwriter  # Most commands write no workbook, and need not wait for this.

    content = io.BytesIO()
    # Without in_memory, XlsxWriter would put the user's data in temporary files.
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        provisional = book.add_format({"italic": True, "bg_color": "#FFF4D6"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.set_row(0, None, heading)
            sheet.set_column(0, 30, 16)
            sheet.freeze_panes(1, 1)
            for place, row in enumerate(rows):
                for column, cell in enumerate(row):
                    # XlsxWriter raises nothing for a cell that it drops or cuts short.
                    if failure := _write_cell(sheet, place, column, cell, provisional):
                        raise InputError(
                            f"The sheet “{name}” does not fit a workbook: {_TOO_LARGE[failure]}. "
                            "Save the result as JSON or CSV."
                        )
    return Download(f"{stem}.xlsx", _XLSX, content.getvalue())


def _write_cell(sheet: Any, row: int, column: int, cell: Cell, provisional: object) -> int:
    """XlsxWriter's return code."""
    if isinstance(cell, str):
        return int(sheet.write_string(row, column, cell))
    if isinstance(cell, bool):
        return int(sheet.write_boolean(row, column, cell))
    if cell is None or math.isnan(cell):
        return 0
    if math.isinf(cell):
        return int(sheet.write_string(row, column, str(cell)))
    style = provisional if isinstance(cell, Provisional) else None
    return int(sheet.write_number(row, column, cell, style))


def strict_json(value: object) -> str:
    """JSON has no NaN or infinity, so these become null and "inf"."""
    return json.dumps(_finite(value), indent=2, allow_nan=False) + "\n"


def _finite(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    return list(map(_finite, value)) if isinstance(value, list | tuple) else value


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        # A leading apostrophe stops a spreadsheet from running the text as a formula.
        return _FORMULA_START.sub("'", cell)
    return None if cell is None or math.isnan(cell) else cell
