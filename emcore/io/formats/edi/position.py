"""Where an EDI section lies: at HEAD's position, or by its sensors from the reference point."""

import re
from typing import Any

from emcore.field.location import Location, flat_places, moved
from emcore.io.formats.edi.sensors import Options, Sensors
from emcore.io.formats.scan import number_or_nan
from emcore.io.formats.site_builder import elevation, metres_per

LOCAL_MAP = "origin of the local map"  # our REFLOC for a site that has only metres
_PLACEHOLDER = 1 + 1 / 60 + 1 / 3600  # Stratagem files have 1:01:01 for both, in want of a position
_SITE_SIZE = 100.0  # m: sensors nearer than this to the reference point are laid out around it
_FARTHEST = 2e5  # m: sensors farther than this have a map's coordinates, not offsets
_SAME_PLACE = 10.0  # m


def section_position(
    head: Options, reference: Options, sensors: Sensors, is_alone: bool, notes: list[str]
) -> dict[str, Any]:
    """A site's keywords. `reference` holds the options of >=DEFINEMEAS."""
    stated = _location(head, "", head.get("UNITS", "M"), notes)
    unit = reference.get("UNITS", head.get("UNITS", "M"))
    origin = _location(head | reference, "REF", unit, notes)
    metres = metres_per(unit)
    offset, down = sensors.centre()
    offset *= metres
    height = stated.elevation
    if not height and origin.elevation is not None:
        height = origin.elevation
    fields = {"latitude": stated.latitude, "longitude": stated.longitude, "elevation": height}

    if reference.get("REFLOC", "").lower() == LOCAL_MAP:
        return fields | {"northing": offset.real, "easting": offset.imag}
    if origin.latitude == origin.longitude == _PLACEHOLDER:
        notes.append("REFLAT and REFLONG of 1:01:01 are taken for placeholders.")
        origin = Location()
    if stated.latitude is None or (origin.has_degrees and not stated.has_degrees):
        fields["latitude"] = origin.latitude
    if stated.longitude is None or (origin.has_degrees and not stated.has_degrees):
        fields["longitude"] = origin.longitude
    if not origin.has_degrees:
        origin = origin._replace(latitude=stated.latitude, longitude=stated.longitude)
    elif is_alone and stated.has_degrees and abs(flat_places([stated, origin])[1]) > _SAME_PLACE:
        return fields  # the head has a position of its own for its one site

    if is_alone and abs(offset) <= max(_SITE_SIZE, metres * sensors.width()):
        return fields
    if not is_alone and (base := origin.elevation or height) is not None:
        fields["elevation"] = elevation(base - metres * down)
    if origin.latitude is None or origin.longitude is None or not origin.has_degrees:
        return fields | {"northing": offset.real, "easting": offset.imag}
    if abs(offset) > _FARTHEST:
        notes.append("The sensors' X and Y are too large to be offsets, and are not used.")
        return fields
    if offset:
        notes.append(
            f"The site is placed at its sensors, {offset.real:.0f} m north and {offset.imag:.0f} m "
            "east of the file's reference point."
        )
    latitude, longitude = moved((origin.latitude, origin.longitude), offset)
    return fields | {"latitude": latitude, "longitude": longitude}


def _location(options: Options, prefix: str, unit: str, notes: list[str]) -> Location:
    longitude = f"{prefix}LONG" if options.get(f"{prefix}LONG") else f"{prefix}LON"
    return Location(
        latitude=_degrees(options, f"{prefix}LAT", 90, notes),
        longitude=_degrees(options, longitude, 360, notes),
        elevation=_elevation(options.get(f"{prefix}ELEV", ""), unit),
    )


def _elevation(text: str, unit: str) -> float | None:
    value, *own_unit = text.split() or [""]
    return elevation(number_or_nan(value), own_unit[0] if own_unit else unit)


def _degrees(options: Options, key: str, limit: float, notes: list[str]) -> float | None:
    """From a decimal, or from degrees, minutes and seconds."""
    if not options.get(key):
        return None
    text = options[key].strip().upper()
    numbers = re.split(r"\s*[:°º']\s*|\s+", text.strip("NSEW+-°º'\" "), maxsplit=2)
    parts = [abs(number_or_nan(number)) for number in numbers]
    degrees = sum(part / 60**i for i, part in enumerate(parts))
    if not degrees <= limit:
        notes.append(f"{key}={options[key][:30]!r} is not a position, so it is left out.")
        return None
    return -degrees if text.startswith(("-", "S", "W")) or text.endswith(("S", "W")) else degrees
