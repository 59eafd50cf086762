import calendar

import pandas as pd
import pytest

from lpdash import InputError
from tests.reading.files import MONTHS, VALUES, assert_series, notices, only, read, table

NAMES = list(calendar.month_abbr)[1:]
WINTER = pd.date_range("2019-10", periods=6, freq="MS")
TWO_YEARS = [n * n % 17 + 0.5 for n in range(24)]
DOUBLED = [2 * value for value in VALUES]


def lines(*rows):
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


def stacked(form, keys=("IT", "FR")):
    return "".join(
        form.format(key=key, date=month, value=value * scale, n=n) + "\n"
        for scale, key in enumerate(keys, start=1)
        for n, (month, value) in enumerate(zip(MONTHS, VALUES, strict=True))
    )


@pytest.mark.parametrize(
    "text",
    [
        "Sales, by month\n\nReleased;2020-08-01\nTable;7\n\n" + table(),
        table() + "\nTotal;79\nSource: a survey, 2020\n1;A footnote\n2020-08-01\n",
        table().replace("2020-04", "date;sales\n2020-04"),
        table().replace("2020-04", "\n;\n2020-04"),
        table().replace("sales\n", "sales\n;EUR million\n"),
        ";Retail\n" + table(),
        "".join(f";{line.replace(';', ';;')};\n" for line in table().splitlines()),
        table() + "2020-07",
        table(VALUES, MONTHS, heading=("sales", "date")),
        table([f"{n};{month}" for n, month in enumerate(MONTHS)], heading=("", "date", "sales")),
        table([f"{3 * n};{m}" for n, m in enumerate(MONTHS)], heading=("", "date", "sales")),
        table([f'"{n + 1}";{month}' for n, month in enumerate(MONTHS)]),
        table(heading=("sales",)),
        table([f"{m}-28;{m}" for m in MONTHS], heading=("day", "period", "sales")),
        table([f"{m};2020" for m in MONTHS], heading=("date", "year", "sales")),
        lines(["", *MONTHS], ["sales", *VALUES]),
        lines(["Title"], [], ["item", *MONTHS[::-1], "Total"], ["sales", *VALUES[::-1], 79]),
        lines(["", *(f"{m};" for m in MONTHS)], ["sales", *(f"{v};p" for v in VALUES)]),
        lines([*MONTHS, "item"], [*VALUES, "sales"]),
    ],
)
def test_one_series_in_many_settings(text):
    series = only(text)
    assert_series(series, "2020-01", "MS")
    assert series.name == "sales"


def test_no_heading():
    assert only(table(heading=()), fallback_name="pasted").name == "pasted"


def test_skipped_numbers_are_said():
    assert '"Total" (row 8, column A)' in notices(only(table() + "Total;79\n"))


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("year;month", "{0.year};{0.month}"),
        ("Monat;Jahr", "{0.month};{0.year}"),
        ("Year;Period", "{0.year};M{0.month:02}"),
        (";", "{0.year};{0:%B}"),
        (";", "{once};{0:%b}"),
        ("year;month", "{once};{0.month}"),
        ("year;month;day", "{0.year};{0.month};1"),
        ("", "{once} {0:%b}"),
    ],
)
@pytest.mark.parametrize("across", [False, True])
def test_periods_in_parts(heading, form, across):
    dates = [
        form.format(day, once=day.year if day.month in (1, 10) else "").strip() for day in WINTER
    ]
    text = table(dates, heading=(heading, "sales"))
    if across:
        text = lines(*zip(*(line.split(";") for line in text.splitlines()), strict=True))
    assert_series(only(text), "2019-10", "MS")


@pytest.mark.parametrize("quarters", ["1 2 3 4", "Q1 Q2 Q3 Q4", "I II III IV"])
def test_year_and_quarter(quarters):
    dates = [f"{year};{quarter}" for year in (2019, 2020) for quarter in quarters.split()]
    assert_series(only(table(dates, heading=("year", "quarter", "sales"))), "2019", "QS")


def test_years_as_titles_above_their_months():
    text = "date;sales\n2019\nOct;10.5\nNov;12.25\nDec;11\n2020\nJan;14.75\nFeb;13.5\nMar;17\n"
    assert_series(only(text), "2019-10", "MS")


def test_a_year_left_out_is_not_guessed():
    with pytest.raises(InputError, match='year of "Jan"'):
        read(table(["2019;Oct", ";Nov", ";Dec", ";Jan", "2020;Feb"], heading=()))


@pytest.mark.parametrize("months", [NAMES, range(1, 13)])
@pytest.mark.parametrize("across", [False, True])
def test_grid_of_years_and_months(months, across):
    rows = [
        ["Year", *months, "Annual"],
        [2019, *TWO_YEARS[:12], 7.5],
        [2020, *TWO_YEARS[12:22], "***", "", 8.5],
    ]
    reading = read(lines(*(zip(*rows, strict=True) if across else rows)), fallback_name="rain")
    assert_series(reading[reading.default], "2019", "MS", TWO_YEARS[:22])
    assert list(reading) == ["rain", "Annual"]


def test_a_mistyped_month_in_a_grid_is_pointed_out():
    names = ["Mrach" if name == "Mar" else name for name in NAMES]
    reading = read(lines(["Year", *names], [2019, *TWO_YEARS[:12]], [2020, *TWO_YEARS[12:]]))
    assert 'March is missing. If it is "Mrach"' in notices(reading[reading.default])


@pytest.mark.parametrize("names", [["M1", "M2", "M3"], ["Q1", "Q2", "Q3", "Q4", "Q5"]])
def test_names_that_look_like_periods(names):
    years = range(2001, 2007)
    wide = lines(
        ["year", *names], *([y, *[v] * len(names)] for y, v in zip(years, VALUES, strict=True))
    )
    long = lines(*([y, name, v] for y, v in zip(years, VALUES, strict=True) for name in names))
    assert list(read(wide)) == list(read(long)) == names


@pytest.mark.parametrize(
    "text",
    [
        "geo;unit;date;value\n" + stacked("{key};EUR;{date};{value}"),
        "date;value;geo\n" + "".join(sorted(stacked("{date};{value};{key}").splitlines(True))),
        "id;geo;date;OBS_VALUE;DECIMALS;OBS_FLAG\n" + stacked("{key}{n};{key};{date};{value};2;"),
        "geo;date;value\n"
        + stacked(";{date};{value}").replace(";2020-01", "{};2020-01").format("IT", "FR"),
        "date;value\nIT\n" + table(heading=()) + "\nFR\n" + table(values=DOUBLED, heading=()),
        table(heading=("date", "IT")) + "\n" + table(values=DOUBLED, heading=("date", "FR")),
        "date;geo;value\n"
        + "".join(f"{m};IT;{v}\n;FR;{2 * v}\n" for m, v in zip(MONTHS, VALUES, strict=True)),
        lines(["geo", "unit", *MONTHS], ["IT", "EUR", *VALUES], ["FR", "EUR", *DOUBLED]),
    ],
)
def test_two_series_in_many_arrangements(text):
    reading = read(text)
    assert sorted(reading) == ["FR", "IT"]
    assert_series(reading["IT"], "2020-01", "MS")
    assert_series(reading["FR"], "2020-01", "MS", DOUBLED)


def test_keys_that_are_numbers():
    reading = read("region;date;sales\n" + stacked("{key};{date};{value}", keys=(380, 250)))
    assert_series(reading[reading.pick("250")], "2020-01", "MS", DOUBLED)
    assert len(reading) == 2


def test_codes_and_labels_are_both_in_the_name():
    text = stacked("{key};{date};{value}", keys=("ITA;Italy", "FRA;France"))
    assert list(read("code;country;date;value\n" + text)) == ["ITA, Italy", "FRA, France"]


def test_one_bad_series_leaves_the_others():
    reading = read("geo;date;value\n" + stacked("{key};{date};{value}") + "IT;2020-02;0.5\n")
    assert (list(reading), list(reading.problems)) == (["FR"], ["IT"])
    assert 'Cannot read "IT"' in notices(reading[reading.default])
    for ask in (reading.__getitem__, reading.pick):
        with pytest.raises(InputError, match="duplicate"):
            ask("IT")


def test_a_remark_does_not_turn_a_duplicate_into_a_series():
    text = table(values=[f"{value};final" for value in VALUES], heading=("date", "sales", "state"))
    with pytest.raises(InputError, match="duplicate"):
        read(text + "2020-06;18;early\n")


def test_tables_side_by_side_keep_their_own_dates():
    rows = zip(MONTHS, VALUES, WINTER.strftime("%Y-%m"), DOUBLED, strict=True)
    reading = read(lines(["date", "a", "date", "b"], *rows))
    assert_series(reading["a"], "2020-01", "MS")
    assert_series(reading["b"], "2019-10", "MS", DOUBLED)


def test_several_frequencies_in_one_column():
    text = "date;gdp\n2019;1.5\n2020;2.5\n2020 Q1;3.5\n2020 Q2;4.5\n" + table(heading=())
    reading = read(text)
    assert list(reading) == ["gdp (annual)", "gdp (quarterly)", "gdp (monthly)"]
    assert reading.default == reading.pick("gdp") == "gdp (monthly)"
    assert_series(reading["gdp (quarterly)"], "2020", "QS", [3.5, 4.5])


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        (";Jobs;;Pay;\ndate;men;women;men;women", "Jobs, men|Jobs, women|Pay, men|Pay, women"),
        ("date;a;a;b;", "a|a (2)|b|series"),
        (
            "Title;Jobs;Jobs;Pay;Pay\nType;Raw;Trend;Raw;Trend\n\nSource;X1;X1;X1;X1\nID;a1;a2;b1;b2",
            "Jobs, Raw, a1|Jobs, Trend, a2|Pay, Raw, b1|Pay, Trend, b2",
        ),
    ],
)
def test_names_tell_columns_apart(heading, names):
    text = table(values=[";".join([str(value)] * 4) for value in VALUES], heading=(heading,))
    assert list(read(text)) == names.split("|")


def test_a_heading_broken_over_lines_takes_no_word_from_its_neighbour():
    heading = (
        ";Shop;;;Real\n;Price;Long;;Total\n;Index;Interest;Real;Hourly\nDate;SPI;Rate;Wage;Wage"
    )
    reading = read(table(values=[f"{v};1;{2 * v};3" for v in VALUES], heading=(heading,)))
    assert list(reading)[1:] == ["Long Interest Rate", "Real Wage", "Real Total Hourly Wage"]
    # As release 1.0 named it.
    assert reading[reading.pick("Shop, Wage")].tolist() == DOUBLED


def test_the_default_is_a_measurement():
    values = [f"{30 - n};{n % 2};7;{value}" for n, value in enumerate(VALUES)]
    reading = read(table(values=values, heading=("date", "count", "strike", "base", "sales")))
    assert reading.default == "sales"


@pytest.mark.parametrize(
    "text",
    [
        lines(["x"], *zip(VALUES)),
        lines(*zip(VALUES)),
        lines(["", "x"], *enumerate(VALUES, start=1)),
        lines(["", 0], *enumerate(VALUES)),
        lines(["t", "x"], *enumerate(VALUES), ["Total", 79]),
        lines(["A survey of 2020"], ["Rows", 6], [], ["t", "x"], *enumerate(VALUES)),
        lines(["item", "x"], *zip("abcdef", VALUES, strict=True)),
    ],
)
def test_no_dates(text):
    pd.testing.assert_series_equal(
        only(text), pd.Series(VALUES, index=pd.RangeIndex(1, 7)), check_names=False
    )


def test_bad_cells_without_dates():
    with pytest.raises(InputError, match=r'"two" \(row 3'):
        read("x\n1.5\ntwo\n3.5\n4.5\n")
    assert '"4.5.1"' in notices(only("x\n1.5\n2.5\n3.5\n4.5.1\n"))
