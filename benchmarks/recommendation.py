"""How the filter to publish does on later data, when it is chosen on the first 60% of a series.

Run as ``python -m benchmarks.recommendation``. It exits with 1 when a target is missed.
"""

import numpy as np
import pandas as pd

from benchmarks._common import Targets
from benchmarks.panel import exported, fred_md, require_shared
from lpdash import analyze

CHOSEN_ON = 0.6


def trial(y, end=None, **settings):
    """RMS revisions over Musgrave's on the last 40% of `y`, and what was said of the choice."""
    y = y[:end]
    cut = int(CHOSEN_ON * len(y))
    early = analyze(y.iloc[:cut], "x11", **settings)
    whole = analyze(y, early.h, **settings)
    later = np.arange(len(whole.scored)) >= cut
    dates, choice = whole.scored & later, early.recommendation
    return {
        "key": choice.key,
        "chance": choice.chance,
        "noise": choice.noise,
        "chosen": whole.relative_on(dates, choice.key),
        "away": whole.relative_on(whole.scored_away_from_shocks & later, choice.key),
        "best_fixed": whole.relative_on(dates, early.best_fixed),
        "auto": whole.relative_on(dates, "auto"),
    }


def report(name, panel, **settings):
    table = pd.DataFrame([trial(y, **settings) for y in panel])
    means, changed = table.mean(numeric_only=True), table.dropna(subset="chance")
    print(
        f"| {name} | {len(table)} | {means['chosen']:.3f} | {table['chosen'].max():.2f} "
        f"| {means['away']:.3f} | {means['best_fixed']:.3f} | {means['auto']:.3f} "
        f"| {table['noise'].median():.2f} | {len(changed)} | {changed['chance'].mean():.0%} "
        f"| {(changed['chosen'] < 1).mean():.0%} |",
        flush=True,
    )
    return table


def fitted_under_hp(panel):
    """The first 60% is too short to choose on at this length, so this is the whole replay."""
    analyses = [analyze(y, target="hp") for y in panel]
    print("\nOver HP's own ends, on FRED-MD's quarterly means")
    for key in ("fitted", "fitted_calm"):
        relative = [each.relative_on(each.scored, key) for each in analyses]
        print(f"{key}: mean {np.mean(relative):.2f}, worst {max(relative):.2f}")


def main():
    require_shared()
    monthly = [y for y in fred_md() if len(y) >= 400]
    quarterly = [y.resample("QS").mean().dropna() for y in monthly]
    # The series are in logs already. All else is what the page does by default.
    agency = {"preset": "agency", "log": False}
    print("RMS revision over Musgrave's, on the last 40% of each series")
    print(
        "| panel | series | mean | worst | away from shocks | best_fixed | auto | median noise "
        "| not Musgrave's | their stated chance | stayed ahead |"
    )
    print("|---" * 11 + "|")
    to_2019, whole = report("FRED-MD to 2019", monthly, end="2019"), report("FRED-MD", monthly)
    prepared = report("FRED-MD, agency preset", monthly, **agency)
    judged = {
        "to 2019": to_2019["chosen"],
        "whole": whole["chosen"],
        "agency preset": prepared["chosen"],
        "agency preset, away from shocks": prepared["away"],
    }
    report("FRED-MD, 2005 to 2019", [y["2005":] for y in monthly], end="2019")
    report("FRED-MD, quarterly means", quarterly)
    report("Eurostat manufacturing", exported("eurostat_sdmx_monthly_ip.csv"))
    report("Australian national accounts", exported("abs_5206001_key_aggregates.xls"))
    fitted_under_hp(quarterly)
    print()
    targets = Targets()
    for name, relative in judged.items():
        mean, worst = relative.mean(), relative.max()
        targets.check(f"FRED-MD, {name}: mean {mean:.3f}", "at most 0.91", mean <= 0.91)
        targets.check(f"FRED-MD, {name}: worst {worst:.2f}", "at most 1.2", worst <= 1.2)
    targets.exit()


if __name__ == "__main__":
    main()
