"""`lpdash weights`."""

from argparse import ArgumentParser, Namespace

from lpdash.commands import console, flags
from lpdash.errors import whole_number
from lpdash.exports.files import csv_text
from lpdash.exports.reproduce import flag
from lpdash.exports.rows import weights_rows
from lpdash.filters import FAMILIES, MAX_H, default_ratio, design, family_named
from lpdash.settings import FILTER_SETTINGS, Settings, parse_number

ABOUT = "Print a filter's weights as CSV, oldest observation first."


def declare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("family", metavar="FAMILY", help=", ".join(FAMILIES))
    add(
        "--h",
        default="6",
        metavar="N",
        help=f"observations on each side of the final trend, from 1 to {MAX_H} (default: 6)",
    )
    add(
        "--q",
        default="0",
        metavar="N",
        help="future observations, from 0 (the default) to h; or all, for a column each",
    )
    flags.add_filter_settings(parser, "Musgrave's for LC, about halfway for QL and CQ")


def run(options: Namespace) -> None:
    family = family_named(options.family)
    settings = Settings.parse({name: vars(options).get(name) for name in (*FILTER_SETTINGS, "ic")})
    h = whole_number("h", parse_number("h", options.h), 1, MAX_H)
    if options.q == "all":
        filters = {f"q={q}": design(family.name, h, q, **settings) for q in range(h + 1)}
    else:
        q = whole_number("q", parse_number("q", options.q), 0, MAX_H)
        filters = {"weight": design(family.name, h, q, **settings)}
    for name in settings:
        if name not in (*family.uses, "ic"):
            console.say(f"Note: {family.name} has no {name} to set, so {flag(name)} was not used.")
    if "ratio" in family.uses and not settings.only("ratio", "ic"):
        ratio = default_ratio(family.name, h)
        console.say(f"Note: these are the weights at --ratio {ratio}, the default.")
    console.write(csv_text(weights_rows(filters)))
