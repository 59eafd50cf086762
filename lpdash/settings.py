"""How a series is analysed: one frozen type, with the one parser and writer of its text form.

The page's address, the command line, the exports and the snippet all go through `Settings`.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, TypeAlias

import pandas as pd

from lpdash.analysis import METHODS, PRESETS, SHOCK_KINDS
from lpdash.analysis.caching import cached_property
from lpdash.analysis.prepare.moving_holidays import read_holidays
from lpdash.analysis.prepare.shocks import ENTRY_KINDS, SEARCH_ENTRIES
from lpdash.errors import InputError, match_option, number, refuse_unknown, whole_number
from lpdash.filters import (
    KERNELS,
    LEAST_LAM,
    MAX_DEGREE,
    MAX_H,
    MOST_LAM,
    TARGETS,
    TUNINGS,
    WINDOWS,
    Filter,
    final_trend,
    parse_weights,
)

# "auto", or a kind and a date. The kind may also be "none", or "auto" to search from that date.
ShockEntry: TypeAlias = str | tuple[str, str]
Shocks: TypeAlias = str | bool | tuple[ShockEntry, ...]
Span: TypeAlias = tuple[str | None, str | None]
Period: TypeAlias = str | Span | tuple[Span, ...]

CUSTOM = "custom"
H_RULES = ("auto", "cv", "x11", "paper")
MOST_SHOCKS = 500
_MOST_PERIODS = 50
FILTER_SETTINGS = ("ratio", "degree", "kernel", "window", *TUNINGS)
_SWITCHES = {
    **dict.fromkeys(["1", "on", "yes", "true"], True),
    **dict.fromkeys(["0", "off", "no", "none", "false"], False),
}
# Between the ends of "2020-03 to 2021-06", "2020-03..2021-06", "2020 - 2021" and "2020-2021".
_PERIOD_SEPARATOR = re.compile(r"\s+(?:to|-)\s+|\s*(?:\.\.|–)\s*|(?<=^\d{4})-(?=\d{4}$)")
# Thousands as lpdash prints them. With one comma and no point, the comma could also be a decimal
# mark, though nobody types one before three zeros.
_GROUPED = re.compile(r"[+−-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_AMBIGUOUS = re.compile(r"[+−-]?[1-9]\d{0,2},(?!000)\d{3}")


@dataclass(frozen=True, eq=False, repr=False)
class Settings(Mapping[str, Any]):
    """The keywords of `analyze`. One that is None is left to `analyze` or to the preset.

    As a mapping it holds only those that are set, so ``analyze(y, **settings)`` works.

    Examples
    --------
    >>> settings = Settings.parse({"h": "6", "shocks": "auto,shift:2020-03"})
    >>> settings
    Settings(shocks=('auto', ('shift', '2020-03')), h=6)
    >>> settings.but(h=None, log=True).texts()
    {'log': '1', 'shocks': 'auto,shift:2020-03'}
    """

    preset: str | None = None
    log: bool | str | None = None
    seasonal: bool | str | None = None
    holidays: bool | str | tuple[str, ...] | None = None
    shocks: Shocks | None = None
    h: int | str | None = None
    family: str | tuple[Filter, ...] | None = None
    exclude: Period | None = None
    ratio: float | None = None
    degree: int | None = None
    kernel: str | None = None
    window: str | None = None
    # The families' own settings, such as FST's smoothness.
    tuning: tuple[tuple[str, float], ...] = ()
    ic: float | None = None
    target: str | Filter | None = None
    lam: float | None = None

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Settings":
        """From Python values in any form that `analyze` takes. `analyze` checks them."""
        if isinstance(keywords, Settings):
            return keywords
        refuse_unknown(keywords, KEYWORDS)
        given = {
            name: _FREEZERS[name](value) if name in _FREEZERS else value
            for name, value in keywords.items()
            if value is not None
        }
        tuning = tuple((name, given.pop(name)) for name in TUNINGS if name in given)
        return cls(**given, tuning=tuning)

    @classmethod
    def parse(cls, texts: Mapping[str, str | None]) -> "Settings":
        """From text, as an address, a flag or an export holds it. Other names are passed over.

        Two names are not keywords: `rule` chooses h when no `h` is given, and `filters` holds a
        user's own weights, which are used unless `family` names a method.
        """
        values = {
            name: parse_setting(name, text)
            for name in _PARSERS
            if (text := texts.get(name)) is not None
        }
        rule, filters = values.pop("rule", None), values.pop("filters", None)
        values.setdefault("h", rule)
        if values.get("family", CUSTOM) == CUSTOM:
            values["family"] = filters
        return cls.of(values)

    def texts(self) -> dict[str, str]:
        """The settings that are set, as text that `parse` reads back."""
        texts: dict[str, str] = {}
        for name, value in self.items():
            if name == "family" and not isinstance(value, str):
                texts |= {"family": CUSTOM, "filters": write_filters(value)}
            else:
                texts[name] = _WRITERS.get(name, _write_value)(value)
        return texts

    def but(self, **changes: Any) -> "Settings":
        """A copy with these keywords changed. None unsets one."""
        return Settings.of({**self, **changes})

    def only(self, *names: str) -> "Settings":
        return Settings.of({name: self[name] for name in names if name in self})

    @property
    def default_shocks(self) -> str | bool:
        """What `shocks` is when it is not set."""
        has_gap = final_trend(self.target).declared.has_gap
        return "auto" if self.preset == "agency" and not has_gap else False

    def with_shock(self, date: str, kind: str) -> "Settings":
        """With one date made an "outlier", a "shift", "both" or "none", and the rest unchanged."""
        shocks = self.default_shocks if self.shocks is None else self.shocks
        entries = shocks if isinstance(shocks, tuple) else ("auto",) if shocks else ()
        searches = [
            entry for entry in entries if isinstance(entry, str) or entry[0] in SEARCH_ENTRIES
        ]
        others = [entry for entry in entries if entry not in searches and entry[1] != date]
        added = [(each, date) for each in SHOCK_KINDS if kind in (each, "both")]
        if searches and not added:
            added = [("none", date)]
        return self.but(shocks=[*searches, *others, *added])

    @cached_property
    def _values(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in _FIELDS} | dict(self.tuning)
        return {name: value for name, value in values.items() if value is not None}

    @cached_property
    def _key(self) -> tuple[tuple[str, str], ...]:
        """Settings are equal if their texts are. Kept, since they are the keys of caches."""
        return tuple(self.texts().items())

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Settings):
            return self._key == other._key
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return f"Settings({', '.join(f'{name}={value!r}' for name, value in self.items())})"


_FIELDS = tuple(each.name for each in fields(Settings) if each.name != "tuning")
KEYWORDS = (*_FIELDS, *TUNINGS)


def parse_setting(name: str, text: str) -> Any:
    """One setting's value from its text. Raises InputError, in words for the user."""
    return _PARSERS[name](text.strip())


def parse_number(label: str, text: str) -> float:
    """Whole numbers stay whole, so that a message quotes them as they were typed."""
    if not text:
        raise InputError(f"{label} is empty. Type a number.")
    if _AMBIGUOUS.fullmatch(text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise InputError(f"{label}, “{text}”, could be {whole} or {decimal}. Type one of those.")
    plain = text[:400].replace("−", "-").replace("∞", "inf")
    plain = plain.replace(",", "" if _GROUPED.fullmatch(plain) else ".")
    try:
        return int(plain) if plain.removeprefix("-").isdecimal() else float(plain)
    except ValueError:
        raise InputError(f"{label} must be a plain number, not “{text[:20]}”.") from None


def as_printed(text: str) -> tuple[str, str | None]:
    """What was typed in a box, for `parse_number`, and a notice if it could be read in two ways.

    The page prints 1600 as 1,600, so a box must take that. A link or a flag is refused instead.
    """
    if not _AMBIGUOUS.fullmatch(typed := text.strip()):
        return text, None
    whole, decimal = typed.replace(",", ""), typed.replace(",", ".")
    return whole, f"“{typed}” was read as {whole}. If you meant {decimal}, type it with a point."


def parse_shocks(text: str) -> Shocks:
    """auto, none, or such as auto,shift:2020-03,none:2020-04. The series checks the dates."""
    if (word := text.strip().lower()) in _SWITCHES:
        return _freeze_shocks(_SWITCHES[word])
    entries: list[ShockEntry] = []
    for part in text.split(",", MOST_SHOCKS):
        kind, colon, date = (piece.strip() for piece in part.partition(":"))
        kind = kind.lower()
        if kind == "auto" and not colon:
            entries.append("auto")
        elif kind in ENTRY_KINDS and re.fullmatch(r"[\w :./+-]{1,32}", date):
            entries.append((kind, date))
        else:
            raise InputError(
                f"The shocks must be auto, none, or a list of up to {MOST_SHOCKS} such as "
                "shift:2020-03,outlier:2020-04."
            )
    if len(entries) > MOST_SHOCKS:
        raise InputError(f"There are more than {MOST_SHOCKS} shocks. List fewer, or use auto.")
    return _freeze_shocks(entries)


def write_shocks(shocks: str | bool | Iterable[ShockEntry]) -> str:
    if isinstance(shocks, str | bool):
        return {True: "auto", False: "none"}[shocks] if isinstance(shocks, bool) else shocks
    return ",".join(each if isinstance(each, str) else ":".join(each) for each in shocks) or "none"


def parse_period(text: str) -> Period | None:
    """One period, or a first and a last, of which either may be left out; or several, by commas."""
    spans = [_PERIOD_SEPARATOR.split(part.strip()) for part in text.split(",", _MOST_PERIODS)]
    if len(spans) > _MOST_PERIODS or any(len(ends) > 2 for ends in spans):
        raise InputError(
            "Leave out one period, such as 2020, or 2020-03 to 2021-06, or a list of up to "
            f"{_MOST_PERIODS} with commas between."
        )
    return _freeze_period([(ends[0], ends[-1]) for ends in spans])


def write_period(period: Period) -> str:
    if isinstance(period, str):
        return period
    written = (
        first if first == last else f"{first or ''}..{last or ''}" for first, last in _spans(period)
    )
    return ",".join(map(str, written))


def parse_filters(text: str) -> tuple[Filter, ...]:
    """The weights for q = 0, 1, ..., h, with "|" between the filters and "@" before a constant."""
    filters = []
    for q, part in enumerate(text.split("|", MAX_H)):
        weights, _, constant = part.partition("@")
        added = parse_number("A filter's constant", constant.strip() or "0")
        filters.append(Filter(parse_weights(weights, q).weights, q, float(added)))
    return tuple(filters)


def write_filters(filters: Iterable[Filter]) -> str:
    return "|".join(
        " ".join(map(_write_value, each.weights.tolist()))
        + (f"@{_write_value(each.constant)}" if each.constant else "")
        for each in filters
    )


def parse_target(text: str) -> str | Filter:
    """A key of `TARGETS`, or symmetric weights as they might be pasted: "1/4 1/2 1/4"."""
    if not re.search(r"\d\W", text):
        return match_option("final trend", text, TARGETS)
    return _freeze_target(parse_weights(text, 0).weights)


def write_target(target: str | Filter) -> str:
    return target if isinstance(target, str) else write_filters([target])


def _parse_switch(name: str, text: str, *words: str) -> bool | str:
    word = text.lower()
    if word not in (*_SWITCHES, *words):
        raise InputError(f"{name} must be {', '.join(words)}, on or off, not “{text[:20]}”.")
    return _SWITCHES.get(word, word)


def _parse_h(text: str) -> int | str:
    if (rule := text.lower().replace("x-11", "x11")) in H_RULES:
        return rule
    return whole_number("h", parse_number("h", text), 1, MAX_H)


def _parse_holidays(text: str) -> bool | str | tuple[str, ...]:
    """auto, none, or names with commas between."""
    if len(text) > 200:
        raise InputError("The list of holidays is longer than 200 characters. Shorten it.")
    if (word := text.lower()) in (*_SWITCHES, "auto"):
        return "auto" if _SWITCHES.get(word, True) else False
    return read_holidays([name for name in map(str.strip, word.split(",")) if name])


def _real(label: str) -> Callable[[str], float]:
    return lambda text: number(label, parse_number(label, text), float("inf"))


_PARSERS: dict[str, Callable[[str], Any]] = {
    "preset": lambda text: match_option("preset", text, PRESETS),
    "log": lambda text: _parse_switch("Logs", text, "auto"),
    "seasonal": lambda text: _parse_switch("Seasonal adjustment", text, "auto", "stl"),
    "holidays": _parse_holidays,
    "shocks": parse_shocks,
    "h": _parse_h,
    "rule": lambda text: match_option("rule for h", text, H_RULES),
    "family": lambda text: match_option("method", text, dict.fromkeys([*METHODS, CUSTOM])),
    "filters": parse_filters,
    "exclude": parse_period,
    "ratio": _real("The ratio δ²/σ²"),
    "ic": _real("The I/C ratio"),
    "target": parse_target,
    "lam": lambda text: number("λ", parse_number("λ", text), MOST_LAM, LEAST_LAM),
    "degree": lambda text: whole_number(
        "The degree", parse_number("The degree", text), 0, MAX_DEGREE
    ),
    "kernel": lambda text: match_option("kernel", text, KERNELS),
    "window": lambda text: match_option("window", text, WINDOWS),
    **{name: _real(name.capitalize()) for name in TUNINGS},
}


def _write_value(value: object) -> str:
    if isinstance(value, bool | Integral):
        return str(int(value))
    return repr(float(value) + 0.0).removesuffix(".0") if isinstance(value, Real) else str(value)


def _write_holidays(holidays: bool | str | tuple[str, ...]) -> str:
    return ",".join(holidays) if isinstance(holidays, tuple) else str(holidays or "none")


_WRITERS: dict[str, Callable[[Any], str]] = {
    "holidays": _write_holidays,
    "shocks": write_shocks,
    "exclude": write_period,
    "target": write_target,
}


def _date_text(date: object) -> str:
    return str(date).strip().removesuffix(" 00:00:00")


def _freeze_shocks(given: Any) -> Shocks:
    if isinstance(given, str | bool):
        return "auto" if given is True else given
    if isinstance(given, pd.DataFrame) and "kind" in given:
        given = zip(given["kind"], given.index, strict=True)
    entries: list[ShockEntry] = []
    for entry in given if isinstance(given, Iterable) else [given]:
        if isinstance(entry, tuple | list) and len(entry) == 2:
            entries.append((str(entry[0]), _date_text(entry[1])))
        elif isinstance(entry, str) and entry == "auto":
            entries.append(entry)
        else:
            raise InputError(
                'Shocks are "auto", False, or a list of pairs such as [("shift", "2020-03")].'
            )
    return "auto" if entries == ["auto"] else tuple(entries) or False


def _freeze_period(given: Any) -> Period | None:
    spans = _spans(given)
    if len(spans) != 1:
        return spans or None
    first, last = spans[0]
    return first if first == last else (first, last)


def _spans(given: Any) -> tuple[Span, ...]:
    """From one period, a pair of a first and a last, or a list of pairs. Empty ones are dropped."""
    listed = given if isinstance(given, tuple | list) else (given, given)
    if not (listed and all(isinstance(each, tuple | list) for each in listed)):
        listed = [listed]
    spans = []
    for ends in listed:
        if len(ends) != 2:
            raise InputError("Leave out one period, such as 2020, or a pair of a first and a last.")
        first, last = (None if end is None else _date_text(end) or None for end in ends)
        spans += [(first, last)] if first or last else []
    return tuple(spans)


def _freeze_holidays(given: Any) -> bool | str | tuple[str, ...]:
    if isinstance(given, str | bool):
        return "auto" if given is True else given
    return tuple(given) or False


def _freeze_target(given: Any) -> str | Filter:
    if isinstance(given, str):
        return given
    weights = final_trend(given).weights
    return Filter(weights, len(weights) // 2)


_FREEZERS: dict[str, Callable[[Any], Any]] = {
    "holidays": _freeze_holidays,
    "shocks": _freeze_shocks,
    "family": lambda given: tuple(given) if isinstance(given, list) else given,
    "exclude": _freeze_period,
    "target": _freeze_target,
}
