"""Raw and trend copies of a series that the same file also holds seasonally adjusted."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from lpdash.analysis import Series
from lpdash.filters import Floats
from lpdash.periods import frequency_of

RAW, TREND = "raw", "trend"
_TREND_WORDS = re.compile(r"\b(trend|tend[ae]nc\w+|tendenza|TC)\b", re.IGNORECASE)
_YEARS, _FEWEST_YEARS = 12, 3
# Every pair is compared.
_MOST_SERIES = 2000
# Adjustment leaves a year's total nearly as it was. This is how near, over the raw series' season.
_SAME_TOTALS = 0.2
# In most years a copy is this near, over the swings within the year, and this much smoother.
_NEAR, _SMOOTHER = 0.5, 0.95
# The share of the variance of two copies' difference that repeats each year.
_SEASONAL_SHARE = 0.6


def find_copies(series: Mapping[str, Series]) -> dict[str, str]:
    """The name of each copy, and its kind. Two series are copies if their yearly totals agree.

    Of two that differ by a season, the rougher is the raw one. A trend is known by its name.
    """
    groups: dict[int, dict[str, Series]] = {}
    for name, y in series.items() if len(series) <= _MOST_SERIES else ():
        if (per_year := frequency_of(y.index).per_year) in (4, 12):
            groups.setdefault(per_year, {})[name] = y
    found: dict[str, str] = {}
    for per_year, group in groups.items():
        found |= _copies(list(group), _by_year(group, per_year))
    return found


def _by_year(series: Mapping[str, Series], per_year: int) -> Floats:
    """The latest values by series, year and period. The years need not begin in January."""
    values = np.full((len(series), _YEARS * per_year), np.nan)
    dates: list[Any] = [y.index for y in series.values()]
    periods = [np.asarray(12 * each.year + each.month - 1) * per_year // 12 for each in dates]
    last = max(each.max() for each in periods)
    for row, y, own in zip(values, series.values(), periods, strict=True):
        is_recent = last - own < len(row)
        row[own[is_recent] - last - 1] = y.to_numpy()[is_recent]
    return values.reshape(len(series), _YEARS, per_year)


def _copies(names: list[str], values: Floats) -> dict[str, str]:
    is_trend = np.array([bool(_TREND_WORDS.search(name)) for name in names])
    totals, swings, found = values.mean(axis=2), values.std(axis=2), {}
    is_whole = np.isfinite(totals)
    bends = np.abs(np.diff(values, 2, axis=2)).mean(axis=2)
    for one, name in enumerate(names):
        # A quick look at all the others at once leaves few to be compared closely.
        years = (is_whole & is_whole[one]).sum(axis=1)
        is_near = np.abs(totals - totals[one]) <= _NEAR * np.maximum(swings, swings[one])
        is_apart = bends > bends[one] if is_trend[one] else bends < _SMOOTHER * bends[one]
        is_likely = (years >= _FEWEST_YEARS) & (2 * (is_near & is_apart).sum(axis=1) >= years)
        is_copy_of = _is_smoothed if is_trend[one] else _is_unadjusted
        if any(is_copy_of(values[one], other) for other in values[is_likely & ~is_trend]):
            found[name] = TREND if is_trend[one] else RAW
    return found


def _gap(first: Floats, second: Floats) -> Floats:
    """By year and period, in the years that both have whole."""
    gap = first - second
    return np.asarray(gap[np.isfinite(gap).all(axis=1)])


def _have_same_totals(gap: Floats, share: float) -> bool:
    return bool(np.median(np.abs(gap.mean(axis=1))) < share * np.median(gap.std(axis=1)))


def _is_unadjusted(raw: Floats, adjusted: Floats) -> bool:
    gap = _gap(raw, adjusted)
    is_season = gap.mean(axis=0).var() > _SEASONAL_SHARE * gap.var()
    return bool(is_season) and _have_same_totals(gap, _SAME_TOTALS)


def _is_smoothed(trend: Floats, other: Floats) -> bool:
    return _have_same_totals(_gap(trend, other), 1)
