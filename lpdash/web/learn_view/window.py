"""The local polynomial fit that lessons 1 and 3 draw."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import Legendre

from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.filters import MAX_DEGREE, Filter, Floats, design, fitted_polynomial, kernel_weights
from lpdash.web.address import Parameter, whole
from lpdash.web.controls import ControlState, Knob, on_stops
from lpdash.web.filter_controls import shape_of
from lpdash.web.learn_view import charts

CURVE = Parameter("The degree", whole(0, MAX_DEGREE), 3)
CURVE_KNOB = Knob("curve", "Degree", "A higher one can bend more.")


@dataclass(frozen=True)
class Window:
    """The fit at position `centre` of `series`, on the h values before it and the q after."""

    series: Floats
    centre: int
    degree: int
    h: int
    q: int

    @property
    def filter(self) -> Filter:
        return design("DAF", self.h, self.q, self.degree)

    @property
    def values(self) -> Floats:
        return self.series[self.centre + self.filter.lags]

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
        """The same weights applied at every position of the series."""
        return self.filter.apply(self.series)

    @property
    def average(self) -> float:
        return float(self.trend[self.centre])

    @property
    def final(self) -> "Window":
        return replace(self, q=self.h)


def show_curve(degree: int) -> ControlState:
    return on_stops(degree, range(MAX_DEGREE + 1), spoken=f"{degree}: {shape_of(degree)}")


def fit_traces(
    window: Window, colour: str, origin: float = 0, step: float = 1, largest: float = 13
) -> list[Json]:
    """The window's observations, sized by the kernel; its curve; and the value read off it."""
    lags = np.linspace(-window.h, window.q, 49)
    sizes = 5 + (largest - 5) * kernel_weights(window.h, window.q, "henderson")
    inside = style.points(origin + step * window.filter.lags, window.values, "Window", style.FAINT)
    inside["marker"] |= {"size": sizes.tolist(), "opacity": 1, "line": {"width": 0}}
    curve = style.line(origin + step * lags, window.curve(lags), "Fitted curve", colour, 3)
    hover = charts.unlisted(1, "%{y:,.4~r}")
    return [
        inside | hover,
        curve | {"hoverinfo": "skip"},
        charts.dot(origin, window.height, "Estimate", colour, **hover),
    ]
