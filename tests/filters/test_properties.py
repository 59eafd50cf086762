"""What must hold of any filter, checked by routes that the source does not take."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import freqz, savgol_coeffs

from lpdash.filters import (
    CRITERIA,
    FAMILIES,
    KERNELS,
    WINDOWS,
    design,
    fitted_polynomial,
    kernel_weights,
    musgrave_ratio,
    preserved_degree,
    ratio_line,
    revision_parts,
)

ORDERS = {"LC": 1, "QL": 2, "CQ": 3}
ratios = st.sampled_from([0, math.inf]) | st.floats(-12, 6).map(lambda power: 10**power)
families = st.sampled_from(list(ORDERS))
windows = st.sampled_from(WINDOWS)


@st.composite
def shapes(draw, most_h=200, most_degree=6):
    h = draw(st.integers(3, most_h))
    return {
        "h": h,
        "q": draw(st.integers(0, h)),
        "degree": draw(st.integers(0, min(h, most_degree))),
        "kernel": draw(st.sampled_from(list(KERNELS))),
    }


def symmetric(shape):
    return design("DAF", **{**shape, "q": shape["h"]})


def powers(lags, h, count):
    return (np.asarray(lags)[:, None] / h) ** np.arange(count)


def moments(filter, h, count):
    return filter.weights @ powers(filter.lags, h, count)


def regression(shape):
    h, q, count = shape["h"], shape["q"], shape["degree"] + 1
    past, future = powers(range(-h, q + 1), h, count), powers(range(q + 1, h + 1), h, count)
    kernel = kernel_weights(h, q, shape["kernel"])
    return past, future, kernel, past.T @ (kernel[:, None] * past)


@given(shapes(), windows)
def test_the_direct_filter_reproduces_polynomials(shape, window):
    count = shape["degree"] + 1
    filter = design("DAF", **shape, window=window)
    assert_allclose(moments(filter, shape["h"], count), np.eye(count)[0], atol=1e-10)
    assert preserved_degree(filter) >= shape["degree"]


@given(shapes(), families, ratios, windows, st.sampled_from([0, 50]))
def test_each_family_keeps_its_moments(shape, family, ratio, window, timeliness):
    filter = design(family, **shape, ratio=ratio, window=window, timeliness=timeliness)
    count = ORDERS[family] + math.isinf(ratio)
    expected = moments(symmetric(shape), shape["h"], count)
    assert_allclose(moments(filter, shape["h"], count), expected, atol=1e-10)


@given(shapes(), windows)
def test_the_three_families_form_one_path(shape, window):
    for earlier, later in [("LC", "QL"), ("QL", "CQ")]:
        assert_allclose(
            design(earlier, **shape, ratio=math.inf, window=window).weights,
            design(later, **shape, ratio=0, window=window).weights,
            atol=1e-12,
        )


@given(shapes(12, 3))
def test_the_direct_filter_by_determinants_equation_6(shape):
    past, _, kernel, gram = regression(shape)
    replaced = [np.linalg.det(np.column_stack([row, gram[:, 1:]])) for row in past]
    assert_allclose(
        design("DAF", **shape).weights, kernel * replaced / np.linalg.det(gram), atol=1e-9
    )


@given(shapes(40, 4))
def test_the_direct_filter_from_the_symmetric_one_equation_7(shape):
    past, future, kernel, gram = regression(shape)
    kept, missing = np.split(symmetric(shape).weights, [len(past)])
    expected = kept + kernel * (past @ np.linalg.solve(gram, future.T @ missing))
    assert_allclose(design("DAF", **shape).weights, expected, atol=1e-8)


@given(shapes(40, 4), st.integers(0, 99))
def test_the_direct_filter_is_polynomial_extrapolation(shape, seed):
    h, q = shape["h"], shape["q"]
    seen = np.random.default_rng(seed).normal(size=h + q + 1)
    curve = fitted_polynomial(seen, q, shape["degree"], shape["kernel"])
    extended = np.concatenate([seen, curve(np.arange(q + 1, h + 1))])
    direct = design("DAF", **shape).weights @ seen
    assert direct == pytest.approx(symmetric(shape).weights @ extended, abs=1e-8)
    assert direct == pytest.approx(curve(0), abs=1e-9)


@given(shapes(10), families, st.floats(0, 0.1), windows)
def test_a_dense_solution_of_equation_8_agrees(shape, family, ratio, window):
    h, k, w = shape["h"], ORDERS[family], symmetric(shape)
    filter = design(family, **shape, ratio=ratio, window=window)
    u, z = powers(filter.lags, 1, k), filter.lags**k
    kept = np.pad(w.weights[: h + shape["q"] + 1], (filter.past - h, 0))
    system = np.block([[np.eye(len(z)) + ratio * np.outer(z, z), u], [u.T, np.zeros((k, k))]])
    right = np.concatenate([kept + ratio * z * (w.weights @ w.lags**k), moments(w, 1, k)])
    assert_allclose(filter.weights, np.linalg.solve(system, right)[: len(z)], atol=1e-8)


@given(shapes(30), families, st.floats(0.05, 0.95), st.floats(0, 1))
def test_a_ratio_minimises_the_revision_expected_at_that_ratio(shape, family, share, other):
    line = ratio_line(family, **shape)
    ratio = line.ratio(share)
    assert line.share(ratio) == pytest.approx(share)

    def expected_revision(filter):
        return sum(revision_parts(filter, symmetric(shape), ORDERS[family], ratio))

    assert (
        expected_revision(line.at(ratio)) <= expected_revision(line.at(line.ratio(other))) + 1e-12
    )


@given(shapes(), st.sampled_from(list(FAMILIES)))
def test_every_family_ends_on_a_symmetric_filter(shape, family):
    h = FAMILIES[family].only_h or shape["h"]
    final = design(family, h, h)
    assert final.is_symmetric
    assert final.weights.sum() == pytest.approx(1)
    same_target = np.allclose(final.weights, design("DAF", h, h).weights, rtol=0, atol=1e-12)
    assert same_target != FAMILIES[family].own_target


@pytest.mark.parametrize("h", [4, 30, 200])
def test_the_smoothest_fst_filter_is_hendersons(h):
    assert_allclose(
        design("FST", h, h, smoothness=1).weights, design("DAF", h, h).weights, atol=1e-9
    )


@given(shapes(15))
def test_the_uniform_kernel_gives_savitzky_golay(shape):
    h, q, degree = shape["h"], shape["q"], min(shape["degree"], 3)
    expected = savgol_coeffs(h + q + 1, degree, pos=h, use="dot")
    assert_allclose(design("DAF", h, q, degree, kernel="uniform").weights, expected, atol=1e-9)


def test_cq_at_infinity_is_the_direct_filter_only_under_the_uniform_kernel():
    ends = [design(name, 6, ratio=math.inf, kernel="uniform").weights for name in ("CQ", "DAF")]
    assert_allclose(*ends, atol=1e-13)
    assert design("CQ", 6, ratio=math.inf).leverage == pytest.approx(0.9269, abs=1e-4)


@given(shapes(), st.sampled_from(["DAF", *ORDERS]))
def test_a_nearest_neighbour_window_keeps_its_length(shape, family):
    lags = design(family, **shape, window="nearest").lags
    assert (len(lags), lags[-1]) == (2 * shape["h"] + 1, shape["q"])


def test_the_ratio_has_no_effect_when_the_constraints_fix_the_filter():
    for ratio in (0, 1, math.inf):
        assert_allclose(design("CQ", 2, 0, ratio=ratio).weights, [0, 0, 1], atol=1e-14)


def test_musgraves_ratio_follows_x11():
    ic = [2 / math.sqrt(math.pi * musgrave_ratio(h)) for h in (4, 6, 10, 11, 50)]
    assert_allclose(ic, [1, 3.5, 4.5, 4.5, 4.5])
    assert musgrave_ratio(2, quarterly=True) == pytest.approx(4e6 / math.pi)


@given(shapes(), families, ratios)
def test_gain_agrees_with_scipy(shape, family, ratio):
    filter = design(family, **shape, ratio=ratio)
    omega, response = freqz(filter.weights, worN=64)
    assert_allclose(filter.gain(omega), np.abs(response), atol=1e-11)


@given(shapes(20), families, st.floats(0.05, 3))
def test_a_wave_comes_out_scaled_by_the_gain_and_late_by_the_delay(shape, family, omega):
    filter = design(family, **shape)
    assume(np.isfinite(filter.delay(omega)))
    t = np.arange(60)
    filtered = filter.apply(np.sin(omega * t))
    expected = filter.gain(omega) * np.sin(omega * (t - filter.delay(omega)))
    inside = slice(filter.past, 60 - filter.q)
    assert_allclose(filtered[inside], expected[inside], atol=1e-10)
    assert np.isnan(filtered).sum() == 60 - len(t[inside])


def test_delay_is_continuous_at_zero():
    musgrave = design("Musgrave", 6)
    assert musgrave.delay(0) == pytest.approx(musgrave.delay(1e-5))
    assert musgrave.delay(0) > 0


def test_a_symmetric_filter_has_no_delay_and_gaps_on_its_negative_lobes():
    henderson, omega = design("DAF", 6, 6), np.linspace(0, np.pi, 200)
    negative = henderson.response(omega).real < 0
    assert negative.any()
    assert np.isnan(henderson.delay(omega)[negative]).all()
    assert (henderson.delay(omega)[~negative] == 0).all()


def test_a_timeliness_penalty_buys_timeliness_with_noise():
    plain, prompt = design("LC", 6), design("LC", 6, timeliness=100)
    timeliness, noise = CRITERIA["timeliness"].measure, CRITERIA["fidelity"].measure
    assert timeliness(prompt, plain) < timeliness(plain, plain)
    assert noise(prompt, plain) > noise(plain, plain)


def test_cached_weights_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        design("QL", 6).weights[0] = 1
