"""The lessons in a real browser, worked from the keyboard."""

import csv
import itertools
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from lpdash.web.address import FORMAT_VERSION
from tests.browser.harness import ROOT

SLUGS = [
    "local-fit",
    "gain-and-phase",
    "end-of-sample",
    "bias-and-variance",
    "laboratory",
    "real-data",
    "shocks",
    "forecasts",
    "output-gap",
]
REFERENCE = Path(__file__).parents[1] / "filters" / "reference"
# Text in the chart that leaves its frame, or that runs into other text.
CLASHES = """() => {
  const plot = document.querySelector(".chart .plot"), frame = plot.getBoundingClientRect();
  const texts = [...plot.querySelectorAll("text"), ...document.querySelectorAll(".chart .button")]
    .map((text) => [text.textContent, text.getBoundingClientRect(), plot.contains(text)])
    .filter(([words, box]) => words && box.width);
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
  const outside = (box) => box.left < frame.left - 1 || box.right > frame.right + 1
    || box.top < frame.top - 1 || box.bottom > frame.bottom + 1;
  return texts.flatMap(([words, box, inPlot], at) => [
    ...(inPlot && outside(box) ? [`cut off: ${words}`] : []),
    ...texts.slice(0, at).filter(([, other]) => meet(box, other)).map(([w]) => `${w} / ${words}`),
  ]);
}"""


def jdemetra(family, q):
    """JDemetra+'s 13-term weights; for LC, at Musgrave's ratio."""
    cases = json.loads((REFERENCE / "jdemetra_weights.json").read_text())["cases"]
    wanted = {"family": family, "h": 6, "degree": 3, "kernel": "henderson"}
    return np.array(next(c for c in cases if wanted.items() <= c.items())["weights_by_q"][q])


def example(name):
    return pd.read_csv(ROOT / "lpdash" / "examples" / f"{name}.csv", index_col=0).iloc[:, 0]


def finding(tab):
    return tab.page.locator(".finding").text_content()


def numbers(tab):
    """The bold figures of the sentence under the chart."""
    bold = " ".join(tab.page.locator(".finding b").all_text_contents())
    return [float(text.replace(",", "")) for text in re.findall(r"\d[\d,.]*", bold)]


def follow(tab, id):
    title = tab.page.title()
    tab.page.press(f"#{id}", "Enter")
    tab.page.wait_for_function("title => document.title !== title", arg=title)
    return tab.settle()


def full_view(tab):
    return follow(tab, tab.page.get_attribute(".caption a", "id"))


def drawn_weights(tab, family):
    return tab.trace(f"Current: {family}")["y"]


def test_the_opening_page_leads_through_every_lesson_with_the_visitors_settings(tab):
    own = f"v={FORMAT_VERSION}&h=9"
    tab.open(f"learn?{own}")
    questions = tab.page.locator(".questions h2").all_text_contents()
    assert len(questions) == len(SLUGS)
    follow(tab, "begin")
    for slug, question in zip(SLUGS, questions, strict=True):
        assert tab.page.url == f"{tab.url}learn/{slug}?{own}"
        assert tab.page.locator("h1").text_content() == question
        if slug != SLUGS[-1]:
            follow(tab, "next")
    assert SLUGS[-2] in follow(tab, "previous").page.url


def test_sliding_the_window_gives_hendersons_average_of_the_new_months(tab):
    tab.open("learn/local-fit").slide("month", times=2)
    expected = example("housing")["2005-09":"2006-09"] @ jdemetra("DAF", 6)
    assert "March 2006" in finding(tab)
    assert numbers(tab) == pytest.approx([expected, expected, 24], abs=0.051)
    tab.slide("curve", "Home")
    assert numbers(tab)[2] == 14
    weights = tab.trace("Weights")["y"]
    assert drawn_weights(full_view(tab), "DAF") == pytest.approx(weights)


def test_the_wave_shrinks_and_lags_as_musgraves_weights_say(tab):
    tab.open("learn/gain-and-phase").slide("period", times=4)
    omega = 2 * np.pi / 8
    response = jdemetra("LC", 0) @ np.exp(1j * omega * np.arange(-6, 1))
    gain, delay = abs(response), -np.angle(response) / omega
    assert numbers(tab) == [round(100 * gain), round(delay, 2)]
    assert max(tab.trace("Wave out")["y"]) == pytest.approx(gain, abs=1e-3)
    tab.field("filter", ":checked").press("ArrowLeft")
    assert "exactly on time" in finding(tab.settle())
    assert drawn_weights(full_view(tab), "DAF") == pytest.approx(jdemetra("DAF", 6))


def test_the_leverage_follows_the_papers_table(tab):
    with (REFERENCE / "paper_table1.csv").open() as file:
        table = np.array(list(csv.reader(file))[1:], dtype=float)[:, 1:]
    tab.open("learn/end-of-sample")
    assert np.array(tab.trace("Leverage")["z"]) == pytest.approx(table, abs=1e-4)
    assert numbers(tab)[0] == 0.955
    assert numbers(tab.slide("later"))[0] == pytest.approx(table[1, 3], abs=6e-4)
    assert numbers(tab.slide("curve"))[0] == pytest.approx(table[1, 4], abs=6e-4)
    assert float(full_view(tab).text("leverage")) == pytest.approx(table[1, 4], abs=6e-4)


def test_the_dial_at_musgraves_mark_splits_his_filters_error(tab):
    tab.open("learn/bias-and-variance?dial=0.74").slide("dial").slide("swing", "ArrowLeft")
    revision = jdemetra("DAF", 6) - np.pad(jdemetra("LC", 0), (0, 6))
    cycle = 6 * np.sin(2 * np.pi * np.arange(48) / 36)
    variance, squared_bias = revision @ revision, np.mean(np.correlate(cycle, revision) ** 2)
    total = variance + squared_bias
    assert numbers(tab)[:2] == [round(total, 3), round(100 * variance / total)]
    weights = drawn_weights(full_view(tab), "LC")
    assert weights == pytest.approx(jdemetra("LC", 0), abs=1e-5)


def test_the_laboratory_scores_the_series_that_its_settings_describe(tab):
    tab.open("learn/laboratory")
    assert finding(tab).startswith("QL wins")
    tab.slide("slope").slide("cycle", "ArrowLeft").slide("noise", "End").slide("seed")
    months = np.arange(-6, 720)
    truth = 0.2 * months + 9 * np.sin(2 * np.pi * months / 36)
    observed = truth + 5 * np.random.RandomState(2).standard_normal(len(months))

    def error(weights):
        return np.sqrt(np.mean((np.correlate(observed, weights) - truth[6:]) ** 2))

    errors = tab.trace("<b>Error")["x"]
    assert errors[::4] == pytest.approx([error(jdemetra("LC", 0)), error(jdemetra("DAF", 0))])
    assert finding(tab).startswith("LC wins")
    stated = numbers(tab)[0]
    assert stated == round(min(errors), 3)
    assert stated == round(error(drawn_weights(full_view(tab), "LC")), 3)


def test_a_typed_value_out_of_range_is_refused_and_the_chart_stays(tab):
    before = finding(tab.open("learn/laboratory"))
    tab.type("noise", 99)
    assert "from 0.1 to 5" in tab.refusal("noise")
    assert (finding(tab), tab.value("noise")) == (before, "1")


def test_real_data_chooses_the_window_that_refitting_without_each_point_would(tab):
    tab.open("learn/real-data")
    tab.choose("example", "production")
    y = example("production").to_numpy()

    def left_out_error(h):
        lags = np.delete(np.arange(-h, h + 1), h)
        kernel = np.prod([(h + i) ** 2 - lags**2.0 for i in (1, 2, 3)], axis=0)
        windows = y[np.arange(h, len(y) - h) + lags[:, None]]
        return np.mean((np.polyfit(lags, windows, 3, w=np.sqrt(kernel))[-1] - y[h:-h]) ** 2)

    h = min(range(2, 31), key=left_out_error)
    assert numbers(tab.settle()) == [h, 2 * h + 1]
    tab.field("step", ":checked").focus()
    for drawn in ("DAF", "Final trend", "Out of sample"):
        tab.page.keyboard.press("ArrowRight")
        assert tab.settle().trace(drawn)
    full_view(tab)
    assert "series?" in tab.page.url
    assert (tab.value("data"), tab.value("h")) == ("production", str(h))
    assert "could not be used" not in tab.notices()


def test_show_me_sets_the_controls_and_back_undoes_it(tab):
    before = finding(tab.open("learn/end-of-sample?curve=5"))
    tab.press("Show me")
    assert numbers(tab)[0] == 0.456
    assert tab.slider("curve").get_attribute("aria-valuetext") == "3: a cubic"
    tab.page.go_back()
    expect(tab.page.locator(".finding")).to_have_text(before, timeout=60_000)


def test_a_shock_dropped_with_a_click_bends_the_trend_until_it_is_set_aside(tab):
    tab.open("learn/shocks").slide("size", "Home")
    area = tab.plot().locator(".nsewdrag").first
    box = area.bounding_box()
    # Month 9, on an axis from 0.3 to 36.7, and well clear of its dot.
    area.click(position={"x": box["width"] * 8.7 / 36.4, "y": box["height"] - 10}, force=True)
    expect(tab.slider("month")).to_have_attribute("aria-valuetext", "9")

    def bend():
        return np.subtract(tab.settle().trace("Today's trend")["y"], tab.trace("If no shock")["y"])

    assert bend()[2:15] == pytest.approx(-20 * jdemetra("DAF", 6))
    assert tab.trace("<b>DAF")["y"][6:] == pytest.approx(jdemetra("DAF", 0)[::-1])
    tab.field("treatment", ":checked").press("ArrowRight")
    assert np.abs(bend()).max() < 0.05 * 20
    assert finding(tab).startswith("The search finds an outlier in month 9.")


def test_on_a_phone_the_chart_and_its_finding_follow_a_held_slider(tab, window):
    window(390, 844)
    tab.open("learn/local-fit").drag("month", 0.1).drag("month", 0).settle()
    assert "In January 2004" in finding(tab)
    assert tab.trace("Estimate")["x"] == [2004]
    chart, dock = (tab.page.locator(part).bounding_box() for part in (".chart", ".dock"))
    assert 0 <= chart["y"] < chart["y"] + chart["height"] < dock["y"] < 844
    assert tab.let_go().page.url.endswith("month=1")


@pytest.mark.parametrize(
    ("slug", "name"), [("shocks", "month"), ("bias-and-variance", "dial"), ("output-gap", "later")]
)
def test_a_held_slider_draws_every_part_of_the_chart(tab, slug, name):
    marks = """plot => [...plot.querySelectorAll(".cartesianlayer .trace path")]
      .map((path) => path.style.fill + path.style.stroke).sort()"""
    tab.open(f"learn/{slug}")
    for share in (0.75, 0.85, 0.95):
        tab.drag(name, share).settle()
    assert tab.plot().evaluate(marks) == tab.let_go().plot().evaluate(marks)


def test_the_typesetter_is_fetched_only_for_a_link_that_unfolds_the_formulas(tab):
    fetched = "performance.getEntriesByType('resource').some(({name}) => name.includes('mathjax'))"
    assert not tab.load("learn/real-data").page.evaluate(fetched)
    tab.open("learn/real-data?formulas=1").page.wait_for_selector("mjx-container[display] svg")
    assert tab.page.evaluate(fetched)


def test_formulas_unfold_typeset_and_every_page_passes_axe_in_both_themes(tab, window):
    themes = itertools.cycle(["dark", "light"])

    def violations():
        found = tab.settle().serious_violations()
        # The next page starts in the other theme.
        window(theme=next(themes))
        return found + tab.settle().serious_violations()

    tab.open("learn")
    assert violations() == []
    fold, formulas = tab.page.get_by_role("button", name="Formulas"), tab.page.locator(".formulas")
    for slug in SLUGS:
        follow(tab, f"to-{slug}")
        assert formulas.text_content() == ""
        fold.press("Enter")
        formulas.locator("mjx-container[display] svg").first.wait_for()
        expect(formulas).not_to_contain_text(re.compile(r"[$\\]"), timeout=60_000)
        assert formulas.locator("[data-mjx-error]").count() == 0
        assert fold.get_attribute("aria-expanded") == "true"
        assert violations() == []
    tab.page.keyboard.press("Enter")
    tab.page.wait_for_selector(".formulas:empty", state="attached")


def in_view(tab, selector):
    """Whether it lies whole within the window, and above a phone's sliders."""
    box, dock = tab.page.locator(selector).bounding_box(), tab.page.locator(".knobs").bounding_box()
    is_docked = tab.page.viewport_size["width"] <= 760
    bottom = dock["y"] if is_docked else tab.page.viewport_size["height"]
    return 0 <= box["y"] < box["y"] + box["height"] <= bottom + 1


def test_on_a_phone_show_me_and_the_sliders_keep_the_finding_in_view(tab, window):
    window(390, 664)
    tab.open("learn/laboratory").press("Show me")
    assert finding(tab).startswith("LC wins")
    assert in_view(tab, ".finding")
    # Down among the scores, the finding stays at the top of the screen.
    tab.page.evaluate("scrollBy(0, 400)")
    assert in_view(tab.drag("noise", 0.2).let_go(), ".finding")


@pytest.mark.parametrize("width", [320, 390])
def test_on_a_phone_the_sliders_leave_next_clear(tab, window, width):
    window(width, 664)
    for slug in sorted(set(SLUGS) - {"real-data"}):
        tab.open(f"learn/{slug}").page.evaluate("scrollTo(0, document.body.scrollHeight + 999)")
        assert in_view(tab, "#next"), slug


def test_on_the_projector_each_lesson_is_whole_and_in_large_type(tab, window):
    window(1024, 768)
    tab.open("learn/local-fit?month=30").page.get_by_role("link", name="Projector").click()
    expect(tab.page).to_have_url(re.compile("month=30&projector=1"))
    size = "node => parseFloat(getComputedStyle(node).fontSize)"
    for slug in SLUGS:
        if slug != SLUGS[0]:
            follow(tab, f"to-{slug}")
        assert all(in_view(tab.settle(), part) for part in (".knobs", ".chart", ".finding"))
        assert tab.page.evaluate("document.documentElement.scrollHeight") == 768
        assert tab.page.locator(".finding").evaluate(size) > 22
        assert tab.plot().locator(".ytick text").first.evaluate(size) > 15
        assert tab.page.evaluate(CLASHES) == [], tab.page.url


@pytest.mark.parametrize(("width", "height"), [(390, 844), (1366, 768), (1920, 1080)])
def test_nothing_overlaps_jumps_or_is_cut_off(tab, window, width, height):
    window(width, height)
    assert tab.open("learn").page.evaluate(CLASHES) == []
    place = """() => {
      const { top, height } = document.getElementById("lesson-chart").getBoundingClientRect();
      return [Math.round(top + scrollY), height, document.documentElement.scrollWidth];
    }"""
    for slug in SLUGS:
        top, tall, wide = follow(tab, f"to-{slug}").page.evaluate(place)
        assert wide == width
        assert width < 1366 or top + tall < height
        assert tab.page.evaluate(CLASHES) == [], tab.page.url
        if width == 1920:
            continue  # The same layout as a laptop's, with more room.
        sliders = tab.page.locator(".knobs [role=slider]").all()
        moves = [(slider, key) for slider in sliders for key in ("Home", "End")]
        moves += [(radio, "Space") for radio in tab.page.locator(".knobs [type=radio]").all()]
        for control, key in moves:
            control.press(key)
            assert tab.settle().page.evaluate(place) == [top, tall, wide], tab.page.url
            assert tab.page.evaluate(CLASHES) == [], tab.page.url
