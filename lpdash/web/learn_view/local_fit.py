"""Lesson 1: a moving average is a local polynomial fit."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.filters import Floats, read_only
from lpdash.formatting import fixed
from lpdash.web.address import Address, Parameter, one_of, whole
from lpdash.web.controls import Choices, ControlState, Knob, on_stops
from lpdash.web.form import RequestState
from lpdash.web.learn_view import charts, housing
from lpdash.web.learn_view.lesson import Exercise, H, Lesson, LessonResult
from lpdash.web.learn_view.window import CURVE, CURVE_KNOB, Window, fit_traces, show_curve

# The narrowest window still has enough points for a curve of the highest degree.
_NARROWEST, _WIDEST = 3, 12
# Noise needs a longer stretch to show its waves, so the window moves three months at a step.
_NOISE_STEP = 3
_SOURCES = {"housing": "New homes begun in the US.", "noise": "Independent draws: no trend."}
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

Neighbouring averages share most of their observations. So even in independent noise they move
together, and the trend has waves: the *Slutsky–Yule effect*. If $r$ is the correlation between
its successive changes, the peaks are on average $2\pi / \arccos r$ months apart.
"""


@cache
def pure_noise() -> Floats:
    months = _NOISE_STEP * housing.MONTHS + 2 * _WIDEST
    return read_only(np.random.RandomState(2).standard_normal(months))


def peaks(trend: Floats) -> NDArray[np.intp]:
    return np.flatnonzero((trend[1:-1] > trend[:-2]) & (trend[1:-1] > trend[2:])) + 1


def _window(address: Address) -> Window:
    month, h = address["month"], address["halfwidth"]
    if address["source"] == "noise":
        return Window(pure_noise(), _WIDEST + _NOISE_STEP * month - 1, address["curve"], h, h)
    starts = read_only(housing.excerpt(_WIDEST))
    return Window(starts, _WIDEST + month - 1, address["curve"], h, h)


def _month_name(address: Address) -> str:
    if address["source"] == "noise":
        return f"Month {_NOISE_STEP * address['month']}"
    return housing.month_name(address["month"])


def _figure(
    window: Window, x: Floats, lines: list[Json], axes: tuple[Json, Json], name: str, narrow: bool
) -> Json:
    """The window's fit on top of `lines`, and its weights beneath. `x` places each month."""
    now, step, weights = float(x[window.centre]), float(x[1] - x[0]), window.filter.weights
    edges = now - (window.h + 0.5) * step, now + (window.h + 0.5) * step
    time, values = axes
    curve = window.curve(np.linspace(-window.h, window.h, 49))
    values = values | {"range": charts.holding(values["range"], curve)}
    shares = style.axis("Weight", range=charts.holding([-0.12, 0.48], weights), nticks=4)
    bars = charts.bars(now + step * window.filter.lags, weights, "Weights", style.ACCENT)
    traces = [
        charts.shade(1, *edges, values),
        charts.shade(2, *edges, shares),
        *lines,
        *fit_traces(window, style.ACCENT, now, step, 8 if narrow else 11),
        bars | charts.unlisted(2, "%{y:.4f}") | {"width": 0.7 * step},
    ]
    boxes = charts.stacked(3.4, 1.5) if narrow else [(0, 1, 0.385, 0.935), (0, 1, 0, 0.24)]
    described = [
        ("<b>The fit</b>: larger dots pull harder", time, values),
        ("<b>The weights</b> that give the same value", time, shares),
    ]
    return charts.figure(
        traces,
        charts.panels(described, boxes),
        f"A polynomial of degree {window.degree} fitted to {len(weights)} months of {name}",
        margin={"l": 58, "r": 16, "t": 30, "b": 30},
    )


def _on_housing(window: Window, month: str, narrow: bool) -> tuple[Json, str]:
    months = housing.excerpt(_WIDEST).index
    x, done = charts.years(months), slice(_WIDEST, window.centre + 1)
    trend = style.line(x[done], window.trend[done], "Trend so far", style.INK, 2)
    lines = [housing.observed_trace(_WIDEST), trend | charts.by_month(months[_WIDEST:])]
    axes = charts.year_axis(x), housing.starts_axis(900)
    finding = (
        f"In {month} the curve stands at *{fixed(window.height, 1)}*. Multiply each of the "
        f"{len(window.values)} observations by its weight and add up: *{fixed(window.average, 1)}* "
        f"again. The centre month gets *{window.filter.leverage:.0%}* of the weight."
    )
    return _figure(window, x, lines, axes, "US housing starts", narrow), finding


def _on_noise(window: Window, narrow: bool) -> tuple[Json, str]:
    x, inside = np.arange(len(window.series)) + 1.0 - _WIDEST, slice(_WIDEST, -_WIDEST)
    months, trend = x[inside], window.trend[inside]
    tops, hover = peaks(trend), {"hovertemplate": "Month %{x}: %{y:.2f}<extra></extra>"}
    lines = [
        style.points(x, window.series, "Pure noise", style.FAINT, 4, **hover),
        style.line(months, trend, "Trend", style.INK, 2, **hover),
        style.points(months[tops], trend[tops], "Peak", style.INK, 9, "triangle-up", **hover),
    ]
    axes = (
        style.x_axis(range=[x[0] - 1, x[-1] + 1], dtick=48, ticks="outside", tickprefix="Month "),
        style.axis("Value", range=charts.holding([-1, 1], window.series)),
    )
    lesson = "The averaging made these waves: the data have no cycle."
    if window.degree >= 2 * window.h:
        lesson = "This curve passes through every dot, so nothing is smoothed."
    finding = (
        f"The dots are pure noise, yet their trend has *{len(tops)}* peaks, on average "
        f"*{fixed(np.diff(tops).mean(), 1)}* months apart. {lesson}"
    )
    return _figure(window, x, lines, axes, "pure noise", narrow), finding


def _outcome(state: RequestState) -> LessonResult:
    window = _window(state.address)
    h = str(window.h)
    settings = {"family": "DAF", "h": h, "q": h, "degree": str(window.degree)}
    if state.address["source"] == "noise":
        return LessonResult(*_on_noise(window, state.narrow), settings)
    return LessonResult(*_on_housing(window, _month_name(state.address), state.narrow), settings)


def _show_controls(address: Address) -> dict[str, ControlState]:
    h, months = address["halfwidth"], range(1, housing.MONTHS + 1)
    return {
        "month": on_stops(address["month"], months, spoken=_month_name(address)),
        "halfwidth": on_stops(
            h, range(_NARROWEST, _WIDEST + 1), hint=f"{2 * h + 1} months in all."
        ),
        "curve": show_curve(address["curve"]),
        "source": ControlState(hint=_SOURCES[address["source"]]),
    }


LESSON = Lesson(
    slug="local-fit",
    name="Moving averages",
    question="What does a moving average really do?",
    teaser="Slide a window, and watch a curve become weights.",
    prose=(
        "Take a *window*: one month and the *h* on each side. Fit a simple curve to them, letting "
        "the nearest pull hardest. The curve's height at the centre is that month's *trend*. Move "
        "on a month, and fit again.",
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
        Exercise(
            "Smooth pure noise, and widen the window. Where do the cycles come from?",
            {"source": "noise", "halfwidth": "9"},
        ),
    ),
    formulas=_FORMULAS,
    parameters={
        "month": Parameter("The month", whole(1, housing.MONTHS), housing.PEAK_MONTH),
        "halfwidth": Parameter("The half-width", whole(_NARROWEST, _WIDEST), H),
        "curve": CURVE,
        "source": Parameter("Series", one_of(_SOURCES), "housing"),
    },
    controls=(
        Knob("month", "Centre", "Slide the window along."),
        Knob("halfwidth", "Half-width, h"),
        CURVE_KNOB,
        Choices("source", "Series", options={"housing": "Housing", "noise": "Noise"}, headed=True),
    ),
    show_controls=_show_controls,
    outcome=_outcome,
)
