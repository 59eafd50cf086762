"""Design, compare and choose real-time trend filters."""

from lpdash.analysis import analyze, backtest
from lpdash.errors import InputError
from lpdash.filters import design
from lpdash.reading import read_all, read_series

__all__ = ["InputError", "analyze", "backtest", "design", "read_all", "read_series"]
