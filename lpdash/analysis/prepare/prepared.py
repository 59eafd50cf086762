"""A series made ready for smoothing, once, however often it is analysed afterwards."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

import numpy as np

from lpdash.analysis.lazy import cached_property
from lpdash.analysis.prepare.labels import Series
from lpdash.analysis.prepare.observations import Observations, SeriesLike, observe
from lpdash.analysis.prepare.seasonal import Adjustment, adjust, misfit_in_logs, seasonal_cycle
from lpdash.analysis.prepare.shocks import (
    Shock,
    ShockSetting,
    effects,
    find_shocks,
    read_shocks,
    size_shocks,
)
from lpdash.errors import InputError, match_option
from lpdash.filters import Floats

T = TypeVar("T")

PRESETS = ("paper", "agency")
# Among this many last values, it is too early to tell an outlier from a shift.
_RECENT = 3


@dataclass(frozen=True, eq=False, repr=False)
class Prepared:
    """A series ready for smoothing, which `analyze` takes in place of the series itself.

    It is made by `prepare_series`, and may be shared among threads.

    Attributes
    ----------
    preset : str
        "paper" or "agency".
    log : bool
        Whether the series is analysed in logs.
    adjusted_by : str or None
        "X-13" or "STL", if a season was taken out.

    References
    ----------
    docs/preparation.md

    Examples
    --------
    >>> import lpdash
    >>> prepare_series(lpdash.read_example("housing"), "agency").adjusted_by is None
    True
    """

    preset: str
    given: Observations
    adjustment: Adjustment
    log_setting: bool | str
    seasonal_setting: bool | str
    # Positions and kinds, or None to search for them.
    listed: tuple[tuple[int, str], ...] | None
    _latest: dict[str, dict[Hashable, Any]] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        return (
            f"<Prepared series of {len(self.given.values)} observations: log={self.log}, "
            f"adjusted_by={self.adjusted_by!r}, {len(self.shocks)} shocks>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_latest": {}}

    @property
    def log(self) -> bool:
        return self.given.log

    @property
    def adjusted_by(self) -> str | None:
        return self.adjustment.program

    @cached_property
    def cycle_left(self) -> int | None:
        """The length of a seasonal cycle that was not taken out, if there is one."""
        return None if self.adjusted_by else seasonal_cycle(self.given)

    @cached_property
    def shocks(self) -> tuple[Shock, ...]:
        """Those that are set aside, oldest first."""
        if self.listed is None:
            return find_shocks(self.adjustment.data, self.cycle_left)
        return (
            size_shocks(self.adjustment.data, self.listed, self.cycle_left) if self.listed else ()
        )

    @cached_property
    def data(self) -> Observations:
        """What the filters see: no season and no shocks. The shifts go back into each trend."""
        return without(self.adjustment.data, self.shocks)

    @cached_property
    def shocks_left(self) -> tuple[Shock, ...]:
        """Those that a search finds, but that the caller chose to leave in the data."""
        return () if self.listed is None else find_shocks(self.data, self.cycle_left)

    @property
    def hindsight(self) -> bool:
        """Whether later observations had a say in the values that the filters see."""
        return bool(self.shocks or self.adjusted_by)

    @property
    def is_as_given(self) -> bool:
        """Whether no step looks at the data, so that any earlier date would have seen the same."""
        return self.listed == () and self.log_setting != "auto" and not self.seasonal_setting

    def is_recent(self, shock: Shock) -> bool:
        return shock.position >= len(self.given.values) - _RECENT

    @cached_property
    def undecided(self) -> tuple[Shock, ...]:
        """The extremes among the last values, set aside or not, whose kind may yet change.

        A caller who lists one as the search would not have has decided it.
        """
        recent = [shock for shock in self.shocks if self.is_recent(shock)]
        if recent and self.listed is not None:
            found = {shock[:2] for shock in find_shocks(self.adjustment.data, self.cycle_left)}
            recent = [shock for shock in recent if shock[:2] in found]
        return tuple(sorted([*recent, *filter(self.is_recent, self.shocks_left)]))

    def departure(self, shocks: tuple[Shock, ...]) -> Floats:
        """What these shocks add to each value."""
        return np.asarray(np.add(*effects(shocks, len(self.given.values))))

    def with_shocks(self, shocks: ShockSetting) -> "Prepared":
        """The same logs and seasonal adjustment, with other shocks."""
        listed = _listed(self.given, shocks)
        if listed == self.listed:
            return self
        return self.remembered("shocks", listed, lambda: replace(self, listed=listed))

    def with_undecided(self) -> "Prepared":
        """With the undecided extremes set aside too."""
        listed = tuple(sorted({shock[:2] for shock in (*self.shocks, *self.undecided)}))
        return self.remembered("undecided", listed, lambda: replace(self, listed=listed))

    def until(self, position: int, *, x13: bool) -> "Prepared":
        """Prepared afresh, in the same way, from the data up to `position` and no others."""

        def afresh() -> Prepared:
            given = _logged(self.given.until(position, self.log_setting is True), self.log_setting)
            # What could not be adjusted yet was not, even if adjustment was asked for.
            adjustment = _adjusted(given, self.seasonal_setting, x13, insist=False)
            listed = self.listed and tuple(one for one in self.listed if one[0] <= position)
            return replace(self, given=given, adjustment=adjustment, listed=listed)

        return self.remembered("until", (position, x13), afresh)

    def on_release(self, values: Series, start: int, *, x13: bool) -> "Prepared":
        """Like `until`, for another release of the dates from `start` on, and on today's scale."""
        present = values.notna().to_numpy()
        listed = self.listed and tuple(
            (at - start, kind)
            for at, kind in self.listed
            if start + (kind == "shift") <= at < start + len(values) and present[at - start]
        )
        given = replace(self.given, given=values)
        other = replace(self, given=given, log_setting=self.log, listed=listed)
        return other.until(len(values) - 1, x13=x13)

    def remembered(self, slot: str, key: Hashable, compute: Callable[[], T], keep: int = 1) -> T:
        """`compute()`, kept for the last `keep` keys that `slot` was asked for."""
        known = self._latest.get(slot, {})
        value = known[key] if key in known else compute()
        # A new dict each time, so that threads need no lock.
        older = [item for item in known.items() if item[0] != key]
        self._latest[slot] = dict([*older, (key, value)][-keep:])
        return cast(T, value)


def prepare_series(
    y: SeriesLike,
    preset: str = "paper",
    *,
    log: bool | str | None = None,
    shocks: ShockSetting | None = None,
    seasonal: bool | str | None = None,
) -> Prepared:
    """Prepare a series once, to analyse it many times without running X-13 again.

    Parameters
    ----------
    y : Series or array
        Oldest first, with NaN at gaps.
    preset : {"paper", "agency"}
        What a step that is left out does: nothing, or "auto".
    log : bool or "auto"
        Whether to work in logs.
    shocks : "auto", False or list of (kind, date)
        The outliers and level shifts to set aside.
    seasonal : "auto", bool or "stl"
        "auto" adjusts a series that tests as seasonal, True any series, and "stl" any series
        without X-13.

    Returns
    -------
    Prepared

    References
    ----------
    Chang, Tiao and Chen (1988), Technometrics 30(2), for the shocks.

    Examples
    --------
    >>> import lpdash
    >>> prepared = prepare_series(lpdash.read_example("production"), "agency")
    >>> [lpdash.analyze(prepared, h).h for h in (6, 11)]
    [6, 11]
    """
    preset = match_option("preset", preset, PRESETS)
    default: Any = "auto" if preset == "agency" else False
    log = _switch("log", default if log is None else log, "auto")
    seasonal = _switch("seasonal", default if seasonal is None else seasonal, "auto", "stl")
    given = _logged(observe(y, log is True), log)
    listed = _listed(given, default if shocks is None else shocks)
    return Prepared(preset, given, _adjusted(given, seasonal), log, seasonal, listed)


def without(data: Observations, shocks: tuple[Shock, ...]) -> Observations:
    if not shocks:
        return data
    outliers, shifts = effects(shocks, len(data.values))
    return data.with_values(data.values - outliers - shifts, data.shifts + shifts)


def _switch(name: str, value: object, *words: str) -> bool | str:
    if not isinstance(value, str):
        return bool(value)
    if (word := value.strip().lower()) in words:
        return word
    options = " or ".join(f'"{word}"' for word in words)
    raise InputError(f"{name} must be True, False or {options}, not {value[:40]!r}.")


def _logged(data: Observations, log: bool | str) -> Observations:
    return data.in_logs() if log == "auto" and misfit_in_logs(data.given) < 1 else data


def _adjusted(
    given: Observations, seasonal: bool | str, by_x13: bool = True, insist: bool = True
) -> Adjustment:
    if not seasonal:
        return Adjustment(given)
    always, by_x13 = seasonal != "auto", by_x13 and seasonal != "stl"
    try:
        return adjust(given, always=always, by_x13=by_x13)
    except InputError:
        if insist:
            raise
        return adjust(given, always=False, by_x13=by_x13)


def _listed(given: Observations, shocks: ShockSetting) -> tuple[tuple[int, str], ...] | None:
    if shocks is True or (isinstance(shocks, str) and shocks.strip().lower() == "auto"):
        return None
    return () if shocks is False else tuple(sorted(set(read_shocks(given, shocks))))
