"""The Filters view: sliders that drive weights, gain and phase."""

from lpdash.web.address import Parameter, one_of
from lpdash.web.filters_view import changes, layout, tables, update
from lpdash.web.view import View

FILTERS = View(
    path="",
    title="Filters",
    layout=layout.layout,
    update=update.update,
    parameters={
        "tab": Parameter("Tab", one_of(layout.TABS), "panels"),
        "overlay": Parameter("Overlay", one_of(layout.OVERLAYS), "none"),
        "phase": Parameter("Phase unit", one_of(layout.PHASES), "delay"),
        "cycles": Parameter("Range of cycles", one_of(layout.CYCLES), "all"),
        "unit": Parameter("Time unit", one_of(layout.UNITS), "month"),
    },
    change=changes.change,
    downloads={"weights": tables.weights_file, "criteria": tables.criteria_file},
)
