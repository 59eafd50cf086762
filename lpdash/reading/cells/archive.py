"""The files inside a zip or gzip archive, which together may be as large as one plain file."""

import gzip
import io
import re
import zipfile

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Notices
from lpdash.reading.cells.workbook import ZIP, ZIP_ERRORS, parts_of
from lpdash.reading.limits import MAX_FILE_BYTES, MAX_TABLES, check
from lpdash.reading.words import and_more, quote

SIGNATURES = ZIP, b"\x1f\x8b"
_HIDDEN = re.compile(r"(?:^|/)(?:\.|__MACOSX/|~\$)")
_NOT_DATA = re.compile(
    r"read.?me|meta.?dat|licen[cs]e|^notes?\b|\.(?:pdf|docx?|rtf|png|jpe?g|gif|css|js|md)$",
    re.IGNORECASE,
)
_DOCUMENTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "index/document.iwa": "a Numbers or Pages document",
}
_DAMAGED = "The archive is damaged. Download it again, or unpack it and give the data file inside."


def members_of(data: bytes) -> tuple[dict[str, bytes], Notices]:
    """The content of each file that may hold data, by name."""
    try:
        if data.startswith(ZIP):
            return _unzipped(data)
        with gzip.open(io.BytesIO(data)) as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except InputError:
        raise
    except ZIP_ERRORS:
        raise InputError(_DAMAGED) from None
    _check_size(len(content))
    return {"data": content}, ()


def _unzipped(data: bytes) -> tuple[dict[str, bytes], Notices]:
    parts = [one for one in parts_of(data) if one.file_size and not _HIDDEN.search(one.filename)]
    for part in parts:
        if kind := _DOCUMENTS.get(part.filename.lower()):
            raise InputError(f"The file is {kind}. Copy and paste its table, or export it as CSV.")
    names = {part: part.filename.rpartition("/")[2] for part in parts}
    if len(set(names.values())) < len(parts):
        names = {part: part.filename for part in parts}
    wanted = [part for part in parts if not _NOT_DATA.search(names[part])] or parts
    if not wanted:
        raise InputError("The archive is empty. Download it again.")
    check(len(wanted), MAX_TABLES, "files")
    _check_size(sum(part.file_size for part in wanted))
    if any(part.flag_bits & 1 for part in wanted):
        raise InputError("The archive has a password. Unpack it and give the data file.")
    # With the other methods, zipfile may unpack far more than it is asked for.
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in wanted):
        raise InputError("The archive uses a rare compression. Unpack it and give the data file.")
    members = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for part in wanted:
            with archive.open(part) as file:
                members[names[part]] = file.read(part.file_size)
    if not (others := [names[part] for part in parts if part not in wanted]):
        return members, ()
    which = and_more(quote(others[0]), len(others))
    return members, (f"The archive's documentation was left out: {which}.",)


def _check_size(size: int) -> None:
    check(-(-size // 2**20), MAX_FILE_BYTES // 2**20, "MB of data once unpacked")
