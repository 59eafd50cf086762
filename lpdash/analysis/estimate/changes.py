"""A series' changes, split at each date into an ordinary part and an extreme one.

    ordinary_t = clip(Δy_t, drift_(t−1) ± 3.75 spread_(t−1)),    excess_t = Δy_t − ordinary_t

The drift is an exponentially weighted mean of the ordinary changes, and the spread one of their
distance from it. Time runs down the first axis, so that many releases can be split at once.
"""

from typing import NamedTuple

import numpy as np

from lpdash.analysis.estimate.running import (
    delayed,
    effective_count,
    exponentially_weighted_mean,
    quotient,
)
from lpdash.filters import Floats

# An extreme change is expected to unwind, with this much of it left after each period.
PERSISTENCE = 0.8

# In mean absolute deviations: three standard ones, if normal.
_EXTREME = 3.75
_TRUSTED_CHANGES = 12
_CLIPPING_PASSES = 3
_DRIFT_MEMORY = 0.99
_SPREAD_MEMORY = 0.95
# The spread's share that never fades, so that a calm spell does not make every change extreme.
_LASTING_SPREAD = 0.25
# In spreads: the size at which an extreme counts as half a case of how extremes behave.
_LARGE = 6
_CASES_TO_CONVINCE = 1


class Changes(NamedTuple):
    ordinary: Floats
    excess: Floats
    drift: Floats
    spread: Floats


def split_changes(values: Floats) -> Changes:
    """Each pass judges a change by the drift and spread of the ones before it, as last clipped."""
    raw = ordinary = np.diff(values, axis=0)
    deviations = np.abs(raw - exponentially_weighted_mean(raw, _DRIFT_MEMORY))
    lasting = exponentially_weighted_mean(deviations, 1)
    drift, spread = _drift_and_spread(raw, lasting)
    for _ in range(_CLIPPING_PASSES):
        centre, limit = (x[_TRUSTED_CHANGES - 1 : -1] for x in (drift, _EXTREME * spread))
        clipped = np.clip(raw[_TRUSTED_CHANGES:], centre - limit, centre + limit)
        ordinary = np.concatenate([raw[:_TRUSTED_CHANGES], clipped])
        drift, spread = _drift_and_spread(ordinary, lasting)
    return Changes(*map(delayed, (ordinary, raw - ordinary, drift, spread)))


def lingering_extremes(changes: Changes) -> Floats:
    """``left_t = excess_t + 0.8 left_(t−1)``, in two parts along a new last axis.

    The first is expected to reverse at once and the second to unwind. The first's share starts at
    nothing, and is a weighted mean of ``−excess_t / left_(t−1)`` over the earlier extremes.
    """
    excess = changes.excess
    count = effective_count(np.arange(1, len(excess) + 1), PERSISTENCE)
    left = (exponentially_weighted_mean(excess, PERSISTENCE).T * count).T
    before = delayed(left[:-1])
    weight = quotient(before**2, before**2 + (_LARGE * changes.spread) ** 2)
    reversal = np.clip(quotient(-excess * before, before**2), -1, 1)
    cases = np.cumsum(weight, axis=0) + _CASES_TO_CONVINCE
    at_once = np.maximum(np.cumsum(weight * reversal, axis=0) / cases, 0)
    return np.stack([left * at_once, left * (1 - at_once)], axis=-1)


def _drift_and_spread(changes: Floats, lasting: Floats) -> tuple[Floats, Floats]:
    drift = exponentially_weighted_mean(changes, _DRIFT_MEMORY)
    recent = exponentially_weighted_mean(np.abs(changes - drift), _SPREAD_MEMORY)
    return drift, recent + _LASTING_SPREAD * (lasting - recent)
