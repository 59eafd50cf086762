"""The settings in a page's address, in link format 1, 2 or 3. Every value is checked here."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dash import get_app

from lpdash.errors import InputError, match_option, whole_number
from lpdash.formatting import listed, rounded
from lpdash.settings import parse_number

FORMAT_VERSION = "3"
MAX_QUERY = 200_000


@dataclass(frozen=True)
class Parameter:
    """`parse` takes the label and the text, and returns the value or raises InputError."""

    label: str
    parse: Callable[[str, str], Any]
    default: Any = None


class PartlyUsableError(InputError):
    """`usable` is the text without its faulty parts, which a link then opens with."""

    def __init__(self, message: str, usable: str) -> None:
        super().__init__(message)
        self.usable = usable


def _number(label: str, text: str) -> float:
    # Through text, as a whole number may be too large for `float` to convert.
    return float(str(parse_number(label, text)))


def whole(least: int, most: int) -> Callable[[str, str], int]:
    def parse(label: str, text: str) -> int:
        value = _number(label, text)
        return whole_number(label, int(value) if value.is_integer() else value, least, most)

    return parse


def real(least: float, most: float = math.inf) -> Callable[[str, str], float]:
    def parse(label: str, text: str) -> float:
        value = _number(label, text)
        if not least <= value <= most:
            raise InputError(
                f"{label} must be from {rounded(least)} to {rounded(most)}, not {text[:20]}."
            )
        return value

    return parse


def one_of(choices: Iterable[str]) -> Callable[[str, str], str]:
    return lambda label, text: match_option(label.lower(), text, choices)


def some_of(choices: Iterable[str]) -> Callable[[str, str], tuple[str, ...]]:
    def parse(label: str, text: str) -> tuple[str, ...]:
        parts = filter(None, text.split(",", 50))
        return tuple(dict.fromkeys(match_option(label.lower(), part, choices) for part in parts))

    return parse


def switch(label: str, text: str) -> bool:
    return match_option(f"value of “{label}” like", text, ("0", "1")) == "1"


def words(most: int) -> Callable[[str, str], str | None]:
    def parse(label: str, text: str) -> str | None:
        if len(text) > most:
            raise InputError(f"{label} is longer than {most:,} characters. Shorten it.")
        return text or None

    return parse


def as_text(value: Any) -> str:
    """A parsed value as the address and the controls hold it."""
    if isinstance(value, tuple):
        return ",".join(map(str, value))
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")
    return "" if value is None else str(value)


class Address:
    """Checked settings. One that was never set reads as its default, and stays out of links."""

    def __init__(self, parameters: Mapping[str, Parameter]) -> None:
        self.parameters = parameters
        self._values: dict[str, Any] = {}
        # Of the link that it was loaded from.
        self.version = FORMAT_VERSION

    def __getitem__(self, name: str) -> Any:
        return self._values.get(name, self.parameters[name].default)

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def set(self, name: str, text: str | None) -> None:
        """Set from text, or go back to the default for None."""
        if name not in self.parameters:
            raise InputError(f"There is no setting named “{name[:20]}”.")
        parameter = self.parameters[name]
        value = None if text is None else parameter.parse(parameter.label, text.strip())
        if value is None:
            self._values.pop(name, None)
        else:
            self._values[name] = value

    def copy(self) -> "Address":
        twin = Address(self.parameters)
        twin._values = dict(self._values)
        return twin

    def load(self, query: str) -> str | None:
        """Take all that is usable in a link's query, and return a notice about the rest."""
        if len(query) > MAX_QUERY or query.count("&") > 200:
            return "This link is too long to be one of ours, so the default settings are shown."
        faults, pairs = [], parse_qsl(query, keep_blank_values=True)
        # Format 1 let a link leave its version out.
        self.version = dict(pairs).get("v", "1") if pairs else FORMAT_VERSION
        for name, text in pairs:
            try:
                if name != "v":
                    self.set(name, text)
                elif text not in ("1", "2", FORMAT_VERSION):
                    raise InputError("Its format is not one that this lpdash knows.")
            except InputError as error:
                faults.append(str(error))
                if isinstance(error, PartlyUsableError):
                    self.set(name, error.usable)
        if not faults:
            return None
        more = [f"There are {len(faults) - 3} more faults."] if len(faults) > 3 else []
        opening = "Part of this link could not be used, and defaults stand in for it."
        return " ".join([opening, *faults[:3], *more])

    def query(self, names: Iterable[str] | None = None) -> str:
        wanted = self.parameters if names is None else names
        pairs = [(name, as_text(self[name])) for name in wanted if name in self]
        return urlencode([("v", FORMAT_VERSION), *pairs], safe=",:~") if pairs else ""

    def named(self, names: Iterable[str]) -> str:
        """The labels of those of `names` that are set, as a phrase."""
        return listed([self.parameters[name].label for name in names if name in self])


def link(path: str, query: str) -> str:
    """A link to a view, under the path prefix of the app that is being asked."""
    root: str = get_app().get_relative_path("/")
    return root + path + (f"?{query}" if query else "")
