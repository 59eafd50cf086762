"""Agreement with figures computed elsewhere; each file names its source."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lpdash.filters import all_criteria, design

FOLDER = Path(__file__).parent / "reference"


def cases(name, kind=None):
    found = json.loads((FOLDER / f"{name}.json").read_text())["cases"]
    return [case for case in found if case.get("kind") == kind]


def assert_every_q(case, family, tolerance, **settings):
    for q, expected in enumerate(case["weights_by_q"]):
        weights = design(family, case["h"], q, **settings).weights
        assert_allclose(weights, expected, rtol=0, atol=tolerance, err_msg=f"q = {q}")


def test_table_1_of_proietti_and_luati():
    table = np.loadtxt(FOLDER / "paper_table1.csv", delimiter=",", skiprows=1)[:, 1:]
    ours = [[design("DAF", 6, q, degree).leverage for degree in range(7)] for q in range(7)]
    assert_allclose(ours, table, rtol=0, atol=1e-4)


@pytest.mark.parametrize("case", cases("jdemetra_weights") + cases("jdemetra_kernels"))
def test_jdemetra_weights(case):
    family, ratio = ("LC", 0) if case["family"] == "CC" else (case["family"], case["ratio"])
    assert_every_q(case, family, 1e-10, degree=case["degree"], ratio=ratio, kernel=case["kernel"])


@pytest.mark.parametrize("case", cases("exact_weights"))
def test_weights_in_120_digits(case):
    ours = design(case["family"], case["h"], case["q"], case["degree"], float(case["ratio"]))
    assert_allclose(ours.weights, case["weights"], rtol=0, atol=1e-11)


@pytest.mark.parametrize("case", cases("jdemetra_extensions", "criteria"))
def test_criteria(case):
    filter = design(case["family"], case["h"], case["q"], ratio=case["ratio"])
    ours = all_criteria(filter, design("DAF", case["h"], case["h"]))
    for name in ("fidelity", "smoothness", "timeliness"):
        assert ours[name] == pytest.approx(case[name], abs=1e-9)
    for name in ("A_w", "S_w", "T_w", "R_w"):
        if case[name] is not None:
            assert ours[name] == pytest.approx(case[name], abs=1e-4)


@pytest.mark.parametrize("case", cases("jdemetra_extensions", "timeliness_penalty"))
def test_timeliness_penalty(case):
    assert_every_q(case, case["family"], 1e-9, ratio=case["ratio"], timeliness=case["alpha"])


@pytest.mark.parametrize("case", cases("jdemetra_extensions", "fst"))
def test_fst(case):
    shares = {"smoothness": case["smoothness_weight"], "timeliness": case["timeliness_weight"]}
    assert_every_q(case, "FST", 1e-9, degree=case["degree"], **shares)


@pytest.mark.parametrize("case", cases("jdemetra_extensions", "rkhs"))
def test_rkhs(case):
    assert_every_q(case, "RKHS", 1e-3)


def test_cascade_has_the_published_weights():
    published = [-0.027, -0.007, 0.031, 0.067, 0.136, 0.188, 0.224]
    assert_allclose(design("CLF", q=6).weights, published + published[-2::-1], atol=1e-15)
    assert_allclose(design("CLF", q=0).weights, np.array(published) / 0.612, atol=1e-15)
