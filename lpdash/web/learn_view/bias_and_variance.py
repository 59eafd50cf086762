"""Lesson 4: one dial that trades bias for variance, through LC, QL and CQ."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.filters import (
    ORDERS,
    Filter,
    Floats,
    RatioLine,
    musgrave_ratio,
    ratio_line,
    read_only,
    revision_parts,
)
from lpdash.formatting import fixed, rounded
from lpdash.web.address import Address, Parameter, as_text, real
from lpdash.web.controls import ControlState, Knob, on_stops
from lpdash.web.form import RequestState
from lpdash.web.learn_view import charts
from lpdash.web.learn_view.lesson import CYCLE_MONTHS, FINAL, Exercise, H, Lesson, LessonResult

PATH = tuple(ORDERS)
POSITIONS = read_only(np.arange(50 * len(PATH) + 1) / 50)
# The error's axis takes the first of these tops that holds the dial's dot, so it seldom moves.
_TOPS = (1, 3, 10, 30, 100, 300, 1000)
_SWINGS = (0, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100)
_MEANINGS = {
    "LC": "Linear-constant: exact on a level, allows for a slope.",
    "QL": "Quadratic-linear: exact on a line, allows for a bend.",
    "CQ": "Cubic-quadratic: exact on a parabola, allows for an S-bend.",
}
_FORMULAS = r"""
Let $r_j = w_j - v_j$ be the final weights less the real-time ones, which are 0 in the future.
Suppose the trend has the term $\delta j^k$, under noise of variance $\sigma^2$. LC, QL and CQ take
$k = 1, 2, 3$. Each matches the final filter on all lower powers of $j$, and minimises

$$\underbrace{\sum_j r_j^2}_{\text{variance}} +
\underbrace{\frac{\delta^2}{\sigma^2} \Bigl(\sum_j j^k r_j\Bigr)^2}_{\text{squared bias}}.$$

The answer lies on the straight line between the filters for the ratios 0 and $\infty$:

$$v = (1 - \lambda) \, v^{(0)} + \lambda \, v^{(\infty)}.$$

The dial reads $k - 1 + \lambda$. An infinite ratio makes $j^k$ exact too, so each family ends where
the next begins.

The chart tries each filter on a cycle of amplitude $A$ and frequency $\omega$, where slope and bend
keep changing. Averaged over the cycle, the squared bias is

$$\frac{A^2}{2\sigma^2} \, \Bigl| \sum_j r_j \, e^{i\omega j} \Bigr|^2.$$
"""


class Error(NamedTuple):
    """The two parts of the mean square revision, in units of the noise variance."""

    variance: float
    squared_bias: float


@dataclass(frozen=True)
class Dial:
    """From 0 to 1 is LC, on to 2 is QL and on to 3 is CQ, each from ratio 0 to ∞."""

    position: float

    @property
    def family(self) -> str:
        return PATH[min(int(self.position), len(PATH) - 1)]

    @property
    def ratio(self) -> float:
        return self._line.ratio(self.position - PATH.index(self.family))

    @property
    def filter(self) -> Filter:
        return self._line.at(self.ratio)

    @property
    def _line(self) -> RatioLine:
        return ratio_line(self.family, H)

    def error(self, swing: float) -> Error:
        """On a cycle whose amplitude is `swing` times the noise's standard deviation."""
        filter, omega = self.filter, 2 * np.pi / CYCLE_MONTHS
        variance, _ = revision_parts(filter, FINAL, 0, 0)
        missed = float(np.abs(filter.response(omega) - FINAL.response(omega)))
        # A sine's square averages one half over its cycle.
        return Error(variance, (swing * missed) ** 2 / 2)


def musgrave_position() -> float:
    return ratio_line("LC", H).share(musgrave_ratio(H))


def errors(swing: float) -> Floats:
    """A row for each of POSITIONS: the variance and the squared bias."""
    return np.asarray(_errors_at_unit_swing() * [1, swing**2])


def best(swing: float) -> Dial:
    return Dial(float(POSITIONS[errors(swing).sum(axis=1).argmin()]))


@cache
def _errors_at_unit_swing() -> Floats:
    return read_only([Dial(position).error(1) for position in POSITIONS.tolist()])


def _figure(dial: Dial, swing: float, narrow: bool) -> Json:
    variance, squared_bias = errors(swing).T
    colour, least, total = style.family_colour(dial.family), best(swing), sum(dial.error(swing))
    lowest = sum(least.error(swing))
    hover = {"hovertemplate": "%{y:.3f} at %{x:.2f}"}
    here = charts.dot(dial.position, total, "Dial", colour, **charts.unlisted(1))
    top = next(top for top in _TOPS if total <= top)
    traces = [
        style.line(POSITIONS, variance, "Variance", style.MUTED, 1.5, "4px,3px", **hover)
        | {"fill": "tozeroy", "fillcolor": style.SHADE},
        style.line(POSITIONS, variance + squared_bias, "Squared bias, on top", style.ACCENT, 2.5)
        | {"fill": "tonexty", "fillcolor": style.ACCENT_WASH, **hover},
        here,
        *charts.weights_traces(dial.filter, colour, 2),
        *charts.response_traces(dial.filter, colour, 3),
    ]
    # Near the left edge the label leans inward, clear of the axis.
    lean = 22 if least.position < 0.2 else 0
    pointer = {"showarrow": True, "ax": lean, "ay": -30, "standoff": 6, "arrowcolor": style.MUTED}
    notes = [charts.note(1, least.position, lowest, "least", arrowwidth=1, arrowhead=2, **pointer)]

    lower = (0, 0.27)
    boxes = [(0, 1, 0.47, 0.935), (0, 0.3, *lower), (0.365, 0.65, *lower), (0.715, 1, *lower)]
    if narrow:
        boxes = charts.stacked(2.5, 1.3, 1.3, 1.3)
    ticks = {place: str(place) for place in range(len(PATH) + 1)} | {
        place + 0.5: f"<b>{name}</b>" for place, name in enumerate(PATH)
    }
    along = style.x_axis(
        "The dial (calm ← → responsive)",
        range=[0, len(PATH)],
        tickvals=list(ticks),
        ticktext=list(ticks.values()),
    )
    cycles = charts.cycle_axis((12, 6, 4, 3, 2))
    described = [
        (
            "<b>Revision error</b> to expect, in two parts",
            along,
            style.axis("Mean square, over σ²", range=[0, top], nticks=6),
        ),
        (
            "<b>Weights</b> (dots: final)",
            charts.lag_axis(),
            style.axis(range=[-0.25, 1], dtick=0.5),
        ),
        ("<b>Gain</b> (grey: final)", cycles, style.axis(range=[0, 1.45], dtick=0.5)),
        ("<b>Delay</b> in months", cycles, style.axis(range=[-0.5, 2], dtick=1)),
    ]
    return charts.figure(
        traces,
        charts.panels(described, boxes),
        f"Variance and squared bias from LC to CQ, and {dial.family} at "
        f"δ²/σ² = {rounded(dial.ratio)}",
        shapes=[charts.rule(1, join) for join in range(1, len(PATH))],
        annotations=notes,
    )


def _outcome(state: RequestState) -> LessonResult:
    dial, swing = Dial(state.address["dial"]), state.address["swing"]
    error, least = dial.error(swing), best(swing)
    parts = f"of which *{error.variance / sum(error):.0%}* is variance and the rest squared bias"
    finding = (
        f"The error is *{fixed(sum(error), 3)}*, {parts if swing else 'all of it variance'}. On "
        f"this trend the least on the dial is *{fixed(sum(least.error(swing)), 3)}*, at "
        f"*{fixed(least.position)}*, in {least.family}."
    )
    ratio = as_text(float(f"{dial.ratio:.6g}"))
    settings = {"family": dial.family, "h": str(H), "ratio": ratio, "overlay": "ratio"}
    return LessonResult(_figure(dial, swing, state.narrow), finding, settings)


def _show_controls(address: Address) -> dict[str, ControlState]:
    dial, swing = Dial(address["dial"]), address["swing"]
    return {
        "dial": on_stops(
            dial.position,
            POSITIONS.tolist(),
            mark=(musgrave_position(), "Musgrave"),
            spoken=f"{fixed(dial.position)}: {dial.family}, δ²/σ² = {rounded(dial.ratio, 2)}",
            hint=_MEANINGS[dial.family],
        ),
        "swing": on_stops(swing, _SWINGS, spoken=f"{swing:g} × the noise"),
    }


LESSON = Lesson(
    slug="bias-and-variance",
    name="Bias and variance",
    question="Can a little bias buy a smaller revision?",
    teaser="Turn one dial from calm to quick, and find the best.",
    prose=(
        "A first estimate is revised for two reasons. It took noise for trend: that part is "
        "*variance*. Or it fell behind a trend that really moved: that part is *bias*. Cutting "
        "one raises the other.",
        "So choose weights that make the *revision error*, the average squared revision, least. "
        "The *LC* filters always get a level right, *QL* a straight line and *CQ* a parabola. In "
        "each family, the *ratio δ²/σ²* says how much further movement (δ) to expect, against the "
        "noise (σ). At ratio ∞ one family becomes the next, so a single dial runs through all "
        "three.",
    ),
    exercises=(
        Exercise(
            "Make the trend flat. With nothing to fall behind, where is the best filter?",
            {"swing": "0", "dial": "0"},
        ),
        Exercise(
            "Make it swing 20 times the noise. What does Musgrave's fixed setting cost now?",
            {"swing": "20", "dial": fixed(musgrave_position())},
        ),
    ),
    formulas=_FORMULAS,
    parameters={
        "dial": Parameter("The dial", real(0, len(PATH)), 0.5),
        "swing": Parameter("The swing", real(0, _SWINGS[-1]), 8.0),
    },
    controls=(
        Knob("dial", "The dial"),
        Knob(
            "swing",
            "Swing of the true trend",
            f"The height of a {CYCLE_MONTHS}-month cycle's crests.",
        ),
    ),
    show_controls=_show_controls,
    outcome=_outcome,
)
