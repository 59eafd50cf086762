"""The Series view: which real-time filter suits this series, and why."""

from lpdash.web.series_view.callbacks import add_callbacks, show
from lpdash.web.series_view.form import FORM
from lpdash.web.series_view.layout import layout
from lpdash.web.view import View

SERIES = View("series", "Series", FORM, layout, show, add_callbacks, reads_upload=True)
