import csv
import io
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date, format_skeleton
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lpdash.reading import OPTIONS, read_bytes
from tests.reading.files import assert_result_or_refusal, damaged, ods, table, xls, xlsx

PERIODS = [
    *(("MS", form) for form in ("%Y-%m", "%YM%m", "%Y%m", "%b %Y", "%d/%m/%Y", "%m/%d/%Y")),
    *(("QS", form) for form in ("%Y-%m-%d", "%d.%m.%Y", "%B %Y")),
    *(("YS", form) for form in ("%Y", "%Y-12-31")),
    *((step, form) for step in ("7D", "D", "B") for form in ("%Y%m%d", "%d/%m/%Y", "%d %b %y")),
]
SPELLINGS = [("", "."), ("", ","), (",", "."), (".", ","), ("\u00a0", ","), ("'", ".")]


@settings(max_examples=120)
@given(
    cents=st.lists(st.integers(-(10**8), 10**8), min_size=14, max_size=40),
    start=st.dates(pd.Timestamp("1975").date(), pd.Timestamp("2020").date()),
    period=st.sampled_from(PERIODS),
    spelling=st.sampled_from(SPELLINGS),
    minus=st.sampled_from(["-{}", "−{}", "({})"]),
    missing=st.sampled_from([None, "", "NA", ".."]),
    separator=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    twists=st.sets(st.sampled_from(["newest first", "across", "title", "notes", "long"])),
)
def test_a_series_written_in_any_dialect_reads_back(
    cents, start, period, spelling, minus, missing, separator, quoting, end, encoding, twists
):
    step, form = period
    expected = pd.Series(np.array(cents) / 100, pd.date_range(start, periods=len(cents), freq=step))
    marks = str.maketrans(dict(zip(",.", spelling, strict=True)))
    cells = [(minus if v < 0 else "{}").format(f"{abs(v):,.2f}".translate(marks)) for v in expected]
    if missing is not None and step != "B":
        cells[5], expected.iloc[5] = missing, np.nan
    rows = list(zip(expected.index.strftime(form), cells, strict=True))
    rows = rows[::-1] if "newest first" in twists else rows
    if "across" in twists:
        rows = list(zip(("date", "Zürich"), *rows, strict=True))
    elif "long" in twists:
        rows = [("city", "date", "value"), *((c, *row) for c in ("Bern", "Zürich") for row in rows)]
    else:
        rows = [("date", "Zürich"), *rows]
    above = [["Table 3: prices, 2015=100"], []] if "title" in twists else []
    below = [[], ["Source: a survey; revised 2021"]] if "notes" in twists else []
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=end)
    writer.writerows(above + rows + below)

    series = read_bytes(text.getvalue().encode(encoding), sentinels="keep")["Zürich"]

    assert list(series.index) == list(expected.index)
    np.testing.assert_array_equal(series, expected)


# A heading in each language, and a code page that can write it.
LANGUAGES = [
    ("de", "Umsätze für Güter", "cp1252"),
    ("fr", "Activité des sociétés", "mac-roman"),
    ("es", "Producción de energía", "cp850"),
    ("fi", "Työttömien määrä", "cp1252"),
    ("pl", "Wartość sprzedaży", "cp1250"),
    ("cs", "Tržby v průmyslu", "iso8859-2"),
    ("hr", "Potrošnja kućanstava", "cp1250"),
    ("hu", "Fogyasztói árak előző év", "cp1250"),
    ("ru", "Объем производства", "cp1251"),
    ("ru", "Объем производства", "koi8-r"),
    ("uk", "Індекс споживчих цін", "cp1251"),
    ("el", "Δείκτης τιμών", "cp1253"),
    ("tr", "Sanayi üretimi değişimi", "cp1254"),
    ("he", "מדד המחירים לצרכן", "cp1255"),
    ("ar", "الرقم القياسي للأسعار", "cp1256"),
    ("lt", "Pramonės įmonių produkcija", "cp1257"),
    ("th", "ดัชนีราคาผู้บริโภค", "cp874"),
    ("ja", "鉱工業の生産指数", "cp932"),
    ("ja", "鉱工業の生産指数", "euc-jp"),
    ("zh", "工业增加值同比增长", "gb18030"),
    ("zh_Hant", "消費者物價指數", "big5"),
    ("ko", "산업생산지수", "cp949"),
    ("hi", "औद्योगिक उत्पादन", "utf-8"),
    ("vi", "Chỉ số giá", "utf-16"),
    ("ka", "ფასების ინდექსი", "utf-8"),
]


@settings(max_examples=60)
@given(
    language=st.sampled_from(LANGUAGES),
    form=st.sampled_from(["MMMM", "MMM", "LLLL", "QQQ", "QQQQ"]),
    layout=st.sampled_from(["one cell", "two columns", "grid"]),
    year=st.integers(1990, 2020),
    separator=st.sampled_from(",;\t"),
    twists=st.sets(st.sampled_from(["newest first", "across", "capitals"])),
)
@example(
    language=("pl", "Wartość sprzedaży", "cp1250"),
    form="MMM",
    layout="one cell",
    year=1990,
    separator=",",
    twists={"capitals"},
)
def test_a_series_in_any_language_and_code_page_reads_back(
    language, form, layout, year, separator, twists
):
    locale, name, encoding = language
    per_year = 4 if "Q" in form else 12
    index = pd.date_range(str(year), periods=3 * per_year, freq=f"{12 // per_year}MS")
    values = [n * n % 17 + 0.25 for n in range(len(index))]

    def label(day):
        if layout == "one cell":
            text = format_skeleton("y" + form.replace("L", "M"), day, locale=locale)
        else:
            text = format_date(day, form, locale)
        text = text.replace("\u202f", " ")
        return text.upper() if "capitals" in twists and locale != "el" else text

    if layout == "grid":
        head = [name, *map(label, index[:per_year])]
        rows = [[year + n, *values[n * per_year : (n + 1) * per_year]] for n in range(3)]
    else:
        head = ["", name] if layout == "one cell" else ["", "", name]
        rows = [[d.year, label(d), v][-len(head) :] for d, v in zip(index, values, strict=True)]
    rows = [head, *(rows[::-1] if "newest first" in twists else rows)]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        zip(*rows, strict=True) if "across" in twists else rows
    )

    reading = read_bytes(text.getvalue().encode(encoding), fallback_name=name)

    assert list(reading) == [name]
    assert list(reading[name].items()) == list(zip(index, values, strict=True))


CELLS = [
    *["", "", " ", "-", "x", "NA", "#", '"', "'", "Total", "date", "year", "month", "week", "day"],
    *["value", "flag", "id", "a", "b", "Jan", "Feb", "Mar", "Dec", "Q1", "Q2", "Q4", "M13", "II"],
    *["0", "1", "2", "3", "4", "12", "31", "1.5", "1,5", "1,234", "-999", "1e308", "-1e308", "٣"],
    *["2019", "2020", "2021", "9999", "2020.5", "202001", "202013", "20200131", "43831", "1e12"],
    *["2020-01", "2020-02", "2020-Q1", "2020-W53", "1/2/2020", "2/1/2020", "31/12/99", "0/0/00"],
    *["2020-01-01", "2020-01-02", "2020-01-08", "9999-12-31", "Jan-20", "2019/20", "Annual"],
    *[
        "2015-16",
        "FY2020",
        "S03",
        "1.2M",
        "3M",
        "150101",
        "mai",
        "März",
        "1月",
        "平成2年",
        "1/4",
        "X",
    ],
    *["[1]", "[1,", "2]", '""', "XII", "V", "I", "DJF", "doy", "01/19", "Jan-Dec", "2020-01-03"],
]
SEEDS = [
    table(),
    "year,Jan,Feb,Mar\n2019,1,2,3\n2020,4,5,6\n2021,7,8,9\n",
    "geo,2019,2020,2021\nIT,1.5,2 p,3\nFR,4,:,6\n",
    "k,date,value\na,1/2/2020,1\na,1/3/2020,2\na,1/4/2021,2\nb,1/2/2020,3\nb,1/3/2020,4\n",
    "#  yr mo   x\n2019 11 1.5\n2019 12 2.5\n2020  1 3.5\n2020  2\n",
    "2019 2020\n2019 1 2 3 4 5 6 7 8 9 10 11 12\n2020 2 3 4 5 6 7 8 9 10 11 12 13\n",
    "yr,Jan,Feb,Mar\n19,1,2,3\n20,4,5,6\nyr,Apr,May\n19,1,2\n20,3,4\n",
    "fy,q,x\n2019-20,Q3,1\n2019-20,Q4,2\n2020-21,Q1,3\n",
    "t\n5 2019 1 12\n1 2\n3 4 5\n",
    "1 2 3 4\n5 6 7 8\n9 10 11 12\n13\n",
    "2019;Nov;1,5\n;Dec;2,5\n2020;Jan;3,5\n;Feb;4\n",
]


def random_table(chance):
    if chance.random() < 0.3:
        cells = chance.sample(CELLS, chance.randint(2, 12))
        rows = [chance.choices(cells, k=chance.randint(0, 5)) for _ in range(chance.randint(1, 12))]
    else:
        text = chance.choice(SEEDS).replace(";", "|" if chance.random() < 0.5 else ",")
        rows = [line.replace("|", ",").replace(" ", ",").split(",") for line in text.splitlines()]
        for _ in range(chance.randint(1, 5)):
            row = chance.choice(rows)
            at = chance.randrange(len(row) + 1)
            row[at : at + chance.randint(0, 1)] = chance.choices(CELLS, k=chance.randint(0, 1))
            if chance.random() < 0.2:
                rows.insert(chance.randrange(len(rows)), list(row))
    return "\n".join(map(chance.choice(",;\t ").join, rows)).encode()


@pytest.mark.parametrize("seed", range(4))
def test_any_text_gives_a_result_or_a_refusal(seed):
    chance = random.Random(seed)
    for _ in range(75):
        option = chance.choice(list(OPTIONS))
        options = {option: chance.choice([None, None, *list(OPTIONS[option].choices)[:3]])}
        assert_result_or_refusal(random_table(chance), **options)
        assert_result_or_refusal(damaged(chance.choice(SEEDS).encode(), chance))


def test_any_damaged_archive_page_or_reply_gives_a_result_or_a_refusal():
    chance = random.Random(0)
    for name in (
        "table_and_metadata.zip",
        "web_page.xls",
        "api_reply.json",
        "x11_two_lines_a_year.dat",
    ):
        data = (Path(__file__).with_name("cases") / name).read_bytes()
        for _ in range(25):
            assert_result_or_refusal(damaged(data, chance))


def test_any_damaged_workbook_gives_a_result_or_a_refusal():
    chance = random.Random(0)
    rows = [[2001 + n, n / 2] for n in range(5)]
    for data in (xlsx(Data=rows), ods(rows), xls({(n, 0): n / 2 for n in range(20)})):
        for _ in range(8):
            assert_result_or_refusal(damaged(data, chance))
