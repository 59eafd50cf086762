"""First stage: from a file's bytes to grids of cells."""

import time

from lpdash.errors import InputError
from lpdash.reading import limits
from lpdash.reading.cells import archive, decoding, delimited, markup, records, stata
from lpdash.reading.cells.grid import Grid
from lpdash.reading.cells.programs import read_program_text
from lpdash.reading.cells.unpack import LONGEST_TEXT
from lpdash.reading.cells.workbook import is_workbook, read_workbook
from lpdash.reading.limits import KEEP_LESS, MAX_FILE_BYTES, LimitError, check_tables
from lpdash.reading.options import Overrides
from lpdash.reading.words import quote


def read_grids(data: bytes, overrides: Overrides) -> dict[str, Grid]:
    """A grid for each sheet, table or file of an archive, by name."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than {MAX_FILE_BYTES // 2**20} MB. {KEEP_LESS}")
    if not data.startswith(archive.SIGNATURES) or is_workbook(data):
        return _read_file(data, overrides)
    members, notices = archive.members_of(data)
    grids: dict[str, Grid] = {}
    failures, start = [], time.monotonic()
    for name, content in members.items():
        limits.check(int(time.monotonic() - start), limits.MAX_SECONDS, "seconds of reading")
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
        check_tables([grid.codes.size for grid in grids.values()])
    if failures and not any(grid.is_number.any() for grid in grids.values()):
        raise InputError(failures[0])
    return {name: grid.noting(*notices, *failures[:3]) for name, grid in grids.items()}


def _read_file(data: bytes, overrides: Overrides) -> dict[str, Grid]:
    if stata.SIGNATURE.match(data):
        return {"": stata.read_stata(data)}
    if is_workbook(data):
        return _split_again(read_workbook(data), overrides)
    text, notices = decoding.decode(data, overrides.encoding)
    if markup.SIGNATURE.match(text[:1000]):
        grids = markup.read_markup(text)
    elif records.SIGNATURE.match(text[:1000]):
        grids = records.read_json(text)
    else:
        grids = read_program_text(text) or {"": delimited.read_text(text, overrides.decimal)}
    return {name: grid.noting(*notices) for name, grid in _split_again(grids, overrides).items()}


def _split_again(grids: dict[str, Grid], overrides: Overrides) -> dict[str, Grid]:
    """A spreadsheet that expects another separator leaves all of "2020-01,1.5" in one cell."""
    if len(grids) != 1:
        return grids
    ((name, grid),) = grids.items()
    if grid.width > 1 or grid.is_number.sum() >= grid.is_text.sum() / 2:
        return grids
    lengths = list(map(len, lines := grid.cells.texts(grid.codes[:, 0])))
    if max(lengths) >= LONGEST_TEXT or sum(lengths) > MAX_FILE_BYTES:  # Long cells were cut short.
        return grids
    text = "\n".join(lines).replace("\r", "").replace("\0", "")
    split = delimited.read_text(text, overrides.decimal)
    return {name: split} if split.separator in (",", ";", "\t", "|") else grids
