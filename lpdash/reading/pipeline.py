"""From bytes to named series."""

import io

import pandas as pd

from lpdash.errors import InputError
from lpdash.reading.limits import MAX_FILE_BYTES
from lpdash.reading.options import Overrides
from lpdash.reading.result import Entry, Reading


def read(data: bytes, fallback_name: str, overrides: Overrides) -> Reading:
    if len(data) > MAX_FILE_BYTES:
        raise InputError("The file is larger than 20 MB. Save only the series you need.")
    try:
        table = pd.read_csv(
            io.BytesIO(data),
            sep="\t" if b"\t" in data else ",",
            na_values=["."],
            encoding=overrides.encoding,
        )
        dates = None
        if table.shape[1] > 1:
            dates = pd.to_datetime(table.pop(table.columns[0]).astype(str), format="ISO8601")
        numbers = table.astype(float)
    except ValueError as error:
        raise InputError("No series was found. Give a column of dates and of numbers.") from error
    cells = [line.split(",")[:8] for line in data.decode(errors="replace").splitlines()[:12]]
    entries = {}
    for name in numbers:
        column = numbers[name].dropna()
        when = None if dates is None else dates[column.index].to_numpy()
        entries[str(name) or fallback_name] = Entry(column.to_numpy(), when, (), lambda: cells)
    return Reading(entries, {}, next(iter(entries)))
