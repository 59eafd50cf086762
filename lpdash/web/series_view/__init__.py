"""The Series view: which real-time filter suits this series, and why."""

from lpdash.web.series_view import callbacks, tradeoff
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
    drawings=[callbacks.draw_chart, callbacks.write_answer, callbacks.write_details],
    chart=CHART,
    live=(
        *("recommendation", "detail", "headline", "turn", "figures", "problem"),
        *("note", "method_line", "today_figures", "weight_table"),
    ),
    side_charts=[tradeoff.CHART],
    downloads=callbacks.DOWNLOADS,
    reads_upload=True,
    add_callbacks=callbacks.add_callbacks,
)
