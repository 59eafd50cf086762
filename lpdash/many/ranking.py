"""Fixed filters scored on every series, out of sample, and the one to recommend."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis.estimate.methods import BENCHMARK, FITTED, FITTED_CALM
from lpdash.analysis.evaluate.scoring import FEWEST_SCORED, NOTABLE_LEAD, diebold_mariano, rms
from lpdash.analysis.evaluate.turning_points import turn_record
from lpdash.analysis.replay.vintages import stacked
from lpdash.errors import InputError
from lpdash.filters import ORDERS, Filter, FinalTrend, Floats, design, musgrave_ratio, noise_passed
from lpdash.filters.pasted import same_weights
from lpdash.many.pooling import Pool
from lpdash.many.windows import Integers, SeriesWindows, depth
from lpdash.periods import Frequency

MUSGRAVE = BENCHMARK
BUILT_IN = (MUSGRAVE, *ORDERS, "CN", "DAF", FITTED, FITTED_CALM)
# The name of weights that were given without one, and how that of LC at an I/C ratio begins.
YOURS, IC_PREFIX = "Yours", "LC at I/C "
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


class Lead(NamedTuple):
    """A filter, and the median over the series of its RMS revision over another's."""

    name: str
    median: float
    beyond_chance: bool


@dataclass(frozen=True, eq=False)
class Ranking:
    """`table` has a row for each filter, and `relative` a row for each series that was scored.

    Both are measured against the row `baseline`. `losses` has the capped squared revisions of each
    filter, summed over the series at each date. `span` is the first and last date scored.
    `seasonal` counts the series with a season left in. `rough_year` is a year that holds much of
    all the revisions, with its share.
    """

    table: pd.DataFrame
    relative: pd.DataFrame
    losses: pd.DataFrame
    choices: dict[str, Choice]
    h: int
    target: FinalTrend
    frequency: Frequency
    span: tuple[str, str]
    seasonal: int
    rough_year: tuple[int, float] | None

    @property
    def baseline(self) -> str:
        return baseline_of(self.target)

    @property
    def best(self) -> str:
        """The best filter whose lead is notable and beyond chance; failing that, the baseline.

        The calm filter gives up revision for less noise, which is for the user to weigh.
        """
        table = self.table.drop(FITTED_CALM)
        clear = table["beyond_chance"] & (table["median"] <= 1 - NOTABLE_LEAD)
        return str(next(iter(table.index[clear]), self.baseline))

    def leader_over(self, name: str) -> Lead | None:
        """The best of those that lead a row notably; one whose lead is beyond chance if any is."""
        rivals = self.table.index[~self.table["own_target"]]
        medians = self.relative[rivals].div(self.relative[name], axis=0).median().sort_values()
        is_clear = _beyond_chance(self.losses, name, self.h)
        leads = [
            Lead(str(rival), median, bool(is_clear[str(rival)]))
            for rival, median in medians[medians <= 1 - NOTABLE_LEAD].items()
        ]
        return max(leads, key=lambda lead: lead.beyond_chance, default=None)


def baseline_of(target: FinalTrend) -> str:
    return "DAF" if target.has_own_ends else MUSGRAVE


def rank(
    replays: Mapping[str, SeriesWindows],
    h: int,
    frequency: Frequency,
    target: FinalTrend,
    own: Mapping[str, Choice],
) -> Ranking:
    """Among the candidates, the baseline comes first."""
    ratio, baseline = musgrave_ratio(h, frequency is Frequency.QUARTERLY), baseline_of(target)
    start = every_q("LC" if baseline == MUSGRAVE else baseline, h, target, ratio)
    scored = {name: each for name, each in replays.items() if _can_be_scored(each, start)}
    if not scored:
        way_out = "Choose another final trend" if target.only_h else "Lower h"
        raise InputError(
            f"No series has {FEWEST_SCORED} revisions to score at h = {h}. "
            f"{way_out}, or use longer series."
        )
    pool = Pool(list(replays.values()), start, target)
    candidates = {baseline: _candidate([start])}
    candidates[MUSGRAVE] = _candidate([every_q("LC", h, target, ratio)], ratio)
    candidates |= _rivals(pool, h, target)
    candidates |= {name: _candidate([each.filters], each.ratio) for name, each in own.items()}
    scores = {
        name: _score(replay, list(candidates.values()), pool.years)
        for name, replay in scored.items()
    }
    relative = pd.DataFrame([each.relative for each in scores.values()], [*scores], [*candidates])
    losses = pd.DataFrame(_losses_by_date(list(scores.values())), columns=[*candidates])
    table = _table(candidates, relative, losses, list(scores.values()), h)
    relative = relative[table.index].rename_axis(index="series", columns="filter")
    first = min(scores, key=lambda name: scores[name].periods[0])
    last = max(scores, key=lambda name: scores[name].periods[-1])
    span = replays[first].span[0], replays[last].span[1]
    seasonal = sum(each.seasonal for each in replays.values())
    rough = _rough_year(list(scores.values()), pool.years) if frequency.per_year else None
    choices = {name: Choice(each.filters, each.ratio) for name, each in candidates.items()}
    return Ranking(table, relative, losses, choices, h, target, frequency, span, seasonal, rough)


def every_q(
    family: str, h: int, target: FinalTrend, ratio: float | None = None
) -> tuple[Filter, ...]:
    return tuple(design(family, h, q, ratio=ratio, target=target) for q in range(h + 1))


def _candidate(by_year: Sequence[Sequence[Filter]], ratio: float | None = None) -> Candidate:
    weights = [stacked([each.weights for each in filters[:-1]]) for filters in by_year]
    return Candidate(tuple(by_year[-1]), ratio, np.array(weights))


def _rivals(pool: Pool, h: int, target: FinalTrend) -> dict[str, Candidate]:
    rivals = {}
    for family in (*ORDERS, "CN", "DAF"):
        # Some do not exist on a short window, or for this target.
        with suppress(InputError):
            ratios = pool.ratios(family) if family in ORDERS else [None]
            by_year = [every_q(family, h, target, each) for each in ratios]
            rivals[family] = _candidate(by_year, ratios[-1])
    fitted = {FITTED: pool.fitted(), FITTED_CALM: pool.fitted(calm=True)}
    return rivals | {name: _candidate(by_year) for name, by_year in fitted.items()}


def _can_be_scored(replay: SeriesWindows, baseline: Sequence[Filter]) -> bool:
    revisions = replay.final(baseline[-1]) - replay.estimates(baseline[0], 0)
    scored = revisions[replay.scored]
    return len(scored) >= FEWEST_SCORED and rms(scored) > 1e3 * replay.rounding


class _Scores(NamedTuple):
    """Of one series, with an entry or a column for each candidate. The baseline comes first."""

    relative: Floats
    false_turns: Floats
    periods: Integers
    losses: Floats
    # Each year's share of the baseline's squared revisions.
    shares: Floats


def _score(replay: SeriesWindows, candidates: Sequence[Candidate], years: Integers) -> _Scores:
    rows, revisions, false_turns = np.searchsorted(years, replay.years), [], []
    for candidate in candidates:
        *ends, symmetric = candidate.filters
        h = symmetric.q
        latest = _latest(replay, candidate.weights, rows) + [each.constant for each in ends]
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


def _latest(replay: SeriesWindows, weights: Floats, rows: Integers) -> Floats:
    """By date and q: the estimates made at that date, with the weights of its year's row."""
    years, h, length = weights.shape
    rows, latest = np.minimum(rows, years - 1), np.empty((len(rows), h))
    for row in np.unique(rows):
        dates = slice(*np.searchsorted(rows, [row, row + 1]))
        latest[dates] = replay.windows[dates, -length:] @ weights[row].T
    return np.asarray(latest + replay.shifts[:, :h] * weights.sum(axis=2)[rows])


def _rough_year(scores: Sequence[_Scores], years: Integers) -> tuple[int, float] | None:
    shares = np.mean([each.shares for each in scores], axis=0)
    is_rough = shares.max() > max(_ROUGH_SHARE, 5 / np.count_nonzero(shares))
    return (int(years[shares.argmax()]), float(shares.max())) if is_rough else None


def _table(
    candidates: Mapping[str, Candidate],
    relative: pd.DataFrame,
    losses: pd.DataFrame,
    scores: Sequence[_Scores],
    h: int,
) -> pd.DataFrame:
    baseline = next(iter(candidates))
    final = candidates[baseline].filters[-1].weights
    own_target = np.array(
        [not same_weights(each.filters[-1].weights, final) for each in candidates.values()]
    )
    dates = sum(len(each.periods) for each in scores)
    beyond_chance = _beyond_chance(losses, baseline, h)
    table = pd.DataFrame(
        {
            "median": relative.median(),
            "wins": (relative < 1 - 1e-9).mean(),
            "worst": relative.max(),
            "worst_series": relative.idxmax().where(relative.columns != baseline, ""),
            "noise_passed": [noise_passed(each.filters[0]) for each in candidates.values()],
            "false_turns": 100 * sum(each.false_turns for each in scores) / dates,
            "ratio": np.array([each.ratio for each in candidates.values()], float),
            "beyond_chance": beyond_chance & ~own_target & (relative.median() < 1),
            "own_target": own_target,
        }
    )
    return table.sort_values(["own_target", "median"], kind="stable").rename_axis("filter")


def _losses_by_date(scores: Sequence[_Scores]) -> Floats:
    """Summed over the series (Driscoll and Kraay 1998), so that the dates are the evidence.

    A hundred copies of one series then prove no more than the series does.
    """
    periods, places = np.unique(np.concatenate([s.periods for s in scores]), return_inverse=True)
    losses = np.zeros((len(periods), scores[0].losses.shape[1]))
    np.add.at(losses, places, np.concatenate([each.losses for each in scores]))
    return losses


def _beyond_chance(losses: pd.DataFrame, other: str, h: int) -> "pd.Series[bool]":
    """Whether each filter revises less than `other`, by Diebold and Mariano's one-sided test."""
    gains = losses.rsub(losses[other], axis=0)
    # Two filters that are the same differ by rounding error, which is no evidence.
    gains = gains.where(gains.abs() > 1e-9 * losses[other].mean(), 0)
    p_values = pd.Series(
        {name: diebold_mariano(each.to_numpy(), 2 * h).p_value for name, each in gains.items()}
    )
    # Bonferroni's correction, since the best of several rivals is picked. The two fitted filters
    # count as one.
    return p_values < _SIGNIFICANCE / (losses.shape[1] - 2)
