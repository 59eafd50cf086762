"""An update with nothing new changes nothing, and one with something new keeps what was chosen."""

import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import lpdash
from lpdash import InputError, exports
from lpdash.analysis.next_period import (
    continued,
    quickly_one_period_longer,
    unchanged_value,
    usual_change,
)
from lpdash.analysis.prepare import x13
from tests.analysis.series import published
from tests.updating.test_update import OWN, PARTS, Y, export

CASES = Path(__file__).parent / "cases"
METHODS = [
    {},
    {"h": 4},
    {"h": 5, "family": "paper"},
    {"h": 4, "family": "fitted"},
    {"h": 6, "family": "fitted_calm"},
    {"h": 3, "family": "QL"},
    {"h": 6, "family": "musgrave", "ic": 2},
    {"h": 4, "family": "LC", "ratio": 0.1, "window": "nearest", "degree": 1},
    {"family": OWN},
    {"target": "spencer"},
    {"target": "hp", "lam": 50},
    {"target": [0.1, 0.2, 0.4, 0.2, 0.1], "family": "CN"},
]


@st.composite
def series_and_settings(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**16)))
    n, frequency = draw(st.sampled_from([26, 31, 50, 90])), draw(st.sampled_from(["MS", "QS", "B"]))
    values = 200 + rng.normal(size=n).cumsum() + rng.normal(size=n)
    has_season = frequency == "QS" and draw(st.booleans())
    values += np.resize([9, -2, -11, 4], n) * has_season
    for at, kind in draw(st.lists(st.tuples(st.integers(1, 20), st.booleans()), max_size=3)):
        values[-at : None if kind else (1 - at or None)] += 25
    values[n // 3] = np.nan if draw(st.booleans()) else values[n // 3]
    y = pd.Series(values, pd.date_range("2001", periods=n, freq=frequency), name="y")
    old, recent, later = (f"{date:%Y-%m-%d}" for date in (*y.index[[5, -2]], pd.Timestamp("2040")))
    edits = [("shift", old), ("outlier", recent)]
    shocks = [None, "auto", edits, ["auto", *edits], ["auto", ("none", recent), ("shift", later)]]
    preparation = {
        "preset": draw(st.sampled_from(["paper", "agency"])),
        "shocks": draw(st.sampled_from(shocks)),
        # X-13 would take seconds for each example, and has a test of its own below.
        "seasonal": "stl" if has_season else False if frequency == "QS" else None,
    }
    return y, preparation | draw(st.sampled_from(METHODS))


def assert_same(b, a):
    assert (b.h, b.method, b.log, b.shock_list) == (a.h, a.method, a.log, a.shock_list)
    assert (b.direction, b.summary.finding) == (a.direction, a.summary.finding)
    assert_allclose(b.frame, a.frame, rtol=1e-9, atol=1e-8)
    assert_allclose([b.rising, *b.relative_revision], [a.rising, *a.relative_revision], rtol=1e-7)
    assert (a.band is None and b.band is None) or np.allclose(b.band, a.band)
    assert_allclose(b.changes[PARTS], 0, atol=1e-8)
    assert "stayed at" in b.update_report.sentence
    assert not [note for note in b.update_report.notes if "adds no" not in note]


@settings(max_examples=30, derandomize=True, deadline=None, suppress_health_check=[*HealthCheck])
@given(case=series_and_settings(), kind=st.sampled_from(["json", "json", "xlsx"]))
def test_an_update_with_nothing_new_changes_nothing(tmp_path, case, kind):
    y, choices = case
    a, path = export(tmp_path, y, kind, **choices)
    assert_same(b := lpdash.update(path, y), a)
    assert_same(lpdash.update(b, y), a)
    longer = pd.Series([*y, 205.0], y.index.union(y.index.shift(1)), name="y")
    assert_allclose(a.what_if(205), lpdash.update(path, longer).trend, rtol=1e-9)


def test_nor_does_it_on_a_raw_series():
    y = lpdash.read_example("equipment")[-60:]
    a = lpdash.analyze(y, preset="agency")
    assert a.prepared.adjusted_by
    assert_same(lpdash.update(a, y), a)


def test_nor_on_a_short_series_whose_method_stands_in_for_auto():
    y = lpdash.read_series(CASES / "moves_on_same_data.csv")
    assert_same(lpdash.update(a := lpdash.analyze(y, 4, preset="agency"), y), a)


def test_kept_shocks_bring_no_hindsight_into_april_2020(shared):
    y = published(shared, "UNRATE")
    b = lpdash.update(lpdash.analyze(y[:-1], preset="agency"), y)
    then = lpdash.analyze(y[:"2020-04"], b.h, preset="agency", log=b.log)
    assert b.frame["real_time"]["2020-04-01"] == pytest.approx(then.trend.iloc[-1])


def test_an_export_of_release_1_2_updates_to_what_a_fresh_analysis_gives():
    y = lpdash.read_example("production")
    b = lpdash.update(CASES.parents[1] / "promises/release_1_2/saved.xlsx", y)
    fresh = lpdash.analyze(y[b.frame.index[0] :], b.h, preset="agency")
    assert b.shock_list == fresh.shock_list != []
    assert_allclose(b.frame, fresh.frame)


def test_a_marked_shock_is_kept_and_a_waiting_one_applies_when_its_date_comes(tmp_path):
    marked, waiting = ("outlier", "2016-03"), ("shift", "2016-05")
    a, path = export(tmp_path, Y[:-3], preset="agency", shocks=["auto", marked, waiting])
    assert a.shock_list[-1] == marked
    for end, expected in [(-2, [marked]), (-1, [marked, waiting]), (None, [marked, waiting])]:
        b = lpdash.update(path, Y[:end])
        assert b.shock_list[-len(expected) :] == expected
        assert_allclose(a.what_if(b.frame["observed"].iloc[-1]), b.trend)
        path.write_bytes(exports.workbook(a := b, exports.Recipe("a.csv", Y.name)).content)


def test_an_exact_list_stays_exact(tmp_path):
    _, path = export(tmp_path, Y[:-3], preset="agency", shocks=[("shift", "2005-09")])
    spiked = Y * np.r_[np.ones(len(Y) - 3), 1.2, 1, 1]
    assert lpdash.update(path, spiked).shock_list == [("shift", "2005-09")]
    assert lpdash.update(path, spiked["2006":]).shock_list == []


def test_a_season_that_would_now_be_found_is_named_and_not_taken_out():
    y = pd.Series(
        np.random.default_rng(0).normal(100, 1, 40), pd.period_range("2000", None, 40, "Q")
    )
    a = lpdash.analyze(y[:11] + np.resize([9, 0, -9, 0], 11), 2, preset="agency")
    b = lpdash.update(a, y + np.resize([9, 0, -9, 0], 40))
    assert b.prepared.adjusted_by is a.prepared.adjusted_by is None
    assert "would now" in (notes := str(b.update_report)) and "take a season out" in notes


def test_the_papers_choice_is_held_when_another_family_would_now_win():
    y = lpdash.read_example("production")["2004":]
    a = lpdash.analyze(y[:40], 6, "paper")
    end = next(n for n in range(41, 200) if lpdash.analyze(y[:n], 6, "paper").method != a.method)
    last_month = lpdash.update(a, y[: end - 1])
    b = lpdash.update(last_month, y[:end])
    assert b.method == a.method
    assert f"in place of {a.method}" in str(b.update_report)
    assert_allclose(last_month.what_if(y.iloc[end - 1]), b.trend)


@pytest.mark.parametrize("preset", ["paper", "agency"])
def test_a_series_that_began_too_short_gets_auto_once_it_can(preset):
    y = lpdash.read_series(CASES / "what_if_30.csv")
    a = lpdash.analyze(y, 9, preset=preset)
    y[pd.Timestamp("2024-07-01")] = 6.0
    b = lpdash.update(a, y)
    assert (a.method, b.method) == ("CQ", "auto")
    assert "now long enough for auto" in str(b.update_report)
    assert_allclose(a.what_if(6), b.trend)


@pytest.mark.parametrize("family", ["fitted", "fitted_calm"])
def test_fitted_weights_hold_on_revised_data_until_the_year_turns(tmp_path, family):
    revised = Y * np.random.default_rng(0).normal(1, 0.001, len(Y))
    a, path = export(tmp_path, Y[:"2015-10"], h=6, family=family)
    december = lpdash.update(path, revised[:"2015-12"])
    afresh = lpdash.analyze(revised[:"2015-12"], 6, family)
    for q in range(7):
        assert_allclose(december.filter(q).weights, a.filter(q).weights, atol=1e-12)
    assert np.abs(afresh.filter().weights - a.filter().weights).max() > 1e-3
    assert "year has turned" not in str(december.update_report)
    january = lpdash.update(december, revised[:"2016-01"])
    assert_allclose(january.trend, lpdash.analyze(revised[:"2016-01"], 6, family).trend)
    assert f"from {a.filter().leverage:.3f} to {january.filter().leverage:.3f}" in str(
        january.update_report
    )


@pytest.mark.parametrize(
    ("last_month", "now", "afresh"),
    [
        ({"target": "hp", "lam": 50}, {"lam": 20}, {"target": "hp", "lam": 20}),
        ({"target": "hp", "lam": 50}, {"target": "spencer"}, {"target": "spencer"}),
        ({"h": 5, "degree": 1}, {"target": "yearly"}, {"target": "yearly"}),
        ({"h": 5, "family": "LC", "ratio": 1}, {"ic": 2}, {"h": 5, "family": "LC", "ic": 2}),
        ({"h": 5, "family": "LC", "ic": 2}, {"family": "QL"}, {"h": 5, "family": "QL"}),
    ],
)
def test_a_new_setting_drops_the_kept_ones_that_do_not_suit_it(tmp_path, last_month, now, afresh):
    _, path = export(tmp_path, Y[:-1], "json", **last_month)
    assert_allclose(lpdash.update(path, Y, **now).trend, lpdash.analyze(Y, **afresh).trend)


@pytest.mark.parametrize("zeros", ["missing", "keep"])
def test_what_zeros_are_is_kept(tmp_path, zeros):
    Y[:-4].mask(Y[:-4].index.isin(Y.index[[50, 51]]), 0).to_csv(tmp_path / "old.csv")
    new = Y.mask(Y.index.isin(Y.index[[50, 51, -2, -1]]), 0)
    new.to_csv(tmp_path / "new.csv")
    a, path = export(tmp_path, lpdash.read_series(tmp_path / "old.csv", zeros=zeros), h=6)
    expected = lpdash.analyze(lpdash.read_series(tmp_path / "new.csv", zeros=zeros), 6)
    for b in (lpdash.update(a, new), lpdash.update(path, tmp_path / "new.csv")):
        assert_allclose(b.trend, expected.trend)
        assert b.prepared.doubtful_zeros is None
        assert exports.record(b, exports.Recipe("", ""))["zeros"] == zeros


def test_a_large_revision_of_an_old_value_is_named():
    a = lpdash.analyze(lpdash.read_series(CASES / "last_month.csv"), 6)
    y = lpdash.read_series(CASES / "old_value_mistyped.csv")
    assert re.search(r"2021-03 from 123\S* to 1,231", lpdash.update(a, y).notices[0])
    report = lpdash.update(a, y).update_report
    assert report.large_revisions == ("2021-03",)
    assert "But the value for 2021-03 was revised" in report.sentence
    y["2021-03-01"] = 123.5
    assert "arge revision" not in str(lpdash.update(a, y).update_report)


def test_a_move_in_logs_is_given_in_true_per_cent():
    a = lpdash.analyze(Y[:-6], 6, "musgrave", log=True)
    b = lpdash.update(a, Y * np.r_[np.ones(len(Y) - 6), [2] * 6])
    before, after = b.changes[["previous", "trend"]].iloc[-1]
    move = round(100 * (after / before - 1))
    assert move > 100 * np.log(after / before) + 3
    assert f"moved up by {move}%" in b.update_report.sentence
    assert f"new data +{move}%" in b.update_report.sentence


def edited(path, edit):
    book = openpyxl.load_workbook(path)
    edit(book)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "edit",
    [
        lambda book: book["weights"].cell(book["weights"].max_row - 5, 2, 0.3),
        lambda book: book["table"].cell(book["table"].max_row, 3, 104),
    ],
)
def test_a_workbook_whose_weights_and_trend_disagree_is_flagged_or_refused(tmp_path, edit):
    _, path = export(tmp_path, Y[:-1], h=4, family="QL", preset="agency")
    assert "no longer give its trend" in str(lpdash.update(edited(path, edit), Y).notices)
    _, path = export(tmp_path, Y[:-1], family=OWN)
    with pytest.raises(InputError, match="no longer give its trend"):
        lpdash.update(edited(path, edit), Y)


def test_sheets_of_the_users_own_do_no_harm(tmp_path):
    def add_sheets(book):
        for name in ("summary", "shocks", "Notes"):
            book.create_sheet(name, 0).append(["to do", "ask about March"])
            book[name].append([1, 2])
        book["Notes"].cell(900_000, 9_000, "a stray cell")

    a, path = export(tmp_path, Y[:-1], h=6)
    b = lpdash.update(edited(path, add_sheets), Y)
    assert str(b.update_report) == str(lpdash.update(a, Y).update_report)


def test_the_sliders_what_if_runs_no_x13_and_is_close_to_the_update(monkeypatch):
    y = lpdash.read_example("equipment")[-60:]
    a = lpdash.analyze(y[:-1], 6, preset="agency")
    values = a.prepared.given.in_units(
        unchanged_value(a.prepared) + np.array([-2.5, 0.4, 2.5]) * usual_change(a.prepared)
    )
    exact = [a.what_if(value).iloc[-1] for value in values]
    continued(a, quickly_one_period_longer(a.prepared, values[0]))
    monkeypatch.setattr(x13, "executable", pytest.fail)
    quick = [continued(a, quickly_one_period_longer(a.prepared, v)).trend.iloc[-1] for v in values]
    assert_allclose(quick, exact, atol=0.05 * np.ptp(exact))
