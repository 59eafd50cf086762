"""Lesson 9: the Hodrick-Prescott output gap at the time and afterwards, and what forecasts mend."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis import Analysis, Series, analyze, rms
from lpdash.examples import read_example
from lpdash.figures import style
from lpdash.figures.response import Curve, drawable_phase, frequency_trace, reference_curve
from lpdash.figures.style import Json
from lpdash.filters import Filter
from lpdash.formatting import fixed
from lpdash.periods import Frequency
from lpdash.web.address import Address, Parameter, one_of, whole
from lpdash.web.controls import Choices, ControlState, Knob, on_stops
from lpdash.web.form import RequestState
from lpdash.web.learn_view import charts
from lpdash.web.learn_view.lesson import Exercise, Lesson, LessonResult

# By year, the quarter in which GDP stood furthest above its trend before a recession.
PEAKS = {"1990": "1990-01", "2000": "2000-04", "2007": "2007-10"}
# The bundled GDP ends this many quarters after the last peak.
MOST_LATER = 7
_QUARTERS_BEFORE = 20
_CYCLE_YEARS = (20, 8, 5, 4)
_FORMULAS = r"""
With $y_t$ the log of GDP, the Hodrick-Prescott trend $m_t$ minimises

$$\sum_t (y_t - m_t)^2 + \lambda \sum_t (\Delta^2 m_t)^2,$$

where $\lambda = 1600$ for quarters. The *output gap* is $100 \, (y_t - m_t)$, in per cent.

The solution is a weighted average of the data. Far from both ends its weights are symmetric, so it
has no delay, and its gain is

$$G(\omega) = \frac{1}{1 + 16 \lambda \sin^4(\omega / 2)}.$$

That is one half for a cycle of ten years. At the end, the penalty is least if the trend runs
straight on. So the filter's own last estimate hides a forecast, as in lesson 8: it applies the
symmetric weights to data that go on along the trend, in a straight line.

Forecast extension continues GDP itself instead, by an autoregression of its growth. That adds a
constant for the average growth, so its gain and delay are those of the swings around that growth.
"""


# Some traces, and the title and two axes of each of their panels.
_Part = tuple[list[Json], list[tuple[str, Json, Json]]]


class Ends(NamedTuple):
    """A way to estimate the trend at the end of the sample."""

    label: str
    family: str
    hint: str
    # The range of its weights' axis, which holds still as quarters are added.
    weights: tuple[float, float]

    @property
    def colour(self) -> str:
        return style.family_colour(self.family)


ENDS = {
    "own": Ends("HP's own", "DAF", "The filter, run on the data so far.", (-0.04, 0.23)),
    "forecast": Ends(
        "Forecasts", "forecast", "The filter, run on data and forecasts.", (-0.15, 0.85)
    ),
}


class Record(NamedTuple):
    """How first estimates of the gap fared, on the dates whose trend is final."""

    revision: float
    wrong_sign: float
    years: str


@cache
def _gdp() -> Series:
    return read_example("gdp")


@cache
def as_of(today: pd.Timestamp, ends: str) -> Analysis:
    """The analysis of GDP cut off at `today`."""
    return analyze(_gdp()[:today], family=ENDS[ends].family, target="hp", log=True)


def hindsight() -> Analysis:
    return as_of(_gdp().index[-1], "own")


def gap(trend: Series) -> Series:
    return (_gdp() / trend).dropna().map(np.log) * 100


@cache
def record(ends: str) -> Record:
    frames = {each: as_of(_gdp().index[-1], each).frame for each in ENDS}
    dates = pd.concat([frame["revision"] for frame in frames.values()], axis=1).dropna().index
    first, final = (
        gap(frames[ends][column])[dates].to_numpy() for column in ("real_time", "final")
    )
    years = f"{dates[0].year} to {dates[-1].year}"
    return Record(rms(final - first), float(np.mean(first * final < 0)), years)


def _quarter(peak: str, later: int = 0) -> pd.Timestamp:
    return pd.Timestamp(PEAKS[peak]) + pd.DateOffset(months=3 * later)


def _line(values: Series, name: str, colour: str, width: float, **more: object) -> Json:
    labels = list(map(Frequency.QUARTERLY.label, values.index))
    hover = {"text": labels, "hovertemplate": "%{text}: %{y:,.4~r}<extra></extra>"}
    trace = style.line(charts.years(values.index), values.to_numpy(), name, colour, width)
    return trace | hover | more


def _history(peak: str, later: int, ends: str) -> _Part:
    """GDP with its trend, and the gap: as they looked then, and as they looked in 2009."""
    shown = slice(_quarter(peak, -_QUARTERS_BEFORE), _quarter(peak, MOST_LATER))
    observed, colour = _gdp()[shown] / 1000, ENDS[ends].colour
    then, afterwards = as_of(_quarter(peak, later), ends).trend[shown], hindsight().trend[shown]
    x, known = charts.years(observed.index), len(then)
    hover, on_gap = charts.unlisted(1, "%{y:.2f}"), style.on_panel(2) | {"showlegend": False}
    at_peak, name = float(x[_QUARTERS_BEFORE]), f"Seen in {_gdp().index[-1].year}"
    traces = [
        style.points(x[:known], observed.to_numpy()[:known], "Known", style.MUTED, 5),
        style.points(
            x[known:], observed.to_numpy()[known:], "To come", style.MUTED, 6, "circle-open"
        ),
        _line(afterwards / 1000, name, style.INK, 1.5),
        _line(then / 1000, "Seen at the time", colour, 3),
        _line(gap(afterwards), f"Gap: {name}", style.INK, 1.5, **on_gap),
        _line(gap(then), "Gap: at the time", colour, 3, **on_gap),
        charts.dot(
            at_peak,
            gap(then)[_quarter(peak)],
            "Estimate",
            colour,
            **charts.unlisted(2, "%{y:.1f}%"),
        ),
    ]
    traces[:2] = [trace | hover | {"showlegend": True} for trace in traces[:2]]
    low, high = float(observed.min()), float(observed.max())
    years = charts.year_axis(x) | {"dtick": 2}
    return traces, [
        (
            "<b>US real GDP</b> and its trend",
            years,
            style.axis("Trillion 2005 $", range=[0.975 * low, 1.035 * high]),
        ),
        (
            "<b>The gap</b>: GDP less its trend",
            years,
            style.axis(range=[-4.4, 3.2], dtick=2, ticksuffix="%", zeroline=True),
        ),
    ]


def _filter(own: Filter, final: Filter, ends: Ends) -> _Part:
    """The weights, gain and delay behind the estimate, and behind the final trend."""
    # A cycle of n years lasts 4n quarters.
    omega, ticks = np.linspace(0, 2 * np.pi / 15, 81), np.pi / 2 / np.array(_CYCLE_YEARS)
    traces = []
    for curve in (reference_curve(final), Curve(own, "This filter", ends.colour, 2.5)):
        lags, weights = curve.filter.lags, curve.filter.weights
        trace = style.line(lags / 4, weights, f"Weights: {curve.name}", curve.colour, curve.width)
        traces.append(trace | charts.unlisted(3, "%{y:.3f}"))
        heights = curve.filter.gain(omega), drawable_phase(curve.filter, omega, as_delay=True)
        traces += [
            frequency_trace(curve, omega, values, "quarter", panel)
            for panel, values in enumerate(heights, 4)
        ]
    cycles = style.x_axis(
        "Cycle length in years",
        range=[0, omega[-1]],
        tickvals=ticks.tolist(),
        ticktext=list(map(str, _CYCLE_YEARS)),
        tickangle=0,
    )
    return traces, [
        (
            "<b>Weights</b> (grey: final)",
            style.x_axis("Years from the quarter", range=[-12.5, 12.5], dtick=6),
            style.axis(range=list(ends.weights)),
        ),
        ("<b>Gain</b>", cycles, style.axis(range=[0, 1.35], dtick=0.5)),
        ("<b>Delay</b> in quarters", cycles, style.axis(range=[-7, 5], dtick=4)),
    ]


def _figure(peak: str, later: int, ends: str, narrow: bool) -> Json:
    then = as_of(_quarter(peak, later), ends)
    history, upper = _history(peak, later, ends)
    filters, lower = _filter(then.filter(later), then.filter(then.h), ENDS[ends])
    boxes = [(0, 0.46, 0.47, 0.935), (0.54, 1, 0.47, 0.935)]
    boxes += [(left, left + 0.285, 0, 0.29) for left in (0, 0.3575, 0.715)]
    if narrow:
        boxes = charts.stacked(2.2, 2.2, 1.3, 1.3, 1.3)
    at_peak = float(charts.years(pd.DatetimeIndex([_quarter(peak)]))[0])
    return charts.figure(
        history + filters,
        charts.panels(upper + lower, boxes),
        f"The US output gap of {peak}, at the time and afterwards, and the filter behind it",
        shapes=[charts.rule(panel, at_peak) for panel in (1, 2)],
    )


def _per_cent(value: float) -> str:
    return f"*{'+' if round(value, 1) > 0 else ''}{fixed(value, 1)}%*"


def _outcome(state: RequestState) -> LessonResult:
    peak, later, ends = (state.address[name] for name in ("peak", "later", "ends"))
    quarter, today = _quarter(peak), _quarter(peak, later)
    then, afterwards = (gap(each.trend)[quarter] for each in (as_of(today, ends), hindsight()))
    label, past = Frequency.QUARTERLY.label, record(ends)
    finding = (
        f"{f'In {label(today)}' if later else 'At the time'}, the gap of {label(quarter)} read "
        f"{_per_cent(then)}. In {_gdp().index[-1].year} it read {_per_cent(afterwards)}. From "
        f"{past.years}, this method's first estimates were typically revised by "
        f"*{fixed(past.revision, 1)}* points, and *{past.wrong_sign:.0%}* had the wrong sign."
    )
    settings = {"data": "gdp", "target": "hp", "family": ENDS[ends].family, "log": "1"}
    settings |= {"seasonal": "0", "tab": "vintages", "asof": label(today)}
    return LessonResult(_figure(peak, later, ends, state.narrow), finding, settings)


def _show_controls(address: Address) -> dict[str, ControlState]:
    today = Frequency.QUARTERLY.label(_quarter(address["peak"], address["later"]))
    return {
        "later": on_stops(address["later"], range(MOST_LATER + 1), hint=f"Today is {today}."),
        "ends": ControlState(hint=ENDS[address["ends"]].hint),
        "peak": ControlState(hint="Bureau of Economic Analysis, 2009 data"),
    }


LESSON = Lesson(
    slug="output-gap",
    name="Output gap",
    question="Could we see the boom of 2007 at the time?",
    teaser="Meet the end-point problem that economists live with.",
    prose=(
        "The *output gap* is how far GDP stands above its trend. Central banks read it as boom or "
        "slack, often with the *Hodrick-Prescott filter* (HP), which averages about ten years on "
        "each side.",
        "At the end it has only one side. Its gain then lets much of the business cycle into the "
        "trend, about a year late. So the trend climbs with a boom and hides it. Forecasts expect "
        "growth to return to its average, which cuts the delay and the revisions. But they "
        "foresee no recession.",
    ),
    exercises=(
        Exercise(
            "How many quarters pass before 2007 looks like a boom of over 1%?", {"later": "5"}
        ),
        Exercise(
            "Use forecasts. How much do they mend on average, and in 2007?", {"ends": "forecast"}
        ),
    ),
    formulas=_FORMULAS,
    parameters={
        "later": Parameter("Later quarters known", whole(0, MOST_LATER), 0),
        "ends": Parameter("End of the trend", one_of(ENDS), "own"),
        "peak": Parameter("Boom", one_of(PEAKS), "2007"),
    },
    controls=(
        Knob("later", "Later quarters known, q"),
        Choices(
            "ends", "End of the trend", options={k: e.label for k, e in ENDS.items()}, headed=True
        ),
        Choices("peak", "Boom", options={year: year for year in PEAKS}, headed=True),
    ),
    show_controls=_show_controls,
    outcome=_outcome,
    full_view="series",
    invitation="Open this in Series",
)
