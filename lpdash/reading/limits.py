"""The limits on a file. Each is checked before the memory is allocated."""

from lpdash.errors import InputError

MAX_FILE_BYTES = 20 * 2**20
MAX_UNPACKED_BYTES = 150 * 2**20
MAX_CELLS = 5_000_000
MAX_ROWS = 2**20
MAX_TABLES = 200
MAX_SERIES = 10_000
MAX_DEPTH = 30
MAX_SECONDS = 30
KEEP_LESS = "Save a copy with only the data you need."


class LimitError(InputError):
    """The whole file is refused, whichever of its sheets or series went past the limit."""


def check(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise LimitError(f"The file has more than {limit:,} {what}. {KEEP_LESS}")


def check_tables(sizes: list[int]) -> None:
    check(len(sizes), MAX_TABLES, "tables")
    check(sum(sizes), MAX_CELLS, "cells")
