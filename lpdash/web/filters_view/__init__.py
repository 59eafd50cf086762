"""The Filters view: sliders that drive weights, gain and phase."""

from lpdash.web.filters_view.callbacks import add_callbacks, show
from lpdash.web.filters_view.layout import FORM, layout
from lpdash.web.view import View

FILTERS = View("", "Filters", FORM, layout, show, add_callbacks)
