from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from lpdash.reading import MAX_FILE_BYTES
from tests.browser.harness import serving
from tests.web.test_series import vintages_file


def walk(count, seed=0):
    return np.random.default_rng(seed).normal(size=count).cumsum().round(3)


def monthly(file="mine.csv", **columns):
    table = pd.DataFrame(columns or {"sales": walk(150)})
    table.index = pd.date_range("2000-01-01", periods=len(table), freq="MS", name="date")
    return file, table.to_csv().encode()


def observed(tab):
    return tab.trace("Observed")["y"]


@pytest.fixture
def tab(tab):
    return tab.open("series")


def test_an_upload_survives_a_reload_and_a_visit_to_another_view(tab):
    tab.upload(monthly())
    assert tab.text("read-line") == "sales: monthly, 2000-01 to 2012-06, 150 observations."
    for link in ("#to-filters", "#to-series"):
        tab.page.click(link)
        tab.settle()
    assert observed(tab.reload()) == pytest.approx(walk(150))


def test_the_same_file_can_be_chosen_again(tab, tmp_path):
    path = tmp_path / "mine.csv"
    path.write_bytes(monthly()[1])
    tab.upload(path).choose("data", "gdp")
    assert observed(tab.upload(path)) == pytest.approx(walk(150))


def test_a_dropped_file_is_read_from_any_view(tab):
    drop = """text => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "dropped.csv"));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
    }"""
    tab.open().page.evaluate(drop, monthly()[1].decode())
    assert observed(tab.settle()) == pytest.approx(walk(150))


def test_cells_can_be_pasted(tab):
    tab.page.click("#paste-summary")
    tab.page.fill("#pasted", "\n".join(f"{1980 + at}\t{v}" for at, v in enumerate(walk(40))))
    assert "annual, 1980 to 2019" in tab.press("Use these data").text("read-line")


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"nothing\nto see\nhere", "was not read"), (b"1" * (MAX_FILE_BYTES + 1), "limit is 20 MB")],
    ids=["no numbers", "too large"],
)
def test_a_failed_upload_keeps_the_previous_series_and_says_so(tab, tmp_path, content, message):
    (tmp_path / "bad.csv").write_bytes(content)
    tab.upload(monthly()).upload(tmp_path / "bad.csv")
    assert message in tab.text("upload-problem")
    assert "previous series is still in use" in tab.text("upload-problem")
    assert observed(tab) == pytest.approx(walk(150))


def test_a_constant_file_leaves_the_previous_series_even_after_a_reload(tab):
    tab.upload(monthly()).upload(monthly("flat.csv", level=np.ones(60)))
    assert "constant" in tab.text("upload-problem")
    assert observed(tab.reload()) == pytest.approx(walk(150))


def test_the_picker_searches_and_switches_even_after_a_reload(tab):
    tab.upload(monthly(Austria=walk(60, 1), België=walk(60, 2), Czechia=walk(60, 3)))
    tab.reload().page.fill("#upload-picker", "belgie")
    assert tab.page.locator("#upload-picker + select option").all_text_contents() == ["België"]
    tab.page.press("#upload-picker", "Enter")
    assert observed(tab.settle()) == pytest.approx(walk(60, 2))
    tab.page.click("#previewing-summary")
    assert "2000-01-01" in tab.text("preview")


def test_the_releases_of_one_series_are_not_offered_as_many_series(tab):
    tab.upload(("jobs.csv", vintages_file()))
    assert tab.page.get_by_text("110 releases in the file").is_visible()
    assert tab.page.is_hidden("#to-all")
    assert tab.upload(monthly(a=walk(60, 1), b=walk(60, 2))).page.is_visible("#to-all")


def test_an_ambiguous_file_asks_and_the_answer_can_be_changed(tab):
    rows = "\n".join(f"{2000 + at};{1 + at % 3}.{100 + 7 * at}" for at in range(20))
    tab.upload(("unclear.csv", f"year;value\n{rows}".encode()))
    assert "needs your answer" in tab.text("upload-problem")
    tab.page.locator("#upload-choices button").first.click()
    first = observed(tab.settle())[0]
    tab.page.click("#reading-options-summary")
    tab.page.select_option("""select[id*='"decimal"']""", "comma" if first < 2 else "point")
    assert {first, observed(tab.settle())[0]} == {1.1, 1100}


def test_short_gaps_are_marked_and_a_long_one_offers_the_latest_stretch(tab):
    values = walk(150)
    values[[100, 120]] = values[30:50] = np.nan
    tab.upload(monthly(sales=values))
    assert "2002-07 to 2004-02" in tab.text("series-problem")
    tab.press("Start the sample at 2004-03")
    assert len(tab.trace("Filled gap")["x"]) == 2
    assert "2 missing values were filled" in tab.text("series-warnings")


def test_logs_of_negative_values_are_refused_and_the_series_stays(tab):
    tab.upload(monthly()).page.click("#preparation-summary")
    tab.choose("log", "1")
    assert "Turn logs off" in tab.settle().text("series-problem")
    tab.choose("log", "0")
    assert observed(tab.settle()) == pytest.approx(walk(150))


def test_markup_in_names_stays_text(tab):
    name = "<img src=x onerror=alert(1)><a href='//x'>%{y}</a>"
    tab.upload(monthly("<b>x.csv", **{name: walk(60), "other": walk(60, 1)}))
    assert tab.text("read-line").startswith(name)
    assert tab.page.locator("#page img, #page a[href='//x']").count() == 0
    file, picture = tab.download("Save the chart as SVG")
    assert set(file) <= set("abcdefghijklmnopqrstuvwxyz0123456789-.")
    assert name in "".join(ElementTree.fromstring(picture).itertext())


def test_a_series_too_large_to_keep_never_brings_back_an_older_one(tab):
    tab.upload(monthly())
    tab.page.evaluate("sessionStorage.setItem('filler', 'x'.repeat(5_200_000))")
    tab.upload(("long.txt", "\n".join(map(str, walk(9000))).encode()))
    assert "a reload will ask for the file again" in tab.text("toast")
    assert "choose the file again" in tab.reload().notices()
    assert tab.text("read-line").startswith("US housing starts")


def test_thinning_keeps_a_spike_and_zooming_brings_back_every_point(tab):
    values = walk(20_000)
    values[12_345] = 1234.5
    tab.upload(("long.txt", "\n".join(map(str, values)).encode())).choose("span", "all")
    assert len(observed(tab)) < 3000
    assert max(observed(tab)) == 1234.5
    tab.plot().evaluate("plot => Plotly.relayout(plot, {'xaxis.range': [101, 200]})")
    tab.settle()
    assert observed(tab)[1:-1] == pytest.approx(values[100:200])
    assert tab.download("Download Table CSV")[1].count(b"\n") > 20_000


def test_a_teachers_files_join_the_examples(new_tab, tmp_path):
    (tmp_path / "week 1.csv").write_bytes(monthly(a=walk(60, 1), b=walk(60, 2))[1])
    with serving(workers=1, env={"LPDASH_EXAMPLES": str(tmp_path)}) as (url, _):
        tab = new_tab(url).open("series").choose("data", "class:week 1.csv")
        tab.page.select_option("#series-column + select", label="b")
        assert observed(tab.settle().reload()) == pytest.approx(walk(60, 2))


def test_shocks_stay_with_their_series_through_the_picker_back_and_a_reload(tab):
    def pick(name):
        tab.page.select_option("#upload-picker + select", label=name)
        return tab.settle().value("shocks")

    tab.upload(monthly(a=walk(60, 1), b=walk(60, 2))).page.click("#preparation-summary")
    tab.press("Add a shock").type("point", "2002-03").choose("kind", "outlier")
    assert pick("b") == "auto"
    tab.page.go_back()
    assert (tab.settle().text("read-line")[:2], tab.value("shocks")) == ("b:", "auto")
    tab.reload()
    assert pick("a") == "auto,outlier:2002-03"
