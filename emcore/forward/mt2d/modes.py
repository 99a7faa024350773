"""The TE and TM equations on a mesh, their responses at the sites, and adjoint sensitivities.

TE:  −∇²Ex + iωμσ Ex = 0, driven by a uniform magnetic field at the top of the air.
TM:  −∇·(ρ∇Hx) + iωμ Hx = 0, with Hx = 1 on the surface of the sea or ground.
No flux crosses the sides or the bottom, which are far away.

Four periods are solved at once, so `omega_mu` and the last axis of each field have that length.
"""

import numpy as np
from scipy.sparse import csr_array, vstack

from emcore.checks import Array
from emcore.earth.section import Section
from emcore.forward.mt2d.elements import AIR, Elements
from emcore.forward.mt2d.mesh import Mesh
from emcore.forward.numerics import dissection, frontal, lanes
from emcore.forward.numerics.kernels import kernel
from emcore.forward.survey import LN10

COMPONENTS_OF = {"TE": ("TE", "tipper"), "TM": ("TM",)}
_ADJOINTS_AT_ONCE = 16  # more would take memory, and save no time


class Mode:
    """TE gives the impedance and the tipper; TM gives its impedance, in the first quadrant."""

    def __init__(
        self, name: str, mesh: Mesh, section: Section, sites: Array, along_slope: bool = False
    ) -> None:
        self.is_te = name == "TE"
        self.components = COMPONENTS_OF[name]
        self._regions = len(section)
        self.elements = elements = Elements(mesh, section, with_air=self.is_te)
        probes, self._site_region = elements.probes(
            sites, in_water=not self.is_te, tilted=along_slope and not self.is_te
        )
        self._probes = csr_array(vstack(probes))
        self._sea = section.surface.sea_resistivity or 1.0
        self.held = np.zeros(elements.size, dtype=bool)
        self.held[elements.top] = not self.is_te
        self._probed = np.setdiff1d(self._probes.indices, np.flatnonzero(self.held))
        self._fronts = dissection.dissect(elements.nodes, elements.column, elements.row, self.held)
        self._fronts_of_sites = dissection.only_at(self._fronts, self._probed)
        if self.is_te:
            self._load = elements.top_load()
            self.varying = elements.mass
        else:
            # TM solves for Hx − 1, which is 0 where held. The 1 loads it through the mass alone.
            weights = elements.mass.sum(axis=2).ravel()
            self._load = -np.bincount(elements.nodes.ravel(), weights)
            self._load[self.held] = 0
            self.varying = elements.stiffness

    def coefficient(self, resistivity: Array) -> Array:
        """Each piece's σ for TE, or ρ for TM."""
        by_piece = self._with_sea_and_air(resistivity)[self.elements.region]
        return 1 / by_piece if self.is_te else by_piece

    def site_resistivity(self, resistivity: Array) -> Array:
        return self._with_sea_and_air(resistivity)[..., self._site_region]

    def load(self, omega_mu: Array) -> Array:
        return self._load[:, None] * (1j * omega_mu)

    def solve(self, resistivity: Array, omega_mu: Array) -> tuple[Array, frontal.Factors]:
        return frontal.solve(self._fronts, self._system(resistivity), omega_mu, self.load(omega_mu))

    def predict(self, resistivity: Array, omega_mu: Array) -> Array:
        """The responses, of shape (components, sites, periods)."""
        system, load = self._system(resistivity), self.load(omega_mu)
        field, _ = frontal.solve(self._fronts_of_sites, system, omega_mu, load)
        at_sites = self.site_resistivity(resistivity)[:, None]
        return self.responses(self.read(field), omega_mu, at_sites)

    def read(self, field: Array) -> Array:
        """The value and the slopes at the sites of each column of `field`: (3, sites, columns)."""
        return (self._probes @ field).reshape(3, -1, field.shape[1])

    def responses(self, readings: Array, omega_mu: Array | float, site_resistivity: Array) -> Array:
        """One for each of `components`, from what `read` gives."""
        value, by_y, by_z = readings
        if self.is_te:
            return np.array([-1j * omega_mu * value / by_z, -by_y / by_z])
        return np.array([-site_resistivity * by_z / (1 + value)])

    def sensitivities(self, resistivity: Array, omega_mu: Array, weights: Array) -> Array:
        """d(sums of weights × responses) / d log10(resistivity), by one adjoint solve for each sum.

        `weights` is (sums, components, sites, periods), and the result (sums, regions, periods).
        """
        field, factors = self.solve(resistivity, omega_mu)
        readings, at_sites = self.read(field), self.site_resistivity(resistivity)[:, None]
        responses = self.responses(readings, omega_mu, at_sites)
        by_reading = self._response_slopes(readings, responses, omega_mu, at_sites)
        sources = np.einsum("ncsp,crsp->rsnp", weights, by_reading)
        sources = self._probes[:, self._probed].T @ sources.reshape(3 * len(at_sites), -1)
        sources = sources.reshape(-1, len(weights), lanes.LANES)

        # The load that a change of each piece's ln(resistivity) amounts to, at each of its nodes.
        elements = self.elements
        changes = (self.varying @ field[elements.nodes].view(float)).view(complex)
        changes *= self.coefficient(resistivity)[:, None, None]
        changes *= 1j * omega_mu if self.is_te else -1

        slopes = lanes.zeros(len(weights), self._regions)
        for first in range(0, len(weights), _ADJOINTS_AT_ONCE):
            some = slice(first, first + _ADJOINTS_AT_ONCE)
            adjoints = lanes.zeros(elements.size, len(weights[some]))
            adjoints[self._probed] = sources[:, some]
            factors.solve(adjoints)
            _sum_by_region(elements.nodes, elements.region, changes, adjoints, slopes[some])
        if not self.is_te:  # on land, E is the ground's own resistivity times a slope
            for site in np.flatnonzero(self._site_region >= 0):
                slopes[:, self._site_region[site]] += weights[:, 0, site] * responses[0, site]
        slopes *= LN10
        return slopes

    def _response_slopes(
        self, readings: Array, responses: Array, omega_mu: Array, site_resistivity: Array
    ) -> Array:
        """d responses / d readings, of shape (components, 3, sites, periods)."""
        value, _, by_z = readings
        none = np.zeros_like(value)
        if self.is_te:
            impedance, tipper = responses
            return (
                -np.array([[none + 1j * omega_mu, none, impedance], [none, none + 1, tipper]])
                / by_z
            )
        return -np.array([[responses[0], none, none + site_resistivity]]) / (1 + value)

    def _system(self, resistivity: Array) -> frontal.System:
        coefficient = self.coefficient(resistivity)
        ones = np.ones_like(coefficient)
        stiff, heavy = (ones, coefficient) if self.is_te else (coefficient, ones)
        return frontal.System(self.elements.stiffness, stiff, self.elements.mass, heavy)

    def _with_sea_and_air(self, resistivity: Array) -> Array:
        """So that the indices AIR and SEA, which count from the end, find their own."""
        extra = np.broadcast_to([np.inf, self._sea], (*resistivity.shape[:-1], -AIR))
        return np.concatenate([resistivity, extra], axis=-1)


@kernel
def _sum_by_region(nodes: Array, region: Array, changes: Array, fields: Array, sums: Array) -> None:
    """Adds each field times the changes, over the nodes of each piece of ground, to its region."""
    count = fields.shape[1]
    for piece in range(len(nodes)):
        if region[piece] < 0:
            continue
        for which in range(count):
            at = which * sums.shape[1] + region[piece]
            total = lanes.load(sums, at)
            for a in range(9):
                field = lanes.load(fields, nodes[piece, a] * count + which)
                total = total + lanes.load(changes, 9 * piece + a) * field
            lanes.store(sums, at, total)
