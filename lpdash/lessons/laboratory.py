"""A simulated series whose true trend is known, and a contest between real-time filters on it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lpdash.analysis import analyze
from lpdash.analysis.scoring import rms
from lpdash.filters import Filter, Floats, design
from lpdash.lessons import CYCLE_MONTHS, H

# A whole number of cycles, so that the series does not end on a turn.
YEARS = 60
# From the calmest to the most responsive. The earlier one takes a tie, such as LC(∞) = QL(0).
CONTESTANTS = ("Musgrave", "LC", "QL", "CQ", "DAF")

Months = NDArray[np.intp]


class Calls(NamedTuple):
    """The months in which true turns were called, how long each took, and the wrong calls."""

    months: Months
    waits: Months
    false_alarms: Months

    @property
    def wait(self) -> float:
        return float(self.waits.mean()) if self.waits.size else math.nan


class Entry(NamedTuple):
    family: str
    ratio: float | None
    filter: Filter
    real_time: Floats
    error: float
    calls: Calls


def turning_months(truth: Floats) -> Months:
    """The peaks and troughs themselves."""
    rising = np.diff(truth) > 0
    return np.flatnonzero(rising[1:] != rising[:-1]) + 1


def calls(estimates: Floats, truth: Floats) -> Calls:
    """An estimate calls a turn once it has moved the other way for two months running."""
    moves = np.sign(np.diff(estimates, prepend=estimates[0]))
    confirmed = np.append(False, moves[1:] == moves[:-1]) & (moves != 0)
    # The direction of the latest confirmed move; 0 until there is one.
    believed = moves[np.maximum.accumulate(np.where(confirmed, np.arange(len(moves)), 0))]
    actual = np.sign(np.diff(truth, prepend=truth[0]))
    changed = np.append(False, believed[1:] * believed[:-1] < 0)

    turns = turning_months(truth)
    right = np.append(np.flatnonzero(believed == actual), len(truth))
    first_right = right[np.searchsorted(right, turns + 1)]
    # A turn that is still not called when the next one comes has been missed.
    seen = first_right <= np.append(turns[1:], len(truth) - 1)
    false_alarms = np.flatnonzero(changed & (believed != actual))
    return Calls(first_right[seen], (first_right - turns)[seen], false_alarms)


@dataclass(frozen=True)
class Experiment:
    """A line plus a cycle plus noise. Month 0 is the first that the filters can estimate."""

    slope: float
    cycle: float
    noise: float
    seed: int

    @property
    def truth(self) -> Floats:
        return self._simulated[0][H:]

    @property
    def observed(self) -> Floats:
        return self._simulated[1][H:]

    @cached_property
    def entries(self) -> list[Entry]:
        """Each ratio is the one that revises least, as in the paper: none has seen the truth."""
        series = self._simulated[1]
        fits, entries = analyze(series, h=H, family="paper").fits, []
        for family in CONTESTANTS:
            ratio = fits[family].ratio if family in fits else None
            filter = design(family, H, ratio=ratio)
            estimates = filter.apply(series)[H:]
            error, called = rms(estimates - self.truth), calls(estimates, self.truth)
            entries.append(Entry(family, ratio, filter, estimates, error, called))
        return entries

    @property
    def winner(self) -> Entry:
        return min(self.entries, key=lambda entry: round(entry.error, 9))

    @cached_property
    def _simulated(self) -> tuple[Floats, Floats]:
        months = np.arange(-H, 12 * YEARS)
        truth = self.slope * months + self.cycle * np.sin(2 * np.pi * months / CYCLE_MONTHS)
        # NumPy promises never to change RandomState's numbers, so a link keeps its series.
        draws = np.random.RandomState(self.seed).standard_normal(len(months))
        return truth, truth + self.noise * draws
