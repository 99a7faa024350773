"""A TEM file in the scenario: its import settings, and the gates that are set aside."""

import numpy as np
import pytest

from dashboard.apps.parts.data_controls import DataControls
from dashboard.apps.sweep.one_run import load_run
from dashboard.models import Scenario, scenario_sweep, settings
from emcore import InputError
from scenarios import reopened
from tem_files import RAMP, TIME, decay, temfast

NAME, ASIDE = "a.tem", [0, 1, 20]
VES = b"AB/2,rho\n1,10\n3,12\n10,20\n30,40\n"


@pytest.fixture
def scenario():
    dbdt = decay("coincident")
    dbdt[[0, 20]] *= -1
    scenario = Scenario()
    scenario.project.add({"ves.csv": VES, NAME: temfast(dbdt).encode()})
    scenario.data.choose(["ves.csv", NAME])
    return scenario


def masked(scenario):
    indices = np.flatnonzero(scenario.datasets()[1].mask).tolist()
    assert scenario.data.masks.get(NAME, []) == indices
    return indices


def test_what_is_set_aside_is_no_edit(scenario):
    assert masked(scenario) == masked(reopened(scenario)) == ASIDE
    assert scenario.project.edits == reopened(scenario).project.edits == {}


def test_a_click_takes_a_gate_back_and_another_sets_it_aside_again(scenario):
    before = scenario.snapshot()
    for index in (1, 7):
        scenario.data.toggle_mask(NAME, index)
    assert masked(scenario) == masked(reopened(scenario)) == [0, 7, 20]
    assert "Set aside: 2 of 21" in " ".join(scenario.datasets()[1].notes)
    after = scenario.snapshot()
    scenario.restore(before)
    assert masked(scenario) == ASIDE
    scenario.restore(after)
    for index in (1, 7):
        scenario.data.toggle_mask(NAME, index)
    assert scenario.project.edits == {}


def test_every_gate_can_be_clicked_back_and_clearing_the_masks_undoes_it(scenario):
    for index in ASIDE:
        scenario.data.toggle_mask(NAME, index)
    assert masked(scenario) == masked(reopened(scenario)) == []
    assert scenario.data.has_own_masks([NAME])
    scenario.data.clear_masks([NAME])
    assert not scenario.data.has_own_masks([NAME])
    assert masked(scenario) == ASIDE


def test_settings_go_only_to_the_sites_that_have_them_and_are_saved(scenario):
    scenario.data.site_settings.change(ramp_us="13", gates="all", loop="radius 20")
    assert list(scenario.project.edits) == [NAME]
    for each in scenario, reopened(scenario):
        assert each.data.site_settings.ramp_us == "13"
        assert each.datasets()[1].survey.time == pytest.approx(TIME - 13e-6)
        assert masked(each) == [0]
    scenario.data.toggle_mask(NAME, 0)  # a gate in the ramp cannot be modelled
    assert masked(scenario) == [0]
    scenario.data.site_settings.change(ramp_us="", gates="", loop="")
    assert scenario.datasets()[1].survey.time == pytest.approx(TIME - RAMP)


def test_a_setting_that_does_not_suit_is_refused_and_changes_nothing(scenario):
    with pytest.raises(InputError, match="two sides"):
        scenario.data.site_settings.change(loop="40")
    assert scenario.project.edits == {}


def test_a_programs_numbers_are_shown_as_they_would_be_typed(scenario):
    scenario.project.edit(NAME, import_settings={"loop": (50, 60), "ramp_us": 2.5})
    settings = reopened(scenario).data.site_settings
    assert (settings.loop, settings.ramp_us) == ("50 60", "2.5")


def test_only_the_chosen_sites_settings_are_shown(scenario):
    controls = DataControls(scenario.data)
    controls._import_settings()

    def shown():
        return {name for name, box in controls._settings.items() if box.visible}

    assert "ramp_us" in shown()
    assert not {"units", "sea_depth"} & shown()
    scenario.data.choose(["ves.csv"])
    assert shown() == set()


@pytest.mark.parametrize("source", ["data", "files"])
def test_the_sweep_page_varies_the_ramp_and_opens_a_run_with_its_own(scenario, source):
    assert "ramp_us" not in settings.labels(Scenario())
    assert settings.labels(scenario)["ramp_us"] == "TEM files: Ramp (µs)"
    vary = settings.parse_grid(scenario, [("ramp_us", "1, 3")])
    sweep = scenario_sweep(scenario, vary, source=source)
    run = max(i for i in range(len(sweep)) if sweep.point(i).get("sounding", [NAME])[0] == NAME)
    load_run(scenario, sweep, range(run, run + 1))
    assert scenario.datasets()[-1].survey.time == pytest.approx(TIME - 3e-6)


def test_a_sweep_of_the_ramp_needs_a_chosen_tem_site(scenario):
    scenario.data.choose(["ves.csv"])
    with pytest.raises(InputError, match="no effect"):
        scenario_sweep(scenario, {"ramp_us": [1, 3]}, source="data")
