"""What a first and a second visit download, and how soon the page shows something.

Run as ``python -m benchmarks.first_load``. Chromium opens each view with an empty cache, against
gunicorn on loopback, and then opens it again. Bytes are the browser's own count of what crossed the
wire, headers included, until the network is idle. Browsers ask for Brotli only over HTTPS and on
localhost, so the same files are also fetched with gzip, as a class on plain HTTP would get them.
Times are from the start of navigation.
"""

import urllib.request

from benchmarks._common import QUIET, Targets
from tests.browser.harness import Dashboard, chromium, serving

MOST_BYTES = 2_000_000
TRANSFERS = """["navigation", "resource"].flatMap((type) => performance.getEntriesByType(type))
  .map((entry) => [entry.name, entry.transferSize, entry.encodedBodySize])"""
FIRST_PAINT = 'performance.getEntriesByName("first-contentful-paint")[0].startTime'
FIRST_CHART = """(function look() {
  if (document.querySelector(".js-line") && !document.getElementById("splash")) {
    window.firstChart = performance.now();
  } else requestAnimationFrame(look);
})()"""


def visit(tab, view):
    ready = tab.load(view).page.evaluate("window.firstChart")
    tab.page.wait_for_load_state("networkidle")
    return tab.page.evaluate(TRANSFERS), tab.page.evaluate(FIRST_PAINT), ready


def with_gzip(address, wire, body):
    if "/assets/" not in address and "/_dash-component-suites/" not in address:
        return wire
    request = urllib.request.Request(address, headers={"Accept-Encoding": "gzip"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
        return wire - body + len(response.read()) if wire >= body else wire


def main():
    targets = Targets()
    with serving(env=QUIET) as (url, _), chromium() as browser:
        for view in ("", "series", "learn"):
            tab = Dashboard(browser, url)
            tab.page.add_init_script(FIRST_CHART)
            first, paint, ready = visit(tab, view)
            brotli = sum(wire for _, wire, _ in first)
            gzip = sum(with_gzip(*transfer) for transfer in first)
            targets.check(
                f"/{view}: {brotli / 1e6:.2f} MB with Brotli, {gzip / 1e6:.2f} MB with gzip",
                "at most 2 MB",
                max(brotli, gzip) <= MOST_BYTES,
            )
            print(f"  something to read at {paint:.0f} ms, a chart at {ready:.0f} ms")
            second, _, ready = visit(tab, view)
            again = sum(wire for _, wire, _ in second)
            print(f"  second visit: {again / 1e3:.0f} kB, a chart at {ready:.0f} ms")
            tab.context.close()
    targets.exit()


if __name__ == "__main__":
    main()
