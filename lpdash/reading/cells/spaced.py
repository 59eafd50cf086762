"""Text whose columns are set apart by spaces, where an empty cell shows only by position."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import pairwise, starmap

from lpdash.reading.cells.grid import Grid
from lpdash.reading.cells.numbers import Kind, parse
from lpdash.reading.cells.stamps import Span, read_stamp
from lpdash.reading.limits import MAX_CELLS, check
from lpdash.reading.thresholds import MAJORITY
from lpdash.reading.words import TIME

# A quoted name stays whole, as does "Jan 4, 2021", and a time of day stays with its date.
_WORD = re.compile(r'"[^"]{0,200}"|[A-Z][a-z.]{2,8} \d\d?, \d{4}\b|[^ \t]+(?: \d\d:\d\d[^ \t]*)?')
_BARE_WORD = re.compile(r"[^ \t]+")
_DIGIT = re.compile(r"\d")
_NO_BREAK = "\N{NO-BREAK SPACE}"
_SAMPLE_LINES, _LONGEST_START = 400, 300


def is_value(text: str) -> bool:
    return parse(text)[0] == Kind.NUMBER or read_stamp(text)[0] != Span.NONE


def words_of(line: str) -> list[str]:
    if line.isascii() and '"' not in line and ":" not in line and ", " not in line:
        return line.split()
    return [word.strip('"') for word in _WORD.findall(line)]


def read_spaced(lines: list[str]) -> Grid:
    most = (len(line.split(maxsplit=MAX_CELLS)) + line.count('"') // 2 for line in lines)
    check(sum(most), MAX_CELLS, "cells")
    lines = _with_labels_whole(lines, _sample([line for line in lines if line[:1] != "#"]))
    content = [line for line in lines if line.strip()]
    sample = [line for line in _sample(content) if _is_data(line)]
    if _are_in_phrases(content, sample):
        return Grid.of(map(_phrases, lines), " ")
    counts = Counter(len(words_of(line)) for line in sample)
    # The longest line that is common: a series that starts late leaves many short ones.
    width = max((n for n in counts if counts[n] >= len(sample) / 20), default=1)
    check(width * len(content), MAX_CELLS, "cells")
    borders = _borders(sample, width)
    short_rows = []

    def split(number: int, line: str) -> list[str]:
        bare = " " + line[1:] if line.startswith("#") else line  # The header is often a comment.
        words = words_of(bare)
        if line.startswith("#") and _is_data(bare):
            return [line]
        if len(words) == width or not words:
            return words
        if not _is_data(bare):
            return _heading(bare, words, width, borders)
        if len(words) < width:
            if cells := _placed(bare, words, borders):
                return cells
            short_rows.append(number)
        return words

    grid = Grid.of(starmap(split, enumerate(lines, start=1)), " ")
    guess = "has fewer cells than the others. Its last cells were taken to be the empty ones."
    return grid.noting(f"Row {short_rows[0]} {guess}") if short_rows else grid


def _sample(lines: list[str]) -> list[str]:
    return [line for line in lines[:: len(lines) // _SAMPLE_LINES + 1] if line.strip()]


def _phrases(line: str) -> list[str]:
    return re.split(r" {2,}|\t+", line.strip())


def _are_in_phrases(content: list[str], sample: list[str]) -> bool:
    """Whether only wider gaps separate the columns, and a space groups digits, as in 12 386."""
    rows = [_phrases(line) for line in (content[0], *sample)]
    numbers = [cell for row in rows[1:] for cell in row[1:]]
    return (
        len(set(map(len, rows))) == 1
        and not _is_data(content[0])
        and any(" " in number for number in numbers)
        and all(parse(number)[0] != Kind.TEXT for number in numbers)
    )


def _is_data(line: str) -> bool:
    words = words_of(line[:_LONGEST_START])[:12]
    return not line.startswith("#") and 2 * sum(map(is_value, words)) >= max(1, len(words))


def _borders(lines: list[str], width: int) -> list[float]:
    """The positions between columns, if the columns line up on the page."""
    spans = [[word.span() for word in _WORD.finditer(line.expandtabs())] for line in lines]
    columns = [
        (min(start for start, _ in column), max(end for _, end in column))
        for column in zip(*(row for row in spans if len(row) == width), strict=True)
    ]
    if any(left[1] > right[0] for left, right in pairwise(columns)):
        return []
    return [(left[1] + right[0]) / 2 for left, right in pairwise(columns)]


def _by_position(line: str, borders: list[float]) -> list[str]:
    cells: list[list[str]] = [[] for _ in range(len(borders) + 1)]
    for word in _WORD.finditer(line.expandtabs()):
        cells[bisect(borders, sum(word.span()) / 2)].append(word[0].strip('"'))
    return [" ".join(words) for words in cells]


def _placed(line: str, words: list[str], borders: list[float]) -> list[str]:
    """A short line's words under their columns, unless that would run two numbers together."""
    cells = _by_position(line, borders) if borders else []
    is_merged = any(cell and cell not in words and cell[0].isdigit() for cell in cells[1:])
    return [] if is_merged else cells


def _heading(line: str, words: list[str], width: int, borders: list[float]) -> list[str]:
    """A line that is not data: headings over their columns, or prose in one cell."""
    phrases = _phrases(line)
    if len(phrases) == width:
        return phrases
    if borders and (len(phrases) > 2 or line.startswith("   ")):
        return _by_position(line, borders)
    if len(words) < width and TIME.make_up(words[0]):
        # One heading stands over a date of several words, such as "Jan 2020".
        return [words[0], *[""] * (width - len(words)), *words[1:]]
    if len(words) == width - 1:
        return ["", *words]
    return [line.strip()]


def _with_labels_whole(lines: list[str], sample: list[str]) -> list[str]:
    """If names differ in their number of words, as Peru and Costa Rica do, keep each whole."""
    is_text = cache(_is_text)
    labels = [line[slice(*span)] for line in sample if (span := _label(line, is_text))]
    if len(labels) < MAJORITY * len(sample) or len({len(label.split()) for label in labels}) < 2:
        return lines

    def unbroken(line: str) -> str:
        start, stop = _label(line, is_text) or (0, 0)
        return line[:start] + line[start:stop].replace(" ", _NO_BREAK) + line[stop:]

    return list(map(unbroken, lines))


def _is_text(word: str) -> bool:
    return parse(word)[0] == Kind.TEXT and read_stamp(word)[0] == Span.NONE


def _label(line: str, is_text: Callable[[str], bool]) -> tuple[int, int] | None:
    """The place of "Costa Rica" in "2020 Costa Rica 1.5": text before a second number."""
    if '"' in line or line.startswith("#"):
        return None
    start = stop = figures = 0
    is_ended = False
    for word in _BARE_WORD.finditer(line, 0, _LONGEST_START):
        if _DIGIT.search(word[0]):
            figures, is_ended = figures + 1, stop > 0
            if is_ended and figures >= 2:
                return start, stop
        elif is_text(word[0]):
            if is_ended:
                return None
            start, stop = start if stop else word.start(), word.end()
    return None
