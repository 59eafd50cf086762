"""Every method as it would have run at the time, ranked by how much it was revised."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis.estimate.estimators import Estimator
from lpdash.analysis.estimate.methods import BENCHMARK, FIXED_FILTERS, METHODS, Replays
from lpdash.analysis.evaluate.scoring import distinguishable, relative, rms
from lpdash.analysis.evaluate.turning_points import TURN_REACH, TurnRecord, turn_record
from lpdash.analysis.evaluate.uncertainty import chance_of_rising, past_half_widths
from lpdash.analysis.lazy import cached_property
from lpdash.analysis.prepare.labels import Index, Mask, Series
from lpdash.filters import Floats
from lpdash.formatting import fixed, html_summary, rounded

# Statistics that need whole vintages use as many of the latest dates as fill this many cells.
_VINTAGE_CELLS = 500_000
# Auto counts as beaten when another method's RMS revision is at least this much lower.
NOTABLE_LEAD = 0.01


class Comparison(NamedTuple):
    """A method against a fair baseline, as `Analysis.compare` gives it.

    Attributes
    ----------
    baseline : str
        A key of `METHODS`.
    is_x11 : bool
        Whether that is X-11's own filter, at the length that X-11 would choose.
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
    ranking, scores, by_q : DataFrame
        How much each method was revised on `dates`, in logs if `log`.
    best_fixed, best_method, tied
        Keys of `METHODS`.
    on_releases : bool
        Whether the data are real releases, and not today's series cut short.
    hindsight : bool
        Whether a season or shocks were first taken out, with the help of the whole sample.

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

    def __init__(
        self,
        replays: Replays,
        start: int,
        scored: Mask,
        chosen: str,
        hindsight: bool,
        bases: Floats | None,
    ) -> None:
        self._keys = [key for key, method in METHODS.items() if method.ranked or key == chosen]
        self.hindsight, self._bases = hindsight, bases
        self._replays, self._start, self._scored = replays, start, scored
        self._history, self._data = replays.history, replays.history.data
        self.h, self.log = self._history.h, self._data.log

    def __repr__(self) -> str:
        best, share = next(iter(self.scores["relative"].items()))
        return f"<{self._title}; least revised: {best}, {fixed(share)} of Musgrave>"

    def _repr_html_(self) -> str:
        rows = [
            [str(key), rounded(row["rms"]), fixed(row["relative"]), rounded(row["bias"])]
            for key, row in self.scores[~self.scores["own_target"]].to_dict("index").items()
        ]
        heading = ["Method", "RMS revision", "Over Musgrave's", "Bias"]
        return html_summary(self._title, {"Tied": ", ".join(self.tied) or "none"}, [heading, *rows])

    @property
    def _title(self) -> str:
        first, last = map(self._data.frequency.label, self.dates[[0, -1]])
        scope = " on real releases" * self.on_releases + ", in logs" * self.log
        return f"Backtest of {len(self.scores)} methods at h = {self.h}{scope}, {first} to {last}"

    @property
    def on_releases(self) -> bool:
        return self._bases is not None

    @property
    def dates(self) -> Index:
        """The dates that are scored."""
        return self._data.index[self._scored]

    @cached_property
    def real_time(self) -> pd.DataFrame:
        """A column for each method, in the series' own units; NaN in the warm-up."""
        table = np.column_stack([method.real_time for method in self._methods.values()])
        return self._in_units(table, list(self._methods), self._start)

    @cached_property
    def final(self) -> Series:
        first = self._history.vintages.first_released
        return self._in_units(self._history.final[:, None], ["final"], first)["final"]

    @cached_property
    def band(self) -> pd.DataFrame:
        """Auto's 90% band for each date, as it stood at that date: lower and upper."""
        auto = self._replays["auto"]
        limits = auto.real_time[:, None] + np.outer(past_half_widths(auto), [-1, 1])
        return self._in_units(limits, ["lower", "upper"], self._start)

    @cached_property
    def rising(self) -> Series:
        """At each date, auto's chance that the final trend is rising there; NaN in the warm-up."""
        chances = np.full(self._history.n, np.nan)
        chances[self._start :] = chance_of_rising(self._replays["auto"], self._start)
        return pd.Series(chances, self._data.index, name="rising").reindex(
            self._data.untrimmed_index
        )

    @cached_property
    def scores(self) -> pd.DataFrame:
        """The quick part of `ranking`: rms, relative, bias and own_target."""
        benchmark, rows = self._revisions(BENCHMARK), {}
        for key in self._methods:
            revisions = self._revisions(key)
            rows[key] = {
                "rms": rms(revisions),
                "relative": relative(revisions, benchmark, self._data.rounding),
                "bias": revisions.mean(),
                "own_target": METHODS[key].own_target,
            }
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")
        return table.sort_values(["own_target", "rms"], kind="stable")

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row for each method, best first, then those with a final trend of their own.

        `relative` is `rms` over Musgrave's, and `bias` the mean revision. `turn_delay` is the
        mean number of periods until a turning point shows for good; `false_alarms` counts those
        that showed and came to nothing.
        """
        records = [self._from_vintages[key][1] for key in self.scores.index]
        return self.scores.assign(
            turn_delay=[record.delay for record in records],
            false_alarms=[record.false_alarms for record in records],
        )[["rms", "relative", "bias", "turn_delay", "false_alarms", "own_target"]]

    @cached_property
    def by_q(self) -> pd.DataFrame:
        """The RMS revision still to come after q more observations; a column for each method."""
        columns = {key: np.append(self._from_vintages[key][0], 0) for key in self.scores.index}
        return pd.DataFrame(columns).rename_axis("q")

    @cached_property
    def tied(self) -> tuple[str, ...]:
        """The best method and those that a test cannot tell from it; empty if it stands alone."""
        best, *rivals = self.scores.index[~self.scores["own_target"]]
        close = [key for key in rivals if not self.differ(best, key)]
        return (best, *close) if close else ()

    @cached_property
    def best_fixed(self) -> str:
        """The least revised of the filters whose weights could be published."""
        return str(next(key for key in self.scores.index if key in FIXED_FILTERS))

    @cached_property
    def best_method(self) -> str:
        """Auto, unless another method beat it notably and by more than chance."""
        errors = self.scores["rms"][~self.scores["own_target"]]
        best = str(errors.index[0])
        notable = errors[best] < (1 - NOTABLE_LEAD) * errors["auto"]
        return best if notable and self.differ(best, "auto") else "auto"

    def differ(self, first: str, second: str) -> bool:
        """Whether two methods' squared revisions differ by more than chance, at the 5% level."""
        revisions = self._revisions(first), self._revisions(second)
        return distinguishable(*revisions, self.h, self._data.rounding)

    def _in_units(self, table: Floats, columns: list[str], start: int) -> pd.DataFrame:
        values = self._data.restored(table)
        values[:start] = np.nan
        if self._bases is not None:
            values *= self._bases[:, None]
        return pd.DataFrame(values, self._data.index, columns).reindex(self._data.untrimmed_index)

    @cached_property
    def _methods(self) -> dict[str, Estimator]:
        return self._replays.possible(self._keys)

    def _revisions(self, key: str) -> Floats:
        return self._replays[key].revision[self._scored]

    @cached_property
    def _from_vintages(self) -> dict[str, tuple[Floats, TurnRecord]]:
        h, depth = self.h, self.h + 2 * TURN_REACH + 1
        stop = min(int(np.flatnonzero(self._scored)[-1]) + 2 * depth, self._history.n)
        dates = slice(max(self._start, stop - _VINTAGE_CELLS // depth), stop)
        scored = self._scored[dates]
        # Row t + q, column q holds the estimate for t after q more observations.
        later = np.flatnonzero(scored)[:, None] + np.arange(h), np.arange(h)
        found = {}
        for key, method in self._methods.items():
            vintages = method.tails(dates, depth)
            revisions = method.final[dates][scored, None] - vintages[later]
            record = turn_record(vintages, scored, h, self._data.rounding)
            found[key] = np.sqrt(np.mean(revisions**2, axis=0)), record
        return found
