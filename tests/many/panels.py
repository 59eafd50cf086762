"""Made-up panels whose best filter is known."""

import numpy as np
import pandas as pd

from lpdash import design


def every_q(family, h, ratio=None):
    return [design(family, h, q, ratio=ratio) for q in range(h + 1)]


def panel(values, start="1990-01", freq="MS"):
    dates = pd.date_range(start, periods=len(values), freq=freq)
    return pd.DataFrame(values, dates).add_prefix("s")


def walks(count=4, n=200, seed=0):
    """Random walks, on which a filter gains by leaning on the newest value."""
    return panel(500 + np.random.default_rng(seed).normal(size=(n, count)).cumsum(axis=0))


def noisy_lines(count=4, n=200, seed=0):
    """Lines with the noise for which Musgrave's 13 terms are the best filter there is."""
    slope = np.sqrt(4 / np.pi) / 3.5
    noise = np.random.default_rng(seed).normal(size=(n, count))
    return panel(500 + slope * np.arange(n)[:, None] + noise)


def shops(n=150, seed=0):
    """Three parts and their total. One part has a shock that the total hides."""
    steps = np.random.default_rng(seed).normal(0.004, 0.012, size=(n, 3))
    table = panel(np.exp(steps.cumsum(axis=0)) * [900, 500, 60]).round(1)
    table.columns = ["food", "cars", "books"]
    table.iloc[100, 2] = 20
    return table.assign(Total=table.sum(axis=1).round(1))


def as_csv(table, name="panel.csv"):
    return name, table.rename_axis("date").to_csv().encode()
