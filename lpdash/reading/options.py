"""What a user can tell the reader, and the question it asks when a file cannot."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

from lpdash.errors import InputError


@dataclass(frozen=True)
class Option:
    """An override: its name in plain words, and each value's."""

    label: str
    choices: Mapping[str, str]


OPTIONS: Mapping[str, Option] = MappingProxyType(
    {
        "date_order": Option(
            "Date order",
            {
                "dmy": "Day first (31/12/2020)",
                "mdy": "Month first (12/31/2020)",
                "ymd": "Year first (2020/12/31)",
            },
        ),
        "decimal": Option("Decimal mark", {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}),
        "encoding": Option(
            "Text encoding",
            {
                "utf-8": "Unicode (UTF-8)",
                "utf-16": "Unicode (UTF-16)",
                "cp1252": "Western European (Windows)",
                "mac-roman": "Western European (Mac)",
                "cp850": "Western European (DOS)",
                "cp1250": "Central European",
                "cp1251": "Cyrillic",
                "cp1253": "Greek",
                "cp1254": "Turkish",
                "cp1257": "Baltic",
                "cp932": "Japanese",
                "gb18030": "Chinese (simplified)",
                "big5": "Chinese (traditional)",
                "cp949": "Korean",
            },
        ),
        "dates": Option("Dates", {"ignore": "Ignore them and number the rows"}),
        "sentinels": Option(
            "Codes such as -999", {"missing": "Missing values", "keep": "Real values"}
        ),
    }
)


@dataclass(frozen=True)
class Overrides:
    """The checked options of one reading. None leaves the choice to the file."""

    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    dates: str | None = None
    sentinels: str | None = None

    def __post_init__(self) -> None:
        for key, option in OPTIONS.items():
            value = getattr(self, key)
            if value is not None and not (isinstance(value, str) and value in option.choices):
                raise InputError(
                    f"The {key.replace('_', ' ')} option must be one of: "
                    f"{', '.join(option.choices)}."
                )


class AmbiguityError(InputError):
    """The file can be read in more than one way, and `option` would settle it.

    `choices` maps each value of the option to what it makes of the example in `question`.
    """

    def __init__(self, question: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(question, option, dict(choices))
        self.question = question
        self.option = option
        self.choices = dict(choices)

    def __str__(self) -> str:
        ways = (f'{self.option}="{value}" for {label}' for value, label in self.choices.items())
        return f"{self.question} Pass {' or '.join(ways)}."
