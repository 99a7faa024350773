"""A mesh designed from a section, its sites and its periods.

It is a grid of columns and rows. Rows of ground are draped below the surface, rows of sea share out
the water's depth, and rows of air lie above. Cells are small where the fields are expected to
change fast, and grow away from there.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emcore.checks import Array
from emcore.earth.section import FAR, BlockSection, PolygonSection, Section, Surface
from emcore.forward.survey import MU0

_GROWTH = 0.75  # of a cell's size, per unit of distance from where it must be small
_OUTER_GROWTH = 1.0  # the same in the air and beyond the sites, where less is asked of it
_AT_CORNER = 1 / 20  # a cell's size there, over the corner's distance from the nearest site
_AT_SITE = 0.4  # the same at a site
_TOP_ROW = 1 / 8  # of a skin depth, or of a site's cell: the slope across it gives the fields
_REACH = 6.0  # skin depths from the sites to the boundaries
_SHARP_BEND = 0.05  # a change of slope that the mesh must have a line for
_TURN = 0.25  # the change of slope that one cell may follow, on a curve
_UNDER_CURVE = 0.5  # the top row there, over the cell's width
_MOST_CELLS_A_SITE = 8  # across, to follow curves
_FADED = 5.0  # skin depths: what lies deeper changes a response by under 0.1 %

Anchors = list[tuple[float, float]]  # places, each with the cell size wanted there


class Mesh(NamedTuple):
    y: Array
    ground: Array  # depths below the surface
    sea: Array  # shares of the water's depth, from 0 to 1; just [0] if there is no sea
    air: Array  # heights, falling to 0


def skin_depth(resistivity: Array | float, period: float) -> Array:
    return np.sqrt(resistivity * period / (np.pi * MU0))


def design_resistivity(section: Section) -> tuple[float, ...]:
    """What the mesh is made for: the pinned range, or else the resistivities to half a decade."""
    rounded = 10 ** (np.round(2 * np.log10(section.resistivity)) / 2)
    if section.mesh_range or isinstance(section, BlockSection):
        return section.mesh_range or (rounded.min(), rounded.max())
    return tuple(rounded)


def design(section: Section, sites: Array, period: Array, refinement: float) -> Mesh:
    rho = np.array(design_resistivity(section))
    surface = section.surface
    per_region = isinstance(section, PolygonSection) and not section.mesh_range
    under_sites = rho[section.region_at(sites, np.full(sites.size, 1e-3))] if per_region else rho
    top = float(skin_depth(under_sites.min(), period.min())) * _TOP_ROW
    reach = _REACH * float(skin_depth(rho.max(), period.max()))

    across, down = _surface_anchors(surface, sites, top)
    down.append((0, top))
    y_lines = [y for y, _ in across]
    depth_lines: list[float] = []
    if isinstance(section, PolygonSection):
        for i, vertices in enumerate(section.polygons, 1):
            low = min(rho[0], rho[i]) if per_region else rho.min()
            sides, levels = _polygon_anchors(vertices, sites, low, rho.max(), period.min())
            y_lines += [y for y, _ in sides]
            depth_lines += [depth for depth, _ in levels]
            across += sides
            down += levels
        near = _site_anchors(section, sites)
        across += near
        down += [(0, size * _TOP_ROW) for _, size in near]
    elif isinstance(section, BlockSection):
        y_lines += section.y_edges[1:-1].tolist()
        depth_lines += section.depth_edges[1:-1].tolist()
    if surface.y.size > 2:
        across += _curve_anchors(surface)
        curves = _curvature_anchors(surface, sites)
        across += curves
        down += [(0, size * _UNDER_CURVE) for _, size in curves]

    inner = np.r_[sites, y_lines]
    span = max(np.ptp(inner), 4 * top)
    across = across or [(sites.mean(), span)]
    if isinstance(section, BlockSection):  # its columns are already as fine as it was meant to be
        across += zip(section.y_edges[1:-1], np.diff(section.y_edges)[1:] * 1.5, strict=True)
    side = max(reach, 3 * span)
    core = inner.min(), inner.max()
    y = _grid([core[0] - side, *y_lines, core[1] + side], across, refinement, core)
    ground = _grid([0, *depth_lines, max(depth_lines, default=0) + reach], down, refinement)
    lowest = max(np.diff(y).min(), ground[1])
    air = _grid([0, side], [(0, lowest * refinement)], refinement, core=(0, 0))
    return Mesh(y, ground, _sea_rows(surface, period, refinement), air[::-1].copy())


def rows_reached(mesh: Mesh, section: Section, period: Array) -> list[int]:
    """How many rows of ground each period needs."""
    rows = mesh.ground.size - 1
    if not isinstance(section, BlockSection):
        return [rows] * period.size
    middles = (mesh.ground[:-1] + mesh.ground[1:]) / 2
    highest = section.resistivity.reshape(section.shape).max(axis=1)
    resistivity = highest[np.searchsorted(section.depth_edges[1:-1], middles)]
    faded = np.cumsum(np.diff(mesh.ground) / skin_depth(resistivity, 1.0))
    spared = np.maximum(rows - 1 - np.searchsorted(faded, _FADED * np.sqrt(period)), 0)
    return (rows - spared // 2 * 2).tolist()  # in pairs, since each number takes its own set-up


def _surface_anchors(surface: Surface, sites: Array, top: float) -> tuple[Anchors, Anchors]:
    """At sharp bends and shores, where TM's field is singular; finer if a site is near."""
    y, depth = surface.y, surface.depth
    places = y[np.abs(np.diff(np.r_[0, np.diff(depth) / np.diff(y), 0])) > _SHARP_BEND].tolist()
    if surface.sea_resistivity is not None:
        for i in np.flatnonzero((depth[:-1] > 0) != (depth[1:] > 0)):
            places.append(y[i] + (y[i + 1] - y[i]) * depth[i] / (depth[i] - depth[i + 1]))
    across = [(place, max(np.abs(sites - place).min() / 5, np.ptp(y) / 500)) for place in places]
    down: Anchors = [(0, size) for _, size in across]
    if np.ptp(depth) and surface.sea_resistivity is None:  # hills bend the field near each site
        across = [(place, min(size, 4 * top)) for place, size in across]
    return across, down


def _curve_anchors(surface: Surface) -> Anchors:
    """Enough columns to follow a surface of many small bends, and the fields along it."""
    size = np.ptp(surface.y) / 12
    return [(y, size) for y in np.linspace(surface.y[0] - size, surface.y[-1] + size, 15)]


def _curvature_anchors(surface: Surface, sites: Array) -> Anchors:
    """Where small bends add up to a tight curve. Far from the sites, it matters less."""
    y = surface.y
    bend = np.abs(np.diff(np.diff(surface.depth) / np.diff(y)))
    is_curve = (bend > 0) & (bend <= _SHARP_BEND)
    places = y[1:-1][is_curve]
    sizes = _TURN * ((y[2:] - y[:-2]) / 2)[is_curve] / bend[is_curve]
    sizes = np.maximum(sizes, np.abs(places[:, None] - sites).min(axis=1) / 2)
    sizes = np.maximum(sizes, np.ptp(sites) / (_MOST_CELLS_A_SITE * sites.size))
    is_tight = sizes < np.ptp(y) / 12
    return list(zip(places[is_tight], sizes[is_tight], strict=True))


def _polygon_anchors(
    vertices: Array, sites: Array, low: float, high: float, shortest: float
) -> tuple[Anchors, Anchors]:
    """A body's edges need its own skin depth resolved. At its corners TM's field is singular."""
    sides, levels = [], []
    for y, depth in vertices[(vertices[:, 1] >= 0) & (vertices[:, 1] < FAR)]:
        # Periods too short to get this deep need no resolving here.
        size = max(float(skin_depth(low, shortest)), depth * np.sqrt(low / high) / 2) / 2
        if abs(y) < FAR:
            distance = np.hypot(np.abs(sites - y).min(), depth)
            size = min(size, max(distance * _AT_CORNER, size / 100))
            sides.append((y, size))
        levels.append((depth, size))
    return sides, levels


def _site_anchors(section: PolygonSection, sites: Array) -> Anchors:
    """Fields are read from slopes, which change over a site's distance from the nearest corner."""
    corners = np.concatenate([[(FAR, FAR)], *section.polygons])
    distance = np.hypot(sites[:, None] - corners[:, 0], corners[:, 1]).min(axis=1)
    return [(y, size) for y, size in zip(sites, distance * _AT_SITE, strict=True) if size > 0]


def _sea_rows(surface: Surface, period: Array, refinement: float) -> Array:
    deepest = surface.sea_depth_at(surface.y).max()
    if not deepest:
        return np.zeros(1)
    skin = float(skin_depth(surface.sea_resistivity or 0, period.min()))
    # The electric field is read in the lowest row, from a slope.
    anchors = [(0, 1.2 * skin), (deepest, min(skin, deepest) / 5)]
    return _grid([0, deepest], anchors, refinement) / deepest


def _grid(
    lines: list[float], anchors: Anchors, refinement: float, core: tuple[float, float] | None = None
) -> Array:
    """Points that include `lines`, spaced as the nearest anchor asks."""
    places, sizes = np.transpose(anchors)
    fixed = np.unique(np.round(lines, 6))
    towards_ends = np.geomspace(1e-8, 0.5, 150)
    shares = np.r_[0, towards_ends, 1 - towards_ends[::-1], 1]
    points = [fixed[:1]]
    for start, stop in pairwise(fixed):
        x = np.unique(
            np.r_[start + (stop - start) * shares, places[(places > start) & (places < stop)]]
        )
        size = (sizes + _GROWTH * np.abs(x[:, None] - places)).min(axis=1)
        if core:
            size += (_OUTER_GROWTH - _GROWTH) * np.abs(x - np.clip(x, *core))
        cells = refinement * np.r_[0, np.cumsum(np.diff(x) * 2 / (size[:-1] + size[1:]))]
        count = max(int(np.ceil(cells[-1] - 0.25)), 1)
        points.append(np.r_[np.interp(np.linspace(0, cells[-1], count + 1)[1:-1], cells, x), stop])
    return np.concatenate(points)
