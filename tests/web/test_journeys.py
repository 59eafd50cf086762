"""The Series view over several steps: one series after another, an edit after an edit."""

import contextlib
import io
import shlex
from urllib.parse import parse_qsl, urlencode

import numpy as np
import pandas as pd
import pytest

import lpdash
from lpdash.cli import main
from lpdash.web import progress
from lpdash.web.series_view import source
from tests.web.test_filters import TABLE

OWN = {"start": "2001", "shocks": "auto,outlier:2003-05"}


def monthly(seed, count=80, last=0):
    values = 100 + np.random.default_rng(seed).normal(size=count).cumsum()
    values[-1] += last
    dates = pd.date_range("2000", periods=count, freq="MS", name="date")
    return pd.Series(values, dates, name="sales").round(2).to_csv().encode()


def edited(page):
    return page.type("start", "2001").type("point", "2003-05").type("kind", "outlier")


def own(page):
    return {name: text for name, text in parse_qsl(page.query) if name in OWN}


def test_another_upload_of_the_same_name_starts_afresh_and_the_first_comes_back_whole(visit):
    page = edited(visit("series").upload(monthly(1)))
    assert own(page) == OWN
    assert own(page.upload(monthly(2))) == {}
    assert page.chart == visit("series").upload(monthly(2)).chart
    assert own(page.upload(monthly(1))) == OWN


def test_an_example_keeps_its_sample_and_shocks(visit):
    page = edited(visit("series?v=3&data=production"))
    assert own(page.type("data", "housing")) == {}
    assert own(page.upload(monthly(1))) == {}
    assert own(page.type("data", "production")) == OWN


PREPARED = {"preset": "paper", "log": "1", "seasonal": "0", "holidays": "none", "shocks": "auto"}


def preparation(query):
    return {name: text for name, text in parse_qsl(query) if name in PREPARED}


def test_a_preparation_passes_to_no_other_series_and_comes_back_with_its_own(visit):
    page = visit(f"series?v=3&data=production&h=5&{urlencode(PREPARED)}")
    fresh = visit("series?v=3&h=5").upload(monthly(1))
    assert preparation(page.type("data", "gdp").query) == {}
    assert (page.upload(monthly(1)).query, page.chart) == (fresh.query, fresh.chart)
    assert preparation(page.type("log", 1).upload(monthly(2)).query) == {}
    assert preparation(page.type("data", "production").query) == PREPARED
    assert page.press("automatic").query == "v=3&data=production"


def test_a_preparation_waits_while_the_visitor_is_in_many_series(visit):
    page = visit(f"series?v=3&data=indicators&start=1990&h=5&{urlencode(PREPARED)}")
    before = page.settings
    assert before["for_many"] == "v=3&h=5&data=indicators"
    away = page.open(f"many?{before['for_many']}", before["series"]).type("log", 0).settings
    assert page.open(f"series?{away['shared']}", away["series"]).query == before["query"]


def test_a_step_sends_the_upload_twice_and_opens_it_once_in_each_request(visit, monkeypatch):
    page, sent, opened = visit("series").upload(monthly(1)), [], []
    send, open_upload = page.send, source.open_upload
    page.send = lambda *request: sent.append(1) or send(*request)
    monkeypatch.setattr(source, "open_upload", lambda kept: opened.append(1) or open_upload(kept))
    page.type("h", 7)
    assert (len(sent), len(opened)) == (2, 2)


def test_a_file_that_can_never_give_a_trend_is_refused_on_reading(visit):
    def reply(**columns):
        table = pd.DataFrame(columns, pd.date_range("2000", periods=40, freq="MS", name="date"))
        return visit("series").read(table.to_csv().encode())

    rising = np.arange(40.0) ** 2
    assert "constant" in reply(a=5.0)["problem"]
    assert (
        "into pieces" in reply(a=np.where(abs(np.arange(40) - 20) > 13, rising, np.nan))["problem"]
    )
    # Its first piece is long enough, once the sample ends there.
    assert "upload" in reply(a=np.where(abs(np.arange(40) - 25) > 10, rising, np.nan))
    assert reply(total=5.0, b=rising)["upload"]["name"] == "b"


def test_a_box_takes_a_number_as_the_page_prints_it(visit):
    page = visit("series?v=3&data=housing&tab=whatif")
    assert "next=620000" in page.type("next", "620,000").query
    assert "next=1189" in page.type("next", "1,189").query
    assert "read as 1189" in page.own("notices")


def test_back_does_not_hand_one_uploads_settings_to_the_next(visit):
    page = edited(visit("series").upload(monthly(1)))
    then = page.settings
    page.upload(monthly(2)).type("end", "2005")
    memory = page.settings["series"] | {"current": then["series"]["current"]}
    page.open(f"series?{then['query']}", memory)
    assert (own(page), page.value("end")) == ({}, "2005")


def test_shocks_come_back_after_as_in_the_paper(visit):
    page = edited(visit("series"))
    assert own(page.type("paper", 1)) == {"start": "2001"}
    assert own(page.type("paper", 0)) == OWN


def test_a_series_too_short_to_analyse_is_refused_on_reading(visit):
    page = visit("series")
    assert "too short" in page.read(monthly(1, 7))["problem"]
    for count in (8, 9, 14, 15):
        assert page.upload(monthly(1, count)).chart, page.text("series-problem")


@pytest.mark.parametrize("kind", ["outlier", "shift"])
def test_one_click_settles_the_newest_extreme(visit, kind):
    page = visit("series").upload(monthly(1, last=30))
    assert "if it passes" in page.text("headline")
    assert "if it passes" not in page.press(f"settle-{kind}").text("headline")
    assert f"2006-08: {kind}" in page.text("shock-list")
    assert "If you know" not in page.text("questions")


@pytest.mark.parametrize(
    ("query", "h"),
    [
        ("v=3", {"preset": "agency", "h": "x11"}),
        ("v=2", {"preset": "agency", "h": "auto"}),
        ("v=3&preset=paper", {"h": "paper"}),
        ("v=2&preset=paper", {"h": "cv"}),
        ("v=1", {"h": "cv"}),
    ],
)
def test_each_format_of_link_chooses_h_by_the_rule_of_its_time(visit, query, h):
    page = visit(f"series?{query}&data=production")
    expected = lpdash.analyze(lpdash.read_example("production"), **h).h
    assert (page.value("rule"), page.value("h")) == (h["h"], str(expected))
    assert visit(f"series?{page.query}").chart == page.chart


def test_a_ticked_holiday_replaces_automatic_and_is_replaced_by_it(visit):
    page = visit("series?v=3&data=gdp")
    assert page.type("holidays", "auto,diwali").value("holidays") == "diwali"
    assert "diwali" in page.text("command")
    assert page.type("holidays", "auto,diwali").value("holidays") == "auto"
    assert page.type("holidays", "").value("holidays") == "none"
    assert page.type("seasonal", 0).own("holidays-field", "hidden")


def test_a_table_of_weights_is_the_method(visit):
    page = visit("series?v=3&h=9").type("family", "custom").type("weights", TABLE)
    assert (page.value("h"), page.complaints) == ("2", [])
    assert "Your filter" in page.text("method-line")
    assert page.type("tab", "weights").chart


def test_the_evidence_is_computed_once_it_is_reached_and_is_never_left_stale(visit):
    backtest = lpdash.backtest(lpdash.read_example("housing"), preset="agency")
    page = visit("series?v=3&data=housing")
    assert (page.get("ranking"), page.get("verdict-note")) == (None, None)
    main = page.scroll("ranking").get("ranking")["props"]["rows"]
    assert page.get("other-methods") is None
    rest = page.scroll().get("other-methods")["props"]["rows"]
    assert len(main) < len(main + rest) == len(backtest.ranking)
    page.reached = []
    assert page.type("h", 5).type("h", 6).get("ranking") is None
    assert not page.own("in-sample", "open")
    assert page.type("paper", 1).own("in-sample", "open")
    assert "Only h" in page.press("automatic").text("stage-note")


def test_progress_is_told_only_to_the_tab_that_waits_and_only_meanwhile(client):
    def asked(tab):
        return client.get("/_page/progress", headers={"X-Tab": tab}).json

    waiting = client.application.test_request_context(headers={"X-Tab": "mine"})
    with waiting, progress.reporting() as report:
        report(3, 10)
        assert ("3 of 10" in asked("mine"), asked("other")) == (True, None)
    assert asked("mine") is None


@pytest.mark.parametrize(
    "query",
    [
        "noise=1",
        "noise=1&family=QL&ratio=inf&h=4",
        "shocks=auto,shift:1990-Q1,none:1980-Q2&start=1970&end=2005&exclude=1980+to+1982",
        "preset=paper&log=1&shocks=outlier:1990-Q1",
        "preset=paper&family=CLF",
        "family=FST&timeliness=0.2&degree=1&rule=cv&holidays=none",
        "family=custom&weights=1+2+1",
        "family=custom&filters=" + TABLE.replace("\n", "|").replace(" ", "+"),
    ],
    ids=lambda query: query[:24],
)
def test_the_pages_command_and_snippet_give_the_pages_answer(visit, query, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = visit(f"series?v=3&data=gdp&{query}")
    level = page.text("headline").split()[4]
    for run in (
        lambda: main(shlex.split(page.text("command").replace("\\\n", ""))[1:]),
        lambda: exec(page.text("snippet"), {}),
    ):
        printed = io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            assert not run()
        assert level in printed.getvalue()
