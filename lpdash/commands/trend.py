"""`lpdash trend`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from lpdash.analysis import METHODS, Analysis
from lpdash.commands import console, flags, source
from lpdash.commands.every_series import summarise
from lpdash.commands.output import Output
from lpdash.exports.files import csv_text
from lpdash.exports.plain import result_json
from lpdash.exports.recipe import Recipe
from lpdash.exports.record import all_notices, record
from lpdash.exports.report import report
from lpdash.exports.results import table_csv, table_rows, with_settings, workbook
from lpdash.exports.sources import example_in
from lpdash.exports.summary import key_figures
from lpdash.reading import OPTIONS, describe

ABOUT = (
    "Estimate a series' trend: the table goes to standard output, the summary to standard error."
)

_WRITERS = {".csv": table_csv, ".xlsx": workbook, ".html": report}


def declare(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the series")
    which = group.add_mutually_exclusive_group().add_argument
    which("--series", metavar="NAME", help="its name, or any part that fits only one")
    which("--all", action="store_true", help="every series in the file, with a summary row each")
    add = group.add_argument
    add("--start", metavar="PERIOD", help="the first period: 1990, 1990-Q2, 1990-03 or 1990-03-15")
    add("--end", metavar="PERIOD", help="the last period")
    add("--log", action="store_const", const=True, help="work in logs")

    add = parser.add_argument_group("the method").add_argument
    add(
        "--h",
        type=_half_width,
        metavar="N",
        help="observations on each side of the final trend; or x11 for X-11's rule "
        "(default: cross-validation)",
    )
    add("--family", metavar="F", help=f"{', '.join(METHODS)} (default: auto)")
    add(
        "--exclude",
        type=_periods,
        metavar="PERIOD",
        help="leave this out of the scores: 2020, or 2020-03..2021-06",
    )
    flags.add_filter_settings(parser, "fitted to the series")

    add = parser.add_argument_group("the result").add_argument
    add("--json", action="store_true", help="print JSON in place of CSV")
    add("--output", metavar="FILE", help="save a table (.csv), workbook (.xlsx) or report (.html)")
    add("--unit", metavar="TEXT", help="the series' unit, for the record and the report's chart")
    add("--credit", metavar="TEXT", help="who published the series, for the record")
    flags.add_file(parser)


def run(options: Namespace) -> None:
    output = Output(options, [".csv", ".xlsx"] if options.all else list(_WRITERS))
    reading, recipe = source.read(options), _recipe(options)
    if options.all:
        summarise(reading, recipe, output)
        return
    name = reading.pick(options.series)
    recipe = replace(recipe, series=name, notices=reading.notices(name))
    analysis = recipe.analyze(reading[name])
    remarks = _summary(analysis, recipe)
    if options.series is None and len(reading) > 1:
        remarks.append(
            f"Note: The file holds {len(reading):,} series. Choose one with --series, or use --all."
        )
    try:
        if output.suffix:
            output.save(_WRITERS[output.suffix](analysis, recipe))
        if output.as_json:
            console.write(result_json(analysis, recipe))
        elif not output.suffix:
            console.write(csv_text(with_settings(table_rows(analysis), record(analysis, recipe))))
    except BrokenPipeError:
        # Someone who pipes the table to `head` still needs the notices.
        console.say(*remarks)
        raise
    console.say(*remarks)


def _recipe(options: Namespace) -> Recipe:
    example = example_in(options.file)
    return Recipe(
        options.file,
        "",
        flags.given(options, OPTIONS),
        options.start,
        options.end,
        flags.given(options, ["h", "family", "log", "exclude", *flags.FILTER_SETTINGS]),
        options.unit or (example.unit if example else ""),
        options.credit or (example.credit if example else ""),
    )


def _summary(analysis: Analysis, recipe: Recipe) -> list[str]:
    return [
        describe(analysis.frame["observed"].rename(recipe.series)),
        analysis.verdict,
        *(f"  {each.label}: {each.value}. {each.note}." for each in key_figures(analysis)),
        f"  The paper's choice, in sample: {analysis.paper_choice}",
        *(f"Note: {source.explained(notice)}" for notice in all_notices(analysis, recipe)),
    ]


def _half_width(text: str) -> float | str:
    return text if text.lower() in ("x11", "x-11", "cv") else flags.number(text)


def _periods(text: str) -> str | tuple[str, str]:
    first, dots, last = text.rpartition("..")
    return (first, last) if dots else text
