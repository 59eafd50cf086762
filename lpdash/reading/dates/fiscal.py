"""Months and quarters listed under years that do not begin in January.

April to March under "2015-16" is unambiguous. Under "2016" the year may begin in 2015 or in 2016,
and Q1 of either may begin in any month: then the reader asks.
"""

import re
from dataclasses import replace

import numpy as np

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Grid, Ints, Notices
from lpdash.reading.cells.stamps import Span, two_years
from lpdash.reading.dates.as_text import TWO_YEAR_NOTICE
from lpdash.reading.dates.timeline import Timeline
from lpdash.reading.options import OPTIONS, AmbiguityError
from lpdash.reading.words import MONTH_NAMES

_FISCAL = re.compile(r"(?<![a-z])fy(?![a-z])|fiscal|financial y|\d ?年度", re.IGNORECASE)
_STARTS = {"jan": 1, "apr": 4, "jul": 7, "oct": 10}


class FiscalYears:
    """Whether a table's years are fiscal, as "2015-16" and "FY2016" are, and the user's option."""

    def __init__(self, grid: Grid, years: Timeline, rows: Ints, choice: str | None) -> None:
        column = years.columns[0]
        rows = rows[grid.codes[rows, column] != 0]
        # Adjacent rows too, since 2000-01, 2001-02 may be every 13th row of monthly data.
        sample = np.append(rows[:4], rows[:: len(rows) // 8 + 1])
        labels = grid.cells.texts(grid.codes[sample, column])
        headings = grid.heading(rows[0], column)[-1:] if len(rows) else []
        with_years = [label for label in labels if re.search(r"\d{4}", label)]
        self._choice = choice
        self._is_split = len(set(with_years)) > 1 and all(map(two_years, with_years))
        self._is_split |= TWO_YEAR_NOTICE in years.notices
        self._is_named = any(map(_FISCAL.search, [*labels, *headings]))

    def months(
        self, month: Ints, span: int, first: int, year: int, cell: str, notices: Notices
    ) -> tuple[Ints, Notices]:
        """Each month counted from January of its year's label, so that 13 is in the year after.

        `first` is the month with which the file begins each year. Also returns the new notices.
        """
        is_fiscal = self._is_split or (span > Span.MONTH and (self._is_named or self._choice))
        if first == 1 and not is_fiscal:
            return month, notices
        if (first == 1 and span == Span.MONTH) or (first in (2, 3) and not self._is_split):
            raise unclear_year(cell)
        starts = {key: self._start(key, first) for key in OPTIONS["fiscal_start"].choices}
        dates = {key: f"{MONTH_NAMES[at % 12]} {year + at // 12}" for key, at in starts.items()}
        keys = self._choices(first)
        if len(keys) > 1 and self._choice is None:
            question = f"When does the fiscal year of {cell} begin?"
            raise AmbiguityError(question, "fiscal_start", {key: dates[key] for key in keys})
        key = self._choice or keys[0]
        notice = f"The fiscal year of {cell} begins in {dates[key]}. Dates are calendar dates."
        others = (other for other in notices if other != TWO_YEAR_NOTICE)
        return starts[key] + (month - first) % 12 + 1, (*others, notice)

    def _choices(self, first: int) -> list[str]:
        """The values of the option that agree with the file."""
        keys = list(OPTIONS["fiscal_start"].choices)
        if first > 1:
            keys = [key for key in keys if _STARTS[key[:3]] == max(4, first - (first - 1) % 3)]
        return [key for key in keys if not self._is_split or key in ("apr", "jul", "oct")]

    def _start(self, key: str, first: int) -> int:
        """The months from January of the label's year to the start of the fiscal year."""
        is_before = key.endswith("before") and not self._is_split
        return (first if first > 1 else _STARTS[key[:3]]) - (13 if is_before else 1)


def unclear_year(cell: str) -> InputError:
    return InputError(f"The year of {cell} is not clear. Give each period its calendar year.")


def in_calendar_years(grid: Grid, timeline: Timeline, choice: str | None) -> Timeline:
    """A timeline whose months, quarters and half-years are those of the calendar."""
    given = timeline
    for span in (Span.MONTH, Span.QUARTER, Span.HALF):
        if len(rows := np.flatnonzero(given.dated & (given.span == span))) < 2:
            continue
        fiscal = FiscalYears(grid, given, np.flatnonzero(given.dated), choice)
        year, month, before = timeline.year.copy(), timeline.month.copy(), timeline.notices
        first = _first_month(year[rows], month[rows])
        example = rows[np.argmax(month[rows] < first)]
        cell = grid.cite(example, timeline.columns[-1])
        months, notices = fiscal.months(month[rows], span, first, year[example], cell, before)
        if notices != before:
            year[rows], month[rows] = year[rows] + (months - 1) // 12, (months - 1) % 12 + 1
            timeline = replace(timeline, year=year, month=month, notices=notices)
    return timeline


def _first_month(year: Ints, month: Ints) -> int:
    """The month at which the year's label changes: 4 for 2020 Dec, 2020 Jan ... 2021 Apr."""
    steps = np.diff(month)
    usual = int(np.bincount(steps[steps != 0] % 12, minlength=1).argmax())
    is_forward, follows, is_same_year = usual < 6, steps % 12 == usual, np.diff(year) == 0
    wraps = follows & is_same_year & ((steps < 0) == is_forward)
    firsts = (month[1:] if is_forward else month[:-1])[follows & ~is_same_year]
    if usual not in (1, 3, 9, 11) or not wraps.any():  # Months or quarters, in either order.
        return 1
    if is_same_year.all() and len(np.unique(month)) == len(month):
        return int(month[0 if is_forward else -1])
    return int(np.bincount(firsts).argmax()) if len(firsts) else 1
