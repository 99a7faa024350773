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
from numba import njit

from emcore._checks import Array
from emcore.forward.survey import LN10

_TE, _TM = 0, 1
_OPAQUE = 19.0  # beyond this attenuation, nothing that returns shows in double precision
_jit = njit(nogil=True, cache=True, error_model="numpy", fastmath={"contract"})


class Path(NamedTuple):
    """The layers as cells, listed outwards from the source: first towards the receiver and on
    past it, then the other way. A half-space is a cell of infinite thickness."""

    layer: Array
    thickness: Array
    to_receiver: int  # the cells between source and receiver
    towards: int  # all the cells on the receiver's side
    downward: bool  # whether the receiver lies below the source


def trace(interfaces: Array, source: float, receiver: float) -> Path:
    edges = np.unique(np.r_[0, interfaces, source, receiver, np.inf])
    layer, thickness = np.searchsorted(interfaces, edges[:-1], side="right"), np.diff(edges)
    at_source, at_receiver = np.searchsorted(edges, [source, receiver]).tolist()
    above, below = np.arange(at_source)[::-1], np.arange(at_source, layer.size)
    near, far = (below, above) if receiver > source else (above, below)
    cells = np.concatenate([near, far])
    between = abs(at_receiver - at_source)
    return Path(layer[cells], thickness[cells], between, near.size, receiver > source)


@_jit
def _reciprocal(z: complex) -> complex:
    return z.conjugate() * (1 / (z.real * z.real + z.imag * z.imag))


@_jit
def _propagation(real: float, imag: float, h: float) -> tuple[complex, complex]:
    """Γ and exp(−Γh), for Γ² in the first quadrant."""
    a = math.sqrt((math.sqrt(real * real + imag * imag) + real) / 2)
    b = imag / (2 * a)
    if a * h > 700:
        return complex(a, b), 0j
    size = math.exp(-a * h)
    return complex(a, b), complex(size * math.cos(b * h), -size * math.sin(b * h))


@_jit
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

    With `jacobian`, also the last model's derivatives by log10 resistivity, by layer in place of
    model. They come from one pass back through the recursion.
    """
    models, layers = resistivities.shape
    cells = path.layer.size
    values = np.empty((models, 2, wavenumbers.size), np.complex128)
    slopes = np.zeros((layers if jacobian else 0, 2, wavenumbers.size), np.complex128)
    gamma, y, decay, load = np.empty((4, 2, cells), np.complex128)
    held = np.empty(cells)  # the resistivity for which a cell's Γ is known
    sign = 1.0 if path.downward else -1.0

    for k, lam in enumerate(wavenumbers):
        held[:] = 0.0
        for model in range(models):
            # Outwards: each cell's constants, as far as anything can come back from.
            near_end, far_end = path.towards, cells
            for side in range(2):
                attenuation = 0.0
                for c in range(path.towards if side else 0, cells if side else path.towards):
                    rho, h = resistivities[model, path.layer[c]], path.thickness[c]
                    if held[c] != rho:
                        held[c], induction, ratio = rho, omega_mu / rho, anisotropy[path.layer[c]]
                        g, e = _propagation(lam * lam, induction, h)
                        gamma[_TE, c], decay[_TE, c] = g, e
                        y[_TE, c] = complex(g.imag, -g.real) * (1 / omega_mu)
                        if ratio != 1:
                            g, e = _propagation(ratio * lam * lam, induction, h)
                        gamma[_TM, c], decay[_TM, c], y[_TM, c] = g, e, _reciprocal(g * rho)
                    if c >= path.to_receiver:
                        attenuation += min(gamma[_TE, c].real, gamma[_TM, c].real) * h
                    if attenuation > _OPAQUE:
                        near_end, far_end = (near_end, c + 1) if side else (c + 1, far_end)
                        break

            for mode in range(2):
                # Inwards: the admittance of each side. Air ends one; the other's end is unseen.
                air = complex(0, -lam / omega_mu) if mode == _TE else 0j
                total, transfer, at_receiver = 0j, 1 + 0j, air
                for side in range(2):
                    begin, end = (path.towards, far_end) if side else (0, near_end)
                    admittance = air
                    for c in range(end - 1, begin - 1, -1):
                        load[mode, c], own, e = admittance, y[mode, c], decay[mode, c]
                        if e == 0 and c >= path.to_receiver:
                            admittance = own
                        else:
                            plus, minus = 1 + e * e, 1 - e * e
                            share = own * _reciprocal(own * plus + admittance * minus)
                            if c < path.to_receiver:
                                transfer *= 2 * e * share
                            admittance = share * (admittance * plus + own * minus)
                        if c == path.to_receiver and not side:
                            at_receiver = admittance
                    total += admittance
                impedance = _reciprocal(total)
                voltage = transfer * impedance
                value = sign * at_receiver * voltage if magnetic else voltage
                values[model, mode, k] = value
                if not jacobian or model < models - 1:
                    continue

                # Outwards again, carrying d value / d admittance.
                for side in range(2):
                    carried = -value * impedance
                    for c in range(path.towards if side else 0, far_end if side else near_end):
                        if magnetic and c == path.to_receiver and not side:
                            carried += sign * voltage
                        g, own, e = gamma[mode, c], y[mode, c], decay[mode, c]
                        h, beyond = (path.thickness[c] if e != 0 else 0.0), load[mode, c]
                        inverse_g = _reciprocal(g)
                        dg = complex(0, -omega_mu / (2 * held[c])) * inverse_g
                        dlog_y = dg * inverse_g if mode == _TE else -1 - dg * inverse_g
                        plus, minus = 1 + e * e, 1 - e * e
                        inverse = _reciprocal(own * plus + beyond * minus)
                        through = 4 * (own * e * inverse) ** 2  # dY'/dY
                        seen = own * (beyond * plus + own * minus) * inverse
                        stretch = 4 * h * own * (e * inverse) ** 2 * (beyond * beyond - own * own)
                        slope = carried * ((seen - through * beyond) * dlog_y - stretch * dg)
                        carried *= through
                        if c < path.to_receiver:
                            slope += value * beyond * minus * inverse * dlog_y
                            slope += value * h * (2 * e * e * (own - beyond) * inverse - 1) * dg
                            carried -= value * minus * inverse
                        slopes[path.layer[c], mode, k] += LN10 * slope
    return values, slopes
