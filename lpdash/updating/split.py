"""Why the trend moved: revised data, new data and refitting, in that order.

With F last month's filters, and x a series less last month's season and shocks:

    revised_data = F(x as revised, on the old dates) − F(x as it was)
    new_data     = F(x on all the dates) − F(x as revised, on the old dates)
    refit        = the rest of the move
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lpdash.analysis import Analysis
from lpdash.analysis.prepare.observations import filled
from lpdash.filters import Filter, Floats
from lpdash.periods import Frequency
from lpdash.updating.saved import SavedAnalysis

PARTS = ("revised_data", "new_data", "refit")


def split_move(saved: SavedAnalysis, analysis: Analysis, base: float) -> pd.DataFrame:
    """A row for each date that both have. The parts are on the scale of `analysis`.

    Last month's figures are multiplied by `base` first.
    """
    given, index = analysis.prepared.given, analysis.prepared.given.index
    labels = pd.Index([*map(analysis.frequency.label, index)])
    shared = np.flatnonzero(labels.isin(saved.table.index[saved.table["trend"].notna()]))
    first, stop = shared[0], shared[-1] + 1
    old = saved.table.reindex(labels[first:stop])
    previous, trend = base * old["trend"].to_numpy(), analysis.trend.to_numpy()[first:stop]

    steps: Floats = np.full((2, stop - first), np.nan)
    if saved.filters and stop - first > 2 * saved.filters[-1].q:
        steps = _steps(saved, analysis, old, base, first)
    with np.errstate(all="ignore"):
        scale = np.log if given.log else np.asarray
        if saved.log == given.log:
            revised, new = steps
        else:
            path: Floats = np.cumsum(steps, axis=0)
            path = previous * np.exp(path) if saved.log else previous + path
            revised, new = np.diff(scale([previous, *path]), axis=0)
        refit = scale(trend) - scale(previous) - revised - new
    # What is left of a fixed filter's refit is rounding error, and should read as none.
    refit[np.abs(refit) < 10 * given.rounding] = 0
    columns = {"previous": previous, "trend": trend, "revised_data": revised, "new_data": new}
    changes = pd.DataFrame(columns | {"refit": refit}, index[first:stop])
    # Where only one of the two has earlier data, the first values are not comparable.
    if saved.filters and not saved.start == labels[first] == labels[0]:
        changes = changes.iloc[min(saved.filters[-1].past, len(changes) - 1) :]
    return changes.dropna(subset="previous")


def _steps(
    saved: SavedAnalysis, analysis: Analysis, old: pd.DataFrame, base: float, first: int
) -> Floats:
    """The first two parts, on last month's scale."""
    unit, count = 1.0 if saved.log else base, len(old)
    prepared = analysis.prepared
    observed = prepared.given.given.to_numpy()[first:]
    in_units = prepared.given.in_units(prepared.adjustment.data.values)[first:]
    with np.errstate(all="ignore"):
        before, now, adjusted = (
            np.asarray(np.log(values) if saved.log else values, np.float64)
            for values in (base * old["observed"].to_numpy(), observed, in_units)
        )
    season = np.zeros(len(now))
    if saved.adjusted_by:
        season = _projected(unit * old["season"].to_numpy(), now - adjusted, analysis.frequency)
    outliers = np.pad(old["outliers"].fillna(0), (0, len(now) - count))
    shifts = np.pad(old["shifts"].ffill().fillna(0), (0, len(now) - count), mode="edge")
    removed = season + unit * (outliers + shifts)

    filters = [Filter(each.weights, each.q, unit * each.constant) for each in saved.filters]
    trends = [
        _whole_trend(values - removed[: len(values)], filters)[:count]
        for values in (before, now[:count], now)
    ]
    return np.diff(trends, axis=0)


def _projected(saved: Floats, today: Floats, frequency: Frequency) -> Floats:
    """Last month's seasonal factors, continued to the new dates.

    An export holds none for those. Each is today's factor, which has that date's holidays and
    trading days, less what today's fit changed in the factor of a year before.
    """
    today = np.nan_to_num(today)
    refitted = np.nan_to_num(today[: len(saved)] - saved)
    year = frequency.per_year or len(today)
    last_year = refitted[-year:] if len(saved) >= year else np.zeros(1)
    return today - np.append(refitted, np.resize(last_year, len(today) - len(saved)))


def _whole_trend(values: Floats, filters: Sequence[Filter]) -> Floats:
    """The symmetric filter, with the end filters after it and their mirror images before it."""
    observed = np.isfinite(values)
    values = filled(values, observed) if observed.any() else values
    *ends, symmetric = filters
    trend = np.array(symmetric.apply(np.pad(values, (symmetric.past, 0), mode="edge")))
    trend = trend[symmetric.past :]
    for end in ends:
        # A forecast's weights may reach further back than a short series does.
        padded = np.pad(values, len(end.weights), mode="edge")[::-1]
        reach = slice(len(end.weights), 2 * len(end.weights))
        trend[-1 - end.q] = padded[reach] @ end.weights[::-1] + end.constant
        trend[end.q] = padded[::-1][reach] @ end.weights[::-1]
    return trend
