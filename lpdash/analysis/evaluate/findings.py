"""How the method in use compares with the others, computed on first use."""

from collections.abc import Mapping
from copy import copy
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from lpdash.analysis.caching import cached_property
from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.fitted import FittedFilter, YearsWeights
from lpdash.analysis.estimate.methods import Request
from lpdash.analysis.estimate.ratios import Fit
from lpdash.analysis.evaluate.backtest import Backtest, Comparison, backtest_of
from lpdash.analysis.evaluate.outlook import Outlook
from lpdash.analysis.evaluate.recommendation import Recommendation, recommend
from lpdash.analysis.evaluate.revision_split import Split, data_shares, split_revisions
from lpdash.analysis.evaluate.scoring import (
    away_from,
    excluded_dates,
    lead_over,
    relative,
    replay_start,
    rms,
    scored_dates,
)
from lpdash.analysis.evaluate.trade_off import Standing, TradeOff, standing, trade_off
from lpdash.analysis.prepare.labels import Mask, Series
from lpdash.errors import InputError, match_option
from lpdash.filters import Filter, Floats


class RelativeRevision(NamedTuple):
    """How much the method in use is revised.

    Attributes
    ----------
    value : float
        Its RMS revision over the baseline's on the same dates; NaN if that is never revised. The
        baseline is Musgrave's filter, or the final trend's own ends.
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
        Its RMS revision, and that over the baseline's on the same dates.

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


class Findings(Outlook):
    """`Analysis` without its sentences, which are written from this."""

    @property
    def fits(self) -> Mapping[str, Fit]:
        """The paper's filters, in sample. One that does not exist at this h is left out."""
        return self._estimators.fits

    @property
    def paper_choice(self) -> str:
        """The in-sample winner among LC, QL, CQ and DAF."""
        return self._estimators.papers_winner

    @property
    def years_weights(self) -> YearsWeights | None:
        """A fitted filter's weights for every q, with their year; None for any other method."""
        method = self._in_use.replayed
        return method.this_year if isinstance(method, FittedFilter) else None

    def keeping(self, weights: YearsWeights | None) -> Self:
        """The same analysis with an earlier one's `years_weights`, if their year is not over.

        Revised data would move a fresh fit a little, and published weights must stay as they are.
        """
        own = self.years_weights
        if own is None or weights is None or not own.can_give_way_to(weights):
            return self
        template = copy(self)
        template.request = self.request._replace(kept=weights)
        kept = template._like_this(self.prepared, self.problem.replay)
        kept.bandwidth = self.bandwidth
        return kept

    @cached_property
    def excluded(self) -> Mask | None:
        """The dates that `exclude` names."""
        return excluded_dates(self.problem, self.exclude)

    @cached_property
    def scored(self) -> Mask:
        """The dates on which methods are compared."""
        return scored_dates(self.problem, self.excluded)

    @cached_property
    def scored_away_from_shocks(self) -> Mask:
        """Those of them more than h from any shock; all of them, if that would leave under half."""
        away = away_from(self._shock_positions, self.scored, self.h)
        return self.scored if away is None else away

    @property
    def recommendation(self) -> Recommendation:
        """The fixed filter that is expected to revise least, with its gain and its price."""
        return recommend(self._estimators, self.scored_away_from_shocks.tobytes())

    @property
    def to_publish(self) -> str:
        """The key of that filter, to pass as `family`."""
        return self.recommendation.key

    @property
    def trade_off(self) -> TradeOff:
        """Revision against noise passed, on the dates that the recommendation is judged on."""
        return trade_off(self._estimators, self.scored_away_from_shocks.tobytes(), self.to_publish)

    def standing(self, filter: Filter | None = None) -> Standing:
        """Where the method in use, or any other filter, stands in `trade_off`."""
        problem, method = self.problem, self._in_use.replayed
        if self.backtest is None:
            method = self._in_use.in_sample or method
        if filter is None:
            filter, revisions = method.filter(problem.n - 1, 0), method.revision
        else:
            revisions = problem.final - problem.apply(filter)
        return standing(self._estimators, filter, revisions, self.scored_away_from_shocks)

    @cached_property
    def backtest(self) -> Backtest | None:
        """Every method replayed; None on a series too short for that."""
        if replay_start(self.problem) is None:
            return None
        # Without its ratio, so that dragging the ratio does not rank every method again.
        request = self.request._replace(ratio=None)
        chosen = request if request.differs_from_ranked else None
        return backtest_of(
            self._estimators, self.scored, self._shock_positions, chosen, self.prepared
        )

    @property
    def is_x11_length(self) -> bool:
        """Whether the final trend and Musgrave's ends are those that X-11 would use."""
        return self.problem.is_henderson and self.bandwidth.is_x11s

    @property
    def best_fixed(self) -> str:
        """The usual fixed filter that passes a test in the replay, or else the in-sample winner."""
        return self.paper_choice if self.backtest is None else self.backtest.best_fixed

    def compare(self, method: str | None = None, *, near_shocks: bool = True) -> Comparison:
        """A replayed method, by default the one in use, against a fair baseline.

        That is Musgrave's filter at X-11's length. At any other, Musgrave's ratio was not meant for
        the series and is too easy to beat, so it is `best_fixed`. A final trend with ends of
        its own has those. With `near_shocks` off, the dates within h of a shock are left out.
        """
        is_fair = self.is_x11_length or self.problem.target.has_own_ends
        baseline = self.problem.baseline if is_fair else self.best_fixed
        replayed = self._in_use.replayed
        if method is not None:
            replayed = self._ranked(match_option("method", method, self._keys))
        dates = self.scored if near_shocks or not self.backtest else self.scored_away_from_shocks
        revisions = replayed.revision[dates], self._ranked(baseline).revision[dates]
        ratio, is_clear = lead_over(*revisions, self.h, self._data.rounding)
        return Comparison(baseline, self.is_x11_length, ratio, not is_clear)

    @cached_property
    def relative_revision(self) -> RelativeRevision:
        """Of the real-time line in `frame`."""
        value = self._relative(self._shown(self._in_use).revision, self.scored)
        return RelativeRevision(value, not self.is_in_sample and self.backtest is not None)

    @property
    def ranking_row(self) -> dict[str, float] | None:
        """The figures of the ranking for the method in use, with any ratio that was given."""
        return None if self.backtest is None else self.backtest.row(self._in_use.replayed)

    def relative_on(self, dates: Mask, method: str | None = None) -> float:
        """A method's replayed RMS revision over the baseline's; by default, the one in use."""
        replayed = self._in_use.replayed if method is None else self._estimators[method]
        return self._relative(replayed.revision, dates)

    def score(self, filter: Filter, target: Filter | None = None) -> Score:
        """Any filter's revisions toward `target`, by default the analysis' final trend."""
        estimates = self.problem.apply(filter)
        revisions = self.problem.apply(target or self.problem.symmetric) - estimates
        dates = self.scored & np.isfinite(revisions)
        if not dates.any():
            raise InputError(
                f"The filter is too long to score on {self.problem.n} observations. "
                "Use a shorter filter or a longer series."
            )
        real_time = pd.Series(self._data.in_units(estimates), self._data.index, name="real_time")
        real_time.iloc[: self._first_shown(filter.q)] = np.nan
        return Score(real_time, rms(revisions[dates]), self._relative(revisions, dates))

    @cached_property
    def revision_split(self) -> tuple[Split, tuple[float, float]]:
        """The data's and the filter's parts, and the data's share: see `Analysis.releases`."""
        split = split_revisions(self._shown(self._in_use))
        return split, data_shares(split, self.scored, self._data.rounding)

    @property
    def _shock_positions(self) -> tuple[int, ...]:
        # Where the gap from the trend is the thing measured, a recession left in is no shock.
        left_in = () if self.problem.target.declared.has_gap else self.prepared.shocks_left
        return tuple(shock.position for shock in (*self.prepared.shocks, *left_in))

    def _ranked(self, key: str) -> Estimator:
        """A method as it stands in the ranking."""
        request = self.request._replace(ratio=None) if key == self.request.key else Request(key)
        return request.build(self._estimators)

    def _relative(self, revisions: Floats, dates: Mask) -> float:
        benchmark = self._estimators[self.problem.baseline].revision
        return relative(revisions[dates], benchmark[dates], self._data.rounding)
