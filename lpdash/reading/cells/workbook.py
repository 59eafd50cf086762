"""From an xlsx, xls or ods workbook to cells.

calamine allocates memory for the whole rectangle that a sheet spans, some of it while it
opens the file, and it aborts the process when that fails. So it runs in a process of its
own, with a cap on memory and time. The data travel through pipes and never touch the disk.
"""

import base64
import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lpdash.errors import InputError
from lpdash.reading.cells import unpack
from lpdash.reading.cells.grid import Grid
from lpdash.reading.limits import MAX_CELLS, MAX_SECONDS, MAX_TABLES, MAX_UNPACKED_BYTES, check

ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAIN_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError)
_MAX_PARTS = 10_000
_BYTES_PER_CELL = 32
# Old Macs count days from 1904. This is how xlsx, ods and xls say so.
_FROM_1904 = re.compile(rb'date1904=.[1t]|null-date [^>]*"1904|\x22\0\x02\0\x01\0\x0e\0')
_DAY_ZERO_IN_1904 = -24_107

_DAMAGED = "The workbook is damaged or far too large. Save the sheet you need as xlsx or CSV."
_TOO_LARGE = (
    "The workbook is too large to open: its sheets may span {:,} cells in all. "
    "Delete any stray cell far from the data, or save the sheet you need as CSV."
)
_NOT_STARTED = "The program that opens workbooks did not start. Try again, or give a CSV file."
_LOCKED = "The workbook is protected by a password. Save a copy without one."
# Python exits with 1 or 2 if it cannot find a module or the script.
_REFUSALS = {1: _NOT_STARTED, 2: _NOT_STARTED, unpack.DAMAGED: _DAMAGED, unpack.LOCKED: _LOCKED}


def is_workbook(data: bytes) -> bool:
    if data.startswith(ZIP):
        return not _MAIN_PARTS.isdisjoint(part.filename.lower() for part in parts_of(data))
    # Word and other programs use the container of xls files too.
    names = ("Book", "Workbook", "WORKBOOK", "BOOK", "EncryptedPackage")
    streams = (name.encode("utf-16-le") in data for name in names)
    return data.startswith(_COMPOUND_FILE) and (len(data) < 2048 or any(streams))


def read_workbook(
    data: bytes, *, only: Collection[str] = (), most_cells: int = MAX_CELLS
) -> dict[str, Grid]:
    """Every sheet, or `only` some. The limits on size and time grow with `most_cells`."""
    output = _unpack(data, only, most_cells)
    check(output.count(b"\n\n"), MAX_TABLES, "sheets")
    grids = {}
    for sheet in output.split(b"\n\n")[:-1]:
        batches = map(json.loads, sheet.split(b"\n"))
        name, width = next(batches)
        contents: list[str | float] = [""]
        parts = [np.zeros(0, np.intc)]
        for distinct, places in batches:
            parts.append(np.frombuffer(base64.b64decode(places), np.intc) + len(contents))
            contents += distinct
        codes = np.concatenate(parts)
        lengths = np.full(len(codes) // width, width)
        grids[name] = Grid.coded(contents, codes, lengths, most_cells=most_cells)
    if _FROM_1904.search(_settings(data)):
        return {name: replace(grid, day_zero=_DAY_ZERO_IN_1904) for name, grid in grids.items()}
    return grids


def _settings(data: bytes) -> bytes:
    """The part of a workbook that says how it numbers days."""
    if not data.startswith(ZIP):
        return data
    with suppress(*ZIP_ERRORS), zipfile.ZipFile(io.BytesIO(data)) as archive:
        main = next(name for name in archive.namelist() if name.lower() in _MAIN_PARTS)
        return archive.open(main).read(2**20)
    return b""


def _unpack(data: bytes, only: Collection[str], most_cells: int) -> bytes:
    size = sum(part.file_size for part in parts_of(data)) if data.startswith(ZIP) else 4 * len(data)
    most_bytes, seconds = (n * most_cells // MAX_CELLS for n in (MAX_UNPACKED_BYTES, MAX_SECONDS))
    check(-(-size // 2**20), most_bytes // 2**20, "MB of content once unpacked")
    memory = 100 * 2**20 + _BYTES_PER_CELL * most_cells + 4 * size
    too_large = _TOO_LARGE.format(most_cells)
    try:
        # -P keeps the modules beside the script from hiding those of the standard library.
        done = subprocess.run(
            [
                sys.executable,
                "-P",
                unpack.__file__,
                *map(str, (memory, most_cells, seconds)),
                *only,
            ],
            input=data,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # Error messages may quote cells, and would reach the log.
            timeout=seconds + 5,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise InputError(too_large) from None
    except OSError:
        raise InputError(_NOT_STARTED) from None
    if done.returncode:
        raise InputError(_REFUSALS.get(done.returncode, too_large))
    return done.stdout


def parts_of(zipped: bytes) -> list[zipfile.ZipInfo]:
    check(zipped.count(b"PK\x01\x02"), _MAX_PARTS, "parts")
    try:
        with zipfile.ZipFile(io.BytesIO(zipped)) as archive:
            return archive.infolist()
    except ZIP_ERRORS:
        raise InputError("The workbook or zip archive is damaged. Download it again.") from None
