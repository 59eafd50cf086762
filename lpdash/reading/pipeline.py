"""From bytes to named series: run the stages on each sheet, then name what they found."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from lpdash.errors import InputError
from lpdash.reading import words
from lpdash.reading.cells import read_grids
from lpdash.reading.cells.grid import Grid
from lpdash.reading.dates.axis import find_tables
from lpdash.reading.dates.spacing import Regular
from lpdash.reading.limits import MAX_CELLS, MAX_SERIES, LimitError, check
from lpdash.reading.options import AmbiguityError, Overrides
from lpdash.reading.result import Entry, Reading
from lpdash.reading.tables.extraction import Found
from lpdash.reading.tables.headings import join, label
from lpdash.reading.tables.joining import (
    with_blocks_joined,
    with_labels_as_periods,
    with_sheets_joined,
)
from lpdash.reading.tables.layout import NO_NUMBERS, Table, dated_tables
from lpdash.reading.tables.series import series_in
from lpdash.reading.tables.undated import undated_table
from lpdash.reading.vintages import Vintages, vintages_in

_SPAN_NAMES = {12: "annual", 6: "half-yearly", 3: "quarterly", 1: "monthly"}
_ENOUGH_FOR_A_TREND = 12


def read(data: bytes, fallback_name: str, overrides: Overrides) -> Reading:
    fallback = label(fallback_name) or "series"
    grids = read_grids(data, overrides)
    # Numbers near the largest float overflow harmlessly in the tests for dates and codes.
    with np.errstate(over="ignore", invalid="ignore"):
        apart = _read_sheets(grids, overrides)
        joined = with_sheets_joined(apart)
    sheets = _with_data(joined)
    named = _named(sheets, fallback)
    variables = _variables(sheets, named, overrides)
    problems = {
        name: f"Cannot read {words.quote(name, 80)}. {found.outcome}"
        for name, (_, found) in named.items()
        if isinstance(found.outcome, InputError)
    }
    entries = _entries(named)
    merits = {
        name: _merit(found.heading, found.outcome)
        for name, (_, found) in named.items()
        if isinstance(found.outcome, Regular)
    }
    if not entries:
        raise InputError(next(iter(problems.values()), NO_NUMBERS))
    default = max(merits, key=merits.__getitem__)
    if latest := [vintages.names[-1] for vintages in variables.values()]:
        default = max(latest, key=merits.__getitem__)
    elif (first := next(iter(named))) in problems and named[first][1].size > 1:
        # The user may well have meant the first, and must not take the default for it.
        said = (*entries[default].notices, problems[first])
        entries[default] = replace(entries[default], notices=said)
    return Reading(entries, problems, default, variables, _former(apart, joined, fallback))


def _entries(named: dict[str, tuple[str, Found]]) -> dict[str, Entry]:
    entries = {}
    for name, (stem, found) in named.items():
        if isinstance(regular := found.outcome, Regular):
            dates = None if regular.days is None else regular.days.astype("datetime64[D]")
            entries[name] = Entry(regular.values, dates, tuple(found.notices), found.preview, stem)
    return entries


def _former(
    apart: dict[str, list[Found]], sheets: dict[str, list[Found]], fallback: str
) -> dict[str, Entry]:
    """Programs may ask by the names of release 1.0, which had a series for each sheet."""
    is_joined = sum(map(len, apart.values())) > sum(map(len, sheets.values()))
    if not is_joined and not any(one.former for found in apart.values() for one in found):
        return {}
    renamed = {
        sheet: [replace(one, name=one.former or one.name) for one in found]
        for sheet, found in _with_data(apart).items()
    }
    return _entries(_named(renamed, fallback))


def _variables(
    sheets: dict[str, list[Found]], named: dict[str, tuple[str, Found]], overrides: Overrides
) -> dict[str, Vintages]:
    """The tables of vintages by name. Each release in `named` becomes its column of the table."""
    names, variables = iter(named), {}
    for sheet, found in sheets.items():
        series = dict(zip(islice(names, len(found)), found, strict=True))
        for vintages in vintages_in(series, overrides.date_order):
            is_said = len(sheets) == 1 or sheet.lower() == vintages.variable.lower()
            variable = join(["" if is_said else label(sheet), vintages.variable])
            variables[variable or named[vintages.names[-1]][0]] = vintages
            for column, name in enumerate(vintages.names):
                said = series[name].notices + vintages.notices
                whole = replace(series[name], outcome=vintages.release(column), notices=said)
                named[name] = named[name][0], whole
    return variables


def _read_sheets(grids: dict[str, Grid], overrides: Overrides) -> dict[str, list[Found]]:
    sheets: dict[str, list[Found]] = {}
    failures: dict[str, InputError] = {}
    count = periods = 0

    def counted(one: Found) -> Found:
        nonlocal count, periods
        count += 1
        periods += len(one.outcome.values) if isinstance(one.outcome, Regular) else 0
        check(count, MAX_SERIES, "series")
        check(periods, MAX_CELLS, "periods in all its series, counting gaps")
        return one

    for sheet, grid in grids.items():
        try:
            tables = [
                with_labels_as_periods(
                    list(map(counted, series_in(table, overrides))), overrides.labels
                )
                for table in _tables(grid, sheet, overrides)
            ]
        except (LimitError, AmbiguityError):
            raise
        except InputError as error:
            failures[sheet] = error
        else:
            sheets[sheet] = with_blocks_joined(tables)
            for one in sheets[sheet]:
                one.notices[:0] = grid.notices
    if failures and not any(sheets.values()):
        raise failures[max(failures, key=lambda sheet: grids[sheet].is_number.sum())]
    for sheet, failure in failures.items():
        size = int(grids[sheet].is_number.sum())
        sheets[sheet] = [Found(f"Sheet {label(sheet)}", "", failure, size)]
    return {sheet: sheets[sheet] for sheet in grids}


def _tables(grid: Grid, sheet: str, overrides: Overrides) -> list[Table]:
    if overrides.dates == "ignore":
        panels = []
        with suppress(InputError):
            panels = find_tables(grid, sheet, overrides)
        return [undated_table(grid, overrides, next(iter(panels), None))]
    panels = find_tables(grid, sheet, overrides)
    tables = [table for panel in panels for table in dated_tables(*panel)]
    tables = [table for table in tables if table.numeric.any()] or tables
    return tables or [undated_table(grid, overrides, None)]


def _with_data(sheets: dict[str, list[Found]]) -> dict[str, list[Found]]:
    return {sheet: found for sheet, found in sheets.items() if _holds_data(found)} or sheets


def _holds_data(found: list[Found]) -> bool:
    """False for a sheet of contents or notes, whose few dates and numbers make no series."""

    def is_short_but_whole(one: Found) -> bool:
        if isinstance(one.outcome, InputError) or one.outcome.days is None:
            return False
        return one.size > len(one.outcome.days) / 2

    return any(one.size >= _ENOUGH_FOR_A_TREND or is_short_but_whole(one) for one in found)


def _named(sheets: dict[str, list[Found]], fallback: str) -> dict[str, tuple[str, Found]]:
    """Each series under a name of its own, with the name that its other frequencies share."""
    sheets_of = defaultdict(set)
    for sheet, found in sheets.items():
        for one in found:
            sheets_of[one.name].add(sheet)
    needs_sheet = any(len(used) > 1 for used in sheets_of.values())
    stems = [
        (join([label(sheet) if needs_sheet else "", one.name]) or fallback, one)
        for sheet, found in sheets.items()
        for one in found
    ]
    frequencies = defaultdict(set)
    for stem, one in stems:
        frequencies[stem].add(_frequency_name(one))
    named: dict[str, tuple[str, Found]] = {}
    uses: Counter[str] = Counter()
    for stem, one in stems:
        name = base = f"{stem} ({_frequency_name(one)})" if len(frequencies[stem]) > 1 else stem
        while name in named:
            uses[base] += 1
            name = f"{base} ({uses[base] + 1})"
        named[name] = (stem if name == base else name, one)
    return named


def _frequency_name(found: Found) -> str:
    if isinstance(found.outcome, Regular):
        return found.outcome.frequency.value
    return _SPAN_NAMES.get(found.span, "other dates")


def _merit(heading: str, series: Regular) -> tuple[bool | int, ...]:
    """What makes a series a good one to show first; among equals, the file's order decides."""
    values = series.values[~np.isnan(series.values)]
    is_bookkeeping = words.BOOKKEEPING.make_up(heading) or words.TIME.make_up(heading)
    is_indicator = bool(np.isin(values, (values.min(), values.max())).all()) and len(values) > 2
    return (
        series.days is not None,
        not is_bookkeeping and not words.FLAG.within(heading),
        not is_indicator,
        len(values) >= _ENOUGH_FOR_A_TREND,
        series.frequency.per_year or 0,
        words.VALUE.make_up(heading),
        len(values) >= 0.9 * len(series.values),
    )
