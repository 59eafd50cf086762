"""Journeys through the Filters view that need no browser."""

import base64

import numpy as np
import pytest

import lpdash
from lpdash.filters import mean_delay
from lpdash.web.app import VIEWS

TABLE = "0.2 0.3 0.5\n0.1 0.2 0.4 0.3\n0.1 0.2 0.4 0.2 0.1"


def weights(page, name="Current"):
    trace = next(each for each in page.chart["data"] if each["name"].startswith(name))
    return np.frombuffer(base64.b64decode(trace["y"]["packed"]))


@pytest.mark.parametrize(
    "query",
    ["family=custom&weights=1+1+1+1&future=2&q=5", "family=CLF&h=20&q=1", "family=DFA&degree=1"],
)
def test_a_click_on_the_trade_off_gives_the_filter_that_was_drawn_there(visit, query):
    address = f"?v=3&tab=tradeoff&{query}"
    points = [trace for trace in visit(address).chart["data"] if "customdata" in trace]
    assert len(points) > 5
    for trace in points[:5]:
        place = len(trace["customdata"]) // 2
        page = visit(address).click(customdata=trace["customdata"][place]).type("tab", "panels")
        chosen = lpdash.Filter(weights(page), int(page.value("q")))
        delays = trace["x"]
        if isinstance(delays, dict):
            delays = np.frombuffer(base64.b64decode(delays["packed"]))
        assert mean_delay(chosen) == pytest.approx(delays[place]), trace["name"]


@pytest.mark.parametrize("family", ["DFA", "FST"])
def test_a_familys_own_degree_stays_with_it(visit, family):
    page = visit("?overlay=families").type("family", family).type("degree", 1)
    assert weights(page, "DAF") == pytest.approx(lpdash.design("DAF", 6, 0).weights)
    assert page.type("family", "DAF").value("degree") == "3"
    assert page.type("degree", 2).type("family", "QL").value("degree") == "2"


def test_a_damaged_pin_is_named_and_the_others_stay(visit):
    page = visit("?pins=family:QL,family:LC~h:banana,family:CN")
    assert "Pin 2 of 3" in page.own("notices")
    assert [pin[:9] for pin in page.text("pin-list").split("×")[:2]] == ["A: QL h=6", "B: CN h=6"]


def test_a_table_of_weights_gives_a_filter_for_each_q(visit):
    page = visit("").type("family", "custom").type("weights", TABLE)
    assert (page.value("weights"), page.stops("q")) == (TABLE, ["0", "1", "2"])
    assert weights(page.slide("q", 1)) == pytest.approx([0.1, 0.2, 0.4, 0.3])
    assert weights(page, "Symmetric") == pytest.approx([0.1, 0.2, 0.4, 0.2, 0.1])
    linked = visit("?v=3&family=custom&q=1&filters=" + TABLE.replace("\n", "|"))
    assert linked.chart == page.chart
    assert weights(page.type("weights", "0.5 0.5")) == pytest.approx([0.5, 0.5])


def test_an_edit_that_is_sent_again_is_applied_once(visit):
    page = visit("")
    edits = [{"number": 1, "changes": [("pin", "1")]}, {"number": 2, "changes": [("h", "7")]}]
    page.set("filters-edits", "data", edits[:1]).set("filters-edits", "data", edits)
    assert (page.text("pin-list").count("×"), page.value("h"), page.complaints) == (1, "7", [])


@pytest.mark.parametrize("path", VIEWS)
def test_drawing_changes_no_setting_and_has_few_outputs(path):
    view = VIEWS[path]
    state = view.form.open("v=3&h=4&q=9&ratio=0.1&tab=vintages&asof=1800").state
    before = state.address.query()
    view.show_controls(state)
    for drawing in view.drawings:
        assert len(drawing(state)) == len(drawing.outputs) <= 15
    assert state.address.query() == before
