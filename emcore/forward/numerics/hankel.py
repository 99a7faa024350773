"""Hankel transforms at many offsets from one grid of wavenumbers.

A digital filter needs its own wavenumbers at each offset, but offsets one filter step apart share
all but one of them. So the filter is applied at a ladder of such offsets and interpolated between
them, and both steps are folded into one matrix of weights.
"""

import math

import libdlf
import numpy as np
from scipy.special import j0, j1

from emcore.checks import Array
from emcore.forward.numerics.kernels import inlined, kernel

_ORDER = 24  # of the interpolation
_BARYCENTRIC = np.array([(-1.0) ** node * math.comb(_ORDER - 1, node) for node in range(_ORDER)])
_STEEP = 0.5  # offset over vertical separation, below which the integrand hardly oscillates
_DECAYED = 200.0  # λ times the vertical separation, beyond which nothing is left


def weights(
    offsets: Array, shares: Array, separation: float, name: str, refine: int
) -> tuple[Array, Array]:
    """The wavenumbers λ, and weights w such that w[i, m] @ f(λ) is

        ∫ f(λ) (a J0(λr) + b λ J1(λr) + c J2(λr)) λ dλ,   r = offsets[i],   a, b, c = shares[i, m].

    They come from libdlf's filter `name`, on a grid `refine` times finer than its own.
    `separation` is the vertical distance from source to receivers, which damps large λ.
    """
    base, taps0, taps1 = getattr(libdlf.hankel, name)()
    step = math.log(base[-1] / base[0]) / (base.size - 1) / refine
    steep = offsets < _STEEP * separation
    has_steep = bool(steep.any())
    r = np.where(steep, separation, offsets)

    # Grid point n is λ = base[0]·exp(n·step), and offset r starts its filter at n = position.
    position = -np.log(r) / step
    first = np.floor(position).astype(np.int64) - (_ORDER // 2 - 1)
    low = int(first.min()) - has_steep * round(8 / step)
    high = int(first.max()) + _ORDER + refine * base.size + has_steep * round(2 / step)
    lam = base[0] * np.exp(step * np.arange(low, high))
    lam = lam[lam * separation < _DECAYED]
    taps = np.zeros((2, refine * base.size))
    taps[:, ::refine] = taps0, taps1
    found = _filtered(lam, r, shares, taps, first - low, position - first)

    if has_steep:  # there a filter fails, and the trapezoid rule in ln λ is exact
        x = lam * offsets[steep, None]
        j2 = np.divide(2 * j1(x), x, np.ones_like(x), where=x > 0) - j0(x)
        found[steep] = shares[steep] @ np.stack([j0(x), lam * j1(x), j2], axis=1) * step * lam**2
    return lam, found


@kernel
def _filtered(
    lam: Array, r: Array, shares: Array, taps: Array, start: Array, position: Array
) -> Array:
    """Offset i's filters lie `position[i]` grid points beyond `start[i]`, between the points."""
    found = np.empty((r.size, shares.shape[1], lam.size))
    for i in range(r.size):
        order0, order1 = np.zeros(lam.size), np.zeros(lam.size)
        for node, share in enumerate(_lagrange(position[i])):
            begin = start[i] + node
            end = begin + taps.shape[1]
            _add(share / r[i], taps[0], order0[begin:end])
            _add(share / r[i], taps[1], order1[begin:end])
        for m in range(shares.shape[1]):
            a, b, c = shares[i, m]
            for k in range(lam.size):  # J2 = 2 J1 / λr − J0
                of_order1 = b * lam[k] ** 2 + 2 * c / r[i]
                found[i, m, k] = (a - c) * lam[k] * order0[k] + of_order1 * order1[k]
    return found


@inlined
def _add(share: float, taps: Array, row: Array) -> None:
    for k in range(row.size):
        row[k] += share * taps[k]


@inlined
def _lagrange(position: float) -> Array:
    """The weights of nodes 0, 1, ... for interpolating at `position`, in barycentric form."""
    terms, total = np.empty(_ORDER), 0.0
    for node in range(_ORDER):
        terms[node] = _BARYCENTRIC[node] / (position - node if position != node else 1e-200)
        total += terms[node]
    for node in range(_ORDER):
        terms[node] /= total
    return terms
