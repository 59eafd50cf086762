import numpy as np
import pytest

from lpdash import InputError
from lpdash.reading import AmbiguityError
from tests.reading.files import notices, only, read, table


def among(cell, others=("10", "20", "30")):
    return table(values=[others[0], cell, *others[1:]])


@pytest.mark.parametrize(
    ("cell", "value"),
    {
        "1,234.5": 1234.5,
        "1.234,5": 1234.5,
        "1 234,5": 1234.5,
        "1\u00a0234": 1234,
        "1\u202f234,5": 1234.5,
        "1'234.5": 1234.5,
        "1.234.567": 1234567,
        "12,34,567.5": 1234567.5,
        "0,125": 0.125,
        "-.5": -0.5,
        "+3.": 3,
        "1.5e3": 1500,
        "1,5E-1": 0.15,
        "−2.5": -2.5,
        "– 2.5": -2.5,
        "2.5-": -2.5,
        "(2.5)": -2.5,
        "($1,200.50)": -1200.5,
        "-$4.5": -4.5,
        "4,5 €": 4.5,
        "EUR 4.5": 4.5,
        "4.5%": 4.5,
        "１２.５": 12.5,
        "12.5 p": 12.5,
        "12.5e": 12.5,
        "12.5 bep": 12.5,
        "12.5(P)": 12.5,
        "12.5 [r]": 12.5,
        "(r) 12.5": 12.5,
        "12.5**": 12.5,
        "12²": 12,
    }.items(),
)
def test_spellings(cell, value):
    assert only(among(cell)).iloc[1] == value


@pytest.mark.parametrize(
    "cell", ["", ".", "..", "...", ":", ": c", "-", "—", "NA", "n/a", "NaN", "null", "#N/A", "(D)"]
)
def test_missing_marks(cell):
    np.testing.assert_array_equal(only(among(cell)), [10, np.nan, 20, 30])


@pytest.mark.parametrize(
    "cell", ["abc", "12O", "1.2.3", "1,23,4", "<0.5", "inf", "1e999", "5k", "2 bn", "1½", "3-4"]
)
def test_an_unreadable_cell_is_named(cell):
    with pytest.raises(InputError) as refusal:
        read(among(cell))
    assert f'"{cell}" (row 3, column B) is not a number' in str(refusal.value)


@pytest.mark.parametrize("position", [0, -1])
def test_an_unreadable_first_or_last_value_is_named(position):
    values = ["1.5", "2.5", "3.5", "4.5"]
    values[position] = "about 7"
    with pytest.raises(InputError, match="about 7"):
        read(table(values=values))


def test_two_decimal_marks_in_one_column_are_named():
    with pytest.raises(InputError, match=r'"2,5" .* with a decimal point'):
        read(among("2,5", ("1.5", "3.5", "4.5")))


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("2020-0{}\t1,234", 1234),
        ("2020-0{}\t1.234", 1.234),
        ("2020-0{};1,234", 1.234),
        ('2020-0{},"1,234"', 1234),
        ("01.0{}.2020\t1,234", 1.234),
        ("01.0{}.2020\t1.234", 1234),
    ],
)
def test_custom_settles_a_mark_that_could_be_either_and_says_so(line, value):
    text = "\n".join(line.format(month) for month in range(1, 7))
    assert only(text).iloc[0] == value
    assert f"was read as {value}. If that is wrong" in notices(only(text))
    assert {only(text, decimal=mark).iloc[0] for mark in ("point", "comma")} == {1.234, 1234}


def test_a_point_between_semicolons_is_asked():
    text = table(values=["1.234", "2.345"])
    with pytest.raises(AmbiguityError) as asked:
        read(text)
    assert asked.value.option == "decimal"
    assert sorted(asked.value.choices.values()) == ["1.234", "1234"]
    for choice, meaning in asked.value.choices.items():
        assert only(text, decimal=choice).iloc[0] == float(meaning)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("375.99K|1.2M|950|2M|1.05B", [375_990, 1.2e6, 950, 2e6, 1.05e9]),
        ("375,99K|-1,2M|0,5 Mio.|2 Mrd", [375_990, -1.2e6, 5e5, 2e9]),
        ("$900k|$1.1 bn|$2.5T", [9e5, 1.1e9, 2.5e12]),
        ("1.5万|2.25亿", [15_000, 2.25e8]),
        ("1.5A|2.5B|3.5B", [1.5, 2.5, 3.5]),
    ],
)
def test_suffixes_of_size(cells, values):
    assert only(table(values=cells.split("|"))).tolist() == values


def test_the_column_or_the_table_settles_the_mark():
    assert only(table(values=["1,234", "2,5"])).tolist() == [1.234, 2.5]
    assert only(table(values=["998", "1.002"])).tolist() == [998, 1002]
    assert only(table(values=["1.234", "2.345"], separator=",")).tolist() == [1.234, 2.345]
    both = read(table(values=["1.234;0,5", "2.345;0,7"], heading=("date", "a", "b")))
    assert both["a"].tolist() == [1234, 2345]


@pytest.mark.parametrize("code", ["-99.99", "-999", "-9999.0", "9999"])
def test_sentinels_are_missing_with_a_notice(code):
    series = only(among(code))
    assert np.isnan(series.iloc[1])
    assert f'"{code}" (row 3, column B)' in notices(series)
    assert only(among(code), sentinels="keep").iloc[1] == float(code)


def test_nines_among_values_of_their_size_are_values():
    assert only(among("999", ("990", "1004", "980"))).iloc[1] == 999
    balance = among("-99", ("-120", "40", "-60"))
    assert only(balance).iloc[1] == -99
    assert np.isnan(only(balance, sentinels="missing").iloc[1])


@pytest.mark.parametrize(("cell", "notice"), [("12 p", "flags were dropped"), ("-", "mean zero")])
def test_what_was_dropped_is_said(cell, notice):
    assert notice in notices(only(among(cell)))
