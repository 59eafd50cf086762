"""The page's requests, without a browser."""

import pytest

from lpdash.web import create_app
from lpdash.web.many_view import batches, steps
from lpdash.web.series_view.cache import ExpiringCache
from tests.many.panels import walks

ABOUT = {"query": "v=3&preset=paper", "file": "a.csv", "options": {}, "parts": [], "mixed": False}


@pytest.fixture(scope="module")
def ask():
    client = create_app().server.test_client()
    return lambda step, **more: client.post(f"/many/_page/{step}", **more)


@pytest.fixture(scope="module")
def series(ask):
    headers = {"X-Reading": '{"file": "a.csv", "options": {}}'}
    return ask("read", data=walks(3, 120).rename_axis("date").to_csv(), headers=headers).json[
        "series"
    ]


@pytest.fixture(scope="module")
def replays(ask, series):
    done = [ask("replay", json=ABOUT | {"series": [each]}).json["done"][0] for each in series]
    return [[each["name"], replay] for each, replay in zip(series, done, strict=True)]


def test_a_worker_that_never_saw_the_series_gives_the_same_rows(ask, series, replays, monkeypatch):
    ranking = ask("rank", json=ABOUT | {"replays": replays, "frequency": "monthly"}).json["ranking"]
    asked = ABOUT | {"ranking": ranking, "series": series[:1]}
    first = ask("summarise", json=asked).json
    monkeypatch.setattr(steps, "_CACHE", ExpiringCache(0, 60))
    assert ask("summarise", json=asked).json == first
    patient = asked | {"series": [series[0] | {"may_wait": True}]}
    assert ask("summarise", json=patient).json == {"done": [None]}
    assert first["done"][0]["row"]["name"] == "s0"


def test_a_request_stops_when_its_time_is_up(ask, series, monkeypatch):
    monkeypatch.setattr(batches, "_SECONDS_PER_REQUEST", -1)
    assert len(ask("replay", json=ABOUT | {"series": series}).json["done"]) == 1


def test_damaged_requests_are_turned_down(ask, replays):
    name, replay = replays[0]
    for step, asked in [
        ("replay", {}),
        ("rank", {"frequency": None, "replays": []}),
        ("rank", {"frequency": None, "replays": replays * 100}),
        ("rank", {"frequency": None, "replays": [[name, [replay[0][:40], *replay[1:]]]]}),
        ("rank", {"frequency": None, "replays": replays, "query": "v=3&h=4"}),
        ("summarise", {"ranking": "AAAA", "series": []}),
        ("download", {"kind": "workbook", "ranking": "", "outcomes": [["a", 1]]}),
    ]:
        assert ask(step, json=ABOUT | asked).status_code == 400
    assert ask("other", json=ABOUT).status_code == 404
