import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import emcore
from emcore import FORMS, BlockSection, InputError, Misfit, MT2DSurvey, datasets, profile_data
from emcore.inversion import blocks
from emcore.inversion.equations import DenseEquations
from emcore.inversion.problem import Problem
from emcore.inversion.visibility import criterion
from support import edi, profile_files, sites

SMALL = {"periods_a_decade": 1, "refinement": 0.5}


def held(**options):
    return [sites(text)[0] for text in profile_files(**options).values()]


@pytest.fixture(scope="module")
def profile():
    return profile_data(held(), components=["TE", "TM", "tipper"], **SMALL)


def test_sites_are_projected_turned_and_thinned(profile):
    turned = profile_data(held(strike=35)[::-1], components=["TE", "TM", "tipper"], **SMALL)
    assert "Strike is 35°" in turned.notes[0]
    assert turned.survey.stations == ("P0", "P1", "P2", "P3", "P4")
    assert_allclose(turned.survey.y, [0, 1000, 2000, 3000, 4000], atol=1)
    assert_allclose(turned.survey.period, np.logspace(-3, 2, 6))
    assert_allclose(turned.values, profile.values, atol=1e-8)
    assert_allclose(turned.error[2], 0.03)
    assert_allclose(turned.relative_error[:2], 0.05, rtol=0.3)


@pytest.mark.parametrize("form", [*FORMS, "power:0.5"])
@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_gradient_matches_finite_differences_in_every_form(form, dimensions):
    if dimensions == 1:
        survey, earth = emcore.MTSurvey([0.01, 1, 100]), emcore.LayeredEarth([50, 5, 90], [99, 999])
    else:
        survey = MT2DSurvey([0.1, 10], [-600, 900], refinement=0.3)
        earth = BlockSection([-2e3, 0, 2e3], [0, 500, 2e3], [[50, 5], [20, 200]]).meshed_for(5, 200)
    data = emcore.synthetic(survey, earth, 0.1, floor=1e-4)
    groups = np.where(survey.is_tipper, -1, np.arange(survey.shape[-1]) % 2) + np.zeros(
        survey.shape, int
    )
    problem = Problem([Misfit(data, form)], earth, groups=[groups])
    model = problem.start + np.random.default_rng(1).normal(0, 0.1, problem.start.size)
    steps = 1e-4 * np.eye(model.size)
    expected = (
        problem.size * (problem.rms(model + steps) ** 2 - problem.rms(model - steps) ** 2) / 2e-4
    )
    response = problem.response(model)
    by_jacobian = -2 * problem.residuals(response)[0] @ problem.jacobian(model, response)
    assert_allclose(
        [problem.gradient(model, response), by_jacobian],
        [expected] * 2,
        atol=1e-5 * abs(expected).max(),
    )


def test_the_log_forms_adjoint_source_is_wheelocks_a10():
    observed, z, sigma = 3 + 4j, 2 + 5j, 0.1
    misfit = Misfit(emcore.Data(emcore.MTSurvey(1), [observed], sigma), "log")
    change, error = np.log(observed / z), sigma / abs(observed)
    a10 = np.exp(-1j * np.angle(z)) / abs(z) * (change.real - 1j * change.imag) / error**2
    assert_allclose(misfit.adjoint_source(np.array([z])), a10)


@pytest.mark.parametrize("invert", [emcore.occam, emcore.nlcg])
@pytest.mark.slow
def test_both_methods_find_the_buried_conductor(profile, invert, monkeypatch):
    if invert is emcore.nlcg:
        monkeypatch.delattr(MT2DSurvey, "jacobian")
    result = invert(profile, target=1.5)
    assert result.converged
    inside, beside = result.earth.resistivity_at([2000, 0], 500)
    assert inside < 5
    assert beside > 40
    assert len(emcore.model_csv(result.earth).splitlines()) == len(result.earth) + 1


@pytest.mark.slow
def test_a_profile_can_be_blocky_robust_or_stalled():
    profile = profile_data(held(), periods_a_decade=0.6, refinement=0.4)
    small = {"layers": 12, "target": 1.2}
    smooth, blocky = emcore.occam(profile, **small), emcore.occam(profile, norm="l1", **small)
    logs = np.log10(smooth.earth.resistivity).reshape(smooth.earth.shape)
    assert blocky.converged
    assert blocky.roughness < 0.8 * sum(np.abs(np.diff(logs, axis=i)).sum() for i in (0, 1))

    values = smooth.response[0].copy()  # which these blocks can fit
    values[0, 2, 1] *= 3
    spoilt = emcore.Data(profile.survey, values, profile.error)
    plain = emcore.occam(spoilt, **small)
    assert plain.status == "stalled"
    assert "try the robust misfit" in plain.message
    robust = emcore.occam(spoilt, robust=True, **small)
    assert robust.converged
    assert np.argwhere(robust.outliers[0]).tolist() == [[0, 2, 1]]


@pytest.mark.slow
def test_a_static_shift_is_recovered():
    plain, shifted = (
        emcore.occam(profile_data(held(shift=shift), **SMALL), shifts=True, target=1.5, layers=12)
        for shift in (1, 0.25)
    )
    change = {name: factor / plain.shifts[name] for name, factor in shifted.shifts.items()}
    assert change.pop("P2 TM") == pytest.approx(0.25, rel=0.15)
    assert_allclose(list(change.values()), 1, rtol=0.15)


@pytest.mark.parametrize("name", ["schlumberger", "coprod"])
def test_conjugate_gradients_serve_soundings_too(name):
    result, smoothest = emcore.nlcg(datasets.load(name)), emcore.occam(datasets.load(name))
    assert result.converged
    assert 0.8 < result.rms <= 1
    assert smoothest.roughness < result.roughness < 2 * smoothest.roughness
    assert not emcore.nlcg(datasets.load(name), target=0.3).converged


def test_a_band_of_periods_can_be_chosen():
    line = held()
    assert_allclose(profile_data(line, periods=(0.1, 10), **SMALL).survey.period, [0.1, 1, 10])
    with pytest.raises(InputError, match="none lies from 10 to 1 s"):
        profile_data(line, periods=(10, 1))


def test_a_profile_starts_from_its_mean_apparent_resistivity(profile):
    problem, *_ = blocks.set_up([Misfit(profile)], emcore.InversionSettings(), needs_jacobian=False)
    assert_allclose(problem.start, np.log10(profile.survey.magnitude(profile.values)[:2]).mean())


def test_both_solvers_give_the_same_models():
    data = profile_data(held(), periods_a_decade=0.6, refinement=0.4)
    settings = emcore.InversionSettings(layers=8, finer_rows=2, shifts=True, preferred=30)
    problem, regulariser, _ = blocks.set_up([Misfit(data)], settings, needs_jacobian=True)
    linearised = problem.linearised(problem.start)
    equations = DenseEquations(linearised, regulariser)
    mu = 10.0 ** (equations.centre + np.array([-3, 0, 3]))
    _, model, residuals, jacobian = linearised
    rough, towards = regulariser.normal_equations
    normal = jacobian.T @ jacobian + regulariser.priors.T @ regulariser.priors
    pull = jacobian.T @ (residuals + jacobian @ model)
    direct = [np.linalg.solve(normal + each * rough, pull + each * towards) for each in mu]
    assert_allclose(equations.models(mu), direct, atol=1e-3)

    # At the end of the scan a direct solve is lost in rounding, so there the dense solver judges.
    largest = np.array([10.0 ** (equations.centre + 11)])
    regulariser.normal_equations = rough.toarray(), towards
    dense = DenseEquations(linearised, regulariser)
    assert_allclose(equations.models(largest), dense.models(largest), atol=1e-3)


@pytest.mark.parametrize("norm", ["l2", "l1"])
def test_finer_rows_keep_the_balance_of_smoothing_and_the_weight_sets_it(profile, norm):
    def roughness(rows, weight):
        settings = emcore.InversionSettings(finer_rows=rows, horizontal_weight=weight, norm=norm)
        problem, regulariser, _ = blocks.set_up([Misfit(profile)], settings, needs_jacobian=False)
        earth = problem.earth(problem.start)
        depth, across = np.sqrt(earth.depth_edges[:-1] * earth.depth_edges[1:]), earth.y_edges[1:]
        down = np.log10(np.maximum(depth, 1))
        ramps = np.repeat(down, across.size), np.tile(across > 0, depth.size) * 1.0
        return [regulariser.roughness(ramp) for ramp in ramps], depth.size

    (plain, rows), (finer, more_rows) = roughness(1, 1), roughness(3, 5)
    assert more_rows > rows + 4
    assert_allclose(finer, [plain[0], 5 * plain[1]], rtol=1e-6)


@pytest.mark.slow
def test_a_conductor_hides_what_is_under_it_and_a_bad_site_is_named():
    survey = MT2DSurvey(np.geomspace(1e-3, 0.1, 3), np.arange(5) * 500, ["TE"], refinement=0.5)
    section = BlockSection(np.linspace(-250, 2250, 6), np.r_[0, np.geomspace(30, 3e4, 13)], 300)
    hidden = section.with_resistivity(np.where(np.arange(len(section)) < 25, 1.0, 300))
    # The longest period's skin depths are 2800 m, and 160 m in the cover.
    for earth, (least, most) in (section, (2800, 11_000)), (hidden, (160, 640)):
        result = emcore.occam(
            emcore.synthetic(survey, earth, 0.01),
            section=earth,
            start=earth,
            max_iterations=1,
            target=1.5,
        )
        assert least < earth.depth_edges[1:][result.seen[:, 2]].max() < most

    values = survey.predict(section) * [1, 1, 1, np.exp(0.3j), np.nan]
    data = emcore.Data(survey, values, 0.05 * np.abs(values))
    result = emcore.occam(data, section=section, start=300, max_iterations=1, target=9)
    assert np.nanmean(result.site_rms**2) == pytest.approx(result.rms**2)
    assert "Far worse fitted than the other sites: Site 4" in " ".join(result.notes)
    summary = emcore.result_summary(result)
    assert summary["sites"][4]["rms"] is None
    assert summary["response"][0]["phase_residual"][3] == pytest.approx(0.3 / 0.05, rel=0.02)


def test_a_poor_fit_names_shifted_curves_and_wild_phases():
    survey = MT2DSurvey([0.01, 0.1, 1], [0, 500, 1000], ["TE"], refinement=0.4)
    section = BlockSection([-1e3, 2e3], [0, 500, 2e3], 100)

    def notes(gain):
        values = survey.predict(section) * gain
        data = emcore.Data(survey, values, 0.05 * np.abs(values))
        return " ".join(emcore.occam(data, section=section, start=100, max_iterations=1).notes)

    shifted, turned = notes([2, 1, 0.5]), notes([1j, 1, -1j])
    assert (
        re.search(r"(9\d|100)% of the misfit is whole curves", shifted) and "phases" not in shifted
    )
    assert "6 of the 9 phases" in turned and "whole curves" not in turned


def test_a_fit_that_took_a_large_shift_or_many_outliers_says_so():
    survey = MT2DSurvey([0.01, 0.1, 1], [0, 500, 1000], ["TE"], refinement=0.4)
    section = BlockSection([-1e3, 2e3], [0, 500, 2e3], 100)

    def cautions(gain, **settings):
        values = survey.predict(section) * gain
        data = emcore.Data(survey, values, 0.05 * np.abs(values))
        result = emcore.occam(data, section=section, start=100, **settings)
        return " ".join(emcore.result_summary(result)["cautions"])

    assert f"over tenfold at {survey.stations[0]} TE" in cautions([30, 1, 1], shifts=True)
    assert not cautions([1.5, 1, 1], shifts=True)
    assert "does not explain 11 %" in cautions(1 + 3 * np.diag([0, 1, 0]), robust=True)


def test_a_problem_too_large_for_memory_is_refused_before_any_solve(profile, monkeypatch):
    monkeypatch.setattr(blocks, "_available_memory", lambda: 2**20)
    monkeypatch.delattr(MT2DSurvey, "_each")
    with pytest.raises(InputError, match="GB is free"):
        emcore.occam(profile)


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([edi(head="DATAID=A\nLAT=1\nLONG=2"), edi(head="DATAID=B")], "B has no position"),
        ([edi(head="LAT=1\nLONG=2")] * 2, "same position"),
        ([edi(head="LAT=1\nLONG=2")], "two or more"),
        (["AB/2,rho\n1,1"] * 2, "not an MT site"),
    ],
    ids=range(4),
)
def test_what_is_no_profile_is_refused(texts, cause):
    with pytest.raises(InputError, match=cause):
        profile_data([sites(text)[0] for text in texts])


def test_the_rule_of_fading_tells_what_a_poor_fit_does_to_it():
    assert criterion(0.7) == criterion(1.0)
    assert criterion(1.0).endswith("less than five errors in all.")
    assert "less than 20 errors in all: five times the rms" in criterion(4.0)
