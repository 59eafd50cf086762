"""The shocks that a search would have found at each date.

A search at every date would be slow, and at most dates it finds what it found the date before. So
it runs only where a quick screen, a revision of the data or a recent shock calls for it.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple, TypeAlias

import numpy as np

from lpdash.analysis.prepare.labels import Mask
from lpdash.analysis.prepare.observations import MIN_OBSERVATIONS, Observations
from lpdash.analysis.prepare.seasonality import seasonal_cycle
from lpdash.analysis.prepare.shock_search import SCREEN_LENGTH, find_shocks, may_end_in_a_shock
from lpdash.analysis.prepare.shocks import Shock, ShockRules, without_shocks
from lpdash.analysis.replay.vintages import Revised, Version, Vintages

# Their positions are those in the vintage that they were found in.
Shocks: TypeAlias = tuple[Shock, ...]

# A shock is sized afresh at each date until it is this many periods old.
_SIZED_UNTIL = 5
# Its scale reads later values up to this age, so until then it is reviewed every few periods.
_REVIEWED_UNTIL, _REVIEW_EVERY = 24, 8


class Search(NamedTuple):
    """What a search reads besides the vintages. `cycle_left` is as in `Prepared`."""

    given: Observations
    rules: ShockRules
    cycle_left: int | None


def without_each(given: Observations, adjusted: Vintages, shocks: Sequence[Shocks]) -> Vintages:
    """Each vintage less its own shocks."""
    changes = np.cumsum(_is_revised(given, adjusted))
    versions = []
    for (found, _), run in groupby(
        range(adjusted.origin, len(shocks)), lambda t: (shocks[t], changes[t])
    ):
        *_, date = run
        data = _sample(given, adjusted, date)
        cleaned = without_shocks(
            data, tuple(one for one in found if one.position < len(data.values))
        )
        versions.append(Version(date, cleaned.values, cleaned.shifts if found else None))
    return Revised.of(versions)


def search_before_today(search: Search, adjusted: Vintages, first: int) -> list[Shocks]:
    revised = _is_revised(search.given, adjusted)
    wanted = revised | _may_differ(search, adjusted)
    result: list[Shocks] = []
    shocks: Shocks = ()
    for date in range(first, len(wanted) - 1):
        age = adjusted.lengths[date] - 1 - shocks[-1].position if shocks else np.inf
        is_due = age <= _SIZED_UNTIL or (age <= _REVIEWED_UNTIL and not age % _REVIEW_EVERY)
        if date == first or wanted[date] or is_due:
            found = search_at(search, adjusted, date)
            same = [shock[:2] for shock in found] == [shock[:2] for shock in shocks]
            # The sizes of older shocks hardly change, and each change costs another version.
            shocks = shocks if same and age > _SIZED_UNTIL and not revised[date] else found
        result.append(shocks)
    return result


def search_at(search: Search, adjusted: Vintages, date: int) -> Shocks:
    data = _sample(search.given, adjusted, date)
    if data.observed.sum() < MIN_OBSERVATIONS:
        return ()
    is_today = date == len(adjusted.lengths) - 1
    rules = search.rules.between(date + 1 - len(data.values), date + 1, is_today=is_today)
    return find_shocks(data, rules, search.cycle_left and seasonal_cycle(data))


def _sample(given: Observations, adjusted: Vintages, date: int) -> Observations:
    values = adjusted.known(date)
    return replace(given.between(date + 1 - len(values), date + 1), values=values)


def _is_revised(given: Observations, adjusted: Vintages) -> Mask:
    revised = adjusted.revised(SCREEN_LENGTH, given.rounding)
    revised[1:] |= np.diff(adjusted.lengths) != 1
    return np.asarray(revised & (adjusted.lengths > 0))


def _may_differ(search: Search, adjusted: Vintages) -> Mask:
    """The dates at which a new shock may show."""
    if search.cycle_left:
        # The screen knows no season.
        return adjusted.lengths > 0
    dates = np.zeros(len(adjusted.lengths), dtype=bool)
    if search.rules.search_from is not None:
        known = slice(adjusted.origin, len(dates))
        dates[known] = may_end_in_a_shock(
            adjusted.windows(known, SCREEN_LENGTH), adjusted.lengths[known]
        )
    dates[[position for position, _ in search.rules.listed]] = True
    return dates
