"""An update's two steps: keep last month's choices, and compare the results."""

from dataclasses import replace
from typing import Any

import numpy as np

from lpdash.analysis import Analysis, Series, sample
from lpdash.analysis.next_period import UpdateReport, shocks_to_keep, usual_change
from lpdash.analysis.prepare.labels import Index
from lpdash.analysis.prepare.shocks import KINDS, SEARCH, day_of
from lpdash.figures.changes import recent_periods
from lpdash.filters.targets import POLYNOMIAL
from lpdash.recipe import Recipe
from lpdash.settings import FILTER_SETTINGS, Settings
from lpdash.updating import wording
from lpdash.updating.matching import check_release, large_revisions
from lpdash.updating.saved import SavedAnalysis
from lpdash.updating.split import split_move


def kept_recipe(saved: SavedAnalysis, y: Series, recipe: Recipe) -> Recipe:
    """`recipe`, with last month's choices wherever it makes none. `y` must be a later release.

    What lpdash decided for itself is still automatic here: `run_series` holds it.
    """
    y = sample(y, None, recipe.end)
    match = check_release(saved, y)
    # A unit such as "2012 = 100" does not outlive a change of base.
    unit = saved.unit if match.base == 1 else ""
    start = recipe.start
    if start is None and saved.start in match.values.index[1:]:
        start = day_of(saved.start)
    y = sample(y, start)
    y = y.loc[y.first_valid_index() : y.last_valid_index()]
    kept = saved.settings.but(shocks=_kept_shocks(saved, match.values.iloc[-len(y) :], y.index))
    return replace(
        recipe,
        start=start,
        settings=overridden(kept, recipe.settings),
        unit=recipe.unit or unit,
        credit=recipe.credit or saved.credit,
    )


def _kept_shocks(saved: SavedAnalysis, present: Series, index: Index) -> Any:
    """Without any whose value the new release, or its sample, no longer has."""
    asked = saved.settings.shocks
    if not asked or not saved.filters or saved.end not in present.index:
        return asked
    gone = {
        (kind, date)
        for kind, date, _ in saved.shocks
        if np.isnan(present.get(date, np.nan)) or (date == present.index[0] and KINDS[kind].lasting)
    }
    entries = [
        each for each in (asked if isinstance(asked, tuple) else [SEARCH]) if each not in gone
    ]
    settled = [shock[:2] for shock in saved.shocks if not (shock.provisional or shock[:2] in gone)]
    return shocks_to_keep(entries, settled, index, present.index.tolist().index(saved.end) + 1)


def overridden(kept: Settings, given: Settings) -> Settings:
    """`kept`, with whatever is `given` in its place, and without what that makes unfit."""

    def differs(name: str) -> bool:
        return name in given and given.only(name) != kept.only(name)

    dropped = ["ratio", "ic"] if given.only("ratio", "ic") else []
    if differs("family"):
        dropped += [*FILTER_SETTINGS, "ic", *(["h"] if isinstance(given.family, tuple) else [])]
    if differs("target") and (given.target, kept.target) != (POLYNOMIAL, None):
        dropped += ["h", "degree", "kernel", "lam"]
    if differs("lam"):
        dropped += ["h"]
    return kept.but(**dict.fromkeys(dropped)).but(**given)


def with_kept_weights(saved: SavedAnalysis, analysis: Analysis) -> Analysis:
    """A fitted filter's weights hold until the year turns."""
    is_same = (analysis.method, analysis.log) == (saved.method, saved.log)
    return analysis.keeping(saved.years_weights) if is_same else analysis


def compared(saved: SavedAnalysis, analysis: Analysis) -> Analysis:
    """A copy of `analysis` that also says how it differs from last month's."""
    match = check_release(saved, analysis.prepared.given.given)
    large = large_revisions(saved, match)
    changes = split_move(saved, analysis, match.base)
    before, after = changes[["previous", "trend"]].iloc[-1]
    with np.errstate(all="ignore"):
        move = np.log(after / before) if analysis.log else after - before
    still = {
        "h": analysis.h == saved.settings.h,
        "log": analysis.log == saved.log,
        "seasonal": bool(analysis.prepared.adjusted_by) == bool(saved.adjusted_by),
        "method": analysis.method == saved.method,
    }
    # A choice that the user has now changed is no longer lpdash's.
    automatic = frozenset(name for name in saved.automatic if still.get(name))
    saved = replace(saved, automatic=automatic, h_rule=saved.h_rule if still["h"] else None)
    sentence = wording.why_it_moved(saved, analysis, changes)
    if len(large) and large.index[0] not in saved.table.index[-analysis.h - 1 :]:
        sentence += f" {wording.largest_revision(large, analysis)}"
    return analysis.with_update_report(
        UpdateReport(
            changes,
            sentence,
            wording.direction_and_turns(saved, analysis, recent_periods(analysis), len(large) > 0),
            tuple(wording.notes(saved, analysis, changes, match, large)),
            float(move / usual_change(analysis.prepared)),
            saved.automatic,
            saved.h_rule,
            tuple(large.index),
        )
    )
