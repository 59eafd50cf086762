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


def test_a_pin_of_a_table_keeps_every_q_and_leaves_the_table_as_it_was_pasted(visit):
    filters = [lpdash.design("CLF", 6, q) for q in range(7)]
    table = "\n".join(" ".join(f"{weight:.6f}" for weight in each.weights) for each in filters)
    page = visit("?v=3&family=custom").type("weights", table).press("pin").type("tab", "criteria")
    rows = page.get("filter-table")["props"]["rows"]
    assert [row[1] for row in rows] == [row[2] for row in rows]
    page.type("q", 3).press("use-0")
    assert (page.value("weights"), page.value("q")) == (table, "0")
    page.type("family", "QL").type("weights", "1 2").press("use-0").type("q", 3).type(
        "tab", "panels"
    )
    assert weights(page) == pytest.approx(filters[3].weights, abs=1e-5)


def test_a_figure_of_the_paper_keeps_the_pins(visit):
    page = visit("?v=3&family=QL&h=9").press("pin").press("Figure 3")
    assert weights(page, "A: QL h=9") == pytest.approx(lpdash.design("QL", 9).weights)


def test_hodrick_prescott_opens_on_its_own_ends_with_the_units_lambda(visit):
    page = visit("?v=3&kernel=uniform&h=4&unit=quarter").type("target", "hp")
    assert (page.value("lam"), page.value("family"), page.complaints) == ("1600", "DAF", [])
    assert "9.9 years" in page.own("lam-hint")
    assert weights(page)[-1] == pytest.approx(0.2006, abs=5e-5)
    assert weights(page, "Symmetric").max() == pytest.approx(0.0561, abs=5e-5)
    assert "no local polynomial" in page.own("degree-hint")
    page.type("lam", 400).type("family", "LC").type("ratio", 0)
    expected = lpdash.design("LC", target="hp", lam=400, ratio=0)
    assert weights(page) == pytest.approx(expected.weights)


def test_a_pin_keeps_its_final_trend_when_the_page_has_another(visit):
    page = visit("?v=3&unit=quarter&target=baxter_king&h=8&family=CN").press("pin")
    page.type("unit", "month").type("target", "spencer")
    expected = lpdash.design("CN", 8, target="baxter_king", per_year=4).weights
    assert weights(page, "A: ") == pytest.approx(expected)
    assert weights(page.press("use-0")) == pytest.approx(expected)


def test_a_setting_that_does_not_suit_the_final_trend_is_dropped_with_the_reason(visit):
    page = visit("?v=3&target=spencer&family=FST&h=9&kernel=uniform")
    assert page.query == "v=3&target=spencer"
    assert all(words in page.complaints[0] for words in ("15 terms", "no kernel", "FST aims at"))


def test_own_symmetric_weights_are_kept_as_typed_and_checked_in_words(visit):
    page = visit("").type("target", "custom").type("target-weights", "0.2 0.5 0.3")
    assert "must be symmetric" in page.text("filter-problem")
    assert (page.value("target-weights"), page.chart) == ("0.2 0.5 0.3", None)
    assert "Type or paste" in page.type("target-weights", "").text("filter-problem")
    assert weights(page.type("target-weights", "1/4 1/2 1/4"), "Symmetric").tolist() == [
        0.25,
        0.5,
        0.25,
    ]


def test_an_ic_ratio_and_the_ratio_take_each_others_place(visit):
    page = visit("?v=3&family=Musgrave").type("ic", 2)
    assert weights(page) == pytest.approx(lpdash.design("LC", ratio=1 / np.pi).weights)
    assert "ic=" not in page.type("ratio", 0.1).query
    assert "ratio=" not in page.type("ic", 3).query
