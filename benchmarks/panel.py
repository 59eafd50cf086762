"""How much auto revises against Musgrave, and how often the band covers, on real panels.

Run as ``python -m benchmarks.panel``. It exits with 1 when a target is missed.
"""

import os
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks._common import Targets
from lpdash import analyze, backtest, design, read_all
from lpdash.analysis import METHODS

SHARED = Path(__file__).parents[2] / "shared"
FRED_MD = SHARED / "series" / "fred_md.csv"
LOG_CODES = (4, 5, 6)
FIRST_SCORED = 120
BANDS_PER_PANEL = 1500
HINDSIGHT_LAGS = 24


def fred_md(logs=LOG_CODES):
    """Every series, missing values dropped, in logs if its transform code is among `logs`."""
    table = pd.read_csv(FRED_MD, index_col=0)
    codes, table = table.iloc[0], table.iloc[1:]
    table.index = pd.to_datetime(table.index)
    return [(np.log(y) if codes[name] in logs else y).dropna() for name, y in table.items()]


def exported(name):
    """The long series in an agency's file that are positive and not seasonal, in logs."""
    found = read_all(SHARED / "exports" / name).values()
    logs = [np.log(y.dropna()) for y in found if y.count() > 150 and y.min() > 0]
    return [y for y in logs if not any("seasonal" in text for text in analyze(y).notices)]


def hindsight_bound(y, h):
    """The least that fixed weights on the latest changes could revise, fitted with hindsight."""
    values = y.to_numpy()
    final, scored = design("DAF", h, h).apply(values), slice(FIRST_SCORED, -h)
    padded = np.pad(np.diff(values), (HINDSIGHT_LAGS, 0))
    changes = sliding_window_view(padded, HINDSIGHT_LAGS)[scored]
    known, to_come = np.insert(changes, 0, 1, axis=1), (final - values)[scored]
    revisions = to_come - known @ np.linalg.lstsq(known, to_come)[0]
    musgrave = (final - design("Musgrave", h).apply(values))[scored]
    return np.linalg.norm(revisions) / np.linalg.norm(musgrave)


def band_coverage(panel, h):
    """For each q, the share of bands, drawn from the data to a date, that held the final trend."""
    random, covered = np.random.default_rng(0), []
    for y in panel:
        final = analyze(y, h).frame["final"].to_numpy()
        ends = np.arange(FIRST_SCORED + 1, len(y) - h)
        for n in random.permutation(ends)[: BANDS_PER_PANEL // len(panel)]:
            lower, upper = analyze(y.iloc[:n], h).band.to_numpy().T
            covered.append((lower <= final[n - h : n]) & (final[n - h : n] <= upper))
    return np.mean(covered, axis=0)[::-1]


def summary(relative):
    return f"{np.median(relative):.3f} | {np.mean(relative < 1):.0%} | {relative.max():.2f}"


def seconds_for(panel):
    began = time.perf_counter()
    for y in panel:
        analysis = analyze(y)
        _ = analysis.frame, analysis.band, analysis.verdict, analysis.backtest.ranking
    return time.perf_counter() - began


def compare_methods(panel, h):
    """Prints every method's figures, and returns auto's for each series."""
    relative = pd.DataFrame([backtest(y, h).scores["relative"] for y in panel])
    print(f"\nRMS revision over Musgrave's, on {len(panel)} series at h = {h}")
    print("| method | median | beats Musgrave | worst |\n|---|---|---|---|")
    for key in relative.median().sort_values().index:
        if not METHODS[key].own_target:
            print(f"| {key} | {summary(relative[key])} |")
    bound = np.array([hindsight_bound(y, h) for y in panel])
    print(f"| least squares on {HINDSIGHT_LAGS} lags, with hindsight | {summary(bound)} |")
    return relative["auto"]


def compare_panels(monthly):
    """Prints auto's figures on each panel, and returns every coverage that it measured."""
    quarterly = [y.resample("QS").mean().dropna() for y in monthly]
    australia = exported("abs_5206001_key_aggregates.xls")
    print("\n| panel | series | h | median | beats Musgrave | worst | 90% band, least to most |")
    print("|---|---|---|---|---|---|---|")
    coverages = []
    for name, panel, h, with_band in [
        ("FRED-MD", monthly, 6, True),
        ("FRED-MD", monthly, 11, True),
        ("FRED-MD", monthly, "cv", False),
        ("FRED-MD to 2019", [y[:"2019"] for y in monthly], 6, False),
        ("FRED-MD, 1995 to 2002 only", [y["1995":"2002"] for y in monthly], 6, False),
        ("FRED-MD, quarterly means", quarterly, 2, True),
        ("FRED-MD, quarterly means", quarterly, 3, False),
        ("Eurostat manufacturing", exported("eurostat_sdmx_monthly_ip.csv"), 6, True),
        ("Australian national accounts, quarterly", australia, 2, False),
        ("Australian national accounts, quarterly", australia, 3, True),
    ]:
        relative = np.array([analyze(y, h).relative_revision.value for y in panel])
        by_q = band_coverage(panel, h).tolist() if with_band else []
        band = f"{min(by_q):.1%} to {max(by_q):.1%}" if by_q else ""
        print(f"| {name} | {len(panel)} | {h} | {summary(relative)} | {band} |", flush=True)
        coverages += by_q
    return coverages


def against_x13(series):
    """Auto's RMS revision over that of X-13's own forecasts: the median over the series."""
    table = pd.read_csv(SHARED / "reference" / "x13_forecast_trends.csv", parse_dates=["date"])
    replays = {name: backtest(series[name], 6).real_time["auto"] for name in set(table["series"])}
    table["auto"] = [replays[row.series][row.date] for row in table.itertuples()]
    print(f"\nOver X-13's forecasts, {len(replays)} series at {table['date'].nunique()} dates")
    print("| dates | auto | auto is ahead on | Musgrave |\n|---|---|---|---|")
    ordinary = table[~table["date"].dt.year.isin([2020, 2021])]
    for name, rows in [("without 2020 and 2021", ordinary), ("all", table)]:
        revisions = rows[["auto", "musgrave", "x13"]].sub(rows["final"], axis=0)
        rms = np.sqrt((revisions**2).groupby(rows["series"]).mean())
        auto, musgrave = rms["auto"] / rms["x13"], rms["musgrave"] / rms["x13"]
        print(
            f"| {name} | {auto.median():.2f} | {(auto < 1).mean():.0%} | {musgrave.median():.2f} |"
        )


def require_shared():
    if not FRED_MD.exists():
        print("Not run: the publishers' files are not in a folder 'shared' beside the checkout.")
        sys.exit(1 if "shared" in os.environ.get("LPDASH_REQUIRE", "") else 0)


def main():
    require_shared()
    everything = fred_md()
    seconds = seconds_for(everything)
    panel = [y for y in everything if len(y) >= 400]
    auto, coverages = compare_methods(panel, 6), compare_panels(panel)
    against_x13({y.name: y for y in everything})
    print()
    targets, better = Targets(), (auto < 1).mean()
    targets.check(f"Auto's median: {auto.median():.3f}", "at most 0.82", auto.median() <= 0.82)
    targets.check(f"Better than Musgrave: {better:.0%}", "at least 95%", better >= 0.95)
    targets.check(f"Worst series: {auto.max():.2f}", "at most 1.15", auto.max() <= 1.15)
    least, most = min(coverages), max(coverages)
    targets.check(
        f"Coverage: {least:.1%} to {most:.1%}", "85 to 95%", least >= 0.85 and most <= 0.95
    )
    targets.check(
        f"All {len(everything)} series, with ranking, band and verdict: {seconds:.1f} s",
        "under 30 s",
        seconds < 30,
    )
    targets.exit()


if __name__ == "__main__":
    main()
