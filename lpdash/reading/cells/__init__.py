"""First stage: from a file's bytes to grids of cells."""

from lpdash.errors import InputError
from lpdash.reading.cells.decoding import decode
from lpdash.reading.cells.delimited import read_text
from lpdash.reading.cells.grid import Grid
from lpdash.reading.cells.workbook import is_workbook, read_workbook
from lpdash.reading.limits import MAX_FILE_BYTES
from lpdash.reading.options import Overrides


def read_grids(data: bytes, overrides: Overrides) -> tuple[dict[str, Grid], list[str]]:
    """A grid for each sheet, by name, and the notices that concern them all."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"The file is larger than {MAX_FILE_BYTES // 2**20} MB. "
            "Save a copy with only the data you need."
        )
    if is_workbook(data):
        return read_workbook(data), []
    text, notices = decode(data, overrides.encoding)
    return {"": read_text(text, overrides.decimal, notices)}, notices
