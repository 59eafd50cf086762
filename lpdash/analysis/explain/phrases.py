"""Names, numbers and comparisons as they read in the middle of a sentence."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from lpdash.analysis.estimate.methods import BENCHMARK, METHODS
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.evaluate.backtest import Comparison
from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.prepare.observations import Observations
from lpdash.formatting import fixed, rounded

_MOST_PLACES = 8
_STILL = 0.01
# A loss of more than this is shown, even where a test cannot confirm it.
_CLOSE = 1.05


def method_name(key: str) -> str:
    title = METHODS[key].title
    if key == BENCHMARK:
        return title
    if key.isupper():
        return key
    return title if title[:2].isupper() else title[0].lower() + title[1:]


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


def baseline_name(comparison: Comparison, other: str | None = None) -> str:
    """`other` stands for any baseline but Musgrave's filter."""
    return (
        method_name(comparison.baseline) if comparison.baseline == BENCHMARK or not other else other
    )


def record_in_full(analysis: Findings, method: str | None, baseline: str) -> str:
    """A lead that may be chance reads as a tie. If shocks decide, the lead without them follows."""
    overall, calm = analysis.compare(method), analysis.compare(method, near_shocks=False)
    text = against_musgrave(overall.relative, baseline)
    if math.isnan(overall.relative):
        return text
    differs = not math.isnan(calm.relative) and reads_differently(overall.relative, calm.relative)
    if analysis.backtest and analysis.backtest.shocks_decide and differs:
        text += f", and {less_or_more(calm.relative)} away from shocks"
        return f"{text}, perhaps by chance" if overall.tied and calm.tied else text
    if not overall.tied or not calm.tied:
        return text
    return f"{text}, perhaps by chance" if overall.relative > _CLOSE else f"tied with {baseline}"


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
