"""The words by which headings and periods are known, and how a cell is quoted back."""

import re
import unicodedata

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
# Chinese, Japanese and Korean put no space between words, so each of their signs is a token.
_SIGNS = "\u3040-\u9fff\uac00-\ud7af"
_PARTING = r"\x00-@\[-`{-\xbf\u060c\u05f3\u0964\u0970\u2000-\u2bff\u3000-\u303f"
_TOKEN = re.compile(rf"[0-9]+|[{_SIGNS}]|[^{_SIGNS}{_PARTING}]+")
MONTH_NAMES = (
    "January February March April May June July August September October November December".split()
)


def fold(text: str) -> str:
    """Lower case without accents, and ASCII digits, so that one spelling stands for all."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    kept = "".join(
        c for c in letters if not unicodedata.combining(c) and unicodedata.category(c) != "Cf"
    )
    return ascii_digits(unicodedata.normalize("NFC", kept.lower()))


def ascii_digits(text: str) -> str:
    return re.sub(r"(?![0-9])\d", lambda digit: str(int(digit[0])), text)


def tokens_of(folded: str) -> list[str]:
    """The numbers and words of a text. Unlike ``\\w``, this keeps the vowel signs of India."""
    return _TOKEN.findall(folded)


def shorten(text: str, length: int) -> str:
    """Text on one line, without the control codes that would act on a terminal."""
    text = " ".join(_CONTROL.sub(" ", text[: 4 * length]).split())
    return text if len(text) <= length else text[: length - 1] + "…"


def quote(text: str, length: int = 40) -> str:
    return f'"{shorten(text, length)}"'


class Words:
    """A set of words, tested against the words of a heading."""

    def __init__(self, words: str) -> None:
        self.words = frozenset(words.split())

    def within(self, heading: str) -> bool:
        return not self.words.isdisjoint(_split(heading))

    def make_up(self, heading: str) -> bool:
        """Whether the heading says this and nothing else, as "observation_date" says date."""
        words = set(_split(heading)) - _QUALIFIERS
        return bool(words) and words <= self.words


def _split(heading: str) -> list[str]:
    return re.findall(r"[a-z]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])))


_QUALIFIERS = {"obs", "observation", "ref", "reference", "of", "de", "the", "end", "ending"}
_QUALIFIERS |= {"calendar", "fiscal", "decimal", "number", "no", "num", "code", "name"}

_YEAR = "year years yr yyyy annee an jahr anno ano jaar ar"
_MONTH = "month months mon mo mm mn mois monat monate mese mes maand manad"
_QUARTER = "quarter quarters qtr qrt q trimestre trim quartal kwartaal kvartal"
_HALF = "half semester semestre halbjahr"
_WEEK = "week wk semaine woche kw settimana semana"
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
ROW_NUMBER = Words("index unnamed id obs row rownames t n x time period v")
IDENTIFIER = Words("id code key cdid idbank mnemonic ticker sourcekey identifier")
TITLE = Words("title titre titel titolo titulo libelle description descriptor name")
TOTAL = Words(
    "total totals totale totaal sum summe somme gesamt insgesamt average avg mean moyenne "
    "media promedio durchschnitt annual ytd"
)
