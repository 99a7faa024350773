"""A folder as a hydrogeologist keeps it: sheets, positions in UTM, and a driller's log."""

import json

import numpy as np
import pytest

import emcore
from dashboard.cli import main
from dashboard.models import Scenario
from dashboard.reports.project.soundings import Fits, subjects
from dashboard.reports.project.wording import data_notes
from emcore.field.location import UTM, Location
from emcore.field.site import Datum
from emcore.field.utm_grid import completed
from emcore.io.boreholes.reader import is_log_table
from emcore.steps import finish

AB2 = np.geomspace(1, 200, 12).round(2)
RHO = emcore.DCSurvey(AB2).predict(emcore.LayeredEarth([200, 20], [8]))
SHEET = "AB/2,rho\n" + "".join(f"{a},{r}\n" for a, r in zip(AB2, RHO, strict=True))
LOG = "Borehole,Easting,Northing,From,To,Description\nBH1,445224,8117318,0,8,Sand\n,,,8,20,Clay\n"
GPS = "Point,Easting,Northing,Zone\nV1,445200,8117300,35K\nV2,445280,8117360,35K\n"
FOLDER = {"V1.csv": SHEET, "V2.csv": SHEET, "gps.csv": GPS, "log.csv": LOG}


def dropped(files):
    scenario = Scenario()
    return scenario, scenario.project.add({name: text.encode() for name, text in files.items()})


def run(*arguments):
    with pytest.raises(SystemExit) as end:
        main([str(each) for each in arguments])
    return end.value.code


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "job").mkdir()
    for name, text in FOLDER.items():
        (tmp_path / "job" / name).write_text(text)
    return tmp_path


def test_a_log_that_comes_with_the_sheets_stands_on_their_grid():
    scenario, arrival = dropped(FOLDER | {"second.csv": LOG})
    assert (arrival.logs, list(scenario.project.files)) == ("log.csv", ["V1.csv", "V2.csv"])
    assert arrival.refusals == {"second.csv": "put all the logs in one table: only log.csv is used"}
    (hole,) = scenario.line_section.layout().boreholes
    assert hole.distance == pytest.approx(30, abs=0.05)


def test_soundings_fitted_layers_and_prose_are_no_logs():
    with_resistivity = "well,top,bottom,resistivity\nA,0,5,20\n"
    assert is_log_table(with_resistivity.encode(), "a.csv")
    unclear = "AB/2,first,second\n1,10,3\n2,12,4\n3,14,5\n"
    layers = "site,layer,label,top_m,bottom_m\nA,1,Sand,0,5\n"
    prose = "The line runs from the gate to the river\nin 5 soundings", "from top to bottom\nof it"
    for text in f"{SHEET}\n{LOG}", f"{unclear}\n{LOG}", layers, GPS, *prose:
        assert not is_log_table(text.encode(), "a.csv")


def test_a_typed_position_takes_the_zone_of_the_other_sites():
    scenario, _ = dropped(FOLDER | {"V3.csv": SHEET})
    scenario.overview.place("V3.csv", {"x": 445360, "y": 8117420})
    site = scenario.project.current().placed("V3.csv")
    assert (site.latitude, site.longitude) == UTM(35, True, 8117420, 445360).degrees()
    scenario.overview.place("V3.csv", {"x": None, "y": None})
    assert scenario.project.current().placed("V3.csv").location == Location()


def test_only_a_position_on_the_same_utm_grid_is_completed():
    beyond_the_edge = UTM(31, False, 5e6, 7.6e5)
    site = Location(*beyond_the_edge.degrees(), x=7.6e5, y=5e6)
    assert UTM.of(site[:2]).zone == 32
    near = Location(*beyond_the_edge._replace(easting=760_100).degrees())
    assert completed(near, site)[2:4] == (760_100, 5e6)
    assert completed(Location(x=300, y=0), site) == Location(x=300, y=0)
    assert completed(near, site._replace(x=7.6e5 + 90)) == near  # as on another datum


def test_a_report_says_that_data_were_masked():
    scenario, _ = dropped({"V1.csv": SHEET})
    project = scenario.project
    project.take_edits(project.current().with_mask("V1.csv", Datum((float(AB2[3]), 0))))
    fitted = finish(Fits().steps(subjects(scenario)[0]))
    assert "The author left out 1 datum." in data_notes(fitted)


def test_commands_find_the_log_or_pass_over_it(folder, capsys):
    assert not run("info", "job")
    capsys.readouterr()
    assert not run("section", "job", "--hold-logs", "--json")
    assert "BH1 is held at V1, 30 m away." in json.loads(capsys.readouterr().out)["notes"]


@pytest.mark.slow
def test_a_report_takes_the_ties_and_known_layers_of_its_section(folder, capsys):
    (folder / "job" / "sand.csv").write_text("name,top,bottom\nV2,0,8\n")
    options = ["--known", "job/sand.csv", "--known-resistivity", 200, "--tie", "elevation"]
    assert not run("report", "job", *options, "--model", "layers", "--layers", 2)
    html = (folder / "report.html").read_text()
    for words in "tied at equal elevation", "the same few layers", "held fixed at V2":
        assert words in html
    (folder / "job" / "sand.csv").unlink()
    for wrong, why in ("--tie=up", "one of depth, elevation"), ("--known-resistivity=9", "--known"):
        assert run("report", "job", wrong, "--force") == 2 and why in capsys.readouterr().err


@pytest.mark.slow
def test_the_operator_is_told_of_a_slip_and_the_client_gets_no_advice(folder, capsys):
    slipped = SHEET.replace(f",{RHO[6]}", f",{10 * RHO[6]}")
    (folder / "job" / "V2.csv").write_text(slipped)
    assert not run("report", "job", "--layers", 2)
    printed, html = capsys.readouterr().err, (folder / "report.html").read_text()
    assert "V2: the report marks its fit as poor" in printed and "mask that datum" in printed
    assert f"Most of its misfit is at AB/2 = {AB2[6]} m.<" in html and "mask that" not in html
