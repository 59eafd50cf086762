"""X-11's decomposition of a series, for the length of filter that the program would choose.

The program reads its I/C ratio only after it has taken out the season and replaced the extreme
values, twice over. Both steps lower the ratio, even on a series that is adjusted already, so both
are taken here. The steps are those of Ladiray and Quenneville (2001), Seasonal Adjustment with the
X-11 Method, in the additive form and without forecasts; the comments name their tables.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lpdash.filters import Floats, design, musgrave_ratio, read_only

# An irregular value counts in full up to the first multiple of σ, and not at all from the second.
_SIGMA_LIMITS = 1.5, 2.5
_SIGMA_YEARS = 5
_FEWEST_YEARS = 3
# The seasonal filter is 3×3 below the first moving seasonality ratio, and 3×9 above the second.
_SEASONALITY_LIMITS = 2.5, 6.5


class Decomposition(NamedTuple):
    """Tables D12 and D13, and the h of the trend's filter."""

    trend: Floats
    irregular: Floats
    h: int


def decompose(y: Floats, per_year: int) -> Decomposition:
    """`per_year` is 12 or 4, and `y` needs at least `per_year` + 3 values.

    No season is estimated from under three years of data.
    """
    seasonal = len(y) >= _FEWEST_YEARS * per_year
    extremes = season = np.zeros(len(y))
    for part in "BCD":
        modified = y - extremes
        if seasonal:
            season = _first_season(modified, per_year, replace_extremes=part == "B")
        h = choose_h(modified - season, per_year)
        if part == "B":
            h = min(h, per_year // 2)
        trend = _henderson(modified - season, h, per_year)  # Table 7
        if seasonal:
            detrended = modified - trend
            years = _seasonal_span(detrended, per_year) if part == "D" else 5
            season = _season(detrended, per_year, years, replace_extremes=part == "B")  # Table 10
        if part != "D":
            irregular = y - season - trend
            extremes = irregular * (1 - _weights(irregular, per_year))  # Table 20
    h = choose_h(modified - season, per_year)
    trend = _henderson(modified - season, h, per_year)
    return Decomposition(trend, y - season - trend, h)


def choose_h(y: Floats, per_year: int) -> int:
    """X-11's rule: the more the irregular moves against the trend, the longer the filter.

    I/C = mean|ΔI| / mean|ΔC|, with C the 13-term trend (5, if quarterly) and I = y − C.
    """
    h = per_year // 2
    trend = np.correlate(y, design("DAF", h, h).weights)
    irregular = np.abs(np.diff(y[h:-h] - trend)).mean() * 12 / per_year
    cycle = np.abs(np.diff(trend)).mean()
    if per_year == 4:
        return 3 if irregular >= 3.5 * cycle else 2
    if irregular >= 3.5 * cycle:
        return 11
    return 4 if irregular < cycle else 6


def _henderson(y: Floats, h: int, per_year: int) -> Floats:
    h = min(h, (len(y) - 1) // 2)
    ends, window = _end_weights(h, per_year), 2 * h + 1
    middle = np.correlate(y, design("DAF", h, h).weights)
    return np.concatenate([ends @ y[:window][::-1], middle, (ends @ y[-window:])[::-1]])


@lru_cache(maxsize=16)
def _end_weights(h: int, per_year: int) -> Floats:
    """Musgrave's filters on the last 2h + 1 values, a row for each q below h."""
    ratio = musgrave_ratio(h, quarterly=per_year == 4)
    return read_only(
        [np.pad(design("LC", h, q, ratio=ratio).weights, (h - q, 0)) for q in range(h)]
    )


def _first_season(y: Floats, per_year: int, replace_extremes: bool) -> Floats:
    """Table 5, from a centred mean of one year. Each end repeats the nearest year's factors."""
    half = per_year // 2
    detrended = y[half:-half] - _yearly_mean(y, per_year)
    season = _season(detrended, per_year, 3, replace_extremes)
    return np.concatenate([season[half:per_year], season, season[-per_year:-half]])


def _yearly_mean(y: Floats, per_year: int) -> Floats:
    return np.correlate(y, np.convolve(np.ones(per_year), [0.5, 0.5]) / per_year)


def _season(detrended: Floats, per_year: int, years: int, replace_extremes: bool) -> Floats:
    """A 3 × `years` moving average of each calendar month, centred to sum to about 0 in a year."""
    if replace_extremes:
        irregular = detrended - _season(detrended, per_year, years, False)
        detrended = _replaced(detrended, _weights(irregular, per_year), per_year)
    season = _across_years(detrended, per_year, np.convolve(np.ones(3), np.ones(years)))
    level, half = _yearly_mean(season, per_year), per_year // 2
    return np.asarray(season - np.pad(level, half, mode="edge"))


def _across_years(y: Floats, per_year: int, weights: Floats) -> Floats:
    """A weighted mean of the same month in nearby years, cut and normalised at the ends."""
    spread = np.zeros((len(weights) - 1) * per_year + 1)
    spread[::per_year] = weights
    return _moving_sum(y, spread) / _moving_sum(np.ones(len(y)), spread)


def _moving_sum(y: Floats, weights: Floats) -> Floats:
    return np.convolve(y, weights)[len(weights) // 2 :][: len(y)]


def _seasonal_span(detrended: Floats, per_year: int) -> int:
    """Table D9A: the noisier each month is from year to year, the longer its filter."""
    season = _across_years(detrended, per_year, np.ones(7))
    parts = np.array([detrended - season, season])
    noise, movement = np.abs(parts[:, per_year:] - parts[:, :-per_year]).sum(axis=1)
    low, high = _SEASONALITY_LIMITS
    return 3 if noise < low * movement else 9 if noise > high * movement else 5


def _weights(irregular: Floats, per_year: int) -> Floats:
    """Table 17: from 1 for an ordinary value to 0 for an extreme one."""
    lower, upper = _SIGMA_LIMITS
    size = np.abs(irregular)
    sigma = _moving_sigma(size, np.ones(len(size)), per_year)
    sigma = _moving_sigma(size, (size <= upper * sigma).astype(float), per_year)
    multiple = np.divide(size, sigma, out=np.where(size > 0, upper, 0.0), where=sigma > 0)
    return np.clip((upper - multiple) / (upper - lower), 0, 1)


def _moving_sigma(size: Floats, counted: Floats, per_year: int) -> Floats:
    """The root mean square of the counted values, in the five years round each year."""
    year = np.arange(len(size)) // per_year
    span = np.ones(min(_SIGMA_YEARS, year[-1] + 1))
    squares, counts = (
        np.correlate(np.bincount(year, part), span) for part in (counted * size**2, counted)
    )
    window = np.clip(year - _SIGMA_YEARS // 2, 0, len(squares) - 1)
    return np.asarray(np.sqrt(squares / np.maximum(counts, 1))[window])


def _replaced(detrended: Floats, weights: Floats, per_year: int) -> Floats:
    """Tables B4 and B9: an extreme value is averaged with four ordinary ones of the same month."""
    replaced = detrended.copy()
    for month in range(per_year):
        values, weight = detrended[month::per_year], weights[month::per_year]
        ordinary, extreme = np.flatnonzero(weight == 1), np.flatnonzero(weight < 1)
        count = min(len(ordinary), 4)
        if count:
            first = np.clip(np.searchsorted(ordinary, extreme) - 2, 0, len(ordinary) - count)
            nearby = values[ordinary[first[:, None] + np.arange(count)]].sum(axis=1)
            total = nearby + weight[extreme] * values[extreme]
            replaced[month::per_year][extreme] = total / (count + weight[extreme])
    return replaced
