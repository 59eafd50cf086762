"""Every view, by its path."""

from lpdash.web.filters_view import FILTERS
from lpdash.web.learn_view import LEARN
from lpdash.web.series_view import SERIES

VIEWS = {view.path: view for view in (FILTERS, SERIES, *LEARN)}
