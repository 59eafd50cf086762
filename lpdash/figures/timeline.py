"""What charts over time share. The browser thins them and fits their axes (assets/timeline.js)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lpdash.analysis import Analysis, Index, Series
from lpdash.analysis.explain.finding import band_condition
from lpdash.analysis.prepare.shocks import KINDS
from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.periods import Frequency

_DATE_FORMATS = {Frequency.ANNUAL: "%Y", Frequency.QUARTERLY: "%Y Q%q", Frequency.MONTHLY: "%b %Y"}
# Between the years, quarterly ticks read "2024 Q3".
_QUARTER_TICKS = [{"dtickrange": [None, "M6"], "value": "%Y Q%q"}]
_RECENT = {Frequency.ANNUAL: 40, Frequency.HALF_YEARLY: 40, Frequency.QUARTERLY: 48}
_USUAL_RECENT, _SHORTEST_VIEW = 96, 36
# The opening view is shortened until a typical revision is this share of its height.
_VISIBLE = 0.035
_LONGEST_AXIS = 36
_LOWER_PANEL, _GAP = 0.17, 0.09
_SHOCK_COLOUR = style.ordered_colour(0, style.MOST_ORDERED)


def times(index: Index) -> NDArray[Any]:
    """What goes on the x axis: dates by their local clock, or else numbers."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex) and index.tz:
        index = index.tz_localize(None)
    return index.to_numpy()


def xy(series: Series) -> tuple[NDArray[Any], NDArray[Any]]:
    return times(series.index), series.to_numpy()


def observed_trace(series: Series, name: str = "Observed", colour: str = style.FAINT) -> Json:
    joined = {"line": {"color": colour, "width": 1}, "meta": {"joinWhenDense": True}}
    return style.points(*xy(series), name, colour, 5) | joined


def smoothed_points(analysis: Analysis) -> Series:
    """What the trend runs through: the observations, less any season."""
    if analysis.prepared.adjusted_by:
        return analysis.frame["adjusted"]
    return analysis.prepared.given.given.rename("observed")


def settled_trend(analysis: Analysis) -> Series:
    """Today's trend, without the h provisional values at each end."""
    trend = analysis.trend.copy()
    trend.iloc[: analysis.h] = trend.iloc[-analysis.h :] = np.nan
    return trend


def provisional_trace(line: Series, h: int, dates: slice = slice(None)) -> Json:
    """The h values at each end of one of today's lines, dotted and joined to the settled part."""
    ends = line.copy()
    ends.iloc[h + 1 : -h - 1] = np.nan
    return style.line(*xy(ends.iloc[dates]), "Provisional", style.INK, 2.5, "3px,3px")


def differ(first: Series, second: Series) -> bool:
    """Whether two lines are more than rounding error apart, or the first has dates of its own."""
    own, other = first.to_numpy(), second.to_numpy()
    drawn = np.isfinite(own)
    tolerance = 1e-9 * np.abs(own[drawn]).max(initial=0)
    return not (np.abs(own - other)[drawn] <= tolerance).all()


def final_traces(analysis: Analysis, dates: slice = slice(None)) -> list[Json]:
    """The trend that revisions are measured to, which for each date is the one made h later.

    New releases, seasonal factors and shocks go on moving the past. Today's trend then differs
    from it, and is drawn beneath it.
    """
    final, today = analysis.frame["final"].iloc[dates], settled_trend(analysis).iloc[dates]
    traces = [style.line(*xy(final), "Final trend", style.INK, 2.5)]
    if differ(today, final):
        traces.insert(0, style.line(*xy(today), "Today's trend", style.MUTED, 1))
    return traces


def shock_traces(analysis: Analysis, last: int = 0, listed: int = 0) -> list[Json]:
    """A marker on each shock, among the `last` periods or all.

    The legend names only the kinds that occur in the last `listed` periods, if that is given.
    """
    if not analysis.prepared.shocks:
        return []
    shocks, points, traces = analysis.shocks, smoothed_points(analysis), []
    shocks = shocks[shocks.index.isin(points.index[-last:])]
    for name, kind in KINDS.items():
        if len(dates := shocks.index[shocks["kind"] == name]):
            x, y = xy(points.loc[dates])
            trace = style.points(x, y, name.capitalize(), _SHOCK_COLOUR, 11, kind.marker)
            trace["marker"]["line"] = {"width": 1.5}
            trace["showlegend"] = dates[-1] in points.index[-listed:]
            traces.append(trace | {"hoverinfo": "text", "hovertext": kind.description})
    return traces


def band_traces(analysis: Analysis, band: pd.DataFrame | None, whose: str = "") -> list[Json]:
    """A wash from `band`'s lower to its upper column. Its name says when it holds."""
    if band is None or band.empty:
        return []
    name = f"{whose}90% band, {band_condition(analysis)}"
    lower, upper = (
        style.line(*xy(band[edge]), name, style.ACCENT, 0.75, legendgroup="band")
        for edge in ("lower", "upper")
    )
    hover = f"{name}: up to %{{y}}<extra></extra>"
    return [
        lower | {"name": f"{whose}90% band, lower", "showlegend": False},
        upper | {"fill": "tonexty", "fillcolor": style.ACCENT_WASH, "hovertemplate": hover},
    ]


def turn_traces(analysis: Analysis, colour: str = style.INK) -> list[Json]:
    """The notable peaks and troughs, hollow where new data may still move them."""
    turns, traces = analysis.turning_points, list[Json]()
    x, y = xy(turns["trend"])
    kinds, unsettled = turns["kind"].to_numpy(), turns["provisional"].to_numpy()
    notable = turns["notable"].to_numpy()
    for kind, provisional in sorted(
        {*zip(kinds[notable], unsettled[notable].tolist(), strict=True)}
    ):
        among = notable & (kinds == kind) & (unsettled == provisional)
        symbol = ("triangle-down" if kind == "peak" else "triangle-up") + (
            "-open" if provisional else ""
        )
        trace = style.points(x[among], y[among], "Turning point", colour, 13, symbol)
        trace["marker"]["line"] = {"color": style.PAPER, "width": 1.5}
        text = f"Provisional {kind}" if provisional else str(kind).capitalize()
        trace |= {"legendgroup": "turns", "showlegend": not traces}
        traces.append(trace | {"hoverinfo": "text", "hovertext": text, "meta": {"sparse": True}})
    return traces


def forecast_trace(analysis: Analysis, colour: str) -> Json:
    forecasts = analysis.implicit_forecasts
    return style.points(*xy(forecasts), "Implicit forecasts", colour, 6, "diamond-open")


def usual_span(analysis: Analysis) -> int:
    """How many periods make up the recent years."""
    return _RECENT.get(analysis.frequency, _USUAL_RECENT)


def opening_span(analysis: Analysis) -> int:
    """The most recent periods that can be shown while revisions and the band are plain to see.

    It goes by the baseline's revisions, so that the axes hold still when the method changes.
    """
    longest, baseline = usual_span(analysis), analysis.problem.baseline
    shortest = max(2 * analysis.h + 4, min(longest // 2, _SHORTEST_VIEW))
    points = smoothed_points(analysis).to_numpy()[::-1][: max(longest, shortest)]
    final, first = (analysis.estimate(q, baseline).to_numpy() for q in (analysis.h, 0))
    sizes = np.abs(final - first)
    sizes = sizes[np.isfinite(sizes)][-longest // 2 :]
    heights = np.fmax.accumulate(points) - np.fmin.accumulate(points)
    typical = np.quantile(sizes, 0.6) if len(sizes) else np.inf
    return max(int(np.count_nonzero(_VISIBLE * heights <= typical)), shortest)


def last_periods(analysis: Analysis, count: int, ahead: int = 0) -> tuple[float, float]:
    """A view of the last `count` periods, with room for so many more."""
    shown = analysis.trend.index[-count:]
    return along(shown, -0.5), along(shown, len(shown) * 1.012 - 1 + ahead)


def shortened(name: str) -> str:
    """A series' name as an axis has room for it."""
    return name if len(name) <= _LONGEST_AXIS else f"{name[: _LONGEST_AXIS - 1].rstrip()}…"


def along(index: Index, position: float) -> float:
    """A position in or beyond `index`, on the browser's scale: milliseconds for dates."""
    axis = np.append(times(index[:1]), times(index[-1:]))
    first, last = axis.astype("datetime64[ms]").astype(float) if axis.dtype.kind == "M" else axis
    return float(first + (last - first) * position / (len(index) - 1))


def coordinate(index: Index, position: int) -> str | float:
    """An entry of `index` as a shape or an annotation takes it."""
    time = times(index[position:][:1])[0]
    if not isinstance(time, np.datetime64):
        return float(time)
    return str(time.astype("datetime64[s]")).removesuffix("T00:00:00")


def timeline_figure(
    analysis: Analysis,
    traces: list[Json],
    unit: str,
    lower_titles: Sequence[str],
    description: str,
    view: tuple[float, float] | None,
    **more: Any,
) -> Json:
    """A tall panel above short ones, on one time axis. `view` is the range that it opens on."""
    count = 1 + len(lower_titles)
    dated = times(analysis.frame.index[:1]).dtype.kind == "M"
    dates: Json = {"type": "date", "hoverformat": _DATE_FORMATS.get(analysis.frequency, "%e %b %Y")}
    if analysis.frequency is Frequency.QUARTERLY:
        dates["tickformatstops"] = _QUARTER_TICKS
    x = style.x_axis(**dates) if dated else style.x_axis("Observation", type="linear")
    numbers: Json = {
        "hoverformat": ",.5~g",
        "fixedrange": True,
        "separatethousands": True,
        "minexponent": 7,
    }
    step = _LOWER_PANEL + _GAP
    label = unit or shortened(analysis.name) or "Value"
    tall = style.axis(style.literal(label), zeroline=False, automargin=True, **numbers)
    panels = [style.panel(1, "", (0, 1, step * (count - 1), 1), x, tall)]
    for number, title in enumerate(lower_titles, 2):
        bottom = step * (count - number)
        short = style.axis(nticks=4, anchor="x", automargin=True, **numbers)
        panels.append(style.panel(number, title, (0, 1, bottom, bottom + _LOWER_PANEL), x, short))
        del panels[-1][f"xaxis{number}"]
    panels[0]["xaxis"]["anchor"] = style.on_panel(count)["yaxis"]
    # Ungrouped, a legend of several rows would give each entry the width of the longest.
    legend = {"orientation": "h", "traceorder": "grouped", "tracegroupgap": 0}
    return style.figure(
        [{"legendgroup": trace["name"]} | trace for trace in traces],
        panels,
        description,
        hovermode="x unified",
        hoversubplots="axis",
        hoverdistance=4,
        legend=legend | {"x": 0, "y": 1.01, "yanchor": "bottom"},
        margin={"l": 58, "r": 16, "t": 30, "b": 32 if dated else 52},
        meta={"timeline": {"view": view}},
        **more,
    )
