"""The script that opens a workbook: `unpack.py MEMORY CELLS < workbook`.

For each sheet it prints the name, then batches of rows, as lines of JSON, then an empty
line. It imports nothing from lpdash, so that it starts in a few hundredths of a second.
"""

import contextlib
import io
import json
import math
import sys
from collections.abc import Iterator
from itertools import islice

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

DAMAGED, LOCKED, TOO_LARGE = 10, 11, 12
_BATCH_CELLS = 20_000
_LONGEST_TEXT = 500
_OUTPUT_BYTES_PER_CELL = 24


def _cap_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        # A core dump would put the user's data on disk.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # macOS refuses this limit, and any system does where a lower one is in force.
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _plain(cell: object) -> str | float:
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    return str(cell)[:_LONGEST_TEXT]


def _batches(sheet: CalamineSheet, width: int) -> Iterator[str]:
    rows = sheet.iter_rows()
    # calamine leaves out empty columns on the left, which messages have to count.
    while batch := list(islice(rows, _BATCH_CELLS // width + 1)):
        yield json.dumps([[""] * (width - len(row)) + list(map(_plain, row)) for row in batch])


def _print_sheets(data: bytes, cells_left: int) -> int:
    bytes_left = _OUTPUT_BYTES_PER_CELL * cells_left
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        cells_left -= height * width
        if cells_left < 0:
            return TOO_LARGE
        sys.stdout.buffer.write(f"{json.dumps(about.name)}\n".encode())
        for batch in _batches(sheet, width):
            bytes_left -= sys.stdout.buffer.write(f"{batch}\n".encode())
            if bytes_left < 0:
                return TOO_LARGE
        sys.stdout.buffer.write(b"\n")
        del sheet
    return 0


def _main(memory: int, cells: int) -> int:
    _cap_memory(memory)
    try:
        return _print_sheets(sys.stdin.buffer.read(), cells)
    except PasswordError:
        return LOCKED
    except MemoryError:
        return TOO_LARGE
    except BaseException as error:  # A panic in calamine is not an Exception.
        return TOO_LARGE if "limit" in str(error) else DAMAGED


if __name__ == "__main__":
    sys.exit(_main(*map(int, sys.argv[1:])))
