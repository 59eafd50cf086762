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
    ],
)
def test_impossible_settings(run, words, message):
    assert message in run(f"weights {words}").refusal()
