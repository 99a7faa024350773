"""The current that a circular loop leaves in the ground: the "smoke ring"."""

from functools import lru_cache

import numpy as np

from emcore.checks import Array
from emcore.earth.layered import LayeredEarth
from emcore.forward.survey import MU0, Currents
from emcore.forward.tem.gates import Gates, laplace_weights
from emcore.forward.tem.loop import flux_rings, wavenumber_weights

# In units of the loop's radius, so that one set of weights serves every loop.
_DISTANCE_EDGES = np.logspace(-1, 4, 81)
_DEPTH_EDGES = np.logspace(-3, 4, 113)
_WAVENUMBERS = np.exp(np.arange(-14, 7, 0.22))


def induced_currents(earth: LayeredEarth, radius: float, gate: Gates) -> Currents:
    """At the time of a single `gate`."""
    distance_edges, depth_edges = radius * _DISTANCE_EDGES, radius * _DEPTH_EDGES
    s, weights = laplace_weights(gate, 0.5)
    is_alive = _WAVENUMBERS / radius < 5 * np.sqrt(MU0 / (earth.resistivity.min() * gate.time[0]))
    lam, depth = _WAVENUMBERS[is_alive] / radius, _middles(depth_edges)
    by_wavenumber = (_earths_field(earth, lam, s, depth) @ weights[0]).real
    electric_field = by_wavenumber @ _potential_weights()[:, is_alive].T
    conductance = np.diff(_conductance_above(earth, depth_edges))
    current = electric_field * conductance[:, None] * np.diff(distance_edges)
    return Currents(radius, distance_edges, depth_edges, current)


def _middles(edges: Array) -> Array:
    return np.sqrt(edges[:-1] * edges[1:])


@lru_cache(maxsize=1)
def _potential_weights() -> Array:
    """For the vector potential at each distance, whose rate of change is the electric field."""
    rings = map(flux_rings, _middles(_DISTANCE_EDGES))
    return np.array([wavenumber_weights(each, _WAVENUMBERS) for each in rings])


def _conductance_above(earth: LayeredEarth, depth: Array) -> Array:
    tops, thickness = np.r_[0, earth.interfaces], np.r_[earth.thickness, np.inf]
    return np.clip(depth[:, None] - tops, 0, thickness) @ (1 / earth.resistivity)


def _earths_field(earth: LayeredEarth, lam: Array, s: Array, depth: Array) -> Array:
    """By depth, wavenumber and s: the field, less the loop's own, which is 1 at the surface."""
    u = np.sqrt(lam[:, None] ** 2 + s * MU0 / earth.resistivity[:, None, None])
    h = np.r_[earth.thickness, 0][:, None, None]
    echo = np.zeros_like(u)  # what the base of each layer reflects
    admittance = u[-1]
    for layer in reversed(range(len(earth) - 1)):
        echo[layer] = (u[layer] - admittance) / (u[layer] + admittance)
        at_top = echo[layer] * np.exp(-2 * u[layer] * h[layer])
        admittance = u[layer] * (1 - at_top) / (1 + at_top)

    across = np.exp(-u * h)
    downward = 1 / (1 + echo * across**2)  # at each top, for a field of 1 there
    passed_on = downward * across * (1 + echo)
    downward[1:] *= np.cumprod(passed_on[:-1], axis=0)
    downward *= 2 * lam[:, None] / (lam[:, None] + admittance)

    own = earth.layer_at(depth)
    within = (depth - np.r_[0, earth.interfaces][own])[:, None, None]
    there_and_back = np.maximum(2 * h[own] - within, 0)
    waves = np.exp(-u[own] * within) + echo[own] * np.exp(-u[own] * there_and_back)
    return downward[own] * waves - np.exp(-np.outer(depth, lam))[..., None]
