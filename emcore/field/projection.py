"""Sites of any method on one flat map, and projected onto a line."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emcore.checks import Array, InputError, check_range
from emcore.field.frame import model_place
from emcore.field.location import (
    Degrees,
    Location,
    centre_of,
    degrees_of,
    heading,
    line_azimuth,
    map_place,
    metres_from,
    moved,
)
from emcore.field.mt import MTSite
from emcore.field.site import Site
from emcore.field.utm_grid import completed, with_both_kinds
from emcore.wording import listed

UNKNOWN_SPACING = 100.0  # m between sites of which none has a position
LONGEST_LINE = 5e6  # m
_FAR_OFF = 0.25  # of the line's length

# The kinds of position, best first, each with whether a site has it.
_KINDS: dict[str, Callable[[Site], bool]] = {
    "latitude and longitude": lambda site: site.location.has_degrees,
    "x and y": lambda site: site.location.has_metres,
    "a model's coordinates": lambda site: isinstance(site, MTSite) and bool(site.position),
    "distance": lambda site: site.distance is not None,
}


class SiteMap(NamedTuple):
    """`places` are north + i·east (m), so that an angle is an azimuth; NaN for a site not on it.

    `kind` is the kind of position that it was drawn from. With latitude and longitude, distances
    and azimuths are true from `origin`. Distances alone are laid out towards the east.
    `example` is a site's position in both degrees and x and y, if there is one.
    """

    places: Array
    kind: str
    origin: Degrees | None = None
    example: Location | None = None

    @property
    def has_north(self) -> bool:
        return self.kind not in ("distance", "")

    def location(self, place: complex) -> Location:
        """A place on this map, in the sites' own coordinates."""
        if self.origin:
            return Location(*moved(self.origin, place))
        return Location(x=place.imag, y=place.real) if self.has_north else Location()

    def place(self, location: Location) -> complex:
        """The inverse of `location`. NaN for a position of another kind than the sites have."""
        if not (location.has_degrees if self.origin else location.has_metres):
            location = completed(location, self.example)
        if self.origin and location.has_degrees:
            return metres_from(self.origin, degrees_of(location))
        if self.kind == "x and y" and location.has_metres:
            return map_place(location)
        return complex(np.nan, np.nan)

    def place_from(self, other: "SiteMap", place: complex) -> complex:
        """A place on another map, which may have another origin."""
        is_same = (self.kind, self.origin) == (other.kind, other.origin)
        return place if is_same else self.place(other.location(place))


def is_located(site: Site) -> bool:
    return any(has(site) for has in _KINDS.values())


def site_map(sites: Sequence[Site]) -> SiteMap:
    """By the kind of position that the most sites have."""
    kind = max(_KINDS, key=lambda kind: sum(map(_KINDS[kind], sites)))
    on_it = {i: site for i, site in enumerate(sites) if _KINDS[kind](site)}
    places, origin = np.full(len(sites), complex(np.nan, np.nan)), None
    if not on_it:
        return SiteMap(places, "")
    if kind == "latitude and longitude":
        origin = centre_of([degrees_of(site.location) for site in on_it.values()])
    for i, site in on_it.items():
        places[i] = metres_from(origin, degrees_of(site.location)) if origin else _place(site, kind)
    return SiteMap(places, kind, origin, with_both_kinds(site.location for site in sites))


@dataclass(frozen=True, eq=False)
class Line:
    """Sites along a straight line. Each array (m) has a value for each site, in the order given.

    `offset` is positive to the right of the line, and `elevation` is NaN where it is unknown.
    `azimuth` is the way that `distance` grows, in degrees east of north; None if there is no map.
    `start` is the place on `map` at distance 0. `notes` say what was assumed, and `doubts` are
    those of them that must not go unseen.
    """

    distance: Array
    offset: Array
    elevation: Array
    azimuth: float | None
    map: SiteMap
    start: complex = 0
    follows_sites: bool = False  # the distances were given, so the line may bend
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    @property
    def order(self) -> Array:
        """The sites' indices, by rising distance."""
        return np.argsort(self.distance, kind="stable")

    @property
    def length(self) -> float:
        return float(np.ptp(self.distance))

    def place_at(self, distance: float) -> complex:
        """The place on `map` of this point of the line."""
        if self.follows_sites or self.azimuth is None:
            order = self.order
            return complex(np.interp(distance, self.distance[order], self.map.places[order]))
        return self.start + distance * heading(self.azimuth)

    def distance_of(self, location: Location) -> float:
        """How far along the line another point lies: by the map, or else as it says; or NaN."""
        place = self.map.place(location)
        if np.isnan(place) or self.azimuth is None:
            return np.nan if location.distance is None else location.distance
        along = ((place - self.start) / heading(self.azimuth)).real
        if not self.follows_sites:
            return along
        sites = ((self.map.places - self.start) / heading(self.azimuth)).real
        order = np.argsort(sites)
        return along + float(np.interp(along, sites[order], (self.distance - sites)[order]))

    def location_at(self, distance: float) -> Location:
        """This point of the line in the sites' own coordinates, with the ground's elevation."""
        known = [i for i in self.order if np.isfinite(self.elevation[i])]
        elevation = None
        if known:
            elevation = float(np.interp(distance, self.distance[known], self.elevation[known]))
        location = self.map.location(self.place_at(distance))
        return location._replace(elevation=elevation, distance=float(distance))


def line_of(sites: Sequence[Site], azimuth: float | None = None) -> Line:
    """The sites on their line of best fit, or on one that runs towards `azimuth`.

    The best line runs eastwards, or else northwards, and distance counts from its first site.
    Distances that were given for every site are kept, unless an `azimuth` is asked for.
    If no site has a position, they are put in a row, with a note. If only some lack one, that
    is refused.
    """
    if not sites:
        raise InputError("a line needs at least one site")
    on_map = site_map(sites)
    elevation = np.array([site.elevation for site in sites], dtype=float)
    given = np.array([site.distance for site in sites], dtype=float)
    has_distances = bool(np.isfinite(given).all())
    no_offset = np.zeros(len(sites))
    lacking = [s.station for s, p in zip(sites, on_map.places, strict=True) if np.isnan(p)]
    if has_distances and (lacking or not on_map.has_north or _is_one_point(on_map.places)):
        return Line(given, no_offset, elevation, None, SiteMap(1j * given, "distance"))
    if on_map.kind and lacking:
        raise InputError(
            f"the other sites have {on_map.kind}, but not {listed(lacking)}: give a table of "
            "positions, or leave them out of the line"
        )
    if not on_map.kind or (len(sites) > 1 and _is_one_point(on_map.places)):
        distance, note = _in_a_row(sites, bool(on_map.kind))
        row = SiteMap(1j * distance, "")
        said = (note,) if len(sites) > 1 else ()
        return Line(distance, no_offset, elevation, None, row, notes=said, doubts=said)
    return _projected(sites, on_map, elevation, azimuth, given if has_distances else None)


def _projected(
    sites: Sequence[Site],
    on_map: SiteMap,
    elevation: Array,
    azimuth: float | None,
    given: Array | None,
) -> Line:
    centre = on_map.places.mean()
    places = on_map.places - centre
    if (span := 2 * np.abs(places).max()) > LONGEST_LINE:
        raise InputError(f"the sites are {span / 1e3:.0f} km apart, too far to be one line")
    if azimuth is None:
        azimuth = round(line_azimuth(on_map.places), 9) % 180
    else:
        check_range(azimuth, "the line's azimuth (degrees)", -720, 720)
        given = None
    notes, doubts = [], []
    if given is not None:
        notes.append("Distances along the line are those that were given.")
        if np.sum((places / heading(azimuth)).real * (given - given.mean())) < 0:
            azimuth += 180
    turned = places / heading(azimuth)
    along, offset = turned.real - turned.real.min(), turned.imag
    if np.abs(offset).max() > _FAR_OFF * along.max() > 0:
        worst = int(np.abs(offset).argmax())
        doubts.append(
            f"The sites are far from one straight line: {sites[worst].station} lies "
            f"{abs(offset[worst]):.0f} m off a line of {along.max():.0f} m."
        )
    return Line(
        distance=along if given is None else given,
        offset=offset,
        elevation=elevation,
        azimuth=azimuth % 360,
        map=on_map,
        start=centre + turned.real.min() * heading(azimuth),
        follows_sites=given is not None,
        notes=(*notes, *doubts),
        doubts=tuple(doubts),
    )


def _is_one_point(places: Array) -> bool:
    return bool(np.abs(places - places[0]).max() < 1e-3)


def _in_a_row(sites: Sequence[Site], are_located: bool) -> tuple[Array, str]:
    cause = "The sites all have the same position" if are_located else "No site has a position"
    try:
        numbers = np.array([float(site.station) for site in sites])
    except ValueError:
        numbers = np.empty(0)
    if np.unique(numbers[np.abs(numbers) < LONGEST_LINE]).size == len(sites):
        return numbers, f"{cause}, so the station numbers are taken as metres along the line."
    note = f"{cause}, so they are put {UNKNOWN_SPACING:g} m apart, in the order given."
    return UNKNOWN_SPACING * np.arange(len(sites)), note


def _place(site: Site, kind: str) -> complex:
    if kind == "x and y":
        return map_place(site.location)
    if kind == "distance":
        return complex(0, site.distance or 0)
    return (model_place(site) if isinstance(site, MTSite) else None) or 0
