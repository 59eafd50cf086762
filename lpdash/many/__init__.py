"""A whole file: one fixed filter for many series, and each month's release of their trends.

`running.run` is the one way through. `panel` gathers the series. To choose a filter, `windows`
records what was known of each at every date, `pooling` learns filters from all the records, and
`ranking` scores them. Each series is then run with its filter, and `totals` adds the parts up.
"""

from lpdash.many.analyzing import analyze_many, update_many
from lpdash.many.release import Release
from lpdash.many.result import ManyAnalysis

__all__ = ["ManyAnalysis", "Release", "analyze_many", "update_many"]
