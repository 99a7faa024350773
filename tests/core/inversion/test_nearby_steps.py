import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from emcore.inversion import nearby_steps
from emcore.inversion.nearby_steps import NearbySteps


def equations(size, data):
    random = np.random.default_rng(size)
    jacobian = random.normal(size=(data, size)) * np.geomspace(1, 1e-4, size)
    differences = np.diff(np.eye(size), axis=0)
    rough = differences.T @ differences
    pulls = random.normal(size=data) @ jacobian, rough @ random.normal(size=size)
    return jacobian.T @ jacobian, rough, *pulls


@pytest.mark.parametrize(("size", "data"), [(2, 1), (5, 9), (150, 20), (150, 300)])
def test_any_mus_in_any_order_match_a_solve_of_each(size, data):
    normal, rough, fit_pull, rough_pull = equations(size, data)
    steps = NearbySteps(normal, sparse.csr_array(rough), fit_pull, rough_pull, 0)
    random = np.random.default_rng(0)
    for count in [1, 9, 1, 1, 3, 20, 1]:
        mus = 10 ** random.uniform(-3, 3, count)
        expected = [np.linalg.solve(normal + mu * rough, fit_pull + mu * rough_pull) for mu in mus]
        assert_allclose(steps(mus), expected, atol=1e-7 * np.abs(expected).max())


def test_two_decades_take_one_factor_and_no_pull_gives_no_step(monkeypatch):
    normal, rough, pull, _ = equations(50, 20)
    calls, cholesky = [], nearby_steps.cholesky
    monkeypatch.setattr(
        nearby_steps, "cholesky", lambda *own, **more: calls.append(1) or cholesky(*own, **more)
    )
    steps = NearbySteps(normal, sparse.csr_array(rough), 0 * pull, 0 * pull, 0)
    assert not steps(np.geomspace(1, 100, 5)).any()
    assert not steps(np.array([7.0])).any()
    assert len(calls) == 1
