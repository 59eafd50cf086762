import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date

from lpdash import InputError
from lpdash.reading import read_all, read_bytes, read_series, read_vintages
from tests.reading.files import notices, read, table, xlsx


def staircase(step="MS", periods=30, releases=14, delay="14D", every="MS"):
    """Each release adds what has ended since, and revises the three values before."""
    index = pd.date_range("1998", periods=periods, freq=step)
    last = index[-1] + index.freq
    dates = pd.date_range(end=last, periods=releases, freq=every) + pd.Timedelta(delay)
    frame = pd.DataFrame(np.nan, index, dates)
    for date in dates:
        age = np.arange((index + index.freq <= date).sum())[::-1]
        frame.loc[index[: len(age)], date] = 100.5 + age[::-1] + np.minimum(age, 3) / 4
    return frame


def assert_same(found, expected):
    assert list(found.index) == list(expected.index)
    assert list(found.columns) == list(expected.columns)
    np.testing.assert_array_equal(found, expected)


def long(frame):
    return frame.rename_axis(index="a", columns="b").stack().dropna().rename("x").reset_index()


def changes(frame):
    return frame.where(frame != frame.shift(axis=1))


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize(
    "form",
    [
        *["EMPLOY{d:%y}M{d.month}", "M1{d:%y}M{d.month}", "GDPC1_{d:%Y%m%d}", "{d:%Y-%m-%d}"],
        *["{d:%b-%y}", "{d:%b-%Y}", "{d:%Y%m}", "{d:%Y:%m}", "As of {d:%b %d, %Y}", "{d:%d/%m/%Y}"],
        *["{d:%m/%d/%y}", "{d:%b-%y} [{d.year} prices]", "v{d:%Y_%m}", "{d:%B %Y} edition"],
    ],
)
@pytest.mark.parametrize("step", ["MS", "QS"])
def test_a_table_either_way_round(form, across, step):
    expected = staircase(step, delay="14D" if "%d" in form else "0D")
    written = expected.rename(columns=lambda date: form.format(d=date))
    reading = read((written.T if across else written).to_csv())
    assert_same(reading.vintages(), expected)
    assert reading[reading.default].tolist() == expected.iloc[:, -1].tolist()
    assert len(reading) == expected.shape[1]


def test_quarterly_releases_of_months_newest_first():
    expected = staircase(periods=36, releases=10, delay="0D", every="QS")
    written = expected.rename(columns=lambda date: f"RUC{date:%y}Q{date.quarter}")
    assert_same(read(written.iloc[::-1, ::-1].to_csv(na_rep="#N/A")).vintages(), expected)


def test_releases_named_in_another_language():
    expected = staircase(delay="0D")
    written = expected.rename(columns=lambda date: format_date(date, "MMMM y", "de"))
    assert_same(read(written.to_csv()).vintages(), expected)


def test_more_releases_than_periods_down_the_side():
    expected = staircase("QS", periods=14, releases=36, delay="0D")
    assert_same(read(expected.T.to_csv()).vintages(), expected)


@pytest.mark.parametrize("columns", ["abx", "bax", "xba"])
@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y%m%d", "GDP_%Y%m%d", "%d %b %Y"])
def test_a_long_table(columns, form):
    rows = long(staircase())
    rows["b"] = rows["b"].dt.strftime(form)
    assert_same(read(rows[list(columns)].to_csv(index=False)).vintages(), staircase())


def test_releases_that_list_only_their_changes():
    expected = staircase()
    rows = long(changes(expected))
    rows["until"] = (rows.groupby("a")["b"].shift(-1) - pd.Timedelta("1D")).dt.date
    for text in (changes(expected).to_csv(), rows.to_csv(index=False, na_rep=".")):
        reading = read(text)
        assert_same(reading.vintages(), expected)
        assert reading[reading.default].tolist() == expected.iloc[:, -1].tolist()
        assert "only what changed" in notices(reading[reading.default])


def test_releases_that_begin_late_are_not_filled_in():
    expected = staircase()
    expected.iloc[:12, 1:] = np.nan
    assert_same(read(expected.to_csv()).vintages(), expected)


def test_variables_on_sheets_or_stacked():
    def rows(frame):
        cells = frame.astype(object).where(frame.notna(), "")
        return [["", *frame.columns], *map(list, cells.itertuples())]

    jobs, pay = staircase(), 2 * staircase()
    stacked = pd.concat([long(jobs).assign(k="jobs"), long(pay).assign(k="pay")])
    for data in (xlsx(jobs=rows(jobs), pay=rows(pay)), stacked.to_csv(index=False).encode()):
        reading = read_bytes(data)
        assert len(reading.variables) == 2
        assert_same(reading.vintages(), jobs)
        assert_same(reading.vintages("pay"), pay)


def test_an_earlier_release_brings_only_those_before_it():
    expected = staircase().iloc[:-4, :-4]
    assert_same(read(staircase().to_csv()).vintages(str(expected.columns[-1].date())), expected)


def test_an_unreadable_release_is_left_out_aloud():
    written = staircase().astype(object)
    written.iloc[3, -1] = "1O3"
    reading = read(written.to_csv())
    assert_same(reading.vintages(), staircase().iloc[:-1, :-1])
    assert '"1O3"' in notices(reading[reading.default])


@pytest.mark.parametrize(
    "frame",
    [
        staircase().set_axis([f"region {n}" for n in range(14)], axis=1),
        staircase().iloc[::-1].set_axis(staircase().index),
        staircase().iloc[:, -2:].set_axis(["Base 1995", "Base 2000"], axis=1),
        staircase().rename(columns=lambda date: date - pd.DateOffset(years=1)),
    ],
    ids=["undated names", "cohorts", "base years", "forecasts"],
)
def test_other_tables_are_not_vintages(frame):
    reading = read(frame.to_csv())
    assert (reading.variables, reading.vintages()) == ({}, None)


def test_an_ordinary_file_is_refused(tmp_path):
    (tmp_path / "a.csv").write_text(table())
    with pytest.raises(InputError, match='"sales" is not one of several releases'):
        read_vintages(tmp_path / "a.csv")


def test_a_table_too_large_to_fill_in_is_refused():
    days = pd.date_range("2000", periods=2400)
    rows = [f"{days[n - k]:%F},{days[n]:%F},{n}.5\n" for n in range(1, 2400) for k in (0, 1)]
    with pytest.raises(InputError, match="5,000,000 cells in its table of periods by releases"):
        read("".join(rows))


def test_publishers_vintages(shared):
    path = shared / "vintages" / "GDPC1_2_Vintages_Starting_1991_12_04.txt"
    expected = pd.read_csv(path, sep="\t", index_col=0, parse_dates=True, na_values=".")
    expected.columns = pd.to_datetime(expected.columns.str[-8:])
    assert_same(read_vintages(path, "GDPC1"), expected)
    assert read_series(path).name == "GDPC1_20210128"

    reading = read_all(shared / "vintages" / "hstartsMvMd.xlsx")
    assert (reading.variables, reading.default) == ({"HSTARTS": "HSTARTS24M3"}, "HSTARTS24M3")
    assert list(reading.vintages()) == list(pd.date_range("1968-02", "2024-03", freq="MS"))
    assert reading.vintages().iloc[-2:, -1].tolist() == [1374, 1521]
