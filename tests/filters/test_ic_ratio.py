import math

import numpy as np
import pytest

import lpdash
from lpdash import InputError, design


@pytest.fixture(scope="module")
def housing():
    return lpdash.read_example("housing")


@pytest.mark.parametrize(("h", "ic"), [(4, 1.0), (6, 3.5), (11, 4.5)])
@pytest.mark.parametrize("family", ["LC", "Musgrave"])
def test_x11s_own_ic_ratios_give_musgraves_filters(family, h, ic):
    for q in range(h + 1):
        expected = design("Musgrave", h, q).weights
        np.testing.assert_array_equal(design(family, h, q, ic=ic).weights, expected)


@pytest.mark.parametrize(("ic", "ratio"), [(2, 1 / math.pi), (0, math.inf), (math.inf, 0)])
@pytest.mark.parametrize("family", ["LC", "Musgrave"])
def test_an_ic_ratio_stands_for_a_ratio(family, ic, ratio, housing):
    expected = design("LC", 6, ratio=ratio).weights
    np.testing.assert_allclose(design(family, 6, ic=ic).weights, expected)
    assert design(family, 6, ic=ic).settings == design("LC", 6, ratio=ratio).settings
    analysis = lpdash.analyze(housing, 6, family, ic=ic)
    np.testing.assert_allclose(analysis.filter().weights, expected)
    assert analysis.ratio == pytest.approx(ratio)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"family": "LC", "ic": 2, "ratio": 0.3}, "Give one of them"),
        ({"family": "Musgrave", "ic": 2, "ratio": 0.3}, "Give one of them"),
        ({"family": "QL", "ic": 2}, "sets LC or Musgrave"),
        ({"family": "DAF", "ic": 2}, "sets LC or Musgrave"),
        ({"family": "LC", "ic": -1}, "I/C ratio must be a number"),
        ({"family": "LC", "ic": "2"}, "I/C ratio must be a number"),
    ],
)
def test_refusals(settings, message, housing):
    with pytest.raises(InputError, match=message):
        design(h=6, **settings)
    with pytest.raises(InputError, match=message):
        lpdash.analyze(housing, h=6, **settings)
