"""The script that opens a workbook: `unpack.py MEMORY CELLS SECONDS [SHEET...] < workbook`.

Sheets that are named are the only ones read, and keep their long texts whole.
For each sheet it prints the name and width, then batches of rows, as lines of JSON, then an
empty line. It imports nothing from lpdash, so that it starts in a few hundredths of a second.
"""

import base64
import contextlib
import io
import json
import math
import os
import sys
import threading
import time
from array import array
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

DAMAGED, LOCKED, TOO_LARGE = 10, 11, 12
_BATCH_CELLS = 100_000
LONGEST_TEXT, _LONGEST_IN_EXCEL = 500, 32_767
_OUTPUT_BYTES_PER_CELL = 30
_ADDRESSES_OF_A_THREAD = 80 * 2**20


if sys.platform == "win32":
    import ctypes

    def _set_limits(memory: int) -> None:
        # No crash dialogue, and no report that would put the user's data on disk.
        ctypes.windll.kernel32.SetErrorMode(3)

    def _peak_memory() -> int:
        # PROCESS_MEMORY_COUNTERS: two 32-bit fields, then sizes, of which peak commit is last.
        counters = (ctypes.c_size_t * (8 // ctypes.sizeof(ctypes.c_size_t) + 8))()
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.K32GetProcessMemoryInfo(
            this_process, counters, ctypes.sizeof(counters)
        )
        return int(counters[-1])

else:
    import resource

    def _set_limits(memory: int) -> None:
        # A core dump would put the user's data on disk.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # macOS refuses this limit, and any system does where a lower one is in force.
        with contextlib.suppress(ValueError, OSError):
            size = memory + _ADDRESSES_OF_A_THREAD
            resource.setrlimit(resource.RLIMIT_AS, (size, size))

    def _peak_memory() -> int:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024


def _watch(most_memory: int, deadline: float) -> None:
    """Exit past the memory cap, where the system sets none, or when the time is up."""
    while _peak_memory() < most_memory and time.monotonic() < deadline:
        time.sleep(0.01)
    os._exit(TOO_LARGE)


def _plain(cell: object, longest: int) -> str | float:
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    return str(cell)[:longest]


def _batches(sheet: CalamineSheet, width: int, longest: int) -> Iterator[str]:
    """The distinct cells of some rows, and the place of each: most cells of a sheet repeat."""
    rows = sheet.iter_rows()
    while batch := list(islice(rows, _BATCH_CELLS // width + 1)):
        code_of: dict[object, int] = defaultdict(count().__next__)
        codes = array("i")
        for row in batch:
            # calamine leaves out empty columns on the left, which messages have to count.
            cells: list[object] = [*[""] * (width - len(row)), *row]
            if bool in set(map(type, cells)):  # As a key, True would be the number 1.
                cells = [_plain(cell, longest) for cell in cells]
            codes.fromlist(list(map(code_of.__getitem__, cells)))
        distinct = [_plain(cell, longest) for cell in code_of]
        yield json.dumps([distinct, base64.b64encode(codes).decode()])


def _print_sheets(data: bytes, cells_left: int, only: list[str]) -> int:
    bytes_left = _OUTPUT_BYTES_PER_CELL * cells_left
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or (only and about.name not in only):
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        cells_left -= height * width
        if cells_left < 0:
            return TOO_LARGE
        sys.stdout.buffer.write(f"{json.dumps([about.name, width])}\n".encode())
        for batch in _batches(sheet, width, _LONGEST_IN_EXCEL if only else LONGEST_TEXT):
            bytes_left -= sys.stdout.buffer.write(f"{batch}\n".encode())
            if bytes_left < 0:
                return TOO_LARGE
        sys.stdout.buffer.write(b"\n")
        del sheet
    return 0


def _main(memory: int, cells: int, seconds: int, only: list[str]) -> int:
    limits = (_peak_memory() + memory, time.monotonic() + seconds)
    threading.stack_size(2**20)  # The default may be large, and counts towards the cap.
    threading.Thread(target=_watch, args=limits, daemon=True).start()
    _set_limits(memory)
    try:
        return _print_sheets(sys.stdin.buffer.read(), cells, only)
    except PasswordError:
        return LOCKED
    except MemoryError:
        return TOO_LARGE
    except BaseException as error:  # A panic in calamine is not an Exception.
        return TOO_LARGE if "limit" in str(error) else DAMAGED


if __name__ == "__main__":
    sys.exit(_main(int(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), sys.argv[4:]))
