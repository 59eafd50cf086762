"""An update's two steps: keep last month's choices, and compare the results."""

from dataclasses import replace
from typing import Any

import numpy as np

from lpdash.analysis import Analysis, Series, sample
from lpdash.analysis.next_period import UpdateReport, shocks_to_keep, usual_change
from lpdash.figures.changes import recent_periods
from lpdash.recipe import Recipe
from lpdash.settings import FILTER_SETTINGS, Settings
from lpdash.updating import wording
from lpdash.updating.matching import check_release, labelled
from lpdash.updating.saved import SavedAnalysis
from lpdash.updating.split import split_move


def kept_recipe(saved: SavedAnalysis, y: Series, recipe: Recipe) -> Recipe:
    """`recipe`, with last month's choices wherever it makes none. `y` must be a later release."""
    y = sample(y, None, recipe.end)
    # A unit such as "2012 = 100" does not outlive a change of base.
    unit = saved.unit if check_release(saved, y).base == 1 else ""
    start, present = recipe.start, labelled(y)
    if start is None and saved.start in present.index[1:]:
        start = saved.start.partition(" ")[0]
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
        settings=overridden(saved.settings.but(shocks=shocks), recipe.settings),
        unit=recipe.unit or unit,
        credit=recipe.credit or saved.credit,
    )


def overridden(kept: Settings, given: Settings) -> Settings:
    """`kept`, with whatever is `given` in its place. A new method drops the old one's tuning."""
    if given.family is not None and given.only("family") != kept.only("family"):
        kept = kept.but(**dict.fromkeys(FILTER_SETTINGS))
        kept = kept.but(h=None) if isinstance(given.family, tuple) else kept
    return kept.but(**given)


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
