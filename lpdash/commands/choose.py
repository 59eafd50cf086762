"""`lpdash choose`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from lpdash.commands import console, flags
from lpdash.commands.console import Output
from lpdash.commands.every_series import progress_bar, tell_of_problems
from lpdash.errors import InputError
from lpdash.examples import example_in
from lpdash.exports.files import csv_text
from lpdash.exports.rows import with_settings
from lpdash.filters import Filter
from lpdash.many import analyzing, files, wording
from lpdash.many.job import LEAST_H, MOST_H, Job
from lpdash.many.panel import gather, names_matching
from lpdash.many.parallel import Workers
from lpdash.reading import OPTIONS
from lpdash.recipe import Recipe

ABOUT = "Choose one fixed filter for all the series of a file: the ranking goes to standard output."

_WRITERS = {".csv": files.ranking_csv, ".xlsx": files.workbook, ".html": files.report}


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the series").add_argument
    add(
        "--series",
        nargs="+",
        action="extend",
        metavar="PART",
        help="only those with one of these names, or parts of a name (default: all)",
    )
    add("--frequency", metavar="NAME", help="such as monthly, if the file has several")
    add("--start", metavar="PERIOD", help="the first period: 1990, 1990-Q2, 1990-03 or 1990-03-15")
    add("--end", metavar="PERIOD", help="the last period")
    flags.add_preparation(parser)

    add = parser.add_argument_group("the ranking").add_argument
    add(
        "--h",
        metavar="N",
        help=f"observations on each side of the final trend, from {LEAST_H} to {MOST_H} "
        "(default: that of your own filter, or 6)",
    )
    add(
        "--filters",
        dest="own",
        action="append",
        metavar="FILE",
        help="rank your own filter too: a table of weights for every q; may be repeated",
    )
    add("--exclude", metavar="PERIOD", help="neither learn from nor score it: 2020-03..2021-06")
    flags.add_jobs(add)

    add = parser.add_argument_group("the result").add_argument
    add("--json", action="store_true", help="print JSON in place of CSV")
    add(
        "--output",
        metavar="FILE",
        help="save the ranking (.csv), workbook (.xlsx) or report (.html)",
    )
    add("--credit", metavar="TEXT", help="who published the series, for the record")
    flags.add_file(parser)


def run(options: Namespace) -> None:
    output, workers = Output(options, list(_WRITERS)), Workers(jobs=options.jobs)
    job, reading = _job(options), flags.read_file(options)
    panel = gather(reading, options.frequency, names_matching(reading, options.series))
    with workers, progress_bar(2 * len(panel.series), " steps") as bar:
        many = analyzing.run(job, panel, workers, bar.update)
    many.rows[:] = [
        row._replace(problem=row.problem and flags.explained(row.problem)) for row in many.rows
    ]
    tell_of_problems(many.rows)
    console.say(
        *filter(None, [many.answer, wording.price(many.scores)]),
        f"Scored on {wording.scope(many.scores)}",
        *(f"Note: {flags.explained(notice)}" for notice in many.notices),
    )
    if output.suffix:
        output.save(_WRITERS[output.suffix](many).content)
    if output.as_json:
        console.write(files.result_json(many))
    elif not output.suffix:
        console.write(csv_text(with_settings(files.ranking_rows(many), files.record(many))))


def _job(options: Namespace) -> Job:
    example, settings = example_in(options.file), flags.settings(options)
    recipe = Recipe(
        options.file,
        "",
        flags.given(options, OPTIONS),
        options.start,
        options.end,
        settings.but(h=None),
        credit=options.credit or (example.credit if example else ""),
    )
    own = dict(map(_own_filter, options.own or ()))
    if len(own) < len(options.own or ()):
        raise InputError("Two of your filters have the same name. Rename one of the files.")
    job = Job.of(recipe, settings.h, own)
    return replace(job, parts=tuple(options.series or ()), frequency=options.frequency)


def _own_filter(argument: str) -> tuple[str, tuple[Filter, ...]]:
    """A file, which names the filter; or the weights themselves, as a report writes them."""
    if "|" in argument:
        name, _, weights = argument.rpartition("=")
        return name or "yours", flags.own_filters(weights)
    return Path(argument).stem, flags.own_filters(argument)
