"""Whether a series repeats with the calendar, in logs or in levels, and how to take that out."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from lpdash.analysis.prepare import x13
from lpdash.analysis.prepare.labels import Series, skipped_periods
from lpdash.analysis.prepare.observations import Observations
from lpdash.errors import InputError
from lpdash.filters import Floats
from lpdash.formatting import counted
from lpdash.periods import Frequency

X13, STL = "X-13", "STL"

_CYCLES = {
    Frequency.HALF_YEARLY: (2,),
    Frequency.QUARTERLY: (4,),
    Frequency.MONTHLY: (12,),
    Frequency.FORTNIGHTLY: (26,),
    Frequency.WEEKLY: (52,),
    Frequency.DAILY: (7, 365),
    Frequency.UNDATED: (12, 4),
}
_FEWEST_CYCLES, _MOST_CYCLES = 3, 12
_LEAST_SHARE = 0.3
_CHANCE = 1e-3
_STL_CYCLES = 13
# Most seasons grow with the level, so a close call goes to X-11's default, the multiplicative one.
_CLEARLY_ADDITIVE = 1.03


class Adjustment(NamedTuple):
    """`data` without the season; the `program` that took it out, if any; what to tell the user."""

    data: Observations
    program: str | None = None
    notice: str | None = None


def seasonal_cycle(data: Observations) -> int | None:
    """The length of a cycle that shows in the latest years, if there is one."""
    chances = {length: _chance_of_pattern(data, length) for length in _cycles(data)}
    # A pattern of 4 periods also repeats every 12, but less clearly.
    length = min(chances, key=chances.__getitem__, default=None)
    return length if length and chances[length] < _CHANCE else None


def misfit_in_logs(y: Series, cycle: int = 1) -> float:
    """Below 1 where a series moves in proportion to its level: Box and Cox's test, made robust.

    The changes of log y, times the geometric mean of y, are on the scale of the changes of y.
    This is the ratio of their mean deviations from the usual change at that place in the cycle.
    """
    places, values = np.flatnonzero(y.notna()), y.dropna().to_numpy()
    if values.min() <= 0:
        return math.inf
    logs = np.log(values)
    changes = pd.DataFrame({"logs": np.diff(logs) * np.exp(logs.mean()), "levels": np.diff(values)})
    sizes = (changes - changes.groupby(places[1:] % cycle).transform("median")).abs().to_numpy()
    # The largest are capped, so that a shock cannot decide.
    in_logs, in_levels = np.minimum(sizes, np.quantile(sizes, 0.95, 0, method="lower")).mean(0)
    return float(in_logs / in_levels) if in_levels else math.inf


def adjust(data: Observations, *, always: bool, by_x13: bool) -> Adjustment:
    """By X-13 if monthly or quarterly, else by STL. Unless `always`, only if it tests seasonal."""
    cycle = seasonal_cycle(data)
    if obstacle := _obstacle(data, cycle):
        if always:
            raise InputError(f"{obstacle} Turn seasonal adjustment off.")
        # Where a season is neither seen nor likely, there is nothing to warn of.
        likely = data.frequency in (Frequency.MONTHLY, Frequency.QUARTERLY)
        untested = likely and len(data.values) < _FEWEST_CYCLES * _cycles(data)[0]
        return Adjustment(
            data, None, f"{obstacle} It was left as it is." if cycle or untested else None
        )
    if cycle is None and not always:
        return Adjustment(data)
    cycle = cycle or _cycles(data)[0]
    # A season may be proportional to the level even where the trend is not wanted in logs.
    latest = data.given.iloc[-x13.MODEL_YEARS * cycle :]
    multiplicative = data.log or (
        data.given.min() > 0 and misfit_in_logs(latest, cycle) < _CLEARLY_ADDITIVE
    )
    values = _across_gaps(data, cycle)
    values = np.log(values) if multiplicative and not data.log else values

    def result(adjusted: Floats) -> Observations:
        return data.with_values(np.exp(adjusted) if multiplicative and not data.log else adjusted)

    notice = None
    if by_x13 and data.frequency in (Frequency.MONTHLY, Frequency.QUARTERLY):
        try:
            adjusted, notice = _by_x13(data, values, cycle, multiplicative)
            return Adjustment(result(adjusted), X13, notice)
        except x13.X13Error as failure:
            notice = f"X-13 {failure}, so the season was taken out by STL, which ignores holidays."
    values = _by_stl(values, cycle)
    # Daily data may have a pattern over the year as well as over the week.
    if data.frequency is Frequency.DAILY and (other := seasonal_cycle(result(values))):
        values = values if other == cycle else _by_stl(values, other)
    return Adjustment(result(values), STL, notice)


def _cycles(data: Observations) -> tuple[int, ...]:
    if data.frequency is Frequency.UNDATED and isinstance(data.index, pd.DatetimeIndex):
        per_day = pd.Timedelta(days=1) / pd.Series(data.index).diff().median()
        return (int(per_day),) if per_day > 1 and per_day.is_integer() else ()
    return _CYCLES.get(data.frequency, ())


def _chance_of_pattern(data: Observations, length: int) -> float:
    """The smaller p-value of two tests on the latest cycles.

    A jagged season shows best in the changes, and a smooth one in the departures from a moving
    average one cycle long.
    """
    recent = slice(-(_MOST_CYCLES + 1) * length, None)
    values = pd.Series(np.where(data.observed, data.values, np.nan)[recent])
    if len(values) < _FEWEST_CYCLES * length:
        return 1.0
    level = pd.Series(data.values[recent]).rolling(length, center=True).mean()
    # The departures are autocorrelated, which makes their p-value too small.
    return min(
        _analysis_of_ranks(values.diff().dropna(), length, data.rounding),
        _analysis_of_ranks((values - level).dropna(), length, data.rounding) * 100,
    )


def _analysis_of_ranks(values: Series, length: int, rounding: float) -> float:
    """The p-value of an F test that the mean rank differs by place in the cycle.

    Ranks keep shocks from deciding. A pattern that explains too little to matter gets 1.
    """
    if len(values) < 2 * length or values.std() <= 10 * rounding:
        return 1.0
    ranks, places = values.rank().to_numpy() - (len(values) + 1) / 2, values.index % length
    between = np.bincount(places, ranks) ** 2 @ (1 / np.maximum(np.bincount(places), 1))
    # F = (R² / (length − 1)) / ((1 − R²) / (n − length)), and R² is adjusted for those degrees.
    unexplained = max(1 - float(between) / max(float(ranks @ ranks), 1), 1e-12)
    spare = len(ranks) - length
    if 1 - unexplained * (len(ranks) - 1) / spare < _LEAST_SHARE:
        return 1.0
    return float(fdtrc(length - 1, spare, (1 / unexplained - 1) * spare / (length - 1)))


def _obstacle(data: Observations, cycle: int | None) -> str | None:
    """Why the series cannot be adjusted, if it cannot."""
    unit, cycles = data.frequency.unit, _cycles(data)
    if not cycles or (
        cycle is None and not isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex)
    ):
        return "This series has no calendar cycle that can be adjusted for."
    if len(data.values) < (least := _FEWEST_CYCLES * cycles[0]) and cycle is None:
        return (
            f"Seasonal adjustment needs at least {counted(least, unit)}, and the series has "
            f"{len(data.values)}."
        )
    if skipped_periods(data.index, data.frequency):
        return (
            f"Seasonal adjustment needs a date for every {unit}, even one with no value, and this "
            "series skips some."
        )
    return None


def _across_gaps(data: Observations, cycle: int) -> Floats:
    """A gap repeats the change of a cycle before, since a straight line would dent the season."""
    values, least = data.values.copy(), data.values[data.observed].min()
    for gap in np.flatnonzero(~data.observed):
        change = values[gap - cycle] - values[gap - cycle - 1] if gap > cycle else 0
        values[gap] = max(values[gap - 1] + change, least)
    return values


def _by_x13(
    data: Observations, values: Floats, per_year: int, in_logs: bool
) -> tuple[Floats, str | None]:
    first = max(len(values) - x13.MOST_YEARS * per_year, 0)
    start = data.index[first]
    period = (start.month - 1) * per_year // 12 + 1
    span = np.exp(values[first:]) if in_logs else values[first:]
    adjusted = x13.adjusted(span, start.year, period, per_year, in_logs)
    adjusted = np.log(adjusted) if in_logs else adjusted
    if not first:
        return adjusted, None
    return np.append(_by_stl(values, per_year)[:first], adjusted), (
        f"X-13 adjusted the last {x13.MOST_YEARS} years, which is all that it takes. "
        f"Before {data.frequency.label(start)}, STL did."
    )


def _by_stl(values: Floats, cycle: int) -> Floats:
    """Robust STL (Cleveland, Cleveland, McRae and Terpenning 1990)."""
    # Imported here because it takes a second, and most series never need it.
    from statsmodels.tsa.seasonal import STL as Decomposition

    # Fitting at every tenth of a window, as R does, keeps the cost linear for long cycles too.
    jump = math.ceil(cycle / 10)
    fit = Decomposition(
        values,
        period=cycle,
        seasonal=_STL_CYCLES,
        seasonal_deg=0,
        robust=True,
        trend_jump=jump,
        low_pass_jump=jump,
    ).fit(inner_iter=1, outer_iter=10)
    return np.asarray(values - fit.seasonal)
