"""One series, written in the layouts of agencies and programs whose files are not to hand."""

import calendar

import pandas as pd
import pytest

from lpdash import InputError
from lpdash.reading import read_bytes
from tests.reading.files import assert_series, notices, only, read, xlsx

VALUES = [round(100 + n + n * n % 7 / 10, 1) for n in range(30)]
MONTHLY, QUARTERLY, ANNUAL = ("2019-01", "MS"), ("2012-01", "QS"), ("1991", "YS")
DAILY, WEEKLY = ("2021-01-25", "D"), ("2021-01-02", "7D")
NAMES = list(calendar.month_abbr)[1:]
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]


def each(form, periods=MONTHLY, between="\n"):
    """`form` filled in for each period: d is its first day, and v its value."""
    return between.join(
        form.format(
            d=day,
            v=value,
            n=n,
            comma=str(value).replace(".", ","),
            roman=ROMAN[day.month - 1],
            season="DJFMAMJJASONDJ"[day.month - 1 : day.month + 2],
            third=day + pd.DateOffset(months=2),
            week_ago=day - pd.Timedelta(days=6),
        )
        for n, (day, value) in enumerate(
            zip(pd.date_range(periods[0], periods=30, freq=periods[1]), VALUES, strict=True)
        )
    )


def grid(headings, year=2019, per_year=12, columns=slice(None)):
    rows = [["", *headings[columns]]] if headings else []
    for start in range(0, len(VALUES), per_year):
        rows.append([year + start // per_year, *VALUES[start : start + per_year][columns]])
    return "".join(" ".join(f"{cell:>7}" for cell in row) + "\n" for row in rows)


LAYOUTS = {
    "periods across, under a date of update": (
        "Last updated:;01/03/2024 11:00\n\nTIME;" + each("{d:%Y-%m};", between=";") + "\nGEO\n"
        "Austria;" + each("{v};p", between=";") + "\nBelgium;" + each(":;", between=";"),
        MONTHLY,
    ),
    "periods across, beside dates of update": (
        "Name;Updated;" + each("{d:%Y-%m}", between=";") + "\nCPI;15/03/2024;"
        f"{each('{v}', between=';')}\nPPI;14/03/2024;{each('{n}.5', between=';')}",
        MONTHLY,
    ),
    "averages before the years": (
        f"Item,1991-00,1996-2005,{each('{d.year}', ANNUAL, ',')}\n"
        f"GDP,1.5,2.5,{each('{v}', ANNUAL, ',')}",
        ANNUAL,
    ),
    "the month far from its year": (
        "Zeit;1;2;3;4;5;6;7;Label;Wert\n"
        + each("{d.year};a;b;c;d;e;g;h;MONAT{d.month:02};{comma}"),
        MONTHLY,
    ),
    "year, quarter and month": (
        "Year,Quarter,Month,x\n" + each("{d.year},{d.quarter},{d.month},{v}"),
        MONTHLY,
    ),
    "months in Roman numerals": ("Rok;Miesiąc;x\n" + each("{d.year};{roman};{v}"), MONTHLY),
    "running seasons": ("SEAS YR x\n" + each("{season} {d.year} {v}"), MONTHLY),
    "years of two digits": ("yr,mo,x\n" + each("{d:%y},{d.month},{v}"), MONTHLY),
    "month over short year": (each("{d:%m/%y},{v}"), MONTHLY),
    "day of the year": ("YEAR,DOY,x\n" + each("{d.year},{d.day_of_year},{v}", DAILY), DAILY),
    "runs of months": (each("{d:%b} to {third:%b %Y},{v}", QUARTERLY), QUARTERLY),
    "quarters in words": (
        each("Quarter {d.quarter} ({d:%b} to {third:%b}) {d.year},{v}", QUARTERLY),
        QUARTERLY,
    ),
    "weeks as ranges": (",0\n" + each("{week_ago:%Y-%m-%d}/{d:%Y-%m-%d},{v}", WEEKLY), WEEKLY),
    "dates with spaces, among spaces": (each("{d:%b %d, %Y} {v}", DAILY), DAILY),
    "dates of release first": (
        "Release date,Reference,x\n" + each("{third:%Y-%m}-05,{d:%b %Y},{v}"),
        MONTHLY,
    ),
    "years below months, all as numbers": (
        f",x\n{each('{d:%Y%m},{v}')}\n\nAnnual\n,x\n{each('{d.year},1.5', ANNUAL)}",
        MONTHLY,
    ),
    "grades of quality": (each("{d:%Y-%m},{v}B"), MONTHLY),
    "a grid without headings": (f"2019 2021\n{grid([])}-99.99\nA note", MONTHLY),
    "a grid headed by initials": (grid(list("JFMAMJJASOND")), MONTHLY),
    "a grid headed by numerals": (grid(ROMAN), MONTHLY),
    "a grid of numbered quarters": ("Year" + grid([1, 2, 3, 4], 2012, 4)[4:], QUARTERLY),
    "a grid too wide for the page": (
        grid(NAMES, columns=slice(10)) + grid(NAMES, columns=slice(10, 12)),
        MONTHLY,
    ),
    "a column too long for the page": (
        "Year,x,Year,x\n"
        + "".join(f"{1991 + n},{VALUES[n]},{2006 + n},{VALUES[n + 15]}\n" for n in range(15)),
        ANNUAL,
    ),
    "each line in quotation marks": (each('"{d:%Y-%m-%d},{v}"'), MONTHLY),
    "cells written as formulas": (each('="{d:%Y-%m}",="{v}"'), MONTHLY),
    "day and month exchanged": (each("{d:%Y-%d-%m},{v}"), MONTHLY),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(layout):
    text, periods = LAYOUTS[layout]
    reading = read(text)
    assert_series(reading[reading.default], *periods, VALUES)


@pytest.mark.parametrize("form", ["{d:%d/%m/%Y}\t{v}", "{d:%m/%d/%Y},{v}", "{d:%d-%m-%y};{comma}"])
@pytest.mark.parametrize("count", [12, 13, 30])
def test_first_days_of_months_need_no_question(form, count):
    text = "\n".join(each(form).splitlines()[:count])
    assert_series(only(text), *MONTHLY, VALUES[:count])


def test_a_grid_of_one_year():
    assert_series(only("\n".join(grid(NAMES).splitlines()[:2])), *MONTHLY, VALUES[:12])


@pytest.mark.parametrize(
    ("heading", "keys"),
    [("Age", range(1, 13)), ("Sector", ["S1", "S2"]), ("k", ROMAN[:3]), ("k", ["1M", "3M", "6M"])],
)
def test_categories_are_not_parts_of_a_year(heading, keys):
    rows = "\n".join(f"{{d.year}},{key},{{v}}" for key in keys)
    reading = read(f"Year,{heading},x\n" + each(rows, ANNUAL))
    assert len(reading) == len(keys)
    assert_series(reading[reading.default], *ANNUAL, VALUES)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (each("{d.day}-{d:%b},{v}", ("2021-01-01", "D")), "no year"),
        (each("{d:%Y-%m},12,0{n:02}"), "its own comma"),
    ],
    ids=["days of one month", "split numbers"],
)
def test_what_would_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_numbers_that_may_be_split_are_pointed_out():
    reading = read(each("{d:%Y-%m},{comma}"))
    assert "its own comma" in notices(reading[reading.default])


def test_midnight_elsewhere_is_pointed_out():
    assert "day before" in notices(only(each("{d:%Y-%m-%d}T23:00:00Z,{v}", DAILY)))


@pytest.mark.parametrize("form", ["Week {n},{v}", "7{n:02},{v}"])
def test_counted_periods_are_neither_dates_nor_data(form):
    series = only("time,x\n" + each(form))
    assert (series.index[0], series.tolist()) == (1, VALUES)


def test_a_lone_missing_value_keeps_its_place():
    series = only('A title\n""\nx\n1.5\n""\n2.5\n')
    assert (series.name, series.isna().tolist()) == ("x", [False, True, False])


def test_spaces_group_digits_where_wider_gaps_part_the_columns():
    assert only("year  x\n2001  12 386\n2002  12 582\n").tolist() == [12386, 12582]


def test_true_numbers_settle_the_mark_of_a_flagged_one():
    rows = [[2001, 100.5], [2002, "100,725 p"], [2003, 101.5]]
    assert read_bytes(xlsx(Data=rows))["series"].iloc[1] == 100.725


@pytest.mark.parametrize("year", ["2000", "{d.year}", "200{d.day_of_week}"])
@pytest.mark.parametrize(
    "form", ["{d:%Y-%m-%d},{v},%s,{third.month}", "{d:%Y-%m-%d},%s,{third.month},{v}"]
)
def test_written_dates_beat_columns_that_look_like_years_and_months(form, year):
    heading = "date,x,AR,MN" if form.index("{v}") < form.index("%s") else "date,AR,MN,x"
    reading = read(f"{heading}\n" + each(form.replace("%s", year)))
    assert_series(reading["x"], *MONTHLY, VALUES)
    assert reading["MN"].index.equals(reading["x"].index)


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize("later", [MONTHLY, ("2023-01", "MS")])
def test_a_wider_table_below_a_narrow_one(later, separator):
    text = f"month,x\n{each('{d:%Y-%m},{v}')}\n\nperiod,y,z\n" + each("{d:%Y-%m},{n}.5,{v}", later)
    reading = read(text.replace(",", separator))
    assert_series(reading["x"], *MONTHLY, VALUES)
    assert_series(reading["z"], *later, VALUES)


def test_a_narrower_table_does_not_continue_the_one_above():
    later = each("{d:%Y-%m},{v}", ("2021-07", "MS"))
    reading = read(f"month,x,y\n{each('{d:%Y-%m},{v},{n}.5')}\n\nperiod,z\n{later}")
    assert_series(reading["x"], *MONTHLY, VALUES)
    assert_series(reading["z"], "2021-07", "MS", VALUES)


def test_tables_of_different_widths_without_dates():
    reading = read(f"t,x\n{each('{n},{v}')}\n\nt,y,z\n{each('{n},{n}.5,{v}')}")
    assert reading["x"].tolist() == reading["z"].tolist() == VALUES


def test_days_and_weeks_counted_from_a_start_date():
    span = "# Start date: 20210125\n# End date: 20210223\n"
    reading = read(
        f"{span}Nth day,Users\n{each('{n:04},{v}')}\n\n{span}Age,Users\n18-24,5\n25-34,7\n\n"
        f"{span}Nth week,New,Old\n0000,3,4\n0001,5,6\n0002,7,9\n"
    )
    assert_series(reading["Users"], *DAILY, VALUES)
    assert_series(reading["Old"], "2021-01-24", "7D", [4, 6, 9])
    assert "without dates were left out: from row 35" in notices(reading["Users"])


@pytest.mark.parametrize("form", ["{:02}", "01.{}"])
def test_a_key_column_of_numbers_and_words(form):
    keys = [*(f"{form.format(n)};Item {n}" for n in range(1, 13)), "Core;", "Regulated;"]
    reading = read("Codigo;Name;Periodo;x\n" + each("\n".join(k + ";{d:%Y%m};{v}" for k in keys)))
    assert (len(reading), reading.problems) == (14, {})
    assert_series(reading[reading.pick("Regulated")], *MONTHLY, VALUES)


def test_a_first_row_without_its_date_is_not_dropped_in_silence():
    series = only("date,x\n,99.5\n" + each("{d:%Y-%m},{v}"))
    assert "left out: row 2" in notices(series)


def test_a_total_below_years_and_months():
    series = only("year,month,x\n" + each("{d.year},{d.month},{v}") + "\nTotal,177,3000")
    assert_series(series, *MONTHLY, VALUES)
