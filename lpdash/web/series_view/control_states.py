"""What the Series view's controls show: the automatic choices, or the visitor's overrides."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from lpdash.analysis import METHODS, Analysis, LineFit
from lpdash.analysis.estimate.methods import FITTED_FILTERS
from lpdash.analysis.explain.phrases import method_name
from lpdash.errors import InputError
from lpdash.examples import examples
from lpdash.figures.tables import short_name
from lpdash.filters import FAMILIES, FinalTrend
from lpdash.periods import Frequency
from lpdash.settings import CUSTOM
from lpdash.web import filter_controls
from lpdash.web.address import Address
from lpdash.web.controls import ControlState, Options
from lpdash.web.filter_spec import FilterSpec, trend_of
from lpdash.web.form import UPLOAD, RequestState
from lpdash.web.series_view import preparation, stage, tradeoff
from lpdash.web.series_view.form import OVERRIDES
from lpdash.web.series_view.source import Source, load
from lpdash.web.series_view.study import best_line, is_undecided, method_of, settings_used, study
from lpdash.web.settings import LEARNT_METHODS
from lpdash.web.target_controls import show_target

_H_ORIGINS = {
    "auto": "Chosen for the series",
    "cv": "Chosen by cross-validation",
    "x11": "Chosen by X-11's rule",
    "paper": "Chosen by the paper's cross-validation",
    "target": "Follows the final trend",
    "given": "Your choice",
}


def show_controls(state: RequestState) -> dict[str, ControlState]:
    """Without an analysis the controls still work, since they are the way back to one."""
    address, source, analysis = state.address, None, None
    with suppress(InputError):
        source = load(state)
        analysis = study(state).analysis
    frequency = source.frequency if source else Frequency.MONTHLY
    return {
        **_series(state, source),
        **_method(address, analysis, frequency.per_year),
        **show_target(address, frequency.per_year, frequency.unit),
        **preparation.show_controls(address, analysis),
        **stage.show_controls(address, analysis),
        "pick": tradeoff.show_choices(address, analysis),
        "automatic": ControlState(hidden=not any(name in address for name in OVERRIDES)),
        "sample": ControlState(open=any(name in address for name in ("start", "end", "exclude"))),
    }


def _method(
    address: Address, analysis: Analysis | None, per_year: int | None
) -> dict[str, ControlState]:
    method = method_of(address)
    family, pasted = FAMILIES.get(method), address["family"] == CUSTOM and method != CUSTOM
    shape = FilterSpec.of(address, method if family else "DAF", per_year)
    summary = "Drawn and scored beside the recommendation." if pasted else METHODS[method].summary
    if method == "DAF" and shape.trend.has_own_ends:
        summary = "The usual one-sided filter: the final trend's own end, with no later data."
    h = analysis.h if analysis else shape.h
    hint = "Your choice." if "h" in address else "Will be chosen once there is a trend."
    if analysis:
        hint = f"{_H_ORIGINS[analysis.bandwidth.rule]}: {2 * h + 1} terms."
    if analysis and method == "auto" and analysis.recommended != "auto":
        alone = method_name(analysis.recommended)
        summary = f"The series is too short to learn a blend, so this is {alone} alone."
    shape_controls = filter_controls.show_shape(shape, METHODS[method].uses, short_name(method))
    # λ takes the degree's place among the four sliders.
    shape_controls["degree"] = replace(shape_controls["degree"], hidden=bool(shape.trend.lam))
    fixed_h = shape.trend.why_not_set("h")
    return {
        "more": ControlState(open=bool(family and family.tuning and not family.in_paper)),
        "shape": ControlState(open="kernel" in address),
        "family": ControlState(
            address["family"] or "auto", hint=summary, options=_method_options(shape.trend)
        ),
        "h": replace(
            filter_controls.show_h(h, fixed_h or hint), disabled=method == CUSTOM or bool(fixed_h)
        ),
        "q": filter_controls.show_q(min(address["q"], h), h),
        "ratio": _ratio(address, analysis),
        "ic": ControlState(hidden="ic" not in settings_used(method)),
        "as-target": ControlState(hidden=not (pasted and _is_symmetric(address["weights"]))),
        **filter_controls.show_pasted(address),
        **shape_controls,
    }


def _method_options(trend: FinalTrend) -> Options:
    """The few that an analyst would choose come first."""

    def options(keys: Iterable[str]) -> Options:
        return {
            key: filter_controls.family_option(key, trend)
            if key in FAMILIES
            else METHODS[key].title
            for key in keys
        }

    usual = ("auto", *FITTED_FILTERS, "DAF" if trend.has_own_ends else "Musgrave")
    papers = [*(name for name, family in FAMILIES.items() if family.in_paper), "paper"]
    groups = {
        "The paper's": papers,
        "Forecasts and local ratios": [key for key in LEARNT_METHODS if key != "paper"],
        "Other families": [name for name in FAMILIES if name not in papers],
    }
    rest = {name: options(k for k in keys if k not in usual) for name, keys in groups.items()}
    return {"The usual choices": {**options(usual), CUSTOM: "Your own weights"}, **rest}


def _is_symmetric(weights: str | None) -> bool:
    with suppress(InputError):
        return bool(weights and trend_of(weights, None, None).weights)
    return False


def _series(state: RequestState, source: Source | None) -> dict[str, ControlState]:
    listed = {key: example.title for key, example in examples().items()}
    if state.upload:
        file = state.upload.get("file") if isinstance(state.upload, dict) else None
        listed = {UPLOAD: f"Your file: {str(file)[:200]}", **listed}
    if source is None:
        return {"data": ControlState(options=listed), "column": ControlState(hidden=True)}
    index, names = source.series.index, dict.fromkeys(source.names)
    first, last = map(source.frequency.label, index[[0, -1]])
    return {
        "data": ControlState(source.key, options=listed),
        "column": ControlState(
            source.recipe.series if names else "",
            options=names,
            hidden=len(names) < 2,
        ),
        "start": ControlState(placeholder=first),
        "end": ControlState(placeholder=last),
    }


def _ratio(address: Address, analysis: Analysis | None) -> ControlState:
    if analysis is None:
        return filter_controls.idle_ratio("No effect until there is a trend.")
    best = best_line(analysis) if is_undecided(address) else None
    name, fit = best or (analysis.method, analysis.fits.get(analysis.method))
    if not isinstance(fit, LineFit):
        return filter_controls.idle_ratio("Only LC, QL and CQ have a ratio to set.")
    if not fit.line.s:
        return filter_controls.idle_ratio("No effect: so few points fix the filter.")
    ratio = fit.ratio if best or analysis.ratio is None else analysis.ratio
    quarterly = analysis.frequency is Frequency.QUARTERLY
    origin = "This ratio revised least." if analysis.request.ratio is None else "Your choice."
    shown = filter_controls.show_ratio(name, ratio, fit.line.s, analysis.h, quarterly, origin)
    invitation = f"Drag to try the paper's {name} filter. {origin}"
    return replace(shown, hint=invitation) if best else shown
