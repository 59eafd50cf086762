"""`lpdash trend --all`."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd
from tqdm import tqdm

from lpdash.analysis import Series
from lpdash.commands import console, flags
from lpdash.commands.console import Output
from lpdash.errors import InputError
from lpdash.exports.files import Cell, csv_file, csv_text, strict_json, xlsx_file
from lpdash.exports.recipe import Recipe, request_record
from lpdash.exports.rows import SummaryRow, settings_rows, summary_row, with_settings
from lpdash.many.parallel import Workers
from lpdash.reading import Reading


class _Task(NamedTuple):
    """All that a worker needs for one series. A series that could not be read has its reason."""

    recipe: Recipe
    y: "Series | str"
    releases: pd.DataFrame | None = None


def summarise(reading: Reading, recipe: Recipe, output: Output, jobs: int | None = None) -> None:
    names = [*reading, *reading.problems]
    if recipe.vintages and reading.variables:
        names = list(reading.variables.values())
    tasks, rows = [_task(reading, replace(recipe, series=name)) for name in names], []
    with Workers(jobs=jobs) as workers, progress_bar(len(tasks), " series") as bar:
        for row in workers.map(_row, tasks):
            rows.append(row)
            bar.update()
    if all(row.problem for row in rows):
        first = rows[0]
        raise InputError(f"No series could be analysed. The first, {first.series}: {first.problem}")
    tell_of_problems(rows)
    _deliver(rows, recipe, output)


def progress_bar(total: int, unit: str) -> tqdm:
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    return tqdm(total=total, unit=unit, leave=False, disable=not on_terminal)


def tell_of_problems(rows: Sequence[SummaryRow]) -> None:
    skipped = [f"Skipped {row.series}: {row.problem}" for row in rows if row.problem]
    noted = sum(bool(row.notices) for row in rows)
    console.say(
        *skipped,
        f"Analysed {len(rows) - len(skipped):,} of {len(rows):,} series."
        + (f" See the notices of {noted:,}." if noted else ""),
    )


def _task(reading: Reading, recipe: Recipe) -> _Task:
    try:
        recipe = replace(recipe, notices=reading.notices(recipe.series))
        releases = flags.releases(reading, recipe.series) if recipe.vintages else None
        return _Task(recipe, reading[recipe.series], releases)
    except InputError as error:
        return _Task(recipe, flags.explained(error))


def _row(task: _Task) -> SummaryRow:
    recipe, y, releases = task
    if isinstance(y, str):
        return SummaryRow(recipe.series, problem=y)
    try:
        return summary_row(recipe.analyze(y, releases), recipe)
    except InputError as error:
        return SummaryRow(recipe.series, problem=flags.explained(error))


def _deliver(rows: list[SummaryRow], recipe: Recipe, output: Output) -> None:
    settings = request_record(recipe)
    table: list[list[Cell]] = [list(SummaryRow._fields), *(row.cells() for row in rows)]
    if output.suffix == ".xlsx":
        output.save(xlsx_file("", {"summary": table, "settings": settings_rows(settings)}).content)
    elif output.suffix:
        output.save(csv_file("", with_settings(table, settings)).content)
    if output.as_json:
        results = [row._asdict() for row in rows]
        console.write(strict_json({"settings": settings, "results": results}))
    elif not output.suffix:
        console.write(csv_text(with_settings(table, settings)))
