"""A filter for every q, from a table of weights that someone pasted or uploaded.

The table may be lpdash's own Weights CSV, a spreadsheet's cells, or what R, NumPy or pandas print.
It is first read into rows of numbers. Labels say which weights are whose; without them, the shape
does, since h + 1 filters have at most 2h + 1 weights each.
"""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest

import numpy as np

from lpdash.errors import InputError
from lpdash.filters.filter import Filter
from lpdash.filters.pasted import (
    bracketed_lists,
    plain_text,
    read_weight,
    split_weights,
    stated_order,
)
from lpdash.filters.settings import MAX_H

MAX_TABLE_CHARACTERS = 3_000_000
_MOST_LINES = 4 * MAX_H
# Rounded weights miss a sum of 1 by less than this, unless they are many and have two decimals.
_SUM_TOLERANCE = 0.025
_MISSING = {"", "na", "nan", "none", "-", "–", "."}
_Q_LABEL = re.compile(r"q\s*[=_.]?\s*(\d{1,3})", re.IGNORECASE)
_LAG_LABEL = re.compile(r"t|t?\s*([+-]?\d{1,3})(?:\.0)?")
_R_ROW = re.compile(r"\s*\[(\d+),\]")

Row = list[float | None]


def parse_weight_table(text: str) -> tuple[Filter, ...]:
    """The filters for q = 0 to h, from a row or a column of weights for each, oldest first.

    Labelled rows and columns may come in any order, and the words "newest first" reverse weights
    that have no lags. Each filter is scaled to add up to exactly 1, which undoes their rounding.

    Examples
    --------
    >>> [each.weights.tolist() for each in parse_weight_table("0.4 0.6\\n0.25 0.5 0.25")]
    [[0.4, 0.6], [0.25, 0.5, 0.25]]
    """
    if len(text) > MAX_TABLE_CHARACTERS:
        raise InputError("That is too long for a table of weights. Give the weights alone.")
    text, is_newest_first = stated_order(plain_text(text))
    cells = _cells(text)
    if by_column := _labelled(cells):
        return _checked(by_column)
    # Labels across the top may count from the last observation, and then the shape decides.
    with suppress(InputError):
        return _checked(_labelled(_transposed(cells)))
    order = slice(None, None, -1 if is_newest_first else 1)
    return _checked(Filter(each.weights[order], each.q) for each in _unlabelled(_rows(text)))


def is_weight_table(text: str) -> bool:
    """Whether `text` is meant as several filters, and not as one list that runs over lines."""
    try:
        text, _ = stated_order(plain_text(text[:MAX_TABLE_CHARACTERS]))
        if _Q_LABEL.search(text) or len(bracketed_lists(text)) > 1:
            return True
        rows = _rows(text)
    except InputError:
        return False
    # Each trend filter adds up to 1.
    total = sum(weight or 0 for row in rows for weight in row)
    is_grid = len(rows) > 1 and max(map(len, rows)) > 1
    return (
        is_grid
        and total > 1.5
        and any(
            len(lists) > 1 and sum(map(_adds_up, lists)) > len(lists) / 2
            for lists in _readings(rows)
        )
    )


def check_filters(filters: Iterable[object]) -> tuple[Filter, ...]:
    """Refuse anything but trend filters for q = 0 to h in order, ending with the final trend's."""
    listed = list(filters)
    found = tuple(each for each in listed if isinstance(each, Filter))
    if len(found) < len(listed) or not 2 <= len(found) <= MAX_H + 1:
        raise InputError(
            f"Your own filter needs a Filter for every q from 0 to h, with h from 1 to {MAX_H}, "
            "such as [Filter([0.4, 0.6], q=0), Filter([0.25, 0.5, 0.25], q=1)]."
        )
    h = len(found) - 1
    for q, each in enumerate(found):
        if each.q != q:
            raise InputError(
                f"There is no filter for q = {q}: the one in its place has q = {each.q}. "
                "Give one for every q from 0 to h, in that order."
            )
        if not (_adds_up(each.weights.tolist()) and math.isfinite(each.constant)):
            raise InputError(
                f"The weights for q = {q} add up to {each.weights.sum():.3g}, and a trend's add "
                "up to 1. Look for one that is missing or mistyped."
            )
    if found[-1].past != h:
        raise InputError(
            f"The last filter, for q = {h}, gives the final trend, so it needs {2 * h + 1} "
            f"weights. It has {len(found[-1].weights)}: give a filter for every q up to h."
        )
    return found


def _adds_up(weights: Sequence[float | None]) -> bool:
    return abs(sum(weight or 0 for weight in weights) - 1) <= _SUM_TOLERANCE


def _checked(filters: Iterable[Filter]) -> tuple[Filter, ...]:
    return check_filters(map(_without_rounding, filters))


def _without_rounding(filter: Filter) -> Filter:
    """Scaled to add up to 1, if rounding can explain why it does not."""
    weights, total = filter.weights, filter.weights.sum()
    has_two_decimals = np.array_equal(weights, weights.round(2))
    tolerance = max(_SUM_TOLERANCE, 0.01 * math.sqrt(len(weights)) * has_two_decimals)
    if not 1e-12 <= abs(total - 1) <= tolerance:
        return filter
    return Filter(weights / total, filter.q, filter.constant)


def _cells(text: str) -> list[list[str]]:
    """Each line's cells. A separator other than spaces keeps the empty ones."""
    lines = [line for line in text.splitlines() if line.strip()]
    # Lines above the headings, such as a title, do not show the separator.
    first = next((line for line in lines if len(_Q_LABEL.findall(line)) > 1), "".join(lines[:1]))
    decimal_commas = "." not in text and "," not in first
    for separator in "\t;" if decimal_commas else "\t;,":
        if separator in first:
            try:
                return [[c.strip() for c in row] for row in csv.reader(lines, delimiter=separator)]
            except csv.Error:
                raise InputError(
                    "That is not a table of weights. Paste the weights alone."
                ) from None
    return [re.sub(r"q\s*=\s*", "q=", line).split() for line in lines]


def _number(cell: str, where: str) -> float | None:
    return None if cell.lower() in _MISSING else read_weight(cell.replace(",", "."), where)


def _transposed(rows: list[list[str]]) -> list[list[str]]:
    """R and pandas print no heading over the rows' labels, so the corner may need filling."""
    if rows and len(rows[0]) == max(map(len, rows)) - 1:
        rows = [["", *rows[0]], *rows[1:]]
    if len(rows) > _MOST_LINES or max(map(len, rows), default=0) > _MOST_LINES:
        return []
    return [list(column) for column in zip_longest(*rows, fillvalue="")]


def _lags_in_front(rows: list[list[str]]) -> list[list[str]]:
    """The table with its column of lags moved to the front, wherever that stood."""
    top = next((at for at, row in enumerate(rows) if any(map(_Q_LABEL.fullmatch, row))), 0)
    for at, (heading, *cells) in enumerate(_transposed(rows[top:])):
        lags = [lag for cell in cells if (lag := _LAG_LABEL.fullmatch(cell.lstrip("'").lower()))]
        are_lags = len(lags) > len(cells) / 2 and any(int(lag[1] or 0) < 0 for lag in lags)
        if at and are_lags and not _Q_LABEL.fullmatch(heading):
            return [[*row[at : at + 1], *row[:at], *row[at + 1 :]] for row in rows[top:]]
    return rows


def _labelled(rows: list[list[str]]) -> list[Filter]:
    """From columns headed q=0, q=1 and so on, and a column of lags; none if there are no such."""
    columns: dict[int, dict[int, float]] = {}
    constants: dict[int, float] = {}
    headings: list[str] = []
    for row in _lags_in_front(rows):
        if sum(bool(_Q_LABEL.fullmatch(cell)) for cell in row[1:]) or (
            len(row) == 1 and _Q_LABEL.fullmatch(row[0])
        ):
            # R and pandas print a wide table in blocks, and no heading over the rows' labels.
            headings = row if _Q_LABEL.fullmatch(row[0]) else row[1:]
            continue
        label = row[0].lstrip("'").lower()
        lag = _LAG_LABEL.fullmatch(label)
        if not headings or not (lag or label == "constant"):
            continue
        for heading, cell in zip(headings, row[1:], strict=False):
            named = _Q_LABEL.fullmatch(heading)
            if not named and heading != "symmetric":
                continue
            q = int(named[1]) if named else -1
            weight = _number(cell, f"The weight for {heading} in row {label}")
            if weight is not None and lag:
                columns.setdefault(q, {})[int(lag[1] or 0)] = weight
            elif weight is not None:
                constants[q] = weight
    if symmetric := columns.pop(-1, None):
        columns.setdefault(max(symmetric), symmetric)
    # Rows that are merely counted, from 0 or 1, give no lags.
    if not any(min(column) < 0 for column in columns.values()):
        return []
    oldest = -max(columns)
    return [_on_lags(columns[q], oldest, q, constants.get(q, 0.0)) for q in sorted(columns)]


def _on_lags(weights: dict[int, float], oldest: int, q: int, constant: float) -> Filter:
    if ahead := [lag for lag, weight in weights.items() if lag > q and weight]:
        raise InputError(
            f"The filter for q = {q} has a weight at lag {ahead[0]}, which is not observed yet. "
            "Past observations have negative lags."
        )
    empty = [lag for lag in range(oldest, q + 1) if lag not in weights]
    if empty and abs((total := sum(weights.values())) - 1) > 0.0101:
        raise InputError(
            f"The filter for q = {q} has no weight at lag {empty[0]}, and its others add up to "
            f"{total:.3g}. Fill in the empty cell."
        )
    return Filter([weights.get(lag, 0.0) for lag in range(min(*weights, 0), q + 1)], q, constant)


def _rows(text: str) -> list[Row]:
    lists = bracketed_lists(text)
    if len(lists) > 1:
        rows = [split_weights(each) for each in lists]
    elif _R_ROW.search(text):
        rows = _r_matrix(text)
    elif "|" in text.strip() and "\n" not in text.strip():
        rows = [split_weights(part) for part in text.split("|")]
    else:
        rows = _without_labels(_in_order_of_q(_cells(text)))
    return [
        [_number(cell, f"Entry {place} of row {line}") for place, cell in enumerate(row, 1)]
        for line, row in enumerate(rows, 1)
    ]


def _r_matrix(text: str) -> list[list[str]]:
    """R prints a wide matrix in blocks of columns, and starts each row with its number: [2,]."""
    rows: dict[str, list[str]] = {}
    for line in text.splitlines():
        if label := _R_ROW.match(line):
            rows.setdefault(label[1], []).extend(line[label.end() :].split())
    return list(rows.values())


def _in_order_of_q(rows: list[list[str]]) -> list[list[str]]:
    """A row for each filter, from q = 0, if the rows or the columns are labelled by q alone."""
    is_rectangle = len(set(map(len, rows))) == 1
    for lines in (rows, _transposed(rows) if is_rectangle else []):
        labels = [label for line in lines if (label := _Q_LABEL.fullmatch(line[0]))]
        if len(labels) == len(lines) > 1:
            return [lines[at] for at in np.argsort([int(label[1]) for label in labels])]
    return rows


def _without_labels(rows: list[list[str]]) -> list[list[str]]:
    def is_text(cell: str) -> bool:
        return cell.lower() not in _MISSING and bool(re.match(r"[^\d.+-]", cell))

    def counts(cells: list[str]) -> bool:
        whole = [int(cell) for cell in cells if re.fullmatch(r"[+-]?\d{1,3}", cell)]
        return len(whole) == len(cells) > 1 and set(np.diff(whole)) in ({1}, {-1})

    def is_heading(row: list[str]) -> bool:
        filled = [cell for cell in row if cell]
        return all(map(is_text, filled)) or counts(filled) or counts(filled[1:])

    rows = [row for row in rows if not is_heading(row)]
    first = [row[0] for row in rows]
    if all(map(is_text, first)) or counts(first):
        return [row[1:] for row in rows]
    return rows


def _readings(rows: list[Row]) -> Iterator[list[Row]]:
    """The filters are the rows, or the columns. Spaces hide whether short rows lack a start."""
    yield rows
    width = max(map(len, rows), default=0)
    for pad_start in (False, True):
        gaps: list[Row] = [[None] * (width - len(row)) for row in rows]
        full = [g + row if pad_start else row + g for row, g in zip(rows, gaps, strict=True)]
        yield [list(column) for column in zip(*full, strict=True)]


def _unlabelled(rows: list[Row]) -> list[Filter]:
    shaped = [
        lists
        for lists in _readings(rows)
        if len(lists) > 1 and max(len(_trimmed(each)) for each in lists) == 2 * len(lists) - 1
    ]
    if not shaped:
        raise InputError(
            "The table needs a row or a column of weights for every q from 0 to h, the longest "
            "with 2h + 1: for 13 terms, seven of them, with 7 to 13 weights. It has "
            f"{len(rows)} rows of up to {max(map(len, rows), default=0)}."
        )
    lists = [_trimmed(each) for each in max(shaped, key=lambda lists: sum(map(_adds_up, lists)))]
    h = len(lists) - 1
    # The symmetric filter comes last, or else first.
    if (len(lists[0]), lists[0][-1:] != [0], lists[0] == lists[0][::-1]) > (
        len(lists[-1]),
        lists[-1][-1:] != [0],
        lists[-1] == lists[-1][::-1],
    ):
        lists.reverse()
    return [_of_length(weights, h, q) for q, weights in enumerate(lists)]


def _trimmed(row: Row) -> list[float]:
    filled = [place for place, weight in enumerate(row) if weight is not None]
    return [weight or 0.0 for weight in row[filled[0] : filled[-1] + 1]] if filled else []


def _of_length(weights: list[float], h: int, q: int) -> Filter:
    """The h + q + 1 weights on lags -h to q, less any zeros that fill out the table."""
    length = h + q + 1
    if len(weights) == length or (len(weights) > length and not any(weights[length:])):
        return Filter(weights[:length], q)
    if len(weights) > length and not any(weights[:-length]):
        return Filter(weights[-length:], q)
    raise InputError(
        f"The filter for q = {q} has {len(weights)} weights, and at h = {h} it needs {length}. "
        "For other lengths, head the columns q=0, q=1 and so on, and start each row with its lag."
    )
