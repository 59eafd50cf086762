import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster

from lpdash import InputError, analyze_many
from lpdash.many import parallel
from lpdash.many.parallel import Workers
from tests.many.panels import walks

TABLE = walks(3, 120).assign(flat=1.0)
LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": None}


def assert_same(found, expected):
    assert found.ranking.equals(expected.ranking)
    assert found.summary.equals(expected.summary)
    assert found.trends.equals(expected.trends)


def with_process(item):
    return item, os.getpid()


def test_threads_give_the_same_result():
    with ThreadPoolExecutor(2) as executor:
        assert_same(analyze_many(TABLE, executor=executor), analyze_many(TABLE, jobs=1))


def test_a_dask_cluster_does_the_work_and_gives_the_same_result():
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, **LOCAL) as cluster,
        Client(cluster) as client,
    ):
        found = analyze_many(TABLE, executor=client.get_executor())
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(done.values()) == 4 + 3
    assert_same(found, analyze_many(TABLE, jobs=1))


def test_a_dask_worker_that_dies_gets_a_message():
    impatient = {"scheduler_kwargs": {"allowed_failures": 0}}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, **LOCAL, **impatient) as cluster,
        Client(cluster) as client,
        pytest.raises(InputError, match="worker process was stopped"),
    ):
        list(Workers(client.get_executor()).map(os._exit, [1]))


def test_only_a_long_job_leaves_this_process(monkeypatch):
    with Workers() as workers:
        assert set(workers.map(with_process, [0] * 20)) == {(0, os.getpid())}
    monkeypatch.setattr(parallel, "_SECONDS_WORTH_SHARING", 0)
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    with Workers() as workers:
        found = list(workers.map(with_process, range(20)))
        assert [k for k, _ in found] == list(range(20))
        assert found[0][1] == os.getpid() != found[-1][1]
        with pytest.raises(InputError, match="worker process was stopped"):
            list(workers.map(os._exit, [1]))
