"""Why the trend moved since last month, and what the next observation could do to it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import exprel

from lpdash.analysis import Analysis, Series
from lpdash.figures import style, timeline
from lpdash.figures.style import Json
from lpdash.figures.timeline import xy

CAUSES = {
    "revised_data": ("Revised data", style.ordered_colour(0, 2)),
    "new_data": ("New data", style.ACCENT),
    "refit": ("Refitting", style.FAINT),
}
_FEWEST_SHOWN = 18


def recent_periods(analysis: Analysis) -> int:
    """How many of the latest periods these charts show."""
    return max(_FEWEST_SHOWN, 2 * analysis.h + 1)


def as_shown(changes: pd.DataFrame, log: bool) -> pd.DataFrame:
    """The move and its parts. In logs it is the change in per cent, shared out in proportion."""
    parts, move = changes[[*CAUSES]], changes["trend"] - changes["previous"]
    if log:
        move = 100 * move / changes["previous"]
        parts = parts.mul(100 * exprel(np.log1p(move / 100)), axis=0)
    return parts.assign(move=move)


def changes_figure(analysis: Analysis, name: str, unit: str = "") -> Json:
    """Last month's trend and today's, above the move between them split by its causes."""
    changes = analysis.changes.iloc[-recent_periods(analysis) :]
    first = analysis.trend.index.get_indexer(changes.index[:1])[0]
    trend, points = analysis.trend.iloc[first:], timeline.smoothed_points(analysis).iloc[first:]
    shown = as_shown(changes, analysis.log)
    traces = [
        style.points(*xy(points), str(points.name).capitalize(), style.FAINT, 5),
        style.line(*xy(changes["previous"]), "Trend before", style.MUTED, 2, style.DASHES[0]),
        style.line(*xy(trend), "Trend now", style.INK, 2.5),
    ]
    for column, (label, colour) in CAUSES.items():
        if changes[column].notna().any():
            x, y = xy(shown[column])
            marker = {"color": colour, "line": {"width": 0}}
            bars = {"type": "bar", "x": x, "y": y, "name": label, "marker": marker}
            traces.append(bars | {"yaxis": "y2"})
    traces.append(
        style.points(*xy(shown["move"]), "Whole move", style.INK, 6, "diamond", yaxis="y2")
    )
    title = "<b>The move</b>, by its causes" + (", per cent" if analysis.log else "")
    description = f"{name}: the trend's move at each recent date, split by its causes"
    figure = timeline.timeline_figure(
        analysis, traces, unit, [title], description, None, barmode="relative", bargap=0.25
    )
    layout = _drawn_whole(figure)
    layout["yaxis"]["domain"], layout["yaxis2"]["domain"] = [0.56, 1], [0, 0.44]
    layout["yaxis2"] |= {"nticks": 6, "hoverformat": ",.3~g"}
    layout["annotations"][0]["y"] = 0.44
    return figure


class Scenario(NamedTuple):
    """A next observation, less any season, and the trend that follows from it."""

    value: float
    trend: Series


def what_if_figure(
    analysis: Analysis, name: str, unit: str, chosen: Scenario, extremes: Sequence[Scenario]
) -> Json:
    """`extremes` are the slider's two ends. They also hold the axes still during a drag."""
    count = recent_periods(analysis)
    points = timeline.smoothed_points(analysis).iloc[-count:]
    trend, low, high = (each.trend.iloc[-count - 1 :] for each in (chosen, *extremes))
    ends = timeline.times(trend.index[[-1, -1]]), [each.value for each in extremes]
    fan = {"hoverinfo": "skip", "legendgroup": "fan"}
    traces = [
        style.line(*xy(low), "Slider's range", style.ACCENT_WASH, 0, showlegend=False, **fan),
        style.line(*xy(high), "Slider's range", style.ACCENT_WASH, 0, fill="tonexty", **fan)
        | {"fillcolor": style.ACCENT_WASH},
        style.line(*ends, "Slider's range", style.ACCENT, 1, "2px,3px", showlegend=False, **fan),
        style.points(*xy(points), str(points.name).capitalize(), style.FAINT, 6),
        style.line(*xy(analysis.trend.iloc[-count:]), "Trend today", style.INK, 2, style.DASHES[0]),
        style.line(*xy(trend), "Trend then", style.ACCENT, 3),
        style.points(
            timeline.times(trend.index[-1:]), [chosen.value], "Next value", style.ACCENT, 11
        ),
    ]
    description = f"{name}: the trend's end for a chosen next observation"
    figure = timeline.timeline_figure(analysis, traces, unit, [], description, None)
    _drawn_whole(figure)
    return figure


def _drawn_whole(figure: Json) -> Json:
    """The layout of a chart with too few points for the browser to thin or to zoom."""
    layout: Json = figure["layout"]
    del layout["meta"]["timeline"]
    layout["xaxis"]["fixedrange"] = True
    return layout
