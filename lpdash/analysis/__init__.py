"""From a series to its trend, in five steps, each a package that imports only the earlier ones.

`prepare` checks and cleans the series, `replay` does the same at each earlier date, `estimate` runs
every method on the result, `evaluate` measures their revisions, and `explain` puts it into words.
"""

from lpdash.analysis.analyzing import analyze, backtest
from lpdash.analysis.estimate.bandwidth import Bandwidth
from lpdash.analysis.estimate.methods import METHODS, Method
from lpdash.analysis.estimate.ratios import Fit, LineFit
from lpdash.analysis.evaluate.backtest import Backtest, Comparison
from lpdash.analysis.evaluate.findings import RelativeRevision, Score
from lpdash.analysis.evaluate.scoring import rms
from lpdash.analysis.explain.finding import pace
from lpdash.analysis.explain.phrases import against_musgrave, chance
from lpdash.analysis.explain.releases import ReleaseReport
from lpdash.analysis.explain.summary import Summary
from lpdash.analysis.prepare import PRESETS, SHOCK_KINDS, Prepared, prepare_series
from lpdash.analysis.prepare.labels import Index, Series, between
from lpdash.analysis.prepare.observations import LongGapError, sample
from lpdash.analysis.replay.releases import Releases, TooFewReleasesError
from lpdash.analysis.result import Analysis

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
    "ReleaseReport",
    "Releases",
    "Score",
    "Series",
    "Summary",
    "TooFewReleasesError",
    "against_musgrave",
    "analyze",
    "backtest",
    "between",
    "chance",
    "pace",
    "prepare_series",
    "rms",
    "sample",
]
