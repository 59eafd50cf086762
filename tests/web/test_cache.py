import gc
import time
import tracemalloc
import weakref

import numpy as np
import pytest

from lpdash.analysis.prepare import x13_process
from lpdash.web.series_view import study
from lpdash.web.series_view.cache import ExpiringCache
from tests.web.test_series import vintages_file


class Result:
    pass


@pytest.fixture
def cache(monkeypatch):
    monkeypatch.setattr(study, "CACHE", ExpiringCache(2**28, 300))
    return study.CACHE


def numbers(count, seed=0):
    walk = np.random.default_rng(seed).normal(size=count).cumsum()
    return "\n".join(f"{value:.3f}" for value in walk).encode()


def test_the_oldest_entries_make_way_and_one_too_large_is_not_kept():
    cache = ExpiringCache(100, 300)
    kept = [weakref.ref(cache.get(key, size, Result)) for key, size in enumerate([40, 40, 40, 101])]
    assert [each() is not None for each in kept] == [False, True, True, False]
    assert cache.get(1, 40, Result) is kept[1]()


def test_an_entry_is_dropped_although_no_request_follows():
    cache = ExpiringCache(100, 0.1)
    kept, deadline = weakref.ref(cache.get("key", 1, Result)), time.monotonic() + 30
    while kept() is not None and time.monotonic() < deadline:
        time.sleep(0.02)
    assert kept() is None


def test_two_files_of_one_name_get_their_own_analyses(visit, cache):
    first, second = (visit("series").upload(numbers(80, seed)) for seed in (1, 2))
    assert first.chart != second.chart
    assert first.type("q", 1).type("q", 0).chart == visit("series").upload(numbers(80, 1)).chart


def test_a_miss_changes_nothing(visit, cache, monkeypatch):
    warm = visit("series?v=3&data=gdp").type("family", "QL").type("h", 5)
    monkeypatch.setattr(study, "CACHE", ExpiringCache(0, 300))
    assert visit(f"series?{warm.query}").charts == warm.charts


def test_no_slider_or_shock_adjusts_the_season_again(visit, cache, monkeypatch):
    runs, run = [], x13_process.run
    monkeypatch.setattr(x13_process, "run", lambda *given: runs.append(1) or run(*given))
    page = visit("series?v=3&data=equipment")
    assert "djusted by" in page.text("preparation-summary")
    at_first = len(runs)
    page.type("h", 8).type("q", 1).type("ratio", 0.1).type("degree", 2).frames("h", [4, 9])
    page.type("point", "2008-11").type("kind", "outlier").type("tab", "vintages").slide("asof", 20)
    assert page.chart
    assert len(runs) == at_first > 0


@pytest.mark.parametrize(("file", "count"), [(numbers, 300), (numbers, 2000), (vintages_file, 120)])
def test_an_analysis_holds_no_more_than_it_is_charged(visit, cache, file, count):
    def use(extra):
        page = visit("series").scroll().upload(file(count + extra))
        page.type("compare", "DAF,LC,QL,FST,forecast").type("show", "turns,growth,forecasts")
        page.type("q", 2).type("tab", "vintages").type("tab", "weights").type("tab", "today")

    use(1)  # Fills the filter layer's own caches.
    charged = cache.size
    tracemalloc.start()
    use(2)
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 0 < held < cache.size - charged
