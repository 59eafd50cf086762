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

from lpdash import read_all
from lpdash.web import create_app
from lpdash.web.address import FORMAT_VERSION
from lpdash.web.learn_view import COURSE
from lpdash.web.settings import SHARED
from tests.renderer import Visitor, over_flask

GUIDE = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
EXTREMES = {
    "local-fit": {"month": [1, 42], "halfwidth": [12], "source": ["noise", "housing"]},
    "gain-and-phase": {"period": [2, 4.5, 60], "filter": ["one-sided", "two-sided"]},
    "end-of-sample": {"later": [0, 6], "curve": [0, 6]},
    "bias-and-variance": {"dial": [0, 1, 3], "swing": [0, 100]},
    "laboratory": {"slope": [0, 2], "cycle": [0, 20], "noise": [0.1], "seed": [9999]},
    "real-data": {
        "example": ["production", "gdp"],
        "step": ["window", "ratio", "result", "replay"],
    },
    "shocks": {"size": [-20, 1], "month": [1, 36], "treatment": ["in", "aside"], "kind": ["shift"]},
    "forecasts": {"month": [42], "method": ["level", "cubic", "autoregression"]},
    "output-gap": {"later": [0, 7], "ends": ["own", "forecast"], "peak": ["1990", "2007"]},
}
CORNERS = [
    (slug, urlencode(dict(zip(values, corner, strict=True))))
    for slug, values in EXTREMES.items()
    for corner in itertools.product(*values.values())
]


@pytest.fixture(scope="module")
def app():
    return create_app()


@pytest.fixture(scope="module")
def student(app):
    return Visitor(over_flask(app.server.test_client()))


@pytest.fixture(scope="module")
def on_a_phone(app):
    return Visitor(over_flask(app.server.test_client()), narrow=True)


def finding(student):
    return student.text(f"{student.view}-finding")


def complaints(student):
    """But for the true remark that the paper's procedure has left a shock in."""
    return [text for text in student.complaints if not text.startswith("A shock in 2008-09")]


def unpacked(chart):
    def arrays(value):
        return np.frombuffer(base64.b64decode(value["packed"])) if "packed" in value else value

    return json.loads(json.dumps(chart), object_hook=arrays)


def is_valid(chart):
    """By Plotly's schema."""
    return bool(go.Figure(unpacked(chart)).data)


def follow_full_view(student):
    return student.open(student.own("full-view", "href").removeprefix("/"))


def test_each_lesson_has_a_callback_of_its_own_that_its_controls_drive(app):
    callbacks = app.server.test_client().get("/_dash-dependencies").json
    inputs = {each["output"]: {one["id"] for one in each["inputs"]} for each in callbacks}
    for lesson in COURSE:
        controls = {f"{lesson.slug}-{name}" for name in lesson.parameters}
        assert controls <= inputs[f"{lesson.slug}-edits.data"]
        assert inputs[f"{lesson.slug}-settings.data"] == {f"{lesson.slug}-edits"}
        (drawing,) = (output for output in inputs if f"{lesson.slug}-finding" in output)
        assert f"{lesson.slug}-settings" in inputs[drawing]


def test_the_opening_picture_is_valid_and_follows_the_window(app):
    student = Visitor(over_flask(app.server.test_client())).open("learn")
    wide, narrow = student.charts["problem"], student.set("narrow", "data", True).charts["problem"]
    assert is_valid(wide)
    assert is_valid(narrow)
    assert wide != narrow


@pytest.mark.parametrize(("slug", "query"), CORNERS)
def test_every_extreme_gives_a_valid_chart_a_sentence_and_a_working_link(
    student, on_a_phone, slug, query
):
    for each in (on_a_phone, student):
        assert is_valid(each.open(f"learn/{slug}?v=1&{query}").chart)
    assert (student.complaints, student.own("problem")) == ([], None)
    assert re.search(r"\d", finding(student))
    assert not re.search(r"\*|–|\bnan\b|None", finding(student))
    assert complaints(follow_full_view(student)) == []
    assert student.chart


@pytest.mark.parametrize("lesson", COURSE, ids=lambda lesson: lesson.slug)
def test_a_drag_draws_what_its_release_will_show(student, lesson):
    for name in lesson.form.sliders:
        [frame] = student.open(lesson.path).frames(name, [2])
        before = student.chart
        assert [*frame["figures"].values()] == [student.slide(name, 2).chart] != [before]
        assert frame["children"][f"{lesson.slug}-finding"] == student.own("finding")


@pytest.mark.parametrize("lesson", COURSE, ids=lambda lesson: lesson.slug)
def test_a_bad_value_is_named_and_the_default_stands_in(student, lesson):
    assert not set(lesson.parameters) & set(SHARED)
    usual = finding(student.open(lesson.path))
    for text in ["1e9", "-99", "nan", "inf", "", "<b>"]:
        for name in lesson.parameters:
            assert "could not be used" in lesson.form.open(urlencode({name: text})).notices[0]
        student.open(f"{lesson.path}?{urlencode(dict.fromkeys(lesson.parameters, text))}")
        assert "could not be used" in student.complaints[0]
        assert finding(student) == usual


def test_the_visitors_own_settings_travel_on_but_never_alter_a_lesson(student):
    usual = finding(student.open("learn/end-of-sample?later=2"))
    own = f"v={FORMAT_VERSION}&family=CQ&h=9&kernel=uniform&data=gdp&log=1"
    assert finding(student.open(f"learn/end-of-sample?{own}&later=2")) == usual

    def settings(link):
        return dict(parse_qsl(link.rpartition("?")[2]))

    assert settings(student.get("next", "href")) == settings(own)
    assert settings(student.own("full-view", "href")) == settings(
        f"v={FORMAT_VERSION}&family=DAF&h=6&q=2&degree=3&data=gdp&log=1"
    )


def test_the_visitors_final_trend_does_not_change_the_filter_that_a_lesson_opens(student):
    student.open(f"learn/end-of-sample?v={FORMAT_VERSION}&target=hp&lam=100")
    assert not re.search("target|lam", student.own("full-view", "href"))


@pytest.mark.parametrize("example", ["housing", "production", "unemployment", "gdp"])
def test_series_opens_on_the_window_that_the_lesson_chose(student, example):
    h = re.search(r"h = (\d+)", finding(student.open(f"learn/real-data?example={example}")))[1]
    assert follow_full_view(student).value("h") == h


@pytest.mark.parametrize("method", ["musgrave", "autoregression"])
def test_series_opens_on_the_month_and_the_estimate_of_the_forecast_lesson(student, method):
    said = finding(student.open(f"learn/forecasts?month=21&method={method}"))
    first = float(re.search(r"gives ([\d.]+) for September 2008", said)[1])
    traces = unpacked(follow_full_view(student).chart)["data"]
    ends = [np.asarray(each["y"], float)[-1] for each in traces if "2008-09" in each["name"]]
    assert any(abs(end - first) < 0.0051 for end in ends)


@pytest.mark.parametrize("example", ["housing", "unemployment"])
def test_the_revisions_drawn_are_the_gaps_to_the_final_trend_drawn(student, example):
    traces = unpacked(student.open(f"learn/real-data?step=result&example={example}").chart)["data"]
    [final] = [each["y"] for each in traces if each["name"] == "Final trend"]
    for family in ("LC", "QL", "CQ"):
        estimates, revisions = (each["y"] for each in traces if each["name"] == family)
        assert np.nanmax(np.abs(revisions)) > 0
        np.testing.assert_allclose(revisions, final - estimates, atol=1e-9)


@pytest.mark.parametrize("ends", ["own", "forecast"])
def test_series_opens_on_the_trend_that_the_output_gap_lesson_drew(student, ends):
    traces = unpacked(student.open(f"learn/output-gap?later=2&ends={ends}").chart)["data"]
    [then] = [each["y"] for each in traces if each["name"] == "Seen at the time"]
    traces = unpacked(follow_full_view(student).chart)["data"]
    last = [np.asarray(each["y"], float)[-1] for each in traces if "2008-Q2" in each["name"]]
    assert any(value == pytest.approx(1000 * then[-1]) for value in last)


def test_a_click_moves_the_shock_once_and_other_clicks_do_nothing(student):
    student.open("learn/shocks?treatment=aside").click(customdata=7)
    assert "in month 7." in finding(student)
    assert "in month 10." in finding(student.slide("month", 9))
    assert "in month 10." in finding(student.click(x=3))
    assert student.complaints == []


def test_the_real_shock_is_set_aside_and_in_view_in_series(student):
    chart = follow_full_view(student.open("learn/shocks?v=1")).chart
    [marks] = [each for each in unpacked(chart)["data"] if each["name"].startswith("Outlier")]
    first, last = chart["layout"]["meta"]["timeline"]["view"]
    assert any(first < x < last for x in marks["x"])


def test_a_shock_of_no_size_is_refused(student):
    assert "no shock" in student.open("learn/shocks?size=0").complaints[0]


def test_a_small_shock_is_said_to_stay_in(student):
    assert "for noise" in finding(student.open("learn/shocks?size=3&treatment=aside"))


@pytest.mark.parametrize("number", range(1, len(COURSE) + 1))
def test_show_me_shows_the_answers_of_the_teachers_guide(student, number):
    lesson = COURSE[number - 1]
    answers = re.findall(rf"^\| {number}[a-z] \| (.*) \|$", GUIDE, re.MULTILINE)
    assert len(answers) == len(lesson.exercises)
    student.open(f"{lesson.path}?{dict(CORNERS)[lesson.slug]}")
    for place, answer in enumerate(answers, 1):
        said = finding(student.press(f"exercise-{place}"))
        assert student.complaints == []
        bold = re.findall(r"\*\*(.*?)\*\*", answer)
        assert bold
        assert [words for words in bold if words not in said] == [], said


def test_the_projector_lasts_through_the_lessons_and_keeps_their_settings(student):
    usual = finding(student.open("learn/end-of-sample?later=2"))
    student.open(student.own("projector", "href").removeprefix("/"))
    assert (finding(student), student.own("projector")) == (usual, "Leave projector")
    assert "projector=1" in student.get("next", "href")
    assert student.own("projector", "href").endswith(f"?v={FORMAT_VERSION}&later=2")
    student.open(f"{COURSE[-1].path}?projector=1")
    assert "projector" not in student.get("next", "href") + student.own("full-view", "href")


def test_the_laboratorys_file_holds_the_series_on_show_and_reads_back(student, tmp_path):
    student.open("learn/laboratory?seed=7&correlation=0.5&noise=2")
    drawn = {trace["name"]: trace["y"] for trace in unpacked(student.chart)["data"]}
    (tmp_path / "homework.csv").write_bytes(student.download("data")[1])
    reading = read_all(tmp_path / "homework.csv")
    assert (reading.default, len(reading["observed"])) == ("observed", 726)
    assert f"{reading['observed'].index[6]:%Y-%m}" == "1960-01"
    assert not reading.notices("observed")
    assert reading["observed"].to_numpy()[6:79] == pytest.approx(drawn["Observed"])
    assert reading["true_trend"].to_numpy()[6:79] == pytest.approx(drawn["True trend"])


def test_a_teachers_copy_of_the_papers_sample_gives_the_papers_choice(
    student, shared, tmp_path, monkeypatch
):
    shutil.copy(shared / "series" / "housing_starts_2007.csv", tmp_path / "starts.csv")
    monkeypatch.setenv("LPDASH_EXAMPLES", str(tmp_path))
    assert "h = 10," in finding(student.open("learn/real-data?example=class:starts.csv"))
    assert re.match(
        r"QL .* 0\.00083\..* 2,592, against 2,903", finding(student.type("step", "ratio"))
    )
    assert follow_full_view(student).value("h") == "10"


@pytest.mark.parametrize(
    ("content", "step", "message"),
    [
        ("Nothing but words", "window", ""),
        ("\n".join(str(n * n % 7) for n in range(20)), "replay", "too short to replay"),
    ],
)
def test_a_teachers_unusable_file_is_explained(
    student, tmp_path, monkeypatch, content, step, message
):
    (tmp_path / "file.csv").write_text(content)
    monkeypatch.setenv("LPDASH_EXAMPLES", str(tmp_path))
    student.open(f"learn/real-data?step={step}").type("example", "class:file.csv")
    assert student.own("problem")
    assert message in student.own("problem")
    assert (student.charts, finding(student)) == ({}, "")
    assert student.type("example", "housing").chart


def test_the_teachers_guide_names_every_parameter_and_its_links_work(student):
    for lesson in COURSE:
        assert all(f"`{name}`" in GUIDE for name in (f"/{lesson.path}", *lesson.parameters))
    links = re.findall(r"`/(learn/[a-z-]+\?[^`]+)`", GUIDE)
    assert len(links) >= len(COURSE)
    for link in links:
        assert "class:" in link or student.open(link).complaints == [], link
