import inspect
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from lpdash import InputError
from lpdash.periods import frequency_of
from lpdash.reading import (
    OPTIONS,
    AmbiguityError,
    describe,
    read_all,
    read_bytes,
    read_series,
    read_vintages,
)
from tests.reading.files import VALUES, only, read, table

COUNTRIES = ["Italy, ITA", "Mauritania, MRT", "Euro area, EA", "Euro area (19), EA19", "it"]


def several(names):
    return table(values=[";".join([str(v)] * len(names)) for v in VALUES], heading=("date", *names))


FOLDER = Path(__file__).with_name("cases")
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


def assert_as_expected(series, expected):
    frequency = frequency_of(series.index)
    assert frequency == expected["frequency"]
    assert frequency.label(series.index[0]) == expected["first_period"]
    assert frequency.label(series.index[-1]) == expected["last_period"]
    assert series.count() == expected["n_obs"]
    assert series.iloc[0] == pytest.approx(expected["first_value"], rel=1e-12)
    assert series.iloc[-1] == pytest.approx(expected["last_value"], rel=1e-12)
    assert series.sum() == pytest.approx(expected["sum"], rel=1e-8)
    holidays_only = frequency == "business-daily"
    assert series.isna().sum() == (0 if holidays_only else expected.get("interior_missing", 0))


@pytest.mark.parametrize("name", CASES)
def test_made_up_files_in_the_layouts_of_agencies(name):
    expected = CASES[name]
    reading = read_all(FOLDER / name, **expected.get("options", {}))
    assert_as_expected(reading[reading.pick(expected.get("ask_for"))], expected)
    if "names" in expected:
        assert list(reading) == expected["names"]


def test_publishers_files(shared, subtests):
    for case in json.loads((shared / "expected.json").read_text(encoding="utf-8")):
        with subtests.test(case["file"]):
            series = read_series(shared / case["file"], NAMES.get(case["file"].split("/")[1][:12]))
            assert_as_expected(series, case["series"])


def test_a_publishers_workbook_with_a_sheet_a_year(shared):
    reading = read_all(shared / "exports" / "census_retail_a_sheet_a_year.xlsx")
    series = reading[reading.pick("Retail and food services sales, total, not adjusted")]
    assert describe(series).endswith("monthly, 1992-01 to 2021-09, 357 observations")
    assert (series.name, series.sum(), len(reading)) == (reading.default, 123_405_144, 103)


# What a user would type, by the start of the file's name. The others give it by default.
NAMES = {
    "eurostat_sdm": "IT",
    "fred_md.csv": "HOUST",
    "eurostat_wid": "CP_MEUR,EL",
    "ecb_data_por": "FM.M.U2.EUR.4F.BB.U2_10Y.YLD",
    "abs_5206001_": "A2304402X",
    "worldbank_wi": "ITA",
}


@pytest.mark.parametrize(
    ("asked", "name"),
    [(None, 0), ("ITA", 0), ("italy", 0), ("maur", 1), ("EA", 2), ("ea19", 3), ("IT", 4)],
)
def test_pick(asked, name):
    assert read(several(COUNTRIES)).pick(asked) == COUNTRIES[name]


@pytest.mark.parametrize(
    ("asked", "message"),
    [("Euro", "matches 2 series"), ("Itly, ITA", 'nearest: "Italy, ITA"'), ("(*", "file holds")],
)
def test_pick_lists_names(asked, message):
    with pytest.raises(InputError, match=message):
        read(several(COUNTRIES)).pick(asked)


def test_a_reading_is_a_mapping_of_fresh_series():
    found = read(several(["b", "a"]))
    series = found["a"]
    series.iloc[0] = 0
    assert (list(found), found["a"].iloc[0], found.get("c")) == (["b", "a"], VALUES[0], None)
    assert series.dtype == "float64"


def test_describe():
    text = table().replace("11.0", "")
    assert describe(only(text)) == "sales: monthly, 2020-01 to 2020-06, 5 observations, 1 missing"
    assert describe(only("y\n1.5\n2.5")) == "y: undated, 2 observations"


def test_the_preview_reaches_a_far_column_and_keeps_its_labels():
    found = read(several([f"s{n}" + "x" * 60 for n in range(30)]))
    rows = found.preview(found.pick("s20"))
    assert (len(rows), len(rows[0])) == (7, 8)
    assert rows[1][0] == "2020-01"
    assert "s20" + "x" * 36 + "…" in rows[0]


def test_files(tmp_path):
    path = tmp_path / "exports.xlsx"
    path.write_text(table(heading=()))
    assert list(read_all(path)) == ["exports"]
    assert read_series(str(path)).tolist() == VALUES
    with pytest.raises(InputError, match="Cannot open"):
        read_all(tmp_path / "absent.csv")


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize("value", ["rot13", "", 3, ["dmy"]])
def test_options_are_checked(option, value):
    with pytest.raises(InputError, match=next(iter(OPTIONS[option].choices))):
        read(table(), **{option: value})


@pytest.mark.parametrize("function", [read_all, read_bytes, read_series, read_vintages])
def test_every_option_is_a_keyword(function):
    assert set(OPTIONS) < set(inspect.signature(function).parameters)


def test_results_and_questions_survive_pickling():
    reading = pickle.loads(pickle.dumps(read(several(["<b>", "a"]))))
    assert (reading["a"].tolist(), reading.preview("a")[0]) == (VALUES, ["date", "<b>", "a"])
    assert "&lt;b&gt;</td><td>monthly, 2020-01 to 2020-06" in reading._repr_html_()
    question = pickle.loads(pickle.dumps(AmbiguityError("Which?", "decimal", {"point": "1.5"})))
    assert str(question) == 'Which? Pass decimal="point" for 1.5.'


def test_an_ordinary_file_loads_no_language():
    texts = [table(), table(range(2001, 2007)), "x\n1.5\n2.5\n", table() + "Total;79\n"]
    script = (
        "import sys; from lpdash.reading import read_bytes\n"
        f"for text in {texts!r}: read_bytes(text.encode())\n"
        "sys.exit('babel' in sys.modules or 'charset_normalizer' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=FOLDER.parents[2]).returncode == 0
