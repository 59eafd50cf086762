"""Files past each limit: how to build one, and what its refusal says."""

import gzip

from lpdash.reading import MAX_FILE_BYTES
from tests.reading.files import ods, xls, xlsx, zipped

REPEATED = (
    '<table:table-row table:number-rows-repeated="{}"><table:table-cell '
    'table:number-columns-repeated="{}" office:value-type="float" office:value="1"/>'
    "</table:table-row>"
)
PAST_A_LIMIT = {
    "bytes": (lambda: b"1\n" * (MAX_FILE_BYTES // 2 + 1), "20 MB"),
    "rows": (lambda: b"\n" * 2_000_000 + b"1", "rows"),
    "cells": (lambda: b"1,2," * 3_000_000, "cells"),
    "observations": (lambda: b"2020-01,1.5\n" * 210_000, "200,000 observations"),
    "list": (lambda: b"[" + b"1," * 2_000_000 + b"1]", "values"),
    "quotes": (lambda: b'"' * 11_000_000, "cells"),
    "ragged": (lambda: b"1.5,2.5\n" * 10_000 + b"1.5," * 10_000, "cells"),
    "columns": (lambda: b"2020-01" + b",1.5" * 10_001 + b"\n2020-02" + b",2.5" * 10_001, "series"),
    "keys": (
        lambda: "".join(f"k{n // 2},{2000 + n % 2}-01,1.5\n" for n in range(20_002)).encode(),
        "series",
    ),
    "gaps": (
        lambda: "".join(
            f"key{n},{month},1.5\n"
            for n in range(100)
            for month in ("1000-01", "1000-02", "9000-01")
        ).encode(),
        "counting gaps",
    ),
    "xlsx corner": (lambda: xlsx(Data={(0, 0): 1, (1_048_575, 16_383): 1}), "stray cell"),
    "xlsx near corner": (lambda: xlsx(Data={(0, 0): 1, (900_000, 100): 1}), "stray cell"),
    "xlsx far start": (lambda: xlsx(Data={(1_048_575, 16_383): 1}), "stray cell"),
    "xls corner": (lambda: xls({(0, 0): 1, (65_535, 255): 1}), "stray cell"),
    "ods repeats": (lambda: ods([], REPEATED.format(1_000_000, 90)), "too large"),
    "ods endless": (lambda: ods([], REPEATED.format(10**9, 16_000)), "too large"),
    "zip bomb": (lambda: zipped({"xl/workbook.xml": bytes(151 * 2**20)}), "unpacked"),
    "zip of text": (lambda: zipped({f"{n}.csv": bytes(11 * 2**20) for n in range(2)}), "unpacked"),
    "zip of many": (lambda: zipped({f"{n}.csv": "1" for n in range(201)}), "200 files"),
    "zip of sparse": (
        lambda: zipped({f"{n}.csv": "1.5,2.5\n" * 1500 + "1.5," * 2000 for n in range(2)}),
        "cells",
    ),
    "gzip bomb": (lambda: gzip.compress(bytes(30 * 2**20), 1), "unpacked"),
    "html spans": (lambda: b"<table><tr>" + b"<td colspan=99999>1" * 99, "cells"),
    "html nesting": (lambda: b"<table><tr><td>" * 999, "nesting"),
    "html tag": (lambda: b"<table><a " + b"x" * 3_000_000, "one tag"),
    "html tables": (lambda: b"<table><tr><td>1<tr><td>2</table>" * 201, "tables"),
    "json nesting": (lambda: b'{"a":' * 99_999, "nesting"),
    "json cells": (lambda: b"[" + b"{}," * 3_000_000 + b"{}]", "cells"),
    "json sparse": (lambda: b"".join(b'{"%d":1}\n' % n for n in range(3000)), "cells"),
}
