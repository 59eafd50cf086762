"""A series made ready for smoothing, once, however often it is analysed afterwards."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from lpdash.analysis.caching import Cache, cached, cached_property
from lpdash.analysis.prepare.closures import drops_to_zero
from lpdash.analysis.prepare.doubtful_zeros import DoubtfulZeros, find_doubtful_zeros
from lpdash.analysis.prepare.moving_holidays import read_holidays
from lpdash.analysis.prepare.observations import Observations, SeriesLike, observe
from lpdash.analysis.prepare.seasonal import Adjustment, SeasonalOptions, adjust
from lpdash.analysis.prepare.seasonality import box_cox_ratio, seasonal_cycle
from lpdash.analysis.prepare.shock_search import SEARCH_EVERYWHERE, find_shocks
from lpdash.analysis.prepare.shocks import (
    PROVISIONAL_PERIODS,
    UNDECIDED,
    Shock,
    ShockRules,
    ShockSetting,
    read_rules,
    without_shocks,
)
from lpdash.analysis.prepare.x13 import Searches
from lpdash.errors import InputError, match_option

PRESETS = ("paper", "agency")
HolidaySetting = bool | str | Iterable[str]


@dataclass(frozen=True, eq=False)
class History:
    """What preparations have in common if they differ only in their shocks or their last value.

    The replay of the dates before today is computed from this alone, and kept in its `cache`.
    `given` has today's date, with yesterday's value in place of today's.
    """

    given: Observations
    options: SeasonalOptions
    searches: Searches
    cache: Cache = field(default_factory=partial(Cache, is_pickled=True), init=False)

    @classmethod
    def of(cls, given: Observations, options: SeasonalOptions, searches: Searches) -> "History":
        y, values = given.given.copy(), given.values.copy()
        y.iloc[-1], values[-1] = given.in_units(values[-2:])[0], values[-2]
        return cls(replace(given, given=y, values=values), options, searches)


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
    shocks : tuple of Shock
        Those that are set aside, oldest first.
    doubtful_zeros : DoubtfulZeros or None
        Zeros that may be missing values, unless the series was read with `zeros=`.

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
    history: History
    rules: ShockRules = ShockRules()  # noqa: RUF009
    shocks: tuple[Shock, ...] = ()
    # The reader's option, "missing" or "keep", if the series was read with it.
    zeros: str | None = None
    cache: Cache = field(default_factory=Cache, init=False)

    def __repr__(self) -> str:
        return (
            f"<Prepared series of {len(self.given.values)} observations: log={self.log}, "
            f"adjusted_by={self.adjusted_by!r}, {len(self.shocks)} shocks>"
        )

    @property
    def log(self) -> bool:
        return self.given.log

    @property
    def options(self) -> SeasonalOptions:
        return self.history.options

    @property
    def adjusted_by(self) -> str | None:
        return self.adjustment.program

    @cached_property
    def doubtful_zeros(self) -> DoubtfulZeros | None:
        return None if self.zeros else find_doubtful_zeros(self.given)

    @cached_property
    def cycle_left(self) -> int | None:
        """The length of a seasonal cycle that was not taken out, if there is one."""
        return None if self.adjusted_by else seasonal_cycle(self.given)

    @cached_property
    def data(self) -> Observations:
        """What the filters see: no season and no shocks. The shifts go back into each trend."""
        data = without_shocks(self.adjustment.data, self.shocks)
        # Beside a closure, the filters' negative weights would take the trend below zero.
        return replace(data, floor=0) if self._closes else data

    @property
    def ends_closed(self) -> bool:
        """Whether the series has fallen to 0 and stayed there, so that it has no direction."""
        return self.data.floor == 0 and not self.adjustment.data.values[-2:].any()

    @property
    def _closes(self) -> bool:
        if self.adjusted_by:
            return self.adjustment.has_closures
        return self.preset == "agency" and drops_to_zero(self.given)

    @cached_property
    def shocks_left(self) -> tuple[Shock, ...]:
        """Those that a search finds, but that the caller's settings leave in the data."""
        if self.rules.search_from is not None:
            return ()
        return find_shocks(self.data, SEARCH_EVERYWHERE, self.cycle_left)

    @property
    def is_as_given(self) -> bool:
        """Whether nothing is ever taken out, so that each earlier date saw today's values."""
        return not (self.rules.sets_any_aside or self.options.seasonal)

    @property
    def undecided(self) -> Shock | None:
        """The newest value's shock, if it is set aside and may yet pass or last."""
        return next((shock for shock in self.shocks if shock.kind == UNDECIDED.name), None)

    def is_provisional(self, shock: Shock) -> bool:
        return shock.position >= len(self.given.values) - PROVISIONAL_PERIODS

    def with_shocks(self, shocks: ShockSetting) -> "Prepared":
        """The same logs and seasonal adjustment, with other shocks."""
        rules = read_rules(self.given, shocks)
        return self if rules == self.rules else _with_rules(self, rules)

    def with_last_value(self, value: float) -> "Prepared":
        """Prepared afresh. Its replay reuses this one's earlier dates."""
        y = self.given.given.copy()
        y.iloc[-1] = value
        return self._with_data(observe(y, self.log), self.history, self.rules)

    def afresh(self, given: Observations, rules: ShockRules) -> "Prepared":
        """Other data, prepared in the same way."""
        return self._with_data(given, History.of(given, self.options, self.history.searches), rules)

    def _with_data(self, given: Observations, history: History, rules: ShockRules) -> "Prepared":
        """What is too short to adjust is left as it is."""
        try:
            adjustment = adjust(given, self.options, history.searches)
        except InputError:
            adjustment = Adjustment(given)
        prepared = replace(self, given=given, adjustment=adjustment, history=history)
        return _with_rules(prepared, rules)


@cached
def _with_rules(prepared: Prepared, rules: ShockRules) -> Prepared:
    cycle = prepared.cycle_left if rules.sets_any_aside else None
    shocks = find_shocks(prepared.adjustment.data, rules, cycle)
    return replace(prepared, rules=rules, shocks=shocks)


def prepare_series(
    y: SeriesLike,
    preset: str = "paper",
    *,
    log: bool | str | None = None,
    shocks: ShockSetting | None = None,
    seasonal: bool | str | None = None,
    holidays: HolidaySetting | None = None,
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
        The outliers and level shifts to set aside. A list is used as it is, unless it also holds
        "auto": then a search finds the rest, and ("none", date) rules a date out.
    seasonal : "auto", bool or "stl"
        "auto" adjusts a series that tests as seasonal, True any series, and "stl" any series
        without X-13.
    holidays : "auto", False or list of str
        The moving holidays to adjust for. "auto", the default, takes those that the data show.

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
    options = SeasonalOptions(seasonal, read_holidays("auto" if holidays is None else holidays))
    given = observe(y, log is True)
    if log == "auto" and box_cox_ratio(given.given) < 1:
        given = given.in_logs()
    # Read first, so that a mistyped shock is refused before X-13 runs.
    rules = read_rules(given, default if shocks is None else shocks)
    history = History.of(given, options, Searches())
    adjustment = adjust(given, options, history.searches)
    zeros = getattr(y, "attrs", {}).get("zeros")
    prepared = Prepared(preset, given, adjustment, history, zeros=zeros)
    return _with_rules(prepared, rules)


def _switch(name: str, value: object, *words: str) -> bool | str:
    if not isinstance(value, str):
        return bool(value)
    if (word := value.strip().lower()) in words:
        return word
    options = " or ".join(f'"{word}"' for word in words)
    raise InputError(f"{name} must be True, False or {options}, not {value[:40]!r}.")
