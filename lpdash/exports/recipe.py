"""The record of a recipe and its result that every download holds."""

from dataclasses import replace

from lpdash import __version__
from lpdash.analysis import METHODS, Analysis
from lpdash.analysis.prepare.seasonality import box_cox_ratio
from lpdash.exports.files import Cell, file_stem
from lpdash.filters import FAMILIES
from lpdash.recipe import Recipe as Recipe
from lpdash.settings import Settings, write_shocks

Record = dict[str, str | float]

FORMAT_VERSION = 1
ASKED = "asked_"
H_RULES = {
    "cv": "cross-validation",
    "paper": "the paper's cross-validation",
    "x11": "X-11's rule",
    "auto": "the longer of cross-validation and X-11's rule",
    "given": "the user",
    "target": "the final trend",
}


def record(analysis: Analysis, recipe: Recipe) -> Record:
    """What was analysed and how. A setting that does not apply is left out."""
    start, end = span(analysis)
    update, weights = analysis.update_report, analysis.years_weights
    h_rule = (update and update.h_rule) or analysis.bandwidth.rule
    zeros = analysis.prepared.zeros
    return _of_source(
        replace(recipe, reading={"zeros": zeros, **recipe.reading}) if zeros else recipe,
        frequency=analysis.frequency.value,
        start=start,
        end=end,
        log=analysis.log,
        **_preparation(analysis),
        h=analysis.h,
        h_chosen_by=H_RULES[h_rule],
        h_rule=h_rule,
        method=analysis.method,
        asked_method=analysis.request.key if analysis.request.key != analysis.method else None,
        weights_year=weights and weights.year,
        ratio=analysis.ratio,
        ic=None if recipe.settings.ic is None else float(recipe.settings.ic),
        **_method_settings(analysis),
        **_target(analysis),
        automatic=", ".join(_automatic(analysis, recipe)) or "none",
        final_trend=analysis.target,
        exclude=Settings.of({"exclude": analysis.exclude}).texts().get("exclude"),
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
        "previous": recipe.previous,
        "credit": recipe.credit,
        **dict(sorted(recipe.reading.items())),
        "series": recipe.series,
        "unit": recipe.unit,
        **settings,
    }
    return {key: value for key, value in entries.items() if value is not None and value != ""}


def _method_settings(analysis: Analysis) -> Record:
    """Those that the method uses, defaults included, since a default may change."""
    request, problem = analysis.request, analysis.problem
    values: Record = {"degree": problem.degree, "kernel": problem.kernel, "window": problem.window}
    if family := FAMILIES.get(analysis.method):
        if family.own_degree:
            values["degree"] = family.default_degree if request.degree is None else request.degree
        values |= family.complete_tuning(dict(request.tuning))
    uses = {*METHODS[analysis.method].uses, *METHODS[request.key].uses}
    if not problem.target.is_polynomial:
        uses -= {"degree", "kernel"}
    return {name: value for name, value in values.items() if name in uses}


def _target(analysis: Analysis) -> dict[str, Cell]:
    arguments = analysis.problem.target.arguments
    if "target" not in arguments:
        return {}
    text = Settings.of({"target": arguments["target"]}).texts()["target"]
    return {"target": text, "lam": analysis.problem.target.lam or None}


def _preparation(analysis: Analysis) -> dict[str, Cell]:
    """What was done, and under "asked_" the settings that led to it, which an update keeps."""
    prepared = analysis.prepared
    if prepared.is_as_given and prepared.preset == "paper":
        return {}
    first_replayed = analysis.problem.replay.first_prepared
    holidays = ",".join(prepared.adjustment.holidays) or "none"
    asked = Settings.of(
        {
            "seasonal": prepared.options.seasonal,
            "holidays": prepared.options.holidays,
            "shocks": prepared.rules.as_asked(prepared.given),
        }
    )
    return {
        "preset": prepared.preset,
        "adjusted_by": prepared.adjusted_by or "none",
        "holidays": holidays if prepared.adjusted_by else None,
        "shocks": write_shocks(analysis.shock_list),
        "replayed_from": prepared.given.label(first_replayed) if first_replayed else None,
        "ruled_out": ",".join(map(prepared.given.label, prepared.rules.ruled_out)),
        **{ASKED + name: text for name, text in asked.texts().items()},
    }


def _automatic(analysis: Analysis, recipe: Recipe) -> list[str]:
    """The choices that lpdash made, now or before an update kept them."""
    prepared, request, update = analysis.prepared, analysis.request, analysis.update_report
    # A prepared series does not say who chose its logs, so the preset's own choice is assumed.
    may_be_auto = (
        recipe.settings.get("log", "auto" if prepared.preset == "agency" else "") == "auto"
    )
    is_automatic = {
        "log": may_be_auto and (box_cox_ratio(prepared.given.given) < 1) == analysis.log,
        "seasonal": prepared.options.seasonal == "auto",
        "shocks": prepared.rules.search_from is not None,
        "h": analysis.bandwidth.rule != "given",
        "method": request.key != analysis.method,
        "ratio": request.ratio is None and "ratio" in METHODS[analysis.method].uses,
    }
    kept = update.automatic if update else ()
    return [name for name, value in is_automatic.items() if value or name in kept]
