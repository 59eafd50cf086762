"""A made-up file of releases."""

import numpy as np
import pandas as pd

import lpdash


def write_releases(path):
    """Eighty monthly releases, whose last two values are each off by about 15%."""
    y, random, table = lpdash.read_example().iloc[:140], np.random.default_rng(0), {}
    for date in y.index[60:]:
        release = y[:date].copy()
        release.iloc[-2:] += random.normal(0, 200, 2).round()
        table[f"STARTS_{date + pd.DateOffset(days=45):%Y%m%d}"] = release
    pd.DataFrame(table).to_csv(path, index_label="date")
