"""Biquadratic elements on a mesh: their nodes, their matrices, and fields read at the sites."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from emcore.checks import Array
from emcore.earth.section import Section
from emcore.forward.mt2d.mesh import Mesh

AIR, SEA = -2, -1  # in place of a region's index


def _shapes(across: Array, down: Array) -> tuple[Array, Array, Array]:
    """The nine shape functions at points of [−1, 1]², and their two derivatives."""

    def line(t: Array) -> tuple[Array, Array]:
        values = np.stack([t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2], axis=-1)
        return values, np.stack([t - 0.5, -2 * t, t + 0.5], axis=-1)

    (u, du), (v, dv) = line(across), line(down)
    value, by_across, by_down = (
        (a[:, :, None] * b[:, None, :]).reshape(-1, 9) for a, b in ((u, v), (du, v), (u, dv))
    )
    return value, by_across, by_down


_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_ACROSS, _DOWN = np.repeat(_POINTS, 4), np.tile(_POINTS, 4)
_AREA = np.outer(_WEIGHTS, _WEIGHTS).ravel()
_N, _N_ACROSS, _N_DOWN = _shapes(_ACROSS, _DOWN)


def _products(first: Array, second: Array) -> Array:
    return (first[:, :, None] * second[:, None, :]).reshape(-1, 81)


_MASS = _products(_N, _N)
_STIFFNESS = np.concatenate(
    [
        _products(_N_ACROSS, _N_ACROSS),
        _products(_N_ACROSS, _N_DOWN) + _products(_N_DOWN, _N_ACROSS),
        _products(_N_DOWN, _N_DOWN),
    ]
)


class Probes(NamedTuple):
    """Matrices that take the nodes' values to each site's field and its slopes."""

    value: csr_array
    by_y: csr_array
    by_z: csr_array


class Elements:
    """The elements of one mode: TE has the air, and TM does not.

    An element that several regions cross is several pieces, each with its share of the quadrature.
    `nodes`, `column`, `row`, `region`, `stiffness` and `mass` have an entry for each piece.
    """

    def __init__(self, mesh: Mesh, section: Section, with_air: bool) -> None:
        self._mesh = mesh
        self._section = section
        y = _with_midpoints(mesh.y)
        surface = section.surface
        water = surface.sea_depth_at(y)[:, None]
        floor = surface.depth_at(y)[:, None]
        air = _with_midpoints(mesh.air)[:-1] if with_air else np.empty(0)
        self._air_rows = air.size // 2
        self._sea_rows = mesh.sea.size - 1
        self._z = np.hstack(
            [
                floor - water - air,
                floor - water * (1 - _with_midpoints(mesh.sea)[:-1]),
                floor + _with_midpoints(mesh.ground),
            ]
        )
        # On land the rows of sea have no height, and their nodes are one.
        is_new = np.diff(self._z, axis=1, prepend=-np.inf) > 1e-9
        self._number = np.cumsum(is_new).reshape(is_new.shape) - 1
        self.size = int(self._number[-1, -1]) + 1
        self.top = self._number[:, 0]

        column, row = np.indices((mesh.y.size - 1, self._z.shape[1] // 2)).reshape(2, -1)
        nodes, z = self._corners(column, row)
        width = np.diff(mesh.y)[column, None] / 2
        height, tilt = z @ _N_DOWN.T, z @ _N_ACROSS.T
        solid = height > 1e-10
        regions = self._regions(column, row)
        element, self.region = _pieces(regions, solid)
        share = _AREA * (solid[element] & (regions[element] == self.region[:, None]))
        width = width[element]
        tilt = tilt[element]
        height = np.where(solid, height, 1)[element]
        metric = np.hstack([height / width, -tilt / width, (width + tilt**2 / width) / height])
        self.nodes, self.column, self.row = nodes[element], column[element], row[element]
        self.stiffness = ((metric * np.tile(share, 3)) @ _STIFFNESS).reshape(-1, 9, 9)
        self.mass = ((share * width * height) @ _MASS).reshape(-1, 9, 9)

    def top_load(self) -> Array:
        """The load of a unit flux through the top of the mesh."""
        width, load = np.diff(self._mesh.y), np.zeros(self.size)
        for offset, share in enumerate([1 / 6, 2 / 3, 1 / 6]):
            load[self.top[offset : offset + 2 * width.size : 2]] += share * width
        return load

    def probes(self, sites: Array, in_water: bool, tilted: bool) -> tuple[Probes, Array]:
        """For sites on the ground, and the region that each is read in.

        With `in_water`, seafloor sites are read just above it. A site between two columns gets the
        mean of both. If `tilted`, y runs along the ground, and z square to it.
        """
        edges = self._mesh.y
        wet = in_water & (self._section.surface.sea_depth_at(sites) > 1e-3)
        row = np.tile(self._air_rows + self._sea_rows - wet, 2)
        column = np.concatenate([np.searchsorted(edges, sites + d) - 1 for d in (-1e-5, 1e-5)])
        width = np.diff(edges)[column, None] / 2
        across = (np.tile(sites, 2) - edges[column]) / width[:, 0] - 1
        value, by_across, by_down = _shapes(across, np.tile(np.where(wet, 1.0, -1.0), 2))
        nodes, z = self._corners(column, row)
        by_z = by_down / (z * by_down).sum(axis=1, keepdims=True)
        by_y = (by_across - (z * by_across).sum(axis=1, keepdims=True) * by_z) / width
        if tilted:
            dip = np.arctan((z * by_across).sum(axis=1, keepdims=True) / width)
            cos, sin = np.cos(dip), np.sin(dip)
            by_y, by_z = cos * by_y + sin * by_z, cos * by_z - sin * by_y
        at = np.repeat(np.tile(np.arange(sites.size), 2), 9), nodes.ravel()
        shape = sites.size, self.size
        probes = Probes(*(csr_array((w.ravel() / 2, at), shape) for w in (value, by_y, by_z)))
        ground = self._section.region_at(sites, np.full(sites.size, 1e-3 * self._mesh.ground[1]))
        return probes, np.where(wet, SEA, ground)

    def _corners(self, column: Array, row: Array) -> tuple[Array, Array]:
        """The numbers and depths of these elements' nodes."""
        across, down = np.indices((3, 3)).reshape(2, 1, 9)
        at = 2 * column[:, None] + across, 2 * row[:, None] + down
        return self._number[at], self._z[at]

    def _regions(self, column: Array, row: Array) -> Array:
        """At each quadrature point of these elements."""

        def between(edges: Array, index: Array, t: Array) -> Array:
            return edges[index, None] + np.diff(edges)[index, None] * (t + 1) / 2

        layer = row - self._air_rows - self._sea_rows
        regions = np.where(row < self._air_rows, AIR, SEA)[:, None].repeat(_AREA.size, axis=1)
        ground = layer >= 0
        regions[ground] = self._section.region_at(
            between(self._mesh.y, column[ground], _ACROSS),
            between(self._mesh.ground, layer[ground], _DOWN),
        )
        return regions


def _pieces(regions: Array, solid: Array) -> tuple[Array, Array]:
    """The element and the region of each piece."""
    count = regions.max() + 1 - AIR
    keys = np.arange(len(regions))[:, None] * count + regions - AIR
    element, region = np.divmod(np.unique(keys[solid]), count)
    return element, region + AIR


def _with_midpoints(edges: Array) -> Array:
    return np.interp(np.arange(2 * edges.size - 1) / 2, np.arange(edges.size), edges)
