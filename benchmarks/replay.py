"""The replay against true reruns: its error, the band's coverage, 2020, and the cost.

Run as ``python -m benchmarks.replay``. It exits with 1 when a target is missed. Each rerun of a
raw series is a replay of its own, so this takes about ten minutes.
"""

import os
from functools import partial
from importlib import import_module

import numpy as np
import pandas as pd

from benchmarks._common import Targets
from benchmarks.panel import SHARED, fred_md, require_shared
from lpdash import analyze, design, prepare_series, read_all, read_example, read_series
from lpdash.analysis import Bandwidth, rms
from lpdash.many.parallel import Workers

RAW = [f"pairs/{name}_raw.csv" for name in ("retail", "payrolls", "unemployment_rate")]
ADJUSTED = [f"series/{name}.csv" for name in ("UNRATE", "INDPRO", "HOUST", "CE16OV")]
WITH_FALLS = ["series/fred_md.csv", "exports/census_retail_a_sheet_a_year.xlsx"]


def cpu_seconds(y, preset):
    """For all that the page's first screen shows, X-13 included."""
    start = sum(os.times()[:4])
    analysis = analyze(y, preset=preset)
    _ = analysis.frame, analysis.band, analysis.summary, analysis.notices
    return sum(os.times()[:4]) - start


def rerun(y, h, log, date):
    then = analyze(y[:date], h, log=log, preset="agency")
    return then.trend.iloc[-1], *then.band.iloc[-1]


def against_reruns(y, workers, step):
    """The line's RMS error over the RMS revision, the same before 2020, and the band's coverage."""
    today = analyze(y, preset="agency")
    frame = today.frame.dropna().iloc[-126::step]
    found = workers.map(partial(rerun, y, today.h, today.log), list(frame.index))
    estimate, lower, upper = np.array(list(found)).T
    scale = np.log if today.log else np.asarray
    errors, revisions = (scale(frame[name]) - scale(estimate) for name in ("real_time", "final"))
    calm = frame.index < "2019-07"
    shares = [rms(errors[dates]) / rms(revisions[dates]) for dates in (slice(None), calm)]
    return *shares, *(frame[name].between(lower, upper).mean() for name in ("final", "trend"))


def through_2020(panel):
    """The RMS revision from March to October over no treatment's, for series with a shock then."""
    ratios = []
    for y in panel:
        treated = analyze(y, 6, shocks="auto")
        if (treated.shocks.index.year == 2020).any():
            both = (
                each.frame["revision"]["2020-03":"2020-10"] for each in (treated, analyze(y, 6))
            )
            ratios.append(np.divide(*map(rms, both)))
    return np.array(ratios)


def missed_falls():
    """Falls of over 5 robust SD in two successive months of spring 2020, and those half missed."""
    falls = missed = 0
    for y in (y for file in WITH_FALLS for y in read_all(SHARED / file).values()):
        if y["2010":"2021"].count() < 144:
            continue
        prepared = prepare_series(y["1990":], "agency")
        values = pd.Series(prepared.adjustment.data.values, prepared.data.index)
        changes, before = values["2010":"2019"].diff(), values["2019-12":"2020-02"].mean()
        fall = before - values["2020-03":"2020-07"]
        is_deep = fall > 5 * 1.48 * (changes - changes.median()).abs().median()
        if (is_deep & is_deep.shift(fill_value=False)).any():
            h = Bandwidth(prepared, None, 3, "henderson").h
            smooth = pd.Series(design("DAF", h, h).apply(prepared.data.values), values.index)
            in_trend = before - (smooth + prepared.data.shifts)[fall.idxmax()]
            falls, missed = falls + 1, missed + (in_trend < fall.max() / 2)
    return falls, missed


def main():
    require_shared()
    targets = Targets()
    raw = [read_series(SHARED / file) for file in (*RAW, "series/HOUSTNSA.csv")]
    raw.append(read_example("equipment"))
    adjusted = [read_series(SHARED / file) for file in ADJUSTED]
    panel = [y for y in fred_md(logs=()) if len(y) >= 400]

    cpu_seconds(raw[-1], "agency")
    unseasonal = [y for y in panel if not prepare_series(y, "agency").adjusted_by]
    costs = [cpu_seconds(y, "agency") for y in (*adjusted, *unseasonal)]
    figure = f"CPU for an adjusted series: median {np.median(costs):.2f} s, most {max(costs):.2f} s"
    targets.check(figure, "at most 0.3 s", max(costs) <= 0.3)
    costs = [cpu_seconds(y, "agency") for y in raw]
    targets.check(f"For a raw one: {np.round(costs, 2)} s", "at most 2.5 s", max(costs) <= 2.5)
    print(f"As in the paper: median {np.median([cpu_seconds(y, 'paper') for y in panel]):.3f} s")

    ratios = through_2020([y for y in fred_md() if len(y) >= 400])
    figure = f"2020, over no treatment: median {np.median(ratios):.2f} of {len(ratios)} series"
    targets.check(figure, "at most 0.8", np.median(ratios) <= 0.8)
    falls, missed = missed_falls()
    targets.check(f"Falls that the trend misses: {missed} of {falls}", "at most 1", missed <= 1)

    with Workers() as workers:
        for place, y in enumerate([*raw, *adjusted]):
            is_pair = place < len(RAW)
            step = 2 if is_pair or place >= len(raw) else 4
            error, calm, covered, today = against_reruns(y, workers, step)
            figure = f"{y.name}: the line's error {error:.3f}, before 2020 {calm:.3f}"
            targets.check(figure, "at most 0.2", max(error, calm) <= 0.2)
            figure = f"    the band covers {covered:.0%} ({today:.0%} of today's trend)"
            if is_pair:
                targets.check(figure, "85 to 95%", 0.85 <= covered <= 0.95)
            else:
                print(figure)
    targets.exit()


if __name__ == "__main__":
    # The workers find `rerun` by the name of its module, which must not be __main__.
    import_module("benchmarks.replay").main()
