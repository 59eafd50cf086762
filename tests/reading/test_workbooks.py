import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest

from lpdash import InputError
from lpdash.reading import read_bytes
from lpdash.reading.cells import unpack
from lpdash.reading.cells.workbook import read_workbook
from tests.reading.files import VALUES, assert_series, notices, ods, table, xls, xlsx, zipped

ROWS = [["date", "sales"], *([date(2020, n + 1, 1), value] for n, value in enumerate(VALUES))]


@pytest.mark.parametrize("data", [xlsx(Data=ROWS), ods(ROWS)], ids=["xlsx", "ods"])
def test_typed_cells(data):
    assert_series(read_bytes(data)["sales"], "2020-01", "MS")


def test_xls():
    cells = {(n, c): cell for n, v in enumerate(VALUES) for c, cell in enumerate((2001 + n, v))}
    assert_series(read_bytes(xls(cells))["series"], "2001", "YS")


@pytest.mark.parametrize(("date_1904", "first"), [(False, 43_831), (True, 42_369)])
def test_unformatted_day_numbers_count_from_the_workbooks_own_epoch(date_1904, first):
    rows = [[first + 7 * n, value] for n, value in enumerate(VALUES)]
    cells = {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row)}
    for data in (xlsx(date_1904, Data=rows), xls(cells, date_1904)):
        assert_series(read_bytes(data)["series"], "2020-01-01", "7D")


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


def test_lines_of_a_csv_file_left_whole_in_one_column():
    data = xlsx(Data=[[line] for line in table(separator=",").splitlines()])
    assert_series(read_bytes(data)["sales"], "2020-01", "MS")


def test_dates_that_a_spreadsheet_read_month_first_are_changed_back():
    days = [date(2021, day, 3) if day <= 12 else f"{day}/03/2021" for day in range(1, 21)]
    values = [day + 0.5 for day in range(20)]
    series = read_bytes(xlsx(Data=list(zip(days, values, strict=True))))["series"]
    assert_series(series, "2021-03-01", "D", values)
    assert "changed places" in notices(series)


def test_threads_get_their_own_workbooks_and_leave_no_trace(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for variable in ("TMPDIR", "TEMP"):
        monkeypatch.setenv(variable, str(tmp_path))
    files = [xlsx(Data=[["year", f"s{n}"], [2001, n], [2002, 0.5]]) for n in range(8)]
    with ThreadPoolExecutor(4) as pool:
        assert [r[f"s{n}"].iloc[0] for n, r in enumerate(pool.map(read_bytes, files))] == [
            *range(8)
        ]
    for refused in (files[0].replace(b"sheet1", b"sheet9"), xls({(0, 0): 1, (65_535, 255): 1})):
        with pytest.raises(InputError):
            read_bytes(refused)
    assert not list(tmp_path.iterdir())
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("megabytes", "code"), [(2000, 0), (50, unpack.TOO_LARGE)])
def test_memory_is_capped_where_the_system_sets_no_limit(megabytes, code):
    # Started through a second process, because Linux hands the parent's peak on to its child.
    script = (
        "import runpy, sys, unittest.mock as mock\n"
        "if sys.platform != 'win32': mock.patch('resource.setrlimit').start()\n"
        f"runpy.run_path({unpack.__file__!r}, run_name='__main__')"
    )
    relay = "import subprocess, sys; sys.exit(subprocess.call(sys.argv[1:]))"
    limits = [str(megabytes * 2**20), str(10**7), "60"]
    command = [sys.executable, "-c", relay, sys.executable, "-c", script, *limits]
    data = xlsx(Data={(0, 0): 1, (299, 16_383): 1})
    assert subprocess.run(command, input=data, capture_output=True).returncode == code


def test_a_process_that_cannot_start_is_not_blamed_on_the_file(monkeypatch, tmp_path):
    for owner, name in ((unpack, "__file__"), (sys, "executable")):
        monkeypatch.setattr(owner, name, str(tmp_path / "absent"))
        with pytest.raises(InputError, match="did not start"):
            read_bytes(xlsx(Data=ROWS))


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
        (xlsx(Empty=[]), "No series"),
    ],
    ids=range(4),
)
def test_what_cannot_be_opened_is_named(data, message):
    with pytest.raises(InputError, match=message):
        read_bytes(data)


def test_named_sheets_are_read_alone_and_keep_long_texts():
    data = xlsx(settings=[["weights", "0.25 " * 400 + "0"]], stray={(1_000_000, 16_000): 1})
    with pytest.raises(InputError, match="5,000,000 cells"):
        read_workbook(data)
    [grid] = read_workbook(data, only=["settings"]).values()
    assert len(grid.text(0, 1)) == 2001
    with pytest.raises(InputError, match="10,000,000 cells"):
        read_workbook(data, most_cells=10_000_000)
