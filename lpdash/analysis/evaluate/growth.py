"""The trend's growth over any number of periods, with the range of the possible final trends."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.evaluate.possible_trends import (
    first_affordable,
    possible_revisions,
)
from lpdash.analysis.evaluate.uncertainty import quantile, trend_at_ages
from lpdash.analysis.prepare.observations import Observations
from lpdash.errors import InputError, whole_number
from lpdash.filters import Floats


class Growth(NamedTuple):
    """The final trend's growth falls from `lower` to `upper` nine times in ten."""

    growth: float
    lower: float
    upper: float


GROWTH_COLUMNS = list(Growth._fields)


def as_growth(change: Floats, data: Observations, periods: int, annual: bool = False) -> Floats:
    """A change over so many periods, in per cent under logs. An annual rate compounds there."""
    if annual:
        if data.frequency.per_year is None:
            raise InputError("An annual rate needs a calendar. Give the series dates.")
        change = change * data.frequency.per_year / periods
    return 100 * (data.in_units(change) - 1) if data.log else change


def with_limits(change: Floats, half_widths: Floats) -> Floats:
    return np.column_stack([change, change - half_widths, change + half_widths])


def latest_changes(method: Estimator, periods: int) -> Floats:
    """At each date, the trend's change over the last `periods`, as it stood then."""
    problem = method.problem
    if periods >= problem.vintages.lengths.max():
        return np.full(problem.n, np.nan)
    return method.real_time - trend_at_ages(method, problem.dates, [periods])[:, 0]


def change_half_widths(
    method: Estimator, start: int, periods: int, qs: range, current: Estimator | None = None
) -> Floats:
    """A row for each date t from `start` on, a column for each q, for the change up to t − q.

    Nine in ten possible final trends change over those periods by the estimate ± this much.
    """
    widths = np.full((method.problem.n - start, len(qs)), np.nan)
    if periods >= method.problem.vintages.lengths.max():
        return widths
    ages = sorted({*qs, *(q + periods for q in qs)})
    newer, older = np.searchsorted(ages, np.add.outer([0, periods], qs))
    for row, revisions in enumerate(possible_revisions(method, start, ages, current)):
        if revisions is not None:
            widths[row] = quantile(np.abs(revisions[:, newer] - revisions[:, older]).T)
    return widths


def past_growth(method: Estimator, start: int, periods: int, annual: bool) -> pd.DataFrame:
    """The latest growth and its limits, as they stood at each date from `start` on."""
    data, start = method.problem.data, first_affordable(method, start)
    periods = whole_number("The number of periods", periods, 1, method.problem.n - 1)
    widths = change_half_widths(method, start, periods, range(1))[:, 0]
    limits = with_limits(latest_changes(method, periods)[start:], widths)
    growth = as_growth(limits, data, periods, annual)
    if not data.log and (releases := method.problem.replay.releases):
        growth *= releases.bases[start:, None]
    return pd.DataFrame(growth, data.index[start:], GROWTH_COLUMNS).reindex(data.untrimmed_index)
