"""Which way X-11's longer trends point today, as a check on the one in use."""

from dataclasses import replace

from lpdash.analysis.estimate.methods import EstimatorCache, Request
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.estimate.trend import resolve
from lpdash.analysis.evaluate.uncertainty import latest_change
from lpdash.analysis.prepare import Prepared
from lpdash.analysis.replay.preparing import todays_data
from lpdash.errors import InputError

_MONTHLY_H, _QUARTERLY_H = (6, 11), (3,)


def opposing_length(prepared: Prepared, problem: RevisionProblem, sign: float) -> int | None:
    """The terms of the first longer X-11 trend whose latest change has the opposite sign."""
    if not problem.target.is_polynomial:
        return None
    is_coarse = (problem.data.frequency.per_year or 12) < 12
    for h in _QUARTERLY_H if is_coarse else _MONTHLY_H:
        if h > problem.h and sign * _kept_change(prepared, problem, h) < 0:
            return 2 * h + 1
    return None


def _kept_change(prepared: Prepared, problem: RevisionProblem, h: int) -> float:
    """It depends on neither the h nor the method in use, so a slider does not repeat it."""

    def change() -> float:
        try:
            longer = RevisionProblem(prepared.data, problem.replay, h, 3, "henderson", "fixed")
        except InputError:
            return 0
        method = resolve(EstimatorCache(longer), Request("auto")).replayed
        if problem.replay.releases:
            method = method.applied_to(replace(longer, replay=todays_data(prepared)))
        return float(latest_change(method, slice(longer.n - 1, longer.n))[0].item())

    return prepared.cache.get((_kept_change, h), problem.replay, change)
