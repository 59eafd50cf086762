"""Last month's analysis, which the browser keeps beside the uploaded series."""

from lpdash.analysis import Analysis
from lpdash.updating import SavedAnalysis
from lpdash.updating.steps import with_kept_weights
from lpdash.web.form import UPLOAD, RequestState, well_formed


def last_analysis(state: RequestState) -> tuple[str, SavedAnalysis] | None:
    """The name of last month's file, empty if the tab itself held that series, and its analysis."""
    if state.address["data"] != UPLOAD or not isinstance(state.upload, dict):
        return None
    if not (previous := state.upload.get("previous")):
        return None
    with well_formed():
        file, document = str(previous["file"])[:200], previous["document"]
    return file.encode(errors="replace").decode(), SavedAnalysis.parse(document)


def with_last_weights(state: RequestState, analysis: Analysis) -> Analysis:
    """A fitted filter's weights are the one kept choice that the address does not hold."""
    if state.address["previous"] and analysis.years_weights and (held := last_analysis(state)):
        return with_kept_weights(held[1], analysis)
    return analysis
