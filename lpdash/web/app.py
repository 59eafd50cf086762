"""The app factory."""

import os
import re
from typing import Any

from dash import Dash

from lpdash.bundled import bundled
from lpdash.errors import InputError
from lpdash.examples import require_class_folder
from lpdash.web import shell
from lpdash.web.admission import AdmittingServer
from lpdash.web.dash_internals import load_scripts_early
from lpdash.web.filters_view import FILTERS
from lpdash.web.learn_view import LEARN
from lpdash.web.many_view import MANY
from lpdash.web.prefetch import add_prefetch
from lpdash.web.progress import show_progress
from lpdash.web.security import secure
from lpdash.web.series_view import SERIES
from lpdash.web.series_view.opening import read_upload
from lpdash.web.static import cache_static_files

VIEWS = {view.path: view for view in (FILTERS, SERIES, MANY, *LEARN)}


def create_app(debug: bool = False) -> Dash:
    """The dashboard. Callbacks, and Flask routes and hooks, can be added to it as to any Dash app.

    `debug` shows Dash's developer tools, with the graph of the callbacks.
    """
    require_class_folder()
    server: Any = AdmittingServer(__name__, static_folder=None)
    server.debug = debug
    # A reply is compressed while a slider moves, so speed counts for more than size.
    server.config["COMPRESS_LEVEL"] = 1
    app = Dash(
        __name__,
        server=server,
        title="lpdash",
        update_title=None,
        assets_folder=str(bundled("assets")),
        assets_path_ignore=["early"],
        url_base_pathname=_prefix(),
        compress=True,
        health_endpoint="health",
        # Each view's components exist only while it is open.
        suppress_callback_exceptions=True,
        # Neither is used, and either could otherwise be switched on from the environment.
        shared_storage=None,
        enable_mcp=False,
    )
    load_scripts_early(app)
    app.index_string = shell.index_page(app.config.requests_pathname_prefix)
    app.layout = shell.shell(app.config.requests_pathname_prefix)
    shell.add_callbacks(app, VIEWS)
    for view in VIEWS.values():
        view.register(app)
        if view.form.sliders:
            add_prefetch(app, view)

    prefix = app.config.routes_pathname_prefix
    server.add_url_rule(f"{prefix}_page/read", view_func=read_upload, methods=["POST"])
    server.add_url_rule(f"{prefix}_page/progress", view_func=show_progress)
    # A container's health check need not know the prefix.
    server.add_url_rule("/health", "health", app.serve_health)
    if debug:
        # Hot reloading and the check for a newer Dash would each make requests of their own.
        app.enable_dev_tools(
            True,
            dev_tools_hot_reload=False,
            dev_tools_disable_version_check=True,
            dev_tools_prune_errors=False,
        )
    secure(app)
    cache_static_files(app)
    return app


def _prefix() -> str | None:
    """From LPDASH_PREFIX; None leaves it to Dash's own variables, such as for a stripping proxy."""
    prefix = os.environ.get("LPDASH_PREFIX", "").strip("/")
    if not prefix:
        return None
    if not re.fullmatch(r"[\w-]+(/[\w-]+)*", prefix, re.ASCII):
        raise InputError(
            "LPDASH_PREFIX must be a path of letters, digits, - and _, such as /tools/trends."
        )
    for name in ("DASH_REQUESTS_PATHNAME_PREFIX", "DASH_ROUTES_PATHNAME_PREFIX"):
        if os.environ.get(name):
            raise InputError(f"LPDASH_PREFIX and {name} both set the path. Unset one of them.")
    return f"/{prefix}/"
