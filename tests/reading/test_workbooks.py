from datetime import date

import pytest

from lpdash import InputError
from lpdash.reading import read_bytes
from tests.reading.files import VALUES, assert_series, ods, xls, xlsx, zipped

ROWS = [["date", "sales"], *([date(2020, n + 1, 1), value] for n, value in enumerate(VALUES))]


@pytest.mark.parametrize("data", [xlsx(Data=ROWS), ods(ROWS)], ids=["xlsx", "ods"])
def test_typed_cells(data):
    assert_series(read_bytes(data)["sales"], "2020-01", "MS")


def test_xls():
    cells = {(n, c): cell for n, v in enumerate(VALUES) for c, cell in enumerate((2001 + n, v))}
    assert_series(read_bytes(xls(cells))["series"], "2001", "YS")


def test_sheets_of_notes_are_passed_over():
    notes = [["Contents"], [1, "Sales"], [2, "Notes"], ["Released", date(2020, 8, 1)]]
    assert list(read_bytes(xlsx(Notes=notes, Empty=[], Data=ROWS))) == ["sales"]


def test_sheets_tell_equal_names_apart():
    assert list(read_bytes(xlsx(North=ROWS, South=ROWS))) == ["North, sales", "South, sales"]


def test_a_number_cell_is_never_read_by_its_spelling():
    rows = [["year", "a", "b"], [2001, 1.234, "0,5"], [2002, 2.345, "1.000,5"]]
    reading = read_bytes(xlsx(Data=rows), decimal="comma")
    assert (reading["a"].tolist(), reading["b"].tolist()) == ([1.234, 2.345], [0.5, 1000.5])


def test_places_are_those_that_the_spreadsheet_shows():
    cells = {(r + 3, c + 2): cell for r, row in enumerate(ROWS) for c, cell in enumerate(row)}
    with pytest.raises(InputError, match=r'"oops" \(row 7, column D\)'):
        read_bytes(xlsx(Data=cells | {(6, 3): "oops"}))


def test_a_bad_sheet_is_listed_beside_a_good_one():
    bad = [["date", "x"], *([f"2020-{month}", month / 2] for month in range(1, 16))]
    reading = read_bytes(xlsx(Good=ROWS, Bad=bad))
    assert list(reading) == ["sales"]
    assert "2020-13" in reading.problems["Sheet Bad"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (xlsx(Data=ROWS)[:900], "damaged"),
        (xls({(0, 0): 1})[:700], "damaged"),
        (zipped({"xl/workbook.xml": "<"}), "damaged"),
        (zipped({"data.csv": "1\n2\n"}), "Unpack it"),
        (xlsx(Empty=[]), "No series"),
    ],
    ids=range(5),
)
def test_what_cannot_be_opened_is_named(data, message):
    with pytest.raises(InputError, match=message):
        read_bytes(data)
