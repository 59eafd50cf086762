"""A series' changes, winsorised: each is split into an ordinary part and an excess.

    ordinary_t = clip(Δy_t, drift_(t−1) ± 3.75 spread_(t−1)),    excess_t = Δy_t − ordinary_t

The drift is an exponentially weighted mean of the ordinary changes, and the spread is their mean
absolute deviation from it. Time runs down the first axis, so many vintages can be split at once.
"""

from typing import NamedTuple

import numpy as np

from lpdash.analysis.estimate.running import (
    delayed,
    discounted_sum,
    exponentially_weighted_mean,
    quotient,
)
from lpdash.filters import Floats

# An excess is expected to decay, with this share of it left after each period.
PERSISTENCE = 0.8

# In mean absolute deviations. For normal changes, that is three standard deviations.
_CLIPPING_LIMIT = 3.75
# The first changes are never clipped, as there is no spread to judge them by yet.
_UNCLIPPED_CHANGES = 12
_CLIPPING_PASSES = 3
_DRIFT_MEMORY = 0.99
_SPREAD_MEMORY = 0.95
# The weight of the long-run spread, which keeps a calm spell from making every change extreme.
_LONG_RUN_WEIGHT = 0.25
# An earlier excess of this many spreads gets half weight in estimating the reversal rate.
_HALF_WEIGHT_EXCESS = 6
# The reversal rate is shrunk toward 0, as if this many earlier excesses had not reversed.
_PRIOR_OBSERVATIONS = 1


class Changes(NamedTuple):
    ordinary: Floats
    excess: Floats
    drift: Floats
    spread: Floats


def split_changes(values: Floats) -> Changes:
    """Each pass clips a change by the drift and spread of the earlier ones, as last clipped."""
    raw = ordinary = np.diff(values, axis=0)
    deviations = np.abs(raw - exponentially_weighted_mean(raw, _DRIFT_MEMORY))
    long_run = exponentially_weighted_mean(deviations, 1)
    drift, spread = _drift_and_spread(raw, long_run)
    for _ in range(_CLIPPING_PASSES):
        earlier = slice(_UNCLIPPED_CHANGES - 1, -1)
        centre, limit = drift[earlier], _CLIPPING_LIMIT * spread[earlier]
        clipped = np.clip(raw[_UNCLIPPED_CHANGES:], centre - limit, centre + limit)
        ordinary = np.concatenate([raw[:_UNCLIPPED_CHANGES], clipped])
        drift, spread = _drift_and_spread(ordinary, long_run)
    return Changes(*map(delayed, (ordinary, raw - ordinary, drift, spread)))


def remaining_excess(changes: Changes) -> Floats:
    """``left_t = excess_t + 0.8 left_(t−1)``, in two parts along a new last axis.

    The first part is expected to reverse at once, and the second to decay. The first's share is the
    reversal rate: a weighted mean of ``−excess_t / left_(t−1)`` over the earlier excesses.
    """
    excess = changes.excess
    left = discounted_sum(excess, PERSISTENCE)
    before = delayed(left[:-1])
    weight = quotient(before**2, before**2 + (_HALF_WEIGHT_EXCESS * changes.spread) ** 2)
    reversal = np.clip(quotient(-excess * before, before**2), -1, 1)
    total_weight = np.cumsum(weight, axis=0) + _PRIOR_OBSERVATIONS
    rate = np.maximum(np.cumsum(weight * reversal, axis=0) / total_weight, 0)
    return np.stack([left * rate, left * (1 - rate)], axis=-1)


def _drift_and_spread(changes: Floats, long_run: Floats) -> tuple[Floats, Floats]:
    drift = exponentially_weighted_mean(changes, _DRIFT_MEMORY)
    recent = exponentially_weighted_mean(np.abs(changes - drift), _SPREAD_MEMORY)
    return drift, recent + _LONG_RUN_WEIGHT * (long_run - recent)
