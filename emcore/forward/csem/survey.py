"""Controlled-source EM over a layered earth: a horizontal electric dipole."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError, check_choice, check_range, frozen, positive_vector
from emcore.earth.layered import Earths, LayeredEarth
from emcore.forward.csem.kernel import spectra, spectra_of_earths, trace
from emcore.forward.numerics import hankel
from emcore.forward.survey import LN10, MU0, Survey

COMPONENTS = ("Ex", "Ey", "Ez", "Hx", "Hy", "Hz")
_FILTER = ("wer_201_2018", 1)
_SECOND_FILTER = ("key_201_2009", 2)
_AGREEMENT = 0.01
# Hy is to the current as Ex is to the voltage, and Hx as −Ey.
_TURN = {"Ex": 0.0, "Hy": 0.0, "Ey": -np.pi / 2, "Hx": np.pi / 2}


class _Level(NamedTuple):
    """The receivers at one depth."""

    depth: float
    receivers: Array
    wavenumbers: Array
    weights: Array  # (receivers, TE then TM wavenumbers)


class CSEMSurvey(Survey[LayeredEarth]):
    """One component of the field of a unit (1 A·m) horizontal electric dipole.

    `source` is (x, y, z) and `receivers` has shape (n, 3), in metres, with z down from the sea's or
    the ground's surface. The dipole points `azimuth` degrees from x towards y. Predictions are in
    V/m or A/m, with shape (frequencies, receivers).
    """

    method = "CSEM"
    axis_name = "Offset"
    axis_is_log = False
    is_complex = True
    marker = "triangle"
    is_costly = True
    thin_layer_powers = (-1, 1)
    layers_a_decade = 24  # it places a thin resistor far more sharply than MT or DC can

    def __init__(
        self,
        frequency: ArrayLike,
        source: ArrayLike,
        receivers: ArrayLike,
        component: str = "Ex",
        azimuth: float = 0.0,
    ) -> None:
        self.frequency = positive_vector(frequency, "frequency")
        self.receivers = _points(receivers, "receivers")
        sources = _points(source, "source")
        if len(sources) != 1 or not self.frequency.size:
            raise InputError("a CSEM survey needs one source and at least one frequency")
        check_choice(component, "the component", COMPONENTS)
        check_range(azimuth, "the azimuth (degrees)", -360, 360)
        self.source = sources[0]
        self.component = component
        self.azimuth = azimuth
        self.unit = "V/(A·m²)" if component[0] == "E" else "1/m²"
        self._relative = self.receivers - self.source
        touching = np.vecdot(self._relative, self._relative) < 1e-12
        if touching.any():
            raise InputError(f"receiver {touching.argmax() + 1} is at the source")
        self.offset = frozen(np.hypot(*self._relative.T[:2]))
        self.shape = (self.frequency.size, self.offset.size)
        self.axis = np.broadcast_to(self.offset, self.shape)
        self.series = tuple(f"{frequency:g} Hz" for frequency in self.frequency)
        self.depth = float(self.receivers[:, 2].max())

    def _predict(self, earth: LayeredEarth, resistivities: Array) -> Array:
        return self._fields(earth, resistivities, self._levels)

    def _predict_earths(self, earths: Earths) -> Array:
        fields = np.empty((len(earths.layers), *self.shape), complex)
        for level in self._levels:
            depths = float(self.source[2]), float(level.depth)
            for i, omega_mu in enumerate(2 * np.pi * MU0 * self.frequency):
                values, resistivity = spectra_of_earths(
                    level.wavenumbers, omega_mu, tuple(earths), depths, self._is_from_current
                )
                factor = self._factor(omega_mu, resistivity)
                fields[:, i, level.receivers] = factor * _transform(values, level.weights)
        return fields

    def jacobian(self, earth: LayeredEarth) -> Array:
        jacobian = np.empty((len(earth), *self.shape), complex)
        model = earth.resistivity[None].copy()
        for i, level, layer, field, slopes in self._solve(earth, model, self._levels, True):
            if self.component == "Ez":
                slopes[layer] += field[0]
            jacobian[:, i, level.receivers] = LN10 * slopes
        return np.moveaxis(jacobian, 0, -1)

    def _trusted(self, earth: LayeredEarth, resistivities: Array) -> Array:
        """Where a second, independent filter agrees."""
        predicted = self._predict(earth, resistivities)
        second = self._fields(earth, resistivities, self._second_levels)
        return np.abs(predicted - second) <= _AGREEMENT * np.abs(predicted)

    @property
    def magnitude_name(self) -> str:  # type: ignore[override]
        return f"|{self.component}|"

    def coordinates(self) -> dict[str, Array]:
        columns = {"frequency_hz": self.frequency[:, None], "offset_m": self.offset}
        columns |= dict(zip(("x_m", "y_m", "z_m"), self.receivers.T, strict=True))
        return {name: np.broadcast_to(column, self.shape) for name, column in columns.items()}

    def depth_range(self, values: Array) -> tuple[float, float]:
        used = np.isfinite(values).any(axis=0)
        distance = np.linalg.norm(self._relative[used], axis=1)
        return distance.min() / 10, distance.max() / 2

    @cached_property
    def _levels(self) -> list[_Level]:
        return self._plan(*_FILTER)

    @cached_property
    def _second_levels(self) -> list[_Level]:
        return self._plan(*_SECOND_FILTER)

    def _fields(self, earth: LayeredEarth, resistivities: Array, levels: list[_Level]) -> Array:
        fields = np.empty((len(resistivities), *self.shape), complex)
        for i, level, _, field, _ in self._solve(earth, resistivities, levels, False):
            fields[:, i, level.receivers] = field
        return fields

    def _solve(
        self, earth: LayeredEarth, resistivities: Array, levels: list[_Level], jacobian: bool
    ) -> Iterator[tuple[int, _Level, int, Array, Array]]:
        """For each frequency and level: the receivers' layer, the fields and their slopes."""
        anisotropy = earth.vertical_resistivity / earth.resistivity
        interfaces = earth.interfaces
        for level in levels:
            path = trace(interfaces, float(self.source[2]), float(level.depth))
            layer = earth.layer_at(level.depth)
            for i, omega_mu in enumerate(2 * np.pi * MU0 * self.frequency):
                both = spectra(
                    level.wavenumbers,
                    omega_mu,
                    resistivities,
                    anisotropy,
                    path,
                    self._is_from_current,
                    jacobian,
                )
                factor = self._factor(omega_mu, anisotropy[layer] * resistivities[:, layer])
                field = factor * _transform(both[0], level.weights)
                slopes = factor * _transform(both[1], level.weights) if jacobian else both[1]
                yield i, level, int(layer), field, slopes

    @property
    def _is_from_current(self) -> bool:
        return self.component in ("Ez", "Hx", "Hy")

    def _factor(self, omega_mu: float, vertical_resistivity: Array) -> Array | complex:
        """From the line's voltage or current to the field, given the receivers' own layer."""
        if self.component == "Ez":
            return vertical_resistivity[:, None]
        return -1j / omega_mu if self.component == "Hz" else 1

    def _plan(self, name: str, refine: int) -> list[_Level]:
        levels = []
        depths = self.receivers[:, 2]
        for depth in sorted(set(depths.tolist())):
            here = np.flatnonzero(depths == depth)
            shares = _mode_shares(self.component, self.azimuth, self._relative[here])
            separation = abs(depth - self.source[2])
            lam, weights = hankel.weights(self.offset[here], shares, separation, name, refine)
            levels.append(_Level(depth, here, lam, weights.reshape(here.size, -1)))
        return levels


def _transform(spectrum: Array, weights: Array) -> Array:
    """Real weights times a complex spectrum, without making the weights complex."""
    columns = np.ascontiguousarray(spectrum.reshape(len(spectrum), weights.shape[1]).T)
    return (weights @ columns.view(float)).view(complex).T


def _mode_shares(component: str, azimuth: float, relative: Array) -> Array:
    """How each mode's voltage or current adds up to one component: its shares of J0, J1 and J2."""
    shares = np.zeros((len(relative), 2, 3))
    te, tm = shares[:, 0].T, shares[:, 1].T
    dipole = math.radians(azimuth)
    bearing = np.arctan2(relative[:, 1], relative[:, 0])
    if component == "Ez":
        tm[1] = 2 * _cosine(bearing - dipole)
    elif component == "Hz":
        te[1] = 2 * _cosine(bearing - dipole - np.pi / 2)
    else:
        te[0] = tm[0] = -_cosine(dipole + _TURN[component])
        tm[2] = _cosine(2 * bearing - dipole + _TURN[component])
        te[2] = -tm[2]
    return shares / (4 * np.pi)


def _cosine(angle: Array | float) -> Array:
    """Rounded, so that what vanishes by symmetry is exactly 0."""
    cosine = np.cos(angle)
    return cosine * (abs(cosine) > 1e-12)


def _points(values: ArrayLike, name: str) -> Array:
    try:
        points = np.array(values, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != 3 or not points.size or not np.isfinite(points).all():
        raise InputError(f"{name} must be finite (x, y, z) positions in metres")
    if (points[:, 2] < 0).any():
        raise InputError(f"{name} cannot be in the air: z is depth, so it must be 0 or more")
    return frozen(points)
