"""Dagum and Bianconcini's reproducing-kernel filters: one kernel, stretched to suit each q.

    v_j(b) = K(j / b) / Σ K(k / b)  on lags -h..q,  with  K(t) = (1 - t²)²(1 - 3t²)

The symmetric filter w has the bandwidth b = h + 1. Each other q takes the b from h to 3h that
minimises ``Σ (v_j(b) - w_j)²``.
"""

import numpy as np
from numpy.typing import ArrayLike

from lpdash.filters.filter import Filter, Floats
from lpdash.filters.settings import Family, Settings


def _weights(h: int, q: int, bandwidths: ArrayLike) -> Floats:
    """``v(b)``, a row for each bandwidth."""
    squares = (np.arange(-h, q + 1) / np.asarray(bandwidths)[..., None]) ** 2
    kernel = (1 - squares) ** 2 * (1 - 3 * squares)
    return np.asarray(kernel / kernel.sum(axis=-1, keepdims=True))


def _build(settings: Settings) -> Filter:
    h, q = settings.h, settings.q
    symmetric = _weights(h, h, h + 1)
    if q == h:
        return Filter(symmetric, q)
    # The distance can have two dips, so search a grid and narrow it around the lower one.
    low, high = float(h), 3.0 * h
    for _ in range(6):
        grid = np.linspace(low, high, 41)
        candidates = _weights(h, q, grid)
        best = int(((candidates - symmetric[: h + q + 1]) ** 2).sum(axis=1).argmin())
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return Filter(candidates[best], q)


RKHS = Family(
    name="RKHS",
    title="Reproducing kernel",
    summary="Stretches one kernel until it comes nearest to its own symmetric filter.",
    build=_build,
    own_target=True,
)
