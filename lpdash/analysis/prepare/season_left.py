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
    opening = "A season is left after adjustment" if is_adjusted else "A season may have begun"
    advice = "Part of the trend's latest movement may be seasonal: compare with a year earlier."
    for length in cycles:
        is_yearly = length == data.frequency.per_year and length in _TWICE
        if is_yearly and (standing_out := _twice_extreme(data, length)):
            return f"{opening}: {standing_out}, as if the pattern had changed. {advice}"
        if has_cycle(data, length, _RECENT_CYCLES) or (is_adjusted and has_cycle(data, length)):
            pattern = f"a pattern repeats every {length} {data.frequency.unit}s"
            return f"{opening}: {pattern} in the latest data. {advice}"
    return None


def _twice_extreme(data: Observations, length: int) -> str | None:
    """Names the period that stands out most, on one side, in both of the last two years."""
    count = min(_SCALE_CYCLES * length, len(data.values))
    departures = departures_from_median(data.values[-count:], length) * data.observed[-count:]
    # In a turbulent time, or in a month that was always erratic, large departures are no news.
    departures /= max(robust_spread(departures[-2 * length :]), 1)
    places = places_in_cycle(data, length, count)[: -2 * length]
    squares = np.bincount(places, np.minimum(departures[: -2 * length] ** 2, 9), length)
    usual = np.sqrt(np.maximum(squares / np.maximum(np.bincount(places, None, length), 1), 1))
    before, latest = departures[-2 * length : -length], departures[-length:]
    sizes = np.where(before * latest > 0, np.minimum(np.abs(before), np.abs(latest)), 0)
    sizes /= np.sqrt(usual[places_in_cycle(data, length, length)])
    if sizes.max() < _TWICE[length]:
        return None
    place = int(sizes.argmax())
    earlier, later = (data.label(place - years * length) for years in (2, 1))
    return f"{earlier} and {later} are both unusually {'high' if latest[place] > 0 else 'low'}"
