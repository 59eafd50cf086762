"""Lesson 3: why the direct filter copies the last observation."""

from functools import cache

from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.filters import (
    MAX_DEGREE,
    design,
    noise_passed,
    read_only,
)
from lpdash.formatting import counted, fixed
from lpdash.web.address import Address, Parameter, whole
from lpdash.web.controls import ControlState, Knob, on_stops
from lpdash.web.form import RequestState
from lpdash.web.learn_view import charts, housing
from lpdash.web.learn_view.lesson import Exercise, H, Lesson, LessonResult
from lpdash.web.learn_view.window import CURVE, CURVE_KNOB, Window, fit_traces, show_curve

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


@cache
def _leverages() -> tuple[tuple[float, ...], ...]:
    """The paper's Table 1: a row for each q and a column for each degree."""
    degrees = range(MAX_DEGREE + 1)
    return tuple(tuple(design("DAF", H, q, d).leverage for d in degrees) for q in range(H + 1))


def _leverage_table() -> Json:
    return {
        "type": "heatmap",
        "name": "Leverage",
        "x": list(range(MAX_DEGREE + 1)),
        "y": list(range(H + 1)),
        "z": [list(row) for row in _leverages()],
        # Translucent, so that one scale serves both themes.
        "colorscale": [[0, "rgba(191,90,154,0)"], [1, "rgba(191,90,154,0.5)"]],
        "showscale": False,
        "texttemplate": "%{z:.2f}",
        "textfont": {"size": 13, "color": style.INK},
        "xgap": 2,
        "ygap": 2,
    } | charts.unlisted(4, "q = %{y}, degree %{x}: %{z:.4f}")


def _figure(window: Window, narrow: bool) -> Json:
    months, final, colour = housing.excerpt().index, window.final, style.family_colour("DAF")
    x, inside, unknown = charts.years(months), slice(H, -H), slice(H + window.q + 1, None)
    hover = charts.by_month(months[inside]) | style.on_panel(3)
    lags = final.filter.lags
    future = style.points(
        lags[unknown], final.values[unknown], "Later", style.MUTED, 7, "circle-open"
    )
    starts = housing.starts_axis(1600)
    traces = [
        charts.shade(1, -H - 0.7, window.q + 0.5, starts),
        housing.observed_trace() | style.on_panel(3),
        style.line(x[inside], final.trend[inside], "Final trend", style.INK, 1.5, **hover),
        style.line(x[inside], window.trend[inside], "Direct estimate", colour, 2, **hover),
        future | charts.unlisted(1, "%{y:,.0f}, not yet known"),
        style.line(lags, final.trend[window.centre + lags], "Final nearby", style.INK, 1.5)
        | charts.unlisted(1, "Final trend: %{y:,.0f}"),
        *(trace | {"showlegend": False} for trace in fit_traces(window, colour)),
        *charts.weights_traces(window.filter, colour, 2, final.filter),
        _leverage_table(),
    ]
    upper, lower = (0.6, 0.935), (0, 0.415)
    boxes = [(0, 0.42, *upper), (0, 0.42, *lower), (0.53, 1, *upper), (0.53, 1, *lower)]
    if narrow:
        boxes = charts.stacked(1.9, 1.5, 1.8, 2.1)
    cells = {"dtick": 1, "ticks": "", "showgrid": False, "zeroline": False, "showline": False}
    described = [
        (
            f"<b>The fit</b> for {months[window.centre]:%b %Y} (hollow: not yet known)",
            charts.lag_axis(),
            starts,
        ),
        (
            "<b>Its weights</b> (dots: the final ones)",
            charts.lag_axis(),
            style.axis("Weight", range=[-0.25, 1.05], dtick=0.5),
        ),
        (
            "<b>Every month</b> estimated this way",
            charts.year_axis(x[inside]),
            housing.starts_axis(),
        ),
        (
            "<b>Leverage</b> for every q and degree",
            style.axis("Degree", **cells),
            style.axis("Later months, q", range=[H + 0.5, -0.5], **cells),
        ),
    ]
    here = {"x0": window.degree - 0.5, "x1": window.degree + 0.5}
    here |= {"y0": window.q - 0.5, "y1": window.q + 0.5}
    ring = {"type": "rect", "xref": "x4", "yref": "y4", "line": {"color": colour, "width": 2.5}}
    return charts.figure(
        traces,
        charts.panels(described, boxes),
        f"The direct filter of degree {window.degree} with q = {window.q}: its fit and weights",
        shapes=[ring | here],
    )


def _outcome(state: RequestState) -> LessonResult:
    starts, centre = read_only(housing.excerpt()), H + housing.PEAK_MONTH - 1
    window = Window(starts, centre, state.address["curve"], H, state.address["later"])
    ending = "That is final."
    if window.q < H:
        ending = f"It will be revised to *{fixed(window.final.height, 0)}*."
    finding = (
        f"The leverage is *{fixed(window.filter.leverage, 3)}*, and "
        f"*{noise_passed(window.filter):.0%}* of the noise's variance gets through. "
        f"{housing.month_name(housing.PEAK_MONTH)} came in at {fixed(window.values[H], 0)}, and "
        f"the trend says *{fixed(window.height, 0)}*. {ending}"
    )
    settings = {"family": "DAF", "h": str(H), "q": str(window.q), "degree": str(window.degree)}
    return LessonResult(_figure(window, state.narrow), finding, settings)


def _show_controls(address: Address) -> dict[str, ControlState]:
    q = address["later"]
    return {
        "later": on_stops(q, range(H + 1), spoken=counted(q, "month")),
        "curve": show_curve(address["curve"]),
    }


LESSON = Lesson(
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
    parameters={
        "later": Parameter("The count of later months", whole(0, H), 0),
        "curve": CURVE,
    },
    controls=(
        Knob("later", "Later months known, q", f"0 is real time; at {H} the trend is final."),
        CURVE_KNOB,
    ),
    show_controls=_show_controls,
    outcome=_outcome,
)
