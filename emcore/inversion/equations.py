"""The normal equations of a linearised problem, solved for any μ.

Each solver's `centre` is about the log10 μ that weighs roughness and misfit equally.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve, solveh_banded

from emcore.checks import Array
from emcore.forward.numerics.kernels import compiled
from emcore.inversion.nearby_steps import NearbySteps
from emcore.inversion.problem import Linearised
from emcore.inversion.regulariser import Matrix, Regulariser

# A pull towards the present model, for what neither data nor roughness decide (the overall level,
# given phase alone). It vanishes as the steps do, so it does not move the answer.
_ANCHOR = 1e-10
_FEW_UNKNOWNS = 130
_ROUNDING = 1e-14  # of the diagonal: keeps Cholesky's factor real at any μ


class DenseEquations:
    """Each μ takes a Cholesky factor. So few are tried that this beats diagonalising both terms."""

    def __init__(self, linearised: Linearised, regulariser: Regulariser) -> None:
        _, model, residuals, jacobian = linearised
        rough, towards = regulariser.normal_equations
        normal = jacobian.T.dot(jacobian)  # dot() starts sooner than @, which tells at this size
        fit_pull = residuals.dot(jacobian)
        fit_trace = float(np.vdot(jacobian, jacobian)) or 1.0
        normal.reshape(-1)[:: model.size + 1] += _ANCHOR * fit_trace / model.size
        if (priors := regulariser.priors).size:
            normal += priors.T @ priors
            fit_pull -= priors.T @ (priors @ model)
            fit_trace += float(np.vdot(priors, priors))
        self._model = model
        self.centre = _centre(fit_trace, regulariser.trace)
        pulls = fit_pull, towards - rough.dot(model)
        self._steps: Callable[[Array], Array]
        if isinstance(rough, np.ndarray):
            solve = _steps if model.size <= _FEW_UNKNOWNS else _steps_by_lapack
            self._steps = partial(solve, normal, rough, *pulls)
        else:  # a section's
            self._steps = NearbySteps(normal, rough, *pulls, _ROUNDING)

    def models(self, mu: Array) -> Array:
        """A row for each μ."""
        return self._model + self._steps(mu)


def _steps_by_lapack(
    normal: Array, rough: Array, fit_pull: Array, rough_pull: Array, mus: Array
) -> Array:
    """For each μ, the step that solves (normal + μ·rough) step = fit_pull + μ·rough_pull."""
    steps = []
    for mu in mus:
        matrix = mu * rough
        matrix += normal
        matrix.flat[:: len(matrix) + 1] *= 1 + _ROUNDING
        factor = cho_factor(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        steps.append(cho_solve(factor, fit_pull + mu * rough_pull, check_finite=False))
    return np.array(steps)


@compiled(plain=_steps_by_lapack, fastmath={"contract", "reassoc", "nsz"})
def _steps(normal: Array, rough: Array, fit_pull: Array, rough_pull: Array, mus: Array) -> Array:
    """The same by L Lᵀ, written out, since calling LAPACK costs more than so small a factor."""
    size = len(normal)
    steps = np.empty((mus.size, size))
    lower, inverse_diagonal = np.empty((size, size + 3)), np.empty(size)
    for mu, step in zip(mus, steps):  # noqa: B905 (numba has no strict)
        lower.fill(0)
        for j in range(size):
            known = (j + 3) // 4 * 4  # columns: zeros make them up to whole vectors
            entry = (normal[j, j] + mu * rough[j, j]) * (1 + _ROUNDING)
            inverse = inverse_diagonal[j] = 1 / math.sqrt(entry - _dot(lower[j], lower[j], known))
            for i in range(j + 1, size):
                entry = normal[j, i] + mu * rough[j, i]
                lower[i, j] = (entry - _dot(lower[i], lower[j], known)) * inverse
            step[j] = (fit_pull[j] + mu * rough_pull[j] - _dot(lower[j], step, j)) * inverse
        for i in range(size - 1, -1, -1):
            found = step[i] = step[i] * inverse_diagonal[i]
            for j in range(i):
                step[j] -= lower[i, j] * found
    return steps


@compiled(fastmath={"contract", "reassoc", "nsz"}, forceinline=True, cache=False)
def _dot(a: Array, b: Array, count: int) -> float:
    total = 0.0
    for k in range(count):
        total += a[k] * b[k]
    return total


class BandedEquations:
    """For a line, whose layers meet only those of their own site and of its neighbours.

    Each μ takes a banded Cholesky factor, whose time and memory grow as the number of sites.
    """

    def __init__(self, linearised: Linearised, regulariser: Regulariser) -> None:
        _, model, residuals, jacobian = linearised
        rough, towards = regulariser.normal_equations
        priors = regulariser.priors
        normal = jacobian.T @ jacobian
        anchor = _ANCHOR * (normal.trace() or 1.0) / model.size
        self._normal, self._rough = _lower_bands(normal + priors.T @ priors, rough)
        self._normal[0] += anchor
        self._model = model
        self._fit_pull = jacobian.T @ residuals - priors.T @ (priors @ model)
        self._rough_pull = towards - rough @ model
        self.centre = _centre(self._normal[0].sum(), regulariser.trace)

    def models(self, mu: Array) -> Array:
        """A row for each μ."""
        return self._model + np.array([self.step(each) for each in mu])

    def step(self, mu: float, damping: float = 0.0) -> Array:
        bands = self._normal + mu * self._rough
        bands[0] += _ROUNDING * bands[0] + damping
        pull = self._fit_pull + mu * self._rough_pull
        return solveh_banded(bands, pull, overwrite_ab=True, lower=True, check_finite=False)


def equations_of(
    linearised: Linearised, regulariser: Regulariser
) -> DenseEquations | BandedEquations:
    """The quickest solver for this problem."""
    if linearised.problem.is_line:
        return BandedEquations(linearised, regulariser)
    return DenseEquations(linearised, regulariser)


def _centre(fit_trace: float, rough_trace: float) -> float:
    return round(2 * math.log10(fit_trace / (rough_trace or 1.0))) / 2


def _lower_bands(*matrices: Matrix) -> list[Array]:
    """Symmetric matrices as LAPACK stores them, all as wide: row k is the kth diagonal."""
    triangles = [sparse.tril(matrix, format="coo") for matrix in matrices]
    width = max((each.row - each.col).max(initial=0) for each in triangles) + 1
    found = []
    for each in triangles:
        bands = np.zeros((width, each.shape[0]), order="F")
        bands[each.row - each.col, each.col] = each.data
        found.append(bands)
    return found
