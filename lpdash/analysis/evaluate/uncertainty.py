"""How far the last estimates may still move, and which way they point, judged by past revisions."""

import weakref
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.estimate.running import quotient
from lpdash.analysis.estimate.vintage_statistics import volatility
from lpdash.analysis.evaluate.surprise import recent_surprise
from lpdash.analysis.prepare.shocks import UNDECIDED
from lpdash.filters import Floats

COVERAGE = 0.9
FEWEST_REVISIONS = 19
_FEWEST_FOR_DIRECTION = 8
_DATES_AT_ONCE = 1000
NORMAL_QUANTILE = NormalDist().inv_cdf((1 + COVERAGE) / 2)
# In revisions of a random walk. It comes to 0.18 for the newest value of a 13-term Henderson trend.
_PER_SURPRISE = 0.43
# While a shock is undecided the band spans both outcomes, which covers most of the surprise.
_WHILE_UNDECIDED = 0.25


class Evidence(NamedTuple):
    """How many known revisions count, each over the volatility at its date to this `power`."""

    dates: int
    power: float
    released_only: bool
    # Successive revisions share most of their h periods, so m of them are few independent ones.
    overlap: float = 0

    def first(self, problem: RevisionProblem) -> int:
        return problem.replay.first if self.released_only else problem.replay.first_prepared

    def first_sized(self, problem: RevisionProblem) -> int:
        """The first date whose revision says how large the next will be."""
        return max(self.first(problem), problem.first if self.overlap else problem.warm_up)

    def widening(self, problem: RevisionProblem, count: Floats | int) -> Floats | float:
        """What makes up for the overlap of so many revisions."""
        return 1 + self.overlap * problem.h / np.maximum(count, 1)

    def scale(self, method: Estimator) -> Floats:
        return volatility(method.problem.vintages) ** self.power


_FILTER_ONLY = Evidence(1000, 1, released_only=False)
# Agencies change how they revise their data, so only recent revisions count. And revisions of the
# data, or of their season, shrink less in calm times than a filter's do.
_WITH_THE_DATA = Evidence(180, 0.5, released_only=True)
# A gap is revised for a dozen years, about which today's volatility says little.
_OVER_YEARS: dict[str, Any] = {"power": 0.5, "overlap": 0.25}


def evidence_by_date(problem: RevisionProblem, start: int) -> Iterator[tuple[Evidence, slice]]:
    """Each kind and its dates from `start` on: the second holds once the data have been revised."""
    changes = _OVER_YEARS if problem.target.declared.has_gap else {}
    revised = max(problem.n - int(problem.data_were_revised.sum()), start)
    if start < revised:
        yield _FILTER_ONLY._replace(**changes), slice(start, revised)
    if revised < problem.n:
        yield _WITH_THE_DATA._replace(**changes), slice(revised, problem.n)


def trend_at_ages(method: Estimator, dates: slice, ages: Sequence[int]) -> Floats:
    """A row for each date t, a column for each ascending age: the trend for t − age, as of t."""
    h = method.problem.h
    young, old = [age for age in ages if age < h], [age for age in ages if age >= h]
    parts = [_estimates(method, dates, young)] if young else []
    parts += [method.problem.vintages.smoothed(method.target, dates, old)] if old else []
    return np.hstack(parts)


def _estimates(method: Estimator, dates: slice, qs: list[int]) -> Floats:
    """Today's band, chances and ranges all read the same past estimates, so those are kept."""
    problem = method.problem
    first = max(problem.n - problem.h - _FILTER_ONLY.dates - 2, 0)
    if dates.start < first or dates.start == problem.n - 1:
        return method.estimates(dates, qs)
    compute = partial(method.estimates, slice(first, problem.n), range(problem.h))
    kept = method.cache.get(_estimates, None, compute)
    return kept[dates.start - first : dates.stop - first, qs]


def half_widths(
    method: Estimator, start: int, qs: range, current: Estimator | None = None
) -> Floats:
    """A row for each date from `start` on, a column for each q: the band as it stood at that date.

        half-width² = (s^p · 90% quantile of |revision_t| / s_t^p)² + (allowance for surprises)²

    The volatility s widens it in rough times and narrows it in calm ones. It is NaN with too few
    revisions. `current` gives s, where that rests on other data than `method` was replayed on.
    """
    problem, rows = method.problem, []
    for evidence, dates in evidence_by_date(problem, start):
        first = evidence.first_sized(problem)
        past = slice(max(first, dates.start - problem.h - evidence.dates), dates.stop)
        counts = problem.known_total((np.arange(problem.n) >= first).astype(np.float64))
        is_known = counts[dates, None] >= FEWEST_REVISIONS
        if not is_known.any():
            rows.append(np.full((dates.stop - dates.start, len(qs)), np.nan))
            continue
        sizes = np.full((dates.stop - min(past.start, dates.start), len(qs)), np.nan)
        sizes[past.start - past.stop :] = _sizes(method, past, qs, evidence)
        blocks = _known(sizes, problem.h, evidence.dates, dates.start - dates.stop + len(sizes))
        widths = np.concatenate([*map(quantile, blocks)])
        widths *= (evidence.scale(current or method) * evidence.widening(problem, counts))[
            dates, None
        ]
        # A series that has nearly always stood still has no revisions to go by, yet it can move.
        steps, spans = (each[dates, None] for each in _steps_and_spans(problem))
        fallback = steps * NORMAL_QUANTILE * _walk_revisions(method)[qs]
        widths = np.where(widths > 1e-6 * fallback, widths, fallback)
        widths = np.hypot(widths, surprise_allowance(method, dates)[:, qs])
        rows.append(np.where(is_known, np.minimum(widths, spans), np.nan))
    return np.vstack(rows)


def surprise_allowance(method: Estimator, dates: slice) -> Floats:
    """A row for each date, a column for each q: what recent surprises add to the half-width."""
    replay = method.problem.replay
    surprise = recent_surprise(replay)[dates]
    surprise = np.where(replay.undecided[dates], _WHILE_UNDECIDED * surprise, surprise)
    return np.outer(surprise, _PER_SURPRISE * _walk_revisions(method))


def _steps_and_spans(problem: RevisionProblem) -> tuple[Floats, Floats]:
    """At each date, the size of the series' steps when it moves, and its range so far."""

    def compute() -> tuple[Floats, Floats]:
        latest = pd.DataFrame(with_shocks.windows(problem.dates, 2))
        is_change = with_shocks.lengths > 1
        recent = pd.DataFrame({"change": latest[1] - latest[0], "moving": ~problem.stood_still})
        window = recent.astype(float)[is_change].rolling(_FILTER_ONLY.dates - 1, min_periods=1)
        share = window["moving"].mean()
        steps = window["change"].std(ddof=0) / share.where(share > 0, 1) ** 0.5
        values = latest[1].where(with_shocks.lengths > 0)
        spans = values.cummax() - values.cummin()
        return steps.reindex(latest.index).to_numpy(), spans.to_numpy()

    with_shocks = problem.replay.adjusted
    # A strong key would make a cycle, and keep the series in memory after its analysis.
    return problem.vintages.cache.get(_steps_and_spans, weakref.ref(with_shocks), compute)


def outcome_range(undecided: Floats) -> Floats:
    """A row for each size of undecided shock: how far its trend may yet move, down and up."""
    return np.sort(np.outer(undecided, [-UNDECIDED.lasting, 1 - UNDECIDED.lasting]), axis=1)


def _sizes(method: Estimator, dates: slice, qs: range, evidence: Evidence) -> Floats:
    """A flat stretch says nothing about revisions in a series that moves, so it does not count."""
    revisions = np.abs(method.revisions(dates, qs, trend_at_ages(method, dates, qs)))
    revisions[method.problem.stood_still[dates]] = np.nan
    scaled = quotient(revisions, evidence.scale(method)[dates, None])
    return np.where(np.isnan(revisions), np.nan, scaled)


def quantile(sizes: Floats) -> Floats:
    """Of the m numbers along the last axis, the one of rank 0.9 (m + 1): right in small samples."""
    ordered, count = np.sort(sizes), np.isfinite(sizes).sum(axis=-1, keepdims=True)
    rank = np.maximum(COVERAGE * (count + 1) - 1, 0)
    below = np.floor(rank).astype(int)
    low, high = (
        np.take_along_axis(ordered, np.minimum(below + up, count - 1), -1) for up in (0, 1)
    )
    return np.where(count < FEWEST_REVISIONS, np.nan, low + (rank - below) * (high - low))[..., 0]


def _known(sizes: Floats, h: int, count: int, first: int) -> Iterator[Floats]:
    """Blocks of dates from `first` on, with the latest sizes known at each along a new last axis.

    `sizes` has a row for each date and a column for each q, from 0. The revision of an estimate for
    q periods ago is known h − q periods after it was made.
    """
    qs = np.arange(sizes.shape[1])[:, None]
    length = min(count + h, len(sizes))
    padded = np.vstack([np.full((length - 1, len(qs)), np.nan), sizes])
    windows = sliding_window_view(padded, length, axis=0)
    is_known = np.arange(length)[::-1] >= h - qs
    for start in range(first, len(sizes), _DATES_AT_ONCE):
        yield np.where(is_known, windows[start : start + _DATES_AT_ONCE], np.nan)


def _walk_revisions(method: Estimator) -> Floats:
    """For each q, the RMS revision of a random walk with unit steps.

    That is √Σ W_k² over k > q, with W_k the final trend's weight from k periods on.
    """
    beyond = np.cumsum(method.target.weights[: method.problem.h]) ** 2
    return np.asarray(np.sqrt(np.cumsum(beyond))[::-1])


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
    change, scale = latest_change(method, dates)
    revision = np.abs(problem.difference(np.append(final, np.full(h, np.nan)), change))
    usable = (problem.informative & ~problem.stood_still)[dates] & np.isfinite(revision)
    sizes = np.where(usable, quotient(revision, scale), np.nan)

    change, scale = latest_change(current, asked)
    # A hair less, so that rounding error cannot decide a tie in data that move in equal steps.
    margin = (1 - 1e-7) * np.abs(change) / np.maximum(scale, 1e-200)
    shares = np.empty(len(margin))
    for evidence, part in evidence_by_date(problem, start):
        counted = np.where(np.arange(n)[dates] >= evidence.first(problem), sizes, np.nan)
        known = _known(counted[: part.stop - dates.start, None], h, count, part.start - dates.start)
        rows = slice(part.start - start, part.stop - start)
        shares[rows] = _share_below(margin[rows], (block[:, 0] for block in known))
    return np.asarray(0.5 + 0.5 * np.sign(change) * shares)


def _share_below(limits: Floats, blocks: Iterator[Floats]) -> Floats:
    shares, starts = [], range(_DATES_AT_ONCE, len(limits), _DATES_AT_ONCE)
    for known, limit in zip(blocks, np.split(limits[:, None], starts), strict=True):
        m = np.isfinite(known).sum(axis=1)
        share = (known < limit).sum(axis=1) / (m + 1)
        shares.append(np.where(m < _FEWEST_FOR_DIRECTION, np.nan, share))
    return np.concatenate(shares)


def latest_change(method: Estimator, dates: slice) -> tuple[Floats, Floats]:
    """The trend's latest change at each date, and the scale of that change's revision."""
    problem = method.problem
    latest = trend_at_ages(method, dates, [0, 1])
    smooth = latest - problem.vintages.shifts(dates, [0, 1])
    change, slope = (problem.difference(*each.T) for each in (latest, smooth))
    # A steep trend is revised by more, and must not make a flat one look less sure than it is.
    return change, volatility(problem.vintages)[dates] + 2 * np.abs(slope)
