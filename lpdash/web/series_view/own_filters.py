"""Pinned and pasted filters, tried on the series."""

import numpy as np
from dash import html

from lpdash.analysis import Analysis
from lpdash.errors import InputError
from lpdash.figures import style
from lpdash.figures.trend import Estimate
from lpdash.formatting import fixed, rounded
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.chosen import CUSTOM, Chosen, pin_name
from lpdash.web.view import Reply

_HEADER = [
    "Your filters on this series",
    blocks.term("Final trend", "What it is revised toward"),
    blocks.term("RMS revision", "Typical size of a revision"),
    blocks.term("Against X-11", "Over real-time Musgrave's"),
]


def show(address: Address, analysis: Analysis, reply: Reply) -> list[Estimate]:
    """Show their scores, and return their estimates for the chart."""
    tried = {pin_name(place, pin): pin for place, pin in enumerate(address["pins"])}
    if address["family"] == CUSTOM:
        tried["Your weights"] = Chosen.of(address)
    shared = analysis.filter(analysis.h, "musgrave")
    estimates, rows, problems = [], [], []
    for place, (name, chosen) in enumerate(tried.items()):
        try:
            target = chosen.symmetric() if chosen.declared else shared
            score = analysis.score(chosen.filter(), target)
        except InputError as error:
            problems.append(f"{name}: {error}")
            continue
        alike = target.q == shared.q and np.allclose(target.weights, shared.weights)
        final = f"{'The usual' if alike else 'Its own'}, {len(target.weights)} terms"
        rows.append([name, final, rounded(score.rms), fixed(score.relative) if alike else "–"])
        colour = style.family_colour(chosen.family) if chosen.declared else style.MUTED
        look = (name, colour, style.dash_style(place))
        estimates.append(Estimate(*look, score.real_time, analysis.score(target).real_time))
    parts = [html.P(problem, className="problem", role="alert") for problem in problems]
    table = [blocks.table("Your filters on this series", _HEADER, rows)] if rows else []
    reply.parts["own-filters"] = [*parts, *table] or None
    return estimates
