"""What the server answers for each lesson, without a browser."""

import base64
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
from lpdash.web import create_app
from lpdash.web.app import VIEWS
from lpdash.web.learn_view import COURSE
from lpdash.web.settings import SHARED

LESSONS = {lesson.slug: lesson for lesson in COURSE}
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


def opened(address, narrow=False, changes=()):
    """What the view at an address shows, with the visit's notices and refusals."""
    path, _, query = address.partition("?")
    view = VIEWS[path.strip("./")]
    visit = view.form.open(query, narrow)
    view.form.apply(visit, changes)
    return view.show(visit).results | {"notices": visit.notices, "refusals": visit.refusals}


def visit(slug, query="", **more):
    return opened(f"learn/{slug}?{query}", **more)


def finding(reply):
    return "".join(getattr(piece, "children", piece) for piece in reply.get("finding", ()))


def problem(reply):
    return reply.get("problem", "")


def unpacked(chart):
    def arrays(value):
        return np.frombuffer(base64.b64decode(value["packed"])) if "packed" in value else value

    return json.loads(to_json(chart), object_hook=arrays)


def test_each_lesson_has_a_callback_of_its_own_that_its_controls_drive():
    callbacks = {
        each["callback"].__name__: {source["id"] for source in each["inputs"]}
        for each in create_app().callback_map.values()
        if "callback" in each
    }
    for lesson in COURSE:
        controls = {f"{lesson.slug}-{name}" for name in lesson.parameters}
        assert controls <= callbacks[f"update_{lesson.slug.replace('-', '_')}"]


@pytest.mark.parametrize("narrow", [False, True])
def test_the_opening_picture_fits_plotlys_schema(narrow):
    assert go.Figure(unpacked(opened("learn", narrow)["chart"])).data


@pytest.mark.parametrize(("slug", "query"), CORNERS)
def test_every_extreme_gives_a_valid_chart_a_sentence_and_a_working_link(slug, query):
    for narrow in (False, True):
        reply = visit(slug, query, narrow=narrow)
        assert go.Figure(unpacked(reply["chart"])).data
    assert (reply["notices"], problem(reply)) == ([], "")
    assert re.search(r"\d", finding(reply))
    assert not re.search(r"\*|–|\bnan\b|None", finding(reply))
    full = opened(reply["full_view"])
    assert (full["notices"], bool(full["chart"])) == ([], True)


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
    lesson = LESSONS[slug]
    for query in sweeps[slug]:
        figure = lesson.outcome(lesson.form.open(query)).figure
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

    def settings(link):
        pairs = dict(parse_qsl(link.partition("?")[2]))
        assert pairs.pop("v")
        return pairs

    view = VIEWS["learn/end-of-sample"]
    layout = view.opened(view.form.open(f"{own}&later=2"))
    assert settings(layout["next"].href) == dict(parse_qsl(own))
    assert settings(reply["full_view"]) == dict(
        parse_qsl("family=DAF&h=6&q=2&degree=3&data=gdp&log=1")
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
    exercise = LESSONS[slug].exercises[number]
    reply = visit(slug, changes=exercise.changes.items())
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
    assert (reply.get("chart"), finding(reply)) == (None, "")


def test_the_teachers_guide_names_every_parameter_and_its_links_work():
    guide = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
    for lesson in COURSE:
        assert all(f"`{name}`" in guide for name in (f"/{lesson.path}", *lesson.parameters))
    links = re.findall(r"`/learn/([a-z-]+)\?([^`]+)`", guide)
    assert len(links) >= len(COURSE)
    for slug, query in links:
        assert "class:" in query or visit(slug, query)["notices"] == [], query
