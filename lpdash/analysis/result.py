"""One series, analysed: the findings, with the sentences that explain them."""

import math
from collections.abc import Callable
from copy import copy
from typing import Self

import pandas as pd

from lpdash.analysis.caching import cached_property
from lpdash.analysis.evaluate.findings import Findings
from lpdash.analysis.explain import phrases
from lpdash.analysis.explain.finding import (
    cycle_sentence,
    direction,
    finding,
    is_flat,
    turn_sentence,
    withheld,
)
from lpdash.analysis.explain.notices import notices
from lpdash.analysis.explain.releases import ReleaseReport, report_releases
from lpdash.analysis.explain.summary import Summary, dominance, preparation, summarise
from lpdash.analysis.explain.verdict import about_the_replay, verdict
from lpdash.analysis.next_period import UpdateReport, continued, one_period_longer, turning_value
from lpdash.analysis.prepare.labels import Series
from lpdash.errors import InputError
from lpdash.formatting import html_summary


class NoUpdateError(InputError, AttributeError):
    """Also an AttributeError, so that `hasattr` and a notebook's completion work."""


class Analysis(Findings):
    """The trend of a series, how it was estimated, and how far it may be revised.

    `analyze` makes one. Trends are in the series' own units; with `log`, errors and weights are
    in logs. Each part is computed when it is first asked for.

    Attributes
    ----------
    frame : DataFrame
        observed, trend (the best estimate now), final, real_time and revision; also adjusted, if
        a season was taken out.
    h, method, ratio, log
        What was used, whether given or chosen. `bandwidth` says how h came about.
    summary : Summary
        The answer in three lines. `verdict` has the evidence, and `notices` the warnings.
    to_publish : str
        The key of the fixed filter to publish; `recommendation` has its figures.
    band, noise_band : DataFrame or None
        lower and upper: for the revisions still to come, and for the noise in a fixed filter.
    rising : float
        The chance that the final trend is rising at the last date; `direction` in words.
    chance_of_turn : dict
        The chances that a "peak" and a "trough" have just passed; `turn_sentence` in words.
    cycle : Series
        The series less its trend, in per cent under logs. `cycles` has it in real time.
    growth, turning_points, implicit_forecasts, mcd
        What the trend is doing. `growth_over` takes any span, and gives a range.
    shocks : DataFrame
        The outliers and shifts that were set aside. `preparation` sums up all such steps.
    newest_extreme : NewestExtreme or None
        While the newest value is an undecided shock, the trend if it passes and if it lasts.
    x13_trend : Series or None
        X-13's own trend, if it took the season out.
    fits : mapping of str to Fit
        The paper's filters, in sample.
    backtest : Backtest or None
        Every method replayed, if the series is long enough.
    releases : ReleaseReport or None
        With `vintages`, what the real releases add.
    update_report : UpdateReport or None
        After `update`, why the trend moved, in words. `changes` has the figures.

    References
    ----------
    Proietti and Luati (2008), Annals of Applied Statistics, doi:10.1214/08-AOAS195.

    Examples
    --------
    >>> import lpdash
    >>> a = lpdash.analyze(lpdash.read_example("housing"), h=6)
    >>> a.method, len(a.band)
    ('auto', 6)
    >>> last_year = a.vintage(-13)
    >>> bool(last_year.index[-1] == a.frame.index[-13])
    True
    """

    update_report: UpdateReport | None = None

    def __repr__(self) -> str:
        first, last = map(self.frequency.label, self.frame.index[[0, -1]])
        ratio = "" if self.ratio is None else f" at ratio {self.ratio:.3g}"
        trend = self.format_level(self.frame["trend"].iloc[-1])
        return (
            f"<Analysis of {len(self.frame):,} observations, {first} to {last}: h = {self.h}, "
            f"{self.method}{ratio}{', in logs' if self.log else ''}; latest trend {trend}>"
        )

    def _repr_html_(self) -> str:
        facts = {
            "Turns": self.turn_sentence,
            "Filter to publish": self.summary.fixed_filter,
            "Preparation": self.preparation,
            "Method": phrases.method_name(self.method),
        }
        if self.releases:
            facts["Releases"] = f"{self.releases.summary} {self.releases.sentence}"
        elif self.band is not None:
            facts["Band"] = "Lower to upper holds 9 times in 10, if the data are not revised."
        if self.update_report:
            facts["Update"] = f"{self.update_report.sentence} {self.update_report.turns}"
        if self.notices:
            facts["Note"] = " ".join(self.notices)
        latest = self.frame[["observed", "trend"]].tail(min(self.h, 6))
        latest = latest if self.band is None else latest.join(self.band)
        rows = [
            [self.frequency.label(date), *map(self.format_level, values)]
            for date, values in zip(latest.index, latest.to_numpy(), strict=True)
        ]
        return html_summary(self.finding, facts, [["", *latest.columns], *rows])

    @cached_property
    def finding(self) -> str:
        """What the trend is doing today: the first line of `summary`, without its cost."""
        return finding(self)

    @cached_property
    def turn_sentence(self) -> str:
        """The last notable turn, and any likely new one with its chance."""
        return turn_sentence(self)

    @property
    def cycle_sentence(self) -> str:
        """How often the real-time cycle had the wrong sign."""
        return cycle_sentence(self)

    @property
    def withheld(self) -> str:
        """Why `chance_of_turn` is NaN, and with it any limits of growth; empty if it is not."""
        return withheld(self)

    @cached_property
    def summary(self) -> Summary:
        """Three short lines: the finding, the best fixed filter and the best method."""
        return summarise(self)

    @cached_property
    def verdict(self) -> str:
        """The evidence behind `summary`, with the tests' detail."""
        return verdict(self)

    @property
    def replay_note(self) -> str:
        """Which dates were replayed, and what of today's they use."""
        return about_the_replay(self)

    @property
    def notices(self) -> tuple[str, ...]:
        """What the analyst should know before trusting the result."""
        return (*(self.update_report.notes if self.update_report else ()), *self._notices)

    @cached_property
    def _notices(self) -> tuple[str, ...]:
        return tuple(notices(self))

    @property
    def changes(self) -> pd.DataFrame:
        """After `update`, by date: previous, trend, revised_data, new_data and refit.

        The last three sum to trend − previous; with `log`, to log(trend) − log(previous).
        """
        if self.update_report is None:
            raise NoUpdateError("There is no last month to compare with. Use lpdash.update.")
        return self.update_report.changes

    def with_update_report(self, report: UpdateReport) -> Self:
        updated = copy(self)
        updated.update_report = report
        return updated

    def what_if(self, value: float) -> Series:
        """The trend, one period longer, that `update` would give if the next value were `value`.

        It leaves out any earlier releases.
        """
        return continued(self, one_period_longer(self.prepared, value)).trend

    @cached_property
    def turning_value(self) -> float:
        """The next value above which the trend would be rising into the next period.

        It is −inf or inf if the trend would be rising, or falling, at any plausible value.
        """
        return turning_value(self.prepared, self.what_if)

    @cached_property
    def releases(self) -> ReleaseReport | None:
        """What the replay on real releases found; None for an ordinary series."""
        aligned = self.problem.replay.releases
        return None if aligned is None else report_releases(self, aligned)

    @property
    def preparation(self) -> str:
        """One line, such as "In logs · adjusted by X-13 · 3 shocks · 13 terms"."""
        return preparation(self.prepared, self.h)

    @property
    def direction(self) -> str:
        """Rising, Falling, or "No clear direction" when `rising` is near even odds."""
        return direction(math.nan if is_flat(self) else self.rising)

    @property
    def mcd_sentence(self) -> str:
        """Over how many periods a change in the series means something."""
        return dominance(self)

    @property
    def target(self) -> str:
        """The final trend that revisions are measured against, in words."""
        return phrases.final_trend(self.problem, self.method if self.own_target else None)

    @cached_property
    def format_level(self) -> Callable[[float], str]:
        """Writes a value of the series to as many places as its movements call for."""
        return phrases.level_format(self.prepared.data)
