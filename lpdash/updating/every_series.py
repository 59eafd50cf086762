"""A whole file, series by series, with or without last month's to compare with."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from lpdash.analysis import Series
from lpdash.errors import InputError
from lpdash.exports.files import Rows, one_line
from lpdash.exports.recipe import request_record
from lpdash.exports.rows import Grid, SummaryRow, settings_rows, summary_row
from lpdash.exports.saving import saved_document, saved_sheets
from lpdash.recipe import Recipe
from lpdash.updating.pairing import NOT_RELEASED
from lpdash.updating.pairing import NOT_SAVED as NOT_SAVED
from lpdash.updating.running import Move as Move
from lpdash.updating.saved import SavedAnalysis
from lpdash.updating.steps import compared, kept_recipe


class Task(NamedTuple):
    """All that a worker needs for one series. A series that could not be read has its reason."""

    recipe: Recipe
    y: "Series | str"
    releases: pd.DataFrame | None = None
    saved: SavedAnalysis | None = None


class SeriesUpdate(NamedTuple):
    """`document` is what next month's update will need."""

    row: SummaryRow
    move: Move = Move()
    document: dict[str, Any] | None = None


def with_saved(tasks: Iterable[Task], saved: Sequence[SavedAnalysis]) -> list[Task]:
    """Each task with last month's analysis of its series, and a task for each that has gone."""
    by_name = {each.name: each for each in saved}
    paired, found = [], set()
    for task in tasks:
        recipe = task.recipe
        if own := by_name.get(recipe.series) or by_name.get(one_line(recipe.series).strip()):
            found.add(own.name)
        else:
            settings = saved[0].settings.only("preset").but(**recipe.settings)
            recipe = replace(recipe, settings=settings, notices=(NOT_SAVED, *recipe.notices))
        paired.append(task._replace(recipe=recipe, saved=own))
    if not found:
        raise InputError(
            f"The file has none of last month's series, such as “{saved[0].name[:60]}”. "
            "Give a later release of the same file."
        )
    return paired + [Task(Recipe("", name), NOT_RELEASED) for name in by_name if name not in found]


def run_task(task: Task) -> SeriesUpdate:
    """Raises InputError for a series that cannot be analysed."""
    recipe, y, releases, saved = task
    if isinstance(y, str):
        raise InputError(y)
    recipe = kept_recipe(saved, y, recipe) if saved else recipe
    analysis = recipe.analyze(y, releases)
    analysis = compared(saved, analysis) if saved else analysis
    return SeriesUpdate(
        summary_row(analysis, recipe), Move.of(analysis), saved_document(analysis, recipe)
    )


def largest_first(outcomes: Iterable[SeriesUpdate]) -> list[SeriesUpdate]:
    def size(outcome: SeriesUpdate) -> float:
        move = outcome.move.relative_move
        return -1 if math.isnan(move) else abs(move)

    return sorted(outcomes, key=size, reverse=True)


def summary_rows(outcomes: Sequence[SeriesUpdate], recipe: Recipe) -> Grid:
    """The headings, then a row for each series, with its move if there is a last month."""
    moves = Move._fields if recipe.previous else ()
    rows: Grid = [[*SummaryRow._fields, *moves]]
    return rows + [[*row.cells(), *move[: len(moves)]] for row, move, _ in outcomes]


def workbook_sheets(outcomes: Sequence[SeriesUpdate], recipe: Recipe) -> dict[str, Rows]:
    return {
        "summary": summary_rows(outcomes, recipe),
        "settings": settings_rows(request_record(recipe)),
        **saved_sheets([outcome.document for outcome in outcomes if outcome.document]),
    }
