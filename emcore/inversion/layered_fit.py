"""A fit of a few layers, and how well the data fix its values."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import chdtri, fdtri

from emcore.analysis.misfit_space import Parameter
from emcore.checks import Array
from emcore.data.observed import Data
from emcore.earth.layered import LayeredEarth
from emcore.inversion.derived_ranges import derived_ranges
from emcore.inversion.equivalence import covariance, extremes
from emcore.inversion.layer_misfit import LayerMisfit, Point

FEW = 12  # the most layers that have a best fit worth finding, and ranges worth giving
_CONFIDENCE = 3.84  # χ² of one degree of freedom, at 95 %
_BY_CHANCE = 0.01  # layers are needed if noise alone would gain as much less often than this


def parameters_of(layer_count: int) -> tuple[Parameter, ...]:
    """In the order of a model's values."""
    resistivities = [Parameter("resistivity", i) for i in range(layer_count)]
    thicknesses = [Parameter("thickness", i) for i in range(layer_count - 1)]
    return (*resistivities, *thicknesses)


@dataclass(frozen=True, eq=False)
class LayeredFit:
    """A few layers that fit. `parameters` are those that were free, counted below any sea.

    The uncertainties take the errors as given, unless the fit is worse than they allow: then they
    are scaled up to match it. `converged` is false if the iterations ran out.
    """

    earth: LayeredEarth
    rms: float
    iterations: int
    converged: bool
    parameters: tuple[Parameter, ...] = field(repr=False)
    _layers: LayerMisfit = field(repr=False)
    _x: Array = field(repr=False)
    _free: Array = field(repr=False)
    _rivals: tuple[Point, ...] = field(default=(), repr=False)  # where other starts ended
    _fewer: tuple[float, ...] = field(default=(), repr=False)  # the best χ² of 1, 2, ... layers

    def message(self, smooth_rms: float = np.inf) -> str:
        """The outcome, beside the rms that a smooth model reaches."""
        count = self._layers.layer_count
        said = f"{count} layers fit" if count > 1 else "A half-space fits"
        said += f" to rms {self.rms:.2f}"
        if self.rms > 1.05 * smooth_rms:
            said += f", short of the smooth model's {smooth_rms:.2f}"
        if not self.converged:
            return f"{said}. The iterations ran out first."
        return f"{said}."

    @property
    def notes(self) -> tuple[str, ...]:
        layers = self._layers
        notes = []
        room = np.minimum(self._x - layers.low, layers.high - self._x)
        if not self._free.all():
            notes.append(f"Kept fixed: {self._listed(~self._free)}.")
        if (at_limit := self._free & (room < 1e-6)).any():
            notes.append(f"At the limit of the search, so not found: {self._listed(at_limit)}.")
        needed, chi_squared = self._needed
        if needed < layers.layer_count:
            notes.append(
                f"The data need only {needed} of these {layers.layer_count} layers, for rms "
                f"{np.sqrt(chi_squared / layers.data_count):.2f}. A spare layer may lie almost "
                "anywhere, so the ranges are wide."
            )
        if not self._rivals and 1 < layers.layer_count <= FEW:
            notes.append(
                "Only this start was tried. Another may fit better, or lie outside the ranges."
            )
        notes.append(
            "Standard errors hold only near this model. Where the 95 % range is wider, trust that."
        )
        return tuple(notes)

    @property
    def data(self) -> tuple[Data, ...]:
        return tuple(misfit.data for misfit in self._layers.misfits)

    @property
    def ground(self) -> LayeredEarth:
        """The `earth` without any sea."""
        return self._layers.ground(self._x)

    @property
    def response(self) -> tuple[Array, ...]:
        return tuple(data.survey.predict(self.earth) for data in self.data)

    @property
    def values(self) -> Array:
        """The value of each parameter, in Ω·m or m."""
        return 10 ** self._x[self._free]

    @property
    def uncertainty(self) -> Array:
        """Each parameter's standard error in decades, to first order."""
        return np.sqrt(np.diag(self._covariance))

    @property
    def correlation(self) -> Array:
        return self._covariance / np.outer(self.uncertainty, self.uncertainty)

    @property
    def has_ranges(self) -> bool:
        """Whether `ranges` are worth asking for: with many layers they are slow, and unlimited."""
        return len(self.parameters) < 2 * FEW

    @property
    def equivalents(self) -> list[LayeredEarth]:
        """The models that fit as well (95 %), with each parameter at its least and its most."""
        return [self._layers.earth(x) for x in self._extremes]

    @property
    def ranges(self) -> Array:
        """Each parameter's least and most in those models; 0 or inf where the data set no limit.

        They span every valley of misfit that was found, so not all values between need fit.
        """
        least, most = np.min(self._extremes, axis=0), np.max(self._extremes, axis=0)
        low = np.where(least > self._layers.low + 1e-9, 10**least, 0)
        high = np.where(most < self._layers.high - 1e-9, 10**most, np.inf)
        return np.c_[low, high][self._free]

    @cached_property
    def layer_ranges(self) -> dict[str, Array]:
        """Like `ranges`, with a row a layer of the `ground`; a fixed value is its own range.

        Of "resistivity", "thickness", "bottom", "conductance" and "transverse_resistance".
        """
        count, own = self._layers.layer_count, np.repeat(10 ** self._x[:, None], 2, axis=1)
        own[self._free] = self.ranges
        derived = derived_ranges(self._layers, self._x, self._extremes, self._free, self._limit)
        derived["bottom"][:1] = own[count : count + 1]  # they are one and the same
        return {"resistivity": own[:count], "thickness": own[count:], **derived}

    @property
    def needed_layers(self) -> int:
        """How many of its layers the data need. The rest gain no more than noise would."""
        return self._needed[0]

    @property
    def chi_squared(self) -> float:
        return self.rms**2 * self._layers.data_count

    @property
    def variance(self) -> float:
        """The factor by which the squared errors are scaled up, at least 1."""
        return max(1.0, self.chi_squared / self._freedom)

    @property
    def _freedom(self) -> int:
        return max(self._layers.data_count - len(self.parameters), 1)

    @property
    def _needed(self) -> tuple[int, float]:
        """How many of the layers the data need, and the χ² of that many.

        A layer to spare goes wherever it best fits the noise. Measured from a χ² that it has
        lowered, the ranges would shut out the truth too often.
        """
        for count, chi_squared in enumerate(self._fewer, start=1):
            spare = self._layers.layer_count - count
            if chi_squared - self.chi_squared < chdtri(2 * spare, _BY_CHANCE) * self.variance:
                return count, max(chi_squared, self.chi_squared)
        return self._layers.layer_count, self.chi_squared

    @cached_property
    def _covariance(self) -> Array:
        return covariance(self._layers, self._x, self._free, self.variance)

    @property
    def _limit(self) -> float:
        """The χ² up to which a model fits as well."""
        # The wider of two tests: χ² if the errors are right, and F if only the scatter tells them.
        by_scatter = fdtri(1, self._freedom, 0.95) * self.chi_squared / self._freedom
        _, least = self._needed
        return least + max(_CONFIDENCE, by_scatter)

    @cached_property
    def _extremes(self) -> list[Array]:
        limit = self._limit
        valleys = [self._x, *(rival.x for rival in self._rivals if rival.chi_squared <= limit)]
        return extremes(self._layers, valleys, self._free, limit, self.variance)

    def _listed(self, chosen: Array) -> str:
        symbols = {"resistivity": "ρ", "thickness": "h"}
        every = parameters_of(self._layers.layer_count)
        return ", ".join(
            f"{symbols[every[i].kind]}{every[i].layer + 1} = {10 ** self._x[i]:.4g}"
            for i in np.flatnonzero(chosen)
        )
