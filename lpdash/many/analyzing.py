"""The ways in from Python: choose a filter for many series, and update them next month."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from lpdash.analysis.prepare import ShockSetting
from lpdash.filters import USUAL_H, Filter, TargetLike
from lpdash.many.files import result_json
from lpdash.many.job import Job
from lpdash.many.panel import ManySeries
from lpdash.many.parallel import Workers
from lpdash.many.release import Release
from lpdash.many.result import ManyAnalysis
from lpdash.many.running import choose, run
from lpdash.recipe import Recipe
from lpdash.settings import Settings
from lpdash.updating import read_export


def analyze_many(
    series: ManySeries,
    h: int | None = USUAL_H,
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
    use: str | None = None,
    ic: float | None = None,
    total: str | None = None,
    unit: str = "",
    target: TargetLike = None,
    lam: float | None = None,
) -> ManyAnalysis:
    """Choose one fixed filter for many series, by how much each would have been revised.

    Every date is estimated from the data known then, with weights that were fitted to all the
    series in earlier years. A series that cannot be analysed is listed in the result's `problems`.

    Parameters
    ----------
    series : mapping of names to Series, DataFrame or Reading
    h : int
        The final trend is Henderson's of 2h + 1 terms, for h from 2 to 30. Left out, h is that of
        your own filters or of the target, or else 6.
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
    use : str, optional
        The row of the ranking that gives the trends. Left out, it is the recommended one.
    ic : float, optional
        Adds LC at this I/C ratio to the ranking, and uses it unless `use` names another row.
    total : str, optional
        The series that is the sum of the others. Its trend is then the sum of theirs.
    unit : str, optional
        Of all the series, for the release table.
    target, lam : optional
        Another final trend, as in `analyze`.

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
    ((2, 8), array([-0.09, -0.06,  0.01,  0.12,  0.24,  0.35,  0.42]))
    """
    preparation = {"log": log, "seasonal": seasonal, "holidays": holidays, "shocks": shocks}
    final = {"h": None if h is USUAL_H else h, "target": target, "lam": lam}
    settings = Settings.of({"preset": preset, **preparation, **final, "ic": ic, "exclude": exclude})
    job = Job.choosing(Recipe("", "", settings=settings, unit=unit), filters, use)
    with Workers(executor, jobs) as workers:
        return choose(replace(job, frequency=frequency, total=total), series, workers)


def update_many(
    previous: Release | str | os.PathLike[str],
    series: ManySeries,
    *,
    total: str | None = None,
    executor: Executor | None = None,
    jobs: int | None = None,
    **settings: Any,
) -> Release:
    """Next month's release: each series with last month's choices, and why its trend moved.

    A new series gets the filter and the settings of last month's file. One that was left out of
    that file stays out.

    Parameters
    ----------
    previous : Release or path
        Last month's result, or the workbook or JSON that was saved from it.
    series : mapping of names to Series, DataFrame or Reading
    total : str, optional
        In place of last month's total; "none" for no total.
    executor, jobs
        As in `analyze_many`.
    **settings
        Keywords of `analyze`, to change a choice for every series.

    Returns
    -------
    Release

    Raises
    ------
    InputError
        If last month's file is damaged, or none of its series is among these.

    References
    ----------
    docs/many.md

    Examples
    --------
    >>> import lpdash
    >>> y = lpdash.read_example("housing")
    >>> may = analyze_many({"starts": y[:-1]}, use="musgrave")
    >>> june = update_many(may, {"starts": y})
    >>> june.summary.loc["starts", ["previous", "updated"]].astype(float).round(1).tolist()
    [1141.2, 1155.0]
    """
    if isinstance(previous, Release):
        name, saved = "last month's release", read_export(result_json(previous).encode())
    else:
        saved, name = read_export(previous), os.fspath(previous)
    recipe = Recipe("", "", settings=Settings.of(settings), previous=name)
    with Workers(executor, jobs) as workers:
        return run(Job(recipe, previous=saved, total=total), series, workers)
