"""One coordinate, as a person types it."""

import math

from emcore.checks import InputError
from emcore.io.tables.numbers import parse_number
from emcore.io.tables.positions import degrees_in


def typed_coordinate(name: str, text: str) -> float:
    """`name` is a field of `Location`."""
    text = text.strip()
    if name in ("latitude", "longitude"):
        value, example = degrees_in(text), "-7.25 or 7°15'S"
    else:
        number = None if "," in text else parse_number(text, ".")
        value, example = math.inf if number is None else number, "1250.5, in m"
    if not math.isfinite(value):
        raise InputError(f"the {name} must be written as {example}, not {text!r:.40}")
    return value
