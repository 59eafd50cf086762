"""A whole file from its job to its release. Python, the commands and the view all come here."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar, cast

import pandas as pd

from lpdash.analysis import Series
from lpdash.errors import InputError
from lpdash.filters import final_trend
from lpdash.many import choosing, panel
from lpdash.many.choosing import Explain, Replayed
from lpdash.many.job import Contest, Job
from lpdash.many.parallel import Workers
from lpdash.many.ranking import Ranking, baseline_of
from lpdash.many.release import Release, Source
from lpdash.many.result import ManyAnalysis
from lpdash.many.survey import survey
from lpdash.periods import Frequency
from lpdash.updating import NOT_RELEASED, Outcome, Task, pair, run_task

T = TypeVar("T")
R = TypeVar("R")
# It gets the step's name, the series done and the series to do, and may raise to stop the run.
Progress = Callable[[str, int, int], object]


def run(
    job: Job,
    series: panel.ManySeries,
    workers: Workers,
    progress: Progress = lambda *_: None,
    explain: Explain = str,
) -> Release:
    """A `ManyAnalysis` if the job ranks filters. `explain` words a series' fault for the caller.

    A series that cannot be analysed stops no other. InputError means that there is no release.
    """
    named = panel.by_name(series)
    tasks, frequency, apart = _of_one_frequency(job, paired(job, named))
    data = data_of(tasks)
    names = dict.fromkeys(task.recipe.series for task in tasks if not has_gone(task))
    left_out = tuple(name for name in panel.every_name(named) if name not in names)
    # The survey comes first, so that a mistyped total costs no wait.
    source = Source(frequency, left_out, survey(job, [*names], data, apart))
    steps, ranking = _Steps(workers, progress, explain), None
    if job.contest and frequency:
        ranking, outcomes = steps.choose(job, job.contest, tasks, data, frequency)
    else:
        label = "Updating" if job.previous else "Estimating the trends"
        outcomes = steps.map(label, partial(run_task, explain=explain), tasks)
    _require_one({each.row.series: each.row.problem for each in outcomes})
    if ranking is None:
        return Release(job, source, outcomes, data)
    return ManyAnalysis(job, source, outcomes, data, ranking)


def choose(job: Job, *rest: Any) -> ManyAnalysis:
    """`run`, for a job with a contest."""
    return cast(ManyAnalysis, run(job, *rest))


def paired(job: Job, series: Mapping[str, Series]) -> list[Task]:
    """A task for each series that the job asks for, and in an update, for each that has gone."""
    names = panel.every_name(series) if job.contest else None
    names = panel.names_matching(series, job.parts) if job.parts else names
    return [
        task._replace(series=panel.at_own_frequency(task.series))
        if isinstance(task.series, pd.Series)
        else task
        for task in pair(series, job.previous, job.recipe, names)
    ]


def data_of(tasks: Sequence[Task]) -> dict[str, Series]:
    return {task.recipe.series: task.series for task in tasks if isinstance(task.series, pd.Series)}


def has_gone(task: Task) -> bool:
    return isinstance(task.series, InputError) and str(task.series) == NOT_RELEASED


def _of_one_frequency(job: Job, tasks: list[Task]) -> tuple[list[Task], Frequency | None, set[str]]:
    """One filter suits one frequency. Any other series is set apart, and its task says why."""
    asked = job.frequency or job.last_month.get("frequency")
    if not (job.contest or asked):
        return tasks, None, set()
    found = panel.frequencies(data_of(tasks))
    wanted = panel.one_frequency(found, asked)
    apart = {
        name: InputError(f"It is {own.value}, and the {wanted.value} series were chosen.")
        for name, own in found.items()
        if own is not wanted
    }
    tasks = [task._replace(series=apart.get(task.recipe.series, task.series)) for task in tasks]
    return tasks, wanted, {*apart}


class _Steps:
    def __init__(self, workers: Workers, progress: Progress, explain: Explain) -> None:
        self._workers, self._progress, self._explain = workers, progress, explain

    def map(self, label: str, function: Callable[[T], R], items: Sequence[T]) -> list[R]:
        results: list[R] = []
        self._progress(label, 0, len(items))
        for result in self._workers.map(function, items):
            results.append(result)
            self._progress(label, len(results), len(items))
        return results

    def choose(
        self,
        job: Job,
        contest: Contest,
        tasks: Sequence[Task],
        data: Mapping[str, Series],
        frequency: Frequency,
    ) -> tuple[Ranking, list[Outcome]]:
        settings = job.settings
        target = final_trend(settings.target, settings.lam, frequency.per_year)
        h = target.checked_h(settings.h or choosing.length_for(target, data))
        first = settings.but(h=h, family=baseline_of(target))
        recipes = {task.recipe.series: task.recipe for task in tasks}
        tasks = [task._replace(recipe=replace(task.recipe, settings=first)) for task in tasks]
        replay = partial(
            choosing.replay, longest=choosing.longest_filter(contest), explain=self._explain
        )
        found = dict(zip(recipes, self.map("Replaying", replay, tasks), strict=True))
        _require_one(
            {name: each if isinstance(each, str) else None for name, each in found.items()}
        )
        replays = {name: each for name, each in found.items() if isinstance(each, Replayed)}

        self._progress("Ranking the filters", len(tasks), len(tasks))
        ranking = choosing.rank_filters(replays, contest, h, frequency, target)
        chosen = choosing.with_filter(settings, contest, ranking, contest.use or ranking.best)
        estimate = partial(choosing.estimate, settings=chosen, explain=self._explain)
        members = [(recipes[name], each.prepared) for name, each in replays.items()]
        estimated = iter(self.map("Estimating the trends", estimate, members))
        return ranking, [
            Outcome.failed(recipes[name], each) if isinstance(each, str) else next(estimated)
            for name, each in found.items()
        ]


def _require_one(problems: Mapping[str, str | None]) -> None:
    if all(problems.values()):
        name, reason = next(iter(problems.items()), ("", "Last month's file left them all out."))
        raise InputError(f"No series could be analysed. The first, {name}: {reason}")
