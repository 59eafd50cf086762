"""Dates split over cells: a year in one, and a month, quarter, week or day in another."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from lpdash.reading import words
from lpdash.reading.cells.grid import ALL, Cells, Grid, Ints, Mask, fill_down
from lpdash.reading.cells.languages import unit_named
from lpdash.reading.cells.stamps import NO_YEAR, Span
from lpdash.reading.dates.as_text import TWO_YEAR_NOTICE
from lpdash.reading.dates.fiscal import in_calendar_years, unclear_year
from lpdash.reading.dates.timeline import Timeline, date_of, days_of
from lpdash.reading.dates.weeks import weeks
from lpdash.reading.thresholds import CLEAR_MAJORITY, LONGEST_MONTH, MAJORITY, NEARLY_ALL

_NEAR, _FAR = 6, 40  # How many columns from the year its month is searched for.
_MOST_LABELS = 300
# Running seasons, as climate tables write them: DJF is dated by January.
_SEASONS = {"DJFMAMJJASONDJ"[month - 1 : month + 2]: month for month in range(1, 13)}
# Not periods: quintiles (Q5), sectors (S3), maturities (3M), and money stocks (M1 to M4 alone).
_LOOK_ALIKE = re.compile(r"[QTK]5|[HS]0?4|[HS]3|\d+M", re.IGNORECASE)
_WEEK_LABEL = re.compile(r"(?:w|wk|week|kw|semaine|semana) ?(\d\d?)", re.IGNORECASE)
_TOO_FEW = {"M0", "M1", "M2", "M3", "M4", "I", "II", "III"}


def parts_of_year(cells: Cells, labels: Collection[str]) -> dict[str, tuple[int, int]]:
    """The span and first month of the labels that are months, quarters or half-years."""
    stamps = {label: cells.stamp(label) for label in labels}
    if any(span == Span.ROMAN for span, *_ in stamps.values()):
        numerals = words.LONE_NUMERALS.items()
        stamps |= {key: (Span.ROMAN, NO_YEAR, n, 1) for key, n in numerals if key in labels}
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
    """Give "Feb" the year of the "Jan 2020" above it, or the year in its sheet's name."""
    given = timeline.year > 0
    carried = (timeline.span >= Span.DAY) & ~given
    if grid.year and not given.any():
        timeline = replace(timeline, year=np.where(carried, grid.year, 0))
        timeline = timeline.noting("The year of each period is that in its sheet's name.")
    elif (carried := carried & (np.cumsum(given) > 0)).any():
        year = np.where(carried, fill_down(timeline.year, given), timeline.year)
        timeline = replace(timeline, year=year)
    timeline = in_calendar_years(grid, timeline, fiscal_start)
    for span in (Span.MONTH, Span.QUARTER) if carried.any() else ():
        rows = np.flatnonzero(timeline.dated & (timeline.span == span))
        steps = np.sign(np.diff(timeline.days[rows]))
        turns = rows[1:][(steps == (-1 if steps.sum() > 0 else 1)) & carried[rows[1:]]]
        # Dec 2020, Jan is unclear. But a second Jan to Dec under one year is another series.
        if len(turns) and len(np.unique(timeline.days[rows])) > MAJORITY * len(rows):
            raise unclear_year(grid.cite(turns[0], timeline.columns[-1]))
    return timeline


def with_parts_of_year(grid: Grid, years: Timeline, fiscal_start: str | None) -> Timeline:
    """A column of years joined to the columns that complete the date: "2020", "Mar", "31"."""
    home = years.columns[0]
    # Years that repeat must have a finer period somewhere, so the search goes further.
    reach = _FAR if years.dated.sum() >= 2 * years.distinct else _NEAR
    near = [c for away in range(1, reach + 1) for c in (home + away, home - away)]
    near = [column for column in near if 0 <= column < grid.width]
    if not grid.transposed:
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
    # January may have a Japanese year beside it, and only February the Western one.
    is_unread = has_part & ~years.dated & (grid.codes[:, years.columns[0]] != 0)
    is_early = is_unread[:-1] & (np.diff(month) == span[:-1])
    year[:-1][is_early] = year[1:][is_early]
    span = np.where(has_part, span, np.where(whole_year, Span.YEAR, Span.NONE))
    month, day = np.where(has_part, month, 1), np.ones_like(month)
    return Timeline(span, year, month, day, (*years.columns, column), years.notices)


def _with_named_part(grid: Grid, years: Timeline, column: int) -> Timeline | None:
    """A column of labels such as "Jan", "Q1" or "M01", perhaps with "Annual" among them."""
    if not grid.is_text[:, column].any():
        return None
    codes = grid.codes[:, column]
    # Without numbers beside them, they are the headings of a second grid.
    rows = _rows_of(grid, years) & grid.is_text[:, column] & grid.has_numbers
    reached = _rows_of(grid, years) | ((np.cumsum(years.dated) > 0) & grid.has_numbers)
    if not rows.any() or len(distinct := np.unique(codes[reached])) > _MOST_LABELS:
        return None
    labels = dict(zip(grid.cells.texts(distinct), distinct.tolist(), strict=True))
    if len(parts := parts_of_year(grid.cells, labels)) < 2:
        return None
    span, month = np.full(len(grid.cells.text), Span.NONE), np.ones(len(grid.cells.text), int)
    for label, code in labels.items():
        is_year = label == "A01" or grid.cells.stamp(label)[:2] == (Span.YEAR, NO_YEAR)
        if label in parts:
            span[code], month[code] = parts[label]
        elif is_year or words.WHOLE_YEAR.make_up(label):
            span[code] = Span.YEAR
    if np.isin(span[codes[rows]], (Span.NONE, Span.YEAR)).mean() > 1 - MAJORITY:
        return None
    return _combined(grid, years, column, span[codes], month[codes])


def _with_number(grid: Grid, years: Timeline, column: int) -> Timeline | None:
    """A column that numbers the days, weeks, months, quarters or halves of each year."""
    if not (found := _small_numbers(grid, _rows_of(grid, years), column, 366)):
        return None
    numbers, headings = found
    is_given = (numbers > 0) & (np.cumsum(years.dated) > 0)
    seen, year = numbers[numbers > 0], fill_down(years.year, years.dated)
    columns = (*years.columns, column)
    if any(map(words.DAY_OF_YEAR.make_up, headings)) and seen.max() > LONGEST_MONTH:
        date = date_of(days_of(year, 1, numbers))
        return Timeline(np.where(is_given, Span.DAY, Span.NONE), *date, columns, years.notices)
    if any(map(words.WEEK.make_up, headings)):
        if TWO_YEAR_NOTICE in years.notices:  # Week 1 of the season 2019-20 is in 2020.
            year = year + (numbers < _first_of_season(year[is_given], numbers[is_given]))
        dates = weeks(year, np.where(is_given, numbers, 0), headings)
        notices = (*(one for one in years.notices if one != TWO_YEAR_NOTICE), *dates.notices)
        kind, year, month, day = dates.stamps()
        return Timeline(kind, year, month, day, columns, notices)
    span = _span_of(seen, headings, abs(column - years.columns[0]) == 1)
    if span is None or (len(seen) <= years.distinct and not headings):
        return None
    spans = np.where((numbers > 0) & (numbers <= 12 // span), span, Span.NONE)
    timeline = _combined(grid, years, column, spans, (numbers - 1) * span + 1)
    notice = f"The numbers in {grid.column_name(column)} were read as {span.name.lower()}s."
    return timeline if any(map(words.TIME.make_up, headings)) else timeline.noting(notice)


def _first_of_season(year: Ints, week: Ints) -> int:
    """40, if the label changes from week 39 to week 40. A lone season is cut at its first row."""
    step = -1 if np.sign(np.diff(week)).sum() < 0 else 1
    firsts = week[::step][np.diff(year[::step], prepend=0) != 0]
    return int(np.median(firsts[1:] if len(firsts) > 1 else firsts))


def _span_of(numbers: Ints, headings: list[str], is_adjacent: bool) -> Span | None:
    """By a heading such as "Month", or else by a cycle such as 1, 2, 3, 4, 1 beside the year."""
    named = {Span.MONTH: words.MONTH, Span.QUARTER: words.QUARTER, Span.HALF: words.HALF}
    for span, names in named.items():
        if any(map(names.make_up, headings)) and np.median(numbers) <= 12 // span:
            return span
    steps = np.abs(np.diff(numbers))
    if not steps.any() or np.isin(steps[steps > 0], (1, numbers.max() - 1)).mean() < CLEAR_MAJORITY:
        return None
    is_period = any(map(words.PERIOD.make_up, headings)) or (is_adjacent and not headings)
    if not is_period and numbers.max() in range(4, 13) and len(numbers) > numbers.max():
        is_period = ("q" if numbers.max() == 4 else "m") in map(unit_named, headings)
    if numbers.max() == 4 and is_period:
        return Span.QUARTER
    is_whole_cycle = is_adjacent and len(np.unique(numbers)) == 12
    return Span.MONTH if 4 < numbers.max() <= 12 and (is_period or is_whole_cycle) else None


def _with_day(grid: Grid, months: Timeline, column: int) -> Timeline | None:
    rows = months.dated & (months.span == Span.MONTH)
    if not (found := _small_numbers(grid, rows, column, LONGEST_MONTH)):
        return None
    day, headings = found
    is_beside = min(abs(column - other) for other in months.columns) == 1
    repeats = rows.sum() > 2 * months.distinct and is_beside and not headings
    is_day_first = column < months.columns[1] < months.columns[0] and is_beside  # 31, 12, 2020
    if not (repeats or is_day_first or any(map(words.DAY.make_up, headings))):
        return None
    span = np.where(rows, Span.DAY, months.span)
    return replace(months, span=span, day=day, columns=(*months.columns, column))


def _rows_of(grid: Grid, years: Timeline) -> Mask:
    """The rows that a column of years dates, whether it gives each year once or in every row."""
    is_blank = grid.codes[:, years.columns[0]] == 0
    is_above_a_year = np.append(years.dated[1:], False) & grid.has_numbers
    return np.where(is_blank, np.cumsum(years.dated) > 0, years.dated | is_above_a_year)


def _small_numbers(grid: Grid, rows: Mask, column: int, most: int) -> tuple[Ints, list[str]] | None:
    """A column's whole numbers up to `most` (0 for other cells), and its heading."""
    values, unit = grid.numbers(ALL, column), []
    if _WEEK_LABEL.fullmatch(grid.text(int(np.argmax(rows)), column)):
        labels = map(_WEEK_LABEL.fullmatch, grid.cells.texts(grid.codes[:, column]))
        values, unit = np.array([float(label[1]) if label else 0 for label in labels]), ["week"]
    fits = rows & (values >= 1) & (values <= most) & (values % 1 == 0)
    if fits.sum() < max(2, NEARLY_ALL * (rows & (grid.codes[:, column] != 0)).sum()):
        return None
    first = int(np.argmax(fits))
    headings = [grid.text(row, column) for row in range(max(0, first - 2), first)]
    return np.where(fits, values, 0).astype(np.int64), [*unit, *filter(None, headings)]
