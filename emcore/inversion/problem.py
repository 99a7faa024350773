"""What an inversion needs to know about the data: residuals and their Jacobian."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emcore._checks import Array
from emcore.earth import LayeredEarth
from emcore.forms import Misfit

LOG_RESISTIVITY_RANGE = (-4.0, 9.0)  # metals to dry granite, with room to spare


class Problem:
    """Data sets to be fitted together by a model: log10 resistivity on the layers of `start`."""

    def __init__(self, misfits: Sequence[Misfit], start: LayeredEarth) -> None:
        self.misfits = tuple(misfits)
        self.size = sum(map(len, misfits))
        self.start = np.log10(start.resistivity)
        self._layers = start

    def earth(self, model: Array) -> LayeredEarth:
        return self._layers.with_resistivity(10**model)

    def response(self, earth: LayeredEarth) -> tuple[Array, ...]:
        return tuple(misfit.data.survey.predict(earth) for misfit in self.misfits)

    def residuals(self, response: Sequence[Array]) -> tuple[Array, ...]:
        return tuple(map(Misfit.residuals, self.misfits, response))

    def jacobian(self, earth: LayeredEarth, response: Sequence[Array]) -> Array:
        """−d residuals / d model."""
        return np.concatenate(
            [
                misfit.jacobian(predicted, misfit.data.survey.jacobian(earth))
                for misfit, predicted in zip(self.misfits, response, strict=True)
            ]
        )

    def rms(self, models: Array) -> Array:
        """The true misfit of each row; inf for one with a resistivity that no rock has."""
        low, high = LOG_RESISTIVITY_RANGE
        sane = ((models >= low) & (models <= high)).all(axis=1)
        rms = np.full(len(models), np.inf)
        if sane.any():
            resistivities, chi_squared = 10 ** models[sane], 0.0
            for misfit in self.misfits:
                predicted = misfit.data.survey.predict_many(self._layers, resistivities)
                chi_squared += np.square(misfit.residuals(predicted)).sum(axis=1)
            rms[sane] = np.sqrt(chi_squared / self.size)
        return rms


@dataclass(frozen=True, eq=False)
class Regulariser:
    """The penalty ‖R m‖² + weight·‖m − preferred‖², of which the first term is the roughness."""

    roughening: Array
    preferred: Array
    weight: float = 0.0

    def roughness(self, model: Array) -> float:
        return float(np.square(self.roughening @ model).sum())

    def penalty(self, model: Array) -> float:
        return self.roughness(model) + self.weight * float(np.square(model - self.preferred).sum())

    def normal_equations(self) -> tuple[Array, Array]:
        """B and b such that the penalty is least where B m = b."""
        identity = np.eye(self.preferred.size)
        matrix = self.roughening.T @ self.roughening + self.weight * identity
        return matrix, self.weight * self.preferred
