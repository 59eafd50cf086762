"""The stamp of a cell: its period, as far as that can be read without the cells around it.

A label is cut into tokens, and each token gives a letter of its shape: "3rd quarter 2020" has the
shape nqY. A table of shapes then gives the period. Only the vocabulary depends on the language.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator
from enum import IntEnum

from lpdash.reading import words
from lpdash.reading.words import LONE_NUMERALS, MONTH_NAMES, Meaning, Vocabulary, fold, tokens_of


class Span(IntEnum):
    """The months that a period lasts, or a negative code for one that its column must settle."""

    YEAR = 12
    HALF = 6
    QUARTER = 3
    MONTH = 1
    DAY = 0
    NONE = -1
    TRIPLE = -2  # 1/2/2020: three numbers, in an order that the column has to show
    PAIR = -3  # 2010-11, 1959:1: a year and then a month, a quarter or the next year
    ROMAN = -4  # 2020 III: a month or a quarter
    WEEK = -5  # 2020-W53: a year and a week, which may begin on Monday or on Sunday


# Span, year, first month, day. A year may have two digits, or be NO_YEAR.
Stamp = tuple[int, int, int, int]
NO_YEAR = -1
NO_STAMP: Stamp = (Span.NONE, 0, 0, 0)
LAST_WEEK, TAIWAN_YEAR_ZERO = 53, 1911
_DAY = Span.DAY.value  # NumPy stores a plain int much faster than an enum member.

# The letters of a shape:
#   Y four digits    n one or two    M a month's name    R a Roman numeral
#   q, m, h, w, a    the word for quarter, month, half-year, week or annual
ROMAN = dict(zip("i ii iii iv v vi vii viii ix x xi xii".split(), range(1, 13), strict=True))
# English, and the agencies' codes and words for half-years, which CLDR lacks.
_CODES = {
    "q": "q qtr qr quarter t k kw kv vj vierteljahr",
    "m": "m mm month 月 월",
    "h": "h s hj half semester semestre halbjahr sem halvar полугодие",
    "w": "w wk week u",
    "a": "jj a",
    "": "st nd rd th er e eme o de del of to fy cy y yr year p r prov 年 度 日 份 期 년 일 "
    "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday",
}
_ORDINALS = "first second third fourth".split()
ENGLISH: Vocabulary = {
    **{word: (letter, None) for letter, text in _CODES.items() for word in text.split()},
    **{word: ("n", number) for number, word in enumerate(_ORDINALS, start=1)},
    **{numeral: ("R", number) for numeral, number in ROMAN.items()},
    **{
        name[:length].lower(): ("M", month)
        for month, name in enumerate(MONTH_NAMES, start=1)
        for length in (3, 4, 5, len(name))
    },
}
_LONGEST_PHRASE = 7

# The year before the first of each era of Japan, and of the Republic of China.
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERAS |= {"民國": TAIWAN_YEAR_ZERO, "民国": TAIWAN_YEAR_ZERO, "s": 1925, "h": 1988, "r": 2018}
_ERA_YEAR = re.compile(
    r"(?:中[華华])?(明治|大正|昭和|平成|令和|民[國国]|^[shr](?=\d\d?年|\d\d?\.\d\d?\.\d\d?$))"
    r" ?(\d{1,3}|元)(?!\d)"
)
_TIME_OF_DAY = r"(?:[Tt ,]+\d\d?:\d\d[\d:.]* ?(?:[AaPp][Mm])? ?(?:[-+]\d\d:?\d\d|[A-Za-z]{1,4})?)?"
_NUMERIC = re.compile(rf"(\d{{1,4}})([-/.])(\d\d?)\2(\d{{1,4}})\.?{_TIME_OF_DAY}", re.ASCII)
# The shapes would read this too, but daily files are long and this is quicker.
_DAY_MONTH_YEAR = re.compile(r"(\d\d?)[- ]?([A-Za-z]{3})[- ]?([12]\d{3}|\d\d)", re.ASCII)
_RANGE = re.compile(r"[-./\d]{8,10}(?:/(?=\d{4}-)| to | [-–] )([-./\d]{8,10})", re.ASCII)
_FOOTNOTE = re.compile(r"(?:[*†]+|[¹²³⁴-⁹]+| \d[)/])$")
_REMARK = re.compile(r" ?(?:\[[^\]]*\]|\((?![qt]\d)[^)]*\))$")
_NEVER_IN_A_DATE = re.compile(r"[=%<>$€£+;|\t]|\d,\d|\d +\d+\.\d|^-")
# Spellings that depend on punctuation, and how to rewrite each as plain tokens.
_IDIOMS = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (rf"(?<=\d){_TIME_OF_DAY}$|:00:00:00$", ""),
        (r"\([a-z]{3,9}(?: to | ?[-–] ?)[a-z]{3,9}\)", ""),  # Quarter 1 (Jan to Mar) 2020
        (r"^([12]\d{3})\d\)$", r"\1"),  # A footnote that is no longer a superscript: 20152)
        (r"^x((?:19|20)\d\d)(\d\d)$", r"\1 m\2"),
        (r"^x(?=\d{4})", ""),  # R's X2020.01
        (r"^([mqhw])_?((?:19|20)\d\d)_?(\d\d?)$", r"\2 \1\3"),  # M202001, Q2020_1
        (r"^(0[1-9]|1[0-2])/(\d\d)$", r"m\1 \2"),
        (r"(?<!\d)([1-4])/4(?= ?분기)|^([1-4])/4$", r"q\1\2"),
        (r"^(\d{4}/ ?)?(\d\d?)- ?(\d\d?)\.$", r"\1 \2 \3 m"),  # 1994/ 1- 3.
        (r"(?<![a-z])(q05|s03)$", "m13"),  # The annual average, as one more part of the year.
        ("上半[年期]|상반기", " h1"),
        ("下半[年期]|하반기", " h2"),
    )
]
_ANY_IDIOM = re.compile(r"[:()/半반]|^x|^[mqhw]_?\d{4}|\.$|[qs]0[35]")
_TWO_YEARS = re.compile(r"(?<!\d)([12]\d{3}) ?[-/–] ?((?:[12]\d)?\d\d)(?!\d)")
_LABELLED = (
    re.compile(r"(?P<label>.*[^\d=/.])(?P<period>[12]\d{3}(?:[-A-Z]{1,2}\d\d?)?)\*?"),
    re.compile(r"(?P<period>[12]\d{3}(?:[-A-Z]{1,2}\d\d?)?)\*? (?P<label>\D.*)"),
)


def _part(span: Span, year: int, number: int) -> Stamp:
    """The `number`th month, quarter or half of a year. A 13th month is the annual average."""
    if span is Span.MONTH and number == 13:
        return Span.YEAR, year, 1, 1
    return (span, year, (number - 1) * span + 1, 1) if 1 <= number <= 12 // span else NO_STAMP


def _week(year: int, week: int) -> Stamp:
    return (Span.WEEK, year, week, 1) if 1 <= week <= LAST_WEEK else NO_STAMP


def _run(first: int, last: int, year: int = NO_YEAR) -> Stamp:
    """A run such as Nov-Jan 2020 is dated by its last, unless it is a half or a year."""
    if (first, last) in ((1, 12), (1, 6), (7, 12)):
        return last - first + 1, year, first, 1
    return (Span.MONTH, year, last, 1) if first < last or year != NO_YEAR else NO_STAMP


def _numbered(marker: str, span: Span) -> dict[str, Callable[..., Stamp]]:
    rules: dict[str, Callable[..., Stamp]] = {
        "Y_n Yn_ Y_n_ YR_ Y_R": lambda year, number: _part(span, year, number),
        "_nY n_Y _n_Y R_Y _RY _nn R_n": lambda number, year: _part(span, year, number),
        "_n n_ _n_ R_ _R": lambda number: _part(span, NO_YEAR, number),
        # 1Q20 or 20Q1: only a year can have two digits that large.
        "n_n": lambda a, b: _part(span, max(a, b), min(a, b)) if span > 1 else NO_STAMP,
    }
    return {shapes.replace("_", marker): rule for shapes, rule in rules.items()}


# Each rule gets the numbers in the order written.
_RULES: dict[str, Callable[..., Stamp]] = {
    "Y Ya": lambda year: (Span.YEAR, year, 1, 1),
    "Yan": lambda year, number: (Span.YEAR, year, 1, 1) if number < 2 else NO_STAMP,
    "YY": lambda year, last: (Span.YEAR, year, 1, 1) if last == year + 1 else NO_STAMP,
    "Yn": lambda year, number: (Span.PAIR, year, number, 1),
    "nY": lambda number, year: (Span.PAIR, year, number, 1) if number <= 12 else NO_STAMP,
    "YM nM": lambda year, month: (Span.MONTH, year, month, 1),
    "MY Mn MqY": lambda month, year: (Span.MONTH, year, month, 1),
    "M": lambda month: (Span.MONTH, NO_YEAR, month, 1),
    "MMY MM nnm": _run,
    "MYMY": lambda first, _, last, year: _run(first, last, year),
    "YMM Ynnm Ynmnm": lambda year, a, b: _run(a, b, year) if a < b else NO_STAMP,
    "YR": lambda year, number: (Span.ROMAN, year, number, 1),
    "RY": lambda number, year: (Span.ROMAN, year, number, 1),
    "R": lambda number: (Span.ROMAN, NO_YEAR, number, 1),
    "Ynn YMn YRn Ymnn Ynmn": lambda year, month, day: (Span.DAY, year, month, day),
    "nMY nMn nRY": lambda day, month, year: (Span.DAY, year, month, day),
    "MnY Mnn": lambda month, day, year: (Span.DAY, year, month, day),
    "YnM": lambda year, day, month: (Span.DAY, year, month, day),
    "nnY": lambda first, second, year: (Span.TRIPLE, first, second, year),
    "Ywn Ynw": _week,
    "wnY": lambda week, year: _week(year, week),
    **_numbered("q", Span.QUARTER),
    **_numbered("m", Span.MONTH),
    **_numbered("h", Span.HALF),
}
_SHAPES = {shape: rule for shapes, rule in _RULES.items() for shape in shapes.split()}


def read_stamp(text: str, vocabulary: Vocabulary = ENGLISH) -> Stamp:
    if len(text) > words.LONGEST_LABEL:
        return NO_STAMP
    if numeric := _NUMERIC.fullmatch(text):
        first, _, second, third = numeric.groups()
        if len(first) == 4 and len(third) <= 2 and first[0] != "0":
            return _DAY, int(first), int(second), int(third)
        if len(first) <= 2 and len(third) in (2, 4):
            return Span.TRIPLE, int(first), int(second), int(third)
        return NO_STAMP
    if named := _DAY_MONTH_YEAR.fullmatch(text):
        letter, month = vocabulary.get(named[2].lower(), ("", None))
        if letter == "M" and month:
            return Span.DAY, int(named[3]), month, int(named[1])
    if days := _RANGE.fullmatch(text):
        return read_stamp(days[1])
    if text.upper() in LONE_NUMERALS:
        return NO_STAMP
    text = fold(_FOOTNOTE.sub("", text))
    if (stamp := _read_words(_REMARK.sub("", text), vocabulary)) != NO_STAMP:
        return stamp
    # A part of a fiscal year, such as 2015-16 Q1, takes the first of the two years for now.
    if years := two_years(text):
        stamp = _read_words(text.replace(years[0], years[1]), vocabulary)
    return stamp if Span.DAY < stamp[0] < Span.YEAR else NO_STAMP


def two_years(text: str) -> re.Match[str] | None:
    """A year such as 2015-16 within a text."""
    found = _TWO_YEARS.search(text)
    return found if found and str(int(found[1]) + 1).endswith(found[2]) else None


def split_labelled(text: str) -> tuple[str, Stamp]:
    """The two parts of a heading such as "Exports 2020M01" or "gdp2020"."""
    for pattern in _LABELLED:
        if parts := pattern.fullmatch(text[:500]):
            return parts["label"].strip(" ,_-"), read_stamp(parts["period"])
    return "", NO_STAMP


def _read_words(text: str, vocabulary: Vocabulary) -> Stamp:
    if ":" not in text and _NEVER_IN_A_DATE.search(text):
        return NO_STAMP
    if not text.isascii() or text.startswith(("s", "h", "r")):
        text = _ERA_YEAR.sub(lambda era: f" {_ERAS[era[1]] + int(era[2].replace('元', '1'))}", text)
    if _ANY_IDIOM.search(text):
        for idiom, plain in _IDIOMS:
            text = idiom.sub(plain, text)
        if _NEVER_IN_A_DATE.search(text):
            return NO_STAMP
    if not (meanings := _meanings(tokens_of(text), vocabulary)):
        return NO_STAMP
    if (stamp := _by_shape(meanings)) != NO_STAMP:
        return stamp
    # In two languages the period is written twice, perhaps once without its year: 2020年1月 Jan.
    for cut in range(1, len(meanings)):
        first, second = _by_shape(meanings[:cut]), _by_shape(meanings[cut:])
        years = {first[1], second[1]} - {NO_YEAR}
        is_same = first[0] == second[0] and first[2:] == second[2:] and len(years) < 2
        if is_same and first != NO_STAMP:
            return max(first, second)
    return NO_STAMP


def _by_shape(meanings: list[Meaning]) -> Stamp:
    shape = "".join(letters for letters, _ in meanings).replace("qq", "q")
    if "M" in shape:
        shape = re.sub("(?<!n)m(?!n)", "", shape)  # "Monat Mai" is just May.
    numbers = [number for _, number in meanings if number is not None]
    return _SHAPES[shape](*numbers) if shape in _SHAPES else NO_STAMP


def _meanings(tokens: list[str], vocabulary: Vocabulary) -> list[Meaning]:
    """What each word or phrase means; nothing if any is unknown."""
    meanings: list[Meaning] = []
    for phrase in tokens if vocabulary is ENGLISH else _phrases(tokens, vocabulary):
        if (meaning := vocabulary.get(phrase) or _unlisted(phrase, vocabulary)) is None:
            return []
        # An era's year may be followed by the same Western year: 平成20年 (2008).
        if meaning[0] and (meaning[0] != "Y" or meanings[-1:] != [meaning]):
            meanings.append(meaning)
    return meanings


def _phrases(tokens: list[str], vocabulary: Vocabulary) -> Iterator[str]:
    """The longest known run of tokens at each place, or else one token."""
    while tokens:
        size = min(len(tokens), _LONGEST_PHRASE)
        while size > 1 and " ".join(tokens[:size]) not in vocabulary:
            size -= 1
        yield " ".join(tokens[:size])
        tokens = tokens[size:]


def _unlisted(token: str, vocabulary: Vocabulary) -> Meaning | None:
    if token.isdecimal():
        if len(token) == 4 and token[0] != "0":
            return "Y", int(token)
        return ("n", int(token)) if len(token) <= 2 else None
    if vocabulary is ENGLISH:
        return None
    if len(token) == 1 and (number := unicodedata.numeric(token, 0)) in range(1, 11):
        return "n", int(number)
    return next(filter(None, map(vocabulary.get, words.stems_of(token))), None)
