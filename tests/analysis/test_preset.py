"""The agency preset as a whole: logs, the length, and a whole result on any series."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lpdash import InputError
from lpdash.analysis import analyze, prepare_series
from tests.analysis.series import monthly, published, simulated, walk


def test_with_every_step_off_it_is_the_papers_procedure():
    off = analyze(simulated(), False, log=False, preset="agency", shocks=False, seasonal=False)
    assert off.frame.equals(analyze(simulated()).frame)


@pytest.mark.parametrize("seed", range(3))
def test_logs_are_taken_where_the_series_moves_in_proportion_to_its_level(seed):
    path = np.random.default_rng(seed).normal(0.01, 0.02, 300).cumsum()
    assert prepare_series(np.exp(path), log="auto").log
    assert not prepare_series(path + 1, log="auto").log
    assert not prepare_series(np.exp(path) - 2, log="auto").log


def test_monthly_data_get_at_least_nine_terms_where_cross_validation_would_not_smooth():
    smooth = monthly(np.random.default_rng(0).normal(size=300).cumsum().cumsum())
    assert (analyze(smooth).h, analyze(smooth, "auto").h) == (2, 4)
    assert analyze(smooth.iloc[:14], "auto").h == 4


def test_the_papers_housing_series_keeps_its_length(shared):
    assert analyze(published(shared, "housing_starts_2007"), "auto").h == 10


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"preset": "bureau"}, "paper, agency"),
        ({"log": "yes"}, "log must be True, False or"),
        ({"seasonal": "x11"}, "seasonal must be"),
    ],
)
def test_a_bad_setting_is_refused(setting, message):
    with pytest.raises(InputError, match=message):
        analyze(walk(), **setting)


VALUES = st.one_of(st.floats(-1e100, 1e100), st.sampled_from([0.0, 1.0, 2.5, np.nan]))


@settings(max_examples=40)
@given(
    runs=st.lists(st.tuples(VALUES, st.integers(1, 6)), min_size=5, max_size=40),
    positive=st.booleans(),
    step=st.sampled_from(["YS", "QS", "MS", "D"]),
    seasonal=st.sampled_from(["auto", "stl"]),
)
def test_any_series_ends_in_a_whole_result_or_a_refusal(runs, positive, step, seasonal):
    values = np.repeat(*zip(*runs, strict=True))
    index = pd.date_range("1900", periods=len(values), freq=step)
    y = pd.Series(np.abs(values) + 1 if positive else values, index)
    try:
        analysis = analyze(y, preset="agency", seasonal=seasonal)
    except InputError:
        return
    assert analysis.frame["trend"].notna().all()
    assert "nan" not in " ".join([*analysis.summary, analysis.verdict, *analysis.notices])
    assert analysis.band is None or not (analysis.band["lower"] > analysis.band["upper"]).any()
    assert not (analysis.rising < 0 or analysis.rising > 1)
    assert len(analysis.shocks) == len(analysis.shock_list)
    for position in (analysis.first_vintage, -2):
        assert len(
            analysis.vintage_end(max(position % len(analysis.frame), analysis.first_vintage))
        )
