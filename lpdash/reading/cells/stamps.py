"""What one cell says as a period, as far as that can be told without its neighbours."""

import re
from collections.abc import Callable
from datetime import date
from enum import IntEnum

from lpdash.reading.words import MONTHS, WHOLE_YEAR, fold


class Span(IntEnum):
    """The months that a period lasts, or else what is still to be settled about it."""

    YEAR = 12
    HALF = 6
    QUARTER = 3
    MONTH = 1
    DAY = 0
    NONE = -1
    TRIPLE = -2  # 1/2/2020: three numbers, in an order that the column has to show
    PAIR = -3  # 2010-11, 1959:1: a year and then a month, a quarter or the next year


# Span, year, first month, day. A year may have two digits, or be NO_YEAR.
Stamp = tuple[int, int, int, int]
NO_YEAR = -1
NO_STAMP: Stamp = (Span.NONE, 0, 0, 0)

_LONGEST = 50
_TIME_OF_DAY = r"(?:[Tt ,]+\d\d?:\d\d[\d:.]* ?(?:[AaPp][Mm])? ?(?:[-+]\d\d:?\d\d|[A-Za-z]{1,4})?)?"
_NUMERIC = re.compile(rf"(\d{{1,4}})([-/.])(\d\d?)\2(\d{{1,4}})\.?{_TIME_OF_DAY}", re.ASCII)
# The general rules would read this too, but daily files are long and this is quicker.
_DAY_MONTH_YEAR = re.compile(r"(\d\d?)[- ]?([A-Za-z]{3})[- ]?([12]\d{3}|\d\d)", re.ASCII)
_MONTH_AND_SHORT_YEAR = re.compile(r"(0[1-9]|1[0-2])/(\d\d)", re.ASCII)
_TRAILING = re.compile(rf"(?<=\d){_TIME_OF_DAY}$|:00:00:00$")
_REMARK = re.compile(
    r" ?(?:\[[^\]]*\]|\((?![qt]\d)[^)]*\)|[*†]+|[¹²³⁴-⁹]+| \d[)/])$", re.IGNORECASE
)
_ASIDE = re.compile(r"\([A-Za-z]{3,9}(?: to | ?[-–] ?)[A-Za-z]{3,9}\)")
_RANGE = re.compile(r"[-./\d]{8,10}(?:/(?=\d{4}-)| to | [-–] )([-./\d]{8,10})", re.ASCII)
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_FOREIGN_SIGN = re.compile(r"[=%<>$€£+;|\t]|\d,\d|\d +\d+\.\d|^-")
_LABELLED = (
    re.compile(r"(?P<label>.*[^\d=/.])(?P<period>[12]\d{3}(?:[-A-Z]{1,2}\d\d?)?)\*?"),
    re.compile(r"(?P<period>[12]\d{3}(?:[-A-Z]{1,2}\d\d?)?)\*? (?P<label>\D.*)"),
)

_SEASONS = {"DJFMAMJJASONDJ"[month - 1 : month + 2]: month for month in range(1, 13)}
_NUMERALS = "I II III IV V VI VII VIII IX X XI XII"
ROMAN_MONTHS = {numeral: month for month, numeral in enumerate(_NUMERALS.split(), start=1)}
_ROMAN = {numeral.lower(): number for numeral, number in ROMAN_MONTHS.items() if number <= 4}
_MARKERS = {
    word: marker
    for marker, words in {
        "q": "q qtr quarter t trim trimestre quart quartal k kw kv kwartaal kvartal vj vierteljahr",
        "m": "m mm month monat 月",
        "h": "h s hj half semester semestre halbjahr sem",
        "w": "w wk week u",
        "a": "jj a",
        "": "st nd rd th er e eme o de del of to fy cy y yr year x p r prov 年 日 "
        "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday",
    }.items()
    for word in words.split()
}


def _part(span: Span, year: int, number: int) -> Stamp:
    """The `number`th month, quarter or half of a year. A 13th month is the annual average."""
    if span is Span.MONTH and number == 13:
        return Span.YEAR, year, 1, 1
    return (span, year, (number - 1) * span + 1, 1) if 1 <= number <= 12 // span else NO_STAMP


def _week(year: int, week: int) -> Stamp:
    try:
        monday = date.fromisocalendar(year, week, 1)
    except ValueError:
        return NO_STAMP
    return Span.DAY, monday.year, monday.month, monday.day


def _run(first: int, last: int, year: int) -> Stamp:
    """A run of months, such as Nov-Jan 2020, goes by its last unless it is a year or a half."""
    if (first, last) in ((1, 12), (1, 6), (7, 12)):
        return last - first + 1, year, first, 1
    return (Span.MONTH, year, last, 1) if first < last or year != NO_YEAR else NO_STAMP


def _numbered(marker: str, span: Span) -> dict[str, Callable[..., Stamp]]:
    return {
        f"Y{marker}n Yn{marker} YR{marker}": lambda year, number: _part(span, year, number),
        f"{marker}nY n{marker}Y R{marker}Y {marker}nn": lambda n, year: _part(span, year, n),
        f"{marker}n n{marker} R{marker}": lambda number: _part(span, NO_YEAR, number),
        # 1Q20 or 20Q1: only a year can have two digits that large.
        f"n{marker}n": lambda a, b: _part(span, max(a, b), min(a, b)) if span > 1 else NO_STAMP,
    }


# A cell's shape has Y for four digits, n for one or two, M for a month's name, R for a
# Roman numeral, and a marker's letter. Each rule gets the numbers in the order written.
_RULES: dict[str, Callable[..., Stamp]] = {
    "Y Ya": lambda year: (Span.YEAR, year, 1, 1),
    "Yan": lambda year, number: (Span.YEAR, year, 1, 1) if number < 2 else NO_STAMP,
    "YY": lambda year, last: (Span.YEAR, year, 1, 1) if last == year + 1 else NO_STAMP,
    "Yn": lambda year, number: (Span.PAIR, year, number, 1),
    "nY": lambda number, year: (Span.PAIR, year, number, 1) if number <= 12 else NO_STAMP,
    "YM nM": lambda year, month: (Span.MONTH, year, month, 1),
    "MY Mn MqY": lambda month, year: (Span.MONTH, year, month, 1),
    "M": lambda month: (Span.MONTH, NO_YEAR, month, 1),
    "MMY": _run,
    "MYMY": lambda first, _, last, year: _run(first, last, year),
    "YMM": lambda year, first, last: _run(first, last, year) if first < last else NO_STAMP,
    "MM": lambda first, last: _run(first, last, NO_YEAR),
    "YR": lambda year, number: _part(Span.QUARTER, year, number),
    "RY": lambda number, year: _part(Span.QUARTER, year, number),
    "R": lambda number: _part(Span.QUARTER, NO_YEAR, number),
    "Ynn YMn Ymnn Ynmn": lambda year, month, day: (Span.DAY, year, month, day),
    "nMY nMn": lambda day, month, year: (Span.DAY, year, month, day),
    "MnY Mnn": lambda month, day, year: (Span.DAY, year, month, day),
    "nnY": lambda first, second, year: (Span.TRIPLE, first, second, year),
    "Ywn": _week,
    "wnY": lambda week, year: _week(year, week),
    **_numbered("q", Span.QUARTER),
    **_numbered("m", Span.MONTH),
    **_numbered("h", Span.HALF),
}
_SHAPES = {shape: rule for shapes, rule in _RULES.items() for shape in shapes.split()}


def read_stamp(text: str) -> Stamp:
    if len(text) > _LONGEST:
        return NO_STAMP
    if numeric := _NUMERIC.fullmatch(text):
        first, _, second, third = numeric.groups()
        if len(first) == 4 and len(third) <= 2 and first[0] != "0":
            return Span.DAY, int(first), int(second), int(third)
        if len(first) <= 2 and len(third) in (2, 4):
            return Span.TRIPLE, int(first), int(second), int(third)
        return NO_STAMP
    if (named := _DAY_MONTH_YEAR.fullmatch(text)) and (month := MONTHS.get(named[2].lower())):
        return Span.DAY, int(named[3]), month, int(named[1])
    if short := _MONTH_AND_SHORT_YEAR.fullmatch(text):
        return Span.MONTH, int(short[2]), int(short[1]), 1
    if days := _RANGE.fullmatch(text):
        return read_stamp(days[1])
    text = fold(_REMARK.sub("", _ASIDE.sub("", text)))
    if ":" in text:
        text = _TRAILING.sub("", text)
    if _FOREIGN_SIGN.search(text):
        return NO_STAMP
    shape, numbers = _shape(text)
    return _SHAPES[shape](*numbers) if shape in _SHAPES else NO_STAMP


def read_part_of_year(text: str) -> Stamp:
    """A cell beside a year, where "Annual" has a meaning too, and DJF stands for January."""
    if text in _SEASONS:
        return Span.MONTH, NO_YEAR, _SEASONS[text], 1
    return (Span.YEAR, NO_YEAR, 1, 1) if WHOLE_YEAR.make_up(text) else read_stamp(text)


def split_labelled(text: str) -> tuple[str, Stamp]:
    """The two parts of a heading such as "Exports 2020M01" or "gdp2020"."""
    for pattern in _LABELLED:
        if parts := pattern.fullmatch(text[:500]):
            return parts["label"].strip(" ,_-"), read_stamp(parts["period"])
    return "", NO_STAMP


def _shape(text: str) -> tuple[str, list[int]]:
    shape, numbers = "", []
    for token in _TOKEN.findall(text):
        if token.isascii() and token.isdigit():
            if len(token) > 2 and (len(token) != 4 or token[0] == "0"):
                return "", []
            shape += "Y" if len(token) == 4 else "n"
            numbers.append(int(token))
        elif token in MONTHS:
            shape += "M"
            numbers.append(MONTHS[token])
        elif token in _ROMAN:
            shape += "R"
            numbers.append(_ROMAN[token])
        elif token in _MARKERS:
            shape += _MARKERS[token]
        else:
            return "", []
    return shape, numbers
