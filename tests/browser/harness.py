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
CALLBACKS = "**/_dash-update-component*"
# Whether the page holds anything that only a fresh load would drop.
FORGET = """() => {
    const kept = sessionStorage.length + localStorage.length;
    sessionStorage.clear();
    localStorage.clear();
    lpdash.toast("");
    scrollTo(0, 0);
    for (const fold of document.querySelectorAll("details[id]")) {
        fold.open = false;
        // Dash would not open again a fold that it still holds to be open.
        if (lpdash.propsOf(fold.id)?.open) dash_clientside.set_props(fold.id, {open: false});
    }
    const saved = Object.keys(history.state?.series?.saved ?? {}).length;
    return Boolean(kept || saved || lpdash.propsOf("reading")?.data || document.body.className);
}"""
# Nothing is under way, in the page, in Dash or in Plotly, three times in a row.
SETTLED = """async () => {
    const busy = "[aria-busy=true], ._dash-loading-callback, .dash-graph--pending, " +
        ".plot:not(:has(.js-plotly-plot)), .field.slider:not(:has([role=slider][aria-valuetext]))";
    const deadline = performance.now() + 90_000;
    for (let calm = 0; calm < 3; calm = document.querySelector(busy) ? 0 : calm + 1) {
        if (performance.now() > deadline) throw Error(document.querySelector(busy)?.outerHTML);
        await new Promise((resolve) => setTimeout(resolve, 12));
    }
}"""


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
        self.url, self.faults, self._holding = url, [], False
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.context.set_default_timeout(60_000)
        self.page = self.context.new_page()
        self.page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._check_host)

    def _check_host(self, request):
        if not request.url.startswith((self.url, "blob:", "data:")):
            self.faults.append(f"Request to {request.url}")

    def load(self, address=""):
        self.page.goto("about:blank")
        self.page.goto(self.url + address)
        return self.settle()

    def open(self, address=""):
        """As a link within the page would, which spares loading Plotly again."""
        if not self.page.url.startswith(self.url):
            return self.load(address)
        # The fragment makes it a new address, even if its settings are those on show.
        self.page.evaluate("href => lpdash.follow({href})", f"{self.url}{address}#afresh")
        return self.settle()

    def reload(self):
        self.page.reload()
        return self.settle()

    def forget(self):
        """Leave nothing behind for the next test."""
        self.page.unroute_all(behavior="ignoreErrors")
        if self._holding:
            self.let_go()
        if self.page.url.startswith(self.url) and self.page.evaluate(FORGET):
            self.page.goto("about:blank")

    def settle(self):
        self.page.wait_for_selector("#splash", state="detached")
        self.page.evaluate(SETTLED)
        return self

    def text(self, id):
        return self.page.locator(f"#{id}").text_content()

    def field(self, name, part=""):
        """A control of the open view with its label and notes, or a part of that."""
        return self.page.locator(f"[data-field={name}] {part}")

    def slider(self, name):
        return self.field(name, "[role=slider]")

    def box(self, name):
        return self.field(name, ":is(input, select, textarea)")

    def hint(self, name):
        return self.field(name, ".hint").text_content()

    def refusal(self, name):
        return self.field(name, ".refusal").text_content()

    def notices(self):
        return self.page.locator(".page-notice").text_content()

    def value(self, name):
        return self.box(name).input_value()

    def unfold(self, name):
        """Open any fold that hides a control, as its user would have to."""
        folds = self.page.locator(f"details:not([open]):has([data-field={name}]) > summary")
        while folds.count():
            folds.first.click()
        return self

    def type(self, name, text):
        self.unfold(name).box(name).fill(str(text))
        self.box(name).press("Tab")
        return self.settle()

    def choose(self, name, value="1"):
        """Pick from a menu, or click a radio button or a check box."""
        if self.unfold(name).field(name, "select").count():
            self.field(name, "select").select_option(value)
        else:
            self.field(name, f"input[value='{value}']").click()
        return self.settle()

    def slide(self, name, key="ArrowRight", times=1):
        for _ in range(times):
            self.slider(name).press(key)
            self.settle()
        return self

    def drag(self, name, share):
        """Hold a slider at a share of its track, until `let_go`."""
        if not self._holding:
            self.slider(name).hover()
            self.page.mouse.down()
            self._holding = True
        track = self.field(name, ".dash-slider-root").bounding_box()
        x, y = track["x"] + share * track["width"], track["y"] + track["height"] / 2
        self.page.mouse.move(x, y, steps=3)
        return self

    def let_go(self):
        self.page.mouse.up()
        self._holding = False
        return self.settle()

    def go(self, view):
        self.page.click(f"#to-{view}")
        return self.settle()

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

    def traces(self, chart=None):
        """What a chart has drawn, by default the view's main one; nothing if it is empty."""
        return self.plot(chart).evaluate("plot => plot.data")

    def trace(self, name, chart=None):
        return next(trace for trace in self.traces(chart) if trace.get("name", "").startswith(name))

    def plot(self, chart=None):
        where = f":is(#{chart}, #{chart} *)" if chart else ""
        return self.page.locator(f".js-plotly-plot{where}").first
