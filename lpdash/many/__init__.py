"""One fixed filter for many series.

`panel` gathers the series, `windows` records what was known of each at every date, `pooling` learns
filters from all the records, and `ranking` scores them. `analyzing` runs these steps in turn; the
page runs the same steps over several requests.
"""

from lpdash.many.analyzing import analyze_many
from lpdash.many.result import ManyAnalysis

__all__ = ["ManyAnalysis", "analyze_many"]
