import math
import pickle

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lpdash
from lpdash import exports
from lpdash.formatting import fixed, rounded
from lpdash.recipe import Recipe
from lpdash.settings import Settings, as_printed, parse_number, parse_period, parse_shocks

DATES = st.sampled_from(["2020", "2020-Q1", "2020-03", "2020-03-15", "2020-03-15 13:00", "25"])
ENTRIES = st.just("auto") | st.tuples(st.sampled_from(["shift", "outlier", "none", "auto"]), DATES)
SPANS = st.tuples(DATES | st.none(), DATES | st.none())
OWN = [lpdash.Filter([1 / 3, 2 / 3], 0, -1e-7), lpdash.Filter([0.25, 0.5, 0.25], 1)]
KEYWORDS = st.fixed_dictionaries(
    {},
    optional={
        "preset": st.sampled_from(["paper", "agency"]),
        "log": st.sampled_from([True, False, "auto"]),
        "seasonal": st.sampled_from([True, False, "auto", "stl"]),
        "holidays": st.sampled_from([False, "auto", ["easter"], ["easter", "lunar new year"]]),
        "shocks": st.sampled_from([True, False, "auto"]) | st.lists(ENTRIES, max_size=4),
        "h": st.integers(1, 200) | st.sampled_from(["auto", "cv", "x11", "paper"]),
        "family": st.sampled_from(["auto", "QL", "musgrave", "local_LC", OWN]),
        "exclude": DATES | SPANS | st.lists(SPANS, min_size=1, max_size=3),
        "ratio": st.floats(0, math.inf),
        "ic": st.floats(0, math.inf),
        "target": st.sampled_from(["hp", "baxter_king"]),
        "lam": st.floats(1, 1e12),
        "degree": st.integers(0, 6),
        "kernel": st.just("biweight"),
        "timeliness": st.floats(0, 1e6),
    },
)


@given(KEYWORDS)
def test_what_is_written_is_read_back(keywords):
    settings = Settings.of(keywords)
    again = Settings.parse(settings.texts())
    assert {**again.but(family=None)} == {**settings.but(family=None)}
    assert again == settings == pickle.loads(pickle.dumps(settings))
    assert hash(again) == hash(settings)


@given(st.floats(-1e12, 1e12))
def test_a_box_takes_a_number_as_the_page_prints_it(value):
    short, to_places = (
        parse_number("x", as_printed(write(value))[0]) for write in (rounded, fixed)
    )
    assert short == pytest.approx(value, rel=0.006)
    assert to_places == pytest.approx(value, abs=0.006)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("620,000", 620000),
        ("−1,234,567", -1234567),
        ("1,600.5", 1600.5),
        ("0,125", 0.125),
        ("3,5", 3.5),
    ],
)
def test_a_comma_with_one_meaning_needs_no_notice(text, value):
    assert (parse_number("x", text), as_printed(text)) == (value, (text, None))


@pytest.mark.parametrize("sign", ["", "-"])
def test_a_comma_with_two_meanings_is_never_guessed_in_silence(sign):
    with pytest.raises(lpdash.InputError, match=f"could be {sign}1250 or {sign}1.250"):
        parse_number("x", f"{sign}1,250")
    text, notice = as_printed(f"{sign}1,250")
    assert text == f"{sign}1250"
    assert f"If you meant {sign}1.250" in notice


@pytest.mark.parametrize(
    "text", ["1/4 1/2 1/4", "[0.25, 0.5, 0.25]", "0,25; 0,5; 0,25", ".25 .5 .25"]
)
def test_own_symmetric_weights_have_one_text_form(text):
    settings = Settings.parse({"target": text})
    assert settings.texts() == {"target": "0.25 0.5 0.25"}
    assert settings == Settings.of({"target": lpdash.Filter([0.25, 0.5, 0.25], 1)})


def test_rounded_weights_are_rescaled_once():
    settings = Settings.parse({"target": "0.333 0.333 0.333"})
    assert settings.target.weights.sum() == pytest.approx(1, abs=1e-15)
    assert Settings.parse(settings.texts()) == settings


def test_under_hp_an_edit_starts_from_no_shocks():
    settings = Settings.parse({"preset": "agency", "target": "hp"})
    assert settings.with_shock("2020-04", "outlier").texts()["shocks"] == "outlier:2020-04"


def test_own_filters_keep_every_digit():
    first, last = Settings.parse(Settings.of({"family": OWN}).texts()).family
    assert (first.weights.tolist(), first.q, first.constant) == ([1 / 3, 2 / 3], 0, -1e-7)
    assert (last.weights.tolist(), last.q, last.constant) == ([0.25, 0.5, 0.25], 1, 0)


def test_a_given_h_overrides_the_rule_and_other_names_are_passed_over():
    assert Settings.parse({"rule": "x11", "tab": "trend"}) == {"h": "x11"}
    assert Settings.parse({"rule": "x11", "h": "4"}) == {"h": 4}


@pytest.mark.parametrize("text", ["2020 to 2021", "2020..2021", "2020-2021", "2020 – 2021"])
def test_a_period_is_read_however_it_is_joined(text):
    assert parse_period(text) == ("2020", "2021")


def test_several_periods_have_commas_between():
    assert parse_period("2008 to 2009, 2020,") == (("2008", "2009"), ("2020", "2020"))


@pytest.mark.parametrize(
    "text", ["", "shift", "jump:2020", "shift:<b>", "shift:2020," * 501 + "auto"]
)
def test_a_bad_list_of_shocks_is_refused(text):
    with pytest.raises(lpdash.InputError, match="such as shift:2020-03"):
        parse_shocks(text)


@pytest.mark.parametrize(
    ("before", "kind", "after"),
    [
        (None, "shift", "auto,shift:2020-03"),
        ("auto,shift:2020-03,none:2009-01", "none", "auto,none:2009-01,none:2020-03"),
        ("auto:2020-03", "both", "auto:2020-03,outlier:2020-03,shift:2020-03"),
        ("shift:2020-03,outlier:2001-09", "none", "outlier:2001-09"),
        ("shift:2020-03", "none", "none"),
        ("none", "outlier", "outlier:2020-03"),
    ],
)
def test_an_edit_changes_one_shock_and_leaves_the_search_as_it_was(before, kind, after):
    settings = Settings.parse({"preset": "agency", "shocks": before})
    assert settings.with_shock("2020-03", kind).texts()["shocks"] == after


def test_a_recipe_takes_a_table_of_shocks_where_it_was_released():
    assert exports.Recipe is Recipe
    table = pd.DataFrame({"kind": ["shift"]}, pd.to_datetime(["2008-09-01"]))
    recipe = Recipe("a.csv", "a", {}, None, None, {"shocks": table})
    assert exports.command(recipe).endswith("--shocks shift:2008-09-01")
