"""The kinds of shock, what each adds to a series, and a caller's rules about them."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from lpdash.analysis.prepare.labels import OutsideSampleError, between, position_of
from lpdash.analysis.prepare.observations import Observations
from lpdash.errors import InputError, match_option
from lpdash.filters import Floats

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
_SEARCH, _NO_SHOCK = "auto", "none"


class Shock(NamedTuple):
    """`size` is on the scale of the analysis. A shift's `position` is its first period."""

    position: int
    kind: str
    size: float


class ShockRules(NamedTuple):
    """The shocks that a caller `listed`, as positions and kinds, and whether to search for more.

    A search covers the positions from `search_from` on, except those listed or `ruled_out`.
    """

    listed: tuple[tuple[int, str], ...] = ()
    search_from: int | None = None
    ruled_out: tuple[int, ...] = ()

    @property
    def sets_any_aside(self) -> bool:
        return bool(self.listed) or self.search_from is not None

    def between(self, start: int, stop: int) -> "ShockRules":
        """The same rules for a part of the series. A shift needs a level before it."""
        return ShockRules(
            tuple(
                (position - start, kind)
                for position, kind in self.listed
                if start + (kind != OUTLIER.name) <= position < stop
            ),
            None if self.search_from is None else max(self.search_from - start, 0),
            tuple(position - start for position in self.ruled_out),
        )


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
    starts = [_search_start(data, date) for kind, date in entries if kind == _SEARCH]
    places = set()
    for kind, date in entries:
        if kind == _SEARCH:
            continue
        try:
            places.add((_position(data, kind, date), kind))
        except OutsideSampleError:
            # Beside a search, the list holds edits, which wait until the sample includes them.
            if not starts:
                raise
    return ShockRules(
        tuple(sorted(place for place in places if place[1] != _NO_SHOCK)),
        min(starts, default=None),
        tuple(sorted(position for position, kind in places if kind == _NO_SHOCK)),
    )


def _entries(given: ShockSetting) -> list[tuple[str, object]]:
    def is_search(entry: object) -> bool:
        return entry is True or (isinstance(entry, str) and entry.strip().lower() == _SEARCH)

    entries: list[Any] = [given]
    if isinstance(given, pd.DataFrame) and "kind" in given:
        entries = list(zip(given["kind"], given.index, strict=True))
    elif isinstance(given, Iterable) and not isinstance(given, str):
        entries = list(given)
    pairs = [(_SEARCH, None) if is_search(entry) else entry for entry in entries]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise InputError(
            'Shocks are "auto", False, or a list of pairs such as [("shift", "2020-03")].'
        )
    names = [*KINDS, _NO_SHOCK, _SEARCH]
    return [(match_option("kind of shock", kind, names), date) for kind, date in pairs]


def _search_start(data: Observations, date: object) -> int:
    return len(data.values) - int(between(data.index, date, None).sum())


def _position(data: Observations, kind: str, date: object) -> int:
    what = f"The {kind if kind in SHOCK_KINDS else 'shock'}"
    position = position_of(data.index, data.frequency, date, what)
    if kind != _NO_SHOCK and not data.observed[position]:
        raise InputError(
            f"{data.label(position)} has no value, so it cannot be a shock. Choose a date with one."
        )
    if kind in KINDS and KINDS[kind].lasting and position == 0:
        raise OutsideSampleError(
            f"A shift needs a level before it, and {data.label(position)} is the first date. "
            "Choose a later one, or make it an outlier."
        )
    return position
