import csv
import json
import os
import sys

import pytest
from numpy.testing import assert_allclose

import emcore
from dashboard.cli import main
from tem_files import TIME, decay, temfast


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Gives the status, what was printed, and what was said."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.tem").write_text(temfast(decay("coincident")))

    def command(words):
        with pytest.raises(SystemExit) as ended:
            main(words.split())
        return ended.value.code, *capsys.readouterr()

    return command


def test_info_has_the_files_times_whatever_the_ramp(run):
    (site,) = json.loads(run("info a.tem --json --ramp-us 13 --turns 2")[1])["sites"]
    assert (site["method"], site["elevation_m"], site["set_aside"][0]) == ("TEM", None, "ramp")
    assert_allclose(site["time_s"], TIME)
    assert_allclose(site["dbdt"], decay("coincident") / 4, rtol=1e-3)


def test_convert_writes_a_table_with_the_settings_and_refuses_mt_formats(run):
    assert run("convert a.tem --to csv --out a.csv --ramp-us 2")[0] == 0
    assert_allclose(emcore.read("a.csv").survey.time, TIME - 2e-6)
    for to in "edi", "modem", "mare2dem":
        status, _, said = run(f"convert a.tem --to {to} --out b")
        assert (status, "cannot hold TEM data, such as A1: use --to csv" in said) == (2, True)


def test_files_are_written_after_the_reader_of_a_pipe_has_left(run, tmp_path, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        patch.setattr(sys, "stderr", pipe)
        status, *_ = run("invert a.tem --out results")
    assert status == 0 and (tmp_path / "results" / "result.json").exists()


@pytest.mark.slow
def test_a_sweep_takes_import_settings_and_can_vary_the_ramp(run, tmp_path):
    status, _, said = run("sweep a.tem --gain 2 --vary ramp_us=1,3 --workers 1 --out s.csv")
    assert status == 0, said
    for row in csv.DictReader((tmp_path / "s.csv").read_text().splitlines()):
        data = emcore.read("a.tem", gain=2, ramp_us=row["ramp_us"])
        assert float(row["roughness"]) == pytest.approx(emcore.occam(data).roughness, rel=0.02)
    assert "no effect" in run("sweep --vary ramp_us=1,3 --out t.csv")[2]
