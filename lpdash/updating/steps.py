"""An update's steps: read last month's analysis, keep its choices, and compare the results."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from lpdash.analysis import Analysis, Releases, Series, sample
from lpdash.analysis.next_period import UpdateReport, shocks_to_keep, usual_change
from lpdash.analysis.prepare.observations import SeriesLike, as_series
from lpdash.errors import InputError
from lpdash.exports.saving import saved_document
from lpdash.figures.changes import recent_periods
from lpdash.reading import read_all
from lpdash.recipe import Recipe
from lpdash.settings import FILTER_SETTINGS, Settings
from lpdash.updating import wording
from lpdash.updating.files import read_documents
from lpdash.updating.matching import check_release, find_saved, find_series, labelled
from lpdash.updating.saved import SavedAnalysis
from lpdash.updating.split import split_move


def update(
    previous: Analysis | str | os.PathLike[str],
    y: "SeriesLike | Mapping[str, Series] | str | os.PathLike[str]",
    *,
    vintages: pd.DataFrame | Releases | None = None,
    **settings: Any,
) -> Analysis:
    """Analyse a later release with last month's choices, and say why the trend moved.

    It keeps h, the method, a given ratio, logs, the adjustment and the settled shocks. It searches
    only the last year for new shocks, and reconsiders provisional ones.

    Parameters
    ----------
    previous : Analysis or path
        Last month's analysis, or the workbook or JSON that was exported from it.
    y : Series, array_like, several series, or path
        The new release. Among several series, or in a file, the same series is found.
    vintages : DataFrame or Releases, optional
        As in `analyze`.
    **settings
        Keywords of `analyze`, to change a choice. The effect counts as refitting.

    Returns
    -------
    Analysis
        With `changes` and `update_report`.

    Raises
    ------
    InputError
        If `y` is another series, has another frequency or ends earlier, or the file is damaged.

    References
    ----------
    docs/updating.md

    Examples
    --------
    >>> import lpdash
    >>> y = lpdash.read_example("housing")
    >>> b = update(lpdash.analyze(y[:-1], h=6, family="musgrave"), y)
    >>> b.changes.iloc[-1].round(1).to_dict()
    {'previous': 1141.2, 'trend': 1155.0, 'revised_data': 0.0, 'new_data': 13.8, 'refit': 0.0}
    """
    candidates = read_saved(previous)
    series = _same_series(candidates, y)
    saved = find_saved(candidates, series.name)
    recipe = kept_recipe(saved, series, Recipe("", "", settings=Settings.of(settings)))
    return compared(saved, recipe.analyze(series, vintages))


def _same_series(candidates: list[SavedAnalysis], given: Any) -> Series:
    if isinstance(given, str | os.PathLike):
        given = read_all(given)
    elif isinstance(given, pd.DataFrame) and given.shape[1] > 1:
        given = {str(name): column for name, column in given.items()}
    elif not isinstance(given, Mapping) or not all(map(np.ndim, given.values())):
        return as_series(given)
    if len(candidates) > 1:
        raise InputError("Last month's file holds several series. Give one series to update.")
    name = find_series(candidates[0], given)
    return as_series(given[name]).rename(name)


def read_saved(previous: object) -> list[SavedAnalysis]:
    """One for each series in an export."""
    if isinstance(previous, Analysis):
        return [
            SavedAnalysis.parse(saved_document(previous, Recipe("", previous.name), whole=True))
        ]
    if not isinstance(previous, str | os.PathLike):
        raise InputError(
            "Give last month's Analysis, or the path of its workbook or JSON, and then the series."
        )
    return [*map(SavedAnalysis.parse, read_documents(previous))]


def kept_recipe(saved: SavedAnalysis, y: Series, recipe: Recipe) -> Recipe:
    """`recipe`, with last month's choices wherever it makes none. `y` must be a later release."""
    y = sample(y, None, recipe.end)
    # A unit such as "2012 = 100" does not outlive a change of base.
    unit = saved.unit if check_release(saved, y).base == 1 else ""
    start, present = recipe.start, labelled(y)
    if start is None and saved.start in present.index[1:]:
        start = saved.start.partition(" ")[0]
    kept, given = saved.settings, recipe.settings
    if given.family is not None and given.only("family") != kept.only("family"):
        kept = kept.but(**dict.fromkeys(FILTER_SETTINGS))
        kept = kept.but(h=None) if isinstance(given.family, tuple) else kept
    shocks: Any = "auto" if saved.handles_shocks else False
    if saved.handles_shocks and saved.filters:
        settled = [
            (shock.kind, shock.date)
            for shock in saved.shocks
            if not shock.provisional and np.isfinite(present.get(shock.date, np.nan))
        ]
        index = y.loc[y.first_valid_index() : y.last_valid_index()].index
        old_count = present.index.tolist().index(saved.end) + 1
        shocks = shocks_to_keep(settled, saved.ruled_out, index, old_count)
    return replace(
        recipe,
        start=start,
        settings=kept.but(shocks=shocks).but(**given),
        unit=recipe.unit or unit,
        credit=recipe.credit or saved.credit,
    )


def compared(saved: SavedAnalysis, analysis: Analysis) -> Analysis:
    """A copy of `analysis` that also says how it differs from last month's."""
    match = check_release(saved, analysis.prepared.given.given)
    changes = split_move(saved, analysis, match.base)
    before, after = changes[["previous", "trend"]].iloc[-1]
    with np.errstate(all="ignore"):
        move = np.log(after / before) if analysis.log else after - before
    still = {
        "h": analysis.h == saved.settings.h,
        "log": analysis.log == saved.log,
        "seasonal": bool(analysis.prepared.adjusted_by) == bool(saved.settings.seasonal),
        "method": analysis.method == saved.settings.family,
    }
    # A choice that the user has now changed is no longer lpdash's.
    automatic = frozenset(name for name in saved.automatic if still.get(name))
    saved = replace(saved, automatic=automatic, h_rule=saved.h_rule if still["h"] else None)
    return analysis.with_update_report(
        UpdateReport(
            changes,
            wording.why_it_moved(saved, analysis, changes),
            wording.direction_and_turns(saved, analysis, recent_periods(analysis)),
            tuple(wording.notes(saved, analysis, match)),
            float(move / usual_change(analysis.prepared)),
            saved.automatic,
            saved.h_rule,
        )
    )
