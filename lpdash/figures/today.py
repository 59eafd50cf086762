"""Charts that can go into a note as they are: today's trend, and the cycle around it."""

import calendar
import textwrap
from collections.abc import Collection

from lpdash.analysis import Analysis
from lpdash.analysis.evaluate.cycle import wrong_signs
from lpdash.figures import style, timeline
from lpdash.figures.growth import growth_title, growth_traces, growth_unit
from lpdash.figures.style import Json
from lpdash.figures.timeline import xy
from lpdash.periods import Frequency

# Plotly wraps no text, so it is wrapped by its characters: on a wide chart, and on a phone.
_TITLE_WIDTHS, _NOTE_WIDTHS = (70, 36), (105, 52)
_TITLE_LINE, _NOTE_LINE = 21, 15
_MOST_LINES = 3
_LEGEND_ROOM = 52, 76
_CYCLE_PERIODS = 360


def today_figure(
    analysis: Analysis,
    name: str,
    unit: str = "",
    source: str = "",
    *,
    extras: Collection[str] = (),
    growth: str = "period",
    recent: bool = True,
    narrow: bool = False,
) -> Json:
    """The data, today's trend, its band and its turns. `extras` may hold "growth"."""
    points = timeline.smoothed_points(analysis)
    label = "Seasonally adjusted" if analysis.prepared.adjusted_by else "Observed"
    traces = [
        timeline.observed_trace(points, label),
        style.line(*xy(timeline.settled_trend(analysis)), "Trend", style.INK, 2.5),
        timeline.provisional_trace(analysis.trend, analysis.h),
        *timeline.turn_traces(analysis, style.ACCENT),
        *timeline.band_traces(analysis, analysis.band),
    ]
    titles = []
    if "growth" in extras:
        quoted = growth_unit(analysis, growth)
        titles.append(growth_title(analysis, quoted))
        traces += [trace | {"yaxis": "y2"} for trace in growth_traces(analysis, quoted)]
    span = timeline.opening_span(analysis) if recent else len(points)
    view, title = timeline.last_periods(analysis, span), f"{name}: the trend to {_date(analysis)}"
    axis = unit or timeline.shortened(name)
    figure = timeline.timeline_figure(analysis, traces, axis, titles, title, view)
    return _captioned(figure, [_source_note(source)], narrow)


def cycle_figure(
    analysis: Analysis,
    name: str,
    unit: str = "",
    source: str = "",
    *,
    recent: bool = True,
    narrow: bool = False,
) -> Json:
    """The cycle in real time against the final one, with the dates on which its sign was wrong."""
    cycles, h = analysis.cycles, analysis.h
    wrong, colour = wrong_signs(cycles), style.family_colour(analysis.method)
    missed = cycles["real_time"][wrong.index[wrong]]
    traces = [
        style.line(*xy(cycles["final"]), "Final cycle", style.INK, 2.5),
        timeline.provisional_trace(analysis.cycle, h),
        style.line(*xy(cycles["real_time"]), "Real time", colour, 1.75),
        style.points(*xy(missed), "Wrong sign", colour, 6, "circle-open", hoverinfo="skip"),
        *timeline.band_traces(analysis, analysis.cycle_band),
    ]
    span = max(timeline.usual_span(analysis), min(5 * h, _CYCLE_PERIODS))
    view = timeline.last_periods(analysis, span if recent else len(cycles))
    axis = "Per cent of the trend" if analysis.log else unit or "The series less its trend"
    title = f"{name}: the cycle, in real time and in the end"
    figure = timeline.timeline_figure(analysis, traces, axis, (), title, view)
    figure["layout"]["yaxis"] |= {"zeroline": True, "zerolinecolor": style.MUTED}
    return _captioned(figure, [analysis.cycle_sentence, _source_note(source)], narrow)


def _date(analysis: Analysis) -> str:
    last = analysis.trend.index[-1]
    if analysis.frequency is Frequency.MONTHLY:
        return f"{calendar.month_name[last.month]} {last.year}"
    return analysis.frequency.label(last).replace("-Q", " Q")


def _source_note(source: str) -> str:
    return f"Source: {source.rstrip('.')}. Trend by lpdash." if source else "Trend by lpdash."


def _captioned(figure: Json, notes: list[str], narrow: bool) -> Json:
    """With its description as a title above, and notes below."""

    def lines(text: str, widths: tuple[int, int]) -> list[str]:
        wrapped = textwrap.wrap(text, widths[narrow], max_lines=_MOST_LINES, placeholder="…")
        return [*map(style.literal, wrapped)]

    layout, margin = figure["layout"], figure["layout"]["margin"]
    title = lines(layout["meta"]["description"], _TITLE_WIDTHS)
    below = [line for note in notes for line in lines(note, _NOTE_WIDTHS)]
    layout["title"] = {"text": "<br>".join(title), "font": {"size": 16, "weight": 600}}
    layout["title"] |= {
        "x": 0,
        "y": 1,
        "yanchor": "top",
        "pad": {"l": 10, "t": 8 + 8 * (len(title) > 1)},
    }
    note: Json = {"text": "<br>".join(below), "font": {"size": 11, "color": style.MUTED}}
    note |= {"xref": "paper", "x": 1, "xanchor": "right", "align": "right", "showarrow": False}
    note |= {"yref": "paper", "y": 0, "yanchor": "top", "yshift": 4 - margin["b"]}
    layout["annotations"].append(note)
    margin["t"] = 8 + _TITLE_LINE * len(title) + _LEGEND_ROOM[narrow]
    margin["b"] += _NOTE_LINE * len(below) + 4
    return figure
