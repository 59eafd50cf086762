"""Series for the tests: simulated ones, and the publishers' where they are at hand."""

import numpy as np
import pandas as pd


def monthly(values, start="1990-01"):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq="MS"), dtype=float)


def simulated(n=300, seed=0):
    """A positive monthly series with drift, a cycle, noise and a few shocks."""
    random = np.random.default_rng(seed)
    cycle = 8 * np.sin(np.arange(n) / 9)
    return monthly(
        200 + cycle + np.cumsum(0.1 + 0.5 * random.standard_t(3, n)) + random.normal(0, 0.7, n)
    )


def with_gaps(y, *positions):
    y = y.copy()
    y.iloc[list(positions)] = np.nan
    return y


def published(shared, name):
    path = shared / "series" / f"{name}.csv"
    return pd.read_csv(path, index_col=0, parse_dates=True, na_values=".").iloc[:, 0]


def walk(n=300, seed=0):
    """A monthly random walk with drift and noise, all Gaussian, so with no shock in it."""
    random = np.random.default_rng(seed)
    return monthly(100 + np.cumsum(random.normal(0.1, 0.4, n)) + random.normal(0, 0.3, n))
