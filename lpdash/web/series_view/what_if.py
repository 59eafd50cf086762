"""The What if tab: a slider for next period's value, and the trend that it would give."""

import math
from typing import Any

import numpy as np

from lpdash.analysis import Analysis
from lpdash.analysis.next_period import one_period_longer, unchanged_value, usual_change
from lpdash.analysis.prepare.labels import following
from lpdash.exports import file_stem
from lpdash.figures.changes import Scenario, what_if_figure
from lpdash.web import blocks
from lpdash.web.address import Address, as_text
from lpdash.web.controls import ControlState
from lpdash.web.series_view.cache import CACHE
from lpdash.web.series_view.study import Study

TAB = "whatif"
# The slider reaches this many usual changes each way, in this many steps.
_REACH, _STEPS = 3, 15
_BYTES_PER_VALUE = 32


def show_slider(address: Address, analysis: Analysis | None) -> ControlState:
    if analysis is None or address["tab"] != TAB:
        return ControlState("", hidden=True)
    stops = _stops(analysis)
    value = address["next"] if "next" in address else stops[len(stops) // 2]
    return ControlState(
        as_text(value),
        label=f"Value in {_next_date(analysis)}",
        stops=[*map(as_text, stops)],
        place=int(np.abs(np.array(stops) - value).argmin()),
    )


def show(address: Address, study: Study) -> dict[str, Any]:
    analysis, title, stops = study.analysis, study.source.title, _stops(study.analysis)
    value = address["next"] if "next" in address else stops[len(stops) // 2]
    adjusted, trend = chosen = _scenario(study, value)
    extremes = [_scenario(study, end) for end in (stops[0], stops[-1])]
    figure = what_if_figure(analysis, title, study.recipe.unit, chosen, extremes)

    level, change = analysis.format_level, trend.iloc[-1] - trend.iloc[-2]
    season = f" ({level(adjusted)} without its season)" if analysis.prepared.adjusted_by else ""
    direction = "rising" if change > 0 else "falling" if change < 0 else "flat"
    note = (
        f"If {_next_date(analysis)} comes in at {level(value)}{season}, the trend would be at "
        f"{level(trend.iloc[-1])} and {direction}. {_turning(analysis)}"
    )
    return {"chart": blocks.drawn(figure, file_stem(title, "what-if")), "note": note}


def _turning(analysis: Analysis) -> str:
    if math.isfinite(value := analysis.turning_value):
        return f"It would be rising with a value above {analysis.format_level(value)}."
    return f"No plausible value would keep it from {'rising' if value < 0 else 'falling'}."


def _scenario(study: Study, value: float) -> Scenario:
    """Kept, since every frame draws the two extremes."""
    analysis, recipe = study.analysis, study.recipe

    def compute() -> Scenario:
        prepared = one_period_longer(analysis.prepared, value)
        adjusted = prepared.given.in_units(prepared.adjustment.data.values)[-1]
        return Scenario(float(adjusted), analysis.on(prepared).trend)

    key = TAB, study.source.digest, recipe.preparation, recipe.settings, value
    return CACHE.get(key, _BYTES_PER_VALUE * len(analysis.trend), compute)


def _stops(analysis: Analysis) -> list[float]:
    """Around the value that would repeat the last one, rounded as an analyst would type them."""
    prepared = analysis.prepared
    steps = np.linspace(-_REACH, _REACH, 2 * _STEPS + 1)
    values = prepared.data.in_units(unchanged_value(prepared) + steps * usual_change(prepared))
    places = -math.floor(math.log10(max(np.diff(values).min(), 1e-12 * np.abs(values).max())))
    return sorted({round(value, places) for value in values.tolist()})


def _next_date(analysis: Analysis) -> str:
    return analysis.frequency.label(following(analysis.trend.index, analysis.frequency, 1)[0])
