"""The monthly job: each series with last month's choices, and why its trend moved."""

import math
from dataclasses import replace

from lpdash.errors import InputError
from lpdash.exports.files import Download, file_stem, xlsx_file
from lpdash.exports.rows import SummaryRow
from lpdash.formatting import fixed, rounded
from lpdash.many.job import Job
from lpdash.recipe import Recipe
from lpdash.settings import Settings
from lpdash.updating import SavedAnalysis
from lpdash.updating.every_series import (
    NOT_SAVED,
    Move,
    SeriesUpdate,
    Task,
    largest_first,
    run_task,
    workbook_sheets,
)
from lpdash.web.form import well_formed
from lpdash.web.many_view import carried
from lpdash.web.many_view.answer import cell
from lpdash.web.many_view.batches import MOST_SERIES, Json, while_there_is_time
from lpdash.web.uploads import checked_text

_COLUMNS = [
    ("Move", "Over its usual change"),
    ("At", "Last month's end"),
    ("Trend was", ""),
    ("Trend is", "At the same date"),
    ("Direction", "Now"),
]


def update(job: Job, asked: Json) -> Json:
    """Each entry has last month's `document` of its series, or else the `preset` of the others."""
    done = []
    for y, entry in while_there_is_time(asked):
        recipe = replace(_recipe(job, asked), series=str(y.name), notices=y.attrs["notices"])
        saved = None
        try:
            if entry.get("document"):
                saved = SavedAnalysis.parse(entry["document"])
            else:
                preset = Settings.parse({"preset": str(entry.get("preset") or "paper")})
                recipe = replace(recipe, settings=preset, notices=(NOT_SAVED, *recipe.notices))
            outcome = run_task(Task(recipe, y, saved=saved))
        except InputError as error:
            outcome = SeriesUpdate(SummaryRow(recipe.series, problem=str(error)))
        done.append({"row": _row(outcome, saved), "outcome": carried.dumps(outcome)})
    return {"done": done, "columns": _COLUMNS}


def _recipe(job: Job, asked: Json) -> Recipe:
    """The file alone, since the page's own settings would override last month's."""
    with well_formed():
        previous = checked_text(asked["previous"])
    return replace(job.recipe, start=None, end=None, settings=Settings(), previous=previous)


def _row(outcome: SeriesUpdate, saved: SavedAnalysis | None) -> Json:
    row, move, _ = outcome
    before = saved.direction if saved else None
    has_turned = bool(before and row.direction and before != row.direction)
    size = move.relative_move
    cells = [
        cell(f"+{fixed(size)}" if size >= 0.005 else fixed(size), math.fabs(size)),
        cell(move.previous_end or "–", move.previous_end),
        cell(rounded(move.previous, 5), move.previous),
        cell(rounded(move.updated, 5), move.updated),
        cell(row.direction or "–", row.rising, "worse" if has_turned else ""),
    ]
    about = {"why": move.why, "turned": has_turned, "notices": row.notices, "problem": row.problem}
    return {"name": row.series, "cells": cells} | about


def download(job: Job, asked: Json) -> Download:
    """The workbook of `lpdash trend --all --previous`, which serves the month after."""
    outcomes = []
    with well_formed():
        for name, each in asked["outcomes"][: 2 * MOST_SERIES]:
            if isinstance(each, str):
                row, move, document = carried.loads(each)
                outcomes.append(SeriesUpdate(carried.summary_row(row), Move(*move), document))
            else:
                outcomes.append(SeriesUpdate(carried.problem_row(name, each)))
        sheets = workbook_sheets(largest_first(outcomes), _recipe(job, asked))
    return xlsx_file(file_stem("many", "update"), sheets)
