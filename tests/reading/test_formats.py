"""What agencies hand out besides CSV files and workbooks, and series over several sheets."""

import gzip
import json

import pandas as pd
import pytest

from lpdash import InputError
from lpdash.reading import read_bytes
from tests.reading.files import assert_series, notices, read, table, xlsx, zipped

DAYS = pd.date_range("2019", periods=25, freq="MS")
MONTHS = list(DAYS.strftime("%Y-%m"))
VALUES = [100 + n + n * n % 7 / 8 for n in range(25)]
PAIRS = list(zip(MONTHS, VALUES, strict=True))
CSV = table(MONTHS, VALUES)
FRAME = pd.DataFrame({"sales": VALUES, "costs": 2.5}, DAYS.rename("date"))


def assert_default(reading):
    assert_series(reading[reading.default], "2019", "MS", VALUES)


@pytest.mark.parametrize(
    "data",
    [
        zipped({"README.txt": "Released\n2020-01-01\n2020-02-01", "data/x.csv": CSV}),
        zipped({"x_MetaData.csv": table(), "x.csv": CSV, "__MACOSX/._x.csv": b"\0\5\26"}),
        zipped({"fields.csv": "id;label\n1;unit\n2;base", "guide.bin": b"\0\1", "x.csv": CSV}),
        zipped({"x.xlsx": xlsx(Data=[("date", "sales"), *PAIRS]), "terms.pdf": "%PDF"}),
        zipped(
            {"x2019.csv": table(MONTHS[:12], VALUES), "x2020.csv": table(MONTHS[12:], VALUES[12:])}
        ),
        gzip.compress(CSV.encode()),
    ],
    ids=range(6),
)
def test_archives(data):
    reading = read_bytes(data)
    assert list(reading) == ["sales"]
    assert_default(reading)


def test_an_archive_is_unpacked_once():
    with pytest.raises(InputError, match=r'"inner.zip".*archive within an archive'):
        read_bytes(zipped({"inner.zip": zipped({"x.csv": CSV})}))


def rows(form):
    return "".join(
        form.format(m=month, v=value, d=day, n=n)
        for n, (day, (month, value)) in enumerate(zip(DAYS, PAIRS, strict=True))
    )


@pytest.mark.parametrize(
    "page",
    [
        FRAME.to_html(),
        FRAME.T.to_html(),
        "<table><tr><th>date<th>sales" + rows("<tr><td>{m}<td>&nbsp;{v}<sup>1</sup>") + "</table>",
        "<html><style>td{}</style><table><tr><td><a>Home</a></td></tr><tr><td><table>"
        "<tr><td colspan=2>Table 1</td></tr><tr><td>date</td><td><b>sales</b></td></tr>"
        + rows("<tr><td>{d:%b}<br>{d:%Y}</td><td>{v}<script>1</script></td></tr>")
        + "</table></td></tr></table>",
        "<table><tr><th>year<th>month<th>sales"
        + "".join(
            f"<tr>{f'<td rowspan=12>{d.year}' * (d.month == 1)}<td>{d:%B}<td>{v}"
            for d, v in zip(DAYS, VALUES, strict=True)
        )
        + "</table>",
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="A"><Table><Row><Cell ss:Index="3">'
        "<Data>sales</Data></Cell></Row>"
        + rows(
            '<Row><Cell><Data>{d:%FT%T}.000</Data></Cell><Cell/><Cell><Data ss:Type="Number">{v}'
            "</Data></Cell></Row>"
        )
        + "</Table></Worksheet></Workbook>",
    ],
    ids=["pandas", "across", "open tags", "nested", "merged cells", "Excel 2003"],
)
def test_web_pages(page):
    reading = read(page)
    assert reading.default == "sales"
    assert_default(reading)


def test_a_page_that_was_cut_short_is_refused():
    with pytest.raises(InputError, match="middle of a table"):
        read(FRAME.to_html()[:-200])


REPLIES = {
    "records": {
        "count": 25,
        "observations": [{"as_of": "2024-01-05", "date": m, "value": str(v)} for m, v in PAIRS],
    },
    "after a page count": [
        {"page": 1, "total": 25},
        [
            {"country": {"id": "IT", "value": "Italy"}, "date": m, "value": v, "decimal": 0}
            for m, v in PAIRS[::-1]
        ],
    ],
    "several series": {
        "Results": {
            "series": [
                {
                    "seriesID": key,
                    "data": [
                        {
                            "year": m[:4],
                            "period": f"M{m[5:]}",
                            "value": v * scale,
                            "footnotes": [{}],
                        }
                        for m, v in PAIRS
                    ],
                }
                for key, scale in (("A1", 1), ("B2", 2))
            ]
        }
    },
    "nested values": {"observations": [{"d": m, "USD": {"v": str(v)}} for m, v in PAIRS]},
    "rows": [["time", "sales"], *PAIRS],
    "rows beside their names": {"column_names": ["Date", "sales"], "data": PAIRS},
    "parallel lists": {"docs": [{"code": "A", "period": MONTHS, "value": VALUES}]},
    "lists at two depths": {"chart": {"time": MONTHS, "quote": [{"close": VALUES}]}},
    "rows under a name": {"series": [{"id": "PET", "data": PAIRS}]},
    "keyed by date": {"Meta": {"Symbol": "X"}, "Monthly": {m: {"close": v} for m, v in PAIRS}},
    "keys and values": {"data": [{"key": ["IT", m], "values": [str(v)]} for m, v in PAIRS]},
    "local midnight": [
        {"Fecha": day.timestamp() * 1000 - 3_600_000, "Valor": v}
        for day, v in zip(DAYS, VALUES, strict=True)
    ],
    "JSON-stat": {
        "id": ["time", "geo"],
        "dimension": {
            "geo": {"category": {"index": {"FR": 1, "IT": 0}, "label": {"IT": "Italy"}}},
            "time": {"category": {"index": MONTHS}},
        },
        "value": {str(2 * n + k): v + k for n, v in enumerate(VALUES) for k in (0, 1)},
    },
}


@pytest.mark.parametrize("shape", REPLIES)
def test_replies_of_apis(shape):
    assert_default(read(json.dumps(REPLIES[shape])))


def test_the_series_of_a_reply_keep_their_names():
    assert list(read(json.dumps(REPLIES["several series"]))) == ["A1", "B2"]
    assert list(read(json.dumps(REPLIES["JSON-stat"]))) == ["Italy", "FR"]


@pytest.mark.parametrize("orient", ["records", "columns", "index", "table", "split", "lines"])
def test_json_from_pandas(orient):
    frame = FRAME.reset_index() if orient in ("records", "lines") else FRAME
    text = frame.to_json(
        orient=orient.replace("lines", "records"), lines=orient == "lines", date_format="iso"
    )
    assert_series(read(text)["sales"], "2019", "MS", VALUES)


def test_json_that_was_cut_short_is_refused():
    with pytest.raises(InputError, match="cut short in line 1"):
        read(json.dumps(REPLIES["records"])[:-30])


def test_tramo():
    text = "GDP at 2015 prices\n6 1999 3 4\n1.5 2.5 -99999.\n4.5D0 5.5\n6.5\n"
    text += "$INPUT RSA=3 $\nJobs\n2 2001 1 1\n7\n8\n"
    reading = read(text)
    assert_series(
        reading["GDP at 2015 prices"], "1999-07", "QS", [1.5, 2.5, float("nan"), 4.5, 5.5, 6.5]
    )
    assert_series(reading["Jobs"], "2001", "YS", [7, 8])
    with pytest.raises(InputError, match="announces 7 values, but 6 follow"):
        read(text.replace("6 1999", "7 1999"))


@pytest.mark.parametrize(
    ("form", "width", "per_year"),
    [
        ("SALES {s}{a}{b}", 6, 12),
        ("SALES {s}{a}\n        {b}", 12, 12),
        ("SALES   {y}{a}\n            {b}", 11, 12),
        ("SALES   {s}          {a}{b}", 16, 12),
        ("SALES   {y}            {a}{b}", 16, 12),
        ("{a}{b}{s}SALES", 6, 12),
        ("{a}\n{b}{s}SALES", 12, 12),
        ("SALES {s}{a}{b}", 12, 4),
        ("{a}{b}{s}SALES", 18, 4),
    ],
)
def test_x11(form, width, per_year):
    values = [1000.5 + n for n in range(3 * per_year - 2)]
    fields = [f"{value:{width}}" for value in (*values, 0.0, 0.0)]
    halves = [
        "".join(fields[at : at + per_year // 2]) for at in range(0, len(fields), per_year // 2)
    ]
    years = enumerate(zip(halves[::2], halves[1::2], strict=True), start=1999)
    series = read("\n".join(form.format(y=y, s=str(y)[2:], a=a, b=b) for y, (a, b) in years))[
        "SALES"
    ]
    assert_series(series, "1999", f"{12 // per_year}MS", values)
    assert "Zeros" in notices(series)


def test_two_lines_a_year_in_other_widths_are_refused_by_name():
    with pytest.raises(InputError, match="X-11"):
        read("".join(f"SALES{year}{' 10.5' * 6}\n     {' 11.5' * 6}\n" for year in range(90, 95)))


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%b %Y", "%B"])
@pytest.mark.parametrize("across", [False, True])
def test_a_sheet_a_year(form, across):
    sheets = {}
    for year in ("2021", "2020", "2019"):
        cells = [("", "sales"), *((f"{d:{form}}", v) for d, v in FRAME.loc[year, "sales"].items())]
        sheets[f"Year {year}"] = list(zip(*cells, strict=True)) if across else cells
    reading = read_bytes(xlsx(**sheets))
    assert list(reading) == ["sales"]
    assert_default(reading)
    assert "from 3 sheets" in notices(reading["sales"])
    # As release 1.0 named it.
    assert reading[reading.pick("Year 2019, sales")].tolist() == VALUES[:12]


def test_sheets_of_different_things_stay_apart():
    early, late = ([("date", "sales"), *pairs] for pairs in (PAIRS[:12], PAIRS[12:]))
    assert len(read_bytes(xlsx(North=early, South=late))) == 2
    assert len(read_bytes(xlsx(Table1=early, Table2=early))) == 2


def test_a_table_of_four_numbers_is_not_taken_for_tramo():
    reading = read("id year month x\n7 2019 1 12\n7 2019 2 15\n7 2019 3 14\n7 2019 4 17\n")
    assert_series(reading["x"], "2019", "MS", [12, 15, 14, 17])
