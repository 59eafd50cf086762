"""Dates split over cells: a year in one, and a month, quarter, week or day in another."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from lpdash.errors import InputError
from lpdash.reading import words
from lpdash.reading.cells.grid import Cells, Grid, Ints, Mask, fill_down
from lpdash.reading.cells.languages import unit_named
from lpdash.reading.cells.stamps import LONE_NUMERALS, NO_YEAR, Span
from lpdash.reading.dates.fiscal import in_calendar_years
from lpdash.reading.dates.timeline import Timeline, date_of, days_of

_REACH, _FARTHEST = 6, 40
_MOST_LABELS = 300
_SEASONS = {"DJFMAMJJASONDJ"[month - 1 : month + 2]: month for month in range(1, 13)}
# Quintiles, sectors and maturities; and money stocks, which stop short of a year.
_LOOK_ALIKE = re.compile(r"[QTK]5|[HS]0?4|[HS]3|\d+M", re.IGNORECASE)
_TOO_FEW = {"M0", "M1", "M2", "M3", "M4", "I", "II", "III"}


def parts_of_year(cells: Cells, labels: Collection[str]) -> dict[str, tuple[int, int]]:
    """The span and first month of the labels that are months, quarters or half-years."""
    stamps = {label: cells.stamp(label) for label in labels}
    if any(span == Span.ROMAN for span, *_ in stamps.values()):
        stamps |= {
            key: (Span.ROMAN, NO_YEAR, n, 1) for key, n in LONE_NUMERALS.items() if key in labels
        }
    highest = max((month for span, _, month, _ in stamps.values() if span == Span.ROMAN), default=0)
    parts: dict[str, tuple[int, int]] = {}
    for label, (span, year, month, _) in stamps.items():
        if label in _SEASONS:
            parts[label] = Span.MONTH, _SEASONS[label]
        elif year == NO_YEAR and Span.DAY < span < Span.YEAR:
            parts[label] = span, month
        elif year == NO_YEAR and span == Span.ROMAN and not 4 < highest < 11:
            parts[label] = (Span.MONTH, month) if highest > 4 else (Span.QUARTER, 3 * month - 2)
    are_others = any(map(_LOOK_ALIKE.fullmatch, labels)) or set(map(str.upper, parts)) <= _TOO_FEW
    return {} if are_others else parts


def with_years_carried(grid: Grid, timeline: Timeline, fiscal_start: str | None) -> Timeline:
    """Give each month or quarter that has no year the last one written above it, or the sheet's."""
    given = timeline.year > 0
    carried = (timeline.span >= Span.DAY) & ~given
    if grid.year and not given.any():
        notices = [*timeline.notices, "The year of each period is that in its sheet's name."]
        timeline = replace(timeline, year=np.where(carried, grid.year, 0), notices=notices)
    elif (carried := carried & (np.cumsum(given) > 0)).any():
        year = np.where(carried, fill_down(timeline.year, given), timeline.year)
        timeline = replace(timeline, year=year)
    timeline = in_calendar_years(grid, timeline, fiscal_start)
    for span in (Span.MONTH, Span.QUARTER) if carried.any() else ():
        rows = np.flatnonzero(timeline.dated & (timeline.span == span))
        steps = np.sign(np.diff(timeline.days[rows]))
        turns = rows[1:][(steps == (-1 if steps.sum() > 0 else 1)) & carried[rows[1:]]]
        # Under one year, a second run of all its months is another series, and no mistake.
        if len(turns) and len(np.unique(timeline.days[rows])) > 0.6 * len(rows):
            raise InputError(
                f"The year of {grid.cite(turns[0], timeline.columns[-1])} is not clear. "
                "Write the year beside each period."
            )
    return timeline


def joined(grid: Grid, years: Timeline, fiscal_start: str | None) -> Timeline:
    """A column of years, made finer by whichever columns near it hold the rest of the date."""
    home = years.columns[0]
    # Only where years repeat is something missing that is worth a longer search.
    reach = _FARTHEST if years.dated.sum() >= 2 * years.distinct else _REACH
    near = sorted(
        set(range(max(0, home - reach), min(grid.width, home + reach + 1))) - {home},
        key=lambda column: (abs(column - home), -column),
    )
    if not grid.turned:
        headings = {c: grid.heading(int(np.argmax(years.dated)), c)[-1:] for c in near}
        near = [c for c in near if not any(map(words.CATEGORY.make_up, headings[c]))]
    finest = None
    for column in near:
        if finer := _with_named_part(grid, years, column) or _with_number(grid, years, column):
            finer = with_years_carried(grid, finer, fiscal_start)
            if finest is None or finer.distinct > 2 * finest.distinct:
                finest = finer
            if (finer.span == Span.MONTH).any():
                break
    if finest is None:
        return years
    days = (_with_day(grid, finest, other) for other in near if other not in finest.columns)
    return next(filter(None, days), finest)


def _combined(grid: Grid, years: Timeline, column: int, span: Ints, month: Ints) -> Timeline:
    has_part = span > Span.DAY
    whole_year = years.dated & (grid.codes[:, column] == 0)
    year = np.where(years.dated, years.year, NO_YEAR)
    # Beside January may stand the year of another calendar, and ours only beside February.
    is_unread = has_part & ~years.dated & (grid.codes[:, years.columns[0]] != 0)
    is_early = is_unread[:-1] & (np.diff(month) == span[:-1])
    year[:-1][is_early] = year[1:][is_early]
    return Timeline(
        np.where(has_part, span, np.where(whole_year, Span.YEAR, Span.NONE)),
        year,
        np.where(has_part, month, 1),
        np.ones_like(month),
        (*years.columns, column),
        years.notices,
    )


def _with_named_part(grid: Grid, years: Timeline, column: int) -> Timeline | None:
    if not grid.is_text[:, column].any():
        return None
    codes = grid.codes[:, column]
    rows = _rows_of(grid, years) & grid.is_text[:, column]
    reached = _rows_of(grid, years) | ((np.cumsum(years.dated) > 0) & grid.has_numbers)
    if not rows.any() or len(distinct := np.unique(codes[reached])) > _MOST_LABELS:
        return None
    labels = dict(zip(grid.cells.texts(distinct), distinct.tolist(), strict=True))
    if len(parts := parts_of_year(grid.cells, labels)) < 2:
        return None
    span, month = np.full(len(grid.cells.text), Span.NONE), np.ones(len(grid.cells.text), int)
    for label, code in labels.items():
        if label in parts:
            span[code], month[code] = parts[label]
        elif (
            label == "A01"
            or words.WHOLE_YEAR.make_up(label)
            or grid.cells.stamp(label)[:2] == (Span.YEAR, NO_YEAR)
        ):
            span[code] = Span.YEAR
    if np.isin(span[codes[rows]], (Span.NONE, Span.YEAR)).mean() > 0.4:
        return None
    # A label that is not a period must not leave its row to pass for the whole year.
    return _combined(grid, years, column, span[codes], month[codes])


def _with_number(grid: Grid, years: Timeline, column: int) -> Timeline | None:
    found = _small_numbers(grid, _rows_of(grid, years), column, 366)
    if found is None:
        return None
    numbers, headings = found
    seen = numbers[numbers > 0]
    year, ones = fill_down(years.year, years.dated), np.ones_like(numbers)
    if any(map(words.DAY_OF_YEAR.make_up, headings)) and seen.max() > 31:
        return _daily(years, column, days_of(year, ones, numbers), numbers > 0)
    if any(map(words.WEEK.make_up, headings)):
        fourth = days_of(year, ones, 4 * ones)
        mondays = fourth - (fourth + 3) % 7 + 7 * (numbers - 1)
        weeks = _daily(years, column, mondays, (numbers > 0) & (numbers <= 53))
        weeks.notices.append("Weeks were read as ISO weeks, each dated by its Monday.")
        return weeks
    span = _span_of(seen, headings, abs(column - years.columns[0]) == 1)
    if span is None or (len(seen) <= years.distinct and not headings):
        return None
    spans = np.where((numbers > 0) & (numbers <= 12 // span), span, Span.NONE)
    timeline = _combined(grid, years, column, spans, (numbers - 1) * span + 1)
    if not any(map(words.TIME.make_up, headings)):
        notice = f"The numbers in {grid.column_name(column)} were read as {span.name.lower()}s."
        return replace(timeline, notices=[*timeline.notices, notice])
    return timeline


def _span_of(numbers: Ints, headings: list[str], is_adjacent: bool) -> Span | None:
    named = {Span.MONTH: words.MONTH, Span.QUARTER: words.QUARTER, Span.HALF: words.HALF}
    for span, names in named.items():
        if any(map(names.make_up, headings)) and np.median(numbers) <= 12 // span:
            return span
    steps = np.abs(np.diff(numbers))
    if not steps.any() or np.isin(steps[steps > 0], (1, numbers.max() - 1)).mean() < 0.7:
        return None
    is_period = any(map(words.PERIOD.make_up, headings)) or (is_adjacent and not headings)
    if not is_period and numbers.max() in range(4, 13) and len(numbers) > numbers.max():
        is_period = ("q" if numbers.max() == 4 else "m") in map(unit_named, headings)
    if numbers.max() == 4 and is_period:
        return Span.QUARTER
    is_whole_cycle = is_adjacent and len(np.unique(numbers)) == 12
    return Span.MONTH if 4 < numbers.max() <= 12 and (is_period or is_whole_cycle) else None


def _daily(years: Timeline, column: int, days: Ints, is_given: Mask) -> Timeline:
    span = np.where(is_given & (np.cumsum(years.dated) > 0), Span.DAY, Span.NONE)
    return Timeline(span, *date_of(days), (*years.columns, column), list(years.notices))


def _with_day(grid: Grid, months: Timeline, column: int) -> Timeline | None:
    rows = months.dated & (months.span == Span.MONTH)
    found = _small_numbers(grid, rows, column, 31)
    if found is None:
        return None
    day, headings = found
    is_beside = min(abs(column - other) for other in months.columns) == 1
    repeats = rows.sum() > 2 * months.distinct and is_beside and not headings
    stands_between = column < months.columns[1] < months.columns[0] and is_beside
    if not (repeats or stands_between or any(map(words.DAY.make_up, headings))):
        return None
    span = np.where(rows, Span.DAY, months.span)
    return replace(months, span=span, day=day, columns=(*months.columns, column))


def _rows_of(grid: Grid, years: Timeline) -> Mask:
    """The rows that a column of years reaches, whether it repeats each year or not."""
    is_blank = grid.codes[:, years.columns[0]] == 0
    is_above_a_year = np.append(years.dated[1:], False) & grid.has_numbers
    return np.where(is_blank, np.cumsum(years.dated) > 0, years.dated | is_above_a_year)


def _small_numbers(grid: Grid, rows: Mask, column: int, most: int) -> tuple[Ints, list[str]] | None:
    """A column's whole numbers up to `most` (0 for other cells), and its heading."""
    values = grid.cells.rough[grid.codes[:, column]]
    fits = rows & (values >= 1) & (values <= most) & (values % 1 == 0)
    if fits.sum() < max(2, 0.9 * (rows & (grid.codes[:, column] != 0)).sum()):
        return None
    first = int(np.argmax(fits))
    headings = [grid.text(row, column) for row in range(max(0, first - 2), first)]
    return np.where(fits, values, 0).astype(np.int64), [text for text in headings if text]
