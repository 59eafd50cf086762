import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lpdash
from lpdash.analysis import METHODS
from tests.exports.releases import write_releases


@pytest.fixture
def panel(run):
    """Two good series, around three that fail in the reader or in the analysis."""
    y = lpdash.read_example()
    columns = {
        "=first": y,
        "flat": 1.0,
        "gappy": y.mask(y.index.year == 1990),
        "mistyped": y.astype(object).mask(y.index == "2000-01-01", "1O2.3.4"),
        "last": 2 * y,
    }
    pd.DataFrame(columns).to_csv("panel.csv", index_label="date")


def test_the_papers_result(run, shared):
    result = run("trend --family paper --json", shared / "series/housing_starts_2007.csv").json()
    assert (result["h"], result["method"]) == (10, "QL")
    assert math.sqrt(result["ratio"]) == pytest.approx(0.0288, abs=5e-5)
    assert result["fits"]["QL"]["msre"] == pytest.approx(2592.270, abs=1e-3)


def test_the_table_and_the_summary_go_their_own_ways(run):
    outcome, expected = run("trend example:housing --log"), lpdash.read_example()
    analysis = lpdash.analyze(expected, log=True)
    np.testing.assert_array_equal(outcome.table()["trend"], analysis.frame["trend"])
    assert analysis.verdict in outcome.err
    assert f"Trend in 2016-06: {analysis.frame['trend'].iloc[-1]:,.0f}. " in outcome.err


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_strict_json(run, method):
    result = run(f"trend example:production --h 6 --json --family {method}").json()
    assert result["table"][-1]["trend"] == result["trend"]
    assert result["table"][-1]["final"] is None
    assert [each["q"] for each in result["filters"]] == list(range(7))


def test_json_of_an_infinite_ratio_on_a_series_too_short_to_replay(run):
    result = run("trend example:gdp --end 1961 --family QL --ratio ∞ --json").json()
    assert (result["ratio"], result["lower"], result["ranking"]) == ("inf", None, [])
    assert any("too short to replay" in notice for notice in result["notices"])


@pytest.mark.parametrize(
    ("name", "start"), [("a.csv", b"date,"), ("a.XLSX", b"PK"), ("a.html", b"<!doctype")]
)
def test_output_saves_a_file_in_place_of_printing(run, name, start):
    assert run(f"trend example:gdp --output {name}")[:2] == (0, "")
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("missing.csv", "Cannot open missing.csv"),
        ("example:nothing", "Choose from housing"),
        ("panel.csv --series absent", "No series is named"),
        ("panel.csv --series flat", "constant"),
        ("panel.csv --series gappy", "--start 1991-01"),
        ("panel.csv --series last --series flat", "Add --all to take each"),
        ("panel.csv --total last", "Add --all"),
        ("panel.csv --h 0", "from 1 to 200, not 0."),
        ("panel.csv --h six", "h must be a plain number, not “six”"),
        ("panel.csv --ratio 1", "Auto has no ratio"),
        ("panel.csv --family QL --ratio nan", "from 0 to ∞"),
        ("panel.csv --start yesterday", "is not a period"),
        ("panel.csv --decimal dot", "point, comma"),
        ("panel.csv --fam QL", "does not take --fam QL"),
        ("panel.csv --output a.pdf", ".csv, .xlsx, .html"),
        ("panel.csv --output nowhere/a.csv", "no folder nowhere"),
        ("panel.csv --output ./panel.csv", "would replace the data"),
        ("panel.csv --all --output a.pdf", ".csv, .xlsx, .html"),
        ("panel.csv --all --h 0", "from 1 to 200"),
        ("panel.csv --preset bureau", "paper, agency"),
        ("panel.csv --shocks 2008-11", "such as shift:2020-03"),
        ("panel.csv --shocks shift:2030-01", "outside the sample"),
        ("panel.csv --seasonal maybe", "auto, stl, on or off"),
        ("panel.csv --seasonal on --end 1986", "at least 36 months"),
        ("panel.csv --vintages", "no releases of =first"),
        ("", "FILE"),
    ],
)
def test_bad_input_gets_one_line_and_changes_no_file(run, panel, words, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in run(f"trend {words}").refusal()
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("scale", "shown"), [(1e-5, "0.000990"), (1e-40, "9.9e−39"), (1e5, "9,900,000")]
)
def test_the_summary_suits_the_scale_of_the_series(run, scale, shown):
    pd.Series(scale * np.arange(100.0), pd.date_range("2000", periods=100)).to_csv("a.csv")
    assert f": {shown}. The best" in run("trend a.csv --family QL").err


def test_a_file_that_cannot_be_written(run):
    Path("taken.csv").mkdir()
    assert "Cannot save taken.csv" in run("trend example:gdp --output taken.csv").refusal()


def test_an_ambiguous_file_names_the_flag_that_settles_it(run):
    Path("a.csv").write_text("".join(f"01/{day:02}/2020,{day**2}\n" for day in range(1, 13)))
    Path("b.csv").write_text("date,y\n01/02/2020,1\n02/02/2020,2\n")
    assert "--date-order mdy for " in run("series b.csv").refusal()
    assert run("trend a.csv --date-order mdy").table().index[1] == "2020-01-02"
    assert run("trend a.csv --date-order dmy").table().index[1] == "2020-02"


def test_irregular_dates_name_the_flag_that_ignores_them(run):
    days = pd.Timestamp("2020-01-13") + pd.to_timedelta(np.arange(20) ** 2 * 3, "D")
    pd.Series(np.sin(np.arange(20)), days).to_csv("a.csv", header=False)
    assert "--dates ignore" in run("trend a.csv").refusal()
    assert len(run("trend a.csv --dates ignore").table()) == 20


def test_a_default_among_several_series_is_pointed_out(run, panel):
    assert "--series" in run("trend panel.csv").err
    assert "--series" not in run("trend panel.csv --series last").err


def test_all_reports_bad_series_and_does_the_rest(run, panel):
    outcome = run("trend panel.csv --all --h 6")
    table = outcome.table()
    good = table[table["problem"].isna()]
    assert list(good.index) == ["'=first", "last"]
    trend = lpdash.analyze(lpdash.read_example(), h=6).frame["trend"].iloc[-1]
    assert list(good["trend"]) == pytest.approx([trend, 2 * trend])
    assert "h: 6" in " ".join(table["settings"].dropna())
    assert [line.split(":")[0] for line in outcome.err.splitlines()] == [
        "Skipped flat",
        "Skipped gappy",
        "Skipped mistyped",
        "Analysed 2 of 5 series.",
        "Note",
    ]


def test_all_as_json_and_as_a_workbook(run, panel):
    results = run("trend panel.csv --all --json --output all.xlsx").json()["results"]
    sheet = pd.read_excel("all.xlsx", "summary", engine="openpyxl")
    assert list(sheet["series"]) == [row["series"] for row in results]
    assert (results[0]["series"], results[1]["trend"]) == ("=first", None)
    assert sheet["trend"][0] == pytest.approx(results[0]["trend"])


def test_all_of_a_real_panel(run, shared):
    table = run("trend --all --h 6 --start 2016 --jobs 1", shared / "series/fred_md.csv").table()
    assert len(table) == 126
    assert table["trend"].notna().all()


def test_series_lists_what_a_file_holds(run, panel):
    status, out, err = run("series panel.csv")
    assert status == 0
    assert out.splitlines()[2] == (
        "gappy: monthly, 1985-01 to 2016-06, 366 observations, 12 missing"
    )
    assert "The default is =first" in err
    assert 'Cannot read "mistyped"' in err


def test_the_agency_preset_and_the_flags_that_override_it(run):
    outcome = run("trend example:equipment --start 2012-06 --preset agency --json")
    analysis = lpdash.analyze(lpdash.read_example("equipment")["2012-06":], preset="agency")
    result = outcome.json()
    assert result["table"][-1]["adjusted"] == analysis.frame["adjusted"].iloc[-1]
    assert (result["direction"], result["preparation"]) == (
        analysis.direction,
        analysis.preparation,
    )
    assert str(analysis.summary) in outcome.err
    off = "--preset agency --no-log --seasonal off --shocks none --h cv"
    plain = run("trend example:equipment")
    assert run(f"trend example:equipment {off}").table()["trend"].equals(plain.table()["trend"])
    assert "--preset agency" in plain.err


def test_the_preset_serves_every_series(run, panel):
    table = run("trend panel.csv --all --preset agency --shocks shift:2008-11").table()
    assert table["preparation"].dropna().str.contains("1 shock").tolist() == [True, True]
    assert "shocks: shift:2008-11" in " ".join(table["settings"].dropna())


def test_a_noise_band_that_the_method_lacks_is_noted(run):
    outcome = run("trend example:gdp --noise-band")
    assert "noise_lower" not in outcome.table()
    assert "such as --family QL" in outcome.err


def test_a_fixed_filters_noise_band_and_the_months_for_cyclical_dominance(run):
    analysis = lpdash.analyze(lpdash.read_example(), 6, "musgrave")
    words = "trend example:housing --h 6 --family musgrave"
    outcome = run(f"{words} --noise-band")
    np.testing.assert_array_equal(
        outcome.table()[["noise_lower", "noise_upper"]], analysis.noise_band
    )
    assert analysis.mcd_sentence in outcome.err
    assert "noise_lower" not in run(words).table()
    assert run(f"{words} --json").json()["mcd"] == analysis.mcd


def test_a_file_of_releases_is_replayed_on_when_asked(run):
    write_releases("releases.csv")
    plain, replayed = run("trend releases.csv --h 6"), run("trend releases.csv --h 6 --vintages")
    assert "--vintages" in plain.err
    assert "if the data are not revised" in plain.err
    assert "if the data are not revised" not in replayed.err
    assert "vintages: Replayed on 80 releases" in " ".join(replayed.table()["settings"].dropna())
    assert replayed.table()["upper"].iloc[-1] > plain.table()["upper"].iloc[-1]
    (row,) = run("trend releases.csv --h 6 --vintages --all --json").json()["results"]
    assert row["upper"] == replayed.table()["upper"].iloc[-1]
