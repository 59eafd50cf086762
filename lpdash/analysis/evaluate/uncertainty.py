"""How far the last estimates may still move, and which way they point, judged by past revisions."""

from collections.abc import Iterator
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.estimate.running import quotient
from lpdash.analysis.estimate.vintage_statistics import volatility
from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.shocks import UNDECIDED
from lpdash.analysis.replay.vintages import Vintages
from lpdash.filters import Floats

COVERAGE = 0.9
_FEWEST_REVISIONS = 19
_FEWEST_FOR_DIRECTION = 8
_DATES_AT_ONCE = 1000


class _Evidence(NamedTuple):
    """How many known revisions count, each over the volatility at its date to this `power`."""

    dates: int
    power: float
    released_only: bool

    def first(self, problem: RevisionProblem) -> int:
        return problem.replay.first if self.released_only else problem.replay.first_prepared


_FILTER_ONLY = _Evidence(1000, 1, released_only=False)
# Agencies change how they revise their data, so only recent revisions count. And revisions of the
# data, or of their season, shrink less in calm times than a filter's do.
_WITH_THE_DATA = _Evidence(180, 0.5, released_only=True)


def _evidence_by_date(problem: RevisionProblem) -> Iterator[tuple[_Evidence, Mask]]:
    """Each kind and its dates: the second holds once the data have been revised."""
    revised = problem.data_were_revised
    for evidence, dates in (_FILTER_ONLY, ~revised), (_WITH_THE_DATA, revised):
        if dates.any():
            yield evidence, dates


def half_widths(method: Estimator, today: Vintages, with_shocks: Floats) -> Floats | None:
    """For q from 0 to h − 1, at the volatility s of `today`'s data; None with too few revisions.

        half-width = s^p · 90% quantile of |revision_t| / s_t^p

    So the band widens in rough times and narrows in calm ones. `with_shocks` is the series before
    any shock was set aside.
    """
    problem = method.problem
    evidence = _WITH_THE_DATA if problem.data_were_revised[-1] else _FILTER_ONLY
    latest, power = problem.n - problem.h - evidence.dates, evidence.power
    dates = slice(max(problem.warm_up, evidence.first(problem), latest), problem.n)
    if problem.informative[dates].sum() < _FEWEST_REVISIONS:
        return None
    sizes = _sizes(method, dates, range(problem.h), power)
    widths = _quantile(sizes.T) * volatility(today)[-1] ** power
    changes = np.diff(with_shocks[-_FILTER_ONLY.dates :])
    step = changes.std() / np.sqrt(_share_moving(problem)[-1])
    return _within_reason(widths, step * _walk_widths(method), np.ptp(with_shocks))


def past_half_widths(method: Estimator) -> Floats:
    """The half-width at q = 0 that each date had, from the revisions known by then."""
    problem = method.problem
    widths, counts = np.full((2, problem.n), np.nan)
    for evidence, dates in _evidence_by_date(problem):
        sizes = _sizes(method, problem.dates, range(1), evidence.power)[:, 0]
        counted = np.arange(problem.n) >= max(problem.warm_up, evidence.first(problem))
        sizes[~counted], counts[dates] = (
            np.nan,
            problem.known_total(counted.astype(np.float64))[dates],
        )
        quantiles = np.concatenate([*map(_quantile, _known(sizes, problem.h, evidence.dates))])
        widths[dates] = (quantiles * volatility(problem.vintages) ** evidence.power)[dates]
    with_shocks = problem.replay.adjusted
    latest = pd.DataFrame(with_shocks.windows(problem.dates, 2))
    changes = (latest[1] - latest[0]).where(with_shocks.lengths > 1)
    steps = changes.rolling(_FILTER_ONLY.dates - 1, min_periods=1).std(ddof=0).to_numpy()
    steps = steps / np.sqrt(_share_moving(problem))
    values = latest[1].where(with_shocks.lengths > 0)
    spans = (values.cummax() - values.cummin()).to_numpy()
    widths = _within_reason(widths, steps * _walk_widths(method)[0], spans)
    return np.where(counts < _FEWEST_REVISIONS, np.nan, widths)


def _share_moving(problem: RevisionProblem) -> Floats:
    """At each date, the share of recent dates outside a flat stretch; 1 if there are none."""
    moving = pd.Series(~problem.stood_still).iloc[problem.vintages.origin + 1 :]
    shares = moving.rolling(_FILTER_ONLY.dates - 1, min_periods=1).mean()
    return np.asarray(shares.where(shares > 0).reindex(range(problem.n)).fillna(1), np.float64)


def outcome_range(undecided: Floats) -> Floats:
    """A row for each size of undecided shock: how far its trend may yet move, down and up."""
    return np.sort(np.outer(undecided, [-UNDECIDED.lasting, 1 - UNDECIDED.lasting]), axis=1)


def _sizes(method: Estimator, dates: slice, qs: range, power: float) -> Floats:
    """A flat stretch says nothing about revisions in a series that moves, so it does not count."""
    revisions = np.abs(method.revisions(dates, qs))
    revisions[method.problem.stood_still[dates]] = np.nan
    scale = volatility(method.problem.vintages)[dates, None] ** power
    return np.where(np.isnan(revisions), np.nan, quotient(revisions, scale))


def _quantile(sizes: Floats) -> Floats:
    """Of each row's m numbers, the one of rank 0.9 (m + 1), which holds in a small sample too."""
    ordered, count = np.sort(sizes, axis=1), np.isfinite(sizes).sum(axis=1)
    rank = np.maximum(COVERAGE * (count + 1) - 1, 0)
    rows, below = np.arange(len(sizes)), np.floor(rank).astype(int)
    low, high = ordered[rows, below], ordered[rows, np.minimum(below + 1, count - 1)]
    return np.where(count < _FEWEST_REVISIONS, np.nan, low + (rank - below) * (high - low))


def _known(sizes: Floats, h: int, count: int, first: int = 0) -> Iterator[Floats]:
    """Blocks of rows from `first` on. Row t has the `count` sizes up to t − h: those known at t."""
    rows = sliding_window_view(np.append(np.full(h + count - 1, np.nan), sizes[:-h]), count)
    unused = max(count - len(sizes), 0)
    for start in range(first, len(rows), _DATES_AT_ONCE):
        yield rows[start : start + _DATES_AT_ONCE, unused:]


def _walk_widths(method: Estimator) -> Floats:
    """For a random walk with unit steps: z · √Σ W_k², W_k the weight from k periods on."""
    beyond = np.cumsum(method.target.weights[: method.problem.h]) ** 2
    return np.asarray(NormalDist().inv_cdf((1 + COVERAGE) / 2) * np.sqrt(np.cumsum(beyond))[::-1])


def _within_reason(widths: Floats, fallback: Floats, span: Floats | float) -> Floats:
    """Neither nil nor wider than the whole `span` of the series, as it can be after a flat stretch.

    A series that has nearly always stood still has no revisions to go by, yet it can move.
    """
    return np.minimum(np.where(widths > 1e-6 * fallback, widths, fallback), span)


def chance_of_rising(method: Estimator, start: int, current: Estimator | None = None) -> Floats:
    """For each date from `start` on, P(final trend rises into that date), from what was known.

    With d the trend's latest change and r the m known revisions of that change, each over the
    volatility plus 2|d| at its date, and taking r to be symmetric:

        P = 1/2 + sign(d) / 2 · #{|r| < |d|} / (m + 1)

    `current` gives d, where that rests on other data than `method` was replayed on.
    """
    problem, current = method.problem, current or method
    h, n, vintages, count = problem.h, problem.n, problem.vintages, _FILTER_ONLY.dates
    dates, asked = slice(max(start - h - count, 0), n), slice(start, n)
    final = -np.diff(vintages.smoothed(method.target, slice(dates.start + h, n), [h, h + 1]))
    change, scale = _latest_change(method, dates)
    revision = np.abs(problem.difference(np.append(final, np.full(h, np.nan)), change))
    usable = (problem.informative & ~problem.stood_still)[dates] & np.isfinite(revision)
    sizes = np.where(usable, quotient(revision, scale), np.nan)

    change, scale = _latest_change(current, asked)
    # A hair less, so that rounding error cannot decide a tie in data that move in equal steps.
    margin = (1 - 1e-7) * np.abs(change) / np.maximum(scale, 1e-200)
    shares = np.empty(len(margin))
    for evidence, holds in _evidence_by_date(problem):
        counted = np.where(np.arange(n)[dates] >= evidence.first(problem), sizes, np.nan)
        found = _share_below(margin, _known(counted, h, count, start - dates.start))
        shares[holds[asked]] = found[holds[asked]]
    return np.asarray(0.5 + 0.5 * np.sign(change) * shares)


def _share_below(limits: Floats, blocks: Iterator[Floats]) -> Floats:
    shares, starts = [], range(_DATES_AT_ONCE, len(limits), _DATES_AT_ONCE)
    for known, limit in zip(blocks, np.split(limits[:, None], starts), strict=True):
        m = np.isfinite(known).sum(axis=1)
        share = (known < limit).sum(axis=1) / (m + 1)
        shares.append(np.where(m < _FEWEST_FOR_DIRECTION, np.nan, share))
    return np.concatenate(shares)


def _latest_change(method: Estimator, dates: slice) -> tuple[Floats, Floats]:
    """The trend's latest change at each date, and the scale of that change's revision."""
    problem = method.problem
    latest = method.tails(dates, 2) if problem.h < 2 else method.estimates(dates, [0, 1])
    smooth = latest - problem.vintages.shifts(dates, [0, 1])
    change, slope = (problem.difference(*each.T) for each in (latest, smooth))
    # A steep trend is revised by more, and must not make a flat one look less sure than it is.
    return change, volatility(problem.vintages)[dates] + 2 * np.abs(slope)
