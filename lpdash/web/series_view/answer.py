"""The answer that opens the Series view."""

import math

from lpdash.analysis import METHODS, Analysis
from lpdash.figures.tables import short_name
from lpdash.formatting import rounded
from lpdash.web.address import Address
from lpdash.web.controls import encoded
from lpdash.web.series_view.study import SHAPE_SETTINGS, Study, method_of
from lpdash.web.view import Reply


def show(address: Address, study: Study, reply: Reply) -> None:
    analysis = study.analysis
    reply.text("headline", _headline(address, analysis))
    reply.text("verdict", analysis.verdict)
    _show_figures(analysis, reply)
    reply.text("paper-choice", _papers_choice(analysis))
    adopted = analysis.method == analysis.paper_choice and "ratio" not in address
    reply.set("adopt", hidden=adopted, data_change=encoded({"family": analysis.paper_choice}))

    notices = [*study.recipe.notices, *analysis.notices]
    method = method_of(address)
    if unused := address.named(n for n in SHAPE_SETTINGS if n not in METHODS[method].uses):
        notices.append(f"Set, but not used by {short_name(method)}: {unused.lower()}.")
    reply.text("series-notices", "\n".join(notices))


def _headline(address: Address, analysis: Analysis) -> str:
    name, relative = short_name(analysis.method), analysis.relative_revision.value
    lead = "Recommended" if method_of(address) == "auto" else "Your choice"
    if METHODS[analysis.method].own_target:
        return f"{lead}: {name}, which has a final trend of its own"
    if analysis.method == "musgrave":
        return f"{lead}: Musgrave, the filter that X-11 uses"
    if math.isnan(relative):
        return f"{lead}: {name}"
    percent = round(100 * abs(relative - 1))
    amount = f"{percent}% {'less' if relative < 1 else 'more'} than" if percent else "as much as"
    return f"{lead}: {name}, revised {amount} X-11's filter"


def _show_figures(analysis: Analysis, reply: Reply) -> None:
    trend, growth = analysis.frame["trend"], float(analysis.growth.iloc[-1])
    digits = _digits(analysis)
    reply.text("latest", rounded(trend.iloc[-1], digits))
    reply.text("latest-note", f"At {analysis.frequency.label(trend.index[-1])}")
    reply.text("direction", "↗ Rising" if growth > 0 else "↘ Falling" if growth < 0 else "→ Level")
    pace = rounded(abs(growth), 2) + "%" * analysis.log
    reply.text("direction-note", f"By {pace} a {analysis.frequency.unit}")

    band, note = "–", "Too few past revisions to tell"
    if analysis.band is not None:
        band = " to ".join(rounded(edge, digits) for edge in analysis.band.iloc[-1])
        note = "Where it ends up 9 times in 10"
    reply.text("band", band)
    reply.text("band-note", note)

    relative, out_of_sample = analysis.relative_revision
    note = "Replayed in real time" if out_of_sample else "In sample, which flatters it"
    if METHODS[analysis.method].own_target:
        relative, note = math.nan, "Not comparable: another target"
    reply.text("saving", "–" if math.isnan(relative) else f"{relative - 1:+z.0%}".replace("-", "−"))
    reply.text("saving-note", note)


def _digits(analysis: Analysis) -> int:
    """Enough to show two digits of a typical revision."""
    level, revision = abs(analysis.frame["trend"].iloc[-1]), analysis.frame["revision"].abs().mean()
    if not (level > 0 and revision > 0):
        return 4
    return min(max(math.floor(math.log10(level)) - math.floor(math.log10(revision)) + 2, 3), 8)


def _papers_choice(analysis: Analysis) -> str:
    name = analysis.paper_choice
    ratio = analysis.fits[name].ratio
    detail = (
        ""
        if ratio is None
        else f", with δ²/σ² = {rounded(ratio)} (δ/σ = {rounded(math.sqrt(ratio), 2)})"
    )
    return f"In sample, the best of the paper's filters at h = {analysis.h} is {name}{detail}."
