"""One series from its recipe to its result, and next month's update of it.

`files` opens last month's export, `saved` checks what it holds, and `pairing` and `matching` find
each series' part of it. `running` then takes the `steps`: keep the choices, analyse, and compare.
`split` divides the move among its causes, and `wording` explains it.
"""

from lpdash.updating.files import (
    Export,
    documents_in,
    export_contents,
    read_documents,
    read_export,
    read_saved,
)
from lpdash.updating.matching import check_release, find_saved, find_series
from lpdash.updating.monthly import update
from lpdash.updating.pairing import NOT_RELEASED, NOT_SAVED, pair, pair_one
from lpdash.updating.running import Move, Outcome, Task, run_series, run_task
from lpdash.updating.saved import SavedAnalysis
from lpdash.updating.steps import compared, kept_recipe

__all__ = [
    "NOT_RELEASED",
    "NOT_SAVED",
    "Export",
    "Move",
    "Outcome",
    "SavedAnalysis",
    "Task",
    "check_release",
    "compared",
    "documents_in",
    "export_contents",
    "find_saved",
    "find_series",
    "kept_recipe",
    "pair",
    "pair_one",
    "read_documents",
    "read_export",
    "read_saved",
    "run_series",
    "run_task",
    "update",
]
