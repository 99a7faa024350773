"""A horizontal dipole's field at one wavenumber λ, as two transmission lines (TE and TM).

In a layer Γ² = κλ² + iωμσ. TE has κ = 1 and admittance y = Γ/iωμ; TM has κ = ρv/ρh and y = σ/Γ.
The dipole feeds a unit current into the line, whose voltage is the horizontal electric field and
whose current is the magnetic one. Across a cell of thickness h, with e = exp(−Γh), a load Y becomes

    Y' = y (Y (1 + e²) + y (1 − e²)) / D,    D = y (1 + e²) + Y (1 − e²),

and the voltage at the load is 2ye/D of that at the input.
"""

import math
from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.forward.numerics.kernels import inlined, kernel
from emcore.forward.numerics.simd import decay, reciprocal, scaled

_TE, _TM = 0, 1
_Cell = tuple[Array, Array, Array, Array]  # Γ, y, e and the load beyond, by wavenumber
_OPAQUE = 19.0  # beyond this attenuation, nothing that returns shows in double precision


class Path(NamedTuple):
    """The layers as cells, listed outwards from the source: first towards the receiver and on
    past it, then the other way. A half-space is a cell of infinite thickness."""

    layer: Array
    thickness: Array
    to_receiver: int  # the cells between source and receiver
    towards: int  # all the cells on the receiver's side
    downward: bool  # whether the receiver lies below the source


@kernel
def trace(interfaces: Array, source: float, receiver: float) -> Path:
    edges = np.empty(interfaces.size + 4)
    count, following = 0, 0.0
    while following < np.inf:  # the surface, the interfaces, the source and the receiver, in order
        edges[count], count = following, count + 1
        below = np.searchsorted(interfaces, following, side="right")
        deeper = interfaces[below] if below < interfaces.size else np.inf
        for depth in source, receiver:
            if following < depth < deeper:
                deeper = depth
        following = deeper
    edges[count] = np.inf
    at_source = int(np.searchsorted(edges[:count], source))
    at_receiver = int(np.searchsorted(edges[:count], receiver))
    downward = receiver > source
    towards = count - at_source if downward else at_source
    layer, thickness = np.empty(count, np.int64), np.empty(count)
    for cell in range(count):
        if cell >= at_source:
            place = cell - at_source + (0 if downward else towards)
        else:
            place = at_source - 1 - cell + (towards if downward else 0)
        layer[place] = np.searchsorted(interfaces, edges[cell], side="right")
        thickness[place] = edges[cell + 1] - edges[cell]
    return Path(layer, thickness, abs(at_receiver - at_source), towards, downward)


@kernel
def _fill_cell(
    lam: Array, kappa: float, induction: float, h: float, gamma: Array, e: Array
) -> None:
    for k in range(lam.size):
        real = kappa * lam[k] * lam[k]
        a = math.sqrt((math.sqrt(real * real + induction * induction) + real) / 2)
        b = induction / (2 * a)
        gamma[k], e[k] = complex(a, b), decay(a * h, b * h)


@kernel
def _fill_admittances(
    te: Array, tm: Array, rho: float, omega_mu: float, y: Array, y_tm: Array
) -> None:
    for k in range(te.size):
        y[k] = scaled(complex(te[k].imag, -te[k].real), 1 / omega_mu)
        y_tm[k] = reciprocal(scaled(tm[k], rho))


@kernel
def _transmit(y: Array, e: Array, load: Array, voltage: Array) -> None:
    """Take `voltage` outwards across a cell."""
    for k in range(y.size):
        inverse = reciprocal(y[k] + load[k] + e[k] * e[k] * (y[k] - load[k]))
        voltage[k] *= scaled(y[k] * e[k] * inverse, 2.0)


@kernel
def _cross(y: Array, e: Array, load: Array) -> None:
    """Take `load` inwards across a cell."""
    for k in range(y.size):
        both, echo = y[k] + load[k], e[k] * e[k] * (y[k] - load[k])
        load[k] = y[k] * (both - echo) * reciprocal(both + echo)


@inlined
def _by_log_rho(mode: int, induction: float, gamma: complex) -> tuple[complex, complex]:
    """The derivatives of Γ and of ln y."""
    inverse = reciprocal(gamma)
    dgamma = scaled(complex(inverse.imag, -inverse.real), induction / 2)
    return dgamma, scaled(dgamma * inverse, 1.0 - 2 * mode) - mode


@kernel
def _cross_slope(
    mode: int, induction: float, h: float, cell: _Cell, carried: Array, slope: Array
) -> None:
    """Add to `slope` what a cell does through `_cross`, and take `carried` outwards across it."""
    gamma, y, e, load = cell
    for k in range(gamma.size):
        dgamma, dlog_y = _by_log_rho(mode, induction, gamma[k])
        e2, both, step = e[k] * e[k], y[k] + load[k], y[k] - load[k]
        inverse = reciprocal(both + e2 * step)
        echo = scaled(e2 * y[k] * inverse * inverse, 4.0)  # times y, this is dY'/dY
        by_log_y = y[k] * ((both - e2 * step) * inverse - echo * load[k])
        slope[k] += carried[k] * (by_log_y * dlog_y + scaled(echo * both * step, h) * dgamma)
        carried[k] *= echo * y[k]


@kernel
def _transmit_slope(
    mode: int, induction: float, h: float, cell: _Cell, value: Array, carried: Array, slope: Array
) -> None:
    """Add to `slope` and `carried` what a cell does to `value` through `_transmit`."""
    gamma, y, e, load = cell
    for k in range(gamma.size):
        dgamma, dlog_y = _by_log_rho(mode, induction, gamma[k])
        e2, step = e[k] * e[k], y[k] - load[k]
        inverse = reciprocal(y[k] + load[k] + e2 * step)
        leak = value[k] * (1 - e2) * inverse
        slope[k] += leak * load[k] * dlog_y
        slope[k] += scaled(value[k] * (2 * e2 * step * inverse - 1), h) * dgamma
        carried[k] -= leak


@kernel
def spectra(
    wavenumbers: Array,
    omega_mu: float,
    resistivities: Array,
    anisotropy: Array,
    path: Path,
    magnetic: bool,
    jacobian: bool,
) -> tuple[Array, Array]:
    """The voltage at the receiver, or its current if `magnetic`, by model, mode and wavenumber.

    With `jacobian`, for one model, also the derivatives by ln ρ, with layer in place of model.
    """
    (models, layers), cells, count = resistivities.shape, path.layer.size, wavenumbers.size
    values = np.empty((models, 2, count), np.complex128)
    slopes = np.zeros((layers if jacobian else 0, 2, count), np.complex128)
    # Arrays unpacked from one would lose their known layout, and with it the vectorised loops.
    gamma = np.empty((2, cells, count), np.complex128)
    y, e = np.empty_like(gamma), np.empty_like(gamma)
    loads = np.empty((cells, count if jacobian else 0), np.complex128)
    admittance = np.empty((2, count), np.complex128)  # of each side, seen from the source
    voltage = np.empty(count, np.complex128)
    at_receiver, carried = np.empty_like(voltage), np.empty_like(voltage)
    attenuation = np.empty(count)
    held, filled = np.zeros(cells), np.zeros(cells, np.int64)  # what each cell was last filled for
    live = np.empty(cells, np.int64)  # the wavenumbers, counted from the least, that reach a cell
    sides, sign = ((0, path.towards), (path.towards, cells)), 1.0 if path.downward else -1.0

    for model in range(models):
        # Outwards: each cell's constants, as far as anything can come back from.
        for begin, end in sides:
            n, attenuation[:] = count, 0.0
            for c in range(begin, end):
                rho, kappa = resistivities[model, path.layer[c]], anisotropy[path.layer[c]]
                live[c], h, lam = n, path.thickness[c], wavenumbers[:n]
                if held[c] != rho or filled[c] < n:
                    held[c], filled[c] = rho, n
                    _fill_cell(lam, 1.0, omega_mu / rho, h, gamma[_TE, c], e[_TE, c])
                    if kappa != 1:
                        _fill_cell(lam, kappa, omega_mu / rho, h, gamma[_TM, c], e[_TM, c])
                    te, tm = gamma[_TE, c, :n], gamma[int(kappa != 1), c]
                    _fill_admittances(te, tm, rho, omega_mu, y[_TE, c], y[_TM, c])
                if c >= path.to_receiver:
                    slowest = gamma[_TM if kappa < 1 else _TE, c]
                    for k in range(n):
                        attenuation[k] += slowest[k].real * h
                    while n and attenuation[n - 1] > _OPAQUE:
                        n -= 1

        for mode in (_TE, _TM):
            # Inwards, from the air. On the other side the load is never seen, so air serves too.
            for k in range(count):
                air = complex(0, -wavenumbers[k] / omega_mu if mode == _TE else 0)
                admittance[0, k] = admittance[1, k] = at_receiver[k] = air
                voltage[k] = 1
            for c in range(cells - 1, -1, -1):
                n, load = live[c], admittance[int(c >= path.towards)]
                own = mode if anisotropy[path.layer[c]] != 1 else _TE
                if jacobian:
                    _copy(load[:n], loads[c])
                if c < path.to_receiver:
                    _transmit(y[mode, c], e[own, c], load, voltage)
                _cross(y[mode, c, :n], e[own, c], load)
                if c == path.to_receiver < path.towards:
                    _copy(load, at_receiver)
            value, impedance = values[model, mode], admittance[0]
            for k in range(count):
                impedance[k] = reciprocal(admittance[0, k] + admittance[1, k])
                voltage[k] *= impedance[k]
                value[k] = scaled(at_receiver[k] * voltage[k], sign) if magnetic else voltage[k]

            # Outwards again, carrying d value / d admittance.
            for c in range(cells if jacobian else 0):
                if c in (0, path.towards):
                    _copy(-value * impedance, carried)
                if magnetic and c == path.to_receiver < path.towards:
                    carried += sign * voltage
                own = mode if anisotropy[path.layer[c]] != 1 else _TE
                cell = gamma[own, c, : live[c]], y[mode, c], e[own, c], loads[c]
                h = path.thickness[c] if path.thickness[c] < np.inf else 0.0
                slope, induction = slopes[path.layer[c], mode], omega_mu / held[c]
                _cross_slope(mode, induction, h, cell, carried, slope)
                if c < path.to_receiver:
                    _transmit_slope(mode, induction, h, cell, value, carried, slope)
    return values, slopes


@kernel
def spectra_of_earths(
    wavenumbers: Array,
    omega_mu: float,
    earths: tuple[Array, Array, Array],
    depths: tuple[float, float],
    magnetic: bool,
) -> tuple[Array, Array]:
    """`spectra` for earths with layers of their own; and the resistivity at each one's receiver.

    `depths` are those of the source and the receiver.
    """
    resistivity, thickness, count = earths
    values = np.empty((count.size, 2, wavenumbers.size), np.complex128)
    at_receiver = np.empty(count.size)
    no = np.bool_(False)  # a plain False would have numba compile `spectra` a second time
    for row in range(count.size):
        own = resistivity[row, : count[row]].copy().reshape(1, -1)
        interfaces = np.cumsum(thickness[row, : count[row] - 1])
        path = trace(interfaces, *depths)
        found = spectra(wavenumbers, omega_mu, own, np.ones(own.size), path, magnetic, no)[0]
        _copy(found.ravel(), values[row].ravel())
        at_receiver[row] = own[0, np.searchsorted(interfaces, depths[1] * (1 - 1e-12))]
    return values, at_receiver


@kernel
def _copy(source: Array, target: Array) -> None:
    """Many times faster than numba's slice assignment."""
    for k in range(source.size):
        target[k] = source[k]
