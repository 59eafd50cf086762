"""The app factory."""

import os
import re

from dash import Dash

from lpdash.bundled import bundled
from lpdash.errors import InputError
from lpdash.examples import require_class_folder
from lpdash.web.admission import admit_requests
from lpdash.web.routes import page_routes
from lpdash.web.security import secure
from lpdash.web.shell import index_page, shell
from lpdash.web.static import cache_static_files
from lpdash.web.views import VIEWS


def _prefix() -> str:
    prefix = os.environ.get("LPDASH_PREFIX", "").strip("/")
    if prefix and not re.fullmatch(r"[\w-]+(/[\w-]+)*", prefix, re.ASCII):
        raise InputError(
            "LPDASH_PREFIX must be a path of letters, digits, - and _, such as /tools/trends."
        )
    return f"/{prefix}/" if prefix else "/"


def create_app(debug: bool = False) -> Dash:
    prefix = _prefix()
    require_class_folder()
    app = Dash(
        __name__,
        title="lpdash",
        update_title=None,
        assets_folder=str(bundled("assets")),
        assets_path_ignore=["early"],
        url_base_pathname=prefix,
        compress=True,
        health_endpoint="health",
        suppress_callback_exceptions=True,
        # Both serve callbacks, of which there are none, and can be switched on from outside.
        shared_storage=None,
        enable_mcp=False,
    )
    # Charts are drawn without dcc.Graph, which is what would otherwise load Plotly.
    app.scripts.append_script(
        {"namespace": "plotly", "relative_package_path": "package_data/plotly.min.js"}
    )
    app.index_string = index_page(prefix)
    app.layout = shell()

    server = app.server
    server.debug = debug
    # A reply is compressed while a slider moves, so speed counts for more than size.
    server.config["COMPRESS_LEVEL"] = 1
    server.register_blueprint(page_routes(VIEWS), url_prefix=prefix)
    # A container's health check need not know the prefix.
    server.add_url_rule("/health", "health", app.serve_health)
    secure(app)
    admit_requests(server)
    cache_static_files(app)
    return app
