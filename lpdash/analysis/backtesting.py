"""Every method as it would have run at the time, ranked by how much it was revised."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis.band import chance_of_rising
from lpdash.analysis.estimators import Estimator
from lpdash.analysis.labels import Index, Mask, Series
from lpdash.analysis.lazy import cached_property
from lpdash.analysis.methods import BENCHMARK, FIXED_FILTERS, METHODS, Replays
from lpdash.analysis.scoring import distinguishable, relative, rms
from lpdash.analysis.turning import TURN_REACH, TurnRecord, turn_record
from lpdash.filters import Floats

# Statistics that need whole vintages use as many of the latest dates as fill this many cells.
_VINTAGE_CELLS = 500_000
# Auto counts as beaten when another method's RMS revision is at least this much lower.
NOTABLE_LEAD = 0.01


class Comparison(NamedTuple):
    """A method's RMS revision over that of the method `baseline`, and whether the two are tied.

    `is_x11` says that the baseline is X-11's own filter, at the length that X-11 would choose.
    """

    baseline: str
    is_x11: bool
    relative: float
    tied: bool


class Backtest:
    """At each date a method sees the series up to that date and nothing else.

    A revision is the final trend less the real-time estimate. Scores are in logs if `log`.
    A method that does not exist at this h, such as a cubic fit to three points, is left out.
    With `hindsight`, the series was prepared from the whole sample before it was replayed.
    """

    def __init__(
        self, replays: Replays, start: int, scored: Mask, chosen: str, hindsight: bool
    ) -> None:
        self._keys = [key for key, method in METHODS.items() if method.ranked or key == chosen]
        self.hindsight = hindsight
        self._replays, self._start, self._scored = replays, start, scored
        self._history, self._data = replays.history, replays.history.data
        self.h, self.log = self._history.h, self._data.log

    @property
    def dates(self) -> Index:
        """The dates that are scored."""
        return self._data.index[self._scored]

    @cached_property
    def real_time(self) -> pd.DataFrame:
        """A column for each method, in the series' own units; NaN in the warm-up."""
        table = np.column_stack([method.real_time for method in self._methods.values()])
        table[: self._start] = np.nan
        frame = pd.DataFrame(self._data.restored(table), self._data.index, list(self._methods))
        return frame.reindex(self._data.untrimmed_index)

    @cached_property
    def final(self) -> Series:
        return self._data.series(self._history.final, "final").reindex(self._data.untrimmed_index)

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
            vintages = method.vintages(dates, depth)
            revisions = method.final[dates][scored, None] - vintages[later]
            record = turn_record(vintages, scored, h, self._data.rounding)
            found[key] = np.sqrt(np.mean(revisions**2, axis=0)), record
        return found
