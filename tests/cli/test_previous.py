import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lpdash
from lpdash.exports import Recipe, command, snippet

FORMULA = '=HYPERLINK("x")<b>'


@pytest.fixture
def releases(run):
    """Two releases of three series, of which the second is revised most."""
    names = {"production": "output", "unemployment": FORMULA, "housing": "starts"}
    new = pd.DataFrame({name: lpdash.read_example(key)["2006":] for key, name in names.items()})
    old = new[:-1].copy()
    old.iloc[-1, 1] += 1
    old.to_csv("old.csv")
    new.iloc[:, ::-1].to_csv("new.csv")
    return old, new


def test_one_series_is_found_updated_and_explained_in_every_export(run, releases):
    run("trend old.csv --h 5 --family QL --log --output last.xlsx --series", FORMULA)
    expected = lpdash.update("last.xlsx", releases[1][FORMULA])
    outcome = run("trend new.csv --previous last.xlsx --json --output now.xlsx")
    result, report = outcome.json(), expected.update_report
    assert (result["series"], result["h"], result["method"]) == (FORMULA, 5, "QL")
    assert result["update"]["sentence"] == report.sentence
    assert result["changes"][-1]["new_data"] == expected.changes["new_data"].iloc[-1]
    assert report.sentence in outcome.err
    book = openpyxl.load_workbook("now.xlsx")
    assert book["changes"].max_row == len(releases[0]) + 1
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    run("trend new.csv --previous last.xlsx --output now.html")
    page = Path("now.html").read_text("utf-8")
    assert report.sentence in page
    assert FORMULA not in page
    table = run("trend new.csv --previous last.xlsx").table()
    np.testing.assert_array_equal(table["refit"][:-1], expected.changes["refit"])
    assert run("trend new.csv --previous last.xlsx --h 7 --json").json()["h"] == 7


def test_an_updates_command_and_snippet_give_it_again(run, releases, capsys):
    run("trend old.csv --series output --preset agency --output last.xlsx")
    recipe = Recipe("new.csv", "output", previous="last.xlsx")
    exec(snippet(recipe), names := {})
    capsys.readouterr()
    table = run(command(recipe).removeprefix("lpdash ")).table()
    np.testing.assert_array_equal(table["previous"][:-1], names["result"].changes["previous"])


@pytest.mark.parametrize("file", ["last.xlsx", "last.json"])
def test_a_whole_file_is_updated_with_the_largest_moves_first(run, releases, file):
    old, new = releases
    saved = run("trend old.csv --all --h 6 --log --shocks auto --json --output last.xlsx")
    Path("last.json").write_text(saved.out, "utf-16")
    new.drop(columns="starts").assign(other=new["starts"]).to_csv("new.csv")
    rows = run(f"trend new.csv --all --json --previous {file}").json()["results"]
    assert [row["series"] for row in rows] == [FORMULA, "output", "other", "starts"]
    alone = lpdash.update(lpdash.analyze(old[FORMULA], 6, log=True, shocks="auto"), new[FORMULA])
    for part in ("previous", "revised_data", "new_data", "refit"):
        assert rows[0][part] == pytest.approx(alone.changes[part].iloc[-1], abs=1e-10)
    assert "analysed afresh" in rows[2]["notices"][0]
    assert "not in this one" in rows[3]["problem"]
    assert "Add --all" in run(f"trend new.csv --previous {file}").refusal()
    assert run(f"trend new.csv --series output --json --previous {file}").json()["changes"]


def test_an_earlier_releases_summary_gives_the_move_but_not_its_parts(run, releases):
    result = run("trend old.csv --all --h 6 --json").json()
    del result["saved"]
    Path("last.json").write_text(json.dumps(result))
    row = run("trend new.csv --all --json --previous last.json").json()["results"][0]
    assert (row["h"], row["new_data"]) == (6, None)
    assert row["updated"] != row["previous"]
    assert "cannot be split" in row["notices"][0]


def test_what_cannot_be_updated_is_refused_in_a_line(run, releases):
    run("trend new.csv --series output --h 6 --output last.xlsx")
    Path("cut.xlsx").write_bytes(Path("last.xlsx").read_bytes()[:3000])
    for words, message in {
        "old.csv --previous last.xlsx": "reaches at least as far",
        "new.csv --series starts --previous last.xlsx": "different series",
        "example:gdp --previous last.xlsx": "same frequency",
        "new.csv --previous cut.xlsx": "damaged",
        "new.csv --previous old.csv": "not a workbook or JSON",
        "new.csv --previous gone.xlsx": "Cannot open gone.xlsx",
    }.items():
        assert message in run(f"trend {words}").refusal()


def test_the_exported_weights_give_the_trend_from_the_exported_table(run):
    words = "trend example:production --start 2005 --log --shocks shift:2008-09,outlier:2016-05"
    result = run(f"{words} --json").json()
    table = pd.DataFrame(result["table"])
    for each in result["filters"]:
        window = table["filter_input"][-len(each["weights"]) :]
        row = table.iloc[-1 - each["q"]]
        estimate = window @ each["weights"] + each["constant"] + row["level_shift"]
        assert np.exp(estimate) == pytest.approx(row["trend"], rel=1e-12)


def test_own_weights_come_from_a_file(run):
    Path("w.csv").write_text(run("weights QL --h 4 --q all --ratio 0.1").out)
    own = run("trend example:gdp --filters w.csv").table()
    same = run("trend example:gdp --family QL --h 4 --ratio 0.1").table()
    np.testing.assert_allclose(own["trend"], same["trend"])
    assert "Add --filters" in run("trend example:gdp --family custom").refusal()
