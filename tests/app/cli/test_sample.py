import csv
import json
import signal

import numpy as np
import pytest
import xarray

import emcore
from dashboard.cli import main
from dashboard.models import Scenario

pytestmark = pytest.mark.slow
QUICK = "--layers", "2", "--max-steps", "1000"
SPACING = np.geomspace(1, 300, 10)


def run(capsys, *arguments, status=0):
    with pytest.raises(SystemExit) as end:
        main(["sample", *map(str, arguments)])
    said = capsys.readouterr()
    assert end.value.code == status, said.err
    return said


@pytest.fixture
def sheet(tmp_path):
    """100 Ω·m down to 10 m, over 10 Ω·m."""
    values = emcore.DCSurvey(SPACING).predict(emcore.LayeredEarth([100, 10], [10]))
    rows = "".join(f"{a},{rho}\n" for a, rho in zip(SPACING, values, strict=True))
    (path := tmp_path / "ves.csv").write_text(f"AB/2,rho\n{rows}")
    return path


def test_it_gives_the_draws_that_emcore_does_and_answers_from_them(sheet, capsys):
    out = sheet.parent / "out"
    asked = "--between", "5,40", "--under", "30", "--resistivity", "1,1000", "--seed", "4"
    found = json.loads(run(capsys, sheet, "--layers", "2", *asked, "--json", "--out", out).out)
    expected = emcore.sample(emcore.read(sheet), layers=2, resistivity=(1, 1000), seed=4)
    assert found["converged"]
    assert found["p50_ohm_m"] == emcore.posterior_summary(expected)["p50_ohm_m"]
    assert found["question"]["chance"] == {"everywhere": 0, "on_average": 1, "somewhere": 1}
    conductance = found["question"]["conductance_s"]
    assert conductance["p05"] < 5 / 100 + 30 / 10 < conductance["p95"]
    assert xarray.load_datatree(out / "posterior.nc").attrs["seed"] == "4"
    tables = {
        name: list(csv.DictReader((out / f"{name}.csv").read_text().splitlines()))
        for name in ("interfaces", "responses")
    }
    likeliest = max(tables["interfaces"], key=lambda row: float(row["probability"]))
    assert float(likeliest["top_m"]) == pytest.approx(10, rel=0.15)
    for row in tables["responses"]:
        assert float(row["draw_20"]) == pytest.approx(float(row["observed"]), rel=0.15)


def test_a_scenario_gives_its_settings_and_a_short_run_says_it_has_not_converged(tmp_path, capsys):
    scenario = Scenario()
    asked = {"top": 6e4, "bottom": 2e4, "seed": 5, "against_exact": True, "most": 9}
    scenario.change(data={"source": "coprod"}, posterior=asked)
    (saved := tmp_path / "saved.json").write_text(scenario.to_json())
    report = tmp_path / "report.html"
    said = run(capsys, saved, "--max-steps", "1000", "--seed", "6", "--json", "--report", report)
    found = json.loads(said.out)
    assert (found["seed"], found["prior"]["layers"], found["converged"]) == (6, [2, 9], False)
    assert (found["question"]["top_m"], found["exact"]["form"]) == (2e4, "real-imag")
    assert said.err.splitlines()[-1].startswith("Not converged")
    for words in (
        "Posterior of COPROD",
        "Not converged",
        "20\u202f000 and 60\u202f000 m",
        "truly exact",
    ):
        assert words in report.read_text()


def test_each_sounding_gets_its_folder_and_a_bad_file_does_not_stop_them(sheet, capsys):
    (sheet.parent / "bad.csv").write_text("nothing here")
    out = sheet.parent / "out"
    said = run(capsys, sheet.parent, "--each", *QUICK, "--out", out, "--json", status=2)
    assert [site["name"] for site in json.loads(said.out)["sites"]] == ["ves"]
    assert (out / "ves" / "bands.csv").exists() and "bad.csv" in said.err


def test_ctrl_c_keeps_what_there_is(sheet, capsys, monkeypatch):
    steps, handler = emcore.sample_steps, signal.getsignal(signal.SIGINT)

    def interrupted(*arguments, **settings):
        for so_far in steps(*arguments, **settings):
            if so_far:
                signal.raise_signal(signal.SIGINT)
            yield so_far

    monkeypatch.setattr(emcore, "sample_steps", interrupted)
    said = run(capsys, sheet, "--out", sheet.with_suffix(".nc"), status=130)
    assert "Not converged" in said.out and "Stopped" in said.err
    assert xarray.load_datatree(sheet.with_suffix(".nc")).attrs["converged"] == 0
    assert signal.getsignal(signal.SIGINT) is handler

    sheet.with_name("other.csv").write_bytes(sheet.read_bytes())
    said = run(capsys, sheet, sheet.with_name("other.csv"), "--each", "--json", status=130)
    assert [site["name"] for site in json.loads(said.out)["sites"]] == ["ves"]
    assert "too soon for 1 of the 2 soundings" in said.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--layers two", "--layers takes numbers"),
        ("--layers 2.5", "whole number"),
        ("--layers nan", "layers"),
        ("--depth 100,10", "from low to high"),
        ("--scale-range 2", "from low to high"),
        ("--under 30", "needs an interval"),
        ("--between 20", "two numbers"),
        ("--between 40,20", "must lie above"),
        ("--between 20,nan", "depth of the question"),
        ("--between 20,40 --under -1", "resistivity"),
        ("--max-steps 5", "limit on steps"),
        ("--plot fit.jpg", "--plot takes"),
    ],
)
def test_bad_flags_are_refused_by_name(sheet, capsys, flags, cause):
    assert cause in run(capsys, sheet, *flags.split(), status=2).err


def test_a_report_is_refused_a_posterior_of_no_site(sheet, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["report", str(sheet), "--posterior", "well", "--out", str(sheet.parent / "r.html")])
    assert "--posterior: no one site is called 'well'" in capsys.readouterr().err
