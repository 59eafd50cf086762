"""The replay on real releases, with made-up ones whose answer is known."""

import base64
import pickle
import zlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal, assert_series_equal

from lpdash import InputError, read_vintages
from lpdash.analysis import Releases, TooFewReleasesError, analyze, backtest, sample
from lpdash.analysis.replay import releases as limits
from lpdash.figures.revision_split import split_figure
from lpdash.filters import design
from tests.analysis.series import monthly, simulated, with_gaps

Y = simulated(260)


def never_revised(y, first=20):
    """A release for each date from position `first` on, named after the month that follows."""
    held = np.arange(len(y))[:, None] <= np.arange(first, len(y))
    columns = y.index[first:] + pd.DateOffset(months=1)
    return pd.DataFrame(np.where(held, y.to_numpy()[:, None], np.nan), y.index, columns)


def revised(y, first=60, size=1.0, seed=1):
    """Each release gets its last three values wrong."""
    table = never_revised(y, first)
    age = np.arange(first, len(y)) - np.arange(len(y))[:, None]
    return table + size * (age < 3) * np.random.default_rng(seed).normal(size=table.shape)


def latest(table):
    return table.iloc[:, -1]


def release_of(table, date):
    return table[table.loc[date].first_valid_index()].dropna()


@pytest.fixture(scope="module")
def table():
    return revised(Y)


@pytest.fixture(scope="module")
def analysis(table):
    return analyze(latest(table), 6, vintages=table)


@pytest.mark.parametrize(
    ("y", "settings"),
    [
        (Y, {}),
        (with_gaps(Y, 70, 150, 151), {"log": True, "window": "nearest"}),
        (Y + 30 * (np.arange(len(Y)) > 170), {"preset": "agency"}),
    ],
)
def test_identical_releases_give_the_ordinary_analysis(y, settings):
    plain, real = (analyze(y, 6, **settings, vintages=v) for v in (None, never_revised(y, 50)))
    for name in "real_time", "band", "ranking", "by_q":
        assert_frame_equal(getattr(real.backtest, name), getattr(plain.backtest, name), rtol=1e-9)
    assert_series_equal(real.backtest.rising, plain.backtest.rising)
    assert_frame_equal(real.frame[50:], plain.frame[50:], rtol=1e-9)
    assert_frame_equal(real.band, plain.band, rtol=1e-9)
    assert (real.summary, real.rising) == (plain.summary, plain.rising)
    assert (real.releases.data_share, plain.releases) == (0, None)


@pytest.mark.parametrize("log", [False, True])
def test_a_pure_rebasing_is_no_revision(log):
    bases = np.ones(240)
    bases[130:] *= 0.8
    bases[200:] *= 1.003
    table = never_revised(Y) * bases
    real, plain = analyze(latest(table), 6, log=log, vintages=table), backtest(Y, 6, log)
    assert real.releases.rebasings == 2
    assert "2 changes of base" in real.releases.summary
    assert real.releases.split["data"].abs().max() == 0
    assert_allclose(real.backtest.ranking["relative"], plain.ranking["relative"])
    for name in "real_time", "final", "band":
        in_first_units = getattr(plain, name)[20:].mul(bases, axis=0)
        assert_allclose(getattr(real.backtest, name)[20:], in_first_units)
    assert_allclose(real.frame["real_time"][120:], plain.real_time["auto"][120:] * bases[-1])
    assert_allclose(real.as_of(140).frame["observed"], Y[:141] * bases[-1])


def test_a_new_benchmark_for_the_last_years_is_no_rebasing():
    table = never_revised(Y)
    table.iloc[150:, 160:] *= 1.05
    releases = analyze(latest(table), 6, vintages=table).releases
    assert releases.rebasings == 0
    assert_allclose(releases.split["data"].iloc[174:180], 0.05 * Y.iloc[174:180], rtol=0.02)


def test_a_new_base_is_seen_through_the_revisions_that_come_with_it():
    table = never_revised(Y)
    drifting = 1.05 + np.minimum(np.arange(260) - 100, 0) / 500
    table.iloc[:, 200:] = table.iloc[:, 200:].mul(drifting, axis=0)
    releases = analyze(latest(table), 6, vintages=table).releases
    assert (releases.rebasings, releases.data_share) == (1, pytest.approx(0, abs=1e-9))


def test_the_chart_stacks_the_two_parts_and_opens_clear_of_a_crisis():
    table = revised(monthly(1000 + np.arange(400.0) - 300 * (np.arange(400) > 350)))
    analysis = analyze(latest(table), 6, vintages=table)
    figure = split_figure(analysis, "Sales", "<b>tons")
    data, filter, whole = (trace["y"] for trace in figure["data"])
    assert_allclose(data + filter, whole)
    assert_allclose(whole, analysis.frame["revision"].dropna())
    assert pd.Timestamp(figure["layout"]["meta"]["timeline"]["view"][1], unit="ms").year == 2018
    assert "&lt;b&gt;tons" in figure["layout"]["yaxis"]["title"]["text"]
    with pytest.raises(InputError, match="Give the vintages"):
        split_figure(analyze(Y), "Sales")


def test_each_estimate_comes_from_the_release_of_its_day(table, analysis):
    replay = analysis.backtest
    for position in 120, 187, 253:
        date = Y.index[position]
        then, later = release_of(table, date), release_of(table, Y.index[position + 6])
        for method in "musgrave", "DAF", "forecast", "forecast_recent":
            alone = analyze(then, 6, method).frame["trend"].iloc[-1]
            assert replay.real_time[method][date] == pytest.approx(alone, rel=1e-12)
        assert replay.final[date] == pytest.approx(design("DAF", 6, 6).apply(later)[-7])


def test_later_releases_change_nothing_that_came_before(table, analysis):
    other = table.copy()
    other.iloc[:, 140:] = revised(simulated(260, 5), size=4).iloc[:, 140:] * 1.5
    changed = backtest(latest(other), 6, vintages=other)
    for name in "real_time", "band", "rising":
        before, after = (getattr(b, name)[120:200] for b in (analysis.backtest, changed))
        assert before.notna().all(axis=None)
        assert_allclose(after, before, rtol=1e-9)


@pytest.mark.parametrize("method", ["auto", "QL", "paper", "local_LC"])
def test_the_time_machine_gives_what_that_days_file_would_have(table, method):
    today = analyze(latest(table), 6, method, vintages=table)
    file_then = table.iloc[:, :141]
    then, really = today.as_of(200), analyze(latest(file_then), 6, method, vintages=file_then)
    assert_frame_equal(then.frame, really.frame, rtol=1e-9)
    assert_frame_equal(then.band, really.band, rtol=1e-9)
    assert then.rising == really.rising
    assert_allclose(today.vintage(200), really.frame["trend"])
    assert_allclose(today.vintage_end(200), really.frame["trend"][-7:])
    assert today.releases.names.iloc[200] == "2006-10"


def test_the_backtests_band_is_the_one_that_each_date_had(analysis):
    for replayed in analysis, analyze(Y, 6):
        assert_allclose(replayed.backtest.band.iloc[230], replayed.as_of(230).band.iloc[-1])


def test_the_time_machine_prepares_each_release_afresh():
    table = revised(Y + 40 * (np.arange(len(Y)) >= 200))
    today = analyze(latest(table), preset="agency", vintages=table)
    assert ("shift", "2006-09") in today.shock_list
    assert ("shift", "2006-09") not in today.as_of(199).shock_list
    assert ("shift", "2006-09") in today.as_of(210).shock_list
    first = today.as_of(today.first_vintage)
    assert_allclose(first.frame["observed"], table.iloc[:, 0].dropna())
    assert first.backtest is None


@pytest.mark.parametrize("method", ["musgrave", "auto", "local_QL"])
def test_the_datas_part_is_the_days_weights_on_the_datas_revision(table, method):
    today, date = analyze(latest(table), 6, method, vintages=table), Y.index[200]
    revision = (release_of(table, Y.index[206]) - release_of(table, date)).dropna()
    weights = today.as_of(200).filter(0).weights
    split = today.releases.split
    assert split["data"][date] == pytest.approx(weights @ revision[-len(weights) :], rel=0.02)
    assert_allclose(split["data"] + split["filter"], today.frame["revision"])


def test_on_a_straight_line_nearly_all_of_the_revision_is_the_datas():
    table = revised(monthly(100 + np.arange(200.0)))
    releases = analyze(latest(table), 6, "QL", 0, vintages=table).releases
    assert releases.data_share == pytest.approx(1, abs=0.01)
    assert releases.sentence.endswith("a better filter would hardly help.")


def test_one_crisis_does_not_decide_whether_a_better_filter_would_help():
    table = revised(monthly(1000 + np.arange(400.0) - 300 * (np.arange(400) > 350)))
    releases = analyze(latest(table), 6, "QL", 0, vintages=table).releases
    assert releases.data_share < 0.5
    assert releases.sentence.startswith("In ordinary times")
    assert "hardly help" in releases.sentence


def test_only_the_first_of_several_releases_a_period_counts_but_today_reads_the_latest(table):
    second = revised(Y, size=0.5, seed=2)
    mid_month = second.columns + pd.Timedelta(days=15)
    both = pd.concat([table, second.set_axis(mid_month, axis=1)], axis=1, sort=False)
    real = analyze(latest(second), 6, "musgrave", vintages=both)
    firsts = backtest(latest(table), 6, vintages=table)
    assert_frame_equal(real.backtest.real_time, firsts.real_time)
    assert_allclose(real.frame["trend"], analyze(latest(second), 6, "musgrave").frame["trend"])


def test_a_skipped_release_leaves_its_date_to_the_next(table):
    thinned = table.drop(columns=table.columns[100:199:2])
    real = analyze(latest(table), 6, "musgrave", vintages=thinned)
    from_the_next = design("Musgrave").apply(table.iloc[:161, 101])[-1]
    assert real.frame["real_time"].iloc[160] == pytest.approx(from_the_next)
    assert any("Releases are missing: 50 of 200" in notice for notice in real.notices)


def test_what_a_release_leaves_out_stands_as_last_published(table, analysis):
    windows = table.copy()
    for column in range(1, 199):
        windows.iloc[: column + 48, column] = np.nan
    assert_frame_equal(
        backtest(latest(table), 6, vintages=windows).real_time, analysis.backtest.real_time
    )


def test_history_that_only_later_releases_hold_is_not_used_before_them(table):
    late = table.copy()
    late.iloc[:40, :150] = np.nan
    whole = analyze(latest(late), 6, vintages=late)
    short = analyze(latest(late)[40:], 6, vintages=late)
    assert_allclose(whole.frame["real_time"][60:210], short.frame["real_time"][20:170])
    assert whole.as_of(100).frame.index[0] == Y.index[40]
    assert whole.vintage(100).iloc[-1] == pytest.approx(whole.frame["real_time"].iloc[100])


def test_a_sample_keeps_todays_values_and_that_days_replay(table, analysis):
    part = sample(latest(table), end="2008-12")
    real = analyze(part, 6, "musgrave", vintages=table)
    assert_allclose(real.frame["trend"], analyze(part, 6, "musgrave").frame["trend"])
    assert_frame_equal(real.backtest.real_time[120:], analysis.backtest.real_time[120 : len(part)])


def test_the_band_allows_for_the_datas_revisions():
    table = revised(simulated(500), size=4)
    replay = backtest(latest(table), 6, vintages=table)
    known = replay.final[120:-6]
    assert 0.85 < known.between(*replay.band[120:-6].to_numpy().T).mean() < 0.95


@pytest.mark.parametrize("name", ["employMvMd.xlsx", "hstartsMvMd.xlsx"])
def test_the_band_covers_nine_in_ten_on_the_published_releases(shared, name):
    table = read_vintages(shared / "vintages" / name)
    replay = backtest(latest(table), 6, log=True, vintages=table)
    dates = replay.band.join(replay.final).dropna()
    inside = dates["final"].between(dates["lower"], dates["upper"])
    assert 0.85 < inside.mean() < 0.95
    assert 0.85 < inside["1990":"2019"].mean() < 0.95


def test_periods_may_be_text_and_a_table_may_have_no_dates(table, analysis):
    as_text = table.set_axis(table.index.strftime("%Y-%m"))[::-1]
    undated = pd.DataFrame(table.to_numpy())
    for y, vintages in (latest(as_text), as_text), (latest(undated).to_numpy(), undated):
        assert_allclose(analyze(y, 6, vintages=vintages).band, analysis.band)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda v: v.to_numpy(), "as a DataFrame"),
        (lambda v: v.iloc[:, -1:], "fewer than two releases"),
        (lambda v: pd.DataFrame(v.to_numpy()[:, ::-1], v.index), "newest to the oldest"),
        (lambda v: pd.concat([v, v[-1:]]), "one row for each period"),
        (lambda v: v.astype(object).mask(v > 215, "n/a"), "text where a number"),
        (lambda v: v.mask(v == v.iloc[60, 0], np.inf), "1995-02 gives inf for 1995-01"),
        (lambda v: v.mask(v == v.iloc[60, 0], -1), "1995-02 has no positive value at 1995-01"),
        (lambda v: v * 2, "not one of these releases: at .* the latest release has 4"),
        (lambda v: v.iloc[:, :-5], "at 2011-04 .* the latest release has none"),
        (lambda v: pd.DataFrame(np.ones((5001, 2))), "limit is 5,000"),
    ],
)
def test_a_table_that_cannot_be_used_is_refused_with_the_cause(table, spoil, message):
    with pytest.raises(InputError, match=message):
        analyze(latest(table), 6, log=True, vintages=spoil(table))


def test_a_slightly_different_copy_of_the_latest_release_gets_a_notice(table, analysis):
    rounded = analyze(latest(table).round(), 6, vintages=table)
    assert_frame_equal(rounded.backtest.real_time, analysis.backtest.real_time)
    assert any("differs a little from the latest release" in text for text in rounded.notices)
    assert not any("differs" in text for text in analysis.notices)


def test_an_earlier_release_is_replayed_without_the_later_ones(table):
    earlier = analyze(table.iloc[:, 150], 6, vintages=table)
    assert (earlier.releases.count, earlier.releases.last) == (151, "2007-08")


def test_too_few_releases_are_refused_by_an_error_of_their_own(table):
    with pytest.raises(TooFewReleasesError, match="begin with 2010-12"):
        analyze(latest(table), 6, vintages=table.iloc[:, -10:])
    with pytest.raises(TooFewReleasesError):
        analyze(latest(table)[:50], 6, vintages=table)


def test_packing_loses_nothing(table, analysis):
    restored = Releases.unpack(Releases(table).pack())
    np.testing.assert_array_equal(restored.values, table.to_numpy().T)
    again = analyze(latest(table), 6, vintages=restored)
    assert_frame_equal(again.frame, analysis.frame)
    assert again.releases.summary == "Replayed on 200 releases, 1995-02 to 2011-09."


def test_past_the_bounds_the_oldest_releases_go_and_the_analysis_says_so(table, monkeypatch):
    monkeypatch.setattr(limits, "MAX_PACKED", len(Releases(table).pack()) - 500)
    with pytest.raises(InputError, match="too many values"):
        Releases(table).pack()
    monkeypatch.setattr(limits, "FEWEST_KEPT", 100)
    assert 0 < Releases.unpack(Releases(table).pack()).dropped < 100
    monkeypatch.setattr(limits, "MAX_CELLS", 260 * 150)
    bounded = analyze(latest(table), 6, vintages=table)
    assert "50 older ones were left out" in bounded.releases.summary
    assert any("Only the last 150 releases" in notice for notice in bounded.notices)


@given(st.integers(0, 400), st.binary(max_size=6))
def test_damaged_text_is_refused_or_is_a_table(place, damage):
    content = zlib.decompress(base64.b64decode(Releases(never_revised(Y[:9], 5)).pack()))
    spoilt = content[:place] + damage + content[place + 1 :]
    try:
        releases = Releases.unpack(base64.b64encode(zlib.compress(spoilt)).decode())
    except InputError as error:
        assert "damaged" in str(error)
    else:
        assert releases.linked.values.shape == (len(releases.names), len(releases.periods))


def test_an_analysis_on_releases_survives_a_pickle(analysis):
    copy = pickle.loads(pickle.dumps(analysis))
    assert copy.releases.sentence == analysis.releases.sentence
    assert_frame_equal(copy.as_of(150).frame, analysis.as_of(150).frame)
