import csv
import io

import pytest

import lpdash

# The 13-term Henderson filter's real-time Musgrave weights, as X-11's documentation lists them.
MUSGRAVE = [-0.09186, -0.05811, 0.01202, 0.11977, 0.24390, 0.35315, 0.42113]


def weights(tab):
    return [trace for trace in tab.traces() if "xaxis" not in trace][-1]["y"]


def legend(tab):
    return [trace["name"] for trace in tab.traces() if trace.get("showlegend", True)]


def test_it_opens_on_musgraves_filter_with_all_three_panels_in_view(tab):
    tab.open()
    assert weights(tab) == pytest.approx(MUSGRAVE, abs=1e-5)
    assert {trace.get("yaxis", "y") for trace in tab.traces()} == {"y", "y2", "y3"}
    assert tab.page.evaluate("document.documentElement.scrollHeight") <= 768
    assert "I/C = 3.5" in tab.hint("ratio")


def test_each_slider_drives_the_chart_from_the_keyboard(tab):
    tab.open("?family=QL").slide("h", times=2).slide("q").slide("degree").slide("ratio", "End")
    expected = lpdash.design("QL", h=8, q=1, degree=4, ratio=float("inf"))
    assert weights(tab) == pytest.approx(expected.weights)
    assert tab.value("ratio") == "∞"
    assert tab.slide("ratio", "Home").value("ratio") == "0"


def test_one_click_sets_up_each_of_the_papers_figures(tab):
    tab.open("?h=20&kernel=uniform").press("Figure 3")
    assert legend(tab) == ["Symmetric (final)", *(f"q = {q}" for q in range(6))]
    assert tab.text("leverage") == "0.955"
    for figure, family in (("Figure 4", "LC"), ("Figure 5, QL", "QL"), ("Figure 5, CQ", "CQ")):
        tab.press(figure)
        assert tab.value("family") == family
        assert {"δ²/σ² = 0", "δ²/σ² = ∞"} < set(legend(tab))
        assert sum(trace.get("yaxis") == "y4" for trace in tab.traces()) == 7


def test_a_long_filter_can_be_seen_on_long_cycles_alone(tab):
    assert tab.open().field("cycles").is_hidden()
    tab.type("h", 60).choose("cycles", "long")
    gain = [trace for trace in tab.traces() if trace.get("yaxis") == "y2"][-1]
    assert gain["customdata"][-1] == pytest.approx(24)
    assert gain["y"] == pytest.approx(lpdash.design("LC", 60).gain(gain["x"]))
    assert "24(π/12)" in tab.text("filter-chart")


def test_table_1_has_the_papers_leverages(tab):
    tab.open().choose("tab", "leverage")
    row = tab.page.get_by_role("row", name="q = 0").get_by_role("cell")
    assert row.all_text_contents()[:4] == ["0.2457", "0.5856", "0.8356", "0.9552"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("h", "", "is empty"),
        ("h", "201", "200"),
        ("q", "9", "cannot be above h = 6"),
        ("ratio", "much", "plain number"),
    ],
)
def test_a_bad_value_is_refused_in_place_and_the_filter_stays(tab, name, text, message):
    tab.open().type(name, text)
    assert message in tab.refusal(name)
    assert weights(tab) == pytest.approx(MUSGRAVE, abs=1e-5)


def test_settings_without_a_solution_explain_themselves_and_leave_no_stale_chart(tab):
    tab.open("?family=DAF").type("h", 2)
    assert "Lower the degree" in tab.text("filter-problem")
    assert tab.traces() == []
    assert len(weights(tab.type("degree", 1))) == 3
    assert tab.text("filter-problem") == ""


def test_a_control_without_effect_is_disabled_and_says_why(tab):
    tab.open().choose("family", "DAF")
    assert tab.slider("ratio").get_attribute("data-disabled") is not None
    assert "Only LC, QL and CQ" in tab.hint("ratio")


def test_other_families_show_only_their_own_controls(tab):
    tab.open().choose("family", "FST").type("smoothness", 0.5).type("timeliness", 0.25)
    expected = lpdash.design("FST", 6, 0, smoothness=0.5, timeliness=0.25)
    assert weights(tab) == pytest.approx(expected.weights)
    assert tab.field("ratio").is_hidden()
    assert len(weights(tab.choose("family", "CLF"))) == 7
    assert tab.field("smoothness").is_hidden()


def test_pasted_weights_are_measured_and_malformed_ones_named(tab):
    tab.open().choose("family", "custom").type("weights", "1/4 1/2 1/4").type("future", 1)
    assert (tab.text("noise"), tab.text("preserved")) == ("0.375", "Degree 1")
    assert "two" in tab.type("weights", "1 two 3").text("filter-problem")
    assert tab.value("weights") == "1 two 3"


def test_up_to_five_pins_show_in_every_panel_and_in_the_criteria(tab):
    tab.open("?h=10&pins=" + ",".join(f"family:LC~h:{h}" for h in range(6, 10)))
    tab.press("Pin to compare").slide("h")
    assert "5 pins is the most" in tab.press("Pin to compare").text("page")
    panels = [t.get("yaxis", "y") for t in tab.traces() if t["name"].startswith("E: ")]
    assert panels == ["y", "y2", "y3"]
    tab.press("Remove pin A").choose("tab", "criteria")
    _, content = tab.download("Criteria CSV")
    rows = {row[0]: row[1:-1] for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))}
    assert [name[0] for name in rows["criterion"]] == ["L", "A", "B", "C", "D"]
    assert float(rows["leverage"][1]) == pytest.approx(lpdash.design("LC", 7).leverage)


def test_a_click_on_the_trade_off_chooses_that_filter(tab):
    tab.open("?tab=tradeoff")
    place = [trace["name"] for trace in tab.traces()].index("CN")
    point = tab.page.locator("#filter-chart .scatterlayer .trace").nth(place).locator(".point")
    box = point.bounding_box()
    tab.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=100)
    tab.page.wait_for_url("**family=CN**")
    assert tab.settle().value("family") == "CN"


def test_weights_download_as_csv(tab):
    name, content = tab.open().download("Download weights CSV")
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))[1:8]
    assert name == "lpdash-weights-lc-h6-q0.csv"
    assert [float(row[1]) for row in rows] == pytest.approx(MUSGRAVE, abs=1e-5)


@pytest.mark.parametrize(("kind", "opening"), [("svg", b"<svg"), ("png", b"\x89PNG")])
def test_charts_save_as_pictures(tab, kind, opening):
    name, content = tab.open().download(f"Save the chart as {kind.upper()}")
    assert name == f"lpdash-response-lc-h6-q0.{kind}"
    assert content.startswith(opening)


@pytest.fixture
def slow_tab(tab):
    """Each request waits in the page, so that the next thing done overtakes it."""
    tab.open().page.evaluate(
        """() => {
            window.promptFetch = fetch;
            window.fetch = (...asked) => lpdash.pause(150).then(() => promptFetch(...asked));
        }"""
    )
    yield tab
    tab.page.evaluate("() => { window.fetch = promptFetch; }")


def test_a_click_straight_after_typing_uses_what_was_typed(slow_tab):
    tab = slow_tab
    tab.box("ratio").fill("0.5")
    assert "δ²/σ²=0.5" in tab.press("Pin to compare").text("pin-list")
    tab.box("h").fill("9")
    assert tab.download("Save the chart as PNG")[0] == "lpdash-response-lc-h9-q0.png"
    tab.box("h").fill("8")
    assert tab.download("Download weights CSV")[0] == "lpdash-weights-lc-h8-q0.csv"
    tab.box("h").fill("12")
    assert tab.press("Figure 3").value("h") == "6"


def test_a_hidden_curve_stays_the_only_hidden_one_as_pins_come_and_go(tab):
    def hidden():
        return {trace["name"] for trace in tab.traces() if trace.get("visible") == "legendonly"}

    tab.open("?overlay=families").page.locator(".legend .traces", has_text="QL").click()
    tab.page.wait_for_function(
        "plot => plot.data.some((trace) => trace.visible)", arg=tab.plot().element_handle()
    )
    for button in ("Pin to compare", "Remove pin A"):
        tab.press(button)
        assert hidden() == {"QL"}


def test_a_hidden_pin_stays_hidden_when_its_letter_changes(tab):
    tab.open("?pins=family:QL~h:6,family:CQ~h:6")
    tab.page.locator(".legend .traces", has_text="B: CQ").click()
    tab.page.wait_for_function(
        "plot => plot.data.some((trace) => trace.visible)", arg=tab.plot().element_handle()
    )
    assert tab.press("Remove pin A").trace("A: CQ")["visible"] == "legendonly"


def test_a_zoom_outlives_a_drag_and_can_be_undone(tab):
    def lags():
        return tab.settle().plot().evaluate("plot => plot._fullLayout.xaxis.range")

    tab.open()
    whole = lags()
    tab.plot().evaluate("plot => Plotly.relayout(plot, {'xaxis.range': [-3, 1]})")
    tab.settle().drag("q", 0.5)
    assert lags() == [-3, 1]
    tab.let_go()
    assert lags() == [-3, 1]
    tab.press("Reset zoom")
    assert lags() == whole


def test_a_file_of_weights_is_read_into_the_box(tab, tmp_path):
    (tmp_path / "mine.csv").write_bytes(tab.open("?h=3&overlay=q").download("weights CSV")[1])
    with tab.open("?family=custom").page.expect_file_chooser() as opened:
        tab.press("Load a file of weights")
    opened.value.set_files(tmp_path / "mine.csv")
    tab.page.wait_for_url("**filters=**")
    assert weights(tab.settle().slide("q")) == pytest.approx(lpdash.design("LC", 3, 1).weights)
