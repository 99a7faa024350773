"""The normal equations of a section of many blocks, where one factor serves all nearby μ.

A Cholesky factor costs the cube of the blocks. With L Lᵀ at μ₀, the matrix at another μ is
L (I + (μ − μ₀) K) Lᵀ, where K = L⁻¹ rough L⁻ᵀ. The middle part has its eigenvalues between 1 and
μ/μ₀, so a few Lanczos vectors of K solve it, the same for every μ. Each costs only the square.
"""

import math

import numpy as np
from scipy import sparse
from scipy.linalg import cholesky
from scipy.linalg.blas import dtrsv

from emcore.checks import Array
from emcore.inversion.regulariser import Matrix

_NEAR = 11.0  # times more or less than μ₀: beyond it, a new factor is quicker
_TOLERANCE = 1e-8  # of the change from the step at μ₀


class NearbySteps:
    """Solves (normal + μ·rough) step = fit_pull + μ·rough_pull, for a sparse `rough`.

    The diagonal is raised by the share `rounding`.
    """

    def __init__(
        self, normal: Array, rough: Matrix, fit_pull: Array, rough_pull: Array, rounding: float
    ) -> None:
        self._normal = normal
        self._rough = sparse.csr_array(rough)
        self._fit_pull = fit_pull
        self._rough_pull = rough_pull
        self._rounding = rounding
        self._lower = np.empty_like(normal, order="F")
        self._mu = math.inf

    def __call__(self, mus: Array) -> Array:
        """A row for each μ."""
        steps = np.empty((mus.size, len(self._normal)))
        for row in np.argsort(mus):
            mu = mus[row]
            if not 1 / _NEAR <= mu / self._mu <= _NEAR:
                furthest = mus[mus < mu * _NEAR**2].max()
                self._factorise(mu * math.sqrt(furthest / mu))
            steps[row] = self._step + self._change(mu)
        return steps

    def _factorise(self, mu: float) -> None:
        matrix, rough = self._lower.T, self._rough.tocoo()
        matrix[:] = self._normal
        matrix[rough.row, rough.col] += mu * rough.data
        matrix.flat[:: len(matrix) + 1] *= 1 + self._rounding
        self._lower = cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        self._mu = mu
        self._step = self._back(self._forward(self._fit_pull + mu * self._rough_pull))
        self._pull = self._forward(self._rough_pull - self._rough @ self._step)
        self._vectors = self._images = np.empty((0, len(matrix)))  # v, and K v

    def _change(self, mu: float) -> Array | float:
        if mu == self._mu:
            return 0.0
        # Each vector cuts the error by this factor or more, as in conjugate gradients.
        rate = abs(mu - self._mu) / (math.sqrt(mu) + math.sqrt(self._mu)) ** 2
        self._add_vectors(math.ceil(math.log(_TOLERANCE / 2) / math.log(rate)))
        vectors, more = self._vectors, mu - self._mu
        middle = np.eye(len(vectors)) + more * (vectors @ self._images.T)
        return self._back(np.linalg.solve(middle, more * (vectors @ self._pull)) @ vectors)

    def _add_vectors(self, until: int) -> None:
        while len(self._vectors) < until:
            start = vector = self._images[-1] if len(self._images) else self._pull
            for _ in range(2):
                vector = vector - (self._vectors @ vector) @ self._vectors
            if (size := np.linalg.norm(vector)) <= 1e-12 * np.linalg.norm(start):
                return  # they already hold the exact answer
            image = self._forward(self._rough @ self._back(vector / size))
            self._vectors = np.vstack([self._vectors, vector / size])
            self._images = np.vstack([self._images, image])

    def _forward(self, vector: Array) -> Array:
        return dtrsv(self._lower, vector, lower=True)

    def _back(self, vector: Array) -> Array:
        return dtrsv(self._lower, vector, lower=True, trans=True)
