"""Which fixed filter to publish: the one that is expected to revise least."""

import math
from typing import Literal, NamedTuple

import numpy as np

from lpdash.analysis.caching import cached
from lpdash.analysis.estimate.fitting import worth_of_a_revision
from lpdash.analysis.estimate.methods import FITTED, FITTED_CALM, FITTED_FILTERS, EstimatorCache
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.evaluate.scoring import NOTABLE_LEAD, diebold_mariano, relative, replay_start
from lpdash.filters import ORDERS, noise_passed

FEWEST_TO_CHOOSE_ON = 30
# The winner of a short replay is often only lucky. So a record is made up to this many dates with
# each filter's typical revision over the baseline's, which is roughly its mean on FRED-MD.
_FULL_RECORD = 150
_TYPICAL = {
    FITTED: 0.92,
    FITTED_CALM: 0.94,
    "musgrave": 1.0,
    "LC": 1.0,
    "QL": 1.05,
    "CN": 1.15,
    "CQ": 1.25,
    "DAF": 1.4,
}
# Against a final trend's own ends, all but the fitted filters typically do about this badly.
_TYPICAL_AGAINST_OWN_ENDS = 1.25
# A filter that passes over twice the baseline's noise must be this far ahead to be worth it.
_NOISY_HANDICAP = 1.05
# Series change, so no record makes a lead surer than this.
_SUREST = 0.9


class Recommendation(NamedTuple):
    """The fixed filter to publish, as `Analysis.recommendation` gives it.

    The baseline is Musgrave's filter, or the final trend's own ends.

    Attributes
    ----------
    key : str
        A key of `METHODS`.
    relative : float
        Its RMS revision over the baseline's, out of sample and away from shocks.
    noise : float
        The noise variance that it passes today, over the baseline's.
    chance : float
        That it goes on revising less than the baseline; at most 0.9. NaN for the baseline itself.
    rival : str or None
        If the baseline won, the least revised of the others.
    reason : {"short", "flat"} or None
        Why the baseline was taken without a contest.

    Examples
    --------
    >>> import lpdash
    >>> found = lpdash.analyze(lpdash.read_example("unemployment"), h=6).recommendation
    >>> found.key, found.relative < 1 < found.noise
    ('fitted', True)
    """

    key: str
    relative: float = 1.0
    noise: float = 1.0
    chance: float = math.nan
    rival: str | None = None
    reason: Literal["short", "flat"] | None = None


@cached
def recommend(estimators: EstimatorCache, judged: bytes) -> Recommendation:
    """`judged` is the mask of the dates to choose on."""
    problem, dates = estimators.problem, np.frombuffer(judged, bool)
    baseline = estimators[problem.baseline]
    count = int(np.count_nonzero(baseline.revision[dates]))
    if replay_start(problem) is None or count < FEWEST_TO_CHOOSE_ON:
        return Recommendation(
            problem.baseline, reason="flat" if 2 * count < dates.sum() else "short"
        )

    rivals = estimators.possible(key for key in _TYPICAL if key != problem.baseline)
    records = {
        key: relative(rival.revision[dates], baseline.revision[dates], problem.data.rounding)
        for key, rival in rivals.items()
    }
    trust = min(count * worth_of_a_revision(problem.symmetric) / _FULL_RECORD, 1)
    expected = {
        key: own**trust * _typical(key, problem) ** (1 - trust) for key, own in records.items()
    }
    usual = noise_passed(baseline.filter(problem.n - 1, 0))
    noise = {key: noise_passed(rivals[key].filter(problem.n - 1, 0)) / usual for key in rivals}
    handicap = {key: _NOISY_HANDICAP if noise[key] > 2 else 1 for key in rivals}
    ahead = {
        key: handicap[key] * expected[key]
        for key in rivals
        if handicap[key] * records[key] <= 1 - NOTABLE_LEAD
    }
    key = _simplest_of_the_best({problem.baseline: 1.0} | ahead, problem)
    if key == problem.baseline:
        return Recommendation(key, rival=min(records, key=records.__getitem__))

    gains = baseline.revision[dates] ** 2 - rivals[key].revision[dates] ** 2
    chance = min(1 - diebold_mariano(gains, problem.h).p_value, _SUREST)
    return Recommendation(key, records[key], noise[key], chance)


def _typical(key: str, problem: RevisionProblem) -> float:
    if problem.target.has_own_ends and key not in FITTED_FILTERS:
        return _TYPICAL_AGAINST_OWN_ENDS
    return _TYPICAL[key]


def _simplest_of_the_best(expected: dict[str, float], problem: RevisionProblem) -> str:
    """One of the paper's families takes one number to state, so it wins if it comes within 1%."""
    limit = (1 + NOTABLE_LEAD) * min(expected.values())
    simple = [key for key in (problem.baseline, *ORDERS) if expected.get(key, math.inf) <= limit]
    return min(simple or expected, key=expected.__getitem__)
