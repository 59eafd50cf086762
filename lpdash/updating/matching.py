"""Whether a series is a later release of the saved one, and which one in a file is."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from lpdash.analysis import Series
from lpdash.analysis.prepare.observations import as_series
from lpdash.analysis.replay.releases import change_of_base
from lpdash.errors import InputError
from lpdash.exports.files import one_line
from lpdash.filters import Floats
from lpdash.periods import frequency_of
from lpdash.reading import Reading
from lpdash.updating.saved import SavedAnalysis

# The most `unlikeness` for a series of the same name, and for one of another name. On US data,
# 99 releases in 100 are within 0.14 of the one before, and the worst at 0.82; the closest two
# different series are at 0.09.
_SAME_NAME, _OTHER_NAME = 1.0, 0.08
_SUSPECT = 0.3
_FEWEST_SHARED = 6
# In mean absolute changes from one period to the next.
_LARGE_REVISION = 4
# The date that ends the name of a release, as in EMPLOY24M3 and GDPC1_20210128.
_RELEASE = re.compile(r"(\d\d[MQ]\d\d?|\d{4}-?\d\d-?\d\d)$")


class Match(NamedTuple):
    """`values` are the new release's, by label.

    `base` is the factor of any new base, and `unlikeness` is measured after applying it.
    """

    base: float
    unlikeness: float
    values: Series

    @property
    def is_suspect(self) -> bool:
        return self.unlikeness > _SUSPECT


def labelled(y: Series) -> Series:
    """From its first value to its last, by the labels that an export gives its periods."""
    y = y.loc[y.first_valid_index() : y.last_valid_index()]
    return y.set_axis([*map(frequency_of(y.index).label, y.index)])


def check_release(saved: SavedAnalysis, y: Series) -> Match:
    """Raises InputError unless `y` continues the saved series."""
    if not y.count():
        raise InputError("This series is empty. Give a later release of last month's.")
    frequency, new = frequency_of(y.index), labelled(y)
    if saved.frequency not in (None, frequency):
        raise InputError(
            f"Last month's series is {saved.frequency}, and this one is {frequency}. "
            "Give a later release at the same frequency."
        )
    if saved.end not in new.index:
        span = f"runs from {new.index[0]} to {new.index[-1]}"
        raise InputError(
            f"Last month's analysis ends in {saved.end}, but this series {span}. "
            "Give a release that reaches at least as far."
        )
    if not saved.filters:
        return Match(1.0, 0.0, new)
    old = saved.table["observed"]
    pairs = pd.DataFrame({"old": old, "new": new.reindex(old.index)}).dropna().to_numpy().T
    if pairs.shape[1] < _FEWEST_SHARED:
        raise InputError(
            f"This series shares only {pairs.shape[1]} values with last month's, which is too few "
            "to compare. Give a release with more of the past."
        )
    base = change_of_base(pairs[0], pairs[1], frequency)
    is_renamed = bool(saved.name) and y.name is not None and not has_name(saved, y.name)
    match = Match(base, unlikeness(pairs[0] * base, pairs[1]), new)
    if match.unlikeness > (_OTHER_NAME if is_renamed else _SAME_NAME):
        this = f"“{one_line(str(y.name))[:60]}”" if is_renamed else "This"
        last = f"“{saved.name[:60]}”" if saved.name else "series"
        way_out = ", or give it the same name if it is that series" if is_renamed else ""
        raise InputError(
            f"{this} is a different series from last month's {last}: their values do not move "
            f"alike on the dates that they share. Give a later release of it{way_out}."
        )
    return match


def large_revisions(saved: SavedAnalysis, match: Match) -> pd.DataFrame:
    """The old and the new value of each period that was revised unusually far, largest first."""
    old = match.base * saved.table["observed"]
    values = pd.DataFrame({"old": old, "new": match.values.reindex(old.index)})
    with np.errstate(all="ignore"):
        scaled = values.apply(np.log) if saved.log else values
    # Last month's changes, since a mistyped value would swell this month's.
    adjusted = scaled["old"] - saved.table["season"] * (1 if saved.log else match.base)
    least = max(_LARGE_REVISION * adjusted.diff().abs().mean(), 1e-9 * adjusted.abs().max())
    sizes = (scaled["new"] - scaled["old"]).abs()
    return values.reindex(sizes[sizes > least].sort_values(ascending=False).index)


def has_name(saved: SavedAnalysis, name: object) -> bool:
    if saved.replayed_releases and _RELEASE.search(saved.name):
        return _RELEASE.sub("", saved.name) == _RELEASE.sub("", str(name))
    return saved.name in saved_names(name)


def saved_names(name: object) -> tuple[str, ...]:
    """The forms that a name takes in JSON and in a workbook."""
    return str(name), str(name).strip(), one_line(str(name)).strip()


def unlikeness(old: Floats, new: Floats) -> float:
    """How much the changes from period to period differ, over their usual size.

    It is 0 for the same values and about 1.4 for unrelated ones. The largest twentieth is capped,
    so that neither a corrected typing error nor a shared crisis decides.
    """
    sizes = np.abs([np.diff(new) - np.diff(old), np.diff(old), np.diff(new)])
    cap = np.quantile(sizes[1:], 0.95) or np.inf
    difference, *usual = np.minimum(sizes, cap).mean(axis=1)
    return float(difference / np.mean(usual)) if difference else 0.0


def find_series(saved: SavedAnalysis, series: Mapping[str, Series]) -> str:
    """The name of the saved series in a new file: the same name, or else the same values."""
    names = [*series, *(series.problems if isinstance(series, Reading) else ())]
    if isinstance(series, Reading) and series.variables:
        # In a file of vintages each release is a series, and the latest is the one wanted.
        names = list(series.variables.values())
    if len(names) == 1:
        return names[0]
    for name in names:
        if has_name(saved, name):
            return name
    fits = {}
    for name in names if saved.filters else ():
        with suppress(InputError):
            fits[name] = check_release(saved, as_series(series[name]).rename(name)).unlikeness
    if not fits:
        raise InputError(
            f"The file has no series named “{saved.name[:60]}”, and none with its values. "
            "Give a later release of that series."
        )
    return min(fits, key=fits.__getitem__)


def find_saved(saved: list[SavedAnalysis], name: object) -> SavedAnalysis:
    """Among the series of last month's file, the one of this name."""
    for each in saved:
        if len(saved) == 1 or has_name(each, name):
            return each
    raise InputError(
        f"Last month's file holds {len(saved):,} series, and none is named "
        f"“{one_line(str(name))[:60]}”. Choose one that it holds, such as “{saved[0].name[:60]}”."
    )
