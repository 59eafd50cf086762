"""Lesson 4: one dial that trades bias for variance, through LC, QL and CQ."""

from dash.development.base_component import Component

from lpdash.figures.lessons.dial import dial_figure
from lpdash.formatting import fixed, rounded
from lpdash.lessons import CYCLE_MONTHS, H
from lpdash.lessons.dial import PATH, POSITIONS, Dial, best, musgrave_position
from lpdash.web import controls
from lpdash.web.address import Parameter, as_text, real
from lpdash.web.learn_view.lesson import Exercise, Lesson, Outcome
from lpdash.web.view import Reply, Visit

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


def _controls() -> list[Component]:
    hint = f"The height of a {CYCLE_MONTHS}-month cycle's crests."
    return [
        controls.slider("dial", "The dial", typed=False),
        controls.slider("swing", "Swing of the true trend", hint, typed=False),
    ]


def _show(visit: Visit, reply: Reply) -> Outcome:
    dial, swing = Dial(visit.address["dial"]), visit.address["swing"]
    controls.show_slider(
        reply,
        "dial",
        dial.position,
        POSITIONS.tolist(),
        spoken=f"{fixed(dial.position)}: {dial.family}, δ²/σ² = {rounded(dial.ratio, 2)}",
        hint=_MEANINGS[dial.family],
        mark=(musgrave_position(), "Musgrave"),
    )
    controls.show_slider(reply, "swing", swing, _SWINGS, spoken=f"{swing:g} × the noise")
    error, least = dial.error(swing), best(swing)
    finding = (
        f"The error is *{fixed(sum(error), 3)}*, of which *{error.variance / sum(error):.0%}* is "
        "variance and the rest squared bias. On this trend the least on the dial is "
        f"*{fixed(sum(least.error(swing)), 3)}*, at *{fixed(least.position)}*, in "
        f"{least.family}."
    )
    ratio = as_text(float(f"{dial.ratio:.6g}"))
    settings = {"family": dial.family, "h": str(H), "ratio": ratio, "overlay": "ratio"}
    return Outcome(dial_figure(dial, swing, visit.narrow), finding, settings)


BIAS_AND_VARIANCE = Lesson(
    slug="bias-and-variance",
    name="Bias and variance",
    question="Can a little bias buy a smaller revision?",
    teaser="Turn one dial from calm to quick, and find the best.",
    prose=(
        "A first estimate is revised for two reasons. It took noise for trend: that part is "
        "*variance*. Or it fell behind a trend that really moved: that part is *bias*. Cutting "
        "one raises the other.",
        "So choose weights that make the *revision error*, the average squared revision, "
        "least. The *LC* filters always get a level "
        "right, *QL* a straight line and *CQ* a parabola. In each family, the *ratio δ²/σ²* says "
        "how much further movement (δ) to expect, against the noise (σ). At ratio ∞ one family "
        "becomes the next, so a single dial runs through all three.",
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
    controls=_controls,
    show=_show,
)
