"""The app factory."""

from pathlib import Path

from dash import Dash

from lpdash.web.routes import page_routes
from lpdash.web.shell import index_page, shell
from lpdash.web.views import VIEWS


def _assets_folder() -> Path:
    """Inside the package when it is installed, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def create_app() -> Dash:
    app = Dash(
        __name__,
        title="lpdash",
        update_title=None,
        assets_folder=str(_assets_folder()),
        assets_path_ignore=["early"],
        compress=True,
        health_endpoint="health",
        suppress_callback_exceptions=True,
    )
    # Charts are drawn without dcc.Graph, which is what would otherwise load Plotly.
    app.scripts.append_script(
        {"namespace": "plotly", "relative_package_path": "package_data/plotly.min.js"}
    )
    app.index_string = index_page(app.config.requests_pathname_prefix)
    app.layout = shell()
    app.server.register_blueprint(page_routes(VIEWS), url_prefix=app.config.routes_pathname_prefix)
    return app
