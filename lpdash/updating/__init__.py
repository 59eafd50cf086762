"""Next month: analyse a later release with last month's choices, and say why the trend moved.

`files` opens an export, `saved` checks what it holds, `matching` finds the same series, `split`
divides the move among its causes, and `wording` explains it.
"""

from lpdash.updating.files import documents_in, read_documents
from lpdash.updating.matching import check_release, find_saved, find_series
from lpdash.updating.saved import SavedAnalysis
from lpdash.updating.steps import compared, kept_recipe, read_saved, update

__all__ = [
    "SavedAnalysis",
    "check_release",
    "compared",
    "documents_in",
    "find_saved",
    "find_series",
    "kept_recipe",
    "read_documents",
    "read_saved",
    "update",
]
