"""What the Series view's controls show: the automatic choices, or the visitor's overrides."""

from contextlib import suppress
from dataclasses import replace

from lpdash.analysis import METHODS, Analysis, LineFit
from lpdash.errors import InputError
from lpdash.examples import examples
from lpdash.figures.tables import short_name
from lpdash.filters import FAMILIES
from lpdash.periods import Frequency, frequency_of
from lpdash.settings import CUSTOM
from lpdash.web import filter_controls
from lpdash.web.address import Address
from lpdash.web.controls import ControlState
from lpdash.web.filter_spec import FilterSpec
from lpdash.web.form import UPLOAD, RequestState
from lpdash.web.series_view import preparation, stage
from lpdash.web.series_view.form import OVERRIDES
from lpdash.web.series_view.source import Source, load
from lpdash.web.series_view.study import best_line, is_undecided, method_of, study

_H_ORIGINS = {
    "auto": "Chosen for the series",
    "cv": "Chosen by cross-validation",
    "x11": "Chosen by X-11's rule",
    "paper": "Chosen by the paper's cross-validation",
    "given": "Your choice",
}


def show_controls(state: RequestState) -> dict[str, ControlState]:
    """Without an analysis the controls still work, since they are the way back to one."""
    address, source, analysis = state.address, None, None
    with suppress(InputError):
        source = load(state)
        analysis = study(state).analysis
    return {
        **_series(state, source),
        **_method(address, analysis),
        **preparation.show_controls(address, analysis),
        **stage.show_controls(address, analysis),
        "automatic": ControlState(hidden=not any(name in address for name in OVERRIDES)),
        "sample": ControlState(open=any(name in address for name in ("start", "end", "exclude"))),
    }


def _method(address: Address, analysis: Analysis | None) -> dict[str, ControlState]:
    method = method_of(address)
    pasted = address["family"] == CUSTOM and method != CUSTOM
    summary = "Drawn and scored beside the recommendation." if pasted else METHODS[method].summary
    h = analysis.h if analysis else address["h"] or 6
    hint = "Your choice." if "h" in address else "Will be chosen once there is a trend."
    if analysis:
        hint = f"{_H_ORIGINS[analysis.bandwidth.rule]}: {2 * h + 1} terms."
    family = FAMILIES.get(method)
    shape = FilterSpec.of(address, method if family else "DAF")
    return {
        "more": ControlState(open=bool(family and family.tuning and not family.in_paper)),
        "family": ControlState(address["family"] or "auto", hint=summary),
        "h": replace(filter_controls.show_h(h, hint), disabled=method == CUSTOM),
        "q": filter_controls.show_q(min(address["q"], h), h),
        "ratio": _ratio(address, analysis),
        **filter_controls.show_pasted(address),
        **filter_controls.show_shape(shape, METHODS[method].uses, short_name(method)),
    }


def _series(state: RequestState, source: Source | None) -> dict[str, ControlState]:
    listed = {key: example.title for key, example in examples().items()}
    if state.upload:
        file = state.upload.get("file") if isinstance(state.upload, dict) else None
        listed = {UPLOAD: f"Your file: {str(file)[:200]}", **listed}
    if source is None:
        return {"data": ControlState(options=listed), "column": ControlState(hidden=True)}
    index, names = source.series.index, dict.fromkeys(source.names)
    first, last = map(frequency_of(index).label, index[[0, -1]])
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
    origin = "Your choice." if "ratio" in address else "The best in sample."
    origin = f"{name}'s best; move it to use {name}." if best else origin
    return filter_controls.show_ratio(name, ratio, fit.line.s, analysis.h, quarterly, origin)
