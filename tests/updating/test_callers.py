"""Python, both commands and both views take one way, and so give one result."""

import io
import json
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lpdash
from lpdash.cli import main
from lpdash.many import update_many
from lpdash.updating import read_export
from lpdash.web import create_app
from tests.many.page import ask
from tests.renderer import Visitor, over_flask

RNG = np.random.default_rng(1)
EDITS = "auto,outlier:2008-Q3,none:2005-Q2"


def raw_series():
    dates = pd.date_range("2001", periods=33, freq="QS", name="date")
    values = 100 + RNG.normal(size=33).cumsum() + np.resize([8, -3, -9, 4], 33)
    values[[17, 24]] += 25
    new = pd.DataFrame({"sales": values}, dates)
    return new[:-1] + np.r_[np.zeros(30), 0.4, -0.3][:, None], new


def vintages():
    """Each value is revised in its next three releases."""
    dates = pd.date_range("2001", periods=91, freq="MS", name="observation_date")
    final, errors = 100 + RNG.normal(size=91).cumsum(), RNG.normal(size=91)
    releases = {}
    for n in range(20, 92):
        doubt = np.clip(np.arange(n) - n + 4, 0, None) / 6
        name = f"JOBS_{dates[n - 1] + pd.DateOffset(months=1):%Y%m%d}"
        releases[name] = pd.Series(final[:n] + doubt * errors[:n], dates[:n])
    new = pd.DataFrame(releases)
    return new.iloc[:-1, :-1], new


CASES = {
    "a season and edited shocks": (raw_series(), f"trend --preset agency --shocks {EDITS}"),
    "vintages": (vintages(), "trend --h 4 --vintages --shocks auto"),
    "fitted weights": (vintages(), "trend --all --h 4 --vintages --family fitted"),
    "a file's filter": (raw_series(), f"choose --h 2 --use fitted --seasonal stl --shocks {EDITS}"),
}


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(words):
    assert main([*words.split(), "--output", "now.xlsx"]) == 0
    return Path("now.xlsx").read_bytes()


def upload(name):
    return name, Path(name).read_bytes()


def series_view_update(client):
    tab = Visitor(over_flask(client)).open("series")
    previous = tab.read(upload("last.xlsx")[1], "last.xlsx")["previous"]
    preamble = json.dumps({"previous": previous, "required": True}).encode()
    headers = {"X-Reading": quote('{"file": "new.csv"}'), "X-Preamble": len(preamble)}
    reply = client.post("/_page/read", data=preamble + upload("new.csv")[1], headers=headers).json
    tab.hold(reply["upload"]).edit([("previous", "1")])
    assert not tab.complaints
    return tab


def assert_holds(workbook, expected):
    (saved,) = read_export(workbook).series
    assert_allclose(saved.table["trend"], expected.trend, rtol=1e-10, err_msg=str(saved.settings))
    assert_allclose(saved.filters[0].weights, expected.filter().weights, atol=1e-10)
    assert [shock[:2] for shock in saved.shocks] == expected.shock_list
    assert saved.direction == expected.direction
    assert saved.replayed_releases == (expected.releases is not None)


@pytest.mark.parametrize("case", CASES)
def test_every_caller_gives_the_same_update(client, case):
    (old, new), last_month = CASES[case]
    old.to_csv("old.csv")
    new.to_csv("new.csv")
    Path("last.xlsx").write_bytes(command(f"{last_month} old.csv"))
    expected = lpdash.update("last.xlsx", "new.csv")
    sentence = expected.update_report.sentence
    assert expected.changes["revised_data"].iloc[-1] != 0
    assert (expected.releases is not None) == ("--vintages" in last_month)
    if EDITS in last_month:
        assert expected.prepared.adjusted_by
        assert ("outlier", "2008-Q3") in expected.shock_list
        assert "2005-Q2" not in dict(map(reversed, expected.shock_list))

    tab = series_view_update(client)
    assert sentence in tab.text("last-month")
    assert expected.finding in tab.text("series-view")
    update_many("last.xlsx", lpdash.read_all("new.csv"), jobs=1).save("python.xlsx")
    for workbook in (
        command("trend new.csv --previous last.xlsx"),
        command("trend new.csv --all --previous last.xlsx"),
        upload("python.xlsx")[1],
        tab.download("workbook")[1],
        ask(client, file=upload("new.csv"), previous=upload("last.xlsx")).download("workbook"),
    ):
        assert_holds(workbook, expected)
        sheets = pd.read_excel(io.BytesIO(workbook), None, engine="calamine").values()
        assert any(sentence in str(cell) for each in sheets for cell in each.to_numpy().flat)


def test_every_caller_gives_the_same_first_month(client):
    CASES["a season and edited shocks"][0][1].to_csv("new.csv")
    settings = {"preset": "agency", "h": "2", "seasonal": "stl", "shocks": EDITS}
    flags = " ".join(f"--{name} {text}" for name, text in settings.items())
    query = "&".join(f"{name}={text}" for name, text in settings.items())
    shocks = ["auto", ("outlier", "2008-Q3"), ("none", "2005-Q2")]
    y = lpdash.read_series("new.csv")
    expected = lpdash.analyze(y, 2, "musgrave", preset="agency", seasonal="stl", shocks=shocks)
    tab = Visitor(over_flask(client)).open("series").upload(upload("new.csv")[1])
    tab.edit([*settings.items(), ("family", "Musgrave")])
    for workbook in (
        command(f"trend new.csv --family musgrave {flags}"),
        command(f"trend new.csv --all --family musgrave {flags}"),
        command(f"choose new.csv --use musgrave {flags}"),
        tab.download("workbook")[1],
    ):
        assert_holds(workbook, expected)
    # The page has no list of shocks for a whole file.
    searched = lpdash.analyze(y, 2, "musgrave", preset="agency", seasonal="stl")
    page = ask(client, f"{query}&use=musgrave", file=upload("new.csv"))
    assert_holds(page.download("workbook"), searched)
