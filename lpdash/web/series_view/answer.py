"""The answer that opens the Series view."""

import math
from typing import Any

from lpdash.analysis import METHODS, Analysis
from lpdash.analysis.wording import against_musgrave
from lpdash.figures.headlines import headlines
from lpdash.figures.tables import short_name
from lpdash.formatting import rounded
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.controls import as_changes
from lpdash.web.series_view.study import SHAPE_SETTINGS, Study, method_of


def show(address: Address, study: Study) -> dict[str, Any]:
    analysis, method = study.analysis, method_of(address)
    notices = [*study.recipe.notices, *analysis.notices]
    if unused := address.named(n for n in SHAPE_SETTINGS if n not in METHODS[method].uses):
        notices.append(f"Set, but not used by {short_name(method)}: {unused.lower()}.")
    return {
        "headline": _headline(address, analysis),
        "figures": blocks.strip((id, *tile) for id, tile in headlines(analysis).items()),
        "verdict": analysis.verdict,
        "paper_choice": _papers_choice(analysis),
        "adopt": as_changes({"family": analysis.paper_choice}),
        "is_adopted": analysis.method == analysis.paper_choice and "ratio" not in address,
        "warnings": "\n".join(notices),
    }


def _headline(address: Address, analysis: Analysis) -> str:
    name, relative = short_name(analysis.method), analysis.relative_revision.value
    lead = "Recommended" if method_of(address) == "auto" else "Your choice"
    if METHODS[analysis.method].own_target:
        return f"{lead}: {name}, which has a final trend of its own"
    if analysis.method == "musgrave":
        return f"{lead}: Musgrave, the filter that X-11 uses"
    if math.isnan(relative):
        return f"{lead}: {name}"
    record = against_musgrave(relative, "X-11's filter")
    return f"{lead}: {name}, {record}"


def _papers_choice(analysis: Analysis) -> str:
    name = analysis.paper_choice
    ratio = analysis.fits[name].ratio
    detail = (
        ""
        if ratio is None
        else f", with δ²/σ² = {rounded(ratio)} (δ/σ = {rounded(math.sqrt(ratio), 2)})"
    )
    return f"In sample, the best of the paper's filters at h = {analysis.h} is {name}{detail}."
