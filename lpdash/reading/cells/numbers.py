"""The number in one cell, read both with a decimal point and with a decimal comma."""

import math
import re
import unicodedata
from enum import IntEnum

from lpdash.reading.cells.stamps import ENGLISH
from lpdash.reading.words import ascii_digits


class Kind(IntEnum):
    EMPTY = 0
    MISSING = 1
    NUMBER = 2
    TEXT = 3


# The kind, the value if the decimal mark is a point, the value if it is a comma, whether a status
# flag was dropped, and the power of ten that a suffix such as K stands for. A value is NaN where
# that mark cannot be right.
Parsed = tuple[Kind, float, float, bool, int]

_NAN = math.nan
_TEXT: Parsed = (Kind.TEXT, _NAN, _NAN, False, 0)
_LONGEST = 60
_NUMBER = Kind.NUMBER  # Looking up an enum member takes as long as parsing a plain number.

_PLAIN = re.compile(
    r"(?P<whole>-?\d+)|(?P<either>-?[1-9]\d{0,2}[.,]\d{3})|(?P<point>-?\d*\.\d+)"
    r"|(?P<comma>-?\d*,\d+)|(?P<date>\d+(?:[-/]\d+[-/]|\.\d\d?\.|[- ]?[A-Za-z]{3}[- ]?)\d.*)"
    r"|(?P<name>[A-Za-z_]+\d.*|[A-Za-z]{4}.{10,})",
    re.ASCII,
)
_MISSING = re.compile(
    r"[-.:*_?/=#…·]+|:-+:?|-+:|: ?[a-z@]{1,3}|\.\.? ?[a-z]|#[a-z/0 ]+[!?]?"
    r"|[(\[<]?(?:n[./]? ?[adc]\.?|-?nan|nat|null|none|nil|missing|no data|not available|x)[)\]>]?"
    r"|[(\[](?:[a-z]|nm|-)[)\]]|[fs]|na_real_",
    re.IGNORECASE,
)
_SIGNS = str.maketrans("−–—‒‐‑’٫٬△▲", "------'.,--", "\u200b\u200e\u200f")
_UNIT = re.compile(r"(?:US|[ACR]|NZ|HK)?\$|[€£¥₹₩₽%‰]|\b(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|kr)\b")
_SUFFIXES = {3: "k K Tsd", 6: "M MM mn mln Mio", 9: "bn Bn Mrd Md", 12: "T tn"}
_SUFFIXES |= {4: "万 萬", 8: "亿 億"}
_POWERS = {suffix: power for power, suffixes in _SUFFIXES.items() for suffix in suffixes.split()}
# A number with a sign, a suffix or a flag: "(1,234.5)", "2.5-", "1.2M", "p 12.5", "12.5 (e)".
_DECORATED = re.compile(
    r"(?P<before>[pre] |\([pre]\) ?)?"
    r"(?P<open>\()? ?(?P<sign>[-+])? ?"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?P<power>[eED][-+]?\d{1,3})?"
    r"(?P<minus>-)? ?(?(open)\))"
    rf"(?: ?(?P<suffix>{'|'.join(_POWERS)})\.?)?"
    r"(?P<flag> ?[*†‡#]+| ?[(\[]\w{1,4}\.?[)\]]| [A-Za-z]{1,3}| prov\.?|[prefbsPRE]{1,2}|[A-D])?",
    re.ASCII,
)
_YEAR = re.compile(r"[12]\d{3}\.?")
_FOOTNOTE = re.compile(r"(?<=\d) ?[¹²³⁰-⁹ᵃ-ᵛʳ⁽⁾]+$| \d\)$")


def _pattern(mark: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}' ]\d{{3}})+|[1-9]\d?(?:{thousands}\d\d)+,\d{{3}}"
    return re.compile(rf"(?:{grouped}|\d*)(?:[{mark}]\d*)?")


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", r"\.")


def parse(text: str) -> Parsed:
    if not text:
        return Kind.EMPTY, _NAN, _NAN, False, 0
    if len(text) > _LONGEST:
        return _TEXT
    plain = _PLAIN.fullmatch(text)
    match plain and plain.lastgroup:
        case "whole":
            value = float(text)
            return _NUMBER, value, value, False, 0
        case "point":
            return _NUMBER, float(text), _NAN, False, 0
        case "comma":
            return _NUMBER, _NAN, float(text.replace(",", ".")), False, 0
        case "either":
            point, comma = text.replace(",", ""), text.replace(".", "").replace(",", ".")
            return _NUMBER, float(point), float(comma), False, 0
        case "date" | "name":
            return _TEXT
    return _parse_decorated(text)


def _parse_decorated(text: str) -> Parsed:
    # Before normalising, which would turn a raised footnote number into a digit.
    text, footnotes = _FOOTNOTE.subn("", text)
    if not text.isascii():
        if any(unicodedata.category(letter) == "No" for letter in text):
            return _TEXT
        text = ascii_digits(unicodedata.normalize("NFKC", text.translate(_SIGNS)))
    if _MISSING.fullmatch(text):
        return Kind.MISSING, _NAN, _NAN, False, 0
    parts = _DECORATED.fullmatch(" ".join(_UNIT.sub(" ", text).lstrip("'").split()))
    if not parts:
        return _TEXT
    flag = (parts["flag"] or "").strip()
    if flag in ("CR", "DR") or _is_period(parts["digits"], flag):
        return _TEXT
    sign = "-" if parts["sign"] == "-" or parts["open"] or parts["minus"] else ""
    power = (parts["power"] or "").replace("D", "e")
    point = _value(sign, parts["digits"], power, _WITH_POINT, ".")
    comma = _value(sign, parts["digits"], power, _WITH_COMMA, ",")
    if math.isnan(point) and math.isnan(comma):
        return _TEXT
    is_flagged = bool(flag or footnotes or parts["before"])
    if suffix := parts["suffix"]:
        is_short = len(parts["digits"]) < 3 and parts["digits"].isdecimal()
        return Kind.TEXT if is_short else _NUMBER, point, comma, False, _POWERS[suffix]
    # B is also a grade of quality, so only its column can tell whether it means billions.
    return _NUMBER, point, comma, is_flagged, 9 if flag in ("B", "b") else 0


def _is_period(digits: str, flag: str) -> bool:
    """Whether what looks like a flag is the month of 2020 Jan, or the numeral of 2020 IV."""
    letter = ENGLISH.get(flag.lower(), ("", None))[0]
    return letter == "M" or (letter == "R" and flag.isupper() and bool(_YEAR.fullmatch(digits)))


def _value(sign: str, digits: str, power: str, pattern: re.Pattern[str], mark: str) -> float:
    whole, _, fraction = digits.partition(mark)
    if not pattern.fullmatch(digits) or (fraction and not fraction.isdigit()):
        return _NAN
    if power and not whole.isdigit() and whole:
        return _NAN
    value = float(f"{sign}{re.sub(r'[^0-9]', '', whole)}.{fraction}{power}")
    return value if math.isfinite(value) else _NAN
