"""What a file's data tell before any trend is estimated: its copies, its total and its parts."""

import json
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from lpdash.analysis import Series
from lpdash.many import panel, totals
from lpdash.many.copies import find_copies
from lpdash.many.job import Job


class Survey(NamedTuple):
    """`copies` are raw or trend copies of other series, and `sums` are sums of all the others.

    `parts` are those of the `total`. `no_parts` came after it was named, and do not add up to it.
    """

    copies: tuple[str, ...]
    sums: tuple[str, ...]
    total: str | None
    parts: tuple[str, ...] = ()
    no_parts: tuple[str, ...] = ()


def survey(
    job: Job, names: Sequence[str], data: Mapping[str, Series], apart: Collection[str]
) -> Survey:
    """`data` has those of `names` that could be read. Those `apart` are of another frequency."""
    sound = panel.sound(data)
    copies = find_copies(sound)
    # Raw copies add up among themselves, and so do the adjusted series, which come first.
    families = [
        [name for name in names if copies.get(name) == kind and name not in apart]
        for kind in dict.fromkeys([None, *copies.values()])
    ]
    found = (totals.find_sum({n: sound[n] for n in each if n in sound}) for each in families)
    sums = tuple(filter(None, found))
    if job.total is None:
        total, kept = job.last_month.get("total"), _parts_kept(job.last_month)
    else:
        total, kept = totals.total_named(str(job.total), names, sums), ()
    others = [name for family in families if total in family for name in family if name != total]
    # Last month's parts stand, unless the data add up with this month's series.
    parts = kept or tuple(others)
    if kept and total in sums:
        parts = tuple(name for name in others if name in sound)
    no_parts = tuple(name for name in others if name not in parts)
    return Survey(tuple(copies), sums, total, parts, no_parts)


def _parts_kept(record: Mapping[str, str]) -> tuple[str, ...]:
    with suppress(ValueError, TypeError, RecursionError):
        return tuple(map(str, json.loads(record.get("parts", "[]"))))
    return ()
