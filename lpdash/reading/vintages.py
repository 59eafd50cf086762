"""Series that are the successive releases of one variable, recognised by their shape.

A table of vintages has a series for each release, with the release's date in its name. Releases
overlap, and each ends shortly before its date: together they form a triangle of revisions.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Floats, Ints, Mask, Notices
from lpdash.reading.cells.languages import language_of
from lpdash.reading.cells.stamps import ENGLISH, NO_STAMP, NO_YEAR, Span, Stamp, read_stamp
from lpdash.reading.dates.order import ORDERS
from lpdash.reading.dates.spacing import Calendar, Regular
from lpdash.reading.dates.timeline import date_of, days_of, exists
from lpdash.reading.dates.weeks import week_starts
from lpdash.reading.limits import MAX_CELLS, check
from lpdash.reading.tables.extraction import Found
from lpdash.reading.tables.headings import join
from lpdash.reading.thresholds import CLEAR_MAJORITY, LONGEST_MONTH, MOST
from lpdash.reading.words import Vocabulary, quote

# The date may be joined to the variable's code: GDPC1_19911204, ROUTPUT65Q4, EMPLOY64M12.
_JOINED_DAY = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)?(?!\d)")
_JOINED_PART = re.compile(r"((?:19|20)?\d\d):?([MQ])(\d\d?)(?!\d)", re.IGNORECASE)
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_NAME_AND_YEAR = re.compile(r"[^\W\d_]{3,12}\.?[- ](?:19|20)?\d\d|\d{4}\W?[^\x00-\x7f].{0,12}")
_NEW_PHRASE = re.compile(r"[(\[]|,(?! \d{4}$)")
_BETWEEN = " ,_-:()[]"
_MOST_TOKENS = 6  # In one date.
_LONGEST_DELAY = 3 * 366  # In days, from the last period of a release to its date.
_NAMES_TRIED, _MOST_WITH_ONE_END = 12, 100


@dataclass(frozen=True)
class ReleaseTable:
    """One variable: its periods down, and a column for each release, oldest first."""

    variable: str
    names: list[str]  # Of each release's series.
    released: Ints
    table: Regular
    notices: Notices

    def release(self, column: int) -> Regular:
        assert self.table.days is not None
        values = self.table.values[:, column]
        first, last = np.flatnonzero(~np.isnan(values))[[0, -1]]
        kept = slice(first, last + 1)
        return Regular(self.table.frequency, self.table.days[kept], values[kept])


def vintages_in(series: Mapping[str, Found], date_order: str | None) -> Iterator[ReleaseTable]:
    """The variables whose releases are among the series of one sheet."""
    names = [name for name, found in series.items() if found.published]
    outcomes = (series[name].outcome for name in names)
    days = (one.days if isinstance(one, Regular) else None for one in outcomes)
    ends = {None if one is None else one[-1] for one in days}
    if len(names) > _MOST_WITH_ONE_END and len(ends) == 1 and None not in ends:
        return
    sample = names[:: len(names) // _NAMES_TRIED + 1]
    vocabulary = ENGLISH
    if all(_NAME_AND_YEAR.fullmatch(series[name].name) for name in sample):
        vocabulary = language_of([series[name].name for name in names]) or ENGLISH
    dated = [name for name in sample if _split(series[name].name, vocabulary)[1] != NO_STAMP]
    if len(dated) < max(2, len(sample) / 3):
        return
    variables = defaultdict(list)
    for name in names:
        before, stamp, after = _split(series[name].name, vocabulary)
        if stamp != NO_STAMP:
            variables[before].append((name, stamp, after))
    for before, releases in variables.items():
        # Text after the date, such as "(2015=100)", is a remark unless dates repeat without it.
        are_distinct = len({stamp for _, stamp, _ in releases}) > CLEAR_MAJORITY * len(releases)
        is_remark = are_distinct and len({after for *_, after in releases}) > 1
        parted: dict[str, dict[str, Stamp]] = defaultdict(dict)
        for name, stamp, after in releases:
            parted["" if is_remark else after][name] = stamp
        for after, stamps in parted.items():
            if vintages := _assemble(join([before, after]), stamps, series, date_order):
                yield vintages


def _split(name: str, vocabulary: Vocabulary) -> tuple[str, Stamp, str]:
    """The finest date in a name, and the text on either side."""
    found: list[tuple[int, int, Stamp]] = []
    for day in _JOINED_DAY.finditer(name):
        span = Span.DAY if day[3] else Span.MONTH
        found.append((*day.span(), (span, int(day[1]), int(day[2]), int(day[3] or 1))))
    for part in _JOINED_PART.finditer(name):
        months, _, month, _ = read_stamp(f"2000{part[2]}{part[3]}")
        found.append((*part.span(), (months, int(part[1]), month, 1)))
    if not found and any(map(str.isdigit, name)):
        tokens = [token.span() for token in _TOKEN.finditer(name)][:30]
        for (first, (start, _)), (last, (_, stop)) in combinations_with_replacement(
            enumerate(tokens), 2
        ):
            if last - first < _MOST_TOKENS and not _NEW_PHRASE.search(name, start, stop):
                found.append((start, stop, _as_release(read_stamp(name[start:stop], vocabulary))))
    if not (found := [one for one in found if one[2][0] != Span.NONE and one[2][1] != NO_YEAR]):
        return name, NO_STAMP, ""
    start, stop, stamp = min(found, key=lambda one: (_coarseness(one[2]), one[0], -one[1]))
    return name[:start].strip(_BETWEEN), stamp, name[stop:].strip(_BETWEEN)


def _as_release(stamp: Stamp) -> Stamp:
    span, year, number, _ = stamp
    if span == Span.WEEK:
        year, month, day = map(int, date_of(week_starts(np.array(year), np.array(number))))
        return Span.DAY, year, month, day
    if span == Span.ROMAN:  # Only I to IV: the v of v2020_01 is not a numeral.
        return (Span.QUARTER, year, 3 * number - 2, 1) if number <= 4 else NO_STAMP
    return stamp


def _coarseness(stamp: Stamp) -> int:
    return Span.MONTH if stamp[0] == Span.PAIR else max(stamp[0], Span.DAY)


def _assemble(
    variable: str, stamps: dict[str, Stamp], series: Mapping[str, Found], date_order: str | None
) -> ReleaseTable | None:
    notices, published = [], {}
    for name in stamps:
        try:
            published[name] = series[name].published()  # type: ignore[misc]
        except InputError as error:
            notices.append(f"The release {quote(name)} was left out. {error}")
    if len(published) < 2:
        return None
    names = list(published)
    ends = np.array([days[~np.isnan(values)].max() for days, values in published.values()])
    released = _release_days(np.array([stamps[name] for name in names]).T, ends, date_order)
    if released is None:
        return None
    # Of two releases on one day, the one that has more periods is the later.
    by_day = {released[at]: names[at] for at in np.lexsort((ends, released))}
    if len(by_day) < len(names):
        dropped = next(name for name in names if name not in by_day.values())
        notices.append(f"Of releases with one date, such as {quote(dropped)}, the last was kept.")
    names = list(by_day.values())
    periods = np.unique(np.concatenate([published[name][0] for name in names]))
    check(len(periods) * len(names), MAX_CELLS, "cells in its table of periods by releases")
    values = np.full((len(periods), len(names)), np.nan)
    is_given = np.zeros(values.shape, bool)
    for column, name in enumerate(names):
        rows = np.searchsorted(periods, published[name][0])
        values[rows, column], is_given[rows, column] = published[name][1], True
    held = ~np.isnan(values)
    if len(names) < 2 or (held.sum(axis=1) > 1).sum() < max(2, len(names) / 10):
        return None
    if _lists_only_changes(values, held):
        latest = np.maximum.accumulate(np.where(is_given, np.arange(len(names)), 0), axis=1)
        values = np.take_along_axis(values, latest, axis=1)
        notices.append("Releases list only what changed, and keep the rest from the one before.")
    used = held.any(axis=1)
    try:
        table = Calendar(periods[used]).spread(values[used], series[names[-1]].span)
    except InputError:
        return None
    return ReleaseTable(variable, names, np.array(list(by_day)), table, tuple(notices))


def _release_days(stamps: Ints, ends: Ints, date_order: str | None) -> Ints | None:
    """The first day of each release, if each one follows soon after its last period."""
    span = np.where(stamps[0] == Span.PAIR, Span.MONTH, np.maximum(stamps[0], Span.DAY))
    if stamps[0].max() == Span.PAIR and stamps[2].max() == 4 and len(set(stamps[1])) > 1:
        span, stamps[2] = span * Span.QUARTER, 3 * stamps[2] - 2
    # A year in a name may be a base year, so more releases are needed as evidence.
    if (span == Span.YEAR).any() and len(np.unique(ends)) < 3:
        return None
    fits = {}
    for order in [order for order in ORDERS if order == date_order] or ORDERS:
        year, month, day = np.where(stamps[0] == Span.TRIPLE, stamps[1:][ORDERS[order]], stamps[1:])
        # The century is that of the release's own last period.
        year = np.where(year < 100, year + (date_of(ends)[0] - year + 50) // 100 * 100, year)
        days = days_of(year, month, day)
        delay = days + LONGEST_MONTH * span - ends
        in_time = (delay >= 0) & (delay <= _LONGEST_DELAY)
        if exists(year, month, day).all() and in_time.mean() >= MOST:
            fits[float(np.std(delay[in_time])) + _LONGEST_DELAY * np.mean(~in_time)] = days
    return fits[min(fits)] if fits else None


def _lists_only_changes(values: Floats, held: Mask) -> bool:
    """Whether releases omit most earlier periods and hardly repeat a value, as in ALFRED."""
    known = np.logical_or.accumulate(held, axis=1).sum(axis=0)
    listed, period = values[held], np.nonzero(held)[0]
    repeats = (np.diff(listed) == 0)[np.diff(period) == 0]
    return bool(np.median((held.sum(axis=0) / known)[1:]) < 0.5 and repeats.mean() < 0.02)
