"""What a 2-D result adds to its JSON: its ground, its sites, and what the data see."""

from typing import Any

import numpy as np

from emcore.earth.section import Surface
from emcore.field.location import Location
from emcore.field.profile import ProfileData
from emcore.inversion.result import InversionResult
from emcore.inversion.section_notes import notes_on_section
from emcore.inversion.visibility import criterion


def section_summary(result: InversionResult) -> dict[str, Any]:
    """A site's `elevation_m` is that of the section's ground under it."""
    (data,) = result.data
    places = data.survey.coordinates()["y_m"][0, 0]
    line = data if isinstance(data, ProfileData) else None
    locations = line.locations if line else [Location()] * places.size
    sites = zip(data.survey.stations, places, result.site_rms, locations, strict=True)
    return {
        "strike_deg": line.strike if line else None,
        "warnings": list(line.warnings) if line else [],
        "cautions": list(notes_on_section(result)),
        "sites": [
            {
                "station": station,
                "distance_m": float(y),
                "elevation_m": 0.0 - float(result.earth.surface.depth_at(y)),
                "rms": float(rms) if np.isfinite(rms) else None,
                "lat": at.latitude,
                "lon": at.longitude,
                "x_m": at.x,
                "y_m": at.y,
            }
            for station, y, rms, at in sites
        ],
        "seen": result.seen.tolist(),
        "seen_criterion": criterion(result.rms),
    }


def surface_summary(surface: Surface) -> dict[str, Any]:
    return {
        "y_m": surface.y.tolist(),
        "depth_m": surface.depth.tolist(),
        "sea_resistivity_ohm_m": surface.sea_resistivity,
    }


def surface_from(summary: dict[str, Any]) -> Surface:
    return Surface(summary["y_m"], summary["depth_m"], summary["sea_resistivity_ohm_m"])
