"""Design, compare and choose real-time trend filters."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"
__all__ = [
    "InputError",
    "analyze",
    "backtest",
    "design",
    "read_all",
    "read_example",
    "read_series",
    "sample",
]

if TYPE_CHECKING:
    from lpdash.analysis import analyze, backtest, sample
    from lpdash.errors import InputError
    from lpdash.exports.sources import read_example
    from lpdash.filters import design
    from lpdash.reading import read_all, read_series
else:
    # Loaded on first use, so that the command can catch a Ctrl-C while pandas is loading.
    _HOMES = {
        "InputError": "errors",
        "analyze": "analysis",
        "backtest": "analysis",
        "design": "filters",
        "read_all": "reading",
        "read_example": "exports.sources",
        "read_series": "reading",
        "sample": "analysis",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'lpdash' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"lpdash.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__():
        return [*__all__, "__version__"]
