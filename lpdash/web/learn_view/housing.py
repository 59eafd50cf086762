"""US housing starts around their peak of January 2006, and the local fits of lessons 1 and 3."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd
from numpy.polynomial import Legendre

from lpdash.analysis import Index, Series
from lpdash.examples import examples
from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.filters import MAX_DEGREE, Filter, Floats, design, fitted_polynomial, kernel_weights
from lpdash.web.address import Parameter, whole
from lpdash.web.controls import Knob, Shown, on_stops
from lpdash.web.filter_controls import shape_of
from lpdash.web.learn_view import charts
from lpdash.web.learn_view.lesson import H

# Months are counted from 1, the first that has a whole window. Links hold these numbers.
_FIRST_MONTH = pd.Timestamp("2004-01-01")
MONTHS = 42
PEAK_MONTH = 25

CURVE = Parameter("The degree", whole(0, MAX_DEGREE), 3)
CURVE_KNOB = Knob("curve", "Degree of the curve", "The higher the degree, the more it can bend.")


@cache
def whole_series() -> Series:
    reading = examples()["housing"].read()
    return reading[reading.default]


@cache
def excerpt() -> Series:
    """The months that a window can be centred on, and H more at each end."""
    first = int(whole_series().index.searchsorted(_FIRST_MONTH))
    return whole_series().iloc[first - H : first + MONTHS + H]


@dataclass(frozen=True)
class Window:
    """The direct fit for one month, made when `q` later months are known."""

    month: int
    degree: int
    q: int = H

    @property
    def centre(self) -> int:
        """The month's position in `excerpt()`."""
        return self.month - 1 + H

    @property
    def name(self) -> str:
        return f"{excerpt().index[self.centre]:%B %Y}"

    @property
    def filter(self) -> Filter:
        return design("DAF", H, self.q, self.degree)

    @property
    def values(self) -> Floats:
        return np.asarray(excerpt().iloc[self.centre + self.filter.lags], np.float64)

    @cached_property
    def curve(self) -> Legendre:
        """The fitted polynomial, as a function of the lag."""
        return fitted_polynomial(self.values, self.q, self.degree, "henderson")

    @property
    def height(self) -> float:
        """The curve at the window's own month."""
        return float(np.asarray(self.curve(0)))

    @cached_property
    def trend(self) -> Floats:
        """The same weights applied at every month of `excerpt()`."""
        return self.filter.apply(excerpt().to_numpy())

    @property
    def average(self) -> float:
        return float(self.trend[self.centre])

    @property
    def final(self) -> "Window":
        return Window(self.month, self.degree)


def show_curve(degree: int) -> Shown:
    return on_stops(degree, range(MAX_DEGREE + 1), spoken=f"{degree}: {shape_of(degree)}")


def years(months: Index) -> Floats:
    """Months as fractions of a year: an axis on which a curve can be drawn between them."""
    dates = pd.DatetimeIndex(months)
    return np.asarray(dates.year + (dates.month - 1) / 12)


def by_month(months: Index) -> Json:
    """The keys that name the month when a point is hovered over."""
    names = pd.DatetimeIndex(months).strftime("%b %Y").tolist()
    return {"text": names, "hovertemplate": "%{text}: %{y:,.0f}<extra></extra>"}


def year_axis(x: Floats) -> Json:
    return style.x_axis(range=[x[0] - 0.07, x[-1] + 0.07], dtick=1, tickformat="d", ticks="outside")


def starts_axis(low: float = 950, high: float = 2400) -> Json:
    return style.axis("Thousands a year", range=[low, high], tickformat=",")


def observed_trace() -> Json:
    series = excerpt()
    trace = style.points(years(series.index), series.to_numpy(), "Observed", style.FAINT, 5)
    return trace | by_month(series.index)


def fit_traces(
    window: Window, colour: str, origin: float = 0, step: float = 1, largest: float = 13
) -> list[Json]:
    """The window's observations, sized by the kernel; its curve; and the value read off it."""
    lags = np.linspace(-H, window.q, 49)
    pulling = style.points(origin + step * window.filter.lags, window.values, "Window", style.FAINT)
    pulling["marker"]["size"] = (
        5 + (largest - 5) * kernel_weights(H, window.q, "henderson")
    ).tolist()
    curve = style.line(origin + step * lags, window.curve(lags), "Fitted curve", colour, 3)
    pulling["marker"] |= {"opacity": 1, "line": {"width": 0}}
    return [
        pulling | charts.unlisted(1, "%{y:,.0f}"),
        curve | {"hoverinfo": "skip"},
        charts.dot(origin, window.height, "Estimate", colour, **charts.unlisted(1, "%{y:,.0f}")),
    ]
