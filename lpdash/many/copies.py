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
# The share of the variance of two copies' difference that repeats each year.
_SEASONAL_SHARE = 0.6


def find_copies(series: Mapping[str, Series]) -> dict[str, str]:
    """The name of each copy, and its kind. Two series are copies if their yearly totals agree.

    Of two that differ by a season, the rougher is the raw one. A trend is known by its name.
    """
    groups: dict[int, dict[str, Series]] = {}
    for name, y in series.items() if len(series) <= _MOST_SERIES else ():
        if (per_year := frequency_of(y.index).per_year) in (4, 12) and y.index.is_unique:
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
    is_trend = [bool(_TREND_WORDS.search(name)) for name in names]
    totals, found = values.mean(axis=2), {}
    for one, name in enumerate(names):
        # Only a series whose totals lie within this one's own swings is worth a closer look.
        swing = np.ptp(values[one], axis=1)
        is_near = (np.abs(totals - totals[one]) <= swing).sum(axis=1) >= _FEWEST_YEARS
        for other in np.flatnonzero(is_near).tolist():
            if other == one or is_trend[other]:
                continue
            if is_trend[one] and _is_smoothed(values[one], values[other]):
                found[name] = TREND
            elif not is_trend[one] and _is_unadjusted(values[one], values[other]):
                found[name] = RAW
    return found


def _shared_years(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    is_whole = np.isfinite(first + second).all(axis=1)
    return first[is_whole], second[is_whole]


def _roughness(values: Floats) -> float:
    return float(np.abs(np.diff(values, 2, axis=1)).mean())


def _have_same_totals(first: Floats, second: Floats, share: float) -> bool:
    gap = first - second
    return bool(np.median(np.abs(gap.mean(axis=1))) < share * np.median(gap.std(axis=1)))


def _is_unadjusted(raw: Floats, adjusted: Floats) -> bool:
    raw, adjusted = _shared_years(raw, adjusted)
    gap = raw - adjusted
    return (
        _have_same_totals(raw, adjusted, _SAME_TOTALS)
        and bool(gap.mean(axis=0).var() > _SEASONAL_SHARE * gap.var())
        and _roughness(raw) > _roughness(adjusted)
    )


def _is_smoothed(trend: Floats, other: Floats) -> bool:
    trend, other = _shared_years(trend, other)
    return _have_same_totals(trend, other, 1) and _roughness(trend) < _roughness(other)
