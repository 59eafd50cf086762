"""A save loses nothing, and what lpdash writes it can read again."""

import errno
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lpdash
from lpdash import InputError
from lpdash.exports.files import LONGEST_CELL, xlsx_file
from lpdash.exports.saving import check_room
from lpdash.reading import MAX_FILE_BYTES
from lpdash.updating import read_export

GDP = "trend example:gdp --h 4 --family QL"


def test_a_save_that_fails_leaves_last_months_workbook_whole(run, monkeypatch):
    def disk_is_full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    run(f"{GDP} --end 2009-Q1 --output last.xlsx")
    before = Path("last.xlsx").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", disk_is_full)
        refusal = run("trend example:gdp --previous last.xlsx --output last.xlsx").refusal()
    assert "Cannot save last.xlsx: No space" in refusal
    assert ([each.name for each in Path().iterdir()], Path("last.xlsx").read_bytes()) == (
        ["last.xlsx"],
        before,
    )
    assert run("trend example:gdp --previous last.xlsx --output last.xlsx").status == 0
    assert read_export("last.xlsx").series[0].end == "2009-Q3"


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX's")
def test_a_save_keeps_a_link_and_the_files_mode(run):
    Path("real.csv").touch(0o600)
    Path("link.csv").symlink_to("real.csv")
    run(f"{GDP} --output link.csv")
    assert Path("link.csv").is_symlink()
    assert Path("real.csv").read_text().startswith("date,")
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("command", ["trend", "choose"])
def test_neither_the_data_nor_the_weights_are_saved_over(run, command):
    Path("w.csv").write_text(weights := run("weights QL --h 4 --q all").out)
    lpdash.read_example("gdp").to_csv("data.csv")
    for name, what in [("./w.csv", "your weights"), ("data.csv", "the data")]:
        assert what in run(f"{command} data.csv --filters w.csv --output {name}").refusal()
    assert Path("w.csv").read_text() == weights


def test_a_repeated_flag_adds_to_its_list(run):
    flags = "--shocks shift:2008-Q4 --shocks outlier:2001-Q3 --exclude 2008..2009 --exclude 2001"
    run(f"{GDP} {flags} --end 2009-Q1 --output last.xlsx")
    kept = run("trend example:gdp --previous last.xlsx --json").json()["settings"]
    assert kept["shocks"] == "outlier:2001-Q3,shift:2008-Q4"
    analysis = lpdash.update("last.xlsx", lpdash.read_example("gdp"))
    assert set(analysis.frame.index[analysis.excluded].year) == {2001, 2008, 2009}


@pytest.mark.parametrize(
    ("rows", "why"), [([["x" * (LONGEST_CELL + 1)]], "characters"), ([[1] * 16_385], "columns")]
)
def test_a_sheet_that_does_not_fit_is_refused_and_not_cut(rows, why):
    with pytest.raises(InputError, match=f"“wide” does not fit.*{why}"):
        xlsx_file("a", {"wide": rows})


def test_weights_too_long_for_one_cell_are_read_back_whole(run):
    Path("w.csv").write_text(run("weights QL --h 45 --q all").out)
    assert (
        run("trend example:indicators --all --jobs 1 --filters w.csv --output a.xlsx").status == 0
    )
    export = read_export("a.xlsx")
    assert len(export.record["filters"]) > LONGEST_CELL
    for ours, saved in zip(export.settings.family, export.series[0].filters, strict=True):
        np.testing.assert_allclose(ours.weights, saved.weights, atol=1e-15)


def test_json_beyond_the_limit_on_uploads_is_read(run):
    text = run("trend example:gdp --all --h 4 --json").out
    Path("many.json").write_text(text.replace('"saved"', " " * MAX_FILE_BYTES + '"saved"'))
    assert Path("many.json").stat().st_size > MAX_FILE_BYTES
    assert read_export("many.json").series[0].name == "Real GDP"


def test_a_workbook_too_large_to_read_back_is_refused_before_the_work(run):
    values = np.random.default_rng(0).normal(size=(20, 200)).round(2)
    table = pd.DataFrame(values, pd.period_range("2001", periods=20, freq="M"))
    table.add_prefix("s").to_csv("a.csv")
    assert "Use --json" in run("trend a.csv --all --h 144 --output a.xlsx").refusal()
    check_room(8_000, 6)
    with pytest.raises(InputError, match="these are 10,000"):
        check_room(10_000, 6)
