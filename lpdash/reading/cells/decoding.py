"""From bytes to text."""

import codecs
import re

from lpdash.errors import InputError
from lpdash.reading.cells.code_pages import code_page_of
from lpdash.reading.options import OPTIONS

# UTF-32 comes first because its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FORMATS = {
    rb"%PDF": "a PDF",
    rb"\x1f\x8b|PK\x03\x04": "an archive within an archive",
    rb"7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar": "an archive, but not a zip",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"\xd0\xcf\x11\xe0|\{\\rtf": "a document of Word or another program",
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00": "a binary file of Stata",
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
    rb'(CHARSET|AXIS-VERSION|MATRIX)="': "in PC-Axis format",
}
_OTHER_FORMAT = re.compile(
    b"|".join(b"(?P<f%d>%s)" % pair for pair in enumerate(_OTHER_FORMATS)), re.DOTALL
)
_WAY_OUT = "Export the data as CSV or xlsx."
_PADDING = re.compile(r'(?<!\0)\0+(?=[",;|\t\r\n])')
_FENCE = re.compile(r"\s*```\w*\s*\n")
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19\x1c-\x1f]")


def refuse_other_formats(data: bytes) -> None:
    if found := _OTHER_FORMAT.match(data[:1000].removeprefix(codecs.BOM_UTF8)):
        kind = list(_OTHER_FORMATS.values())[int(str(found.lastgroup)[1:])]
        way_out = "Unpack it and give the data file." if kind.startswith("an archive") else _WAY_OUT
        raise InputError(f"The file is {kind}, which lpdash does not read. {way_out}")


def decode(data: bytes, encoding: str | None, notices: list[str]) -> str:
    """The text with plain line ends, and a notice if its code page had to be guessed."""
    unicode = _unicode_encoding(data)
    # Control codes are the same in every code page.
    start = data[:20_000].decode(unicode or "latin-1", errors="replace").rstrip("\0\x1a")
    if not encoding and len(_CONTROL.findall(start)) > len(start) / 50 + 1:
        raise InputError(f"The file is a binary file of another program, not text. {_WAY_OUT}")
    if not (encoding := encoding or unicode):
        encoding = code_page_of(data)
        notices.append(
            f"The file is not Unicode and was read as {OPTIONS['encoding'].choices[encoding]} "
            "text. If names look wrong, choose its text encoding."
        )
    text = data.decode(encoding, errors="replace").replace("\ufeff", "").rstrip("\0\x1a")
    # Databases pad their text with zero bytes.
    if "\0" in text and "\0" in (text := _PADDING.sub("", text)):
        raise InputError(f"The file is binary, or not text in that encoding. {_WAY_OUT}")
    if fence := _FENCE.match(text[:100]):  # Copied from a chat or a read-me.
        text = "\n" + text[fence.end() :].rstrip().removesuffix("```")
    if not text.strip():
        raise InputError("The file is empty. Export or copy the data again.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit.
    start = data[:2000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    # A stray byte does not undo the many sound characters around it.
    text = data.decode(errors="replace")
    faults = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - faults
    return "utf-8" if sound >= 3 * faults else None
