"""Every lesson's sentence against its chart, over the stops of its controls."""

import random
import re
from itertools import pairwise
from urllib.parse import urlencode

import numpy as np
import pytest

from lpdash import design
from lpdash.web.learn_view import COURSE

# Random states for each lesson, beside its exercises and the stops of each control.
MIXED = 25
# These run off the top on purpose, far from the dial's dot.
CLIPPED = {"Squared bias, on top"}


class Shown:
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
    shown = lesson.show_controls(lesson.form.open("").address)
    stops = {
        control.name: list(
            shown[control.name].options or getattr(control, "options", shown[control.name].stops)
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


def local_fit(shown):
    weights, centre = shown.y("Weights"), shown.x("Estimate")[0]
    assert len(weights) == 2 * shown.settings["halfwidth"] + 1
    assert weights @ shown.y("Window") == pytest.approx(shown.y("Estimate")[0])
    if shown.settings["source"] == "housing":
        assert f" {int(centre)} the curve" in shown.text
        shown.says(shown.at("Fitted", centre), shown.y("Trend")[-1], shown.at("Weights", centre))
        return
    peaks, trend = shown.x("Peak"), shown.y("Trend")
    assert len(peaks) == (np.diff(np.sign(np.diff(trend))) < 0).sum()
    shown.says(len(peaks), np.diff(peaks).mean())
    copied = np.allclose(trend, shown.at("Pure noise", shown.x("Trend")))
    assert copied == ("nothing is smoothed" in shown.text)


def gain_and_phase(shown):
    gain, crest = shown.y("Gain")[0], shown.at("Wave out", 0)
    assert bool(shown.traces("Delay")) == ("two lower curves" in shown.text)
    assert ("upside down" in shown.text) == (gain >= 0.05 and crest < 0)
    assert ("wiped out" in shown.text) == (gain < 0.05)
    assert np.abs(shown.y("Wave out")).max() == pytest.approx(gain, abs=0.005)
    delay = shown.y("Delay")[0] if shown.traces("Delay") else None
    assert ("on time" in shown.text) == (delay == pytest.approx(0))
    if "late" in shown.text:
        assert delay > 0
        assert shown.at("Wave out", delay) == pytest.approx(gain, abs=0.005)
        shown.says(gain, delay)
    else:
        shown.says(gain)


def end_of_sample(shown):
    weights, estimate, final = shown.y("Weights"), shown.y("Estimate")[0], shown.at("Final near", 0)
    assert f"came in at {shown.at('Window', 0):,.0f}" in shown.text
    is_final = not shown.y("Later").size
    assert is_final == ("That is final" in shown.text)
    shown.says(shown.at("Weights", 0), weights @ weights, estimate, *([] if is_final else [final]))


def bias_and_variance(shown):
    dial, total, totals = shown.x("Dial")[0], shown.y("Dial")[0], shown.y("Squared bias")
    share, best = shown.at("Variance", dial) / total, shown.x("Squared bias")[totals.argmin()]
    assert total == pytest.approx(shown.at("Squared bias", dial), rel=0.01)
    assert shown.text.endswith(f"in {['LC', 'QL', 'CQ'][min(int(best), 2)]}.")
    shares = [] if "all of it" in shown.text else [share]
    assert shares or share == pytest.approx(1, abs=1e-3)
    shown.says(total, *shares, totals.min(), best)


def laboratory(shown):
    errors, winner = shown.bars("Error"), shown.text.split("*")[1]
    assert errors[winner] == pytest.approx(min(errors.values()))
    level = [name for name in errors if f"{errors[name]:.3f}" == f"{errors[winner]:.3f}"]
    assert sorted(re.findall("|".join(errors), shown.text)) == sorted(level)
    waits = [shown.bars("Months")[winner]] if "late" in shown.text else []
    shown.says(errors[winner], *waits)
    assert f" {shown.bars('False alarms')[winner]:.0f} false".replace(" 0", " no") in shown.text
    assert ("never turns" in shown.text) == (not shown.figure["layout"]["shapes"])
    # Each mark is a change of mind, right or wrong. No direction is held before the first.
    moves, truth = np.sign(np.diff(shown.y("Winner"))), np.sign(np.diff(shown.y("True trend")))
    held = [(at + 1, moves[at]) for at in range(1, len(moves)) if moves[at] == moves[at - 1]]
    changes = {m: way for (_, was), (m, way) in pairwise(held) if way != was}
    assert all(changes.get(month) == truth[month - 1] for month in shown.x("Turn called"))
    wrong = [month for month, way in changes.items() if way != truth[month - 1]]
    assert shown.x("False alarm").tolist() == wrong


def real_data(shown):
    match shown.settings["step"]:
        case "window":
            h = shown.figure["data"][0]["x"][np.nanargmin(shown.figure["data"][0]["y"])]
            shown.says(h, *([] if "edge" in shown.text else [2 * h + 1]))
        case "ratio":
            winner = shown.text.split("*")[1]
            lowest = {t["name"]: np.nanmin(t["y"]) for t in shown.figure["data"] if len(t["y"]) > 1}
            assert lowest[winner] == pytest.approx(min(lowest.values()), rel=1e-3)
            shown.bold = shown.bold[-2:]
            dot = shown.traces(winner)[-1]["y"][0]
            shown.says(dot, shown.y("Musgrave")[0])
        case "result":
            revisions = [shown.traces(name)[1]["y"] for name in ("LC", "QL", "CQ")]
            shown.says(*(np.sqrt(np.nanmean(each**2)) for each in revisions))
        case "replay":
            hindsight, replayed = shown.bars("In sample"), shown.bars("Out of sample")
            pick, rule = re.search(r"picks (\w+)", shown.text)[1], "The paper's rule"
            assert hindsight[pick] == hindsight[rule]
            assert "best" not in shown.text
            shown.says(hindsight[rule], replayed[rule], replayed["Auto"])


def shocks(shown):
    size, month, (line, bars) = (
        shown.settings["size"],
        shown.settings["month"],
        shown.traces("Today"),
    )
    moved = (line["y"] - shown.y("If no shock")) / size
    assert bars["y"][6] == pytest.approx(moved[month - 1])
    if shown.traces("Outcomes"):
        passes, lasts = shown.y("Outcomes")
        assert line["y"][-1] == pytest.approx(0.25 * passes + 0.75 * lasts)
        shown.says(moved[-1], passes, lasts)
        return
    months, side, right = re.search(
        r"off (\d?)\D*?(before|after|at) .* not (\d+)%", shown.text
    ).groups()
    place = 6 + int(months or 0) * (-1 if side == "before" else 1)
    gaps = np.abs(bars["y"] - shown.y("Right answer"))
    assert gaps[place] == pytest.approx(np.nanmax(gaps))
    assert (shown.y("Right answer")[place], bars["marker"]["opacity"][place]) == (
        int(right) / 100,
        1,
    )
    firsts = [shown.y("Musgrave")[6], shown.y("DAF")[6]] if "first took" in shown.text else []
    shown.says(bars["y"][place], *firsts)
    # Left in, a shock traces out the filter's weights, whatever its size.
    weights = design("DAF", 6).weights[::-1]
    left_in = weights if shown.settings["kind"] == "outlier" else weights.cumsum()
    if "search finds" not in shown.text:
        taken_out = np.abs(shown.y("DAF")[6:] - left_in) > 1e-9
        assert "set it aside" in shown.text or not taken_out.any()


def forecasts(shown):
    today, estimate = shown.x("First estimate")[0], shown.y("First estimate")[0]
    assert (shown.x("Known")[-1], shown.x("Forecast")[0]) == (today, shown.x("To come")[0])
    assert f" {int(today)}, later" in shown.text
    window = [*shown.y("Known")[-7:], *shown.y("Forecast")]
    assert design("DAF", 6, 6).weights @ window == pytest.approx(estimate)
    errors, revisions = shown.x("Forecast error"), shown.x("Typical revision")
    own = np.argmax(shown.traces("Forecast error")[0]["marker"]["opacity"])
    shown.says(estimate, shown.at("Final trend", today), errors[own], revisions[own])
    assert errors.argsort().tolist() == revisions.argsort().tolist()


CHECKS = {
    "local-fit": local_fit,
    "gain-and-phase": gain_and_phase,
    "end-of-sample": end_of_sample,
    "bias-and-variance": bias_and_variance,
    "laboratory": laboratory,
    "real-data": real_data,
    "shocks": shocks,
    "forecasts": forecasts,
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
        shown = Shown(lesson, query)
        print(query, shown.text)  # The last line of a failure's output is the state at fault.
        assert shown.notices == []
        assert not re.search(
            r"(?<![\d.])1\*? (months|turns|peaks|false alarms)|–|\bnan\b", shown.text
        )
        if lesson.slug != "real-data":  # Its charts are those of Series, which zoom.
            require_all_in_view(shown.figure)
        CHECKS[lesson.slug](shown)
