"""A profile's work, in jobs of one mode at a few periods, for a thread or for another machine."""

import uuid
from typing import Any, NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.earth.section import Section
from emcore.forward.mt2d.mesh import Mesh
from emcore.forward.mt2d.modes import Mode
from emcore.forward.numerics.lanes import LANES

_MESHES_KEPT = 2
_made_here: dict[uuid.UUID, dict[tuple[str, int], Mode]] = {}  # for meshes that were sent here


class Meshed:
    """A section's mesh, with each mode on as many of its rows as have been asked for."""

    def __init__(self, mesh: Mesh, section: Section, sites: Array, along_slope: bool) -> None:
        self.mesh = mesh
        self.section = section
        self.sites = sites
        self._along_slope = along_slope
        self._name = uuid.uuid4()
        self._modes: dict[tuple[str, int], Mode] = {}

    def mode(self, name: str, rows: int | None = None) -> Mode:
        key = name, rows or self.mesh.ground.size - 1
        if key not in self._modes:
            top = self.mesh._replace(ground=self.mesh.ground[: key[1] + 1])
            self._modes[key] = Mode(name, top, self.section, self.sites, self._along_slope)
        return self._modes[key]

    def __getstate__(self) -> dict[str, Any]:
        """Modes are too large to send. Another process makes its own, and keeps them a while."""
        return vars(self) | {"_modes": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _modes=_made_here.setdefault(state["_name"], {}))
        for oldest in list(_made_here)[:-_MESHES_KEPT]:
            _made_here.pop(oldest, None)


class Job(NamedTuple):
    meshed: Meshed
    mode: str
    rows: int  # of ground, that its periods reach
    resistivity: Array
    periods: Array  # their places among the survey's
    omega_mu: Array
    components: list[int]  # the places of this mode's among the survey's ...
    own: list[int]  # ... and among those that the mode gives


def period_groups(period: Array) -> list[Array]:
    """Indices of the periods that are solved together. Neighbours reach about the same depth."""
    rising = np.argsort(period, kind="stable")
    return np.split(rising, range(period.size % LANES or LANES, period.size, LANES))


def filled(values: Array) -> Array:
    """With its last axis made up to a whole group of periods, by repeating."""
    return values[..., np.arange(LANES) % values.shape[-1]]


def responses(job: Job) -> Array:
    """Of shape (components, periods, sites)."""
    mode = job.meshed.mode(job.mode, job.rows)
    found = mode.predict(job.resistivity, filled(job.omega_mu))
    return found[job.own, :, : job.periods.size].swapaxes(1, 2)


def jacobian(job: Job) -> Array:
    """Of shape (components, periods, sites, regions)."""
    sites = job.meshed.sites.size
    each_alone = np.eye(len(job.own) * sites).reshape(-1, len(job.own), sites, 1)
    slopes = _sensitivities(job, each_alone)
    return np.moveaxis(slopes.reshape(len(job.own), sites, *slopes.shape[1:]), 3, 1)


def gradient(source: Array, job: Job) -> Array:
    """This job's share of Re Σ source × jacobian."""
    weights = source[job.components][:, job.periods].swapaxes(1, 2)
    return _sensitivities(job, weights[None])[0].real.sum(axis=1)


def _sensitivities(job: Job, weights: Array) -> Array:
    mode = job.meshed.mode(job.mode, job.rows)
    for_all = np.zeros((len(weights), len(mode.components), weights.shape[2], LANES), complex)
    for place, own in enumerate(job.own):
        for_all[:, own] += filled(weights[:, place])
    slopes = mode.sensitivities(job.resistivity, filled(job.omega_mu), for_all)
    return slopes[..., : job.periods.size]
