"""The headline figures of a result, for the report and the command line."""

import math
from typing import NamedTuple

from lpdash.analysis import METHODS, Analysis
from lpdash.formatting import fixed, rounded


class Latest(NamedTuple):
    """The newest estimate. `lower` and `upper` are NaN on a series too short for a band."""

    period: str
    trend: float
    lower: float
    upper: float
    growth: float


class Headline(NamedTuple):
    label: str
    value: str
    note: str


def latest(analysis: Analysis) -> Latest:
    trend, band = analysis.frame["trend"], analysis.band
    lower, upper = (math.nan, math.nan) if band is None else band.iloc[-1].tolist()
    period = analysis.frequency.label(trend.index[-1])
    return Latest(period, float(trend.iloc[-1]), lower, upper, float(analysis.growth.iloc[-1]))


def headlines(analysis: Analysis) -> list[Headline]:
    now, relative = latest(analysis), analysis.relative_revision
    places = _places(analysis)
    change = f"{fixed(now.growth)}%" if analysis.log else fixed(now.growth, places)
    sign = "+" if now.growth > 0 else ""
    band = Headline("90% band", "–", "too few past revisions to tell")
    if analysis.band is not None:
        limits = f"{fixed(now.lower, places)} to {fixed(now.upper, places)}"
        band = Headline("90% band", limits, "where the final trend will probably fall")
    return [
        Headline(
            f"Trend in {now.period}",
            fixed(now.trend, places),
            f"{sign}{change} on the {analysis.frequency.unit} before",
        ),
        band,
        Headline(
            "Revision against X-11",
            f"{fixed(relative.value)}×" if math.isfinite(relative.value) else "–",
            "replayed in real time" if relative.out_of_sample else "in sample",
        ),
        Headline("Method", METHODS[analysis.method].title, _filter_note(analysis)),
    ]


def _filter_note(analysis: Analysis) -> str:
    parts = [f"h = {analysis.h}"]
    if analysis.ratio is not None:
        parts.append(f"δ²/σ² = {rounded(analysis.ratio)}")
    if analysis.log:
        parts.append("in logs")
    return ", ".join(parts)


def _places(analysis: Analysis) -> int:
    """Decimal places that show the series' usual movement to two digits."""
    movement = float(analysis.frame["observed"].dropna().diff().abs().mean())
    return max(0, 1 - math.floor(math.log10(movement)))
