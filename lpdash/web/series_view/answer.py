"""The answer that opens the Series view: the finding, then the choice of filter."""

import math
from typing import Any

from lpdash.analysis import METHODS, Analysis
from lpdash.figures.headlines import Headline, headlines
from lpdash.figures.tables import short_name
from lpdash.formatting import rounded
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.controls import as_changes
from lpdash.web.series_view.study import SHAPE_SETTINGS, Study, method_of


def show(address: Address, study: Study) -> dict[str, Any]:
    analysis, method = study.analysis, method_of(address)
    summary, tiles = analysis.summary, headlines(analysis)
    notices = [*study.recipe.notices, *analysis.notices]
    if unused := address.named(n for n in SHAPE_SETTINGS if n not in METHODS[method].uses):
        notices.append(f"Set, but not used by {short_name(method)}: {unused.lower()}.")

    def is_in_use(key: str) -> bool:
        return analysis.method == key and "ratio" not in address

    return {
        "headline": summary.finding,
        "fixed_line": summary.fixed_filter,
        "method_line": summary.method
        if method == "auto"
        else _own_choice(analysis, tiles["saving"]),
        "figures": blocks.strip([("band", *tiles["band"])]),
        "best_fixed": as_changes({"family": analysis.best_fixed}),
        "uses_best_fixed": is_in_use(analysis.best_fixed),
        "paper_choice": _papers_choice(analysis) if address["preset"] == "paper" else None,
        "adopt": as_changes({"family": analysis.paper_choice}),
        "is_adopted": is_in_use(analysis.paper_choice),
        "warnings": "\n".join(notices),
    }


def _own_choice(analysis: Analysis, saving: Headline) -> str:
    label, value, note = saving
    record = note if value == "–" else f"{label}: {value.lower()} ({note[0].lower()}{note[1:]})"
    return f"Your choice: {short_name(analysis.method)}. {record}."


def _papers_choice(analysis: Analysis) -> str:
    name = analysis.paper_choice
    ratio = analysis.fits[name].ratio
    detail = (
        ""
        if ratio is None
        else f", with δ²/σ² = {rounded(ratio)} (δ/σ = {rounded(math.sqrt(ratio), 2)})"
    )
    return f"In sample, the paper's choice at h = {analysis.h} is {name}{detail}."
