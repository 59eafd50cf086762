"""The Filters view: sliders that drive weights, gain and phase."""

from lpdash.web.filters_view.callbacks import draw_chart, show_controls, write_answer
from lpdash.web.filters_view.form import FORM
from lpdash.web.filters_view.layout import CHART, add_callbacks, layout
from lpdash.web.filters_view.tables import criteria_file, leverage_file, weights_file
from lpdash.web.view import View

FILTERS = View(
    "",
    "Filters",
    FORM,
    layout,
    show_controls,
    drawings=[draw_chart, write_answer],
    chart=CHART,
    live=("summary", "problem", "note", "table"),
    downloads={"weights": weights_file, "criteria": criteria_file, "leverage": leverage_file},
    add_callbacks=add_callbacks,
)
