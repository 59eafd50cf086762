"""What carries over to a longer series, and what the next observation could do to the trend."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from lpdash.analysis.caching import cached
from lpdash.analysis.prepare import Prepared, prepare_series
from lpdash.analysis.prepare.labels import Index, Series, following
from lpdash.analysis.prepare.seasonal import STL
from lpdash.analysis.prepare.shocks import PROVISIONAL_PERIODS
from lpdash.errors import InputError
from lpdash.periods import frequency_of

_YEARS_OF_CHANGES = 10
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
    """

    changes: pd.DataFrame
    sentence: str
    turns: str
    notes: tuple[str, ...]
    relative_move: float
    automatic: frozenset[str]
    h_rule: str | None

    def __str__(self) -> str:
        return "\n".join([self.sentence, self.turns, *self.notes])


def shocks_to_keep(
    settled: Iterable[tuple[str, str]], ruled_out: Iterable[str], index: Index, old_count: int
) -> list[tuple[str, str]]:
    """The `shocks` setting for a series on `index` that had `old_count` periods last time.

    As in JDemetra+'s "last outliers" policy, older shocks stay and only the last year is searched.
    The search always covers the new periods, and those whose shocks were provisional.
    """
    frequency = frequency_of(index)
    first = max(min(len(index) - (frequency.per_year or 12), old_count - PROVISIONAL_PERIODS), 0)
    day = frequency.label(index[first]).partition(" ")[0]
    return [("auto", day), *settled, *(("none", date) for date in ruled_out)]


def one_period_longer(prepared: Prepared, value: object) -> Prepared:
    """With `value` as the next observation, and the choices that an update would keep."""
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise InputError(f"The next observation must be a number, not {str(value)[:40]!r}.")
    return _extended(prepared).with_last_value(float(value))


@cached
def _extended(prepared: Prepared) -> Prepared:
    """With a stand-in for the next value. Every value tried then shares one replay of X-13."""
    data = prepared.given
    index = data.index.append(following(data.index, data.frequency, 1))
    y = pd.Series([*data.given, data.given.iloc[-1]], index, name=data.given.name)
    settled = [
        (shock.kind, data.label(shock.position))
        for shock in prepared.shocks
        if not prepared.is_provisional(shock)
    ]
    ruled_out = map(data.label, prepared.rules.ruled_out)
    return prepare_series(
        y,
        prepared.preset,
        log=prepared.log,
        seasonal="stl" if prepared.adjusted_by == STL else bool(prepared.adjusted_by),
        holidays=prepared.adjustment.holidays or False,
        shocks=prepared.rules.sets_any_aside
        and shocks_to_keep(settled, ruled_out, index, len(y) - 1),
    )


def usual_change(prepared: Prepared) -> float:
    """The mean absolute change over ten years, as the ABS takes it, on the analysis' scale."""
    data = prepared.data
    changes = np.abs(np.diff(data.values))
    recent = changes[-_YEARS_OF_CHANGES * (data.frequency.per_year or 12) :]
    return float(recent.mean() or changes.mean()) or data.rounding


def unchanged_value(prepared: Prepared) -> float:
    """The next observation that would repeat the last one but for the season, on that scale."""
    season = prepared.given.values - prepared.adjustment.data.values
    cycle = 7 if prepared.given.frequency.days == 1 else prepared.given.frequency.per_year or 1
    return float(prepared.adjustment.data.values[-1] + season[-min(cycle, len(season))])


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
