"""Dates that a program changed on the way to the file, put back as they were meant."""

import re
from dataclasses import replace

import numpy as np

from lpdash.reading.cells.grid import Grid, Ints, Mask
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.order import are_months_in_disguise, in_words, years_from_days
from lpdash.reading.dates.timeline import Timeline, date_of
from lpdash.reading.words import MONTH_NAMES

_HOUR = 3600
_DAY = 24 * _HOUR
_EARLIEST_MIDNIGHT = 10 * _HOUR  # In UTC, that of the zone farthest east.
_TIME = re.compile(r"[T ](\d\d):(\d\d)(?::(\d\d)(?:\.0+)?)?(Z| ?UTC| ?GMT| ?\+00(?::?00)?)?$")


def restored(grid: Grid, timeline: Timeline) -> Timeline:
    rows = np.flatnonzero(timeline.dated & (timeline.span == Span.DAY))
    if len(rows) < 2 or len(timeline.columns) > 1:
        return timeline
    return _with_local_days(grid, _with_years_restored(grid, timeline, rows), rows)


def are_eves(days: Ints, seconds: Ints, in_utc: bool) -> Mask:
    """Which times are the next day's midnight east of Greenwich, as far as a whole column shows.

    It shows when they all lead to the first of a month, or alternate with midnight as Britain's
    summer time does. Without a zone, only a change of hour shows that they are not local times.
    """
    is_late = seconds > 0
    late = seconds[is_late]
    are_midnights = (late >= _EARLIEST_MIDNIGHT) & (late % (_HOUR // 4) == 0)
    if not len(late) or not are_midnights.all() or (late == _DAY // 2).all():
        return np.zeros_like(is_late)
    has_summer_time = np.ptp(seconds + _DAY * ~is_late) == _HOUR
    are_month_starts = (date_of(days + is_late)[2] == 1).all() and (in_utc or has_summer_time)
    is_british = has_summer_time and not is_late.all()
    return np.asarray(is_late & (are_month_starts or is_british))


def _with_local_days(grid: Grid, timeline: Timeline, rows: Ints) -> Timeline:
    """January in Oslo begins at 2014-12-31T23:00:00Z."""
    column = timeline.columns[0]
    texts = grid.cells.texts(grid.codes[rows, column])
    if not any(map(_TIME.search, texts[:: len(texts) // 40 + 1])):
        return timeline
    times = [found.groups("0") if (found := _TIME.search(text)) else ("0",) * 4 for text in texts]
    seconds = np.array([int(h) * _HOUR + int(m) * 60 + int(s) for h, m, s, _ in times])
    in_utc, days = any(zone != "0" for *_, zone in times), timeline.days[rows]
    if (is_eve := are_eves(days, seconds, in_utc)).any():
        dates, at = date_of(days + is_eve), int(np.argmax(is_eve))
        what = f"{grid.cite(rows[at], column)} is {in_words(dates, at)}"
        notice = f"The dates were read as local midnights written in UTC: {what}."
        return _redated(timeline, rows, dates).noting(notice)
    if in_utc and ((seconds >= _DAY // 2) & (seconds % (_HOUR // 2) == 0)).mean() > 0.5:
        cell = grid.cite(rows[0], column)
        return timeline.noting(
            f"{cell} was dated in UTC, which may give the day before the local one."
        )
    return timeline


def _with_years_restored(grid: Grid, timeline: Timeline, rows: Ints) -> Timeline:
    """A spreadsheet takes Mar-07 for the 7th of March in the year when it is typed or opened."""
    year, month, day = (part[rows] for part in timeline.date)
    if not are_months_in_disguise(year, month, day):
        return timeline
    meant, at = years_from_days(year, day), int(np.argmax(day))
    notice = (
        "A spreadsheet seems to have turned months into days of one year, and they were changed "
        f"back: {grid.cite(rows[at], timeline.columns[0])} is {MONTH_NAMES[month[at] - 1]} "
        f"{meant[at]}."
    )
    return _redated(timeline, rows, (meant, month, np.ones_like(day))).noting(notice)


def _redated(timeline: Timeline, rows: Ints, dates: tuple[Ints, Ints, Ints]) -> Timeline:
    year, month, day = parts = np.array(timeline.date)
    parts[:, rows] = dates
    return replace(timeline, year=year, month=month, day=day)
