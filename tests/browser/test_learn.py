"""The lessons in a real browser, worked from the keyboard."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.browser.harness import ROOT

SLUGS = [
    "local-fit",
    "gain-and-phase",
    "end-of-sample",
    "bias-and-variance",
    "laboratory",
    "real-data",
]
REFERENCE = Path(__file__).parents[1] / "filters" / "reference"
# Text in the chart that leaves its frame, or that runs into other text.
CLASHES = """() => {
  const plot = document.querySelector(".drawn .plot"), frame = plot.getBoundingClientRect();
  const texts = [...plot.querySelectorAll("text"), ...document.querySelectorAll(".drawn .button")]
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


def numbers(tab):
    """The bold figures of the sentence under the chart."""
    bold = " ".join(tab.page.locator("#finding b").all_text_contents())
    return [float(text.replace(",", "")) for text in re.findall(r"\d[\d,.]*", bold)]


def follow(tab, id):
    title = tab.page.title()
    tab.page.press(f"#{id}", "Enter")
    tab.page.wait_for_function("title => document.title !== title", arg=title)
    return tab.settle()


def drawn_weights(tab, family):
    return tab.trace("panels", f"Current: {family}")["y"]


def test_the_opening_page_leads_through_every_lesson_with_the_visitors_settings(tab):
    tab.open("learn?h=9")
    questions = tab.page.locator(".questions h2").all_text_contents()
    assert len(questions) == 6
    follow(tab, "begin")
    for slug, question in zip(SLUGS, questions, strict=True):
        assert tab.page.url == f"{tab.url}learn/{slug}?v=1&h=9"
        assert tab.page.locator("h1").text_content() == question
        if slug != SLUGS[-1]:
            follow(tab, "next")
    assert "laboratory" in follow(tab, "previous").page.url


def test_sliding_the_window_gives_hendersons_average_of_the_new_months(tab):
    tab.open("learn/local-fit").slide("month", times=2)
    expected = example("housing")["2005-09":"2006-09"] @ jdemetra("DAF", 6)
    assert "March 2006" in tab.text("finding")
    assert numbers(tab) == pytest.approx([expected, expected, 24], abs=0.051)
    tab.slide("curve", "Home")
    assert numbers(tab)[2] == 14
    weights = tab.trace("lesson-chart", "Weights")["y"]
    assert drawn_weights(follow(tab, "full-view"), "DAF") == pytest.approx(weights)


def test_the_wave_shrinks_and_lags_as_musgraves_weights_say(tab):
    tab.open("learn/gain-and-phase").slide("period", times=4)
    omega = 2 * np.pi / 8
    response = jdemetra("LC", 0) @ np.exp(1j * omega * np.arange(-6, 1))
    gain, delay = abs(response), -np.angle(response) / omega
    assert numbers(tab) == [round(100 * gain), round(delay, 2)]
    assert max(tab.trace("lesson-chart", "Wave out")["y"]) == pytest.approx(gain, abs=1e-3)
    tab.page.press("#filter-one-sided input", "ArrowLeft")
    assert "exactly on time" in tab.settle().text("finding")
    assert drawn_weights(follow(tab, "full-view"), "DAF") == pytest.approx(jdemetra("DAF", 6))


def test_the_leverage_follows_the_papers_table(tab):
    with (REFERENCE / "paper_table1.csv").open() as file:
        table = np.array(list(csv.reader(file))[1:], dtype=float)[:, 1:]
    tab.open("learn/end-of-sample")
    assert np.array(tab.trace("lesson-chart", "Leverage")["z"]) == pytest.approx(table, abs=1e-4)
    assert numbers(tab)[0] == 0.955
    assert numbers(tab.slide("later"))[0] == pytest.approx(table[1, 3], abs=6e-4)
    assert numbers(tab.slide("curve"))[0] == pytest.approx(table[1, 4], abs=6e-4)
    assert float(follow(tab, "full-view").text("leverage")) == pytest.approx(table[1, 4], abs=6e-4)


def test_the_dial_at_musgraves_mark_splits_his_filters_error(tab):
    tab.open("learn/bias-and-variance?dial=0.74").slide("dial").slide("swing", "ArrowLeft")
    revision = jdemetra("DAF", 6) - np.pad(jdemetra("LC", 0), (0, 6))
    cycle = 6 * np.sin(2 * np.pi * np.arange(48) / 36)
    variance, squared_bias = revision @ revision, np.mean(np.correlate(cycle, revision) ** 2)
    total = variance + squared_bias
    assert numbers(tab)[:2] == [round(total, 3), round(100 * variance / total)]
    weights = drawn_weights(follow(tab, "full-view"), "LC")
    assert weights == pytest.approx(jdemetra("LC", 0), abs=1e-5)


def test_the_laboratory_scores_the_series_that_its_settings_describe(tab):
    tab.open("learn/laboratory")
    assert tab.text("finding").startswith("QL wins")
    tab.slide("slope").slide("cycle", "ArrowLeft").slide("noise", "End").slide("seed")
    months = np.arange(-6, 720)
    truth = 0.2 * months + 9 * np.sin(2 * np.pi * months / 36)
    observed = truth + 5 * np.random.RandomState(2).standard_normal(len(months))

    def error(weights):
        return np.sqrt(np.mean((np.correlate(observed, weights) - truth[6:]) ** 2))

    errors = tab.trace("lesson-chart", "<b>Error")["x"]
    assert errors[::4] == pytest.approx([error(jdemetra("LC", 0)), error(jdemetra("DAF", 0))])
    assert tab.text("finding").startswith("LC wins")
    stated = numbers(tab)[0]
    assert stated == round(min(errors), 2)
    assert stated == round(error(drawn_weights(follow(tab, "full-view"), "LC")), 2)


def test_a_typed_value_out_of_range_is_refused_and_the_chart_stays(tab):
    before = tab.open("learn/laboratory").text("finding")
    tab.type("noise", 99)
    assert "from 0.1 to 5" in tab.page.locator("[data-refusal=noise]").text_content()
    assert (tab.text("finding"), tab.value("noise")) == (before, "1")


def test_real_data_chooses_the_window_that_refitting_without_each_point_would(tab):
    tab.open("learn/real-data")
    tab.page.press("#example-select", "ArrowDown")
    y = example("production").to_numpy()

    def left_out_error(h):
        lags = np.delete(np.arange(-h, h + 1), h)
        kernel = np.prod([(h + i) ** 2 - lags**2.0 for i in (1, 2, 3)], axis=0)
        windows = y[np.arange(h, len(y) - h) + lags[:, None]]
        return np.mean((np.polyfit(lags, windows, 3, w=np.sqrt(kernel))[-1] - y[h:-h]) ** 2)

    h = min(range(2, 31), key=left_out_error)
    assert numbers(tab.settle()) == [h, 2 * h + 1]
    tab.page.focus("#step-window input")
    for drawn in ("DAF", "Final trend", "Out of sample"):
        tab.page.keyboard.press("ArrowRight")
        assert tab.settle().trace("lesson-chart", drawn)
    follow(tab, "full-view")
    assert "series?" in tab.page.url
    assert (tab.value("data"), tab.value("h"), tab.text("notices")) == ("production", str(h), "")


def test_show_me_sets_the_controls_and_back_undoes_it(tab):
    before = tab.open("learn/end-of-sample?curve=5").text("finding")
    tab.press("Show me")
    assert numbers(tab)[0] == 0.456
    assert tab.page.get_attribute("#curve-range", "aria-valuetext") == "3: a cubic"
    tab.page.go_back()
    tab.page.wait_for_function("text => finding.textContent === text", arg=before)


def test_the_typesetter_is_fetched_only_for_a_link_that_unfolds_the_formulas(tab):
    fetched = []
    tab.page.on("request", lambda request: fetched.append(request.url))
    tab.open("learn/real-data")
    assert not any("mathjax" in url for url in fetched)
    tab.open("learn/real-data?formulas=1")
    tab.page.wait_for_selector("#formulas mjx-container[display] svg")
    assert any("mathjax" in url for url in fetched)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_formulas_unfold_typeset_and_every_page_passes_axe(new_tab, theme):
    tab = new_tab(color_scheme=theme).open("learn")
    assert tab.serious_violations() == []
    for slug in SLUGS:
        follow(tab, f"to-{slug}")
        assert tab.text("formulas") == ""
        tab.page.press("#formulas-button", "Enter")
        tab.page.wait_for_selector("#formulas mjx-container[display] svg")
        tab.page.wait_for_function("() => !/[$\\\\]/.test(formulas.textContent)")
        assert tab.page.locator("#formulas [data-mjx-error]").count() == 0
        assert tab.page.get_attribute("#formulas-button", "aria-expanded") == "true"
        assert tab.settle().serious_violations() == []
    tab.press("Formulas").page.wait_for_selector("#formulas:empty", state="attached")


@pytest.mark.parametrize(("width", "height"), [(390, 844), (1366, 768), (1920, 1080)])
def test_nothing_overlaps_jumps_or_is_cut_off(new_tab, width, height):
    tab = new_tab(width=width, height=height).open("learn")
    assert tab.page.evaluate(CLASHES) == []
    place = """() => {
      const { top, height } = document.getElementById("lesson-chart").getBoundingClientRect();
      return [Math.round(top + scrollY), height, document.documentElement.scrollWidth];
    }"""
    for slug in SLUGS:
        top, tall, wide = follow(tab, f"to-{slug}").page.evaluate(place)
        assert wide == width
        assert width < 1366 or top + tall < height
        sliders = tab.page.locator(".knobs [type=range]").all()
        moves = [(slider, key) for slider in sliders for key in ("Home", "End")]
        moves += [(radio, "Space") for radio in tab.page.locator(".knobs [type=radio]").all()]
        for control, key in moves:
            control.press(key)
            assert tab.settle().page.evaluate(place) == [top, tall, wide], tab.page.url
            assert tab.page.evaluate(CLASHES) == [], tab.page.url
