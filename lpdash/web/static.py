"""Scripts, styles and fonts: compressed once, and kept by the browser as long as is safe."""

import gzip
import hashlib
from collections.abc import Callable
from functools import partial
from pathlib import PurePath
from threading import Lock

import brotli
from dash import Dash
from dash.fingerprint import check_fingerprint
from flask import Flask, Response, current_app, request

_DAY = 24 * 60 * 60
# Browsers ask for Brotli only over HTTPS and on localhost.
_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    "br": partial(brotli.compress, quality=6),
    "gzip": partial(gzip.compress, compresslevel=7, mtime=0),
}


# Python asks the system for these, and Windows' registry may call a script plain text. Under
# `nosniff` a browser would then refuse to run it.
_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}


def cache_static_files(app: Dash) -> None:
    server: Flask = app.server
    prefix = app.config.routes_pathname_prefix
    folders = (f"{prefix}assets/", f"{prefix}_dash-component-suites/")
    # By content and not by address, so that made-up addresses cannot make it grow.
    compressed: dict[str, bytes] = {}
    compressing = Lock()

    @server.after_request
    def finish(response: Response) -> Response:
        if response.status_code != 200 or not request.path.startswith(folders):
            return response
        response.mimetype = _TYPES.get(PurePath(request.path).suffix, response.mimetype or "")
        response.direct_passthrough = False
        content = response.get_data()
        packed = request.path.endswith(".woff2")
        encoding = None if packed else request.accept_encodings.best_match(_COMPRESSORS)
        tag = f"{hashlib.sha256(content).hexdigest()[:24]}-{encoding or 'plain'}"
        if encoding:
            # A class arrives all at once: one request compresses, and the others wait for it.
            with compressing:
                if tag not in compressed:
                    compressed[tag] = _COMPRESSORS[encoding](content)
            response.set_data(compressed[tag])
            response.content_encoding = encoding
        # Unlike a file's date, its content is the same on every replica.
        response.set_etag(tag)
        response.headers.remove("Last-Modified")
        response.headers["Cache-Control"] = _lifetime()
        response.make_conditional(request)
        return response


def _lifetime() -> str:
    if current_app.debug:
        return "no-cache"
    if "m" in request.args or check_fingerprint(request.path)[1]:
        return f"public, max-age={365 * _DAY}, immutable"
    # An outdated font or icon is harmless, but a script must match the others after an upgrade.
    harmless = request.path.endswith((".woff2", ".svg"))
    return f"public, max-age={30 * _DAY}" if harmless else "no-cache"
