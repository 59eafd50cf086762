import io
import random

import numpy as np
import pandas as pd
import pytest

from lpdash.reading import read_bytes
from tests.reading.files import assert_result_or_refusal, assert_series, damaged, zipped

VALUES = [1.1, 2.2, np.nan, 4.4, 5.5, 6.6]


def dta(frame, **options):
    frame.to_stata(buffer := io.BytesIO(), write_index=False, **options)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("version", "unit", "step"),
    [(114, "tm", "MS"), (117, "tq", "QS"), (118, "td", "D"), (119, "ty", "YS"), (118, "tc", "7D")],
)
def test_dates_labels_and_single_precision(version, unit, step):
    frame = pd.DataFrame(
        {"t": pd.date_range("2020", periods=6, freq=step), "y": np.float32(VALUES)}
    )
    data = dta(frame, version=version, convert_dates={"t": unit}, variable_labels={"y": "Output"})
    reading = read_bytes(data)
    assert list(reading) == [reading.pick("y")] == ["Output (y)"]
    assert_series(reading["Output (y)"], "2020", step, VALUES)


def test_years_of_52_weeks_have_no_gaps():
    days = [pd.Timestamp(2010 + n // 52, 1, 1) + pd.Timedelta(weeks=n % 52) for n in range(400)]
    frame = pd.DataFrame({"t": days, "y": np.arange(400) + 0.5})
    series = read_bytes(dta(frame, convert_dates={"t": "tw"}))["y"]
    assert list(series.items()) == list(zip(days, frame["y"], strict=True))


def test_a_panel_with_value_labels_in_a_zip():
    country = pd.Categorical(["Peru"] * 6 + ["Chad"] * 6)
    frame = pd.DataFrame({"country": country, "year": [*range(2001, 2007)] * 2, "y": VALUES * 2})
    assert_series(read_bytes(zipped({"panel.dta": dta(frame)}))["Chad, y"], "2001", "YS", VALUES)


def test_codes_that_share_a_value_label():
    frame = pd.DataFrame({"year": range(2001, 2007), "y": VALUES, "k": [1, 2] * 3})
    data = dta(frame, value_labels={"k": {1: "same", 2: "same"}})
    assert_series(read_bytes(data)["y"], "2001", "YS", VALUES)


def test_day_numbers_without_a_format_count_from_1960():
    frame = pd.DataFrame({"date": range(21_915, 21_921), "y": VALUES})
    assert_series(read_bytes(dta(frame))["y"], "2020-01-01", "D", VALUES)


@pytest.mark.filterwarnings("ignore::UnicodeWarning")
@pytest.mark.parametrize("version", [114, 118])
def test_any_damaged_file_gives_a_result_or_a_refusal(version):
    data = dta(
        pd.DataFrame({"year": range(2001, 2007), "y": VALUES}),
        version=version,
        time_stamp=pd.Timestamp("2020"),
    )
    chance = random.Random(0)
    for _ in range(20):
        assert_result_or_refusal(damaged(data, chance))
