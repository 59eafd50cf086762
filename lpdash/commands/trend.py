"""`lpdash trend`."""

from argparse import ArgumentParser, Namespace

from lpdash.analysis import METHODS, Analysis
from lpdash.commands import console, flags
from lpdash.commands.console import Output
from lpdash.commands.every_series import add_total, progress_bar, summarise
from lpdash.errors import InputError
from lpdash.examples import example_in
from lpdash.exports import record, report, result_json, table_csv, table_rows, workbook
from lpdash.exports.files import csv_text
from lpdash.exports.recipe import all_notices
from lpdash.exports.rows import with_settings
from lpdash.figures.headlines import key_figures
from lpdash.reading import OPTIONS, Reading, describe
from lpdash.recipe import Recipe
from lpdash.updating import Outcome, pair_one, read_export

ABOUT = (
    "Estimate a series' trend: the table goes to standard output, the summary to standard error."
)

_WRITERS = {".csv": table_csv, ".xlsx": workbook, ".html": report}


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the series").add_argument
    add(
        "--series",
        action="append",
        metavar="NAME",
        help="its name, or any part that fits only one; with --all, repeat it for each to take",
    )
    add("--all", action="store_true", help="every series in the file, with a summary row each")
    add_total(add)
    add("--start", metavar="PERIOD", help="the first period: 1990, 1990-Q2, 1990-03 or 1990-03-15")
    add("--end", metavar="PERIOD", help="the last period")

    add("--vintages", action="store_true", help="replay on the releases that the file holds")
    add(
        "--previous",
        metavar="FILE",
        help="last month's workbook or JSON: keep its choices, and say why the trend moved",
    )
    flags.add_jobs(add)

    flags.add_preparation(parser)

    add = parser.add_argument_group("the method").add_argument
    add(
        "--h",
        metavar="N",
        help="observations on each side of the final trend; or cv for cross-validation, paper "
        "for the paper's, x11 for X-11's rule, auto for the longer of cv and x11 (default: cv; "
        "with --preset agency, x11 on monthly and quarterly data, else auto)",
    )
    add("--family", metavar="F", help=f"{', '.join(METHODS)} (default: auto)")
    add("--filters", metavar="FILE", help="your own weights for every q, such as a Weights CSV")
    add(
        "--exclude",
        action=flags.Joined,
        metavar="PERIOD",
        help="leave this out of the scores: 2020, or 2020-03..2021-06; may be repeated",
    )
    flags.add_filter_settings(parser, "fitted to the series")

    add = parser.add_argument_group("the result").add_argument
    add("--json", action="store_true", help="print JSON in place of CSV")
    add("--output", metavar="FILE", help="save a table (.csv), workbook (.xlsx) or report (.html)")
    add("--noise-band", action="store_true", help="add a fixed filter's 95%% band for noise")
    add("--unit", metavar="TEXT", help="the series' unit, for the record and the report's chart")
    add("--credit", metavar="TEXT", help="who published the series, for the record")
    flags.add_file(parser)


def run(options: Namespace) -> None:
    _check_flags(options)
    output = Output(options, list(_WRITERS))
    reading, recipe, asked = flags.read_file(options), _recipe(options), options.series or []
    if options.all:
        summarise(reading, recipe, output, options.jobs, asked, options.total)
        return
    outcome = _outcome(reading, recipe, asked[0] if asked else None)
    recipe, analysis = outcome.recipe, outcome.analysis
    remarks = _summary(analysis, recipe)
    if recipe.noise_band and analysis.noise_band is None:
        remarks.append(
            "Note: Only a fixed filter has a noise band, so the table has none. "
            "Choose one, such as --family QL."
        )
    if reading.variables and not recipe.vintages:
        remarks.append("Note: The file holds earlier releases too. Replay on them with --vintages.")
    if not (options.series or recipe.previous) and (count := len(reading.variables or reading)) > 1:
        remarks.append(
            f"Note: The file holds {count:,} series. Choose one with --series, or use --all."
        )
    try:
        if output.suffix:
            output.save(_WRITERS[output.suffix](analysis, recipe).content)
        if output.as_json:
            console.write(result_json(analysis, recipe))
        elif not output.suffix:
            console.write(
                csv_text(
                    with_settings(table_rows(analysis, recipe.noise_band), record(analysis, recipe))
                )
            )
    except BrokenPipeError:
        # Someone who pipes the table to `head` still needs the notices.
        console.say(*remarks)
        raise
    console.say(*remarks)


def _check_flags(options: Namespace) -> None:
    if options.all:
        if options.noise_band:
            raise InputError("--all prints no table to add a noise band to. Leave one of them out.")
    elif options.jobs is not None:
        raise InputError("--jobs shares out the series of a file. Add --all, or leave it out.")
    elif options.total is not None:
        raise InputError("--total adds up the series of a file. Add --all, or leave it out.")
    elif len(options.series or ()) > 1:
        raise InputError("--series is given more than once. Add --all to take each, or give one.")


def _outcome(reading: Reading, recipe: Recipe, asked: str | None) -> Outcome:
    saved = read_export(recipe.previous) if recipe.previous else None
    if saved and asked is None and len(saved.series) > 1:
        raise InputError("Last month's file holds several series. Add --all, or one --series.")
    task = pair_one(reading, saved, recipe, None if saved and not asked else reading.pick(asked))
    with progress_bar(0, " dates") as bar:

        def advance(done: int, total: int) -> None:
            bar.set_description("Replaying the seasonal adjustment", refresh=False)
            bar.total = total
            bar.update(done - bar.n)

        return task.run(advance)


def _recipe(options: Namespace) -> Recipe:
    example = example_in(options.file)
    return Recipe(
        options.file,
        "",
        flags.given(options, OPTIONS),
        options.start,
        options.end,
        flags.settings(options),
        options.unit or (example.unit if example else ""),
        options.credit or (example.credit if example else ""),
        vintages=options.vintages,
        noise_band=options.noise_band,
        previous=options.previous or "",
    )


def _summary(analysis: Analysis, recipe: Recipe) -> list[str]:
    update = analysis.update_report
    return [
        describe(analysis.frame["observed"].rename(recipe.series)),
        *analysis.summary,
        *filter(None, [analysis.turn_sentence]),
        *([update.sentence, update.turns] if update else []),
        f"  Preparation: {analysis.preparation}",
        *(f"  {each.label}: {each.value}. {each.note}." for each in key_figures(analysis)),
        f"  The paper's choice, in sample: {analysis.paper_choice}",
        analysis.verdict,
        *([analysis.releases.summary, analysis.releases.sentence] if analysis.releases else []),
        analysis.mcd_sentence,
        *(f"Note: {flags.explained(notice)}" for notice in all_notices(analysis, recipe)),
    ]
