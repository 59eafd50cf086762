"""Settings to weights, frequency response and criteria. Cached; NumPy and SciPy only."""

from lpdash.filters.criteria import (
    CRITERIA,
    all_criteria,
    mean_delay,
    noise_passed,
    preserved_degree,
    revision_parts,
)
from lpdash.filters.designing import (
    TUNINGS,
    USUAL_H,
    design,
    family_named,
    ratio_for_ic,
    ratio_line,
    refuse_unsuited,
    why_unsuited,
)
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
from lpdash.filters.hodrick_prescott import (
    LEAST_LAM,
    MOST_LAM,
    cutoff_period,
    default_lam,
    hp_trend,
)
from lpdash.filters.local_polynomial import KERNELS, fitted_polynomial, kernel_weights
from lpdash.filters.pasted import MAX_WEIGHTS, order_notice, parse_weights, same_weights
from lpdash.filters.penalties import PASSBAND
from lpdash.filters.settings import MAX_DEGREE, MAX_H, WINDOWS, Family
from lpdash.filters.targets import (
    LOCAL_POLYNOMIAL,
    TARGETS,
    FinalTrend,
    Target,
    TargetLike,
    final_trend,
)
from lpdash.filters.weight_table import check_filters, is_weight_table, parse_weight_table

__all__ = [
    "CRITERIA",
    "FAMILIES",
    "KERNELS",
    "LEAST_LAM",
    "LOCAL_POLYNOMIAL",
    "MAX_DEGREE",
    "MAX_H",
    "MAX_WEIGHTS",
    "MOST_LAM",
    "ORDERS",
    "PASSBAND",
    "TARGETS",
    "TUNINGS",
    "USUAL_H",
    "WINDOWS",
    "Family",
    "Filter",
    "FinalTrend",
    "Floats",
    "RatioLine",
    "Target",
    "TargetLike",
    "all_criteria",
    "check_filters",
    "cutoff_period",
    "default_lam",
    "default_ratio",
    "describe_settings",
    "design",
    "family_named",
    "final_trend",
    "fitted_polynomial",
    "hp_trend",
    "ic_ratio",
    "is_weight_table",
    "kernel_weights",
    "mean_delay",
    "musgrave_ratio",
    "noise_passed",
    "order_notice",
    "parse_weight_table",
    "parse_weights",
    "preserved_degree",
    "ratio_for_ic",
    "ratio_from_ic",
    "ratio_line",
    "read_only",
    "refuse_unsuited",
    "revision_parts",
    "same_weights",
    "why_unsuited",
]
