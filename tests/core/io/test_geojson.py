import json

import numpy as np

import emcore
from emcore.io.geojson import sites_geojson


def site(station, **place):
    values = dict.fromkeys(("ab2", "mn2", "rho_a", "error"), np.ones(1))
    return emcore.DCSite(station=station, **values, **place)


def test_points_are_longitude_first_and_local_coordinates_are_not_passed_off_as_degrees():
    written = sites_geojson(
        {
            "a": site("Forêt", latitude=-12.5, longitude=350.25, elevation=80.0),
            "b": site("B", easting=30.0, northing=40.0),
            "c": site("C", latitude=0.0, longitude=0.0),
        }
    )
    collection = json.loads(written.text)
    assert collection.keys() == {"type", "features"}  # RFC 7946 has no "crs"
    a, b, c = collection["features"]
    assert a["geometry"] == {"type": "Point", "coordinates": [-9.75, -12.5]}
    assert (a["properties"]["station"], a["properties"]["elevation_m"]) == ("Forêt", 80)
    assert b["geometry"] is c["geometry"] is None
    assert (b["properties"]["x_m"], b["properties"]["y_m"]) == (30, 40)
    assert written.notes[0].startswith("B, C: GeoJSON holds only latitude and longitude")
