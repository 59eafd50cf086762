"""`lpdash trend --all`."""

import sys
from dataclasses import replace

from tqdm import tqdm

from lpdash.commands import console, flags
from lpdash.commands.console import Output
from lpdash.errors import InputError
from lpdash.exports.files import Cell, csv_file, csv_text, strict_json, xlsx_file
from lpdash.exports.recipe import Recipe, request_record
from lpdash.exports.rows import SummaryRow, settings_rows, summary_row, with_settings
from lpdash.reading import Reading


def summarise(reading: Reading, recipe: Recipe, output: Output) -> None:
    names = [*reading, *reading.problems]
    if recipe.vintages and reading.variables:
        names = list(reading.variables.values())
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    with tqdm(names, unit=" series", leave=False, disable=not on_terminal) as progress:
        rows = [_row(reading, replace(recipe, series=name)) for name in progress]
    problems = [f"{row.series}: {row.problem}" for row in rows if row.problem]
    if len(problems) == len(rows):
        raise InputError(f"No series could be analysed. The first, {problems[0]}")
    console.say(*(f"Skipped {problem}" for problem in problems))
    noted = sum(bool(row.notices) for row in rows)
    console.say(
        f"Analysed {len(rows) - len(problems):,} of {len(rows):,} series."
        + (f" See the notices of {noted:,}." if noted else "")
    )
    _deliver(rows, recipe, output)


def _row(reading: Reading, recipe: Recipe) -> SummaryRow:
    try:
        recipe = replace(recipe, notices=reading.notices(recipe.series))
        releases = flags.releases(reading, recipe.series) if recipe.vintages else None
        return summary_row(recipe.analyze(reading[recipe.series], releases), recipe)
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
