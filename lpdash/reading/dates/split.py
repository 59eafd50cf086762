"""Periods given in parts: a year in one place, and a month, quarter, week or day in another."""

import re
from dataclasses import replace

import numpy as np

from lpdash.errors import InputError
from lpdash.reading import words
from lpdash.reading.cells.grid import Grid, Ints, Mask, fill_down
from lpdash.reading.cells.stamps import NO_YEAR, ROMAN_MONTHS, Span
from lpdash.reading.dates.as_text import stamps_in
from lpdash.reading.dates.timeline import Timeline, date_of, days_of

_REACH, _FARTHEST = 6, 40


def are_parts_of_year(labels: set[str]) -> bool:
    """False for look-alikes: money stocks M1 to M3, quintiles Q1 to Q5, maturities such as 3M."""
    labels = {label.upper() for label in labels}
    if any(re.fullmatch(r"[QTK]0?5|[HS]0?4|[HS]3|V|\d+M", label) for label in labels):
        return False
    return not labels <= {"M0", "M1", "M2", "M3", "M4", "I", "II", "III"}


def with_years_carried(grid: Grid, timeline: Timeline) -> Timeline:
    """Give each month or quarter that has no year the last year written above it."""
    given = timeline.year > 0
    carried = (timeline.span >= Span.DAY) & ~given & (np.cumsum(given) > 0)
    if not carried.any():
        return timeline
    year = np.where(carried, fill_down(timeline.year, given), timeline.year)
    filled = replace(timeline, year=year)
    for span in (Span.MONTH, Span.QUARTER):
        rows = np.flatnonzero(filled.dated & (filled.span == span))
        steps = np.sign(np.diff(filled.days[rows]))
        turns = rows[1:][(steps == (-1 if steps.sum() > 0 else 1)) & carried[rows[1:]]]
        # Under one year, a second run of all its months is another series, and no mistake.
        if len(turns) and len(np.unique(filled.days[rows])) > 0.6 * len(rows):
            raise InputError(
                f"The year of {grid.cite(turns[0], timeline.columns[-1])} is not clear. "
                "Write the year beside each period."
            )
    return filled


def joined(grid: Grid, years: Timeline) -> Timeline:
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
            finer = with_years_carried(grid, finer)
            if finest is None or finer.distinct > 2 * finest.distinct:
                finest = finer
            if (finer.span == Span.MONTH).any():
                break
    if finest is None:
        return years
    _refuse_fiscal_years(grid, finest)
    days = (_with_day(grid, finest, other) for other in near if other not in finest.columns)
    return next(filter(None, days), finest)


def _refuse_fiscal_years(grid: Grid, timeline: Timeline) -> None:
    """Months that run on from December to January under one year would be sorted wrongly."""
    rows = np.flatnonzero(timeline.dated & (timeline.span == Span.MONTH))
    steps = np.diff(timeline.year[rows] * 12 + timeline.month[rows])
    for step in (1, 3, -1, -3):
        year = 12 * np.sign(step)
        stays, jumps = steps == step - year, steps == step + year
        if stays.any() and jumps.any() and (steps == step).sum() >= (stays | jumps).sum() - 1:
            raise InputError(
                f"The year changes at {grid.cite(rows[np.argmax(jumps) + 1], timeline.columns[-1])}"
                ", so the calendar year of each month is not clear. Give calendar years."
            )


def _combined(grid: Grid, years: Timeline, column: int, span: Ints, month: Ints) -> Timeline:
    has_part = span > Span.DAY
    whole_year = years.dated & (grid.codes[:, column] == 0)
    return Timeline(
        np.where(has_part, span, np.where(whole_year, Span.YEAR, Span.NONE)),
        np.where(years.dated, years.year, NO_YEAR),
        np.where(has_part, month, 1),
        np.ones_like(month),
        (*years.columns, column),
        years.notices,
    )


def _with_named_part(grid: Grid, years: Timeline, column: int) -> Timeline | None:
    stamps = stamps_in(grid, column, beside_year=True)
    if stamps is None:
        return None
    span = np.where(stamps[1] == NO_YEAR, stamps[0], Span.NONE)
    rows = _rows_of(grid, years) & grid.is_text[:, column]
    labels = {grid.cells.text[code] for code in np.unique(grid.codes[rows, column])[:100]}
    if labels >= {"I", "V", "XII"}:
        texts = map(grid.cells.text.__getitem__, grid.codes[:, column].tolist())
        month = np.array([ROMAN_MONTHS.get(text, 0) for text in texts])
        return _combined(grid, years, column, np.where(month, Span.MONTH, Span.NONE), month)
    is_part = (span[rows] > Span.DAY) & (span[rows] < Span.YEAR)
    if len(labels) < 2 or is_part.mean() < 0.6 or not are_parts_of_year(labels):
        return None
    # A label that is not a period must not leave its row to pass for the whole year.
    return _combined(grid, years, column, span, stamps[2])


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
    return np.where(is_blank, np.cumsum(years.dated) > 0, years.dated)


def _small_numbers(grid: Grid, rows: Mask, column: int, most: int) -> tuple[Ints, list[str]] | None:
    """A column's whole numbers up to `most` (0 for other cells), and its heading."""
    values = grid.cells.rough[grid.codes[:, column]]
    fits = rows & (values >= 1) & (values <= most) & (values % 1 == 0)
    if fits.sum() < max(2, 0.9 * (rows & (grid.codes[:, column] != 0)).sum()):
        return None
    first = int(np.argmax(fits))
    headings = [grid.text(row, column) for row in range(max(0, first - 2), first)]
    return np.where(fits, values, 0).astype(np.int64), [text for text in headings if text]
