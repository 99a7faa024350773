"""A finished section in the world, whether it came from 1-D soundings or from a 2-D inversion."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from emcore.checks import Array
from emcore.earth.layered import LayeredEarth
from emcore.earth.section import BlockSection, Surface
from emcore.field.boreholes import Borehole
from emcore.field.location import Location, centre_of, degrees_of, map_place, metres_from, moved
from emcore.inversion.line.result import LineResult

_SHALLOW = 0.4  # of a profile's length: the depth to which it is drawn


class PlacedSite(NamedTuple):
    name: str
    distance: float
    location: Location
    rms: float = np.nan
    remark: str = ""  # why it counted for less than the others, if it did


class Column(NamedTuple):
    """The layers between two distances (m). `location` is that of the ground at `distance`.

    The data see the layers that are `seen`, but nothing below the depth `unseen_below`.
    A sounding's column has its `name`.
    """

    distance: float
    left: float
    right: float
    earth: LayeredEarth
    location: Location
    seen: Array
    unseen_below: float = np.inf
    name: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class PlacedSection:
    """Columns of layers under a `surface`, whose z = 0 is sea level if it `has_elevations`.

    `depth_shown` (m) is a depth to draw it to. Across a column, the layers follow the ground,
    unless the section `is_level`.
    """

    dimensions: int
    columns: tuple[Column, ...]
    sites: tuple[PlacedSite, ...]
    surface: Surface
    has_elevations: bool
    depth_shown: float
    is_level: bool = False
    boreholes: tuple[Borehole, ...] = ()
    message: str = ""
    notes: tuple[str, ...] = ()

    @classmethod
    def of_line(cls, result: LineResult, boreholes: Sequence[Borehole] = ()) -> Self:
        edges, heights = result.edges, result.surface
        columns = [
            Column(
                site.distance,
                edges[i],
                edges[i + 1],
                site.earth,
                site.location._replace(elevation=heights[i] if result.has_elevations else None),
                np.r_[0, site.earth.interfaces] < site.depth_of_investigation,
                site.depth_of_investigation,
                site.station,
            )
            for i, site in enumerate(result.sites)
        ]
        distances, firsts = np.unique(result.distances, return_index=True)
        return cls(
            dimensions=1,
            columns=tuple(columns),
            sites=tuple(
                PlacedSite(site.station, site.distance, column.location, site.rms, site.remark)
                for site, column in zip(result.sites, columns, strict=True)
            ),
            surface=Surface(distances, -heights[firsts]),
            has_elevations=result.has_elevations,
            depth_shown=result.depth_with(boreholes),
            is_level=result.settings.tie == "elevation",
            boreholes=tuple(result.placed(boreholes)),
            message=result.message,
            notes=result.notes,
        )

    @classmethod
    def of_blocks(cls, section: BlockSection, summary: dict[str, Any]) -> Self:
        """`summary` is the result's JSON, which is all that a saved scenario keeps."""
        is_flat = not section.surface.depth.any()
        sites = _sites_of(summary, is_flat)
        edges, thickness = section.y_edges, np.diff(section.depth_edges[:-1])
        centres = (edges[:-1] + edges[1:]) / 2
        heights = [None] * centres.size if is_flat else -section.surface.depth_at(centres)
        resistivity = section.resistivity.reshape(section.shape)
        seen = np.array(summary.get("seen") or np.ones(section.shape), dtype=bool)
        columns = [
            Column(
                centres[i],
                edges[i],
                edges[i + 1],
                LayeredEarth(resistivity[:, i], thickness),
                location._replace(elevation=heights[i]),
                seen[:, i],
            )
            for i, location in enumerate(_on_line(sites, centres))
        ]
        return cls(
            dimensions=2,
            columns=tuple(columns),
            sites=tuple(sites),
            surface=section.surface,
            has_elevations=not is_flat,
            depth_shown=_SHALLOW * float(np.ptp([site.distance for site in sites])),
            message=summary["message"],
            notes=tuple(summary["notes"]),
        )

    def height_at(self, distance: Array | float) -> Array:
        """The height of the ground above z = 0, in m."""
        return -self.surface.depth_at(distance)

    def sampled(self, distance: Array, depth: Array) -> tuple[Array, Array]:
        """The resistivity, and whether the data see it. `depth` has a column for each distance."""
        resistivity, is_seen = np.empty(depth.shape), np.empty(depth.shape, bool)
        numbers = np.searchsorted([column.right for column in self.columns[:-1]], distance)
        for number in np.unique(numbers):
            column, here = self.columns[number], numbers == number
            own = depth[:, here]
            if self.is_level:
                own = own + self.height_at(column.distance) - self.height_at(distance[here])
            layer = column.earth.layer_at(own)
            resistivity[:, here] = column.earth.resistivity[layer]
            is_seen[:, here] = column.seen[layer] & (own < column.unseen_below)
        return resistivity, is_seen


def _sites_of(summary: dict[str, Any], is_flat: bool) -> list[PlacedSite]:
    if "sites" not in summary:  # older scenarios have only their names and distances
        (response,) = summary["response"]
        pairs = dict.fromkeys(zip(response["station"], response["y_m"], strict=True))
        return [PlacedSite(name, distance, Location()) for name, distance in pairs]
    return [
        PlacedSite(
            site["station"],
            site["distance_m"],
            Location(
                site["lat"],
                site["lon"],
                site["x_m"],
                site["y_m"],
                None if is_flat else site["elevation_m"],
            ),
            np.nan if site["rms"] is None else site["rms"],
        )
        for site in summary["sites"]
    ]


def _on_line(sites: Sequence[PlacedSite], distances: Array) -> list[Location]:
    """The points at these distances on the straight line that best fits the sites."""

    def along(places: list[complex]) -> Array:
        return np.polyval(np.polyfit([site.distance for site in sites], places, 1), distances)

    found = [Location()] * distances.size
    locations = [site.location for site in sites]
    if len({site.distance for site in sites}) < 2:
        return found
    if all(each.has_metres for each in locations):
        places = along([map_place(each) for each in locations])
        found = [Location(x=place.imag, y=place.real) for place in places]
    if all(each.has_degrees for each in locations):
        degrees = [degrees_of(each) for each in locations]
        centre = centre_of(degrees)
        places = along([metres_from(centre, point) for point in degrees])
        found = [
            Location(*moved(centre, place), each.x, each.y)
            for place, each in zip(places, found, strict=True)
        ]
    return found
