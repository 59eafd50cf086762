"""The main journey in Firefox, driven over its own Marionette protocol."""

import json
import shutil
import socket
import subprocess
import time
from contextlib import suppress

import pytest

import lpdash
from tests.browser.harness import SETTLED, free_port
from tests.browser.test_upload import monthly
from tests.conftest import unavailable


class Firefox:
    def __init__(self, connection):
        self.stream = connection.makefile("rwb")
        self._receive()
        self.ask("NewSession")
        self.ask("SetTimeouts", script=120_000)
        self.ask("SetWindowRect", width=1366, height=860)

    def _receive(self):
        length = b"".join(iter(lambda: self.stream.read(1) or b":", b":"))
        return json.loads(self.stream.read(int(length)))

    def ask(self, command, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%b" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self._receive()
        assert not error, error
        return result.get("value") if isinstance(result, dict) else result

    def run(self, expression):
        return self.ask("ExecuteScript", script=f"return {expression}", args=[])

    def settle(self):
        while self.run("Boolean(document.getElementById('splash'))"):
            time.sleep(0.1)
        self.run(f"({SETTLED})()")
        assert self.text("#failure") == self.text("#connection") == ""
        return self

    def text(self, selector):
        return self.run(f"document.querySelector('{selector}').textContent")

    def line(self, name):
        traces = "document.querySelector('.js-plotly-plot').data"
        return self.run(f"{traces}.find((trace) => trace.name.startsWith('{name}')).y")

    def find(self, selector):
        return self.ask("FindElement", using="css selector", value=selector)

    def act(self, command, selector, **parameters):
        self.ask(command, id=next(iter(self.find(selector).values())), **parameters)
        return self.settle()

    def mouse(self, *actions):
        self.ask("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": actions}])
        return self.settle()


@pytest.fixture
def firefox(tmp_path):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if not program:
        unavailable("firefox", "Firefox is not installed")
    port, profile = free_port(), tmp_path / "profile"
    profile.mkdir()
    preferences = {
        "marionette.port": port,
        "network.proxy.type": 0,
        "browser.download.folderList": 2,
        "browser.download.dir": str(tmp_path),
    }
    lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});" for k, v in preferences.items())
    (profile / "user.js").write_text("\n".join(lines))
    command = [program, "--headless", "--no-remote", "--marionette", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            connection, deadline = None, time.monotonic() + 120
            while not connection and time.monotonic() < deadline:
                time.sleep(0.2)
                with suppress(OSError):
                    connection = socket.create_connection(("127.0.0.1", port), timeout=180)
            with connection:
                yield Firefox(connection)
        finally:
            process.terminate()


def test_the_main_journey_works_in_firefox(firefox, server, tmp_path):
    firefox.ask("Navigate", url=server)
    thumb = firefox.settle().find("[data-field=q] [role=slider]")
    firefox.mouse(
        {"type": "pointerMove", "origin": thumb, "x": 0, "y": 0},
        {"type": "pointerDown", "button": 0},
        {"type": "pointerMove", "origin": "pointer", "x": 95, "y": 0, "duration": 100},
    )
    assert firefox.line("Current") == pytest.approx(lpdash.design("LC", 6, 2).weights)
    firefox.mouse({"type": "pointerUp", "button": 0})
    firefox.act("ElementSendKeys", "[data-field=h] [role=slider]", text="\ue014")  # Right arrow.
    assert firefox.line("Current") == pytest.approx(lpdash.design("LC", 7, 2).weights)
    assert firefox.ask("GetCurrentURL").endswith("h=7&q=2")

    file = tmp_path / "mine.csv"
    file.write_bytes(monthly()[1])
    firefox.act("ElementClick", "#to-series").act("ElementSendKeys", "#file", text=str(file))
    expected = lpdash.analyze(lpdash.read_series(file), h=7, preset="agency")
    assert firefox.text("#headline") == expected.summary.finding

    firefox.act("ElementClick", "[aria-label='Download Table CSV']")
    deadline = time.monotonic() + 60
    while not any(path.stat().st_size for path in tmp_path.glob("lpdash-*.csv")):
        assert time.monotonic() < deadline, "No file was saved."
        time.sleep(0.1)

    firefox.ask("Back")
    assert "US housing starts" in firefox.settle().text("#read-line")
    firefox.act("ElementClick", "#to-learn").act("ElementClick", "#page a[href*='/learn/']")
    assert firefox.line("Observed")
