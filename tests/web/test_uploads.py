import json
from urllib.parse import quote

import numpy as np
import pytest

from lpdash.figures.encoding import packed
from lpdash.periods import MAX_OBSERVATIONS

ROWS = "".join(f"{1980 + at},{at * at % 17}\n" for at in range(40))


@pytest.fixture(scope="module")
def upload(client):
    header = {"X-Reading": quote(json.dumps({"file": "mine.csv"}))}
    return client.post("/_page/read", data=f"year,x\n{ROWS}", headers=header).json["upload"]


def test_the_browsers_copy_is_all_that_the_server_needs(visit, upload):
    line = visit("series").hold(upload).text("read-line")
    assert line == "x: annual, 1980 to 2019, 40 observations."
    assert "US housing starts" in visit("series?data=upload").text("read-line")


@pytest.mark.parametrize(
    "damage",
    [
        {"values": "not base64"},
        {"values": ""},
        {"values": packed(np.arange(39))},
        {"values": packed(np.full(40, np.inf))},
        {"values": packed(np.full(40, np.nan))},
        {"values": packed(np.arange(MAX_OBSERVATIONS + 1)), "days": None},
        {"days": packed(np.zeros(40), "<i4")},
        {"days": packed(np.arange(40) * 10**7, "<i4")},
        {"name": ["x"]},
        {"notices": 3},
        {"releases": "not packed"},
        {"options": {"path": "/"}},
    ],
    ids=range(12),
)
def test_a_damaged_copy_gets_a_message(visit, upload, damage):
    page = visit("series").hold(upload | damage)
    assert page.text("series-problem")
    assert page.charts == {}


@pytest.mark.parametrize("header", ["", "[]", '{"file": 1}', '{"file": "a", "options": {"x": 1}}'])
def test_an_upload_that_the_page_never_makes_is_refused(client, header):
    response = client.post("/_page/read", data=ROWS, headers={"X-Reading": quote(header)})
    assert response.status_code == 400
