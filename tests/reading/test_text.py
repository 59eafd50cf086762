import gzip
from datetime import date

import numpy as np
import pytest

from lpdash import InputError
from lpdash.reading import read_bytes
from tests.reading.files import MONTHS, VALUES, assert_series, notices, only, read, table, zipped


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"],
)
def test_encodings(encoding):
    reading = read_bytes(table(heading=("Période", "Prix à Zürich")).encode(encoding))
    assert_series(reading["Prix à Zürich"], "2020-01", "MS")
    assert ("not Unicode" in notices(reading["Prix à Zürich"])) == ("utf" not in encoding)


def test_an_encoding_can_be_named():
    data = table(heading=("дата", "выпуск")).encode("cp1251")
    assert list(read_bytes(data, encoding="cp1252")) == ["âûïóñê"]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " ", "    ", ", ", " ; "])
def test_separators_and_line_ends(separator, end):
    series = only(table(separator=separator).replace("\n", end))
    assert_series(series, "2020-01", "MS")
    assert series.name == "sales"


@pytest.mark.parametrize("mark", "\"'")
def test_quotes(mark):
    rows = [("date", "a, b"), *((month, f"1,00{n}.5") for n, month in enumerate(MONTHS))]
    text = "\n".join(",".join(f"{mark}{cell}{mark}" for cell in row) for row in rows)
    assert_series(read(text)["a, b"], "2020-01", "MS", [1000.5 + n for n in range(6)])


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + table(),
        "```csv\n" + table() + "```\n",
        "| date | sales |\n|---|---:|\n"
        + "".join(f"| {month} | {value} |\n" for month, value in zip(MONTHS, VALUES, strict=True)),
        '# screens;"5 inch\n# date;sales\n' + table(heading=()),
        table(heading=("date", '"sales\n"')),
        table(heading=("date", "sales\0")),
    ],
)
def test_wrappers_around_the_table(text):
    assert_series(read(text)["sales"], "2020-01", "MS")


@pytest.mark.parametrize("line", ["{d:%b %Y} {n},5", "{name} {d:%Y},{n}.5", "{name} {d:%Y}\t{n},5"])
def test_a_date_with_a_space_does_not_hide_the_separator(line):
    names = ["enero", "febrero", "marzo", "abril", "mayo", "junio"]
    rows = [line.format(d=date(2020, n, 1), name=names[n - 1], n=n) for n in range(1, 7)]
    assert_series(only("\n".join(rows)), "2020", "MS", np.arange(6) + 1.5)


def test_numbers_in_a_name_do_not_outweigh_the_tabs():
    rows = [f"2 to 62 kg, 75 of 60\t{month}" for month in MONTHS]
    assert_series(only(table(rows, separator="\t", heading=())), "2020", "MS")


@pytest.mark.parametrize("encoding", ["gb18030", "big5", "cp932", "euc-jp", "cp949"])
def test_dates_alone_show_the_code_page(encoding):
    dates = [f"2020年{month}月" for month in range(1, 7)]
    assert_series(read_bytes(table(dates).encode(encoding))["sales"], "2020", "MS")


def test_an_open_quote_does_not_swallow_rows():
    text = table(values=[f"{value};ok" for value in VALUES]).replace("11.0;ok", '11.0;"oops')
    with pytest.raises(InputError, match="Line 4 has a quotation mark"):
        read(text)


def test_a_number_split_by_its_own_comma_is_refused():
    with pytest.raises(InputError, match=r'more cells than headings at "002" \(row 3'):
        read(table(values=["998", "1,002", "999"], separator=","))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("x\n1,5\n2,25\n7,5", [1.5, 2.25, 7.5]),
        ("1,5\n2\n7,5", [1.5, 2, 7.5]),
        ("x\n1,234.5\n2,345.5\n7,000.5", [1234.5, 2345.5, 7000.5]),
        ("1 234,5\n2 345,5\n7 100,5", [1234.5, 2345.5, 7100.5]),
        ("12,386\n12,582\n12,660", [12386, 12582, 12660]),
        ("[1.5, 2.5,\n 4]", [1.5, 2.5, 4]),
        ("c(1.5, 2.5, 4)\n", [1.5, 2.5, 4]),
        ("Time Series:\nStart = 1\n[1] 1.5 2.5\n[3] 4.0\n", [1.5, 2.5, 4]),
        ("11 13 12 14\n16 15 18 17\n19 22\n", [11, 13, 12, 14, 16, 15, 18, 17, 19, 22]),
        ("1.5 2.5 4 3 8 6 7 9 12 11", [1.5, 2.5, 4, 3, 8, 6, 7, 9, 12, 11]),
    ],
)
def test_one_series_of_bare_numbers(text, values):
    assert only(text).tolist() == values


def test_one_column_or_two():
    text = "11,5\n27,25\n4,5\n"
    assert only(text).tolist() == only(text, decimal="comma").tolist() == [11.5, 27.25, 4.5]
    assert "read as one number" in notices(only(text))
    assert len(read("11,50\n27,25\n4,5\n")) == 2
    assert_series(only("43831,11\n43862,27\n43891,14\n43922,12"), "2020", "MS", [11, 27, 14, 12])
    assert [s.tolist() for s in read(text, decimal="point").values()] == [[11, 27, 4], [5, 25, 5]]
    assert list(read("a,b\n" + text)) == ["a", "b"]


def test_empty_cells_among_spaces_are_found_by_position():
    reading = read(
        "year   wheat    rye\n"
        "2001            4.5\n"
        "2002    11.5    5.5\n"
        "2003    12.5    6.5\n"
        "2004    13.5\n"
    )
    assert_series(reading["wheat"], "2002", "YS", [11.5, 12.5, 13.5])
    assert_series(reading["rye"], "2001", "YS", [4.5, 5.5, 6.5])


@pytest.mark.parametrize("row", ["{0} {1} {2}", "{1} {0} {2}", "{0:26}{1:9}{2}", "{0:>25} {1} {2}"])
def test_names_of_several_words_stay_whole_among_spaces(row):
    names = ["France", "United Kingdom", "United States of America"]
    lines = [row.format("country", "date", "sales")]
    for shift, name in enumerate(names):
        lines += [row.format(name, m, v + shift) for m, v in zip(MONTHS, VALUES, strict=True)]
    reading = read("\n".join(lines))
    assert list(reading) == [f"{name}, sales" for name in names]
    for shift, name in enumerate(reading):
        assert_series(reading[name], "2020-01", "MS", [value + shift for value in VALUES])


def test_names_of_several_words_head_their_rows_among_spaces():
    reading = read("country 2001 2002 2003 2004\nPeru 1.5 3 2 5\nCosta Rica 2.5 7 4 6\n")
    assert_series(reading["Peru"], "2001", "YS", [1.5, 3, 2, 5])
    assert_series(reading["Costa Rica"], "2001", "YS", [2.5, 7, 4, 6])


def test_headings_in_comments_line_up_with_their_columns():
    reading = read(
        "# Ozone at 2 sites, 1 value a month\n#\n"
        "#            north     south\n"
        "#             side    (raw)\n"
        "2020  11     31.50     21.50\n"
        "2020  12     32.50     22.50\n"
        "2021   1     33.50     23.50\n"
        "2021   2     34.50     24.50\n"
    )
    assert list(reading) == ["north", "south"]
    assert_series(reading["south"], "2020-11", "MS", [21.5, 22.5, 23.5, 24.5])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b" \n\n", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (b"<!DOCTYPE html><p>Not found", "web page"),
        (b"<?xml version='1.0'?><Obs value='1'/>", "XML"),
        (b'{"values": [1, 2]}', "JSON"),
        (b'{"dataSets": []}', "SDMX-JSON"),
        (b'CHARSET="ANSI";\nDATA=1 2 3;', "PC-Axis"),
        (b'SUBJECT-AREA="Prices";\r\nSTUB[en]="Region";\r\nDATA=\r\n1 2;', "PC-Axis.*JSON-stat"),
        ('DECIMALS=1;\nMATRIX="a";'.encode("utf-16"), "PC-Axis"),
        (b'<?xml version="1.0"?>\n<!-- x -->\n<m:GenericData>', "SDMX in XML.*SDMX-CSV"),
        (b'<MessageGroup xmlns="http://www.SDMX.org/resources/SDMXML/">', "SDMX in XML"),
        (b'<?xml version="1.0"?>\n<!DOCTYPE gretldata SYSTEM "g.dtd">\n<gretldata>', "gretl.*CSV"),
        (gzip.compress(b'<?xml version="1.0"?>\n<gretldata name="a">', mtime=0), "gretl.*CSV"),
        (b"gretl-purebin\0\0\1", "gretl"),
        (b"<stata_dta><header>", "Stata file cannot be read"),
        (b"$FL2@(#) SPSS DATA FILE\0", "binary file of SPSS"),
        (b"New MicroTSP Workfile\0", "binary file of EViews"),
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "binary file of R"),
        (zipped({"word/document.xml": "<w/>"}), "Word document"),
        (bytes(range(1, 256)) * 4, "binary file of another program"),
        (np.arange(99.0).tobytes(), "binary file of another program"),
        (b"\x1f\x8b\x08", "archive"),
        (b"\x01\x02\x00\x00\x03abcdef", "not text"),
        (b"date,sales\n", "No series"),
        (b"date\n2020-01\n2020-02\n", "no numbers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_table_is_named(data, message):
    with pytest.raises(InputError, match=message):
        read_bytes(data)
