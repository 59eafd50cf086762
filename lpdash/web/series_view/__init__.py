"""The Series view: which real-time filter suits this series, and why."""

from lpdash.analysis import METHODS
from lpdash.web.address import Parameter, one_of, some_of, words
from lpdash.web.series_view import changes, downloads, layout, update
from lpdash.web.view import View

SERIES = View(
    path="series",
    title="Series",
    layout=layout.layout,
    update=update.update,
    parameters={
        "tab": Parameter("Tab", one_of(layout.TABS), "trend"),
        "span": Parameter("Span", one_of(layout.SPANS), "recent"),
        "show": Parameter("Chart extra", some_of(layout.EXTRAS), ("turns",)),
        "compare": Parameter("Method to compare", some_of(METHODS), ()),
        "asof": Parameter("The “as of” date", words(20)),
    },
    change=changes.change,
    downloads=downloads.DOWNLOADS,
)
