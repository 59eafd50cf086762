"""An update in sentences."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from lpdash.analysis import Analysis, Bandwidth
from lpdash.analysis.evaluate.turning_points import PEAK, TROUGH, TURN_REACH, turns
from lpdash.analysis.explain.phrases import method_name
from lpdash.analysis.next_period import usual_change
from lpdash.analysis.prepare.seasonal import SeasonalOptions, cycle_to_adjust
from lpdash.analysis.prepare.seasonality import box_cox_ratio
from lpdash.errors import InputError
from lpdash.figures.changes import as_shown
from lpdash.formatting import counted, fixed, listed, rounded
from lpdash.updating.matching import Match
from lpdash.updating.saved import SavedAnalysis
from lpdash.updating.split import PARTS

PART_NAMES = dict(zip(PARTS, ("revised data", "new data", "refitting"), strict=True))
_STATES = {"Rising": "was rising", "Falling": "was falling"}
_MOST_NAMED = 4
_REVISIONS_NAMED = 3


def why_it_moved(saved: SavedAnalysis, analysis: Analysis, changes: pd.DataFrame) -> str:
    """Such as "The trend for 2024-01 moved down by 0.31, from 9.61 to 9.30: revised data ..."."""
    last, level = changes.iloc[-1], analysis.format_level
    before, after = float(last["previous"]), float(last["trend"])
    shown_move = as_shown(changes.iloc[-1:], analysis.log).iloc[0]
    move, parts = float(shown_move["move"]), shown_move[list(PARTS)].to_numpy(float)
    largest = float(np.nanmax(np.abs([move, *parts])))
    # Two digits of the largest part, but none finer than a hundredth of the usual change.
    usual = usual_change(analysis.prepared) * (100 if analysis.log else 1)
    places = max(1 - math.floor(math.log10(max(largest, usual / 10))), 0)
    unit = "%" if analysis.log else ""

    def signed(part: float) -> str:
        sign = "+" if part > 0 else ""
        return f"{sign}{fixed(part, places)}{unit}" if round(part, places) else "0"

    span = f", from {level(before)} to {level(after)}" if level(before) != level(after) else ""
    change = f"moved {'up' if move > 0 else 'down'} by {fixed(abs(move), places)}{unit}{span}"
    if not round(move, places):
        change = f"stayed at {level(after)}"
    if np.isnan(parts).any():
        return f"The trend for {saved.end} {change}."
    # The rounded parts should add up too, so the largest takes any difference.
    shown = parts.round(places)
    shown[np.abs(parts).argmax()] += round(move, places) - shown.sum()
    if not shown.round(places).any():
        return f"The trend for {saved.end} {change}."
    causes = (
        f"{name} {signed(part)}" for name, part in zip(PART_NAMES.values(), shown, strict=True)
    )
    return f"The trend for {saved.end} {change}: {', '.join(causes)}."


def largest_revision(large: pd.DataFrame, analysis: Analysis) -> str:
    """To follow `why_it_moved`, where a value mistyped years ago would never show."""
    old, new = map(analysis.format_level, large.iloc[0].tolist())
    return f"But the value for {large.index[0]} was revised from {old} to {new}."


def direction_and_turns(
    saved: SavedAnalysis, analysis: Analysis, recent: int, past_changed: bool
) -> str:
    """Whether the direction changed, and any turning point in last month's `recent` periods."""
    before, now = saved.direction, analysis.direction
    if before is None:
        changes = saved.last_change, analysis.growth.iloc[-1]
        before, now = ("Rising" if change > 0 else "Falling" for change in changes)
    state = f"is {now.lower()}" if now in _STATES else "has no clear direction"
    if before == now:
        text = f"It is still {now.lower()}." if now in _STATES else f"It still {state}."
    else:
        was = _STATES.get(before, "had no clear direction")
        text = f"The direction changed: it {was}, and now {state}."
    if not saved.filters:
        return text
    unchanged = f"No {'recent ' if past_changed else ''}turning point changed."
    turned = " ".join(_turn_changes(saved, analysis, recent)) or unchanged
    return f"{text} {turned}"


def _turn_changes(saved: SavedAnalysis, analysis: Analysis, recent: int) -> Iterator[str]:
    old = saved.table["trend"].iloc[-recent - TURN_REACH :]
    new = analysis.trend.iloc[-len(old) - _new_periods(saved, analysis) :]
    new = new.set_axis([*map(analysis.frequency.label, new.index)])
    places = {date: place for place, date in enumerate(new.index)}
    for name, kind in (("peak", PEAK), ("trough", TROUGH)):
        before, now = (
            [*each.index[turns(np.asarray(each, np.float64), 1e-13 * each.abs().median()) == kind]]
            for each in (old, new)
        )
        added = [date for date in now if date not in before]
        for date in (date for date in before if date not in now):
            place = places.get(date, -math.inf)
            if near := [other for other in added if abs(places[other] - place) <= analysis.h]:
                added.remove(near[0])
            yield f"The {name} of {date} " + (f"moved to {near[0]}." if near else "has gone.")
        yield from (f"A {name} now shows at {date}." for date in added)


def _new_periods(saved: SavedAnalysis, analysis: Analysis) -> int:
    labels = map(analysis.frequency.label, analysis.trend.index[::-1])
    return next(count for count, label in enumerate(labels) if label == saved.end)


def notes(
    saved: SavedAnalysis,
    analysis: Analysis,
    changes: pd.DataFrame,
    match: Match,
    large: pd.DataFrame,
) -> Iterator[str]:
    yield from _named_revisions(large, analysis, changes)
    if match.is_suspect:
        yield "The revisions are unusually large. Check that this is the same series."
    if match.base != 1:
        yield (
            f"The series has a new base or unit, so last month's figures were multiplied by "
            f"{rounded(match.base, 4)}. That is not counted as a revision."
        )
    if not _new_periods(saved, analysis):
        yield f"This release adds no {analysis.frequency.unit} after {saved.end}."
    if saved.filters:
        yield from _shock_changes(saved, analysis)
    yield from _method_changes(saved, analysis)
    if differences := list(_automatic_choices(saved, analysis)):
        yield f"Choosing afresh, lpdash would now {listed(differences)}. Nothing was changed."
    yield from saved.lacks


def _named_revisions(
    large: pd.DataFrame, analysis: Analysis, changes: pd.DataFrame
) -> Iterator[str]:
    if large.empty:
        return
    level, dates = analysis.format_level, large.index[:_REVISIONS_NAMED]
    named = listed(
        [
            f"{date} from {level(large['old'][date])} to {level(large['new'][date])}"
            for date in dates
        ]
    )
    text = f"A large revision of an earlier value: {named}."
    if len(large) > 1:
        text = f"Large revisions of {len(large):,} earlier values, the largest being {named}."
    trends = changes.set_axis([*map(analysis.frequency.label, changes.index)])
    if dates[0] in trends.index:
        was, became = map(level, trends.loc[dates[0], ["previous", "trend"]].tolist())
        text += f" The trend for {dates[0]} moved from {was} to {became}." * (was != became)
    yield f"{text} Check {'it' if len(large) == 1 else 'them'} against the source."


def _method_changes(saved: SavedAnalysis, analysis: Analysis) -> Iterator[str]:
    """Those that come with time, and not from a setting."""
    if saved.settings.family == analysis.request.key == "auto" and analysis.method != saved.method:
        before, now = map(method_name, (saved.method, analysis.method))
        length = "now long enough" if analysis.method == "auto" else "still too short"
        yield f"The series is {length} for auto, so the method changed from {before} to {now}."
    old, new = saved.years_weights, analysis.years_weights
    if old and new and saved.method == analysis.method and old.year != new.year:
        was, became = (fixed(each.filters[0].leverage, 3) for each in (old, new))
        yield (
            "The year has turned, so the weights were fitted again. That on the newest value goes "
            f"from {was} to {became}."
        )
    if saved.replayed_releases and analysis.problem.replay.releases is None:
        yield (
            "Last month's analysis learnt from earlier releases, and this one has none. Give the "
            "file of vintages to keep that."
        )


def _shock_changes(saved: SavedAnalysis, analysis: Analysis) -> Iterator[str]:
    before = {(shock.kind, shock.date) for shock in saved.shocks}
    old_dates, now = {date for _, date in before}, analysis.shock_list
    if new := [f"{date} ({kind})" for kind, date in now if date not in old_dates]:
        yield f"Newly set aside as {'shocks' if new[1:] else 'a shock'}: {_some(new)}."
    for date in sorted({shock.date for shock in saved.shocks if shock.provisional}):
        kinds = [kind for kind, other in now if other == date]
        if set(kinds) != {kind for kind, other in before if other == date}:
            named = listed([{"outlier": "an outlier", "shift": "a shift"}.get(k, k) for k in kinds])
            yield f"The provisional shock of {date} is now {named or 'no shock'}."


def _automatic_choices(saved: SavedAnalysis, analysis: Analysis) -> Iterator[str]:
    """Each completes "lpdash would now ...". A choice that the user made is not questioned."""
    prepared, problem, automatic = analysis.prepared, analysis.problem, saved.automatic
    if saved.h_rule:
        try:
            h = Bandwidth(
                prepared,
                saved.h_rule,
                problem.degree,
                problem.kernel,
                problem.target,
                problem.window,
            ).h
        except InputError:
            h = analysis.h
        if h != analysis.h:
            yield f"use h = {h} in place of {analysis.h}"
    is_held = "method" in automatic and analysis.request.key != "auto"
    if is_held and analysis.paper_choice != analysis.method:
        yield f"use {analysis.paper_choice} in place of {analysis.method}"
    if "log" in automatic and (box_cox_ratio(prepared.given.given) < 1) != analysis.log:
        yield "work without logs" if analysis.log else "work in logs"
    if "seasonal" in automatic:
        is_seasonal = bool(cycle_to_adjust(prepared.given, SeasonalOptions()))
        if is_seasonal != bool(prepared.adjusted_by):
            yield "take a season out" if is_seasonal else "skip the seasonal adjustment"
    if prepared.rules.kept or prepared.rules.settled_before:
        searched = prepared.with_shocks(prepared.rules.as_asked(prepared.given))
        afresh, kept = ({shock[:2] for shock in each.shocks} for each in (searched, prepared))
        if afresh != kept:
            dates = [*map(prepared.given.label, sorted({at for at, _ in afresh ^ kept}))]
            yield f"find {counted(len(afresh), 'shock')}, which differ at {_some(dates)}"


def _some(items: list[str]) -> str:
    more = len(items) - _MOST_NAMED
    return listed([*items[:_MOST_NAMED], f"{more} more"] if more > 1 else items)
