"""Misfit over two parameters, and the region that the data allow."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from emcore.checks import Array, check_range


@dataclass(frozen=True, eq=False)
class MisfitMap:
    """`chi_squared[i, j]` of `count` residuals, at `first[i]` and `second[j]`."""

    first: Array
    second: Array
    chi_squared: Array
    count: int

    @classmethod
    def interpolate(cls, axes: tuple[Array, ...], residuals: Array, points: int = 321) -> Self:
        """A fine map, of `points` each way, from a coarse grid of residuals.

        A valley of equivalence is far narrower than any grid that could be solved live. But each
        residual varies smoothly across it, so they are interpolated before they are squared.
        """
        fine = [np.geomspace(axis[0], axis[-1], points) for axis in axes]
        down, across = (
            scipy.interpolate.CubicSpline(np.log(axis), np.eye(axis.size))(np.log(values))
            for axis, values in zip(axes, fine, strict=True)
        )
        rows = np.tensordot(down, residuals, axes=1)
        products = rows @ rows.swapaxes(1, 2)  # summed over the data, while still coarse across
        chi_squared = np.array([((across @ row) * across).sum(axis=-1) for row in products])
        return cls(fine[0], fine[1], np.maximum(chi_squared, 0), residuals.shape[-1])

    @property
    def rms(self) -> Array:
        return np.sqrt(self.chi_squared / self.count)

    @property
    def best(self) -> tuple[float, float]:
        i, j = np.unravel_index(self.chi_squared.argmin(), self.chi_squared.shape)
        return float(self.first[i]), float(self.second[j])

    def contour_level(self, confidence: float) -> float:
        """The χ² that bounds the two parameters' joint confidence region.

        It takes the errors as right, and every other parameter as known.
        """
        check_range(confidence, "the confidence", 0, 1 - 1e-12)
        return float(self.chi_squared.min() - 2 * np.log1p(-confidence))

    def allowed(self, confidence: float = 0.95) -> tuple[Array, Array]:
        """The two parameters at every point of the map inside that region."""
        i, j = np.nonzero(self.chi_squared <= self.contour_level(confidence))
        return self.first[i], self.second[j]
