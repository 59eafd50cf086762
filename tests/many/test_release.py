"""What an office needs: its own filter, a total, the release table, and next month's update."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lpdash
from lpdash import Filter, InputError, analyze, analyze_many, design
from lpdash.many import update_many
from lpdash.many.copies import find_copies
from tests.cli.conftest import run  # noqa: F401
from tests.many.panels import as_csv, every_q, noisy_lines, shops, walks

SHOPS, WALKS, PARTS = shops(), walks(), ["food", "cars", "books"]
OURS = every_q("LC", 6, 1 / np.pi)


@pytest.fixture(scope="module")
def may():
    own = {"filters": {"ours": OURS}, "use": "ours"}
    return analyze_many(SHOPS[:-1], preset="agency", total="Total", unit="euros", **own)


def read(path):
    return pd.read_excel(path, None, index_col=0, engine="calamine")


def test_any_row_or_an_ic_ratio_gives_the_trends():
    expected = analyze(WALKS["s1"], family=OURS).trend
    for asked in {"filters": {"ours": OURS}, "use": "ours"}, {"ic": 2}, {"ic": 2, "use": "lc"}:
        many = analyze_many(WALKS, **asked)
        assert_allclose(many.trends["s1"], expected)
        assert many.best == "fitted" != many.use
        assert many.summary["relative_revision"].equals(many.relative[many.use])
    assert analyze_many(WALKS, ic=2, use="cn").use == "CN"
    with pytest.raises(InputError, match="fitted_calm"):
        analyze_many(WALKS, use="theirs")


def test_the_verdict_says_whether_anything_beats_the_filter_in_use():
    many = analyze_many(WALKS, use="CN")
    gain = 1 - (many.relative["fitted"] / many.relative["CN"]).median()
    assert many.answer.startswith(f"The fitted filter beats CN: it revised {gain:.0%} less")
    assert analyze_many(WALKS, use="fitted").answer.startswith("Keep the fitted filter: no other")
    assert analyze_many(noisy_lines(), ic=3.5).answer.startswith("Keep LC at I/C 3.5")


def test_the_calm_filter_gains_with_no_more_noise_than_musgraves():
    ranking = analyze_many(WALKS).ranking
    noise, median = ranking["noise_passed"], ranking["median"]
    assert noise["fitted_calm"] <= noise["musgrave"] + 1e-9 < noise["fitted"]
    assert median["fitted"] < median["fitted_calm"] < 1


def test_weights_given_newest_first_are_questioned_first_and_again_next_month():
    backwards = [Filter(each.weights[::-1], each.q) for each in OURS]
    many = analyze_many(WALKS[:-1], filters={"ours": backwards}, use="ours")
    assert many.notices[0].startswith("Are the weights of “ours” given newest first?")
    assert "newest first" in update_many(many, WALKS).notices[0]


def test_a_total_is_the_sum_of_its_parts_and_its_gap_is_reported(may):
    direct = analyze(SHOPS["Total"][:-1], family=OURS, preset="agency").trend
    summed = may.trends[PARTS].sum(axis=1)
    assert_allclose(may.trends["Total"], summed)
    assert_allclose(may.total.gap, summed - direct, atol=1e-9)
    assert_allclose(may.table.loc["Total", "change"], may.table["change"][PARTS].sum())
    largest = (summed / direct - 1).abs()
    assert f"gap is {100 * largest.max():.2g}% in {largest.idxmax():%Y-%m}" in may.notices[-1]


def test_a_sum_is_pointed_out_and_data_that_do_not_add_up_are_too():
    assert "“Total” is the sum of the other series" in analyze_many(SHOPS).notices[-1]
    short = SHOPS.drop(columns="books")
    assert not any("sum" in notice for notice in analyze_many(short).notices)
    assert "do not add up" in analyze_many(short, total="tot").notices[-1]


@pytest.mark.parametrize(
    ("books", "reason"), [(1.0, "could not be analysed"), (SHOPS["books"][:-1], "has no trend for")]
)
def test_a_total_that_lacks_a_part_keeps_its_own_trend_and_says_so(books, reason):
    many = analyze_many(SHOPS.assign(books=books), total="Total", use="CN")
    assert many.total is None
    assert f"since “books” {reason}" in many.notices[-1]
    assert_allclose(many.trends["Total"], analyze(SHOPS["Total"], 6, "CN").trend)


def test_the_release_table_has_the_figures_of_each_series_own_analysis(may):
    own, row = analyze(SHOPS["food"][:-1], family=OURS, preset="agency"), may.table.loc["food"]
    growth = own.growth_over(1).iloc[-1]
    expected = [
        own.trend.iloc[-1],
        own.trend.diff().iloc[-1],
        *growth,
        *own.chance_of_turn.values(),
    ]
    columns = "trend change growth growth_lower growth_upper chance_of_peak chance_of_trough"
    assert_allclose(row[columns.split()].astype(float), expected, equal_nan=False)
    assert (row["date"], row["unit"]) == ("2002-05", "euros")


def test_both_months_have_a_workbook_to_publish_from_and_a_report(may, tmp_path):
    may.save(tmp_path / "may.xlsx")
    june = update_many(tmp_path / "may.xlsx", SHOPS)
    june.save(tmp_path / "june.xlsx")
    for release, path in (may, tmp_path / "may.xlsx"), (june, tmp_path / "june.xlsx"):
        sheets = read(path)
        units, dated = sheets["release"].iloc[0], sheets["release"].iloc[1:]
        assert set(units[list(SHOPS)]) == {"euros"}
        assert dated["status"].tolist()[-7:] == ["final", *["provisional"] * 6]
        assert_allclose(dated[list(SHOPS)].astype(float), release.trends.tail(len(dated)))
        assert_allclose(sheets["weights"]["q=0"].dropna(), OURS[0].weights)
        cells = openpyxl.load_workbook(path)["trends"]["B"][-7:]
        assert [cell.font.italic for cell in cells] == [False, *[True] * 6]
    june.save(tmp_path / "june.html")
    report = (tmp_path / "june.html").read_text("utf-8")
    for part in "The release for 2002-06", june.summary["why"]["food"], "weights of your filter":
        assert part in report


def test_the_filter_and_the_total_last_from_month_to_month_and_reach_a_new_series():
    release = analyze_many(SHOPS[:-2], ic=2, total="Total", log=True)
    june = update_many(release, SHOPS[:-1])
    moves = june.summary[["previous", "updated"]]
    assert_allclose(moves.loc["Total"], moves.loc[PARTS].sum())
    assert moves["previous"]["Total"] == pytest.approx(release.trends["Total"].iloc[-1])
    total = june.summary.loc["Total"]
    causes = total[["revised_data", "new_data", "refit"]].sum()
    assert causes == pytest.approx(np.log(total["updated"] / total["previous"]))

    toys = WALKS["s0"][:150] / 10
    july = update_many(june, SHOPS.assign(toys=toys, Total=SHOPS["Total"] + toys))
    assert_allclose(july.trends["toys"], analyze(toys, family=OURS, log=True).trend)
    assert july.total.parts == (*PARTS, "toys")
    assert any("New this month" in notice for notice in july.notices)
    assert update_many(june, SHOPS, total="none").total is None


def test_a_total_takes_in_no_stranger_and_loses_no_part_in_silence(may):
    stranger = update_many(may, SHOPS.assign(jobs=WALKS["s0"]))
    assert_allclose(stranger.trends["Total"], stranger.trends[PARTS].sum(axis=1))
    assert any("leaves out “jobs”" in notice for notice in stranger.notices)

    release, own = may, analyze(SHOPS["Total"], family=OURS, preset="agency").trend
    for _ in range(2):
        release = update_many(release, SHOPS.drop(columns="cars"))
        assert "“cars” is not among this month's series" in release.notices[-1]
        assert_allclose(release.trends["Total"], own)
    merged = SHOPS.drop(columns="cars").assign(books=SHOPS["books"], rest=SHOPS["cars"])
    assert update_many(may, merged).total.parts == ("food", "books", "rest")


def test_an_update_with_nothing_new_changes_nothing(may):
    again = update_many(may, SHOPS[:-1])
    assert_allclose(again.trends, may.trends)
    assert again.answer.startswith("No trend has moved")


def test_a_fault_in_the_first_series_sinks_no_other(may):
    june = update_many(may, SHOPS.assign(food=WALKS["s0"][:150]))
    assert list(june.problems) == ["food"]
    assert june.notices[0] == "There is no trend this month for “food”."
    assert list(june.trends) == ["cars", "books", "Total"]


def test_a_mistyped_old_value_is_named_though_it_moves_no_recent_trend(may):
    mistyped = SHOPS.copy()
    mistyped.loc["1999-03", "cars"] *= 10
    assert "far in “cars”, such as that of 1999-03" in update_many(may, mistyped).notices[0]


def test_series_with_faulty_dates_or_values_stop_no_survey_of_the_rest():
    y, dates = WALKS["s0"], WALKS.index
    faulty = {
        "twice": y.set_axis(dates.insert(1, dates[0])[:-1]),
        "mid-month": y.set_axis(dates.insert(1, dates[0] + pd.Timedelta(days=9))[:-1]),
        "undated": y.set_axis(dates.insert(1, pd.NaT)[:-1]),
        "backwards": y[::-1],
        "infinite": y.where(y < y.max(), np.inf),
        "empty": y[:0],
    }
    many = analyze_many({**faulty, **WALKS}, frequency="monthly")
    assert set(faulty) - {"mid-month"} <= set(many.problems)
    assert set(WALKS) <= set(many.trends)


def test_fitted_weights_are_kept_and_a_new_year_calls_for_a_refit():
    chosen = analyze_many(WALKS[:"2005-11"], use="fitted")
    december = update_many(chosen, WALKS[:"2005-12"])
    january = update_many(december, WALKS[:"2006-01"])
    assert december.notices == ()
    assert "fitted in 2005-11" in january.notices[0]
    assert_allclose(january.shared_filters[0].weights, chosen.filter().weights)


def test_zeros_are_asked_about_once(run, tmp_path):  # noqa: F811
    table = SHOPS[PARTS]
    (tmp_path / "a.csv").write_bytes(
        as_csv(table.assign(food=table["food"].mask(np.arange(150) // 2 == 30, 0)))[1]
    )
    assert "“food” may be missing values" in (said := run("choose a.csv").err)
    assert "--zeros missing" in said
    assert "may be missing" not in run("choose a.csv --zeros keep --output b.xlsx").err
    assert "may be missing" not in run("trend a.csv --all --previous b.xlsx").err


def test_series_left_out_stay_out_and_all_takes_series(run, tmp_path):  # noqa: F811
    for name, table in ("may.csv", SHOPS[:-1]), ("june.csv", SHOPS):
        (tmp_path / name).write_bytes(as_csv(table)[1])
    assert run("choose may.csv --series food cars --use QL --output may.xlsx").status == 0
    june = "trend june.csv --all --previous may.xlsx"
    assert set(run(f"{june} --output june.xlsx --json").json()["left_out"]) == {"books", "Total"}
    assert set(run(june.replace("may", "june")).table().index) == {"food", "cars"}
    rows = run(f"{june} --series food --series books").table()
    assert rows["method"].to_dict() == {"food": "QL", "books": "QL"}


@pytest.mark.parametrize(
    ("target", "baseline"), [("hp", "DAF"), ("spencer", "musgrave"), ("yearly", "musgrave")]
)
def test_any_target_is_ranked_against_its_baseline_and_lasts_into_the_update(target, baseline):
    table = walks(3, 200).set_axis(pd.date_range("1970", periods=200, freq="QS"))
    many = analyze_many(table[:-1], target=target, use="CN")
    assert (many.relative[baseline] == 1).all()
    assert ("DAF" in many.ranking.index) == (target == "hp")
    own = analyze(table["s0"][:-1], family="CN", target=target)
    assert many.h == own.h
    assert many.relative["CN"]["s0"] == pytest.approx(own.backtest.ranking["relative"]["CN"])
    assert_allclose(many.filter("fitted", many.h).weights, own.filter(own.h).weights)
    expected = analyze(table["s0"], family="CN", target=target).trend
    assert_allclose(update_many(many, table).trends["s0"], expected)


def test_a_long_target_is_cut_to_fit_short_series_and_says_so():
    many = analyze_many(WALKS, target="hp", lam=14400)
    assert many.filter("DAF") == design("DAF", many.h, target="hp", lam=14400)
    assert any(f"cut to h = {many.h}" in notice for notice in many.notices)


def test_raw_copies_are_found_by_their_values(shared):
    series = {path.stem: lpdash.read_series(path) for path in (shared / "pairs").glob("*.csv")}
    assert find_copies(series) == {name: "raw" for name in series if name.endswith("_raw")} != {}
    assert find_copies(lpdash.read_all(shared / "releases/fred_md_2024-03.csv")) == {}


def test_the_abs_release_from_its_own_table(shared):
    table = lpdash.read_all(shared / "releases/abs_retail_850101.xlsx")
    copies = find_copies(table)
    adjusted = {name: y for name, y in table.items() if name not in copies}
    assert list(adjusted) == [name for name in table if "Seasonally Adjusted" in name]
    many = analyze_many(adjusted, ic=2, total="Total")
    assert many.total.direct.iloc[-1] == pytest.approx(36_376.4, abs=0.1)
    assert set(many.table["unit"]) == {"$ Millions"}
    assert not many.total.data_gap.any()
    whole = analyze_many(table, ic=2, total="Total")
    assert whole.total.parts == many.total.parts
    assert any("copies of adjusted series count" in notice for notice in whole.notices)
