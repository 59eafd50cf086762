"""Series stacked in a long table, told apart by the columns that repeat with each period."""

from dataclasses import dataclass
from unicodedata import normalize

import numpy as np
import pandas as pd

from lpdash.reading import words
from lpdash.reading.cells.grid import Ints, Notices, fill_down
from lpdash.reading.cells.numbers import Kind
from lpdash.reading.cells.stamps import NO_YEAR, Span, split_labelled
from lpdash.reading.limits import MAX_SERIES, check
from lpdash.reading.tables.headings import Headings, join, label
from lpdash.reading.tables.layout import Table
from lpdash.reading.thresholds import MOST

_MOST_KEYS = 60
# The titles between blocks of rows are taken for columns: their last line, and the one above it.
_SECTION, _UPPER_LINE = -1, -2


@dataclass(frozen=True)
class Stack:
    """The positions of each series among a table's rows, its name, and the key columns."""

    groups: list[Ints]
    names: list[str]
    columns: set[int]
    upper_lines: list[str]  # Of each one's title, where they all have one of their own.
    notices: Notices = ()


def unstack(table: Table, headings: Headings, measures: list[int]) -> Stack:
    order = np.arange(len(table.rows)) if table.order is None else table.order
    single = Stack([order], [""], set(), [""])
    if table.timeline is None or table.timeline.distinct == len(table.rows):
        return single
    periods = table.timeline.periods
    labels, notices = _in_one_spelling(table, _label_columns(table, headings), periods)
    keys = _needed(labels, periods)
    codes = _code_columns(table, headings, measures)
    if (distinct := _count([periods, *keys.values()])) < len(periods):
        # A few duplicates may be errors. Then only a column such as 01, 02, "Core" can be a key.
        mixed = {c: cells for c, cells in codes.items() if table.grid.is_text[table.rows, c].any()}
        keys = _needed(codes if distinct < MOST * len(periods) else mixed, periods, keys) | keys
    if (release := table.timeline.release_column) is not None:
        undated = {c: cells for c, cells in labels.items() if not _holds_dates(table, c, cells)}
        undated |= {c: cells for c, cells in codes.items() if c in keys and c != release}
        by_release = {release: table.codes[:, release]}
        known = [periods, *undated.values()]
        if _count(known) < _count([*known, by_release[release]]):
            keys = _needed(undated, periods, by_release) | by_release
            labels = undated | by_release
    if not keys:
        return single
    group = _combine(list(keys.values()))
    check(int(group.max()) + 1, MAX_SERIES, "series")
    order = np.argsort(group, kind="stable")
    groups: list[Ints] = np.split(order, np.flatnonzero(np.diff(group[order])) + 1)
    firsts = np.array([rows[0] for rows in groups])
    # Names also take the labels and codes that go with the keys, so that either can be searched.
    naming = {
        column: cells[firsts]
        for column, cells in sorted((labels | codes).items())
        if column in keys
        or (column != _UPPER_LINE and _describes(table, headings, column, cells, group, firsts))
    }

    def written(column: int, code: int) -> str:
        text = table.grid.cells.text[code]
        if column in table.time_columns:
            return label(split_labelled(text)[0])
        is_code = column in codes and not text[:1].isalpha()
        return label(f"{headings.of(column)} {text}" if is_code else text)

    parts = [[written(column, code) for code in cells.tolist()] for column, cells in naming.items()]
    names = [join(list(name)) for name in zip(*parts, strict=True)]
    upper = list(map(label, table.grid.cells.texts(labels[_UPPER_LINE][firsts])))
    is_own = _SECTION in keys and all(upper) and len(set(upper)) > 1
    return Stack(groups, names, set(naming), upper if is_own else [""] * len(groups), notices)


def _holds_dates(table: Table, column: int, cells: Ints) -> bool:
    sheet = table.grid.cells
    stamp = sheet.stamp(sheet.text[cells[np.argmax(sheet.kind[cells])]])
    return column >= 0 and stamp[0] != Span.NONE and stamp[1] != NO_YEAR


def _describes(
    table: Table, headings: Headings, column: int, cells: Ints, group: Ints, firsts: Ints
) -> bool:
    """Whether a column goes with the keys, as "Italy" does with the key "IT"."""
    if column == _SECTION or (cells == cells[0]).all() or (cells != cells[firsts][group]).any():
        return False
    if table.numeric[column]:
        return words.IDENTIFIER.within(headings.of(column))
    return table.grid.cells.stamp(table.grid.cells.text[cells[0]])[0] != Span.DAY


def _label_columns(table: Table, headings: Headings) -> dict[int, Ints]:
    """The columns of text that could be keys."""
    # Keys such as "F" or "NA" look like missing values.
    has_text = np.isin(table.grid.kinds[table.rows], (Kind.TEXT, Kind.MISSING)).any(axis=0)
    labels = _sections(table) | _labels_within_periods(table)
    for column in np.flatnonzero(has_text & ~table.numeric)[:_MOST_KEYS].tolist():
        cells, heading = table.codes[:, column], headings.of(column)
        # "Symbol" may head tickers and "Marital status" a key, but flags leave cells empty.
        is_flag = words.FLAG.within(heading) and (not cells.all() or "obs" in heading.lower())
        if column not in table.time_columns and not is_flag:
            is_written_once = cells[0] and (cells != 0).mean() <= 0.5
            labels[column] = fill_down(cells, cells != 0) if is_written_once else cells
    return labels


def _in_one_spelling(
    table: Table, labels: dict[int, Ints], periods: Ints
) -> tuple[dict[int, Ints], Notices]:
    """Keys such as "NORTH" become the usual "North", unless the two share a period."""
    text, notices = table.grid.cells.text, []
    for column, cells in labels.items():
        codes, positions, counts = np.unique(cells, return_inverse=True, return_counts=True)
        if column < 0 or len(codes) > min(len(cells) / 2, MAX_SERIES):
            continue
        plain = [" ".join(normalize("NFKC", text[c]).casefold().split()).rstrip(".") for c in codes]
        if len(set(plain)) == len(plain):
            continue
        usual = {plain[at]: codes[at] for at in np.argsort(counts, kind="stable")}
        merged = np.array([usual[each] for each in plain])[positions]
        others = [periods, *(each for c, each in labels.items() if c != column)]
        if _count([*others, merged]) == _count([*others, cells]):
            at = int(np.argmax(merged != cells))
            odd, meant = (words.quote(text[each[at]]) for each in (cells, merged))
            notices.append(f"{odd} ({table.grid.row_name(table.rows[at])}) was read as {meant}.")
            labels = labels | {column: merged}
    return labels, tuple(notices)


def _labels_within_periods(table: Table) -> dict[int, Ints]:
    """For headings such as "Exports 2020M01", the first cell that has the same label."""
    column, text = table.time_columns[0], table.grid.cells.text
    codes = table.codes[:, column]
    if not table.grid.transposed or table.grid.cells.stamp(text[codes[0]])[0] != Span.NONE:
        return {}
    first: dict[str, int] = {}
    return {column: np.array([first.setdefault(split_labelled(text[c])[0], c) for c in codes])}


def _code_columns(table: Table, headings: Headings, measures: list[int]) -> dict[int, Ints]:
    """The columns of whole numbers that could be keys, leaving at least one to be the data."""
    columns = measures[:_MOST_KEYS]
    variety = {column: _count([table.codes[:, column]]) for column in columns}
    data = max(columns, key=lambda c: (words.VALUE.make_up(headings.of(c)), variety[c], c))
    few = [c for c in columns if c != data and variety[c] <= len(table.rows) / 2]
    are_whole = {c: (table.grid.numbers(table.rows, c) % 1 == 0).mean() >= 0.5 for c in few}
    codes = [c for c in few if are_whole[c] or words.IDENTIFIER.within(headings.of(c))]
    return {column: table.codes[:, column] for column in codes}


def _sections(table: Table) -> dict[int, Ints]:
    """For each row, the last two lines above it that hold only a title, such as "Women"."""
    grid = table.grid
    is_title = ((grid.codes != 0).sum(axis=1) == 1) & (grid.kinds.max(axis=1) == Kind.TEXT)
    is_title[table.rows] = False
    lines = np.where(is_title, grid.codes.max(axis=1), 0)
    both = {_SECTION: lines, _UPPER_LINE: np.append(0, lines[:-1])}
    return {line: fill_down(codes, is_title)[table.rows] for line, codes in both.items()}


def _needed(
    candidates: dict[int, Ints], periods: Ints, given: dict[int, Ints] | None = None
) -> dict[int, Ints]:
    """The keys without which a period would repeat: "country", but not also its "continent"."""
    variety = {column: _count([cells]) for column, cells in candidates.items()}
    keys = {c: candidates[c] for c in variety if 1 < variety[c] <= len(periods) / 2}
    fixed = list((given or {}).values())
    # A column that only separates the odd duplicate, as "revised" may, is not a key.
    for least_gain in (0, 2):
        for column in sorted(keys, key=lambda c: (min(c, 0), -variety[c], -c)):
            others = [*fixed, *(cells for c, cells in keys.items() if c != column)]
            rest = _combine(others) if others else np.zeros_like(periods)
            gain = _count([rest, keys[column], periods]) - _count([rest, periods])
            added = _count([rest, keys[column]]) - _count([rest])
            if gain == 0 or gain < least_gain * added:
                del keys[column]
    return keys


def _hash(columns: list[Ints]) -> Ints:
    mixed = np.zeros(len(columns[0]), np.uint64)
    for cells in columns:
        mixed = (mixed + cells.astype(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return mixed


def _combine(columns: list[Ints]) -> Ints:
    """A number for each distinct row of some columns, in order of first appearance."""
    return pd.factorize(_hash(columns))[0]


def _count(columns: list[Ints]) -> int:
    return len(pd.unique(_hash(columns)))
