"""What a server needs: analyses in different threads stay apart, and leave nothing behind."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pandas as pd

from lpdash.analysis import analyze
from lpdash.analysis.caching import cached_property
from tests.analysis.series import simulated


def test_a_lazy_value_does_not_wait_for_the_same_one_on_another_object():
    both_inside = Barrier(2, timeout=10)

    class Slow:
        @cached_property
        def place(self):
            return both_inside.wait()

    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(lambda one: one.place, [Slow(), Slow()])) == {0, 1}


def test_threads_that_share_the_filter_caches_get_their_own_results():
    def ranking(seed):
        return analyze(simulated(200, seed), 13 + seed % 2, kernel="tricube").backtest.ranking

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(ranking, range(8)))
    for seed, found in enumerate(together):
        pd.testing.assert_frame_equal(found, ranking(seed))


def test_the_series_is_freed_with_its_analysis_without_waiting_for_the_collector():
    gc.disable()
    try:
        analysis = analyze(simulated(), 6)
        _ = analysis.verdict, analysis.band, analysis.notices, analysis.backtest.ranking
        values = weakref.ref(analysis._data.values)
        assert values() is not None
        del analysis
        assert values() is None
    finally:
        gc.enable()
