"""The What if tab: a slider for next period's value, and the trend that it would give."""

import math
from collections.abc import Hashable, Iterator
from functools import partial
from typing import Any

import numpy as np

from lpdash.analysis import Analysis
from lpdash.analysis.next_period import (
    continued,
    plausible_values,
    quickly_one_period_longer,
    turning_value,
)
from lpdash.analysis.prepare.labels import following
from lpdash.exports import file_stem
from lpdash.figures.changes import Scenario, what_if_figure
from lpdash.settings import write_filters
from lpdash.web import blocks
from lpdash.web.address import Address, as_text
from lpdash.web.controls import ControlState
from lpdash.web.series_view.cache import CACHE
from lpdash.web.series_view.study import Study

TAB = "whatif"
# The slider has this many steps each way.
_STEPS = 15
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
    sentences = [
        f"If {_next_date(analysis)} comes in at {level(value)}{season}, the trend would be at "
        f"{level(trend.iloc[-1])} and {direction}.",
        _turning(study),
        *_differences_from_an_update(analysis, value, stops[0] <= value <= stops[-1]),
    ]
    return {"chart": blocks.drawn(figure, file_stem(title, "what-if")), "note": " ".join(sentences)}


def _differences_from_an_update(
    analysis: Analysis, value: float, is_in_range: bool
) -> Iterator[str]:
    longer = quickly_one_period_longer(analysis.prepared, value)
    if longer.adjusted_by != analysis.prepared.adjusted_by and longer.adjustment.notice:
        yield longer.adjustment.notice
    if analysis.prepared.adjusted_by and is_in_range:
        yield "The season is interpolated between a few values, so an update may differ slightly."
    elif analysis.prepared.adjusted_by:
        yield "The season is that of the slider's end, so an update may differ."
    if analysis.problem.replay.releases:
        yield "It leaves out the earlier releases, which an update would learn from."


def _turning(study: Study) -> str:
    analysis = study.analysis
    search = partial(turning_value, analysis.prepared, lambda each: _what_if(analysis, each).trend)
    if math.isfinite(value := CACHE.get(_key(study, "turning"), _BYTES_PER_VALUE, search)):
        return f"It would be rising with a value above {analysis.format_level(value)}."
    return f"No plausible value would keep it from {'rising' if value < 0 else 'falling'}."


def _scenario(study: Study, value: float) -> Scenario:
    """Kept, since every frame draws the two extremes."""
    size = _BYTES_PER_VALUE * len(study.analysis.trend)
    return CACHE.get(_key(study, value), size, partial(_what_if, study.analysis, value))


def _what_if(analysis: Analysis, value: float) -> Scenario:
    prepared = quickly_one_period_longer(analysis.prepared, value)
    adjusted = prepared.given.in_units(prepared.adjustment.data.values)[-1]
    return Scenario(float(adjusted), continued(analysis, prepared).trend)


def _key(study: Study, what: Hashable) -> Hashable:
    recipe, kept = study.recipe, study.analysis.request.kept
    weights = kept and write_filters(kept.filters)
    return TAB, study.source.digest, recipe.preparation, recipe.settings, weights, what


def _stops(analysis: Analysis) -> list[float]:
    """Around the value that would repeat the last one, rounded as an analyst would type them."""
    values = plausible_values(analysis.prepared, 2 * _STEPS + 1)
    places = -math.floor(math.log10(max(np.diff(values).min(), 1e-12 * np.abs(values).max())))
    return sorted({round(value, places) for value in values.tolist()})


def _next_date(analysis: Analysis) -> str:
    return analysis.frequency.label(following(analysis.trend.index, analysis.frequency, 1)[0])
