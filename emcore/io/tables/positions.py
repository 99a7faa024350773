"""Where a table puts its soundings. A position that cannot be read never refuses the data."""

import re

import numpy as np

from emcore.io.tables.column import AXES, POSITIONS, Column
from emcore.io.tables.numbers import Cell, is_missing, parse_number, shown, without_unit
from emcore.io.tables.rows import position_label
from emcore.io.tables.table import Table

_LIMITS = {"latitude": 90, "longitude": 360, "easting": 1e8, "northing": 1e8, "elevation": 12_000}
_PAIRS = (("latitude", "longitude"), ("easting", "northing"))
_IN_DEGREES = {"easting": "longitude", "northing": "latitude"}
_ANGLE = re.compile(
    r"([-NSEW]?) ?(\d+(?:\.\d+)?)(?:[°º: ] ?(?:(\d+(?:\.\d+)?)['′’: ]? ?(?:(\d+(?:\.\d+)?)"
    r"(?:\"|″|”|'')?)?)?)? ?([NSEW]?)"
)


def position_of(table: Table, readings: Column | None = None) -> dict[str, float]:
    """Keywords for a site. Of soundings side by side, `readings` is this one's column."""
    given = [(column, table.cells(column)) for column in table.find(*POSITIONS)]
    if readings and (axis := table.first(*AXES)):
        for row in table.other_rows:
            if label := position_label(row, axis.index):
                given.append((label, [row.at(readings.index)]))
    position: dict[str, float] = {}
    sources = {}
    for column, cells in given:
        name = column.quantity
        if column.unit.startswith("deg"):
            name = _IN_DEGREES.get(name, name)
        values = {_value(cell, name, column, table.mark) for cell in cells if not is_missing(cell)}
        if name in position or not values:
            continue
        if len(values) > 1 or not abs(min(values)) <= _LIMITS[name]:
            table.note(f"{column.heading!r} does not give one {name} for this sounding.")
            continue
        position[name], sources[name] = values.pop(), column
    for pair in _PAIRS:
        if not all(name in position for name in pair):
            position = {name: value for name, value in position.items() if name not in pair}
    if position.get("longitude", 0) > 180:
        position["longitude"] -= 360
    if _look_like_degrees(position):
        table.note(
            "x and y are taken in metres. If they are degrees, name them longitude, latitude."
        )
    for name in position:
        if sources[name] in table.columns:
            table.use(sources[name], name)
    return position


def _value(cell: Cell, name: str, column: Column, mark: str) -> float:
    if name in ("latitude", "longitude"):
        return cell if isinstance(cell, float) else degrees_in(shown(cell))
    number, unit = without_unit(cell)
    value = parse_number(number, mark)
    if value is None:  # a position is often pasted in, with the other decimal mark
        value = parse_number(number, "." if mark == "," else ",")
    scale = column.scale(unit or column.unit)
    return np.inf if value is None or scale is None else value * scale


def degrees_in(text: str) -> float:
    """From -7.25, 7.25 S or 7°15'00"S. Infinite if it is no angle."""
    match = _ANGLE.fullmatch(text[:40].replace(",", ".").replace("−", "-").lstrip("+").upper())
    if match is None:
        return np.inf
    degrees, minutes, seconds = (float(part or 0) for part in match.group(2, 3, 4))
    if max(minutes, seconds) >= 60:
        return np.inf
    size = degrees + minutes / 60 + seconds / 3600
    return -size if {match[1], match[5]} & {"-", "S", "W"} else size


def _look_like_degrees(position: dict[str, float]) -> bool:
    x, y = position.get("easting", np.inf), position.get("northing", np.inf)
    return abs(x) <= 180 and abs(y) <= 90 and round(x, 2) != x and round(y, 2) != y
