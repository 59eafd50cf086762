"""Awkward numbers: other units, flat stretches, a misplaced decimal point, a gap after a surge."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from lpdash import analyze, read_series
from tests.analysis.series import monthly, walk

CASES = Path(__file__).parent / "cases"
PRESETS = pytest.mark.parametrize("preset", ["paper", "agency"])


def assert_same_answer(plain, moved, scale, origin=0.0):
    """`moved` is the analysis of (y + origin) · scale."""
    near = {"atol": 1e-6 * np.ptp(plain.frame["observed"]), "rtol": 0}
    assert (moved.h, moved.shock_list) == (plain.h, plain.shock_list)
    for column in ("trend", "real_time"):
        assert_allclose(moved.frame[column] / scale - origin, plain.frame[column], **near)
    assert_allclose(np.sort(moved.band / scale - origin), plain.band, **near)
    assert_allclose(moved.rising if scale > 0 else 1 - moved.rising, plain.rising, atol=1e-9)
    assert_allclose(moved.relative_revision.value, plain.relative_revision.value, rtol=1e-5)
    assert moved.best_fixed == plain.best_fixed


@settings(max_examples=25)
@given(
    seed=st.integers(0, 1000),
    flat=st.tuples(st.sampled_from([0, 0, 20, 70]), st.integers(0, 100)),
    step=st.sampled_from([0.01, 0.25, 1]),
    scale=st.sampled_from([100, -1, 1e-7, -3e9, 0.37]),
    origin=st.sampled_from([0, -100, 1234.5]),
    preset=st.sampled_from(["paper", "agency"]),
)
def test_scale_origin_and_sign_change_no_answer(seed, flat, step, scale, origin, preset):
    y, (start, length) = (walk(130, seed) / step).round() * step, flat
    y.iloc[start : start + length] = y.iloc[start]
    # Logs and a multiplicative season depend on the origin by their nature.
    linear = {"log": False, "seasonal": False, "preset": preset}
    plain, moved = (analyze(z, **linear) for z in (y, (y + origin) * scale))
    assert_same_answer(plain, moved, scale, origin)


@PRESETS
@pytest.mark.parametrize("file", ["flat_then_moving", "policy_rate"])
def test_euros_and_cents_get_the_same_answer(file, preset):
    names = {"flat_then_moving": ("euros", "cents"), "policy_rate": ("pct", "bp")}[file]
    plain, moved = (analyze(read_series(CASES / f"{file}.csv", n), preset=preset) for n in names)
    assert_same_answer(plain, moved, 100)


def test_a_flat_stretch_does_not_narrow_the_band_of_what_follows():
    y = read_series(CASES / "flat_then_moving.csv", "euros")
    assert np.diff(analyze(y).band.iloc[-1]) > y["2018-05":].std()


@PRESETS
@pytest.mark.parametrize("age", [2, 5, 11, 30])
def test_a_misplaced_decimal_point_does_not_blow_up_the_band(preset, age):
    clean = read_series(CASES / "one_typo.csv").where(lambda y: y < 1000, 102.52)
    y = clean.copy()
    y.iloc[-1 - age] *= 10
    analysis = analyze(y, 4, preset=preset)
    # Under the paper's procedure the final trend itself follows the typo, and the band must too.
    bent = abs(analysis.trend - clean).iloc[-1] + (300 if preset == "paper" and age < 5 else 0)
    assert_allclose(analysis.band.iloc[-1], clean.iloc[-1], atol=3 + bent)
    assert not (analysis.backtest.band.diff(axis=1)["upper"] > 2 * np.ptp(y)).any()


@pytest.mark.parametrize("gap", [100, 110])
def test_a_gap_after_a_steep_move_is_filled_within_the_data(gap):
    y = walk(130)
    y.iloc[97:] += 3000 * np.append([1, 2, 2.1], 2.1 * 0.85 ** np.arange(1, 31))
    y.iloc[gap : gap + 6] = np.nan
    assert_allclose(analyze(y, 6).filled, y.iloc[gap - 1], rtol=0.01)


def test_a_gap_in_a_steady_climb_keeps_climbing():
    y = monthly(np.arange(60.0) * 5)
    assert_allclose(analyze(y.mask(y.between(150, 170)), 6).filled, y[y.between(150, 170)])


@PRESETS
def test_a_series_that_stands_still_is_flat_and_not_rising_by_nothing(preset):
    fee = monthly(np.repeat([100, 104, 109, 115], 30))
    analysis = analyze(fee, 6, preset=preset)
    assert analysis.summary.finding.endswith("in 1999-12, and flat.")
    assert analysis.direction == "No clear direction"
