"""Every series' gain under each filter, in one chart."""

import numpy as np

from lpdash.analysis.explain.phrases import less_or_more
from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.many import wording
from lpdash.many.ranking import BUILT_IN, MUSGRAVE, Ranking

_TICKS = (0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2, 3, 5, 10, 100)
_MOST_TICKS = 6
_ROW_HALF_HEIGHT = 0.26
_LONGEST_TITLE = 14


def gains_figure(ranking: Ranking) -> Json:
    """A row for each rival of Musgrave's, with a dot for each series and a bar at the median."""
    relative = ranking.relative.drop(columns=MUSGRAVE).clip(_TICKS[0], _TICKS[-1])
    names = [style.literal(name) for name in relative.index]
    # Steps of the golden ratio spread the dots evenly, at the same heights in every row.
    offsets = _ROW_HALF_HEIGHT * (2 * ((0.5 + np.arange(len(names)) * 0.618034) % 1) - 1)
    size = 8 if len(names) <= 40 else 6 if len(names) <= 200 else 4
    traces, labels = [], []
    for row, key in enumerate(relative.columns):
        title, values = style.literal(wording.title(key)), ranking.relative[key]
        colour = style.family_colour(key) if key in BUILT_IN else style.MUTED
        hover = [f"{name}: {_gain(value)}" for name, value in zip(names, values, strict=True)]
        dots = style.points(
            relative[key].to_numpy(), row + offsets, title, colour, size, text=hover
        )
        traces.append(dots | {"opacity": 0.65, "hovertemplate": "%{text}"})
        median, reach = float(relative[key].median()), _ROW_HALF_HEIGHT + 0.1
        bar = style.line([median] * 2, [row - reach, row + reach], title, style.INK, 3)
        traces.append(bar | {"hovertemplate": f"Median: {_gain(median)}"})
        short = style.literal(wording.title(key)[:_LONGEST_TITLE])
        labels.append(f"<b>{short}</b>" if key == ranking.best else short)
    low, high = np.log10([min(relative.min().min(), 0.88), max(relative.max().max(), 1.12)])
    ticks = _ticks(low, high)
    x = style.axis(
        "RMS revision against Musgrave's",
        type="log",
        range=[low - 0.03 * (high - low), high + 0.05 * (high - low)],
        tickvals=ticks,
        ticktext=[_gain(tick).replace(" ", "<br>") for tick in ticks],
        tickangle=0,
        fixedrange=True,
    )
    y = style.axis(
        tickvals=list(range(len(labels))),
        ticktext=labels,
        range=[len(labels) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
        automargin=True,
        fixedrange=True,
    )
    baseline = {"type": "line", "x0": 1, "x1": 1, "yref": "paper", "y0": 0, "y1": 1}
    return style.figure(
        traces,
        [style.panel(1, "<b>A dot for each series</b>, a bar at the median", (0, 1, 0, 1), x, y)],
        "Each series' revision under each filter, against Musgrave's",
        showlegend=False,
        shapes=[baseline | {"line": {"color": style.MUTED, "width": 1.5}, "layer": "below"}],
        margin={"l": 58, "r": 16, "t": 30, "b": 64},
    )


def _gain(relative: float) -> str:
    return less_or_more(relative) if round(100 * (relative - 1)) else "same"


def _ticks(low: float, high: float) -> list[float]:
    """Round gains, outward from "same", with room for their labels on a phone."""
    kept = [1.0]
    for tick in sorted(_TICKS, key=lambda tick: abs(np.log(tick))):
        gaps = np.abs(np.log10(tick) - np.log10(kept))
        if low <= np.log10(tick) <= high and gaps.min() > (high - low) / (_MOST_TICKS + 1):
            kept.append(tick)
    return sorted(kept)
