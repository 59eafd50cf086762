"""One series, analysed. Each part is computed when it is first asked for."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis.backtesting import NOTABLE_LEAD, Backtest, Comparison
from lpdash.analysis.band import chance_of_rising, extreme_offsets, half_widths
from lpdash.analysis.bandwidth import Bandwidth
from lpdash.analysis.estimators import apply_at
from lpdash.analysis.explain import notices, phrases, verdict
from lpdash.analysis.explain.summary import Summary, direction, preparation, summarise
from lpdash.analysis.history import History
from lpdash.analysis.labels import Mask, Series, following
from lpdash.analysis.lazy import cached_property
from lpdash.analysis.methods import BENCHMARK, METHODS, Replays
from lpdash.analysis.prepare import Prepared, effects
from lpdash.analysis.ratios import Fit
from lpdash.analysis.scoring import (
    away_from,
    distinguishable,
    relative,
    replay_start,
    rms,
    scored_dates,
)
from lpdash.analysis.selection import Choice, Selection
from lpdash.analysis.turning import PEAK, TURN_REACH, turns
from lpdash.errors import InputError, match_option, whole_number
from lpdash.filters import Filter, Floats

# Enough for the time machine's fan to move by a few dates without starting again.
_VINTAGES_KEPT = 32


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
        self,
        prepared: Prepared,
        history: History,
        bandwidth: Bandwidth,
        choice: Choice,
        excluded: Mask | None = None,
    ) -> None:
        # Another ratio or family at the same h then costs only what is new.
        self._settings = history.h, history.degree, history.kernel, history.window
        replays = prepared.remembered("replays", self._settings, lambda: Replays(history))
        self.prepared, self._choice, self._excluded = prepared, choice, excluded
        self._replays, self._history, self._data = replays, replays.history, prepared.data
        eligible = scored_dates(self._history, excluded)
        self._scored = away_from([one.position for one in prepared.shocks], eligible, history.h)
        self.skips_shocks = bool((eligible != self._scored).any())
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
        """observed, trend (the best estimate now), final, real_time, and final less real_time.

        Where a season was taken out, `adjusted` is the series without it.
        """
        final, real_time = map(self._data.restored, (self._in_use.final, self._in_use.real_time))
        columns = {
            "observed": self._data.given.to_numpy(),
            "trend": self._data.in_units(self._trend),
            "final": final,
            "real_time": real_time,
            "revision": final - real_time,
        }
        if self.prepared.adjusted_by:
            adjusted = self._data.in_units(self.prepared.adjustment.data.values)
            columns["adjusted"] = np.where(self._data.observed, adjusted, np.nan)
        return pd.DataFrame(columns, self._data.index)

    @cached_property
    def shocks(self) -> pd.DataFrame:
        """Those set aside, by date: kind, size in the series' units, and whether provisional."""
        prepared, in_units = self.prepared, self._data.in_units
        at = np.array([shock.position for shock in prepared.shocks], dtype=int)
        values, sizes = prepared.adjustment.data.values[at], [one.size for one in prepared.shocks]
        columns = {
            "kind": np.array([shock.kind for shock in prepared.shocks], dtype=str),
            "size": in_units(values) - in_units(values - sizes),
            "provisional": np.array([*map(prepared.is_recent, prepared.shocks)], dtype=bool),
        }
        return pd.DataFrame(columns, self._data.index[at])

    @property
    def shock_list(self) -> list[tuple[str, str]]:
        """The same shocks as the `shocks` argument takes them, to edit and pass back."""
        return [(shock.kind, self._data.label(shock.position)) for shock in self.prepared.shocks]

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
        return self._history.earliest_end

    def vintage(self, position: int) -> Series:
        """The trend as it looked at a position in `frame`, from the data up to there alone.

        The series is prepared afresh from those data, by X-13 if need be. Only h is today's.
        """
        if self.prepared.is_as_given:
            date = self._position(position, self._history.shortest - 1)
            return self._data.series(self._selection.trend(date), "vintage")
        return self.as_of(position, x13=True).frame["trend"].rename("vintage")

    def vintage_end(self, position: int) -> Series:
        """The last h + 1 values of the trend of `as_of(position)`, kept for the next call."""

        def end() -> Series:
            if self.prepared.is_as_given:
                return self.vintage(position).iloc[-self.h - 1 :].copy()
            return self.as_of(position).frame["trend"].iloc[-self.h - 1 :].copy()

        key = position, self._settings, repr(self._choice)
        return self.prepared.remembered("vintages", key, end, _VINTAGES_KEPT)

    def as_of(self, position: int, *, x13: bool = False) -> "Analysis":
        """The analysis that the data up to a position in `frame` would have given, at today's h.

        Unless `x13`, any season is taken out by STL, which is quick enough for a slider.
        """
        date = self._position(position, self.first_vintage)
        return self if date == self._history.n - 1 else self._on(self.prepared.until(date, x13=x13))

    @cached_property
    def band(self) -> pd.DataFrame | None:
        """Where the final trend will fall nine times in ten, for the last h dates.

        It takes the observations themselves not to be revised. After an extreme it spans both
        outcomes: that the series comes back, and that it stays.
        """
        if (limits := self._limits) is None:
            return None
        lower, upper = limits
        if extremes := self.prepared.undecided:
            smoothed = not set(extremes) <= set(self.prepared.shocks)
            calm = self._on(self.prepared.with_undecided()) if smoothed else self
            undecided = tuple(filter(calm.prepared.is_recent, calm.prepared.shocks))
            departure = calm.prepared.departure(undecided)
            offsets = extreme_offsets(self._in_use.target.weights, departure, smoothed=smoothed)
            offsets -= effects(undecided, len(departure))[1][-self.h :]
            assert calm._limits is not None
            lower = np.minimum(lower, calm._limits[0] + offsets.min(axis=0))
            upper = np.maximum(upper, calm._limits[1] + offsets.max(axis=0))
        columns = {"lower": self._data.in_units(lower), "upper": self._data.in_units(upper)}
        return pd.DataFrame(columns, self._data.index[-self.h :])

    @cached_property
    def rising(self) -> float:
        """The chance that the final trend is rising at the last date; NaN on a tiny series."""
        chance = float(chance_of_rising(self._selection.replayed, self._history.n - 1)[0])
        for shock in set(self.prepared.undecided) & set(self.prepared.shocks):
            if shock.position == self._history.n - 1 and shock.kind == "outlier":
                # It is as likely to be a shift, which would settle the direction by itself.
                chance = (chance + (shock.size > 0)) / 2
        return chance

    @property
    def direction(self) -> str:
        """ "Rising", "Falling", or "No clear direction" when `rising` is near even odds."""
        return direction(self.rising)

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
        latest = (self._trend - self._data.shifts)[: -h - 1 : -1]
        forecasts = np.linalg.lstsq(on_future, latest - level - known)[0] + self._data.shifts[-1]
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
        if (start := replay_start(self._history)) is None:
            return None
        unranked = "" if METHODS[self.method].ranked else self.method
        return self.prepared.remembered(
            "backtest",
            (self._settings, unranked, self._scored.tobytes()),
            lambda: Backtest(self._replays, start, self._scored, unranked, self.prepared.hindsight),
        )

    @property
    def is_x11_length(self) -> bool:
        """Whether the final trend is the one that X-11 would choose for this series."""
        return self._history.is_henderson and self.h == self.bandwidth.x11

    @property
    def best_fixed(self) -> str:
        """The fixed filter that revised least in the replay, or else in sample."""
        return self.paper_choice if self.backtest is None else self.backtest.best_fixed

    def compare(self, method: str | None = None) -> Comparison:
        """A replayed method, by default the one in use, against a fair baseline.

        That is X-11's filter at X-11's length. At any other, Musgrave's ratio was not meant for
        the series and is too easy to beat, so it is the best fixed filter.
        """
        baseline = BENCHMARK if self.is_x11_length else self.best_fixed
        replayed = self._selection.replayed
        if method is not None:
            replayed = self._replays[match_option("method", method, METHODS)]
        pair = replayed.revision[self._scored], self._replays[baseline].revision[self._scored]
        ratio, rounding = relative(*pair, self._data.rounding), self._data.rounding
        clear = abs(ratio - 1) >= NOTABLE_LEAD and distinguishable(*pair, self.h, rounding)
        return Comparison(baseline, self.is_x11_length, ratio, not clear)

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
        return phrases.final_trend(self._history, own)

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
        return tuple(notices.notices(self, self._history, self._excluded))

    @cached_property
    def summary(self) -> Summary:
        """Three short lines: the finding, the best fixed filter and the best method."""
        return summarise(self)

    @property
    def preparation(self) -> str:
        """One line, such as "In logs · adjusted by X-13 · 3 shocks · 13 terms"."""
        return preparation(self.prepared, self.h)

    @cached_property
    def verdict(self) -> str:
        """The evidence behind `summary`, with the tests' detail."""
        return verdict.verdict(self)

    @cached_property
    def format_level(self) -> Callable[[float], str]:
        """Writes a value of the series to as many places as its movements call for."""
        data = self._data
        calm = data.in_units(data.values)[data.observed]
        moves = np.ptp(data.values) > 1e3 * data.rounding
        return phrases.format_for(calm if moves else np.asarray(data.given.dropna(), np.float64))

    @cached_property
    def _trend(self) -> Floats:
        return self._selection.trend(self._history.n - 1) + self._data.shifts

    @cached_property
    def _limits(self) -> tuple[Floats, Floats] | None:
        widths = half_widths(self._selection.replayed, self.prepared.adjustment.data.values)
        trend = self._trend[-self.h :]
        return None if widths is None else (trend - widths[::-1], trend + widths[::-1])

    def _on(self, prepared: Prepared) -> "Analysis":
        """The same method and h on another preparation."""
        history = replace(self._history, data=prepared.data)
        bandwidth = Bandwidth(prepared, self.h, history.degree, history.kernel)
        return Analysis(prepared, history, bandwidth, self._choice)

    def _position(self, position: int, first: int) -> int:
        n = self._history.n
        if isinstance(position, int | np.integer) and -n <= position < 0:
            position += n
        return whole_number("The position of a vintage", position, first, n - 1)

    def _relative(self, revisions: Floats, dates: Mask) -> float:
        benchmark = self._replays[BENCHMARK].revision
        return relative(revisions[dates], benchmark[dates], self._data.rounding)
