"""Programs written for a past release get the same numbers, and its exported files still open."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lpdash
from tests.promises.comparing import (
    CALLS,
    CORRECTED,
    CORRECTIONS,
    EXPORTS,
    RELEASES,
    differences,
    is_listed,
    then_and_now,
)
from tests.promises.recording import plain

NEW_VALUES = json.loads(CORRECTED.read_text())
TABLES = [each for each in EXPORTS if not re.match(r".*json|all|choice|updated", each[1])]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_comparison_notices_a_change_and_allows_an_addition():
    then = {"a": [1.0, "x"], "b": {}}
    assert not list(differences(then, then | {"c": 1}))
    assert len(list(differences(then, {"a": [1.000001, "y"]}))) == 3
    assert list(differences(then, then, {"/a/0": 2.0})) == [("/a/0", 2.0, 1.0)]
    assert plain([*map(float, range(99))]) != plain([float(n + (n == 50)) for n in range(99)])


@pytest.mark.parametrize(("version", "name"), [*CALLS, *EXPORTS])
def test_a_call_or_an_export_gives_all_that_it_gave(version, name):
    corrected = NEW_VALUES.get(f"{version} {name}")
    assert list(differences(*then_and_now(version, name), corrected)) == []


def test_each_corrected_value_is_in_the_upgrade_page():
    page = (Path(__file__).parents[2] / "docs/upgrading.md").read_text("utf-8")
    assert [row for row in CORRECTIONS if f"| {row} |" not in page] == []
    values = [(key, *each) for key, new in NEW_VALUES.items() for each in new.items()]
    assert [each for each in values if not is_listed(*each)] == []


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
