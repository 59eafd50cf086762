"""What the Series view's controls show: the automatic choices, or the visitor's overrides."""

from lpdash.analysis import METHODS, Analysis, LineFit
from lpdash.examples import examples
from lpdash.figures.tables import short_name
from lpdash.filters import FAMILIES
from lpdash.periods import Frequency, frequency_of
from lpdash.web import filter_controls
from lpdash.web.address import Address
from lpdash.web.controls import Shown
from lpdash.web.filter_spec import CUSTOM, FilterSpec
from lpdash.web.form import UPLOAD, Visit
from lpdash.web.series_view.source import Source
from lpdash.web.series_view.study import best_line, method_of

_H_ORIGINS = {
    "auto": "Chosen for the series",
    "cv": "Chosen by cross-validation",
    "x11": "Chosen by X-11's rule",
    "given": "Your choice",
}


def show(visit: Visit, source: Source | None, analysis: Analysis | None) -> dict[str, Shown]:
    """Without an analysis the controls still work, since they are the way back to one."""
    address = visit.address
    method, pasted = method_of(address), address["family"] == CUSTOM
    summary = "Drawn and scored beside the recommendation." if pasted else METHODS[method].summary
    h = analysis.h if analysis else address["h"] or 6
    hint = "Your choice." if "h" in address else "Will be chosen once there is a trend."
    if analysis:
        hint = f"{_H_ORIGINS[analysis.bandwidth.rule]}: {2 * h + 1} terms."
    if analysis and address["q"] > h:
        visit.refusals["q"] = f"q cannot be above h = {h}, where the trend is final, so it is {h}."
        address.set("q", str(h))
    shape = FilterSpec.of(address, method if method in FAMILIES else "DAF")
    return {
        **_series(visit, source),
        "family": Shown(address["family"] or "auto", hint=summary),
        "h": filter_controls.show_h(h, hint),
        "q": filter_controls.show_q(min(address["q"], h), h),
        "ratio": _ratio(address, analysis),
        **filter_controls.show_pasted(pasted),
        **filter_controls.show_shape(shape, METHODS[method].uses, short_name(method)),
    }


def has_own_sliders(address: Address) -> bool:
    family = FAMILIES.get(method_of(address))
    return bool(family and family.tuning and not family.in_paper)


def _series(visit: Visit, source: Source | None) -> dict[str, Shown]:
    listed = {key: example.title for key, example in examples().items()}
    if visit.upload:
        file = visit.upload.get("file") if isinstance(visit.upload, dict) else None
        listed = {UPLOAD: f"Your file: {str(file)[:200]}", **listed}
    if source is None:
        return {"data": Shown(options=listed), "column": Shown(hidden=True)}
    index, names = source.series.index, dict.fromkeys(source.names)
    first, last = map(frequency_of(index).label, index[[0, -1]])
    return {
        "data": Shown(source.key, options=listed),
        "column": Shown(
            source.recipe.series if names else "",
            options=names,
            hidden=len(names) < 2 and "column" not in visit.refusals,
        ),
        "start": Shown(placeholder=first),
        "end": Shown(placeholder=last),
    }


def _ratio(address: Address, analysis: Analysis | None) -> Shown:
    if analysis is None:
        return filter_controls.idle_ratio("No effect until there is a trend.")
    undecided = address["family"] in (None, "auto", "paper")
    best = best_line(analysis) if undecided else None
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
