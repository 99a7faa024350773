"""Where a site lies, and the ways from latitude and longitude to a flat map, and back."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from emcore.checks import Array, InputError, check_range

DEEPEST_SEA = -11_000  # m of elevation
HIGHEST_LAND = 8850
_EARTH_RADIUS = 6.371e6
_LIMITS = {
    "latitude": 90,
    "longitude": 180,
    "x": 1e8,
    "y": 1e8,
    "elevation": 12_000,
    "distance": 1e7,
}

Degrees = tuple[float, float]  # latitude and longitude


class Location(NamedTuple):
    """Degrees; or x east and y north (m) on the user's own map; or a distance along a line.

    What is unknown is None.
    """

    latitude: float | None = None
    longitude: float | None = None
    x: float | None = None
    y: float | None = None
    elevation: float | None = None
    distance: float | None = None

    @property
    def has_degrees(self) -> bool:
        """Programs write 0, 0 for a position that they do not know."""
        degrees = self.latitude, self.longitude
        return None not in degrees and any(degrees)

    @property
    def has_metres(self) -> bool:
        return None not in (self.x, self.y)

    def known(self) -> dict[str, float]:
        return {name: value for name, value in self._asdict().items() if value is not None}

    def checked(self) -> Self:
        """Itself, unless a value is out of range or is half of a pair."""
        known = self.known()
        for name, value in known.items():
            check_range(value, f"the {name}", -_LIMITS[name], _LIMITS[name])
        for one, other in ("latitude", "longitude"), ("x", "y"):
            if (one in known) != (other in known):
                raise InputError(f"a position needs both {one} and {other}")
        return self

    def over(self, earlier: "Location") -> "Location":
        """`earlier`, with what is known here. A new place on a map replaces all of the old one."""
        if self.has_degrees or self.has_metres:
            earlier = Location(elevation=earlier.elevation)
        return earlier._replace(**self.known())


def degrees_of(location: Location) -> Degrees:
    """For a location that `has_degrees`."""
    return location.latitude or 0.0, location.longitude or 0.0


def map_place(location: Location) -> complex:
    """North + i·east (m), for a location that `has_metres`."""
    return complex(location.y or 0, location.x or 0)


def line_azimuth(places: Array) -> float:
    """The azimuth (±90°) of the line that best fits places given as north + i·east."""
    return float(np.angle(np.sum((places - places.mean()) ** 2), deg=True)) / 2


def usual_spacing(distances: Array) -> float:
    """The median gap between sites along a line; 1 if they all lie at one place."""
    gaps = np.diff(np.unique(distances))
    return float(np.median(gaps)) if gaps.size else 1.0


def flat_places(locations: Sequence[Location]) -> Array:
    """North + i·east (m) from the first, so that an angle is an azimuth. NaN if unknown.

    This takes the earth as a sphere, and so is up to 0.6 % off `metres_from`.
    """
    degrees = np.array([(each.latitude, each.longitude) for each in locations], dtype=float)
    north, east = np.radians((degrees - degrees[0] + 180) % 360 - 180).T
    return _EARTH_RADIUS * (north + 1j * east * np.cos(np.radians(degrees[:, 0].mean())))


def heading(azimuth: float) -> complex:
    """The unit step that way, as north + i·east. Dividing a place by it gives x + i·y."""
    return complex(np.exp(1j * np.radians(azimuth)))


def centre_of(points: Sequence[Degrees]) -> Degrees:
    """Their mean, also across the 180th meridian."""
    latitude, longitude = np.transpose(points)
    east = (longitude - longitude[0] + 180) % 360 - 180
    return float(latitude.mean()), float((longitude[0] + east.mean() + 180) % 360 - 180)


def metres_from(origin: Degrees, point: Degrees) -> complex:
    """North + i·east (m), with the true distance and azimuth from the origin, on WGS 84."""
    from pyproj import Geod  # slow to import, and seldom needed

    azimuth, _, distance = Geod(ellps="WGS84").inv(origin[1], origin[0], point[1], point[0])
    return distance * heading(azimuth)


def moved(origin: Degrees, offset: complex) -> Degrees:
    """The point at north + i·east (m) from the origin: the inverse of `metres_from`."""
    from pyproj import Geod

    azimuth = float(np.angle(offset, deg=True))
    longitude, latitude, _ = Geod(ellps="WGS84").fwd(origin[1], origin[0], azimuth, abs(offset))
    return latitude, longitude


class UTM(NamedTuple):
    """A point on the Universal Transverse Mercator grid of WGS 84, in m."""

    zone: int
    is_south: bool
    northing: float
    easting: float

    @classmethod
    def of(cls, point: Degrees) -> "UTM":
        latitude, longitude = point
        zone = int((longitude + 180) // 6) % 60 + 1
        easting, northing = utm_projection(zone, latitude < 0)(longitude, latitude)
        return cls(zone, latitude < 0, northing, easting)

    def degrees(self) -> Degrees | None:
        """Latitude and longitude; None if these numbers are not a point on the grid."""
        if not (1 <= self.zone <= 60 and 0 < self.easting < 1e6 and 0 <= self.northing <= 1e7):
            return None
        projection = utm_projection(self.zone, self.is_south)
        longitude, latitude = projection(self.easting, self.northing, inverse=True)
        return latitude, longitude


def utm_projection(zone: int, is_south: bool) -> Any:
    from pyproj import Proj

    return Proj(f"+proj=utm +zone={zone} +ellps=WGS84" + (" +south" if is_south else ""))
