"""The time machine: the trend as it looked at one date, and at the dates before."""

from collections.abc import Collection

from lpdash.analysis import Analysis
from lpdash.figures import style, timeline
from lpdash.figures.growth import growth_title, growth_traces, growth_unit
from lpdash.figures.style import Json
from lpdash.figures.timeline import xy

_IN_THE_FAN = 12
_LONGEST_REACH = 3  # In years.


def time_machine_figure(
    analysis: Analysis,
    position: int,
    then: Analysis | None,
    name: str,
    unit: str = "",
    extras: Collection[str] = (),
    *,
    growth: str = "period",
    fan: bool = True,
) -> Json:
    """`then` is the analysis of the data up to `position`, if there were enough for one.

    `fan` adds the end of the trend as it looked on each of the dates before.
    """
    frame, h = analysis.frame, analysis.h
    # A final trend that reaches over a dozen years is not shown whole, or its gaps would vanish.
    reach = min(h, _LONGEST_REACH * max(analysis.frequency.per_year or h, 4))
    before, after = max(3 * reach, 36), max(reach + 2, 14)
    first = max(position - before, 0)
    stop = min(position + after + 1, len(frame))
    date = analysis.frequency.label(frame.index[position])
    # A release may begin late, so what was known then is counted from its end.
    since = slice(first - position - 1, None)
    observed = timeline.smoothed_points(analysis)
    known = timeline.smoothed_points(then) if then else observed.iloc[: position + 1]

    traces = [
        timeline.observed_trace(known.iloc[since], "Known then", style.MUTED),
        timeline.observed_trace(observed.iloc[position + 1 : stop], "Came later"),
        *(timeline.band_traces(then, then.band) if then else ()),
        *timeline.final_traces(analysis, slice(first, stop)),
        timeline.provisional_trace(analysis.trend, h, slice(first, stop)),
    ]
    traces[1]["marker"]["symbol"] = "circle-open"
    earlier = range(
        max(position - _IN_THE_FAN if fan else position, analysis.first_vintage), position
    )
    for place, past in enumerate(earlier):
        tail = analysis.vintage_end(past)
        colour = style.ordered_colour(place, len(earlier))
        look = {"legendgroup": "fan", "showlegend": not place, "hoverinfo": "skip"}
        traces.append(style.line(*xy(tail), "Earlier trends", colour, 1.25) | look)
    vintage = then.trend.iloc[since] if then else analysis.vintage_end(position)
    colour = style.family_colour(analysis.method)
    traces.append(style.line(*xy(vintage), f"As of {date}", colour, 3))

    titles = []
    if then:
        traces += timeline.shock_traces(then, position - first + 1)
    if then and "turns" in extras:
        traces += timeline.turn_traces(then, colour)
    if then and "forecasts" in extras:
        traces.append(timeline.forecast_trace(then, colour))
    if then and "growth" in extras:
        quoted = growth_unit(then, growth)
        titles.append(growth_title(analysis, quoted))
        now = growth_traces(analysis, quoted, "Growth, as seen now", dates=slice(first, stop))[-1]
        below = [now, *growth_traces(then, quoted, "Growth, then", colour, since)]
        traces += [trace | {"yaxis": "y2"} for trace in below]

    shown = frame.index[first:stop]
    view = timeline.along(shown, -0.5), timeline.along(shown, position + after - first)
    x = timeline.coordinate(frame.index, position)
    rule: Json = {"type": "line", "yref": "paper", "x0": x, "x1": x, "y0": 0, "y1": 1}
    rule["line"] = {"color": style.MUTED, "width": 1, "dash": "dot"}
    description = f"{name}: the trend as of {date}"
    return timeline.timeline_figure(
        analysis, traces, unit or timeline.shortened(name), titles, description, view, shapes=[rule]
    )
