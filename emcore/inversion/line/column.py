"""The fixed layers under one site of a line, with what is known of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emcore.checks import Array
from emcore.data.misfit import Misfit
from emcore.earth.layered import LayeredEarth
from emcore.field.boreholes import KnownLayer
from emcore.inversion.problem import Problem
from emcore.inversion.regulariser import Regulariser

_SLIVER = 0.3  # of a layer: an interface this near a known one gives way to it


@dataclass(frozen=True, eq=False)
class Column:
    """`is_break` is true for the `interfaces` (m) whose depth is known.

    `known` has the resistivity (Ω·m) of each layer, or NaN where it is to be found.
    """

    interfaces: Array
    is_break: Array
    known: Array

    @classmethod
    def of(cls, interfaces: Array, known: Sequence[KnownLayer]) -> "Column":
        """The line's usual `interfaces`, cut to fit the `known` layers."""
        bounds = known_depths(known)
        room = _SLIVER * np.diff(interfaces, prepend=0)
        kept = (np.abs(interfaces - bounds[:, None]) > room).all(axis=0)
        fixed = [layer for layer in known if layer.resistivity is not None]
        for layer in fixed:
            kept &= (interfaces < layer.top) | (interfaces > layer.bottom)
        merged = np.union1d(interfaces[kept], bounds)
        resistivity = np.full(merged.size + 1, np.nan)
        for layer in fixed:
            resistivity[np.searchsorted(merged, layer.bottom)] = layer.resistivity
        return cls(merged, np.isin(merged, bounds), resistivity)

    @property
    def is_fixed(self) -> Array:
        return np.isfinite(self.known)

    @property
    def edges(self) -> Array:
        """The depths between layers, with the half-space a little thicker than the last."""
        tops = np.r_[0, self.interfaces]
        return np.r_[tops, tops[-1] + 1.2 * (tops[-1] - tops[-2])]

    @property
    def middles(self) -> Array:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def problem(self, misfit: Misfit, start: float, groups: Sequence[Array] = ()) -> Problem:
        resistivity = np.where(self.is_fixed, self.known, start)
        earth = LayeredEarth(resistivity, np.diff(self.interfaces, prepend=0))
        return Problem([misfit], earth, self.is_fixed, groups)

    def differences(self) -> tuple[Array, Array]:
        """Between free layers: those that count as roughness, and apart, those over a break."""
        is_free = ~self.is_fixed
        differences = np.diff(np.eye(is_free.size), axis=0)[:, is_free]
        between_free = is_free[:-1] & is_free[1:]
        return differences[between_free & ~self.is_break], differences[between_free & self.is_break]

    def regulariser(self, norm: str, shifts: int = 0) -> Regulariser:
        roughening, jumps = self.differences()
        return Regulariser(roughening, jumps, np.zeros(roughening.shape[1]), 0.0, shifts, norm)


def known_depths(known: Sequence[KnownLayer]) -> Array:
    """The depths (m) of the known interfaces, in order."""
    depths = np.unique([depth for layer in known for depth in (layer.top, layer.bottom)])
    return depths[depths > 0]
