"""A revision on real releases, split into the data's part and the filter's.

With v the weights in use at t, and m the final trend:

    total = m_t − estimate_t
    data = Σ_j v_j (y_(t+j)|(t+h) − y_(t+j)|t)
    filter = total − data

So the filter's part is what would be left had the first release been right.
"""

from typing import NamedTuple

import numpy as np

from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.evaluate.scoring import relative
from lpdash.analysis.prepare.labels import Mask
from lpdash.filters import Floats

_ORDINARY = 0.95


class Split(NamedTuple):
    """By date, on the scale of the analysis; NaN where the revision is not a real, known one."""

    data: Floats
    filter: Floats
    total: Floats


def split_revisions(method: Estimator) -> Split:
    problem = method.problem
    h, n, replay = problem.h, problem.n, problem.replay
    # A season that is re-estimated counts as a revision of the data, but a shock does not.
    vintages = replay.adjusted
    first = max(problem.first, min(replay.first, n - h - 1))
    dates, weights = slice(first, n - h), method.weights(slice(first, n - h), 0)
    length = weights.shape[1]
    then = vintages.windows(dates, length)
    later = vintages.windows(slice(first + h, n), length + h)[:, :length]
    data = np.full(n, np.nan)
    data[dates] = np.einsum("tj,tj->t", weights, later - then)
    data[np.abs(data) <= problem.tolerance] = 0
    real = problem.has_revision & (np.arange(n) >= replay.first)
    data, total = (np.where(real, part, np.nan) for part in (data, method.revision))
    return Split(data, total - data, total)


def data_shares(split: Split, scored: Mask, rounding: float) -> tuple[float, float]:
    """RMS(data) / RMS(total): on the scored dates, and without the largest twentieth of totals.

    One crisis can outweigh decades in a sum of squares, and it is always the filter's doing.
    """
    known = scored & np.isfinite(split.total)
    if not known.any():
        return np.nan, np.nan
    data, total = split.data[known], split.total[known]
    calm = np.abs(total) <= np.quantile(np.abs(total), _ORDINARY)
    return relative(data, total, rounding), relative(data[calm], total[calm], rounding)
