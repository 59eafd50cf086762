"""One filter for many series: its gain on later data, its speed, and how both time and memory grow.

Run as ``python -m benchmarks.many``. It exits with 1 when a target is missed.
"""

import multiprocessing
import os
import resource
import statistics
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from benchmarks._common import QUIET, Targets
from benchmarks.panel import FRED_MD, exported, fred_md
from lpdash import analyze_many, design, update_many

H = 6


def second_half(panel):
    """Each series' RMS revision over Musgrave's after the midpoint, by weights fitted before it."""
    panel = [y[:"2019"] for y in panel]
    dates = max((y.index for y in panel), key=len)
    middle = dates[len(dates) // 2]
    many = analyze_many({y.name: y[:middle] for y in panel if len(y[:middle]) > 60}, H, jobs=1)
    rows = []
    for y in panel:
        final, later = design("DAF", H, H).apply(y), y.index > middle
        revisions = {name: final - many.filter(name).apply(y) for name in many.ranking.index}
        errors = (pd.DataFrame(revisions)[later].dropna() ** 2).mean() ** 0.5
        rows.append(errors / errors["musgrave"])
    return pd.DataFrame(rows)


def cost(count):
    """CPU seconds, and the growth of peak memory in MB, for that many series in a new process."""
    steps, noise = np.random.default_rng(0).normal(size=(2, 360, count))
    dates = pd.date_range("1990", periods=360, freq="MS")
    table = pd.DataFrame(500 + steps.cumsum(axis=0) + noise, dates)
    analyze_many(table.iloc[:, :3])
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    analyze_many(table, jobs=1)
    grown = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    return time.process_time() - start, grown / 1024


def is_chart(reply):
    return "figure" in (reply.request.post_data_json or {}).get("output", "")


def on_the_page():
    """Seconds for FRED-MD, and the median ms of another visitor's slider before and during it."""
    from tests.browser.harness import Dashboard, chromium, serving

    with serving(env=QUIET) as (url, _), chromium() as browser:
        other, tab = Dashboard(browser, url).load(), Dashboard(browser, url).load("many")

        def move(key):
            with other.page.expect_response(is_chart) as asked:
                other.slider("q").press(key)
            asked.value.finished()
            other.settle()
            return asked.value.request.timing["responseEnd"]

        keys = ["ArrowRight", "ArrowLeft"]
        idle, busy = [move(key) for key in keys * 5], []
        start = time.perf_counter()
        tab.page.set_input_files("input[type=file]", FRED_MD)
        tab.page.wait_for_selector("#many-progress progress")
        while tab.page.locator("#many-progress progress").count() and len(busy) < 10:
            busy += map(move, keys)
        tab.page.wait_for_selector("#many-progress", state="hidden", timeout=300_000)
        tab.settle()
        assert tab.page.locator("#many-rows tbody tr").count() == 126
        return time.perf_counter() - start, statistics.median(idle), statistics.median(busy)


def main():
    targets = Targets()
    # First, since a new process inherits this one's peak of memory.
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        few, more = pool.map(cost, [250, 1000])
    for name, unit, small, large in zip(("Time", "Memory"), ("s", "MB"), few, more, strict=True):
        figure = f"{name}: {small:.0f} {unit} for 250 series, {large:.0f} {unit} for 1,000"
        targets.check(figure, "at most 5 times", large <= 5 * small)

    gains = second_half(fred_md())
    fitted = gains["fitted"]
    figure = (
        f"FRED-MD's second half, over Musgrave: fitted {fitted.median():.3f}, wins "
        f"{(fitted < 1).mean():.0%}, worst {fitted.max():.2f}; QL {gains['QL'].median():.3f}"
    )
    targets.check(figure, "0.85", fitted.median() <= 0.85)
    fitted = second_half(exported("eurostat_sdmx_monthly_ip.csv"))["fitted"]
    print(f"Eurostat production, {len(fitted)} series: fitted {fitted.median():.3f}")

    series, start = {y.name: y for y in fred_md(logs=())}, time.perf_counter()
    before = sum(os.times()[:4])
    many = analyze_many(series, preset="agency", jobs=2)
    seconds, cpu = time.perf_counter() - start, sum(os.times()[:4]) - before
    print(f"CPU time of all the processes: {cpu:.1f} s")
    targets.check(f"126 series, preset, two cores: {seconds:.1f} s", "20 s", seconds <= 20)
    start = time.perf_counter()
    update_many(many, series, jobs=2)
    print(f"Their update, on two cores: {time.perf_counter() - start:.1f} s")
    seconds, idle, busy = on_the_page()
    targets.check(f"The same on the page: {seconds:.1f} s", "20 s", seconds <= 20)
    figure = f"Another visitor's slider: {idle:.0f} ms before, {busy:.0f} ms meanwhile"
    targets.check(figure, "250 ms", busy <= 250)
    targets.exit()


if __name__ == "__main__":
    main()
