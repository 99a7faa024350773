"""What a layered earth reflects of a magnetic field, at wavenumber λ and Laplace variable s.

In a layer u² = λ² + sμσ. Across a thickness h, with E = exp(−2uh) (u − Y), an admittance Y becomes

    Y' = u − 2uE / (u + Y + E),

and the surface reflects (λ − Y) / (λ + Y). At late times u and Y differ from λ only in their last
digits, so the code carries the excess of each over λ.
"""

import math

import numpy as np

from emcore.checks import Array
from emcore.forward.numerics.kernels import inlined, kernel
from emcore.forward.numerics.simd import decay, reciprocal, scaled

_OPAQUE = 10.0  # λ times a depth from below which nothing comes back


@inlined
def _excess(lam: float, induction: complex) -> complex:
    """u − λ, where `induction` is sμσ."""
    x, y = lam * lam + induction.real, induction.imag
    real = math.sqrt((math.sqrt(x * x + y * y) + x) / 2)
    imag = y / (2 * real)
    return complex((induction.real + imag * imag) / (real + lam), imag)


@kernel
def _fill_layer(lam: Array, s_mu: Array, rho: float, h: float, own: Array, loss: Array) -> None:
    """A layer's u − λ and exp(−2uh)."""
    sigma = 1 / rho
    for k in range(lam.size):
        own[k] = _excess(lam[k], scaled(s_mu[k], sigma))
    for k in range(lam.size):
        loss[k] = decay(2 * h * (lam[k] + own[k].real), 2 * h * own[k].imag)


@kernel
def _cross(lam: Array, own: Array, loss: Array, below: Array) -> None:
    """Take `below`, which is Y − λ, up across a layer."""
    for k in range(lam.size):
        u, echo = own[k] + lam[k], loss[k] * (own[k] - below[k])
        below[k] = own[k] - scaled(u * echo, 2.0) * reciprocal(u + lam[k] + below[k] + echo)


@kernel
def _cross_slopes(
    lam: Array, h: float, own: Array, loss: Array, below: Array, by_rho: Array, by_below: Array
) -> None:
    """The derivatives of `_cross`: by the layer's ln ρ, and by what lies below it."""
    for k in range(lam.size):
        u, step = own[k] + lam[k], own[k] - below[k]
        both, echo = u + lam[k] + below[k], loss[k] * step
        inverse = reciprocal(both + echo)
        share = scaled(u * inverse, 2.0)
        echo_by_u = loss[k] - scaled(echo, 2 * h)
        by_rho[k] = 1 - inverse * (scaled(echo, 2.0) + share * (echo_by_u * both - echo))
        by_below[k] = share * share * loss[k]
    for k in range(lam.size):
        u = own[k] + lam[k]
        by_rho[k] *= scaled(own[k] * (u + lam[k]) * reciprocal(u), -0.5)  # du / d ln ρ


@kernel
def reflection(
    wavenumbers: Array, s_mu: Array, resistivity: Array, thickness: Array, jacobian: bool
) -> Array:
    """The reflection at each pair of λ and sμ, listed by rising λ, in one row.

    With `jacobian`, the rows are instead its derivatives by each layer's ln ρ.
    """
    layers, count = resistivity.size, wavenumbers.size
    own, loss = np.empty(count, np.complex128), np.empty(count, np.complex128)
    below = np.zeros(count, np.complex128)
    rows = np.zeros((layers if jacobian else 1, count), np.complex128)
    by_below = np.zeros((layers if jacobian else 0, count), np.complex128)
    top = thickness.sum()
    for layer in range(layers - 1, -1, -1):
        is_half_space = layer == layers - 1
        h = 0.0 if is_half_space else thickness[layer]
        top -= h
        live = np.searchsorted(wavenumbers, _OPAQUE / top) if layer and top > 0 else count
        lam = wavenumbers[:live]
        _fill_layer(lam, s_mu, resistivity[layer], h, own, loss)
        if is_half_space:
            loss[:] = 0
        if jacobian:
            _cross_slopes(lam, h, own, loss, below, rows[layer], by_below[layer])
        _cross(lam, own, loss, below)

    chain = np.empty(count, np.complex128)
    for k in range(count):
        inverse = reciprocal(below[k] + 2 * wavenumbers[k])
        chain[k] = scaled(inverse * inverse, -2 * wavenumbers[k])
        below[k] *= -inverse
    if not jacobian:
        return below.reshape(1, count)
    for layer in range(layers):
        row, passed = rows[layer], by_below[layer]
        for k in range(count):
            row[k] *= chain[k]
            chain[k] *= passed[k]
    return rows
