"""What an inversion needs to know about the data: residuals and their Jacobian."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emcore._checks import Array
from emcore.earth import LayeredEarth
from emcore.forms import Misfit

LOG_RESISTIVITY_RANGE = (-4.0, 9.0)  # metals to dry granite, with room to spare


class Problem:
    """Data sets to be fitted together by a model: log10 resistivity on the layers of `start`.

    The top `fixed` layers keep their resistivity, and are no part of the model.
    """

    def __init__(self, misfits: Sequence[Misfit], start: LayeredEarth, fixed: int = 0) -> None:
        self.misfits = tuple(misfits)
        self.size = sum(map(len, misfits))
        self.start = np.log10(start.resistivity[fixed:])
        self._layers, self._fixed = start, fixed

    def earth(self, model: Array) -> LayeredEarth:
        return self._layers.with_resistivity(self._resistivities(model[None])[0])

    def _resistivities(self, models: Array) -> Array:
        rows = np.empty((len(models), len(self._layers)))
        rows[:, : self._fixed] = self._layers.resistivity[: self._fixed]
        rows[:, self._fixed :] = 10**models
        return rows

    def response(self, earth: LayeredEarth) -> tuple[Array, ...]:
        return tuple(misfit.data.survey.predict(earth) for misfit in self.misfits)

    def residuals(self, response: Sequence[Array]) -> tuple[Array, ...]:
        return tuple(map(Misfit.residuals, self.misfits, response))

    def jacobian(self, earth: LayeredEarth, response: Sequence[Array]) -> Array:
        """−d residuals / d model."""
        return np.concatenate(
            [
                misfit.jacobian(predicted, misfit.data.survey.jacobian(earth)[..., self._fixed :])
                for misfit, predicted in zip(self.misfits, response, strict=True)
            ]
        )

    def rms(self, models: Array) -> Array:
        """The true misfit of each row; inf for one with a resistivity that no rock has."""
        low, high = LOG_RESISTIVITY_RANGE
        sane = ((models >= low) & (models <= high)).all(axis=1)
        rms = np.full(len(models), np.inf)
        if sane.any():
            resistivities, chi_squared = self._resistivities(models[sane]), 0.0
            for misfit in self.misfits:
                predicted = misfit.data.survey.predict_many(self._layers, resistivities)
                chi_squared += np.square(misfit.residuals(predicted)).sum(axis=1)
            rms[sane] = np.sqrt(chi_squared / self.size)
        return rms


@dataclass(frozen=True, eq=False)
class Regulariser:
    """The penalty ‖R m‖² + weight·‖m − preferred‖², of which the first term is the roughness.

    `jumps` are the differences that R leaves out, at breaks.
    """

    roughening: Array
    jumps: Array
    preferred: Array
    weight: float = 0.0

    def roughness(self, model: Array) -> float:
        return float(np.square(self.roughening @ model).sum())

    def penalty(self, model: Array) -> float:
        return self.roughness(model) + self.weight * float(np.square(model - self.preferred).sum())

    @cached_property
    def normal_equations(self) -> tuple[Array, Array]:
        """B and b such that the penalty is least where B m = b."""
        matrix = self.roughening.T @ self.roughening + self.weight * np.eye(self.preferred.size)
        return matrix, self.weight * self.preferred
