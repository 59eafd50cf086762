import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lpdash
from lpdash import InputError, exports
from lpdash.updating import SavedAnalysis, kept_recipe, read_saved

PARTS = ["revised_data", "new_data", "refit"]
RELEASED = Path(__file__).parents[1] / "promises"
RELEASES = Path(__file__).parents[3] / "shared" / "releases"
Y = lpdash.read_example("production")["2003":]
OLD = Y[:-2] * np.r_[np.ones(len(Y) - 7), 1.002, 0.999, 1.003, 1.001, 0.996]
OWN = [lpdash.design("CN", h=4, q=q) for q in range(5)]


def export(folder, y, kind="xlsx", **settings):
    recipe = exports.Recipe("a.csv", str(y.name), settings=settings)
    analysis, path = recipe.analyze(y), folder / f"last.{kind}"
    if kind == "json":
        path.write_text(exports.result_json(analysis, recipe))
    else:
        path.write_bytes(exports.workbook(analysis, recipe).content)
    return analysis, path


def moves(b):
    scale = np.log if b.log else np.asarray
    return scale(b.changes["trend"]) - scale(b.changes["previous"])


@pytest.mark.parametrize(
    "settings",
    [
        {"h": 6, "family": "musgrave"},
        {"h": 5, "family": "QL", "ratio": 0.02, "window": "nearest", "log": True},
        {"h": 4, "family": "FST", "smoothness": 0.5},
        {"family": OWN},
    ],
)
def test_a_fixed_filters_parts_are_the_differences_of_three_analyses(tmp_path, settings):
    a, path = export(tmp_path, OLD, **settings)
    scale = np.log if a.log else np.asarray
    old, revised, new = (
        scale(lpdash.analyze(y, **settings).frame["trend"][: len(OLD)]) for y in (OLD, Y[:-2], Y)
    )
    changes = lpdash.update(path, Y).changes
    assert list(changes) == ["previous", "trend", *PARTS]
    np.testing.assert_allclose(changes["revised_data"], revised - old, atol=1e-10)
    np.testing.assert_allclose(changes["new_data"], new - revised, atol=1e-10)
    assert (changes["refit"] == 0).all()


@pytest.mark.parametrize("kind", ["xlsx", "json"])
def test_an_export_gives_what_the_analysis_itself_gives(tmp_path, kind):
    a, path = export(tmp_path, OLD, kind, preset="agency", log=True, family="LC")
    b, again = lpdash.update(a, Y), lpdash.update(path, Y)
    pd.testing.assert_frame_equal(again.changes, b.changes, atol=1e-10)
    assert str(again.update_report) == str(b.update_report)
    assert (b.h, b.method, b.log) == (a.h, "LC", True)
    assert b.ratio != a.ratio
    np.testing.assert_allclose(b.changes[PARTS].sum(axis=1), moves(b), atol=1e-12)


def test_last_months_weights_on_a_seasonal_series_explain_new_data_and_no_revision():
    y = lpdash.read_example("equipment")[-44:]
    a = lpdash.analyze(y[:-1], family="QL", preset="agency", holidays=False, shocks=False)
    assert not lpdash.update(a, y[:-1]).changes[PARTS].abs().gt(1e-9).any(axis=None)
    b = lpdash.update(a, y)
    assert b.prepared.adjusted_by == a.prepared.adjusted_by is not None
    assert (b.changes["revised_data"].abs() < 1e-12).all()
    # A season that leaked into the parts would dwarf the move itself.
    assert b.changes[PARTS].abs().max(axis=None) < 0.02 * (1 if a.log else y.mean())


def test_settled_shocks_stay_and_a_new_spike_is_found_and_announced(tmp_path):
    old, spiked = Y[:-3].copy(), Y.copy()
    old["2005-03":] *= 1.1
    a, path = export(tmp_path, old, preset="agency")
    spiked.iloc[-3] *= 1.2
    b = lpdash.update(path, spiked)
    assert ("shift", "2005-03") in a.shock_list
    assert b.shock_list == [*a.shock_list, ("outlier", "2016-04")]
    assert "Newly set aside as a shock: 2016-04 (outlier)." in b.update_report.notes
    assert any("would now find" in note and "2005-03" in note for note in b.update_report.notes)


def test_a_provisional_shock_is_reconsidered_and_a_date_ruled_out_stays_out(tmp_path):
    y = Y.copy()
    y.iloc[-4:] *= 1.1
    y.iloc[-9] *= 1.1
    _, path = export(tmp_path, y[:-3], preset="agency", shocks=["auto", ("none", "2015-10")])
    b = lpdash.update(path, y)
    assert [shock for shock in b.shock_list if shock[1] > "2015"] == [("shift", "2016-03")]
    assert "The provisional shock of 2016-03 is now a shift." in b.update_report.notes


def test_an_automatic_choice_that_would_differ_is_named_for_as_long_as_it_is_kept(tmp_path):
    y = lpdash.read_example("housing")
    a, path = export(tmp_path, y[:60])
    for length in (300, 301):
        h = lpdash.analyze(y[:length]).h
        b = lpdash.update(path, y[:length])
        assert b.h == a.h != h
        assert f"would now use h = {h} in place of {a.h}" in str(b.update_report)
        path.write_bytes(exports.workbook(b, exports.Recipe("a.csv", y.name)).content)
    assert "would now" not in str(lpdash.update(lpdash.analyze(y[:60], a.h), y).update_report)


def test_a_change_of_direction_and_a_new_turning_point_are_named():
    y = lpdash.read_example("production")
    report = lpdash.update(lpdash.analyze(y[:"2007-06"], 6), y[:"2008-08"]).update_report
    assert "it was rising, and now is falling" in report.turns
    assert "A peak now shows at 2007-1" in report.turns


@pytest.mark.parametrize("log", [False, True])
def test_a_new_base_is_no_revision(log):
    a = lpdash.analyze(OLD, 6, log=log, shocks="auto")
    plain, rebased = lpdash.update(a, Y), lpdash.update(a, Y * 0.93)
    assert "multiplied by 0.93" in rebased.update_report.notes[0]
    unit = 1 if log else 0.93
    np.testing.assert_allclose(rebased.changes[PARTS], unit * plain.changes[PARTS], atol=1e-7)


def test_a_unit_is_kept_unless_the_base_changed():
    saved = replace(read_saved(lpdash.analyze(OLD, 6))[0], unit="2012 = 100")
    units = [kept_recipe(saved, y, exports.Recipe("", "")).unit for y in (Y, Y * 0.93)]
    assert units == ["2012 = 100", ""]


def test_the_sample_keeps_its_start_and_a_rolling_file_is_compared_where_it_can_be():
    a = lpdash.analyze(OLD, 6, "musgrave")
    assert lpdash.update(a, lpdash.read_example("production")).frame.index[0] == Y.index[0]
    rolled = lpdash.update(a, Y[30:]).changes
    pd.testing.assert_frame_equal(rolled, lpdash.update(a, Y).changes[36:], check_freq=False)


def test_a_series_without_dates_and_with_a_gap_is_updated(tmp_path):
    values = Y.to_numpy().copy()
    values[-5] = np.nan
    _, path = export(tmp_path, pd.Series(values[:-1], name="a"), h=6, family="CN")
    changes = lpdash.update(path, Y.to_numpy()).changes
    assert (changes["refit"] == 0).all()
    assert changes["revised_data"].iloc[-1] != 0


def test_the_same_series_is_found_by_its_name_or_else_by_its_values():
    a, other = lpdash.analyze(OLD, 6), lpdash.read_example("housing")["2003":]
    assert lpdash.update(a, {"a": other, Y.name: Y}).name == Y.name
    assert lpdash.update(a, pd.DataFrame({"a": other, "b": Y})).name == "b"
    with pytest.raises(InputError, match="no series named “Industrial production”"):
        lpdash.update(a, {"a": other, "b": other * 2})


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (lpdash.read_example("housing"), "“Housing starts” is a different series"),
        (lpdash.read_example("housing").rename(Y.name), "This is a different series"),
        (Y.resample("QS").mean(), "is monthly, and this one is quarterly"),
        (Y[:-3], "ends in 2016-04, but this series runs from 2003-01 to 2016-03"),
        (Y[-5:], "shares only 3 values"),
        (Y * np.nan, "is empty"),
    ],
)
def test_what_is_no_later_release_is_refused(y, message):
    with pytest.raises(InputError, match=message):
        lpdash.update(lpdash.analyze(OLD, 6), y)


@pytest.mark.parametrize(
    "damage",
    [
        lambda book: book.remove(book["weights"]),
        lambda book: book["weights"].delete_rows(4),
        lambda book: book["weights"].delete_cols(6),
        lambda book: book["table"].delete_rows(150, 50),
        lambda book: book["table"].cell(100, 3, "=1/0"),
        lambda book: book.remove(book["shocks"]),
    ],
)
def test_a_damaged_workbook_is_refused(tmp_path, damage):
    book = openpyxl.load_workbook(RELEASED / "release_1_1" / "agency.xlsx")
    damage(book)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="damaged"):
        lpdash.update(tmp_path / "a.xlsx", Y)


def test_json_that_is_damaged_anywhere_gives_an_update_or_a_message(tmp_path):
    result = json.loads((RELEASED / "release_1_1" / "agency.json").read_text())
    places = [
        result,
        result["settings"],
        result["table"][-1],
        *result["shocks"],
        result["filters"][0],
    ]
    refused = 0
    for place in places:
        for key, kept in list(place.items()):
            for bad in (None, "<b>", [[]], -1e999):
                place[key] = bad
                try:
                    SavedAnalysis.parse(result)
                except InputError:
                    refused += 1
            place[key] = kept
    assert refused > 50
    for content, message in [
        (b"date,y\n1,2", "not a workbook"),
        (b'{"settings": {"lpdash": ', "cut short"),
    ]:
        (tmp_path / "a").write_bytes(content)
        with pytest.raises(InputError, match=message):
            lpdash.update(tmp_path / "a", Y)


@pytest.mark.parametrize(
    ("file", "example", "lacks"),
    [
        ("release_1_0/workbook.xlsx", "housing", "whether the ratio was given or fitted"),
        ("release_1_1/agency.xlsx", "production", "which steps of the preparation"),
        ("release_1_1/agency.json", "production", "which steps of the preparation"),
    ],
)
def test_the_exports_of_earlier_releases_work_and_say_what_they_lack(file, example, lacks):
    y = lpdash.read_example(example)
    y[pd.Timestamp("2016-07-01")] = y.iloc[-1]
    b = lpdash.update(RELEASED / file, y)
    assert lacks in str(b.update_report)
    assert b.changes["revised_data"].abs().max() < 1e-9
    assert b.changes["refit"].abs().max() < b.changes["new_data"].abs().max()


@pytest.mark.parametrize(
    ("example", "settings"),
    [
        ("housing", {"h": 6}),
        ("gdp", {"h": 3, "family": "QL", "log": True}),
        ("production", {"preset": "agency"}),
        ("equipment", {"preset": "agency"}),
    ],
)
def test_what_if_agrees_with_analysing_the_longer_series(example, settings):
    y = lpdash.read_example(example)[-44 if example == "equipment" else -120 :]
    a = lpdash.analyze(y[:-1], **settings)
    trend = a.what_if(y.iloc[-1])
    pd.testing.assert_series_equal(trend, lpdash.update(a, y).frame["trend"], check_freq=False)
    if "preset" not in settings:
        np.testing.assert_allclose(trend, lpdash.analyze(y, **settings).frame["trend"])
    below, above = (a.what_if(a.turning_value * by).diff().iloc[-1] for by in (0.9995, 1.0005))
    assert below < 0 < above


@pytest.mark.parametrize("value", ["high", None, np.nan, True, -1])
def test_what_if_refuses_what_cannot_be_observed(value):
    with pytest.raises(InputError, match=r"must be a number|logs need positive"):
        lpdash.analyze(Y, 6, log=True).what_if(value)


@pytest.mark.skipif(not RELEASES.exists(), reason="the publisher's files are not here")
def test_two_real_releases_match_each_series_to_itself_and_not_to_its_twin():
    old, new = (lpdash.read_all(RELEASES / f"fred_md_2024-0{month}.csv") for month in (2, 3))
    a = lpdash.analyze(old["INDPRO"], preset="agency")
    b = lpdash.update(a, new)
    assert b.changes["revised_data"].iloc[-1] != 0
    np.testing.assert_allclose(b.changes[PARTS].sum(axis=1), moves(b), atol=1e-12)
    with pytest.raises(InputError, match="different series"):
        lpdash.update(a, new["IPMANSICS"])
