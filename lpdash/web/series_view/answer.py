"""The answer that opens the Series view: which filter to use, and then today's trend."""

import math
from typing import Any

from dash import html
from dash.development.base_component import Component

from lpdash.analysis import Analysis
from lpdash.analysis.explain.advice import Advice, advice
from lpdash.figures.headlines import band_headline
from lpdash.figures.tables import short_name
from lpdash.formatting import rounded
from lpdash.settings import Settings
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.controls import change_button
from lpdash.web.series_view.study import SHAPE_SETTINGS, Study, method_of, settings_used


def show(address: Address, study: Study) -> dict[str, Any]:
    analysis, method = study.analysis, method_of(address)
    words, key = advice(analysis), analysis.to_publish
    if address["preset"] == "paper":
        ours = f"By lpdash's own rule, out of sample: {words.headline}"
        words, key = Advice(_papers_choice(analysis), ours), analysis.paper_choice
    notices, questions = [*study.recipe.notices, *analysis.notices], []
    if unused := address.named(n for n in SHAPE_SETTINGS if n not in settings_used(method)):
        names = unused.lower().replace("i/c", "I/C")
        notices.append(f"Set, but not used by {short_name(method)}: {names}.")
    if zeros := analysis.prepared.doubtful_zeros:
        notices.remove(zeros.sentence)
        questions.append(_ask_about_zeros(zeros.doubt))
    if extreme := analysis.newest_extreme:
        questions.append(_ask_about_extreme(study.recipe.settings, extreme.date))
    has_gap = analysis.problem.target.declared.has_gap
    is_in_use = analysis.method == key and analysis.request.ratio is None
    return {
        "recommendation": words.headline,
        "detail": words.detail,
        "adopt": _adopt(key, is_in_use),
        "headline": analysis.finding,
        "turn": analysis.cycle_sentence if has_gap else analysis.turn_sentence,
        "figures": blocks.strip([("band", *band_headline(analysis))]),
        "questions": questions,
        "warnings": "\n".join(notices),
    }


def _adopt(key: str, is_in_use: bool) -> list[Component]:
    chosen = {"family": key, "ic": None}
    label, look = ("In use", "") if is_in_use else ("Use it", "primary")
    return [
        change_button("series", "use", label, chosen, look, disabled=is_in_use),
        change_button("series", "its-weights", "Its weights", chosen | {"tab": "weights"}),
    ]


def _ask_about_zeros(sentence: str) -> Component:
    labels = {"missing": "Treat them as missing", "keep": "Keep them: they are real"}
    buttons = [
        change_button("series", f"zeros-{answer}", label, {"zeros": answer}, "chip")
        for answer, label in labels.items()
    ]
    return html.P([html.Span(sentence), *buttons], className="notice actions")


def _ask_about_extreme(settings: Settings, date: str) -> Component:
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


def _papers_choice(analysis: Analysis) -> str:
    name = analysis.paper_choice
    ratio = analysis.fits[name].ratio
    detail = (
        ""
        if ratio is None
        else f", with δ²/σ² = {rounded(ratio)} (δ/σ = {rounded(math.sqrt(ratio), 2)})"
    )
    return f"In sample, the paper's choice at h = {analysis.h} is {name}{detail}."
