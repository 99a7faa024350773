"""L D Lᵀ factors of a complex symmetric matrix, each row kept from its first entry to its diagonal.

Stiffness + i·mass needs no pivoting. On these banded meshes this is several times faster than
SuperLU, which cannot use the symmetry. Real and imaginary parts are kept apart, and indices are
unsigned, so that the loops vectorise.
"""

from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.forward.numerics.kernels import compiled

_summing = compiled(fastmath={"contract", "reassoc", "nsz"})
_index = np.uint64


class Skyline(NamedTuple):
    """Entry (i, j), for `first[i]` ≤ j ≤ i, is stored at `offset[i] + j`."""

    first: Array
    offset: Array
    length: int


class Factors(NamedTuple):
    """L below the diagonal, and 1/D on it."""

    shape: Skyline
    real: Array
    imag: Array

    def solve(self, loads: Array) -> Array:
        """One solution for each row of `loads`."""
        real, imag = np.array(loads.real, order="C"), np.array(loads.imag, order="C")
        _solve(self.shape.first, self.shape.offset, self.real, self.imag, real, imag)
        return real + 1j * imag


def skyline(nodes: Array, size: int) -> Skyline:
    """The shape of a matrix that couples the nodes in each row of `nodes`."""
    first = np.arange(size)
    np.minimum.at(first, nodes.ravel(), np.repeat(nodes.min(axis=1), nodes.shape[1]))
    ends = np.cumsum(np.arange(size) - first + 1)
    return Skyline(first, ends - 1 - np.arange(size), int(ends[-1]))


@_summing
def assemble(shape: Skyline, nodes: Array, matrices: Array, scale: Array, held: Array) -> Array:
    """The sum of `scale` times each element's matrix, without the rows and columns of `held`."""
    stored = np.zeros(shape.length)
    for piece in range(len(nodes)):
        for a, i in enumerate(nodes[piece]):
            for b, j in enumerate(nodes[piece]):
                if j <= i and not (held[i] or held[j]):
                    stored[shape.offset[i] + j] += scale[piece] * matrices[piece, a, b]
    for i in np.flatnonzero(held):
        stored[shape.offset[i] + i] = 1.0
    return stored


def factorise(shape: Skyline, real: Array, imag: Array) -> Factors:
    """It works in place."""
    _factorise(shape.first, shape.offset, real, imag)
    return Factors(shape, real, imag)


@compiled(fastmath={"contract", "reassoc", "nsz"}, forceinline=True, cache=False)
def _dot(ar: Array, ai: Array, a: int, br: Array, bi: Array, b: int, count: int) -> complex:
    real = imag = 0.0
    for k in range(count):
        i, j = _index(a + k), _index(b + k)
        real += ar[i] * br[j] - ai[i] * bi[j]
        imag += ar[i] * bi[j] + ai[i] * br[j]
    return complex(real, imag)


@_summing
def _factorise(first: Array, offset: Array, real: Array, imag: Array) -> None:
    for i in range(first.size):
        row = offset[i]
        for j in range(first[i] + 1, i):  # the row becomes L·D
            k = max(first[i], first[j])
            known = _dot(real, imag, row + k, real, imag, offset[j] + k, j - k)
            real[row + j] -= known.real
            imag[row + j] -= known.imag
        pivot = complex(real[row + i], imag[row + i])
        for j in range(first[i], i):
            scaled = complex(real[row + j], imag[row + j])
            entry = scaled * complex(real[offset[j] + j], imag[offset[j] + j])
            real[row + j], imag[row + j] = entry.real, entry.imag
            pivot -= entry * scaled
        size = pivot.real**2 + pivot.imag**2
        real[row + i], imag[row + i] = pivot.real / size, -pivot.imag / size


@_summing
def _solve(first: Array, offset: Array, real: Array, imag: Array, xr: Array, xi: Array) -> None:
    loads, size = xr.shape
    leading_zeros = [((xr[k] != 0) | (xi[k] != 0)).argmax() for k in range(loads)]
    xr, xi = xr.ravel(), xi.ravel()
    for i in range(size):
        for k in range(loads):
            if i <= leading_zeros[k]:
                continue
            start = k * size
            known = _dot(real, imag, offset[i] + first[i], xr, xi, start + first[i], i - first[i])
            xr[start + i] -= known.real
            xi[start + i] -= known.imag
    for start in range(0, loads * size, size):
        for i in range(size):
            x = complex(xr[start + i], xi[start + i])
            x *= complex(real[offset[i] + i], imag[offset[i] + i])
            xr[start + i], xi[start + i] = x.real, x.imag
    for i in range(size - 1, -1, -1):
        for start in range(0, loads * size, size):
            a, b = xr[start + i], xi[start + i]
            for j in range(first[i], i):
                entry, at = _index(offset[i] + j), _index(start + j)
                xr[at] -= real[entry] * a - imag[entry] * b
                xi[at] -= real[entry] * b + imag[entry] * a
