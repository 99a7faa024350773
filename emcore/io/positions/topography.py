"""A table of topography: points along a line, each with its elevation."""

from os import PathLike

from emcore.checks import InputError
from emcore.field.location import DEEPEST_SEA, HIGHEST_LAND, Location
from emcore.field.placing import PositionTable
from emcore.io.positions.reader import parse_positions, read_positions

MAX_POINTS = 20_000


def read_topography(path: str | PathLike[str]) -> list[Location]:
    """The points of a table with elevation, and distance, x and y, or latitude and longitude."""
    return _points(read_positions(path, named=False))


def parse_topography(content: bytes, name: str) -> list[Location]:
    """`read_topography` for a file held in memory."""
    return _points(parse_positions(content, name, named=False))


def _points(table: PositionTable) -> list[Location]:
    """A row with no elevation is a gap, which the ground bridges."""
    rows = [row for row in table.rows if row.location.elevation is not None]
    for row in rows:
        at = row.location
        if not (at.has_degrees or at.has_metres or at.distance is not None):
            raise InputError(f"{table.name}: {row.names[0]} has an elevation, but no position")
        if not DEEPEST_SEA <= (at.elevation or 0) <= HIGHEST_LAND or at.elevation == -9999:
            raise InputError(
                f"{table.name}: {row.names[0]} has an elevation of {at.elevation:g} m. If that "
                "stands for a gap, leave the cell empty"
            )
    if not 2 <= len(rows) <= MAX_POINTS:
        raise InputError(
            f"{table.name}: topography needs from 2 to {MAX_POINTS} points with an elevation, "
            f"not {len(rows)}"
        )
    return [row.location for row in rows]
