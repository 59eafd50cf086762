"""Names, numbers and comparisons as they read in the middle of a sentence."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from lpdash.analysis.estimate.methods import BENCHMARK, FITTED_FILTERS, METHODS
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.prepare.observations import Observations
from lpdash.filters.targets import LOCAL_POLYNOMIAL, FinalTrend
from lpdash.formatting import fixed, rounded

_MOST_PLACES = 8
_STILL = 0.01


def method_title(key: str, target: FinalTrend = LOCAL_POLYNOMIAL) -> str:
    """As in a menu or a table. Where a target has ends of its own, DAF is those."""
    if key == "DAF" and target.has_own_ends:
        return f"{target.name.upper()}'s own ends"
    return METHODS[key].title


def method_name(key: str, target: FinalTrend = LOCAL_POLYNOMIAL) -> str:
    title = method_title(key, target)
    if key == BENCHMARK or title != METHODS[key].title:
        return title
    if key.isupper():
        return key
    name = title if title[:2].isupper() else title[0].lower() + title[1:]
    return f"the {name}" if key in FITTED_FILTERS else name


def baseline_name(problem: RevisionProblem) -> str:
    """As in "less than Musgrave's" or "less than HP's own ends"."""
    return method_name(problem.baseline, problem.target).removesuffix(" filter")


def final_trend(problem: RevisionProblem, owner: str | None = None) -> str:
    """`owner` is the method, if that has a final trend of its own."""
    terms = f"{2 * problem.h + 1}-term"
    if owner:
        return f"{method_name(owner)}'s own {terms} symmetric filter"
    if not problem.target.is_polynomial:
        return problem.target.phrase
    if problem.is_henderson:
        return f"the {terms} Henderson trend"
    return f"the {terms} trend of degree {problem.degree} with the {problem.kernel} kernel"


def against_musgrave(relative: float, baseline: str = "Musgrave's filter") -> str:
    """A ratio of RMS revisions, as in "it revised 12% less than Musgrave's filter"."""
    if math.isnan(relative):
        return f"cannot be compared with {baseline}, which was never revised"
    if not round(100 * abs(relative - 1)):
        return f"revised as much as {baseline}"
    return f"revised {less_or_more(relative)} than {baseline}"


def reads_differently(first: float, second: float) -> bool:
    """Whether two ratios of revisions differ once they are rounded to whole per cents."""
    return f"{first:.2f}" != f"{second:.2f}"


def less_or_more(relative: float) -> str:
    if not round(100 * abs(relative - 1)):
        return "as much"
    if relative > 1:
        return f"{relative - 1:,.0%} more"
    return "over 99% less" if relative < 0.01 else f"{1 - relative:.0%} less"


def chance(probability: float) -> str:
    """No finite record proves a certainty."""
    if probability > 0.99:
        return "over 99%"
    return "under 1%" if probability < 0.01 else f"{probability:.0%}"


def level_format(data: Observations) -> Callable[[float], str]:
    """Writes numbers to as many places as show the series' usual movement to two digits."""
    values = data.in_units(data.values)[data.observed]
    if np.ptp(data.values) <= 1e3 * data.rounding:
        values = np.asarray(data.given.dropna(), np.float64)
    movement = float(np.abs(np.diff(values)).mean())
    places = 1 - math.floor(math.log10(movement)) if movement else math.inf
    # With its steps set aside as shocks, a fee or a policy rate hardly moves at all.
    if (
        abs(places) > _MOST_PLACES
        or movement < _STILL * np.abs(np.diff(data.given.dropna())).mean()
    ):
        return partial(rounded, digits=6)
    return partial(fixed, places=max(int(places), 0))
