"""The way in: rank fixed filters over many series."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import partial

from lpdash.analysis.prepare import ShockSetting
from lpdash.exports.rows import SummaryRow
from lpdash.filters import Filter
from lpdash.many.job import Job, SeriesTrend
from lpdash.many.panel import ManySeries, Panel, gather
from lpdash.many.parallel import Workers
from lpdash.many.result import ManyAnalysis
from lpdash.many.windows import SeriesWindows
from lpdash.recipe import Recipe
from lpdash.settings import Settings


def analyze_many(
    series: ManySeries,
    h: int = 6,
    preset: str = "paper",
    filters: Mapping[str, Iterable[Filter]] | None = None,
    executor: Executor | None = None,
    *,
    log: bool | str | None = None,
    seasonal: bool | str | None = None,
    holidays: bool | str | Iterable[str] | None = None,
    shocks: ShockSetting | None = None,
    exclude: object = None,
    frequency: str | None = None,
    jobs: int | None = None,
) -> ManyAnalysis:
    """Choose one fixed filter for many series, by how much each would have been revised.

    Every date is estimated from the data known then, with weights that were fitted to all the
    series in earlier years. A series that cannot be analysed is listed in the result's `problems`.

    Parameters
    ----------
    series : mapping of names to Series, DataFrame or Reading
    h : int
        The final trend is Henderson's of 2h + 1 terms. From 2 to 30.
    preset, log, seasonal, holidays, shocks
        How each series is prepared, as in `analyze`.
    filters : mapping of names to lists of Filter, optional
        Your own, to be ranked with the rest: a Filter for every q from 0 to h.
    executor : concurrent.futures.Executor, optional
        Runs the work on each series, such as a Dask client's ``get_executor()``.
    exclude : period, or a pair of the first and the last, optional
        Dates that are neither learnt from nor scored.
    frequency : str, optional
        Which series to take, such as "monthly", if they have several frequencies.
    jobs : int, optional
        How many processes to use. Left out, a long job takes every core.

    Returns
    -------
    ManyAnalysis

    Raises
    ------
    InputError
        If a setting cannot be used, or no series can. AmbiguityError if frequencies are mixed.

    References
    ----------
    docs/many.md

    Examples
    --------
    >>> import lpdash
    >>> series = {key: lpdash.read_example(key) for key in ("production", "housing")}
    >>> m = analyze_many(series, h=6, log=True)
    >>> m.relative.shape, m.filter("musgrave", q=0).weights.round(2)
    ((2, 7), array([-0.09, -0.06,  0.01,  0.12,  0.24,  0.35,  0.42]))
    """
    preparation = {"log": log, "seasonal": seasonal, "holidays": holidays, "shocks": shocks}
    settings = Settings.of({"preset": preset, **preparation, "exclude": exclude})
    job = Job.of(Recipe("", "", settings=settings), h, filters)
    with Workers(executor, jobs) as workers:
        return run(job, gather(series, frequency), workers)


def run(
    job: Job, panel: Panel, workers: Workers, advance: Callable[[], object] = lambda: None
) -> ManyAnalysis:
    """`advance` is called after each step for each series, so at most twice for one."""
    replays: dict[str, SeriesWindows | str] = {}
    members = []
    first_steps = workers.map(job.replay, list(panel.series.values()))
    for name, replayed in zip(panel.series, first_steps, strict=True):
        if isinstance(replayed, str):
            replays[name] = replayed
        else:
            replays[name] = replayed.replay
            members.append(replayed.member)
        advance()
    replays |= panel.problems
    ranking = job.rank(replays, panel.frequency)
    outcomes = {
        name: SeriesTrend(SummaryRow(name, problem=reason))
        for name, reason in replays.items()
        if isinstance(reason, str)
    }
    second_step = partial(job.outcome, job.settings_for(ranking, ranking.best))
    for outcome in workers.map(second_step, members):
        outcomes[outcome.row.series] = outcome
        advance()
    return ManyAnalysis(job, ranking, [outcomes[name] for name in panel.names])
