"""The Many series view, in a real browser."""

import io
from urllib.parse import urlsplit

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import analyze_many, design, update
from lpdash.many import update_many
from tests.many.panels import as_csv as csv
from tests.many.panels import shops, walks

HOSTILE = "<img src=x> 100%{x}"
TABLE = walks(4, 150).round(3).set_axis(["retail food", "retail cars", "exports", HOSTILE], axis=1)


def names(tab):
    return tab.page.locator("#many-rows tbody th").all_text_contents()


@pytest.fixture
def panel(tab):
    """Uploaded in Series, which offers the view."""
    tab.open("series").upload(csv(TABLE.assign(flat=1.0)))
    tab.page.click("#to-all")
    return tab.settle().choose("preset", "paper")


def test_the_example_is_answered_and_leads_to_filters_and_series(tab):
    tab.open("many?v=3&preset=paper&log=1")
    assert tab.text("many-answer").startswith("Use the fitted filter")
    assert len(names(tab)) == len(tab.trace("Fitted")["text"]) == 22
    assert tab.serious_violations() == []
    weights = pd.read_csv(io.BytesIO(tab.download("Weights CSV")[1]))["q=0"].dropna()
    name, trend, *_ = tab.page.locator("#many-rows tbody tr:first-child > *").all_text_contents()
    tab.page.click("#many-rows tbody a")
    assert name in tab.settle().text("read-line")
    assert trend in tab.text("headline")
    tab.page.go_back()
    tab.page.click("#many-explore")
    assert tab.settle().text("leverage") == f"{weights.iloc[-1]:.3f}"


def test_a_file_gives_what_python_gives(panel):
    many = analyze_many(TABLE)
    assert panel.text("many-answer") == many.answer
    assert names(panel) == ["flat", *many.relative[many.best].sort_values(ascending=False).index]
    assert "The series is constant" in panel.text("many-rows")
    panel.page.get_by_role("button", name="Series", exact=True).click()
    assert names(panel)[-2:] == ["retail cars", "retail food"]
    book = io.BytesIO(panel.download("Workbook")[1])
    assert_allclose(pd.read_excel(book, "trends", index_col=0, engine="calamine"), many.trends)

    panel.page.fill("#many-series", "RETAIL")
    panel.press("Only these 2")
    assert panel.text("many-answer") == analyze_many(TABLE.iloc[:, :2]).answer
    panel.page.get_by_role("link", name="retail cars").click()
    assert panel.settle().text("read-line").startswith("retail cars")
    panel.page.go_back()
    panel.page.wait_for_selector("#many-rows a")
    assert sorted(names(panel.settle())) == ["retail cars", "retail food"]

    panel.page.click("#many-yours-summary")
    panel.type("own", repr([design("CN", 4, q).weights for q in range(5)]))
    rows = {
        row.split("\t")[0].split("\n")[0]: row.split("\t")[1:]
        for row in panel.page.locator("#many-ranking tbody tr").all_inner_texts()
    }
    assert (panel.value("h"), rows["Yours"]) == ("4", rows["CN"])


def test_slow_work_shows_progress_and_can_be_cancelled_and_continued(panel):
    held, before = [], panel.text("many-answer")
    panel.page.route("**/many/_page/run", lambda route: held.append(route))
    panel.box("h").select_option("4")
    panel.page.get_by_role("button", name="Cancel").click()
    assert panel.text("many-progress").startswith("Stopped. Reading the series")
    for route in held:
        route.continue_()
    panel.page.unroute_all()
    assert panel.settle().text("many-answer") == ""
    assert not panel.page.is_visible("#many-ranking")
    panel.press("Continue")
    assert before != panel.text("many-answer") == analyze_many(TABLE, 4).answer


def test_mixed_frequencies_are_asked_about_and_a_bad_file_loses_nothing(tab):
    panel = tab.open("many?v=3&preset=paper")
    panel.upload(csv(TABLE.assign(gdp=TABLE["exports"][::3])))
    assert "different frequencies" in panel.text("many-problem")
    assert not panel.page.is_visible("#many-ranking")
    panel.press("The 4 monthly series")
    assert len(names(panel)) == 4
    panel.upload(("empty.csv", b"nothing here"))
    assert "was not read" in panel.text("many-file-problem")
    assert len(names(panel)) == 4


def test_last_months_workbook_updates_every_series_with_the_largest_move_first(tab, tmp_path):
    last, revised = TABLE[:-1], TABLE.drop(columns="retail cars").assign(new=TABLE["exports"] + 1)
    revised.loc[last.index[-1], "exports"] += 30
    tab.open("many?v=3&preset=paper").upload(csv(last))
    (workbook := tmp_path / "last.xlsx").write_bytes(tab.download("Workbook")[1])
    tab.upload(workbook)
    tab.upload(csv(revised))
    assert tab.text("many-answer").endswith("of 3 series, and exports moved most.")
    assert (names(tab)[:2], names(tab)[-1]) == (["retail cars", "exports"], "new")
    assert not tab.page.is_visible("#many-ranking")
    book = io.BytesIO(tab.download("Workbook")[1])
    row = pd.read_excel(book, "summary", index_col=0, engine="calamine").loc["exports"]
    expected = update(workbook, revised["exports"]).changes.iloc[-1]
    assert row["revised_data"] == pytest.approx(expected["revised_data"])

    answer = tab.text("many-answer")
    assert tab.reload().text("many-answer") == answer
    tab.page.get_by_role("link", name="exports").click()
    tab.page.wait_for_selector("#why-it-moved")
    assert row["why"].split(". ")[0] in tab.settle().text("series-view")
    tab.page.go_back()
    tab.page.wait_for_selector("#many-rows a")
    assert tab.settle().text("many-answer") == answer
    tab.press("Rank the filters afresh")
    assert tab.page.is_visible("#many-ranking")
    assert tab.reload().page.is_visible("#many-ranking")


def test_an_office_publishes_with_its_filter_and_total_and_updates_next_month(tab, tmp_path):
    table = shops().assign(other=TABLE["exports"])
    tab.open("many?v=3").upload(csv(table[:-1]))
    tab.page.get_by_role("checkbox", name="other").uncheck()
    tab.settle().press("Name it as the total").choose("use", "ic").type("ic", "2")
    may = analyze_many(shops()[:-1], preset="agency", ic=2, total="Total")
    assert (tab.text("many-answer"), names(tab)) == (may.answer, list(may.trends))
    (workbook := tmp_path / "may.xlsx").write_bytes(tab.download("Workbook")[1])

    # The first column has been replaced by another series.
    tab.upload(workbook).upload(csv(table.assign(food=TABLE["exports"], toys=table["cars"] + 1)))
    assert sorted(names(tab)) == ["Total", "books", "cars", "food", "toys"]
    assert "different series" in tab.text("many-rows")
    tab.upload(csv(table))
    june = update_many(workbook, table)
    assert tab.text("many-answer") == june.answer
    assert f"{june.trends['Total'].iloc[-1]:,.0f}" in tab.page.inner_text("#many-rows .marked")
    assert tab.serious_violations() == []

    (report := tmp_path / "june.html").write_bytes(tab.download("Report")[1])
    opened = tab.context.new_page()
    opened.goto(report.as_uri())
    opened.wait_for_selector("#moves .bars", state="attached")
    assert opened.text_content(".finding") == june.answer
    opened.close()


def test_a_preparation_stays_with_the_series_or_the_file_that_it_was_set_for(panel):
    answer = panel.text("many-answer")
    panel.page.get_by_role("link", name="exports").click()
    panel.page.wait_for_selector("#headline")
    panel.settle().open(f"series?{urlsplit(panel.page.url).query}&log=1").go("many")
    assert "log=" not in panel.page.url
    assert panel.choose("preset", "paper").text("many-answer") == answer
    panel.page.click("#many-more-summary")
    assert "log=1" in panel.choose("log", "1").page.url
    assert "log=" not in panel.upload(csv(TABLE - 500)).page.url
    assert "Not analysed" not in panel.text("many-rows")
