"""The visitor's pinned and pasted filters, tried on the series."""

from typing import Any, NamedTuple

import numpy as np
from dash import html

from lpdash.analysis import Analysis
from lpdash.errors import InputError
from lpdash.figures import style
from lpdash.figures.tables import short_name
from lpdash.figures.trend import Estimate
from lpdash.filters import Filter
from lpdash.formatting import fixed, rounded
from lpdash.settings import CUSTOM
from lpdash.web import blocks
from lpdash.web.address import Address
from lpdash.web.filter_spec import FilterSpec, pin_name

_CAPTION = "Your filters on this series"


class Tried(NamedTuple):
    estimate: Estimate
    row: list[str]


def final_filter(spec: FilterSpec, analysis: Analysis) -> Filter:
    """What it is revised toward. One list of weights has no final trend but the series' own."""
    return spec.symmetric() if spec.has_every_q else analysis.problem.symmetric


def is_comparable(spec: FilterSpec, analysis: Analysis) -> bool:
    own, usual = final_filter(spec, analysis), analysis.problem.symmetric
    return own.q == usual.q and np.allclose(own.weights, usual.weights)


def try_on(address: Address, analysis: Analysis) -> tuple[list[Tried], list[str]]:
    """Those that can be applied to the series, and why the others cannot."""
    specs = {pin_name(place, pin): pin for place, pin in enumerate(address["pins"])}
    if address["family"] == CUSTOM and analysis.method != CUSTOM:
        specs["Your weights"] = FilterSpec.of(address, per_year=analysis.frequency.per_year)
    tried, faults = [], []
    for place, (name, spec) in enumerate(specs.items()):
        try:
            target = final_filter(spec, analysis)
            score = analysis.score(spec.filter(), target)
        except InputError as error:
            faults.append(f"{name}: {error}")
            continue
        alike = is_comparable(spec, analysis)
        final = f"{'The usual' if alike else 'Its own'}, {len(target.weights)} terms"
        row = [name, final, rounded(score.rms), fixed(score.relative) if alike else "–"]
        colour = style.family_colour(spec.family) if spec.declared else style.MUTED
        look = (name, colour, style.dash_style(place))
        tried.append(Tried(Estimate(*look, score.real_time, analysis.score(target).real_time), row))
    return tried, faults


def scores(analysis: Analysis, tried: list[Tried], faults: list[str]) -> list[Any] | None:
    parts: list[Any] = [html.P(fault, className="problem", role="alert") for fault in faults]
    if tried:
        baseline = short_name(analysis.problem.baseline, analysis.problem.target)
        header: list[blocks.Cell] = [
            _CAPTION,
            ("Final trend", "What it is revised toward"),
            ("RMS revision", "Typical size of a revision"),
            (f"Against {baseline}", "The ratio of their RMS revisions"),
        ]
        parts.append(blocks.table(_CAPTION, header, [each.row for each in tried]))
    return parts or None
