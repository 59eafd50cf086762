"""Ways to write small files, and to say what should come of them."""

import contextlib
import io
import zipfile
from datetime import date

import numpy as np
import pandas as pd
import xlsxwriter

from lpdash import InputError
from lpdash.reading import describe, read_bytes

VALUES = [10.5, 12.25, 11.0, 14.75, 13.5, 17.0]
MONTHS = [f"2020-{month:02}" for month in range(1, 7)]


def read(text, **options):
    return read_bytes(text.encode(), **options)


def only(text, **options):
    (series,) = read(text, **options).values()
    return series


def table(dates=MONTHS, values=VALUES, separator=";", heading=("date", "sales")):
    rows = [heading, *zip(dates, values, strict=False)]
    return "".join(separator.join(map(str, row)) + "\n" for row in rows if row)


def notices(series):
    return " ".join(series.attrs.get("notices", ()))


def assert_series(series, start, step, values=VALUES):
    assert list(series.index) == list(pd.date_range(start, periods=len(values), freq=step))
    np.testing.assert_array_equal(series, values)


def assert_result_or_refusal(data, **options):
    with contextlib.suppress(InputError):
        reading = read_bytes(data, **options)
        assert reading.default in reading
        for name, series in reading.items():
            assert series.index.is_monotonic_increasing
            assert series.index.is_unique
            assert np.isfinite(series.iloc[[0, -1]]).all()
            assert describe(series).startswith(name)
            assert reading.preview(name)


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 6)):
        data[chance.randrange(min(len(data), 2000))] = chance.randrange(256)
    return bytes(data)


def xlsx(date_1904=False, **sheets):
    """Each sheet is a list of rows, or a mapping from (row, column) to a cell."""
    buffer = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd", "date_1904": date_1904}
    with xlsxwriter.Workbook(buffer, options) as workbook:
        for name, cells in sheets.items():
            sheet = workbook.add_worksheet(name)
            if isinstance(cells, list):
                cells = {(r, c): cell for r, row in enumerate(cells) for c, cell in enumerate(row)}
            for (row, column), cell in cells.items():
                sheet.write(row, column, cell)
    return buffer.getvalue()


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ods(rows, more_xml=""):
    def cell(value):
        if isinstance(value, date):
            kind = f'"date" office:date-value="{value}"'
        else:
            kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p>"

    body = "".join(
        "<table:table-row>"
        + "".join(cell(value) + "</table:table-cell>" for value in row)
        + "</table:table-row>"
        for row in rows
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{body}{more_xml}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def xls(cells, date_1904=False):
    """One sheet of numbers by (row, column), as BIFF8 records in a compound file."""

    def pack(layout, *fields):
        return np.array(fields, layout).tobytes()

    def record(kind, body=b""):
        return pack("<u2", kind, len(body)) + body

    def begin(kind):
        return record(0x809, pack("<u2", 0x600, kind, 0, 0, 0, 0, 0, 0))

    settings = begin(5) + record(0x22, pack("<u2", date_1904)) + record(0xE, pack("<u2", 1))
    start = len(settings) + 13 + 4
    stream = settings + record(0x85, pack("<u4", start) + b"\0\0\1\0A") + record(0xA) + begin(0x10)
    for (row, column), value in cells.items():
        stream += record(0x203, pack("<u2", row, column, 0) + pack("<f8", value))
    stream = (stream + record(0xA)).ljust(4096, b"\0")
    free, end = 0xFFFFFFFF, 0xFFFFFFFE

    def entry(name, kind, child, sector, size):
        title = f"{name}\0".encode("utf-16-le")
        links = pack("<u2", len(title)) + bytes([kind, 1]) + pack("<u4", free, free, child)
        return title.ljust(64, b"\0") + links + bytes(36) + pack("<u4", sector, size, 0)

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16) + pack("<u2", 62, 3, 0xFFFE, 9, 6)
    header += bytes(10) + pack("<u4", 1, 1, 0, 4096, end, 0, end, 0, 0)
    chains = pack("<u4", 0xFFFFFFFD, end, *range(3, 10), end)
    unused = bytes(68) + pack("<u4", free, free, free) + bytes(48)
    folder = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, 4096) + 2 * unused
    return header.ljust(512, b"\xff") + chains.ljust(512, b"\xff") + folder + stream
