import json
import os
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from emcore import (
    BlockSection,
    InputError,
    LayeredEarth,
    MT2DSurvey,
    MTSurvey,
    PolygonSection,
    ReducedBasis,
    Surface,
    add_noise,
    datasets,
)
from emcore.analysis import MisfitSpace
from emcore.forward.mt2d import jobs, mesh
from emcore.pools.cluster import client_of
from support import EARTH, finite_differences, reference_cases

OTHER_CODES = Path(os.environ.get("EMSCOPE_FIELD_FILES", "no-field-files"), "mt2d-other-codes.json")
OTHER_CASES = json.loads(OTHER_CODES.read_text())["cases"] if OTHER_CODES.exists() else []
SHORE = Surface([-2000, 0, 3000], [-300, 0, 400], sea_resistivity=0.3)


def layered(earth, surface=None):
    below = [[(-1e7, z), (1e7, z), (1e7, 1e7), (-1e7, 1e7)] for z in earth.interfaces]
    return PolygonSection(
        earth.resistivity[0], list(zip(earth.resistivity[1:], below, strict=True)), surface
    )


def section_of(model):
    polygons = [(each["rho_ohm_m"], each["xz_m"]) for each in model["polygons"]]
    if "hill" in model["description"]:
        return PolygonSection(
            model["background_ohm_m"], surface=Surface(*np.transpose(polygons[0][1]))
        )
    return PolygonSection(model["background_ohm_m"] or 1e-7, polygons)  # 0 is a perfect conductor


@pytest.mark.parametrize(
    "case", [*reference_cases("mt2d"), *(pytest.param(c, id=c["name"]) for c in OTHER_CASES)]
)
@pytest.mark.slow
def test_matches_other_codes(case):
    survey = MT2DSurvey(1 / case["frequency_hz"], case["x_m"], [case["mode"]], refinement=1.5)
    z, tolerance = survey.predict(section_of(case["model"])), case["suggested_tolerance"]
    assert_allclose(survey.magnitude(z).ravel(), case["rho_a"], rtol=tolerance["rho_a_rel"])
    if case["phase_deg"]:
        assert_allclose(
            np.angle(z, deg=True).ravel(), case["phase_deg"], atol=tolerance["phase_deg"]
        )


@pytest.mark.parametrize("case", [c for c in OTHER_CASES if "hill_TM" in c["name"]])
@pytest.mark.slow
def test_dipoles_on_a_slope_match_another_code(case):
    y, other = np.array(case["x_m"][:10]), case["checks"]["slope_parallel_sensors"]
    survey = MT2DSurvey(1 / case["frequency_hz"], y, ["TM"], along_slope=True)
    z = survey.predict(section_of(case["model"])).ravel()
    assert_allclose(survey.magnitude(z).ravel(), other["rho_a"][:10], rtol=0.03)
    assert_allclose(np.angle(z, deg=True), other["phase_deg"][:10], atol=1)


def test_a_hill_distorts_long_periods_as_its_conformal_map_says():
    """w + hb/(w + ib) maps a half-plane onto a hill, and steady currents go with it."""
    height, breadth = 700, 1500
    w = breadth * np.sinh(np.linspace(-5, 5, 1001))
    ground = w + height * breadth / (w + 1j * breadth)
    stretch = np.abs(1 - height * breadth / (w + 1j * breadth) ** 2)[400:601:25]
    surface = Surface(ground.real, ground.imag)
    survey = MT2DSurvey(1e4, ground.real[400:601:25], ["TM"], along_slope=True)
    z = survey.predict(BlockSection(np.linspace(-3e3, 3e3, 12), [0, 200, 1e3], 100, surface))
    assert_allclose(survey.magnitude(z).ravel(), 100 / stretch**2, rtol=0.015)


def test_leaving_out_the_rows_that_a_period_does_not_reach_changes_little(monkeypatch):
    resistivity = 10 ** np.random.default_rng(0).uniform(0.5, 2.5, (14, 3))
    section = BlockSection([-2e3, -500, 500, 2e3], np.r_[0, np.geomspace(20, 3e4, 14)], resistivity)
    survey = MT2DSurvey(np.geomspace(1e-3, 10, 5), [-900, 0], ["TE", "TM"], refinement=0.5)
    reached = mesh.rows_reached(survey.mesh(section), section, survey.period)
    assert reached[0] < reached[2] < reached[-1]
    quick = survey.predict(section)
    monkeypatch.setattr(mesh, "_FADED", np.inf)
    assert_allclose(quick, survey.predict(section), rtol=1e-3)


@pytest.mark.parametrize("sea", [0, 500])
def test_matches_the_layered_kernel_on_land_and_seafloor(sea):
    period = np.geomspace(0.1, 1e3, 5)
    section = layered(EARTH, Surface([0], [sea], sea_resistivity=0.3))
    te, tm, tipper = MT2DSurvey(period, [-300, 4000], refinement=2).predict(section)
    expected = MTSurvey(period).predict(EARTH)[:, None] * np.ones(2)
    assert_allclose([te, tm], [expected, expected], rtol=3e-3)
    assert np.abs(tipper).max() < 1e-6


def test_the_error_falls_as_the_square_of_the_cell_size():
    """The fields are read from slopes of quadratic elements."""
    earth, refinements = LayeredEarth([100, 10], [1000]), np.array([1, 2, 4])
    exact = MTSurvey(1).predict(earth)
    predicted = [
        MT2DSurvey(1, 0, ["TE", "TM"], refinement=r).predict(layered(earth)) for r in refinements
    ]
    errors = np.abs(np.reshape(predicted, (3, 2)) / exact - 1)
    assert (np.polyfit(np.log(refinements), np.log(errors), 1)[0] < -1.8).all()


def test_the_tipper_is_odd_and_points_away_from_a_conductor():
    survey = MT2DSurvey(0.1, [-1000, 0, 1000], refinement=1.5)
    tipper = survey.predict(datasets.commemi_2d1())[2, 0]
    assert_allclose(tipper, -tipper[::-1], atol=1e-3)
    # A current along +x at depth gives +Hy above it, and +Hz on its +y side.
    assert tipper[2].real > 0.2


@pytest.mark.parametrize(
    "section",
    [
        BlockSection([-4e3, -500, 1500, 4e3], [0, 400, 2e3], [[30, 100, 10], [300, 5, 50]], SHORE),
        PolygonSection(80, [(4, [(-900, 100), (1200, 300), (0, 1500)])], SHORE),
    ],
    ids=["blocks", "polygon"],
)
def test_sensitivities_match_finite_differences(section):
    survey = MT2DSurvey(
        [0.3, 30],
        [-1200, 900, 2200],
        ["tipper", "TM", "TE"],
        refinement=0.4,
        along_slope=isinstance(section, BlockSection),
    )
    jacobian = survey.jacobian(section)
    error = jacobian - finite_differences(survey.predict, section)
    assert np.abs(error / survey.predict(section)[..., None]).max() < 1e-5
    source = np.random.default_rng(0).standard_normal((*survey.shape, 2)) @ [1, 1j]
    assert_allclose(
        survey.gradient(section, source), np.tensordot(source, jacobian, 3).real, rtol=1e-6
    )


def test_threads_change_nothing():
    surveys = (MT2DSurvey([1, 10, 100], [0, 800], refinement=0.5, workers=n) for n in (1, 3))
    assert np.array_equal(*(survey.predict(datasets.commemi_2d1()) for survey in surveys))


@pytest.mark.parametrize("count", [1, 4, 7])
def test_each_period_is_in_its_place_whatever_their_order_and_number(count):
    period = np.array([3, 0.1, 30, 3, 1, 0.01, 10])[:count]
    section = BlockSection([-2e3, 0, 2e3], [0, 500, 2e3], [[50, 5], [20, 200]])
    survey = MT2DSurvey(period, [-600, 900], ["tipper", "TM", "TE"], refinement=0.5)
    predicted, jacobian = survey.predict(section), survey.jacobian(section)
    for mode in survey.modes(section):
        ours, own = survey.rows(mode)
        for i, omega_mu in enumerate(survey.omega_mu):
            alone = mode.predict(section.resistivity, np.full(4, omega_mu))[own, :, 0]
            assert_allclose(predicted[ours, i], alone, rtol=5e-3)
    source = np.random.default_rng(0).standard_normal((*survey.shape, 2)) @ [1, 1j]
    assert_allclose(survey.gradient(section, source), np.tensordot(source, jacobian, 3).real)


@pytest.mark.slow
def test_a_cluster_changes_nothing_and_its_workers_keep_their_meshes(cluster, monkeypatch):
    section = BlockSection([-2e3, 0, 2e3], [0, 500, 2e3], [[50, 5], [20, 200]], SHORE)
    here, there = (
        MT2DSurvey(np.geomspace(1, 100, 5), [-600, 900], refinement=0.3, scheduler=scheduler)
        for scheduler in (None, client_of(cluster))
    )
    assert np.array_equal(here.predict(section), there.predict(section))
    monkeypatch.delattr(jobs, "Mode")
    assert np.array_equal(here.jacobian(section), there.jacobian(section))
    source = np.ones(here.shape)
    assert np.array_equal(here.gradient(section, source), there.gradient(section, source))
    sent = pickle.dumps(there)
    assert len(sent) < 10_000
    assert pickle.loads(sent).scheduler is None
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        MT2DSurvey(1, 0, scheduler="no://where").predict(section)


@pytest.fixture(scope="module")
def basis():
    return ReducedBasis.build(datasets.coast_survey(), datasets.coast(), 0.1, 1e4)


@pytest.mark.slow
def test_the_reduced_basis_matches_full_solves(basis):
    values = np.array([0.17, 0.4, 6, 37, 147, 411, 2500])
    full = basis.survey.predict_many(basis.section, values[:, None])
    size = np.where(basis.survey.is_tipper, np.maximum(np.abs(full), 0.01), np.abs(full))
    assert (np.abs(basis.predict(values) - full) / size).max() < 0.01
    with pytest.raises(InputError, match="only from"):
        basis.predict(1e5)


def test_the_coast_effect(basis):
    survey, values, exact = basis.survey, np.geomspace(0.1, 1e4, 101), basis.predict(100)[0]
    assert len(np.unique(np.angle(exact[0], deg=True) // 90)) == 4
    assert np.median(survey.magnitude(exact)[1]) < 20
    space, data = MisfitSpace((values,), (basis.predict(values),)), add_noise(survey, exact)
    te = data.with_mask(survey.coordinates()["component"] != "TE")
    rho, cartesian, log = (
        space.curve(te, f).minima.size for f in ("rho-only", "real-imag", "log-only")
    )
    assert [rho, cartesian] == pytest.approx([12, 8], abs=2)  # an independent solver's counts
    assert log == 1


def test_the_cache_is_used_only_for_the_same_problem_and_survives_damage(tmp_path):
    survey = MT2DSurvey([100], [4e4], refinement=0.4)

    def steps(section):
        return list(ReducedBasis.build_steps(survey, section, 1, 100, cache=tmp_path))

    assert steps(datasets.coast())
    assert not steps(datasets.coast(seafloor=5))
    (stored,) = tmp_path.iterdir()
    assert steps(datasets.coast(depth=3000))
    cached = ReducedBasis.build(survey, datasets.coast(), 1, 100, cache=tmp_path)
    assert_allclose(cached.predict(100)[0], survey.predict(cached.section), rtol=1e-4)
    stored.write_bytes(stored.read_bytes()[:500])
    assert steps(datasets.coast())


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: MT2DSurvey(1, 0, ["Zxx"]), "one of TE"),
        (lambda: MT2DSurvey(1, [np.nan]), "finite y"),
        (lambda: MT2DSurvey(1, 0).predict(EARTH), "needs a PolygonSection"),
        (lambda: Surface([1, 0], [0, 0]), "rising"),
        (lambda: BlockSection([0, 1], [5, 9]), "first depth at 0"),
        (lambda: PolygonSection(1, [(2, [(0, 0), (1, 1)])]), "three or more"),
        (lambda: PolygonSection(-1), "region 1 is -1"),
    ],
)
def test_bad_input_names_its_cause(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
