"""From the address and the series to an analysis."""

import re
from dataclasses import dataclass, replace
from typing import Any

from lpdash.analysis import METHODS, Analysis, LineFit
from lpdash.errors import InputError, match_option
from lpdash.exports.recipe import Recipe
from lpdash.filters import TUNINGS
from lpdash.web.address import Address
from lpdash.web.filter_spec import CUSTOM
from lpdash.web.series_view.cache import CACHE
from lpdash.web.series_view.source import Source

SHAPE_SETTINGS = ("ratio", "degree", "kernel", "window", *TUNINGS)


@dataclass(frozen=True)
class Study:
    source: Source
    recipe: Recipe
    analysis: Analysis


def method_of(address: Address) -> str:
    """The key of METHODS to analyse with. Pasted weights are tried beside the recommendation."""
    family = address["family"]
    return "auto" if family in (None, CUSTOM) else match_option("method", family, METHODS)


def best_line(analysis: Analysis) -> tuple[str, LineFit] | None:
    """The best of LC, QL and CQ in sample."""
    lines = [(name, fit) for name, fit in analysis.fits.items() if isinstance(fit, LineFit)]
    return min(lines, key=lambda line: line[1].msre, default=None)


def study(address: Address, source: Source) -> Study:
    """A ratio that comes without a family goes to the best one, which the address then names."""
    recipe = recipe_for(address, source)
    key = source.digest, recipe.start, recipe.end, tuple(recipe.settings.items())
    analysis = CACHE.get(key, 10**6, lambda: recipe.analyze(source.series))
    undecided = address["family"] in (None, "auto", "paper")
    if "ratio" in address and undecided and (best := best_line(analysis)):
        address.set("family", best[0])
        return study(address, source)
    return Study(source, recipe, analysis)


def recipe_for(address: Address, source: Source) -> Recipe:
    method = method_of(address)
    settings: dict[str, Any] = {
        "h": address["h"] or ("x11" if address["rule"] == "x11" else None),
        "family": None if method == "auto" else method,
        "log": address["log"] or None,
        "exclude": _period(address["exclude"]),
        **{name: address[name] for name in METHODS[method].uses if name in address},
    }
    given = {name: value for name, value in settings.items() if value is not None}
    return replace(source.recipe, start=address["start"], end=address["end"], settings=given)


def _period(text: str | None) -> str | tuple[str, str] | None:
    ends = re.split(r"\s+(?:to|-)\s+|\s*(?:\.\.|–)\s*|(?<=^\d{4})-(?=\d{4}$)", text or "")
    if len(ends) > 2:
        raise InputError("Leave out one period, such as 2020, or 2020-03 to 2021-06.")
    return (ends[0], ends[1]) if len(ends) == 2 else text
