"""Join estimates that were made on overlapping pieces of a series."""

import numpy as np

from lpdash.filters import Floats

# X-11's seasonal filters reach about half this far.
OVERLAP_YEARS = 6


def spliced(earlier: Floats, later: Floats, length: int, per_year: int) -> Floats:
    """`length` rows that begin as `earlier` and end as `later`, fading from one to the other."""
    first = length - len(later)
    if not first:
        return later
    overlap = min(len(earlier) - first, len(later), OVERLAP_YEARS * per_year)
    weights = np.linspace(0, 1, overlap + 2)[1:-1]
    blend = (1 - weights) * earlier[first : first + overlap].T + weights * later[:overlap].T
    return np.concatenate([earlier[:first], blend.T, later[overlap:]])
