"""The What if tab, without a browser."""

import subprocess

import pytest

import lpdash
from lpdash.web import create_app
from tests.renderer import Visitor, over_flask


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


def test_no_slider_runs_x13_and_the_note_says_what_that_costs(client, monkeypatch):
    tab = Visitor(over_flask(client)).open("series?v=3&data=equipment&start=2008&tab=whatif")
    notes = {tab.text("stage-note")}
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("X-13 ran"))
    notes |= {tab.slide("next", place).text("stage-note") for place in (2, 11, 27)}
    notes.add(tab.type("h", 9).text("stage-note"))
    assert len(notes) == 5
    assert all("interpolated" in note for note in notes)
    assert "slider's end" in tab.type("next", 500).text("stage-note")


def test_the_box_takes_a_number_as_the_page_prints_it(client):
    y = 500 * lpdash.read_example("housing")["2005":]
    tab = Visitor(over_flask(client)).open("series?v=3&tab=whatif").upload(y.to_csv().encode())
    note = tab.type("next", "620,000").text("stage-note")
    analysis = lpdash.analyze(y, preset="agency")
    level = analysis.format_level(analysis.what_if(620_000).iloc[-1])
    assert f"comes in at 620,000, the trend would be at {level}" in note
    assert "update may differ" not in note


def test_a_seasonal_series_that_ends_in_zeros_gets_a_slider_from_zero_up(client):
    y = lpdash.read_example("equipment")[-60:].copy()
    y.iloc[-3:] = 0
    tab = Visitor(over_flask(client)).open("series?v=3&tab=whatif").upload(y.to_csv().encode())
    stops = [*map(float, tab.stops("next"))]
    assert 0 <= stops[0] < stops[-1]
    assert "the trend would be at" in tab.text("stage-note")
