"""What release 8dd26f8 stored, opened by this one."""

import base64
import json
import shutil

import numpy as np
import pytest

import emcore
from dashboard.models import Scenario, scenario_sweep
from emcore import InputError
from scenarios import reopened
from support import PERIODS, SAMPLES, edi, layered_site, tensor

VES = b"AB/2,S1,S2\n1,10,20\n2,11,21\n4,12,22\n"


def opened(name, **changes):
    saved, scenario = json.loads((SAMPLES / name).read_text()), Scenario()
    for part, values in changes.items():
        saved[part] |= values
    scenario.load_json(json.dumps(saved))
    return scenario


def assert_holds(scenario, name):
    """Every stored setting is where a program of that release would look for it."""
    for part, values in json.loads((SAMPLES / name).read_text()).items():
        for key, value in values.items() if isinstance(values, dict) else ():
            found = getattr(getattr(scenario, part), key)
            assert found == value or (key == "files" and value.items() <= found.items()), key


def top_resistivity(site):
    return round(site.summary()["rho_xy"][0], -1)


def test_a_scenario_opens_whole():
    for scenario in opened("scenario-v1.json"), reopened(opened("scenario-v1.json")):
        assert_holds(scenario, "scenario-v1.json")
        (data,) = scenario.datasets()
        assert (data.name, data.status.tolist()) == ("ves.csv: S2", ["used", "masked", "used"])


def test_a_reversal_that_is_no_longer_made_is_told_on_opening():
    def with_site(z, **data):
        files = {"a.edi": base64.b64encode(edi(z).encode()).decode()}
        changes = {"files": files, "chosen": ["a.edi"], "masks": {}, "columns": {}, **data}
        return opened("scenario-v1.json", data=changes)

    turned = [[-0.3, -1], [1, 1]] @ tensor()  # by distortion, since the determinant is positive
    scenario = with_site(turned)
    (note,) = scenario.notes_on_opening
    assert note.startswith("a.edi now gives other data") and "reversed Ex," in note
    assert not reopened(scenario).notes_on_opening
    assert not with_site(turned, reverse="ex").notes_on_opening
    assert not with_site(tensor() * [[-1], [1]]).notes_on_opening  # which is still reversed


def test_a_link_opens_whole_and_waits_for_its_files():
    first, scenario = Scenario(), Scenario()
    first.load_link((SAMPLES / "link-v1.txt").read_text().strip())
    scenario.load_link(first.to_link())  # the address bar is rewritten before the files come
    with pytest.raises(InputError, match=r"give ves\.csv"):
        scenario.datasets()
    scenario.data.add_files({"ves.csv": VES})
    assert_holds(scenario, "scenario-v1.json")
    assert scenario.project.edits == {"ves.csv: S2": {"masked": [{"at": [2.0, 0.0]}]}}


@pytest.mark.parametrize("again", [False, True])
def test_three_sets_of_files_come_through_on_the_same_data(again):
    """Its pages hold one a.edi between them, but different files called b.edi and c.edi."""
    scenario = opened("scenario-v1-three-sets.json")
    scenario = reopened(scenario) if again else scenario
    a, b, ves = scenario.datasets()
    assert [np.flatnonzero(data.mask).tolist() for data in (a, b, ves)] == [[5], [0, 15], [1]]
    assert [top_resistivity(site) for site in scenario.data.chosen_sites()[:2]] == [100, 30]
    assert a.relative_error == pytest.approx(0.08)
    assert scenario.data.masks["bare.csv: S1"] == [2]

    line = scenario.profile.observed()
    assert line.survey.stations == ("S0", "S2", "S3")
    assert np.argwhere(line.mask[0]).tolist() == [[5, 0]]
    assert line.relative_error == pytest.approx(0.05)
    assert scenario.distortion.site(scenario.stack.ground()).station == "S4"
    assert len(scenario.project.files) == 7


def test_a_file_that_two_pages_read_differently_is_kept_twice():
    scenario = opened("scenario-v1-three-sets.json", data={"units": "ohm", "chosen": ["a.edi"]})
    as_ohms = emcore.parse_sites(layered_site(0), "a.edi", units="ohm")[0]
    assert scenario.data.chosen_sites()[0].impedance == pytest.approx(as_ohms.impedance)
    first = scenario.profile.line_sites()[0]
    assert (first.station, top_resistivity(first)) == ("S0", 100)
    scenario.data.choose(["b.edi"])
    assert scenario.data.site_settings.units == "ohm"


def test_a_table_that_now_raises_a_question_opens_as_it_did():
    table = b"AB/2,MN/2,K,S1,S2\n1,0.2,1,10,20\n2,0.2,2,11,21\n4,0.2,3,12,22\n"
    with pytest.raises(emcore.UnclearColumnsError):
        emcore.parse_sites(table, "ves.csv")
    files = {"ves.csv": base64.b64encode(table).decode()}
    (data,) = opened("scenario-v1.json", data={"files": files}).datasets()
    assert (data.values.tolist(), data.mask.tolist()) == ([20, 21, 22], [False, True, False])


def test_a_stored_file_that_is_no_longer_read_is_kept_and_named():
    scenario = opened("scenario-v1.json", data={"files": {"ves.csv": "Pz8/"}})
    with pytest.raises(InputError, match=r"ves\.csv: this is none of the formats"):
        scenario.datasets()
    assert reopened(scenario).project.content("ves.csv") == b"???"


def test_version_2_opens_whole():
    scenario = opened("scenario-v2.json")
    saved = json.loads((SAMPLES / "scenario-v2.json").read_text())
    now = json.loads(scenario.to_json())
    assert all(
        saved[part].items() <= now[part].items() for part in saved.keys() - {"format", "version"}
    )
    (data,) = scenario.datasets()
    assert data.survey.period[data.mask] == pytest.approx(PERIODS[[3]])
    assert data.relative_error == pytest.approx(0.1)
    assert any("Corrected for galvanic distortion" in note for note in data.notes)
    assert scenario.section.finished().rms == saved["section"]["run"]["summary"]["rms"]

    linked = Scenario()
    linked.load_link((SAMPLES / "link-v2.txt").read_text().strip())
    linked.project.add({name: scenario.project.content(name) for name in scenario.project.files})
    assert linked.datasets()[0].values == pytest.approx(data.values)
    assert (linked.datasets()[0].mask == data.mask).all()


def test_a_stored_section_gives_back_its_data_and_response():
    scenario = opened("scenario-v2.json")
    finished, observed = scenario.section.finished(), scenario.profile.observed()
    assert finished.data[0].values == pytest.approx(observed.values)
    assert finished.data[0].error == pytest.approx(observed.error)
    misfit = emcore.Misfit(finished.data[0]).rms(finished.response[0])
    assert misfit == pytest.approx(finished.rms)
    with pytest.raises(InputError, match="stored section is damaged"):
        opened("scenario-v2.json", section={"run": scenario.section.run | {"steps": []}})


def sweeps():
    three_sets, with_sign, line = opened("scenario-v1-three-sets.json"), Scenario(), Scenario()
    with_sign.data.change(sign="-")
    line.profile.add_files({"a.edi": layered_site(0), "b.edi": layered_site(2, 300)})
    targets = {"vary": {"target": [1, 2]}}
    given = {"source": "files", "files": {"a.edi": layered_site(0)}}
    return {
        "synthetic": {"scenario": Scenario(), "vary": {"start": [1, 100]}, "repeats": 2},
        "data": {"scenario": three_sets, "source": "data", **targets},
        "files": {"scenario": three_sets, "source": "files", **targets},
        "given-files": {"scenario": with_sign, **given, **targets},
        "given-profile": {"scenario": line, "source": "profile", **targets},
        "figure8": {"scenario": Scenario(), "source": "profile", **targets},
    }


def test_journals_resume(tmp_path):
    for name, arguments in sweeps().items():
        journal = shutil.copy(SAMPLES / f"sweep-v1-{name}.partial", tmp_path)
        assert scenario_sweep(**arguments, journal=journal).outcomes == {0: {"rms": 1.25}}, name


def test_a_journal_does_not_resume_after_an_edit(tmp_path):
    arguments = sweeps()["data"]
    arguments["scenario"].project.edit("a.edi", floor=0.2)
    journal = shutil.copy(SAMPLES / "sweep-v1-data.partial", tmp_path)
    with pytest.raises(InputError, match="another sweep"):
        scenario_sweep(**arguments, journal=journal)
