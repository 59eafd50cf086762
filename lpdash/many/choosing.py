"""The steps that rank the filters: replay each series, rank, and give each series the filter."""

import pickle
from collections.abc import Callable, Mapping
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from lpdash.analysis import Series
from lpdash.analysis.estimate.methods import FITTED_FILTERS
from lpdash.errors import InputError
from lpdash.filters import ORDERS, FinalTrend, ratio_for_ic
from lpdash.many.job import LEAST_H, Contest
from lpdash.many.ranking import Choice, Ranking, every_q, rank
from lpdash.many.windows import SeriesWindows, window_length, windows_of
from lpdash.periods import Frequency
from lpdash.recipe import Recipe
from lpdash.settings import Settings
from lpdash.updating import Outcome, Task, run_task

Explain = Callable[[InputError], str]

# Beside 3h, a series needs this many values to learn from and to be scored on.
_BEYOND_THE_WINDOWS = 36


class Replayed(NamedTuple):
    """Pickled, a `Prepared` keeps what was slow to compute and drops what is large.

    These bytes never leave the program's own processes.
    """

    windows: SeriesWindows
    prepared: bytes


def length_for(target: FinalTrend, series: Mapping[str, Series]) -> int:
    """The target's own h, or the longest at which the median series can still be scored."""
    values = median([y.count() for y in series.values()] or [0])
    longest = max(int(values - _BEYOND_THE_WINDOWS) // 3, LEAST_H)
    return target.only_h or min(target.h or longest, longest)


def longest_filter(contest: Contest) -> int:
    lengths = (len(each.weights) for filters in contest.own.values() for each in filters)
    return max(lengths, default=0)


def replay(task: Task, longest: int, explain: Explain) -> Replayed | str:
    """A series that cannot be analysed gives the reason."""
    try:
        analysis = task.run().analysis
        windows = windows_of(analysis, max(window_length(analysis.h), longest))
    except InputError as error:
        return explain(error)
    return Replayed(windows, pickle.dumps(analysis.prepared))


def rank_filters(
    replays: Mapping[str, Replayed],
    contest: Contest,
    h: int,
    frequency: Frequency,
    target: FinalTrend,
) -> Ranking:
    own = {name: Choice(filters, None) for name, filters in contest.own.items()}
    if contest.ic_name:
        ratio = ratio_for_ic("LC", contest.ic)
        own[contest.ic_name] = Choice(every_q("LC", h, target, ratio), ratio)
    ranking = rank(
        {name: each.windows for name, each in replays.items()}, h, frequency, target, own
    )
    if contest.use and contest.use not in ranking.choices:
        raise InputError(
            f"{contest.use} has no weights for this final trend at h = {h}. Use another filter: "
            f"{', '.join(ranking.choices)}."
        )
    return ranking


def with_filter(settings: Settings, contest: Contest, ranking: Ranking, name: str) -> Settings:
    """The settings that make `analyze` use today's weights of one row of the ranking."""
    filters, ratio = ranking.choices[name]
    if name == contest.ic_name:
        return settings.but(h=ranking.h, family="LC", ic=contest.ic)
    # Asked for by name, a fitted filter would be fitted to each series alone.
    family = filters if name in FITTED_FILTERS or name in contest.own else name
    return settings.but(h=ranking.h, family=family, ratio=ratio if name in ORDERS else None)


def estimate(member: tuple[Recipe, bytes], settings: Settings, explain: Explain) -> Outcome:
    """For a series' recipe and its `Replayed.prepared`."""
    recipe, prepared = member
    task = Task(pickle.loads(prepared), replace(recipe, settings=settings))
    return run_task(task, rank=False, explain=explain)
