"""The three families on a real series, and their scores with hindsight and without."""

from collections.abc import Mapping

import numpy as np

from lpdash.analysis import Analysis
from lpdash.figures import style, timeline
from lpdash.figures.lessons import parts
from lpdash.figures.style import Json
from lpdash.figures.timeline import xy
from lpdash.formatting import fixed
from lpdash.lessons.real_data import FITTED, Standing, steepest_stretch

_NAMES = {"paper": "Best of them", "auto": "Auto"}


def families_figure(analysis: Analysis, name: str, unit: str, narrow: bool) -> Json:
    """The paper's Figures 7, 9 and 11. It opens where the trend is steepest."""
    final = analysis.frame["final"]
    traces = [
        timeline.observed_trace(analysis.frame["observed"]),
        style.line(*xy(final), "Final trend", style.INK, 2.5),
    ]
    for place, family in enumerate(FITTED):
        estimates = analysis.estimate(0, family)
        dash = style.dash_style(place - 1) if place else "solid"
        look = (family, style.family_colour(family), 1.75, dash)
        dates, values = xy(estimates)
        traces.append(style.line(dates, values, *look, legendgroup=family))
        revisions = style.line(dates, final.to_numpy() - values, *look, legendgroup=family)
        traces.append(revisions | {"yaxis": "y2", "showlegend": False})
    shown = steepest_stretch(analysis, 20 if narrow else 32)
    view = timeline.along(shown, -0.5), timeline.along(shown, len(shown) - 0.5)
    titles = ["<b>Revisions</b>: the final trend less the estimate"]
    description = f"{name}: real-time estimates of LC, QL and CQ, and the final trend"
    return timeline.timeline_figure(analysis, traces, unit, titles, description, view)


def standings_figure(standings: Mapping[str, Standing], name: str) -> Json:
    names = [_NAMES.get(key, key) for key in standings]
    hindsight, replayed = scores = np.array(list(standings.values())).T
    traces = [
        parts.bars(values, names, label, colour, orientation="h", hoverinfo="skip")
        | {"text": ["" if np.isnan(value) else fixed(value, 3) for value in values]}
        | parts.BAR_LABELS
        | {"textposition": "inside", "insidetextanchor": "start"}
        | {"textfont": {"size": 12, "color": ink}}
        for values, label, colour, ink in (
            (hindsight, "In sample", style.FAINT, style.INK),
            (replayed, "Out of sample", style.ACCENT, style.PAPER),
        )
    ]
    longest = max(1, np.nanmax(scores))
    panel = style.panel(
        1,
        "<b>Revisions</b>, with Musgrave's as 1",
        (0, 1, 0, 0.88),
        style.x_axis("Typical revision (shorter is better)", range=[0, 1.14 * longest]),
        style.axis(autorange="reversed", showgrid=False, ticklabelstandoff=6),
    )
    panel["annotations"][0]["yshift"] = 20
    benchmark = {"layer": "above", "line": {"color": style.INK, "width": 1.5, "dash": "4px,3px"}}
    label = parts.note(1, 1, 1, "Musgrave", yref="y domain", yanchor="bottom", colour=style.INK)
    return parts.figure(
        traces,
        [panel],
        f"{name}: revisions in sample and out of sample, against Musgrave's",
        shapes=[parts.rule(1, 1) | benchmark],
        annotations=[label],
        bargap=0.28,
        margin={"l": 92, "r": 16, "t": 30, "b": 46},
    )
