"""A series and filters to trends, a choice of method and its backtest."""

from lpdash.analysis.analyzing import analyze, backtest
from lpdash.analysis.backtesting import Backtest
from lpdash.analysis.bandwidth import Bandwidth
from lpdash.analysis.labels import sample
from lpdash.analysis.methods import METHODS, Method
from lpdash.analysis.observations import LongGapError
from lpdash.analysis.ratios import Fit, LineFit
from lpdash.analysis.result import Analysis, RelativeRevision, Score

__all__ = [
    "METHODS",
    "Analysis",
    "Backtest",
    "Bandwidth",
    "Fit",
    "LineFit",
    "LongGapError",
    "Method",
    "RelativeRevision",
    "Score",
    "analyze",
    "backtest",
    "sample",
]
