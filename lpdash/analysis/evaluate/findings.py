"""The numbers of one analysis. Each is computed when it is first asked for."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from lpdash.analysis.estimate.bandwidth import Bandwidth
from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.history import History
from lpdash.analysis.estimate.methods import BENCHMARK, METHODS, Replays
from lpdash.analysis.estimate.ratios import Fit
from lpdash.analysis.estimate.releases import Matched
from lpdash.analysis.estimate.trend import (
    MethodInUse,
    Request,
    end_method,
    implicit_forecasts,
    resolve,
    start_filters,
    whole_trend,
)
from lpdash.analysis.estimate.vintages import Unrevised
from lpdash.analysis.evaluate.backtest import NOTABLE_LEAD, Backtest, Comparison
from lpdash.analysis.evaluate.noise import cyclical_dominance, noise_half_widths
from lpdash.analysis.evaluate.revision_split import Split, data_shares, split_revisions
from lpdash.analysis.evaluate.scoring import (
    away_from,
    distinguishable,
    relative,
    replay_start,
    rms,
    scored_dates,
)
from lpdash.analysis.evaluate.turning_points import PEAK, TURN_REACH, turns
from lpdash.analysis.evaluate.uncertainty import chance_of_rising, extreme_offsets, half_widths
from lpdash.analysis.lazy import cached_property
from lpdash.analysis.prepare import Prepared, effects
from lpdash.analysis.prepare.labels import Mask, Series, following
from lpdash.errors import InputError, match_option, whole_number
from lpdash.filters import Filter, Floats

# Enough for the time machine's fan to move by a few dates without starting again.
_VINTAGES_KEPT = 32


class RelativeRevision(NamedTuple):
    """How much the method in use is revised.

    Attributes
    ----------
    value : float
        Its RMS revision over Musgrave's on the same dates; NaN if Musgrave's is never revised.
    out_of_sample : bool
        False if it was fitted to the dates that it is scored on.

    Examples
    --------
    >>> import lpdash
    >>> lpdash.analyze(lpdash.read_example("housing"), 6, "musgrave").relative_revision
    RelativeRevision(value=1.0, out_of_sample=True)
    """

    value: float
    out_of_sample: bool


class Score(NamedTuple):
    """How a filter of your own does on a series, as `Analysis.score` gives it.

    Attributes
    ----------
    real_time : Series
        Its estimates.
    rms, relative : float
        Its RMS revision, and that over Musgrave's on the same dates.

    Examples
    --------
    >>> import lpdash
    >>> analysis = lpdash.analyze(lpdash.read_example("housing"), h=6)
    >>> round(analysis.score(lpdash.design("Musgrave", h=6)).relative, 6)
    1.0
    """

    real_time: Series
    rms: float
    relative: float


def history_of(prepared: Prepared, h: int, degree: int, kernel: str, window: str) -> History:
    """The prepared series, taken never to have been revised."""
    vintages = prepared.remembered("unrevised", None, lambda: Unrevised(prepared.data.values))
    return History(prepared.data, vintages, h, degree, kernel, window)


class Findings:
    """`Analysis` without its sentences, which are written from this.

    `history` is today's series. Methods are replayed on it too, unless real releases are `matched`
    to it: then they learn and are judged on those, and only today's trend reads today's series.
    """

    def __init__(
        self,
        prepared: Prepared,
        history: History,
        bandwidth: Bandwidth,
        request: Request,
        excluded: Mask | None = None,
        matched: Matched | None = None,
    ) -> None:
        self.prepared, self.history, self.bandwidth = prepared, history, bandwidth
        self._request, self._excluded, self._matched = request, excluded, matched
        self._data = prepared.data
        self.h, self.frequency, self.log = history.h, self._data.frequency, self._data.log
        past = history if matched is None else replace(history, vintages=matched.vintages)
        # Another ratio or family at the same h then costs only what is new.
        self._key = past.vintages, history.h, history.degree, history.kernel, history.window
        self._replays = prepared.remembered("replays", self._key, lambda: Replays(past))
        self._past = self._replays.history
        eligible = scored_dates(self._past, excluded)
        self._scored = away_from([one.position for one in prepared.shocks], eligible, self.h)
        self.skips_shocks = bool((eligible != self._scored).any())
        self._in_use = resolve(self._replays, request)
        self.method, self.ratio = self._in_use.key, self._in_use.ratio
        # Settings with no solution are refused now, not when a chart first needs them.
        self._in_use.as_today.filter(history.n - 1, 0)

    @property
    def name(self) -> str:
        """That of the series; empty if it has none."""
        name = self._data.given.name
        if isinstance(name, pd.Timestamp):  # A column of a table of vintages.
            return f"Release of {name:%Y-%m-%d}"
        return "" if name is None else str(name)

    @property
    def fits(self) -> Mapping[str, Fit]:
        """The paper's filters, in sample. One that does not exist at this h is left out."""
        return self._replays.fits

    @property
    def paper_choice(self) -> str:
        """The in-sample winner among LC, QL, CQ and DAF."""
        return self._replays.papers_winner

    @property
    def recommended(self) -> str:
        """Auto, or the paper's choice on a series too short to learn from."""
        return self._replays.recommended

    @property
    def blend(self) -> dict[str, float]:
        """Today's share of each method in auto, the largest first."""
        return self._replays.auto.shares(self.history.n - 1)

    @cached_property
    def frame(self) -> pd.DataFrame:
        """observed, trend (the best estimate now), final, real_time, and final less real_time.

        Where a season was taken out, `adjusted` is the series without it.
        """
        method = self._in_use.as_today
        final, real_time = map(self._as_published, (method.final, method.real_time))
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
        estimates = self._named(method).as_today.after(whole_number("q", q, 0, self.h))
        return pd.Series(self._as_published(estimates), self._data.index, name="estimate")

    def filter(self, q: int = 0, method: str | None = None) -> Filter:
        """The weights behind today's estimate for q periods ago."""
        estimator = self._today if method is None else self._on_today(self._named(method).as_today)
        q = whole_number("q", q, 0, self.h)
        return estimator.target if q == self.h else estimator.filter(self.history.n - 1, q)

    @property
    def first_vintage(self) -> int:
        """The earliest position that `vintage` takes."""
        return self._past.earliest_end

    def vintage(self, position: int) -> Series:
        """The trend as it looked at a position in `frame`, from the data known then alone.

        The series is prepared afresh from those data, by X-13 if need be. Only h is today's.
        """
        if not self.prepared.is_as_given or self._matched is not None:
            return self.as_of(position, x13=True).frame["trend"].rename("vintage")
        date = self._position(position, self.history.shortest - 1)
        end = end_method(self._replays, self._in_use, date)
        trend = whole_trend(end, start_filters(self._replays, self._in_use, date), date)
        return self._data.series(trend, "vintage")

    def vintage_end(self, position: int) -> Series:
        """The last h + 1 values of the trend of `as_of(position)`, kept for the next call."""

        def end() -> Series:
            if not self.prepared.is_as_given:
                return self.as_of(position).frame["trend"].iloc[-self.h - 1 :].copy()
            date = self._position(position, self.first_vintage)
            method = end_method(self._replays, self._in_use, date)
            values = self._data.in_units(method.tails(slice(date, date + 1), self.h + 1)[0, ::-1])
            return pd.Series(values, self._data.index[date - self.h : date + 1], name="vintage")

        key = position, self._key, repr(self._request)
        return self.prepared.remembered("vintages", key, end, _VINTAGES_KEPT)

    def as_of(self, position: int, *, x13: bool = False) -> Self:
        """The analysis that the data known at a position in `frame` would have given, at today's h.

        With real releases, those data are the release of that day, in today's base. Unless `x13`,
        any season is taken out by STL, which is quick enough for a slider.
        """
        date = self._position(position, self.first_vintage)
        if self._matched is None:
            is_today = date == self.history.n - 1
            return self if is_today else self._on(self.prepared.until(date, x13=x13), None)
        then = self._matched.as_published(self._data.index, date)
        start = date + 1 - len(then)
        prepared = self.prepared.on_release(then, start, x13=x13)
        return self._on(prepared, self._matched.between(start, date + 1))

    @cached_property
    def band(self) -> pd.DataFrame | None:
        """Where the final trend will fall nine times in ten, for the last h dates.

        Without real releases, it takes the observations themselves not to be revised. After an
        extreme it spans both outcomes: that the series comes back, and that it stays.
        """
        if (limits := self._limits) is None:
            return None
        lower, upper = limits
        if extremes := self.prepared.undecided:
            smoothed = not set(extremes) <= set(self.prepared.shocks)
            calm = self._on(self.prepared.with_undecided(), self._matched) if smoothed else self
            undecided = tuple(filter(calm.prepared.is_recent, calm.prepared.shocks))
            departure = calm.prepared.departure(undecided)
            offsets = extreme_offsets(self._today.target.weights, departure, smoothed=smoothed)
            offsets -= effects(undecided, len(departure))[1][-self.h :]
            assert calm._limits is not None
            lower = np.minimum(lower, calm._limits[0] + offsets.min(axis=0))
            upper = np.maximum(upper, calm._limits[1] + offsets.max(axis=0))
        columns = {"lower": self._data.in_units(lower), "upper": self._data.in_units(upper)}
        return pd.DataFrame(columns, self._data.index[-self.h :])

    @cached_property
    def rising(self) -> float:
        """The chance that the final trend is rising at the last date; NaN on a tiny series."""
        chance = chance_of_rising(self._in_use.replayed, self.history.n - 1, self._today).item()
        for shock in set(self.prepared.undecided) & set(self.prepared.shocks):
            if shock.position == self.history.n - 1 and shock.kind == "outlier":
                # It is as likely to be a shift, which would settle the direction by itself.
                chance = (chance + (shock.size > 0)) / 2
        return chance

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
        return min(max(self.frequency.per_year or 12, 4), self.history.n // 2)

    @cached_property
    def mcd(self) -> int | None:
        """Months, or periods, for cyclical dominance: from this span on, the trend outweighs noise.

        None if it does not within a year.
        """
        trend = self._trend - self._data.shifts
        return cyclical_dominance(self._data.values, trend, self.longest_span)

    @cached_property
    def turning_points(self) -> pd.DataFrame:
        """Each peak and trough of the trend, and whether new data may still move it."""
        kinds = turns(self._trend, self._data.rounding)
        at = np.flatnonzero(kinds)
        columns = {
            "kind": np.where(kinds[at] == PEAK, "peak", "trough"),
            "trend": self._data.in_units(self._trend[at]),
            "provisional": at + TURN_REACH >= self.history.n - self.h,
        }
        return pd.DataFrame(columns, self._data.index[at])

    @cached_property
    def implicit_forecasts(self) -> Series:
        """The next h values that would leave the last h estimates unrevised."""
        data = self._data
        values = implicit_forecasts(data.values, self._trend - data.shifts, self._today.target)
        dates = following(data.index, self.frequency, self.h)
        return pd.Series(data.in_units(values + data.shifts[-1]), dates, name="implicit_forecast")

    @cached_property
    def growth(self) -> Series:
        """The trend's change from the period before: per cent in logs, else in its own units."""
        change = np.diff(self._trend, prepend=np.nan)
        growth = 100 * (self._data.in_units(change) - 1) if self.log else change
        return pd.Series(growth, self._data.index, name="growth")

    @cached_property
    def backtest(self) -> Backtest | None:
        """Every method replayed; None on a series too short for that."""
        if (start := replay_start(self._past)) is None:
            return None
        unranked = "" if METHODS[self.method].ranked else self.method
        bases = None if self._matched is None else self._matched.bases
        hindsight = self.prepared.hindsight
        return self.prepared.remembered(
            "backtest",
            (self._key, unranked, self._scored.tobytes()),
            lambda: Backtest(self._replays, start, self._scored, unranked, hindsight, bases),
        )

    @property
    def is_x11_length(self) -> bool:
        """Whether the final trend is the one that X-11 would choose for this series."""
        return self.history.is_henderson and self.h == self.bandwidth.x11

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
        replayed = self._in_use.replayed
        if method is not None:
            replayed = self._replays[match_option("method", method, METHODS)]
        pair = replayed.revision[self._scored], self._replays[baseline].revision[self._scored]
        ratio, rounding = relative(*pair, self._data.rounding), self._data.rounding
        clear = abs(ratio - 1) >= NOTABLE_LEAD and distinguishable(*pair, self.h, rounding)
        return Comparison(baseline, self.is_x11_length, ratio, not clear)

    @cached_property
    def relative_revision(self) -> RelativeRevision:
        """Of the method in use. A ratio fitted to the whole sample makes it an in-sample figure."""
        value = self._relative(self._in_use.as_today.revision, self._scored)
        return RelativeRevision(value, not self._in_use.fitted and self.backtest is not None)

    def score(self, filter: Filter, target: Filter | None = None) -> Score:
        """Any filter's revisions toward `target`, by default the local polynomial final trend."""
        estimates = self._past.apply(filter)
        revisions = self._past.apply(target or self.history.symmetric) - estimates
        dates = self._scored & np.isfinite(revisions)
        if not dates.any():
            raise InputError(
                f"The filter is too long to score on {self.history.n} observations. "
                "Use a shorter filter or a longer series."
            )
        real_time = pd.Series(self._as_published(estimates), self._data.index, name="real_time")
        return Score(real_time, rms(revisions[dates]), self._relative(revisions, dates))

    @cached_property
    def revision_split(self) -> tuple[Split, tuple[float, float]]:
        """The data's and the filter's parts, and the data's share: see `Analysis.releases`."""
        split = split_revisions(self._in_use.as_today)
        return split, data_shares(split, self._scored, self._data.rounding)

    @cached_property
    def _today(self) -> Estimator:
        return self._on_today(self._in_use.as_today)

    def _on_today(self, method: Estimator) -> Estimator:
        return method if self._matched is None else method.applied_to(self.history)

    @cached_property
    def _trend(self) -> Floats:
        last = self.history.n - 1
        start = start_filters(self._replays, self._in_use, last)
        return whole_trend(self._today, start, last) + self._data.shifts

    @cached_property
    def _limits(self) -> tuple[Floats, Floats] | None:
        today = self.history.vintages.volatility[-1]
        widths = half_widths(self._in_use.replayed, today, self.prepared.adjustment.data.values)
        trend = self._trend[-self.h :]
        return None if widths is None else (trend - widths[::-1], trend + widths[::-1])

    def _named(self, method: str | None) -> MethodInUse:
        """A method as `analyze` would use it if it were asked for; None is the one in use."""
        key = self.method if method is None else match_option("method", method, METHODS)
        return self._in_use if key == self.method else resolve(self._replays, Request(key))

    def _as_published(self, estimates: Floats) -> Floats:
        """In the series' own units, and only for the dates that a release first held."""
        restored = self._data.restored(estimates)
        restored[: self._past.vintages.first_released] = np.nan
        return restored

    def _on(self, prepared: Prepared, matched: Matched | None) -> Self:
        """The same method and h on another preparation."""
        h, degree, kernel = self.h, self.history.degree, self.history.kernel
        history = history_of(prepared, h, degree, kernel, self.history.window)
        bandwidth = Bandwidth(prepared, h, degree, kernel)
        return type(self)(prepared, history, bandwidth, self._request, None, matched)

    def _position(self, position: int, first: int) -> int:
        n = self.history.n
        if isinstance(position, int | np.integer) and -n <= position < 0:
            position += n
        return whole_number("The position of a vintage", position, first, n - 1)

    def _relative(self, revisions: Floats, dates: Mask) -> float:
        benchmark = self._replays[BENCHMARK].revision
        return relative(revisions[dates], benchmark[dates], self._data.rounding)
