"""A series' changes, split at each date into an ordinary part and an extreme one."""

from typing import NamedTuple

import numpy as np

from lpdash.analysis.history import fading_mean
from lpdash.filters import Floats

# A change is extreme beyond 3.75 mean absolute deviations: three standard ones, if normal.
_EXTREME = 3.75
_TRUSTED_CHANGES = 12
_CLIPPING_PASSES = 3
_DRIFT_MEMORY = 0.99
_SPREAD_MEMORY = 0.95
# The spread's share that never fades, so that a calm spell does not make every change extreme.
_LASTING_SPREAD = 0.25


class Changes(NamedTuple):
    """At each date: the change with any extreme part cut off, that part, drift and spread."""

    ordinary: Floats
    excess: Floats
    drift: Floats
    spread: Floats


def split_changes(values: Floats) -> Changes:
    """Each pass judges a change by the drift and spread of the ones before it, as last clipped."""
    raw = ordinary = np.diff(values)
    lasting = fading_mean(np.abs(raw - fading_mean(raw, _DRIFT_MEMORY)), 1)
    drift, spread = _drift_and_spread(raw, lasting)
    for _ in range(_CLIPPING_PASSES):
        centre, limit = (x[_TRUSTED_CHANGES - 1 : -1] for x in (drift, _EXTREME * spread))
        clipped = np.clip(raw[_TRUSTED_CHANGES:], centre - limit, centre + limit)
        ordinary = np.concatenate([raw[:_TRUSTED_CHANGES], clipped])
        drift, spread = _drift_and_spread(ordinary, lasting)
    return Changes(*(np.append(0.0, x) for x in (ordinary, raw - ordinary, drift, spread)))


def _drift_and_spread(changes: Floats, lasting: Floats) -> tuple[Floats, Floats]:
    drift = fading_mean(changes, _DRIFT_MEMORY)
    recent = fading_mean(np.abs(changes - drift), _SPREAD_MEMORY)
    return drift, recent + _LASTING_SPREAD * (lasting - recent)
