"""Every lesson's sentence against its chart, over the stops of its controls."""

import random
import re
from itertools import pairwise
from urllib.parse import urlencode

import numpy as np
import pytest

from lpdash import design
from lpdash.web.filters_view import FILTERS
from lpdash.web.filters_view.callbacks import write_answer
from lpdash.web.learn_view import COURSE
from lpdash.web.learn_view.output_gap import record

# Random states for each lesson, beside its exercises and the stops of each control.
MIXED = 25
# These run off the top on purpose, far from the dial's dot.
CLIPPED = {"Squared bias, on top"}


class Screen:
    """A lesson's chart and sentence, as a reader has them."""

    def __init__(self, lesson, query):
        visit = lesson.form.open(query)
        self.figure, self.text, _ = lesson.outcome(visit)
        self.settings, self.notices = visit.address, visit.notices
        self.bold = [
            number
            for part in self.text.split("*")[1::2]
            for number in re.findall(r"−?\d[\d,]*\.?\d*(?:e−\d+)?%?", part)
        ]

    def traces(self, name):
        return [t for t in self.figure["data"] if re.sub("<.*?>", "", t["name"]).startswith(name)]

    def x(self, name):
        return np.asarray(self.traces(name)[0]["x"])

    def y(self, name):
        return np.asarray(self.traces(name)[0]["y"])

    def at(self, name, x):
        return np.interp(x, self.x(name), self.y(name))

    def bars(self, name):
        return dict(zip(self.y(name), self.x(name), strict=True))

    def says(self, *drawn):
        """Its bold figures are these values, to the last digit that it prints."""
        assert len(self.bold) == len(drawn)
        for printed, value in zip(self.bold, drawn, strict=True):
            digits, _, power = printed.replace("−", "-").replace(",", "").rstrip("%").partition("e")
            unit = 10.0 ** int(power or 0) / (100 if printed.endswith("%") else 1)
            last_digit = 10.0 ** -len(digits.partition(".")[2])
            assert abs(float(digits) - value / unit) <= 0.501 * last_digit, (printed, value)


def states(lesson):
    screen = lesson.show_controls(lesson.form.open("").address)
    stops = {
        control.name: list(
            screen[control.name].options or getattr(control, "options", screen[control.name].stops)
        )
        for control in lesson.controls
    }
    draw = random.Random(0)
    yield from (changes for _, changes in lesson.exercises)
    yield from REPORTED.get(lesson.slug, [])
    for name, values in stops.items():
        yield from ({name: value} for value in [*values[:: 1 + len(values) // 16], values[-1]])
    for _ in range(MIXED):
        yield {name: draw.choice(values) for name, values in stops.items()}


def local_fit(screen):
    weights, centre = screen.y("Weights"), screen.x("Estimate")[0]
    assert len(weights) == 2 * screen.settings["halfwidth"] + 1
    assert weights @ screen.y("Window") == pytest.approx(screen.y("Estimate")[0])
    if screen.settings["source"] == "housing":
        assert f" {int(centre)} the curve" in screen.text
        screen.says(
            screen.at("Fitted", centre), screen.y("Trend")[-1], screen.at("Weights", centre)
        )
        return
    peaks, trend = screen.x("Peak"), screen.y("Trend")
    assert len(peaks) == (np.diff(np.sign(np.diff(trend))) < 0).sum()
    screen.says(len(peaks), np.diff(peaks).mean())
    copied = np.allclose(trend, screen.at("Pure noise", screen.x("Trend")))
    assert copied == ("nothing is smoothed" in screen.text)


def gain_and_phase(screen):
    gain, crest = screen.y("Gain")[0], screen.at("Wave out", 0)
    assert bool(screen.traces("Delay")) == ("two lower curves" in screen.text)
    assert ("upside down" in screen.text) == (gain >= 0.05 and crest < 0)
    assert ("wiped out" in screen.text) == (gain < 0.05)
    assert np.abs(screen.y("Wave out")).max() == pytest.approx(gain, abs=0.005)
    delay = screen.y("Delay")[0] if screen.traces("Delay") else None
    assert ("on time" in screen.text) == (delay == pytest.approx(0))
    if "late" in screen.text:
        assert delay > 0
        assert screen.at("Wave out", delay) == pytest.approx(gain, abs=0.005)
        screen.says(gain, delay)
    else:
        screen.says(gain)


def end_of_sample(screen):
    weights, estimate, final = (
        screen.y("Weights"),
        screen.y("Estimate")[0],
        screen.at("Final near", 0),
    )
    assert f"came in at {screen.at('Window', 0):,.0f}" in screen.text
    is_final = not screen.y("Later").size
    assert is_final == ("That is final" in screen.text)
    screen.says(
        screen.at("Weights", 0), weights @ weights, estimate, *([] if is_final else [final])
    )


def bias_and_variance(screen):
    dial, total, totals = screen.x("Dial")[0], screen.y("Dial")[0], screen.y("Squared bias")
    share, best = screen.at("Variance", dial) / total, screen.x("Squared bias")[totals.argmin()]
    assert total == pytest.approx(screen.at("Squared bias", dial), rel=0.01)
    assert screen.text.endswith(f"in {['LC', 'QL', 'CQ'][min(int(best), 2)]}.")
    shares = [] if "all of it" in screen.text else [share]
    assert shares or share == pytest.approx(1, abs=1e-3)
    screen.says(total, *shares, totals.min(), best)


def laboratory(screen):
    errors, winner = screen.bars("Error"), screen.text.split("*")[1]
    assert errors[winner] == pytest.approx(min(errors.values()))
    level = [name for name in errors if f"{errors[name]:.3f}" == f"{errors[winner]:.3f}"]
    assert sorted(re.findall("|".join(errors), screen.text)) == sorted(level)
    waits = [screen.bars("Months")[winner]] if "late" in screen.text else []
    screen.says(errors[winner], *waits)
    assert f" {screen.bars('False alarms')[winner]:.0f} false".replace(" 0", " no") in screen.text
    assert ("never turns" in screen.text) == (not screen.figure["layout"]["shapes"])
    # Each mark is a change of mind, right or wrong. No direction is held before the first.
    moves, truth = np.sign(np.diff(screen.y("Winner"))), np.sign(np.diff(screen.y("True trend")))
    held = [(at + 1, moves[at]) for at in range(1, len(moves)) if moves[at] == moves[at - 1]]
    changes = {m: way for (_, was), (m, way) in pairwise(held) if way != was}
    assert all(changes.get(month) == truth[month - 1] for month in screen.x("Turn called"))
    wrong = [month for month, way in changes.items() if way != truth[month - 1]]
    assert screen.x("False alarm").tolist() == wrong


def real_data(screen):
    match screen.settings["step"]:
        case "window":
            h = screen.figure["data"][0]["x"][np.nanargmin(screen.figure["data"][0]["y"])]
            screen.says(h, *([] if "edge" in screen.text else [2 * h + 1]))
        case "ratio":
            winner = screen.text.split("*")[1]
            lowest = {
                t["name"]: np.nanmin(t["y"]) for t in screen.figure["data"] if len(t["y"]) > 1
            }
            assert lowest[winner] == pytest.approx(min(lowest.values()), rel=1e-3)
            screen.bold = screen.bold[-2:]
            dot = screen.traces(winner)[-1]["y"][0]
            screen.says(dot, screen.y("Musgrave")[0])
        case "result":
            revisions = [screen.traces(name)[1]["y"] for name in ("LC", "QL", "CQ")]
            screen.says(*(np.sqrt(np.nanmean(each**2)) for each in revisions))
        case "replay":
            hindsight, replayed = screen.bars("In sample"), screen.bars("Out of sample")
            pick, rule = re.search(r"picks (\w+)", screen.text)[1], "The paper's rule"
            assert hindsight[pick] == hindsight[rule]
            leader = min(("LC", "QL", "CQ"), key=hindsight.get)
            is_beaten = hindsight[leader] < hindsight[rule] - 0.0005
            assert (f"though {leader} does better" in screen.text) == is_beaten
            screen.says(hindsight[rule], replayed[rule], replayed["Auto"])


def shocks(screen):
    size, month, (line, bars) = (
        screen.settings["size"],
        screen.settings["month"],
        screen.traces("Today"),
    )
    moved = (line["y"] - screen.y("If no shock")) / size
    assert bars["y"][6] == pytest.approx(moved[month - 1])
    if screen.traces("Outcomes"):
        passes, lasts = screen.y("Outcomes")
        assert line["y"][-1] == pytest.approx(0.25 * passes + 0.75 * lasts)
        screen.says(moved[-1], passes, lasts)
        return
    gaps = np.abs(bars["y"] - screen.y("Right answer"))
    assert ("within 1%" in screen.text) == (np.nanmax(gaps) < 0.01)
    if "within 1%" in screen.text:
        return
    months, side, right = re.search(
        r"off (\d?)\D*?(before|after|at) .* not (\d+)%", screen.text
    ).groups()
    place = 6 + int(months or 0) * (-1 if side == "before" else 1)
    assert gaps[place] == pytest.approx(np.nanmax(gaps))
    assert (screen.y("Right answer")[place], bars["marker"]["opacity"][place]) == (
        int(right) / 100,
        1,
    )
    firsts = [screen.y("Musgrave")[6], screen.y("DAF")[6]] if "first took" in screen.text else []
    screen.says(bars["y"][place], *firsts)
    # Left in, a shock traces out the filter's weights, whatever its size.
    weights = design("DAF", 6).weights[::-1]
    left_in = weights if screen.settings["kind"] == "outlier" else weights.cumsum()
    if "search finds" not in screen.text:
        taken_out = np.abs(screen.y("DAF")[6:] - left_in) > 1e-9
        assert "set it aside" in screen.text or not taken_out.any()


def forecasts(screen):
    today, estimate = screen.x("First estimate")[0], screen.y("First estimate")[0]
    assert (screen.x("Known")[-1], screen.x("Forecast")[0]) == (today, screen.x("To come")[0])
    assert f" {int(today)}, later" in screen.text
    window = [*screen.y("Known")[-7:], *screen.y("Forecast")]
    assert design("DAF", 6, 6).weights @ window == pytest.approx(estimate)
    errors, revisions = screen.x("Forecast error"), screen.x("Typical revision")
    own = np.argmax(screen.traces("Forecast error")[0]["marker"]["opacity"])
    screen.says(estimate, screen.at("Final trend", today), errors[own], revisions[own])
    assert errors.argsort().tolist() == revisions.argsort().tolist()


def output_gap(screen):
    peak, past = screen.x("Estimate")[0], record(screen.settings["ends"])
    assert screen.x("Known")[-1] == screen.x("Seen at the time")[-1]
    assert screen.x("Known")[-1] == peak + screen.settings["later"] / 4
    then = 100 * np.log(screen.at("Known", peak) / screen.at("Seen at the time", peak))
    assert then == pytest.approx(screen.y("Estimate")[0])
    screen.says(then / 100, screen.at("Gap: Seen", peak) / 100, past.revision, past.wrong_sign)


CHECKS = {
    "local-fit": local_fit,
    "gain-and-phase": gain_and_phase,
    "end-of-sample": end_of_sample,
    "bias-and-variance": bias_and_variance,
    "laboratory": laboratory,
    "real-data": real_data,
    "shocks": shocks,
    "forecasts": forecasts,
    "output-gap": output_gap,
}
# States in which a sentence has been untrue.
REPORTED = {
    "local-fit": [
        {"source": "noise", "halfwidth": 3, "curve": 6},
        {"month": 10, "halfwidth": 3, "curve": 6},
    ],
    "gain-and-phase": [{"period": period, "filter": "two-sided"} for period in (3, 4.5, 5)],
    "laboratory": [{"slope": 0, "cycle": 1, "noise": 5}, {"slope": 2, "cycle": 0, "noise": 0.1}],
    "real-data": [{"example": "unemployment", "step": "replay"}],
    "shocks": [
        {"size": 6, "month": 5, "treatment": "aside"},
        {"size": -20, "month": 9, "treatment": "aside"},
        {"kind": "shift", "month": 36},
        {"kind": "shift", "size": -8, "month": 35, "treatment": "aside"},
    ],
}


def require_all_in_view(figure):
    for trace in figure["data"]:
        letter = "x" if trace.get("orientation") == "h" else "y"
        axis = figure["layout"][trace.get(f"{letter}axis", letter).replace(letter, f"{letter}axis")]
        if axis.get("range") and trace["name"] not in CLIPPED:
            (low, high), values = sorted(axis["range"]), np.asarray(trace[letter], float)
            assert not ((values < low) | (values > high)).any(), f"{trace['name']} leaves its axis"


@pytest.mark.parametrize("lesson", COURSE, ids=lambda lesson: lesson.slug)
def test_the_sentence_is_true_of_the_chart(lesson):
    for query in dict.fromkeys(map(urlencode, states(lesson))):
        screen = Screen(lesson, query)
        print(query, screen.text)  # The last line of a failure's output is the state at fault.
        assert screen.notices == []
        assert not re.search(
            r"(?<![\d.])1\*? (months|turns|peaks|false alarms)|–|\bnan\b", screen.text
        )
        if lesson.slug != "real-data":  # Its charts are those of Series, which zoom.
            require_all_in_view(screen.figure)
        CHECKS[lesson.slug](screen)


def test_a_delay_of_one_month_is_singular_in_filters():
    state = FILTERS.form.open("family=custom&weights=1 0").state
    sentence = write_answer(state)["summary"][1].children
    assert "runs 1 month late" in sentence
