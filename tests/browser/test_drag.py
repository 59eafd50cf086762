"""What is drawn while a slider is held, and once it is let go."""

import json

import numpy as np
import pytest

import lpdash
from tests.browser.harness import CALLBACKS
from tests.browser.test_filters import weights
from tests.browser.test_series import drawn, same


def held_at(tab, name):
    return tab.settle().field(name, ".field-head").get_attribute("data-readout")


def test_a_drag_draws_the_filter_layers_own_output_and_the_figures_follow(tab):
    tab.open("?family=QL")
    seen = set()
    for share in (0.3, 0.5, 0.7):
        ratio = float(held_at(tab.drag("ratio", share), "ratio"))
        expected = lpdash.design("QL", 6, 0, ratio=ratio)
        assert weights(tab) == pytest.approx(expected.weights)
        assert tab.text("leverage") == f"{expected.leverage:.3f}"
        assert f"δ/σ = {ratio**0.5:.2g}" in tab.hint("ratio")
        seen.add(ratio)
    assert len(seen) == 3
    assert "ratio" not in tab.page.url
    assert float(tab.let_go().value("ratio")) == ratio
    assert f"ratio={ratio:g}" in tab.page.url


def test_a_resting_thumb_gets_its_own_date_among_more_than_are_fetched_ahead(tab):
    tab.open("series?tab=vintages")
    dates = lpdash.read_example("housing").index.strftime("%Y-%m")
    thumb, steps_back = tab.slider("asof"), []
    for share in (0.3, 0.504, 0.508, 0.512):
        date = held_at(tab.drag("asof", share), "asof")
        place, end = (int(thumb.get_attribute(f"aria-value{key}")) for key in ("now", "max"))
        assert date == dates[place - end - 1]
        steps_back.append(end - place)
    assert len({steps % 4 for steps in steps_back}) > 1
    assert "when you let go" in tab.text("stage-note")
    assert "Each thin line" in tab.let_go().text("stage-note")


def test_the_chart_follows_a_drag_of_h_before_it_ends(tab):
    tab.open()
    lengths = {len(weights(tab.drag("h", share).settle())) for share in (0.3, 0.5, 1)}
    assert len(lengths) == 3
    assert len(weights(tab.let_go())) == 201
    assert "h=200" in tab.page.url


def test_back_after_a_drag_does_not_ask_for_its_frames_again(tab):
    tab.open("series").choose("tab", "vintages").drag("asof", 0.5).settle().let_go()
    asked = []
    tab.page.route(CALLBACKS, lambda route: (asked.append(route.request), route.continue_()))
    for _ in range(2):
        tab.page.go_back()
        tab.settle()
    assert tab.text("failure") == ""
    assert tab.trace("Real time")
    outputs = [request.post_data_json["output"] for request in asked]
    assert outputs.count("page.children") == 2
    assert "series-frames.data" not in outputs


def test_the_last_value_wins_over_frames_that_arrive_late(tab):
    late = []

    def hold_frames(route):
        if json.loads(route.request.post_data)["output"].endswith("frames.data"):
            late.append(route)
        else:
            route.continue_()

    tab.open().page.route(CALLBACKS, hold_frames)
    tab.drag("q", 0.5).drag("q", 0.84).page.mouse.up()
    tab.page.wait_for_url("**q=5**")
    late[0].continue_()
    assert weights(tab.let_go()) == pytest.approx(lpdash.design("LC", 6, 5).weights)


def test_a_drag_that_ends_where_it_began_leaves_the_chart_as_it_was(tab):
    before = tab.open("?family=DAF&q=3").traces(), tab.text("filter-summary")
    assert len(weights(tab.drag("q", 0).settle())) == 7
    tab.drag("q", 0.5).let_go()
    assert (tab.traces(), tab.text("filter-summary")) == before


def test_a_drag_through_settings_without_a_solution_shows_no_stale_chart(tab):
    tab.open("?family=DAF").drag("h", 0).settle()
    assert "Lower the degree" in tab.text("filter-problem")
    assert tab.plot().is_hidden()
    assert tab.drag("h", 0.3).let_go().plot().is_visible()
    assert tab.text("filter-problem") == ""


def test_a_held_key_moves_the_chart_while_the_server_is_slow(tab):
    def hold_answers(route):
        if "settings.data" not in json.loads(route.request.post_data)["output"]:
            route.continue_()
        else:
            waiting.append(route)

    waiting = []
    tab.open().page.route(CALLBACKS, hold_answers)
    tab.slider("q").focus()
    for _ in range(4):
        tab.page.keyboard.down("ArrowRight")
    tab.page.wait_for_function(
        "plot => plot.data[1].y.length === 11", arg=tab.plot().element_handle()
    )
    tab.page.keyboard.up("ArrowRight")
    assert len(waiting) == 1
    waiting[0].continue_()
    tab.page.unroute_all()
    assert tab.settle().value("q") == "4"


def test_a_step_of_a_slider_is_two_requests(tab):
    requests = "performance.getEntriesByType('resource').map((entry) => entry.name)"
    tab.open().slide("h").page.evaluate("performance.clearResourceTimings()")
    urls = tab.slide("h", times=3).page.evaluate(requests)
    # Chromium also looks up the icon for each new address, and finds it in its cache.
    asked = [url.partition("?")[0] for url in urls if "icon.svg" not in url]
    assert asked == [f"{tab.url}_dash-update-component"] * 3 * 2


def test_a_series_follows_a_drag_of_the_ratio_and_of_q(tab):
    housing = lpdash.read_example("housing")
    tab.open("series?v=3&h=6&family=QL")
    ratio = float(held_at(tab.drag("ratio", 0.8), "ratio"))
    expected = lpdash.analyze(housing, h=6, family="QL", ratio=ratio, preset="agency")
    assert same(drawn(tab, "Real time"), expected.frame["real_time"])
    assert tab.text("headline") == expected.summary.finding
    assert held_at(tab.let_go().drag("q", 0.5), "q") == "3"
    assert same(drawn(tab, "After q more"), expected.estimate(3))
    assert same(drawn(tab.let_go(), "After 3 more"), expected.estimate(3))


@pytest.mark.parametrize(("view", "name"), [("", "ratio"), ("series", "h")])
def test_on_a_phone_the_chart_moves_in_sight_of_the_thumb(new_tab, view, name):
    tab = new_tab(width=390, height=740, has_touch=True, is_mobile=True).open(view)
    before, thumb = tab.traces(), tab.slider(name).bounding_box()
    assert thumb["y"] + thumb["height"] < 740
    touch = tab.context.new_cdp_session(tab.page)
    for kind, across in (("touchStart", 0), ("touchMove", 10), ("touchMove", 20)):
        point = {"x": thumb["x"] + 8 + across, "y": thumb["y"] + 8}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    assert tab.settle().traces() != before
    chart, dock = tab.plot().bounding_box(), tab.page.locator(".dock").bounding_box()
    ends = np.clip([chart["y"], chart["y"] + chart["height"]], 0, dock["y"])
    assert ends[1] - ends[0] > 400
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert f"{name}=" in tab.settle().page.url


def test_frames_are_kept_for_the_next_drag_only_while_the_other_settings_stand(tab):
    tab.open("?family=QL").drag("q", 0.5).settle().let_go()
    tab.page.evaluate("performance.clearResourceTimings()")
    assert len(weights(tab.drag("q", 0.84).settle())) == 12
    assert tab.page.evaluate("performance.getEntriesByType('resource').length") == 0
    tab.let_go().choose("kernel", "uniform").drag("q", 0.5).settle()
    expected = lpdash.design("QL", 6, 3, ratio=float(tab.value("ratio")), kernel="uniform")
    assert weights(tab) == pytest.approx(expected.weights, abs=1e-4)


def test_a_drag_that_starts_from_no_filter_draws_the_first_that_it_meets(tab):
    assert tab.open("?family=DAF&h=1").traces() == []
    h = int(held_at(tab.drag("h", 0.3), "h"))
    assert tab.plot().is_visible()
    assert weights(tab) == pytest.approx(lpdash.design("DAF", h, 0).weights)
    h = int(held_at(tab.drag("h", 0.5), "h"))
    assert len(weights(tab)) == h + 1


def test_a_drag_that_only_moves_points_does_not_lay_the_chart_out_again(tab):
    tab.open("series?v=3&data=housing").drag("q", 0.2).settle().drag("q", 0).settle()
    tab.plot().evaluate("plot => plot.on('plotly_react', () => (window.laidOut = true))")
    heights = {tab.drag("q", share).settle().trace("Revision")["y"][-20] for share in (0.2, 0.5)}
    assert len(heights) == 2
    assert not tab.page.evaluate("window.laidOut")


@pytest.mark.parametrize("name", ["q", "degree", "ratio", "h"])
def test_after_a_drag_the_axes_are_those_of_a_fresh_load(tab, name):
    def ranges():
        return tab.plot().evaluate(
            "plot => ['', 2, 3].flatMap((panel) => plot._fullLayout[`yaxis${panel}`].range)"
        )

    tab.open().drag(name, 0.3).settle().drag(name, 0.9).settle().drag(name, 0.7).settle().let_go()
    after_drag = ranges()
    tab.reload()
    assert after_drag == pytest.approx(ranges())
