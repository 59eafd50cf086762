"""The final trends that are still possible, and what they say about turns.

Each past date gives a vector of revisions: how the end of its trend had moved h periods later.
Rescaled to the present volatility and added to the present estimates, that vector and its negative
are two possible final trends.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.estimate.running import quotient
from lpdash.analysis.evaluate.turning_points import PEAK, TROUGH, TURN_REACH, turns
from lpdash.analysis.evaluate.uncertainty import (
    FEWEST_REVISIONS,
    evidence_by_date,
    quantile,
    surprise_allowance,
    trend_at_ages,
)
from lpdash.filters import Floats

_KINDS = {"peak": PEAK, "trough": TROUGH}
# In a backtest: the dates, times the length of each possible trend.
_MOST_CELLS = 100_000


class PossibleTurn(NamedTuple):
    """`age` is the number of periods ago at which it is likeliest."""

    chance: float
    age: int


NO_TURNS = dict.fromkeys(_KINDS, PossibleTurn(np.nan, 0))


def possible_revisions(
    method: Estimator, start: int, ages: Sequence[int], current: Estimator | None = None
) -> Iterator[Floats | None]:
    """For each date from `start` on: a row for each revision known by then, a column for each age.

    The ages ascend from 0. A date has None with too few revisions, and while its value is an
    undecided extreme. `current` gives the volatility, as in `half_widths`.
    """
    problem, h = method.problem, method.problem.h
    for evidence, dates in evidence_by_date(problem, start):
        first = max(evidence.first_sized(problem), dates.start - h - evidence.dates + 1)
        past = slice(first, dates.stop - h)
        if past.stop - past.start < FEWEST_REVISIONS:
            yield from [None] * (dates.stop - dates.start)
            continue
        later = slice(first + h, dates.stop), [age + h for age in ages]
        revisions = problem.difference(
            problem.vintages.smoothed(method.target, *later), trend_at_ages(method, past, ages)
        )
        counts = (problem.informative & ~problem.stood_still)[past]
        counts &= np.isfinite(revisions).all(axis=1)
        scaled = quotient(revisions, evidence.scale(method)[past, None])[counts]
        known_at = np.flatnonzero(counts) + first + h
        scales, allowances = evidence.scale(current or method), surprise_allowance(method, dates)
        for date, allowance in enumerate(allowances[:, 0], dates.start):
            oldest, newest = np.searchsorted(known_at, [date - evidence.dates, date], "right")
            if newest - oldest < FEWEST_REVISIONS or problem.replay.undecided[date]:
                yield None
                continue
            rows = (
                scales[date] * evidence.widening(problem, newest - oldest) * scaled[oldest:newest]
            )
            # After a surprise they spread out as the band does.
            if allowance and (width := quantile(np.abs(rows[:, 0]))):
                rows *= np.hypot(width, allowance) / width
            yield rows


def are_turns_unproven(problem: RevisionProblem) -> bool:
    """On real releases of quarterly GDP, the chance did worse than the trend's own yes or no."""
    return problem.replay.releases is not None and (problem.data.frequency.per_year or 12) < 12


def possible_turns(
    method: Estimator, start: int, current: Estimator | None = None
) -> Iterator[dict[str, PossibleTurn]]:
    """For each date t from `start` on, the share of trends with a turn dated t − h to t − 2."""
    problem, ages = method.problem, range(method.problem.h + TURN_REACH + 1)
    if problem.h < TURN_REACH or are_turns_unproven(problem):
        yield from [NO_TURNS] * (problem.n - start)
        return
    ends = trend_at_ages(current or method, slice(start, problem.n), ages)
    for end, rows in zip(ends, possible_revisions(method, start, ages, current), strict=True):
        if rows is None:
            yield NO_TURNS
            continue
        paths = np.vstack([end + rows, end - rows])
        by_age = turns(paths[:, ::-1], problem.data.rounding)[:, ::-1]
        found = {name: by_age == kind for name, kind in _KINDS.items()}
        yield {
            name: PossibleTurn(float(each.any(axis=1).mean()), int(each.sum(axis=0).argmax()))
            for name, each in found.items()
        }


def past_turn_chances(method: Estimator, start: int) -> pd.DataFrame:
    """A column for each kind of turn, with its chance as it stood at each date from `start` on."""
    start, data = first_affordable(method, start), method.problem.data
    rows = [[turn.chance for turn in each.values()] for each in possible_turns(method, start)]
    return pd.DataFrame(rows, data.index[start:], list(_KINDS)).reindex(data.untrimmed_index)


def first_affordable(method: Estimator, start: int) -> int:
    """`start`, or a later date where the possible trends of every date would take too long."""
    return max(start, method.problem.n - _MOST_CELLS // (method.problem.h + TURN_REACH + 1))
