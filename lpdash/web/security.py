"""What the server tells browsers, which addresses it answers, and what it says when it fails."""

import traceback

from dash import Dash
from dash.exceptions import DependencyException
from flask import Flask, Response, abort, current_app, jsonify, request
from werkzeug.exceptions import HTTPException, NotFound

from lpdash.web.form import MALFORMED

_HEADERS = {
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}
# Dash adds these for hot reloading and its own icon, which lpdash does not use.
_CLOSED = ("_reload-hash", "_favicon.ico")
_FAILURE = (
    "lpdash failed on this request. Your series and settings are safe. Try another setting, and "
    "report the fault to whoever runs this server."
)


def secure(app: Dash) -> None:
    server: Flask = app.server
    prefix = app.config.routes_pathname_prefix
    headers = _HEADERS | {"Content-Security-Policy": _content_policy(app)}

    @server.before_request
    def close_unused_routes() -> None:
        route = (request.endpoint or "").removeprefix(prefix)
        # Dash answers every unknown address with the page, even one that asks for a file.
        path = request.path.removeprefix(prefix)
        if route in _CLOSED or (route == "<path:path>" and (path[0] == "_" or "." in path)):
            abort(404)
        if route == "_dash-update-component" and not request.content_encoding:
            _require_callback(app)

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(headers)
        # Replies hold the visitor's series, which must stay out of every cache.
        response.headers.setdefault("Cache-Control", "no-store")
        # Browsers ignore this one over plain HTTP to another machine, and log an error.
        if not request.is_secure:
            del response.headers["Cross-Origin-Opener-Policy"]
        return response

    server.register_error_handler(HTTPException, _refuse)
    server.register_error_handler(DependencyException, lambda _: _refuse(NotFound()))
    server.register_error_handler(Exception, _fail)


def _require_callback(app: Dash) -> None:
    """A tab that was opened before an upgrade may ask for a callback that is gone."""
    try:
        is_known = request.get_json(silent=True)["output"] in app.callback_map  # type: ignore[index]
    except (LookupError, TypeError, RecursionError):
        is_known = False
    if not is_known:
        abort(400, MALFORMED)


def _content_policy(app: Dash) -> str:
    return "; ".join(
        [
            "default-src 'none'",
            f"script-src 'self' {' '.join(app.csp_hashes())}",
            # Plotly and MathJax write their own style elements.
            "style-src 'self' 'unsafe-inline'",
            # Plotly exports a picture by loading it as an image.
            "img-src 'self' data: blob:",
            "font-src 'self'",
            "connect-src 'self'",
            "base-uri 'none'",
            "form-action 'none'",
            "frame-ancestors 'none'",
        ]
    )


def _refuse(error: HTTPException) -> Response:
    response = jsonify(problem=error.description)
    response.status_code = error.code or 500
    response.headers.extend(pair for pair in error.get_headers() if pair[0] != "Content-Type")
    return response


def _fail(error: Exception) -> tuple[Response, int]:
    return jsonify(problem=failure(error)), 500


def failure(error: Exception) -> str:
    """What to tell the visitor. The log gets the place, but no message, which may quote data."""
    if current_app.debug:
        account = traceback.format_exception(error)
    else:
        account = traceback.format_tb(error.__traceback__)
    current_app.logger.error(
        "%s in %s\n%s", type(error).__name__, request.endpoint, "".join(account)
    )
    return _FAILURE
