"""Magnetotellurics over a layered earth.

With Z = sqrt(iωμ)·c and s = sqrt(ρ), each layer carries c from its base to its top by

    c' = s (c + s t) / (s + c t),    t = tanh(kh),    k = sqrt(iωμ) / s.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError, check_range, positive_vector
from emcore.earth.layered import Earths, LayeredEarth
from emcore.forward.expansion import Expansion
from emcore.forward.numerics import recursion
from emcore.forward.numerics.kernels import compiled, inlined, kernel
from emcore.forward.numerics.simd import decay, reciprocal, scaled
from emcore.forward.survey import LN10, MU0, Sounding

_LANES = 8  # a loop is vectorised in blocks of up to this many, and the rest is slow
_THIN = 1e-4  # below this, 1 − exp(−2kh) would lose more to rounding than its series does


class MTSurvey(Sounding):
    """The complex impedance Zxy (Ω) at each period (s). `depth` (m) is for a seafloor site."""

    method = "MT"
    is_complex = True
    axis_name, axis_unit = "Period", "s"
    magnitude_power = 2
    phase_range = (0, 90)
    marker = "circle"
    has_static_shift = True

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

    def _predict_earths(self, earths: Earths) -> Array:
        resistivity, thickness, count = earths
        if self.depth:  # layers above the site shrink to nothing
            thickness = np.clip(np.cumsum(thickness, axis=1) - self.depth, 0, thickness)
        return _impedances(self._omega_mu, resistivity, thickness, count)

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

    def describe_error(self, relative: float) -> str:
        return describe_impedance_error(relative)

    def coordinates(self) -> dict[str, Array]:
        return {"period_s": self.period}

    def depth_range(self, values: Array) -> tuple[float, float]:
        bostick_depth = np.abs(values) / self._omega_mu
        return np.nanmin(bostick_depth) / 5, np.nanmax(bostick_depth) * 3

    def on_seafloor(self, depth: float) -> "MTSurvey":
        return self if self.depth else MTSurvey(self.period, depth)

    def expansion(self) -> Expansion:
        omega = 2 * np.pi / self.period[:, None]

        def basis(rates: Array) -> Array:  # an infinite rate is an insulating top layer
            far = np.isinf(rates)
            return 1j * omega * MU0 * np.where(far, 1, 1 / (np.where(far, 0, rates) + 1j * omega))

        span = (omega.min() / 100, omega.max() * 100)
        return Expansion(("MT", self.depth), basis, span, ends=(0, np.inf), has_sheets=True)


class TipperCurve(MTSurvey):
    """Only for drawing one site's tipper against period."""

    magnitude_name = "|Hz / Hy|"
    unit = ""
    magnitude_power = 1

    def magnitude(self, values: ArrayLike) -> Array:
        return np.abs(values)

    def apparent_resistivity(self, values: ArrayLike) -> Array:
        return np.full(np.shape(values), np.nan)


def describe_impedance_error(relative: float) -> str:
    return (
        f"{100 * relative:g} % of |Z| ({200 * relative:g} % in ρa, "
        f"{np.degrees(relative):.2f}° in phase)"
    )


@inlined
def _tanh_kh(skin_depths: float) -> tuple[complex, complex]:
    """The numerator and denominator of tanh((1 + i) x), which never overflow."""
    x = 2 * skin_depths
    e = decay(x, x)
    series = complex(x, x) - complex(0, x * x) + scaled(complex(-1, 1), x * x * x / 3)
    return (series if x < _THIN else 1 - e), 1 + e


@kernel
def _fill_impedance(root: Array, resistivity: Array, thickness: Array, c: Array) -> None:
    """`root` is sqrt(ωμ / 2) at each period."""
    c[:] = math.sqrt(resistivity[-1])
    for layer in range(resistivity.size - 2, -1, -1):
        s = math.sqrt(resistivity[layer])
        reach = thickness[layer] / s
        for i in range(root.size):
            sinh, cosh = _tanh_kh(root[i] * reach)
            above = scaled(c[i] * cosh + scaled(sinh, s), s)
            c[i] = above * reciprocal(scaled(cosh, s) + c[i] * sinh)
    for i in range(root.size):
        c[i] *= complex(root[i], root[i])


@kernel
def _padded_roots(omega_mu: Array) -> Array:
    root = np.ones(-(-omega_mu.size // _LANES) * _LANES)
    root[: omega_mu.size] = np.sqrt(omega_mu / 2)
    return root


def _plain_impedance(omega_mu: Array, resistivities: Array, thickness: Array) -> Array:
    root = np.sqrt(1j * omega_mu)
    s = np.sqrt(resistivities).T[..., None]
    return root * recursion.at_each_top(s, np.tanh(root * thickness[:, None, None] / s[:-1]))[0]


@compiled(plain=_plain_impedance)
def _impedance(omega_mu: Array, resistivities: Array, thickness: Array) -> Array:
    root = _padded_roots(omega_mu)
    impedance = np.empty((len(resistivities), root.size), np.complex128)
    for model in range(len(resistivities)):
        _fill_impedance(root, resistivities[model], thickness, impedance[model])
    return impedance[:, : omega_mu.size].copy()


@kernel
def _impedances(omega_mu: Array, resistivity: Array, thickness: Array, count: Array) -> Array:
    root = _padded_roots(omega_mu)
    impedance = np.empty((count.size, root.size), np.complex128)
    for row in range(count.size):
        _fill_impedance(root, resistivity[row, : count[row]], thickness[row], impedance[row])
    return impedance[:, : omega_mu.size].copy()


def _plain_jacobian(omega_mu: Array, resistivity: Array, thickness: Array) -> Array:
    root = np.sqrt(1j * omega_mu)
    s = np.sqrt(resistivity)[:, None]
    kh = root * thickness[:, None] / s[:-1]
    t = np.tanh(kh)
    return (LN10 / 2 * root * recursion.slopes(s, t, -kh * (1 - t * t))).T


@compiled(plain=_plain_jacobian)
def _impedance_jacobian(omega_mu: Array, resistivity: Array, thickness: Array) -> Array:
    """Up the stack for each layer's own derivatives, then down it by the chain rule.

    It takes three short loops, because the compiler does not vectorise one long one.
    """
    root, roots = np.sqrt(omega_mu / 2), np.sqrt(resistivity)
    jacobian = np.empty((roots.size, root.size), np.complex128)  # dc'/d ln s, here and below
    passed_up = np.empty_like(jacobian)  # dc'/dc
    below = np.full(root.size, complex(roots[-1]))
    sinh, cosh = np.empty_like(below), np.empty_like(below)
    jacobian[-1] = passed_up[-1] = roots[-1]
    for layer in range(thickness.size - 1, -1, -1):
        s, own, passed = roots[layer], jacobian[layer], passed_up[layer]
        reach = thickness[layer] / s
        for i in range(root.size):
            sinh[i], cosh[i] = _tanh_kh(root[i] * reach)
        for i in range(root.size):
            c, turn = below[i], scaled(cosh[i] - 1, 4 * root[i] * reach)
            own[i] = sinh[i] * (cosh[i] * (c * c + s * s) + scaled(c * sinh[i], 2 * s))
            own[i] -= complex(turn.real - turn.imag, turn.real + turn.imag) * (s * s - c * c)
        for i in range(root.size):
            c = below[i]
            inverse = reciprocal(scaled(cosh[i], s) + c * sinh[i])
            scale = scaled(inverse * inverse, s)
            own[i] *= scale
            passed[i] = scale * scaled(cosh[i] - 1, 4 * s)
            below[i] = scaled((c * cosh[i] + scaled(sinh[i], s)) * inverse, s)
    chain = root * complex(LN10 / 2, LN10 / 2)
    for layer in range(roots.size):
        own, passed = jacobian[layer], passed_up[layer]
        for i in range(root.size):
            own[i] *= chain[i]
            chain[i] *= passed[i]
    return jacobian.T
