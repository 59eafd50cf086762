"""The page's one request gives what the command gives, and stops when its visitor goes."""

import io
import json
import shlex
import threading

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash.many import choosing
from lpdash.web import create_app
from lpdash.web.many_view import routes, streaming, workers
from lpdash.web.series_view.cache import ExpiringCache
from tests.cli.conftest import run  # noqa: F401
from tests.many.page import ask, post
from tests.many.panels import as_csv, shops, walks

TABLE = shops()


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


@pytest.fixture(autouse=True)
def one_process(monkeypatch):
    monkeypatch.setattr("loky.cpu_count", lambda: 1)
    monkeypatch.setattr(workers, "_CACHE", ExpiringCache(2**26, 600))


def sheets(content):
    return pd.read_excel(io.BytesIO(content), None, index_col=0, engine="calamine")


def test_the_command_that_the_page_shows_gives_its_workbook_in_both_months(client, run, tmp_path):  # noqa: F811
    query, previous = 'ic=2&total=Total&unit=euros&series=["food","cars","books","Total"]', None
    for table in TABLE[:-1].assign(other=walks(1, 149)["s0"]), TABLE.assign(other=1.5):
        file = as_csv(table)
        reply = ask(client, query, file, previous)
        (tmp_path / file[0]).write_bytes(file[1])
        words = shlex.split(reply.text("many-command"))[1:]
        assert run("", *words, "--output", "book.xlsx").status == 0
        page, command = reply.download("workbook"), (tmp_path / "book.xlsx").read_bytes()
        assert list(sheets(page)["latest"].index) == list(TABLE)
        for name, sheet in sheets(command).items():
            pd.testing.assert_frame_equal(sheets(page)[name], sheet)
        query, previous = "", ("last.xlsx", page)
        (tmp_path / "last.xlsx").write_bytes(page)
    assert reply.props["many-series"] == {"names": [*TABLE, "other"], "ticked": [*TABLE]}
    trends = sheets(page)["trends"]
    assert_allclose(trends["Total"], trends.drop(columns="Total").sum(axis=1))


def test_other_ticks_and_another_filter_repeat_no_replay(client, monkeypatch):
    replayed, windows_of = [], choosing.windows_of
    monkeypatch.setattr(
        choosing, "windows_of", lambda a, n: replayed.append(a.name) or windows_of(a, n)
    )
    first = ask(client, "", as_csv(TABLE))
    second = ask(client, 'use=QL&series=["food","cars"]', as_csv(TABLE))
    assert replayed == list(TABLE)
    assert list(second.rows) == ["food", "cars"]
    monkeypatch.setattr(workers, "_CACHE", ExpiringCache(0, 60))
    assert ask(client, "", as_csv(TABLE)).rows == first.rows


def test_zeros_are_asked_about_and_the_answer_is_used(client):
    table = TABLE.drop(columns="Total")
    table.iloc[-3:, 0] = 0
    doubted = ask(client, "preset=paper", as_csv(table))
    assert "Treat the zeros as missing" in json.dumps(doubted.text("many-warnings"))
    assert doubted.rows["food"]["cells"][3]["text"] == "No clear direction"
    settled = ask(client, "preset=paper&zeros=missing", as_csv(table))
    assert "zeros" not in json.dumps(settled.text("many-warnings"))
    assert settled.rows["food"]["cells"][0]["note"] == "in 2002-03"


def test_a_visitor_who_hangs_up_stops_the_work_and_frees_its_place(client, monkeypatch):
    started, hung_up, steps = threading.Event(), threading.Event(), []

    def slow_run(job, reading, workers, progress):
        started.set()
        assert hung_up.wait(60)
        steps.append("before")
        progress("Replaying", 1, 2)
        steps.append("after")

    monkeypatch.setattr(routes, "run", slow_run)
    monkeypatch.setattr(streaming, "_places", threading.Semaphore(1))
    with post(client, "", as_csv(TABLE)):
        assert started.wait(60)
        assert post(client).status_code == 503
    hung_up.set()
    assert streaming._places.acquire(timeout=60)
    assert steps == ["before"]


def test_a_fault_of_ours_is_told_and_logged_without_the_data(client, monkeypatch, caplog):
    monkeypatch.setattr(routes, "run", lambda _, reading, *__: {}[next(iter(reading))])
    assert ask(client, "", as_csv(TABLE)).problem.startswith("lpdash failed")
    assert "KeyError" in caplog.text
    assert "food" not in caplog.text


@pytest.mark.parametrize(
    ("query", "table", "problem"),
    [
        ("series=[]", TABLE, "No series is ticked"),
        ("", walks(201, 20), "201 series are ticked"),
        ('total=Total&series=["food","cars"]', TABLE, "is not among the series"),
    ],
)
def test_a_refusal_still_lists_the_series(client, query, table, problem):
    reply = ask(client, query, as_csv(table))
    assert problem in reply.problem
    assert reply.props["many-series"]["names"] == list(table)


@pytest.mark.parametrize(("name", "options"), [(3, {}), ("a.csv", {"a": "b"}), ("a.csv", 1)])
def test_damaged_requests_are_turned_down(client, name, options):
    assert post(client, "", (name, b"1"), options=options).status_code == 400
