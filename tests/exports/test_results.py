import csv
import io
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lpdash
from lpdash.analysis import METHODS
from lpdash.exports.files import csv_text, file_stem
from lpdash.exports.recipe import Recipe
from lpdash.exports.results import table_csv, weights_csv, workbook

# Before pandas 3, the default parser may be off in the last bit.
EXACT = {"float_precision": "round_trip"} if pd.__version__ < "3" else {}
HOUSING = Recipe("example:housing", "Housing starts")
FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@SUM(A1)", "\t=1", " =1", "a;=1+1", "a\n=1", "{=1+1}"]


def made(writer, recipe=HOUSING, y=None, **settings):
    recipe = replace(recipe, settings=settings)
    analysis = recipe.analyze(lpdash.read_example() if y is None else y)
    return analysis, writer(analysis, recipe)


def in_pandas(file):
    return pd.read_csv(io.BytesIO(file.content), index_col=0, **EXACT)


def settings_in(frame):
    notes = " | ".join(frame["settings"].dropna()).split(" | ")
    return dict(note.split(": ", 1) for note in notes)


def walk(index):
    return pd.Series(100 + np.random.default_rng(1).normal(size=len(index)).cumsum(), index)


def test_pandas_reads_the_table_exactly():
    analysis, file = made(table_csv, h=6)
    table = in_pandas(file)
    assert file.name == "lpdash-housing-starts-auto-h6.csv"
    assert list(table.index[[0, -1]]) == ["1985-01", "2016-06"]
    np.testing.assert_array_equal(table[analysis.frame.columns], analysis.frame)
    np.testing.assert_array_equal(table[["lower", "upper"]].dropna(), analysis.band)
    np.testing.assert_array_equal(table["growth"], table["trend"].diff())


@pytest.mark.parametrize("length", [9, 150])
@pytest.mark.parametrize("step", ["YS", "6MS", "QS", "MS", "W", "B", "D", None])
def test_the_table_reads_back(tmp_path, step, length):
    y = walk(pd.date_range("1870", periods=length, freq=step) if step else range(1, length + 1))
    if length > 9 and step != "B":  # An empty business day reads as a holiday.
        y.iloc[4] = np.nan
    analysis, file = made(table_csv, Recipe("a 2020.csv", 'Café; "2020-01", 3\n4,5'), y)
    (tmp_path / "back.csv").write_bytes(file.content)
    back = lpdash.read_all(tmp_path / "back.csv")
    assert back.default == "observed"
    for name in ("observed", "trend"):
        assert list(back[name].index) == list(y.index)
        np.testing.assert_array_equal(back[name], analysis.frame[name])


@pytest.mark.parametrize("writer", [table_csv, weights_csv])
@pytest.mark.parametrize("h", [2, 12])
def test_csv_files_record_the_settings_however_few_their_rows(writer, h):
    recipe = replace(HOUSING, start="1990", end="2010-Q2", reading={"decimal": "point"})
    _, file = made(writer, recipe, h=h, family="QL", ratio=math.inf, log=True, exclude=2008)
    assert settings_in(in_pandas(file)) == {
        "lpdash": lpdash.__version__,
        "format": "1",
        "source": "example:housing",
        "decimal": "point",
        "series": "Housing starts",
        "frequency": "monthly",
        "start": "1990-01",
        "end": "2010-06",
        "log": "True",
        "h": str(h),
        "h_chosen_by": "the user",
        "h_rule": "given",
        "method": "QL",
        "ratio": "inf",
        "degree": "3",
        "kernel": "henderson",
        "window": "fixed",
        "timeliness": "0.0",
        "automatic": "none",
        "final_trend": f"the {2 * h + 1}-term Henderson trend",
        "exclude": "2008",
        "error_units": "natural logs",
    }


def test_a_ratio_of_zero_is_recorded():
    assert settings_in(in_pandas(made(table_csv, family="LC", ratio=0)[1]))["ratio"] == "0"


@pytest.mark.parametrize("method", METHODS)
def test_the_weights_give_the_last_estimates(method):
    analysis, file = made(weights_csv, h=6, family=method)
    weights = in_pandas(file).drop(columns="settings").rename(index=str)
    observed, trend = analysis.frame["observed"].to_numpy(), analysis.frame["trend"].to_numpy()
    assert list(weights) == [f"q={q}" for q in range(7)]
    for q in range(7):
        column = weights[f"q={q}"].dropna()
        constant = column.pop("constant") if "constant" in column else 0
        estimate = constant + column @ observed[column.index.astype(int) - q - 1]
        assert estimate == pytest.approx(trend[-1 - q], rel=1e-10)


def test_the_workbook_holds_numbers_as_numbers():
    analysis, file = made(workbook, replace(HOUSING, notices=("A row was skipped.",)), h=6)
    sheets = pd.read_excel(io.BytesIO(file.content), None, index_col=0, engine="openpyxl")
    assert list(sheets) == ["table", "weights", "ranking", "settings"]
    np.testing.assert_allclose(sheets["table"][analysis.frame.columns], analysis.frame, 1e-15)
    assert sheets["weights"]["q=6"][0] == pytest.approx(0.24006, abs=1e-5)
    assert sheets["ranking"]["relative"]["musgrave"] == 1
    assert list(sheets["ranking"].index) == list(analysis.backtest.ranking.index)
    settings = sheets["settings"]["value"]
    assert (settings["h"], settings["log"], settings["format"]) == (6, False, 1)
    assert (settings["verdict"], settings["notice"]) == (analysis.verdict, "A row was skipped.")


def test_the_preparation_reaches_the_table_and_the_workbook(tmp_path):
    y = lpdash.read_example("equipment")["2006-06":"2010-01"]
    settings = {"preset": "agency", "shocks": [("outlier", "2007-12"), ("shift", "2009-01")]}
    analysis, file = made(table_csv, y=y, **settings)
    table = in_pandas(file)
    np.testing.assert_array_equal(table["adjusted"], analysis.frame["adjusted"])
    assert table["shift"].dropna().to_dict() == {"2009-01": analysis.shocks["size"].iloc[1]}
    recorded = settings_in(table)
    assert (recorded["preset"], recorded["adjusted_by"]) == (
        "agency",
        analysis.prepared.adjusted_by,
    )
    assert recorded["shocks"] == "outlier:2007-12,shift:2009-01"
    (tmp_path / "back.csv").write_bytes(file.content)
    np.testing.assert_array_equal(lpdash.read_series(tmp_path / "back.csv"), y)
    book = io.BytesIO(made(workbook, y=y, **settings)[1].content)
    assert list(pd.read_excel(book, "shocks", engine="openpyxl")["kind"]) == ["outlier", "shift"]


def test_a_workbook_says_why_it_has_no_ranking():
    _, file = made(workbook, y=walk(range(12)))
    book = openpyxl.load_workbook(io.BytesIO(file.content))
    assert book["ranking"].max_row == 1
    assert any("there is no ranking" in str(value) for _, value in book["settings"].values)


@pytest.mark.parametrize("text", [*FORMULAS, "<r><t>a</t></r>", "https://example.org", "\udc80\0"])
def test_users_text_stays_text_in_a_workbook(text):
    _, file = made(workbook, Recipe(text, text, unit=text), walk(range(12)))
    cells = dict(openpyxl.load_workbook(io.BytesIO(file.content))["settings"].rows)
    series = next(value for key, value in cells.items() if key.value == "series")
    assert (series.data_type, series.hyperlink) == ("s", None)
    assert series.value == (text if text.isprintable() else repr(text)[1:-1])


@given(st.sampled_from(FORMULAS) | st.text('=+-@;,\t\r\n" a', max_size=8))
def test_no_csv_cell_is_a_formula_at_any_separator(text):
    written = csv_text([["first", text, -1.5]])
    for separator in ",;\t":
        rows = csv.reader(io.StringIO(written, newline=""), delimiter=separator)
        cells = [cell.lstrip() for row in rows for cell in row if cell != "-1.5"]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_excel_is_told_when_a_csv_file_is_not_ascii():
    _, file = made(table_csv, replace(HOUSING, series="Zürich"))
    assert file.content.startswith(b"\xef\xbb\xbfdate,")
    assert settings_in(in_pandas(file))["series"] == "Zürich"


def test_a_file_name_is_safe_in_a_header():
    assert file_stem('../Zürich"\r\nSet-Cookie: a', "h6") == "lpdash-zurich-set-cookie-a-h6"
