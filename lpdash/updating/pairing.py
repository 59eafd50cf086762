"""Each series of a file with its part of last month's export."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import pandas as pd

from lpdash.analysis import Series
from lpdash.errors import InputError
from lpdash.reading import Reading
from lpdash.recipe import Recipe
from lpdash.updating.files import Export
from lpdash.updating.matching import find_saved, find_series, saved_names
from lpdash.updating.running import Task
from lpdash.updating.saved import SavedAnalysis
from lpdash.updating.steps import overridden

NOT_SAVED = "Last month's file lacks this series, so it was analysed afresh."
NOT_RELEASED = "It is in last month's file, but not in this one."


def pair(
    reading: Mapping[str, Series],
    saved: Export | None,
    recipe: Recipe,
    names: Iterable[str] | None = None,
) -> list[Task]:
    """A task for each of `names`; by default, for every series that last month did not leave out.

    A new series gets the settings of last month's file as a whole. Unless `names` are given, one
    that has gone gets a task too, which says so.
    """
    chosen = _every_name(reading, saved, recipe) if names is None else list(names)
    if saved is None:
        return [_task(reading, name, recipe) for name in chosen]
    by_name = {each.name: each for each in saved.series}
    for_new = replace(recipe, settings=overridden(saved.settings, recipe.settings))
    for_new = replace(for_new, vintages=recipe.vintages or _replays(reading, saved.series[0]))
    tasks, found = [], set()
    for name in chosen:
        if own := _own(by_name, reading, name):
            found.add(own.name)
            tasks.append(_task(reading, name, recipe, own))
        else:
            tasks.append(_task(reading, name, for_new, notices=(NOT_SAVED,)))
    if not found and not any(_own(by_name, reading, name) for name in reading):
        raise InputError(
            f"The file has none of last month's series, such as “{saved.series[0].name[:60]}”. "
            "Give a later release of the same file."
        )
    gone = [name for name in by_name if name not in found] if names is None else []
    return tasks + [Task(InputError(NOT_RELEASED), replace(recipe, series=name)) for name in gone]


def pair_one(
    reading: Mapping[str, Series], saved: Export | None, recipe: Recipe, name: str | None = None
) -> Task:
    """The task for the series `name`, or else for the one that last month's export is about."""
    if saved is None:
        return _task(reading, name or next(iter(reading)), recipe)
    if name is None:
        if len(saved.series) > 1:
            raise InputError(
                "Last month's file holds several series. Give one series to update, or use "
                "lpdash.many.update_many for them all."
            )
        name = find_series(saved.series[0], reading)
    own = _own({each.name: each for each in saved.series}, reading, name)
    return _task(reading, name, recipe, own or find_saved(saved.series, name))


def _every_name(reading: Mapping[str, Series], saved: Export | None, recipe: Recipe) -> list[str]:
    names = [*reading]
    if isinstance(reading, Reading):
        names += reading.problems
        # In a file of vintages each release is a series, and the latest is the one wanted.
        if reading.variables and (recipe.vintages or (saved and not _has_releases(saved, reading))):
            names = [*reading.variables.values()]
    left_out = set(saved.left_out if saved else ())
    return [name for name in names if left_out.isdisjoint(saved_names(name))]


def _has_releases(saved: Export, reading: Reading) -> bool:
    """Whether last month's run took every release for a series of its own."""
    return len(saved.series) > len(reading.variables) and not saved.series[0].replayed_releases


def _own(
    by_name: Mapping[str, SavedAnalysis], reading: Mapping[str, Series], name: str
) -> SavedAnalysis | None:
    for each in saved_names(name):
        if each in by_name:
            return by_name[each]
    # The name of a release changes each month, but begins with its variable's.
    variables = reading.variables if isinstance(reading, Reading) else {}
    for variable, latest in variables.items():
        rivals = tuple(other for other in variables if len(other) > len(variable))
        for each in reversed([*by_name]) if latest == name else ():
            if each.startswith(variable) and not each.startswith(rivals):
                return by_name[each]
    return None


def _replays(reading: Mapping[str, Series], saved: SavedAnalysis | None) -> bool:
    has_releases = isinstance(reading, Reading) and bool(reading.variables)
    return has_releases and saved is not None and saved.replayed_releases


def _task(
    reading: Mapping[str, Series],
    name: str,
    recipe: Recipe,
    saved: SavedAnalysis | None = None,
    notices: tuple[str, ...] = (),
) -> Task:
    recipe = replace(recipe, series=name, vintages=recipe.vintages or _replays(reading, saved))
    try:
        y = reading[name]
        notices += tuple(y.attrs.get("notices", ()))
        recipe = replace(recipe, notices=notices, unit=recipe.unit or y.attrs.get("unit", ""))
        vintages = _releases(reading, name) if recipe.vintages else None
    except InputError as error:
        return Task(error, recipe)
    if saved and isinstance(reading, Reading) and _own({saved.name: saved}, reading, name):
        saved = replace(saved, name=name)
    return Task(y, recipe, saved, vintages)


def _releases(reading: Mapping[str, Series], name: str) -> pd.DataFrame:
    if not isinstance(reading, Reading) or (table := reading.vintages(name)) is None:
        raise InputError(
            f"The file holds no releases of {name} to replay on. Leave out --vintages, or give a "
            "table of periods by releases."
        )
    return table
