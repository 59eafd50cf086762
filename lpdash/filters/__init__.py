"""Settings to weights, frequency response and criteria. Cached; NumPy and SciPy only."""

from lpdash.filters.criteria import (
    CRITERIA,
    all_criteria,
    mean_delay,
    noise_passed,
    preserved_degree,
    revision_parts,
)
from lpdash.filters.designing import TUNINGS, design, family_named, ratio_for_ic, ratio_line
from lpdash.filters.families import FAMILIES
from lpdash.filters.families.minimum_revision import (
    ORDERS,
    RatioLine,
    default_ratio,
    ic_ratio,
    musgrave_ratio,
    ratio_from_ic,
)
from lpdash.filters.filter import Filter, Floats, describe_settings, read_only
from lpdash.filters.local_polynomial import KERNELS, fitted_polynomial, kernel_weights
from lpdash.filters.pasted import MAX_WEIGHTS, parse_weights
from lpdash.filters.penalties import PASSBAND
from lpdash.filters.settings import MAX_DEGREE, MAX_H, WINDOWS, Family
from lpdash.filters.weight_table import check_filters, is_weight_table, parse_weight_table

__all__ = [
    "CRITERIA",
    "FAMILIES",
    "KERNELS",
    "MAX_DEGREE",
    "MAX_H",
    "MAX_WEIGHTS",
    "ORDERS",
    "PASSBAND",
    "TUNINGS",
    "WINDOWS",
    "Family",
    "Filter",
    "Floats",
    "RatioLine",
    "all_criteria",
    "check_filters",
    "default_ratio",
    "describe_settings",
    "design",
    "family_named",
    "fitted_polynomial",
    "ic_ratio",
    "is_weight_table",
    "kernel_weights",
    "mean_delay",
    "musgrave_ratio",
    "noise_passed",
    "parse_weight_table",
    "parse_weights",
    "preserved_degree",
    "ratio_for_ic",
    "ratio_from_ic",
    "ratio_line",
    "read_only",
    "revision_parts",
]
