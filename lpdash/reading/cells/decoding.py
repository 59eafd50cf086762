"""From bytes to text."""

import codecs
import re

from lpdash.errors import InputError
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
    rb"\x1f\x8b|7z\xbc\xaf|Rar!|BZh\d1AY": "a compressed archive",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb'\s*(\{\s*"|\[\s*[\[{])': "JSON",
}
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|head|body|table|meta|div|style)", re.IGNORECASE)
_WAY_OUT = "Give a CSV, TSV, text, xlsx, xls or ods file."
_WESTERN_LETTER = re.compile("[àâäáçèéêëìíîïñòóôöùúûüßåøæãõ€£°©]")


def decode(data: bytes, encoding: str | None, notices: list[str]) -> str:
    """The text with plain line ends, and a notice if its code page had to be guessed."""
    for signature, name in _OTHER_FORMATS.items():
        if re.match(signature, data[:1000].removeprefix(codecs.BOM_UTF8)):
            raise InputError(f"The file is {name}, not a table. {_WAY_OUT}")
    encoding = encoding or _unicode_encoding(data)
    if encoding is None:
        encoding = max(("cp1252", "mac-roman", "cp850"), key=lambda page: _fit(data, page))
        notices.append(
            f"The file is not Unicode and was read as {OPTIONS['encoding'].choices[encoding]} "
            "text. If names look wrong, choose its text encoding."
        )
    text = data.decode(encoding, errors="replace").replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"The file is not text in that encoding, nor a workbook. {_WAY_OUT}")
    if _MARKUP.match(text[:1000]):
        raise InputError(
            "The file is a web page or XML, whatever its name says. Open it in a spreadsheet "
            "and save it as xlsx, or copy the table and paste it."
        )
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


def _fit(data: bytes, code_page: str) -> int:
    """How many likely characters a code page finds; a no-break space counts among digits."""
    text = data[:200_000].decode(code_page, errors="replace")
    return len(_WESTERN_LETTER.findall(text)) + len(re.findall(r"\d\xa0|[a-z]’[a-zé]", text))
