"""The headline figures of a result, for the report and the command line."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from lpdash.analysis import METHODS, Analysis
from lpdash.exports.files import Cell, one_line
from lpdash.exports.recipe import Recipe
from lpdash.exports.record import all_notices, span
from lpdash.exports.results import table
from lpdash.figures.tables import Table
from lpdash.formatting import fixed, rounded

_LATEST_PERIODS = 6
_MOST_PLACES = 12


class Summary(NamedTuple):
    """One row on a series. From `trend` to `growth`, the figures are those of its last period."""

    series: str
    start: str | None = None
    end: str | None = None
    observations: int | None = None
    h: int | None = None
    method: str | None = None
    ratio: float | None = None
    trend: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    growth: float = math.nan
    relative_revision: float = math.nan
    out_of_sample: bool | None = None
    paper_choice: str | None = None
    notices: tuple[str, ...] = ()
    problem: str | None = None

    def cells(self) -> list[Cell]:
        texts = (" ".join(each) if isinstance(each, tuple) else each for each in self)
        return [one_line(each) if isinstance(each, str) else each for each in texts]


class Headline(NamedTuple):
    label: str
    value: str
    note: str


def summary(analysis: Analysis, recipe: Recipe) -> Summary:
    frame, band = analysis.frame, analysis.band
    start, end = span(analysis)
    lower, upper = (math.nan, math.nan) if band is None else band.iloc[-1].tolist()
    return Summary(
        series=recipe.series,
        start=start,
        end=end,
        observations=int(frame["observed"].count()),
        h=analysis.h,
        method=analysis.method,
        ratio=analysis.ratio,
        trend=float(frame["trend"].iloc[-1]),
        lower=lower,
        upper=upper,
        growth=float(analysis.growth.iloc[-1]),
        relative_revision=analysis.relative_revision.value,
        out_of_sample=analysis.relative_revision.out_of_sample,
        paper_choice=analysis.paper_choice,
        notices=all_notices(analysis, recipe),
    )


def headlines(analysis: Analysis, recipe: Recipe) -> list[Headline]:
    now, relative = summary(analysis, recipe), analysis.relative_revision
    shown = _formatter(analysis)
    change = f"{fixed(now.growth)}%" if analysis.log else shown(now.growth)
    sign = "+" if now.growth > 0 else ""
    band = Headline("90% band", "–", "too few past revisions to tell")
    if analysis.band is not None:
        limits = f"{shown(now.lower)} to {shown(now.upper)}"
        band = Headline("90% band", limits, "where the final trend will probably fall")
    return [
        Headline(
            f"Trend in {now.end}",
            shown(now.trend),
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


def latest_table(analysis: Analysis) -> Table:
    """The last few periods, as text."""
    header = [
        ("Period", ""),
        ("Observed", ""),
        ("Trend", "Best estimate now"),
        ("Lower", "90% band"),
        ("Upper", "90% band"),
        ("Growth", "Per cent" if analysis.log else "Change in the trend"),
    ]
    shown, rows = _formatter(analysis), {}
    last = table(analysis)[["observed", "trend", "lower", "upper", "growth"]].tail(_LATEST_PERIODS)
    for date, *levels, growth in last.itertuples(name=None):
        period = analysis.frequency.label(date)
        change = fixed(growth) if analysis.log else shown(growth)
        rows[period] = [period, *map(shown, levels), change]
    return Table(header, rows)


def _filter_note(analysis: Analysis) -> str:
    parts = [f"h = {analysis.h}"]
    if analysis.ratio is not None:
        parts.append(f"δ²/σ² = {rounded(analysis.ratio)}")
    if analysis.log:
        parts.append("in logs")
    return ", ".join(parts)


def _formatter(analysis: Analysis) -> Callable[[float], str]:
    """Writes values to as many places as show the series' usual movement to two digits."""
    movement = float(analysis.frame["observed"].dropna().diff().abs().mean())
    places = 1 - math.floor(math.log10(movement))
    if abs(places) > _MOST_PLACES:
        return partial(rounded, digits=6)
    return partial(fixed, places=max(places, 0))
