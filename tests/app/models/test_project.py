"""One project behind every page."""

import numpy as np
import pytest

import emcore
from dashboard.models import Scenario, scenario_sweep
from emcore import InputError, tensor
from scenarios import reopened
from support import PERIODS, edi, layered_site

VES = b"AB/2,rho\n1,10\n2,11\n4,12\n8,14\n"
LINE = {f"{name}.edi": layered_site(i, 30 * (i + 1)) for i, name in enumerate("abc")}


@pytest.fixture
def scenario():
    scenario = Scenario()
    scenario.project.add(LINE | {"ves.csv": VES})
    return scenario


def count_changes(scenario):
    changes = []
    scenario.param.watch(changes.append, "changed")
    return changes


def test_one_drop_reaches_every_page_as_one_change():
    scenario = Scenario()
    changes = count_changes(scenario)
    arrival = scenario.project.add(LINE | {"ves.csv": VES, "notes.txt": b"It rained."})
    assert (len(changes), list(arrival.refusals)) == (1, ["notes.txt"])
    assert {data.name for data in scenario.datasets()} == {"a.edi", "ves.csv"}
    assert scenario.profile.source == scenario.distortion.source == "files"
    assert scenario.profile.observed().survey.stations == ("S0", "S1", "S2")
    assert list(scenario.distortion.sites()) == list(LINE)
    assert len(scenario_sweep(scenario, {}, source="files")) == 4


@pytest.mark.parametrize("saved", [False, True])
def test_a_masked_period_is_masked_everywhere(scenario, saved):
    scenario.data.toggle_mask("a.edi", 5)
    scenario = reopened(scenario) if saved else scenario
    scenario.data.choose(["a.edi"])
    for component in "auto", "xy", "yx", "average":
        scenario.data.change(component=component, rotate=True, rotation=30)
        assert np.flatnonzero(scenario.datasets()[0].mask).tolist() == [5]
    line = scenario.profile.observed()
    assert np.argwhere(~line.used).tolist() == [[0, 5, 0], [1, 5, 0]]
    kept = np.delete(PERIODS, 5)
    assert scenario.distortion.site(scenario.stack.ground()).period == pytest.approx(kept)
    (site,) = scenario.data.chosen_sites()
    for text in emcore.edi_text(site), emcore.modem_text([site]), emcore.mare2dem_text([site]):
        assert emcore.parse_sites(text.encode(), "written")[0].period == pytest.approx(kept)


def test_a_mask_follows_its_datum_when_the_file_is_read_otherwise(scenario):
    scenario.data.toggle_mask("ves.csv", 1)
    reordered = b"AB/2,rho\n0.5,9\n8,14\n4,12\n2.000001,11\n1,10\n"
    other = Scenario()
    other.load_link(scenario.to_link())
    other.project.add(LINE | {"ves.csv": reordered})
    assert other.data.masks == {"ves.csv": [3]}
    other.data.toggle_mask("ves.csv", 3)
    assert other.project.edits == {}


def test_import_settings_and_floors_belong_to_their_site(scenario):
    data = scenario.data
    data.choose(["b.edi"])
    changes = count_changes(scenario)
    data.site_settings.change(own_axes=True, axes=90, floor_percent=20)
    assert len(changes) == 1
    data.choose(["a.edi"])
    assert (data.site_settings.own_axes, data.site_settings.floor_percent) == (False, 0)
    assert scenario.datasets()[0].relative_error == pytest.approx(0.05)
    scenario = reopened(scenario)
    assert scenario.profile.observed().relative_error[0, 0] == pytest.approx([0.05, 0.2, 0.05])
    assert [site.rotation[0] for site in scenario.profile.line_sites()] == [0, 90, 0]
    scenario.data.choose(["b.edi"])
    assert scenario.data.site_settings.axes == 90
    assert scenario.datasets()[0].relative_error == pytest.approx(0.2)


@pytest.mark.slow
def test_a_correction_for_distortion_reaches_the_other_pages():
    true = emcore.datasets.commemi_site(25)
    distorted = tensor.distort(true, (20, -15, 10), noise=0.005)
    scenario = Scenario()
    scenario.project.add({"d.edi": emcore.edi_text(distorted).encode()})
    study, ground = scenario.distortion, scenario.stack.ground()
    study.correct(tensor.appraise(study.site(ground), 10))
    scenario = reopened(scenario)
    scale = np.abs(true.impedance).max(axis=(1, 2), keepdims=True)
    assert np.abs((scenario.data.chosen_sites()[0].impedance - true.impedance) / scale).max() < 0.05
    assert scenario.distortion.site(ground).impedance == pytest.approx(distorted.impedance)
    scenario.data.site_settings.change(reverse="ex")
    assert any("appraise the site again" in note for note in scenario.datasets()[0].notes)


def test_another_file_of_the_same_name_replaces_nothing(scenario):
    scenario.data.toggle_mask("a.edi", 2)
    for _ in range(2):
        arrival = scenario.project.add({"a.edi": layered_site(7), "b.edi": LINE["b.edi"]})
        assert arrival.renamed == {"a.edi": "a (2).edi"}
    assert len(scenario.project.files) == 5
    assert scenario.data.masks == {"a.edi": [2]}


def test_removing_files_leaves_no_page_waiting_for_them(scenario):
    scenario.data.toggle_mask("a.edi", 2)
    scenario.project.remove(["a.edi"])
    assert (scenario.data.chosen, scenario.distortion.chosen) == (["ves.csv"], "b.edi")
    assert scenario.profile.line() == ["b.edi", "c.edi"]
    scenario.project.remove(scenario.project.files)
    assert scenario.snapshot()["data"] == Scenario().snapshot()["data"]
    assert (scenario.profile.source, scenario.distortion.source) == ("figure8", "2d")
    assert scenario.project.edits == {}


def test_a_table_waits_for_its_answer_across_a_save():
    scenario = Scenario()
    with pytest.raises(InputError, match="no header"):
        scenario.data.add_files({"bare.txt": b"1 10\n2 11\n4 12\n"})
    scenario = reopened(scenario)
    assert list(scenario.data.waiting) == ["bare.txt"]
    scenario.data.name_columns("bare.txt", "AB/2,rho")
    assert reopened(scenario).datasets()[0].values.tolist() == [10, 11, 12]


def test_a_snapshot_brings_back_files_and_edits(scenario):
    scenario.data.toggle_mask("a.edi", 2)
    before, saved = scenario.snapshot(), scenario.to_json()
    scenario.data.site_settings.change(sign="-")
    scenario.project.remove(["a.edi"])
    changes = count_changes(scenario)
    scenario.restore(before)
    assert (len(changes), scenario.to_json()) == (1, saved)
    assert (scenario.data.masks, scenario.data.site_settings.sign) == ({"a.edi": [2]}, "")


@pytest.mark.parametrize(
    "edits",
    [
        {"masked": 3},
        {"masked": [{"at": ["x"]}]},
        {"floor": 7},
        {"colour": 1},
        {"correction": {}},
        5,
    ],
)
def test_damaged_edits_are_refused(scenario, edits):
    with pytest.raises(InputError):
        scenario.change(project={"edits": {"a.edi": edits}})


class TestReleasedPaths:
    def test_each_part_adds_and_forgets_its_own_files(self):
        scenario = Scenario()
        scenario.profile.add_files(LINE)
        assert scenario.data.source == "schlumberger"
        scenario.data.add_files({"a.edi": edi().encode(), "other.edi": layered_site(9)})
        assert scenario.profile.observed().survey.stations == ("S0", "S1", "S2")
        assert scenario.data.chosen_sites()[0].station == "Test site"
        scenario.data.forget_files()
        assert (scenario.data.source, list(scenario.profile.files)) == ("schlumberger", list(LINE))

    def test_a_parts_state_carries_its_files(self, scenario):
        other = Scenario()
        other.change(data=scenario.data.state())
        assert other.data.files == scenario.data.files != {}
        assert other.data.chosen == scenario.data.chosen

    def test_files_and_masks_can_be_set_outright(self, scenario):
        other = Scenario()
        chosen = {"source": "files", "chosen": ["ves.csv"], "masks": {"ves.csv": [0, 99]}}
        other.change(data={"files": scenario.data.files, **chosen})
        assert other.datasets()[0].mask.tolist() == [True, False, False, False]
        other.data.masks = {}
        assert other.datasets()[0].used.all()

    def test_import_settings_go_to_every_site_chosen_while_they_are_set(self, scenario):
        scenario.data.change(chosen=["a.edi"], own_axes=True, axes=10)
        scenario.data.chosen = ["b.edi"]
        assert [site.rotation[0] for site in scenario.profile.line_sites()] == [10, 10, 0]

    @pytest.mark.slow
    def test_a_sweep_varies_import_settings_and_keeps_each_sites_edits(self, scenario):
        scenario.project.edit("b.edi", import_settings={"sign": "-"})
        vary = {"data.reverse": ["ex", ""]}
        rms = scenario_sweep(scenario, vary, source="files").run(workers=1)["rms"].squeeze()
        assert rms.sel(sounding="a.edi").values.round().tolist()[1] == 1
        assert rms.sel(sounding="a.edi")[0] > 3 and rms.sel(sounding="b.edi")[1] > 3


def test_a_program_that_clears_an_import_setting_clears_it_for_sites_chosen_before(scenario):
    scenario.data.change(chosen=["a.edi"])
    (as_read,) = scenario.datasets()
    scenario.project.edit("c.edi", import_settings={"sign": "-"})
    scenario.change(data={"units": "ohm"})
    scenario.change(data={"chosen": ["b.edi"]})
    scenario.change(data={"units": ""})
    scenario.change(data={"chosen": ["a.edi"]})
    assert scenario.datasets()[0].values == pytest.approx(as_read.values)
    assert list(scenario.project.edits) == ["c.edi"]
