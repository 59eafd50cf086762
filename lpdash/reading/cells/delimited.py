"""From text to cells: find the separator and the quote character, then split."""

import csv
import re
from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Grid
from lpdash.reading.cells.numbers import Kind, parse
from lpdash.reading.cells.programs import items_of
from lpdash.reading.cells.spaced import is_value, read_spaced, words_of
from lpdash.reading.cells.stamps import Span, read_stamp
from lpdash.reading.limits import MAX_CELLS, MAX_ROWS, check
from lpdash.reading.options import advice
from lpdash.reading.thresholds import CLEAR_MAJORITY, NEARLY_ALL
from lpdash.reading.words import TIME, quote

_SPACES = " "
_ONE_COLUMN = "\0"
_SEPARATORS = ("\t", ";", "|", ",", _SPACES, _ONE_COLUMN)
_SEPARATOR_LINE = re.compile(r'"?sep=.?"?')
_TWO_NUMBERS = re.compile(r"-?\d+,\d+")
# In "2020 Jan 1,5" the 1 may be a day, or the start of the value.
_DAY_OR_DECIMAL = re.compile(r"\d{4}[-/. ][^, ]+ \d\d?,\d+")
# A date in a language that is not known yet: words and numbers, but no value after a space.
_FOREIGN_DATE = re.compile(
    r"(?=.*[^\W\d])(?!.*(?:\d \d+$|\d[.,]\d| \d{1,3}$|\d{4}.*\d{4}))"
    r"(?:\D{0,25}\d{1,4}(?!\d)){1,3}\D{0,25}"
)
_WITHOUT_DIGITS = str.maketrans("", "", "0123456789０１２３４５６７８９٠١٢٣٤٥٦٧٨٩")
_SAMPLE_LINES, _SAMPLE_LENGTH = 150, 1500
_SPACES_WEIGHT = 0.7  # Splitting at spaces also finds numbers in titles and notes.


def read_text(text: str, decimal: str | None) -> Grid:
    check(text.count("\n"), MAX_ROWS, "rows")
    # Exports write ="0012" to keep a spreadsheet from changing a cell.
    lines = (re.sub(r'(?<![^,;\t\n])="', '"', text) if '="' in text else text).split("\n")
    if _SEPARATOR_LINE.fullmatch(lines[0].strip()):
        lines[0] = ""
    if items := items_of(lines):
        return Grid.of([[item] for item in items], ",")
    sample = _sample(lines)
    mark = _quote_character(sample)
    separator = _separator(sample, mark, decimal)
    notices = []
    is_unclear = separator == "," and all(map(_DAY_OR_DECIMAL.fullmatch, sample))
    if separator == _SPACES or (is_unclear and decimal == "comma"):
        return read_spaced(lines)
    if is_unclear and not decimal:
        notices.append(
            f"In lines such as {quote(sample[0])}, the comma was taken to separate two "
            f"columns. If it is part of the value, {advice('decimal', 'comma')}."
        )
    if separator == _ONE_COLUMN:
        # pandas writes a lone missing value as a pair of quotation marks.
        start = next((at for at, line in enumerate(lines[:50]) if is_value(line)), 0)
        lines[start:] = ["NA" if line == '""' else line for line in lines[start:]]
        if sample and not decimal and all(map(_TWO_NUMBERS.fullmatch, sample)):
            notices.append(
                f"Each line, such as {quote(sample[0])}, was read as one number. "
                "If the comma separates two columns, give them headings."
            )
    check(text.count(separator) + len(lines), MAX_CELLS, "cells")
    return Grid.of(_shift_short_header(_rows(lines, separator, mark)), separator).noting(*notices)


def _sample(lines: list[str]) -> list[str]:
    content = [line for line in lines if line.strip() and not line.startswith("#")]
    step = len(content) // _SAMPLE_LINES + 1
    return [line[:_SAMPLE_LENGTH] for line in content[:20] + content[20::step]]


def _quote_character(sample: list[str]) -> str:
    def fields(mark: str) -> int:
        quoted = re.compile(rf"(?:^|[,;\t|]) ?{mark}[^{mark}]*{mark}(?=$|[,;\t|])")
        return sum(len(quoted.findall(line)) for line in sample)

    return max("\"'", key=fields)


def _fields(line: str, separator: str, mark: str) -> list[str]:
    if separator == _SPACES:
        return words_of(line)
    reader = csv.reader([line], delimiter=separator, quotechar=mark, skipinitialspace=True)
    return [field.strip() for field in next(reader)]


def _separator(sample: list[str], mark: str, decimal: str | None) -> str:
    """The separator that turns most of the text into dates and numbers."""

    @cache
    def digits_read(field: str) -> int:
        count = len(field) - len(field.translate(_WITHOUT_DIGITS))
        return count if count and is_value(field) else 0

    def score(separator: str) -> float:
        if separator in "\t;|," and not any(separator in line for line in sample):
            return -1
        fields = [field for line in sample for field in _fields(line, separator, mark)]
        digits = sum(map(digits_read, fields))
        if separator in "\t;|,":
            others = (field[:70] for field in fields if not digits_read(field))
            digits += sum(map(str.isdigit, "".join(filter(_FOREIGN_DATE.fullmatch, others))))
        return digits * (_SPACES_WEIGHT if separator == _SPACES else 1)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    for separator in "\t;|" if best == _SPACES else "":
        # Names such as "Zone 1" favour spaces, but the same count of tabs in every line wins.
        counts = {line.count(separator) for line in sample[len(sample) // 2 :]}
        is_constant = len(counts) == 1 and 0 not in counts
        if is_constant and scores[separator] >= _SPACES_WEIGHT * scores[best]:
            return separator
    if best == _ONE_COLUMN and scores[_SPACES] >= _SPACES_WEIGHT * scores[best]:
        best = _SPACES
    if best in (",", _SPACES) and scores[_ONE_COLUMN] >= NEARLY_ALL * scores[best]:
        return _ONE_COLUMN if _is_one_column(sample, best, mark, decimal) else best
    return best


def _is_one_column(sample: list[str], separator: str, mark: str, decimal: str | None) -> bool:
    """Whether lines such as 12,5 or 1 234 are one number each, and not two."""
    numbers = [line for line in sample if parse(line.strip())[0] == Kind.NUMBER]
    rows = [_fields(line, separator, mark) for line in numbers]
    if not rows:
        return False
    if any(len(row) == 1 or " " in row[0] or re.match(r"0\d|\D*$", row[-1]) for row in rows):
        return True
    start = sample.index(numbers[0])
    heading = _fields(sample[start - 1], separator, mark) if start else []
    if len(heading) == 1 or (decimal == "comma" and separator == "," and not heading):
        return True
    if (heading and separator == ",") or _are_periods([row[0] for row in rows]):
        return False
    ends = [row[-1] for row in rows]
    if all(re.match(r"\d{3}(?!\d)", end) for end in ends):
        return True
    # Decimals are either padded to one length or never end in zero.
    are_decimals = len(set(map(len, ends))) == 1 or not any(end.endswith("0") for end in ends)
    return are_decimals and separator == "," and not decimal


def _are_periods(fields: list[str]) -> bool:
    """Whether a first column holds row numbers, years, months or spreadsheet day numbers."""
    first = fields[:15]
    if not all(field.isdecimal() for field in first):
        return False
    if all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])([0-3]\d)?", field) for field in first):
        return True
    steps = np.diff([float(field) for field in first])
    usual = [(1,), (7,), (28, 29, 30, 31), (90, 91, 92)]
    fits = (np.isin(sign * steps, sizes).sum() for sizes in usual for sign in (1, -1))
    return bool(steps.all() and max(fits) >= CLEAR_MAJORITY * len(steps))


def _rows(lines: list[str], separator: str, mark: str) -> Iterator[list[str]]:
    # An unpaired quotation mark in a comment must not open a cell.
    ended = (
        (line.replace(mark, "") if line[:1] == "#" and line.count(mark) % 2 else line) + "\n"
        for line in lines
    )
    reader = csv.reader(ended, delimiter=separator, quotechar=mark, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            if reader.line_num > done + 1:
                inside = [line for cell in row for line in cell.split("\n")[1:50]]
                if any(_is_data(line, separator, mark) for line in inside[:50]):
                    raise csv.Error
            done = reader.line_num
            yield row
    except csv.Error:
        fault = "a quotation mark that is not closed, or a cell of enormous length"
        raise InputError(f"Line {done + 1} has {fault}. Correct that line.") from None


def _is_data(line: str, separator: str, mark: str) -> bool:
    fields = [field for field in _fields(line[:_SAMPLE_LENGTH], separator, mark) if field]
    values = sum(map(is_value, fields))
    return values >= 2 or (values == 1 and separator == _ONE_COLUMN)


def _shift_short_header(rows: Iterable[list[str]]) -> Iterator[list[str]]:
    """R gives no heading to its row names, which leaves the first line one cell short."""
    rows = iter(rows)
    header, first = next(rows, []), next(rows, [])
    is_short = header and len(first) == len(header) + 1 and first[0] and first[-1]
    if is_short and not any(map(is_value, header)):
        is_dated = read_stamp(first[1])[0] != Span.NONE
        if first[0] == "1" or TIME.make_up(header[0]) == is_dated:
            header = ["", *header]
    yield header
    yield first
    yield from rows
