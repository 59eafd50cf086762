import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from benchmarks import panel
from lpdash.analysis import analyze
from tests.analysis.series import published


@pytest.fixture(scope="module")
def housing(shared):
    return analyze(published(shared, "housing_starts_2007"))


def test_housing_starts_give_the_papers_choice(housing):
    assert (housing.h, housing.paper_choice, housing.bandwidth.rule) == (10, "QL", "cv")
    assert round(housing.fits["QL"].ratio ** 0.5, 3) == 0.029
    assert housing.fits["DAF"].msre == pytest.approx(5621.283, abs=5e-4)
    assert housing.notices == ()


@pytest.mark.parametrize(
    ("key", "ratio", "msre"),
    [
        ("LC", 0.0262368, 2791.848),
        ("QL", 0.000829184, 2592.270),
        ("CQ", 0.0000356580, 3751.257),
        ("musgrave", 0.0628760, 2902.773),
    ],
)
def test_housing_starts_fits(housing, key, ratio, msre):
    assert housing.fits[key].ratio == pytest.approx(ratio, rel=2e-6)
    assert housing.fits[key].msre == pytest.approx(msre, abs=5e-4)


def test_order_books_give_a_different_answer_from_the_papers_vintage(shared):
    y = published(shared, "order_books_2009")[:"2006-09"]
    assert analyze(y).h == 5
    assert analyze(y, 11).paper_choice == "DAF"


@pytest.mark.parametrize("terms", [9, 13, 23])
def test_musgrave_trend_is_x13s_through_to_both_ends(shared, terms):
    table = pd.read_csv(shared / "reference/x13_housing_trends.csv", index_col=0, parse_dates=True)
    trend = analyze(table["observed"], terms // 2, "Musgrave").frame["trend"]
    assert_allclose(trend, table[f"henderson_{terms}"], rtol=0, atol=1e-8)


@pytest.mark.parametrize(
    "name", ["HOUSTNSA", "HOUST", "CE16OV", "DGS10", "GDPC1", "ICSA", "INDPRO", "UNRATE"]
)
def test_only_the_unadjusted_series_is_called_seasonal(shared, name):
    notices = analyze(published(shared, name), 6).notices
    assert any("seasonal" in notice for notice in notices) == (name == "HOUSTNSA")


def test_auto_meets_its_targets_on_fred_md(shared):
    series = [y for y in panel.fred_md() if len(y) >= 400]
    relative = np.array([analyze(y, 6).relative_revision.value for y in series])
    assert len(relative) == 125
    assert np.median(relative) <= 0.80
    assert np.mean(relative < 1) >= 0.95
    assert relative.max() <= 1.15
