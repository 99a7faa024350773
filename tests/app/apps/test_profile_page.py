"""A line on its ground: in the scenario, on the page, and through the command."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import emcore
from dashboard import cli
from dashboard.apps.profile.page import ProfilePage
from dashboard.models import Scenario
from dashboard.models.history import History
from emcore import InputError
from emcore.field.site import Datum
from emcore.tensor.profile import profile_on_strike
from support import HERE, PERIODS, edi, tensor

HEIGHTS = [500, 620, 560]
TABLE = b"distance,elevation\n-500,100\n3000,450\n"


def files(heights=HEIGHTS):
    """Three sites over a half-space, from west to east."""
    z = tensor(emcore.MTSurvey(PERIODS).predict(emcore.LayeredEarth([100], [])))
    head = "DATAID=S{0}\nLAT=60\nLONG=10.0{1}\nELEV={2}"
    return {
        f"s{i}.edi": edi(z, head=head.format(i, 2 * i, height)).encode()
        for i, height in enumerate(heights)
    }


@pytest.fixture
def scenario():
    scenario = Scenario()
    scenario.project.add(files())
    scenario.profile.change(periods_a_decade=0.5, floor_percent=10, finer_rows=1)
    return scenario


def ground(scenario):
    survey = scenario.profile.observed().survey
    return -survey.surface.depth_at(survey.y)


def reopened(scenario):
    other = Scenario()
    other.load_json(scenario.to_json())
    return other


def drawn(page, name):
    return next(found.data for found in page.__panel__().get_root().select({"name": name}))


def test_a_table_is_kept_in_the_scenario_but_not_in_a_link(scenario):
    assert_allclose(ground(reopened(scenario)), HEIGHTS)
    scenario.profile.take_topography("hill.csv", TABLE)
    assert_allclose(ground(reopened(scenario)), [150, 261.6, 373.2], atol=0.1)
    linked = Scenario()
    linked.load_link(scenario.to_link())
    linked.project.add(files())
    with pytest.raises(InputError, match=r"give hill\.csv again"):
        linked.profile.observed()
    for damaged in {"name": "a"}, {"name": "a", "points": [["x"]]}, {"name": 1, "points": []}:
        with pytest.raises(InputError, match="topography is damaged"):
            scenario.profile.change(topography=damaged)


@pytest.mark.parametrize("sample", ["scenario-v1.json", "scenario-v2.json"])
def test_older_scenarios_stay_flat_on_their_own_rows(sample):
    scenario = Scenario()
    scenario.load_json((HERE / "samples" / sample).read_text())
    scenario.project.add({f"new-{name}": text for name, text in files().items()})
    scenario.profile.choose([f"new-{name}" for name in files()])
    assert not ground(reopened(scenario)).any()
    assert "500 to 620 m, are not used" in " ".join(scenario.profile.observed().notes)
    assert scenario.profile.smoothing() == {"finer_rows": 1, "horizontal_weight": 1}


def test_a_mask_on_one_mode_reaches_the_profile(scenario):
    period = scenario.profile.observed().survey.period[1]
    scenario.project.edit("s1.edi", masked=(Datum((period,), component="yx"),))
    assert np.argwhere(scenario.profile.observed().mask).tolist() == [[1, 1, 1]]


@pytest.mark.slow
def test_the_page_draws_a_stored_section_on_its_ground(scenario):
    page = ProfilePage(scenario)
    page.__panel__()
    page._start()
    kept = reopened(scenario)
    finished = kept.section.finished()
    assert_allclose(-finished.earth.surface.depth_at(finished.survey.y), HEIGHTS)
    assert finished.seen.any() and not finished.seen.all()

    page = ProfilePage(kept)
    page.__panel__()
    assert finished.message[:20] in page.messages.finding.object
    (image,) = drawn(page, "profile-section-cells")["image"]
    assert np.isnan(image[:, 20]).sum() > np.isnan(image[:, 210]).sum()  # more air at the foot
    assert len(drawn(page, "profile-section-veil")["image"]) == 1
    assert np.mean(drawn(page, "profile-rms-sites")["rms"] ** 2) == pytest.approx(finished.rms**2)
    kept.profile.change(ground="flat")
    assert "settings have changed" in page.messages.finding.object
    kept.profile.take_topography("hill.csv", TABLE)
    whole = kept.snapshot()
    kept.project.remove(kept.project.files)
    assert "S1" not in kept.to_json() and "hill.csv" not in kept.to_json()
    kept.restore(whole)
    assert kept.section.finished() and kept.profile.ground == "table"


def test_the_page_warns_of_ground_below_sea_level():
    scenario = Scenario()
    scenario.project.add(files([-60, -80, -20]))
    page = ProfilePage(scenario)
    page.__panel__()
    assert "taken as dry land" in page.messages.warnings.object
    scenario.profile.change(sea="yes")
    assert not page.messages.warnings.object
    assert drawn(page, "profile-section-sea")["y"].max() == pytest.approx(0.08, abs=0.005)


@pytest.mark.slow
def test_the_strike_is_checked_against_the_data_or_taken_from_them():
    sites = emcore.datasets.mt_line(strike=30)
    assert "is 0°, but the data give 3" in profile_on_strike(sites, strike=0).warnings[0]
    assert not profile_on_strike(sites, strike=30).warnings
    found = profile_on_strike(sites, strike="auto")
    assert found.strike == pytest.approx(30, abs=2)
    assert "as the data give it" in found.notes[0]
    layered = [emcore.parse_sites(text, name)[0] for name, text in files().items()]
    assert "default strike is used" in profile_on_strike(layered, strike="auto").warnings[0]


def test_a_lone_dipole_along_the_line_is_tm():
    z = tensor()
    z[:, 1, 0] = z[:, 0, 0] = z[:, 1, 1] = np.nan
    heads = [f"DATAID=S{i}\nLAT={60 + i / 100}\nLONG={10 + i / 50}" for i in range(3)]
    sites = [emcore.parse_sites(edi(z, head=head).encode(), "a.edi")[0] for head in heads]
    with pytest.raises(InputError, match="choose TM alone"):
        emcore.profile_data(sites)
    data = emcore.profile_data(sites, components=["TM"], periods_a_decade=50)
    assert data.strike == pytest.approx(-45, abs=0.2)
    assert_allclose(data.values[0, :, 0], z[:, 0, 1], rtol=1e-6)


@pytest.mark.slow
def test_the_command_takes_the_ground_from_its_options_or_a_scenario(
    scenario, tmp_path, capsys, monkeypatch
):
    def elevations(*arguments):
        quick = ["--periods-a-decade", "0.5", "--refinement", "0.4", "--layers", "4"]
        with pytest.raises(SystemExit, match="0"):
            cli.main(["profile", *arguments, *quick, "--target", "50", "--json"])
        return [site["elevation_m"] for site in json.loads(capsys.readouterr().out)["sites"]]

    monkeypatch.chdir(tmp_path)
    scenario.profile.change(ground="flat")
    for name, content in (
        files() | {"t.csv": TABLE, "s.json": scenario.to_json().encode()}
    ).items():
        (tmp_path / name).write_bytes(content)
    assert_allclose(elevations(*files()), HEIGHTS)
    assert elevations(*files(), "--flat") == elevations("s.json") == [0, 0, 0]
    assert_allclose(elevations("s.json", "--no-flat"), HEIGHTS)
    assert_allclose(elevations("s.json", "--topography", "t.csv"), [150, 261.6, 373.2], atol=0.1)


def test_a_band_of_periods_reaches_the_data_and_a_link(scenario):
    scenario.profile.change(periods_a_decade=3, shortest=PERIODS[1], longest=PERIODS[-2])
    linked = Scenario()
    linked.load_link(scenario.to_link())
    linked.project.add(files())
    assert_allclose(linked.profile.observed().survey.period[[0, -1]], PERIODS[[1, -2]], rtol=1e-4)
    with pytest.raises(InputError, match="must not be longer"):
        scenario.profile.change(shortest=2 * PERIODS[-1])


def test_wild_phases_are_warned_of_before_the_run_and_can_be_masked(scenario):
    z = tensor(emcore.MTSurvey(PERIODS).predict(emcore.LayeredEarth([100], [])))
    z[-1] *= np.exp(1j * np.radians(80))
    scenario.project.add(
        {"wild.edi": edi(z, head="DATAID=W\nLAT=60\nLONG=10.06\nELEV=550").encode()}
    )
    page = ProfilePage(scenario)
    page.__panel__()
    assert "Mask the wild phases" in page.messages.warnings.object
    scenario.profile.change(mask_wild_phases=True)
    data = scenario.profile.observed()
    assert np.argwhere(data.mask).tolist() == [[i, data.survey.period.size - 1, 3] for i in (0, 1)]
    assert "wild" not in page.messages.warnings.object


def test_reset_keeps_the_table_of_topography_as_it_does_other_files(scenario):
    scenario.profile.take_topography("hill.csv", TABLE)
    History(scenario).reset()
    scenario.profile.change(ground="table")
    assert_allclose(ground(scenario), [150, 261.6, 373.2], atol=0.1)
