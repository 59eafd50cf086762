"""Which dates count, and how revisions on them compare."""

import math
from collections.abc import Iterable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from lpdash.analysis.estimate.problem import FEWEST_SCORED as FEWEST_SCORED
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.prepare.labels import Mask, between
from lpdash.errors import InputError
from lpdash.filters import Floats

_USUAL_START = 120
# A smaller difference in RMS revision is no lead, however sure a test is of it.
NOTABLE_LEAD = 0.01
# Shocks matter if leaving their dates out moves a ratio of RMS revisions by this much.
SHOCKS_MATTER = 0.03
_CRITICAL = NormalDist().inv_cdf(0.975)


def replay_start(problem: RevisionProblem) -> int | None:
    """The first date that a backtest shows, or None if too few revisions would follow it."""
    halfway = (problem.n - problem.h) // 2
    usual = _USUAL_START if problem.n >= 2 * _USUAL_START else halfway
    start = max(usual, problem.warm_up, problem.replay.first)
    return start if problem.has_revision[start:].sum() >= FEWEST_SCORED else None


def excluded_dates(problem: RevisionProblem, exclude: object) -> Mask | None:
    """`exclude` is None, a period, a pair of the first and the last, or a list of such pairs."""
    if isinstance(exclude, tuple | list) and exclude and isinstance(exclude[0], tuple | list):
        masks = [mask for each in exclude if (mask := excluded_dates(problem, each)) is not None]
        return np.logical_or.reduce(masks) if masks else None
    ends = exclude if isinstance(exclude, tuple | list) else (exclude, exclude)
    if len(ends) != 2:
        raise InputError(
            "Name one period to leave out, such as 2020, or a first and a last, such as "
            "2020-03 and 2021-06."
        )
    if all(end is None or not str(end).strip() for end in ends):
        return None
    return between(problem.data.index, *ends)


def scored_dates(problem: RevisionProblem, excluded: Mask | None) -> Mask:
    """The revised dates of the backtest, or all of them when there is none, less `excluded`."""
    eligible = problem.has_revision & (np.arange(problem.n) >= (replay_start(problem) or 0))
    scored = eligible if excluded is None else eligible & ~excluded
    if scored.sum() < min(FEWEST_SCORED, eligible.sum()):
        raise InputError(
            f"Leaving that period out leaves {scored.sum()} dates to score, which is too few. "
            "Leave out a shorter one."
        )
    return scored


def away_from(shocks: Iterable[int], scored: Mask, h: int) -> Mask | None:
    """`scored` without the dates within h of a shock; None if that leaves all, or under half."""
    away = scored.copy()
    for position in shocks:
        away[max(position - h, 0) : position + h + 1] = False
    return away if max(FEWEST_SCORED, scored.sum() / 2) <= away.sum() < scored.sum() else None


def rms(revisions: Floats) -> float:
    with np.errstate(over="ignore"):
        return float(np.sqrt(np.mean(revisions**2)))


def relative(revisions: Floats, benchmark: Floats, rounding: float) -> float:
    """The ratio of two RMS revisions; NaN when the benchmark is never revised."""
    own, base = (math.sqrt(each @ each / len(each)) for each in (revisions, benchmark))
    return own / base if base > rounding else math.nan


def lead_over(revisions: Floats, baseline: Floats, h: int, rounding: float) -> tuple[float, bool]:
    """The ratio of two RMS revisions, and whether it differs from 1 notably and beyond chance."""
    ratio = relative(revisions, baseline, rounding)
    is_notable = abs(ratio - 1) >= NOTABLE_LEAD
    return ratio, is_notable and differ(revisions, baseline, h, rounding)


def differ(first: Floats, second: Floats, h: int, rounding: float) -> bool:
    """Whether two runs of squared revisions differ by more than chance, at the 5% level."""
    if rms(first - second) <= rounding:
        return False
    return abs(diebold_mariano(first**2 - second**2, h).statistic) > _CRITICAL


class GainTest(NamedTuple):
    """A mean gain over its standard error, and the degrees of freedom of that error."""

    statistic: float
    freedom: float

    @property
    def p_value(self) -> float:
        """One-sided: the chance of so large a gain if there were none."""
        return float(stdtr(self.freedom, -self.statistic))


def diebold_mariano(gains: Floats, overlap: int) -> GainTest:
    """Diebold and Mariano's test of the differences d between two runs of losses.

    The statistic is ``√n · mean(d) / √(Σ_k (1 − |k| / K) γ_k)``, where γ are the autocovariances
    of d (Newey and West), and K − 1 is `overlap` or the cube root of n if that is more.
    """
    gains, n = gains / (np.abs(gains).max() or 1), len(gains)
    width = min(max(overlap, round(n ** (1 / 3))) + 1, n)
    # Squared moving sums give Bartlett's weights on the autocovariances, in one pass.
    totals = np.cumsum(np.pad(gains - gains.mean(), width))
    variance = np.sum((totals[width:] - totals[:-width]) ** 2) / (width * n)
    statistic = math.sqrt(n / max(variance, 1e-30)) * float(gains.mean())
    return GainTest(statistic, max(1.5 * n / width - 1, 1))
