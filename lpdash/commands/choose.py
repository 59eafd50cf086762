"""`lpdash choose`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from lpdash.commands import flags
from lpdash.commands.console import Output
from lpdash.commands.every_series import add_total, publish
from lpdash.errors import InputError
from lpdash.examples import example_in
from lpdash.filters import TARGETS, Filter
from lpdash.many.job import LEAST_H, MOST_H, Job
from lpdash.reading import OPTIONS
from lpdash.recipe import Recipe

ABOUT = "Choose one fixed filter for all the series of a file: the ranking goes to standard output."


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
    add_total(add)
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
    add("--ic", metavar="R", help="rank LC at this I/C ratio too, and use it")
    add(
        "--use",
        metavar="NAME",
        help="the row of the ranking that gives the trends, such as musgrave, fitted_calm, or the "
        "name of your file of weights without its ending (default: the recommended one)",
    )
    add(
        "--target",
        metavar="NAME",
        help=f"the final trend: {', '.join(TARGETS)}, or symmetric weights (default: polynomial)",
    )
    add("--lam", metavar="X", help="λ for --target hp (default: by the frequency)")
    add(
        "--exclude",
        action=flags.Joined,
        metavar="PERIOD",
        help="neither learn from nor score it: 2020-03..2021-06; may be repeated",
    )
    flags.add_jobs(add)

    add = parser.add_argument_group("the result").add_argument
    add("--json", action="store_true", help="print JSON in place of CSV")
    add(
        "--output",
        metavar="FILE",
        help="save the ranking (.csv), workbook (.xlsx) or report (.html)",
    )
    add("--unit", metavar="TEXT", help="the series' unit, for the release table")
    add("--credit", metavar="TEXT", help="who published the series, for the record")
    flags.add_file(parser)


def run(options: Namespace) -> None:
    output = Output(options, [".csv", ".xlsx", ".html"])
    publish(_job(options), flags.read_file(options), output, options.jobs)


def _job(options: Namespace) -> Job:
    example = example_in(options.file)
    recipe = Recipe(
        options.file,
        "",
        flags.given(options, OPTIONS),
        options.start,
        options.end,
        flags.settings(options),
        unit=options.unit or "",
        credit=options.credit or (example.credit if example else ""),
    )
    own = dict(map(_own_filter, options.own or ()))
    if len(own) < len(options.own or ()):
        raise InputError("Two of your filters have the same name. Rename one of the files.")
    # A file of weights may be named as it was given.
    use = Path(options.use).stem if options.use in (options.own or ()) else options.use
    job, parts = Job.choosing(recipe, own, use), tuple(options.series or ())
    return replace(job, parts=parts, frequency=options.frequency, total=options.total)


def _own_filter(argument: str) -> tuple[str, tuple[Filter, ...]]:
    """A file, which names the filter; or the weights themselves, as a report writes them."""
    if "|" in argument:
        name, _, weights = argument.rpartition("=")
        return name or "yours", flags.own_filters(weights)
    return Path(argument).stem, flags.own_filters(argument)
