"""Forecast combination: a weighted mean of methods, by the revisions known at each date."""

from collections.abc import Mapping, Sequence

import numpy as np

from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.estimate.ratios import BestRatio
from lpdash.analysis.estimate.running import effective_count, exponentially_weighted_mean, quotient
from lpdash.analysis.replay.vintages import stacked
from lpdash.filters import Filter, Floats

_LOSS_MEMORY = 0.995
_SCALE_MEMORY = 0.9
_SMALLEST_SHARE = 0.05
# Successive revisions overlap, so at least this many count as one independent observation.
_LEAST_OVERLAP = 8
_NEGLIGIBLE_LOSS = 1e-6


class Combination(Estimator):
    """``Σ_i share_i,t · estimate_i,t``. `shares` has a row for each date t."""

    def __init__(
        self, problem: RevisionProblem, parts: Mapping[str, Estimator], shares: Floats
    ) -> None:
        super().__init__(problem)
        self._parts, self._shares = parts, shares

    def shares(self, date: int) -> dict[str, float]:
        """The methods in use at a date, the largest share first."""
        pairs = zip(self._parts, self._shares[date].tolist(), strict=True)
        return {key: share for key, share in sorted(pairs, key=lambda pair: -pair[1]) if share}

    def estimates(self, dates: slice, qs: Sequence[int]) -> Floats:
        total = np.zeros((dates.stop - dates.start, len(qs)))
        for part, shares in zip(self._parts.values(), self._shares[dates].T, strict=True):
            if shares.any():
                own = part.real_time[dates, None] if list(qs) == [0] else part.estimates(dates, qs)
                total += np.where(shares[:, None] > 0, shares[:, None] * own, 0)
        return total

    def weights(self, dates: slice, q: int) -> Floats:
        weights = stacked([part.weights(dates, q) for part in self._parts.values()])
        return np.asarray(np.einsum("ti,itj->tj", self._shares[dates], weights))

    def filter(self, date: int, q: int) -> Filter:
        shares = self.shares(date)
        filters = [self._parts[key].filter(date, q) for key in shares]
        mix, weights = np.array(list(shares.values())), stacked([f.weights for f in filters])
        return Filter(mix @ weights, q, float(mix @ [f.constant for f in filters]))

    def applied_to(self, other: RevisionProblem) -> Estimator:
        shares = self.shares(self.problem.n - 1)
        parts = {key: self._parts[key].applied_to(other) for key in shares}
        return Combination(other, parts, np.tile(list(shares.values()), (other.n, 1)))


def best_so_far(problem: RevisionProblem, parts: Mapping[str, Estimator]) -> Combination:
    """The paper's rule: all weight on the family whose sum of squared revisions is least."""
    errors = np.column_stack(
        [
            part.squared_error
            if isinstance(part, BestRatio)
            else problem.known_total(part.revision**2)
            for part in parts.values()
        ]
    )
    # Neighbouring families share an end point; rounding must not decide between them.
    as_good = errors <= errors.min(axis=1, keepdims=True) * (1 + 1e-9)
    return Combination(problem, parts, np.eye(len(parts))[as_good.argmax(axis=1)])


def weighted_by_revisions(
    problem: RevisionProblem, parts: Mapping[str, Estimator], priors: Mapping[str, float]
) -> Combination:
    """Shares that start at `priors` and follow the likelihood of each method's revisions r:

        share_i ∝ prior_i · L_i^(−N),    L_i = EWM(r_i² / usual),    usual = EWM(Σ prior_i r_i²)

    EWM is an exponentially weighted mean over the known revisions, and N their effective count
    over h, since successive revisions overlap. Dividing by the size usual at the time keeps one
    crisis from deciding the shares. Shares under 5% are dropped.
    """
    revisions = np.column_stack([part.revision for part in parts.values()])
    origin, prior = problem.vintages.origin, np.array([priors[key] for key in parts])
    squares = problem.when_known(revisions**2)[origin:]
    usual = exponentially_weighted_mean(squares @ prior / prior.sum(), _SCALE_MEMORY)
    losses = exponentially_weighted_mean(quotient(squares, usual[:, None]), _LOSS_MEMORY)
    evidence = effective_count(np.arange(1, len(squares) + 1), _LOSS_MEMORY)
    deviance = (
        evidence[:, None] / max(problem.h, _LEAST_OVERLAP) * np.log(losses + _NEGLIGIBLE_LOSS)
    )
    shares = prior * np.exp(deviance.min(axis=1, keepdims=True) - deviance)
    shares[shares < _SMALLEST_SHARE * shares.sum(axis=1, keepdims=True)] = 0
    shares /= shares.sum(axis=1, keepdims=True)
    shares = np.pad(shares, ((origin, 0), (0, 0)), mode="edge")
    if not problem.target.is_polynomial:
        shares[: problem.first_blended] = prior == prior.max()
    return Combination(problem, parts, shares)
