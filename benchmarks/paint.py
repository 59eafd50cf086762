"""How often the charts follow a dragged slider in Chromium.

Run as ``python -m benchmarks.paint``. The server is gunicorn on loopback, the window 1366 by 768.

A drag holds the mouse on a slider and sweeps it to and fro for three seconds, counting the frames
in which the chart's lines have changed. The moves come from within the page, one a frame as a real
mouse's do, since Playwright's own top out at 30 a second. The floor is the rate of a bare
``Plotly.react`` loop over two figures of the same chart, just before. Each ratio is the median of
three drags. The first includes the wait for its frames; the later ones may reuse them. Latency is
added by the browser's own network emulation. The last value wins if the chart, once the slider is
let go, equals that of a new page at the same address.

A step runs from a key press on a slider to the end of the frame that shows the new chart. It is
given in bare redraws of that chart, and is the median of 12.

A zoom runs from Plotly's relayout, as a drag on the chart makes it, to the end of the frame that
shows the finer detail. The figure is the median over 12 ever narrower ranges.
"""

import sys
from pathlib import Path
from statistics import median

from benchmarks._common import QUIET, Targets, walks
from tests.browser.harness import Dashboard, chromium, serving

SECONDS, REPEATS = 3, 3
# The address, the slider, the latency in milliseconds, and the least rate over the floor.
DRAGS = [
    ("", "ratio", 0, 1.5),
    ("", "q", 0, 1.5),
    ("", "ratio", 100, 1.2),
    ("", "q", 100, 1.2),
    ("", "h", 0, 0.7),
    ("", "degree", 0, 0.7),
    ("series", "q", 0, 0.8),
    ("series", "ratio", 0, 0.8),
    ("series?v=3&tab=vintages", "asof", 0, 0.8),
    ("series", "h", 0, 0.3),
]
# A chart that is painted this often is smooth, whatever the floor.
SMOOTH = 50
# The address, the slider, and the most redraws that a step may take. Each step must move the thumb,
# so q needs room to reach 5.
STEPS = [("", "h", 4), ("series?v=3&data=construction&h=6", "q", 4)]


def opened(browser, url, address):
    tab = Dashboard(browser, url).open(address)
    tab.page.evaluate(Path(__file__).with_suffix(".js").read_text())
    return tab


def delay(tab, milliseconds):
    network = tab.context.new_cdp_session(tab.page)
    network.send("Network.enable")
    unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", unlimited | {"latency": milliseconds})


def drag(tab, name):
    tab.slider(name).hover()
    tab.page.mouse.down()
    rate = tab.slider(name).evaluate("(thumb, seconds) => stopwatch.sweep(thumb, seconds)", SECONDS)
    tab.let_go()
    return rate


def report_drag(browser, url, targets, address, name, latency, least):
    tab = opened(browser, url, address)
    figures = [tab.slide(name).page.evaluate("stopwatch.figure()") for _ in range(2)]
    delay(tab, latency)
    rates, floors = [], []
    for _ in range(REPEATS):
        floors.append(tab.page.evaluate("figures => stopwatch.floor(figures, 2)", figures))
        rates.append(drag(tab, name))
    ratios = [rate / floor for rate, floor in zip(rates, floors, strict=True)]
    ratio = median(ratios)
    wins = tab.traces() == tab.reload().traces()
    tab.context.close()
    lag = f", {latency} ms of latency" if latency else ""
    targets.check(
        f"/{address}, {name}{lag}: {median(rates):.1f} "
        f"paints a second, floor {median(floors):.1f}, {ratio:.2f} times "
        f"({ratios[0]:.2f} in the first drag); "
        f"last value {'wins' if wins else 'LOST'}",
        f"{least} times or {SMOOTH} paints, and it wins",
        (ratio >= least or median(rates) >= SMOOTH) and wins,
    )


def report_step(browser, url, targets, address, name, most):
    tab = opened(browser, url, address)
    figures = [tab.slide(name).page.evaluate("stopwatch.figure()") for _ in range(2)]
    redraw = 1000 / tab.page.evaluate("figures => stopwatch.floor(figures, 2)", figures)
    step = median(tab.slider(name).evaluate("thumb => stopwatch.steps(thumb)"))
    tab.context.close()
    targets.check(
        f"/{address}, a step of {name}: {step:.0f} ms, or {step / redraw:.1f} redraws",
        f"at most {most} redraws",
        step <= most * redraw,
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
    """Arguments pick some of the measurements, by their places in `reports`."""
    reports = [
        *((report_drag, *each) for each in DRAGS),
        *((report_step, *each) for each in STEPS),
        (report_zoom,),
    ]
    targets, picked = Targets(), [reports[int(place)] for place in sys.argv[1:]]
    with serving(env=QUIET) as (url, _), chromium() as browser:
        for report, *arguments in picked or reports:
            report(browser, url, targets, *arguments)
    targets.exit()


if __name__ == "__main__":
    main()
