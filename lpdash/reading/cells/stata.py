"""Stata's .dta files, through pandas."""

import io
import re
from dataclasses import replace
from itertools import chain

import pandas as pd

from lpdash.errors import InputError
from lpdash.reading.cells.grid import Grid, cell_of
from lpdash.reading.limits import MAX_CELLS, check
from lpdash.reading.words import TIME, VALUE

SIGNATURE = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00")
_DAY_ZERO = -3653  # 1 January 1960


def read_stata(data: bytes) -> Grid:
    """A column for each variable, headed "Real GDP (gdp)" if it has a label."""
    try:
        with pd.read_stata(io.BytesIO(data), iterator=True) as file:
            labels = file.variable_labels()
        try:
            frame = pd.read_stata(io.BytesIO(data))
        except ValueError:  # Stata allows two codes to share a value label, but pandas does not.
            frame = pd.read_stata(io.BytesIO(data), convert_categoricals=False)
    except Exception:  # pandas raises errors of many kinds on a damaged file.
        raise InputError("The Stata file cannot be read. In Stata, export it as CSV.") from None
    check(frame.size, MAX_CELLS, "cells")
    heading, columns = [], []
    for name, column in frame.items():
        label = labels.get(str(name))
        is_plain = not label or label == name or TIME.make_up(str(name)) or VALUE.make_up(str(name))
        heading.append(str(name) if is_plain else f"{label} ({name})")
        # By way of text, so that 1.1 in single precision does not become 1.100000024.
        exact = column.to_numpy().astype(str).astype(float) if column.dtype == "f4" else column
        columns.append(["" if pd.isna(cell) else cell_of(cell) for cell in exact.tolist()])
    return replace(Grid.of(chain([heading], zip(*columns, strict=True))), day_zero=_DAY_ZERO)
