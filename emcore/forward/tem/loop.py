"""A loop and its receiver, as weights on a grid of wavenumbers.

Whatever the loop's shape and wherever the receiver is, the field is that at the centre of a set of
rings: each piece of wire acts as an arc of the ring that passes through it. So

    Bz = μ/4π Σ length ∫ (1 + reflection) λ J1(λ radius) dλ.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc, loggamma

from emcore.checks import Array, InputError, check_range, positive_vector, vector
from emcore.forward.survey import MU0

COINCIDENT = "coincident"
_SIZES = (0.01, 1e5)  # m
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(12)
_WIRE = 1e-4  # the wire's radius over the loop's size; only a loop's own inductance feels it
_TAPER = 8.0  # the filter's cut-off over the width of its taper
_BIAS = 0.5


class Rings(NamedTuple):
    radius: Array
    length: Array  # of the arc; negative where the current runs the other way round


@dataclass(frozen=True)
class Loop:
    """`size` is a radius, or two sides along x and y. `receiver` is None for the loop itself."""

    size: tuple[float, ...]
    receiver: tuple[float, float] | None

    @classmethod
    def checked(cls, size: ArrayLike, receiver: ArrayLike | str) -> "Loop":
        lengths = positive_vector(size, "the loop's size").tolist()
        if len(lengths) not in (1, 2):
            raise InputError(f"a loop is a radius or two sides, not {len(lengths)} numbers")
        for length in lengths:
            check_range(length, "the loop's size (m)", *_SIZES)
        if isinstance(receiver, str) and receiver == COINCIDENT:
            return cls(tuple(lengths), None)
        place = [] if isinstance(receiver, str) else vector(receiver, "the receiver").tolist()
        if len(place) != 2:
            raise InputError(f'the receiver is (x, y) or "{COINCIDENT}", not {receiver!r:.60}')
        for coordinate in place:
            check_range(coordinate, "the receiver's position (m)", -_SIZES[1], _SIZES[1])
        return cls(tuple(lengths), (place[0], place[1]))

    @property
    def is_circle(self) -> bool:
        return len(self.size) == 1

    @property
    def area(self) -> float:
        return np.pi * self.size[0] ** 2 if self.is_circle else self.size[0] * self.size[1]

    @property
    def has_receiver_outside(self) -> bool:
        if self.receiver is None:
            return False
        if self.is_circle:
            return bool(np.hypot(*self.receiver) > self.size[0])
        return bool((np.abs(self.receiver) > np.divide(self.size, 2)).any())

    def rings(self) -> Rings:
        if self.receiver is None:
            return _own_circle(*self.size) if self.is_circle else _own_rectangle(*self.size)
        if self.is_circle:
            return _circle(self.size[0], float(np.hypot(*self.receiver)))
        return _rectangle(self.size, self.receiver)


def primary_field(rings: Rings) -> float:
    """Bz (T/A) with no earth."""
    return float(MU0 / (4 * np.pi) * np.sum(rings.length / rings.radius**2))


def wavenumber_weights(rings: Rings, wavenumbers: Array) -> Array:
    """The earth's Bz (T/A) is these times its reflection, at wavenumbers evenly spaced in ln λ.

    This is a digital filter made for the loop. The reflection is smooth in ln λ, so its samples
    hold all of its spectrum, and the spectrum of J1 is known: a ratio of gamma functions.
    """
    step = np.log(wavenumbers[1] / wavenumbers[0])
    cut_off, spacing = np.pi / step, 0.125
    frequency = np.arange(spacing / 2, 2 * cut_off, spacing)
    power = _BIAS + 1j * frequency
    of_j1 = 2 ** (power - 1) * np.exp(loggamma((1 + power) / 2) - loggamma((3 - power) / 2))
    of_rings = np.exp(-np.outer(power, np.log(rings.radius))) @ rings.length
    taper = erfc(_TAPER * (frequency / cut_off - 1) / np.sqrt(2)) / 2
    waves = np.exp(-np.outer(np.log(wavenumbers), power))
    weights = (waves @ (of_j1 * of_rings * taper)).real * spacing * step / np.pi
    return MU0 / (4 * np.pi) * weights * wavenumbers**2


def flux_rings(distance: float) -> Rings:
    """Rings that give the vector potential in place of Bz, at a distance from a unit circle."""
    angle, weight = _graded(0, np.pi)
    radius = np.hypot(1 - distance, 2 * np.sqrt(distance) * np.sin(angle / 2))
    return Rings(radius, 2 * distance * np.sin(angle) ** 2 / radius * weight)


def _gauss(edges: Array) -> tuple[Array, Array]:
    """Nodes and weights over the panels between these edges."""
    middle, half = (edges[1:] + edges[:-1])[:, None] / 2, np.diff(edges)[:, None] / 2
    return (middle + half * _NODES).ravel(), (half * _NODE_WEIGHTS).ravel()


def _graded(start: float, end: float) -> tuple[Array, Array]:
    """`_gauss`, with panels that grow from the start, where the integrand changes fastest."""
    return _gauss(start + (end - start) * np.r_[0, np.geomspace(_WIRE, 1, 16)])


def _circle(radius: float, offset: float) -> Rings:
    if not offset:
        return Rings(np.array([radius]), np.array([2 * np.pi * radius]))
    angle, weight = _graded(0, np.pi)
    distance = np.hypot(radius - offset, 2 * np.sqrt(radius * offset) * np.sin(angle / 2))
    facing = (radius - offset * np.cos(angle)) / distance
    return Rings(distance, 2 * radius * weight * facing)


def _rectangle(sides: tuple[float, ...], receiver: tuple[float, float]) -> Rings:
    """Along a side that passes at `gap`, a point is at gap·sinh(u), and gap·cosh(u) away."""
    radii, lengths = [], []
    for across, along in (0, 1), (1, 0):
        ends = np.array([-0.5, 0.5]) * sides[along] - receiver[along]
        for gap in sides[across] / 2 + np.array([-1, 1]) * receiver[across]:
            if abs(gap) < _WIRE * min(sides):  # the receiver is in line with this side
                continue
            first, last = np.arcsinh(ends / abs(gap))
            u, weight = _gauss(np.linspace(first, last, 2 + int(2 * (last - first))))
            radii.append(abs(gap) * np.cosh(u))
            lengths.append(gap * weight)
    return Rings(np.concatenate(radii), np.concatenate(lengths))


def _own_circle(radius: float) -> Rings:
    """The mean field inside a loop is Neumann's integral of wire against wire, over the area."""
    angle, weight = _graded(0, np.pi)
    length = 4 * radius * np.sin(angle) * np.cos(angle / 2) * weight
    return _beyond_the_wire(Rings(2 * radius * np.sin(angle / 2), length))


def _own_rectangle(a: float, b: float) -> Rings:
    """As for a circle: each side acts on itself, and against the opposite one."""
    breaks = np.unique([0, a, b, np.hypot(a, b)])
    radius, weight = np.concatenate([_graded(*ends) for ends in pairwise(breaks)], axis=1)
    density = np.zeros(radius.size)
    for side, gap in (a, b), (b, a):
        opposite = np.sqrt(np.maximum(radius**2 - gap**2, 0))
        density += (side - opposite) ** 2 - np.maximum(side - radius, 0) ** 2
    return _beyond_the_wire(Rings(radius, 2 / (a * b) * density * weight))


def _beyond_the_wire(rings: Rings) -> Rings:
    kept = rings.radius > _WIRE * rings.radius.max() / 2
    return Rings(rings.radius[kept], rings.length[kept])
