"""The Data page without a browser."""

import csv
import io
import json

import numpy as np
import pytest

import emcore
from dashboard.apps.data.page import DataPage
from dashboard.models import Scenario
from dashboard.models.history import History
from dashboard.plots.along_line import Columns
from emcore.io.positions.reader import parse_positions

VES = b"AB/2,MN/2,rho\n1,0.2,10\n2,0.2,12\n5,0.2,20\n5,1,22\n10,1,30\n"


class Visit:
    def __init__(self, files=None, **settings):
        self.scenario = Scenario()
        self.scenario.project.add(files or {})
        self.overview = self.scenario.overview
        self.overview.change(**settings)
        self.history = History(self.scenario)
        self.page = DataPage(self.scenario)
        self.page.__panel__()
        self.table = self.page._views["sites"]._table
        self.curves = self.page._views["curves"]

    @property
    def said(self):
        return self.page.messages.finding.object + self.page.messages.warnings.object

    def file(self):
        return self.page._downloads[self.overview.view].callback().getvalue()

    def rows(self):
        return list(csv.DictReader(io.StringIO(self.file().decode())))

    def type(self, name, field, **typed):
        self.table.receive({"name": name, "field": field, "typed": typed})


@pytest.fixture(scope="module")
def edis():
    return {f"{s.station}.edi": emcore.edi_text(s).encode() for s in emcore.datasets.mt_line()[3:7]}


def test_every_view_of_the_example_draws_and_downloads():
    visit = Visit()
    assert "12 sites on a line of 12.7 km" in visit.said
    again = parse_positions(visit.file(), "sites.csv")
    assert [row.location for row in again.rows] == [s.location for s in emcore.datasets.mt_line()]
    visit.overview.change(view="curves", trace="MT, tipper")
    assert len(visit.rows()) == 240
    visit.overview.change(view="tensors", arrows="wiese", colour="phase_min")
    assert "away from conductors" in visit.page.key.object
    row = visit.rows()[11]  # west of the conductor, at about 1 s
    assert float(row["wiese_real_east"]) < 0 < float(row["wiese_real_north"])
    visit.overview.change(view="strike", true_strike=-70.0)
    assert json.loads(visit.file())["strike_deg"] == pytest.approx(-70, abs=2)


def test_positions_are_typed_and_the_line_is_ticked():
    visit = Visit({"a.csv": VES, "b.csv": VES, "c.csv": VES}, coordinates="degrees")
    assert "No site has a position" in visit.said
    visit.type("a.csv", "latitude", latitude="10°30'S", longitude="")
    assert not visit.scenario.project.edits
    visit.type("a.csv", "longitude", latitude="10°30'S", longitude="20")
    visit.type("b.csv", "longitude", latitude="-10.499", longitude="20")
    assert "2 of 3 sites on a line of 111 m, which runs towards 0°" in visit.said
    assert "not on the map, for want of latitude and longitude: c" in visit.said
    visit.type("b.csv", "elevation", elevation="1,200")
    assert "must be written as" in visit.page._views["sites"]._problem.pane.object
    visit.table.receive({"name": "c.csv"})
    assert "but not c" in visit.said
    visit.history.reset()
    assert visit.scenario.line.names() == ["a.csv", "b.csv"]
    visit.type("a.csv", "latitude", latitude="", longitude="20")
    assert list(visit.scenario.project.edits) == ["b.csv"]


def test_masks_on_many_sites_reach_the_profile_and_are_one_step_of_undo(edis):
    visit = Visit(edis, view="curves", trace="MT, Zxy")
    visit.curves._mask_range(range(1, 3), 1, 10, is_masked=True)
    project = visit.scenario.project.current()
    for name, count in zip(edis, [0, 4, 4, 0], strict=True):
        modes = project.site(name).masked_modes()
        assert (modes["xy"].sum(), modes["yx"].sum()) == (count, 0)
    assert visit.scenario.profile.observed().mask.any(axis=(0, 1)).tolist() == [0, 1, 1, 0]
    visit.history.undo()
    assert "none is masked" in visit.said


def test_one_mode_of_a_masked_site_can_be_taken_back(edis):
    visit = Visit(edis, view="curves")
    visit.curves._mask_range(range(1), 0, np.inf, is_masked=True)
    visit.overview.change(view="strike")
    assert "not masked: S04" in visit.page.notes.object
    visit.overview.change(view="curves", trace="MT, Zyx")
    visit.curves._toggle(3)
    modes = visit.scenario.project.current().site("S04.edi").masked_modes()
    assert [np.flatnonzero(~mask).tolist() for mask in modes.values()] == [[], [3], []]


def test_readings_at_one_spacing_share_a_cell_and_are_masked_apart():
    where = b"name,distance\na,0\nb,40\n"
    visit = Visit({"a.csv": VES, "b.csv": VES, "p.csv": where}, view="curves")
    visit.curves._plots[0]._tapped(50, 5)
    assert visit.scenario.project.edits["b.csv"]["masked"] == [{"at": [5, 1]}]
    visit.overview.change(view="strike")
    assert "all four elements" in visit.said
    assert not visit.curves.box.visible


def test_gates_that_were_set_aside_come_back_only_one_by_one():
    gates = "".join(f"{t:g},{1e-14 * t**-2.5:g},{1e-9:g}\n" for t in np.geomspace(1e-4, 1e-1, 10))
    usf = (
        "//USF: Universal Sounding Format\n//SOUNDINGS: 1\n//END\n/ARRAY: CENTRAL LOOP TEM\n"
        "/LOOP_SIZE: 40, 40\n/VOLTAGE_UNITS: V/AM2\n/RAMP_TIME: 1e-6\n/POINTS: 10\n/END\n"
        f"TIME,VOLTAGE,ERROR_BAR\n{gates}/END\n"
    )
    visit = Visit({"a.usf": usf.encode()}, view="curves")
    aside = [row["masked"] == "True" for row in visit.rows()]
    assert aside[-1] and not aside[0]
    visit.curves._mask_range(range(1), 0, np.inf, is_masked=False)
    visit.curves._toggle(9)
    assert [row["masked"] == "True" for row in visit.rows()] == [*aside[:-1], False]


def test_columns_never_overlap_or_bridge_a_wide_gap():
    columns = Columns.at("abcde", np.array([0.0, 10, 10, 20, 500]))
    assert (columns.right[:-1] <= columns.left[1:]).all()
    assert (columns.left < columns.right).all()
    assert columns.left[-1] - columns.right[-2] > 400
