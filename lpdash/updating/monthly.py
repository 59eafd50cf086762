"""The way in from Python."""

import os
from collections.abc import Mapping
from typing import Any, cast

import numpy as np
import pandas as pd

from lpdash.analysis import Analysis, Releases, Series
from lpdash.analysis.prepare.observations import SeriesLike, as_series
from lpdash.reading import Reading, read_all
from lpdash.recipe import Recipe
from lpdash.settings import Settings
from lpdash.updating.files import read_export
from lpdash.updating.matching import find_saved
from lpdash.updating.pairing import pair_one
from lpdash.updating.running import Task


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
        As in `analyze`. If last month's replayed releases, those in a file `y` are used unasked.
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
    saved, recipe = read_export(previous), Recipe("", "", settings=Settings.of(settings))
    if (several := _several_series(y)) is None:
        series = as_series(cast(SeriesLike, y))
        task = Task(series, recipe, find_saved(saved.series, series.name))
    else:
        task = pair_one(several, saved, recipe)
    return (task if vintages is None else task._replace(vintages=vintages)).run().analysis


def _several_series(given: Any) -> Mapping[str, Series] | None:
    if isinstance(given, str | os.PathLike):
        return read_all(given)
    if isinstance(given, Reading):
        return given
    is_table = isinstance(given, pd.DataFrame) and given.shape[1] > 1
    if is_table or (isinstance(given, Mapping) and all(map(np.ndim, given.values()))):
        return {str(name): _named(values, str(name)) for name, values in given.items()}
    return None


def _named(values: Any, name: str) -> Series:
    """A column that is no series is refused only if it is the one wanted."""
    return (values if isinstance(values, pd.Series) else as_series(values)).rename(name)
