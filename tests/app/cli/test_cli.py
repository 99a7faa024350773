import csv
import json
import re
import socket
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import emcore
from dashboard.cli import main
from support import PERIODS, ROOT, SAMPLES, edi, profile_files, tensor

EXAMPLES = ROOT / "emcore" / "datasets"
TABLE_2 = EXAMPLES / "schlumberger.csv"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        with pytest.raises(SystemExit) as end:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert end.value.code == status, printed.err
        return printed

    return run


def test_info(run, tmp_path):
    (tmp_path / "a.dat").write_text(edi(head="DATAID=[bold]x"))
    (site,) = json.loads(run("info", "a.dat", "--json").out)["sites"]
    assert (site["station"], site["lat"]) == ("[bold]x", None)
    assert_allclose(site["period_s"], PERIODS)
    assert_allclose(np.subtract(site["phase_xy"], site["phase_yx"]), 180)
    assert "[bold]x: MT sounding" in run("info", "a.dat").out
    (site,) = json.loads(run("info", TABLE_2, "--json").out)["sites"]
    assert (site["ab2_m"][0], site["mn2_m"][0], round(site["rho_a"][0])) == (5, None, 838)


def test_invert(run):
    layers = ["--layers", 45, "--top", 1, "--bottom", 1e5]
    result = json.loads(run("invert", TABLE_2, "--start", 1e5, *layers, "--json").out)
    assert (result["converged"], result["iterations"]) == (True, 6)
    assert result["roughness"] == pytest.approx(1.318, rel=0.01)
    assert_allclose(np.cumsum(result["thickness_m"]), np.geomspace(1, 1e5, 44))
    frozen = json.loads((SAMPLES / "result-v1.json").read_text())
    assert frozen.keys() <= result.keys()
    assert_allclose(result["resistivity_ohm_m"], frozen["resistivity_ohm_m"], rtol=0.01)
    assert "Converged in" in run("invert", TABLE_2).out


def test_an_unreachable_target_and_the_floor_are_stated(run):
    printed = run("invert", TABLE_2, "--target", 0.2, "--floor", 0.12, "--json")
    assert json.loads(printed.out)["converged"] is False
    assert "not reached" in printed.err
    assert "Error floor: 12 %" in printed.err


def test_out_writes_files_and_replaces_none_unasked(run, tmp_path):
    files = [EXAMPLES / "joint-mt.csv", EXAMPLES / "joint-schlumberger.csv"]
    run("invert", *files, "--out", "fit")
    result = json.loads((tmp_path / "fit/result.json").read_text())
    model, response = (
        list(csv.DictReader((tmp_path / "fit" / name).read_text().splitlines()))
        for name in ("model.csv", "response.csv")
    )
    assert_allclose([float(row["resistivity_ohm_m"]) for row in model], result["resistivity_ohm_m"])
    assert [row["period_s"] != "" for row in response] == [True] * 23 + [False] * 24
    assert "--force" in run("invert", TABLE_2, "--out", "fit", status=2).err
    assert json.loads((tmp_path / "fit/result.json").read_text()) == result
    run("invert", TABLE_2, "--out", "fit", "--force")
    assert json.loads((tmp_path / "fit/result.json").read_text()) != result


def test_a_name_stays_text_in_a_spreadsheet(run, tmp_path):
    (tmp_path / "a.edi").write_text(edi(head='DATAID="=1+1"'))
    run("invert", "a.edi", "--out", "m.csv")
    assert (tmp_path / "m-response.csv").read_text().splitlines()[1].startswith("'=1+1,")


def test_choosing_a_site(run, tmp_path):
    (tmp_path / "v.csv").write_text("AB/2,S1,S2\n1,10,20\n2,10,20\n")
    result = json.loads(run("invert", "v.csv", "--site", "S2", "--json").out)
    assert_allclose(result["resistivity_ohm_m"], 20, rtol=1e-4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["info", "absent.edi", "--json"], "absent.edi: no such file"),
        (["invert", "."], "holds no files"),
        (["invert", TABLE_2, "--start", "-5"], "starting resistivity"),
        (["invert", TABLE_2, "--form", "cubic"], "no data form 'cubic'"),
        (["invert", TABLE_2, "--site", "S9"], "no site 'S9'"),
        (["invert", TABLE_2, "--out", TABLE_2], "the data themselves"),
        (["reproduce", "table9"], "no figure 'table9'"),
    ],
)
def test_bad_input_exits_with_one_message(run, arguments, cause):
    printed = run(*arguments, status=2)
    assert printed.out == ""
    assert cause in printed.err
    assert len(printed.err.splitlines()) == 1


def test_a_port_in_use(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        printed = run("--port", taken.getsockname()[1], "--no-browser", status=2)
    assert "already in use" in printed.err


@pytest.mark.slow
def test_reproduce_says_what_does_not_hold(run):
    printed = run("reproduce", "--json")
    rows = {row["id"]: row for row in json.loads(printed.out)}
    failing = {name for name, row in rows.items() if not row["holds"]}
    assert failing == {
        "table1-second-rms",
        "table1-roughness",
        "schlumberger-deep-drop",
        "neukirch-anisotropy-gain",
        "neukirch-skin-depth",
        "neukirch-weights-choose",
    }
    assert all(f"{name} does not hold" in printed.err and rows[name]["note"] for name in failing)
    assert rows["table1-first-rms"]["computed"] == pytest.approx(6.14, abs=0.01)


def test_starting_up_waits_for_nothing_heavy():
    code = "import sys, emcore, dashboard.cli; print({'numba', 'scipy', 'panel'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.slow
def test_one_sounding_is_inverted_without_waiting_for_numba(tmp_path):
    (tmp_path / "site.edi").write_text(edi())
    command = [sys.executable, "-X", "importtime", "-m", "dashboard", "invert", "site.edi"]
    done = subprocess.run(command, cwd=tmp_path, text=True, capture_output=True, check=True)
    assert "Converged" in done.stdout
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"numba", "scipy.interpolate", "matplotlib", "panel", "xarray", "pyproj"}


@pytest.mark.slow
def test_profile(run, tmp_path):
    files = profile_files(strike=20)
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    quick = ["--periods-a-decade", 1, "--refinement", 0.5, "--layers", 10, "--target", 3]
    printed = run("profile", *files, *quick, "--out", "section", "--plot", "a.svg", "--json")
    assert "Distance (m)" in (tmp_path / "a.svg").read_text()
    result = json.loads(printed.out)
    assert (result["converged"], round(result["rms"])) == (True, 3)
    assert np.shape(result["resistivity_ohm_m"]) == (10, len(result["y_edges_m"]) - 1)
    assert "Strike is 20°" in printed.err
    assert (
        (tmp_path / "section/response.csv").read_text().splitlines()[1].startswith("Profile,P0,TE")
    )
    (tmp_path / "lost.edi").write_text(edi())
    assert "Test site has no position" in run("profile", *files, "lost.edi", status=2).err


def test_distortion_takes_many_files_and_goes_on_past_a_bad_one(run, tmp_path):
    (tmp_path / "a.edi").write_text(edi(emcore.tensor.distortion_tensor(30, -10, 5) @ tensor()))
    found = json.loads(run("distortion", "a.edi", "--samples", 30, "--out", "fixed", "--json").out)
    assert_allclose(
        [found[f"{name}_deg"] for name in ("twist", "shear", "anisotropy")], [30, -10, 5], atol=0.5
    )
    assert 0 < found["twist_spread_deg"] < 1
    assert_allclose(
        emcore.read(tmp_path / "fixed/a-corrected.edi", component="yx").values,
        tensor()[:, 0, 1],
        rtol=0.03,
    )
    printed = run("distortion", TABLE_2, "a.edi", "--samples", 5, "--json", status=2)
    assert [site["station"] for site in json.loads(printed.out)["sites"]] == ["Test site"]
    assert "schlumberger.csv: distortion needs an MT site" in printed.err


def test_the_other_methods(run, tmp_path):
    bound = json.loads(run("invert", EXAMPLES / "coprod.csv", "--method", "bound", "--json").out)
    assert (round(bound["rms"], 3), len(bound["depth_m"])) == (0.693, 3)
    few = json.loads(run("invert", TABLE_2, "--method", "marquardt", "--layers", 6, "--json").out)
    assert (len(few["resistivity_ohm_m"]), np.shape(few["correlation"])) == (6, (11, 11))
    start = ["--resistivity", "2000,15,9000,2000", "--thickness", "2,80,9000", "--fix", "r1,h3"]
    assert (
        "4 layers fit"
        in run("invert", TABLE_2, "--method", "marquardt", *start, "--out", "m.json").out
    )
    held = json.loads((tmp_path / "m.json").read_text())
    assert_allclose([held["resistivity_ohm_m"][0], held["thickness_m"][2]], [2000, 9000])
    assert "conjugate gradients" in run("invert", TABLE_2, "--method", "nlcg").out
    assert "go together" in run("invert", TABLE_2, "--fix", "r1", status=2).err


def test_unclear_columns_are_shown_and_then_named(run, tmp_path):
    (tmp_path / "a.txt").write_text("1 10\n3 12\n10 20\n")
    assert "3  12\n10  20\nName its 2 columns with --columns" in run("info", "a.txt", status=2).err
    printed = run("invert", "a.txt", "--columns", "ab2,rho", "--json")
    assert json.loads(printed.out)["response"][0]["rho_a_ohm_m"] == [10, 12, 20]


@pytest.mark.parametrize("method", ["occam", "marquardt", "bound"])
@pytest.mark.slow
def test_reports_and_plots_hold_a_files_text_as_text(run, tmp_path, method):
    (tmp_path / "a.edi").write_text(edi(head=r'DATAID="=<script>$\x$"'))
    outputs = "--report", "r.html", "--plot", "p.png", "--out", "m.csv"
    run("invert", "a.edi", "--method", method, "--target", 1.2, *outputs)
    report = (tmp_path / "r.html").read_text()
    assert "&lt;script&gt;" in report
    assert not re.search('<script|(src|href)="(?!data:)', report)
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads((tmp_path / "m-result.json").read_text())["settings"]["target"] == 1.2
    assert "\n'=<script>" in (tmp_path / "m-response.csv").read_text()
    assert "--force" in run("invert", "a.edi", "--report", "r.html", status=2).err


@pytest.mark.slow
def test_converted_files_make_the_same_profile(run, tmp_path):
    files = profile_files(strike=0)
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    wanted = emcore.profile_data([emcore.read_sites(name)[0] for name in files])
    for form in "modem", "mare2dem":
        run("convert", *files, "--to", form, "--out", form)
        data = emcore.profile_data(emcore.read_sites(form))
        assert_allclose(data.values, wanted.values, rtol=1e-4)
        assert_allclose(data.survey.y, wanted.survey.y, atol=1)
    run("convert", "modem", "--to", "edi", "--out", "back")
    assert len(list(tmp_path.glob("back/P?.edi"))) == 5
    assert "--force" in run("convert", "modem", "--to", "edi", "--out", "back", status=2).err


@pytest.mark.slow
def test_each_sounding_of_a_folder_gets_its_own_model(run, tmp_path):
    (folder := tmp_path / "survey").mkdir()
    (folder / "a.1.edi").write_text(edi())
    (folder / "notes.edi").write_text("")
    (folder / "sheet.csv").write_text("AB/2,SE1,SE2\n1,10,200\n3,10,200\n9,10,200\n")
    arguments = "invert", "survey", "--each", "--out", "out", "--plot", "fit.svg", "--json"
    printed = run(*arguments, status=2)
    assert "notes.edi: the file is empty" in printed.err
    sites = {site["name"]: site for site in json.loads(printed.out)["sites"]}
    assert list(sites) == ["a_1", "sheet-SE1", "sheet-SE2"]
    assert_allclose(sites["sheet-SE2"]["resistivity_ohm_m"], 200, rtol=1e-3)
    assert sites["a_1"]["rms"] == emcore.occam(emcore.read(folder / "a.1.edi")).rms
    for name in sites:
        written = {path.name for path in (tmp_path / "out" / name).iterdir()}
        assert written == {"model.csv", "response.csv", "result.json", "fit.svg"}
    assert "exists" in run(*arguments, status=2).err
    assert "--each" in run("invert", folder / "a.1.edi", folder / "sheet.csv").err


def test_options_that_do_not_apply_are_named(run, tmp_path):
    (tmp_path / "a.edi").write_text(edi())
    notes = run("invert", "a.edi", "--sea-depth", 100, "--columns", "a,b").err
    assert "Not for MT data: sea_depth" in notes
    assert "no table" in notes


@pytest.mark.slow
def test_a_sweep_takes_files_as_it_is_told(run, tmp_path):
    (tmp_path / "bare.txt").write_text("1 10\n3 20\n9 40\n27 30\n")
    run("sweep", "bare.txt", "--columns", "AB/2,rho", "--workers", 1, "--out", "s.csv")
    (row,) = csv.DictReader((tmp_path / "s.csv").read_text().splitlines())
    alone = emcore.occam(emcore.read(tmp_path / "bare.txt", columns="AB/2,rho"))
    assert float(row["roughness"]) == pytest.approx(alone.roughness, rel=0.02)


def test_a_site_that_modem_cannot_hold_is_not_dropped_unsaid(run, tmp_path):
    (tmp_path / "a.edi").write_text(edi())
    (tmp_path / "b.csv").write_text("period,rho\n1,10\n10,20\n")
    assert (
        "b has nothing"
        in run("convert", "a.edi", "b.csv", "--to", "modem", "--out", "m.dat", status=2).err
    )
    (tmp_path / "b.csv").write_text("period,rho,phase\n1,10,45\n10,20,\n")
    assert "1 values" in run("convert", "a.edi", "b.csv", "--to", "modem", "--out", "n.dat").err
