"""A total whose trend is the sum of its parts' trends.

Logs, shocks and the season are chosen for each series alone, so the parts' trends need not add up
to the total's own, even under one fixed filter.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpdash.analysis import Series
from lpdash.errors import InputError
from lpdash.formatting import counted, listed, rounded
from lpdash.many.panel import side_by_side
from lpdash.periods import frequency_of
from lpdash.updating import NOT_RELEASED, Move, Outcome

NO_TOTAL = "none"
_FEWEST_DATES = 8
_MOST_PLACES = 6
# Beyond the rounding of each part, a sum may miss its total by this share.
_SLACK = 1e-4
_SUMMED = (
    "Its trend is the sum of its parts' trends. Its range and its chances are those of its own "
    "trend, which is the one that Series shows."
)


@dataclass(frozen=True, eq=False)
class Total:
    """`trend` is the sum of the trends of the `parts`, and `direct` the total's own trend.

    `data_gap` is the sum of the parts' data less the total's, or 0 where rounding explains that.
    """

    name: str
    parts: tuple[str, ...]
    trend: Series
    direct: Series
    data_gap: Series

    @property
    def gap(self) -> Series:
        """The sum less the direct trend, in the series' units."""
        return (self.trend - self.direct).dropna()

    @property
    def notices(self) -> Iterator[str]:
        summed = f"The trend of “{self.name}” is the sum of {len(self.parts):,} parts' trends"
        if (self.gap.abs() <= 1e-9 * self.direct.abs().max()).all():
            yield f"{summed}, and equals the total's own trend."
        else:
            latest = self._size(self.gap.tail(1))
            side = "above" if self.gap.iloc[-1] > 0 else "below"
            yield (
                f"{summed}. It is {latest[0]} {side} the total's own trend in {latest[1]}. "
                "The largest gap is {} in {}.".format(*self._size(self.gap))
            )
        if misses := int((self.data_gap != 0).sum()):
            size, date = self._size(self.data_gap)
            yield (
                f"The data themselves do not add up: the parts miss “{self.name}” at "
                f"{counted(misses, 'date')}, by as much as {size} in {date}. Check that every part "
                "is there once, and nothing else."
            )

    def _size(self, gaps: Series) -> tuple[str, str]:
        """The largest and its date. It is in per cent, unless the total comes to zero."""
        is_level = bool((self.direct > 0).all())
        sizes = (100 * gaps / self.direct if is_level else gaps).abs()
        size = rounded(sizes.max(), 3 if sizes.max() >= 10 else 2) + ("%" if is_level else "")
        return size, frequency_of(self.direct.index).label(sizes.idxmax())


def find_sum(series: Mapping[str, Series]) -> str | None:
    """The series that is the sum of all the others, if one is."""
    table = side_by_side(series).dropna()
    if len(series) < 3 or len(table) < _FEWEST_DATES:
        return None
    # Such a series is half the sum of them all.
    name = str(table.rsub(table.sum(axis=1) / 2, axis=0).abs().sum().idxmin())
    return name if (_data_gap(table, name) == 0).mean() >= 0.9 else None


def _data_gap(table: pd.DataFrame, name: str) -> Series:
    values = table.to_numpy()
    places = (k for k in range(_MOST_PLACES) if np.allclose(values, values.round(k), 1e-12, 0))
    rounding = table.shape[1] * 0.5 * 10.0 ** -next(places, _MOST_PLACES)
    gap = table.sum(axis=1) - 2 * table[name]
    return gap.where(gap.abs() > rounding + _SLACK * table[name].abs(), 0.0)


def total_named(asked: str, names: Sequence[str], sums: Sequence[str]) -> str | None:
    """By its whole name or a part of it. Among several that fit, the first of `sums` is meant."""
    if asked in names or asked.lower() == NO_TOTAL:
        return asked if asked in names else None
    fitting = [name for name in names if asked.casefold() in name.casefold()]
    likely = [name for name in sums if name in fitting][:1] or fitting
    if not likely:
        raise InputError(
            f"The total, “{asked[:100]}”, is not among the series to analyse. Include it, or name "
            "another."
        )
    if len(likely) > 1:
        some = listed([f"“{name}”" for name in likely[:2]])
        raise InputError(
            f"The total could be any of {len(likely):,} series, such as {some}. "
            "Give more of its name."
        )
    return likely[0]


def add_up(
    name: str, members: Sequence[str], outcomes: Mapping[str, Outcome], data: Mapping[str, Series]
) -> tuple[Total, Outcome]:
    """The total of these parts, and its outcome as their sum. InputError says why there is none."""
    trends = {}
    for each in (name, *members):
        if each not in outcomes or outcomes[each].row.problem == NOT_RELEASED:
            raise InputError(f"“{each}” is not among this month's series")
        if (trend := outcomes[each].trend) is None:
            raise InputError(f"“{each}” could not be analysed")
        trends[each] = trend
    if len(trends) < 3:
        raise InputError("a sum needs at least two other series")
    own, table = outcomes[name], side_by_side(trends)
    # By the total's own dates, even if the table is by their labels.
    direct, rows = trends[name], table[name].notna().to_numpy()
    parts = table[rows].drop(columns=name).set_axis(direct.index)
    if (late := parts.iloc[-2:].isna().any()).any():
        raise InputError(f"“{late.idxmax()}” has no trend for {own.row.end}")
    observed = side_by_side({each: data[each].dropna() for each in trends})
    observed = observed.reindex(table.index[rows]).set_axis(direct.index).dropna()
    trend = parts.sum(axis=1, skipna=False).dropna().rename(name)
    total = Total(name, tuple(parts.columns), trend, direct, _data_gap(observed, name))
    return total, _summed(own, trend, [outcomes[each] for each in total.parts])


def _summed(own: Outcome, trend: Series, parts: Sequence[Outcome]) -> Outcome:
    outcome, row = copy(own), own.row
    outcome.trend = trend
    outcome.growth = 100 * trend.pct_change() if own.log else trend.diff()
    level, growth = float(trend.iloc[-1]), float(outcome.growth.iloc[-1])
    outcome.row = row._replace(
        trend=level,
        lower=row.lower + level - row.trend,
        upper=row.upper + level - row.trend,
        growth=growth,
        growth_lower=row.growth_lower + growth - row.growth,
        growth_upper=row.growth_upper + growth - row.growth,
        notices=(_SUMMED, *row.notices),
    )
    outcome.move = _summed_move(own, parts)
    return outcome


def _summed_move(own: Outcome, parts: Sequence[Outcome]) -> Move:
    """No move if a part is new, since last month's sum was then of other parts."""
    end = own.move.previous_end
    if end is None or any(each.move.previous_end != end for each in parts):
        return Move()
    previous, updated = np.sum([(p.move.previous, p.move.updated) for p in parts], axis=0).tolist()
    causes = np.sum(
        [
            _unit(p.move, p.log) * np.array([p.move.revised_data, p.move.new_data, p.move.refit])
            for p in parts
        ],
        axis=0,
    )
    move = Move(end, previous, updated)
    revised_data, new_data, refit = (causes / _unit(move, own.log)).tolist()
    own_step = own.move.updated - own.move.previous
    relative = own.move.relative_move * (updated - previous) / own_step if own_step else 0.0
    why = (
        f"The sum of the parts' trends for {end} was {rounded(previous, 5)}, and is now "
        f"{rounded(updated, 5)}."
    )
    return Move(end, previous, updated, revised_data, new_data, refit, relative, why)


def _unit(move: Move, log: bool) -> float:
    """One unit of a move's parts, in the series' own units. In logs it is the logarithmic mean."""
    if not log:
        return 1.0
    if min(move.previous, move.updated) <= 0:
        return math.nan
    step = math.log(move.updated / move.previous)
    return move.previous * (math.expm1(step) / step if step else 1)
