"""`lpdash weights`."""

from argparse import ArgumentParser, Namespace
from typing import Any

from lpdash.commands import console, flags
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
        metavar="N",
        help=f"observations on each side of the final trend, from 1 to {MAX_H} "
        "(default: the target's own, or else 6)",
    )
    add(
        "--q",
        default="0",
        metavar="N",
        help="future observations, from 0 (the default) to h; or all, for a column each",
    )
    flags.add_filter_settings(parser, "Musgrave's for LC, about halfway for QL and CQ")
    add("--per-year", metavar="N", help="periods in a year, for a target that depends on them")


def run(options: Namespace) -> None:
    family = family_named(options.family)
    settings = Settings.parse(vars(options) | {"family": None, "h": None})
    h, per_year = _whole("h", options.h), _whole("The periods in a year", options.per_year)
    keywords = {**settings, "per_year": per_year}
    q = 0 if options.q == "all" else _whole("q", options.q)
    filters = {"weight": design(family.name, h, q, **keywords)}
    used = filters["weight"].settings
    h = used["h"]
    if options.q == "all":
        filters = {f"q={q}": design(family.name, h, q, **keywords) for q in range(h + 1)}
    if "lam" in used and not (settings.lam or per_year):
        console.say(
            f"Note: these are the weights at --lam {used['lam']:g}, the usual for quarters."
        )
    for name in settings.only(*FILTER_SETTINGS).but(ic=None):
        if name not in family.uses:
            console.say(f"Note: {family.name} has no {name} to set, so {flag(name)} was not used.")
    if "ratio" in family.uses and not settings.only("ratio", "ic"):
        ratio = default_ratio(family.name, h)
        console.say(f"Note: these are the weights at --ratio {ratio}, the default.")
    console.write(csv_text(weights_rows(filters)))


def _whole(label: str, text: str | None) -> Any:
    """`design` checks that it is whole, and in range."""
    return None if text is None else parse_number(label, text)
