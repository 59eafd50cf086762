"""Numbered weeks, against the calendars of ISO 8601 and of the CDC's MMWR."""

from datetime import timedelta

import pandas as pd
import pytest

from tests.reading.files import assert_series, notices, only, read

VALUES = [100.5 + n * n % 17 for n in range(70)]
FORMS = {
    "YEAR,WEEK": "{0},{1}",
    "MMWR Year,MMWR Week": "{0},{1}",
    "Year,Period": "{0},W{1:02}",
    "week": "{0}{1:02}",
    "period": "{0}-W{1:02}",
    "year_week": "{0}-{1:02}",
    "code": "{0}{1:02}",
}


def numbered(start):
    """A week belongs to the year of its fourth day, whichever day it begins on."""
    middles = pd.date_range(start, periods=len(VALUES), freq="7D") + timedelta(3)
    return [(day.year, (day.day_of_year + 6) // 7) for day in middles]


def rows(form, start, step=1):
    pairs = list(zip(numbered(start), VALUES, strict=True))[::step]
    return "".join(f"{form.format(*week)},{value}\n" for week, value in pairs)


@pytest.mark.parametrize("heading", FORMS)
@pytest.mark.parametrize(
    ("start", "calendar"),
    [
        ("2025-09-28", "Sunday"),  # 2025 has a week 53 only by Sundays,
        ("2015-03-01", "Sunday"),  # and 2015 only by Mondays.
        ("2015-03-02", "Monday"),
        ("2020-06-01", "Monday"),  # 2020 has one in both.
    ],
)
def test_week_53_shows_the_calendar(heading, start, calendar):
    if "MMWR" in heading and start == "2020-06-01":
        start, calendar = "2020-05-31", "Sunday"
    series = only(f"{heading},cases\n" + rows(FORMS[heading], start, step=-1))
    assert_series(series, start, "7D", VALUES)
    assert calendar in notices(series)


def test_a_few_weeks_are_not_months():
    series = only("week,cases\n202101,1.5\n202102,2.5\n202103,3.5\n")
    assert_series(series, "2021-01-04", "7D", [1.5, 2.5, 3.5])


def test_the_weeks_of_a_season_run_into_its_second_year():
    lines = (
        f"{(first := year - (week < 40))}-{first - 1999},{week},{value}\n"
        for (year, week), value in zip(numbered("2014-09-28"), VALUES, strict=True)
    )
    assert_series(only("Season,Week,cases\n" + "".join(lines)), "2014-09-28", "7D", VALUES)


def test_a_week_53_that_no_calendar_has_is_not_called_a_duplicate():
    series = only("year,week,x\n2022,51,1.5\n2022,52,2.5\n2022,53,9\n2023,1,3.5\n2023,2,4.5\n")
    assert_series(series, "2022-12-19", "7D", [1.5, 2.5, 3.5, 4.5])
    assert '"53" (row 4' in notices(series)


def test_written_dates_beat_numbered_weeks():
    ends = pd.date_range("2021-01-09", periods=len(VALUES), freq="7D")
    lines = zip(numbered("2021-01-03"), ends, VALUES, strict=True)
    text = "".join(f"{y},{w},{end:%m/%d/%Y},{v}\n" for (y, w), end, v in lines)
    reading = read("MMWR Year,MMWR Week,Week Ending Date,deaths\n" + text)
    assert_series(reading[reading.default], "2021-01-09", "7D", VALUES)


def test_the_layout_of_fluview():
    heading = "VISITS FOR ILLNESS\nREGION TYPE,REGION,YEAR,WEEK,AGE 0-4,% ILI,TOTAL PATIENTS\n"
    text = rows("States,Ohio,{},{},X", "2014-09-28") + rows("States,Iowa,{},{},X", "2014-09-28")
    text = "".join(f"{line},{9000 + n}\n" for n, line in enumerate(text.splitlines()))
    reading = read(heading + text)
    assert (reading.default, reading.problems) == ("Ohio, % ILI", {})
    assert_series(reading["Iowa, % ILI"], "2014-09-28", "7D", VALUES)
