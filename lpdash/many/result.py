"""Many series, analysed: the ranking of fixed filters, and the release under one of them."""

import math
from collections.abc import Mapping, Sequence
from copy import copy

from lpdash.analysis import Series
from lpdash.errors import match_option, whole_number
from lpdash.filters import Filter
from lpdash.formatting import html_summary
from lpdash.many import wording
from lpdash.many.choosing import with_filter
from lpdash.many.job import Contest, Job
from lpdash.many.ranking import Ranking
from lpdash.many.release import Release, Source
from lpdash.settings import Settings
from lpdash.updating import Outcome

_UNSCORED = "Too few revisions to score, so it has no say in the ranking."


class ManyAnalysis(Release):
    """Fixed filters ranked over many series, and their `Release`. `analyze_many` makes one.

    Attributes
    ----------
    best : str
        The filter to recommend: the baseline, unless another's lead is beyond chance. The baseline
        is "musgrave", or "DAF" where the target has ends of its own.
    use : str
        The filter that gives the trends: the one asked for, or else `best`.
    answer : str
        The recommendation in a sentence; with `use`, whether anything beats that filter.
    ranking : DataFrame
        A row for each filter, best first. median and worst are of the series' RMS revisions over
        the baseline's, and wins is the share below 1. noise_passed is at q = 0, false_turns is per
        100 periods, and ratio is today's δ²/σ². A filter with own_target ends in another final
        trend, so it comes last and is not recommended.
    relative : DataFrame
        Series down, filters across: the RMS revision over the baseline's.
    table, trends, summary, total, notices, problems
        As in `Release`.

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

    def __init__(
        self,
        job: Job,
        source: Source,
        outcomes: Sequence[Outcome],
        data: Mapping[str, Series],
        ranking: Ranking,
    ) -> None:
        self.contest, self.scores = job.contest or Contest(), ranking
        self.h, self.frequency, self.best = ranking.h, ranking.frequency, ranking.best
        self.ranking, self.relative = ranking.table, ranking.relative
        self._use = self.contest.use or ranking.best
        super().__init__(job, source, [*map(self._scored, outcomes)], data)
        self.notices = (*wording.own_notices(ranking), *wording.notices(ranking), *self.notices)

    def __repr__(self) -> str:
        return f"<ManyAnalysis of {len(self.rows):,} series at h = {self.h}: {self.best} is best>"

    def _repr_html_(self) -> str:
        table = wording.ranking_table(self.scores)
        facts = {"Scored": wording.scope(self.scores)}
        if self.notices:
            facts["Note"] = " ".join(self.notices)
        headings = [heading for heading, _ in table.header]
        return html_summary(self.answer, facts, [headings, *table.rows.values()])

    @property
    def use(self) -> str:
        return self._use

    @property
    def answer(self) -> str:
        return wording.answer(self.scores, self.contest.use)

    @property
    def detail(self) -> str:
        return wording.price(self.scores, self.contest.use)

    @property
    def settings(self) -> Settings:
        return with_filter(self.job.settings, self.contest, self.scores, self.use)

    def filter(self, name: str | None = None, q: int = 0) -> Filter:
        """Today's weights of a row of `ranking`, by default `use`, with q future observations."""
        return self.filters(name)[whole_number("q", q, 0, self.h)]

    def filters(self, name: str | None = None) -> list[Filter]:
        """The same for every q, as ``analyze(family=...)`` takes them."""
        choices = self.scores.choices
        name = self.use if name is None else name
        key = name if name in choices else match_option("filter", name, choices)
        return list(choices[key].filters)

    def _scored(self, outcome: Outcome) -> Outcome:
        """With the name of the filter, and its score out of sample in place of today's fit."""
        if (row := outcome.row).problem:
            return outcome
        scores, scored = self.relative[self.use], copy(outcome)
        relative = float(scores.get(row.series, math.nan))
        scored.row = row._replace(
            method=self.use,
            relative_revision=relative,
            out_of_sample=True,
            baseline=self.scores.baseline,
            relative_to_baseline=relative,
            notices=row.notices if row.series in scores else (*row.notices, _UNSCORED),
        )
        return scored
