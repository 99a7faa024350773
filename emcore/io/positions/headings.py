"""What the headings of a table of positions mean."""

import re
from typing import NamedTuple

from emcore.io.tables.column import AXES, MEASURED
from emcore.io.tables.headings import parse_heading
from emcore.io.tables.units import UNITS
from emcore.io.tables.vocabulary import STATION
from emcore.io.tables.words import plain_words

_ROLES = {
    "latitude": r"lat|latitude",
    "longitude": r"lon|long|lng|longitude",
    "x": r"(?:utm|grid)?(?:x|e|east|easting|eastings)(?:utm)?",
    "y": r"(?:utm|grid)?(?:y|n|north|northing|northings)(?:utm)?",
    "elevation": r"z|h|rl|elev|elevation|ele|alt|altitude|height|topo|topography",
    "distance": r"dist|distance|chainage|position|(?:distance)?along",
    "zone": r"(?:utm)?(?:zone|zona|huso|fuso)(?:utm)?",
    "hemisphere": r"hemisphere|hemi",
    "name": rf"(?:no)?(?:{STATION}|stations|stn|sta|dot|point|punto|titik|file|filename|edi|edifile"
    r"|tem|mt|name|nom|nombre|nome|nama|label|id|code)(?:name|id|no|nr|num|number|code)?",
}
# These qualify a heading without changing what it is: "GPS latitude (WGS 84)".
_ASIDES = re.compile(
    r"\b(?:wgs ?84|nad ?\d\d|etrs ?89|gps|dd|dms|decimal|coord|coords|coordinate|local|line"
    r"|profile|ground|surface|a ?m? ?s ?l|in|of|the)\b"
)
_LENGTHS = UNITS["elevation"]


class Role(NamedTuple):
    """`scale` brings a length to metres. It is None for a unit that is not known.

    An angle that is headed as south or west has a scale of −1.
    """

    name: str
    scale: float | None = 1.0


def role_of(heading: str) -> Role | None:
    if len(heading) > 80:
        return None
    words = _ASIDES.sub(" ", plain_words(heading)).split()
    if role := _named("".join(words)):
        return Role(role)
    for count in range(len(words) - 1, 0, -1):
        if role := _named("".join(words[:count])):
            return _with_unit(role, " ".join(words[count:]), heading)
    return None


def names_data(heading: str) -> bool:
    """Whether a column so headed would make the table one of soundings."""
    column = parse_heading(heading)
    is_symbol = len(heading.strip()) == 1
    return column is not None and column.quantity in (*AXES, *MEASURED) and not is_symbol


def _named(words: str) -> str:
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, words)), "")


def _with_unit(role: str, rest: str, heading: str) -> Role | None:
    in_degrees = re.fullmatch(r"deg(?:rees?)?(?: [nsew])?|[nsew]|north|south|east|west", rest)
    if role in ("latitude", "longitude"):
        is_reversed = re.search(r"\b(?:s|w|south|west)$", rest)
        return Role(role, -1.0 if is_reversed else 1.0) if in_degrees else None
    if role in ("x", "y") and rest.startswith("deg"):
        return Role("longitude" if role == "x" else "latitude")
    if role in ("x", "y", "elevation", "distance"):
        if rest in _LENGTHS:
            return Role(role, _LENGTHS[rest])
        if role in ("x", "y") and re.fullmatch(r"(?:utm|zone| |\d\d? ?[a-z]?)+(?: m)?", rest[:30]):
            return Role(role)
        if re.search(r"[(\[]", heading):
            return Role(role, None)
    return None
