from types import SimpleNamespace

import numpy as np
import pytest

import emcore
from emcore.inversion.equations import DenseEquations
from emcore.inversion.mu_search import THRIFTY, MuSearch
from emcore.inversion.trials import Trials


def test_a_thrifty_search_finds_the_target_from_any_last_mu(monkeypatch):
    """A profile whose start already fits leaves μ among the scan's wide last steps."""
    searches = []

    def recorded(*arguments, **options):
        searches.append(arguments)
        return MuSearch(*arguments, **options)

    monkeypatch.setattr("emcore.inversion.occam.MuSearch", recorded)
    emcore.occam(emcore.datasets.load("coprod"))
    linearised, regulariser, *_ = searches[-1]
    for near in 10 ** np.arange(2, 16, 0.25):
        choice = MuSearch(linearised, regulariser, near, THRIFTY).choose(1, 1)
        assert choice.rms == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("settings", [{}, {"order": 2, "preferred": 30}, {"breaks": [1e4]}])
def test_the_compiled_factor_solves_the_stacked_least_squares(settings):
    result = emcore.occam(emcore.datasets.load("coprod"), **settings)
    linearised = result._problem.linearised(result._model)
    _, model, residuals, jacobian = linearised
    equations = DenseEquations(linearised, result._regulariser)
    mus = 10 ** (equations.centre + np.array([-2.0, 0, 2, 5]))
    for mu, found in zip(mus, equations.models(mus), strict=True):
        rows, wanted = result._regulariser.rows(mu)
        stacked = np.vstack([jacobian, rows]), np.r_[residuals + jacobian @ model, wanted]
        assert found == pytest.approx(np.linalg.lstsq(*stacked)[0], abs=1e-4)


def trials_on(curve):
    """Each model is its own log10 μ, with the misfit that `curve` gives it."""
    problem = SimpleNamespace(tried=lambda models: (curve(models[:, 0]), []))
    trials = Trials(problem, lambda mu: np.log10(mu)[:, None])
    trials.add(np.arange(-2, 2.1, 0.5).tolist())
    return trials


@pytest.mark.parametrize(
    "curve",
    [
        lambda x: 1 + (x - 0.31) * (1 + x * x) / 20,
        lambda x: np.where(x < 0.3, 0.9, 0.9 + 10 * (x - 0.3)),
        lambda x: np.where(x < 0.4, np.exp(x - 0.31), np.inf),
    ],
    ids=["smooth", "kinked", "out of range beyond"],
)
def test_the_search_lands_on_the_target(curve):
    assert trials_on(curve).find_target(1, 1e-4) == pytest.approx(0.31, abs=1e-3)


@pytest.mark.parametrize("steepness", [0.1, 3, 30])
def test_the_search_finds_the_least_misfit(steepness):
    trials = trials_on(lambda x: 2 + steepness * (np.exp(0.31 - x) + x - 1.31))
    trials.find_minimum(1, 0.05)
    assert trials.leader(1) == pytest.approx(0.31, abs=0.05)
