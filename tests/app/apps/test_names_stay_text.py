"""Markup, mathematics and a formula in every name that a new kind of file can bring."""

import base64
import csv
import io
import json
import re
from html import escape
from inspect import iscoroutinefunction
from xml.etree import ElementTree

import panel as pn
import pytest

from dashboard.apps.shell.shell import PAGES
from dashboard.models import Scenario
from dashboard.reports import save_report
from emcore.io.formats.tem.writer import write_tem_csv
from emcore.io.geojson import sites_geojson
from support import SAMPLES
from tem_files import aarhusinv, decay, sounding, sweep, temavg, temfast, usf

TAG = "<u>"
NAME = f"={TAG}$$x$$"
# Bokeh draws these as they are, and escapes a column's values in a tooltip.
AS_TEXT = {"data", "options", "value", "label", "labels", "table"}
pytestmark = pytest.mark.slow


def tem_files():
    values = decay()
    return {
        f"{NAME}.tem": temfast(decay("coincident"), name=f"{NAME}1"),
        f"{NAME}.usf": usf(
            sounding(
                sweep(values, CHANNEL=NAME), sweep(values, CHANNEL=2), SOUNDING_NAME=f"{NAME}2"
            )
        ),
        f"{NAME}.avg": temavg(values, stations=[f"{NAME}3"]),
        f"{NAME}4.fwr": aarhusinv(values),
    }


@pytest.fixture(scope="module")
def scenario():
    scenario = Scenario()
    files = {name: text.encode() for name, text in tem_files().items()}
    places = "".join(f"{NAME}{i},50.00{i},10,{i}\n" for i in range(1, 5))
    files[f"{NAME}.csv"] = f"name,lat,lon,elevation\n{places}{NAME}9,50,10,0\n".encode()
    assert not scenario.project.add(files).refusals
    assert len(scenario.project.located()) == 4
    logs = f"name,distance,top,bottom,lithology\n{NAME},100,0,9,{NAME}\n"
    scenario.line_section.keep_table("logs", f"{NAME}.txt", logs.encode())
    scenario.inversion.change(target=9)
    scenario.line_section.change(source="files", own_layers=True, layers=5, target=9)
    return scenario


def assert_shows_text(page):
    root, seen = page.__panel__(), 0
    for model in root.get_root().references():
        for name, value in model.properties_with_values(include_defaults=False).items():
            words = str(dict(value) if isinstance(value, dict) else value)
            seen += "$$x" in words
            if name == "major_label_overrides":  # typeset, but never taken for HTML
                assert "$$" not in words
            elif type(model).__name__ == "HTML" and name == "text":  # Panel escapes it once more
                assert escape(TAG) not in words and TAG not in words
                assert model.disable_math or "$$x" not in words
            elif name not in AS_TEXT:
                assert TAG not in words and "$$x" not in words, (model, name)
    assert seen
    for button in root.select(pn.widgets.FileDownload):
        is_quick = not iscoroutinefunction(button.callback)
        if is_quick and not button.disabled and button.filename.endswith(".csv"):
            assert_has_no_formula(button.callback().getvalue().decode())


def assert_has_no_formula(table):
    assert not [cell for row in csv.reader(io.StringIO(table)) for cell in row if cell[:1] == "="]


@pytest.mark.parametrize(("page", "view"), [("data", "sites"), ("data", "curves"), ("section", "")])
def test_on_pages_and_in_their_tables(scenario, page, view):
    scenario.overview.change(view=view or "sites")
    assert_shows_text(PAGES[page](scenario))


def test_of_a_stored_section_and_its_topography():
    saved, scenario = json.loads((SAMPLES / "scenario-v2.json").read_text()), Scenario()
    summary = saved["section"]["run"]["summary"]
    columns = summary["response"][0]
    columns["station"] = [NAME + station for station in columns["station"]]
    summary |= {"message": NAME, "notes": [NAME], "warnings": [NAME]}
    scenario.load_json(json.dumps(saved))
    scenario.profile.take_topography(f"{NAME}.xyz", b"distance,elevation\n-9,1\n9000,2\n")
    scenario.profile.change(periods_a_decade=2)  # so that the stored data are those on show
    assert_shows_text(PAGES["profile"](scenario))


def test_on_the_posterior_page():
    scenario = Scenario()
    scenario.project.add({f"{NAME}.csv": b"AB/2,rho\n1,100\n3,98\n10,70\n"})
    scenario.posterior.change(own_limit=True, max_steps=1000, most=2)
    assert_shows_text(PAGES["posterior"](scenario))


def test_in_a_report_and_its_figures(scenario, tmp_path):
    scenario, names = scenario.copy(), scenario.project.current().names
    scenario.report.change(layer_counts=dict.fromkeys(names, 1), left_out=names[2:])
    assert not save_report(scenario, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    assert TAG not in page and escape(f"{NAME}2") in page
    figures = re.findall(r"svg\+xml;base64,([^\"]+)", page)
    lettering = ["".join(ElementTree.fromstring(base64.b64decode(f)).itertext()) for f in figures]
    assert any(f"{NAME}2" in each for each in lettering)


def test_in_geojson_and_the_table_of_tem_data(scenario):
    project = scenario.project.current()
    sites = {name: project.site(name) for name in project.names}
    features = json.loads(sites_geojson(sites).text)["features"]
    assert features[0]["properties"]["station"] == f"{NAME}1"
    assert_has_no_formula(write_tem_csv(list(sites.values())).text)
