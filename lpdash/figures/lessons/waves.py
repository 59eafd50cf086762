"""A wave before and after a filter, and its place on the gain and delay curves."""

import numpy as np

from lpdash.figures import style
from lpdash.figures.lessons import parts
from lpdash.figures.response import (
    Curve,
    drawable_phase,
    frequencies,
    frequency_trace,
    reference_curve,
)
from lpdash.figures.style import Json
from lpdash.filters import Filter
from lpdash.formatting import fixed
from lpdash.lessons import FINAL
from lpdash.lessons.waves import Wave

_LENGTHS = (24, 12, 6, 4, 3, 2)


def cycle_axis(lengths: tuple[int, ...] = _LENGTHS) -> Json:
    return style.x_axis(
        "Cycle length in months",
        range=[0, np.pi * 1.02],
        tickvals=[2 * np.pi / length for length in lengths],
        ticktext=list(map(str, lengths)),
        tickangle=0,
    )


def response_traces(filter: Filter, colour: str, gain_panel: int) -> list[Json]:
    """The gain and, on the next panel, the delay; behind them, those of the final trend."""
    omega, traces = frequencies([FINAL]), []
    for curve in (reference_curve(FINAL), Curve(filter, "This filter", colour, 2.5)):
        heights = curve.filter.gain(omega), drawable_phase(curve.filter, omega, as_delay=True)
        for panel, values in enumerate(heights, gain_panel):
            traces.append(frequency_trace(curve, omega, values, "month", panel))
    return traces


def wave_figure(wave: Wave, name: str, colour: str, narrow: bool) -> Json:
    reach = 7 if narrow else 12
    times, months = np.linspace(-reach, reach, 40 * reach + 1), np.arange(-reach, reach + 1.0)
    traces = [
        style.line(times, wave.sent(times), "Wave in", style.FAINT, 2, hoverinfo="skip"),
        style.line(times, wave.received(times), "Wave out", colour, 3, hoverinfo="skip"),
        style.points(months, wave.sent(months), "Monthly values", style.FAINT, 6)
        | parts.unlisted(1, "In: %{y:.3f}"),
        *response_traces(wave.filter, colour, 2),
        parts.dot(wave.omega, wave.gain, "Gain", colour, **parts.unlisted(2, "%{y:.3f}")),
    ]
    shapes, notes = [parts.rule(1, 0), parts.rule(2, wave.omega), parts.rule(3, wave.omega)], []
    if (delay := wave.delay) is not None:
        traces += [
            parts.dot(wave.omega, delay, "Delay", colour, **parts.unlisted(3, "%{y:.3f}")),
            parts.dot(delay, wave.gain, "Crest", colour, **parts.unlisted(1)),
        ]
        text = f"height {fixed(wave.gain)}, delay {fixed(delay)}"
        notes.append(parts.note(1, delay, 1.42, text, colour=style.INK, bgcolor=style.PAPER))
        shapes.append(parts.rule(1, delay))
    lower = (0, 0.33)
    boxes = [(0, 1, 0.53, 0.935), (0, 0.455, *lower), (0.545, 1, *lower)]
    if narrow:
        boxes = parts.stacked(2.4, 1.7, 1.7)
    described = [
        (
            "<b>The wave</b>, before and after the filter",
            style.x_axis("Months from the crest", range=[-reach, reach], dtick=2),
            style.axis("Height", range=[-1.25, 1.6], dtick=1),
        ),
        (
            "<b>Gain</b>: how much is kept" + " (grey: two-sided)" * (not wave.filter.is_symmetric),
            cycle_axis(),
            style.axis("Gain", range=[0, 1.25], dtick=0.5),
        ),
        (
            "<b>Phase</b>: how late it comes out",
            cycle_axis(),
            style.axis("Delay in months", range=[-0.2, 1.3], dtick=0.5),
        ),
    ]
    return parts.figure(
        traces,
        parts.panels(described, boxes),
        f"A {wave.period:g}-month wave through {name}, with its gain and delay",
        shapes=shapes,
        annotations=notes,
    )
