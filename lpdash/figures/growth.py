"""The trend's growth in the units that people quote, and its panel."""

from typing import NamedTuple

from lpdash.analysis import Analysis
from lpdash.figures import style, timeline
from lpdash.figures.style import Json
from lpdash.figures.timeline import xy

GROWTH_UNITS = ("period", "year", "annual")


class GrowthUnit(NamedTuple):
    """`phrase` follows the word "growth". The rest are the arguments of `Analysis.growth_over`."""

    phrase: str
    periods: int = 1
    annual: bool = False


def growth_units(analysis: Analysis) -> dict[str, GrowthUnit]:
    """Those of `GROWTH_UNITS` that the series has: the last two need several periods a year."""
    per_year = analysis.frequency.per_year or 1
    units = {"period": GrowthUnit(f"in a {analysis.frequency.unit}")}
    if 1 < per_year < len(analysis.trend):
        units["year"] = GrowthUnit("on a year earlier", per_year)
    if per_year > 1:
        units["annual"] = GrowthUnit("at an annual rate", annual=True)
    return units


def growth_unit(analysis: Analysis, key: str) -> GrowthUnit:
    """A period's growth stands in for a unit that the series lacks."""
    units = growth_units(analysis)
    return units.get(key, units["period"])


def growth_title(analysis: Analysis, unit: GrowthUnit) -> str:
    return f"<b>Growth</b> of the trend {unit.phrase}{', per cent' if analysis.log else ''}"


def growth_traces(
    analysis: Analysis,
    unit: GrowthUnit,
    name: str = "Growth",
    colour: str = style.INK,
    dates: slice = slice(None),
) -> list[Json]:
    """The growth of today's trend, and its band."""
    table = analysis.growth_over(unit.periods, annual=unit.annual).iloc[dates]
    band = timeline.band_traces(analysis, table.dropna(), "Growth's ")
    traces = [*band, style.line(*xy(table["growth"]), name, colour, 1.75)]
    return [trace | {"showlegend": False} for trace in traces]
