"""Sites that have both degrees and UTM show which zone another position is in."""

import math
from collections.abc import Iterable

from emcore.field.location import UTM, Location, degrees_of, utm_projection

_SAME_POINT = 2.0  # m: degrees may have been rounded
_SAME_SURVEY = 2e5  # m: x and y that lie further off are on some other map


def with_both_kinds(locations: Iterable[Location]) -> Location | None:
    """The first that has degrees as well as x and y."""
    return next((each for each in locations if each.has_degrees and each.has_metres), None)


def completed(location: Location, like: Location | None) -> Location:
    """With both degrees and x and y, if it lies near `like` and the x and y of that are UTM."""
    if like is None or location.has_degrees == location.has_metres or not (zone := _zone_of(like)):
        return location
    project = utm_projection(*zone)
    if location.has_degrees:
        x, y = project(location.longitude, location.latitude)
        both = location._replace(x=round(x, 2), y=round(y, 2))
    else:
        longitude, latitude = project(location.x, location.y, inverse=True)
        both = location._replace(latitude=latitude, longitude=longitude)
    return both if _apart(like, both.x or 0, both.y or 0) < _SAME_SURVEY else location


def _zone_of(site: Location) -> tuple[int, bool] | None:
    """The zone of a site's x and y, and whether it is southern. It may be a neighbouring zone."""
    own = UTM.of(degrees_of(site)).zone
    for zone in own, own % 60 + 1, (own - 2) % 60 + 1:
        for is_south in False, True:
            x, y = utm_projection(zone, is_south)(site.longitude, site.latitude)
            if _apart(site, x, y) < _SAME_POINT:
                return zone, is_south
    return None


def _apart(site: Location, x: float, y: float) -> float:
    return math.hypot(x - (site.x or 0), y - (site.y or 0))
