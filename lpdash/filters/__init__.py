"""Settings to weights, frequency response and criteria. Cached; NumPy and SciPy only."""

from lpdash.filters.designing import design, family_named, ratio_line
from lpdash.filters.families import FAMILIES
from lpdash.filters.families.minimum_revision import RatioLine, musgrave_ratio
from lpdash.filters.filter import Filter, Floats
from lpdash.filters.kernels import KERNELS
from lpdash.filters.settings import MAX_DEGREE, MAX_H, WINDOWS, Family

__all__ = [
    "FAMILIES",
    "KERNELS",
    "MAX_DEGREE",
    "MAX_H",
    "WINDOWS",
    "Family",
    "Filter",
    "Floats",
    "RatioLine",
    "design",
    "family_named",
    "musgrave_ratio",
    "ratio_line",
]
