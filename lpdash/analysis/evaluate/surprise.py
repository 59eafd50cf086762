"""How far the latest changes of a series lay outside its usual ones.

Volatility is a slow average, and takes months to catch up with a crisis. This reacts at once.
"""

import weakref
from functools import partial

import numpy as np
import pandas as pd

from lpdash.analysis.estimate.changes import split_changes
from lpdash.analysis.estimate.running import delayed, lagged
from lpdash.analysis.replay.preparing import Replay
from lpdash.analysis.replay.vintages import Vintages
from lpdash.filters import Floats

_USUAL_OVER, _FEWEST_FOR_USUAL = 60, 12
# In usual surprises: a surprise counts from this size on, and this much of it is ordinary.
_LARGE, _ORDINARY = 4, 2
_DECAY = 0.7 ** np.arange(7)
# An outlier that was set aside may be a misplaced decimal point, so its size says little.
_LARGEST_OUTLIER = 10


def recent_surprise(replay: Replay) -> Floats:
    """At each date t, ``Σ_k 0.7^k excess_(t−k)`` for k = 0 … 6, from the data known at t.

    A surprise is ``|Δy − drift|``, and the usual one is the median of the 60 before. The excess is
    the surprise less 2 usual ones where it is over 4 of them, and elsewhere 0.
    """
    compute = partial(_recent_surprise, replay.adjusted, replay.vintages)
    return replay.adjusted.cache.get(recent_surprise, weakref.ref(replay.vintages), compute)


def _recent_surprise(with_shocks: Vintages, cleaned: Vintages) -> Floats:
    origin, reach = with_shocks.origin, len(_DECAY)
    dates = slice(origin, len(with_shocks.lengths))
    latest = with_shocks.windows(dates, reach + 1)[:, ::-1]
    first_changes = (latest[:, 0] - latest[:, 1])[1:]
    drift = delayed(split_changes(delayed(np.cumsum(first_changes))).drift[:-1])
    sizes = pd.Series(np.abs(first_changes - drift[1:]))
    medians = sizes.rolling(_USUAL_OVER, _FEWEST_FOR_USUAL).median().to_numpy()
    usual = lagged(np.append([np.nan, np.nan], medians[:-1]), reach)

    without_outliers = cleaned.windows(dates, reach + 1)[:, ::-1]
    without_outliers = without_outliers + cleaned.shifts(dates, range(reach + 1))
    limit = _LARGEST_OUTLIER * usual[:, :1]
    values = without_outliers + np.clip(latest - without_outliers, -limit, limit)
    surprises = np.abs(-np.diff(values) - lagged(drift, reach))
    # A hair more, so that rounding error cannot decide a tie in data that move in equal steps.
    is_large = surprises > (_LARGE + 1e-7) * usual
    return delayed(np.where(is_large, surprises - _ORDINARY * usual, 0) @ _DECAY, origin)
