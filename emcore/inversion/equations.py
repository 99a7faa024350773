"""The normal equations of a linearised problem, solved for any μ.

Each solver's `centre` is about the log10 μ that weighs roughness and misfit equally.
"""

import math

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve, eigh, solveh_banded

from emcore.checks import Array
from emcore.inversion.problem import Linearised
from emcore.inversion.regulariser import Matrix, Regulariser

# A pull towards the present model, for what neither data nor roughness decide (the overall level,
# given phase alone). It vanishes as the steps do, so it does not move the answer.
_ANCHOR = 1e-10
_MANY_BLOCKS = 1000
_ROUNDING = 1e-13  # of the diagonal: keeps Cholesky's factor real at any μ


class DenseEquations:
    """Both terms are diagonalised together, once, so that another μ costs almost nothing."""

    def __init__(self, linearised: Linearised, regulariser: Regulariser) -> None:
        _, model, residuals, jacobian = linearised
        rough, towards = regulariser.normal_equations
        rough = rough.toarray() if sparse.issparse(rough) else rough
        normal = jacobian.T @ jacobian
        size = normal.trace() or 1.0
        normal.flat[:: model.size + 1] += _ANCHOR * size / model.size
        pull = jacobian.T @ residuals + normal @ model
        normal += regulariser.priors.T @ regulariser.priors
        self.centre = _centre(normal.trace(), rough.trace())
        balance = 10**self.centre
        fit_share, self._basis = eigh(normal, normal + balance * rough, check_finite=False)
        self._fit_share = np.maximum(fit_share, 1e-15)
        self._rough_share = np.where(fit_share < 1 - 1e-13, 1 - fit_share, 0) / balance
        self._fit_pull = pull @ self._basis
        self._rough_pull = towards @ self._basis

    def models(self, mu: Array) -> Array:
        """A row for each μ."""
        share = self._fit_share + mu[:, None] * self._rough_share
        return ((self._fit_pull + mu[:, None] * self._rough_pull) / share) @ self._basis.T


class FactoredEquations:
    """For a section of many blocks, where a Cholesky factor for each of a few μ is quicker."""

    def __init__(self, linearised: Linearised, regulariser: Regulariser) -> None:
        _, model, residuals, jacobian = linearised
        rough, towards = regulariser.normal_equations
        priors = regulariser.priors
        self._normal = jacobian.T @ jacobian
        self._normal.flat[:: model.size + 1] += _ANCHOR * (self._normal.trace() or 1.0) / model.size
        self._normal += priors.T @ priors
        self._rough = sparse.coo_array(rough)
        self._model = model
        self._fit_pull = jacobian.T @ residuals - priors.T @ (priors @ model)
        self._rough_pull = towards - rough @ model
        self.centre = _centre(self._normal.trace(), rough.trace())

    def models(self, mu: Array) -> Array:
        """A row for each μ."""
        return self._model + np.array([self._step(each) for each in mu])

    def _step(self, mu: float) -> Array:
        matrix, rough = self._normal.copy(), self._rough
        matrix[rough.row, rough.col] += mu * rough.data
        matrix.flat[:: len(matrix) + 1] *= 1 + _ROUNDING
        factor = cho_factor(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        return cho_solve(factor, self._fit_pull + mu * self._rough_pull, check_finite=False)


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
        self.centre = _centre(self._normal[0].sum(), self._rough[0].sum())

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
) -> DenseEquations | FactoredEquations | BandedEquations:
    """The quickest solver for this problem."""
    if linearised.problem.is_line:
        return BandedEquations(linearised, regulariser)
    if linearised.model.size > _MANY_BLOCKS and sparse.issparse(regulariser.normal_equations[0]):
        return FactoredEquations(linearised, regulariser)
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
