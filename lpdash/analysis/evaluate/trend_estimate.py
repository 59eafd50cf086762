"""One method on one series: its trend today and at each earlier date, computed on first use."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from lpdash.analysis.caching import cached, cached_property
from lpdash.analysis.estimate.bandwidth import Bandwidth
from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.methods import CUSTOM, METHODS, EstimatorCache, Request
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.estimate.trend import (
    MethodInUse,
    implicit_forecasts,
    resolve,
    start_filters,
    whole_trend,
)
from lpdash.analysis.evaluate.noise import months_for_dominance, noise_half_widths
from lpdash.analysis.evaluate.turning_points import PEAK, TURN_REACH, notable, turns
from lpdash.analysis.evaluate.uncertainty import outcome_range
from lpdash.analysis.prepare import Prepared
from lpdash.analysis.prepare.labels import Series, following
from lpdash.analysis.replay.preparing import Replay, given_at, replay_of, replay_on, todays_data
from lpdash.errors import match_option, whole_number
from lpdash.filters import Filter, FinalTrend, Floats

# A turn matters if the trend moves by this many mean absolute irregulars on each side of it.
_NOTABLE_TURN = 2.5


class NewestExtreme(NamedTuple):
    """The newest value is extreme: its `date`, and the trend there under each outcome."""

    date: str
    if_it_passes: float
    if_it_lasts: float


@cached
def _estimators(
    prepared: Prepared,
    replay: Replay,
    h: int,
    degree: int,
    kernel: str,
    window: str,
    target: FinalTrend,
) -> EstimatorCache:
    """Kept, so that another ratio or family at the same h costs only what is new."""
    return EstimatorCache(RevisionProblem(prepared.data, replay, h, degree, kernel, window, target))


class TrendEstimate:
    """The part of `Analysis` that concerns the method in use.

    A method learns from the replay. Only today's trend reads today's series, with what it learnt.
    """

    def __init__(
        self,
        prepared: Prepared,
        replay: Replay,
        bandwidth: Bandwidth,
        request: Request,
        *,
        degree: int,
        kernel: str,
        window: str,
        exclude: object = None,
    ) -> None:
        self.prepared, self.bandwidth, self.request = prepared, bandwidth, request
        self.exclude, self._data = exclude, prepared.data
        self.h, self.frequency, self.log = bandwidth.h, self._data.frequency, self._data.log
        self._estimators = _estimators(
            prepared, replay, self.h, degree, kernel, window, bandwidth.target
        )
        self.problem = self._estimators.problem
        self._in_use = resolve(self._estimators, request)
        self.method, self.ratio = self._in_use.key, self._in_use.ratio
        # Settings with no solution are refused now, not when a chart first needs them.
        self._in_use.replayed.filter(self.problem.n - 1, 0)

    @property
    def name(self) -> str:
        """That of the series; empty if it has none."""
        name = self._data.given.name
        if isinstance(name, pd.Timestamp):  # A column of a table of vintages.
            return f"Release of {name:%Y-%m-%d}"
        return "" if name is None else str(name)

    @property
    def recommended(self) -> str:
        """Auto, or the paper's choice on a series too short to learn from."""
        return self._estimators.recommended

    @property
    def blend(self) -> dict[str, float]:
        """Today's share of each method in auto, the largest first."""
        return self._estimators.auto.shares(self.problem.n - 1)

    @property
    def own_target(self) -> bool:
        """Whether the method in use has a final trend of its own, and so has no fair rival."""
        return self.request.own_target(self.problem)

    @property
    def is_in_sample(self) -> bool:
        """Whether the real-time line holds today's fitted ratio at every date, as in the paper."""
        return self._shown(self._in_use) is not self._in_use.replayed

    @cached_property
    def trend(self) -> Series:
        """The best estimate now, through to both ends."""
        return pd.Series(self._data.in_units(self._trend), self._data.index, name="trend")

    @cached_property
    def frame(self) -> pd.DataFrame:
        """observed, trend (the best estimate now), final, real_time, and final less real_time.

        Where a season was taken out, `adjusted` is the series without it.
        """
        final, real_time = self.estimate(self.h).to_numpy(), self.estimate(0).to_numpy()
        columns = {
            "observed": self._data.given.to_numpy(),
            "trend": self.trend.to_numpy(),
            "final": final,
            "real_time": real_time,
            "revision": final - real_time,
        }
        if self.prepared.adjusted_by:
            columns["adjusted"] = np.where(self._data.observed, self._adjusted, np.nan)
        return pd.DataFrame(columns, self._data.index)

    @property
    def x13_trend(self) -> "Series | None":
        """X-13's own trend (table D12), if X-13 took the season out."""
        values = self.prepared.adjustment.x13_trend
        if values is None:
            return None
        return pd.Series(self._data.in_units(values), self._data.index, name="x13_trend")

    @cached_property
    def shocks(self) -> pd.DataFrame:
        """Those set aside, by date: kind, size in the series' units, and whether provisional."""
        prepared, in_units = self.prepared, self._data.in_units
        at = np.array([shock.position for shock in prepared.shocks], dtype=int)
        values, sizes = prepared.adjustment.data.values[at], [one.size for one in prepared.shocks]
        columns = {
            "kind": np.array([shock.kind for shock in prepared.shocks], dtype=str),
            "size": in_units(values) - in_units(values - sizes),
            "provisional": np.array([*map(prepared.is_provisional, prepared.shocks)], dtype=bool),
        }
        return pd.DataFrame(columns, self._data.index[at])

    @property
    def shock_list(self) -> list[tuple[str, str]]:
        """The same shocks as the `shocks` argument takes them, to edit and pass back."""
        return [(shock.kind, self._data.label(shock.position)) for shock in self.prepared.shocks]

    @property
    def newest_extreme(self) -> NewestExtreme | None:
        """Both outcomes, while the newest value's shock is undecided."""
        if (shock := self.prepared.undecided) is None:
            return None
        offsets = outcome_range(np.array([shock.size]))[0]
        outcomes = self._data.in_units(self._trend[-1] + offsets).tolist()
        passes, lasts = outcomes if shock.size > 0 else outcomes[::-1]
        return NewestExtreme(self._data.label(shock.position), passes, lasts)

    @cached_property
    def filled(self) -> Series:
        """The values that stand in for gaps."""
        values = self._data.in_units(self._data.values + self._data.shifts)
        return pd.Series(values, self._data.index, name="filled")[~self._data.observed]

    def estimate(self, q: int = 0, method: str | None = None) -> Series:
        """The estimate for each date once q more observations had come."""
        named, q = self._named(method), whole_number("q", q, 0, self.h)
        values = self._data.in_units(self._shown(named).after(q))
        values[: self._first_shown(q)] = np.nan
        is_blend = named.key == "auto" and self.problem.target.is_polynomial
        if is_blend and q < self.h and not self.prepared.is_as_given:
            # Auto would have left these dates to the paper's rule.
            values[: max(self.problem.warm_up - q, 0)] = np.nan
        return pd.Series(values, self._data.index, name="estimate")

    def filter(self, q: int = 0, method: str | None = None) -> Filter:
        """The weights behind today's estimate for q periods ago."""
        estimator = self._today if method is None else self._on_todays_data(self._named(method))
        q = whole_number("q", q, 0, self.h)
        return estimator.target if q == self.h else estimator.filter(self.problem.n - 1, q)

    @property
    def first_vintage(self) -> int:
        """The earliest position that the replay covers."""
        return max(self.problem.earliest_end, self.problem.replay.first)

    def vintage(self, position: int) -> Series:
        """The trend as it looked at a position in `frame`: that of `as_of(position)`."""
        return self.as_of(position).trend.rename("vintage")

    def vintage_end(self, position: int) -> Series:
        """The last h + 1 values of `vintage(position)`, at a fraction of its cost."""
        date, method = self._position(position, self.first_vintage), self._in_use.replayed
        if (
            self.method == "auto"
            and date < self.problem.warm_up
            and self.problem.target.is_polynomial
        ):
            method = self._estimators.paper
        values = self._data.in_units(method.tails(slice(date, date + 1), self.h + 1)[0, ::-1])
        return pd.Series(values, self._data.index[date - self.h : date + 1], name="vintage")

    def as_of(self, position: int, *, x13: bool = False) -> Self:
        """The analysis that the data known at a position in `frame` would have given.

        Only h and the choice of logs are today's. With real releases, the data are the release of
        that day, in today's base. It comes from the replay, unless the position lies before
        `first_vintage` or `x13` is set: then the data are prepared and replayed afresh.
        """
        date, replay = self._position(position, self.problem.earliest_end), self.problem.replay
        if date == self.problem.n - 1 and replay.releases is None:
            return self
        if date >= replay.first and not x13:
            return self._like_this(replay.prepared_at(date, self.prepared), replay.until(date))
        given = given_at(date, self.prepared.given, replay.releases)
        span = date + 1 - len(given.values), date + 1
        prepared = self.prepared.afresh(given, self.prepared.rules.between(*span))
        releases = replay.releases and replay.releases.between(*span)
        return self._like_this(prepared, replay_on(prepared, releases))

    def on(self, prepared: Prepared) -> Self:
        """The same method and h on other data, with no releases."""
        return self._like_this(prepared, replay_of(prepared, None))

    @cached_property
    def noise_band(self) -> pd.DataFrame | None:
        """How far white noise alone moves the trend, 95 times in 100: lower and upper at each date.

        None unless the method is a fixed filter. It ignores bias and revisions, unlike `band`.
        """
        if not self._in_use.has_fixed_weights:
            return None
        filters = [self.filter(q) for q in range(self.h + 1)]
        widths = noise_half_widths(filters, self._data.values, self._data.observed)
        limits = self._data.in_units(self._trend[:, None] + np.outer(widths, [-1, 1]))
        return pd.DataFrame(limits, self._data.index, ["lower", "upper"])

    @property
    def longest_span(self) -> int:
        """The longest span that `mcd` tries: a year, or 4 periods if that is more."""
        return min(max(self.frequency.per_year or 12, 4), self.problem.n // 2)

    @cached_property
    def mcd(self) -> int | None:
        """Months, or periods, for cyclical dominance: from this span on, the trend outweighs noise.

        None if it does not within a year.
        """
        trend = self._trend - self._data.shifts
        return months_for_dominance(self.prepared, trend, self.longest_span)

    @cached_property
    def turning_points(self) -> pd.DataFrame:
        """Each peak and trough of the trend, and whether new data may still move it.

        It is `notable` if the trend moves clearly more than the noise on both sides of it.
        """
        kinds = turns(self._trend, self._data.rounding)
        at = np.flatnonzero(kinds)
        irregular = np.abs(self._data.values + self._data.shifts - self._trend)
        least = _NOTABLE_TURN * float(np.nanmean(irregular))
        columns = {
            "kind": np.where(kinds[at] == PEAK, "peak", "trough"),
            "trend": self._data.in_units(self._trend[at]),
            "provisional": at + TURN_REACH >= self.problem.n - self.h,
            "notable": notable(self._trend, kinds, least),
        }
        return pd.DataFrame(columns, self._data.index[at])

    @cached_property
    def implicit_forecasts(self) -> Series:
        """The next h values that would leave the last h estimates unrevised."""
        data = self._data
        values = implicit_forecasts(data.values, self._trend - data.shifts, self._today.target)
        dates = following(data.index, self.frequency, self.h)
        return pd.Series(data.in_units(values + data.shifts[-1]), dates, name="implicit_forecast")

    @property
    def _adjusted(self) -> Floats:
        """The series without its season, but with its shocks."""
        return self._data.in_units(self.prepared.adjustment.data.values)

    @cached_property
    def _today(self) -> Estimator:
        return self._on_todays_data(self._in_use)

    def _on_todays_data(self, method: MethodInUse) -> Estimator:
        """The replay ends on today's data, unless it runs on releases or on a series' last part."""
        estimator = method.in_sample or method.replayed
        if self.problem.replay.releases is None and not self.problem.vintages.origin:
            return estimator
        return estimator.applied_to(replace(self.problem, replay=todays_data(self.prepared)))

    @cached_property
    def _trend(self) -> Floats:
        return whole_trend(self._today, start_filters(self._estimators, self._in_use))

    def _shown(self, method: MethodInUse) -> Estimator:
        """The paper draws its fitted filters in sample. Everywhere else they are refitted."""
        as_in_the_paper = self.prepared.preset == "paper" and self.prepared.is_as_given
        return method.in_sample if as_in_the_paper and method.in_sample else method.replayed

    def _first_shown(self, q: int) -> int:
        """The first date whose estimate, q periods later, came from a true vintage."""
        replay = self.problem.replay
        return replay.first_released if q == self.h else replay.first

    @property
    def _keys(self) -> list[str]:
        return [*METHODS, CUSTOM] if self.method == CUSTOM else list(METHODS)

    def _named(self, method: str | None) -> MethodInUse:
        """A method as `analyze` would use it if it were asked for; None is the one in use."""
        key = self.method if method is None else match_option("method", method, self._keys)
        return self._in_use if key == self.method else resolve(self._estimators, Request(key))

    def _like_this(self, prepared: Prepared, replay: Replay) -> Self:
        degree, kernel, window = self.problem.degree, self.problem.kernel, self.problem.window
        return type(self)(
            prepared,
            replay,
            Bandwidth(prepared, self.h, degree, kernel, self.problem.target),
            self.request,
            degree=degree,
            kernel=kernel,
            window=window,
            exclude=self.exclude,
        )

    def _position(self, position: int, first: int) -> int:
        n = self.problem.n
        if isinstance(position, int | np.integer) and -n <= position < 0:
            position += n
        return whole_number("The position of a vintage", position, first, n - 1)
