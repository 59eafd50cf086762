"""Fixed filters scored on every series, out of sample, and the one to recommend."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr

from lpdash.analysis.estimate.methods import SAME_WEIGHTS
from lpdash.analysis.evaluate.scoring import FEWEST_SCORED, NOTABLE_LEAD, rms
from lpdash.analysis.evaluate.turning_points import turn_record
from lpdash.analysis.replay.vintages import stacked
from lpdash.errors import InputError
from lpdash.filters import ORDERS, Filter, Floats, musgrave_ratio, noise_passed
from lpdash.many.pooling import Pool, every_q
from lpdash.many.windows import Integers, SeriesWindows, depth
from lpdash.periods import Frequency

MUSGRAVE, FITTED = "musgrave", "fitted"
BUILT_IN = (MUSGRAVE, *ORDERS, "CN", "DAF", FITTED)
_SIGNIFICANCE = 0.05
# In the test, a revision counts for at most this many times the series' mean absolute one.
_LARGEST_REVISION = 4
# A year with more than this share of the squared revisions largely decides the scores.
_ROUGH_SHARE = 1 / 3


class Choice(NamedTuple):
    """Today's filters for q = 0 to h, and their δ²/σ² if they have one."""

    filters: tuple[Filter, ...]
    ratio: float | None


class Candidate(NamedTuple):
    """The same, and in `weights` those that each year had, by year, q and lag."""

    filters: tuple[Filter, ...]
    ratio: float | None
    weights: Floats


@dataclass(frozen=True, eq=False)
class Ranking:
    """`table` has a row for each filter, and `relative` a row for each series that was scored.

    `span` is the first and last date scored. `seasonal` counts the series with a season left in.
    `rough_year` is a year that holds much of all the revisions, with its share.
    """

    table: pd.DataFrame
    relative: pd.DataFrame
    choices: dict[str, Choice]
    h: int
    frequency: Frequency
    span: tuple[str, str]
    seasonal: int
    rough_year: tuple[int, float] | None

    @property
    def best(self) -> str:
        """The best filter whose lead is notable and beyond chance; failing that, Musgrave's."""
        table = self.table
        clear = table["beyond_chance"] & (table["median"] <= 1 - NOTABLE_LEAD)
        return str(next(iter(table.index[clear]), MUSGRAVE))


def rank(
    replays: Mapping[str, SeriesWindows],
    h: int,
    frequency: Frequency,
    own: Mapping[str, Sequence[Filter]],
) -> Ranking:
    ratio = musgrave_ratio(h, frequency is Frequency.QUARTERLY)
    musgrave = every_q("LC", h, ratio)
    pool = Pool(list(replays.values()), musgrave)
    candidates = {MUSGRAVE: _candidate([musgrave], ratio), **_rivals(pool, h)}
    candidates |= {name: _candidate([filters]) for name, filters in own.items()}
    scores = {
        name: _score(replay, list(candidates.values()), pool.years)
        for name, replay in replays.items()
        if _can_be_scored(replay, musgrave)
    }
    if not scores:
        raise InputError(
            f"No series has {FEWEST_SCORED} revisions to score at h = {h}. "
            "Lower h, or use longer series."
        )
    relative = pd.DataFrame([each.relative for each in scores.values()], [*scores], [*candidates])
    table = _table(candidates, relative, list(scores.values()), h)
    relative = relative[table.index].rename_axis(index="series", columns="filter")
    first = min(scores, key=lambda name: scores[name].periods[0])
    last = max(scores, key=lambda name: scores[name].periods[-1])
    span = replays[first].span[0], replays[last].span[1]
    seasonal = sum(each.seasonal for each in replays.values())
    rough = _rough_year(list(scores.values()), pool.years) if frequency.per_year else None
    choices = {name: Choice(each.filters, each.ratio) for name, each in candidates.items()}
    return Ranking(table, relative, choices, h, frequency, span, seasonal, rough)


def _candidate(by_year: Sequence[Sequence[Filter]], ratio: float | None = None) -> Candidate:
    weights = [stacked([each.weights for each in filters[:-1]]) for filters in by_year]
    return Candidate(tuple(by_year[-1]), ratio, np.array(weights))


def _rivals(pool: Pool, h: int) -> dict[str, Candidate]:
    rivals = {}
    for family in (*ORDERS, "CN", "DAF"):
        # Some do not exist on a short window: a cubic cannot fit three points.
        with suppress(InputError):
            ratios = pool.ratios(family) if family in ORDERS else [None]
            rivals[family] = _candidate([every_q(family, h, each) for each in ratios], ratios[-1])
    return rivals | {FITTED: _candidate(pool.fitted())}


def _can_be_scored(replay: SeriesWindows, musgrave: Sequence[Filter]) -> bool:
    revisions = replay.final(musgrave[-1]) - replay.estimates(musgrave[0], 0)
    scored = revisions[replay.scored]
    return len(scored) >= FEWEST_SCORED and rms(scored) > 1e3 * replay.rounding


class _Scores(NamedTuple):
    """Of one series, with an entry or a column for each candidate. Musgrave's comes first."""

    relative: Floats
    false_turns: Floats
    periods: Integers
    losses: Floats
    # Each year's share of Musgrave's squared revisions.
    shares: Floats


def _score(replay: SeriesWindows, candidates: Sequence[Candidate], years: Integers) -> _Scores:
    rows, revisions, false_turns = np.searchsorted(years, replay.years), [], []
    for candidate in candidates:
        *ends, symmetric = candidate.filters
        h, length = symmetric.q, candidate.weights.shape[2]
        weights = candidate.weights[rows if len(candidate.weights) > 1 else slice(None)]
        latest = (weights @ replay.windows[:, -length:, None])[..., 0]
        latest += replay.shifts[:, :h] * weights.sum(axis=2) + [each.constant for each in ends]
        settled = [replay.estimates(symmetric, age) for age in range(h, depth(h))]
        trends = np.column_stack([latest, *settled])
        revisions.append((replay.final(symmetric) - latest[:, 0])[replay.scored])
        false_turns.append(turn_record(trends, replay.scored, h, replay.rounding).false_alarms)
    sizes = np.abs(np.column_stack(revisions))
    sizes /= sizes[:, 0].mean()
    errors = np.sqrt(np.mean(sizes**2, axis=0))
    losses = np.minimum(sizes, _LARGEST_REVISION) ** 2
    shares = np.bincount(rows[replay.scored], sizes[:, 0] ** 2, len(years))
    periods = replay.periods[replay.scored]
    return _Scores(
        errors / errors[0], np.array(false_turns), periods, losses, shares / shares.sum()
    )


def _rough_year(scores: Sequence[_Scores], years: Integers) -> tuple[int, float] | None:
    shares = np.mean([each.shares for each in scores], axis=0)
    is_rough = shares.max() > max(_ROUGH_SHARE, 5 / np.count_nonzero(shares))
    return (int(years[shares.argmax()]), float(shares.max())) if is_rough else None


def _table(
    candidates: Mapping[str, Candidate], relative: pd.DataFrame, scores: Sequence[_Scores], h: int
) -> pd.DataFrame:
    henderson = candidates[MUSGRAVE].filters[-1].weights
    own_target = np.array(
        [
            np.abs(c.filters[-1].weights - henderson).max() > SAME_WEIGHTS
            for c in candidates.values()
        ]
    )
    dates = sum(len(each.periods) for each in scores)
    # Bonferroni's correction, since the best of several rivals is picked.
    beyond_chance = _p_values(scores, h) < _SIGNIFICANCE / (len(candidates) - 1)
    table = pd.DataFrame(
        {
            "median": relative.median(),
            "wins": (relative < 1 - 1e-9).mean(),
            "worst": relative.max(),
            "worst_series": relative.idxmax().where(relative.columns != MUSGRAVE, ""),
            "noise_passed": [noise_passed(each.filters[0]) for each in candidates.values()],
            "false_turns": 100 * sum(each.false_turns for each in scores) / dates,
            "ratio": np.array([each.ratio for each in candidates.values()], float),
            "beyond_chance": beyond_chance & ~own_target & (relative.median() < 1),
            "own_target": own_target,
        }
    )
    return table.sort_values(["own_target", "median"], kind="stable").rename_axis("filter")


def _p_values(scores: Sequence[_Scores], h: int) -> Floats:
    """Diebold and Mariano's one-sided test that each candidate revises less than Musgrave's.

    The series' gains are summed at each date first (Driscoll and Kraay 1998), so the dates are
    the evidence, and a hundred copies of one series prove no more than the series does.
    """
    periods, places = np.unique(np.concatenate([s.periods for s in scores]), return_inverse=True)
    gains = np.zeros((len(periods), scores[0].losses.shape[1]))
    np.add.at(gains, places, np.concatenate([s.losses[:, :1] - s.losses for s in scores]))
    n = len(gains)
    width = min(max(2 * h, round(n ** (1 / 3))) + 1, n)
    # Squared moving sums give Bartlett's weights on the autocovariances (Newey and West).
    totals = np.cumsum(np.pad(gains - gains.mean(axis=0), ((width, width), (0, 0))), axis=0)
    variance = np.sum((totals[width:] - totals[:-width]) ** 2, axis=0) / (width * n)
    t = np.sqrt(n) * gains.mean(axis=0) / np.sqrt(np.maximum(variance, 1e-18))
    return np.asarray(stdtr(max(1.5 * n / width - 1, 1), -t))
