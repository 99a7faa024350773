"""The layered earth."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError, positive_vector


class LayeredEarth:
    """Flat layers from z = 0 down, the last a half-space, with air above.

    `resistivity` (Ω·m) is the horizontal one. `thickness` (m) has one entry fewer.
    `vertical_resistivity` makes the layers vertically anisotropic; it defaults to `resistivity`.
    The arrays are read-only.
    """

    def __init__(
        self,
        resistivity: ArrayLike,
        thickness: ArrayLike = (),
        vertical_resistivity: ArrayLike | None = None,
    ) -> None:
        self.resistivity = positive_vector(resistivity, "resistivity", "layer")
        self.thickness = positive_vector(thickness, "thickness", "layer")
        self.vertical_resistivity = (
            self.resistivity
            if vertical_resistivity is None
            else positive_vector(vertical_resistivity, "vertical resistivity", "layer")
        )
        layers = len(self)
        if layers == 0:
            raise InputError("an earth needs at least one resistivity")
        if self.thickness.size != layers - 1:
            raise InputError(
                f"{layers} resistivities need {layers - 1} thicknesses (the last layer is a "
                f"half-space), but there are {self.thickness.size}"
            )
        if self.vertical_resistivity.size != layers:
            raise InputError(
                f"{layers} layers need {layers} vertical resistivities, "
                f"but there are {self.vertical_resistivity.size}"
            )

    def __len__(self) -> int:
        return self.resistivity.size

    def __repr__(self) -> str:
        vertical = f", vertical_resistivity={self.vertical_resistivity.tolist()}"
        return (
            f"LayeredEarth(resistivity={self.resistivity.tolist()}, "
            f"thickness={self.thickness.tolist()}{'' if self.is_isotropic else vertical})"
        )

    @property
    def is_isotropic(self) -> bool:
        return self.vertical_resistivity is self.resistivity or np.array_equal(
            self.vertical_resistivity, self.resistivity
        )

    @property
    def interfaces(self) -> Array:
        """The depth (m) of the base of each layer above the half-space."""
        return np.cumsum(self.thickness)

    def layer_at(self, depth: ArrayLike) -> Array:
        """The index of the layer at each depth (m). A point on an interface lies above it."""
        # The margin covers the rounding in a sum of thicknesses.
        return np.searchsorted(self.interfaces, np.asarray(depth, dtype=float) * (1 - 1e-12))

    def resistivity_at(self, depth: ArrayLike) -> Array:
        return self.resistivity[self.layer_at(depth)]

    def below(self, depth: float) -> Self:
        """What lies below `depth` (m), with its depths counted from there."""
        if not depth:
            return self
        first = int(self.layer_at(depth * (1 + 1e-11)))
        thickness = np.diff(self.interfaces[first:], prepend=depth)
        return type(self)(self.resistivity[first:], thickness, self.vertical_resistivity[first:])

    def under_sea(self, depth: float, resistivity: float = 0.3) -> Self:
        """This earth with a sea (m, Ω·m) on top as its first layer; no sea if `depth` is 0."""
        if not depth:
            return self
        return type(self)(
            np.r_[resistivity, self.resistivity],
            np.r_[depth, self.thickness],
            np.r_[resistivity, self.vertical_resistivity],
        )

    def with_resistivity(self, resistivity: ArrayLike) -> Self:
        """The same layers with other resistivities. Each layer keeps its anisotropy ratio."""
        if self.is_isotropic:
            return type(self)(resistivity, self.thickness)
        ratio = self.vertical_resistivity / self.resistivity
        return type(self)(resistivity, self.thickness, ratio * np.asarray(resistivity))


class Earths(NamedTuple):
    """Many isotropic layered earths, a row each. A row's own layers come first, then filler."""

    resistivity: Array  # (earths, most layers)
    thickness: Array  # of the same shape
    layers: Array  # how many each has, with the half-space

    def earth(self, row: int) -> LayeredEarth:
        count = self.layers[row]
        return LayeredEarth(self.resistivity[row, :count], self.thickness[row, : count - 1])
