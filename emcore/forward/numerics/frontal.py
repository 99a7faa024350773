"""L D Lᵀ factors of stiffness + iωμ·mass, at four frequencies at once, one front at a time.

The matrix is complex symmetric and needs no pivoting. It is never formed whole: each box of the
`dissection` sums its elements or what its halves left, eliminates its pivots, and leaves the rest
to the box above. The frequencies share every index, so they go side by side in `lanes`.
"""

from typing import Any, NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.forward.numerics import lanes
from emcore.forward.numerics.dissection import Fronts
from emcore.forward.numerics.kernels import inlined, kernel
from emcore.forward.numerics.lanes import every, load, store, times_i, times_imag, times_real

_index = np.uint64  # spares numba's test for an index that counts from the end


class System(NamedTuple):
    """Each of the two matrices is the sum of the elements' own, times their scales."""

    stiffness: Array
    stiffness_scale: Array
    mass: Array
    mass_scale: Array


class Factors(NamedTuple):
    """For each box, a row for each member and a column for each pivot: L, with 1/D for its 1s."""

    fronts: Fronts
    entries: Array
    nodes: int

    def solve(self, loads: Array) -> Array:
        """In place, for loads of shape (nodes, loads, LANES) that are 0 at held nodes."""
        if loads.shape[::2] != (self.nodes, lanes.LANES):
            raise ValueError(f"these factors take no loads of shape {loads.shape}")
        local = _four_columns(self.fronts)
        _forward(self.fronts, self.entries, loads, local)
        _backward(self.fronts, self.entries, loads, local)
        return loads


def solve(fronts: Fronts, system: System, omega_mu: Array, source: Array) -> tuple[Array, Factors]:
    """The solution for a source of shape (nodes, LANES), at the pivots of the boxes that are kept.

    If all are, the factors serve for further loads.
    """
    field = lanes.empty(len(source), 1)
    field[:, 0] = source
    # As one block, which the allocator keeps for the next solve. Two would go back to the system.
    space = lanes.empty(fronts.work_start[-1] + fronts.factor_start[-1])
    work, entries = space[: fronts.work_start[-1]], space[fronts.work_start[-1] :]
    work.fill(0)
    local = _four_columns(fronts)
    i_omega_mu = np.full(lanes.LANES, 1j * omega_mu)  # which refuses another number of them
    _factorise(fronts, system, i_omega_mu, entries, work, field, local)
    _backward(fronts, entries, field, local)
    return field[:, 0], Factors(fronts, entries, len(field))


def _four_columns(fronts: Fronts) -> Array:
    """Scratch, with a row for each member of any box."""
    return lanes.zeros(np.diff(fronts.start).max() + 1, 4)


@kernel
def _factorise(
    fronts: Fronts,
    system: System,
    i_omega_mu: Array,
    entries: Array,
    work: Array,
    x: Array,
    local: Array,
) -> None:
    """It also takes the load `x` through L, while each box's factor is at hand."""
    for box in fronts.order:
        _sum_elements(fronts, box, system, load(i_omega_mu, 0), work)
        _eliminate(fronts, box, entries, work, local)
        _pass_load_up(fronts, box, entries, x, 0, local)


@kernel
def _forward(fronts: Fronts, entries: Array, x: Array, local: Array) -> None:
    for box in fronts.order:
        for which in range(x.shape[1]):
            _pass_load_up(fronts, box, entries, x, which, local)


@kernel
def _backward(fronts: Fronts, entries: Array, x: Array, local: Array) -> None:
    """Down through the boxes with D Lᵀ. `local` has up to four solutions at one box's members."""
    for box in fronts.kept[::-1]:
        first, pivots, factor = fronts.start[box], fronts.pivots[box], fronts.factor_start[box]
        n = fronts.start[box + 1] - first
        for done in range(0, x.shape[1], 4):
            count = min(4, x.shape[1] - done)
            for j in range(n - 1, -1, -1):
                diagonal = factor + j * pivots + j
                below, rows = diagonal + pivots, n - j - 1
                if j < pivots and count == 1:
                    store(local, 4 * j, _dot(local, j + 1, entries, below, pivots, rows))
                elif j < pivots:
                    _four_dots(local, j + 1, entries, below, pivots, rows, j)
                for k in range(count):
                    at = fronts.members[_index(first + j)] * x.shape[1] + done + k
                    value = load(x, at)
                    if j < pivots:
                        value = load(entries, diagonal) * value - load(local, 4 * j + k)
                        store(x, at, value)
                    store(local, 4 * j + k, value)


@inlined
def _sum_elements(fronts: Fronts, box: int, system: System, i_omega_mu: Any, work: Array) -> None:
    front = fronts.work_start[box]
    for k in range(fronts.element_start[box], fronts.element_start[box + 1]):
        element = _index(fronts.elements[k])
        stiff = every(system.stiffness_scale[element])
        heavy = i_omega_mu * every(system.mass_scale[element])
        for a in range(9):
            for b in range(9):
                i, j = fronts.places[element, a], fronts.places[element, b]
                if 0 <= j <= i:
                    real = times_real(stiff, every(system.stiffness[element, a, b]))
                    imag = times_real(heavy, every(system.mass[element, a, b]))
                    _add(work, front + _place(i, j), real + imag)


@inlined
def _eliminate(fronts: Fronts, box: int, entries: Array, work: Array, scaled: Array) -> None:
    """By Crout's method, four rows at a time. `scaled` has those rows of L·D, as its columns."""
    first, pivots, factor = fronts.start[box], fronts.pivots[box], fronts.factor_start[box]
    front, n = fronts.work_start[box], fronts.start[box + 1] - first
    parent = fronts.work_start[box // 2]
    for top in range(0, n, 4):
        bottom = min(top + 4, n)
        for j in range(bottom):
            known, diagonal = min(j, pivots), factor + j * pivots + j
            _four_dots(scaled, 0, entries, factor + j * pivots, 1, known, known)
            for i in range(max(top, j), bottom):
                ours = 4 * known + i - top
                left = load(work, front + _place(i, j)) - load(scaled, ours)
                store(work, front + _place(i, j), every(0.0))  # for the next box of this size
                if j >= pivots:
                    row = fronts.in_parent[_index(first + i)]
                    column = fronts.in_parent[_index(first + j)]
                    _add(work, parent + _place(row, column), left)
                elif i == j:
                    store(entries, diagonal, lanes.reciprocal(left))
                else:
                    store(scaled, ours, left)
                    store(entries, factor + i * pivots + j, load(entries, diagonal) * left)


@inlined
def _pass_load_up(
    fronts: Fronts, box: int, entries: Array, x: Array, which: int, local: Array
) -> None:
    """One box's part of solving with L. A site's load reaches only the boxes that hold the site."""
    first, pivots, factor = fronts.start[box], fronts.pivots[box], fronts.factor_start[box]
    is_loaded = False
    for i in range(fronts.start[box + 1] - first):
        if i == pivots and not is_loaded:
            return
        at = fronts.members[_index(first + i)] * x.shape[1] + which
        value = load(x, at)
        if is_loaded:
            value = value - _dot(local, 0, entries, factor + i * pivots, 1, min(i, pivots))
            store(x, at, value)
        store(local, 4 * i, value)
        is_loaded |= not lanes.is_zero(value)


@inlined
def _place(i: int, j: int) -> int:
    """Of entry (i, j) of a front, which is kept row by row up to its diagonal."""
    return (i * (i + 1) >> 1) + j


@inlined
def _add(array: Array, index: int, value: Any) -> None:
    store(array, index, load(array, index) + value)


@inlined
def _gather(real: Any, imag: Any, a: Any, b: Any) -> tuple[Any, Any]:
    """Adds a·b to the sum real + i·imag. Kept in two parts, it takes half the instructions."""
    return real + times_real(a, b), imag + times_imag(a, b)


@inlined
def _dot(columns: Array, top: int, matrix: Array, start: int, step: int, count: int) -> Any:
    """Of the first of four `columns`, from row `top`, with `count` entries of the matrix."""
    real = imag = every(0.0)
    for k in range(count):
        entry = load(matrix, start + k * step)
        real, imag = _gather(real, imag, load(columns, 4 * (top + k)), entry)
    return real + times_i(imag)


@inlined
def _four_dots(
    columns: Array, top: int, matrix: Array, start: int, step: int, count: int, into: int
) -> None:
    """The same of all four, in little more time. The results go `into` a row of the columns."""
    a = b = c = d = ai = bi = ci = di = every(0.0)
    for k in range(count):
        entry, row = load(matrix, start + k * step), 4 * (top + k)
        a, ai = _gather(a, ai, load(columns, row), entry)
        b, bi = _gather(b, bi, load(columns, row + 1), entry)
        c, ci = _gather(c, ci, load(columns, row + 2), entry)
        d, di = _gather(d, di, load(columns, row + 3), entry)
    store(columns, 4 * into, a + times_i(ai))
    store(columns, 4 * into + 1, b + times_i(bi))
    store(columns, 4 * into + 2, c + times_i(ci))
    store(columns, 4 * into + 3, d + times_i(di))
