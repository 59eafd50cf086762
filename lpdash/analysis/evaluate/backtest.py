"""Every method as it would have run at the time, ranked by how much it was revised."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis.caching import cached, cached_property
from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.methods import (
    FITTED_FILTERS,
    FIXED_FILTERS,
    METHODS,
    EstimatorCache,
    Request,
)
from lpdash.analysis.estimate.problem import RevisionProblem
from lpdash.analysis.evaluate.band import past_bands
from lpdash.analysis.evaluate.growth import past_growth
from lpdash.analysis.evaluate.possible_trends import past_turn_chances
from lpdash.analysis.evaluate.scoring import (
    SHOCKS_MATTER,
    away_from,
    differ,
    lead_over,
    relative,
    replay_start,
    rms,
)
from lpdash.analysis.evaluate.turning_points import TURN_REACH, TurnRecord, turn_record
from lpdash.analysis.evaluate.uncertainty import chance_of_rising
from lpdash.analysis.prepare import Prepared
from lpdash.analysis.prepare.labels import Index, Mask, Series
from lpdash.filters import Floats
from lpdash.formatting import fixed, html_summary, rounded

# Statistics that need whole vintages use as many of the latest dates as fill this many cells.
_VINTAGE_CELLS = 500_000

# The RMS revision to come for each q, and the record on turning points.
_VintageRecord = tuple[Floats, TurnRecord]


class Comparison(NamedTuple):
    """A method against a fair baseline, as `Analysis.compare` gives it.

    Attributes
    ----------
    baseline : str
        A key of `METHODS`.
    is_x11 : bool
        Whether that is Musgrave's filter at the length that X-11 would choose.
    relative : float
        The method's RMS revision over the baseline's.
    tied : bool
        Whether the gap is under 1%, or may be chance.

    Examples
    --------
    >>> import lpdash
    >>> lpdash.analyze(lpdash.read_example("production"), h="x11").compare("musgrave")
    Comparison(baseline='musgrave', is_x11=True, relative=1.0, tied=True)
    """

    baseline: str
    is_x11: bool
    relative: float
    tied: bool


class Backtest:
    """Every method replayed: at each date it sees the data known then, and nothing else.

    `backtest` makes one. A revision is the final trend less the real-time estimate. A method that
    does not exist at this h, such as a cubic fit to three points, is left out.

    Attributes
    ----------
    real_time : DataFrame
        A column for each method; NaN in the warm-up.
    final : Series
        The symmetric filter's trend, known h periods later.
    band : DataFrame
        lower and upper: auto's 90% band for each date, as it stood then. With `on_releases`,
        these three are in the units of each date's first release.
    rising : Series
        At each date, auto's chance that the final trend is rising there.
    chance_of_turn : DataFrame
        peak and trough: at each date, auto's chances that one had just passed.
    ranking, scores, by_q : DataFrame
        How much each method was revised on `dates`, in logs if `log`.
    baseline, best_fixed, best_method, tied
        Keys of `METHODS`. The baseline is Musgrave's filter, or the final trend's own ends.
    on_releases : bool
        Whether the data are real releases, and not today's series cut short.
    away_from_shocks : Backtest or None
        The same without the dates within h of a shock, if there are any.
    hindsight : bool
        Always False: the season and the shocks are found afresh at each date.

    References
    ----------
    Diebold and Mariano (1995), Journal of Business and Economic Statistics 13(3), for the ties.

    Examples
    --------
    >>> import lpdash
    >>> b = lpdash.backtest(lpdash.read_example("production"), h=6, log=True)
    >>> bool(b.ranking["relative"]["auto"] < b.ranking["relative"]["musgrave"] == 1)
    True
    """

    hindsight = False

    def __init__(
        self,
        problem: RevisionProblem,
        methods: Mapping[str, Estimator],
        own_targets: set[str],
        scored: Mask,
        shocks: tuple[int, ...] = (),
        prepared: Prepared | None = None,
        records: dict[str, _VintageRecord] | None = None,
    ) -> None:
        self._prepared = prepared
        self._problem, self._methods, self._own_targets = problem, methods, own_targets
        self.scored, self._shocks, self._data = scored, shocks, problem.data
        self._vintage_records = {} if records is None else records
        self._start = replay_start(problem) or 0
        self.h, self.log = problem.h, self._data.log
        self.target, self.baseline = problem.target, problem.baseline

    def __repr__(self) -> str:
        best, share = next(iter(self.scores["relative"].items()))
        return f"<{self._title}; least revised: {best}, {fixed(share)} of {self._baseline_label}>"

    def _repr_html_(self) -> str:
        rows = [
            [str(key), rounded(row["rms"]), fixed(row["relative"]), rounded(row["bias"])]
            for key, row in self.scores[~self.scores["own_target"]].to_dict("index").items()
        ]
        heading = ["Method", "RMS revision", f"Over {self._baseline_label}'s", "Bias"]
        return html_summary(self._title, {"Tied": ", ".join(self.tied) or "none"}, [heading, *rows])

    @property
    def _baseline_label(self) -> str:
        return self.baseline if self.baseline.isupper() else self.baseline.capitalize()

    @property
    def _title(self) -> str:
        first, last = map(self._data.frequency.label, self.dates[[0, -1]])
        scope = " on real releases" if self.on_releases else ""
        scope += ", in logs" if self.log else ""
        return f"Backtest of {len(self.scores)} methods at h = {self.h}{scope}, {first} to {last}"

    @property
    def on_releases(self) -> bool:
        return self._problem.replay.releases is not None

    @property
    def dates(self) -> Index:
        """The dates that are scored."""
        return self._data.index[self.scored]

    @cached_property
    def real_time(self) -> pd.DataFrame:
        """A column for each method, in the series' own units; NaN in the warm-up."""
        table = np.column_stack([method.real_time for method in self._methods.values()])
        return self._in_units(table, list(self._methods), self._start)

    @cached_property
    def final(self) -> Series:
        first = self._problem.replay.first_released
        return self._in_units(self._problem.final[:, None], ["final"], first)["final"]

    @cached_property
    def band(self) -> pd.DataFrame:
        """Auto's 90% band for each date, as it stood at that date: lower and upper."""
        limits = past_bands(self._prepared, self._methods["auto"])
        return self._in_units(limits, ["lower", "upper"], self._start)

    @cached_property
    def rising(self) -> Series:
        """At each date, auto's chance that the final trend is rising there; NaN in the warm-up."""
        chances = np.full(self._problem.n, np.nan)
        chances[self._start :] = chance_of_rising(self._methods["auto"], self._start)
        chances[self._problem.replay.undecided != 0] = np.nan
        return pd.Series(chances, self._data.index, name="rising").reindex(
            self._data.untrimmed_index
        )

    @cached_property
    def chance_of_turn(self) -> pd.DataFrame:
        """Auto's chances of a "peak" and of a "trough", as they stood at each date."""
        return past_turn_chances(self._methods["auto"], self._start)

    def growth_over(self, periods: int = 1, *, annual: bool = False) -> pd.DataFrame:
        """Auto's latest growth with its lower and upper limits, as they stood at each date."""
        return past_growth(self._methods["auto"], self._start, periods, annual)

    @cached_property
    def scores(self) -> pd.DataFrame:
        """The quick part of `ranking`: rms, relative, bias and own_target."""
        rows = {
            key: self._sizes(method) | {"own_target": key in self._own_targets}
            for key, method in self._methods.items()
        }
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")
        return table.sort_values(["own_target", "rms"], kind="stable")

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row for each method, best first, then those with a final trend of their own.

        `relative` is `rms` over the baseline's, and `bias` the mean revision. `turn_delay` is the
        mean number of periods until a turning point shows for good; `false_alarms` counts those
        that showed and came to nothing.
        """
        records = [self.turns_of(key) for key in self.scores.index]
        return self.scores.assign(
            turn_delay=[record.delay for record in records],
            false_alarms=[record.false_alarms for record in records],
        )[["rms", "relative", "bias", "turn_delay", "false_alarms", "own_target"]]

    @cached_property
    def by_q(self) -> pd.DataFrame:
        """The RMS revision still to come after q more observations; a column for each method."""
        columns = {key: self.by_q_of(key) for key in self.scores.index}
        return pd.DataFrame(columns).rename_axis("q")

    @cached_property
    def tied(self) -> tuple[str, ...]:
        """The best method and those that a test cannot tell from it; empty if it stands alone."""
        best, *rivals = self.scores.index[~self.scores["own_target"]]
        close = [key for key in rivals if not self.differ(best, key)]
        return (best, *close) if close else ()

    @cached_property
    def away_from_shocks(self) -> "Backtest | None":
        dates = away_from(self._shocks, self.scored, self.h)
        if dates is None:
            return None
        return Backtest(self._problem, self._methods, self._own_targets, dates, (), self._prepared)

    @cached_property
    def shocks_decide(self) -> bool:
        """Whether the rows that matter read differently without the dates near a shock."""
        if (calm := self.away_from_shocks) is None:
            return False
        gaps = [self._relative(key) - calm._relative(key) for key in self.main_rows]
        changes_verdict = self._beats("auto", self.baseline) != calm._beats("auto", self.baseline)
        return changes_verdict or any(abs(gap) >= SHOCKS_MATTER for gap in gaps)

    @cached_property
    def best_fixed(self) -> str:
        """The baseline, unless LC, QL, CQ, DAF or CN beats it: then the least revised of those."""
        rivals = self._best_first(FIXED_FILTERS)
        return next((key for key in rivals if self.beats(key, self.baseline)), self.baseline)

    @cached_property
    def best_method(self) -> str:
        """Auto, unless the least revised method beats it. The fitted filters are left out."""
        best = next(str(key) for key in self.scores.index if key not in FITTED_FILTERS)
        return best if self.beats(best, "auto") else "auto"

    @cached_property
    def main_rows(self) -> tuple[str, ...]:
        """The rows that matter, best first: auto, the best method and the leading fixed filters."""
        least_fixed = self._best_first(FIXED_FILTERS)[0]
        keys = {"auto", self.best_method, self.best_fixed, least_fixed, self.baseline}
        return tuple(key for key in self.scores.index if key in keys)

    def beats(self, first: str, second: str) -> bool:
        """Whether the first method revised less than the second, and by more than chance.

        One crisis can swamp the test, so a lead also counts if it is clear away from the shocks.
        """
        calm = self.away_from_shocks
        is_ahead = rms(self._revisions(first)) < rms(self._revisions(second))
        return is_ahead and any(each and each._beats(first, second) for each in (self, calm))

    def differ(self, first: str, second: str) -> bool:
        """Whether two methods' squared revisions differ by more than chance, at the 5% level."""
        revisions = self._revisions(first), self._revisions(second)
        return differ(*revisions, self.h, self._data.rounding)

    def __contains__(self, key: str) -> bool:
        return key in self._methods

    def by_q_of(self, key: str) -> Floats:
        """One column of `by_q`, without the cost of the others."""
        return np.append(self._from_vintages(key)[0], 0)

    def turns_of(self, key: str) -> TurnRecord:
        """One method's record on turning points, without the cost of the others'."""
        return self._from_vintages(key)[1]

    def row(self, method: Estimator) -> dict[str, float]:
        """The figures of `ranking` for any other estimator on the same replay."""
        delay, false_alarms = self._by_vintage(method)[1]
        return self._sizes(method) | {"turn_delay": delay, "false_alarms": false_alarms}

    def _beats(self, first: str, second: str) -> bool:
        revisions = self._revisions(first), self._revisions(second)
        ratio, is_clear = lead_over(*revisions, self.h, self._data.rounding)
        return is_clear and ratio < 1

    def _relative(self, key: str) -> float:
        return relative(self._revisions(key), self._revisions(self.baseline), self._data.rounding)

    def _sizes(self, method: Estimator) -> dict[str, float]:
        revisions = method.revision[self.scored]
        return {
            "rms": rms(revisions),
            "relative": relative(revisions, self._revisions(self.baseline), self._data.rounding),
            "bias": revisions.mean(),
        }

    def _in_units(self, table: Floats, columns: list[str], start: int) -> pd.DataFrame:
        values = self._data.in_units(table)
        values[:start] = np.nan
        if releases := self._problem.replay.releases:
            values *= releases.bases[:, None]
        return pd.DataFrame(values, self._data.index, columns).reindex(self._data.untrimmed_index)

    def _revisions(self, key: str) -> Floats:
        return self._methods[key].revision[self.scored]

    def _from_vintages(self, key: str) -> _VintageRecord:
        if key not in self._vintage_records:
            self._vintage_records[key] = self._by_vintage(self._methods[key])
        return self._vintage_records[key]

    def _best_first(self, keys: tuple[str, ...]) -> list[str]:
        """Those of `keys` that exist, in the order of `scores`, without building any other."""
        found = [key for key in METHODS if key in keys and key in self._methods]
        return sorted(found, key=lambda key: rms(self._revisions(key)))

    def _by_vintage(self, method: Estimator) -> _VintageRecord:
        h, depth = self.h, self.h + 2 * TURN_REACH + 1
        stop = min(int(np.flatnonzero(self.scored)[-1]) + 2 * depth, self._problem.n)
        dates = slice(max(self._start, stop - _VINTAGE_CELLS // depth), stop)
        scored, tails = self.scored[dates], method.tails(dates, depth)
        # Row t + q, column q holds the estimate for t after q more observations.
        later = np.flatnonzero(scored)[:, None] + np.arange(h), np.arange(h)
        revisions = method.final[dates][scored, None] - tails[later]
        record = turn_record(tails, scored, h, self._data.rounding)
        return np.sqrt(np.mean(revisions**2, axis=0)), record


class _RankedMethods(Mapping[str, Estimator]):
    """Every ranked method at its defaults, and the `chosen` one. None is built until it is read."""

    def __init__(self, estimators: EstimatorCache, chosen: dict[str, Estimator]) -> None:
        self._estimators, self._chosen = estimators, chosen

    def __getitem__(self, key: str) -> Estimator:
        if key in self._chosen:
            return self._chosen[key]
        return self._estimators.possible([key] if METHODS[key].ranked else [])[key]

    def __iter__(self) -> Iterator[str]:
        ranked = self._estimators.possible(key for key in METHODS if METHODS[key].ranked)
        return iter(ranked | self._chosen)

    def __len__(self) -> int:
        return sum(1 for _ in self)


def backtest_of(
    estimators: EstimatorCache,
    scored: Mask,
    shocks: tuple[int, ...],
    chosen: Request | None,
    prepared: Prepared,
) -> Backtest:
    problem = estimators.problem
    own_targets = {key for key, method in METHODS.items() if method.own_target}
    if chosen and chosen.own_target(problem):
        own_targets.add(chosen.key)
    built, records = _costly_parts(estimators, scored.tobytes(), chosen)
    methods = _RankedMethods(estimators, built)
    return Backtest(problem, methods, own_targets, scored, shocks, prepared, records)


@cached
def _costly_parts(
    estimators: EstimatorCache, scored: bytes, chosen: Request | None
) -> tuple[dict[str, Estimator], dict[str, _VintageRecord]]:
    """What the backtests of one series at one h share.

    A whole `Backtest` refers back to this cache, and that cycle would keep the series in memory.
    """
    return {chosen.key: chosen.build(estimators)} if chosen else {}, {}
