"""Links in format 1 must keep their meaning, and no value from a browser may break the server."""

import re
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lpdash.web.settings import SHARED
from lpdash.web.views import VIEWS

FORMAT_1 = [
    "?v=1&family=QL&h=9&q=2&degree=4&ratio=0.0123&kernel=tricube&window=nearest&timeliness=5"
    "&pins=family:CLF~h:6~q:1&tab=panels&overlay=ratio&phase=radians&unit=quarter",
    "?v=1&family=FST&smoothness=0.5&timeliness=0.25&tab=criteria",
    "?v=1&family=custom&weights=1+2+1&future=1&tab=tradeoff",
    "series?v=1&family=forecast&q=1&data=gdp&column=Real+GDP&rule=x11&log=1&start=1970-Q2&end=2005"
    "&exclude=2001+to+2002&tab=vintages&span=all&show=growth&compare=QL,musgrave&asof=1999-Q1",
]
VALUES = st.sampled_from(
    "0 1 2 3 6 30 200 201 -1 0.5 1e-300 1e300 inf nan 1,000 LC QL CQ DAF CN FST RKHS CLF Musgrave "
    "custom auto paper forecast local_QL uniform nearest x11 gdp upload q ratio families criteria "
    "tradeoff leverage vintages weights growth,forecasts,turns 1990 2016-05 0000 9999 1990..1991 "
    "family:CQ~h:1 family:custom~weights:1e308 ../x <b> \x00 ١٢".split(" ")
) | st.text(max_size=8)


def changes(path):
    names = [*SHARED, *VIEWS[path].parameters, "pin", "unpin", "upload"]
    return st.lists(st.tuples(st.sampled_from(names), VALUES), max_size=12)


@pytest.mark.parametrize("link", FORMAT_1)
def test_a_format_1_link_opens_whole(visit, link):
    reply = visit(link)
    assert (reply["notices"], reply["refusals"]) == ([], {})
    assert dict(parse_qsl(reply["query"])) == dict(parse_qsl(link.partition("?")[2]))
    assert reply["charts"] or reply["parts"]["filter-table"]


def test_every_parameter_is_documented():
    page = (Path(__file__).parents[2] / "docs" / "links.md").read_text(encoding="utf-8")
    names = {*SHARED, *VIEWS[""].parameters, *VIEWS["series"].parameters}
    assert names - set(re.findall(r"`(\w+)`", page)) == set()


@pytest.mark.parametrize("path", ["", "series"])
@settings(max_examples=120)
@given(data=st.data())
def test_any_link_and_changes_give_a_result_or_a_reason(visit, path, data):
    reply = visit(f"{path}?{urlencode(data.draw(changes(path)))}", changes=data.draw(changes(path)))
    problem = reply["elements"]["series-problem" if path else "filter-problem"]["text"]
    assert bool(problem) != bool(reply["charts"] or reply["parts"].get("filter-table"))


@pytest.mark.parametrize(
    "query",
    [
        "h=201",
        "degree=7",
        "ratio=-1",
        "v=2",
        "weights=" + "1+" * 7000,
        "pins=" + ",".join(["family:LC"] * 6),
        "&" * 1000,
        "h=" + "9" * 300_000,
    ],
    ids=lambda query: query[:12],
)
def test_a_link_past_a_limit_falls_back_with_a_notice(visit, query):
    reply = visit(f"?{query}")
    assert reply["notices"]
    assert reply["query"] == ""


@pytest.mark.parametrize(
    "body",
    [[], {"path": 1}, {"changes": [["h"]]}, {"changes": [["h", "6"]] * 101}, "[" * 100_000],
    ids=range(5),
)
def test_a_request_that_the_page_never_makes_is_refused(client, body):
    sent = (
        {"data": body, "mimetype": "application/json"} if isinstance(body, str) else {"json": body}
    )
    response = client.post("/_page/view", **sent)
    assert response.status_code == 400
    assert "Reload the page" in response.json["problem"]
