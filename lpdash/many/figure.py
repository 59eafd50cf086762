"""Every series in one chart: its gain under each filter, or its move since last month."""

from collections.abc import Sequence

import numpy as np

from lpdash.analysis.explain.phrases import less_or_more
from lpdash.figures import style
from lpdash.figures.changes import CAUSES
from lpdash.figures.style import Json
from lpdash.many import wording
from lpdash.many.ranking import BUILT_IN, Ranking
from lpdash.many.tables import shared_start
from lpdash.updating import Outcome

_TICKS = (0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2, 3, 5, 10, 100)
_MOST_TICKS = 6
_ROW_HALF_HEIGHT = 0.26
_LONGEST_TITLE = 14
_MOVES_SHOWN, _LONGEST_NAME = 12, 20


def gains_figure(ranking: Ranking, use: str) -> Json:
    """A row for each rival of the baseline, with a dot for each series and a bar at the median."""
    relative = ranking.relative.drop(columns=ranking.baseline).clip(_TICKS[0], _TICKS[-1])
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
        labels.append(f"<b>{short}</b>" if key == use else short)
    low, high = np.log10([min(relative.min().min(), 0.88), max(relative.max().max(), 1.12)])
    ticks = _ticks(low, high)
    x = style.axis(
        f"RMS revision against {wording.baseline(ranking)}",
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
        f"Each series' revision under each filter, against {wording.baseline(ranking)}",
        showlegend=False,
        shapes=[baseline | {"line": {"color": style.MUTED, "width": 1.5}, "layer": "below"}],
        margin={"l": 58, "r": 16, "t": 30, "b": 64},
    )


def moves_figure(moved: Sequence[Outcome]) -> Json:
    """A bar for each of the first series, divided among the causes of its move."""
    shown = moved[:_MOVES_SHOWN]
    rows, names = [*range(len(shown))], [each.row.series for each in shown]
    sizes = np.array([each.move.relative_move for each in shown])
    parts = np.array([[getattr(each.move, part) for part in CAUSES] for each in shown])
    whole = parts.sum(axis=1, keepdims=True)
    shares = np.divide(parts, whole, out=np.zeros_like(parts), where=np.abs(whole) > 0)
    hover = {"text": [*map(style.literal, names)], "hovertemplate": "%{text}: %{x:+.2f}"}
    traces: list[Json] = [
        {"type": "bar", "orientation": "h", "x": sizes * share, "y": rows, "name": cause}
        | {"marker": {"color": colour}, "textposition": "none", "width": 0.6, **hover}
        for (cause, colour), share in zip(CAUSES.values(), shares.T, strict=True)
    ]
    traces.append(style.points(sizes, rows, "Whole move", style.INK, 8) | hover)
    y = style.axis(
        tickvals=rows,
        ticktext=[*map(style.literal, _shortened(names))],
        range=[len(rows) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
        automargin=True,
        fixedrange=True,
    )
    x = style.axis("Move, over the usual change", fixedrange=True)
    return style.figure(
        traces,
        [style.panel(1, "", (0, 1, 0, 1), x, y)],
        "How far each series' trend moved since last month, and why",
        barmode="relative",
    )


def _shortened(names: Sequence[str]) -> list[str]:
    start = shared_start(names)
    names = [name.removeprefix(start) for name in names]
    return [n if len(n) <= _LONGEST_NAME else f"{n[: _LONGEST_NAME - 1]}…" for n in names]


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
