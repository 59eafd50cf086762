"""Lesson 8: every end filter is Henderson's filter on a forecast, and a better one revises less."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.polynomial import polyfit, polyval

from lpdash.analysis import Series, analyze, rms
from lpdash.examples import examples, read_example
from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.filters import Floats, kernel_weights, musgrave_ratio, ratio_line, read_only
from lpdash.formatting import fixed
from lpdash.web.address import Address, Parameter, one_of, whole
from lpdash.web.controls import ControlState, Knob, Menu, on_stops
from lpdash.web.form import RequestState
from lpdash.web.learn_view import charts
from lpdash.web.learn_view.lesson import FINAL, Exercise, H, Lesson, LessonResult

# Months are counted from 1, which is January 2007. Links hold these numbers.
_FIRST_MONTH = pd.Timestamp("2007-01-01")
MONTHS = 42
# The autoregression learns from ten years before any method is scored.
_WARM_UP = 120
# By example: the decimal places of its figures.
_PLACES = {"production": 2, "unemployment": 3, "housing": 1}
_FORMULAS = r"""
Fill the missing half of the window with forecasts $\hat y$, and use the final weights $w$:

$$m_{t|t} = \sum_{j \le 0} w_j \, y_{t+j} + \sum_{j > 0} w_j \, \hat y_{t+j}.$$

If the forecasts are weighted sums of the past, so is $m_{t|t}$: it is an end filter. When the data
arrive, they replace the forecasts. So the revision is a weighted sum of forecast errors:

$$m_t - m_{t|t} = \sum_{j > 0} w_j \, (y_{t+j} - \hat y_{t+j}).$$

Over half of that weight is on next month. The dial of lesson 4 continues a least-squares fit to
the last $h + 1$ months: a level at 0, a line at 1, a parabola at 2 and a cubic at 3. In between, it
blends two of those forecasts.

The autoregression forecasts each change from the changes before it:

$$\Delta \hat y_{t+1} = c + \sum_{i \ge 0} \phi_i \, \Delta y_{t-i}.$$

It is fitted only to the data known by month $t$.
"""


class Forecaster(NamedTuple):
    """An end filter, the forecast that it amounts to, and its settings in Series."""

    name: str
    subject: str
    forecast: str
    hint: str
    settings: dict[str, str]

    @property
    def colour(self) -> str:
        return style.family_colour(self.settings["family"])


FORECASTERS = {
    "level": Forecaster(
        "LC(0)",
        "LC at ratio 0",
        "a level",
        f"The mean of the last {H + 1} months.",
        {"family": "LC", "ratio": "0"},
    ),
    "musgrave": Forecaster(
        "Musgrave",
        "Musgrave's filter",
        "a damped line",
        "A fitted line, with its slope reduced.",
        {"family": "Musgrave"},
    ),
    "line": Forecaster(
        "QL(0)",
        "QL at ratio 0",
        "a straight line",
        f"The line through the last {H + 1} months.",
        {"family": "QL", "ratio": "0"},
    ),
    "cubic": Forecaster(
        "DAF", "The direct filter", "a cubic", "Lesson 3's curve, continued.", {"family": "DAF"}
    ),
    "autoregression": Forecaster(
        "Extension",
        "Forecast extension",
        "an autoregression",
        "Learnt from the series' own past.",
        {"family": "forecast"},
    ),
}


@dataclass(frozen=True)
class Record:
    """A forecaster on a series. Each array has a row for each month of `dates`."""

    dates: pd.DatetimeIndex
    # The months from H before to H after.
    windows: Floats
    forecasts: Floats

    @property
    def first_estimates(self) -> Floats:
        extended: Floats = np.hstack([self.windows[:, : H + 1], self.forecasts])
        return extended @ FINAL.weights

    @property
    def final(self) -> Floats:
        return self.windows @ FINAL.weights

    @property
    def forecast_error(self) -> float:
        """The root mean square error of the forecasts for one month ahead."""
        return rms(self.windows[:, H + 1] - self.forecasts[:, 0])

    @property
    def revision(self) -> float:
        return rms(self.final - self.first_estimates)


@cache
def _series(example: str) -> Series:
    return read_example(example)


@cache
def record(example: str, method: str) -> Record:
    series = _series(example)
    windows = read_only(sliding_window_view(series.to_numpy(), 2 * H + 1)[_WARM_UP - H :])
    past = windows[:, : H + 1]
    match method:
        case "level":
            forecasts = _extrapolated(past, 0)
        case "musgrave":
            share = ratio_line("LC", H).share(musgrave_ratio(H))
            forecasts = np.average([_extrapolated(past, d) for d in (0, 1)], 0, [1 - share, share])
        case "line":
            forecasts = _extrapolated(past, 1)
        case "cubic":
            forecasts = _extrapolated(past, 3, kernel_weights(H, 0, "henderson"))
        case _:
            forecasts = _autoregressive(series)
    dates = pd.DatetimeIndex(series.index[_WARM_UP:-H])
    return Record(dates, windows, read_only(forecasts))


def _extrapolated(past: Floats, degree: int, kernel: Floats | None = None) -> Floats:
    """The next H values of the polynomial fitted to each row of `past`."""
    weights = None if kernel is None else np.sqrt(kernel)
    coefficients = polyfit(np.arange(-H, 1), past.T, degree, w=weights)
    return np.asarray(polyval(np.arange(1, H + 1), coefficients))


def _autoregressive(series: Series) -> Floats:
    """The forecasts behind lpdash's forecast extension, recovered from its last H estimates."""
    analysis, values = analyze(series, H, "forecast"), series.to_numpy()
    today, w = np.arange(_WARM_UP, len(values) - H), FINAL.weights
    # The estimate for q months ago, less its part from the data, is Σ_k w_(q+k) ŷ_(t+k).
    from_forecasts = [
        analysis.estimate(q).to_numpy()[today - q]
        - np.correlate(values, w[: H + q + 1])[today - q - H]
        for q in range(H)
    ]
    on_forecasts = [np.pad(w[H + 1 + q :], (0, q)) for q in range(H)]
    return np.asarray(np.linalg.solve(on_forecasts, from_forecasts).T, np.float64)


def _row(example: str, month: int) -> int:
    return int(record(example, "level").dates.searchsorted(_FIRST_MONTH)) + month - 1


def _figure(example: str, method: str, month: int, narrow: bool) -> Json:
    forecaster, own, row = FORECASTERS[method], record(example, method), _row(example, month)
    shown, known = slice(_row(example, 1) - H, _row(example, MONTHS) + H + 1), month + H
    x, observed, colour = charts.years(own.dates[shown]), own.windows[shown, H], forecaster.colour
    now, ahead = float(x[known - 1]), slice(known, known + H)
    hover = {"hovertemplate": "%{y:,.4~r}"}
    values = style.axis(
        examples()[example].unit.partition(",")[0],
        range=charts.holding([observed.min(), observed.max()], observed, own.forecasts[row]),
    )
    forecast = style.line(x[ahead], own.forecasts[row], "Forecast", colour, 2, "2px,3px", **hover)
    traces = [
        charts.shade(1, now - (H + 0.5) / 12, now + (H + 0.5) / 12, values),
        style.points(x[:known], observed[:known], "Known", style.MUTED, 5, **hover),
        style.points(
            x[known:], observed[known:], "To come", style.MUTED, 6, "circle-open", **hover
        ),
        style.line(x, own.final[shown], "Final trend", style.INK, 1.5, **hover),
        forecast | {"mode": "lines+markers", "marker": {"size": 7, "symbol": "diamond"}},
        charts.dot(now, own.first_estimates[row], "First estimate", colour, **hover),
    ]
    described = [(f"<b>{examples()[example].title}</b>", charts.year_axis(x), values)]
    records = {each.name: record(example, key) for key, each in FORECASTERS.items()}
    years = f"{own.dates[0].year} to {own.dates[-1].year}"
    scores = {
        "<b>Forecast error</b> a month ahead": {n: r.forecast_error for n, r in records.items()},
        f"<b>Typical revision</b>, {years}": {n: r.revision for n, r in records.items()},
    }
    colours = [each.colour for each in FORECASTERS.values()]
    for panel, (title, by_name) in enumerate(scores.items(), 2):
        trace, axes = charts.scoreboard(by_name, colours, forecaster.name, _PLACES[example])
        traces.append(trace | charts.unlisted(panel) | {"name": title})
        described.append((title, *axes))
    boxes = [(0, 1, 0.41, 0.935), (0.03, 0.45, 0, 0.27), (0.58, 1, 0, 0.27)]
    if narrow:
        boxes = charts.stacked(3.6, 1.7, 1.7)
        boxes[1:] = [(0.06, *box[1:]) for box in boxes[1:]]
    return charts.figure(
        traces,
        charts.panels(described, boxes),
        f"{forecaster.subject} in {own.dates[row]:%B %Y}: its forecast is {forecaster.forecast}",
        margin={"l": 58, "r": 16, "t": 30, "b": 10},
    )


def _outcome(state: RequestState) -> LessonResult:
    example, method, month = (state.address[name] for name in ("example", "method", "month"))
    forecaster, own, row = FORECASTERS[method], record(example, method), _row(example, month)
    places = _PLACES[example]
    finding = (
        f"{forecaster.subject} is Henderson's filter on this forecast. It gives "
        f"*{fixed(own.first_estimates[row], places)}* for {own.dates[row]:%B %Y}, later revised "
        f"to *{fixed(own.final[row], places)}*. Typically it misses the next month by "
        f"*{fixed(own.forecast_error, places)}*, and is revised by *{fixed(own.revision, places)}*."
    )
    settings = {"data": example, "preset": "paper", "h": str(H), **forecaster.settings}
    settings |= {"tab": "vintages", "asof": f"{own.dates[row]:%Y-%m}"}
    return LessonResult(_figure(example, method, month, state.narrow), finding, settings)


def _show_controls(address: Address) -> dict[str, ControlState]:
    date = _FIRST_MONTH + pd.DateOffset(months=address["month"] - 1)
    return {
        "month": on_stops(address["month"], range(1, MONTHS + 1), spoken=f"{date:%B %Y}"),
        "method": ControlState(hint=FORECASTERS[address["method"]].hint),
        "example": ControlState(hint=examples()[address["example"]].credit.partition(",")[0]),
    }


LESSON = Lesson(
    slug="forecasts",
    name="Forecasts",
    question="Is an end filter just a forecast?",
    teaser="Uncover the forecast in each, then make a better one.",
    prose=(
        "There is another way to treat the missing half of the window: *forecast* it, and use "
        "Henderson's filter as usual. In fact every end filter does just that, in disguise. "
        "Musgrave's continues a damped straight line, and the direct filter a cubic.",
        "The revision is then a weighted sum of the forecast's errors, so a better forecast "
        "revises less. *Forecast extension* uses an *autoregression*, which learns how each "
        "change in this series follows from the ones before. On most series it beats the fixed "
        "filters.",
    ),
    exercises=(
        Exercise(
            "Uncover the direct filter's forecast in September 2008. Would you publish it?",
            {"method": "cubic", "month": "21"},
        ),
        Exercise(
            "Try the autoregression on each series. Where does it forecast no better than "
            "Musgrave's filter, and what does it gain there?",
            {"method": "autoregression", "example": "housing"},
        ),
    ),
    formulas=_FORMULAS,
    parameters={
        "month": Parameter("The month", whole(1, MONTHS), 24),
        "method": Parameter("End filter", one_of(FORECASTERS), "musgrave"),
        "example": Parameter("Example", one_of(_PLACES), "production"),
    },
    controls=(
        Knob("month", "Today", "Later months are not yet known."),
        Menu(
            "method",
            "End filter and its forecast",
            options={key: f"{each.name}: {each.forecast}" for key, each in FORECASTERS.items()},
        ),
        Menu("example", "Series", options={key: examples()[key].title for key in _PLACES}),
    ),
    show_controls=_show_controls,
    outcome=_outcome,
    full_view="series",
    invitation="Open this in Series",
)
