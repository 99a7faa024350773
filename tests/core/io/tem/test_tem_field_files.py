"""Real TEM files and other codes' results, which lie beside the folder EMSCOPE_FIELD_FILES."""

import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import emcore

SHARED = Path(os.environ.get("EMSCOPE_FIELD_FILES", "absent/absent")).parent
FOLDER, METZABOK = SHARED / "tem-files", SHARED / "lines/tem_metzabok"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="needs EMSCOPE_FIELD_FILES")

RAW = {  # sites, the first one's gates, and one gate's index, time and value from the file's text
    "TEMfastLangeoog.tem": (1, 44, 9, 21.46e-6, 0.1332 / 2500),
    "temfast_sodalakes_50m_12m.tem": (2, 40, 39, 3826.1e-6, 1.301e-6 / 2500),
    "temfast_glacier_ip.tem": (3, 24, 8, 17.44e-6, -4.883e-3 / 5625),
    "TerraTEMStade.usf": (1, 94, 20, 84.5e-6, 4.2232847e-3 / 2500),
    "terratem_VIV1.usf": (1, 48, 8, 2.49e-4, 6.3559916e-6),
    "terratem_XOC2.usf": (1, 37, 28, 2.0695e-2, 5.9289621e-9),
    "stem_tetiaroa_offset.usf": (1, 28, 0, 1.0982e-5, -1.35318e-6),
    "zonge_TEM100.AVG": (51, 25, 1, 0.08883e-3, 6.7988e4 * 1e-6 / 1e4),
    "aarhusinv_WalkTEM_LM.txt": (1, 26, 1, 7.495e-6, 1.699431e-3),
    "../lines/tem_hengstberg/hb-p10-sel.tem": (14, 32, 0, 4.06e-6, 4.692e-2 / 12.5**2),
}


def site_in(name, index=0, **settings):
    return emcore.read_sites(FOLDER / name, **settings)[index]


def rms(*sites):
    return emcore.occam([site.to_data() for site in sites], layers=20).best_rms


def gates_at(site, times):
    return np.abs(site.time - np.c_[times]).argmin(axis=1)


@pytest.mark.parametrize("name", RAW)
def test_values_are_the_files(name):
    count, gates, index, time, value = RAW[name]
    sites = emcore.read_sites(FOLDER / name)
    summary = sites[0].summary()
    assert (len(sites), len(summary["time_s"])) == (count, gates)
    assert_allclose([summary["time_s"][index], summary["dbdt"][index]], [time, value], rtol=1e-12)
    assert not any("check" in note for site in sites for note in site.guesses.values())


@pytest.mark.parametrize(
    ("name", "claimed"),
    [
        ("temfast_glacier_ip.tem", True),
        ("TEMfastLangeoog.tem", True),
        ("stem_tetiaroa_offset.usf", False),
        ("walktem2_station1.usf", False),
        ("terratem_XOC6.usf", False),
        ("../lines/tem_metzabok/met1.tem", False),
    ],
)
def test_polarisation(name, claimed):
    for site in emcore.read_sites(FOLDER / name):
        assert any("polarisation" in note for note in site.assumptions()) == claimed


def test_clipped_gates_and_the_binary_file():
    reasons = site_in("TerraTEMStade.usf").summary()["set_aside"]
    assert reasons[:17] == ["ramp"] * 9 + ["clipped"] * 7 + [""]
    with pytest.raises(emcore.InputError, match="as text"):
        site_in("temfast_binary.tem")


@pytest.mark.slow
def test_walktems_two_moments_agree_once_they_have_their_ramps():
    site = site_in("walktem2_station1.usf")
    assert [moment.time.size for moment in site.moments] == [29, 39]
    assert rms(site.assuming(ramp_us="4 5.4")) < 1.02 < rms(site)


@pytest.mark.slow
def test_aarhusinvs_two_moments_are_fitted_together():
    assert rms(site_in("aarhusinv_WalkTEM_LM.txt"), site_in("aarhusinv_WalkTEM_HM.txt")) < 1.02


def test_zonges_own_half_spaces_give_its_values():
    site = site_in("zonge_TEM100.AVG", repetition_hz=0)
    survey = site.to_data().survey
    for gate, resistivity in (5, 76.280), (9, 84.863), (13, 83.746), (18, 82.096):
        predicted = survey.predict(emcore.LayeredEarth([resistivity], []))
        assert predicted[gate] == pytest.approx(site.dbdt[gate], rel=0.015)


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_aarhusinvs_own_responses(number):
    data = emcore.read(FOLDER / f"published/aarhusinv_my_model0000{number}.fwr")
    earth = emcore.LayeredEarth([10, 100, 10] if number % 2 else [100, 10, 100], [30, 20])
    assert data.used.all()
    assert_allclose(data.survey.predict(earth), data.values, rtol=0.008)


@pytest.mark.parametrize(("index", "name", "current"), [(0, "21", 4.3), (1, "35", 4.1)])
def test_the_soda_lakes_models_give_their_authors_responses(index, name, current):
    """They model the single loop as a coil at its centre."""
    model, fit = (
        np.loadtxt(FOLDER / f"published/sodalakes_P2_{name}_{part}.csv", delimiter=",", skiprows=1)
        for part in ("model", "fit")
    )
    site = site_in("temfast_sodalakes_50m_12m.tem", index, receiver="central")
    data, gates = site.to_data(), gates_at(site, fit[:, 0])
    predicted = data.survey.predict(emcore.LayeredEarth(model[:, 4], model[:-1, 3]))
    assert data.used[gates].all()
    assert_allclose(current * data.values[gates], fit[:, 2], rtol=1e-9)
    assert_allclose(current * predicted[gates], fit[:, 1], rtol=0.03)


@pytest.mark.parametrize("number", range(1, 13))
def test_metzaboks_models_give_their_authors_responses(number):
    """Theirs is a central coil after a step. They too start at the first gate that we keep."""
    parts = (METZABOK / f"published/met{number}.txt").read_text().split("#\t")[1:]
    fit, layers = ([line.split() for line in part.strip().splitlines()[1:]] for part in parts)
    fit = np.array(fit, float)
    earth = emcore.LayeredEarth(
        [float(row[1]) for row in layers], [float(row[6]) for row in layers[:-1]]
    )
    (site,) = emcore.read_sites(METZABOK / f"met{number}.tem")
    gates, to_microvolts = gates_at(site, fit[:, 1]), 1e6 * 20.3**2
    assert site.to_data().used.argmax() == gates[0]
    assert_allclose(to_microvolts * site.dbdt[gates], fit[:, 4], rtol=1e-9)
    survey = site.assuming(receiver="central", ramp_us=0).to_data().survey
    assert_allclose(to_microvolts * survey.predict(earth)[gates], fit[:, 5], rtol=0.03)
