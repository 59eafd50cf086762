"""Say so where a season remains in the values that the trend is fitted to."""

import numpy as np

from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.seasonality import (
    departures_from_median,
    has_cycle,
    is_staircase,
    places_in_cycle,
    possible_cycles,
    robust_spread,
)
from lpdash.formatting import listed

_RECENT_CYCLES = 4
_SCALE_CYCLES = 10
# In standard deviations, how far a period must stand out in each of the last two years.
# More periods give more chances of a coincidence.
_TWICE = {4: 2.5, 12: 2.5, 26: 3.0, 52: 3.0, 365: 4.0}


def season_left(data: Observations, is_adjusted: bool) -> str | None:
    """A warning, if the last years of `data` still repeat with the calendar."""
    cycles = [one for one in possible_cycles(data) if len(data.values) >= 2 * one]
    if not is_adjusted and is_staircase(data):
        if not any(has_cycle(data, length) for length in cycles):
            return None
        return (
            "This series moves in steps, usually at the same time of year. Seasonal adjustment "
            "would turn them into a steady slope, so it was left as it is."
        )
    opening = "A season is left after adjustment" if is_adjusted else "There are signs of a season"
    advice = "Some of the trend's recent movement may be seasonal."
    if is_adjusted:
        advice = f"The pattern may have changed. {advice}"
    for length in cycles:
        for years in (2, 3) if length == data.frequency.per_year and length in _TWICE else ():
            if standing_out := _extreme_each_year(data, length, years, is_adjusted):
                return f"{opening}: {standing_out}. {advice}"
        if has_cycle(data, length, _RECENT_CYCLES) or (is_adjusted and has_cycle(data, length)):
            pattern = f"a pattern repeats every {length} {data.frequency.unit}s"
            return f"{opening}: {pattern} in the latest data. {advice}"
    return None


def _extreme_each_year(
    data: Observations, length: int, years: int, is_seasonal: bool
) -> str | None:
    """Names the period that stands out most, and on one side, in each of the last `years`."""
    count, recent = min(_SCALE_CYCLES * length, len(data.values)), years * length
    if count < recent:
        return None
    departures = departures_from_median(data.values[-count:], length) * data.observed[-count:]
    # In a turbulent time, or in a month that was always erratic, large departures are no news.
    departures /= max(robust_spread(departures[-recent:]), 1)
    places = places_in_cycle(data, length, count)
    earlier = places[:-recent]
    squares = np.bincount(earlier, np.minimum(departures[:-recent] ** 2, 9), length)
    variances = squares / np.maximum(np.bincount(earlier, None, length), 1)
    # A few years say little about a month's own variance, so it is shrunk towards 1.
    by_year = departures[-recent:].reshape(years, length)
    by_year = by_year / np.maximum(variances, 1)[places[-length:]] ** 0.25
    highs, lows = by_year.min(axis=0), -by_year.max(axis=0)
    sizes = np.maximum(highs, lows)
    needed = _TWICE[length] * (2 / years) ** 0.75
    # A new season is less likely than a change in a known one.
    if sizes.max() < (needed if is_seasonal else 1.5 * needed):
        return None
    place = int(sizes.argmax())
    dates = listed([data.label(place - back * length) for back in range(years, 0, -1)])
    side = "high" if highs[place] > 0 else "low"
    return f"{dates} are {'both' if years == 2 else 'all'} unusually {side}"
