"""Start a server: gunicorn where it exists, and Werkzeug's elsewhere (on Windows) or to debug."""

import errno
import logging
import os
import runpy
import socket
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from dash import Dash
from flask import Flask
from threadpoolctl import threadpool_limits
from werkzeug.serving import make_server

from lpdash.bundled import PACKAGE, bundled
from lpdash.errors import InputError
from lpdash.web.admission import AdmittingServer
from lpdash.web.app import create_app

_MAX_WORKERS = 64


def serve(
    host: str | None = None,
    port: int | None = None,
    workers: int | None = None,
    debug: bool = False,
    *,
    app: Dash | None = None,
) -> None:
    """Serve the dashboard until interrupted. Gunicorn takes over this process, and never returns.

    What is left out comes from LPDASH_HOST, PORT and WEB_CONCURRENCY, or else is 127.0.0.1, 8050
    and two to four workers. Port 0 takes any free port. `debug` serves from one process, lets the
    browser cache nothing, and logs errors in full, with any uploaded data that they quote.

    `app` is a dashboard from `create_app`, with any hooks added to it. Left out, it is the one
    that the running script has built, if it has, or else a new one.
    """
    host = host or os.environ.get("LPDASH_HOST") or "127.0.0.1"
    port = _setting("The port", port, "PORT", 0, 65535)
    workers = _setting("The number of workers", workers, "WEB_CONCURRENCY", 1, _MAX_WORKERS)
    own = app or _built_by_script()
    app = own or create_app(debug)
    # A copy of the user's app can reach a worker only by a fork, which macOS does not survive.
    can_fork = sys.platform != "win32" and not (own and sys.platform == "darwin")
    with _listen(host, 8050 if port is None else port) as listener:
        address = _address(listener) + app.config.routes_pathname_prefix
        print(f"lpdash is at {address} (press Ctrl+C to stop)", flush=True)
        if debug or not can_fork or not find_spec("gunicorn"):
            _run_werkzeug(app.server, listener, debug)
        elif own:
            _run_gunicorn(app.server, listener, workers)
        else:
            _become_gunicorn(listener, workers)


def _built_by_script() -> Dash | None:
    """Serving a new app in place of this one would drop its hooks, such as a login."""
    names = vars(sys.modules["__main__"])
    for value in [names.get("app"), *names.values()]:
        if isinstance(value, Dash) and isinstance(value.server, AdmittingServer):
            return value
    return None


def _setting(what: str, given: int | None, variable: str, least: int, most: int) -> int | None:
    text = os.environ.get(variable, "").strip() if given is None else str(given)
    if not text:
        return None
    if not (text.isdecimal() and least <= int(text) <= most):
        source = f" (from {variable})" if given is None else ""
        raise InputError(
            f"{what} must be a whole number from {least} to {most}, not {text}{source}."
        )
    return int(text)


def _listen(host: str, port: int) -> socket.socket:
    """Bound here, because the servers answer a failure with retries and exits of their own."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host.strip("[]"), port), family=family, backlog=2048)
    except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded.
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            cause = "is in use, perhaps by another lpdash"
        elif isinstance(error, PermissionError):
            cause = "is not one that this user may open"
        else:
            raise InputError(
                f"{host} is not an address of this machine. Use 127.0.0.1 to serve only "
                "yourself, or 0.0.0.0 to serve your network."
            ) from None
        raise InputError(
            f"Port {port} {cause}. Choose another with --port or the PORT environment variable."
        ) from None


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    # "Every interface" is not an address that a browser can open.
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _run_werkzeug(server: Flask, listener: socket.socket, debug: bool) -> None:
    logging.getLogger("werkzeug").setLevel(logging.INFO if debug else logging.WARNING)
    host, port = listener.getsockname()[:2]
    make_server(host, port, server, threaded=True, fd=listener.fileno()).serve_forever()


def _run_gunicorn(server: Flask, listener: socket.socket, workers: int | None) -> None:
    """In this process, so that each worker is a fork that holds this very app."""
    from gunicorn.app.base import BaseApplication

    settings = runpy.run_path(str(bundled("gunicorn.conf.py")))
    # Gunicorn closes the descriptor that it is given.
    settings |= {"bind": f"fd://{listener.detach()}", "loglevel": "warning"}
    settings["workers"] = workers or settings["workers"]
    # NumPy is loaded already, too early to have seen the limit that those settings ask for.
    threadpool_limits(1, "blas")

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name in settings.keys() & self.cfg.settings.keys():
                self.cfg.set(name, settings[name])

        def load(self) -> Flask:
            return server

    Application().run()


def _become_gunicorn(listener: socket.socket, workers: int | None) -> NoReturn:
    """A fresh interpreter that builds its own app, which works on macOS too."""
    listener.set_inheritable(True)
    command = [sys.executable, "-P", "-m", "gunicorn", "lpdash.web:create_app()"]
    command += ["--config", str(bundled("gunicorn.conf.py")), "--log-level", "warning"]
    command += ["--bind", f"fd://{listener.fileno()}"]
    if workers:
        os.environ["WEB_CONCURRENCY"] = str(workers)
    # Gunicorn imports from the folder that it starts in, where the user may have a random.py.
    if examples := os.environ.get("LPDASH_EXAMPLES"):
        os.environ["LPDASH_EXAMPLES"] = str(Path(examples).absolute())
    os.chdir(PACKAGE.parent)
    os.execv(sys.executable, command)
