"""A seeded random walk: after each step, the page is what a fresh tab at its address shows.

A step picks among the controls that are on the screen, so a new control joins the walk by itself.
For a longer walk, or another, set LPDASH_WALK to a seed and a number of steps, such as "7,60".
"""

import os
import random
from functools import partial
from pathlib import Path

import pytest

import lpdash

SEED, STEPS = map(int, os.environ.get("LPDASH_WALK", "1,0").split(","))
SNAPSHOT = Path(__file__).with_name("snapshot.js").read_text()
TYPED = {
    "h": ["3", "9", "15"],
    "q": ["0", "1", "2"],
    "degree": ["1", "2", "3"],
    "ratio": ["0", "0.05", "inf"],
    "ic": ["2", "4.5"],
    "lam": ["400", "14400"],
}
BUTTONS = ["Pin to compare", "Remove pin", "Figure", "Use it", "Back to automatic"]


def on_screen(tab, part):
    """The names of the controls that show such a part."""
    return tab.page.locator(f"[data-field] {part}").evaluate_all(
        """(parts) => [...new Set(parts
            .filter((part) => part.checkVisibility() && !part.closest("[data-evidence]"))
            .map((part) => part.closest("[data-field]").dataset.field))]"""
    )


def sliders(tab):
    return on_screen(tab, "[role=slider]:not([data-disabled])")


def assert_in_their_panels(tab):
    charts = tab.settle().page.evaluate(SNAPSHOT)["charts"]
    assert {name: chart["strays"] for name, chart in charts.items() if chart["strays"]} == {}


def drag(tab, chance, name=None):
    if names := [each for each in sliders(tab) if name in (None, each)]:
        name = chance.choice(names)
        # The far end of h is slow, and too long for most series.
        reach = 0.4 if name == "h" else 1
        for share in (0.9, chance.random()):
            assert_in_their_panels(tab.drag(name, reach * share))
        tab.let_go()
        return f"drag {name}"
    return None


def hold_a_key(tab, chance):
    if names := sliders(tab):
        name, key = chance.choice(names), chance.choice(["ArrowRight", "ArrowRight", "ArrowLeft"])
        tab.slider(name).focus()
        for _ in range(chance.randint(2, 4)):
            tab.page.keyboard.down(key)
        assert_in_their_panels(tab)
        tab.page.keyboard.up(key)
        return f"hold {key} on {name}"
    return None


def type_in(tab, chance):
    if names := [name for name in on_screen(tab, "input:enabled") if name in TYPED]:
        name = chance.choice(names)
        tab.type(name, text := chance.choice(TYPED[name]))
        return f"type {text} in {name}"
    return None


def choose(tab, chance, name=None):
    if names := [each for each in on_screen(tab, "select:enabled") if name in (None, each)]:
        name = chance.choice(names)
        values = tab.field(name, "option:enabled").evaluate_all("all => all.map((o) => o.value)")
        tab.choose(name, value := chance.choice(values))
        return f"choose {value} in {name}"
    return None


def choose_a_final_trend(tab, chance):
    return choose(tab, chance, "target")


def tick(tab, chance):
    if names := on_screen(tab, "input:is([type=radio], [type=checkbox]):enabled"):
        name = "tab" if "tab" in names and chance.random() < 0.6 else chance.choice(names)
        box = chance.choice(tab.field(name, "input:enabled").all())
        value = box.get_attribute("value")
        box.click()
        return f"tick {value} in {name}"
    return None


def press(tab, chance):
    buttons = {label: tab.page.get_by_role("button", name=label) for label in BUTTONS}
    if labels := [label for label, found in buttons.items() if found.count()]:
        label = chance.choice(labels)
        chance.choice(buttons[label].all()).click()
        return f"press {label}"
    return None


def upload(tab, chance):
    key = chance.choice(["production", "unemployment", "gdp"])
    tab.upload((f"{key}.csv", lpdash.read_example(key).iloc[-150:].to_csv().encode()))
    return f"upload {key}"


def go_back(tab, _):
    if tab.page.evaluate("navigation.canGoBack"):
        tab.page.go_back()
        return "go back"
    return None


def fresh_snapshot(tab, twin):
    """A tab keeps its upload in its session storage, and that is all that the twin is given."""
    kept = tab.page.evaluate("({ ...sessionStorage })")
    twin.page.evaluate(
        "kept => { sessionStorage.clear(); Object.assign(sessionStorage, kept) }", kept
    )
    return twin.load(tab.page.url.removeprefix(tab.url)).page.evaluate(SNAPSHOT)


EVERYWHERE = [drag, hold_a_key, go_back]
WITH_SETTINGS = [*EVERYWHERE, type_in, choose, tick, press, choose_a_final_trend]


@pytest.mark.parametrize(
    ("address", "moves"),
    [
        ("", WITH_SETTINGS),
        ("series", [*WITH_SETTINGS, upload, upload]),
        ("learn/gain-and-phase", EVERYWHERE),
    ],
    ids=["filters", "series", "lesson"],
)
def test_after_each_step_the_page_is_what_its_address_says(new_tab, address, moves):
    tab, twin = new_tab().load(address), new_tab().load()
    chance = random.Random(f"{SEED} {address}")
    # What a visitor does first; then every kind of move once; and then any.
    first = partial(drag, name="q" if "q" in sliders(tab) else None)
    plan = [first, *chance.sample(moves, len(moves)), *chance.choices(moves, k=STEPS)]
    done = []
    for move in plan:
        if (step := move(tab, chance)) is None:
            continue
        done.append(step)
        tab.page.mouse.move(0, 0)
        tab.settle().page.evaluate("scrollTo(0, 0)")
        seen, fresh = tab.settle().page.evaluate(SNAPSHOT), fresh_snapshot(tab, twin)
        story = f"At {tab.page.url}, after: {'; '.join(done)}"
        assert seen["failure"] == "", story
        assert seen["charts"].keys() == fresh["charts"].keys(), story
        for name, chart in seen["charts"].items():
            for part in ("ranges", "curves", "labels", "lines"):
                assert chart[part] == fresh["charts"][name][part], f"{name}: {part}. {story}"
        assert seen["words"] == fresh["words"], story
        for name in seen["controls"].keys() - seen["refused"]:
            assert seen["controls"][name] == fresh["controls"][name], f"{name}. {story}"
    assert len(done) > len(moves) / 2
