"""What someone at a prompt expects of a filter."""

import pickle
import re

import pytest
from numpy.testing import assert_array_equal

from lpdash.filters import FAMILIES, design, ratio_line
from lpdash.formatting import html_summary


@pytest.mark.parametrize("family", FAMILIES)
def test_a_filter_survives_pickling_and_stays_read_only(family):
    original = design(family, q=1)
    copy = pickle.loads(pickle.dumps(original))
    assert_array_equal(copy.weights, original.weights)
    assert (repr(copy), copy.weights.flags.writeable) == (repr(original), False)
    assert pickle.loads(pickle.dumps(FAMILIES[family])).uses == FAMILIES[family].uses


def test_a_line_of_filters_survives_pickling():
    copy = pickle.loads(pickle.dumps(ratio_line("QL")))
    assert_array_equal(copy.at(0.1).weights, design("QL", ratio=0.1).weights)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_filters_settings_give_it_back(family):
    original = design(family.lower(), q=2, degree=2, kernel="tricube")
    original.settings["h"] = 99
    assert_array_equal(design(**original.settings).weights, original.weights)


def test_the_repr_names_the_settings_defaults_included():
    assert repr(design("LC", kernel="uniform")).startswith(
        "<Filter LC h=6 q=0 degree=3 ratio=0.104 kernel=uniform: 7 weights, leverage 0."
    )


def test_the_jupyter_summary_stays_compact():
    def weights(filter):
        return re.findall("<td>(.*?)</td>", filter._repr_html_())[1:]

    assert weights(design("Musgrave"))[::6] == ["−0.092", "0.421"]
    assert len(weights(design("LC", 200))) == 13


def test_a_summary_shows_markup_as_text():
    assert "<i>" not in html_summary("<i>", {"<i>": "<i>"}, [["<i>"], ["<i>"]])
