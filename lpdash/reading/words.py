"""The words that identify headings, and helpers for comparing and quoting text."""

import re
from collections.abc import Mapping
from unicodedata import category, combining, normalize

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
# Chinese, Japanese and Korean put no space between words, so each of their characters is a token.
_SIGNS = "\u3040-\u9fff\uac00-\ud7af"
_PUNCTUATION = r"\x00-@\[-`{-\xbf\u060c\u05f3\u0964\u0970\u2000-\u2bff\u3000-\u303f"
_TOKEN = re.compile(rf"[0-9]+|[{_SIGNS}]|[^{_SIGNS}{_PUNCTUATION}]+")
MONTH_NAMES = (
    "January February March April May June July August September October November December".split()
)
LONGEST_LABEL = 60
Meaning = tuple[str, int | None]  # The letters that a word adds to a date's shape, and its number.
Vocabulary = Mapping[str, Meaning]
LONE_NUMERALS = {"V": 5, "X": 10}  # Months only if the other Roman numerals stand beside them.


def fold(text: str) -> str:
    """Lower case without accents, and ASCII digits, for comparing: "Février" gives "fevrier"."""
    if text.isascii():
        return text.lower()
    letters = normalize("NFKD", text.casefold().replace("ı", "i"))
    kept = "".join(c for c in letters if not (combining(c) or category(c) == "Cf"))
    return ascii_digits(normalize("NFC", kept.lower()))


def ascii_digits(text: str) -> str:
    return re.sub(r"(?![0-9])\d", lambda digit: str(int(digit[0])), text)


def tokens_of(folded: str) -> list[str]:
    """The numbers and words of a text. Unlike ``\\w``, this keeps Indic vowel signs."""
    return _TOKEN.findall(folded)


def stems_of(word: str) -> list[str]:
    """A word without a case ending, as январе has, or a preposition, as במרץ has."""
    stems = [word[:length] for length in range(len(word) - 1, max(3, len(word) - 4), -1)]
    # Cyrillic keyboards offer their own letters for Roman numerals.
    return [*stems, word.removeprefix("ב"), word.replace("і", "i").replace("х", "x")]


def shorten(text: str, length: int) -> str:
    """Text on one line, without the control codes that would act on a terminal."""
    text = " ".join(_CONTROL.sub(" ", text[: 4 * length]).split())
    return text if len(text) <= length else text[: length - 1] + "…"


def quote(text: str, length: int = 40) -> str:
    return f'"{shorten(text, length)}"'


def and_more(first: str, count: int) -> str:
    return f"{first} and {count - 1:,} more" if count > 1 else first


def count_totals(name: str) -> int:
    """How many parts of a name are totals: two in "Turnover; Total (State); All items"."""
    return len(_TOTAL_PART.findall(fold(name)))


class Words:
    """A set of words, tested against the words of a heading."""

    def __init__(self, words: str) -> None:
        self.words = frozenset(words.split())

    def within(self, heading: str) -> bool:
        return not self.words.isdisjoint(_split(heading))

    def make_up(self, heading: str) -> bool:
        """Whether the heading has only these words and qualifiers, as "observation_date" does."""
        words = set(_split(heading)) - _QUALIFIERS
        return bool(words) and words <= self.words


def _split(heading: str) -> list[str]:
    return re.findall(r"[a-z]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])))


_QUALIFIERS = set(
    "obs observation ref reference of de the end ending calendar fiscal decimal number no num code "
    "name iso mmwr epi epidemiological epidemiologica".split()
)

_YEAR = "year years yr yyyy annee an jahr anno ano jaar ar meldejahr epiyear"
_MONTH = "month months mon mo mm mn mois monat monate mese mes maand manad"
_QUARTER = "quarter quarters qtr qrt q trimestre trim quartal kwartaal kvartal"
_HALF = "half semester semestre halbjahr"
_WEEK = "week wk semaine woche kw settimana semana epiweek yearweek meldewoche kalenderwoche vecka"
_DAY = "day dd dy jour tag giorno dia"
_PERIOD = "period periods periode perioden periodo zeitraum"
_DATE = "date dates datum fecha datetime timestamp time zeit tid yyyymm yyyymmdd"

YEAR, MONTH, QUARTER, HALF = Words(_YEAR), Words(_MONTH), Words(_QUARTER), Words(_HALF)
WEEK, DAY, PERIOD = Words(_WEEK), Words(_DAY), Words(_PERIOD)
DAY_OF_YEAR = Words("doy yday dayofyear")
TIME = Words(f"{_YEAR} {_MONTH} {_QUARTER} {_HALF} {_WEEK} {_DAY} {_PERIOD} {_DATE}")
WHOLE_YEAR = Words(f"{_YEAR} annual annuel annuale anual average avg ann")

RELEASE = Words("release released update updated published publication vintage revised realtime")
CATEGORY = Words(
    "age region area district state sector industry class group category type tenor maturity "
    "quartile quintile decile rank grade zone store product item id"
)

VALUE = Words("value values valeur wert valore valor waarde datavalue close")
FLAG = Words("flag flags status statut symbol footnote footnotes note notes comment conf")
BOOKKEEPING = Words(
    "count days ndays nobs n decimals mult multiplier scalar id code codes flag flags status "
    "dummy unc uncertainty stdev sdev coordinate"
)
ATTRIBUTE = Words("id code codigo decimal decimals mult multiplier scalar coordinate")
INDICATOR = Words("indicator indicateur indikator indicador indic measure variable subject title")
UNIT = Words("unit units uom measure measurement unite unites einheit unidad unita eenheid enhet")
ROW_NUMBER = Words("index unnamed id obs row rownames t n x time period v")
IDENTIFIER = Words("id code codigo key cdid idbank mnemonic ticker sourcekey identifier")
TITLE = Words("title titre titel titolo titulo libelle description descriptor name")
TOTAL = Words(
    "total totals totale totaal sum summe somme gesamt insgesamt average avg mean moyenne "
    "media promedio durchschnitt annual ytd"
)
# A whole part of a name, perhaps after a code: "CP00 All-items HICP", but not "Total patients".
_TOTAL_PART = re.compile(
    r"(?:^|[,;:|]|\b[a-z]*0+\W)\W*(?:(?:grand )?total[et]?|totaal|all(?=[- ]\w)|overall|insgesamt"
    r"|gesamt(?:index)?|ensemble|(?:nivel|indice) generale?|i alt|yhteensa|ogołem"
    r"|всего|итого|総合|総数|合計)"
    r"(?:[- ](?:items?|groups?|products|industr(?:y|ies)|sectors|ages|causes?|categories|persons"
    r"|index|cpi|hicp|retail|trade|sales|nonfarm|economy))*(?: \([^)]*\))?[ \d]*(?=$|[,;:|])"
)
