"""Lesson 1: a moving average is a local polynomial fit."""

from dash.development.base_component import Component

from lpdash.figures.lessons.housing import sliding_figure
from lpdash.formatting import fixed
from lpdash.lessons import H
from lpdash.lessons.windows import MONTHS, PEAK_MONTH, Window
from lpdash.web import controls
from lpdash.web.address import Parameter, whole
from lpdash.web.learn_view.lesson import CURVE, Exercise, Lesson, Outcome, curve_slider, show_curve
from lpdash.web.view import Reply, Visit

_TERMS = 2 * H + 1
_FORMULAS = r"""
Number the months $j$ from $-h$ to $h$ around month $t$. The curve $p$, of degree $d$, minimises

$$\sum_{j=-h}^{h} \kappa_j \, \bigl(y_{t+j} - p(j)\bigr)^2$$

where the *kernel* $\kappa_j$ sets how hard each observation $y_{t+j}$ pulls. Henderson's is

$$\kappa_j = \prod_{i=1}^{3} \bigl((h+i)^2 - j^2\bigr).$$

The trend is $m_t = p(0)$. Least squares is linear in the data, so

$$m_t = \sum_{j=-h}^{h} w_j \, y_{t+j},$$

$$w = KX(X'KX)^{-1}e_1.$$

Here $X$ has the rows $(1, j, \dots, j^d)$, $K$ holds the kernel on its diagonal, and $e_1$ picks
the first column. No observation appears in $w$: that is why the weights never change.
"""


def _controls() -> list[Component]:
    hint = "The dots count the new homes begun in the US."
    return [controls.slider("month", "Slide the window", hint, typed=False), curve_slider()]


def _show(visit: Visit, reply: Reply) -> Outcome:
    window = Window(visit.address["month"], visit.address["curve"])
    controls.show_slider(reply, "month", window.month, range(1, MONTHS + 1), spoken=window.name)
    show_curve(visit.address, reply)
    finding = (
        f"In {window.name} the curve stands at *{fixed(window.height, 1)}*. Multiply each of the "
        f"{_TERMS} observations by its weight and add up: *{fixed(window.average, 1)}* again. "
        f"The centre month gets *{window.filter.leverage:.0%}* of the weight."
    )
    settings = {"family": "DAF", "h": str(H), "q": str(H), "degree": str(window.degree)}
    return Outcome(sliding_figure(window, visit.narrow), finding, settings)


LOCAL_FIT = Lesson(
    slug="local-fit",
    name="Moving averages",
    question="What does a moving average really do?",
    teaser="Slide a window, and watch a curve become weights.",
    prose=(
        f"Take a *window* of {_TERMS} months: one month and the {H} on each side. Fit a simple "
        "curve to them, letting the nearest pull hardest. The curve's height at the centre is "
        "that month's *trend*. Move on a month, and fit again.",
        "The surprise is that you never need to fit anything. That height is always the same "
        "weighted average of the window, whatever the data. So the fit is a *moving average*, "
        "or *filter*. With a cubic curve it is *Henderson's filter*, which statistical agencies "
        "use every month.",
    ),
    exercises=(
        Exercise(
            "Slide the window down the slump. The curve changes shape; do the weights?",
            {"month": "33"},
        ),
        Exercise(
            "Lower the degree to 1, at the peak. A straight line cannot bend, so it shaves the "
            "top off.",
            {"month": "23", "curve": "1"},
        ),
    ),
    formulas=_FORMULAS,
    parameters={"month": Parameter("The month", whole(1, MONTHS), PEAK_MONTH), "curve": CURVE},
    controls=_controls,
    show=_show,
)
