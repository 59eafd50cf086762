"""`lpdash trend --all`."""

import sys
from collections.abc import Sequence
from dataclasses import replace

from tqdm import tqdm

from lpdash.commands import console, flags
from lpdash.commands.console import Output
from lpdash.errors import InputError
from lpdash.exports.files import csv_file, csv_text, strict_json, xlsx_file
from lpdash.exports.recipe import request_record
from lpdash.exports.rows import SummaryRow, with_settings
from lpdash.many.parallel import Workers
from lpdash.reading import Reading
from lpdash.recipe import Recipe
from lpdash.updating import read_saved
from lpdash.updating.every_series import (
    Move,
    SeriesUpdate,
    Task,
    largest_first,
    run_task,
    summary_rows,
    with_saved,
    workbook_sheets,
)

_MOVES_NAMED = 3


def summarise(reading: Reading, recipe: Recipe, output: Output, jobs: int | None = None) -> None:
    names = [*reading, *reading.problems]
    if recipe.vintages and reading.variables:
        names = list(reading.variables.values())
    tasks, outcomes = [_task(reading, replace(recipe, series=name)) for name in names], []
    if recipe.previous:
        tasks = with_saved(tasks, read_saved(recipe.previous))
    with Workers(jobs=jobs) as workers, progress_bar(len(tasks), " series") as bar:
        for outcome in workers.map(_outcome, tasks):
            outcomes.append(outcome)
            bar.update()
    outcomes = largest_first(outcomes)
    rows = [outcome.row for outcome in outcomes]
    if all(row.problem for row in rows):
        first = rows[0]
        raise InputError(f"No series could be analysed. The first, {first.series}: {first.problem}")
    tell_of_problems(rows)
    if moved := [f"  {row.series}: {move.why}" for row, move, _ in outcomes if move.why]:
        console.say("The largest moves, for each series' usual change:", *moved[:_MOVES_NAMED])
    _deliver(outcomes, recipe, output)


def progress_bar(total: int, unit: str) -> tqdm:
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    return tqdm(total=total, unit=unit, leave=False, delay=0.3, disable=not on_terminal)


def tell_of_problems(rows: Sequence[SummaryRow]) -> None:
    skipped = [f"Skipped {row.series}: {row.problem}" for row in rows if row.problem]
    noted = sum(bool(row.notices) for row in rows)
    console.say(
        *skipped,
        f"Analysed {len(rows) - len(skipped):,} of {len(rows):,} series."
        + (f" See the notices of {noted:,}." if noted else ""),
    )


def _task(reading: Reading, recipe: Recipe) -> Task:
    try:
        recipe = replace(recipe, notices=reading.notices(recipe.series))
        releases = flags.releases(reading, recipe.series) if recipe.vintages else None
        return Task(recipe, reading[recipe.series], releases)
    except InputError as error:
        return Task(recipe, flags.explained(error))


def _outcome(task: Task) -> SeriesUpdate:
    try:
        return run_task(task)
    except InputError as error:
        return SeriesUpdate(SummaryRow(task.recipe.series, problem=flags.explained(error)))


def _deliver(outcomes: list[SeriesUpdate], recipe: Recipe, output: Output) -> None:
    settings = request_record(recipe)
    documents = [outcome.document for outcome in outcomes if outcome.document]
    moves = Move._fields if recipe.previous else ()
    table = summary_rows(outcomes, recipe)
    if output.suffix == ".xlsx":
        output.save(xlsx_file("", workbook_sheets(outcomes, recipe)).content)
    elif output.suffix:
        output.save(csv_file("", with_settings(table, settings)).content)
    if output.as_json:
        results = [
            row._asdict() | dict(zip(moves, move, strict=False)) for row, move, _ in outcomes
        ]
        console.write(strict_json({"settings": settings, "results": results, "saved": documents}))
    elif not output.suffix:
        console.write(csv_text(with_settings(table, settings)))
