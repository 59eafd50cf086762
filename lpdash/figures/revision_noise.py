"""Revision against noise passed: what each real-time filter gives up for what, on this series."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lpdash.analysis import Analysis
from lpdash.analysis.caching import cached
from lpdash.analysis.evaluate.trade_off import Path, Standing, TradeOff
from lpdash.analysis.explain.phrases import baseline_name, less_or_more
from lpdash.figures import style
from lpdash.figures.labelling import Label, Placed, place_labels
from lpdash.figures.style import Json
from lpdash.figures.tables import short_name
from lpdash.filters import Filter, Floats
from lpdash.formatting import rounded

_DESCRIPTION = "Revision against noise passed, for each real-time filter on this series"
_MARGIN = {"l": 62, "r": 10, "t": 46, "b": 46}
# Labels are laid out for a plot of this many pixels. In a larger one they lie further apart.
_AREA = 260.0, 250.0
_LETTER_WIDTH, _LINE_HEIGHT = 6.6, 14
_LONGEST_NAME = 14
# A label further than this from its point gets a line to it.
_TOUCHING = 12
_SHORTEST_ARROW = 28
# A filter that follows the series exactly is never revised, and has no logarithm.
_LEAST_SHOWN = 0.01
# The scale of revisions is logarithmic up to about this change, and then closes up further.
_OPEN_RANGE = 0.2
# In order of preference, where there is no room for all.
_NOISE_TICKS = 1, 0, 0.2, 0.4, 0.6, 0.8, 10, 0.1, 0.3, 0.5, 0.7, 0.9
_REVISION_TICKS = (
    1,
    2,
    1.5,
    0.5,
    1.25,
    0.75,
    1.1,
    0.9,
    5,
    0.1,
    1.05,
    0.95,
    20,
    0.01,
    100,
    3,
    0.8,
    10,
)
_BETWEEN_TICKS = 36, 22
# A method's label, and its mark. The rest have their short name and a circle.
_LOOKS = {
    "fitted": ("Fitted", "diamond"),
    "fitted_calm": ("Calm fitted", "diamond-wide"),
    "forecast": ("Forecasts", "star"),
    "auto": ("Auto", "star"),
    "musgrave": ("Musgrave", "square"),
}


class Pin(NamedTuple):
    name: str
    colour: str
    filter: Filter


class _Point(NamedTuple):
    """`choice` is what a click on it chooses. `note` has more lines for its label."""

    choice: str
    name: str
    standing: Standing
    colour: str
    symbol: str = "circle"
    note: tuple[str, ...] = ()


class _Axes(NamedTuple):
    """The ranges of `across` and of `height`."""

    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def around(cls, places: Floats) -> "_Axes":
        x, y = places.T
        wide, up = max(np.ptp(x), 0.1), max(np.ptp(y), 0.8)
        ends = max(x.min() - 0.25 * wide, 0), x.max() + 0.08 * wide
        return cls(*map(float, (*ends, y.min() - 0.2 * up, y.min() + 1.18 * up)))

    def holds(self, places: Floats) -> bool:
        pixels = self.to_pixels(places)
        return bool(((pixels > 0) & (pixels < _AREA)).all())

    def to_pixels(self, places: Floats) -> Floats:
        x = (places[:, 0] - self.left) / (self.right - self.left)
        y = (places[:, 1] - self.bottom) / (self.top - self.bottom)
        return np.column_stack([x, y]) * _AREA

    def from_pixels(self, pixels: Floats) -> tuple[float, float]:
        x, y = (pixels / _AREA).tolist()
        return self.left + x * (self.right - self.left), self.bottom + y * (self.top - self.bottom)


def revision_noise_figure(analysis: Analysis, pins: Sequence[Pin] = ()) -> Json:
    """On the dates that the recommendation is judged on.

    Each point's `customdata` is a method's key, "QL:0.0123" for a family at a ratio, or "pin:0".
    The last trace rings the method in use, and is all that moves with its ratio.
    """
    points = tuple(_points(analysis, pins))
    if not points:
        return _nothing_to_compare()
    ring = np.empty((0, 2)) if analysis.own_target else _places(*analysis.standing())
    paths = analysis.trade_off.paths.values()
    places = [_spots(points), *(_places(path.noise, path.relative) for path in paths)]
    axes = _Axes.around(np.vstack(places))
    # Only a family with a timeliness penalty, or the like, can lie so far from the curve.
    if not axes.holds(ring):
        axes = _Axes.around(np.vstack([*places, ring]))
    traces, arrows = _backdrop(analysis.trade_off, points, axes, analysis.problem.baseline)
    x, y = ring.T.tolist()
    in_use = style.points(x, y, "In use", style.INK, 19, "circle-open-dot", hoverinfo="skip")
    in_use["marker"]["line"] = {"width": 2}
    return style.figure(
        [*traces, in_use],
        [_panel(analysis, axes)],
        _DESCRIPTION,
        annotations=arrows,
        showlegend=False,
        margin=_MARGIN,
    )


def choices(analysis: Analysis, pins: Sequence[Pin] = ()) -> list[tuple[str, str]]:
    """The chart's labelled points for the keyboard: each one's `customdata`, and its figures."""
    return [
        (point.choice, f"{point.name}: {_figures(point.standing)}")
        for point in _points(analysis, pins)
    ]


def _points(analysis: Analysis, pins: Sequence[Pin]) -> list[_Point]:
    """The recommendation comes first, so that its label has the best place."""
    target, points = analysis.problem.target, []
    for key, standing in analysis.trade_off.methods.items():
        name, symbol = _LOOKS.get(key, (short_name(key, target), "circle"))
        note: tuple[str, ...] = ("recommended",) if key == analysis.to_publish else ()
        if key == "DAF" and not note and not target.has_own_ends:
            note = (f"{standing.noise:.0%} of the noise",)
        points.append(_Point(key, name, standing, style.family_colour(key), symbol, note))
    points.sort(key=lambda point: point.choice != analysis.to_publish)
    points += [
        _Point(f"pin:{place}", pin.name, analysis.standing(pin.filter), pin.colour, "triangle-up")
        for place, pin in enumerate(pins)
    ]
    return [point for point in points if math.isfinite(point.standing.relative)]


def height(relative: Floats | float) -> Floats:
    """Where a ratio of revisions is drawn.

    LC at ratio 0 may revise ten times as much as the baseline. On a plain log scale, that would
    squeeze the filters worth choosing into a few pixels.
    """
    return np.asarray(np.arcsinh(np.log(np.maximum(relative, _LEAST_SHOWN)) / _OPEN_RANGE))


def across(noise: Floats | float) -> Floats:
    """Where a share of noise is drawn. Some final trends have a CQ that passes ten times all."""
    return np.asarray(np.minimum(noise, 1) + 0.1 * np.log(np.maximum(noise, 1)))


def _places(noise: Floats | float, relative: Floats | float) -> Floats:
    return np.column_stack([across(noise), height(relative)])


def _spots(points: Sequence[_Point]) -> Floats:
    return np.vstack([_places(*point.standing) for point in points])


def _figures(standing: Standing) -> str:
    return f"{less_or_more(standing.relative)} revision, passes {standing.noise:.0%} of the noise"


def _clickable(choices: list[str], texts: list[str]) -> Json:
    hover = [style.literal(text).replace(": ", "<br>", 1) for text in texts]
    return {
        "customdata": choices,
        "hovertext": hover,
        "hovertemplate": "%{hovertext}<extra></extra>",
    }


def _path_trace(name: str, path: Path) -> Json:
    standings = map(Standing, path.noise.tolist(), path.relative.tolist())
    texts = [
        f"{name} at δ²/σ² = {rounded(ratio)}: {_figures(standing)}"
        for ratio, standing in zip(path.ratios, standings, strict=True)
    ]
    x, y = _places(path.noise, path.relative).T.tolist()
    clicks = _clickable([f"{name}:{ratio:.3g}" for ratio in path.ratios], texts)
    return style.line(x, y, name, style.family_colour(name), 2.5) | clicks


def _point_trace(point: _Point) -> Json:
    x, y = _places(*point.standing).T.tolist()
    # The two fitted filters may be the same, and then the wider mark shows behind the other.
    size = 14 if point.symbol == "diamond-wide" else 11
    trace = style.points(x, y, style.literal(point.name), point.colour, size, point.symbol)
    trace["marker"]["line"] = {"width": 1, "color": style.PAPER}
    return trace | _chooses(point)


def _chooses(point: _Point, places: int = 1) -> Json:
    text = f"{point.name}: {_figures(point.standing)}"
    return _clickable([point.choice] * places, [text] * places)


@cached
def _backdrop(
    trade_off: TradeOff, points: tuple[_Point, ...], axes: _Axes, baseline: str
) -> tuple[list[Json], list[Json]]:
    """The traces that a drag leaves alone, and an arrow from the baseline to the recommendation."""
    drawn = {
        name: _evenly_spaced(axes.to_pixels(_places(path.noise, path.relative)))
        for name, path in trade_off.paths.items()
    }
    ends = _spots([point for point in points if point.choice == baseline] + [points[0]])
    move = axes.to_pixels(ends)
    arrows = [_arrow(ends)] if np.linalg.norm(move[-1] - move[0]) > _SHORTEST_ARROW else []
    traces = [
        *(_path_trace(name, path) for name, path in trade_off.paths.items()),
        *_label_traces(points, drawn, _evenly_spaced(move), axes),
        *map(_point_trace, reversed(points)),
    ]
    return traces, arrows


def _arrow(ends: Floats) -> Json:
    (tail_x, tail_y), (x, y) = ends.tolist()
    place = {"x": x, "y": y, "ax": tail_x, "ay": tail_y, "axref": "x", "ayref": "y"}
    look = {"arrowhead": 2, "arrowwidth": 1.25, "arrowcolor": style.MUTED}
    return place | look | {"text": "", "standoff": 8, "startstandoff": 8}


def _label_traces(
    points: Sequence[_Point], drawn: dict[str, Floats], arrow: Floats, axes: _Axes
) -> list[Json]:
    """Labels are traces, so that a click on one chooses its point. The curves are in pixels."""
    spots = axes.to_pixels(_spots(points))
    texts = [(point.name.partition(": ")[0][:_LONGEST_NAME], *point.note) for point in points]
    labels = [_label(spot, lines) for spot, lines in zip(spots, texts, strict=True)]
    labels += [_label(_clearest(curve, spots), [name]) for name, curve in drawn.items()]
    level = axes.to_pixels(np.zeros((1, 2)))[0, 1]
    placed = place_labels(labels, spots, np.vstack([arrow, *drawn.values()]), _AREA, level)

    colours = [*(point.colour for point in points), *map(style.family_colour, drawn)]
    traces = [
        _leader(axes.from_pixels(np.array(label[:2])), axes.from_pixels(place.edge), colour)
        for label, place, colour in zip(labels, placed, colours, strict=True)
        if place.gap > _TOUCHING
    ]
    written = ["<br>".join([f"<b>{style.literal(name)}</b>", *note]) for name, *note in texts]
    clicks = [*(_chooses(point, 2) for point in points), *[{"hoverinfo": "skip"}] * len(drawn)]
    parts = zip(labels, placed, [*written, *drawn], colours, clicks, strict=True)
    return traces + [
        _text(label, place, text, colour, axes) | click
        for label, place, text, colour, click in parts
    ]


def _label(spot: Floats, lines: Sequence[str]) -> Label:
    x, y = spot.tolist()
    return Label(x, y, _LETTER_WIDTH * max(map(len, lines)) + 4, _LINE_HEIGHT * len(lines))


def _evenly_spaced(curve: Floats) -> Floats:
    """Points along a curve, a few pixels apart."""
    along = np.append(0, np.hypot(*np.diff(curve, axis=0).T).cumsum())
    steps = np.linspace(0, along[-1], int(along[-1] / 6) + 3)
    return np.column_stack([np.interp(steps, along, values) for values in curve.T])


def _clearest(curve: Floats, spots: Floats) -> Floats:
    """The point in the middle half of a curve that lies furthest from every spot."""
    middle = curve[len(curve) // 4 : len(curve) - len(curve) // 4]
    return np.asarray(middle[np.linalg.norm(middle[:, None] - spots, axis=2).min(axis=1).argmax()])


def _leader(start: tuple[float, float], end: tuple[float, float], colour: str) -> Json:
    x, y = map(list, zip(start, end, strict=True))
    return style.line(x, y, "", colour, 0.75, hoverinfo="skip")


def _text(label: Label, place: Placed, text: str, colour: str, axes: _Axes) -> Json:
    """Aligned toward its point. A second, empty place at its centre takes the clicks there."""
    offset = place.centre[0] - label.x
    side = 0 if abs(offset) < label.width / 2 else int(np.sign(offset))
    anchor = place.centre - [side * label.width / 2, 0]
    x, y = zip(*map(axes.from_pixels, (anchor, place.centre)), strict=True)
    return {"type": "scatter", "mode": "text", "x": [*x], "y": [*y], "text": [text, ""]} | {
        "textposition": f"middle {('left', 'center', 'right')[side + 1]}",
        "textfont": {"size": 12, "color": colour},
    }


def _ticks(wanted: Sequence[float], axes: _Axes, side: int) -> list[float]:
    """Those that there is room for, along the noise (`side` 0) or the revision (1)."""
    pixels = axes.to_pixels(_places(np.array(wanted), np.array(wanted)))[:, side].tolist()
    kept: dict[float, float] = {}
    for tick, at in zip(wanted, pixels, strict=True):
        is_clear = all(abs(at - other) > _BETWEEN_TICKS[side] for other in kept.values())
        if 0 <= at < _AREA[side] and is_clear:
            kept[tick] = at
    return sorted(kept)


def _panel(analysis: Analysis, axes: _Axes) -> Json:
    shares, ticks = _ticks(_NOISE_TICKS, axes, 0), _ticks(_REVISION_TICKS, axes, 1)
    texts = [
        "Same" if tick == 1 else f"×{tick:,}" if tick >= 2 else f"{tick - 1:+.0%}".replace("-", "−")
        for tick in ticks
    ]
    x = style.x_axis(
        "Noise passed into the trend",
        range=[axes.left, axes.right],
        tickvals=across(np.array(shares)).tolist(),
        ticktext=[f"{share:,.0%}" for share in shares],
    )
    y = style.axis(
        f"Revision against {baseline_name(analysis.problem)}",
        zeroline=True,
        range=[axes.bottom, axes.top],
        tickvals=height(np.array(ticks)).tolist(),
        ticktext=texts,
    )
    scope = "Out of sample" if analysis.backtest else "In sample, on a short series"
    if analysis.backtest and analysis.scored_away_from_shocks is not analysis.scored:
        scope += ", away from shocks"
    fixed = {"fixedrange": True}
    panel = style.panel(
        1,
        f"<b>Lower left is better</b><br>{scope}. ⊙ is in use",
        (0, 1, 0, 1),
        x | fixed,
        y | fixed,
    )
    panel["annotations"][0] |= {"align": "left", "xshift": 8 - _MARGIN["l"], "yshift": 4}
    return panel


def _nothing_to_compare() -> Json:
    hidden = {"visible": False, "range": [0, 1]}
    panel = style.panel(1, "", (0, 1, 0, 1), hidden, hidden)
    note = {"text": "The trend was never revised,<br>so no filter does better than another."}
    note_style = {"x": 0.5, "y": 0.5, "showarrow": False, "font": {"color": style.MUTED}}
    return style.figure([], [panel], _DESCRIPTION, annotations=[note | note_style])
