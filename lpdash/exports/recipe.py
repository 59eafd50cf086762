"""The record of a recipe and its result that every download holds."""

from lpdash import __version__
from lpdash.analysis import METHODS, Analysis
from lpdash.exports.files import Cell, file_stem
from lpdash.filters import FAMILIES
from lpdash.recipe import Recipe as Recipe
from lpdash.settings import write_shocks

Record = dict[str, str | float]
Settings = Record

FORMAT_VERSION = 1
_H_RULES = {
    "cv": "cross-validation",
    "paper": "the paper's cross-validation",
    "x11": "X-11's rule",
    "auto": "the longer of cross-validation and X-11's rule",
    "given": "the user",
}


def record(analysis: Analysis, recipe: Recipe) -> Record:
    """What was analysed and how. A setting that does not apply is left out."""
    start, end = span(analysis)
    return _of_source(
        recipe,
        frequency=analysis.frequency.value,
        start=start,
        end=end,
        log=analysis.log,
        **_preparation(analysis),
        h=analysis.h,
        h_chosen_by=_H_RULES[analysis.bandwidth.rule],
        method=analysis.method,
        ratio=analysis.ratio,
        **_method_settings(analysis.method, recipe),
        final_trend=analysis.target,
        exclude=recipe.excluded,
        vintages=analysis.releases.summary if analysis.releases else None,
        error_units="natural logs" if analysis.log else "the series' own",
    )


def request_record(recipe: Recipe) -> Record:
    """What was asked for, where each of many series gets choices of its own."""
    values = recipe.settings
    asked: dict[str, Cell] = {
        name: values[name] if isinstance(values.get(name), int | float) else text
        for name, text in values.texts().items()
    }
    asked["shocks"] = recipe.shocks
    asked["vintages"] = recipe.vintages or None
    return _of_source(recipe, start=recipe.start, end=recipe.end, **asked)


def span(analysis: Analysis) -> tuple[str, str]:
    index, label = analysis.frame.index, analysis.frequency.label
    return label(index[0]), label(index[-1])


def all_notices(analysis: Analysis, recipe: Recipe) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*recipe.notices, *analysis.notices]))


def stem(analysis: Analysis, recipe: Recipe, kind: str = "") -> str:
    return file_stem(recipe.series, analysis.method, f"h{analysis.h}", kind)


def _of_source(recipe: Recipe, **settings: Cell) -> Record:
    entries: dict[str, Cell] = {
        "lpdash": __version__,
        "format": FORMAT_VERSION,
        "source": recipe.file,
        "credit": recipe.credit,
        **dict(sorted(recipe.reading.items())),
        "series": recipe.series,
        "unit": recipe.unit,
        **settings,
    }
    return {key: value for key, value in entries.items() if value is not None and value != ""}


def _method_settings(method: str, recipe: Recipe) -> Record:
    """Those that the method uses, defaults included, since a default may change."""
    # The methods that are no family share the direct filter's defaults.
    family = FAMILIES.get(method, FAMILIES["DAF"])
    defaults = {"degree": family.default_degree, "kernel": "henderson", "window": "fixed"}
    defaults |= family.complete_tuning(recipe.settings)
    return {
        name: recipe.settings.get(name, default)
        for name, default in defaults.items()
        if name in METHODS[method].uses or name in recipe.settings
    }


def _preparation(analysis: Analysis) -> dict[str, Cell]:
    prepared = analysis.prepared
    if prepared.is_as_given and prepared.preset == "paper":
        return {}
    return {
        "preset": prepared.preset,
        "adjusted_by": prepared.adjusted_by or "none",
        "shocks": write_shocks(analysis.shock_list),
    }
