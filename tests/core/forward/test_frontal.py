import numpy as np
import pytest
from numpy.testing import assert_allclose

from emcore.forward.numerics import dissection, frontal


def random_problem(random, columns, rows):
    """Some cells have no element, some have two, and some nodes are held or are one."""
    column, row = np.indices((columns, rows)).reshape(2, -1)
    cells = np.r_[column.size - 1, random.integers(column.size, size=column.size)]
    column, row = column[cells], row[cells]
    across, down = np.indices((3, 3)).reshape(2, 1, 9)
    numbers = (2 * column[:, None] + across) * (2 * rows + 1) + 2 * row[:, None] + down
    numbers[1::3, 2] = numbers[1::3, 1]
    nodes = np.unique(numbers, return_inverse=True)[1].reshape(-1, 9)
    held = random.random(nodes.max() + 1) < 0.1
    stiffness, mass = (root @ root.mT for root in random.normal(size=(2, cells.size, 9, 12)))
    scales = random.uniform(0.1, 10, (2, cells.size))
    system = frontal.System(stiffness, scales[0], mass, scales[1])
    return dissection.dissect(nodes, column, row, held), system, nodes, held


@pytest.mark.parametrize(("columns", "rows"), [(1, 1), (1, 9), (2, 2), (3, 3), (13, 2), (7, 6)])
def test_solutions_match_dense_ones(columns, rows):
    random, omega_mu = np.random.default_rng(columns), np.array([1e-3, 0.5, 1, 40])
    fronts, system, nodes, held = random_problem(random, columns, rows)
    loads = (random.normal(size=(6, held.size, 4, 2)) @ [1, 1j]) * ~held[:, None]
    loads[1] = 0
    loads[2, :-3] = loads[3, :, 1:] = 0  # most boxes have no load; most lanes have none
    expected = np.zeros_like(loads)
    for lane, each in enumerate(omega_mu):
        pieces = system.stiffness.T * system.stiffness_scale + 0j
        pieces += 1j * each * system.mass.T * system.mass_scale
        matrix = np.zeros((held.size, held.size), complex)
        np.add.at(matrix, (nodes[:, :, None], nodes[:, None]), pieces.T)
        expected[:, ~held, lane] = np.linalg.solve(
            matrix[~held][:, ~held], loads[:, ~held, lane].T
        ).T

    field, factors = frontal.solve(fronts, system, omega_mu, loads[0])
    assert_allclose(field, expected[0], atol=1e-11)
    assert_allclose(factors.solve(loads.swapaxes(0, 1).copy()), expected.swapaxes(0, 1), atol=1e-11)
    wanted = random.choice(held.size, 3)
    field, _ = frontal.solve(dissection.only_at(fronts, wanted), system, omega_mu, loads[0])
    assert_allclose(field[wanted], expected[0, wanted], atol=1e-11)


def test_the_factors_grow_little_faster_than_the_cells():
    """Those of a band would grow 64 times."""

    def entries(side):
        return random_problem(np.random.default_rng(0), side, side)[0].factor_start[-1]

    assert entries(64) < 30 * entries(16)
