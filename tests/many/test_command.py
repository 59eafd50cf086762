import shlex

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lpdash import analyze_many
from lpdash.filters import parse_weight_table
from tests.cli.conftest import run  # noqa: F401
from tests.many.panels import walks

HOSTILE = "=1+1 </script><img src=x>"
TABLE = walks(3, 150).round(3).set_axis(["retail food", "retail cars", HOSTILE], axis=1)


@pytest.fixture
def choose(run, tmp_path):  # noqa: F811
    TABLE.assign(flat=1.0).rename_axis("date").to_csv(tmp_path / "a.csv")
    return lambda words="", *more: run(f"choose a.csv {words}", *more)


def test_the_ranking_goes_to_standard_output_and_the_answer_to_standard_error(choose):
    outcome, many = choose(), analyze_many(TABLE)
    assert_allclose(outcome.table()["median"], many.ranking["median"])
    assert outcome.table()["recommended"].idxmax() == many.best
    assert many.answer in outcome.err
    assert "Skipped flat: The series is constant" in outcome.err


def test_series_are_picked_by_parts_of_their_names(choose):
    results = choose("--json --series RETAIL").json()["results"]
    assert [row["series"] for row in results] == ["retail food", "retail cars"]
    assert "No series is named" in choose("--series wholesale").refusal()


def test_the_workbook_holds_everything_and_its_command_gives_it_again(choose, run, tmp_path):  # noqa: F811
    (tmp_path / "ours.csv").write_text(run("weights QL --h 4 --q all").out)
    assert (
        choose("--filters ours.csv --log --end 2001 --output b.xlsx --series retail 1+1").status
        == 0
    )
    sheets = pd.read_excel("b.xlsx", sheet_name=None, index_col=0, engine="calamine")
    ours = parse_weight_table((tmp_path / "ours.csv").read_text())
    many = analyze_many(TABLE[:"2001"], 4, filters={"ours": ours}, log=True)
    assert_allclose(sheets["trends"], many.trends)
    assert_allclose(sheets["relative"], many.relative)
    assert list(sheets["summary"].index) == list(TABLE)
    assert set(sheets["all weights"].index) == set(many.ranking.index)
    for read, chosen in zip(
        parse_weight_table(sheets["weights"].to_csv()), many.filters(), strict=True
    ):
        assert_allclose(read.weights, chosen.weights)
    cells = [c for sheet in openpyxl.load_workbook("b.xlsx") for row in sheet for c in row]
    assert not any(cell.data_type == "f" for cell in cells)
    again = run("", *shlex.split(sheets["settings"]["value"]["command"])[1:])
    assert_allclose(again.table()["median"], sheets["ranking"]["median"])


def test_the_workbook_is_next_months_previous(choose, run):  # noqa: F811
    assert choose("--end 2002-05 --output last.xlsx").status == 0
    moves = run("trend a.csv --all --previous last.xlsx").table().dropna(subset="previous")
    last = pd.read_excel("last.xlsx", "trends", index_col=0, engine="calamine").iloc[-1]
    assert_allclose(moves["previous"]["retail food"], last["retail food"])
    assert_allclose(moves["refit"], np.zeros(3), atol=1e-9)


def test_the_report_keeps_names_as_text(choose, tmp_path):
    outcome = choose("--output r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert outcome.status == 0
    assert "<img src=x>" not in page
    assert "=1+1 &lt;/script&gt;" in page
    assert "The series is constant" in page


def test_mixed_frequencies_name_the_flag(run, tmp_path):  # noqa: F811
    TABLE.assign(gdp=TABLE["retail food"][::3]).rename_axis("date").to_csv(tmp_path / "m.csv")
    assert "Add --frequency monthly for the 3 monthly series or" in run("choose m.csv").refusal()
    assert len(run("choose m.csv --frequency monthly").table()) == 8


def test_jobs_do_not_change_the_rows_of_trend_all(choose, run):  # noqa: F811
    assert run("trend a.csv --all --jobs 2").out == run("trend a.csv --all --jobs 1").out != ""
    assert "Add --all" in run("trend a.csv --jobs 2").refusal()
