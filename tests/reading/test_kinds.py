"""Families of files that are easily misread or refused, each in several forms."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from babel import Locale

from lpdash import InputError, read_series
from lpdash.reading import describe, read_bytes
from tests.reading.files import notices, only, read, table, xlsx

MONTHS = pd.date_range("2018-01", periods=36, freq="MS")


def numbers(count, seed=0):
    return (100 + np.random.default_rng(seed).normal(size=count).cumsum()).round(1).tolist()


def assert_read(series, dates, values=None):
    assert list(series.index) == list(dates)
    assert series.tolist() == (values or numbers(len(dates)))


def as_a_spreadsheet_takes(month):
    """Mar-07 becomes the 7th of March, but Mar-99 and Mar-00 cannot be days."""
    day = month.year % 100
    return pd.Timestamp(2025, month.month, day) if 1 <= day <= 28 else month


@pytest.mark.parametrize(
    "form", ["{0.month}/{0.day}/{0.year}", "{:%d/%m/%Y}", "{:%Y-%m-%d}", "{:%d-%b-%y}"]
)
@pytest.mark.parametrize(
    ("start", "count", "step"),
    [("2001-01", 120, "MS"), ("2015-04", 100, "MS"), ("1996-01", 150, "MS"), ("2010-01", 40, "QS")],
)
@pytest.mark.parametrize("order", [1, -1])
def test_months_that_a_spreadsheet_made_days(form, start, count, step, order):
    months = pd.date_range(start, periods=count, freq=step)
    dates = [form.format(as_a_spreadsheet_takes(month)) for month in months]
    series = only(table(dates[::order], numbers(count)[::order]))
    assert_read(series, months)
    assert "spreadsheet" in notices(series)


def test_such_days_in_a_workbook_of_stacked_series():
    days = [as_a_spreadsheet_takes(month).date() for month in MONTHS]
    rows = [[key, *row] for key in ("Tea", "Oil") for row in zip(days, numbers(36), strict=True)]
    assert_read(read_bytes(xlsx(data=[["item", "date", "value"], *rows]))["Oil"], MONTHS)


@pytest.mark.parametrize("step", ["D", "B", "W", "14D"])
@pytest.mark.parametrize("is_sorted_as_text", [False, True])
def test_real_days_of_one_year_stay_days(step, is_sorted_as_text):
    for start, end in [("01-01", "12-31"), ("01-01", "03-25"), ("03-17", "11-02")]:
        days = pd.date_range(f"2025-{start}", f"2025-{end}", freq=step)
        rows = list(zip(days.strftime("%d/%m/%Y"), numbers(len(days)), strict=True))
        text = table(*zip(*(sorted(rows) if is_sorted_as_text else rows), strict=True))
        assert_read(only(text), days)


ZONES = ["Europe/Oslo", "Europe/London", "Asia/Tokyo", "Asia/Kathmandu", "Pacific/Auckland"]


@pytest.mark.parametrize("zone", [*ZONES, "Australia/Sydney", "America/New_York", "UTC"])
@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%S.000Z", "%Y-%m-%d %H:%M:%S+00:00", "unix"])
@pytest.mark.parametrize("step", ["MS", "QS"])
def test_local_month_starts_written_in_utc(zone, form, step):
    starts = pd.date_range("2018-01", periods=24, freq=step)
    utc = starts.tz_localize(zone).tz_convert("UTC")
    dates = [int(each.timestamp()) for each in utc] if form == "unix" else utc.strftime(form)
    assert_read(only(table(dates, numbers(24))), starts)


def test_british_days_in_utc_and_times_that_lost_their_zone():
    days = pd.date_range("2020-01-01", "2020-12-31")
    for dates, zone, form in [(days, "Europe/London", "%FT%TZ"), (MONTHS, "Europe/Oslo", "%F %T")]:
        written = dates.tz_localize(zone).tz_convert("UTC").strftime(form)
        assert_read(only(table(written, numbers(len(dates)))), dates)


@pytest.mark.parametrize("time", ["T23:59:59Z", "T12:00:00Z", "T00:00:00Z", " 16:00"])
def test_month_ends_stay_in_their_month(time):
    ends = (MONTHS + pd.offsets.MonthEnd()).strftime(f"%Y-%m-%d{time}")
    assert_read(only(table(ends, numbers(36))), MONTHS)


@pytest.mark.parametrize(
    "code",
    [
        lambda at, month: f"{month:%Y00%m%m}",
        lambda at, month: f"{month:%Y%m}00",
        lambda at, month: f"{month:%m%Y}",
        lambda at, month: 696 + at,
        lambda at, month: month.toordinal(),
    ],
)
def test_a_time_code_is_not_the_default(code):
    rows = (
        f"{code(at, m)},{m:%b %Y},{v}"
        for at, (m, v) in enumerate(zip(MONTHS, numbers(36), strict=True))
    )
    reading = read("\n".join(["kod,tijdvak,thee", *rows]))
    assert_read(reading[reading.default], MONTHS)


@pytest.mark.parametrize(
    ("form", "step"),
    [
        ("M{:%Y%m}", "MS"),
        ("m{:%Y_%m}", "MS"),
        ("X{:%Y%m}", "MS"),
        ("Q{0.year}{0.quarter}", "QS"),
        ("W{:%G%V}", "W-MON"),
    ],
)
def test_periods_with_their_letter_in_front(form, step):
    periods = pd.date_range("2018-01", periods=60, freq=step)
    labels = list(map(form.format, periods))
    assert_read(only(table(labels, numbers(60))), periods)
    assert_read(only(f"item,{','.join(labels)}\nTea,{','.join(map(str, numbers(60)))}"), periods)


@pytest.mark.parametrize(
    "weeks", [[4, 4, 5] * 4, [4, 5, 4] * 4, [5, 4, 4] * 4, [4] * 13, [16, 12, 12, 12]]
)
@pytest.mark.parametrize("start", ["2016-01-31", "2016-01-02"])
def test_accounting_periods_of_whole_weeks(weeks, start):
    lengths = np.tile(weeks, 8)
    lengths[3 * len(weeks) - 1] += 1  # A year of 53 weeks.
    dates = pd.Timestamp(start) + pd.to_timedelta(np.cumsum([0, *lengths]) * 7, "D")
    series = only(table(dates.date, numbers(len(dates))))
    assert series.tolist() == numbers(len(dates))
    assert abs(series.index - dates).max().days < 92
    gapped = only(table(np.delete(dates.date, 20), np.delete(numbers(len(dates)), 20)))
    assert (len(gapped), np.flatnonzero(gapped.isna()).tolist()) == (len(dates), [20])


def test_retail_months_keep_their_own_dates():
    series = read_series(Path(__file__).with_name("cases") / "retail_445.csv")
    assert [f"{day:%F}" for day in series.index[2:5]] == ["2016-03-27", "2016-05-01", "2016-05-29"]
    assert describe(series).startswith("value: 12 periods a year, 2016-01-31 to")
    assert (len(series), series.sum()) == (96, pytest.approx(111009.7))


def test_other_uneven_weeks_are_still_refused():
    weeks = np.cumsum(np.random.default_rng(0).integers(4, 12, 30))
    dates = pd.Timestamp("2016-01-31") + pd.to_timedelta(7 * weeks, "D")
    with pytest.raises(InputError, match="irregular"):
        only(table(dates.date, numbers(30)))


def grid(titles, headings, seed):
    rows = np.reshape(numbers(36, seed), (3, 12))
    body = (",".join(map(str, [2018 + at, *row])) for at, row in enumerate(rows))
    return "\n".join([*titles, *headings, *body, "", ""])


ENGLISH = "," + ",".join(MONTHS[:12].strftime("%B"))
GERMAN = ",Januar,Februar,März,April,Mai,Juni,Juli,August,September,Oktober,November,Dezember"


@pytest.mark.parametrize("headings", [[ENGLISH], [GERMAN], [GERMAN, ENGLISH], ["Year" + ENGLISH]])
@pytest.mark.parametrize(
    "titles",
    [
        (["Verbraucher", "Consumer prices"], ["Erzeuger", "Producer prices"]),
        (["Consumer prices", "(2015=100)"], ["Producer prices", "(2015=100)"]),
        (["Consumer prices"], ["Producer prices"]),
    ],
)
def test_stacked_grids_answer_to_each_line_of_their_titles(headings, titles):
    reading = read(grid(titles[0], headings, 0) + grid(titles[1], headings, 1))
    assert len(reading) == 2
    for seed, lines in enumerate(titles):
        for line in set(lines) - {"(2015=100)"}:
            assert_read(reading[reading.pick(line)], MONTHS, numbers(36, seed))


@pytest.mark.parametrize("indent", ["", ",", ",,,,,,"])
def test_titles_may_be_centred_under_one_row_of_months(indent):
    first, second = (
        [indent + line for line in each] for each in (["Stand", "Level"], ["Rate", "Change"])
    )
    reading = read("Year" + ENGLISH + "\n" + grid(first, [], 0) + grid(second, [], 1))
    assert list(reading) == ["Level, Stand", "Change, Rate"]
    assert_read(reading["Change"], MONTHS, numbers(36, 1))


def test_stacked_grids_under_different_headings_take_their_titles():
    reading = read(grid(["Consumer prices"], [ENGLISH], 0) + grid(["Erzeuger"], [GERMAN], 1))
    assert list(reading) == ["Consumer prices", "Erzeuger"]
    assert_read(reading["series (2)"], MONTHS, numbers(36, 1))


DATES = list(MONTHS.strftime("%Y-%m"))
BOTH = {"Peru": [1234.5, *numbers(35)], "Chad": numbers(36, 1)}
DOCUMENTS = {
    "names of the set first": [
        {"dataset_name": "Demo", "series_name": k, "period": DATES, "value": v}
        for k, v in BOTH.items()
    ],
    "names one level down": [
        {"title": "Demo", "keys": {"area": k}, "period": DATES, "value": v} for k, v in BOTH.items()
    ],
    "other fields": [{"title": "Demo", "area": k, "x": DATES, "y": v} for k, v in BOTH.items()],
    "shared dates": {
        "labels": DATES,
        "datasets": [{"label": k, "data": v} for k, v in BOTH.items()],
    },
    "dates on an axis": {
        "axis": {"categories": DATES},
        "series": [{"name": k, "data": v} for k, v in BOTH.items()],
    },
    "keyed by name": {k: {"dates": DATES, "values": v} for k, v in BOTH.items()},
    "values keyed by name": {"dates": DATES, "series": BOTH},
}


@pytest.mark.parametrize("layout", DOCUMENTS)
@pytest.mark.parametrize("count", [36, 8])
def test_json_with_parallel_lists_for_several_series(layout, count):
    def shortened(node):
        return {k: v[:count] if isinstance(v, list) else v for k, v in node.items()}

    reading = read(json.dumps(json.loads(json.dumps(DOCUMENTS[layout]), object_hook=shortened)))
    assert len(reading) == 2
    for name, values in BOTH.items():
        assert_read(reading[reading.pick(name)], MONTHS[:count], values[:count])


def test_json_pages_of_one_series_stay_one():
    pages = [
        {"name": "Peru", "x": DATES[at : at + 18], "y": numbers(36)[at : at + 18]} for at in (0, 18)
    ]
    assert_read(only(json.dumps(pages)), MONTHS)


BODY = "".join(f"{d},{a},{b}\n" for d, a, b in zip(DATES, *BOTH.values(), strict=True))


@pytest.mark.parametrize(
    "headings",
    [
        ",x.rate{A0},x.rate{B0}\nOverview,Peru rate,Chad rate\n",
        "Date,x.rate{A0},x.rate{B0}\n,Peru,Chad\n",
        ",Peru rate,Chad rate\nDate,x.rate{A0},x.rate{B0}\n",
        "Date,x.rate{A0},x.rate{B0}\nUnit,Percent,Basis points\n,Peru rate,Chad rate\n",
    ],
)
def test_codes_are_named_by_their_descriptions_too(headings):
    reading = read(headings + BODY)
    assert_read(reading[reading.pick("Chad")], MONTHS, BOTH["Chad"])
    assert reading["x.rate{B0}"].tolist() == BOTH["Chad"]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Men,Women\nNorth\n" + BODY,
        "Date,Men,Women\n,,\nNorth,,\n,,\n" + BODY,
        "Date,Men,Women\n,,\n,North,\n,,\n" + BODY,
        "Date,Men,Women\n\n,,North\n" + BODY,
        f",{','.join(DATES)}\nNorth\n"
        + "".join(
            f"{k},{','.join(map(str, v))}\n"
            for k, v in zip(["Men", "Women"], BOTH.values(), strict=True)
        ),
    ],
)
def test_a_region_under_the_headings_names_every_series(text):
    assert list(read(text)) == ["Men, North", "Women, North"]


@pytest.mark.parametrize(
    ("encoding", "language"),
    [("cp932", "ja"), ("gb18030", "zh"), ("cp1251", "ru"), ("cp1253", "el")],
)
def test_the_library_names_the_code_page_of_a_long_text(encoding, language, monkeypatch):
    monkeypatch.delattr("lpdash.reading.cells.code_pages._guess")
    codes = (
        "AR AT AU BE BR CA CH DE DK EG ES FI FR GR IE IN IT JP KE MX NL NO PE PL PT SE TR".split()
    )
    names = [Locale(language).territories[code] for code in codes]
    rows = (f"{2000 + n}" + f",{n}.5" * len(names) for n in range(9))
    assert (
        list(read_bytes("\n".join([",".join(["year", *names]), *rows]).encode(encoding))) == names
    )


def test_a_region_follows_the_indicator_and_the_shorter_names_still_work():
    reading = read("Indicator,Birth rate\n\nDate,Men,Women\nNorth\n" + BODY)
    assert list(reading) == ["Men, Birth rate, North", "Women, Birth rate, North"]
    assert reading["Women"].tolist() == reading["Women, Birth rate"].tolist() == BOTH["Chad"]
