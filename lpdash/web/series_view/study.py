"""From the address and the series to an analysis."""

from dataclasses import dataclass, replace
from functools import partial

from lpdash.analysis import METHODS, Analysis, LineFit, Releases, TooFewReleasesError
from lpdash.analysis.estimate.methods import FITTED_FILTERS
from lpdash.errors import match_option
from lpdash.filters import FAMILIES, TUNINGS
from lpdash.recipe import Recipe
from lpdash.settings import CUSTOM, Settings
from lpdash.updating import run_series
from lpdash.web.address import Address, as_text
from lpdash.web.filter_spec import own_filters, trend_of
from lpdash.web.form import RequestState
from lpdash.web.progress import reporting
from lpdash.web.series_view.cache import CACHE
from lpdash.web.series_view.last_analysis import with_last_weights
from lpdash.web.series_view.source import Source, load
from lpdash.web.uploads import NOT_REPLAYED

SHAPE_SETTINGS = ("ratio", "ic", "degree", "kernel", "window", *TUNINGS)
_FOR_EVERY_METHOD = (
    "h",
    "rule",
    "target",
    "lam",
    "log",
    "seasonal",
    "holidays",
    "shocks",
    "exclude",
)
# More than an analysis holds once the page has drawn every part of it (tests/web/test_cache.py).
_BYTES_AT_LEAST, _BYTES_PER_VALUE = 2**20, 2000
_BYTES_PER_CELL, _MOST_CELLS = 60, 2_000_000


@dataclass(frozen=True)
class Study:
    source: Source
    recipe: Recipe
    analysis: Analysis


def method_of(address: Address) -> str:
    """The key of METHODS to analyse with. One list of pasted weights is only an overlay."""
    family = address["family"]
    if family == CUSTOM and "filters" in address:
        return CUSTOM
    return "auto" if family in (None, CUSTOM) else match_option("method", family, METHODS)


def best_line(analysis: Analysis) -> tuple[str, LineFit] | None:
    """The best of LC, QL and CQ in sample."""
    lines = [(name, fit) for name, fit in analysis.fits.items() if isinstance(fit, LineFit)]
    return min(lines, key=lambda line: line[1].msre, default=None)


def is_undecided(address: Address) -> bool:
    """Whether the method leaves the choice of weights to the data."""
    return address["family"] in (None, "auto", "paper", *FITTED_FILTERS)


def settings_used(method: str) -> tuple[str, ...]:
    takes_ic = any(name.lower() == method.lower() and f.takes_ic for name, f in FAMILIES.items())
    return (*METHODS[method].uses, *(["ic"] if takes_ic else []))


def settings_of(address: Address) -> Settings:
    """Those that the method uses. One that is `analyze`'s own default is left unset."""
    method, trend = method_of(address), trend_of(address["target"], None, None)
    names = (*_FOR_EVERY_METHOD, *settings_used(method))
    settings = Settings.parse({name: as_text(address[name]) for name in names if name in address})
    settings = settings.but(family=None if method == "auto" else method)
    if address["preset"] == "agency":
        settings = settings.but(preset="agency")
    elif trend.is_polynomial and (method not in FAMILIES or not FAMILIES[method].only_h):
        settings = settings.but(h=None if settings.h == "cv" else settings.h or "paper")
    if method == CUSTOM:
        return settings.but(family=own_filters(address["filters"]), h=None)
    return settings


def study(state: RequestState) -> Study:
    address, source = state.address, load(state)
    recipe = replace(
        source.recipe,
        start=address["start"],
        end=address["end"],
        settings=settings_of(address),
        vintages=bool(source.releases),
        noise_band=address["noise"],
    )
    try:
        return _run(state, source, recipe)
    except TooFewReleasesError as error:
        notices = (f"{NOT_REPLAYED} {error}", *recipe.notices)
        return _run(state, source, replace(recipe, vintages=False, notices=notices))


def _run(state: RequestState, source: Source, recipe: Recipe) -> Study:
    outcome = run_series(
        source.series, recipe, analyze=lambda run, *_: cached_analysis(source, run)
    )
    return Study(source, recipe, with_last_weights(state, outcome.analysis))


def cached_analysis(source: Source, recipe: Recipe) -> Analysis:
    """The preparation is kept apart, so that no slider runs X-13 again."""
    size, releases = _BYTES_AT_LEAST + _BYTES_PER_VALUE * len(source.series), None
    if recipe.vintages:
        cells = min(len(source.series) ** 2, _MOST_CELLS)
        unpack = partial(Releases.unpack, source.releases)
        releases = CACHE.get(source.digest, _BYTES_PER_CELL * cells, unpack)
    key = source.digest, source.series.attrs.get("zeros"), recipe.preparation
    prepared = CACHE.get(key, size, partial(recipe.prepare, source.series))
    settings = key, recipe.settings, recipe.vintages
    with reporting() as progress:
        return CACHE.get(settings, size, partial(recipe.analyze, prepared, releases, progress))
