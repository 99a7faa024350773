"""What an inversion prefers, where the data leave it a choice."""

from copy import copy
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from emcore.checks import Array

Matrix = Any  # dense, or one of scipy's sparse arrays

# Jumps and shifts count as vague data: 0, give or take this many decades. Were they wholly free,
# one that the data hardly see would run off to any value.
_USUAL_JUMP = 1.0
_USUAL_SHIFT = 0.3
_LEAST_STEP = 1e-4  # decades: keeps the weight of a flat stretch finite


class Regulariser:
    """The penalty ‖R m‖² + weight·‖m − preferred‖², of which the first term is the roughness.

    With the norm "l1", the roughness is the total variation Σ|R m| instead.
    `jumps` are the differences that R leaves out, at breaks. The model may end with `shifts`.
    `offset` is added to R m: the part of each difference that comes from a fixed value.
    """

    def __init__(
        self,
        roughening: Matrix,
        jumps: Array,
        preferred: Array,
        weight: float,
        shifts: int = 0,
        norm: str = "l2",
        offset: Array | float = 0.0,
    ) -> None:
        self.norm = norm
        self._roughening = roughening
        self._offset = np.zeros(roughening.shape[0]) + offset
        self._preferred = preferred
        self._weight = weight
        self._free = preferred.size
        self._shifts = shifts
        self.priors = np.zeros((len(jumps) + shifts, self._free + shifts))
        self.priors[: len(jumps), : self._free] = jumps / _USUAL_JUMP
        self.priors[len(jumps) :, self._free :] = np.eye(shifts) / _USUAL_SHIFT

    def differences(self, model: Array) -> Array:
        return self._roughening.dot(model[: self._free]) + self._offset

    def roughness(self, model: Array) -> float:
        steps = self.differences(model)
        return float(np.abs(steps).sum() if self.norm == "l1" else steps.dot(steps))

    def about(self, model: Array) -> Self:
        """The sum of squares that has this penalty's slope at `model`."""
        if self.norm == "l2":
            return self
        steps = np.hypot(self.differences(model), _LEAST_STEP)
        squares = copy(self)
        squares.norm = "l2"
        squares._roughening = self._roughening / np.sqrt(2 * steps)[:, None]
        squares._offset = self._offset / np.sqrt(2 * steps)
        for cached in "normal_equations", "trace":
            vars(squares).pop(cached, None)
        return squares

    def penalty(self, model: Array) -> float:
        if not self._weight:
            return self.roughness(model)
        distance = np.square(model[: self._free] - self._preferred).sum()
        return self.roughness(model) + self._weight * float(distance)

    def rows(self, mu: float) -> tuple[Array, Array]:
        """A and b such that ‖A m − b‖² is μ·penalty plus the priors, were its norm "l2"."""
        blocks = [self._roughening]
        wanted = [-self._offset]
        if self._weight:
            blocks.append(np.sqrt(self._weight) * np.eye(self._free))
            wanted.append(np.sqrt(self._weight) * self._preferred)
        matrix = np.pad(np.vstack(blocks), [(0, 0), (0, self._shifts)])
        return (
            np.vstack([np.sqrt(mu) * matrix, self.priors]),
            np.pad(np.sqrt(mu) * np.concatenate(wanted), (0, len(self.priors))),
        )

    @cached_property
    def normal_equations(self) -> tuple[Matrix, Array]:
        """B and b such that the penalty's gradient is 2(B m − b), were its norm "l2"."""
        matrix = self._roughening.T @ self._roughening
        towards = self._weight * self._preferred - self._roughening.T @ self._offset
        if sparse.issparse(matrix):
            matrix = sparse.csr_array(matrix + self._weight * sparse.eye_array(self._free))
            matrix.resize((self._free + self._shifts,) * 2)
        else:
            matrix.flat[:: self._free + 1] += self._weight
            matrix = np.pad(matrix, (0, self._shifts)) if self._shifts else matrix
        return matrix, np.concatenate([towards, np.zeros(self._shifts)])

    @cached_property
    def trace(self) -> float:
        """Of B, in the `normal_equations`."""
        return float(self.normal_equations[0].trace())
