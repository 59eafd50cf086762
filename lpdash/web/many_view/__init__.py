"""The Many series view: one fixed filter for a whole file.

The work is too long for one request, and the server keeps nothing between requests. So the browser
(assets/many.js) holds the series, and asks for each of the `steps` in turn, a few series at a time.
"""

from dash import Dash, Input, Output

from lpdash.web.many_view.form import FORM, show_controls
from lpdash.web.many_view.layout import CHART, layout
from lpdash.web.many_view.routes import read_file, take_step
from lpdash.web.view import View, browser


def _add_callbacks(app: Dash) -> None:
    settings = Input(FORM.id("settings"), "data")
    app.clientside_callback(browser("chooseForMany"), Output("many-progress", "stopped"), settings)
    app.clientside_callback(
        browser("askAboutFile"),
        Output("many-file-problem", "children"),
        Output("many-waiting", "children"),
        Output("many-file-choices", "children"),
        Input("reading", "data"),
        prevent_initial_call=True,
    )
    routes = f"{app.config.routes_pathname_prefix}many/_page"
    app.server.add_url_rule(f"{routes}/read", view_func=read_file, methods=["POST"])
    app.server.add_url_rule(f"{routes}/<step>", view_func=take_step, methods=["POST"])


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
