"""What carries over to a longer series, and what the next observation could do to the trend."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from lpdash.analysis.caching import cached
from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.prepare import Prepared, prepare_series
from lpdash.analysis.prepare.labels import Index, Series, following
from lpdash.analysis.prepare.observations import observe
from lpdash.analysis.prepare.seasonal import STL, SeasonalOptions
from lpdash.analysis.prepare.shocks import (
    KEPT,
    KINDS,
    PROVISIONAL_PERIODS,
    SEARCH,
    SETTLED,
    ShockEntry,
    ShockRules,
    day_of,
)
from lpdash.errors import InputError
from lpdash.filters import Floats
from lpdash.periods import frequency_of

T = TypeVar("T")
Estimate = TypeVar("Estimate", bound=Findings)
# Keywords of `analyze`, with the values that lpdash chose for them.
Decisions = dict[str, Any]

# A plausible next value lies within this many usual changes of the last.
_REACH = 3
_ANCHORS = 7
_YEARS_OF_CHANGES = 10
_NEGLIGIBLE = 1e-6
# The search for the turning value doubles its reach, in usual changes, up to this many times.
_DOUBLINGS = 7


@dataclass(frozen=True, eq=False)
class UpdateReport:
    """How an analysis differs from last month's. `update` makes one.

    Attributes
    ----------
    changes : DataFrame
        As `Analysis.changes`.
    sentence, turns : str
        Why the trend moved at last month's final date; what became of its direction and turns.
    notes : tuple of str
        New shocks, a new base, and any automatic choice that would now differ.
    relative_move : float
        That move over the series' usual change in a period, so that series can be compared.
    automatic : frozenset of str
        The kept choices that lpdash made in the first place. `h_rule` chose h, if one did.
    large_revisions : tuple of str
        The earlier periods whose values were revised unusually far, the largest first.
    """

    changes: pd.DataFrame
    sentence: str
    turns: str
    notes: tuple[str, ...]
    relative_move: float
    automatic: frozenset[str]
    h_rule: str | None
    large_revisions: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "\n".join([self.sentence, self.turns, *self.notes])


def shocks_to_keep(
    asked: Sequence[ShockEntry], settled: Iterable[tuple[str, str]], index: Index, old_count: int
) -> list[ShockEntry]:
    """The `shocks` setting for a series on `index` that had `old_count` periods last time.

    What was `asked` stays as it is. If that includes a search, its `settled` finds stay too and
    only the last year is searched again, as in JDemetra+'s "last outliers" policy. That always
    covers the new periods, and those whose shocks were provisional.
    """
    if not any(entry == SEARCH or entry[0] == SEARCH for entry in asked):
        return [*asked]
    frequency, edited = frequency_of(index), {entry[1] for entry in asked if entry[0] in KINDS}
    first = max(min(len(index) - (frequency.per_year or 12), old_count - PROVISIONAL_PERIODS), 0)
    kept = [(KEPT + kind, date) for kind, date in settled if date not in edited]
    return [*asked, (SETTLED, day_of(frequency.label(index[first]))), *kept]


def season_decisions(prepared: Prepared) -> Decisions:
    """What came of the seasonal settings that were left to lpdash."""
    options, decisions = prepared.options, Decisions()
    if options.seasonal == "auto":
        decisions["seasonal"] = bool(prepared.adjusted_by)
    if options.holidays == "auto" and prepared.adjusted_by not in (None, STL):
        decisions["holidays"] = prepared.adjustment.holidays or False
    return decisions


def method_decisions(estimate: Findings) -> Decisions:
    """The paper's choice of family. Auto is no decision: it goes on learning."""
    return {"family": estimate.method} if estimate.request.key == "paper" else {}


def holding(
    earlier: Decisions, run: Callable[[Decisions], T], decided: Callable[[T], Decisions]
) -> T:
    """The result of `run`, which gets as settings those `earlier` decisions that would change.

    The rest stay automatic, since a setting also holds at every date of the replay, and would
    bring hindsight into it.
    """
    fixed = Decisions()
    result = run(fixed)
    for name, value in earlier.items():
        if decided(result).get(name, value) != value:
            fixed = fixed | {name: value}
            result = run(fixed)
    return result


def continued(estimate: Estimate, longer: Prepared) -> Estimate:
    """The analysis of a longer series, with the method and the weights that an update keeps."""

    def run(fixed: Decisions) -> Estimate:
        template = copy(estimate)
        template.request = estimate.request._replace(key=fixed.get("family", estimate.request.key))
        return template.on(longer)

    result = holding(method_decisions(estimate), run, method_decisions)
    return result.keeping(estimate.years_weights)


def one_period_longer(prepared: Prepared, value: object) -> Prepared:
    """With `value` as the next observation, and the choices that an update would keep."""
    number = _next_value(value)
    return holding(
        season_decisions(prepared),
        lambda fixed: _extended(prepared, replace(prepared.options, **fixed)).with_last_value(
            number
        ),
        season_decisions,
    )


def quickly_one_period_longer(prepared: Prepared, value: object) -> Prepared:
    """As `one_period_longer`, but the season is interpolated between a few adjustments.

    So a slider need not wait for X-13. Beyond `plausible_values`, it is that of the nearer end.
    """
    anchors = _anchors(prepared)
    middle = anchors[len(anchors) // 2]
    y = middle.given.given.copy()
    y.iloc[-1] = _next_value(value)
    given = observe(y, prepared.log)
    places = [each.given.values[-1] for each in anchors]
    shares = [np.interp(given.values[-1], places, row) for row in np.eye(len(anchors))]
    season = np.dot(shares, [each.given.values - each.adjustment.data.values for each in anchors])
    adjusted = given.with_values(given.values - season) if middle.adjusted_by else given
    adjustment = middle.adjustment._replace(data=adjusted, x13_trend=None)
    bare = replace(middle, given=given, adjustment=adjustment, rules=ShockRules(), shocks=())
    return bare.with_shocks(_shocks_for(prepared, y.index))


@cached
def _anchors(prepared: Prepared) -> list[Prepared]:
    values = plausible_values(prepared, _ANCHORS)
    values = values if prepared.adjusted_by else values[[_ANCHORS // 2]]
    anchors = [one_period_longer(prepared, value) for value in values.tolist()]
    # One for which X-13 failed has another program's season.
    return [each for each in anchors if each.adjusted_by == prepared.adjusted_by] or anchors


def _next_value(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise InputError(f"The next observation must be a number, not {str(value)[:40]!r}.")
    return float(value)


@cached
def _extended(prepared: Prepared, options: SeasonalOptions) -> Prepared:
    """With a stand-in for the next value. Every value tried then shares one replay of X-13."""
    data = prepared.given
    index = data.index.append(following(data.index, data.frequency, 1))
    y = pd.Series([*data.given, data.given.iloc[-1]], index, name=data.given.name)
    y.attrs["zeros"] = prepared.zeros
    return prepare_series(
        y,
        prepared.preset,
        log=prepared.log,
        seasonal=options.seasonal,
        holidays=options.holidays,
        shocks=_shocks_for(prepared, index),
    )


def _shocks_for(prepared: Prepared, longer: Index) -> list[ShockEntry]:
    settled = [
        (shock.kind, prepared.given.label(shock.position))
        for shock in prepared.shocks
        if not prepared.is_provisional(shock)
    ]
    return shocks_to_keep(prepared.rules.as_asked(prepared.given), settled, longer, len(longer) - 1)


def usual_change(prepared: Prepared) -> float:
    """The mean absolute change over ten years, as the ABS takes it, on the analysis' scale."""
    data = prepared.data
    recent = slice(-_YEARS_OF_CHANGES * (data.frequency.per_year or 12), None)
    changes = np.abs(np.diff(data.values))
    # In a series that moves only in steps, such as a policy rate, every change is a shock.
    with_shocks = np.abs(np.diff(prepared.adjustment.data.values))
    means = (float(each.mean()) for each in (changes[recent], changes, with_shocks))
    return next((mean for mean in means if mean > _NEGLIGIBLE * with_shocks.mean()), data.rounding)


def unchanged_value(prepared: Prepared) -> float:
    """The next observation that would repeat the last one but for the season, on that scale."""
    season = prepared.given.values - prepared.adjustment.data.values
    cycle = prepared.adjustment.cycle or 1
    # From one day to the next, the day of the week matters most.
    cycle = 7 if cycle == 365 else cycle
    return float(prepared.adjustment.data.values[-1] + season[-min(cycle, len(season))])


def plausible_values(prepared: Prepared, count: int) -> Floats:
    """Evenly spaced next values around `unchanged_value`, and none below the series' floor."""
    reach = _REACH * usual_change(prepared)
    centre = max(unchanged_value(prepared), prepared.data.floor + reach)
    return prepared.given.in_units(centre + np.linspace(-reach, reach, count))


def turning_value(prepared: Prepared, what_if: Callable[[float], Series]) -> float:
    """The next observation above which the trend's last change is positive.

    Infinite, with the sign of where it lies, if no plausible value would turn the trend.
    """
    from scipy.optimize import brentq

    centre, step, in_units = (
        unchanged_value(prepared),
        usual_change(prepared),
        prepared.data.in_units,
    )
    known: dict[float, float] = {}

    def last_change(steps: float) -> float:
        if steps not in known:
            trend = what_if(float(in_units(np.array(centre + steps * step))))
            known[steps] = float(trend.iloc[-1] - trend.iloc[-2])
        return known[steps]

    side, near = (-1 if last_change(0) > 0 else 1), 0.0
    for far in side * 2.0 ** np.arange(_DOUBLINGS):
        if last_change(far) * last_change(near) <= 0:
            root = brentq(last_change, near, far, xtol=1e-3)
            return float(in_units(np.array(centre + root * step)))
        near = far
    return side * np.inf
