"""Next month on the page: last month's workbook, a longer release, and What if."""

import io
from pathlib import Path

import numpy as np
import pandas as pd

import lpdash

NAMES = {"housing": "starts", "production": "<b>output"}
NEW = pd.DataFrame({name: lpdash.read_example(key)["2005":] for key, name in NAMES.items()})
OLD = NEW[:-1] * np.r_[np.ones(len(NEW) - 2), 1.004][:, None]
OUTPUT = NAMES["production"]


def csv(name, table):
    return name, table.to_csv(index_label="date").encode()


def settle_last_month(tab):
    tab.open("series").upload(csv("may.csv", OLD[[OUTPUT]]))
    tab.page.evaluate("lpdash.edit([['h', '5'], ['shocks', 'shift:2005-09']])")
    return lpdash.analyze(OLD[OUTPUT], 5, preset="agency", shocks=[("shift", "2005-09")])


def test_last_months_workbook_beside_this_months_file(tab):
    report = lpdash.update(settle_last_month(tab), NEW).update_report
    workbook = "last.xlsx", tab.settle().download("Workbook")[1]
    tab.forget()
    tab.open("series")
    assert not tab.page.is_visible("#last-month")
    headline = tab.text("headline")
    assert "Now drop this month's file" in tab.upload(workbook).text("upload-waiting")
    for bad, why in [
        (csv("a.csv", NEW[["starts"]]), "different series"),
        (csv("a.csv", NEW[:-2]), "reaches at least as far"),
        (("cut.xlsx", workbook[1][:3000]), "damaged"),
    ]:
        assert why in tab.upload(bad).text("upload-problem")
        assert tab.text("headline") == headline

    both = [csv("june.csv", NEW), workbook]
    files = [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in both]
    tab.page.set_input_files("input[type=file]", files)
    assert tab.settle().text("why-it-moved") == f"{report.sentence} {report.turns}"
    assert "Revised data" in [trace["name"] for trace in tab.traces("changes-chart")]
    assert tab.value("h") == "5"
    changes = pd.read_excel(io.BytesIO(tab.download("Workbook")[1]), "changes", engine="calamine")
    np.testing.assert_allclose(
        changes["new_data"][-50:], report.changes["new_data"][-50:], atol=1e-12
    )
    assert "--previous last.xlsx" in tab.text("command")
    assert tab.reload().text("why-it-moved").startswith(report.sentence)

    assert "--previous" not in tab.press("Back to automatic").text("command")
    tab.type("h", 7).upload(("last.xlsx", tab.download("Workbook")[1]))
    tab.upload(csv("other.csv", NEW[["starts"]])).press("Open it without last.xlsx")
    assert tab.text("read-line").startswith("starts")
    assert not tab.page.is_visible("#last-month")
    assert not {"h=", "shocks=", "log="} & {f"{p.split('=')[0]}=" for p in tab.page.url.split("&")}


def test_a_workbook_of_release_1_1_still_opens_as_data(tab):
    path = Path(__file__).parents[1] / "promises/release_1_1/workbook.xlsx"
    tab.open("series").upload((path.name, path.read_bytes())).press("Or open it as data")
    assert "quarterly, 1985-Q1" in tab.text("read-line")
    assert not tab.page.is_visible("#upload-waiting")


def test_a_longer_release_of_the_tabs_series_offers_the_same(tab):
    report = lpdash.update(settle_last_month(tab), NEW).update_report
    tab.settle().upload(csv("june.csv", NEW))
    assert "analysed up to 2016-05" in tab.text("last-month")
    assert tab.press("Keep my choices").text("why-it-moved").startswith(report.sentence)
    assert "shift:2005-09" in tab.page.url
    assert not tab.press("Close").page.is_visible("#last-month")


def test_the_trends_end_follows_the_what_if_slider(tab):
    analysis = lpdash.analyze(lpdash.read_example("housing"), preset="agency")
    tab.open("series?v=3&data=housing&tab=whatif").type("next", "1300")
    assert tab.trace("Trend then")["y"][-1] == analysis.what_if(1300).iloc[-1]
    assert f"a value above {analysis.format_level(analysis.turning_value)}." in tab.text(
        "stage-note"
    )
    tab.drag("next", 0.05).settle()
    held = tab.trace("Trend then")["y"][-1]
    assert "falling" in tab.text("stage-note")
    assert held == analysis.what_if(float(tab.let_go().value("next"))).iloc[-1]
