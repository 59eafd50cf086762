"""How soon, and how often, the charts follow a control in Chromium.

Run as ``python -m benchmarks.paint``. The server is gunicorn on loopback, the window 1366 by 768.

Slider to paint runs from a slider's input event to the end of the frame that shows the reply. After
each step the chart is put back and the same figure is drawn by a bare ``Plotly.react``, timed to
the same point: that is the floor. Figures are medians of 15 steps, each to a value not seen before.

A drag holds the mouse on the ratio slider and sweeps it for three seconds, counting the frames that
show a new figure. Latency is added by the browser's own network emulation. The last value wins if
the chart then equals that of a new tab opened at that value.

A zoom runs from Plotly's relayout, as a drag on the chart makes it, to the end of the frame that
shows the finer detail. The figure is the median over 12 ever narrower ranges.
"""

import math
import time
from pathlib import Path
from statistics import median

from benchmarks._common import QUIET, Targets, walks
from tests.browser.harness import Dashboard, chromium, serving

STEPS = 15
DRAG_SECONDS = 3
SETTINGS = [
    ("As it opens, moving h", "", "h"),
    ("As it opens, moving the ratio", "", "ratio"),
    ("Every q at h = 6", "?overlay=q", "ratio"),
    ("Every q at h = 200", "?family=QL&h=200&overlay=q", "ratio"),
]


def opened(browser, url, address):
    tab = Dashboard(browser, url).open(address)
    tab.page.evaluate(Path(__file__).with_suffix(".js").read_text())
    return tab


def slider_to_paint(tab, name):
    steps = [tab.page.evaluate("name => stopwatch.step(name)", name) for _ in range(STEPS + 2)]
    # The first two only warm the browser up.
    return [median(step[part] for step in steps[2:]) for part in ("page", "floor", "reply")]


def drag(tab, latency_ms):
    network = tab.context.new_cdp_session(tab.page)
    network.send("Network.enable")
    unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", unlimited | {"latency": latency_ms})
    slider, mouse = tab.page.locator("#ratio-range"), tab.page.mouse
    box = slider.bounding_box()
    slider.hover()
    mouse.down()
    frames, start = tab.page.evaluate("stopwatch.frames.size"), time.perf_counter()
    while (elapsed := time.perf_counter() - start) < DRAG_SECONDS:
        across = 0.5 + 0.4 * math.sin(3 * elapsed)
        mouse.move(box["x"] + across * box["width"], box["y"] + box["height"] / 2)
    frames = tab.page.evaluate("stopwatch.frames.size") - frames
    rate = frames / (time.perf_counter() - start)
    last = slider.evaluate("range => range.dataset.stops.split(' ')[range.value - range.min]")
    mouse.up()
    return rate, last


def report_steps(browser, url, targets):
    for title, address, name in SETTINGS:
        tab = opened(browser, url, address)
        page, floor, reply = slider_to_paint(tab, name)
        targets.check(
            f"{title}: {page:.0f} ms ({reply:.0f} to the reply), floor {floor:.0f} ms, "
            f"{page / floor:.2f} times",
            "2 times, then towards 1.25",
            page <= 2 * floor,
        )
        tab.context.close()


def report_drags(browser, url, targets):
    for title, query, latency, least in [
        ("A drag", "", 0, 6),
        ("A drag with 100 ms of latency", "", 100, 2),
        ("A drag with every q at h = 200", "family=QL&h=200&overlay=q&", 0, 2),
    ]:
        tab = opened(browser, url, f"?{query}")
        rate, last = drag(tab, latency)
        shown = tab.settle().traces("panels")
        tab.context.close()
        afresh = Dashboard(browser, url).open(f"?{query}ratio={last}")
        wins = shown == afresh.traces("panels")
        afresh.context.close()
        targets.check(
            f"{title}: {rate:.1f} paints a second, last value {'wins' if wins else 'LOST'}",
            f"at least {least}, and it wins",
            rate >= least and wins,
        )


def report_zoom(browser, url, targets):
    tab = opened(browser, url, "series?span=all&h=6")
    short = median(tab.page.evaluate("stopwatch.zooms()"))
    tab.upload(("long.csv", walks(100_000).to_csv().encode()))
    assert "100,000" in tab.text("read-line")
    long = median(tab.page.evaluate("stopwatch.zooms()"))
    targets.check(
        f"Zoom at 100,000 points: {long:.0f} ms, {long / short:.1f} times the example's",
        "at most 3 times",
        long <= 3 * short,
    )


def main():
    targets = Targets()
    with serving(env=QUIET) as (url, _), chromium() as browser:
        for report in (report_steps, report_drags, report_zoom):
            report(browser, url, targets)
    targets.exit()


if __name__ == "__main__":
    main()
