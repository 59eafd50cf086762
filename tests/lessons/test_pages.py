"""What the server answers for each lesson, without a browser."""

import itertools
import json
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import numpy as np
import plotly.graph_objects as go
import pytest

from lpdash.figures.encoding import to_json
from lpdash.web.exchange import answer
from lpdash.web.learn_view import COURSE
from lpdash.web.settings import SHARED
from lpdash.web.views import VIEWS

EXTREMES = {
    "local-fit": {"month": [1, 42], "curve": [0, 6]},
    "gain-and-phase": {"period": [2, 4.5, 60], "filter": ["one-sided", "two-sided"]},
    "end-of-sample": {"later": [0, 6], "curve": [0, 6]},
    "bias-and-variance": {"dial": [0, 1, 3], "swing": [0, 100]},
    "laboratory": {"slope": [-2, 0, 2], "cycle": [0, 20], "noise": [0.1, 5], "seed": [9999]},
    "real-data": {
        "example": ["housing", "production", "unemployment", "gdp"],
        "step": ["window", "ratio", "result", "replay"],
    },
}
CORNERS = [
    (slug, urlencode(dict(zip(values, corner, strict=True))))
    for slug, values in EXTREMES.items()
    for corner in itertools.product(*values.values())
]


def visit(slug, query="", **more):
    return answer(VIEWS, {"path": f"learn/{slug}", "query": query, **more})


def finding(reply):
    texts = [each["text"] for id, each in reply["elements"].items() if id.startswith("finding-")]
    return "".join(texts)


def problem(reply):
    return reply["elements"]["lesson-problem"]["text"]


@pytest.mark.parametrize("narrow", [False, True])
def test_the_opening_picture_fits_plotlys_schema(narrow):
    assert go.Figure(visit("", narrow=narrow)["charts"]["problem"]).data


@pytest.mark.parametrize(("slug", "query"), CORNERS)
def test_every_extreme_gives_a_valid_chart_a_sentence_and_a_working_link(slug, query):
    for narrow in (False, True):
        reply = visit(slug, query, narrow=narrow)
        assert go.Figure(reply["charts"]["lesson-chart"]).data
    assert (reply["notices"], problem(reply)) == ([], "")
    assert json.loads(to_json(reply))["query"]
    assert re.search(r"\d", finding(reply))
    assert not re.search(r"\*|–|\bnan\b|None", finding(reply))
    path, _, query = reply["elements"]["full-view"]["href"].partition("?")
    full = answer(VIEWS, {"path": path.strip("./"), "query": query})
    assert (full["notices"], bool(full["charts"])) == ([], True)


@pytest.mark.parametrize(
    "slug", ["local-fit", "gain-and-phase", "end-of-sample", "bias-and-variance"]
)
def test_fixed_axes_hold_every_curve_and_bar(slug):
    sweeps = {
        "local-fit": [f"month={month}&curve={d}" for month in range(1, 43) for d in (0, 1, 3, 6)],
        "gain-and-phase": [f"period={period}" for period in range(2, 61)],
        "end-of-sample": [f"later={q}&curve={d}" for q in range(7) for d in range(7)],
        "bias-and-variance": [f"dial={step / 10}&swing=0" for step in range(31)],
    }
    for query in sweeps[slug]:
        figure = visit(slug, query)["charts"]["lesson-chart"]
        for trace in figure["data"]:
            axis = figure["layout"][trace.get("yaxis", "y").replace("y", "yaxis")]
            low, high = sorted(axis["range"])
            heights = np.asarray(trace["y"])
            assert not ((heights < low) | (heights > high)).any(), (query, trace["name"])


@pytest.mark.parametrize("lesson", COURSE, ids=lambda lesson: lesson.slug)
def test_a_bad_value_is_named_and_the_default_stands_in(lesson):
    assert not set(lesson.parameters) & set(SHARED)
    usual = finding(visit(lesson.slug))
    for name, text in itertools.product(lesson.parameters, ["1e9", "-99", "nan", "inf", "", "<b>"]):
        reply = visit(lesson.slug, urlencode({name: text}))
        assert "could not be used" in reply["notices"][0]
        assert finding(reply) == usual


def test_the_visitors_own_settings_travel_on_but_never_alter_a_lesson():
    own = "family=CQ&h=9&kernel=uniform&data=gdp&log=1"
    reply = visit("end-of-sample", f"{own}&later=2")
    assert finding(reply) == finding(visit("end-of-sample", "later=2"))

    def settings(id):
        return dict(parse_qsl(reply["elements"][id]["href"].partition("?")[2]))

    assert settings("next") == dict(parse_qsl(f"v=1&{own}"))
    assert settings("full-view") == dict(
        parse_qsl("v=1&family=DAF&h=6&q=2&degree=3&data=gdp&log=1")
    )


@pytest.mark.parametrize(
    ("slug", "number", "promised"),
    [
        ("local-fit", 0, "24% of the weight"),
        ("local-fit", 1, "stands at 2,0"),
        ("gain-and-phase", 0, "with 11"),
        ("gain-and-phase", 1, "wiped out"),
        ("end-of-sample", 0, "leverage is 0.456"),
        ("end-of-sample", 1, "leverage is 0.246"),
        ("bias-and-variance", 0, "at 0.00, in LC"),
        ("bias-and-variance", 1, "in QL"),
        ("laboratory", 0, "LC wins"),
        ("laboratory", 1, "CQ wins"),
        ("real-data", 0, "each date, 1.0"),
        ("real-data", 1, "each date, 0."),
    ],
)
def test_show_me_shows_what_the_exercise_promises(slug, number, promised):
    exercise = next(lesson for lesson in COURSE if lesson.slug == slug).exercises[number]
    reply = visit(slug, changes=[list(change) for change in exercise.changes.items()])
    assert reply["refusals"] == {}
    assert promised in finding(reply)


def test_a_teachers_copy_of_the_papers_sample_gives_the_papers_choice(
    shared, tmp_path, monkeypatch
):
    shutil.copy(shared / "series" / "housing_starts_2007.csv", tmp_path / "starts.csv")
    monkeypatch.setenv("LPDASH_EXAMPLES", str(tmp_path))
    assert "h = 10," in finding(visit("real-data", "example=class:starts.csv"))
    ratio = finding(visit("real-data", "example=class:starts.csv&step=ratio"))
    assert re.match(r"QL .* 0\.00083\..* 2,592, against 2,903", ratio)


@pytest.mark.parametrize(
    ("content", "step", "message"),
    [
        ("Nothing but words", "window", ""),
        ("\n".join(str(n * n % 7) for n in range(20)), "replay", "too short to replay"),
    ],
)
def test_a_teachers_unusable_file_is_explained(tmp_path, monkeypatch, content, step, message):
    (tmp_path / "file.csv").write_text(content)
    monkeypatch.setenv("LPDASH_EXAMPLES", str(tmp_path))
    reply = visit("real-data", f"example=class:file.csv&step={step}")
    assert problem(reply)
    assert message in problem(reply)
    assert (reply["charts"], finding(reply)) == ({}, "")


def test_the_teachers_guide_names_every_parameter_and_its_links_work():
    guide = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
    for lesson in COURSE:
        assert all(f"`{name}`" in guide for name in (f"/{lesson.path}", *lesson.parameters))
    links = re.findall(r"`/learn/([a-z-]+)\?([^`]+)`", guide)
    assert len(links) >= len(COURSE)
    for slug, query in links:
        assert "class:" in query or visit(slug, query)["notices"] == [], query
