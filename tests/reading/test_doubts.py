"""Files that could be read in more than one way: the reader says so, or asks."""

import calendar

import numpy as np
import pandas as pd
import pytest

from lpdash.reading import OPTIONS, AmbiguityError
from tests.reading.files import assert_series, notices, only, read, table

VALUES = [100 + n + n * n % 7 / 4 for n in range(36)]
QUARTERS = [(2015 + n // 4, n % 4 + 1) for n in range(36)]


def question(text):
    with pytest.raises(AmbiguityError) as asked:
        read(text)
    assert set(asked.value.choices) <= set(OPTIONS[asked.value.option].choices)
    return asked.value


def grid(labels, years, values=VALUES):
    rows = np.reshape(values[: len(years) * len(labels)], (len(years), -1)).astype(str)
    return table(years, map(";".join, rows), heading=("year", *labels))


@pytest.mark.parametrize(
    "form",
    [
        "{y}-{n};Q{q}",
        "{y}-{n}, Q{q}",
        "Q{q} {y}/20{n}",
        "Q{q}:{y}-{n}",
        "{once};Q{q}",
        "{y}-{n};{q}",
    ],
)
def test_the_quarters_of_a_split_year(form):
    labels = [
        form.format(y=y, n=y % 100 + 1, q=q, once=f"{y}-{y % 100 + 1}" * (q == 1))
        for y, q in QUARTERS
    ]
    text = table(labels, VALUES, heading=("year;quarter" if ";" in form else "period", "x"))
    assert question(text).choices == {
        "apr": "April 2015",
        "jul": "July 2015",
        "oct": "October 2015",
    }
    assert_series(only(text, fiscal_start="apr"), "2015-04", "QS", VALUES)
    assert_series(only(text, fiscal_start="oct"), "2015-10", "QS", VALUES)


@pytest.mark.parametrize(
    "text",
    [
        table([f"FY{y} Q{q}" for y, q in QUARTERS], VALUES),
        table([f"Q{q} FY{y % 100}" for y, q in QUARTERS], VALUES),
        table([f"{y};{q}" for y, q in QUARTERS], VALUES, heading=("Fiscal year;Quarter;x",)),
        grid(["Q1", "Q2", "Q3", "Q4"], [f"FY{year}" for year in range(2015, 2024)]),
    ],
)
def test_the_quarters_of_a_year_that_is_called_fiscal(text):
    assert question(text).choices["oct-before"] == "October 2014"
    for choice, start in (("jan", "2015-01"), ("apr", "2015-04"), ("oct-before", "2014-10")):
        assert_series(only(text, fiscal_start=choice), start, "QS", VALUES)


@pytest.mark.parametrize("layout", ["columns", "once", "newest year first", "grid"])
@pytest.mark.parametrize("start", [4, 7, 10])
def test_months_under_fiscal_years(layout, start):
    months = [calendar.month_abbr[(start + n - 1) % 12 + 1] for n in range(12)]

    def written(years):
        if layout == "grid":
            return grid(months, years)
        rows = [
            f"{years[n // 12] * (layout != 'once' or n % 12 == 0)};{months[n % 12]};{VALUES[n]}\n"
            for n in range(36)
        ]
        blocks = [rows[:12], rows[12:24], rows[24:]]
        return "".join(map("".join, blocks[:: -1 if layout == "newest year first" else 1]))

    assert_series(only(written(["2015-16", "2016-17", "2017-18"])), f"2015-{start}", "MS", VALUES)
    text = written(["2016", "2017", "2018"])
    first, last = question(text).choices
    assert_series(only(text, fiscal_start=first), f"2016-{start}", "MS", VALUES)
    assert_series(only(text, fiscal_start=last), f"2015-{start}", "MS", VALUES)


def test_months_that_look_like_split_years_raise_no_question():
    months = pd.date_range("2000", periods=100, freq="MS").strftime("%Y-%m")
    assert_series(only(table(months, range(100, 200))), "2000", "MS", range(100, 200))


UNKNOWN = (
    "Afterlithe Wedmath Halimath Blotmath Foreyule Afteryule Solmath Rethe Astron Thrim Lithe Yule"
)


@pytest.mark.parametrize("stacked", [False, True])
def test_twelve_unknown_labels_that_run_on_like_months(stacked):
    text = grid(UNKNOWN.split(), [2018, 2019, 2020])
    if stacked:
        keys = [f"{year};{name}" for year in (2018, 2019, 2020) for name in UNKNOWN.split()]
        text = table(keys, VALUES, heading=("year;key;value",))
    assert question(text).option == "labels"
    assert_series(only(text, labels="periods"), "2018", "MS", VALUES)
    assert list(read(text, labels="series")) == UNKNOWN.split()


def test_twelve_series_that_do_not_run_on_stay_twelve():
    values = [(7 * (n % 12) % 11) * 100 + n // 12 for n in range(36)]
    reading = read(grid(UNKNOWN.split(), [2018, 2019, 2020], values))
    assert len(reading) == 12
    assert '"labels" to "periods"' in notices(reading[reading.default])


@pytest.mark.parametrize(
    ("labels", "run_on", "doubted"),
    [("E1 E2 E3 E4", False, True), ("ab cd ef gh", True, True), ("ab cd ef gh", False, False)],
)
def test_four_unknown_labels_are_doubted_if_they_count_or_run_on(labels, run_on, doubted):
    values = VALUES if run_on else [(7 * (n % 4) % 11) * 100 + n // 4 for n in range(36)]
    text = grid(labels.split(), range(2015, 2024), values)
    reading = read(text)
    assert list(reading) == labels.split()
    assert ("are quarters" in notices(reading[reading.default])) == doubted
    assert_series(only(text, labels="periods"), "2015", "QS", values)


@pytest.mark.parametrize("letter", "TN")
def test_a_first_quarter_that_happens_to_count_is_not_taken_for_row_numbers(letter):
    values = [100 * (n % 4) + n // 4 for n in range(36)]
    text = grid([f"{letter}{n}" for n in "1234"], range(2015, 2024), values)
    assert_series(only(text), "2015", "QS", values)


def test_a_comma_that_may_end_a_date_or_begin_the_decimals():
    months = pd.date_range("2020", periods=24, freq="MS")
    text = "\n".join(f"{month:%Y %b} {n},5" for n, month in enumerate(months, start=1))
    assert '"decimal" to "comma"' in notices(only(text))
    assert_series(only(text, decimal="comma"), "2020", "MS", np.arange(24) + 1.5)
    assert notices(only(f"date,x\n{text}")) == ""


def test_quarters_in_words_that_no_list_has():
    text = grid(
        [f"{n} trimestre" for n in ("Primer", "Segundo", "Tercer", "Cuarto")], range(2015, 2024)
    )
    assert question(text).option == "labels"
    assert_series(only(text, labels="periods"), "2015", "QS", VALUES)


@pytest.mark.parametrize(
    "form", ["wave {n}", "{y} lune {m}", "lune {m} de l'an {y}", "{n}", "1{s}{m:02}"]
)
def test_labels_that_run_downward_are_time(form):
    labels = [
        form.format(n=n + 1, y=2018 + n // 12, s=70 + n // 12, m=n % 12 + 1) for n in range(36)
    ]
    text = table(labels[::-1], VALUES[::-1], heading=("item", "x"))
    assert read(text)["x"].tolist() == VALUES
    assert "were reversed" in notices(read(text)["x"])
    assert read(text, time_runs="down")["x"].tolist() == VALUES[::-1]
    assert read(table(labels, VALUES, heading=("item", "x")))["x"].tolist() == VALUES


def indicators(labels):
    rows = [";".join(str(v * scale) for v in VALUES[:8][::-1]) for scale in (1, 9, 2, 30, 4, 7)]
    return table("abcdef", rows, heading=("item", *labels[::-1]))


def test_unknown_periods_with_years_run_across_indicators():
    reading = read(indicators([f"{2019 + n // 4} lune {n % 4 + 1}" for n in range(8)]))
    assert reading["a"].tolist() == VALUES[:8]


@pytest.mark.parametrize("labels", [[f"wave {n}" for n in range(8)], UNKNOWN.split()[:8]])
def test_rows_that_may_be_indicators_raise_a_question(labels):
    text = indicators(labels)
    assert question(text).choices["left"] == f'"{labels[0]}" to "{labels[-1]}"'
    assert read(text, time_runs="left")["a"].tolist() == VALUES[:8]


@pytest.mark.parametrize(
    ("step", "form"),
    [("14D", "%F"), ("5h", "%F %H:%M"), ("min", "%F %H:%M"), ("9D", "%d/%m/%Y"), ("YS", "%Y")],
)
@pytest.mark.parametrize("across", [False, True])
def test_ignored_dates_still_give_the_order(step, form, across):
    labels = pd.date_range("1980", periods=36, freq=step).strftime(form)
    rows = [("date", "x"), *zip(labels[::-1], map(str, VALUES[::-1]), strict=True)]
    text = "\n".join(map(";".join, zip(*rows, strict=True) if across else rows))
    series = read(text, dates="ignore")["x"]
    assert (series.index[0], series.tolist()) == (1, VALUES)


def test_ignored_dates_are_sorted():
    text = table(["2020-03-09", "2020-01-02", "2020-07-30", "2020-01-19"], [3, 1, 4, 2])
    assert only(text, dates="ignore").tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize("heading", ["date", "дата"])
def test_six_digits_are_not_a_year_of_the_sixteenth_century(heading):
    def written(index):
        return table(index.strftime("%y%m%d"), VALUES, heading=(heading, "x"))

    months = pd.date_range("2015", periods=12, freq="MS")
    assert_series(only(written(months)), "2015", "MS", VALUES[:12])
    assert question(written(months[:6])).choices == {
        "dmy": "15 January 2001",
        "ymd": "1 January 2015",
    }
    assert_series(only(written(months[:6]), date_order="ymd"), "2015", "MS", VALUES[:6])
    text = written(pd.date_range("2020", periods=12, freq="MS"))
    assert question(text).choices == {"ym": "January 2001", "ymd": "1 January 2020"}
    assert_series(only(text, date_order="ym"), "2001", "YS", VALUES[:12])
    assert_series(only(text, date_order="ymd"), "2020", "MS", VALUES[:12])


def test_months_of_old_records_stay_months():
    months = [f"{1659 + n // 12}{n % 12 + 1:02}" for n in range(36)]
    assert only(table(months, VALUES)).index[[0, -1]].year.tolist() == [1659, 1661]
