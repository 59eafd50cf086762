"""First stage: from a file's bytes to grids of cells."""

import time

from lpdash.errors import InputError
from lpdash.reading.cells.archive import members_of
from lpdash.reading.cells.decoding import decode, refuse_other_formats
from lpdash.reading.cells.delimited import read_text
from lpdash.reading.cells.grid import Grid
from lpdash.reading.cells.markup import is_markup, read_markup
from lpdash.reading.cells.programs import read_program_text
from lpdash.reading.cells.records import is_json, read_json
from lpdash.reading.cells.unpack import LONGEST_TEXT
from lpdash.reading.cells.workbook import is_workbook, read_workbook
from lpdash.reading.limits import (
    MAX_CELLS,
    MAX_FILE_BYTES,
    MAX_SECONDS,
    MAX_TABLES,
    LimitError,
    check,
)
from lpdash.reading.options import Overrides
from lpdash.reading.words import quote


def read_grids(data: bytes, overrides: Overrides) -> dict[str, Grid]:
    """A grid for each sheet, table or file of an archive, by name."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"The file is larger than {MAX_FILE_BYTES // 2**20} MB. "
            "Save a copy with only the data you need."
        )
    notices: list[str] = []
    if (members := members_of(data, notices)) is None:
        return _read_file(data, overrides)
    grids: dict[str, Grid] = {}
    failures, start = [], time.monotonic()
    for name, content in members.items():
        check(int(time.monotonic() - start), MAX_SECONDS, "seconds of reading")
        try:
            sheets = _read_file(content, overrides)
        except LimitError:
            raise
        except InputError as error:
            failures.append(f"{quote(name)} in the archive was not read. {error}")
            continue
        stem = name.rpartition(".")[0] or name
        for sheet, grid in sheets.items():
            key = f"{stem}, {sheet}" if len(sheets) > 1 else stem
            grids[f"{name}, {sheet}" if key in grids else key] = grid
        check(sum(grid.codes.size for grid in grids.values()), MAX_CELLS, "cells")
        check(len(grids), MAX_TABLES, "tables")
    if failures and not any(grid.is_number.any() for grid in grids.values()):
        raise InputError(failures[0])
    return {name: grid.noting([*notices, *failures[:3]]) for name, grid in grids.items()}


def _read_file(data: bytes, overrides: Overrides) -> dict[str, Grid]:
    notices: list[str] = []
    if is_workbook(data):
        grids = read_workbook(data)
    else:
        refuse_other_formats(data)
        text = decode(data, overrides.encoding, notices)
        if is_markup(text):
            grids = read_markup(text)
        elif is_json(text):
            grids = read_json(text)
        else:
            grids = read_program_text(text) or {"": read_text(text, overrides.decimal, notices)}
    if len(grids) == 1:
        grids = {name: _split_again(grid, overrides, notices) for name, grid in grids.items()}
    return {name: grid.noting(notices) for name, grid in grids.items()}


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
