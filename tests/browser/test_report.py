"""The HTML report, opened from a file with the network off."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe

import lpdash
from lpdash.exports import Recipe, command, report, snippet
from tests.browser.harness import Dashboard

HOUSING = Recipe("example:housing", "Housing starts", unit="Thousands")


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a recipe's report. A console error or any further request fails the test."""
    tabs = []

    def open_report(recipe=HOUSING, y=None, **options):
        analysis = recipe.analyze(lpdash.read_example() if y is None else y)
        file = report(analysis, recipe)
        (path := tmp_path / file.name).write_bytes(file.content)
        tabs.append(tab := Dashboard(browser, path.as_uri(), offline=True, **options))
        tab.page.goto(tab.url)
        tab.page.wait_for_selector("main[aria-busy=false]")
        return tab, analysis

    yield open_report
    for tab in tabs:
        tab.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []


def test_the_report_shows_the_result(opened):
    tab, analysis = opened(replace(HOUSING, notices=("A row was skipped.",)))
    text = tab.page.inner_text("main")
    lower, upper = analysis.band.iloc[-1]
    for expected in (analysis.verdict, f"{lower:,.0f} to {upper:,.0f}", "A row was skipped."):
        assert expected in text
    assert tab.trace("Provisional", "today")["y"][-1] == analysis.frame["trend"].iloc[-1]
    assert all(tab.traces(chart) for chart in ("bandwidth", "ratio", "shrinking"))
    assert tab.page.locator("#ranking tbody tr").count() == len(analysis.backtest.ranking)
    assert f"({analysis.paper_choice})" in tab.page.inner_text("#fits .marked")
    assert f"{analysis.frame['trend'].iloc[-1]:,.0f}" in tab.page.inner_text("#latest .marked")
    assert [v["id"] for v in Axe().run(tab.page).response["violations"]] == []


def test_a_double_click_shows_the_whole_series(opened):
    tab, _ = opened()
    first_shown = "document.getElementById('trend').layout.xaxis.range[0]"
    assert tab.page.evaluate(first_shown) > "2008"
    tab.page.locator("#trend .nsewdrag").first.dblclick(force=True)
    tab.page.wait_for_function(f"() => String({first_shown}).startsWith('1985-01')")


def test_markup_stays_text(opened):
    name = "</script></title><!--<script><img src=x><a href='//x.invalid'>a</a> %{x} {{ 1 }} &lt;"
    recipe = Recipe(name, name, unit=name, credit=name, notices=(name,))
    tab, _ = opened(recipe)
    assert tab.page.text_content("h1") == tab.page.text_content(".notices li") == name
    assert tab.page.title().startswith(name)
    assert tab.page.text_content("#trend .ytitle") == name
    assert tab.page.text_content("#today .gtitle").startswith(name[:30])
    assert (tab.text("snippet"), tab.text("command")) == (snippet(recipe), command(recipe))
    assert tab.page.locator("main img, main a, main script").count() == 0


def test_a_short_series_without_dates_on_a_phone(opened):
    tab, _ = opened(y=pd.Series(np.sin(np.arange(12.0))), width=390)
    assert "there is no ranking" in tab.page.inner_text(".notices")
    assert tab.page.locator("#ranking, #shrinking").count() == 0
    assert len(tab.trace("Observed", "today")["y"]) == 12
    assert tab.page.evaluate("document.documentElement.scrollWidth") == 390


def test_it_opens_with_one_sheet_that_stands_alone(opened):
    notices = ("A row was skipped, and here is a long account of why that was. " * 2,) * 3
    tab, analysis = opened(replace(HOUSING, credit="US Census Bureau", notices=notices))
    tab.page.emulate_media(media="print")
    sheet = tab.page.locator(".first-page")
    assert sheet.bounding_box()["height"] < (297 - 2 * 16) / 25.4 * 96
    for expected in (
        analysis.finding,
        analysis.turn_sentence,
        "Growth on a year earlier",
        "if the data are not revised",
        "Source: US Census Bureau",
    ):
        assert expected in " ".join(sheet.text_content().split())
    assert len(re.findall(rb"/Type /Page\b", tab.page.pdf(format="A4"))) == 5


def test_under_hp_it_shows_the_cycle(opened):
    recipe = Recipe("example:gdp", "GDP", settings={"target": "hp", "log": True})
    tab, analysis = opened(recipe, lpdash.read_example("gdp"))
    assert tab.trace("Provisional", "cycle")["y"][-1] == analysis.cycle.iloc[-1]
    assert analysis.cycle_sentence in tab.page.text_content("#cycle")
