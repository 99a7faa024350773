"""DC resistivity over a layered earth, with electrodes in a line on the surface.

Each layer carries the resistivity transform T from its base to its top by

    T' = ρ (T + ρ t) / (ρ + T t),    t = tanh(λh).
"""

from abc import abstractmethod
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import k0, k1

from emcore.checks import Array, InputError, frozen, positive_vector, vector
from emcore.earth.layered import Earths, LayeredEarth
from emcore.forward.expansion import Expansion
from emcore.forward.numerics import dc_filter, recursion
from emcore.forward.numerics.dc_filter import field_spectrum, potential_spectrum
from emcore.forward.numerics.kernels import compiled, inlined, kernel
from emcore.forward.numerics.simd import fade
from emcore.forward.survey import LN10, Sounding

_IDEAL = 1e-5  # below this MN/AB the ideal array is nearer the truth than a rounded difference
_DISTANCES = (1e-6, 1e9)  # m: what the filter's grid can hold


class ResistivitySurvey(Sounding):
    method = "DC"
    is_complex = False
    marker = "square"
    fixes_level = True
    thin_layer_powers = (-1, 1)

    def __init__(self, spacing: Array, spectrum: Array) -> None:
        self.shape = spacing.shape
        self.axis = spacing
        self._filter = dc_filter.design(spectrum)
        self._wavenumbers = dc_filter.wavenumbers(self._filter.steps)

    def _predict(self, earth: LayeredEarth, resistivities: Array) -> Array:
        return _transform(*self._isotropic_equivalent(earth, resistivities)).dot(
            self._filter.weights
        )

    def _predict_earths(self, earths: Earths) -> Array:
        return _transforms(self._wavenumbers, *earths) @ self._filter.weights

    def jacobian(self, earth: LayeredEarth) -> Array:
        slopes = _transform_jacobian(*self._isotropic_equivalent(earth, earth.resistivity))
        return slopes.dot(self._filter.weights).T

    def _isotropic_equivalent(self, earth: LayeredEarth, resistivity: Array) -> tuple[Array, Array]:
        """The resistivities and the table of tanh(λh).

        An anisotropic layer acts as one sqrt(ρv/ρh) times as thick and as resistive.
        """
        thickness = earth.thickness
        if not earth.is_isotropic:
            stretch = np.sqrt(earth.vertical_resistivity / earth.resistivity)
            resistivity, thickness = resistivity * stretch, thickness * stretch[:-1]
        return resistivity, _tanh_table(thickness.tobytes(), self._filter.steps)

    def apparent_resistivity(self, values: ArrayLike) -> Array:
        return np.asarray(values, dtype=float)

    @abstractmethod
    def bilayer_basis(self, kappa: Array) -> Array:
        """The apparent resistivities of a potential K0(κr), with a column for each κ."""

    def expansion(self) -> Expansion:
        low, high = 0.01 / self.axis.max(), 200 / self.axis.min()
        ends = (low / 1e2, low / 1e5, low / 1e12)
        return Expansion("DC", self.bilayer_basis, (low, high), ends)

    def depth_range(self, values: Array) -> tuple[float, float]:
        spacing = self.axis[np.isfinite(values)]
        return spacing.min() / 5, spacing.max()


class DCSurvey(ResistivitySurvey):
    """A symmetric array A M N B: apparent resistivity (Ω·m) for each AB/2 and MN/2 (m).

    `mn2 = 0` is the ideal Schlumberger array.
    """

    axis_name = "AB/2"

    def __init__(self, ab2: ArrayLike, mn2: ArrayLike = 0.0) -> None:
        self.ab2, self.mn2 = _matched(
            {"AB/2": positive_vector(ab2, "AB/2"), "MN/2": vector(mn2, "MN/2")}
        )
        good = (self.mn2 >= 0) & (self.mn2 < self.ab2)
        if not good.all():
            i = good.argmin()
            raise InputError(
                f"MN/2 must be at least 0 and less than AB/2, but reading {i + 1} has "
                f"AB/2 = {self.ab2[i]:g} m and MN/2 = {self.mn2[i]:g} m"
            )
        near, far = self.ab2 - self.mn2, self.ab2 + self.mn2
        _check_distances(near)
        spectrum = np.where(
            (self.mn2 < _IDEAL * self.ab2)[:, None],
            field_spectrum(self.ab2),
            potential_spectrum(near) - potential_spectrum(far),
        )
        super().__init__(self.ab2, spectrum)

    @classmethod
    def wenner(cls, spacing: ArrayLike) -> Self:
        """Four electrodes `spacing` metres apart."""
        a = positive_vector(spacing, "the Wenner spacing")
        return cls(1.5 * a, 0.5 * a)

    def bilayer_basis(self, kappa: Array) -> Array:
        s, is_ideal = self.ab2[:, None], (self.mn2 < _IDEAL * self.ab2)[:, None]
        m = np.where(is_ideal, s / 2, self.mn2[:, None])
        finite = (k0(kappa * (s - m)) - k0(kappa * (s + m))) * (s * s - m * m) / (2 * m)
        return np.where(is_ideal, s * s * kappa * k1(kappa * s), finite)

    def coordinates(self) -> dict[str, Array]:
        return {"ab2_m": self.ab2, "mn2_m": self.mn2}

    def segments(self, used: Array) -> dict[str, Array]:
        """One for each MN of a Schlumberger sheet; none if MN changes at most readings."""
        spacings = np.unique(self.mn2[used])
        if not 1 < spacings.size <= used.sum() / 2:
            return {}
        return {f"MN/2 = {mn2:g} m": self.mn2 == mn2 for mn2 in spacings}

    def stretches(self) -> Array:
        """Where segments overlap, one AB/2 has two responses."""
        if not self.segments(np.ones(self.shape, bool)):
            return super().stretches()
        return np.unique(self.mn2, return_inverse=True)[1]


class CollinearSurvey(ResistivitySurvey):
    """Any four electrodes in a line: apparent resistivity (Ω·m) for each set of positions (m).

    Current flows between `a` and `b`; voltage is read between `m` and `n`.
    A position of `inf` is a remote electrode.
    """

    def __init__(self, a: ArrayLike, b: ArrayLike, m: ArrayLike, n: ArrayLike) -> None:
        given = {"A": a, "B": b, "M": m, "N": n}
        positions = _matched({name: vector(x, f"position {name}") for name, x in given.items()})
        if np.isnan(positions).any():
            raise InputError("electrode positions must be numbers, not NaN")
        self.a, self.b, self.m, self.n = positions
        pairs = [(self.a, self.m), (self.a, self.n), (self.b, self.m), (self.b, self.n)]
        with np.errstate(invalid="ignore"):
            distance = np.abs([p - q for p, q in pairs])
        near = np.isfinite(distance)
        _check_distances(distance[near])
        am, an, bm, bn = (potential_spectrum(r) for r in distance)
        spectrum = am - an - bm + bn
        blind = np.abs(spectrum[:, 0]) <= 1e-10 * (am + an + bm + bn)[:, 0].real
        if blind.any():
            raise InputError(
                f"reading {blind.argmax() + 1} sees no voltage over a half-space, "
                "so it has no apparent resistivity"
            )
        self._distances = np.where(near, distance, np.inf)[..., None]
        super().__init__(frozen(distance.mean(axis=0, where=near)), spectrum)

    def bilayer_basis(self, kappa: Array) -> Array:
        signs = np.array([1, -1, -1, 1])[:, None, None]
        return (signs * k0(kappa * self._distances)).sum(axis=0) / (signs / self._distances).sum(
            axis=0
        )

    def coordinates(self) -> dict[str, Array]:
        return {"a_m": self.a, "b_m": self.b, "m_m": self.m, "n_m": self.n}


def _matched(columns: dict[str, Array]) -> list[Array]:
    """The columns at one length, with single numbers repeated."""
    count = max(column.size for column in columns.values())
    if not count or any(column.size not in (1, count) for column in columns.values()):
        sizes = ", ".join(f"{name} has {column.size}" for name, column in columns.items())
        raise InputError(f"every reading needs one value of each: {sizes}")
    return [frozen(np.resize(column, count)) for column in columns.values()]


def _check_distances(distance: Array) -> None:
    low, high = _DISTANCES
    if ((distance < low) | (distance > high)).any():
        raise InputError(f"current and voltage electrodes must be {low:g} to {high:g} m apart")


@lru_cache(maxsize=16)
def _tanh_table(thickness: bytes, steps: range) -> Array:
    """tanh(λh) by layer and wavenumber. It is most of the work, and an inversion holds it fixed."""
    return frozen(np.tanh(np.outer(np.frombuffer(thickness), dc_filter.wavenumbers(steps))))


@inlined
def _at_top(below: float, rho: float, sinh: float, cosh: float) -> float:
    return rho * (below * cosh + rho * sinh) / (rho * cosh + below * sinh)


@kernel
def _transforms(wavenumbers: Array, resistivity: Array, thickness: Array, count: Array) -> Array:
    """For earths that share no layers, and so no table."""
    transform = np.empty((count.size, wavenumbers.size))
    for row in range(count.size):
        below = transform[row]
        below[:] = resistivity[row, count[row] - 1]
        for layer in range(count[row] - 2, -1, -1):
            rho, h = resistivity[row, layer], thickness[row, layer]
            for i in range(wavenumbers.size):
                echo = fade(2 * h * wavenumbers[i])
                below[i] = _at_top(below[i], rho, 1 - echo, 1 + echo)
    return transform


def _plain_transform(resistivities: Array, tanh: Array) -> Array:
    return recursion.at_each_top(resistivities.T[..., None], tanh[:, None])[0]


@compiled(plain=_plain_transform)
def _transform(resistivities: Array, tanh: Array) -> Array:
    transform = np.empty((len(resistivities), tanh.shape[1]))
    for model in range(len(resistivities)):
        below = transform[model]
        below[:] = resistivities[model, -1]
        # Dividing is the slow part, so two layers share one division.
        for layer in range(len(tanh) - 1, 0, -2):
            rho, t = resistivities[model, layer], tanh[layer]
            rho_above, t_above = resistivities[model, layer - 1], tanh[layer - 1]
            for i in range(t.size):
                over, under = rho * (below[i] + rho * t[i]), rho + below[i] * t[i]
                under *= rho_above
                below[i] = rho_above * (over + under * t_above[i]) / (under + over * t_above[i])
        if len(tanh) % 2:
            for i in range(below.size):
                below[i] = _at_top(below[i], resistivities[model, 0], tanh[0, i], 1.0)
    return transform


def _plain_jacobian(resistivity: Array, tanh: Array) -> Array:
    return LN10 * recursion.slopes(resistivity[:, None], tanh)


@compiled(plain=_plain_jacobian)
def _transform_jacobian(resistivity: Array, tanh: Array) -> Array:
    """Up the stack for each layer's own derivatives, then down it by the chain rule."""
    count = tanh.shape[1]
    jacobian = np.empty((resistivity.size, count))  # dT'/d ln ρ, here and below
    passed_up = np.empty_like(jacobian)  # dT'/dT
    transform = np.full(count, resistivity[-1])
    jacobian[-1] = passed_up[-1] = resistivity[-1]
    for layer in range(len(tanh) - 1, -1, -1):
        rho, ts, own, passed = resistivity[layer], tanh[layer], jacobian[layer], passed_up[layer]
        sigma = 1 / rho
        for i in range(count):
            t, below = ts[i], transform[i]
            share = rho / (rho + below * t)
            passed[i] = share * share * (1 - t * t)
            own[i] = share * share * t * (below * (below * sigma + 2 * t) + rho)
            transform[i] = share * (below + rho * t)
    chain = np.full(count, LN10)
    for layer in range(resistivity.size):
        own, passed = jacobian[layer], passed_up[layer]
        for i in range(count):
            own[i] *= chain[i]
            chain[i] *= passed[i]
    return jacobian
