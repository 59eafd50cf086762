"""No value from a browser may break the server."""

import re
from pathlib import Path
from urllib.parse import urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lpdash.web.app import VIEWS
from lpdash.web.settings import SHARED
from tests.renderer import RefusedError

VALUES = st.sampled_from(
    "0 1 2 3 6 30 200 201 -1 0.5 1e-300 1e300 inf nan 1,000 LC QL CQ DAF CN FST RKHS CLF Musgrave "
    "custom auto paper forecast local_QL uniform nearest x11 gdp upload q ratio families criteria "
    "tradeoff leverage vintages weights growth,forecasts,turns 1990 2016-05 0000 9999 1990..1991 "
    "family:CQ~h:1 family:custom~weights:1e308 ../x <b> \x00 ١٢".split(" ")
) | st.text(max_size=8)


def changes(path):
    names = [*SHARED, *VIEWS[path].form.parameters, "pin", "unpin", "upload"]
    return st.lists(st.tuples(st.sampled_from(names), VALUES), max_size=12)


def test_every_parameter_is_documented():
    page = (Path(__file__).parents[2] / "docs" / "links.md").read_text(encoding="utf-8")
    names = {*SHARED, *VIEWS[""].form.parameters, *VIEWS["series"].form.parameters}
    assert names - set(re.findall(r"`(\w+)`", page)) == set()


@pytest.mark.parametrize("path", ["", "series"])
@settings(max_examples=40)
@given(data=st.data())
def test_any_link_and_changes_give_a_result_or_a_reason(visit, path, data):
    page = visit(f"{path}?{urlencode(data.draw(changes(path)))}")
    page.edit(data.draw(changes(path)))
    problem = page.text("series-problem" if path else "filter-problem")
    assert bool(problem) != bool(page.chart or (not path and page.get("filter-table")))


@pytest.mark.parametrize(
    "query",
    [
        "h=201",
        "degree=7",
        "ratio=-1",
        "v=4",
        "weights=" + "1+" * 7000,
        "pins=" + ",".join(["family:LC"] * 6),
        "&" * 1000,
        "h=" + "9" * 300_000,
    ],
    ids=lambda query: query[:12],
)
def test_a_link_past_a_limit_falls_back_with_a_notice(visit, query):
    page = visit(f"?{query}")
    assert page.own("notices")
    assert page.query == ""


@pytest.mark.parametrize(
    ("id", "property", "value"),
    [
        ("opened", "data", {"path": 1}),
        ("filters-edits", "data", [{"number": 1, "changes": ["six"]}]),
        ("filters-edits", "data", [{"number": 1, "changes": [], "point": 1}]),
        ("filters-file", "data", {"kind": "nothing"}),
        ("filters-wanted", "data", {"drag": 1, "first": 1, "slider": "nothing", "stops": []}),
        ("filters-wanted", "data", {"drag": 1, "first": 1, "slider": "h", "stops": ["six"]}),
    ],
    ids=range(6),
)
def test_a_value_that_the_page_never_sends_is_refused(visit, id, property, value):
    with pytest.raises(RefusedError, match=r"400.*Reload the page"):
        visit("").set(id, property, value)


@pytest.mark.parametrize("stored", [None, [], {"query": 1}, {"query": "", "values": {}}])
def test_damaged_settings_are_refused(visit, stored):
    page = visit("")
    page.props["filters-settings"]["data"] = stored
    with pytest.raises(RefusedError, match=r"400.*Reload the page"):
        page.set("filters-edits", "data", [{"number": 1, "changes": []}])
