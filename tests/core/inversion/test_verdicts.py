"""Whether an inversion says truly how it ended. benchmarks/verdicts.py counts on more earths."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import emcore
from emcore import Data, MTSurvey, nlcg, occam
from emcore.datasets import load
from random_earths import SEA_DEPTH, gather, soundings
from support import EARTH, PERIODS

CASES = Path(__file__).parent / "cases"


def stored(name):
    case = json.loads((CASES / "soundings.json").read_text())[name]
    values = np.array(case["real"]) + 1j * np.array(case["imag"])
    return Data(MTSurvey(case["period_s"]), values, case["error"])


@pytest.mark.slow
@pytest.mark.parametrize(("invert", "count"), [(occam, 40), (nlcg, 10)])
def test_a_target_that_the_truth_reaches_is_reached(invert, count):
    reachable = [case.data for case in soundings(0, count) if case.true_rms <= 1]
    assert len(reachable) > count / 2
    assert {invert(data).status for data in reachable} == {"converged"}


@pytest.mark.parametrize("settings", [{}, {"start": 1e5, "breaks": [3000]}, {"sea_depth": 100}])
@pytest.mark.slow
def test_coarse_layers_are_refined_in_plain_sight(settings):
    data = stored("coarse layers")
    if "sea_depth" in settings:
        data = Data(MTSurvey(data.survey.period, depth=100), data.values, data.error)
    result = occam(data, **settings)
    assert result.converged
    assert "refined to" in " ".join(result.notes)
    assert [step.number for step in result.history] == list(range(len(result.history)))
    for step in result.history:
        assert_allclose(step.response[0], data.survey.predict(step.earth), rtol=1e-9)
    cut = next(b for a, b in pairwise(result.history) if len(b.earth) > len(a.earth))
    source = result.history[int(cut.remark.split()[4].rstrip(","))]
    assert_allclose(cut.response[0], source.response[0], rtol=1e-9)
    assert result.resolution.shape == (len(result.ground),) * 2


def test_the_users_layers_are_kept_and_blamed():
    result = occam(stored("coarse layers"), layers=20)
    assert (result.status, len(result.earth)) == ("stalled", 20)
    assert "layers may be too few" in result.message


def test_converged_means_the_smoothest():
    result = occam(stored("too rough"), layers=32)
    assert result.converged
    # This near the best fit, 0.0001 of rms is worth 5 % of roughness, so both get the same rms.
    misfit, earth = result.misfits[0], result.earth

    def slack(model):
        predicted = misfit.data.survey.predict(earth.with_resistivity(10**model))
        return 1e4 * (result.rms - misfit.rms(predicted))

    best = minimize(
        lambda model: np.sum(np.diff(model) ** 2),
        np.log10(earth.resistivity),
        bounds=[(-4, 9)] * len(earth),
        constraints={"type": "ineq", "fun": slack},
        options={"maxiter": 2000, "ftol": 1e-8},
    )
    assert best.success
    assert result.roughness == pytest.approx(best.fun, rel=0.05)


def test_a_target_is_not_bought_with_a_wild_model_on_coarse_layers():
    result = occam(stored("too rough"))
    assert result.converged
    assert np.ptp(np.log10(result.earth.resistivity)) < 3.5  # the truth spans 2.7 decades


@pytest.mark.parametrize("invert", [occam, nlcg])
def test_unreachable_rests_on_the_bound(invert):
    assert invert(load("schlumberger"), target=0.7).status == "unreachable"  # the best is 0.75
    assert invert(load("schlumberger"), target=0.8, layers=4).status == "stalled"


@pytest.mark.slow
def test_a_thin_resistor_is_found():
    result = occam(emcore.read(CASES / "reservoir.emdata"))
    assert result.converged
    assert len(result.iterations) <= 30
    assert result.earth.resistivity_at(2050) > 30  # 100 Ω·m lies from 2000 to 2100 m
    assert result.earth.resistivity_at([1200, 3500]).max() < 3


@pytest.mark.slow
@pytest.mark.parametrize("i", [12, 20, 28])
def test_gathers_that_crawl_by_halved_steps_converge(i):
    result = occam(gather(0, i).data, sea_depth=SEA_DEPTH)
    assert result.converged
    assert len(result.iterations) <= 20


def test_a_start_that_fails_is_kept_and_named():
    result = occam(gather(0, 0).data, sea_depth=SEA_DEPTH, start=1e5)
    assert result.status == "stalled"
    assert_allclose(result.start.earth.resistivity[1:], 1e5)
    assert "The start is the likely reason" in result.message
    assert "near 1 Ω·m" in result.message


def test_data_in_wrong_units_are_not_blamed_on_the_layers():
    survey = MTSurvey(PERIODS)
    assert "check their units" in occam(Data(survey, 1e-3 * survey.predict(EARTH))).message


def test_a_converged_run_advises_on_large_errors():
    survey = MTSurvey(PERIODS)
    values = survey.predict(EARTH)
    data = Data(survey, values, np.r_[0.6, 0.2, 0.2, np.full(13, 0.1)] * abs(values))

    def advice(**settings):
        result = occam(data, **settings)
        assert result.converged
        return [note.split(",")[0].split(".")[0] for note in result.notes if "are over" in note]

    assert advice() == ["Errors are over 10 % in 3 data", "Errors are over 50 % in 1 datum"]
    assert advice(form="mixed") == ["Errors are over 50 % in 1 datum"]
    assert advice(cull=0.1) == []
