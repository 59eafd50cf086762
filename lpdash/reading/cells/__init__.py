"""First stage: from a file's bytes to grids of cells."""

from lpdash.errors import InputError
from lpdash.reading.cells.decoding import decode
from lpdash.reading.cells.delimited import read_text
from lpdash.reading.cells.grid import Grid
from lpdash.reading.cells.unpack import LONGEST_TEXT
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
    notices: list[str] = []
    if is_workbook(data):
        grids = read_workbook(data)
    else:
        grids = {
            "": read_text(decode(data, overrides.encoding, notices), overrides.decimal, notices)
        }
    if len(grids) == 1:
        grids = {name: _split_again(grid, overrides, notices) for name, grid in grids.items()}
    return grids, notices


def _split_again(grid: Grid, overrides: Overrides, notices: list[str]) -> Grid:
    """A spreadsheet that expects another separator leaves each line of a CSV file in one cell."""
    if grid.width > 1 or grid.is_number.sum() >= grid.is_text.sum() / 2:
        return grid
    lines = [grid.cells.text[code] for code in grid.codes[:, 0].tolist()]
    lengths = list(map(len, lines))
    # A workbook's longest cells have been cut short.
    if max(lengths) >= LONGEST_TEXT or sum(lengths) > MAX_FILE_BYTES:
        return grid
    split = read_text(
        "\n".join(lines).replace("\r", "").replace("\0", ""), overrides.decimal, notices
    )
    return split if split.separator in (",", ";", "\t", "|") else grid
