"""DFA, against JDemetra+ and against its own objective as the criteria integrate it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import null_space
from scipy.optimize import minimize

from lpdash import InputError
from lpdash.filters import CRITERIA, Filter, design, noise_passed, preserved_degree

NAMES = ("accuracy", "smoothness", "timeliness")
shares = st.tuples(*[st.floats(0.05, 1)] * 3, st.floats(0, 1)).map(lambda x: np.divide(x, sum(x)))


def objective(filter, shares):
    target = design("DAF", filter.past, filter.past)
    return shares @ [
        CRITERIA[name].measure(filter, target) for name in ("A_w", "S_w", "T_w", "R_w")
    ]


def test_equal_thirds_give_the_weights_of_jdemetra():
    # JDemetra+ 3.5.0 ignores the share of smoothness, so it is a reference only here.
    expected = [-0.0268, 0.0142, 0.0888, 0.1760, 0.2451, 0.2684, 0.2343]
    thirds = design("DFA", 6, 0, **dict.fromkeys(NAMES, 1 / 3))
    assert_allclose(thirds.weights, expected, rtol=0, atol=5e-5)
    assert design("DFA", 6, 0) is thirds


@pytest.mark.parametrize(("degree", "family"), [(0, "LC"), (1, "QL"), (2, "CQ")])
@pytest.mark.parametrize(("h", "q"), [(6, 0), (6, 4), (200, 30)])
def test_equal_quarters_give_the_papers_filters_at_ratio_zero(degree, family, h, q):
    quarters = design("DFA", h, q, degree, kernel="tricube", **dict.fromkeys(NAMES, 0.25))
    expected = design(family, h, q, ratio=0, kernel="tricube")
    assert_allclose(quarters.weights, expected.weights, rtol=0, atol=1e-9)


@settings(max_examples=20)
@given(st.integers(4, 60), st.floats(0, 0.9), st.integers(0, 3), shares)
def test_no_step_that_keeps_the_polynomials_lowers_the_objective(h, part, degree, shares):
    best = design("DFA", h, int(part * h), degree, **dict(zip(NAMES, shares[:3], strict=True)))
    assert preserved_degree(best) >= degree
    free = null_space(np.vander(best.lags / h, degree + 1).T)
    step = free @ np.random.default_rng(h).normal(scale=1e-5, size=free.shape[1])
    for moved in (best.weights + step, best.weights - step):
        assert objective(Filter(moved, best.q), shares) > objective(best, shares)


def test_a_search_without_gradients_from_far_away_finds_the_same_filter():
    shares = np.array([0.2, 0.6, 0.15, 0.05])

    def completed(free):
        return Filter([*free, 1 - sum(free)], q=0)

    found = minimize(lambda free: objective(completed(free), shares), [1, -1, 0.5], method="Powell")
    ours = design("DFA", 3, **dict(zip(NAMES, shares[:3], strict=True)))
    assert_allclose(ours.weights, completed(found.x).weights, atol=2e-3)


def test_shares_left_out_divide_what_remains():
    prompt = design("DFA", timeliness=0.8)
    assert [prompt.settings[name] for name in NAMES] == [0.1, 0.1, 0.8]
    assert prompt.delay(0) < design("DFA").delay(0)
    assert noise_passed(design("DFA", smoothness=0.8)) < noise_passed(design("DFA"))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"accuracy": 0.7, "timeliness": 0.6}, "more than 1"),
        ({"timeliness": 1}, "at least 0.001 to smoothness"),
        ({"smoothness": 0}, "at least 0.001 to smoothness"),
        ({"accuracy": -0.1}, "from 0 to 1"),
        ({"degree": 4}, "3 or less"),
        ({"h": 1}, "h to 2 or more"),
        ({"h": 2, "degree": 3}, "Lower the degree to 2"),
        ({"h": 100, "accuracy": 0.5, "smoothness": 0, "timeliness": 0.499}, "did not settle"),
    ],
)
def test_impossible_settings_name_the_cause(given, message):
    with pytest.raises(InputError, match=message):
        design("DFA", **given)
