"""Local polynomial fits to US housing starts, around the peak of January 2006."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd
from numpy.polynomial import Legendre

from lpdash.analysis import analyze
from lpdash.analysis.labels import Series
from lpdash.examples import examples
from lpdash.filters import MAX_DEGREE, Filter, Floats, design
from lpdash.filters.local_polynomial import fitted_polynomial
from lpdash.lessons import H

# Months are counted from 1, the first that has a whole window. Links hold these numbers.
_FIRST_MONTH = pd.Timestamp("2004-01-01")
MONTHS = 42
PEAK_MONTH = 25
# X-11's longest filter, of 23 terms, whose revisions are large enough to see at a glance.
_LONG_H = 11


@cache
def _whole_series() -> Series:
    reading = examples()["housing"].read()
    return reading[reading.default]


@cache
def housing() -> Series:
    """The months that a window can be centred on, and H more at each end."""
    first = int(_whole_series().index.searchsorted(_FIRST_MONTH))
    return _whole_series().iloc[first - H : first + MONTHS + H]


@cache
def vintages() -> tuple[Series, list[Series]]:
    """The final trend, and the provisional end of X-11's trend as it stood in each month."""
    analysis = analyze(_whole_series(), h=_LONG_H, family="Musgrave")
    months = housing().index[: PEAK_MONTH + 2 * H + 2]
    positions = _whole_series().index.get_indexer(months[H:])
    ends = [analysis.vintage(position).iloc[-H - 1 :] for position in positions.tolist()]
    return analysis.frame["final"][months], ends


@cache
def leverages() -> tuple[tuple[float, ...], ...]:
    """The paper's Table 1: a row for each q and a column for each degree."""
    degrees = range(MAX_DEGREE + 1)
    return tuple(tuple(design("DAF", H, q, d).leverage for d in degrees) for q in range(H + 1))


@dataclass(frozen=True)
class Window:
    """The direct fit for one month, made when `q` later months are known."""

    month: int
    degree: int
    q: int = H

    @property
    def centre(self) -> int:
        """The month's position in `housing()`."""
        return self.month - 1 + H

    @property
    def name(self) -> str:
        return f"{housing().index[self.centre]:%B %Y}"

    @property
    def filter(self) -> Filter:
        return design("DAF", H, self.q, self.degree)

    @property
    def values(self) -> Floats:
        return np.asarray(housing().iloc[self.centre + self.filter.lags], np.float64)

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
        """The same weights applied at every month of `housing()`."""
        return self.filter.apply(housing().to_numpy())

    @property
    def average(self) -> float:
        return float(self.trend[self.centre])

    @property
    def final(self) -> "Window":
        return Window(self.month, self.degree)
