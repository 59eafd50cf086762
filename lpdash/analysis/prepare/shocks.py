"""The kinds of shock, what each adds to a series, and a caller's rules about them."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from lpdash.analysis.prepare.labels import OutsideSampleError, between, position_of
from lpdash.analysis.prepare.observations import Observations
from lpdash.errors import InputError, match_option
from lpdash.filters import Floats

ShockEntry: TypeAlias = str | tuple[str, str]
ShockSetting: TypeAlias = Literal["auto"] | bool | Iterable[str | tuple[str, object]] | pd.DataFrame


class ShockKind(NamedTuple):
    """`lasting` is the share of its size that stays in the series, and so in the trend."""

    name: str
    lasting: float
    description: str
    marker: str


OUTLIER = ShockKind("outlier", 0, "Outlier: left out of the trend", "circle-open")
SHIFT = ShockKind("shift", 1, "Shift: the trend moves with it", "diamond-open")
# At the last date the two look alike. On US and euro-area series, the final trend has kept from
# two thirds to six sevenths of such a value.
UNDECIDED = ShockKind("undecided", 0.75, "Undecided: the trend keeps ¾ of it", "square-open")
KINDS = {kind.name: kind for kind in (OUTLIER, SHIFT, UNDECIDED)}
# The kinds that settle a shock.
SHOCK_KINDS = (OUTLIER.name, SHIFT.name)
# A shock among this many last values may still change its kind.
PROVISIONAL_PERIODS = 3
SEARCH, NO_SHOCK = "auto", "none"
# An update writes these beside a search: today's shocks before this date are only the kept ones.
SETTLED, KEPT = "settled", "kept-"
# What a list of shocks may hold. The first two give the date from which a search runs.
SEARCH_ENTRIES = (SEARCH, SETTLED)
ENTRY_KINDS = (*KINDS, NO_SHOCK, *SEARCH_ENTRIES, *(KEPT + kind for kind in SHOCK_KINDS))


class Shock(NamedTuple):
    """`size` is on the scale of the analysis. A shift's `position` is its first period."""

    position: int
    kind: str
    size: float


class ShockRules(NamedTuple):
    """The shocks that a caller `listed`, as positions and kinds, and whether to search for more.

    A search covers the positions from `search_from` on, except those listed or `ruled_out`.
    After an update, what earlier searches found is `kept`, and nothing is added before
    `settled_before`. `waiting` holds the caller's edits of dates outside the sample.
    """

    listed: tuple[tuple[int, str], ...] = ()
    search_from: int | None = None
    ruled_out: tuple[int, ...] = ()
    kept: tuple[tuple[int, str], ...] = ()
    settled_before: int = 0
    waiting: tuple[tuple[str, str], ...] = ()

    @property
    def sets_any_aside(self) -> bool:
        return bool(self.listed) or self.search_from is not None

    def between(self, start: int, stop: int, *, is_today: bool = False) -> "ShockRules":
        """The same rules for a part of the series. A shift needs a level before it.

        What an update kept was found with hindsight, so an earlier date searches for itself.
        """

        def within(places: tuple[tuple[int, str], ...]) -> tuple[tuple[int, str], ...]:
            return tuple(
                (position - start, kind)
                for position, kind in places
                if start + (kind != OUTLIER.name) <= position < stop
            )

        return ShockRules(
            within(self.listed),
            None if self.search_from is None else max(self.search_from - start, 0),
            tuple(position - start for position in self.ruled_out),
            within(self.kept) if is_today else (),
            max(self.settled_before - start, 0) if is_today else 0,
        )

    def as_asked(self, data: Observations) -> list[ShockEntry]:
        """The caller's own rules, as the `shocks` argument takes them."""
        search: list[ShockEntry] = []
        if self.search_from is not None:
            first = min(self.search_from, len(data.values) - 1)
            search = [(SEARCH, day_of(data.label(first))) if first else SEARCH]
        listed = [(kind, data.label(position)) for position, kind in self.listed]
        ruled_out = [(NO_SHOCK, data.label(position)) for position in self.ruled_out]
        return [*search, *listed, *ruled_out, *self.waiting]


def day_of(label: str) -> str:
    """A period's label without any time of day, which the start of a search cannot have."""
    return label.partition(" ")[0]


def effects(shocks: Iterable[Shock], n: int) -> tuple[Floats, Floats]:
    """What the shocks add to each of n values: the part that passes, and the part that lasts."""
    passing, steps = np.zeros((2, n))
    for position, kind, size in shocks:
        passing[position] += (1 - KINDS[kind].lasting) * size
        steps[position] += KINDS[kind].lasting * size
    return passing, np.cumsum(steps)


def without_shocks(data: Observations, shocks: tuple[Shock, ...]) -> Observations:
    if not shocks:
        return data
    passing, lasting = effects(shocks, len(data.values))
    return data.with_values(data.values - passing - lasting, data.shifts + lasting)


def read_rules(data: Observations, given: ShockSetting) -> ShockRules:
    """From the `shocks` argument of `analyze`."""
    if given is False:
        return ShockRules()
    entries = _entries(given)
    starts = [_search_start(data, date) for kind, date in entries if kind == SEARCH]
    settled = [_search_start(data, date) for kind, date in entries if kind == SETTLED]
    places, waiting = set(), []
    for kind, date in entries:
        if kind in SEARCH_ENTRIES:
            continue
        try:
            places.add((_position(data, kind.removeprefix(KEPT), date), kind))
        except OutsideSampleError:
            # Beside a search, the list holds edits, which wait until the sample includes them.
            if not starts:
                raise
            if not kind.startswith(KEPT):
                waiting.append((kind, str(date).strip().removesuffix(" 00:00:00")))
    edited = {position for position, kind in places if not kind.startswith(KEPT)}
    kept = [(at, kind.removeprefix(KEPT)) for at, kind in sorted(places) if at not in edited]
    if (kept or settled) and not starts:
        raise InputError('Kept shocks are those of a search. Add "auto" to the list of shocks.')
    return ShockRules(
        tuple(sorted(place for place in places if place[1] in KINDS)),
        min(starts, default=None),
        tuple(sorted(position for position, kind in places if kind == NO_SHOCK)),
        tuple(kept),
        max(settled, default=0),
        tuple(waiting),
    )


def _entries(given: ShockSetting) -> list[tuple[str, object]]:
    def is_search(entry: object) -> bool:
        return entry is True or (isinstance(entry, str) and entry.strip().lower() == SEARCH)

    entries: list[Any] = [given]
    if isinstance(given, pd.DataFrame) and "kind" in given:
        entries = list(zip(given["kind"], given.index, strict=True))
    elif isinstance(given, Iterable) and not isinstance(given, str):
        entries = list(given)
    pairs = [(SEARCH, None) if is_search(entry) else entry for entry in entries]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise InputError(
            'Shocks are "auto", False, or a list of pairs such as [("shift", "2020-03")].'
        )
    return [(_kind(kind), date) for kind, date in pairs]


def _kind(name: object) -> str:
    """A refusal offers only the kinds that a person would type."""
    if isinstance(name, str) and name in ENTRY_KINDS:
        return name
    return match_option("kind of shock", name, [*KINDS, NO_SHOCK, SEARCH])


def _search_start(data: Observations, date: object) -> int:
    return len(data.values) - int(between(data.index, date, None).sum())


def _position(data: Observations, kind: str, date: object) -> int:
    what = f"The {kind if kind in SHOCK_KINDS else 'shock'}"
    position = position_of(data.index, data.frequency, date, what)
    if kind != NO_SHOCK and not data.observed[position]:
        raise InputError(
            f"{data.label(position)} has no value, so it cannot be a shock. Choose a date with one."
        )
    if kind in KINDS and KINDS[kind].lasting and position == 0:
        raise OutsideSampleError(
            f"A shift needs a level before it, and {data.label(position)} is the first date. "
            "Choose a later one, or make it an outlier."
        )
    return position
