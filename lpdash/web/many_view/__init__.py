"""The Many series view: one fixed filter for a whole file, and each month's release.

The browser (assets/many.js) posts the file with the settings, in one request. `routes` answers it
by the same `run` as `lpdash choose`, and streams back the progress, the results and the downloads.
"""

from dash import Dash, Input, Output

from lpdash.web.many_view.form import FORM, show_controls
from lpdash.web.many_view.layout import CHART, layout
from lpdash.web.many_view.routes import run_file
from lpdash.web.view import View, browser


def _add_callbacks(app: Dash) -> None:
    settings = Input(FORM.id("settings"), "data")
    app.clientside_callback(browser("runForMany"), Output("many-progress", "stopped"), settings)
    app.clientside_callback(
        browser("askAboutFile"),
        Output("many-file-problem", "children"),
        Output("many-waiting", "children"),
        Output("many-file-choices", "children"),
        Input("reading", "data"),
        prevent_initial_call=True,
    )
    route = f"{app.config.routes_pathname_prefix}many/_page/run"
    app.server.add_url_rule(route, view_func=run_file, methods=["POST"])


MANY = View(
    "many",
    "Many series",
    FORM,
    layout,
    show_controls,
    drawings=[],
    chart=CHART,
    add_callbacks=_add_callbacks,
)
