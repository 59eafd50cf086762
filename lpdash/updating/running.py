"""One series from its recipe to its result. Python, the commands and the views all come here."""

import math
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from lpdash.analysis import Analysis, Comparison, Prepared, Releases, Series
from lpdash.analysis.caching import cached_property
from lpdash.analysis.next_period import Decisions, holding, method_decisions, season_decisions
from lpdash.analysis.replay.preparing import Progress
from lpdash.errors import InputError
from lpdash.exports.rows import SummaryRow, summary_row
from lpdash.exports.saving import saved_document
from lpdash.filters import final_trend
from lpdash.periods import frequency_of
from lpdash.recipe import Recipe, with_zeros
from lpdash.updating.saved import SavedAnalysis
from lpdash.updating.steps import compared, kept_recipe, overridden, with_kept_weights

Vintages: TypeAlias = pd.DataFrame | Releases | None
Analyzer: TypeAlias = Callable[[Recipe, Any, Vintages, Progress | None], Analysis]


class Move(NamedTuple):
    """How the trend for last month's final date moved. The parts are as in `Analysis.changes`."""

    previous_end: str | None = None
    previous: float = math.nan
    updated: float = math.nan
    revised_data: float = math.nan
    new_data: float = math.nan
    refit: float = math.nan
    relative_move: float = math.nan
    why: str | None = None

    @classmethod
    def of(cls, analysis: Analysis) -> "Move":
        if (report := analysis.update_report) is None:
            return cls()
        end = analysis.frequency.label(report.changes.index[-1])
        previous, trend, revised_data, new_data, refit = report.changes.iloc[-1].tolist()
        why = f"{report.sentence} {report.turns}"
        return cls(end, previous, trend, revised_data, new_data, refit, report.relative_move, why)


class Outcome:
    """The result for one series. Each part is computed when it is first asked for.

    Attributes
    ----------
    recipe : Recipe
        As it was run, with any choices that were kept from last month.
    analysis : Analysis
        Absent from an outcome that has `failed` or is `detached`.
    row : SummaryRow
        Its `problem` says why a series has no result.
    trend, growth : Series or None
        As in `Analysis`. The growth is in per cent if `log`.
    provisional : int
        How many of the trend's last values new data will still revise.
    move : Move
        Since last month, when the trend had the `previous_direction`.
    large_revisions : tuple of str
        As in `UpdateReport`.
    doubts_zeros : bool
        Whether it has zeros that may be missing values.
    document : dict or None
        What to save for next month's update.
    """

    def __init__(
        self, recipe: Recipe, analysis: Analysis, previous_direction: str | None = None
    ) -> None:
        self.recipe, self.analysis = recipe, analysis
        self.previous_direction, self.provisional = previous_direction, analysis.h
        report, self.log = analysis.update_report, analysis.log
        self.large_revisions = report.large_revisions if report else ()
        self.doubts_zeros = analysis.prepared.doubtful_zeros is not None

    @classmethod
    def failed(cls, recipe: Recipe, problem: str) -> "Outcome":
        outcome = cls.__new__(cls)
        outcome.recipe, outcome.row = recipe, SummaryRow(recipe.series, problem=problem)
        outcome.trend = outcome.growth = outcome.document = outcome.previous_direction = None
        outcome.move, outcome.provisional, outcome.log = Move(), 0, False
        outcome.large_revisions, outcome.doubts_zeros = (), False
        return outcome

    @cached_property
    def row(self) -> SummaryRow:
        return summary_row(self.analysis, self.recipe)

    @cached_property
    def trend(self) -> "Series | None":
        return self.analysis.trend

    @cached_property
    def growth(self) -> "Series | None":
        return self.analysis.growth

    @cached_property
    def move(self) -> Move:
        return Move.of(self.analysis)

    @cached_property
    def document(self) -> dict[str, Any] | None:
        return saved_document(self.analysis, self.recipe)

    def detached(self) -> "Outcome":
        """With every part computed, and without the analysis, which is too large to pass on."""
        _ = self.row, self.trend, self.growth, self.move, self.document
        light = copy(self)
        del light.analysis
        return light


def run_series(
    series: "Series | Prepared",
    recipe: Recipe,
    saved: SavedAnalysis | None = None,
    *,
    vintages: Vintages = None,
    progress: Progress | None = None,
    keep: bool = True,
    analyze: Analyzer = Recipe.analyze,
) -> Outcome:
    """Analyse `series` by `recipe`, and compare it with last month's analysis if there is one.

    Last month's choices fill whatever the recipe leaves unset, unless `keep` is off. A caller that
    caches its analyses passes its own `analyze`. Raises InputError if there can be no result.
    """
    if saved is None:
        return Outcome(recipe, analyze(recipe, series, vintages, progress))
    if isinstance(series, Prepared):
        raise InputError("An update prepares the series as last month's was. Give the series.")
    if saved.zeros and "zeros" not in recipe.reading and "zeros" not in series.attrs:
        series, recipe = with_zeros(series, recipe, saved.zeros)
    kept = kept_recipe(saved, series, recipe)
    earlier = {
        name: value for name, value in saved.decisions.items() if name not in recipe.settings
    }
    if not keep:
        kept, earlier = replace(recipe, unit=kept.unit, credit=kept.credit), {}

    def run(fixed: Decisions) -> Outcome:
        held = replace(kept, settings=kept.settings.but(**fixed))
        return Outcome(held, analyze(held, series, vintages, progress))

    def decided(outcome: Outcome) -> Decisions:
        return season_decisions(outcome.analysis.prepared) | method_decisions(outcome.analysis)

    outcome = holding(earlier, run, decided)
    analysis = compared(saved, with_kept_weights(saved, outcome.analysis))
    return Outcome(outcome.recipe, analysis, saved.direction)


class Task(NamedTuple):
    """All that a worker needs for one series. One that could not be read has the error instead."""

    series: "Series | Prepared | InputError"
    recipe: Recipe
    saved: SavedAnalysis | None = None
    vintages: Vintages = None

    @property
    def known_h(self) -> int:
        """Its h, as far as that is known before it is run; else 0."""
        settings = self.recipe.settings
        if self.saved:
            settings = overridden(self.saved.settings, settings)
        if isinstance(settings.family, tuple):
            return len(settings.family) - 1
        if isinstance(settings.h, int):
            return settings.h
        with suppress(InputError):
            if isinstance(self.series, pd.Series):
                per_year = frequency_of(self.series.index).per_year
                return final_trend(settings.target, settings.lam, per_year).h or 0
        return 0

    def run(self, progress: Progress | None = None) -> Outcome:
        if isinstance(self.series, InputError):
            raise self.series
        return run_series(
            self.series, self.recipe, self.saved, vintages=self.vintages, progress=progress
        )


def run_task(
    task: Task, *, rank: bool = True, explain: Callable[[InputError], str] = str
) -> Outcome:
    """A detached outcome, in which a fault is the row's `problem` and so stops no other series.

    Without `rank` the row has the usual baseline, which spares replaying every method.
    """
    try:
        outcome = task.run()
        if not rank:
            analysis = outcome.analysis
            comparison = Comparison(
                analysis.problem.baseline, False, analysis.relative_revision.value, False
            )
            outcome.row = summary_row(analysis, outcome.recipe, comparison)
        return outcome.detached()
    except InputError as error:
        return Outcome.failed(task.recipe, explain(error))
