"""The revision error along the dial from LC to CQ, and the filter at one point on it."""

from lpdash.figures import style
from lpdash.figures.lessons import parts
from lpdash.figures.lessons.waves import cycle_axis, response_traces
from lpdash.figures.style import Json
from lpdash.formatting import rounded
from lpdash.lessons.dial import PATH, POSITIONS, Dial, best, errors

_TALLEST = 1.0


def dial_figure(dial: Dial, swing: float, narrow: bool) -> Json:
    variance, squared_bias = errors(swing).T
    colour, least, total = style.family_colour(dial.family), best(swing), sum(dial.error(swing))
    lowest = sum(least.error(swing))
    hover = {"hovertemplate": "%{y:.3f} at %{x:.2f}"}
    here = parts.dot(dial.position, total, "Dial", colour, **parts.unlisted(1))
    if total > _TALLEST:
        here["y"] = [0.94 * _TALLEST]
        here["marker"] |= {"symbol": "triangle-up", "size": 18}
    traces = [
        style.line(POSITIONS, variance, "Variance", style.MUTED, 1.5, "4px,3px", **hover)
        | {"fill": "tozeroy", "fillcolor": style.SHADE},
        style.line(POSITIONS, variance + squared_bias, "Squared bias, on top", style.ACCENT, 2.5)
        | {"fill": "tonexty", "fillcolor": style.ACCENT_WASH, **hover},
        here,
        *parts.weights_traces(dial.filter, colour, 2),
        *response_traces(dial.filter, colour, 3),
    ]
    # Near the left edge the label leans inward, clear of the axis.
    lean = 22 if least.position < 0.2 else 0
    pointer = {"showarrow": True, "ax": lean, "ay": -30, "standoff": 6, "arrowcolor": style.MUTED}
    notes = [parts.note(1, least.position, lowest, "least", arrowwidth=1, arrowhead=2, **pointer)]

    lower = (0, 0.27)
    boxes = [(0, 1, 0.47, 0.935), (0, 0.3, *lower), (0.365, 0.65, *lower), (0.715, 1, *lower)]
    if narrow:
        boxes = parts.stacked(2.5, 1.3, 1.3, 1.3)
    ticks = {place: str(place) for place in range(len(PATH) + 1)} | {
        place + 0.5: f"<b>{name}</b>" for place, name in enumerate(PATH)
    }
    along = style.x_axis(
        "The dial (calm ← → responsive)",
        range=[0, len(PATH)],
        tickvals=list(ticks),
        ticktext=list(ticks.values()),
    )
    cycles = cycle_axis((12, 6, 4, 3, 2))
    described = [
        (
            "<b>Revision error</b> to expect, in two parts",
            along,
            style.axis("Mean square, over σ²", range=[0, _TALLEST], dtick=0.25),
        ),
        ("<b>Weights</b> (dots: final)", parts.lag_axis(), style.axis(range=[-0.25, 1], dtick=0.5)),
        ("<b>Gain</b> (grey: final)", cycles, style.axis(range=[0, 1.45], dtick=0.5)),
        ("<b>Delay</b> in months", cycles, style.axis(range=[-0.5, 2], dtick=1)),
    ]
    return parts.figure(
        traces,
        parts.panels(described, boxes),
        f"Variance and squared bias from LC to CQ, and {dial.family} at "
        f"δ²/σ² = {rounded(dial.ratio)}",
        shapes=[parts.rule(1, join) for join in range(1, len(PATH))],
        annotations=notes,
    )
