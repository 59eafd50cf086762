"""Lesson 3: why the direct filter copies the last observation."""

from dash.development.base_component import Component

from lpdash.figures.lessons.housing import end_figure
from lpdash.filters.criteria import noise_passed
from lpdash.formatting import counted, fixed
from lpdash.lessons import H
from lpdash.lessons.windows import PEAK_MONTH, Window
from lpdash.web import controls
from lpdash.web.address import Parameter, whole
from lpdash.web.learn_view.lesson import CURVE, Exercise, Lesson, Outcome, curve_slider, show_curve
from lpdash.web.view import Reply, Visit

_FORMULAS = r"""
With $q$ later months known, the fit of lesson 1 runs over $j = -h, \dots, q$. Keep only those rows
of $X$ and $K$, and call them $X_p$ and $K_p$. The direct filter's weights are

$$v = K_p X_p (X_p' K_p X_p)^{-1} e_1.$$

The leverage is the weight at $j = 0$:

$$v_0 = \kappa_0 \, e_1' (X_p' K_p X_p)^{-1} e_1.$$

It can only rise with the degree $d$, and only fall as $q$ grows. At $d = h + q$ the curve passes
through every point, and $v_0 = 1$.

Independent noise of variance $\sigma^2$ leaves in the trend a variance of

$$\sigma^2 \sum_j v_j^2 \;\ge\; \sigma^2 v_0^2,$$

so a filter with a high leverage cannot smooth.
"""


def _controls() -> list[Component]:
    hint = f"0 is real time; at {H} the trend is final."
    return [controls.slider("later", "Later months known, q", hint, typed=False), curve_slider()]


def _show(visit: Visit, reply: Reply) -> Outcome:
    window = Window(PEAK_MONTH, visit.address["curve"], visit.address["later"])
    controls.show_slider(reply, "later", window.q, range(H + 1), spoken=counted(window.q, "month"))
    show_curve(visit.address, reply)
    ending = "That is final."
    if window.q < H:
        ending = f"It will be revised to *{fixed(window.final.height, 0)}*."
    finding = (
        f"The leverage is *{fixed(window.filter.leverage, 3)}*, and "
        f"*{noise_passed(window.filter):.0%}* of the noise gets through. {window.name} came in "
        f"at {fixed(window.values[H], 0)}, and the trend says *{fixed(window.height, 0)}*. {ending}"
    )
    settings = {"family": "DAF", "h": str(H), "q": str(window.q), "degree": str(window.degree)}
    return Outcome(end_figure(window, visit.narrow), finding, settings)


END_OF_SAMPLE = Lesson(
    slug="end-of-sample",
    name="The end of the sample",
    question="Why does the trend chase the last point?",
    teaser="Take the future away, and the same fit stops smoothing.",
    prose=(
        "In *real time*, when a month is the latest there is, half of its window is missing. "
        "The obvious remedy is to fit the same curve to the months we have. This is the *direct "
        "asymmetric filter*, or DAF.",
        "But a curve's end is loose: nothing beyond the last point holds it back, so it swings "
        "out to meet that point. The weight on the month being estimated, its *leverage*, comes "
        "close to 1. The trend then copies the observation, noise and all, and must be heavily "
        "*revised* as later months arrive.",
    ),
    exercises=(
        Exercise(
            "Let just one later month arrive. How far does the leverage fall?", {"later": "1"}
        ),
        Exercise(
            "In real time, stiffen the curve to degree 0. The noise goes, but what happens in "
            "the slump?",
            {"curve": "0"},
        ),
    ),
    formulas=_FORMULAS,
    parameters={"later": Parameter("The count of later months", whole(0, H), 0), "curve": CURVE},
    controls=_controls,
    show=_show,
)
