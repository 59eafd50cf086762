"""One series, analysed. Each part is computed when it is first asked for."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis import wording
from lpdash.analysis.backtesting import Backtest
from lpdash.analysis.band import half_widths
from lpdash.analysis.bandwidth import Bandwidth
from lpdash.analysis.estimators import apply_at
from lpdash.analysis.labels import Mask, Series, following
from lpdash.analysis.lazy import cached_property
from lpdash.analysis.methods import BENCHMARK, METHODS, Replays
from lpdash.analysis.ratios import Fit
from lpdash.analysis.scoring import relative, replay_start, rms, scored_dates
from lpdash.analysis.selection import Choice, Selection
from lpdash.analysis.turning import PEAK, TURN_REACH, turns
from lpdash.errors import InputError
from lpdash.filters import Filter, Floats
from lpdash.filters.settings import whole_number


class RelativeRevision(NamedTuple):
    """RMS revision over Musgrave's on the same dates; NaN if Musgrave's is never revised."""

    value: float
    out_of_sample: bool


class Score(NamedTuple):
    """A filter's estimates, its RMS revision, and that over Musgrave's on the same dates."""

    real_time: Series
    rms: float
    relative: float


class Analysis:
    """Trends are in the series' own units. With `log`, errors and weights are in logs."""

    def __init__(
        self, replays: Replays, bandwidth: Bandwidth, choice: Choice, excluded: Mask | None
    ) -> None:
        self._replays, self._history, self._data = replays, replays.history, replays.history.data
        self._excluded, self._scored = excluded, scored_dates(self._history, excluded)
        self._selection = Selection(replays, choice)
        self._in_use = self._selection.in_use
        self.bandwidth, self.h = bandwidth, bandwidth.h
        self.frequency, self.log = self._data.frequency, self._data.log
        self.method, self.ratio = self._selection.method, self._selection.ratio

    def __repr__(self) -> str:
        return f"<Analysis of {self._history.n} observations: h = {self.h}, {self.method}>"

    @property
    def fits(self) -> Mapping[str, Fit]:
        """The paper's filters, in sample. One that does not exist at this h is left out."""
        return self._selection.fits

    @property
    def paper_choice(self) -> str:
        """The in-sample winner among LC, QL, CQ and DAF."""
        return self._selection.paper_choice

    @property
    def recommended(self) -> str:
        """Auto, or the paper's choice on a series too short to learn from."""
        return self._selection.recommended

    @property
    def blend(self) -> dict[str, float]:
        """Today's share of each method in auto, the largest first."""
        return self._replays.auto.shares(self._history.n - 1)

    @cached_property
    def frame(self) -> pd.DataFrame:
        """observed, trend (the best estimate now), final, real_time, and final less real_time."""
        in_units = self._data.in_units
        final, real_time = in_units(self._in_use.final), in_units(self._in_use.real_time)
        columns = {
            "observed": self._data.given.to_numpy(),
            "trend": in_units(self._trend),
            "final": final,
            "real_time": real_time,
            "revision": final - real_time,
        }
        return pd.DataFrame(columns, self._data.index)

    @cached_property
    def filled(self) -> Series:
        """The values that stand in for gaps."""
        return self._data.series(self._data.values, "filled")[~self._data.observed]

    def estimate(self, q: int = 0, method: str | None = None) -> Series:
        """The estimate for each date once q more observations had come."""
        estimates = self._selection.named(method).after(whole_number("q", q, 0, self.h))
        return self._data.series(estimates, "estimate")

    def filter(self, q: int = 0, method: str | None = None) -> Filter:
        """The weights behind today's estimate for q periods ago."""
        estimator, q = self._selection.named(method), whole_number("q", q, 0, self.h)
        return estimator.target if q == self.h else estimator.filter(self._history.n - 1, q)

    @property
    def first_vintage(self) -> int:
        """The earliest position that `vintage` takes."""
        return self._history.shortest - 1

    def vintage(self, position: int) -> Series:
        """The trend as it looked at a position in `frame`, from the data up to there alone."""
        n = self._history.n
        if isinstance(position, int | np.integer) and -n <= position < 0:
            position += n
        date = whole_number("The position of a vintage", position, self.first_vintage, n - 1)
        return self._data.series(self._selection.trend(date), "vintage")

    @cached_property
    def band(self) -> pd.DataFrame | None:
        """Where the final trend will fall nine times in ten, for the last h dates."""
        widths = half_widths(self._selection.replayed)
        if widths is None:
            return None
        trend, in_units = self._trend[-self.h :], self._data.in_units
        limits = {"lower": in_units(trend - widths[::-1]), "upper": in_units(trend + widths[::-1])}
        return pd.DataFrame(limits, self._data.index[-self.h :])

    @cached_property
    def turning_points(self) -> pd.DataFrame:
        """Each peak and trough of the trend, and whether new data may still move it."""
        kinds = turns(self._trend, self._data.rounding)
        at = np.flatnonzero(kinds)
        columns = {
            "kind": np.where(kinds[at] == PEAK, "peak", "trough"),
            "trend": self._data.in_units(self._trend[at]),
            "provisional": at + TURN_REACH >= self._history.n - self.h,
        }
        return pd.DataFrame(columns, self._data.index[at])

    @cached_property
    def implicit_forecasts(self) -> Series:
        """The next h values that would leave the last h estimates unrevised."""
        h, n, weights = self.h, self._history.n, self._in_use.target.weights
        # Working from the last value keeps a high level from swamping the small outer weights.
        level = self._data.values[-1]
        cut = [Filter(weights[: h + q + 1], q) for q in range(h)]
        known = apply_at(self._data.values - level, slice(n - 1, n), cut)[0]
        on_future = np.append(weights[h + 1 :], np.zeros(h))[np.add.outer(range(h), range(h))]
        forecasts = np.linalg.lstsq(on_future, self._trend[: -h - 1 : -1] - level - known)[0]
        dates = following(self._data.index, self.frequency, h)
        return pd.Series(self._data.in_units(level + forecasts), dates, name="implicit_forecast")

    @cached_property
    def growth(self) -> Series:
        """The trend's change from the period before: per cent in logs, else in its own units."""
        change = np.diff(self._trend, prepend=np.nan)
        growth = 100 * (self._data.in_units(change) - 1) if self.log else change
        return pd.Series(growth, self._data.index, name="growth")

    @cached_property
    def backtest(self) -> Backtest | None:
        """Every method replayed; None on a series too short for that."""
        start = replay_start(self._history)
        return None if start is None else Backtest(self._replays, start, self._scored)

    @cached_property
    def relative_revision(self) -> RelativeRevision:
        """Of the method in use. A ratio fitted to the whole sample makes it an in-sample figure."""
        value = self._relative(self._in_use.revision, self._scored)
        replayed = self._in_use is self._selection.replayed
        return RelativeRevision(value, replayed and self.backtest is not None)

    @property
    def target(self) -> str:
        """The final trend that revisions are measured against, in words."""
        own = self.method if METHODS[self.method].own_target else None
        return wording.final_trend(self._history, own)

    def score(self, filter: Filter, target: Filter | None = None) -> Score:
        """Any filter's revisions toward `target`, by default the local polynomial final trend."""
        values = self._data.values
        estimates = filter.apply(values)
        revisions = (target or self._history.symmetric).apply(values) - estimates
        dates = self._scored & np.isfinite(revisions)
        if not dates.any():
            raise InputError(
                f"The filter is too long to score on {len(values)} observations. "
                "Use a shorter filter or a longer series."
            )
        real_time = self._data.series(estimates, "real_time")
        return Score(real_time, rms(revisions[dates]), self._relative(revisions, dates))

    @cached_property
    def notices(self) -> tuple[str, ...]:
        """What the analyst should know before trusting the result."""
        return tuple(wording.notices(self, self._history, self._excluded))

    @cached_property
    def verdict(self) -> str:
        """The recommendation and its evidence, in two or three sentences."""
        return wording.verdict(self)

    @cached_property
    def _trend(self) -> Floats:
        return self._selection.trend(self._history.n - 1)

    def _relative(self, revisions: Floats, dates: Mask) -> float:
        benchmark = self._replays[BENCHMARK].revision
        return relative(revisions[dates], benchmark[dates], self._data.rounding)
