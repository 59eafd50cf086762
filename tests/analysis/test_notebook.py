"""What a notebook user expects of the results."""

import inspect
import pickle

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from lpdash import analysis as package
from lpdash.analysis import METHODS, LongGapError, analyze
from tests.analysis.series import simulated, with_gaps


@pytest.mark.parametrize("method", METHODS)
def test_a_result_pickles_and_goes_on_working(method):
    original = analyze(simulated(100), 6, method)
    fresh = pickle.loads(pickle.dumps(original))
    _ = original.summary, original.band, original.fits, original.backtest.ranking
    for copy in fresh, pickle.loads(pickle.dumps(original)):
        assert_frame_equal(copy.frame, original.frame)
        assert_frame_equal(copy.as_of(80).band, original.as_of(80).band)


def test_a_backtest_and_an_error_pickle_on_their_own():
    replay = analyze(simulated(), preset="agency").backtest
    assert_frame_equal(pickle.loads(pickle.dumps(replay)).ranking, replay.ranking)
    with pytest.raises(LongGapError) as caught:
        analyze(with_gaps(simulated(), *range(10, 20)))
    assert pickle.loads(pickle.dumps(caught.value)).start == "1991-09"


def test_results_say_what_they_hold():
    analysis = analyze(simulated().rename("Sales"), 6, "QL", 0.02, log=True)
    assert analysis.name == "Sales"
    assert "1990-01 to 2014-12: h = 6, QL at ratio 0.02, in logs" in repr(analysis)
    assert analysis.format_level(analysis.band["upper"].iloc[-1]) in analysis._repr_html_()
    assert "h = 6, in logs, 2000-01 to 2014-06" in repr(analysis.backtest)
    assert "<td>musgrave</td>" in analysis.backtest._repr_html_()
    assert repr(analysis.bandwidth) == "<Bandwidth h = 6: given>"


def test_a_label_stays_text_in_the_summary():
    y = pd.Series(simulated(12).to_numpy(), [f"<b>{letter}" for letter in "abcdefghijkl"])
    assert "&lt;b&gt;l" in analyze(y)._repr_html_()


@pytest.mark.parametrize(
    "name", [name for name in package.__all__ if inspect.isclass(getattr(package, name))]
)
def test_every_public_class_has_an_example(name):
    assert ">>>" in getattr(package, name).__doc__
