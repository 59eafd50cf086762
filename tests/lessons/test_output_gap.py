"""Lesson 9 against the Hodrick-Prescott filter solved from its definition."""

import re

import numpy as np
import pytest

from lpdash import read_example
from lpdash.web import create_app
from lpdash.web.learn_view.output_gap import ENDS, PEAKS, record
from tests.lessons.test_pages import finding
from tests.renderer import Visitor, over_flask

LOGS = 100 * np.log(read_example("gdp"))


@pytest.fixture(scope="module")
def student():
    return Visitor(over_flask(create_app().server.test_client()))


def hp_gap(logs):
    bends = np.diff(np.eye(len(logs)), 2, axis=0)
    return logs - np.linalg.solve(np.eye(len(logs)) + 1600 * bends.T @ bends, logs)


@pytest.mark.parametrize("later", [0, 4])
@pytest.mark.parametrize("peak", PEAKS)
def test_the_gaps_are_those_of_gdp_cut_off_at_the_time(student, peak, later):
    said = finding(student.open(f"learn/output-gap?peak={peak}&later={later}")).replace("−", "-")
    then, afterwards = map(float, re.findall(r"read (\S+)%", said))
    at, whole = LOGS.index.get_loc(f"{PEAKS[peak]}-01"), hp_gap(LOGS)
    assert then == pytest.approx(hp_gap(LOGS.iloc[: at + later + 1]).iloc[at], abs=0.1)
    assert afterwards == pytest.approx(whole.iloc[at], abs=0.1)
    assert whole.iloc[at - 8 : at + 8].argmax() == 8


def test_the_record_of_the_filters_own_ends_and_what_forecasts_mend():
    dates = range(48, len(LOGS) - 48)
    first = np.array([hp_gap(LOGS.iloc[: at + 1]).iloc[-1] for at in dates])
    final = hp_gap(LOGS).to_numpy()[dates]
    own, forecast = record("own"), record("forecast")
    assert own.revision == pytest.approx(np.sqrt(np.mean((final - first) ** 2)), abs=0.03)
    assert own.wrong_sign == pytest.approx(np.mean(first * final < 0), abs=0.03)
    assert forecast.revision < 0.8 * own.revision
    assert forecast.wrong_sign < own.wrong_sign


@pytest.mark.parametrize("ends", ENDS)
def test_the_axes_hold_still_as_quarters_are_added(student, ends):
    first, last = (student.open(f"learn/output-gap?ends={ends}&later={q}").chart for q in (0, 7))
    axes = [name for name in first["layout"] if "axis" in name]
    assert len(axes) == 10
    assert all(first["layout"][name] == last["layout"][name] for name in axes)
