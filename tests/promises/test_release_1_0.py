"""Programs written for release 1.0 get the same numbers, and the files it exported still open."""

import json
import math
from functools import partial

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lpdash
from tests.promises.recording import CALLS, EXPORTS, FOLDER, plain, read_export, run

ANSWERS = json.loads((FOLDER / "answers.json").read_text())
# None now leaves `log` to the preset. The calls without it show that it still means False.
for package in ("lpdash", "lpdash.analysis"):
    for function in ("analyze", "backtest"):
        ANSWERS[f"interface {package}"][function]["log"]["default"] = None


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def differences(then, now, where=""):
    """What has changed or gone. Keys and columns may be added, and rounding error may differ."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key in then:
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


@pytest.mark.parametrize("call", ANSWERS)
def test_a_call_gets_the_answer_that_it_got(call):
    assert list(differences(ANSWERS[call], plain(CALLS[call]()))) == []


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_holds_all_that_it_held(name, tmp_path):
    run(EXPORTS[name])
    assert list(differences(read_export(FOLDER / name), read_export(tmp_path / name))) == []


@pytest.mark.parametrize(
    ("name", "read", "start"),
    [
        ("table.csv", pd.read_csv, "1990-01-01"),
        ("workbook.xlsx", partial(pd.read_excel, engine="openpyxl"), "2008-01-01"),
    ],
)
def test_an_old_export_opens_whole(name, read, start):
    table = read(FOLDER / name)
    for column in ("observed", "trend", "final", "real_time", "revision", "lower", "growth"):
        series = lpdash.read_series(FOLDER / name, column)
        assert_allclose(series.dropna(), table[column].dropna(), rtol=1e-12)
    opened = lpdash.read_series(FOLDER / name)
    assert (opened.index[0], len(opened)) == (pd.Timestamp(start), len(table))
    assert_allclose(opened, table["observed"])
