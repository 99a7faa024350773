"""TEM alone and with other methods, and the forms of data that have both signs."""

import csv
import io

import numpy as np
import pytest

import emcore
from emcore import Data, LayeredEarth, Misfit, TEMSurvey
from support import finite_differences

TIMES = np.geomspace(1e-5, 5e-3, 20)
EARTH = LayeredEarth([80, 8, 200], [40, 60])
CENTRAL = TEMSurvey(TIMES, (100, 100))
OFFSET = TEMSurvey(TIMES, (40, 40), receiver=(80, 0))


def test_a_few_layers_find_the_truth():
    smooth = emcore.occam(emcore.synthetic(CENTRAL, EARTH, 0.01, seed=3))
    found = emcore.few_layers(smooth, 3).earth
    assert smooth.converged
    np.testing.assert_allclose(found.resistivity[:2], [80, 8], rtol=0.05)
    np.testing.assert_allclose(found.thickness, [40, 60], rtol=0.1)


@pytest.mark.parametrize("survey", [CENTRAL, OFFSET])
@pytest.mark.parametrize("form", ["log", "rho", "real-imag", "amplitude", "asinh", "mixed"])
def test_each_forms_jacobian_is_that_of_its_residuals(survey, form):
    misfit = Misfit(emcore.synthetic(survey, EARTH, 0.05, floor=1e-9), form)
    expected = -finite_differences(lambda e: misfit.residuals(survey.predict(e)), EARTH, 1e-5)
    found = misfit.jacobian(survey.predict(EARTH), survey.jacobian(EARTH))
    np.testing.assert_allclose(found, expected, atol=1e-4 * np.abs(expected).max())


def test_asinh_is_the_log_far_above_the_noise_and_linear_within_it():
    data = Data(TEMSurvey([1e-4, 1e-3, 1e-2]), [-1e-4, 1e-4, 0], [5e-6, 5e-6, 1e-9])
    residuals = Misfit(data, "asinh").residuals(np.array([-2e-4, 2e-4, 1e-11]))
    np.testing.assert_allclose(residuals, [np.log(2) / 0.05, -np.log(2) / 0.05, -0.01], rtol=1e-4)


def test_the_rho_form_compares_late_time_resistivities():
    data, other = emcore.synthetic(CENTRAL, EARTH, 0.03), CENTRAL.predict(LayeredEarth([30]))
    observed, predicted = (CENTRAL.apparent_resistivity(each) for each in (data.values, other))
    expected = (observed - predicted) / (2 / 3 * observed * data.relative_error)
    np.testing.assert_allclose(Misfit(data, "rho").residuals(other), expected)


@pytest.mark.parametrize("form", ["log", "rho", "amplitude", "mixed", "log-only", "power:0.5"])
def test_a_response_of_the_wrong_sign_never_passes_for_a_fit(form):
    exact = OFFSET.predict(EARTH)
    data = Data(OFFSET, exact, 0.03 * np.abs(exact), mask=exact < 0)
    assert Misfit(data, form).rms(-exact) > 50


@pytest.mark.parametrize("start", [None, 1, 1e5])
def test_an_offset_loop_is_fitted_from_any_start_and_says_how(start):
    result = emcore.occam(emcore.synthetic(OFFSET, EARTH, 0.03, seed=3), start=start)
    assert result.converged and "fitted in the asinh form" in " ".join(result.notes)
    assert result.earth.resistivity_at(65) == pytest.approx(8, rel=0.4)
    first = next(csv.DictReader(io.StringIO(emcore.response_csv(result))))
    assert float(first["dbdt"]) < 0 and float(first["predicted_dbdt"]) < 0
    assert first["rho_a_ohm_m"] == ""


def test_the_noise_floor_falls_with_time_and_may_turn_a_sign():
    survey = TEMSurvey(np.geomspace(1e-5, 1e-1, 41))
    data = emcore.synthetic(survey, LayeredEarth([1000]), 0, floor=1e-9)
    np.testing.assert_allclose(data.error[[0, 20, 40]], [1e-8, 1e-9, 1e-10])
    assert data.used.all() and (data.values < 0).any()
    assert Misfit(data, "real-imag").rms(survey.predict(LayeredEarth([1000]))) < 1.3


@pytest.mark.parametrize("shift", [0.3, 5])
def test_tem_fixes_the_static_shift(shift):
    mt = emcore.synthetic(emcore.MTSurvey(np.geomspace(1e-4, 10, 20)), EARTH, 0.02, seed=3)
    both = [mt.scaled(np.sqrt(shift)), emcore.synthetic(CENTRAL, EARTH, 0.03, seed=4)]
    result = emcore.occam(both, shifts=True)
    assert result.converged
    assert list(result.shifts.values()) == pytest.approx([shift], rel=0.08)


def test_dc_adds_the_resistor_that_tem_misses():
    earth = LayeredEarth([50, 2000, 50, 5], [10, 10, 100])
    tem = emcore.synthetic(CENTRAL, earth, 0.02, seed=3)
    dc = emcore.synthetic(emcore.DCSurvey(np.geomspace(1, 100, 20)), earth, 0.02, seed=4)
    alone, joint = emcore.occam(tem).earth, emcore.occam([tem, dc]).earth
    assert alone.resistivity_at(15) < 200 < joint.resistivity_at(15)
    assert joint.resistivity_at(200) == pytest.approx(5, rel=0.3)


def with_a_gate_in_the_ramp():
    survey = TEMSurvey(np.r_[-1e-6, TIMES], (100, 100))
    return Data(survey, np.r_[1e-3, CENTRAL.predict(EARTH)], mask=survey.in_turn_off)


def test_a_gate_in_the_ramp_has_no_prediction_and_spoils_no_gradient():
    mt = emcore.synthetic(emcore.MTSurvey(np.geomspace(1e-4, 1, 9)), EARTH, 0.05)
    result = emcore.nlcg([with_a_gate_in_the_ramp(), mt], shifts=True, layers=10, max_iterations=5)
    assert result.rms < result.start.rms / 2
    first, second, *_ = csv.DictReader(io.StringIO(emcore.response_csv(result)))
    assert first["predicted_dbdt"] == "" and float(second["predicted_dbdt"]) > 0


@pytest.mark.parametrize(
    ("receiver", "earth", "seed", "target", "remark"),
    [
        ((80, 0), LayeredEarth([30.25, 822], [10.33]), 32, 1.27, "Starting again"),
        ((0, 0), LayeredEarth([301, 1.53, 1.9], [57.5, 33.8]), 49, 1, "cut in two"),
    ],
)
@pytest.mark.slow
def test_neither_a_false_minimum_nor_a_sharp_interface_stalls_it(
    receiver, earth, seed, target, remark
):
    survey = TEMSurvey(np.geomspace(1e-5, 5e-3, 25), (40, 40), receiver)
    data = emcore.synthetic(survey, earth, 0.03, floor=1e-11, seed=seed)
    result = emcore.occam(data, target=target)
    assert result.converged and any(remark in each.remark for each in result.history)


def words_on(data, **settings):
    result = emcore.occam(data, layers=8, **settings)
    assert result.status == "stalled"
    return " ".join([result.message, *result.notes])


@pytest.mark.slow
def test_advice_after_a_miss_names_only_what_can_help():
    def jagged(survey, by, **more):
        values = survey.predict(LayeredEarth([30])) * (1 + by * (-1) ** np.arange(TIMES.size))
        return Data(survey, values, 0.03 * np.abs(values), **more)

    near = words_on(jagged(CENTRAL, 0.05))
    assert "start" not in near and "form" not in near and "ramp" not in near
    assert "another start." in words_on(jagged(CENTRAL, 0.3))
    assert "the log form" in words_on(jagged(CENTRAL, 0.3), form="rho")
    assert "the log form" not in words_on(jagged(OFFSET, 0.3), form="rho")  # both are asinh
    assert "shifts" not in words_on([jagged(CENTRAL, 0.05)] * 2)
    assert "phase" not in words_on(jagged(CENTRAL, 0.5).with_floor(0.2))
    assert "Check the ramp" in emcore.occam(jagged(CENTRAL, 0.05, notes=["No ramp."])).message
