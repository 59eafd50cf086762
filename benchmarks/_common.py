"""What several benchmarks need: a verdict on each figure, a quiet server, and files to upload."""

import sys

import numpy as np
import pandas as pd

QUIET = {"GUNICORN_CMD_ARGS": "--log-level warning"}


class Targets:
    """Prints figures beside their targets, and fails the run if one is missed."""

    def __init__(self):
        self.missed = 0

    def check(self, figure, target, met):
        self.missed += not met
        print(f"{figure}  [target: {target}; {'met' if met else 'MISSED'}]", flush=True)

    def exit(self):
        sys.exit(1 if self.missed else 0)


def walks(days, columns=1, seed=0):
    """Daily random walks with noise on top."""
    steps, noise = np.random.default_rng(seed).normal(size=(2, days, columns))
    dates = pd.date_range("1700", periods=days, name="date", unit="s")
    return pd.DataFrame(1000 + steps.cumsum(axis=0) + noise, dates).round(3).add_prefix("walk ")
