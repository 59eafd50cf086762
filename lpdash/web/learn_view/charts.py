"""What the lessons' charts share. Axes hold still, so that the eye follows the change."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lpdash.analysis import Index
from lpdash.figures import style
from lpdash.figures.response import (
    Curve,
    drawable_phase,
    frequencies,
    frequency_trace,
    reference_curve,
)
from lpdash.figures.style import Json
from lpdash.filters import Filter, Floats
from lpdash.formatting import fixed
from lpdash.web.learn_view.lesson import FINAL, H

Box = tuple[float, float, float, float]
BAR_LABELS: Json = {
    "textposition": "outside",
    "textfont": {"color": style.INK},
    "constraintext": "none",
    "cliponaxis": False,
}
# Above the first panel, in gaps: room for its title.
_HEADROOM = 0.4


def stacked(*heights: float) -> list[Box]:
    """One panel under another, for a phone. `heights` are in gaps between panels."""
    unit = 1 / (_HEADROOM + sum(heights) + len(heights) - 1)
    tops = 1 - unit * np.cumsum([_HEADROOM, *np.add(heights[:-1], 1)])
    return [(0, 1, max(top - unit * h, 0), top) for top, h in zip(tops, heights, strict=True)]


def panels(described: Sequence[tuple[str, Json, Json]], boxes: Sequence[Box]) -> list[Json]:
    """Each of `described` is a panel's title and its two axes."""
    return [
        style.panel(number, title, box, x, y)
        for number, ((title, x, y), box) in enumerate(zip(described, boxes, strict=True), 1)
    ]


def figure(traces: list[Json], panels: Sequence[Json], description: str, **more: Any) -> Json:
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"}
    # A line hidden by a click would come back at the next move of a slider.
    legend |= {"itemclick": False, "itemdoubleclick": False}
    usual = {"dragmode": False, "legend": legend, "margin": {"l": 58, "r": 16, "t": 30, "b": 46}}
    return style.figure(traces, panels, description, **usual | more)


def unlisted(panel: int, hover: str = "") -> Json:
    """The keys for a trace on `panel` that stays out of the legend."""
    hovering = {"hovertemplate": f"{hover}<extra></extra>"} if hover else {"hoverinfo": "skip"}
    return style.on_panel(panel) | {"showlegend": False} | hovering


def bars(x: ArrayLike, y: ArrayLike, name: str, colour: str | list[str], **more: Any) -> Json:
    return {"type": "bar", "x": x, "y": y, "name": name, "marker": {"color": colour}} | more


def dot(x: float, y: float, name: str, colour: str, **more: Any) -> Json:
    """The one point that a control moves."""
    trace = style.points([x], [y], name, colour, 14, cliponaxis=False, **more)
    trace["marker"]["line"] = {"color": style.PAPER, "width": 2}
    return trace


def note(panel: int, x: float, y: float, text: str, **more: Any) -> Json:
    refs = style.on_panel(panel)
    place = {"xref": refs["xaxis"], "yref": refs["yaxis"], "x": x, "y": y}
    font = {"size": 12, "color": more.pop("colour", style.MUTED)}
    return place | {"text": text, "showarrow": False, "font": font} | more


def shade(panel: int, left: float, right: float, y_axis: Json) -> Json:
    """A trace and not a shape, since a drag can move a trace without redrawing the chart."""
    low, high = y_axis["range"]
    box = style.line([left, left, right, right], [low, high, high, low], "Shade", style.SHADE, 0)
    return box | {"fill": "toself", "fillcolor": style.SHADE} | unlisted(panel)


def rule(panel: int, x: float) -> Json:
    refs = style.on_panel(panel)
    place = {"xref": refs["xaxis"], "yref": f"{refs['yaxis']} domain", "layer": "below"}
    line = {"color": style.FAINT, "width": 1, "dash": "dot"}
    return place | {"type": "line", "line": line, "x0": x, "x1": x, "y0": 0, "y1": 1}


def holding(usual: Sequence[float], *values: ArrayLike) -> list[float]:
    """An axis' `usual` range, widened only where it would cut off one of `values`."""
    heights = np.hstack(values)
    low, high = float(np.nanmin(heights)), float(np.nanmax(heights))
    room = 0.04 * (max(high, usual[1]) - min(low, usual[0]))
    return [min(usual[0], low - room), max(usual[1], high + room)]


def years(months: Index) -> Floats:
    """Months as fractions of a year: an axis on which a curve can be drawn between them."""
    dates = pd.DatetimeIndex(months)
    return np.asarray(dates.year + (dates.month - 1) / 12)


def by_month(months: Index) -> Json:
    """The keys that name the month when a point is hovered over."""
    names = pd.DatetimeIndex(months).strftime("%b %Y").tolist()
    return {"text": names, "hovertemplate": "%{text}: %{y:,.4~r}<extra></extra>"}


def year_axis(x: Floats) -> Json:
    return style.x_axis(range=[x[0] - 0.07, x[-1] + 0.07], dtick=1, tickformat="d", ticks="outside")


def scoreboard(
    scores: Mapping[str, float], colours: Sequence[str], marked: str, places: int
) -> tuple[Json, tuple[Json, Json]]:
    """A labelled bar for each score, with all but the `marked` one faded; and their two axes."""
    lengths = np.nan_to_num(list(scores.values())).tolist()
    labels = [fixed(score, places) for score in scores.values()]
    trace = bars(lengths, list(scores), "", list(colours), orientation="h", width=0.62, text=labels)
    trace["marker"]["opacity"] = [1 if name == marked else 0.45 for name in scores]
    x = style.axis(visible=False, range=[0, 1.3 * max(lengths) or 1])
    y = style.axis(autorange="reversed", showgrid=False, ticklabelstandoff=4)
    return trace | BAR_LABELS, (x, y)


def lag_axis() -> Json:
    return style.x_axis("Months (past ← 0 → future)", range=[-H - 0.7, H + 0.7], dtick=2)


def weights_traces(filter: Filter, colour: str, panel: int, final: Filter = FINAL) -> list[Json]:
    """Bars for a filter's weights, and dots for those that it will end up with."""
    shown = unlisted(panel, "Lag %{x}: %{y:.4f}")
    return [
        bars(filter.lags, filter.weights, "Weights", colour, width=0.7, **shown),
        style.points(final.lags, final.weights, "Final weights", style.INK, 5, **shown),
    ]


def cycle_axis(lengths: tuple[int, ...] = (24, 12, 6, 4, 3, 2)) -> Json:
    return style.x_axis(
        "Cycle length in months",
        range=[0, np.pi * 1.02],
        tickvals=[2 * np.pi / length for length in lengths],
        ticktext=list(map(str, lengths)),
        tickangle=0,
    )


def response_traces(filter: Filter, colour: str, gain_panel: int) -> list[Json]:
    """The gain and, on the next panel, the delay; behind them, those of the final trend."""
    omega, traces = frequencies([FINAL]), []
    for curve in (reference_curve(FINAL), Curve(filter, "This filter", colour, 2.5)):
        heights = curve.filter.gain(omega), drawable_phase(curve.filter, omega, as_delay=True)
        for panel, values in enumerate(heights, gain_panel):
            traces.append(frequency_trace(curve, omega, values, "month", panel))
    return traces
