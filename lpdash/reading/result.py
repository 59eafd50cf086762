"""The series that a file holds."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from lpdash.errors import InputError
from lpdash.formatting import html_summary
from lpdash.periods import Frequency, frequency_of
from lpdash.reading.cells.grid import Floats, Ints, Notices
from lpdash.reading.vintages import ReleaseTable
from lpdash.reading.words import and_more, fold, quote

_NAMES_LISTED = 6


@dataclass(frozen=True)
class Entry:
    """One series as plain arrays, since a file may hold thousands and a user wants one."""

    name: str
    stem: str  # The name without its frequency, where a file has the series at several.
    values: Floats
    days: Ints | None
    notices: Notices
    preview: Callable[[], list[list[str]]]
    unit: str


class Reading(Mapping[str, "pd.Series[float]"]):
    """The series of a file: a mapping from name to float Series, in file order.

    Attributes
    ----------
    default : str
        The series to show first. It is one of `problems` if only near-constant columns were read.
    problems : mapping
        Each series that could not be read, and why. Asking for one raises `InputError`.
    variables : dict
        In a file of vintages, where each release is a series: each variable, and the name of
        its latest release. Empty for any other file.

    References
    ----------
    docs/files.md lists the forms that are read, the options and the limits.

    Examples
    --------
    >>> from lpdash.reading import read_bytes
    >>> reading = read_bytes(b"year,Italy (ITA),Peru (PER)\\n2020,1.5,2.5\\n2019,3.5,4.5\\n")
    >>> reading
    <Reading of 2 series: "Italy (ITA)", "Peru (PER)">
    >>> reading[reading.pick("PER")].tolist()
    [4.5, 2.5]
    >>> reading.notices(reading.default)
    ('The file has the newest value first, and was reversed.',)
    """

    def __init__(
        self,
        entries: Mapping[str, Entry],
        problems: Mapping[str, str],
        default: str,
        vintages: Mapping[str, ReleaseTable],
        former: Mapping[str, Entry],
        zeros: str | None = None,
    ) -> None:
        self._entries, self._vintages, self._zeros = entries, vintages, zeros
        self._former = former  # By the names that earlier releases gave, where they have changed.
        self.problems, self.default = problems, default
        self.variables = {variable: found.names[-1] for variable, found in vintages.items()}

    def __getitem__(self, name: str) -> "pd.Series[float]":
        entry = self._entry(name)
        index = range(1, len(entry.values) + 1) if entry.days is None else _dates(entry.days)
        series = pd.Series(entry.values, index=index, name=name, copy=True)
        known = {"notices": entry.notices, "unit": entry.unit, "zeros": self._zeros}
        series.attrs = {key: value for key, value in known.items() if value}
        return series

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __contains__(self, name: object) -> bool:
        return name in self._entries or name in self._former

    def __repr__(self) -> str:
        return f"<Reading of {len(self)} series: {_listed(list(self))}>"

    def _repr_html_(self) -> str:
        facts = {"Default": self.default}
        if self.problems:
            facts["Not read"] = _listed(list(self.problems))
        rows = [(name, describe(self[name].rename(None))) for name in islice(self, _NAMES_LISTED)]
        if len(self) > len(rows):
            rows.append((f"and {len(self) - len(rows):,} more", ""))
        return html_summary(f"Reading of {len(self):,} series", facts, [("Name", "Holds"), *rows])

    def notices(self, name: str) -> tuple[str, ...]:
        """What the reader assumed, changed or left out to get this series."""
        return self._entry(name).notices

    def preview(self, name: str) -> list[list[str]]:
        """A few of the file's own cells, from where this series begins."""
        return self._entry(name).preview()

    def vintages(self, name: str | None = None) -> pd.DataFrame | None:
        """The releases up to the one that `name` means; None if it is not a release."""
        name = self.pick(name)
        for found in self._vintages.values():
            if name in found.names:
                count = found.names.index(name) + 1
                assert found.table.days is not None
                index, columns = _dates(found.table.days), _dates(found.released[:count])
                frame = pd.DataFrame(found.table.values[:, :count], index, columns, copy=True)
                frame.columns.name = "release"
                return frame.loc[frame.first_valid_index() : frame.last_valid_index()]
        return None

    def pick(self, name: str | None = None) -> str:
        """The full name of the one series that `name` means; the default for None.

        A series that the file has at several frequencies means the finest, and a variable
        with several releases means the latest.
        """
        if name is None:
            return self._entry(self.default).name
        names = [*self._entries, *self.problems]
        matches = _matches(str(name), names)
        if len(matches) != 1 or (name in self._former and name not in names):
            matches = self._by_other_names(str(name), names, matches)
        if len(matches) == 1:
            return self._entry(matches[0]).name
        if len(variables := _matches(str(name), list(self.variables))) == 1:
            return self.variables[variables[0]]
        stems = {self._entries[one].stem if one in self._entries else one for one in matches}
        if len(stems) == 1:
            return max(matches, key=lambda match: frequency_of(self[match].index).per_year or 0)
        asked = _listed([str(name)])
        if matches:
            which = f"{len(matches):,} series: {_listed(matches)}"
            raise InputError(f"{asked} matches {which}. Give more of the name.")
        by_folded = {fold(known): known for known in names[:2000]}
        close = difflib.get_close_matches(fold(str(name)[:80]), by_folded, _NAMES_LISTED)
        near = [by_folded[folded] for folded in close]
        hint = f"The nearest: {_listed(near)}" if near else f"The file holds {_listed(names)}"
        raise InputError(f"No series is named {asked}. {hint}.")

    def _by_other_names(self, asked: str, names: list[str], matches: list[str]) -> list[str]:
        """A name from an earlier release, or parts in another order, as in "Exports, Italy"."""
        if len(former := _matches(asked, list(self._former))) == 1:
            return former
        if matches or "," not in asked:
            return matches
        for part in asked.split(",")[:10]:
            names = _matches(part.strip(), names)
        return names

    def _entry(self, name: str) -> Entry:
        if name in self.problems:
            raise InputError(self.problems[name])
        return self._entries.get(name) or self._former[name]


def describe(series: "pd.Series[Any]") -> str:
    """One line on a series: its name, frequency, span and count.

    Parameters
    ----------
    series : pandas.Series
        Oldest first.

    Returns
    -------
    str

    Examples
    --------
    >>> quarters = pd.period_range("2020Q1", periods=3, freq="Q")
    >>> describe(pd.Series([1.5, None, 2.5], quarters, name="gdp"))
    'gdp: quarterly, 2020-Q1 to 2020-Q3, 2 observations, 1 missing'
    """
    frequency = frequency_of(series.index)
    count, missing = int(series.count()), int(series.isna().sum())
    parts = [frequency.value]
    if frequency is Frequency.UNDATED and isinstance(series.index, pd.DatetimeIndex):
        parts = [_spacing(series.index)]
    if len(series) and isinstance(series.index, pd.DatetimeIndex | pd.PeriodIndex):
        parts.append(f"{frequency.label(series.index[0])} to {frequency.label(series.index[-1])}")
    parts.append(f"{count:,} observation{'' if count == 1 else 's'}")
    if missing:
        parts.append(f"{missing:,} missing")
    return ("" if series.name is None else f"{series.name}: ") + ", ".join(parts)


def _spacing(index: pd.DatetimeIndex) -> str:
    """A spacing that has no name of its own, such as "every 5 years"."""
    days = np.diff(index.tz_localize(None).to_numpy()) / np.timedelta64(1, "D")
    if not len(days) or days.min() < 1 or days.max() > 4 * days.min():
        return "dated"
    if 28 <= days.min() < days.max() <= 1.5 * days.min() and not (days % 7).any():
        return f"{365.25 / days.mean():.0f} periods a year"
    if days.min() > 56:
        months = round(np.median(days) / 30.44)
        return f"every {months} months" if months % 12 else f"every {months // 12} years"
    return f"{'about ' if np.ptp(days) else ''}every {days.mean():.0f} days"


def _dates(days: Ints) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(days.astype("datetime64[D]").astype("datetime64[us]"))


def _matches(asked: str, names: list[str]) -> list[str]:
    """The closest matches: the whole name, or else a part between commas, a word, or any text."""
    if asked in names:
        return [asked]
    text = re.escape(asked.strip()[:1000])
    whole_part = rf"(?:^|, |\(){text}(?:$|, |\)| \()"
    whole_word = rf"(?<!\w){text}(?!\w)"
    by_part = (whole_part, f"(?i){whole_part}")
    for pattern in (f"(?i)^{text}$", *by_part, whole_word, f"(?i){whole_word}", f"(?i){text}"):
        if found := list(filter(re.compile(pattern).search, names)):
            return found
    # An accent may be one character or two, as macOS stores it.
    composed = normalize("NFC", asked.strip())
    return [] if asked.isascii() else [name for name in names if composed in normalize("NFC", name)]


def _listed(names: list[str]) -> str:
    shown = ", ".join(quote(name, 200) for name in names[:_NAMES_LISTED])
    return and_more(shown, len(names) - _NAMES_LISTED + 1)
