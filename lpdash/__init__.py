"""Design, compare and choose real-time trend filters.

`design` makes a filter from its settings. `read_series` reads a series from a file, `analyze`
estimates its trend and `backtest` replays every method on it. `analyze_many` chooses one filter for
many series, and `update` carries an analysis to the next release. `plot` draws the results.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.3.0"
__all__ = [
    "AmbiguityError",
    "Analysis",
    "Backtest",
    "Filter",
    "InputError",
    "LongGapError",
    "ManyAnalysis",
    "Prepared",
    "Reading",
    "Release",
    "Releases",
    "TooFewReleasesError",
    "analyze",
    "analyze_many",
    "backtest",
    "design",
    "plot",
    "prepare_series",
    "read_all",
    "read_example",
    "read_series",
    "read_vintages",
    "sample",
    "update",
    "update_many",
]

if TYPE_CHECKING:
    from lpdash.analysis import (
        Analysis,
        Backtest,
        LongGapError,
        Prepared,
        Releases,
        TooFewReleasesError,
        analyze,
        backtest,
        prepare_series,
        sample,
    )
    from lpdash.errors import InputError
    from lpdash.examples import read_example
    from lpdash.figures.plotting import plot
    from lpdash.filters import Filter, design
    from lpdash.many import ManyAnalysis, Release, analyze_many, update_many
    from lpdash.reading import AmbiguityError, Reading, read_all, read_series, read_vintages
    from lpdash.updating import update
else:
    # Loaded on first use, so that the command can catch a Ctrl-C while pandas is loading.
    _HOMES = {
        "AmbiguityError": "reading",
        "Analysis": "analysis",
        "Backtest": "analysis",
        "Filter": "filters",
        "InputError": "errors",
        "LongGapError": "analysis",
        "ManyAnalysis": "many",
        "Prepared": "analysis",
        "Reading": "reading",
        "Release": "many",
        "Releases": "analysis",
        "TooFewReleasesError": "analysis",
        "analyze": "analysis",
        "analyze_many": "many",
        "backtest": "analysis",
        "design": "filters",
        "plot": "figures.plotting",
        "prepare_series": "analysis",
        "read_all": "reading",
        "read_example": "examples",
        "read_series": "reading",
        "read_vintages": "reading",
        "sample": "analysis",
        "update": "updating",
        "update_many": "many",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'lpdash' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"lpdash.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__():
        return [*__all__, "__version__"]
