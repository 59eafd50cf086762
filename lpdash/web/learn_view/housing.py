"""US housing starts around their peak of January 2006, for the opening and lessons 1 and 3."""

from functools import cache

import pandas as pd

from lpdash.analysis import Series
from lpdash.examples import read_example
from lpdash.figures import style
from lpdash.figures.style import Json
from lpdash.web.learn_view import charts
from lpdash.web.learn_view.lesson import H

# Months are counted from 1, which is January 2004. Links hold these numbers.
_FIRST_MONTH = pd.Timestamp("2004-01-01")
MONTHS = 42
PEAK_MONTH = 25


@cache
def whole_series() -> Series:
    return read_example("housing")


@cache
def excerpt(margin: int = H) -> Series:
    """The months that a window can be centred on, and `margin` more at each end."""
    first = int(whole_series().index.searchsorted(_FIRST_MONTH))
    return whole_series().iloc[first - margin : first + MONTHS + margin]


def month_name(month: int) -> str:
    return f"{excerpt(0).index[month - 1]:%B %Y}"


def starts_axis(low: float = 950, high: float = 2400) -> Json:
    return style.axis("Thousands a year", range=[low, high], tickformat=",")


def observed_trace(margin: int = H) -> Json:
    series = excerpt(margin)
    trace = style.points(charts.years(series.index), series.to_numpy(), "Observed", style.FAINT, 5)
    return trace | charts.by_month(series.index)
