"""From bytes to text, or to a refusal that names the format."""

import codecs
import re

from lpdash.errors import InputError
from lpdash.reading.cells.code_pages import code_page_of
from lpdash.reading.cells.grid import Notices
from lpdash.reading.options import CODE_PAGES

# UTF-32 comes first because its mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8",
}
_OTHER_FORMATS = {
    rb"%PDF": "a PDF",
    rb"\x1f\x8b|PK\x03\x04": "an archive within an archive",
    rb"7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar": "an archive, but not a zip",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"\xd0\xcf\x11\xe0|\{\\rtf": "a document of Word or another program",
    rb"gretl-(pure)?bin": "a binary file of gretl",
    rb"\$FL[23]@": "a binary file of SPSS",
    rb"\0{12}\xc2\xea\x81|HEADER RECORD\*{7}": "a binary file of SAS",
    rb"RD[XAB][23]\n|X\n\0\0\0[\2\3]": "a binary file of R",
    rb"New MicroTSP Workfile|EViews File": "a binary file of EViews",
    rb"MATLAB \d\.\d MAT": "a binary file of MATLAB",
    rb"PAR1\x15|ARROW1\0": "a binary file in Parquet or Arrow format",
    rb"\x89HDF|CDF[\1\2]": "a binary file in HDF5 or netCDF format",
    rb"\x93NUMPY|\x80[\2-\5]": "a binary file of Python",
    rb"SQLite format 3|.{4}Standard (Jet|ACE) DB": "the binary file of a database",
    rb"MIME-Version:": "a web archive",
}
_WAY_OUT = "Export the data as CSV or xlsx."
_OTHER_TEXTS = {
    # Its keywords come in any order: SUBJECT-AREA="Prices"; STUB[en]="Region";
    r'(?=[A-Z][-A-Z0-9]+ *(\[[-\w]+\])?(\("[^=]*)?\s*=.*?;).*?\b(AXIS-VERSION|CHARSET|MATRIX|STUB'
    r"|HEADING|CONTENTS|SUBJECT-CODE|DATA)\s*=": (
        "in PC-Axis format",
        "In PxWeb or PxWin, save the table as CSV, xlsx or JSON-stat.",
    ),
    r"""<.*?(xmlns[:\w]*=["'][^"']{0,20}(?i:sdmx\.org)|[<:](Generic|Compact|StructureSpecific)"""
    r"(TimeSeries)?Data\b)": (
        "SDMX in XML (SDMX-ML)",
        "Ask the publisher's site for CSV or SDMX-CSV.",
    ),
    r"<(.*?<)?gretldata\b": ("a data file of gretl", "In gretl, choose File, Export data and CSV."),
}
_PADDING = re.compile(r'(?<!\0)\0+(?=[",;|\t\r\n])')
_FENCE = re.compile(r"\s*```\w*\s*\n")
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19\x1c-\x1f]")


def _unread(kind: str, way_out: str) -> InputError:
    return InputError(f"The file is {kind}, which lpdash does not read. {way_out}")


def decode(data: bytes, encoding: str | None) -> tuple[str, Notices]:
    """The text with plain line ends, and a notice if its code page had to be guessed."""
    for signature, kind in _OTHER_FORMATS.items():
        if re.match(signature, data[:1000].removeprefix(codecs.BOM_UTF8), re.DOTALL):
            is_archive = kind.startswith("an archive")
            raise _unread(kind, "Unpack it and give the data file." if is_archive else _WAY_OUT)
    unicode = _unicode_encoding(data)
    # Control codes are the same in every code page.
    start = data[:20_000].decode(unicode or "latin-1", errors="replace").rstrip("\0\x1a")
    for pattern, refusal in _OTHER_TEXTS.items():
        if re.match(pattern, start.lstrip("\ufeff \t\r\n"), re.DOTALL):
            raise _unread(*refusal)
    if not encoding and len(_CONTROL.findall(start)) > len(start) / 50 + 1:
        raise InputError(f"The file is a binary file of another program, not text. {_WAY_OUT}")
    notices: Notices = ()
    if not (encoding := encoding or unicode):
        encoding = code_page_of(data)
        guess = f"The file is not Unicode and was read as {CODE_PAGES[encoding][0]} text."
        notices = (f"{guess} If names look wrong, choose its text encoding.",)
    text = data.decode(encoding, errors="replace").replace("\ufeff", "").rstrip("\0\x1a")
    # Databases pad their text with zero bytes.
    if "\0" in text and "\0" in (text := _PADDING.sub("", text)):
        raise InputError(f"The file is binary, or not text in that encoding. {_WAY_OUT}")
    if fence := _FENCE.match(text[:100]):  # Copied from a chat or a read-me.
        text = "\n" + text[fence.end() :].rstrip().removesuffix("```")
    if not text.strip():
        raise InputError("The file is empty. Export or copy the data again.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), notices


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit.
    start = data[:2000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    # A stray byte does not outweigh the many valid characters around it.
    text = data.decode(errors="replace")
    faults = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", errors="ignore")) - faults
    return "utf-8" if valid >= 3 * faults else None
