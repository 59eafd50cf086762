"""A series and filters to trends, a choice of method and its backtest."""

from lpdash.analysis.analyzing import analyze, backtest
from lpdash.analysis.backtesting import Backtest, Comparison
from lpdash.analysis.bandwidth import Bandwidth
from lpdash.analysis.explain.phrases import against_musgrave, chance
from lpdash.analysis.explain.summary import Summary, pace
from lpdash.analysis.labels import Index, Series, between
from lpdash.analysis.methods import METHODS, Method
from lpdash.analysis.observations import LongGapError, sample
from lpdash.analysis.prepare import PRESETS, SHOCK_KINDS, Prepared, prepare_series
from lpdash.analysis.ratios import Fit, LineFit
from lpdash.analysis.result import Analysis, RelativeRevision, Score

__all__ = [
    "METHODS",
    "PRESETS",
    "SHOCK_KINDS",
    "Analysis",
    "Backtest",
    "Bandwidth",
    "Comparison",
    "Fit",
    "Index",
    "LineFit",
    "LongGapError",
    "Method",
    "Prepared",
    "RelativeRevision",
    "Score",
    "Series",
    "Summary",
    "against_musgrave",
    "analyze",
    "backtest",
    "between",
    "chance",
    "pace",
    "prepare_series",
    "sample",
]
