"""Which way time runs in a grid, and in which columns."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np

from lpdash.errors import InputError
from lpdash.reading.cells.grid import ALL, Grid, Ints, fill_down
from lpdash.reading.cells.languages import translated
from lpdash.reading.cells.stamps import NO_STAMP, NO_YEAR, Span
from lpdash.reading.dates.as_numbers import numeric_timeline
from lpdash.reading.dates.as_text import settle, stamps_in
from lpdash.reading.dates.restoring import restored
from lpdash.reading.dates.split import with_parts_of_year, with_years_carried
from lpdash.reading.dates.timeline import Timeline, regularity, run_evenly
from lpdash.reading.options import Overrides
from lpdash.reading.thresholds import CLEAR_MAJORITY, FEWEST_PERIODS, LONGEST_MONTH, NEARLY_ALL
from lpdash.reading.words import RELEASE, TIME

_FIRST_COLUMNS, _LAST_COLUMNS = 200, 10  # Those searched for dates.
_YEAR_OF_COLUMNS = 20  # Room for twelve months, four quarters and their labels.
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_Tables = list[tuple[Grid, Timeline]]
_Errors = list[tuple[int, InputError]]  # Each with the number of distinct cells in its column.


def find_tables(grid: Grid, sheet: str, overrides: Overrides) -> _Tables:
    """Each dated table of a sheet, transposed if its dates run across, with its timeline.

    Other languages are tried only where digits and English leave labels unread.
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


def _tables(grid: Grid, overrides: Overrides) -> _Tables:
    transposed = grid.transpose()
    down, errors_down = _candidates(grid, overrides)
    is_settled = any(found.distinct >= grid.width and _is_regular(found) for found in down)
    is_settled = is_settled and not _has_dates_above(grid, down[0])
    across, errors_across = ([], []) if is_settled else _candidates(transposed, overrides)
    across = [timeline for timeline in across if _heads_its_numbers(transposed, timeline)]
    best_down, best_across = _best(grid, down), _best(transposed, across)
    found = max(timeline.distinct if timeline else 0 for timeline in (best_down, best_across))
    # A question about some other column of dates, such as release dates, is not asked.
    for size, error in errors_down + errors_across:
        if size > found:
            raise error
    if best_down and not (best_across and _runs_across(grid, best_across, best_down)):
        if periods := _periods_by_release(down):
            return [(grid, periods)]
        return _side_by_side(grid, best_down, down)
    return _side_by_side(transposed, best_across, across) if best_across else []


def _has_dates_above(grid: Grid, down: Timeline) -> bool:
    """Whether the middle column has a heading such as 2020 or "Jan 2020"."""
    first = int(np.argmax(down.dated))
    above = range(max(0, first - 4), first) if grid.width > 3 else ()
    cells = (grid.text(row, grid.width // 2) for row in above)
    return any(re.fullmatch(r"\d{4,}", c) or grid.cells.stamp(c) != NO_STAMP for c in cells)


def _periods_by_release(timelines: list[Timeline]) -> Timeline | None:
    """In "period, released, value" both columns of dates repeat, and one is always later."""
    timelines = sorted(timelines[:5], key=lambda found: found.days[found.dated].mean())
    for periods, releases in combinations(timelines, 2):
        rows = periods.dated & releases.dated
        is_later = releases.days[rows] + LONGEST_MONTH * releases.span[rows] >= periods.days[rows]
        pairs = len(np.unique(periods.periods[rows] * 2**32 + releases.periods[rows]))
        is_crossed = pairs > 1.2 * max(periods.distinct, releases.distinct)
        if is_crossed and is_later.all() and len(releases.columns) == 1:
            return replace(periods, release_column=releases.columns[0])
    return None


def _candidates(grid: Grid, overrides: Overrides) -> tuple[list[Timeline], _Errors]:
    """The columns that hold periods, and the errors of those that may."""
    used = np.flatnonzero(grid.codes.any(axis=0)).tolist()
    timelines, errors = [], []
    for column in used[:_FIRST_COLUMNS] + used[_FIRST_COLUMNS:][-_LAST_COLUMNS:]:
        try:
            timeline = _timeline(grid, column, overrides)
        except InputError as error:
            errors.append((len(np.unique(grid.codes[:, column])) - 1, error))
            continue
        if timeline and _has_several_periods(grid, timeline) and _has_data_beside(grid, timeline):
            timelines.append(timeline)
    # Beside real dates, 2003, 1998 under "AR" and 7, 2 under "MN" are data, not years and months.
    written = [one for one in timelines if _is_written(grid, one) and _is_regular(one)]
    return [one for one in timelines if not any(_outweighs(grid, w, one) for w in written)], errors


def _is_headed(grid: Grid, timeline: Timeline) -> bool:
    return any(map(TIME.make_up, timeline.heading(grid)))


def _is_written(grid: Grid, timeline: Timeline) -> bool:
    return bool(grid.is_text[timeline.dated, timeline.columns[0]].all())


def _outweighs(grid: Grid, written: Timeline, other: Timeline) -> bool:
    if _is_written(grid, other) or run_evenly(other.days[other.dated]):
        return False
    is_main = written.distinct >= other.distinct / 2 or _is_headed(grid, written)
    return is_main and bool((written.dated == other.dated).all())


def _has_several_periods(grid: Grid, timeline: Timeline) -> bool:
    """A single year counts too, if "Jan" to "Dec" head its numbers."""
    row = int(np.argmax(timeline.dated))
    if timeline.distinct == 1 and timeline.year[row] == grid.year:
        # The sheet "2024" may hold only January so far.
        return bool(timeline.span[row] < Span.YEAR and grid.is_number[row].any())
    if timeline.distinct != 1 or not row or timeline.span[row] != Span.YEAR:
        return timeline.distinct > 1
    above = (grid.stamp(row - 1, column) for column in range(grid.width)[:_YEAR_OF_COLUMNS])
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
        return with_parts_of_year(grid, timeline, overrides.fiscal_start)
    return timeline and restored(grid, timeline)


def _add_bare_years(grid: Grid, column: int, stamps: Ints, numeric: Timeline | None) -> None:
    """A plain 2020 among "2020 Jan", "2020 Feb" is an annual row, or the year of those below."""
    span, year = stamps[:2]
    values = np.abs(grid.numbers(ALL, column))  # (2008) is not negative.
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
        follows = (grid.numbers(ALL, column) == expected) & (expected <= 12)
        follows &= np.cumsum(is_written) > 0
        if follows.sum() > 3 * is_written.sum():
            stamps[:, follows] = np.broadcast_arrays(Span.MONTH, NO_YEAR, expected[follows], 1)


def _has_data_beside(grid: Grid, timeline: Timeline) -> bool:
    """Whether the column is mainly periods, and not data of which a few look like years."""
    numbers = grid.is_number[timeline.dated]
    own = numbers[:, timeline.columns].sum()
    other_numbers = (grid.is_number[:, timeline.columns[0]] & ~timeline.dated).sum()
    if other_numbers > 2 * timeline.dated.sum() + 20:
        return False
    return bool(numbers.sum() > own or own == 0 or _is_headed(grid, timeline))


def _heads_its_numbers(transposed: Grid, timeline: Timeline) -> bool:
    """Periods across the top have numbers below them, and are most of what their row holds."""
    numbers = transposed.is_number[timeline.dated].sum(axis=0)
    last = max(timeline.columns)
    is_mostly_dates = timeline.dated.sum() > (transposed.is_number[:, last] & ~timeline.dated).sum()
    return bool(is_mostly_dates and numbers[last + 1 :].sum() >= timeline.distinct / 4)


def _best(grid: Grid, timelines: list[Timeline]) -> Timeline | None:
    """The column headed "date" rather than "updated", or else the first with most periods."""
    most = max((timeline.distinct for timeline in timelines), default=0)

    def rank(timeline: Timeline) -> tuple[int, ...]:
        headings, is_long = timeline.heading(grid), timeline.distinct >= most / 2
        return (
            is_long and any(map(TIME.make_up, headings)),
            is_long and not any(map(RELEASE.within, headings[-1:])),
            timeline.distinct >= NEARLY_ALL * most,
            _is_written(grid, timeline) and len(timeline.columns) == 1,
            len(timeline.columns),
            timeline.distinct,
        )

    return max(timelines, key=rank, default=None)


def _runs_across(grid: Grid, across: Timeline, down: Timeline) -> bool:
    """With dates both ways, time runs down, unless the dates down the side are those of releases.

    A release holds no period after its date. Few or uneven dates say when a row was updated.
    """
    if _is_triangle(grid, releases=down, periods=across):
        return True
    if _is_triangle(grid.transpose(), releases=across, periods=down):
        return False
    if across.distinct >= 12 and _is_regular(across) and not _is_regular(down):
        return True
    enough = max(FEWEST_PERIODS, CLEAR_MAJORITY * grid.has_numbers.sum())
    return bool(down.distinct < min(across.distinct, enough))


def _is_triangle(grid: Grid, releases: Timeline, periods: Timeline) -> bool:
    """Whether each row holds the periods up to its own date, as a triangle of revisions does."""
    rows, columns = np.flatnonzero(releases.dated), np.flatnonzero(periods.dated)
    if min(len(rows), len(columns)) < 3 or periods.distinct < len(columns):
        return False
    codes, filled = grid.codes[np.ix_(rows, columns)], grid.is_number[np.ix_(rows, columns)]
    is_future = periods.days[columns] > (releases.days + LONGEST_MONTH * releases.span)[rows, None]
    if filled.all() or filled[is_future].any() or not _is_regular(periods):
        return False
    # A cohort table is a triangle too, but its shortest row has one value and none repeats.
    return bool(filled.sum(axis=1).min() > 1 or (codes[1:] == codes[:-1])[filled[1:]].any())


def _is_regular(timeline: Timeline) -> bool:
    return regularity(timeline.days[timeline.dated]) >= 0.5


def _side_by_side(grid: Grid, best: Timeline, timelines: list[Timeline]) -> _Tables:
    """Cut a grid such as "date, price, date, volume" into tables that have their own dates."""

    def is_peer(timeline: Timeline) -> bool:
        start = min(timeline.columns)
        is_apart = start == 0 or not grid.codes[:, start - 1].any()
        heading = timeline.heading(grid)[-1:]
        return is_apart or heading == best.heading(grid)[-1:] or any(map(TIME.make_up, heading))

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
        (grid.part(ALL, slice(a, b)), replace(peer, columns=tuple(c - a for c in peer.columns)))
        for peer, a, b in zip(peers, starts, [*starts[1:], grid.width], strict=True)
    ]


def _agree(first: Timeline, second: Timeline) -> bool:
    """Whether two columns give the same periods, as "2020-Q1" and "2020-03-31" do."""
    both = first.dated & second.dated
    months = np.maximum(np.maximum(first.span, second.span)[both], 1)
    apart = np.abs(first.days - second.days)[both]
    is_same = apart < np.where((first.span == second.span)[both], 1, LONGEST_MONTH * months)
    return bool((first.dated == second.dated).all() and is_same.all())
