"""What a series is called, and which one is the default."""

import pytest

from lpdash import InputError, read_all
from lpdash.reading import read_bytes
from tests.reading.files import MONTHS, VALUES, assert_series, notices, read, table, xlsx

ACROSS = ",".join(MONTHS) + "\n", ",".join(map(str, VALUES)) + "\n"


def long(form, *keys):
    pairs = list(zip(MONTHS, VALUES, strict=True))
    return "".join(form.format(key, *pair) + "\n" for key in keys for pair in pairs)


@pytest.mark.parametrize(
    ("text", "former"),
    [
        (
            "Country Name,Series Name,Series Code,{0}Peru,Wool sold,W.S,{1}Chad,Wool sold,W.S,{1}",
            "Peru",
        ),
        ("Indicator,Wool sold\n\nCountry,{0}Peru,{1}Chad,{1}", "Peru"),
        ("geo,Indicator,date,value\n" + long("{},Wool sold,{},{}", "Peru", "Chad"), "Peru"),
        ("Title:,Wool sold\nUnits:,Tonnes\n\n" + table(separator=",", heading=("date", "W")), "W"),
    ],
    ids=["a column", "a line above", "a long table", "a title"],
)
def test_a_name_says_what_is_measured_and_the_former_name_works(text, former):
    reading = read(text.format(*ACROSS))
    assert reading.default == reading.pick(former) == f"{former}, Wool sold"
    assert former in reading
    assert_series(reading[former], "2020-01", "MS")


@pytest.mark.parametrize("gap", [1, 2, 3])
def test_an_empty_line_among_the_headings_does_not_change_the_name(gap):
    lines = ["Libellé;Paniers", "idBank;0001", "Dernière mise à jour;06/05/2025 08:45", "Période;"]
    lines.insert(gap, "")
    assert read("\n".join(lines) + "\n" + table(heading=())).default == "Paniers, 0001"


@pytest.mark.parametrize(
    "total", ["Total", "All Items", "CP00 All-items HICP", "NIVEL GENERAL", "Total (Industry)"]
)
def test_the_default_is_the_total(total):
    keys = "Food", "All items less food", "Total fertility", total
    assert read("item,date,value\n" + long("{},{},{}", *keys)).default == total


def test_a_column_of_zeros_does_not_stand_in_for_a_refused_series():
    values = [f"{value};0" for value in (*VALUES * 2, "1x2")]
    reading = read(table(range(2001, 2014), values, heading=("date", "visits", "rare")))
    with pytest.raises(InputError, match=r'Cannot read "visits".*1x2'):
        reading.pick()
    assert reading["rare"].tolist() == [0] * 13


def test_a_constant_column_is_not_left_out_in_silence():
    text = table(
        values=[f"{v};2;1" for v in VALUES], heading=("date", "value", "target", "decimals")
    )
    assert notices(read(text)["value"]).endswith('were left out: "target".')


def test_a_list_of_contents_is_not_data():
    index = [["Item", "Series Start", "Series End", "No. Obs."]]
    index += [[f"Item {letter}", "2020-01-01", "2020-06-01", 6] for letter in "abcdefghijklmn"]
    data = [["date", "sales"], *zip(MONTHS, VALUES, strict=True)]
    reading = read_bytes(xlsx(Index=index, Data1=data))
    assert (list(reading), reading.problems) == (["sales"], {})


def test_the_retail_table_of_the_abs(shared):
    reading = read_all(shared / "releases" / "abs_retail_850101.xlsx")
    assert len(reading) == 21
    assert reading.default == reading.pick("A3348582J")


@pytest.mark.parametrize(
    ("text", "units"),
    [
        (",Food,Fuel\nUnit,$ Million,Litres\n" + long("{1},{2},{2}", ""), ["$ Million", "Litres"]),
        ("Units:,Percent\n\ndate,rate\n" + long("{1},{2}", ""), ["Percent"]),
        ("item,UNIT_MEASURE,date,value\n" + long("{},{},{}", "Tea,kg", "Oil,l"), ["kg", "l"]),
        ("item,Unit of measure," + ACROSS[0] + "Tea,kg," + ACROSS[1], ["kg"]),
        ("UOM,SCALAR_FACTOR,date,value\n" + long("{},{},{}", "kg,thousands"), ["kg, thousands"]),
        ("UNIT,UNIT_MULT,date,value\n" + long("{},{},{}", "USD,6"), ["USD, × 10^6"]),
        ("date,Units\n" + long("{1},{2}", ""), [None]),
        ("Measure,Unit multiplier,date,value\n" + long("{},{},{}", "Sales,Millions"), [None]),
    ],
)
def test_a_series_carries_the_unit_that_its_file_states(text, units):
    assert [series.attrs.get("unit") for series in read(text).values()] == units


@pytest.mark.parametrize("odd", ["SÃO", "São.", "Sa\u0303o", "Ｓão"])
def test_a_key_spelt_another_way_in_the_last_row_keeps_its_value(odd):
    text = "region,date,value\n" + long("{},{},{}", "Rio", "São")
    reading = read(text.replace("São,2020-06", f"{odd},2020-06"))
    assert (list(reading), dict(reading.problems)) == (["Rio", "São"], {})
    assert_series(reading["São"], "2020-01", "MS")
    assert '(row 13) was read as "São"' in notices(reading["São"])


def test_keys_that_differ_in_case_and_share_dates_stay_apart():
    assert list(read("key,date,value\n" + long("{},{},{}", "mW", "MW"))) == ["mW", "MW"]


def test_a_name_is_found_however_its_accents_are_stored():
    reading = read("region,date,value\n" + long("{},{},{}", "Rio", "Sa\u0303o Paulo"))
    assert reading.pick("São") == "Sa\u0303o Paulo"
