"""MT sites along a profile over a section."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from emcore.checks import Array, InputError, check_choice, check_range, positive_vector, vector
from emcore.earth.section import Section, Surface
from emcore.forward.mt1d import MTSurvey, TipperCurve, describe_impedance_error
from emcore.forward.mt2d import mesh
from emcore.forward.mt2d.modes import Mode
from emcore.forward.survey import MU0, Survey

COMPONENTS = ("TE", "TM", "tipper")


class _Meshed(NamedTuple):
    """The last mesh, with each mode on as many of its rows as have been asked for."""

    key: object
    mesh: mesh.Mesh
    modes: dict[int, list[Mode]]


class MT2DSurvey(Survey[Section]):
    """Sites on the ground or the seafloor, at positions `y` (m) across strike.

    Predictions have shape (components, periods, sites). "TE" is Zxy and "TM" is −Zyx, in ohms, so
    both have +45° over a half-space; "tipper" is Hz/Hy. The fields are horizontal, and on the
    seafloor they are those in the water. With `along_slope`, TM's electric field is that along the
    ground instead, as a dipole that lies on it measures.

    `surface` is the ground on which the sites stand, and below which an inversion lays its blocks.
    A prediction uses the section's own.
    `refinement` scales the number of cells each way: 0.5 is coarse, and 2 is fine.
    Periods and modes are solved on `workers` threads, by default one for each core.
    """

    method = "MT"
    is_complex = True
    axis_name, axis_unit = "Period", "s"
    unit = "Ω·m"
    dimensions = 2
    layers_a_decade = 5
    layer_limits = (10, 30)

    def __init__(
        self,
        period: ArrayLike,
        y: ArrayLike,
        components: Sequence[str] = COMPONENTS,
        *,
        refinement: float = 1.0,
        workers: int | None = None,
        stations: Sequence[str] = (),
        surface: Surface | None = None,
        along_slope: bool = False,
    ) -> None:
        self.period = positive_vector(period, "period")
        self.y = vector(y, "the sites' y")
        self.components = (components,) if isinstance(components, str) else tuple(components)
        for component in self.components:
            check_choice(component, "a component", COMPONENTS)
        check_range(refinement, "the mesh's refinement", 0.2, 8)
        self.refinement = refinement
        self.surface = surface or Surface()
        self.along_slope = along_slope
        self.workers = workers or cores()
        self.shape = (len(self.components), self.period.size, self.y.size)
        if 0 in self.shape or not np.isfinite(self.y).all():
            raise InputError("a profile needs a component, a period and a site, at a finite y")
        self.stations = tuple(stations) or tuple(f"Site {i + 1}" for i in range(self.y.size))
        if len(self.stations) != self.y.size:
            raise InputError("every site needs one name")
        self.axis = np.broadcast_to(self.period[:, None], self.shape)
        self.is_tipper = np.broadcast_to(
            np.equal(self.components, "tipper")[:, None, None], self.shape
        )
        self.magnitude_power = np.where(self.is_tipper, 1, 2)
        self.omega_mu = 2 * np.pi * MU0 / self.period
        self._meshed: _Meshed | None = None

    def magnitude(self, values: ArrayLike) -> Array:
        """Apparent resistivity (Ω·m), or the tipper's amplitude."""
        amplitude = np.abs(values)
        return np.where(self.is_tipper, amplitude, amplitude**2 / self.omega_mu[:, None])

    def apparent_resistivity(self, values: ArrayLike) -> Array:
        return np.where(self.is_tipper, np.nan, self.magnitude(values))

    def describe_error(self, relative: float) -> str:
        return describe_impedance_error(relative)

    def site_surveys(self) -> dict[str, Survey]:
        return {
            name: TipperCurve(self.period) if name == "tipper" else MTSurvey(self.period)
            for name in self.components
        }

    def coordinates(self) -> dict[str, Array]:
        component = np.array(self.components)[:, None, None]
        columns = {
            "station": np.array(self.stations),
            "component": component,
            "period_s": self.axis,
            "y_m": self.y,
        }
        return {name: np.broadcast_to(column, self.shape) for name, column in columns.items()}

    def depth_range(self, values: Array) -> tuple[float, float]:
        bostick_depth = np.where(self.is_tipper, np.nan, np.abs(values) / self.omega_mu[:, None])
        if np.isnan(bostick_depth).all():
            bostick_depth = np.sqrt(100 / self.omega_mu)
        # The extremes of a whole profile are its outliers.
        shallow, deep = np.nanpercentile(bostick_depth, [2, 98])
        return shallow / 4, deep * 2

    def mesh(self, section: Section) -> mesh.Mesh:
        return mesh.design(section, self.y, self.period, self.refinement)

    def modes(self, section: Section, rows: int | None = None) -> list[Mode]:
        """The modes that the components need, on this section's mesh, or its top `rows`."""
        _, grid, modes = self._meshed_for(section)
        rows = rows or grid.ground.size - 1
        if rows not in modes:
            top = grid._replace(ground=grid.ground[: rows + 1])
            names = dict.fromkeys("TM" if each == "TM" else "TE" for each in self.components)
            modes[rows] = [Mode(name, top, section, self.y, self.along_slope) for name in names]
        return modes[rows]

    def _meshed_for(self, section: Section) -> _Meshed:
        if not isinstance(section, Section):
            raise InputError("a 2-D survey needs a PolygonSection or a BlockSection")
        key = section.geometry, mesh.design_resistivity(section)
        held = self._meshed
        if held is None or held.key != key:
            held = self._meshed = _Meshed(key, self.mesh(section), {})
        return held

    def rows(self, mode: Mode) -> tuple[list[int], list[int]]:
        """Where a mode's components lie among the survey's, and among its own."""
        ours = [i for i, name in enumerate(self.components) if name in mode.components]
        return ours, [mode.components.index(self.components[i]) for i in ours]

    def in_parallel(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        if self.workers == 1:
            return map(function, items)
        return _pool(self.workers).map(function, items)

    def _predict(self, earth: Section, resistivities: Array) -> Array:
        def solve(mode: Mode, system: Any, period: int) -> Array:
            omega_mu = self.omega_mu[period]
            readings = mode.read(mode.solve(system, omega_mu)[0])
            return mode.responses(readings, omega_mu, system.site_resistivity)[self.rows(mode)[1]]

        predicted = np.empty((len(resistivities), *self.shape), complex)
        for responses, resistivity in zip(predicted, resistivities, strict=True):
            for rows, period, values in self._each(earth, resistivity, solve):
                responses[rows, period] = values
        return predicted

    def jacobian(self, earth: Section) -> Array:
        jacobian = np.empty((*self.shape, len(earth)), complex)
        for rows, period, slopes in self.jacobian_parts(earth):
            jacobian[rows, period] = slopes
        return jacobian

    def jacobian_parts(self, earth: Section) -> Iterator[tuple[list[int], int, Array]]:
        """For each mode and period: its components, its period, and `jacobian` at these."""

        def solve(mode: Mode, system: Any, period: int) -> Array:
            picked = np.arange(len(mode.components) * self.y.size).reshape(-1, self.y.size)
            weights = csr_array(np.eye(picked.size)[picked[self.rows(mode)[1]].ravel()])
            slopes = mode.sensitivities(system, self.omega_mu[period], weights)
            return slopes.reshape(-1, self.y.size, len(earth))

        return self._each(earth, earth.resistivity, solve)

    def gradient(self, earth: Section, source: Array) -> Array:
        """With one adjoint solve for each period and mode, and no Jacobian."""

        def solve(mode: Mode, system: Any, period: int) -> Array:
            ours, own = self.rows(mode)
            weights = np.zeros((len(mode.components), self.y.size), complex)
            weights[own] = source[ours, period]
            return mode.sensitivities(
                system, self.omega_mu[period], csr_array(weights.reshape(1, -1))
            )

        shares = [slopes[0].real for *_, slopes in self._each(earth, earth.resistivity, solve)]
        return np.sum(shares, axis=0)

    def _each(
        self, section: Section, resistivity: Array, solve: Callable[[Mode, Any, int], Array]
    ) -> Iterator[tuple[list[int], int, Array]]:
        grid = self._meshed_for(section).mesh
        reached = mesh.rows_reached(grid, section.with_resistivity(resistivity), self.period)
        jobs = [
            (mode, period)
            for period, rows in enumerate(reached)
            for mode in self.modes(section, rows)
        ]
        system = lru_cache(maxsize=2)(lambda mode: mode.system(resistivity))
        results = self.in_parallel(lambda job: solve(job[0], system(job[0]), job[1]), jobs)
        for (mode, period), result in zip(jobs, results, strict=True):
            yield self.rows(mode)[0], period, result


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(workers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(workers, thread_name_prefix="mt2d")


if hasattr(os, "register_at_fork"):  # a forked process would wait for threads that it does not have
    os.register_at_fork(after_in_child=_pool.cache_clear)
