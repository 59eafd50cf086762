"""Whether today's trend is turning, how fast it moves and how sure that is."""

from functools import partial

import numpy as np
import pandas as pd

from lpdash.analysis.caching import cached_property
from lpdash.analysis.evaluate.band import todays_band
from lpdash.analysis.evaluate.cycle import as_known_after, gap
from lpdash.analysis.evaluate.growth import (
    GROWTH_COLUMNS,
    Growth,
    as_growth,
    change_half_widths,
    latest_changes,
    with_limits,
)
from lpdash.analysis.evaluate.possible_trends import NO_TURNS, PossibleTurn, possible_turns
from lpdash.analysis.evaluate.trend_estimate import TrendEstimate
from lpdash.analysis.evaluate.uncertainty import chance_of_rising
from lpdash.analysis.prepare.labels import Series
from lpdash.errors import whole_number
from lpdash.filters import Floats


class Outlook(TrendEstimate):
    """The part of `Analysis` that looks ahead to the final trend."""

    @cached_property
    def band(self) -> pd.DataFrame | None:
        """Where the final trend will fall nine times in ten, for the last h dates.

        Without real releases, it takes the observations themselves not to be revised. After an
        extreme it spans both outcomes: that the series comes back, and that it stays.
        """
        limits = todays_band(self.prepared, self.request, self._in_use.replayed, self._today)
        if limits is None:
            return None
        values = self._data.in_units(limits.T)
        return pd.DataFrame(values, self._data.index[-self.h :], ["lower", "upper"])

    @cached_property
    def rising(self) -> float:
        """The chance that the final trend is rising at the last date.

        NaN on a tiny series, while the newest value is an undecided extreme, and while the series
        ends in a closure, or in zeros that may be missing values.
        """
        return np.nan if self.is_unsettled else float(self._last_chances_of_rising[-1])

    @property
    def rising_before(self) -> float:
        """`rising` as it stood one period ago."""
        was_undecided = self.problem.replay.undecided[-2]
        return np.nan if was_undecided else float(self._last_chances_of_rising[0])

    @cached_property
    def growth(self) -> Series:
        """The trend's change from the period before: per cent in logs, else in its own units."""
        change = np.diff(self._trend, prepend=np.nan)
        return pd.Series(as_growth(change, self._data, 1), self._data.index, name="growth")

    def growth_over(self, periods: int = 1, *, annual: bool = False) -> pd.DataFrame:
        """By date: the trend's growth over so many periods, and its lower and upper limits.

        It is in per cent under logs, else in the series' units; `annual` gives it at an annual
        rate. On the last h dates the final trend's growth falls within the limits nine times in
        ten. They are NaN on earlier dates, and where `withheld` gives a reason.
        """
        periods, n, h = self._span(periods), self.problem.n, self.h
        change, widths = np.full((2, n), np.nan)
        change[periods:] = self._trend[periods:] - self._trend[:-periods]
        widths[-h:] = self._change_half_widths(periods, range(h))[::-1]
        growth = as_growth(with_limits(change, widths), self._data, periods, annual)
        return pd.DataFrame(growth, self._data.index, GROWTH_COLUMNS)

    def latest_growth(self, periods: int = 1, *, annual: bool = False) -> Growth:
        """The last row of `growth_over`, at a fraction of its cost."""
        periods = self._span(periods)
        change = self._trend[-1:] - self._trend[-1 - periods]
        limits = with_limits(change, self._change_half_widths(periods, range(1)))
        return Growth(*as_growth(limits, self._data, periods, annual)[0].tolist())

    def real_time_growth(self, periods: int = 1, *, annual: bool = False) -> Series:
        """The latest growth as it stood at each date."""
        periods, method = self._span(periods), self._shown(self._in_use)
        change = latest_changes(method, periods)
        # The real-time trend says on which dates there was an estimate.
        change[self.estimate(0).isna().to_numpy()] = np.nan
        growth = as_growth(change, self._data, periods, annual)
        return pd.Series(growth, self._data.index, name="real_time")

    @property
    def chance_of_turn(self) -> dict[str, float]:
        """The chances of a "peak" and of a "trough" in the final trend, from h to 2 periods ago.

        They are NaN where `withheld` gives a reason.
        """
        return {kind: turn.chance for kind, turn in self.possible_turns.items()}

    @cached_property
    def possible_turns(self) -> dict[str, PossibleTurn]:
        """The same chances, each with the number of periods ago that its turn is likeliest."""
        if self.is_unsettled:
            return NO_TURNS
        return next(possible_turns(self._in_use.replayed, self.problem.n - 1, self._today))

    @property
    def cycle(self) -> Series:
        """The series, without its season, less today's trend: per cent in logs."""
        cycle = gap(self._data, self._adjusted, self._data.in_units(self._trend))
        return pd.Series(cycle, self._data.index, name="cycle")

    @property
    def cycle_band(self) -> pd.DataFrame | None:
        """`band`, for the cycle."""
        if self.band is None:
            return None
        data = self._data.between(self.problem.n - self.h, self.problem.n)
        values, limits = self._adjusted[-self.h :], np.asarray(self.band, np.float64).T
        upper, lower = (gap(data, values, limit) for limit in limits)
        return pd.DataFrame({"lower": lower, "upper": upper}, data.index)

    @cached_property
    def cycles(self) -> pd.DataFrame:
        """real_time and final: the cycle for each date as it stood then, and h periods later."""
        columns = {
            name: gap(self._data, as_known_after(self.problem, q), self.frame[name].to_numpy())
            for name, q in (("real_time", 0), ("final", self.h))
        }
        return pd.DataFrame(columns, self._data.index)

    @property
    def ends_in_doubtful_zeros(self) -> bool:
        """Whether the last values are zeros that may stand for missing ones."""
        zeros = self.prepared.doubtful_zeros
        return zeros is not None and zeros.at_end

    @property
    def is_unsettled(self) -> bool:
        """Whether the newest values may not be what they seem, so that no chance can be given."""
        prepared = self.prepared
        return bool(prepared.undecided) or prepared.ends_closed or self.ends_in_doubtful_zeros

    @cached_property
    def _last_chances_of_rising(self) -> Floats:
        method, today = self._in_use.replayed, self.problem.n - 1
        chances = chance_of_rising(method, today - 1)
        if self._today is not method:
            chances[-1:] = chance_of_rising(method, today, self._today)
        return chances

    def _span(self, periods: int) -> int:
        return whole_number("The number of periods", periods, 1, self.problem.n - 1)

    def _change_half_widths(self, periods: int, qs: range) -> Floats:
        if self.is_unsettled:
            return np.full(len(qs), np.nan)
        method, today = self._in_use.replayed, self.problem.n - 1
        compute = partial(change_half_widths, method, today, periods, qs, self._today)
        return np.asarray(method.cache.get(change_half_widths, (periods, qs), compute)[0])
