"""Which numeric columns are data, and which belong together as the months of one series."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lpdash.errors import InputError
from lpdash.reading import words
from lpdash.reading.cells.grid import Notices
from lpdash.reading.cells.stamps import Span
from lpdash.reading.dates.as_numbers import is_counter
from lpdash.reading.dates.fiscal import FiscalYears
from lpdash.reading.dates.split import parts_of_year
from lpdash.reading.limits import MAX_SERIES, check
from lpdash.reading.tables.headings import Headings, join
from lpdash.reading.tables.layout import NO_NUMBERS, Table
from lpdash.reading.thresholds import FEWEST_OBSERVATIONS, LABEL_COLUMNS

_Parts = dict[int, tuple[int, int]]  # The span and first month of each column.


@dataclass(frozen=True)
class Measure:
    """A column of data; or, in a grid of years by months, one for each month or quarter."""

    name: str
    columns: list[int]
    notices: Notices
    months: list[int] | None = None
    span: int = Span.NONE
    former: str | None = None


def data_columns(table: Table, headings: Headings) -> list[int]:
    """The numeric columns, without row numbers and other spellings of the date."""
    numeric = np.flatnonzero(table.numeric).tolist()
    check(len(numeric), MAX_SERIES, "series")
    if not numeric:
        raise InputError(_why_no_numbers(table))
    if table.is_wrapped:
        return numeric
    extra = {c for c in numeric[:LABEL_COLUMNS] if _only_labels_rows(table, headings, c)}
    return [column for column in numeric if column not in extra] or numeric[-1:]


def _why_no_numbers(table: Table) -> str:
    grid = table.grid
    for column in [c for c in range(grid.width) if c not in table.time_columns][:50]:
        for row in table.rows[grid.is_text[table.rows, column]][:1]:
            if any(map(str.isdigit, grid.text(row, column))):
                return f"{grid.cite(row, column)} is not a number. Give plain numbers."
    return "The file has dates but no numbers beside them." if table.timeline else NO_NUMBERS


def split_number_notices(table: Table, headings: Headings) -> Notices:
    """Between commas, 1,234 or 1,5 without quotes spills into a column that has no heading."""
    grid, numeric = table.grid, np.flatnonzero(table.numeric).tolist()
    if grid.separator != "," or grid.transposed:
        return ()
    if headings.main_row is None:
        is_possible = len(numeric) > 1 and table.timeline
        return _check_last_column(table, *numeric[-2:]) if is_possible else ()
    headed = np.flatnonzero(grid.codes[headings.rows].any(axis=0))
    spill = [column for column in numeric if column > headed[-1]]
    if spill and len(headed) > 1:
        at = table.rows[np.argmax(grid.is_number[table.rows, spill[0]])]
        raise InputError(
            f"There are more cells than headings at {grid.cite(at, spill[0])}. Put quotation "
            "marks around numbers that contain a comma, or give the column a heading."
        )
    return ()


def _check_last_column(table: Table, before: int, last: int) -> Notices:
    """Without headings, only the digits show a split number, as the 05 of 12,05 does."""
    grid, rows = table.grid, table.rows[:500]
    tails = [grid.text(row, last) for row in rows]
    if not all(map(str.isdecimal, tails)) or (grid.numbers(rows, before) % 1).any():
        return ()
    advice = (
        "may be the end of a number that its own comma has split. "
        "Put quotation marks around numbers, or give the columns headings."
    )
    for row, tail in zip(rows, tails, strict=True):
        if len(tail) > 1 and tail.startswith("0"):
            raise InputError(f"{grid.cite(row, last)} {advice}")
    are_alike = len(set(map(len, tails))) == 1 and len(tails[0]) <= 3
    return (f"{grid.cite(rows[0], last)} {advice}",) if are_alike else ()


def _only_labels_rows(table: Table, headings: Headings, column: int) -> bool:
    """Row numbers, or the date again in another form, such as 2020.042 beside 2020 and 1."""
    values, heading = table.grid.numbers(table.rows, column), headings.of(column)
    is_whole = bool((values % 1 == 0).all())
    is_unnamed_index = column == 0 and not heading and headings.main_row is not None
    is_id = column == 0 and heading.lower() == "id" and (np.diff(values) > 0).all()
    if is_whole and (is_unnamed_index or is_id or heading.startswith("Unnamed: 0")):
        return True
    if is_counter(values) and (column == 0 or words.ROW_NUMBER.make_up(heading)):
        # "T" may head row numbers, but "T1" is a quarter.
        is_quarter = table.grid.cells.stamp(heading)[0] == Span.QUARTER
        return not (is_quarter or words.VALUE.make_up(heading))
    if table.timeline is None:
        return column == 0 and len(values) > 5 and set(np.diff(values).tolist()) in ({1}, {-1})
    year, month, day = table.timeline.date
    is_decimal_year = (np.abs(values - year - (month - 0.5) / 12) < 0.15).all()
    if is_decimal_year or (values == year).all():
        return len(values) > 3 or words.TIME.make_up(heading)
    parts = (month, day, (month + 2) // 3, year * 100 + month, (year * 100 + month) * 100 + day)
    is_varied = len(values) > FEWEST_OBSERVATIONS and values.min() < values.max()
    is_part = any((values == part).all() for part in parts)
    return is_part and (is_varied or words.TIME.within(heading))


def measures_of(
    table: Table, headings: Headings, columns: list[int], fiscal_start: str | None
) -> list[Measure]:
    """What each column measures, alone or with others."""
    if table.is_wrapped:
        return [Measure("", columns, table.notices)]
    if _is_annual(table) and len(columns) in (12, 13) and not any(map(headings.of, columns)):
        notices = (*table.notices, "The twelve numbers after each year were read as its months.")
        months = Measure(headings.title(), columns[:12], notices, list(range(1, 13)), Span.MONTH)
        return [months, *(Measure("Last column", [column], notices) for column in columns[12:])]
    # Quarters may stand in one row of headings and months in another.
    parts: _Parts = {}
    rows: dict[int, int] = {}
    rest = columns
    for row in headings.rows[::-1]:
        if rest and (found := _parts_of_year(table, row, rest)):
            parts, rows = parts | found, rows | dict.fromkeys(found, row)
            rest = [column for column in rest if column not in found]
    if parts:
        table = table.noting(*_missing_month(table, headings, parts, rest))
        if [table.grid.text(row, column) for column, row in rows.items()] == list("1234"):
            table = table.noting("The headings 1 to 4 were read as the quarters of each year.")
        title = headings.title()
        return _grids(table, headings, rows, dict(sorted(parts.items())), fiscal_start) + [
            Measure(name if title in name else join([title, name]), [column], table.notices)
            for column, name in zip(rest, headings.names(rest), strict=True)
        ]
    names = headings.names(columns)
    own = headings.own_names(columns) or names
    if (below_gap := Headings(table, past_gap=False)).rows != headings.rows:
        names = below_gap.names(columns)
    return [
        Measure(name, [column], table.notices, former=None if name == former else former)
        for column, name, former in zip(columns, own, names, strict=True)
    ]


def _missing_month(table: Table, above: Headings, parts: _Parts, rest: list[int]) -> Iterator[str]:
    """One mistyped name, such as "Mrach", would leave a gap in every year."""
    columns = {month: column for column, (span, month) in parts.items() if span == Span.MONTH}
    for month in sorted(set(range(1, 13)) - set(columns)) if len(columns) > 8 else ():
        column = columns.get(month - 1, -2) + 1 if month > 1 else columns.get(2, 0) - 1
        if column in rest and not words.TOTAL.within(heading := above.of(column)):
            place = f"{words.quote(heading)} ({table.grid.column_name(column)})"
            yield f"{words.MONTH_NAMES[month - 1]} is missing. If it is {place}, correct the name."


def _is_annual(table: Table) -> bool:
    return table.timeline is not None and bool((table.timeline.span == Span.YEAR).all())


def _parts_of_year(table: Table, row: int, columns: list[int]) -> _Parts:
    """The span and first month of each column that a row heads with a month or a quarter."""
    if not _is_annual(table):
        return {}
    texts = {column: table.grid.text(row, column) for column in columns}
    numbered = {c: int(text) for c, text in texts.items() if text.isdecimal() and len(text) < 3}
    if list(texts.values())[:12] == list("JFMAMJJASOND"):
        numbered = dict(zip(columns, range(1, 13), strict=False))
    if set(numbered.values()) == set(range(1, 13)):
        return {column: (Span.MONTH, month) for column, month in numbered.items()}
    if list(texts.values()) == list("1234"):
        return {column: (Span.QUARTER, 3 * number - 2) for column, number in numbered.items()}
    known = parts_of_year(table.grid.cells, set(texts.values()))
    parts = {column: known[text] for column, text in texts.items() if text in known}
    are_halves = set(parts.values()) == {(Span.HALF, 1), (Span.HALF, 7)}
    # A grid too wide for the page goes on below, perhaps with November and December alone.
    is_pair = (are_halves or table.top > 0) and len(parts) == len(columns) > 1
    return parts if len(set(parts.values())) >= 3 or is_pair else {}


def _grids(
    table: Table, headings: Headings, rows: dict[int, int], parts: _Parts, fiscal_start: str | None
) -> list[Measure]:
    """The measures of a table of years by months. `rows` holds the row that heads each column."""
    finest = [column for column in parts if parts[column][0] == min(parts.values())[0]]

    def repeats_the_months(other: int) -> bool:
        """As "Jan", "Feb" do under "1月", "2月"."""
        labels = table.grid.codes[other, finest].tolist()
        pairs = set(zip(labels, map(parts.get, finest), strict=True))
        return len(pairs) == len(set(labels)) == len(set(map(parts.get, finest))) > 1

    without = {*rows.values(), *filter(repeats_the_months, headings.rows)}
    members: dict[tuple[str, int], list[int]] = {}
    for column, name in zip(parts, headings.names(list(parts), without), strict=True):
        members.setdefault((name, parts[column][0]), []).append(column)
    assert table.timeline
    fiscal = FiscalYears(table.grid, table.timeline, table.rows, fiscal_start)
    measures, title, year = [], headings.title(), table.timeline.year[0]
    for (name, span), columns in members.items():
        months = np.array([parts[column][1] for column in columns])
        steps = np.diff(months)
        wraps = len(steps) > 2 and (steps < 0).sum() == 1 and (steps % 12 == span).all()
        first, cell = months[0] if wraps else 1, table.grid.cite(rows[columns[0]], columns[0])
        months, notices = fiscal.months(months, span, first, year, cell, table.notices)
        name = title if len({name for name, _ in members}) == 1 else name
        measures.append(Measure(name, columns, notices, months.tolist(), span))
    return measures
