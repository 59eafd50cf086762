"""Many series, analysed: the ranking of fixed filters, and each series under the best of them."""

import math
from collections.abc import Sequence
from functools import cached_property

import pandas as pd

from lpdash.errors import match_option, whole_number
from lpdash.exports.rows import SummaryRow
from lpdash.filters import Filter
from lpdash.formatting import html_summary
from lpdash.many import wording
from lpdash.many.job import Job, SeriesTrend
from lpdash.many.ranking import MUSGRAVE, Ranking


class ManyAnalysis:
    """Fixed filters ranked over many series. `analyze_many` makes one.

    Attributes
    ----------
    best : str
        The filter to recommend: "musgrave", unless another's lead is beyond chance.
    answer : str
        The same in a sentence. `notices` has the warnings.
    ranking : DataFrame
        A row for each filter, best first. median and worst are of the series' RMS revisions over
        Musgrave's, and wins is the share below 1. noise_passed is at q = 0, false_turns is per 100
        periods, and ratio is today's δ²/σ². A filter with own_target ends in another final trend
        than Henderson's, so it comes last and is not recommended.
    relative : DataFrame
        Series down, filters across: the RMS revision over Musgrave's.
    summary : DataFrame
        A row for each series under `best`, with the columns of ``lpdash trend --all``.
    trends : DataFrame
        A column for each series: its trend by `best`.
    problems : dict
        Each series that could not be analysed, and why.

    References
    ----------
    docs/many.md

    Examples
    --------
    >>> import lpdash
    >>> m = lpdash.analyze_many({"starts": lpdash.read_example("housing"), "short": [1, 2, 3]})
    >>> list(m.trends), list(m.problems), len(m.filter("fitted", q=0).weights)
    (['starts'], ['short'], 7)
    """

    def __init__(self, job: Job, ranking: Ranking, outcomes: Sequence[SeriesTrend]) -> None:
        self.job, self.scores, self._outcomes = job, ranking, outcomes
        self.h, self.frequency, self.best = job.h, ranking.frequency, ranking.best
        self.ranking, self.relative = ranking.table, ranking.relative
        self.answer, self.notices = wording.answer(ranking), wording.notices(ranking)
        self.rows = [scored_row(each.row, ranking) for each in outcomes]
        self.documents = [each.document for each in outcomes if each.document]
        self.problems = {row.series: row.problem for row in self.rows if row.problem}

    def __repr__(self) -> str:
        return f"<ManyAnalysis of {len(self.rows):,} series at h = {self.h}: {self.best} is best>"

    def _repr_html_(self) -> str:
        table = wording.ranking_table(self.scores)
        facts = {"Scored": wording.scope(self.scores)}
        if self.notices:
            facts["Note"] = " ".join(self.notices)
        headings = [heading for heading, _ in table.header]
        return html_summary(self.answer, facts, [headings, *table.rows.values()])

    def filter(self, name: str | None = None, q: int = 0) -> Filter:
        """Today's weights of a row of `ranking`, by default `best`, with q future observations."""
        return self.filters(name)[whole_number("q", q, 0, self.h)]

    def filters(self, name: str | None = None) -> list[Filter]:
        """The same for every q, as ``analyze(family=...)`` takes them."""
        choices = self.scores.choices
        name = self.best if name is None else name
        key = name if name in choices else match_option("filter", name, choices)
        return list(choices[key].filters)

    @cached_property
    def summary(self) -> pd.DataFrame:
        names = [row.series for row in self.rows]
        rows = [row._replace(notices=" ".join(row.notices)) for row in self.rows]  # type: ignore[arg-type]
        return pd.DataFrame(rows, names)

    @cached_property
    def trends(self) -> pd.DataFrame:
        trends = {each.row.series: each.trend for each in self._outcomes if each.trend is not None}
        if not trends:
            return pd.DataFrame()
        in_order = all(trend.index.is_monotonic_increasing for trend in trends.values())
        if len({str(trend.index.dtype) for trend in trends.values()}) == 1:
            table = pd.concat(trends, axis=1, sort=in_order)
            if table.index.map(self.frequency.label).is_unique:
                return table
        # One series dates a month by its first day, another by its last or as a period.
        labelled = {name: y.rename(index=self.frequency.label) for name, y in trends.items()}
        return pd.concat(labelled, axis=1, sort=in_order)


def scored_row(row: SummaryRow, ranking: Ranking) -> SummaryRow:
    """With the recommended filter's name, and its score out of sample in place of today's fit."""
    if row.problem:
        return row
    scores = ranking.relative[ranking.best]
    relative = float(scores.get(row.series, math.nan))
    unscored = ("Too few revisions to score, so it has no say in the ranking.",)
    return row._replace(
        method=ranking.best,
        relative_revision=relative,
        out_of_sample=True,
        baseline=MUSGRAVE,
        relative_to_baseline=relative,
        notices=row.notices if row.series in scores else (*row.notices, *unscored),
    )
