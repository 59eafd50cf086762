"""The Series view: which real-time filter suits this series, and why."""

from lpdash.web.series_view.callbacks import DOWNLOADS, add_callbacks, draw_chart, write_answer
from lpdash.web.series_view.control_states import show_controls
from lpdash.web.series_view.form import FORM
from lpdash.web.series_view.layout import CHART, layout
from lpdash.web.view import View

SERIES = View(
    "series",
    "Series",
    FORM,
    layout,
    show_controls,
    drawings=[draw_chart, write_answer],
    chart=CHART,
    live=("headline", "answer", "problem", "note"),
    downloads=DOWNLOADS,
    reads_upload=True,
    add_callbacks=add_callbacks,
)
