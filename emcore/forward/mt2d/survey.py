"""MT sites along a profile over a section."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError, check_choice, check_range, positive_vector, vector
from emcore.earth.section import Section, Surface
from emcore.forward.mt1d import MTSurvey, TipperCurve, describe_impedance_error
from emcore.forward.mt2d import mesh
from emcore.forward.survey import MU0, Survey
from emcore.pools.mapping import mapped
from emcore.pools.threads import cores

if TYPE_CHECKING:  # they load numba, so they are imported only when there is something to solve
    from emcore.forward.mt2d.jobs import Job, Meshed
    from emcore.forward.mt2d.modes import Mode

COMPONENTS = ("TE", "TM", "tipper")


class MT2DSurvey(Survey[Section]):
    """Sites on the ground or the seafloor, at positions `y` (m) across strike.

    Predictions have shape (components, periods, sites). "TE" is Zxy and "TM" is −Zyx, in ohms, so
    both have +45° over a half-space; "tipper" is Hz/Hy. The fields are horizontal, and on the
    seafloor they are those in the water. With `along_slope`, TM's electric field is that along the
    ground instead, as a dipole that lies on it measures.

    `surface` is the ground on which the sites stand, and below which an inversion lays its blocks.
    A prediction uses the section's own.
    `refinement` scales the number of cells each way: 0.5 is coarse, and 2 is fine.
    Periods and modes are solved on `workers` threads, by default one for each core; or on the
    Dask cluster of `scheduler`, which is an address or a Client.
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
        scheduler: Any = None,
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
        self.scheduler = scheduler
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
        self._meshed: tuple[object, Meshed] | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A Client cannot be sent, and work that is sent to a cluster must not wait for it."""
        return vars(self) | {"scheduler": None}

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

    def _meshed_for(self, section: Section) -> "Meshed":
        """The last one, for as long as its mesh suits."""
        from emcore.forward.mt2d.jobs import Meshed

        if not isinstance(section, Section):
            raise InputError("a 2-D survey needs a PolygonSection or a BlockSection")
        key = section.geometry, mesh.design_resistivity(section)
        held = self._meshed
        if held is None or held[0] != key:
            held = self._meshed = key, Meshed(self.mesh(section), section, self.y, self.along_slope)
        return held[1]

    def modes(self, section: Section) -> list["Mode"]:
        """The modes that the components need, on this section's mesh."""
        return [self._meshed_for(section).mode(name) for name in self._mode_names]

    def rows(self, mode: "Mode") -> tuple[list[int], list[int]]:
        """Where a mode's components lie among the survey's, and among its own."""
        return self._places(mode.components)

    def _places(self, given: tuple[str, ...]) -> tuple[list[int], list[int]]:
        ours = [i for i, name in enumerate(self.components) if name in given]
        return ours, [given.index(self.components[i]) for i in ours]

    @property
    def _mode_names(self) -> list[str]:
        return list(dict.fromkeys("TM" if each == "TM" else "TE" for each in self.components))

    def in_parallel(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        """On this machine's threads."""
        return mapped(function, items, self.workers)

    def _predict(self, earth: Section, resistivities: Array) -> Array:
        from emcore.forward.mt2d import jobs

        predicted = np.empty((len(resistivities), *self.shape), complex)
        for model, job, responses in self._each(jobs.responses, earth, resistivities):
            predicted[model, np.c_[job.components], job.periods] = responses
        return predicted

    def jacobian(self, earth: Section) -> Array:
        jacobian = np.empty((*self.shape, len(earth)), complex)
        for components, period, slopes in self.jacobian_parts(earth):
            jacobian[components, period] = slopes
        return jacobian

    def jacobian_parts(self, earth: Section) -> Iterator[tuple[list[int], int, Array]]:
        """For each mode and period: its components, its period, and `jacobian` at these."""
        from emcore.forward.mt2d import jobs

        for _, job, slopes in self._each(jobs.jacobian, earth, earth.resistivity[None]):
            for k, period in enumerate(job.periods):
                yield job.components, period, slopes[:, k]

    def gradient(self, earth: Section, source: Array) -> Array:
        """With one adjoint solve for each period and mode, and no Jacobian."""
        from emcore.forward.mt2d import jobs

        shares = self._each(partial(jobs.gradient, source), earth, earth.resistivity[None])
        return np.sum([share for *_, share in shares], axis=0)

    def _each(
        self, solve: Callable[["Job"], Array], section: Section, resistivities: Array
    ) -> Iterator[tuple[int, "Job", Array]]:
        """For each row of resistivities, group of periods and mode: the row, job and result."""
        from emcore.forward.mt2d.jobs import Job, period_groups
        from emcore.forward.mt2d.modes import COMPONENTS_OF

        meshed, models, jobs = self._meshed_for(section), [], []
        for model, resistivity in enumerate(resistivities):
            reached = mesh.rows_reached(
                meshed.mesh, section.with_resistivity(resistivity), self.period
            )
            for periods in period_groups(self.period)[::-1]:  # the longest jobs first
                rows, omega_mu = reached[periods[-1]], self.omega_mu[periods]
                for mode in self._mode_names:
                    places = self._places(COMPONENTS_OF[mode])
                    models.append(model)
                    jobs.append(Job(meshed, mode, rows, resistivity, periods, omega_mu, *places))
        return zip(models, jobs, mapped(solve, jobs, self.workers, self.scheduler), strict=True)
