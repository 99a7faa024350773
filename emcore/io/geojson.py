"""Sites as GeoJSON (RFC 7946), for a GIS."""

import json
from collections.abc import Mapping
from typing import Any

from emcore.field.site import Site
from emcore.io.formats.report import Report, Written

_DECIMALS = 7  # of a degree: about a centimetre
_UNPLACED = (
    "GeoJSON holds only latitude and longitude, so this has no point on the map. "
    "Any local coordinates are among its properties."
)


def sites_geojson(sites: Mapping[str, Site]) -> Written:
    """A feature for each site, by name. One without latitude and longitude has a null geometry.

    The elevation is a property: a third coordinate would be a height above the ellipsoid.
    """
    report = Report(list(sites.values()))
    features = []
    for name, site in sites.items():
        point = _point(site)
        if point is None:
            report.note(_UNPLACED, site)
        features.append({"type": "Feature", "geometry": point, "properties": _about(name, site)})
    collection = {"type": "FeatureCollection", "features": features}
    return report.written([json.dumps(collection, indent=1, ensure_ascii=False, allow_nan=False)])


def _point(site: Site) -> dict[str, Any] | None:
    location: Any = site.location
    if not location.has_degrees or not abs(location.latitude) <= 90:
        return None
    longitude = (location.longitude + 180) % 360 - 180
    degrees = [round(float(each), _DECIMALS) for each in (longitude, location.latitude)]
    return {"type": "Point", "coordinates": degrees}


def _about(name: str, site: Site) -> dict[str, Any]:
    location = site.location
    return {
        "name": name,
        "station": site.station,
        "method": site.method,
        "elevation_m": location.elevation,
        "x_m": location.x,
        "y_m": location.y,
        "distance_m": location.distance,
    }
