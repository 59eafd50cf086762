"""The answer that opens the Series view: the finding, then the choice of filter."""

import math
from typing import Any

from dash import html
from dash.development.base_component import Component

from lpdash.analysis import METHODS, Analysis
from lpdash.figures.headlines import Headline, headlines
from lpdash.figures.tables import short_name
from lpdash.formatting import rounded
from lpdash.settings import Settings
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.controls import change_button
from lpdash.web.series_view.study import SHAPE_SETTINGS, Study, method_of


def show(address: Address, study: Study) -> dict[str, Any]:
    analysis, method = study.analysis, method_of(address)
    summary, tiles = analysis.summary, headlines(analysis)
    notices = [*study.recipe.notices, *analysis.notices]
    if unused := address.named(n for n in SHAPE_SETTINGS if n not in METHODS[method].uses):
        notices.append(f"Set, but not used by {short_name(method)}: {unused.lower()}.")

    def use(name: str, label: str, key: str) -> Component:
        is_in_use = analysis.method == key and "ratio" not in address
        return change_button("series", name, label, {"family": key}, "inline", hidden=is_in_use)

    choice = summary.method if method == "auto" else _own_choice(analysis, tiles["saving"])
    fixed = html.Span(summary.fixed_filter, "fixed-line")
    lines = [
        html.P([fixed, " ", use("best-fixed", "Use it", analysis.best_fixed)]),
        html.P(choice, "method-line"),
    ]
    if extreme := analysis.newest_extreme:
        lines.insert(0, _settle(study.recipe.settings, extreme.date))
    if address["preset"] == "paper":
        adopt = use("adopt", "Use its fixed weights", analysis.paper_choice)
        lines.append(html.P([html.Span(_papers_choice(analysis), "paper-choice"), " ", adopt]))
    band = blocks.box(blocks.strip([("band", *tiles["band"])]), "figures")
    return {
        "headline": summary.finding,
        "answer": [html.Div(lines, className="sentence"), band],
        "warnings": "\n".join(notices),
    }


def _settle(settings: Settings, date: str) -> html.P:
    """One click says what an undecided newest value is."""
    labels = {"outlier": "It will pass: an outlier", "shift": "It will last: a level shift"}
    buttons = [
        change_button(
            "series",
            f"settle-{kind}",
            label,
            settings.with_shock(date, kind).only("shocks").texts(),
            "chip",
        )
        for kind, label in labels.items()
    ]
    return html.P([html.Span("If you know which:"), *buttons], className="actions")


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
