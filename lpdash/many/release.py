"""One month's trends of a whole file, in the first month or in an update."""

import math
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lpdash.analysis import Series
from lpdash.analysis.estimate.methods import FITTED_FILTERS
from lpdash.errors import InputError
from lpdash.exports.files import save
from lpdash.exports.rows import SummaryRow
from lpdash.filters import Filter
from lpdash.filters.pasted import order_notice
from lpdash.formatting import html_summary
from lpdash.many import totals, wording
from lpdash.many.job import Job
from lpdash.many.panel import side_by_side
from lpdash.many.survey import Survey
from lpdash.many.tables import latest_figures, release_table, some
from lpdash.periods import Frequency
from lpdash.settings import Settings
from lpdash.updating import NOT_SAVED, Outcome

_ROWS_IN_A_NOTEBOOK = 30


class Source(NamedTuple):
    """What was taken from the file. `frequency` is None unless all the series must share it."""

    frequency: Frequency | None
    left_out: tuple[str, ...]
    survey: Survey


class Release:
    """The trends of many series for one month. `update_many` makes one.

    Attributes
    ----------
    table : DataFrame
        A row for each series, at its latest date: the trend, its change, its growth with a range,
        its direction, the chances that it has turned, and its unit.
    trends : DataFrame
        Dates down, series across. `provisional` says which values new data will still revise.
    summary : DataFrame
        A row for each series, with the columns of ``lpdash trend --all``.
    answer : str
        The month in a sentence. `notices` has the warnings.
    total : Total or None
        If one was named: its `parts`, its `direct` trend, and the `gap` of the sum to that.
    problems : dict
        Each series that could not be analysed, and why.

    References
    ----------
    docs/many.md

    Examples
    --------
    >>> import lpdash
    >>> y = lpdash.read_example("housing")
    >>> june = lpdash.update_many(lpdash.analyze_many({"starts": y[:-1]}), {"starts": y})
    >>> june.table["date"].tolist(), int(june.provisional["starts"].sum())
    (['2016-06'], 6)
    """

    def __init__(
        self, job: Job, source: Source, outcomes: Sequence[Outcome], data: Mapping[str, Series]
    ) -> None:
        self.job, self.source, self.survey = job, source, source.survey
        self.total: totals.Total | None = None
        self._outcomes = {each.row.series: each for each in outcomes}
        about_total = [*self._add_up(data)]
        self.notices: tuple[str, ...] = (*self._notices(), *about_total)

    def __repr__(self) -> str:
        return f"<Release of {len(self.analysed):,} series up to {self.end}>"

    def _repr_html_(self) -> str:
        table = release_table(self.analysed[:_ROWS_IN_A_NOTEBOOK], self.end)
        facts = {"Note": " ".join(self.notices)} if self.notices else {}
        headings = [heading for heading, _ in table.header]
        return html_summary(self.answer, facts, [headings, *table.rows.values()])

    @property
    def outcomes(self) -> list[Outcome]:
        """In the file's order."""
        return [*self._outcomes.values()]

    @property
    def analysed(self) -> list[Outcome]:
        return [each for each in self.outcomes if not each.row.problem]

    @property
    def by_move(self) -> list[Outcome]:
        """The largest move first, for each series' usual change; then those that have none."""

        def size(outcome: Outcome) -> float:
            move = outcome.move.relative_move
            return -1 if math.isnan(move) else abs(move)

        return sorted(self.outcomes, key=size, reverse=True)

    @property
    def rows(self) -> list[SummaryRow]:
        return [each.row for each in self.outcomes]

    @property
    def documents(self) -> list[dict[str, Any]]:
        return [each.document for each in self.outcomes if each.document]

    @property
    def problems(self) -> dict[str, str]:
        return {row.series: row.problem for row in self.rows if row.problem}

    @property
    def with_doubtful_zeros(self) -> list[str]:
        return [each.row.series for each in self.outcomes if each.doubts_zeros]

    @property
    def end(self) -> str:
        """The latest date of most series."""
        return str(Counter(each.row.end for each in self.analysed).most_common(1)[0][0])

    @property
    def settings(self) -> Settings:
        """Those of the file as a whole, which a series that is new next month will get."""
        return self.job.settings

    @property
    def use(self) -> str | None:
        """The row of a ranking that the file's filter was, if it still has that filter."""
        record, chosen = self.job.last_month, self.job.recipe.settings.family
        return None if chosen else record.get("use", record.get("recommended"))

    @property
    def chosen_in(self) -> str | None:
        """The latest date when the filters were ranked."""
        return self.use and (
            self.job.last_month.get("chosen_in") if self.job.previous else self.end
        )

    @cached_property
    def shared_filters(self) -> list[Filter]:
        """The weights for every q, if all the series have the same."""
        first, *others = (document["filters"] for document in self.documents)
        if any(each != first for each in others):
            return []
        return [Filter(each["weights"], each["q"], each["constant"]) for each in first]

    @property
    def answer(self) -> str:
        moved = [each for each in self.by_move if each.move.why]
        if not moved:
            ways = Counter(each.row.direction for each in self.analysed)
            return (
                f"Of {len(self.analysed):,} series, {ways['Rising']:,} rose and "
                f"{ways['Falling']:,} fell. The rest have no clear direction."
            )
        if abs(moved[0].move.relative_move) < 1e-9:
            return f"No trend has moved since {self.job.recipe.previous}."
        turned = f"{count:,}" if (count := sum(map(has_turned, moved))) else "none"
        return (
            f"The direction changed in {turned} of {len(moved):,} series, "
            f"and {moved[0].row.series} moved most."
        )

    @property
    def detail(self) -> str:
        """A few sentences more."""
        if not self.job.previous:
            return ""
        kept = f"Every series keeps its choices from {self.job.recipe.previous}"
        kept += f", with {wording.phrase(self.use)}." if self.use else "."
        kept = "" if self.job.recipe.settings else kept
        return " ".join(filter(None, [self.by_move[0].move.why, kept]))

    @cached_property
    def table(self) -> pd.DataFrame:
        rows = {each.row.series: latest_figures(each) for each in self.analysed}
        return pd.DataFrame.from_dict(rows, "index").rename_axis("series")

    @cached_property
    def trends(self) -> pd.DataFrame:
        return trends_of(self.analysed)

    @cached_property
    def provisional(self) -> pd.DataFrame:
        return provisional_in(self.trends, self.analysed)

    @cached_property
    def summary(self) -> pd.DataFrame:
        rows = [row._asdict() | {"notices": " ".join(row.notices)} for row in self.rows]
        table = pd.DataFrame(rows, [*self._outcomes])
        if not self.job.previous:
            return table
        return table.join(pd.DataFrame([each.move for each in self.outcomes], table.index))

    def save(self, path: str | os.PathLike[str]) -> None:
        """As a workbook (.xlsx) or JSON (.json), which `update_many` reads, or a report (.html)."""
        from lpdash.many.files import WRITERS  # The writers import this module.

        if (write := WRITERS.get(Path(path).suffix.lower())) is None:
            raise InputError(f"Cannot save as {path}. End the name in one of {', '.join(WRITERS)}.")
        save(path, write(self).content)

    def _add_up(self, data: Mapping[str, Series]) -> Iterator[str]:
        """Puts the sum in the total's place, and gives the notices about it."""
        _, sums, name, parts, no_parts = self.survey
        if name is None:
            if sums:
                yield (
                    f"“{sums[0]}” is the sum of the other series, but their trends need not add up "
                    "to its own. To make them, name it as the total."
                )
            return
        try:
            self.total, self._outcomes[name] = totals.add_up(name, parts, self._outcomes, data)
        except InputError as error:
            yield f"The trend of “{name}” is not the sum of its parts' trends, since {error}."
            return
        if no_parts:
            yield (
                f"The total leaves out {some(no_parts)}, with which the data do not add up. To "
                "take in every series, name the total again."
            )
        yield from self.total.notices

    def _notices(self) -> Iterator[str]:
        survey, own = self.survey, self.job.settings.family
        if isinstance(own, tuple) and (question := order_notice(own)):
            yield question
        if self.with_doubtful_zeros:
            yield (
                f"Runs of zeros in {some(self.with_doubtful_zeros)} may be missing values. Say "
                "whether to treat them so, or to keep them."
            )
        if survey.copies and self.job.contest:
            yield (
                f"Raw or trend copies of adjusted series count in the ranking too "
                f"({len(survey.copies):,} of them). Pick only the series that you publish."
            )
        if revised := [each for each in self.analysed if each.large_revisions]:
            yield (
                "Earlier values were revised unusually far in "
                f"{some([each.row.series for each in revised])}, such as that of "
                f"{revised[0].large_revisions[0]}. Check the data, and see each series' notices."
            )
        if self.job.previous and self.problems:
            yield f"There is no trend this month for {some([*self.problems])}."
        if new := [row.series for row in self.rows if NOT_SAVED in row.notices]:
            yield f"New this month, with the settings of last month's file: {some(new)}."
        year = (self.chosen_in or "").partition("-")[0]
        if self.use in FITTED_FILTERS and "-" in self.end and year and year < self.end[: len(year)]:
            yield (
                f"The weights were fitted in {self.chosen_in}, and are kept. The ranking assumed a "
                "refit each year, so it is time to rank the filters afresh."
            )


def has_turned(outcome: Outcome) -> bool:
    """Whether the direction is not last month's."""
    return outcome.previous_direction not in (None, outcome.row.direction)


def trends_of(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    return side_by_side(
        {each.row.series: each.trend for each in outcomes if each.trend is not None}
    )


def provisional_in(trends: pd.DataFrame, outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """For each value of `trends`, whether it is among the last h of its series."""
    from_the_end = trends.notna().iloc[::-1].cumsum().iloc[::-1]
    return trends.notna() & from_the_end.le([each.provisional for each in outcomes])
