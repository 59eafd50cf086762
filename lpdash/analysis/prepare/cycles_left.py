"""The net for what is not modelled: a strong cycle of any length, or a total that restarts."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter

from lpdash.analysis.prepare.observations import Observations
from lpdash.analysis.prepare.seasonality import (
    days_per_period,
    possible_cycles,
    restarts,
    robust_spread,
)
from lpdash.analysis.prepare.shocks import Shock
from lpdash.periods import Frequency

# The latest years are searched, within these numbers of values.
_YEARS, _FEWEST, _MOST = 8, 240, 3_000
_FEWEST_VALUES = 36
# How often a cycle must repeat. Beyond a year, a few even business cycles may be chance.
_REPEATS, _REPEATS_BEYOND_A_YEAR = 4, 8
# In standard deviations, so that a shock does not swamp the spectrum.
_CLIP = 4
# The spectrum is computed at this many frequencies for each Fourier frequency.
_FINENESS = 4
# A line must be this many times the median of the spectrum at the nearest Fourier frequencies.
_LINE, _NEAREST = 30, 25
# A strong cycle is this share of the irregular: of all movement as fast as itself, or as 8 periods.
_STRONG, _IRREGULAR = 0.3, 1 / 8
# In months: where the weekdays beat against the calendar.
_TRADING_DAY_CYCLE = 2.87
_SPANS = {
    "day": 1.0,
    "week": 7.0,
    "fortnight": 14.0,
    "month": 30.44,
    "quarter": 91.3,
    "year": 365.25,
}


def strong_cycles(data: Observations) -> list[float]:
    """The lengths of the cycles that make sharp lines in the latest spectrum, longest first.

    A jagged cycle shows as a line and its harmonics, so its share counts them all.
    """
    count = int(np.clip(_YEARS * (data.frequency.per_year or _MOST), _FEWEST, _MOST))
    changes = np.diff(data.values[-count:])
    changes -= np.median(changes)
    spread = max(robust_spread(changes), float(np.abs(changes).mean()))
    if (n := len(changes)) < _FEWEST_VALUES or spread <= 10 * data.rounding:
        return []
    changes = np.clip(changes / spread, -_CLIP, _CLIP)
    power = np.abs(np.fft.rfft((changes - changes.mean()) * np.hanning(n), _FINENESS * n)) ** 2
    frequencies = np.fft.rfftfreq(_FINENESS * n)
    coarse = median_filter(power[::_FINENESS], _NEAREST, mode="mirror")
    background = np.repeat(coarse, _FINENESS)[: len(power)]
    # The taper spreads a line over two Fourier frequencies on each side.
    is_line = (power == maximum_filter1d(power, 4 * _FINENESS + 1)) & (power > _LINE * background)
    is_within_a_year = frequencies * periods_in_a_year(data) > 0.95
    repeats = np.where(is_within_a_year, _REPEATS, _REPEATS_BEYOND_A_YEAR)
    lines = frequencies[is_line & (frequencies * n >= repeats)]
    # From the spectrum of the changes to that of the values.
    gain = 4 * np.sin(np.pi * frequencies.clip(1 / n)) ** 2
    cycles = []
    for line in lines[:_NEAREST]:
        multiples = np.rint(lines / line)
        harmonics = lines[np.abs(lines - line * multiples) < (1 + multiples / _FINENESS) / n]
        near = (np.abs(frequencies[:, None] - harmonics[harmonics >= line]) <= 2 / n).any(axis=1)
        faster = frequencies >= min(line - 2 / n, _IRREGULAR)
        share = ((power - background) / gain)[near].sum() / (power / gain)[faster].sum()
        if share >= _STRONG:
            cycles.append(float(1 / line))
    return cycles


def cycle_of_shocks(shocks: Sequence[Shock]) -> float | None:
    """The interval at which shocks recur, if they do: a narrow peak makes faint lines."""
    intervals = np.diff([shock.position for shock in shocks])
    # Shocks close together are the two sides of one peak.
    is_apart = intervals > max(intervals.max(initial=0) / 3, 2)
    intervals = np.diff([shock.position for shock in compress(shocks, [True, *is_apart])])
    if len(intervals) < _REPEATS:
        return None
    is_usual = np.abs(intervals / np.median(intervals) - 1) <= 0.1
    return float(intervals[is_usual].mean()) if is_usual.mean() > 0.75 else None


def periods_in_a_year(data: Observations) -> float:
    """0 for a series without dates."""
    return _SPANS["year"] / days_per_period(data)


def is_a_season(data: Observations, length: float) -> bool:
    """Whether a cycle is one that the tests for a season look for, or a harmonic of one."""
    repeats = (cycle / length for cycle in possible_cycles(data))
    return any(abs(count - harmonic) < 0.05 for count in repeats for harmonic in range(1, 7))


def about_a_cycle(data: Observations, length: float) -> str:
    name = _span_named(data, length)
    every = f"{length:.1f}".removesuffix(".0") if length < 20 else f"{length:.0f}"
    like = f", or once a {name}" if name else ""
    if data.frequency is Frequency.MONTHLY and abs(length - _TRADING_DAY_CYCLE) < 0.04:
        like = ", as the number of working days does"
    return (
        f"A strong cycle is left in the series: it repeats about every {every} "
        f"{data.frequency.unit}s{like}. It is not taken out, so it may pass for turns or shocks."
    )


def about_a_restart(data: Observations) -> str | None:
    """A warning, if the series is a running total that begins again each year, month or week."""
    values = np.asarray(data.given.ffill(), dtype=np.float64)[-_MOST:]
    falls = np.flatnonzero(values[1:] < values[:-1] / 2)
    length = int(np.median(np.diff(falls))) if len(falls) > 1 else 0
    if not restarts(values, length):
        return None
    span, unit = _span_named(data, length) or "cycle", data.frequency.unit
    last = data.label(len(data.values) - len(values) + int(falls[-1]) + 1)
    return (
        f"This series restarts each {span}, most recently in {last}, like a total for the {span} "
        f"to date. Its trend is not that of the {unit}s themselves. Give each {unit}'s own value: "
        f"the change from the {unit} before, except at a restart."
    )


def _span_named(data: Observations, length: float) -> str | None:
    days = length * days_per_period(data)
    return next((name for name, span in _SPANS.items() if abs(days / span - 1) < 0.04), None)
