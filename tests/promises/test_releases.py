"""Programs written for a past release get the same numbers, and its exported files still open."""

import json
import math

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lpdash
from tests.promises import calls_1_0, calls_1_1
from tests.promises.recording import export, interface, plain, read_export

RELEASES = {"1.0": calls_1_0, "1.1": calls_1_1}
ANSWERS = {
    version: json.loads((release.FOLDER / "answers.json").read_text())
    for version, release in RELEASES.items()
}
EXPORTS = [(version, name) for version, release in RELEASES.items() for name in release.EXPORTS]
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
    export(name, release.EXPORTS[name])
    then, now = (read_export(folder / name) for folder in (release.FOLDER, tmp_path))
    changed = differences(then, now)
    if name.startswith("agency"):
        # These numbers came from a replay with hindsight. Every column and key must still be there.
        changed = (change for change in changed if "<gone>" in change)
    assert list(changed) == []


@pytest.mark.parametrize(("version", "name"), [each for each in EXPORTS if "json" not in each[1]])
def test_an_old_export_opens_whole(version, name):
    path = RELEASES[version].FOLDER / name
    table = pd.read_csv(path) if path.suffix == ".csv" else pd.read_excel(path, engine="openpyxl")
    for column in ("observed", "trend", "final", "real_time", "revision", "lower", "growth"):
        series = lpdash.read_series(path, column)
        assert_allclose(series.dropna(), table[column].dropna(), rtol=1e-12)
    opened = lpdash.read_series(path)
    assert (opened.index[0], len(opened)) == (pd.Period(table["date"][0]).start_time, len(table))
    assert_allclose(opened, table["observed"])
