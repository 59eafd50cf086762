"""The settings that every download records."""

from lpdash import __version__
from lpdash.analysis import METHODS, Analysis
from lpdash.exports.files import file_stem
from lpdash.exports.recipe import Recipe
from lpdash.filters import FAMILIES

FORMAT_VERSION = 1
H_RULES = {"cv": "cross-validation", "x11": "X-11's rule", "given": "the user"}


def record(analysis: Analysis, recipe: Recipe) -> dict[str, str | float]:
    """What was analysed and how. A setting that does not apply is left out."""
    first, last = map(analysis.frequency.label, analysis.frame.index[[0, -1]])
    entries = {
        "lpdash": __version__,
        "format": FORMAT_VERSION,
        "source": recipe.file,
        "credit": recipe.credit,
        **recipe.reading,
        "series": recipe.series,
        "unit": recipe.unit,
        "frequency": analysis.frequency.value,
        "start": first,
        "end": last,
        "log": analysis.log,
        "h": analysis.h,
        "h_chosen_by": H_RULES[analysis.bandwidth.rule],
        "method": analysis.method,
        "ratio": analysis.ratio,
        **_method_settings(analysis.method, recipe),
        "final_trend": analysis.target,
        "exclude": recipe.excluded,
        "error_units": "natural logs" if analysis.log else "the series' own",
    }
    return {key: value for key, value in entries.items() if value not in (None, "")}


def all_notices(analysis: Analysis, recipe: Recipe) -> list[str]:
    return list(dict.fromkeys([*recipe.notices, *analysis.notices]))


def stem(analysis: Analysis, recipe: Recipe, kind: str = "") -> str:
    return file_stem(recipe.series, analysis.method, f"h{analysis.h}", kind)


def _method_settings(method: str, recipe: Recipe) -> dict[str, str | float]:
    """Those that the method uses, defaults included, since a default may change."""
    # The methods that are no family share the direct filter's defaults.
    family = FAMILIES.get(method, FAMILIES["DAF"])
    defaults = {"degree": family.default_degree, "kernel": "henderson", "window": "fixed"}
    defaults |= {name: tuning.default for name, tuning in family.tuning.items()}
    return {
        name: recipe.settings.get(name, default)
        for name, default in defaults.items()
        if name in METHODS[method].uses or name in recipe.settings
    }
