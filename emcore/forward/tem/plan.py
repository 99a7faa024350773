"""One loop and one set of gates, with all that is linear folded into weights."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.earth.layered import Earths
from emcore.forward.numerics.kernels import kernel
from emcore.forward.numerics.simd import scaled
from emcore.forward.survey import MU0
from emcore.forward.tem.gates import Gates, laplace_weights, primary_reading
from emcore.forward.tem.kernel import reflection
from emcore.forward.tem.loop import Loop, primary_field, wavenumber_weights

_RESISTIVITIES = np.array([1e-4, 1e8])  # Ω·m: what the grid of wavenumbers is made for


class Steps(NamedTuple):
    """The spacing of the two grids, in ln λ and in ln |s|."""

    wavenumber: float
    laplace: float


USUAL = Steps(wavenumber=0.17, laplace=0.38)
FINER = Steps(wavenumber=0.13, laplace=0.31)


class _Grid(NamedTuple):
    """Each wavenumber with each s, by rising wavenumber, and which of them an earth needs."""

    wavenumbers: Array
    s_mu: Array
    weights: Array  # of the wavenumbers
    s_count: int
    lowest: float  # λ√ρ below which nothing is added, even at the last gate
    highest: float  # λ√ρ above which all has died away, even at the first
    needed: tuple[float, float]  # a range of λ that is kept whatever the earth


class Plan:
    def __init__(self, loop: Loop, gates: Gates, steps: Steps) -> None:
        s, self._to_gates = _laplace_weights(gates, steps.laplace)
        rings = loop.rings()
        self._primary = primary_field(rings) * primary_reading(gates)

        lowest = 0.05 * np.sqrt(MU0 / gates.longest_wait)
        highest = 5 * np.sqrt(MU0 / gates.opening.min())
        smooth = 0.02 / rings.radius.max()  # below this the loop is only a dipole
        unseen = 500 / rings.radius.min()  # above this its weights are 0
        first = min(smooth, lowest / np.sqrt(_RESISTIVITIES[1]))
        wavenumbers = np.exp(np.arange(np.log(first), np.log(unseen), steps.wavenumber))
        self._grid = _Grid(
            np.repeat(wavenumbers, s.size),
            np.tile(MU0 * s, wavenumbers.size),
            np.repeat(wavenumber_weights(rings, wavenumbers), s.size),
            s.size,
            lowest,
            highest,
            # A filter that still rings remembers the modes that have died away.
            (smooth, unseen if gates.low_pass else smooth),
        )

    def responses(self, earths: Earths) -> Array:
        """−dBz/dt by earth and gate."""
        return (_fields_of_earths(self._grid, *earths) @ self._to_gates.T).real + self._primary

    def slopes(self, resistivity: Array, thickness: Array) -> Array:
        """Its derivative by gate and by each layer's ln ρ."""
        return (self._to_gates @ _fields(self._grid, resistivity, thickness, True).T).real


# The soundings of a line share their loop and gates, and a slider seldom changes either.
plan = lru_cache(maxsize=128)(Plan)
_laplace_weights = lru_cache(maxsize=128)(laplace_weights)


def forget() -> None:
    """So that a benchmark can time the set-up."""
    plan.cache_clear()
    _laplace_weights.cache_clear()


@kernel
def _fields_of_earths(grid: _Grid, resistivity: Array, thickness: Array, count: Array) -> Array:
    fields = np.empty((count.size, grid.s_count), np.complex128)
    no = np.bool_(False)  # a plain False would have numba compile `_fields` a second time
    for row in range(count.size):
        layers = count[row]
        found = _fields(grid, resistivity[row, :layers], thickness[row, : layers - 1], no)
        for j in range(grid.s_count):
            fields[row, j] = found[0, j]
    return fields


@kernel
def _fields(grid: _Grid, resistivity: Array, thickness: Array, jacobian: bool) -> Array:
    """The earth's Bz at each s, with rows as in `reflection`."""
    wavenumbers, s_mu, weights, s_count, lowest, highest, needed = grid
    first = np.searchsorted(wavenumbers, min(lowest / np.sqrt(resistivity.max()), needed[0]))
    last = np.searchsorted(wavenumbers, max(highest / np.sqrt(resistivity.min()), needed[1]))
    rows = reflection(wavenumbers[first:last], s_mu[first:last], resistivity, thickness, jacobian)
    fields = np.zeros((len(rows), s_count), np.complex128)
    for row in range(len(rows)):
        field = fields[row]
        for start in range(0, last - first, s_count):
            weight, block = weights[first + start], rows[row, start : start + s_count]
            for j in range(s_count):
                field[j] += scaled(block[j], weight)
    return fields
