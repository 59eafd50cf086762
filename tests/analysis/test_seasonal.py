"""The season: taken out where there is one, by X-13 where it can, and never in silence."""

import os
import stat
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import InputError, design, read_example, read_series
from lpdash.analysis import analyze, prepare_series
from lpdash.analysis.prepare import seasonal, x13, x13_process
from tests.analysis.series import walk, with_gaps
from tests.conftest import unavailable

PATTERN = np.array([5, 3, 0, -2, -6, 1, 4, 7, 0, -3, -5, -4])
RAW = walk(120) + np.resize(PATTERN, 120)


@pytest.fixture
def real_x13():
    if x13.executable() is None:
        unavailable("x13", "X-13 is not on the path, and has no wheel for this system")


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Puts a shell script in X-13's place, which notes its folder and what it was given."""
    if sys.platform == "win32":
        pytest.skip("the stand-in is a shell script")

    def install(ending):
        script = tmp_path / "x13"
        notes = f"pwd >> {tmp_path}/folders; cp -pR . {tmp_path}/given"
        script.write_text(f"#!/bin/sh\n{notes}\n{ending}\n")
        script.chmod(0o700)
        monkeypatch.setattr(x13_process, "executable", lambda: str(script))
        return tmp_path

    return install


def seasonal_error(analysis, truth):
    return (analysis.frame["adjusted"] - truth).std()


@pytest.mark.parametrize("scale", [1, 1e-9, -1e12])
@pytest.mark.parametrize("step", ["MS", "QE"])
def test_x13_recovers_a_series_in_any_units(real_x13, step, scale):
    truth = walk(120).set_axis(pd.date_range("1990-05", periods=120, freq=step))
    pattern = np.resize(PATTERN if step == "MS" else [4, -1, -5, 2], 120)
    analysis = analyze(scale * with_gaps(truth + pattern, 50), seasonal="auto")
    assert analysis.prepared.adjusted_by == "X-13"
    assert seasonal_error(analysis, scale * truth) < 0.4 * abs(scale)
    assert analysis.frame["observed"].iloc[0] == scale * (truth + pattern).iloc[0]


@pytest.mark.parametrize(
    ("step", "cycle"), [("W", 365.25 / 7), ("2W", 365.25 / 14), ("D", 7), ("h", 24), (None, 12)]
)
def test_other_frequencies_are_adjusted_too(step, cycle):
    truth = walk(520).set_axis(
        pd.date_range("1990", periods=520, freq=step) if step else range(520)
    )
    analysis = analyze(truth + 8 * np.sin(2 * np.pi * np.arange(520) / cycle), preset="agency")
    assert analysis.prepared.adjusted_by == ("STL" if cycle % 1 == 0 else "calendar regression")
    assert seasonal_error(analysis, truth) < 0.7


@pytest.mark.parametrize("proportional", [True, False])
def test_the_season_is_taken_out_in_the_form_that_it_has(proportional):
    truth = walk(180) + np.linspace(-70, 100, 180)
    season = np.resize(PATTERN, 180) * (truth / 50 if proportional else 1)
    assert seasonal_error(analyze(truth + season, seasonal="stl"), truth) < 0.4


def test_raw_housing_starts_come_close_to_the_census_bureaus_adjustment(real_x13, shared):
    raw, theirs = (read_series(shared / f"series/{name}.csv") for name in ("HOUSTNSA", "HOUST"))
    gap = np.log(12 * analyze(raw, preset="agency").frame["adjusted"] / theirs)
    assert gap.dropna().iloc[-240:].std() < 0.03


@pytest.mark.parametrize("key", ["housing", "production", "unemployment", "gdp"])
def test_an_adjusted_series_is_left_alone(key):
    assert "adjusted" not in analyze(read_example(key), preset="agency").frame


def test_a_series_longer_than_x13_takes_is_adjusted_in_two_parts(real_x13, monkeypatch):
    monkeypatch.setattr(seasonal, "MOST_YEARS", 80)
    truth = walk(400).set_axis(pd.period_range("1920", periods=400, freq="Q"))
    analysis = analyze(truth + np.resize([4, -1, -5, 2], 400), seasonal="auto")
    assert any("Before 1940-Q1, STL" in notice for notice in analysis.notices)
    assert seasonal_error(analysis, truth) < 0.4


@pytest.mark.parametrize(
    ("name", "most"), [("unemployment_rate", 0.65), ("payrolls", 0.05), ("retail", 0.12)]
)
def test_the_trend_is_close_to_that_of_the_agencys_own_adjustment(real_x13, shared, name, most):
    raw, theirs = (read_series(shared / f"pairs/{name}_{kind}.csv") for kind in ("raw", "adjusted"))
    gap = np.log(analyze(raw, preset="agency").frame["adjusted"] / theirs).dropna()
    trend_gap = design("DAF", 6, 6).apply(gap.to_numpy())[:-6][-240:]
    assert 100 * np.sqrt(np.mean(trend_gap**2)) < most


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("exit 0", "could not fit"),
        ("printf 'a\\nb\\nc d\\n' > series0.d11", "unusable"),
        ("exec sleep 20", "did not finish"),
    ],
)
def test_a_failure_falls_back_with_a_notice_and_leaves_no_folder(
    stand_in, monkeypatch, ending, cause
):
    monkeypatch.setattr(x13_process, "SECONDS_ALLOWED", 1)
    notes = stand_in(ending)
    analysis = analyze(RAW.rename("secret} name"), seasonal="auto")
    assert any(cause in notice and "STL" in notice for notice in analysis.notices)
    assert seasonal_error(analysis, walk(120)) < 0.5
    folder = Path((notes / "folders").read_text().split()[0])
    assert not folder.exists()
    assert folder.parent == Path("/dev/shm") or not os.access("/dev/shm", os.W_OK)
    assert stat.S_IMODE((notes / "given").stat().st_mode) == 0o700
    assert "secret" not in (notes / "given/series0.spc").read_text()


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
def test_an_x13_on_the_path_comes_before_the_wheel(tmp_path, monkeypatch):
    program = tmp_path / "bin/x13as_ascii"
    program.parent.mkdir()
    program.write_text(f"#!/bin/sh\n: > {tmp_path}/ran\n")
    program.chmod(0o700)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", "bin")  # Relative, although X-13 runs in another folder.
    analyze(RAW, seasonal="auto")
    assert (tmp_path / "ran").exists()


def test_a_system_without_x13_is_told_so(monkeypatch):
    monkeypatch.setattr(x13_process, "executable", lambda: None)
    assert "X-13 is not installed" in analyze(RAW, preset="agency").notices[0]


def test_no_setting_and_no_date_of_the_time_machine_runs_x13_again(stand_in):
    notes = stand_in("exit 0")
    prepared = prepare_series(RAW, "agency")
    analyze(prepared)
    runs = (notes / "folders").read_text()
    for analysis in (analyze(prepared, 9, "QL", 0.1), analyze(prepared, shocks=False)):
        assert "adjusted" in analysis.as_of(80).frame
        assert_allclose(
            analysis.vintage_end(80), analysis.as_of(80).frame["trend"][-analysis.h - 1 :]
        )
    assert (notes / "folders").read_text() == runs


def test_too_little_data_to_adjust_is_refused_or_pointed_out():
    with pytest.raises(InputError, match="at least 36 months, and the series has 30"):
        analyze(RAW.iloc[:30], seasonal=True)
    notices = analyze(RAW.iloc[:30], preset="agency").notices
    assert any("at least 36 months" in notice for notice in notices)
    with pytest.raises(InputError, match="no calendar cycle"):
        analyze(RAW.set_axis(pd.period_range("1900", periods=120, freq="Y")), seasonal=True)
