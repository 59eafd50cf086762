"""Names of several words, such as United Kingdom, in text whose columns are parted by spaces."""

import re
from collections.abc import Callable
from functools import cache

from lpdash.reading.cells.numbers import Kind, parse
from lpdash.reading.dates.stamps import Span, read_stamp

_WORD = re.compile(r"[^ \t]+")
_DIGIT = re.compile(r"\d")
_LONGEST_START = 300
_NO_BREAK = "\N{NO-BREAK SPACE}"


def with_labels_whole(lines: list[str], sample: list[str]) -> list[str]:
    """If the rows' names differ in their number of words, tie each into one word in its place."""
    is_text = cache(_is_text)
    labels = [line[slice(*span)] for line in sample if (span := _label(line, is_text))]
    if len(labels) < 0.6 * len(sample) or len({len(label.split()) for label in labels}) < 2:
        return lines

    def tied(line: str) -> str:
        start, stop = _label(line, is_text) or (0, 0)
        return line[:start] + line[start:stop].replace(" ", _NO_BREAK) + line[stop:]

    return list(map(tied, lines))


def _is_text(word: str) -> bool:
    return parse(word)[0] == Kind.TEXT and read_stamp(word)[0] == Span.NONE


def _label(line: str, is_text: Callable[[str], bool]) -> tuple[int, int] | None:
    """Where the first run of text lies, in a line that has two figures, one of them after it."""
    if '"' in line or line.startswith("#"):
        return None
    start = stop = figures = 0
    is_ended = False
    for word in _WORD.finditer(line, 0, _LONGEST_START):
        if _DIGIT.search(word[0]):
            figures, is_ended = figures + 1, stop > 0
            if is_ended and figures >= 2:
                return start, stop
        elif is_text(word[0]):
            if is_ended:
                return None
            start, stop = start if stop else word.start(), word.end()
    return None
