import math

import pytest
from numpy.testing import assert_allclose

from lpdash import InputError
from lpdash.filters import Filter, design, parse_weights, ratio_line


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"family": "XX"}, "Choose from LC, QL"),
        ({"family": None}, "no filter family"),
        ({"h": 0}, "from 1 to 200"),
        ({"h": 10**400}, "from 1 to 200"),
        ({"h": 6.5}, "whole number"),
        ({"h": "six"}, "'six'"),
        ({"h": True}, "whole number"),
        ({"q": 7}, "above h = 6"),
        ({"degree": 7}, "from 0 to 6"),
        ({"ratio": -1}, "from 0 to ∞"),
        ({"ratio": math.nan}, "from 0 to ∞"),
        ({"kernel": "gauss"}, "henderson"),
        ({"window": "wide"}, "fixed, nearest"),
        ({"family": "DAF", "h": 2}, "Lower the degree to 2"),
        ({"h": 1}, "Lower the degree to 2"),
        ({"family": "CQ", "h": 1, "degree": 1}, "CQ needs 3 observations"),
        ({"family": "CLF", "h": 7}, "only at h = 6"),
        ({"family": "DAF", "timeliness": 1}, "no setting named timeliness"),
        ({"rato": 0}, "no setting named rato. Did you mean ratio?"),
        ({"rato": None}, "Did you mean ratio?"),
        ({"Kernel": False}, "Did you mean kernel?"),
        ({"bandwidth": 0}, "There are family, h, q"),
        ({"family": "FST", "smoothness": 0.7, "timeliness": 0.6}, "more than 1"),
        ({"family": "FST", "smoothness": 0, "timeliness": 1}, "0.999 or less"),
    ],
)
def test_impossible_settings_name_the_cause(settings, message):
    with pytest.raises(InputError, match=message):
        design(**{"family": "LC", **settings})


@pytest.mark.parametrize(
    "text",
    [
        "-0.25 0.5 0.75",
        "−0.25,0.5,0.75",
        "[-.25, 5e-1, 3/4]",
        "c(-0.25, 0.5, 0.75)",
        "-0,25\t0,5\t0,75\r\n",
        "-0,25;0,5;0,75",
        "[1] -0.25  0.50\n[3]  0.75",
        "> w\n [1] -0.25  0.50  0.75",
        "array([-0.25,  0.5 ,\n        0.75], dtype=float32)",
        "[np.float64(-0.25), np.float64(0.5), np.float64(0.75)]",
        "w <- c(-0.25, 0.5, 0.75)",
    ],
)
def test_weights_are_read_as_people_paste_them(text):
    filter = parse_weights(text, q=1)
    assert_allclose(filter.weights, [-0.25, 0.5, 0.75])
    assert list(filter.lags) == [-1, 0, 1]


@pytest.mark.parametrize(
    ("text", "q", "message"),
    [
        (" ", 0, "Paste the weights"),
        ("0.5 half", 0, "Weight 2, “half”"),
        ("1 nan", 0, "Weight 2"),
        ("1/0", 0, "Weight 1"),
        ("1e999", 0, "above a million"),
        ("0 0", 0, "zero"),
        ("0.5,,0.5", 0, "no weight between"),
        ("0,25,0,75", 0, "decimal points"),
        ("0.5 0.5", 2, "from 0 to 1"),
        ("1 " * 402, 0, "most is 401"),
    ],
)
def test_malformed_weights_name_the_cause(text, q, message):
    with pytest.raises(InputError, match=message):
        parse_weights(text, q)


def test_another_familys_setting_may_be_passed_switched_off():
    assert design("DAF", timeliness=0, smoothness=None) is design("DAF")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ratio_line("QL", ratio=0), "no setting named ratio here"),
        (lambda: Filter([0.5, 0.5], q=2), "from 0 to 1"),
        (lambda: Filter([[0.5, 0.5]], q=0), "one list of weights"),
        (lambda: design("LC").apply([[1, 2]] * 20), "one series at a time"),
    ],
)
def test_misuse_names_the_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()
