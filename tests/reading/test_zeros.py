"""Exact zeros: which runs of them are doubtful, and the option that settles it."""

from pathlib import Path

import numpy as np
import pytest

import lpdash
from lpdash.zeros import doubtful_zeros
from tests.reading.files import notices, only, read, table

LEVELS = np.round(1400 + 40 * np.random.default_rng(0).normal(size=120), 1)


def with_zeros(values, at):
    values = np.array(values, dtype=float)
    values[at] = 0
    return values


@pytest.mark.parametrize("at", [[119], [117, 118, 119], [50], range(40, 61), [30, 31, 118, 119]])
@pytest.mark.parametrize("scale", [1, -1, 1e-6])
def test_zeros_far_from_the_other_values_are_doubtful(at, scale):
    assert list(np.flatnonzero(doubtful_zeros(scale * with_zeros(LEVELS, at)))) == list(at)


def test_gaps_are_skipped():
    values = with_zeros(LEVELS, [117, 119])
    values[[5, 118]] = np.nan
    assert list(np.flatnonzero(doubtful_zeros(values))) == [117, 119]


def test_a_balance_may_touch_zero_but_not_stay_there():
    balance = LEVELS - 1400.05
    assert not doubtful_zeros(with_zeros(balance, [119])).any()
    assert doubtful_zeros(with_zeros(balance, [117, 118, 119])).sum() == 3


@pytest.mark.parametrize(
    "values",
    [
        with_zeros(LEVELS, slice(6, None, 7)),
        with_zeros(LEVELS[:38], [12, 13, 24, 25, 36, 37]),
        with_zeros(LEVELS, slice(10)),
        np.repeat([4, 3.25, 2, 1, 0.75, 0.25, 0.05, 0], 12),
        [900.5, 700.1, 520.3, 300.9, 210.2, 90.7, 12.4, 0, 0, 0],
        np.zeros(30),
        [],
    ],
    ids=["Sundays", "winters", "late start", "policy rate", "dying product", "all", "empty"],
)
def test_ordinary_zeros_are_not(values):
    assert not doubtful_zeros(values).any()


def test_counts_and_rounded_changes_are_seldom_doubted():
    random = np.random.default_rng(1)
    counts = [random.poisson(mean, 120) for mean in np.linspace(0.5, 8, 200)]
    changes = [random.normal(0.2, sd, 240).round(1) for sd in np.linspace(0.1, 5, 200)]
    with_any = [values for values in counts + changes if (values == 0).any()]
    assert len(with_any) > 300
    assert np.mean([doubtful_zeros(values).any() for values in with_any]) < 0.03


def test_the_option_leaves_zeros_out_or_vouches_for_them():
    text = table(values=[10.5, 0, 11.0, 14.75, 0, 0])
    assert "zeros" not in only(text).attrs
    kept, left_out = only(text, zeros="keep"), only(text, zeros="missing")
    assert (kept.tolist(), kept.attrs["zeros"]) == ([10.5, 0, 11.0, 14.75, 0, 0], "keep")
    np.testing.assert_array_equal(left_out, [10.5, np.nan, 11.0, 14.75])
    assert notices(left_out).startswith("Zeros were read as missing values")
    assert notices(left_out).endswith("and 2 more.")


def test_a_column_of_zeros_alone_is_refused_by_name():
    reading = read("year,a,b\n2020,1.5,0\n2021,2.5,0\n2022,3.5,0\n", zeros="missing")
    assert list(reading) == ["a"]
    assert "only zeros" in reading.problems["b"]


def test_a_formula_filled_past_its_inputs():
    path = Path(__file__).parent / "cases" / "formula_past_the_data.xlsx"
    assert doubtful_zeros(lpdash.read_series(path, "BALANCE")).sum() == 3
    assert lpdash.read_series(path, "BALANCE", zeros="missing").iloc[-1] == 2067
