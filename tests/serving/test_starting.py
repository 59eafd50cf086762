import json
import os
import re
import socket
import subprocess
import sys
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from textwrap import indent

import pytest

from lpdash import InputError
from lpdash.reading import MAX_FILE_BYTES
from lpdash.web.admission import MAX_VISIT_BYTES
from lpdash.web.serving import serve
from tests.browser.harness import ROOT, free_port
from tests.renderer import Visitor, over_http
from tests.serving.requesting import ask

SERVE = "from lpdash.web.serving import serve; serve(port=0, workers=3)"
COMMANDS = {
    "gunicorn": SERVE,
    "Werkzeug": f"import sys; sys.modules['gunicorn'] = None; {SERVE}",
}
needs_gunicorn = pytest.mark.skipif(not find_spec("gunicorn"), reason="Windows has no gunicorn")


@contextmanager
def started(*arguments, cwd=ROOT, **env):
    """Yields the port that the server announces, and its process."""
    process = subprocess.Popen(
        [sys.executable, *arguments],
        cwd=cwd,
        env=os.environ | env,
        stdout=subprocess.PIPE,
        text=True,
    )
    with process:
        try:
            yield int(re.search(r":(\d+)/", process.stdout.readline())[1]), process
        finally:
            process.terminate()


@pytest.fixture(scope="module", params=[pytest.param("gunicorn", marks=needs_gunicorn), "Werkzeug"])
def running(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("elsewhere")
    (folder / "dash.py").write_text("raise SystemExit('The user has a script of this name.')")
    with started("-P", "-c", COMMANDS[request.param], cwd=folder) as (port, _):
        yield request.param, port


def test_serve_answers_at_the_address_it_prints(running):
    name, port = running
    assert ask(port, "GET", "/")[0].headers["Server"].startswith(name)
    assert Visitor(over_http(port)).open().chart


@pytest.mark.parametrize("chunked", [False, True], ids=["whole", "chunked"])
@pytest.mark.parametrize(
    ("path", "limit"),
    [("/_dash-update-component", MAX_VISIT_BYTES), ("/_page/read", MAX_FILE_BYTES)],
)
def test_a_body_is_taken_up_to_its_limit_and_refused_in_words_past_it(
    running, path, limit, chunked
):
    def post(size):
        body = b"{}".ljust(size)
        return ask(running[1], "POST", path, iter([body]) if chunked else body)

    assert post(limit)[0].status == 400  # Admitted, and then found to mean nothing.
    for size in (limit + 1, 2 * limit):
        response, content = post(size)
        assert response.status == 413
        assert f"{limit // 2**20} MB" in json.loads(content)["problem"]


def documented_login():
    guide = (ROOT / "docs/deployment.md").read_text()
    return re.search(r"^HEALTH = .*?abort\(401\)\n", guide, re.S | re.M)[0]


@pytest.mark.parametrize("call", ["serve(app=app)", "serve()"])
def test_app_py_serves_the_app_with_its_login_and_an_open_health_check(tmp_path, call):
    hook = indent(f"from flask import abort, request\n{documented_login()}", "    ")
    script = (ROOT / "app.py").read_text().replace("    if __name__", f"{hook}    if __name__")
    (tmp_path / "app.py").write_text(script.replace("serve(app=app)", call))
    wanted = free_port()
    env = {"PORT": str(wanted), "LPDASH_PREFIX": "/trends", "PYTHONPATH": str(ROOT)}
    with started("app.py", cwd=tmp_path, **env) as (port, _):
        assert port == wanted
        assert ask(port, "GET", "/health")[1] == ask(port, "GET", "/trends/health")[1] == b"OK"
        assert ask(port, "GET", "/trends/")[0].status == 401
        assert ask(port, "POST", "/trends/_page/read", b"1 2 3")[0].status == 401
        assert ask(port, "GET", "/trends/", headers={"X-Forwarded-User": "a"})[0].status == 200


@pytest.mark.parametrize("host", ["::1", "[::1]"])
def test_gunicorn_is_given_an_ipv6_address_in_brackets(host):
    script = (ROOT / "gunicorn.conf.py").read_text() + "print(bind)"
    bind = subprocess.check_output([sys.executable, "-c", script], env={"LPDASH_HOST": host})
    assert bind == b"[::1]:8050\n"


@needs_gunicorn
def test_gunicorn_stays_on_loopback_and_limits_blas_before_numpy_is_loaded():
    settings = subprocess.run(
        [sys.executable, "-m", "gunicorn", "--print-config", "app:server"],
        cwd=ROOT,
        env=os.environ | {"PORT": "8123"},
        capture_output=True,
        text=True,
    ).stdout
    assert re.search(r"^bind += \['127.0.0.1:8123'\]", settings, re.M)
    assert re.search(r"^control_socket_disable += True", settings, re.M)

    report = "import os, sys; print(os.environ['OPENBLAS_NUM_THREADS'], 'numpy' in sys.modules)"
    script = (ROOT / "gunicorn.conf.py").read_text() + report
    assert subprocess.check_output([sys.executable, "-c", script], env={}) == b"1 False\n"


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_serve_starts_the_workers_asked_for():
    with started("-c", SERVE) as (port, process):
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        for _ in range(200):
            ask(port, "GET", "/")
            if len(children.read_text().split()) == 3:
                return
    pytest.fail("Three workers never ran.")


@pytest.fixture
def never_serves(monkeypatch):
    monkeypatch.setattr(os, "execv", lambda *_: pytest.fail("The server was started."))


def test_a_busy_port_is_named(never_serves):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"Port {port} is in use.*--port"):
            serve(port=port)


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (PermissionError(13, "Permission denied"), "Port 80 is not one that this user may open"),
        (OSError(99, "Cannot assign requested address"), "lab is not an address of this machine"),
        (socket.gaierror(-2, "Name or service not known"), "lab is not an address of this machine"),
    ],
)
def test_a_forbidden_port_or_unknown_host_is_explained(monkeypatch, error, message):
    def refuse(*_, **__):
        raise error

    monkeypatch.setattr(socket, "create_server", refuse)
    with pytest.raises(InputError, match=message):
        serve("lab", 80)


@pytest.mark.parametrize(
    ("given", "environment", "message"),
    [
        ({"port": 70000}, {}, "port must be .* not 70000"),
        ({"port": -1}, {}, "port must be .* not -1"),
        ({}, {"PORT": "http"}, r"not http \(from PORT\)"),
        ({"workers": 0}, {}, "workers must be .* not 0"),
    ],
)
def test_impossible_settings_are_refused(never_serves, monkeypatch, given, environment, message):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=message):
        serve(**given)


def test_importing_lpdash_loads_no_web_framework():
    script = "import sys, lpdash; print(sorted({'dash', 'flask', 'plotly'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
