import numpy as np
import pytest

import lpdash
from lpdash.filters import FAMILIES


def test_musgraves_published_weights(run):
    weights = run("weights musgrave --h 6").table()["weight"]
    assert list(weights.index) == list(range(-6, 1))
    assert list(weights.round(3)) == [-0.092, -0.058, 0.012, 0.12, 0.244, 0.353, 0.421]


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_takes_its_own_settings(run, name):
    values = {"degree": 2, "ratio": 0.01, "kernel": "tricube", "window": "nearest"}
    settings = {key: values.get(key, 0.25) for key in FAMILIES[name].uses}
    flags = " ".join(f"--{key} {value}" for key, value in settings.items())
    outcome, every_q = (run(f"weights {name} --h 6 --q {q} {flags}") for q in (2, "all"))
    expected = lpdash.design(name, 6, 2, **settings).weights
    np.testing.assert_array_equal(outcome.table()["weight"], expected)
    np.testing.assert_array_equal(every_q.table()["q=2"].dropna(), expected)
    assert (outcome.err, every_q.table().shape[1]) == ("", 7)


@pytest.mark.parametrize("name", ["LC", "QL", "CQ"])
def test_the_default_ratio_is_stated_exactly(run, name):
    outcome = run(f"weights {name} --h 9")
    ratio = outcome.err.split("--ratio ")[1].split(",")[0]
    assert run(f"weights {name} --h 9 --ratio {ratio}").out == outcome.out


@pytest.mark.parametrize(
    ("words", "keywords"),
    [
        ("musgrave --ic 2", {"family": "LC", "ic": 2}),
        ("DAF --target hp --per-year 12", {"family": "DAF", "target": "hp", "lam": 129600}),
        ("DAF --target hp --lam 100 --h 9", {"family": "DAF", "h": 9, "target": "hp", "lam": 100}),
        ("CN --target spencer --q 2", {"family": "CN", "h": 7, "q": 2, "target": "spencer"}),
        ("CN --target 1/4,1/2,1/4", {"family": "CN", "target": [0.25, 0.5, 0.25]}),
    ],
)
def test_an_ic_ratio_and_a_target(run, words, keywords):
    outcome = run(f"weights {words}")
    np.testing.assert_array_equal(outcome.table()["weight"], lpdash.design(**keywords).weights)
    assert outcome.err == ""


def test_the_default_lambda_is_stated(run):
    assert "--lam 1600" in run("weights DAF --target hp").err


def test_a_flag_without_effect_is_pointed_out(run):
    assert "--ratio was not used" in run("weights DAF --h 6 --ratio 1").err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("XY --h 6", "Choose from"),
        ("QL --h 3 --q 4", "above h"),
        ("QL --h 2.5 --q all", "h must be a whole number"),
        ("DAF --h 1 --degree 5", "degree"),
        ("CLF --h 7", "only at h = 6"),
        ("RKHS --h 6 --smoothness 0.5", "no setting named smoothness"),
        ("LC --h 6 --ratio -1", "from 0 to"),
        ("LC --ratio 1 --ic 2", "Give one of them"),
        ("DAF --target spencer", "has none"),
        ("DAF --target hp --lam 1,600", "could be 1600 or 1.600"),
    ],
)
def test_impossible_settings(run, words, message):
    assert message in run(f"weights {words}").refusal()
