"""Which way time runs in a grid, and in which columns."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Grid, Ints, fill_down
from lpdash.reading.cells.languages import translated
from lpdash.reading.cells.stamps import NO_YEAR, Span
from lpdash.reading.dates.as_numbers import numeric_timeline
from lpdash.reading.dates.as_text import settle, stamps_in
from lpdash.reading.dates.split import joined, with_years_carried
from lpdash.reading.dates.timeline import Timeline, regularity
from lpdash.reading.options import Overrides
from lpdash.reading.words import RELEASE, TIME

_FIRST_COLUMNS, _LAST_COLUMNS = 200, 10
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def find_tables(grid: Grid, sheet: str, overrides: Overrides) -> list[tuple[Grid, Timeline]]:
    """Each table of a sheet that has dates, turned so that they run down, with its timeline.

    Other languages are tried only where digits and English leave something to be explained.
    """
    try:
        tables = _tables(grid, overrides)
    except InputError:
        if not (foreign := translated(grid)):
            raise
        return _tables(foreign, overrides)
    if tables and all(_is_complete(*table) for table in tables):
        return tables
    if foreign := translated(grid):
        grid, tables = foreign, _tables(foreign, overrides)
    if not tables and len(years := _YEAR.findall(sheet)) == 1:
        return _tables(replace(grid, year=int(years[0])), overrides)
    return tables


def _is_complete(grid: Grid, timeline: Timeline) -> bool:
    """Whether the periods are finer than years, and no other label stands beside numbers."""
    others = np.flatnonzero(~timeline.dated & grid.codes[:, timeline.columns].any(axis=1))
    others = others[others >= np.argmax(timeline.dated) - 1]
    is_fine = (timeline.span[timeline.dated] < Span.YEAR).any()
    return bool(is_fine and not grid.is_number[others].any())


def _tables(grid: Grid, overrides: Overrides) -> list[tuple[Grid, Timeline]]:
    turned = grid.turn()
    down, doubt_down = _candidates(grid, overrides)
    is_settled = any(found.distinct >= grid.width and _is_regular(found) for found in down)
    is_settled = is_settled and not _has_dates_above(grid, down[0])
    across, doubt_across = ([], []) if is_settled else _candidates(turned, overrides)
    across = [timeline for timeline in across if _heads_its_numbers(turned, timeline)]
    best_down, best_across = _best(grid, down), _best(turned, across)
    found = max(timeline.distinct if timeline else 0 for timeline in (best_down, best_across))
    # A question about some other column of dates, such as release dates, is not worth asking.
    for size, error in doubt_down + doubt_across:
        if size > found:
            raise error
    if best_down and not (best_across and _beats(grid, best_across, best_down)):
        if periods := _periods_by_release(down):
            return [(grid, periods)]
        return _side_by_side(grid, best_down, down)
    return _side_by_side(turned, best_across, across) if best_across else []


def _has_dates_above(grid: Grid, down: Timeline) -> bool:
    first = int(np.argmax(down.dated))
    above = range(max(0, first - 4), first) if grid.width > 3 else ()
    texts = (grid.text(row, grid.width // 2) for row in above)
    return any(
        (text.isdecimal() and len(text) > 3) or grid.cells.stamp(text)[0] != Span.NONE
        for text in texts
    )


def _periods_by_release(timelines: list[Timeline]) -> Timeline | None:
    """In a long table of vintages two columns of dates both repeat, and one is always later."""
    timelines = sorted(timelines[:5], key=lambda found: found.days[found.dated].mean())
    for periods, releases in combinations(timelines, 2):
        rows = periods.dated & releases.dated
        is_later = releases.days[rows] + 31 * releases.span[rows] >= periods.days[rows]
        pairs = len(np.unique(periods.periods[rows] * 2**32 + releases.periods[rows]))
        is_crossed = pairs > 1.2 * max(periods.distinct, releases.distinct)
        if is_crossed and is_later.all() and len(releases.columns) == 1:
            return replace(periods, release_column=releases.columns[0])
    return None


def _candidates(
    grid: Grid, overrides: Overrides
) -> tuple[list[Timeline], list[tuple[int, InputError]]]:
    """The columns that hold periods; and those that may, with their size and what is unclear."""
    used = np.flatnonzero(grid.codes.any(axis=0)).tolist()
    timelines, doubts = [], []
    for column in used[:_FIRST_COLUMNS] + used[_FIRST_COLUMNS:][-_LAST_COLUMNS:]:
        try:
            timeline = _timeline(grid, column, overrides)
        except InputError as error:
            doubts.append((len(np.unique(grid.codes[:, column])) - 1, error))
            continue
        if timeline and _has_several_periods(grid, timeline) and _dates_numbers(grid, timeline):
            timelines.append(timeline)
    return timelines, doubts


def _has_several_periods(grid: Grid, timeline: Timeline) -> bool:
    """One year will do if its months stand above its numbers."""
    row = int(np.argmax(timeline.dated))
    if timeline.distinct == 1 and timeline.year[row] == grid.year:
        # The newest sheet, early in its year.
        return bool(timeline.span[row] < Span.YEAR and grid.is_number[row].any())
    if timeline.distinct != 1 or not row or timeline.span[row] != Span.YEAR:
        return timeline.distinct > 1
    above = (grid.stamp(row - 1, column) for column in range(min(grid.width, 20)))
    return sum(year == NO_YEAR for _, year, _, _ in above) >= 12


def _timeline(grid: Grid, column: int, overrides: Overrides) -> Timeline | None:
    timeline = numeric_timeline(grid, column, overrides.date_order)
    stamps = stamps_in(grid, column)
    if stamps is not None:
        _add_bare_years(grid, column, stamps, timeline)
        _add_bare_months(grid, column, stamps)
        written = settle(grid, column, stamps, overrides.date_order)
        written = with_years_carried(grid, written, overrides.fiscal_start)
        if timeline is None or written.dated.sum() >= timeline.dated.sum():
            timeline = written
    if timeline and timeline.dated.any() and (timeline.span[timeline.dated] == Span.YEAR).all():
        return joined(grid, timeline, overrides.fiscal_start)
    return timeline


def _add_bare_years(grid: Grid, column: int, stamps: Ints, numeric: Timeline | None) -> None:
    """Years stand among written periods as annual rows, or above their months."""
    span, year = stamps[:2]
    values = np.abs(grid.cells.rough[grid.codes[:, column]])  # (2008) is no negative number.
    is_year = np.zeros(grid.height, bool)
    if numeric:
        is_year |= numeric.dated & (numeric.span == Span.YEAR) & (numeric.year == values)
    written = year[(span != Span.NONE) & (span != Span.TRIPLE) & (year != NO_YEAR)]
    if len(written) >= grid.is_number[:, column].sum():
        near = (values >= written.min(initial=9999) - 1) & (values <= written.max(initial=0) + 1)
        is_year |= near & (values % 1 == 0) & (values >= 1000)
    span[is_year], year[is_year], stamps[2:, is_year] = Span.YEAR, values[is_year], 1


def _add_bare_months(grid: Grid, column: int, stamps: Ints) -> None:
    """After "2020年1月" or "2020/1" the months may go on as 2, 3, 4."""
    is_written = np.isin(stamps[0], (Span.MONTH, Span.PAIR))
    if is_written.any() and grid.is_number[:, column].any():
        rows = np.arange(grid.height)
        expected = fill_down(stamps[2], is_written) + rows - fill_down(rows, is_written)
        follows = (grid.cells.rough[grid.codes[:, column]] == expected) & (expected <= 12)
        follows &= np.cumsum(is_written) > 0
        if follows.sum() > 3 * is_written.sum():
            stamps[:, follows] = np.broadcast_arrays(Span.MONTH, NO_YEAR, expected[follows], 1)


def _dates_numbers(grid: Grid, timeline: Timeline) -> bool:
    """Whether the periods are what their column is for, and there are data beside them."""
    numbers = grid.is_number[timeline.dated]
    own = numbers[:, timeline.columns].sum()
    home = timeline.columns[0]
    other_numbers = (grid.is_number[:, home] & ~timeline.dated).sum()
    if other_numbers > 2 * timeline.dated.sum() + 20:
        return False
    is_headed = any(map(TIME.make_up, grid.heading(int(np.argmax(timeline.dated)), home)))
    return bool(numbers.sum() > own or own == 0 or is_headed)


def _heads_its_numbers(turned: Grid, timeline: Timeline) -> bool:
    """Periods across the top have numbers below them, and are most of what their row holds."""
    numbers = turned.is_number[timeline.dated].sum(axis=0)
    last = max(timeline.columns)
    is_mostly_dates = timeline.dated.sum() > (turned.is_number[:, last] & ~timeline.dated).sum()
    return bool(is_mostly_dates and numbers[last + 1 :].sum() >= timeline.distinct / 4)


def _best(grid: Grid, timelines: list[Timeline]) -> Timeline | None:
    """The first of those with most periods, unless the heading of another says it is the time."""
    most = max((timeline.distinct for timeline in timelines), default=0)

    def merit(timeline: Timeline) -> tuple[int, ...]:
        headings = grid.heading(int(np.argmax(timeline.dated)), timeline.columns[0])
        is_long = timeline.distinct >= most / 2
        return (
            is_long and any(map(TIME.make_up, headings)),
            is_long and not any(map(RELEASE.within, headings[-1:])),
            timeline.distinct >= 0.9 * most,
            len(timeline.columns),
            timeline.distinct,
        )

    return max(timelines, key=merit, default=None)


def _beats(grid: Grid, across: Timeline, down: Timeline) -> bool:
    """With dates both ways, those down the side are the time, unless they date releases.

    A release holds no later period. A few dates, or uneven ones, say when a row was updated.
    """
    if _is_staircase(grid, releases=down, periods=across):
        return True
    if _is_staircase(grid.turn(), releases=across, periods=down):
        return False
    if across.distinct >= 12 and _is_regular(across) and not _is_regular(down):
        return True
    rows_with_numbers = grid.has_numbers.sum()
    return across.distinct > down.distinct and down.distinct < max(4, 0.7 * rows_with_numbers)


def _is_staircase(grid: Grid, releases: Timeline, periods: Timeline) -> bool:
    """Whether each row holds the periods up to its own date, as a triangle of revisions does."""
    rows, columns = np.flatnonzero(releases.dated), np.flatnonzero(periods.dated)
    if min(len(rows), len(columns)) < 3 or periods.distinct < len(columns):
        return False
    codes, filled = grid.codes[np.ix_(rows, columns)], grid.is_number[np.ix_(rows, columns)]
    is_future = periods.days[columns] > (releases.days + 31 * releases.span)[rows, None]
    if filled.all() or filled[is_future].any() or not _is_regular(periods):
        return False
    # Cohorts form a triangle too, but they start from one value and repeat none.
    return bool(filled.sum(axis=1).min() > 1 or (codes[1:] == codes[:-1])[filled[1:]].any())


def _is_regular(timeline: Timeline) -> bool:
    return regularity(timeline.days[timeline.dated]) >= 0.5


def _side_by_side(
    grid: Grid, best: Timeline, timelines: list[Timeline]
) -> list[tuple[Grid, Timeline]]:
    """Cut a grid where a table with its own dates begins beside another."""

    def heading(timeline: Timeline) -> list[str]:
        return grid.heading(int(np.argmax(timeline.dated)), timeline.columns[0])[-1:]

    def is_peer(timeline: Timeline) -> bool:
        start = min(timeline.columns)
        is_apart = start == 0 or not grid.codes[:, start - 1].any()
        is_alike = heading(timeline) == heading(best)
        return is_apart or is_alike or any(map(TIME.make_up, heading(timeline)))

    peers: list[Timeline] = []
    for timeline in sorted(filter(is_peer, timelines), key=lambda found: min(found.columns)):
        start = max(peers[-1].columns) + 1 if peers else 0
        has_data_before = grid.is_number[:, start : min(timeline.columns)].any()
        has_data_after = grid.is_number[timeline.dated, max(timeline.columns) + 1 :].any()
        is_new = not peers or (has_data_before and not _agree(timeline, peers[-1]))
        if is_new and has_data_after and timeline.distinct > timeline.dated.sum() / 2:
            peers.append(timeline)
    if len(peers) < 2:
        return [(grid, best)]
    starts = [0, *(min(peer.columns) for peer in peers[1:])]
    return [
        (grid.between(start, stop), replace(peer, columns=tuple(c - start for c in peer.columns)))
        for peer, start, stop in zip(peers, starts, [*starts[1:], grid.width], strict=True)
    ]


def _agree(first: Timeline, second: Timeline) -> bool:
    """Whether two columns give the same periods, perhaps one more finely than the other."""
    both = first.dated & second.dated
    months = np.maximum(np.maximum(first.span, second.span)[both], 1)
    apart = np.abs(first.days - second.days)[both]
    are_days = (first.span[both] == Span.DAY) & (second.span[both] == Span.DAY)
    is_same = np.where(first.span[both] == second.span[both], apart == 0, apart < 31 * months)
    same_rows = (first.dated == second.dated).all()
    return bool(same_rows and np.where(are_days, apart == 0, is_same).all())
