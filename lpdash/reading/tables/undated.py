"""The table of a grid that has no dates: which rows are data, and which way time runs."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lpdash.errors import InputError
from lpdash.reading import thresholds, words
from lpdash.reading.cells.grid import ALL, Floats, Grid, Ints, fill_down
from lpdash.reading.cells.numbers import Kind
from lpdash.reading.cells.stamps import Span, read_stamp
from lpdash.reading.dates.as_numbers import is_counter
from lpdash.reading.dates.timeline import Timeline
from lpdash.reading.options import IGNORE_DATES, AmbiguityError, Overrides, advice
from lpdash.reading.tables.layout import NO_NUMBERS, Table
from lpdash.reading.thresholds import CLEAR_MAJORITY, FEWEST_PERIODS, MOST, NEARLY_ALL

_NUMBERED = "No dates were found, so the values are numbered in the file's order."
_YEAR = re.compile(r"(?<!\d)(?:18|19|20)\d\d")
_FIRST_COLUMNS = 5


def undated_table(grid: Grid, overrides: Overrides, ignored: tuple[Grid, Timeline] | None) -> Table:
    """The block of numbers in a grid, oldest first. `ignored` holds any dates that it does have."""
    if not grid.is_number.any():
        raise InputError(NO_NUMBERS)
    way = overrides.time_runs
    if not (way or ignored) and _is_wrapped(grid):
        notices = _NUMBERED, "The numbers were read along each row in turn, as one series."
        rows = np.flatnonzero(grid.has_numbers)
        return Table(grid, rows, int(rows[0]), grid.height, None, notices, is_wrapped=True)
    if way:
        table = _block(grid.transpose() if way in ("right", "left") else grid)
        table = replace(table, order=_positions(table, way in ("up", "left")))
    else:
        table = _by_dates(grid, *ignored) if ignored else _by_labels(_along_time(grid))
    return table if overrides.dates == "ignore" else table.noting(*_unread_dates(table, bool(way)))


def _positions(table: Table, is_newest_first: bool) -> Ints:
    return np.arange(len(table.rows))[:: -1 if is_newest_first else 1]


def _by_dates(grid: Grid, dated: Grid, timeline: Timeline) -> Table:
    """The rows in the order of their dates. Rows that share dates keep their order."""
    if dated.transposed:
        grid = grid.transpose()
        if grid.is_number[timeline.dated][:, timeline.columns].any():
            grid = grid.part(ALL, slice(min(max(timeline.columns) + 1, grid.width - 1), None))
    table = _block(grid)
    days = fill_down(timeline.days, timeline.dated)[table.rows]
    steps = np.sign(np.diff(days))
    order = _positions(table, steps.sum() < 0)
    if len(np.unique(days)) > NEARLY_ALL * len(days):
        order = order[np.argsort(days[order], kind="stable")]
    if (np.diff(order) < 0).any():
        table = table.noting("The rows were put in the order of their dates, oldest first.")
    return replace(table, order=order)


def _by_labels(table: Table) -> Table:
    """The rows reversed if their labels count down, as "Wave 9", "Wave 8" do."""
    column, direction, _ = _time_in_labels(table)
    if direction >= 0:
        return table
    first, last = (table.grid.cite(row, column) for row in table.rows[[0, -1]])
    table = table.noting(
        f"The labels run backwards from {first} to {last}, so the values were reversed. If the "
        f"first is the oldest, {advice('time_runs', 'right' if table.grid.transposed else 'down')}."
    )
    return replace(table, order=_positions(table, True))


def _along_time(grid: Grid) -> Table:
    """Time runs down, unless the block is three times as wide, or years head its columns."""
    rows, columns = (grid.is_number.any(axis=axis).sum() for axis in (1, 0))
    table = _block(grid.transpose() if columns > max(3 * rows, 7) else grid)
    is_named = (table.grid.is_text[table.rows, :_FIRST_COLUMNS].mean(axis=0) > CLEAR_MAJORITY).any()
    if not is_named or min(rows, columns) < FEWEST_PERIODS or table.rows[0] == 0:
        return table
    other = _block(table.grid.transpose())
    _, direction, has_years = _time_in_labels(table)
    _, other_direction, other_has_years = _time_in_labels(other)
    if other_has_years and not has_years:
        return other
    # Rows named "Sales", "Costs" may be indicators, with a column for each period.
    values = grid.cells.number[table.codes[:, table.numeric]]
    down, along = (_roughness(values, axis) for axis in (0, 1))
    if not direction and len(other.rows) >= 6 and along < (1 if other_direction else 0.3) * down:
        row, column = int(table.rows[0]), int(np.argmax(table.numeric))
        ways: dict[str, str] = {}
        for one in (table, other):
            side = int(np.argmax(one.grid.is_text[one.rows].sum(axis=0)))
            first, last = (words.quote(one.grid.text(r, side)) for r in one.rows[[0, -1]])
            forward, backward = ("right", "left") if one.grid.transposed else ("down", "up")
            ways |= {forward: f"{first} to {last}", backward: f"{last} to {first}"}
        question = f"Which way does time run from {table.grid.cite(row, column)}?"
        raise AmbiguityError(f"No dates were found. {question}", "time_runs", ways)
    return table


def _roughness(values: Floats, axis: int) -> float:
    steps = np.abs(np.diff(values, axis=axis))
    steps = steps[np.isfinite(steps)]
    return float(steps.mean()) if len(steps) else np.nan


def _time_in_labels(table: Table) -> tuple[int, int, bool]:
    """The first column whose labels count up (1) or down (-1), and whether they hold years."""
    grid, rows = table.grid, table.rows[:5000]
    for column in range(min(grid.width, _FIRST_COLUMNS)):
        codes, direction, has_years = grid.codes[rows, column], 0, False
        is_headed = grid.has_time_heading(rows[0], column)
        is_index = column == 0 and len(rows) > 5 and not (grid.cells.number[codes] % 1).any()
        if not table.numeric[column]:
            labels = [words.fold(text[:100]) for text in grid.cells.texts(codes)]
            direction = _direction_of_labels(labels)
            has_years = bool(_YEAR.search(labels[len(labels) // 2]))
        elif (is_headed or is_index) and table.numeric.sum() > 1:
            direction = _direction(grid.cells.number[codes], is_headed)
        if direction:
            return column, direction, has_years
    return 0, 0, False


def _direction_of_labels(labels: list[str]) -> int:
    """Labels such as "Wave 3, 2019" are compared by year, or else by number, or else by month."""
    years = [_YEAR.findall(label) for label in labels]
    numbers = [re.findall(r"\d+", label) for label in labels]
    months = [[month] if span > Span.DAY else [] for span, _, month, _ in map(read_stamp, labels)]
    for keys, places in ((years, 1), (numbers, 6), (months, 1)):
        for place in range(places):
            values = np.array([key[place] for key in keys if len(key) > place], float)
            is_enough = len(values) >= max(MOST * len(labels), FEWEST_PERIODS)
            if is_enough and (direction := _direction(values, True, keys is years)):
                return direction
    return 0


def _direction(numbers: Floats, is_label: bool, are_years: bool = False) -> int:
    """1 for 2, 5, 9, which only rise, and for 11, 12, 1, 2, 3, which mostly rise by one step."""
    steps = np.diff(numbers[~np.isnan(numbers)])
    steps = steps[steps != 0]
    if len(steps) < (1 if are_years else 3):
        return 0
    sizes, counts = np.unique(steps, return_counts=True)
    is_monotone = is_label and np.sign(sizes[0]) == np.sign(sizes[-1])
    is_even = counts.max() >= (0.65 if is_label else 0.85) * len(steps)
    return int(np.sign(sizes[counts.argmax()])) if is_monotone or is_even else 0


def _block(grid: Grid) -> Table:
    """The rows of numbers, without the headings above them or a total below."""
    counts = grid.is_number.sum(axis=0)
    numeric = counts >= max(counts.max() / 2, 1)
    is_full = grid.is_number[:, numeric].any(axis=1) & ~grid.is_text[:, numeric].any(axis=1)
    full = np.flatnonzero(is_full if is_full.any() else grid.has_numbers)
    if len(full) > 2 and _has_numbered_headings(grid, full):
        full = full[1:]
    if len(full) > 1 and any(words.TOTAL.make_up(grid.text(full[-1], c)) for c in (0, -1)):
        full = full[:-1]
    span = np.arange(full[0], full[-1] + 1)
    is_used = grid.codes[span].any(axis=1)
    is_heading = (grid.codes[span] == grid.codes[full[0] - 1]).all(axis=1) & (full[0] > 0)
    table = Table(grid, span[is_used & ~is_heading], 0, grid.height, None)
    if not is_used.all():
        place = grid.row_name(span[np.argmin(is_used)])
        table = table.noting(f"Empty lines were skipped, from {place}. Write NA for missing data.")
    return table.noting(*_text_at_the_ends(table, int(np.argmax(counts))))


def _is_wrapped(grid: Grid) -> bool:
    """Whether one series fills each row in turn, so that values change least along the rows."""
    rows = np.flatnonzero(grid.has_numbers)
    if len(rows) < 3 or grid.width < 4 or not grid.is_number[rows[:-1]].all():
        return False
    if grid.is_text[rows[0] : rows[-1] + 1].any() or grid.is_text[: rows[0], 1:].any():
        return False
    values = grid.cells.number[grid.codes[rows[:-1]]]
    down = np.abs(np.diff(values, axis=0)).mean()
    along = np.abs(np.diff(values, axis=1)).mean()
    to_next_row = np.abs(values[1:, 0] - values[:-1, -1]).mean()
    return bool(max(along, to_next_row) < MOST * down)


def _has_numbered_headings(grid: Grid, rows: Ints) -> bool:
    """pandas heads unnamed columns 0, 1, 2 and leaves the corner empty."""
    top, side = grid.codes[rows[0]], grid.codes[rows[1:], 0]
    is_counting = (grid.cells.number[top[1:]] == np.arange(grid.width - 1)).all()
    return bool(not top[0] and side.all() and (is_counting or is_counter(grid.cells.number[side])))


def _are_counted(table: Table, column: int) -> bool:
    """Whether labels only number the rows, as "Week 1", "Week 2" do."""
    rows = table.rows if table.order is None else table.rows[table.order]
    labels = table.grid.cells.texts(table.grid.codes[rows[:100], column])
    numbers = [re.fullmatch(r"\D+(\d{1,6})", text) for text in labels]
    return is_counter(np.array([float(number[1]) if number else np.nan for number in numbers]))


def _unread_dates(table: Table, has_direction: bool) -> Iterator[str]:
    """Notices on labels and numbers that may be dates. Text under "date" is refused."""
    grid, first = table.grid, table.rows[0]
    for column in np.flatnonzero(grid.is_text[first])[: thresholds.LABEL_COLUMNS].tolist():
        if any(map(str.isdigit, grid.text(first, column))) and not _are_counted(table, column):
            cell = grid.cite(first, column)
            if grid.has_time_heading(first, column) and len(table.rows) > 1 and not has_direction:
                raise InputError(
                    f"The dates cannot be read, or do not change: {cell}. Write them as "
                    f"2020-01-31, 2020-01, 2020-Q1 or 2020, or {IGNORE_DATES}."
                )
            yield f"Labels such as {cell} were not recognised as dates."
            break
    for column in np.flatnonzero(table.numeric)[: thresholds.LABEL_COLUMNS].tolist():
        values = grid.numbers(table.rows, column)
        if grid.has_time_heading(first, column) and not is_counter(values):
            yield f"Numbers such as {grid.cite(first, column)} were not recognised as dates."
    is_reversed = table.order is not None and table.order[0] > 0
    yield _NUMBERED.replace("in the file's", "in reverse") if is_reversed else _NUMBERED


def _text_at_the_ends(table: Table, column: int) -> Iterator[str]:
    """Without dates, a mistyped first or last value, such as "1.5x", looks like a note."""
    grid, first, last = table.grid, table.rows[0], table.rows[-1]
    for row in (first - 1, last + 1):
        if not 0 <= row < grid.height or grid.kinds[row, column] <= Kind.MISSING:
            continue
        is_topmost = row < first and (row == 0 or not grid.codes[row - 1, column])
        if not is_topmost or re.search(r"(?i)\d[.,]\d|^\d|^-?inf(inity)?$", grid.text(row, column)):
            yield f"{grid.cite(row, column)} was not taken for a value."
