"""Weights, gain and phase of any set of filters, as panels of one figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.filters import PASSBAND, Filter, Floats, RatioLine

# Where less than this gets through, the phase swings wildly and means nothing to a reader.
_FAINTEST_GAIN = 0.05
_TICKS = [Fraction(sixths, 6) for sixths in (1, 2, 3, 4, 6)]


@dataclass(frozen=True)
class Curve:
    """A filter and the way it is drawn."""

    filter: Filter
    name: str
    colour: str
    width: float = 1.75
    dash: str = "solid"
    symbol: str = "circle"
    # What a click in the legend is remembered by, if the name may change.
    identity: str = ""

    @property
    def group(self) -> str:
        return self.identity or self.name


class RatioSweep(NamedTuple):
    line: RatioLine
    ratio: float


def reference_curve(symmetric: Filter) -> Curve:
    return Curve(symmetric, "Symmetric (final)", style.FAINT)


def frequency_axis(unit: str, zoom: int = 1) -> Json:
    """From zero to π / `zoom`."""
    shares = [share / zoom for share in _TICKS]
    radians = [f"{s.numerator}π/{s.denominator}".lstrip("1").removesuffix("/1") for s in shares]
    labels = [f"{2 / share}<br>({name})" for share, name in zip(shares, radians, strict=True)]
    return style.x_axis(
        f"Cycle length in {unit}s (frequency in radians)",
        range=[0, np.pi * 1.01 / zoom],
        tickvals=[0, *(float(share) * np.pi for share in shares)],
        ticktext=["∞<br>(0)", *labels],
        tickangle=0,
    )


def frequencies(filters: Sequence[Filter]) -> Floats:
    """Enough of them to draw each lobe of the longest filter, closer together near zero."""
    count = int(np.clip(2 * max(len(each.weights) for each in filters), 120, 480))
    return np.pi * np.linspace(0, 1, count + 1) ** (1 + (count - 120) / 600)


def drawable_phase(filter: Filter, omega: Floats, as_delay: bool) -> Floats:
    """The phase or delay, with gaps where it is undefined or wraps around."""
    phase = filter.phase(omega)
    hidden = filter.gain(omega) < _FAINTEST_GAIN
    hidden[1:] |= np.abs(np.diff(phase)) > np.pi / 2
    return np.where(hidden, np.nan, filter.delay(omega) if as_delay else phase)


def weights_trace(curve: Curve, **more: object) -> Json:
    filter = curve.filter
    trace = style.line(
        filter.lags, filter.weights, curve.name, curve.colour, curve.width, curve.dash
    )
    if len(filter.weights) <= 41:
        marker = {"size": 3 + 2 * curve.width, "symbol": curve.symbol, "color": curve.colour}
        trace |= {"mode": "lines+markers", "marker": marker}
    return trace | {"legendgroup": curve.group, "hovertemplate": "Lag %{x}: %{y:.4f}"} | more


def frequency_trace(curve: Curve, omega: Floats, values: Floats, unit: str, panel: int) -> Json:
    return style.line(
        omega,
        values,
        curve.name,
        curve.colour,
        curve.width,
        curve.dash,
        legendgroup=curve.group,
        showlegend=False,
        customdata=2 * np.pi / np.where(omega > 0, omega, np.nan),
        hovertemplate=f"%{{y:.3f}} at %{{customdata:.1f}} {unit}s (ω = %{{x:.3f}})",
        **style.on_panel(panel),
    )


def _passband_shade(panel: int, box: Sequence[float]) -> Json:
    # Placed by the paper, since Plotly does not clip a shape that is placed by an axis' domain.
    place = {"xref": f"x{panel}", "x0": 0, "x1": PASSBAND, "yref": "paper"}
    look = {"type": "rect", "fillcolor": style.SHADE, "line": {"width": 0}}
    return place | look | {"y0": box[2], "y1": box[3]}


def lag_axis(unit: str, filters: Sequence[Filter]) -> Json:
    past, future = max(each.past for each in filters), max(each.q for each in filters)
    span = past + future
    step = {"dtick": 1 if span <= 8 else 2} if span <= 16 else {}
    margin = 0.04 * span or 1
    title = f"Lag in {unit}s (past ← 0 → future)"
    return style.x_axis(title, range=[-past - margin, future + margin], **step)


def response_figure(
    curves: Sequence[Curve],
    description: str,
    *,
    unit: str = "month",
    as_delay: bool = True,
    zoom: int = 1,
    sweep: RatioSweep | None = None,
    narrow: bool = False,
    room: Sequence[Filter] = (),
) -> Json:
    """Weights, gain and phase; with `sweep`, also each weight against the ratio.

    The axes also leave room for the filters in `room`, so that they hold still as a slider moves.
    """
    filters = [curve.filter for curve in curves]
    omega = frequencies(filters) / zoom
    traces = [weights_trace(curve) for curve in curves]
    panels_of = [_panels(filter, omega, as_delay) for filter in (*filters, *room)]
    for curve, (_, gain, phase) in zip(curves, panels_of, strict=False):
        traces.append(frequency_trace(curve, omega, gain, unit, 2))
        traces.append(frequency_trace(curve, omega, phase, unit, 3))
    weight_range, gain_range, phase_range = map(_range_of, zip(*panels_of, strict=True))

    boxes = _boxes(narrow, with_sweep=sweep is not None)
    phase_title = "how late each cycle comes out" if as_delay else "how far each cycle is shifted"
    panels = [
        style.panel(
            1,
            "<b>Weights</b>: what each observation counts for",
            boxes[0],
            lag_axis(unit, filters),
            style.axis("Weight", range=weight_range),
        ),
        style.panel(
            2,
            "<b>Gain</b>: how much of each cycle is kept",
            boxes[1],
            frequency_axis(unit, zoom),
            style.axis("Gain", range=[0, gain_range[1]]),
        ),
        style.panel(
            3,
            f"<b>Phase</b>: {phase_title}",
            boxes[2],
            frequency_axis(unit, zoom),
            style.axis(f"Delay in {unit}s" if as_delay else "Phase in radians", range=phase_range),
        ),
    ]
    # Zoomed in to the passband or further, its shade would cover all and say nothing.
    shapes = [_passband_shade(n, boxes[n - 1]) for n in (2, 3) if np.pi / zoom > 1.01 * PASSBAND]
    notes: list[Json] = []
    if sweep:
        sweep_traces, sweep_axis, marks, notes = _sweep(sweep)
        traces, shapes = traces + sweep_traces, shapes + marks
        title = "<b>Each weight</b> as the ratio grows"
        panels.append(style.panel(4, title, boxes[3], sweep_axis, style.axis("Weight")))
    return style.figure(
        traces,
        panels,
        description,
        shapes=shapes,
        annotations=notes,
        margin={"l": 58, "r": 16, "t": 30, "b": 66},
        meta={"axes": f"{as_delay} {zoom}"},
    )


def _panels(filter: Filter, omega: Floats, as_delay: bool) -> tuple[Floats, Floats, Floats]:
    return filter.weights, filter.gain(omega), drawable_phase(filter, omega, as_delay)


def _range_of(curves: Sequence[Floats]) -> list[float]:
    """With zero in it, and a margin. A flat line at zero gets the scale of a small delay."""
    values = np.concatenate([*curves, [0]])
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = 0.07 * (high - low) if high - low > 1e-9 else 0.1
    return [low - margin, high + margin]


def _boxes(narrow: bool, with_sweep: bool) -> list[tuple[float, float, float, float]]:
    if narrow:
        count = 3 + with_sweep
        gap = 0.115
        height = (0.97 - gap * (count - 1)) / count
        tops = [0.97 - place * (height + gap) for place in range(count)]
        return [(0, 1, max(top - height, 0), top) for top in tops]
    upper, lower = (0.615, 0.935), (0, 0.39)
    return [
        (0, 0.455 if with_sweep else 1, *upper),
        (0, 0.455, *lower),
        (0.545, 1, *lower),
        (0.545, 1, *upper),
    ]


def _sweep(sweep: RatioSweep) -> tuple[list[Json], Json, list[Json], list[Json]]:
    line = sweep.line
    ratios = np.logspace(-2.5, 2.5, 41) / line.s
    weights = np.array([line.at(ratio).weights for ratio in ratios])
    places = style.spread(range(len(line.low.weights))[::-1])
    traces = [
        style.line(
            ratios,
            weights[:, place],
            f"Lag {line.low.lags[place]}",
            style.ordered_colour(order, len(places)),
            1.5,
            showlegend=False,
            hovertemplate="%{y:.4f} at δ²/σ² = %{x:.3~g}",
            **style.on_panel(4),
        )
        for order, place in enumerate(places)
    ]
    # Labelling the highest and lowest lines orients the ordered colours without a second legend.
    by_height = sorted(places, key=lambda place: weights[-1, place])
    labels = [
        {
            "text": f"lag {line.low.lags[place]}".replace("-", "−"),
            "xref": "x4 domain",
            "yref": "y4",
            "x": 1,
            "y": float(weights[-1, place]),
            "xanchor": "right",
            "yanchor": anchor,
            "showarrow": False,
            "font": {"size": 11, "color": style.MUTED},
        }
        for place, anchor in ((by_height[-1], "bottom"), (by_height[0], "top"))
    ]
    now = float(np.clip(sweep.ratio, ratios[0], ratios[-1]))
    mark = {
        "type": "line",
        "xref": "x4",
        "yref": "y4 domain",
        "x0": now,
        "x1": now,
        "y0": 0,
        "y1": 1,
    }
    mark["line"] = {"color": style.MUTED, "width": 1, "dash": "dot"}
    x = style.x_axis("δ²/σ² (dotted: the bold filter)", type="log", dtick=1, exponentformat="power")
    return traces, x, [mark], labels
