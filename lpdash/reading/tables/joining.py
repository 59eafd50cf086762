"""A series that a sheet gives in several blocks, because it was too long or wide for the page."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from lpdash.errors import InputError
from lpdash.reading.dates.spacing import Calendar, Regular
from lpdash.reading.tables.extraction import Found


def with_pieces_joined(tables: list[list[Found]]) -> list[Found]:
    """The series of all tables. Namesakes that share no date are one."""
    namesakes = defaultdict(list)
    for number, table in enumerate(tables):
        for one in table:
            if isinstance(one.outcome, Regular):
                namesakes[one.name, one.outcome.frequency].append((number, one))
    found = {id(one): one for table in tables for one in table}
    for group in namesakes.values():
        numbers, pieces = zip(*group, strict=True)
        if len(set(numbers)) == len(pieces) > 1 and (whole := _joined(pieces)):
            for piece in pieces[1:]:
                del found[id(piece)]
            found[id(pieces[0])] = whole
    return list(found.values())


def _joined(pieces: tuple[Found, ...]) -> Found | None:
    parts = [
        (piece.outcome.days, piece.outcome.values)
        for piece in pieces
        if isinstance(piece.outcome, Regular) and piece.outcome.days is not None
    ]
    days, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    days, values = days[~np.isnan(values)], values[~np.isnan(values)]
    if len(np.unique(days)) < len(days):
        return None
    notices = list(dict.fromkeys(notice for piece in pieces for notice in piece.notices))
    try:
        whole = Calendar(days, str, str, []).arrange(values, pieces[0].span)
    except InputError:
        return None
    if len(whole.values) > sum(len(part) for _, part in parts) + len(pieces):
        return None  # Far apart in time, they are more likely two series.
    notices.append(f"The series was put together from {len(pieces)} blocks of the file.")
    return replace(pieces[0], outcome=whole, size=len(values), notices=notices)
