"""From the address and the series to an analysis."""

import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from lpdash.analysis import METHODS, Analysis, LineFit, Releases, TooFewReleasesError
from lpdash.errors import InputError, match_option
from lpdash.exports import Recipe
from lpdash.filters import TUNINGS
from lpdash.web.address import Address
from lpdash.web.filter_spec import CUSTOM
from lpdash.web.series_view.cache import CACHE
from lpdash.web.series_view.source import Source
from lpdash.web.uploads import NOT_REPLAYED

SHAPE_SETTINGS = ("ratio", "degree", "kernel", "window", *TUNINGS)
_SWITCHES = {"0": False, "1": True}
# More than an analysis holds once the page has drawn every part of it (tests/web/test_cache.py).
_BYTES_AT_LEAST, _BYTES_PER_VALUE = 2**20, 2000
_BYTES_PER_CELL, _MOST_CELLS = 60, 2_000_000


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
    recipe = _recipe(address, source)
    try:
        analysis = _analysis(source, recipe)
    except TooFewReleasesError as error:
        notices = (f"{NOT_REPLAYED} {error}", *recipe.notices)
        recipe = replace(recipe, vintages=False, notices=notices)
        analysis = _analysis(source, recipe)
    undecided = address["family"] in (None, "auto", "paper")
    if "ratio" in address and undecided and (best := best_line(analysis)):
        address.set("family", best[0])
        return study(address, source)
    return Study(source, recipe, analysis)


def _analysis(source: Source, recipe: Recipe) -> Analysis:
    """The preparation is kept apart, so that no slider runs X-13 again."""
    size, releases = _BYTES_AT_LEAST + _BYTES_PER_VALUE * len(source.series), None
    if recipe.vintages:
        cells = min(len(source.series) ** 2, _MOST_CELLS)
        unpack = partial(Releases.unpack, source.releases)
        releases = CACHE.get(source.digest, _BYTES_PER_CELL * cells, unpack)
    key = source.digest, recipe.preparation
    prepared = CACHE.get(key, size, partial(recipe.prepare, source.series))
    settings = key, repr(recipe.settings), recipe.vintages
    return CACHE.get(settings, size, partial(recipe.analyze, prepared, releases))


def _recipe(address: Address, source: Source) -> Recipe:
    method, is_agency = method_of(address), address["preset"] == "agency"
    rule = {"cv": "cv" if is_agency else None}.get(address["rule"], address["rule"])
    settings: dict[str, Any] = {
        "preset": "agency" if is_agency else None,
        "h": address["h"] or rule,
        "family": None if method == "auto" else method,
        "log": _SWITCHES.get(address["log"], address["log"]),
        "seasonal": _SWITCHES.get(address["seasonal"], address["seasonal"]),
        "shocks": _shocks(address["shocks"]),
        "exclude": _period(address["exclude"]),
        **{name: address[name] for name in METHODS[method].uses if name in address},
    }
    given = {name: value for name, value in settings.items() if value is not None}
    return replace(
        source.recipe,
        start=address["start"],
        end=address["end"],
        settings=given,
        vintages=bool(source.releases),
        noise_band=address["noise"],
    )


def _shocks(text: str | None) -> str | bool | list[tuple[str, ...]] | None:
    if text is None or text == "auto":
        return text
    return text != "none" and [tuple(shock.split(":")) for shock in text.split(",")]


def _period(text: str | None) -> str | tuple[str, str] | None:
    ends = re.split(r"\s+(?:to|-)\s+|\s*(?:\.\.|–)\s*|(?<=^\d{4})-(?=\d{4}$)", text or "")
    if len(ends) > 2:
        raise InputError("Leave out one period, such as 2020, or 2020-03 to 2021-06.")
    return (ends[0], ends[1]) if len(ends) == 2 else text
