"""The reader's options, and the error that asks for one when a file is ambiguous."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from lpdash.errors import InputError


@dataclass(frozen=True)
class Option:
    """One of the reader's `OPTIONS`, from which forms and flags are built.

    Attributes
    ----------
    label : str
        Its name in plain words.
    choices : mapping
        Each value that it takes, and what that means.

    Examples
    --------
    >>> OPTIONS["decimal"].choices["comma"]
    'Comma (1.234,5)'
    """

    label: str
    choices: Mapping[str, str]


_WESTERN, _CENTRAL = "fr de es pt it sv no da fi nl ca is", "pl cs hu sk hr sl ro"
# The label of each code page, its languages, and the log of the prior odds against it.
CODE_PAGES = {
    "cp1252": ("Western European (Windows)", _WESTERN, 0),
    "mac-roman": ("Western European (Mac)", _WESTERN, 4),
    "cp850": ("Western European (DOS)", _WESTERN, 4),
    "cp1250": ("Central European", _CENTRAL, 4),
    "iso8859-2": ("Central European (ISO)", _CENTRAL, 5),
    "cp852": ("Central European (DOS)", _CENTRAL, 6),
    "cp1251": ("Cyrillic", "ru uk bg sr", 2),
    "koi8-r": ("Cyrillic (KOI8-R)", "ru", 5),
    "cp866": ("Cyrillic (DOS)", "ru", 5),
    "cp1253": ("Greek", "el", 3),
    "cp1254": ("Turkish", "tr", 3),
    "cp1255": ("Hebrew", "he", 3),
    "cp1256": ("Arabic", "ar fa", 3),
    "cp1257": ("Baltic", "lt lv et", 5),
    "cp874": ("Thai", "th", 3),
    "cp932": ("Japanese", "ja", 2),
    "euc-jp": ("Japanese (EUC)", "ja", 5),
    "gb18030": ("Chinese (simplified)", "zh", 2),
    "big5": ("Chinese (traditional)", "zh_Hant", 3),
    "cp949": ("Korean", "ko", 2),
}
_ENCODINGS = {"utf-8": "Unicode (UTF-8)", "utf-16": "Unicode (UTF-16)"}
_ENCODINGS |= {page: label for page, (label, _, _) in CODE_PAGES.items()}
_DATE_ORDERS = {"dmy": "Day first (31/12/2020)", "mdy": "Month first (12/31/2020)"}
_DATE_ORDERS |= {"ymd": "Year first (2020/12/31)", "ym": "Year and month (202012)"}
_STARTS = {"jan": "January 2020", "apr": "April 2020", "jul": "July 2020", "oct": "October 2020"}
_STARTS |= {"apr-before": "April 2019", "jul-before": "July 2019", "oct-before": "October 2019"}
_DIRECTIONS = {"down": "Down the rows", "up": "Up the rows"}
_DIRECTIONS |= {"right": "From left to right", "left": "From right to left"}
_MISSING_OR_REAL = {"missing": "Missing values", "keep": "Real values"}
OPTIONS: Mapping[str, Option] = MappingProxyType(
    {
        "date_order": Option("Date order", _DATE_ORDERS),
        "decimal": Option("Decimal mark", {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}),
        "encoding": Option("Text encoding", _ENCODINGS),
        "dates": Option("Dates", {"ignore": "Ignore them and number the rows"}),
        "sentinels": Option("Codes such as -999", _MISSING_OR_REAL),
        "fiscal_start": Option("The fiscal year 2020 begins in", _STARTS),
        "labels": Option(
            "Twelve or four labels for each year",
            {"periods": "Months or quarters of one series", "series": "Separate series"},
        ),
        "time_runs": Option("Without dates, time runs", _DIRECTIONS),
        "zeros": Option("Exact zeros", _MISSING_OR_REAL),
    }
)


def advice(option: str, value: str) -> str:
    """How to set an option, in words that suit the page, the command line and Python."""
    return f'set the option "{option}" to "{value}"'


IGNORE_DATES = f"{advice('dates', 'ignore')} to number the rows"


@dataclass(frozen=True)
class Overrides:
    """The checked options of one reading. None leaves the choice to the file."""

    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    dates: str | None = None
    sentinels: str | None = None
    fiscal_start: str | None = None
    labels: str | None = None
    time_runs: str | None = None
    zeros: str | None = None

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Overrides":
        return cls(**{key: arguments[key] for key in OPTIONS})

    def __post_init__(self) -> None:
        for key, option in OPTIONS.items():
            value = getattr(self, key)
            if value is not None and not (isinstance(value, str) and value in option.choices):
                name, choices = key.replace("_", " "), ", ".join(option.choices)
                raise InputError(f"The {name} option must be one of: {choices}.")


class AmbiguityError(InputError):
    """The file can be read in more than one way, and an option would settle it.

    Attributes
    ----------
    question : str
        What is ambiguous, with a cell of the file as an example.
    option : str
        The key in `OPTIONS` that answers it.
    choices : dict
        The values of that option that fit, and what each makes of the example.

    Examples
    --------
    >>> from lpdash.reading import read_bytes
    >>> try:
    ...     read_bytes(b"1/1/2020,5.5\\n1/2/2020,6.5\\n1/3/2020,7.5\\n")
    ... except AmbiguityError as error:
    ...     print(error.option, error.choices)
    date_order {'dmy': '1 February 2020', 'mdy': '2 January 2020'}
    """

    def __init__(self, question: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(question, option, dict(choices))
        self.question, self.option, self.choices = question, option, dict(choices)

    def __str__(self) -> str:
        ways = (f'{self.option}="{value}" for {label}' for value, label in self.choices.items())
        return f"{self.question} Pass {' or '.join(ways)}."
