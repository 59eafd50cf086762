"""Choosing among methods at each date, from the revisions that were known by then."""

from collections.abc import Mapping

import numpy as np

from lpdash.analysis.estimators import Blend, Estimator
from lpdash.analysis.history import History, fading_count, fading_mean, quotient
from lpdash.analysis.ratios import Refitted

_RECORD_MEMORY = 0.995
_SCALE_MEMORY = 0.9
_SMALLEST_SHARE = 0.05
# However short the filter, this many revisions count as one: a few lucky ones must not decide.
_LEAST_DOUBT = 8
_NEGLIGIBLE_LOSS = 1e-6


def papers_rule(history: History, parts: Mapping[str, Estimator]) -> Blend:
    """All weight on the family that, at its best ratio, had the least error so far."""
    errors = np.column_stack(
        [
            part.squared_error
            if isinstance(part, Refitted)
            else history.known_total(part.revision**2)
            for part in parts.values()
        ]
    )
    # Neighbouring families share an end point; rounding must not decide between them.
    as_good = errors <= errors.min(axis=1, keepdims=True) * (1 + 1e-9)
    return Blend(history, parts, np.eye(len(parts))[as_good.argmax(axis=1)])


def by_record(
    history: History, parts: Mapping[str, Estimator], priors: Mapping[str, float]
) -> Blend:
    """Shares that start at `priors` and follow the likelihood of each method's past revisions."""
    squares = history.when_known(np.column_stack([p.revision for p in parts.values()]) ** 2)
    prior = np.array([priors[key] for key in parts])
    # Errors count against the size usual at the time, so one crisis cannot settle the matter.
    usual = fading_mean(squares @ prior / prior.sum(), _SCALE_MEMORY)
    losses = quotient(squares, usual[:, None])
    evidence = fading_count(np.arange(1, history.n + 1), _RECORD_MEMORY)
    # Successive revisions overlap, so a longer filter gives fewer independent ones.
    cases = evidence[:, None] / max(history.h, _LEAST_DOUBT)
    record = cases * np.log(fading_mean(losses, _RECORD_MEMORY) + _NEGLIGIBLE_LOSS)
    shares = prior * np.exp(record.min(axis=1, keepdims=True) - record)
    shares[shares < _SMALLEST_SHARE * shares.sum(axis=1, keepdims=True)] = 0
    return Blend(history, parts, shares / shares.sum(axis=1, keepdims=True))
