import numpy as np
import pandas as pd
import pytest

from lpdash import InputError
from lpdash.periods import Frequency, frequency_of
from lpdash.reading import AmbiguityError, describe
from tests.reading.files import MONTHS, VALUES, assert_series, notices, only, read, table


def days(start, step, count=6):
    return pd.date_range(start, periods=count, freq=step)


def numbered(dates):
    return table(dates, np.arange(len(dates)) + 0.5)


@pytest.mark.parametrize(
    "form",
    [
        *["%Y-%m", "%Y/%m", "%YM%m", "%Ym%m", "%Y M%m", "%Y-M%m", "%YMM%m", "%Y:%m", "%Y%m"],
        *["%Y.%m", "%m/%Y", "%m.%Y", "%Y%b", "%Y %b", "%b %Y", "%B %Y", "%b-%y", "%y-%b"],
        *["%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d/%m/%y", "%m/%d/%y"],
        *["%d %b %Y", "%d%b%Y", "%d-%b-%y", "%b %d, %Y", "%A, %B %d, %Y", "%Y-%m-15", "X%Y.%m"],
        *["%Y-%m-%dT00:00:00Z", "%Y-%m-%d 00:00:00-05:00", "%m/%d/%Y 12:00:00 AM", "%Y %b (p)"],
        "%Y年%m月",
    ],
)
def test_months(form):
    dates = [day.strftime(form) for day in days("2019-10", "MS")]
    assert_series(only(table(dates)), "2019-10", "MS")


@pytest.mark.parametrize("form", ["%y%m%d", "%d%m%y", "%m%d%y", "%d%m%Y", "%m%d%Y"])
@pytest.mark.parametrize(
    ("start", "step"), [("2015", "MS"), ("1998", "MS"), ("2001", "QS"), ("2020-02-03", "B")]
)
def test_dates_without_separators(form, start, step):
    series = only(numbered(days(start, step, 60).strftime(form)))
    assert_series(series, start, step, np.arange(60) + 0.5)
    assert "no separators" in notices(series)


def test_a_month_run_into_its_year():
    series = only(numbered(days("1998", "MS", 60).strftime("%m%Y")))
    assert_series(series, "1998", "MS", np.arange(60) + 0.5)
    assert notices(series) == ""


def test_months_with_gaps_are_not_taken_for_days_without_separators():
    months = days("2001", "MS", 30).delete([3, 4, 5, 6, 14, 15, 16, 17, 18])
    assert list(only(numbered(months.strftime("%Y%m"))).dropna().index) == list(months)


@pytest.mark.parametrize(
    "names",
    [
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
        "gen feb mar apr mag giu lug ago set ott nov dic",
        "Enero Febrero Marzo Abril Mayo Junio Julio Agosto Septiembre Octubre Noviembre Diciembre",
    ],
)
def test_month_names(names):
    series = only(numbered([f"{name} 2020" for name in names.split()]))
    assert list(series.index) == list(days("2020", "MS", 12))


@pytest.mark.parametrize(
    "form",
    [
        *[
            "{y}-Q{q}",
            "{y} Q{q}",
            "{y}q{q}",
            "Q{q} {y}",
            "Q{q}-{y}",
            "{q}Q{s}",
            "{s}Q{q}",
            "{y}{q}",
        ],
        *["{y}-T{q}", "{y}K{q}", "{y}KW0{q}", "{y}:{q}", "{y}.{q}", "{y} {r}", "{r}/{y}"],
        *["{q}. Quartal {y}", "{q}e trimestre {y}", "{r} trimestre {y}", "{y}-{m:02}", "{d}"],
    ],
)
def test_quarters(form):
    dates = [
        form.format(
            y=day.year,
            s=day.year % 100,
            q=day.quarter,
            r=["I", "II", "III", "IV"][day.quarter - 1],
            m=day.month + 2,
            d=day.year + (day.quarter - 1) / 4,
        )
        for day in days("2019-07", "QS")
    ]
    assert_series(only(table(dates)), "2019-07", "QS")


@pytest.mark.parametrize(
    "form",
    ["{y}", "{y}.0", "{y}*", "FY{y}", "X{y}", "{y} [YR{y}]", "{y}JJ00", "{y}-{n:02}", "30/06/{y}"],
)
def test_years(form):
    dates = [form.format(y=year, n=(year + 1) % 100) for year in range(2006, 2012)]
    assert_series(only(table(dates)), "2006", "YS")


@pytest.mark.parametrize(
    ("dates", "start", "step"),
    [
        ([round(2019 + month / 12, 2) for month in range(9, 15)], "2019-10", "MS"),
        ([round(2019 + (month + 0.5) / 12, 3) for month in range(9, 15)], "2019-10", "MS"),
        ([2019.09, 2019.1, 2019.11, 2019.12, 2020.01, 2020.02], "2019-09", "MS"),
        ([43831, 43862, 43891, 43922, 43952, 43983], "2020-01", "MS"),
        ([1577836800 + 86400 * day for day in range(6)], "2020-01-01", "D"),
        (days("2019-10", "ME").date, "2019-10", "MS"),
        (days("2019-10", "BME").date, "2019-10", "MS"),
        ([f"{2019 + half // 2}-S{half % 2 + 1}" for half in range(6)], "2019", "6MS"),
        (days("2020-02-15", "7D").date, "2020-02-15", "7D"),
        ([f"2020-W{week:02}" for week in range(1, 7)], "2019-12-30", "7D"),
        (days("2020-02-27", "D").date, "2020-02-27", "D"),
        (days("2020-02-27", "B").date, "2020-02-27", "B"),
    ],
)
@pytest.mark.parametrize("heading", [("date", "sales"), ()])
def test_other_periods(dates, start, step, heading):
    assert_series(only(table(dates, heading=heading)), start, step)


def test_values_that_look_like_dates_stay_values():
    for values in ([1657, 1667, 1620, 1590, 1498, 1503], [40100, 40230, 40310, 40480, 40520]):
        reading = read(table(values, heading=("starts", "sales")))
        assert reading["starts"].tolist() == values


def test_two_digit_years_make_one_run():
    dates = days("1919-01", "MS", 1260)
    series = only(numbered(dates.strftime("%b-%y")))
    assert list(series.index) == list(dates)
    assert "is in 2023" in notices(series)


def test_days_without_a_year_are_not_taken_for_months():
    with pytest.raises(InputError, match="no year"):
        read(numbered(days("2020-01-20", "D", 30).strftime("%b-%d")))


def test_day_or_month_first_is_asked_only_when_both_make_sense():
    text = table([f"1/{month}/2020" for month in range(1, 7)])
    with pytest.raises(AmbiguityError) as asked:
        read(text)
    assert asked.value.choices == {"dmy": "1 February 2020", "mdy": "2 January 2020"}
    assert asked.value.question == 'Which date is "1/2/2020" (row 3, column A)?'
    assert 'date_order="dmy"' in str(asked.value)
    assert_series(only(text, date_order="dmy"), "2020-01", "MS")
    assert_series(only(text, date_order="mdy"), "2020-01-01", "D")


@pytest.mark.parametrize("position", [0, 2, 5])
@pytest.mark.parametrize("typo", ["2020-15", "2020 Q7", "2O20-03", "2020-02-30"])
def test_an_unreadable_date_is_named(typo, position):
    dates = [typo if at == position else month for at, month in enumerate(MONTHS)]
    with pytest.raises(InputError, match=rf'"{typo}" \(row {position + 2}, column A\)'):
        read(table(dates))


def test_a_value_without_a_date_is_named():
    with pytest.raises(InputError, match="row 4 has none"):
        read(table().replace("2020-03", ""))


def test_unknown_dates_are_refused_unless_ignored():
    text = table([f"wave {n}/20" for n in range(6)])
    with pytest.raises(InputError, match="wave 0/20"):
        read(text)
    assert only(text, dates="ignore").tolist() == VALUES


@pytest.mark.parametrize(
    ("order", "notice"), [([5, 4, 3, 2, 1, 0], "reversed"), ([2, 0, 1, 5, 3, 4], "sorted")]
)
def test_order(order, notice):
    series = only(table([MONTHS[at] for at in order], [VALUES[at] for at in order]))
    assert_series(series, "2020-01", "MS")
    assert notice in notices(series)


def test_ends_are_trimmed_and_gaps_kept():
    text = table([*MONTHS[:3], *MONTHS[4:], "2020-07"], ["", 1.5, 2.5, 3.5, 4.5, "."])
    assert_series(only(text), "2020-02", "MS", [1.5, 2.5, np.nan, 3.5, 4.5])


def test_duplicates():
    assert_series(only(table() + "2020-02;12.25\n"), "2020-01", "MS")
    with pytest.raises(InputError, match=r'duplicate .*"12.25" \(row 3.*"99.5" \(row 8'):
        read(table() + "2020-02;99.5\n")


@pytest.mark.parametrize(
    "dates",
    [
        ["2020-01-01", "2020-01-04", "2020-02-20", "2020-02-22", "2020-06-01", "2020-06-19"],
        ["2020-01-01", "2020-02-01", "2020-02-15", "2020-03-01", "2020-04-01", "2020-05-01"],
        [1990, 1995, 2000, 2003, 2011, 2030],
    ],
)
def test_irregular_spacing_is_named(dates):
    with pytest.raises(InputError, match=r"irregular.*\(row \d\) follows"):
        read(table(dates))


@pytest.mark.parametrize(
    ("start", "step", "said"),
    [
        ("2020-01-03", "14D", "fortnightly"),
        ("2020-01-03", "28D", "every 28 days"),
        ("2020-01-03", "10D", "every 10 days"),
        ("2020-01-03", "3D", "every 3 days"),
        ("2020-01-01", "SMS", "about every 15 days"),
        ("2020-02-01", "2MS", "every 2 months"),
        ("2020-01-01", "4MS", "every 4 months"),
        ("1900-01-01", "5YS", "every 5 years"),
    ],
)
@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d.%m.%Y", "%Y%m%d"])
def test_any_even_spacing(start, step, said, form):
    series = only(numbered(days(start, step, 20).strftime(form)))
    assert_series(series, start, step, np.arange(20) + 0.5)
    assert f": {said}," in describe(series)


def test_a_missed_fortnight_is_a_gap():
    series = only(numbered(days("2020-01-03", "14D", 20).delete(7).date))
    assert_series(series, "2020-01-03", "14D", np.insert(np.arange(19) + 0.5, 7, np.nan))


@pytest.mark.parametrize(
    ("start", "step", "extra"),
    [
        ("2020-01-03", "14D", "2020-03-31"),
        ("2020-01-03", "7D", "2020-03-31"),
        ("2020-01-01", "MS", "2021-08-17"),
        ("2020-01-01", "MS", "2020-03-15"),
    ],
)
def test_a_date_between_the_regular_ones_is_left_out_aloud(start, step, extra):
    series = only(numbered(days(start, step, 20).date) + f"{extra};77\n")
    assert_series(series, start, step, np.arange(20) + 0.5)
    assert f'left out, as "{extra}"' in notices(series)


def test_a_month_end_listed_twice_must_agree():
    text = numbered(days("2019", "ME", 20).date)
    assert_series(only(text + "2019-03-29;2.5\n"), "2019", "MS", np.arange(20) + 0.5)
    with pytest.raises(InputError, match="irregular"):
        read(text + "2019-03-29;77\n")


@pytest.mark.parametrize(
    "code", ["{y};M13", "{y};S03", "{y};Q05", "{y};A01", "{y};M99", "{y};1-4 Q."]
)
def test_an_annual_row_does_not_sink_the_months(code):
    rows = [f"{d.year};M{d.month:02};{n}.5" for n, d in enumerate(days("2018", "MS", 36))]
    for year in (2020, 2019, 2018):
        rows.insert(12 * (year - 2017), f"{code.format(y=year)};{year % 7}")
    reading = read("year;period;x\n" + "\n".join(rows))
    assert_series(reading[reading.default], "2018", "MS", np.arange(36) + 0.5)
    assert notices(reading[reading.default])


def test_labels_with_a_time_of_day():
    hours = pd.date_range("2010-01-01 13:00", periods=3, freq="90s")
    labels = list(map(frequency_of(hours).label, hours))
    assert labels == ["2010-01-01 13:00", "2010-01-01 13:01:30", "2010-01-01 13:03"]


def test_a_holiday_moves_a_weekly_date():
    dates = list(days("2020-01-03", "7D", 20).date)
    series = only(numbered([*dates[:9], dates[9] - pd.Timedelta(days=1), *dates[10:]]))
    assert list(series.index.date) == dates
    assert "row 11" in notices(series)


def test_business_days_drop_holidays_and_keep_outages():
    dates = days("2020-01-01", "B", 100)
    series = only(numbered(dates.delete([10, 11, *range(50, 70)]).date))
    assert list(series.index) == list(dates.delete([10, 11]))
    assert list(series.index[series.isna()]) == list(dates[50:70])
    assert frequency_of(series.index) is Frequency.BUSINESS_DAILY


def test_a_week_of_work_may_start_on_sunday():
    dates = pd.bdate_range("2020-01-05", periods=60, freq="C", weekmask="Sun Mon Tue Wed Thu")
    series = only(numbered(dates.date))
    assert list(series.index) == list(dates)
    assert frequency_of(series.index) is Frequency.BUSINESS_DAILY
