"""A series with its final and real-time trends, and the revisions between them."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from lpdash.analysis import Analysis, Series
from lpdash.figures import style, timeline
from lpdash.figures.growth import growth_title, growth_traces, growth_unit
from lpdash.figures.style import Json
from lpdash.figures.tables import short_name
from lpdash.figures.timeline import xy

EXTRAS = ("turns", "forecasts", "growth", "noise", "raw", "x13")


class Estimate(NamedTuple):
    """A run of estimates, and the final trend that they are revised to."""

    name: str
    colour: str
    dash: str
    values: Series
    final: Series


def method_estimate(analysis: Analysis, key: str, q: int, dash: str = "solid") -> Estimate:
    values, final = analysis.estimate(q, key), analysis.estimate(analysis.h, key)
    name = short_name(key, analysis.problem.target)
    return Estimate(name, style.family_colour(key), dash, values, final)


def trend_figure(
    analysis: Analysis,
    name: str,
    unit: str = "",
    *,
    q: int = 0,
    others: Sequence[Estimate] = (),
    extras: Collection[str] = (),
    growth: str = "period",
    recent: bool = True,
) -> Json:
    """`extras` may hold any of `EXTRAS`. One that the analysis lacks draws nothing.

    `growth` is one of `GROWTH_UNITS`.
    """
    frame, h = analysis.frame, analysis.h
    own = method_estimate(analysis, analysis.method, q)
    when = f"After {q} more" if q else "Real time"
    estimates = [*others, own._replace(name=f"{when}: {own.name}")]

    points = timeline.smoothed_points(analysis)
    traces = [timeline.observed_trace(points, str(points.name).capitalize())]
    if "raw" in extras and "adjusted" in frame:
        traces.append(_whole(frame["observed"], "Raw, with its season", style.FAINT, 1))
    if "x13" in extras and (theirs := analysis.x13_trend) is not None:
        traces.append(_whole(theirs, "X-13's own trend", style.MUTED, 1.75, style.DASHES[2]))
    traces += [
        *timeline.band_traces(analysis, analysis.band),
        *map(_without_dates, timeline.final_traces(analysis)),
        _without_dates(timeline.provisional_trace(analysis.trend, h)),
    ]
    for each in estimates:
        look = (each.name, each.colour, 1.5 if each.dash != "solid" else 2, each.dash)
        traces.append(_whole(each.values, *look) | {"legendgroup": each.name})
        if timeline.differ(each.final, own.final):
            its_final = _whole(each.final, f"Final trend of {each.name}", each.colour, 1)
            traces.append(its_final | {"legendgroup": each.name})
        gap = each.final - each.values
        # Or rounding error alone would fill the panel, for a series that is never revised.
        gap = gap.mask(gap.abs() < 1e-12 * frame["observed"].abs().max(), 0)
        revision = _whole(gap, f"Revision, {each.name}", *look[1:])
        traces.append(revision | {"yaxis": "y2", "legendgroup": each.name, "showlegend": False})
    # Unseen, it holds the scale still as q grows, so that the revisions can be seen to shrink.
    first = _whole(frame["revision"], "", own.colour, 0)
    traces.append(first | {"yaxis": "y2", "visible": False})
    if len(analysis.filled):
        traces.append(style.points(*xy(analysis.filled), "Filled gap", style.MUTED, 8, "x-open"))
    span = timeline.opening_span(analysis) if recent else len(frame)
    traces += timeline.shock_traces(analysis, listed=span)
    if "noise" in extras and analysis.noise_band is not None:
        # Bare dotted edges along the whole trend, where the revision band is a wash at its end.
        for edge, values in analysis.noise_band.items():
            trace = _whole(values, "Noise, 95%", style.MUTED, 1, "1.5px,2.5px")
            traces.append(trace | {"legendgroup": "noise", "showlegend": edge == "upper"})
    if "turns" in extras:
        traces += timeline.turn_traces(analysis)
    if "forecasts" in extras:
        traces.append(timeline.forecast_trace(analysis, own.colour))
    titles = ["<b>Revisions</b>: the final trend less the estimate"]
    if "growth" in extras:
        quoted = growth_unit(analysis, growth)
        titles.append(growth_title(analysis, quoted))
        then = analysis.real_time_growth(quoted.periods, annual=quoted.annual)
        real_time = _whole(then, "Growth in real time", own.colour, 1.5) | {"showlegend": False}
        traces += [each | {"yaxis": "y3"} for each in (real_time, *growth_traces(analysis, quoted))]

    view = timeline.last_periods(analysis, span, h * ("forecasts" in extras))
    ends = {
        "x0": timeline.coordinate(frame.index, -h - 1),
        "x1": timeline.coordinate(frame.index, -1),
    }
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "fillcolor": style.SHADE}
    shapes = [shade | ends | {"line": {"width": 0}, "layer": "below"}]
    description = f"{name}: final and real-time trends, h = {h}"
    return timeline.timeline_figure(
        analysis, traces, unit or timeline.shortened(name), titles, description, view, shapes=shapes
    )


def _whole(series: Series, name: str, colour: str, width: float, dash: str = "solid") -> Json:
    return _without_dates(style.line((), series.to_numpy(), name, colour, width, dash))


def _without_dates(trace: Json) -> Json:
    """A line over the whole sample takes its dates from the observations."""
    return {key: value for key, value in trace.items() if key != "x"}
