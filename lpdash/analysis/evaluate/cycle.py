"""The cycle: the series less its trend, today, in real time and in the end."""

import numpy as np
import pandas as pd

from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.prepare.observations import Observations
from lpdash.filters import Floats


def gap(data: Observations, values: Floats, trend: Floats) -> Floats:
    """`values` less `trend`, both in the series' units; under logs, 100 times that of the logs."""
    difference = 100 * np.log(values / trend) if data.log else values - trend
    return np.where(data.observed, difference, np.nan)


def as_known_after(problem: RevisionProblem, periods: int) -> Floats:
    """Each date's value, without its season, as it stood so many periods later."""
    values = problem.replay.adjusted.windows(slice(periods, problem.n), periods + 1)[:, 0]
    return problem.data.in_units(np.append(values, np.full(periods, np.nan)))


def wrong_signs(cycles: pd.DataFrame) -> "pd.Series[bool]":
    """On the dates that have both, whether the real-time and final cycles differ in sign."""
    return (cycles["real_time"] * cycles["final"]).dropna() < 0
