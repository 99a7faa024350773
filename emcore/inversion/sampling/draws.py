"""Layered earths drawn from a distribution, and the questions that they answer."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError, check_range, frozen, vector
from emcore.earth.layered import LayeredEarth


class Chances(NamedTuple):
    """The chance that an interval's resistivity is under some limit, in three senses."""

    everywhere: float
    on_average: float  # its thickness over its conductance
    somewhere: float


class Draws:
    """`resistivity` and `interfaces` have a row for each earth, with NaN beyond its `layers`.

    Depths are in m, from the ground or from the floor of a sea that was held fixed.
    """

    def __init__(self, tops: Array, resistivity: Array, layers: Array) -> None:
        is_layer = np.arange(tops.shape[1]) < layers[:, None]
        self.layers = frozen(layers)
        self.resistivity = frozen(np.where(is_layer, resistivity, np.nan))
        self.interfaces = frozen(np.where(is_layer, tops, np.nan)[:, 1:])

    def __len__(self) -> int:
        return self.layers.size

    def earths(self, count: int) -> list[LayeredEarth]:
        """This many of the earths, evenly picked."""
        check_range(count, "the number of earths", 1, 1e9)
        earths = []
        for row in np.unique(np.linspace(0, len(self) - 1, int(count)).astype(int)):
            layers = self.layers[row]
            thickness = np.diff(self.interfaces[row, : layers - 1], prepend=0)
            earths.append(LayeredEarth(self.resistivity[row, :layers], thickness))
        return earths

    def resistivity_at(self, depths: ArrayLike) -> Array:
        """Ω·m, by earth and depth."""
        at = vector(depths, "the depths")
        if not (at >= 0).all():
            raise InputError("the depths must be 0 or more")
        layer = np.zeros((len(self), at.size), np.int8)
        for interface in self.interfaces.T:
            layer += interface[:, None] < at
        return np.take_along_axis(self.resistivity, layer, axis=1)

    def quantiles(self, depths: ArrayLike, quantiles: ArrayLike) -> Array:
        """Ω·m, by quantile and depth."""
        levels = vector(quantiles, "the quantiles")
        for level in levels:
            check_range(level, "a quantile", 0, 1)
        return np.exp(np.quantile(np.log(self.resistivity_at(depths)), levels, axis=0))

    def density(self, depths: ArrayLike, edges: ArrayLike) -> Array:
        """By depth, the probability of a resistivity between each two of these `edges` (Ω·m)."""
        bins = vector(edges, "the edges")
        counts = [np.histogram(column, bins)[0] for column in self.resistivity_at(depths).T]
        return np.array(counts) / len(self)

    def interface_probability(self, edges: ArrayLike) -> Array:
        """The chance of at least one interface between each two of these depths."""
        bins = vector(edges, "the edges")
        has_one = np.zeros((len(self), bins.size + 1), bool)
        np.put_along_axis(has_one, np.searchsorted(bins, self.interfaces), True, axis=1)
        return has_one[:, 1:-1].mean(axis=0)  # NaN falls beyond the last edge

    def conductance(self, top: float, bottom: float) -> Array:
        """Each earth's, in S, between two depths."""
        return np.vecdot(self._thickness_within(top, bottom), self._conductivity)

    def chance_under(self, resistivity: float, top: float, bottom: float) -> Chances:
        """The chance that the ground between two depths is under this resistivity (Ω·m)."""
        check_range(resistivity, "the resistivity", 1e-9, 1e12)
        thickness = self._thickness_within(top, bottom)
        mean = (bottom - top) / np.vecdot(thickness, self._conductivity)
        is_within, is_under = thickness > 0, self.resistivity < resistivity
        return Chances(
            everywhere=float((is_under | ~is_within).all(axis=1).mean()),
            on_average=float((mean < resistivity).mean()),
            somewhere=float((is_under & is_within).any(axis=1).mean()),
        )

    def _thickness_within(self, top: float, bottom: float) -> Array:
        check_range(top, "the top of the interval (m)", 0, 1e9)
        check_range(bottom, "the bottom of the interval (m)", 0, 1e9)
        if not top < bottom:
            raise InputError(f"the top ({top:g} m) must lie above the bottom ({bottom:g} m)")
        return np.diff(self._edges.clip(top, bottom))

    @cached_property
    def _edges(self) -> Array:
        """The top of each layer, and the base of the last. Unused layers lie infinitely deep."""
        interfaces = np.where(np.isnan(self.interfaces), np.inf, self.interfaces)
        return np.pad(interfaces, [(0, 0), (1, 1)], constant_values=(0, np.inf))

    @cached_property
    def _conductivity(self) -> Array:
        return np.nan_to_num(1 / self.resistivity)
