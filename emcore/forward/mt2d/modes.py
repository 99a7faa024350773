"""The TE and TM equations on a mesh, their responses at the sites, and adjoint sensitivities.

TE:  −∇²Ex + iωμσ Ex = 0, driven by a uniform magnetic field at the top of the air.
TM:  −∇·(ρ∇Hx) + iωμ Hx = 0, with Hx = 1 on the surface of the sea or ground.
No flux crosses the sides or the bottom, which are far away.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from emcore.checks import Array
from emcore.earth.section import Section
from emcore.forward.mt2d.elements import AIR, Elements
from emcore.forward.mt2d.mesh import Mesh
from emcore.forward.numerics import skyline
from emcore.forward.survey import LN10


class System(NamedTuple):
    """A mode's matrix for one model, as stiffness + iωμ·mass."""

    stiffness: Array
    mass: Array
    coefficient: Array  # each piece's σ for TE, or ρ for TM
    site_resistivity: Array


class Mode:
    """TE gives the impedance and the tipper; TM gives its impedance, in the first quadrant."""

    def __init__(
        self, name: str, mesh: Mesh, section: Section, sites: Array, along_slope: bool = False
    ) -> None:
        self.is_te = name == "TE"
        self._regions = len(section)
        self.components = ("TE", "tipper") if self.is_te else ("TM",)
        self.elements = elements = Elements(mesh, section, with_air=self.is_te)
        self.shape = skyline.skyline(elements.nodes, elements.size)
        self.probes, self._site_region = elements.probes(
            sites, in_water=not self.is_te, tilted=along_slope and not self.is_te
        )
        self._sea = section.surface.sea_resistivity or 1.0
        self.held = np.zeros(elements.size, dtype=bool)
        self.held[elements.top] = not self.is_te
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
        by_piece = self._with_sea_and_air(resistivity)[self.elements.region]
        return 1 / by_piece if self.is_te else by_piece

    def system(self, resistivity: Array) -> System:
        def assemble(matrices: Array, scale: Array) -> Array:
            return skyline.assemble(self.shape, self.elements.nodes, matrices, scale, self.held)

        coefficient = self.coefficient(resistivity)
        ones = np.ones_like(coefficient)
        stiffness = assemble(self.elements.stiffness, ones if self.is_te else coefficient)
        mass = assemble(self.elements.mass, coefficient if self.is_te else ones)
        return System(stiffness, mass, coefficient, self.site_resistivity(resistivity))

    def site_resistivity(self, resistivity: Array) -> Array:
        return self._with_sea_and_air(resistivity)[..., self._site_region]

    def load(self, omega_mu: float) -> Array:
        return 1j * omega_mu * self._load

    def solve(self, system: System, omega_mu: float) -> tuple[Array, skyline.Factors]:
        factors = skyline.factorise(self.shape, system.stiffness.copy(), omega_mu * system.mass)
        return factors.solve(self.load(omega_mu)[None])[0], factors

    def read(self, field: Array) -> Array:
        """A solution's value and slopes at the sites, shape (3, sites, ...)."""
        return np.array([probe @ field for probe in self.probes])

    def responses(self, readings: Array, omega_mu: Array | float, site_resistivity: Array) -> Array:
        """One for each of `components`, from what `read` gives."""
        value, by_y, by_z = readings
        if self.is_te:
            return np.array([-1j * omega_mu * value / by_z, -by_y / by_z])
        return np.array([-site_resistivity * by_z / (1 + value)])

    def sensitivities(self, system: System, omega_mu: float, weights: csr_array) -> Array:
        """d(weights @ responses) / d log10(resistivity), with one adjoint solve for each row."""
        field, factors = self.solve(system, omega_mu)
        readings = self.read(field)
        responses = self.responses(readings, omega_mu, system.site_resistivity)
        loads = weights @ self._response_slopes(readings, responses, omega_mu, system)
        adjoints = factors.solve(loads.toarray() * ~self.held)

        elements = self.elements
        solid = elements.region >= 0
        nodes = elements.nodes[solid]
        scale = system.coefficient[solid, None]
        if self.is_te:
            scale = -1j * omega_mu * scale
        changes = scale * np.einsum("pab,pb->pa", self.varying[solid], field[nodes])
        at = np.repeat(elements.region[solid], 9), nodes.ravel()
        by_region = csr_array((changes.ravel(), at), (self._regions, elements.size))
        slopes = -(by_region @ adjoints.T).T
        if not self.is_te:  # on land, E is the ground's own resistivity times a slope
            dry = np.flatnonzero(self._site_region >= 0)
            own = csr_array(
                (responses[0, dry], (dry, self._site_region[dry])), (responses.size, self._regions)
            )
            slopes += (weights @ own).toarray()
        return LN10 * slopes

    def _response_slopes(
        self, readings: Array, responses: Array, omega_mu: float, system: System
    ) -> csr_array:
        """d responses / d field, a row for each component and site."""
        value, _, by_z = readings[..., None]
        probes = self.probes
        if self.is_te:
            impedance, tipper = responses[..., None]
            rows = [
                (probes.value * (-1j * omega_mu) - probes.by_z * impedance) * (1 / by_z),
                (-probes.by_y - probes.by_z * tipper) * (1 / by_z),
            ]
        else:
            slope = (
                probes.by_z * system.site_resistivity[:, None]
                + probes.value * responses[0, :, None]
            )
            rows = [slope * (-1 / (1 + value))]
        return csr_array(vstack(rows))

    def _with_sea_and_air(self, resistivity: Array) -> Array:
        """So that the indices AIR and SEA, which count from the end, find their own."""
        extra = np.broadcast_to([np.inf, self._sea], (*resistivity.shape[:-1], -AIR))
        return np.concatenate([resistivity, extra], axis=-1)
