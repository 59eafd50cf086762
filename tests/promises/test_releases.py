"""Programs written for a past release get the same numbers, and its exported files still open."""

import json
import math
import re
import shutil

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lpdash
from tests.promises import calls_1_0, calls_1_1, calls_1_2
from tests.promises.recording import export, interface, plain, read_export

RELEASES = {"1.0": calls_1_0, "1.1": calls_1_1, "1.2": calls_1_2}
ANSWERS = {
    version: json.loads((release.FOLDER / "answers.json").read_text())
    for version, release in RELEASES.items()
}
EXPORTS = [(version, name) for version, release in RELEASES.items() for name in release.EXPORTS]
TABLES = [each for each in EXPORTS if not re.match(r".*json|all|choice|updated", each[1])]
REPLAYED_WITH_HINDSIGHT = {("1.1", line) for line in calls_1_1.EXPORTS.values() if "agency" in line}
# None now leaves `log` to the preset. The calls without it show that it still means False.
for package in ("lpdash", "lpdash.analysis"):
    for function in ("analyze", "backtest"):
        ANSWERS["1.0"][f"interface {package}"][function]["log"]["default"] = None
# Corrected to X-13's figure, and listed in docs/upgrading.md.
CORRECTED = ("/mcd",)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def differences(then, now, where=""):
    """What has changed or gone. Keys and columns may be added, and rounding error may differ."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key in then:
            if key not in now or f"{where}/{key}" not in CORRECTED:
                yield from differences(then[key], now.get(key, "<gone>"), f"{where}/{key}")
    elif where.endswith("/methods"):
        yield from (f"{where}: {method} is <gone>" for method in then if method not in now)
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for place, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{where}/{place}")
    elif isinstance(then, float) and isinstance(now, float | int):
        if not math.isclose(then, now, rel_tol=1e-7, abs_tol=1e-11):
            yield f"{where}: {then} is now {now}"
    elif then != now:
        yield f"{where}: {then!r} is now {now!r}"


def test_the_comparison_notices_a_change_and_allows_an_addition():
    then = {"a": [1.0, "x"], "b": {}}
    assert not list(differences(then, then | {"c": 1}))
    assert len(list(differences(then, {"a": [1.000001, "y"]}))) == 3
    assert plain([*map(float, range(99))]) != plain([float(n + (n == 50)) for n in range(99)])


@pytest.mark.parametrize(("version", "call"), [(v, call) for v in ANSWERS for call in ANSWERS[v]])
def test_a_call_gets_the_answer_that_it_got(version, call):
    kind, _, module = call.partition(" ")
    # What a release documented must stay, whether or not today's manual mentions it.
    now = interface(module) if kind == "documented" else RELEASES[version].CALLS[call]()
    assert list(differences(ANSWERS[version][call], plain(now))) == []


@pytest.mark.parametrize(("version", "name"), EXPORTS)
def test_an_export_holds_all_that_it_held(version, name, tmp_path):
    release = RELEASES[version]
    line = release.EXPORTS[name]
    for previous in re.findall(r"--previous (\S+)", line):
        shutil.copy(release.FOLDER / previous, tmp_path)
    export(name, line)
    then, now = (read_export(folder / name) for folder in (release.FOLDER, tmp_path))
    if (version, line) in REPLAYED_WITH_HINDSIGHT:
        # The same command's file of 1.2 holds the corrected numbers, and is checked in its turn.
        assert [change for change in differences(then, now) if "<gone>" in change] == []
        assert line == calls_1_2.EXPORTS[name]
    else:
        assert list(differences(then, now)) == []


@pytest.mark.parametrize(("version", "name"), TABLES)
def test_an_old_export_opens_whole(version, name):
    path = RELEASES[version].FOLDER / name
    table = pd.read_csv(path) if path.suffix == ".csv" else pd.read_excel(path, engine="openpyxl")
    for column in ("observed", "trend", "final", "real_time", "revision", "lower", "growth"):
        series = lpdash.read_series(path, column)
        assert_allclose(series.dropna(), table[column].dropna(), rtol=1e-12)
    opened = lpdash.read_series(path)
    assert (opened.index[0], len(opened)) == (pd.Period(table["date"][0]).start_time, len(table))
    assert_allclose(opened, table["observed"])
