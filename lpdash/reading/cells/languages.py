"""Months and quarters in the languages of the Unicode CLDR, which Babel carries.

Among thousands of names, many are also codes or plain words: "no", "set", "mar". So a language
is chosen for a whole row or column, and only if it makes periods of most of the labels. Loading
every language takes half a second, so the commonest are tried first and the rest only for labels
that look like periods.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise, starmap
from typing import Any

import numpy as np

from lpdash.reading.cells.grid import Grid, Ints
from lpdash.reading.cells.numbers import Kind
from lpdash.reading.cells.stamps import ENGLISH, NO_STAMP, NO_YEAR, ROMAN, Span, Stamp, read_stamp
from lpdash.reading.thresholds import CLEAR_MAJORITY, FEWEST_PERIODS, MAJORITY
from lpdash.reading.words import LONGEST_LABEL, Meaning, Vocabulary, fold, stems_of, tokens_of

_COMMON = ("de", "fr", "es", "it", "pt", "nl", "sv", "no")
_NOT_IN_CLDR: dict[str, Vocabulary] = {
    "de": {"maerz": ("M", 3), "mrz": ("M", 3)},
    "th": {"พ ศ": ("", None), "ค ศ": ("", None)},
}
_UNITS = {"year": "", "month": "m", "quarter": "q", "week": "w"}
_YEAR_LIKE = re.compile(r"(?<!\d)(?:1[89]|2[015])\d\d(?!\d)|^\w{3,}\.?[- /]\d\d$|^\d\d[- /]\w{3}")
_LETTER = re.compile(r"[^\x00-@]")
_LINES, _CELLS_SEEN, _MOST_LABELS, _LANGUAGES_TRIED = 45, 2000, 60, 4


def translated(grid: Grid) -> Grid | None:
    """The grid with the periods that other languages find in its first rows and columns."""
    cells, periods = grid.cells, {}
    # "2020 mai" looks like a number with a flag.
    is_label = (cells.kind == Kind.TEXT) | (cells.flagged & (cells.number % 1 == 0))
    for line in (*grid.codes.T[:_LINES], *grid.codes[:_LINES]):
        codes: Ints = line[is_label[line]]
        if len(codes) > 1 and (vocabulary := language_of(cells.texts(codes[:_CELLS_SEEN]))):
            for code in np.unique(codes).tolist():
                stamp = read_stamp(cells.text[code], vocabulary)
                if stamp != NO_STAMP and (not cells.flagged[code] or stamp[0] == Span.MONTH):
                    periods[code] = stamp
    return grid.with_periods(periods) if periods else None


def language_of(labels: Sequence[str]) -> Vocabulary | None:
    """The vocabulary in which some labels are periods, if English leaves any unread."""
    counts = _likely_periods(labels)
    with_years = sum(bool(_YEAR_LIKE.search(label)) for label in counts)
    if with_years < 2 and len(counts) < (FEWEST_PERIODS if counts.total() == len(counts) else 2):
        return None
    stamps = {label: read_stamp(label) for label in counts}
    unread = _unread(stamps)
    full_dates = sum(counts[label] for label in counts if stamps[label][1] > 0)
    # Words among full dates are a heading or a total.
    are_dates = full_dates > CLEAR_MAJORITY * counts.total()
    if not unread or (are_dates and not re.search(r"\d", "".join(unread))):
        return None
    vocabulary, stamps = _best(counts, unread, _COMMON) or (None, stamps)
    if _may_be_rare_language(stamps, is_foreign=vocabulary is not None):
        vocabulary, _ = _best(counts, unread, None) or (vocabulary, stamps)
    return vocabulary


def _likely_periods(labels: Sequence[str]) -> Counter[str]:
    """The counts of a few dozen labels. Of a longer list, those that have a year or repeat."""
    counts = Counter(label for label in labels if len(label) <= LONGEST_LABEL)
    if len(counts) <= _MOST_LABELS:
        return counts
    few = [label for label in counts if _YEAR_LIKE.search(label)]
    if len(few) > len(counts) / 2:
        few = few[:_MOST_LABELS]
    else:
        few = [label for label, count in counts.items() if count > 1]
    return Counter({label: counts[label] for label in few} if len(few) <= _MOST_LABELS else {})


def _unread(stamps: dict[str, Stamp]) -> list[str]:
    return [label for label, stamp in stamps.items() if stamp == NO_STAMP and _LETTER.search(label)]


def _may_be_rare_language(stamps: dict[str, Stamp], is_foreign: bool) -> bool:
    """Whether the labels that are still unread look like periods in a rarer language."""
    left = _unread(stamps)
    if len(stamps) < FEWEST_PERIODS or not left:
        return False
    if sum(bool(_YEAR_LIKE.search(label)) and ":" not in label for label in left) >= FEWEST_PERIODS:
        return True
    read = [stamp for stamp in stamps.values() if Span.DAY <= stamp[0] < Span.YEAR]
    if len(parts := {(span, month) for span, _, month, _ in read}) > 1:
        is_short = sum(max(span, 1) for span, _ in parts) < 12
        return is_short and (is_foreign or _evenness(read) < 1 or len(left) >= len(parts))
    # Twelve labels may be months, four that share a word quarters, and another script either.
    words = Counter(word for label in left for word in set(re.sub(r"\d", " ", label).split()))
    return (
        12 <= len(left) + len(parts) <= 30
        or (4 in words.values() and len(left) <= 30)
        or sum(not label.isascii() for label in left) > 3
    )


def unit_named(heading: str) -> str | None:
    """The letter of the unit that a heading such as "Kwartał" names in any language."""
    phrase = " ".join(tokens_of(fold(heading[:LONGEST_LABEL])))
    if len(phrase) < 2:
        return None
    meanings = (_vocabulary(language).get(phrase) for language in _index(None).get(phrase, ()))
    return next((found[0] for found in meanings if found and found[0] in ("m", "q")), None)


def _best(
    counts: Counter[str], unread: list[str], languages: tuple[str, ...] | None
) -> tuple[Vocabulary, dict[str, Stamp]] | None:
    """The language, or pair of languages, that reads most labels, and the stamp of each."""
    index = _index(languages)
    words = {word for label in unread for word in tokens_of(fold(label)) if not word.isdecimal()}
    forms = ([word, *stems_of(word)] for word in sorted(words))
    candidates = [next(filter(None, map(index.get, spellings)), []) for spellings in forms]

    def likeliest(among: list[list[str]]) -> list[str]:
        votes = Counter(language for found in among for language in found)
        return [language for language, _ in votes.most_common(_LANGUAGES_TRIED)]

    choices = [[language] for language in likeliest(candidates)]
    for (first,) in choices[:2]:
        rest = [found for found in candidates if first not in found]
        choices += [[second, first] for second in likeliest(rest)[:2]]
    english = [stamp for stamp in map(read_stamp, counts) if stamp != NO_STAMP]
    best, most = None, (0, 0, 0.0)
    for choice in choices:
        vocabulary = dict(ENGLISH)
        for language in choice:
            vocabulary |= _vocabulary(language)
        stamps = {label: read_stamp(label, vocabulary) for label in counts}
        read = {label: stamp for label, stamp in stamps.items() if stamp != NO_STAMP}
        parts = {stamp[::2] for stamp in read.values() if stamp[0] >= Span.DAY}
        score = len(read), len(parts), _evenness(list(read.values()))
        is_most = sum(counts[label] for label in read) >= counts.total() / 2 or len(read) >= 12
        # One or two more among English months must fill a gap: "PY CUM" is a month somewhere.
        added = len(read.keys() & unread)
        fits = choice[0] in _COMMON or len(english) < 3 or score[2] >= _evenness(english)
        is_gain = added > 2 or (added > 0 and fits)
        if is_most and is_gain and score > most and _is_evidence(list(read.values()), choice[0]):
            best, most = (vocabulary, stamps), score
    return best


def _evenness(stamps: list[Stamp]) -> float:
    """The share of labels that follow the one before by the usual number of months."""
    steps = Counter((after[2] - before[2]) % 12 for before, after in pairwise(stamps))
    return max(steps.values()) / steps.total() if steps else 0.0


def _is_evidence(stamps: list[Stamp], language: str) -> bool:
    """ "mai 2020", "juin 2020" are enough. A rare language, or names alone, need more labels."""
    distinct, fewest = len(set(stamps)), 2 if language in _COMMON else FEWEST_PERIODS
    if sum(year != NO_YEAR for _, year, _, _ in stamps) >= fewest:
        return True
    return distinct >= 10 or (distinct >= fewest and _evenness(stamps) >= MAJORITY)


@cache
def _index(languages: tuple[str, ...] | None) -> Mapping[str, list[str]]:
    """The languages that have each word, the common ones first."""
    index = defaultdict(list)
    for language in languages or dict.fromkeys([*_COMMON, *sorted(_locales())]):
        phrases = _vocabulary(language)
        for word in {*phrases, *" ".join(phrases).split()}:
            index[word].append(language)
    return index


@cache
def _locales() -> Mapping[str, list[str]]:
    """The locales of each language, such as de, de_AT and de_CH."""
    from babel.localedata import locale_identifiers

    locales = defaultdict(list)
    for name in sorted(locale_identifiers()):
        locales[name.partition("_")[0]].append(name)
    return locales


def locale_data(name: str) -> dict[str, Any]:
    """What one locale adds to its parent. Merged and cached, all of them would take 200 MB."""
    from babel import localedata

    # Babel's cache does not tell merged data from unmerged, so neither may be left in it.
    localedata.clear_caches()
    data = localedata.load(name, merge_inherited=False)
    localedata.clear_caches()
    return data


@cache
def _vocabulary(language: str) -> Vocabulary:
    vocabulary: dict[str, Meaning] = {}
    for name in _locales()[language]:
        vocabulary = dict(_entries(locale_data(name))) | vocabulary
    vocabulary |= _NOT_IN_CLDR.get(language, {})
    phrases = (phrase for phrase in vocabulary if phrase and phrase not in ROMAN)
    return {one: vocabulary[one] for one in phrases if not one.replace(" ", "").isdecimal()}


def _entries(data: dict[str, Any]) -> Iterator[tuple[str, Meaning]]:
    """Each phrase of a locale and its meaning. A later entry overrides an earlier one."""
    months, quarters = list(_names(data, "months")), list(_names(data, "quarters"))
    fillers = [*(name for _, name in _names(data, "days")), *_literals(data)]
    units = list(_unit_words(data))
    for letter, names in (("q", quarters), ("m", months)):
        # "2-й квартал" also gives the word for a quarter, and an ending to ignore.
        for words in filter(None, starmap(_beside_the_number, names)):
            fillers += words[:-1]
            units.insert(0, (words[-1], letter))
    shortened = defaultdict(set)
    for number, name in months:
        for start in _beginnings(name):
            shortened[start].add(number)
    yield from ((word, ("", None)) for word in fillers)
    for word in (word for word, letter in units if letter == "q"):
        yield from ((start, ("q", None)) for start in _beginnings(word))
    yield from ((word, (letter, None)) for word, letter in units)
    yield from ((start, ("M", min(fits))) for start, fits in shortened.items() if len(fits) == 1)
    yield from ((name, ("qn", number)) for number, name in quarters)
    yield from ((name, ("M", number)) for number, name in months)


def _beginnings(word: str) -> list[str]:
    return [] if " " in word else [word[:length] for length in range(3, len(word))]


def _beside_the_number(number: int, name: str) -> list[str]:
    """The words beside the number in a name such as "2. Quartal", the longest last."""
    sides = re.split(rf"\b(?:0?{number}|{[*ROMAN][number - 1]})\b", name)
    # A run of single characters, such as 四 半 期, is one word.
    words = [word for side in sides for word in re.findall(r"\S{2,}|\S(?: \S(?!\S))*", side)]
    return sorted(words, key=len) if len(sides) > 1 else []


def _literals(data: dict[str, Any]) -> Iterator[str]:
    """The words in a locale's patterns for dates, such as the "de" of "marzo de 2020"."""
    patterns = [*data.get("date_formats", {}).values()]
    patterns += [form for key, form in data.get("datetime_skeletons", {}).items() if key[0] == "y"]
    for pattern in patterns:
        yield from tokens_of(fold(re.sub(r"%\(\w+\)s", " ", getattr(pattern, "format", ""))))


def _names(data: dict[str, Any], key: str) -> Iterator[tuple[int, str]]:
    """The numbered names of months, quarters or days: full and short, inflected and not."""
    for context in data.get(key, {}).values():
        for width in ("wide", "abbreviated"):
            if isinstance(names := context.get(width), dict):
                for number, name in names.items():
                    yield number, " ".join(tokens_of(fold(name)))


def _unit_words(data: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The words for a week, a quarter, a month and a year, singular and plural."""
    for unit, letter in reversed(_UNITS.items()):
        widths = data.get("unit_patterns", {}).get(f"duration-{unit}", {})
        for width in ("long", "short"):
            for form in widths[width].values() if isinstance(widths.get(width), dict) else ():
                word = " ".join(tokens_of(fold(form.replace("{0}", ""))))
                if word not in ENGLISH or not letter:
                    yield word, letter
