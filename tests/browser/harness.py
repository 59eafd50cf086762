"""A real server and a real browser, for the tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Error, sync_playwright

ROOT = Path(__file__).parents[2]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until_healthy(url, process, seconds=90):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and process.poll() is None:
        with suppress(OSError), opener.open(f"{url}health", timeout=5):
            return
        time.sleep(0.1)
    raise RuntimeError(f"No server answered at {url}")


@contextmanager
def serving(port=None, workers=2, env=None, prefix="/", log=None):
    """Yields the address of a gunicorn server, and its process."""
    port = port or free_port()
    command = ["-m", "gunicorn", "app:server", "-b", f"127.0.0.1:{port}", "-w", str(workers)]
    process = subprocess.Popen(
        [sys.executable, *command, "--graceful-timeout", "2"],
        cwd=ROOT,
        env=os.environ | (env or {}),
        stdout=log,
        stderr=log,
    )
    try:
        url = f"http://127.0.0.1:{port}{prefix}"
        wait_until_healthy(url, process)
        yield url, process
    finally:
        process.terminate()
        process.wait(30)


@contextmanager
def chromium():
    """LPDASH_BROWSER, else Chromium or Chrome as installed, else Playwright's own download."""
    names = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
    path = os.environ.get("LPDASH_BROWSER") or next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        # Without a graphics card, Chromium's emulation of one is slower than its plain renderer.
        launch = partial(playwright.chromium.launch, args=["--disable-gpu"])
        try:
            browser = launch(executable_path=path) if path else launch(channel="chrome")
        except Error:
            subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)
            browser = launch()
        yield browser
        browser.close()


class Dashboard:
    """A browser tab on lpdash. `faults` collects console errors and requests to other hosts."""

    def __init__(self, browser, url, width=1366, height=768, **options):
        self.url, self.faults = url, []
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.context.set_default_timeout(60_000)
        self.page = self.context.new_page()
        self.page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._check_host)

    def _check_host(self, request):
        if not request.url.startswith((self.url, "blob:", "data:")):
            self.faults.append(f"Request to {request.url}")

    def open(self, address=""):
        self.page.goto(self.url + address)
        return self.settle()

    def settle(self):
        self.page.wait_for_selector("#page[aria-busy=false]", state="attached")
        return self

    def text(self, id):
        return self.page.locator(f"#{id}").text_content()

    def value(self, name):
        return self.page.locator(f"#{name}-box, #{name}-select").input_value()

    def type(self, name, text):
        box = self.page.locator(f"#{name}-box")
        box.fill(str(text))
        box.press("Tab")
        return self.settle()

    def choose(self, name, value):
        """Pick from a menu, or tick one of a row of radio buttons or check boxes."""
        if self.page.locator(f"#{name}-select").count():
            self.page.select_option(f"#{name}-select", value)
        else:
            self.page.click(f"#{name}-{value} input")
        return self.settle()

    def slide(self, name, key="ArrowRight", times=1):
        for _ in range(times):
            self.page.press(f"#{name}-range", key)
            self.settle()
        return self

    def press(self, label):
        self.page.get_by_role("button", name=label).first.click()
        return self.settle()

    def upload(self, file):
        """`file` is a path, or a name and its bytes."""
        if isinstance(file, tuple):
            file = {"name": file[0], "mimeType": "application/octet-stream", "buffer": file[1]}
        self.page.set_input_files("input[type=file]", file)
        return self.settle()

    def download(self, label):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=label).first.click()
        return started.value.suggested_filename, started.value.path().read_bytes()

    def serious_violations(self):
        """Each accessibility rule that axe finds seriously broken, and where."""
        return [
            (each["id"], [node["target"] for node in each["nodes"]])
            for each in Axe().run(self.page).response["violations"]
            if each["impact"] in ("serious", "critical")
        ]

    def traces(self, id):
        """What a chart has drawn; nothing if it is empty."""
        return self.page.evaluate("id => document.getElementById(id).data ?? []", id)

    def trace(self, id, name):
        return next(trace for trace in self.traces(id) if trace["name"].startswith(name))
