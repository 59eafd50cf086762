"""Lesson 1: a moving average is a local polynomial fit."""

from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.formatting import fixed
from lpdash.web.address import Address, Parameter, whole
from lpdash.web.controls import Knob, Shown, on_stops
from lpdash.web.form import Visit
from lpdash.web.learn_view import charts, housing
from lpdash.web.learn_view.housing import Window
from lpdash.web.learn_view.lesson import Exercise, H, Lesson, Outcome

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


def _figure(window: Window, narrow: bool) -> Json:
    months = housing.excerpt().index
    x, done = housing.years(months), slice(H, window.centre + 1)
    now, lags = float(x[window.centre]), window.filter.lags
    trend = style.line(x[done], window.trend[done], "Trend so far", style.INK, 2)
    weights = charts.bars(now + lags / 12, window.filter.weights, "Weights", style.ACCENT)
    edges = now - (H + 0.5) / 12, now + (H + 0.5) / 12
    starts, shares = housing.starts_axis(), style.axis("Weight", range=[-0.12, 0.48], dtick=0.2)
    traces = [
        charts.shade(1, *edges, starts),
        charts.shade(2, *edges, shares),
        housing.observed_trace(),
        trend | housing.by_month(months[H:]),
        *housing.fit_traces(window, style.ACCENT, now, 1 / 12, 8 if narrow else 13),
        weights | charts.unlisted(2, "%{y:.4f}") | {"width": 0.7 / 12},
    ]
    boxes = charts.stacked(3.4, 1.5) if narrow else [(0, 1, 0.385, 0.935), (0, 1, 0, 0.24)]
    described = [
        ("<b>The fit</b>: larger dots pull harder", housing.year_axis(x), starts),
        ("<b>The weights</b> that give the same value", housing.year_axis(x), shares),
    ]
    return charts.figure(
        traces,
        charts.panels(described, boxes),
        f"A polynomial of degree {window.degree} fitted around {window.name}, and its weights",
        margin={"l": 58, "r": 16, "t": 30, "b": 30},
    )


def _outcome(visit: Visit) -> Outcome:
    window = Window(visit.address["month"], visit.address["curve"])
    finding = (
        f"In {window.name} the curve stands at *{fixed(window.height, 1)}*. Multiply each of the "
        f"{_TERMS} observations by its weight and add up: *{fixed(window.average, 1)}* again. "
        f"The centre month gets *{window.filter.leverage:.0%}* of the weight."
    )
    settings = {"family": "DAF", "h": str(H), "q": str(H), "degree": str(window.degree)}
    return Outcome(_figure(window, visit.narrow), finding, settings)


def _show_controls(address: Address) -> dict[str, Shown]:
    window = Window(address["month"], address["curve"])
    return {
        "month": on_stops(window.month, range(1, housing.MONTHS + 1), spoken=window.name),
        "curve": housing.show_curve(window.degree),
    }


LESSON = Lesson(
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
    parameters={
        "month": Parameter("The month", whole(1, housing.MONTHS), housing.PEAK_MONTH),
        "curve": housing.CURVE,
    },
    controls=(
        Knob("month", "Slide the window", "The dots count the new homes begun in the US."),
        housing.CURVE_KNOB,
    ),
    show_controls=_show_controls,
    outcome=_outcome,
)
