"""Magnetotellurics over a layered earth.

With Z = sqrt(iωμ)·c and s = sqrt(ρ), each layer carries c from its base to its top by

    c' = s (c + s t) / (s + c t),    t = tanh(kh),    k = sqrt(iωμ) / s.
"""

import math

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from emcore._checks import Array, InputError, check_range, positive_vector
from emcore.earth import LayeredEarth
from emcore.forward.survey import LN10, MU0, Sounding

_OPAQUE = 19.0  # skin depths beyond which tanh(kh) is 1 in double precision


class MTSurvey(Sounding):
    """The complex impedance Zxy (Ω) at each period (s). `depth` (m) is for a seafloor site."""

    method = "MT"
    is_complex = True
    magnitude_power = 2

    def __init__(self, period: ArrayLike, depth: float = 0.0) -> None:
        check_range(depth, "the depth of the site", 0, 1e7)
        self.depth = depth
        self.period = self.axis = positive_vector(period, "period")
        if not self.period.size:
            raise InputError("an MT survey needs at least one period")
        self.shape = self.period.shape
        self._omega_mu = 2 * np.pi * MU0 / self.period

    def _predict(self, earth: LayeredEarth, resistivities: Array) -> Array:
        below = earth.below(self.depth)  # an impedance knows nothing of what is above it
        seen = np.ascontiguousarray(resistivities[:, -len(below) :])
        return _impedance(self._omega_mu, seen, below.thickness)

    def jacobian(self, earth: LayeredEarth) -> Array:
        below = earth.below(self.depth)
        jacobian = _impedance_jacobian(self._omega_mu, below.resistivity, below.thickness)
        above = len(earth) - len(below)
        return np.pad(jacobian, [(0, 0), (above, 0)]) if above else jacobian

    def apparent_resistivity(self, values: ArrayLike) -> Array:
        return np.abs(values) ** 2 / self._omega_mu

    def impedance(self, apparent_resistivity: ArrayLike, phase: ArrayLike) -> Array:
        """The impedance (Ω) with this apparent resistivity (Ω·m) and phase (degrees)."""
        amplitude = np.sqrt(np.asarray(apparent_resistivity) * self._omega_mu)
        return amplitude * np.exp(1j * np.radians(phase))

    def coordinates(self) -> dict[str, Array]:
        return {"period_s": self.period}

    def depth_range(self, values: Array) -> tuple[float, float]:
        bostick_depth = np.abs(values) / self._omega_mu
        return np.nanmin(bostick_depth) / 5, np.nanmax(bostick_depth) * 3


@njit(nogil=True, cache=True, error_model="numpy")
def _tanh_kh(skin_depths: float) -> complex:
    """tanh((1 + i) x) from decaying exponentials, so that no layer is too thick or too thin."""
    if skin_depths > _OPAQUE:
        return 1 + 0j
    loss = math.expm1(-2 * skin_depths)
    decay = 1 + loss
    scale = 1 / (1 + decay * (decay + 2 * math.cos(2 * skin_depths)))
    return complex(-loss * (2 + loss) * scale, 2 * decay * math.sin(2 * skin_depths) * scale)


@njit(nogil=True, cache=True, error_model="numpy")
def _reciprocal(z: complex) -> complex:
    return z.conjugate() * (1 / (z.real * z.real + z.imag * z.imag))


@njit(nogil=True, cache=True, error_model="numpy")
def _impedance(omega_mu: Array, resistivities: Array, thickness: Array) -> Array:
    root = np.sqrt(omega_mu / 2)
    impedance = np.empty((len(resistivities), root.size), np.complex128)
    for model in range(len(resistivities)):
        c = impedance[model]
        c[:] = math.sqrt(resistivities[model, -1])
        for layer in range(thickness.size - 1, -1, -1):
            s = math.sqrt(resistivities[model, layer])
            reach = thickness[layer] / s
            for i in range(root.size):
                t = _tanh_kh(root[i] * reach)
                c[i] = s * (c[i] + s * t) * _reciprocal(s + c[i] * t)
        for i in range(root.size):
            c[i] *= complex(root[i], root[i])
    return impedance


@njit(nogil=True, cache=True, error_model="numpy")
def _impedance_jacobian(omega_mu: Array, resistivity: Array, thickness: Array) -> Array:
    """Up the stack for each layer's own derivatives, then down it by the chain rule."""
    roots = np.sqrt(resistivity)
    jacobian = np.empty((omega_mu.size, roots.size), np.complex128)
    passed_up = np.ones(roots.size, np.complex128)  # dc'/dc
    for i in range(omega_mu.size):
        root = math.sqrt(omega_mu[i] / 2)
        c = complex(roots[-1])
        jacobian[i, -1] = c  # dc'/d ln s, here and below
        for layer in range(thickness.size - 1, -1, -1):
            s = roots[layer]
            x = root * thickness[layer] / s
            t = _tanh_kh(x)
            inverse = _reciprocal(s + c * t)
            sech_squared, scale = 1 - t * t, s * inverse * inverse
            passed_up[layer] = scale * s * sech_squared
            jacobian[i, layer] = scale * (
                t * (c * c + s * s + 2 * s * c * t) - complex(x, x) * sech_squared * (s * s - c * c)
            )
            c = s * (c + s * t) * inverse
        chain = complex(root, root) * (LN10 / 2)
        for layer in range(roots.size):
            jacobian[i, layer] *= chain
            chain *= passed_up[layer]
    return jacobian
