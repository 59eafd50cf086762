"""A simulated series with its true trend, and the scores of the filters tried on it."""

import math
from collections.abc import Sequence

import numpy as np

from lpdash.figures import style
from lpdash.figures.lessons import parts
from lpdash.figures.style import Json
from lpdash.formatting import fixed
from lpdash.lessons.laboratory import CONTESTANTS, YEARS, Experiment, turning_months


def laboratory_figure(experiment: Experiment, narrow: bool) -> Json:
    shown = 12 * (3 if narrow else 6) + 1
    winner, entries, x = experiment.winner, experiment.entries, np.arange(shown)
    colour, hover = style.family_colour(winner.family), {"hovertemplate": "Month %{x}: %{y:.2f}"}
    called, turns = winner.calls.months, turning_months(experiment.truth)
    called = called[called < shown]
    ring = style.points(called, winner.real_time[called], "Turn called", colour, 14, "circle-open")
    ring["marker"]["line"] = {"width": 2}
    traces = [
        style.points(x, experiment.observed[:shown], "Observed", style.FAINT, 5, **hover),
        style.line(x, experiment.truth[:shown], "True trend", style.INK, 1.5, **hover),
        style.line(x, winner.real_time[:shown], "Winner", colour, 2.5, **hover),
        ring | hover,
    ]
    lower = (0, 0.27)
    boxes = [(0, 1, 0.465, 0.935), (0.02, 0.27, *lower), (0.385, 0.635, *lower), (0.75, 1, *lower)]
    if narrow:
        boxes = parts.stacked(2.7, 1.4, 1.4, 1.4)
        boxes[1:] = [(0.05, *box[1:]) for box in boxes[1:]]
    described = [
        (
            f"<b>{winner.family}</b> in real time: the first {shown // 12} of {YEARS} years",
            style.x_axis("Month (dotted: true turns)", range=[-0.5, shown - 0.5], dtick=12),
            style.axis("Value", zeroline=False),
        )
    ]
    scores: list[tuple[str, list[float], int]] = [
        ("<b>Error</b> from the true trend", [entry.error for entry in entries], 2),
        ("<b>Months</b> to call a turn", [entry.calls.wait for entry in entries], 1),
        ("<b>False alarms</b>", [len(entry.calls.false_alarms) for entry in entries], 0),
    ]
    for panel, (title, values, places) in enumerate(scores, 2):
        trace, axes = _scoreboard(values, places)
        trace["marker"]["opacity"] = [1 if entry is winner else 0.45 for entry in entries]
        traces.append(trace | parts.unlisted(panel) | {"name": title})
        described.append((title, *axes))
    return parts.figure(
        traces,
        parts.panels(described, boxes),
        f"Real-time filters on a simulated series: {winner.family} is nearest the true trend",
        shapes=[parts.rule(1, month) for month in turns[turns < shown].tolist()],
        margin={"l": 58, "r": 16, "t": 30, "b": 10},
    )


def _scoreboard(values: Sequence[float], places: int) -> tuple[Json, tuple[Json, Json]]:
    lengths = [0 if math.isnan(value) else value for value in values]
    trace = parts.bars(
        lengths,
        list(CONTESTANTS),
        "",
        [style.family_colour(name) for name in CONTESTANTS],
        orientation="h",
        width=0.62,
        text=[fixed(value, places) for value in values],
        **parts.BAR_LABELS,
    )
    x = style.axis(visible=False, range=[0, 1.25 * max(lengths) or 1])
    return trace, (x, style.axis(autorange="reversed", showgrid=False, ticklabelstandoff=4))
