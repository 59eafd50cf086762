"""The headline figures of a result, for the report and the command line."""

import math
from typing import NamedTuple

from lpdash.analysis import METHODS, Analysis
from lpdash.exports.files import Cell, one_line
from lpdash.exports.recipe import Recipe
from lpdash.exports.record import all_notices, span
from lpdash.exports.results import table
from lpdash.figures.headlines import Headline, headlines, level_format
from lpdash.figures.tables import Table
from lpdash.formatting import fixed, rounded

_LATEST_PERIODS = 6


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


def key_figures(analysis: Analysis) -> list[Headline]:
    method = Headline("Method", METHODS[analysis.method].title, _filter_note(analysis))
    return [*headlines(analysis).values(), method]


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
    shown, rows = level_format(analysis), {}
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
