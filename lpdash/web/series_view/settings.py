"""What the Series view's controls show: the automatic choices, or the visitor's overrides."""

from lpdash.analysis import METHODS, Analysis, LineFit
from lpdash.figures.tables import short_name
from lpdash.filters import FAMILIES
from lpdash.periods import Frequency, frequency_of
from lpdash.web import filter_controls
from lpdash.web.address import Address
from lpdash.web.chosen import CUSTOM, Chosen
from lpdash.web.series_view.changes import OVERRIDES
from lpdash.web.series_view.source import Source
from lpdash.web.series_view.study import best_line, method_of
from lpdash.web.view import Reply

_CHOSEN_BY = {
    "cv": "Chosen by cross-validation",
    "x11": "Chosen by X-11's rule",
    "given": "Your choice",
}


def show(address: Address, source: Source | None, analysis: Analysis | None, reply: Reply) -> None:
    """Without an analysis the controls still work, since they are the way back to one."""
    method, pasted = method_of(address), address["family"] == CUSTOM
    reply.values["family"] = address["family"] or "auto"
    summary = "Drawn and scored beside the recommendation." if pasted else METHODS[method].summary
    reply.text("family-hint", summary)
    reply.show("weights-field", pasted)
    reply.show("future-field", pasted)

    h = analysis.h if analysis else address["h"] or 6
    hint = "Your choice." if "h" in address else "Will be chosen once there is a trend."
    if analysis:
        hint = f"{_CHOSEN_BY[analysis.bandwidth.rule]}: {2 * h + 1} terms."
    filter_controls.show_h(reply, h, hint)
    if analysis and address["q"] > h:
        reply.refusals["q"] = f"q cannot be above h = {h}, where the trend is final, so it is {h}."
        address.set("q", str(h))
    filter_controls.show_q(reply, min(address["q"], h), h)
    _show_ratio(address, analysis, reply)

    shape = Chosen.of(address, method if method in FAMILIES else "DAF")
    uses = METHODS[method].uses
    filter_controls.show_shape(reply, shape, uses, short_name(method))
    reply.show("automatic", any(name in address for name in OVERRIDES))
    if any(name in address for name in ("start", "end", "exclude")):
        reply.set("sample", open=True)
    if shape.tuning and not FAMILIES[shape.family].in_paper:
        reply.set("more", open=True)
    if source:
        first, last = map(frequency_of(source.series.index).label, source.series.index[[0, -1]])
        reply.set("start-box", placeholder=first)
        reply.set("end-box", placeholder=last)


def _show_ratio(address: Address, analysis: Analysis | None, reply: Reply) -> None:
    if analysis is None:
        filter_controls.disable_ratio(reply, "No effect until there is a trend.")
        return
    undecided = address["family"] in (None, "auto", "paper")
    best = best_line(analysis) if undecided else None
    name, fit = best or (analysis.method, analysis.fits.get(analysis.method))
    if not isinstance(fit, LineFit):
        filter_controls.disable_ratio(reply, "Only LC, QL and CQ have a ratio to set.")
    elif not fit.line.s:
        filter_controls.disable_ratio(reply, "No effect: so few points fix the filter.")
    else:
        ratio = fit.ratio if best or analysis.ratio is None else analysis.ratio
        quarterly = analysis.frequency is Frequency.QUARTERLY
        origin = "Your choice." if "ratio" in address else "The best in sample."
        origin = f"{name}'s best; move it to use {name}." if best else origin
        filter_controls.show_ratio(reply, name, ratio, fit.line.s, analysis.h, quarterly, origin)
