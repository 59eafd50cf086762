"""Zeros: those that may be missing values, and those of a real closure."""

import pytest

from lpdash import analyze, prepare_series
from tests.analysis.series import walk


@pytest.mark.parametrize(
    ("positions", "dates", "at_end"),
    [((117, 118, 119), "1999-10 to 1999-12", True), ((12, 13, 40), "1991-02 and 1993-05", False)],
)
def test_zeros_unlike_the_rest_are_questioned_until_that_is_settled(positions, dates, at_end):
    y = walk(120)
    assert prepare_series(y).doubtful_zeros is None
    y.iloc[list(positions)] = 0
    analysis = analyze(y, 6)
    assert analysis.prepared.doubtful_zeros == (positions, at_end, analysis.notices[0])
    assert dates in analysis.notices[0]
    assert "missing" in analysis.notices[0]
    y.attrs["zeros"] = "keep"
    assert analyze(y, 6).as_of(118, x13=True).prepared.doubtful_zeros is None
