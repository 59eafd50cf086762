"""Which code page a text is in, when it is not Unicode.

charset-normalizer decides wherever there is enough text outside ASCII. On one short heading, or on
a few accents among Latin letters, it misjudges a third or more of files. There its choice is
combined with the likelihood of the decoded text in the languages of each code page, and among close
rivals the one in which most dates parse wins. Released programs rely on that guess: add no rule.
"""

import math
import re
from collections import Counter
from functools import cache, lru_cache
from itertools import pairwise

from lpdash.reading.cells.languages import language_of, locale_data
from lpdash.reading.cells.stamps import ENGLISH, Span, read_stamp
from lpdash.reading.options import CODE_PAGES

# No byte that separates cells is the second half of a character in any of them.
_CELL = re.compile(rb'[^,;\t\r\n"<>]+')
_PLAIN_LABEL = re.compile(rb"(?=.*[A-Za-z]{3})[ -~]{3,19}")
_SIGNS = "€£¥°©®±×µ²³§·–—‘’“”„«»…‰№\xa0（）、，：・％\u3000"
_BEFORE_A_WORD = "’‘“„«µ\xa0"
_TWO_ALPHABETS = re.compile("[a-z][\u0370-\u0eff]|[\u0370-\u0eff][a-z]")
_HAN_OR_HANGUL = re.compile("[\u4e00-\u9fff\uac00-\ud7a3]")
# CLDR's lists of names lack these short words.
_COMMON_WORDS = {"it": " è più attività ", "fr": " à l’an ", "pt": " é à não "}
_MOST_CELLS, _LONGEST_CELL = 60, 200
_ENOUGH_BYTES = 100  # Outside ASCII, in distinct cells.
_VOTE = 1  # What charset-normalizer's choice adds to the log-odds.
_RIVALS, _CLOSE = 4, 12  # How many are tried on dates, and within what log-odds of the best.


def code_page_of(data: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = (line for line in data.splitlines() if not line.isascii())
    cells: dict[bytes, None] = {}
    for line in lines:
        cells |= dict.fromkeys(cell for cell in _CELL.findall(line[:20_000]) if not cell.isascii())
        if len(cells) >= _MOST_CELLS:
            break
    sample = b"\n".join(list(cells)[:_MOST_CELLS])
    best = from_bytes(sample, cp_isolation=list(CODE_PAGES), preemptive_behaviour=False).best()
    names = best.could_be_from_charset if best else []
    favourites = [page for page in CODE_PAGES if page.replace("-", "_") in names]
    foreign, latin = (len(re.findall(kind, sample)) for kind in (rb"[\x80-\xff]", rb"[A-Za-z]"))
    if favourites and foreign >= max(_ENOUGH_BYTES, latin):
        return favourites[0]
    return _guess(data, sample, favourites)


def _guess(data: bytes, sample: bytes, favourites: list[str]) -> str:
    texts, odds = {}, {}
    for page, (_, languages, rarity) in CODE_PAGES.items():
        texts[page] = [cell[:_LONGEST_CELL] for cell in sample.decode(page, "replace").split("\n")]
        pairs = Counter(pair for cell in texts[page] for pair in pairwise(f" {cell} "))
        odds[page] = max(_likelihood(pairs, language) for language in languages.split()) - rarity
        if page in favourites:
            odds[page] += _VOTE
    ranked = sorted(odds, key=odds.__getitem__, reverse=True)[:_RIVALS]
    rivals = [page for page in ranked if odds[page] > odds[ranked[0]] - _CLOSE]
    if len(rivals) == 1:
        return ranked[0]
    # "März" alone does not show the language, so the labels without accents are added.
    plain = dict.fromkeys(filter(_PLAIN_LABEL.fullmatch, _CELL.findall(data[:4000])))
    others = [cell.decode() for cell in plain][:_MOST_CELLS]
    dates_in = cache(lambda cells: _dates_in([*cells, *others]))  # Rivals often agree on the text.
    return max(rivals, key=lambda page: dates_in(tuple(texts[page])))


def _dates_in(cells: list[str]) -> int:
    """How many different periods they name. A garbled month may look like another."""
    labels = [cell for cell in cells if len(cell) < 20 and len(cell.split()) < 4]
    vocabulary = (len(labels) > 3 and language_of(labels)) or ENGLISH
    stamps = {read_stamp(label, vocabulary) for label in labels}
    return sum(Span.DAY <= stamp[0] < Span.YEAR for stamp in stamps)


def _likelihood(pairs: Counter[tuple[str, str]], language: str) -> float:
    """The log-likelihood of a text as a Markov chain of letters, given its pairs of neighbours."""
    return sum(
        count * math.log(_probability(before, letter, language))
        for (before, letter), count in pairs.items()
        if not (before + letter).isascii() or (before + letter).isalpha()
    )


@lru_cache(maxsize=2**14)
def _probability(before: str, letter: str, language: str) -> float:
    """P(b | a) = 0.7 n(ab) / n(a) + 0.3 n(b) / n, with fixed values for signs such as € and °."""
    first, second = _plain(before), _plain(letter)
    if letter in _SIGNS:
        # Within a word it is more likely a letter of another code page.
        return 0.02 if letter == "’" else 3e-4 if before.isalpha() else 0.01
    if first == second == " ":
        return 0.5
    if before in _SIGNS and before not in _BEFORE_A_WORD and "a" <= letter <= "z":
        return 1e-3
    counts, total = _spelling(language)
    alone = (counts[second] + _pseudo_count(letter, language)) / total
    chance = 0.7 * counts[first + second] / (counts[first] + 1) + 0.3 * alone
    if letter.isascii():  # Any language may quote English.
        chance = max(chance, 0.004)
    is_odd = (before.islower() and letter.isupper()) or _TWO_ALPHABETS.match(first + second)
    return chance / 100 if is_odd else chance


def _plain(letter: str) -> str:
    is_separator = letter in _SIGNS or (letter.isascii() and not letter.isalpha())
    return " " if is_separator else letter.lower()[0]


def _pseudo_count(letter: str, language: str) -> float:
    """The pseudo-count of a letter. The names use few of the thousands of Chinese characters."""
    if language[:2] in ("zh", "ja", "ko") and _HAN_OR_HANGUL.match(letter):
        return 1.0
    return 0.05 if letter.isalpha() else 0.01


@cache
def _spelling(language: str) -> tuple[Counter[str], int]:
    """The count of each letter and pair in a language's names for things, and of all letters."""
    data = locale_data(language)
    names = [data[key] for key in ("territories", "currency_names", "scripts", "date_fields")]
    names += [forms.get("long") for forms in data["unit_display_names"].values()]
    names += [data[key]["format"]["wide"] for key in ("months", "quarters", "days")]
    text = re.sub(r"[\0-@\[-`{-\x7f\xa0]+", " ", " ".join(map(_text_in, names)).lower())
    text += _COMMON_WORDS.get(language, "") * 10
    return Counter([*text, *map(str.__add__, text, text[1:])]), len(text)


def _text_in(node: object) -> str:
    if isinstance(node, dict):
        return " ".join(map(_text_in, node.values()))
    return node if isinstance(node, str) else ""
