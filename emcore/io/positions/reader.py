"""A table of names and coordinates: degrees, UTM, local x and y, or distance; and elevation."""

import math
import re
from collections.abc import Collection
from os import PathLike
from pathlib import Path

import numpy as np

from emcore.checks import InputError
from emcore.field.location import UTM, Location
from emcore.field.placing import PositionRow, PositionTable
from emcore.io.limits import MAX_FILE_BYTES
from emcore.io.opening import is_table, parse_sites, tables_in
from emcore.io.positions.cells import Cells, find_cells
from emcore.io.positions.headings import Role, names_data, role_of
from emcore.io.tables.grid import Row
from emcore.io.tables.numbers import (
    Cell,
    decimal_mark,
    is_missing,
    is_number,
    parse_number,
    shown,
    without_unit,
)
from emcore.io.tables.positions import degrees_in
from emcore.io.tables.units import UNITS, is_unit
from emcore.io.text import plain
from emcore.rounding import listed

_DEGREES = ("latitude", "longitude")
_LENGTHS = ("x", "y", "elevation", "distance")
_BAND_S = (3.54e6, 4.44e6)  # the northings of 32° to 40° N
_NO_HEADINGS = (
    "no heading row names positions. It needs a column of names, and latitude and longitude, "
    "easting and northing, x and y, or distance; elevation may follow"
)


def read_positions(path: str | PathLike[str], *, named: bool = True) -> PositionTable:
    """The names and coordinates in a text table, a workbook or a Zonge .stn file.

    Points that need not be `named`, as of topography, go by their lines.
    """
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or 'cannot be read').lower()}") from None
    return parse_positions(content, Path(path).name, named=named)


def parse_positions(content: bytes, name: str, *, named: bool = True) -> PositionTable:
    """`read_positions` for a file held in memory."""
    try:
        if len(content) > MAX_FILE_BYTES:
            raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
        if (cells := find_cells(content, name)) is None:
            raise InputError(_NO_HEADINGS)
        return _Reader(cells, named).table(plain(name))
    except InputError as error:
        raise InputError(f"{plain(name)}: {error}") from None


def is_position_table(content: bytes, name: str) -> bool:
    """Whether a file among others is a table of positions, with no soundings in it."""
    try:
        cells = find_cells(content, name) if is_table(content) else None
    except InputError:
        return False
    if cells is None or any(map(names_data, cells.headings)):
        return False
    roles = {role.name for heading in cells.headings if (role := role_of(heading))}
    is_headed = "name" in roles or {"x", "y"} <= roles or set(_DEGREES) <= roles
    return is_headed and not may_hold_soundings(content, name)


def may_hold_soundings(content: bytes, name: str, but_for: Collection[str] = ()) -> bool:
    """They may lie under another table, whose headings are `but_for`, or on another sheet."""
    try:
        return bool(parse_sites(content, name))
    except InputError:
        tables = tables_in(content, name)
    headings = (
        (heading.text for grid in tables.grids for heading in grid.headings) if tables else ()
    )
    return any(names_data(heading) for heading in headings if heading not in but_for)


class _Reader:
    def __init__(self, cells: Cells, named: bool) -> None:
        self.headings, self.rows = list(cells.headings), list(cells.rows)
        self.named = named
        self.is_text = bool(cells.delimiter)
        self.notes: list[str] = []
        self._join_row_of_units()
        self.rows = [row for row in self.rows if not self._is_remark(row, cells.headings)]
        self.columns: dict[str, tuple[int, Role]] = {}
        self.name_columns: list[int] = []
        self._find_columns()
        if named and not self.name_columns:
            raise InputError("there is no column of names: head one 'name' or 'station'")
        for row in self.rows:
            is_short = cells.delimiter == " " and len(row.cells) < len(self.headings)
            if is_short or len(row.cells) > len(self.headings):
                raise InputError(
                    f"{self._place(row)} has {len(row.cells)} cells, under "
                    f"{len(self.headings)} headings"
                )
        lengths = [index for name, (index, _) in self.columns.items() if name in _LENGTHS]
        numbers = ((self._place(r), without_unit(r.at(i))[0]) for r in self.rows for i in lengths)
        self.mark = decimal_mark(numbers, cells.delimiter)

    def table(self, name: str) -> PositionTable:
        rows, empty = [], []
        for row in self.rows:
            names = tuple(plain(shown(row.at(index))) for index in self.name_columns)
            if not (self.named or any(names)):
                names = (self._place(row),)
            location = self._location(row)
            if location == Location():
                empty.append(names[0] or self._place(row))
            elif not any(names):
                self.notes.append(f"{self._place(row).capitalize()} has no name.")
            else:
                rows.append(PositionRow(names, location, self._others(row)))
        if not rows:
            raise InputError("there are no positions under its headings")
        if empty:
            self.notes.append(f"There is no position in the row of {listed(empty)}.")
        _refuse_degrees_as_metres([row.location for row in rows])
        return PositionTable(name, rows, list(dict.fromkeys(self.notes))[:20])

    def _join_row_of_units(self) -> None:
        words = [shown(cell).strip("()[]") for cell in self.rows[0].filled] if self.rows else []
        if words and all(is_unit(word) or word == "-" for word in words):
            units = self.rows.pop(0)
            for index, heading in enumerate(self.headings):
                unit = shown(units.at(index)).strip("()[]")
                if not is_missing(unit) and not heading.endswith((f"({unit})", f"[{unit}]")):
                    self.headings[index] = f"{heading} ({unit})"

    def _is_remark(self, row: Row, headings: list[str]) -> bool:
        """The headings again, a rule, or words with no number among them."""
        has_digit = any(re.search(r"\d", shown(cell)) for cell in row.cells)
        return row.cells == headings or not has_digit

    def _find_columns(self) -> None:
        roles = [role_of(heading) for heading in self.headings]
        for index, role in enumerate(roles):
            if role and role.name == "name":
                self.name_columns.append(index)
            elif role and role.name in self.columns:
                self._choose_between(index, role)
            elif role:
                self.columns[role.name] = index, role
        if "x" in self.columns and not self.columns.keys() & {"y", "distance", "latitude"}:
            self.columns["distance"] = self.columns.pop("x")
            self.notes.append("With no y, x is taken as the distance along the line.")
        for one, other in (_DEGREES, _DEGREES[::-1]):
            if one in self.columns and other not in self.columns:
                raise InputError(f"there is a column of {one}, but none of {other}")
        if not self.named and self.columns.keys() & {"x", "y", "distance"} == {"x"}:
            self.columns["distance"] = self.columns.pop("x")  # as topography is often headed
        if not {"x", "y"} <= self.columns.keys():
            self.columns = {k: v for k, v in self.columns.items() if k not in ("x", "y")}
        for index, role in self.columns.values():
            if role.scale is None:
                raise InputError(f"the unit of {self.headings[index]!r} is not m, km or ft")
        if not self.name_columns:
            self.name_columns = [index for index, role in enumerate(roles) if role is None][:2]

    def _choose_between(self, index: int, role: Role) -> None:
        """Of two columns for one thing, a word outranks a letter: N may number the rows."""
        first = self.columns[role.name][0]
        if len(self.headings[first]) == 1 < len(self.headings[index]):
            self.columns[role.name], first, index = (index, role), index, first
        self.notes.append(f"{self.headings[first]!r} is used, and not {self.headings[index]!r}.")

    def _location(self, row: Row) -> Location:
        values = {name: self._value(row, name) for name in (*_DEGREES, *_LENGTHS)}
        if values["latitude"] == values["longitude"] == 0:  # written for want of a position
            values |= dict.fromkeys(_DEGREES)
        if (longitude := values["longitude"]) and 180 < longitude <= 360:
            values["longitude"] = longitude - 360
        try:
            location = Location(**values).checked()
            return location if location.has_degrees else self._from_utm(row, location)
        except InputError as error:
            raise InputError(f"{self._place(row)}: {error}") from None

    def _value(self, row: Row, name: str) -> float | None:
        if name not in self.columns:
            return None
        index, role = self.columns[name]
        if is_missing(cell := row.at(index)):
            return None
        if name in _DEGREES:
            value = cell if isinstance(cell, float) else parse_number(cell, ".")
            if value is None or "," in shown(cell):
                value = degrees_in(shown(cell))
            value = -abs(value) if role.scale == -1 else value
        else:
            number, unit = without_unit(cell)
            scale = UNITS["elevation"].get(unit) if unit else role.scale
            parsed = parse_number(number, self.mark)
            value = math.inf if parsed is None or scale is None else parsed * scale
        if not math.isfinite(value):
            raise InputError(
                f"{self._place(row)}: {shown(cell)!r:.40} under {self.headings[index]!r} is not "
                + ("an angle" if name in _DEGREES else "a length")
            )
        return value

    def _from_utm(self, row: Row, location: Location) -> Location:
        """With latitude and longitude too, if the zone and the hemisphere are told."""
        if location.x is None or location.y is None or "zone" not in self.columns:
            return location
        told = [row.at(self.columns[n][0]) for n in ("zone", "hemisphere") if n in self.columns]
        text = " ".join(map(shown, told)).strip().upper()
        match = re.fullmatch(r"(\d\d?) ?(NORTH|SOUTH|[C-HJ-NP-X])(?: .*)?", text)
        if match is None:
            self.notes.append(
                "A UTM zone is written as 33N or 33 south. Without one, easting and northing are "
                "taken as a local map."
            )
            return location
        if match[2] == "S" and len(told) == 1 and _BAND_S[0] < location.y < _BAND_S[1]:
            raise InputError(
                f"in zone {text}, S may be the band at 32° to 40° north, or the south: write "
                f"'{match[1]} north' or '{match[1]} south'"
            )
        is_south = match[2] in ("S", "SOUTH") or match[2] < "N"
        degrees = UTM(int(match[1]), is_south, location.y, location.x).degrees()
        if degrees is None:
            raise InputError(f"{location.x:.10g}, {location.y:.10g} is not in UTM zone {text}")
        self.notes.append("UTM is taken to be on WGS 84.")
        return location._replace(latitude=degrees[0], longitude=degrees[1])

    def _others(self, row: Row) -> dict[str, float]:
        used = {index for index, _ in self.columns.values()}.union(self.name_columns)
        cells: dict[str, Cell] = {
            heading: row.at(index)
            for index, heading in enumerate(self.headings)
            if index not in used and is_number(row.at(index))
        }
        numbers = {heading: parse_number(cell, self.mark) for heading, cell in cells.items()}
        return {heading: number for heading, number in numbers.items() if number is not None}

    def _place(self, row: Row) -> str:
        return f"{'line' if self.is_text else 'row'} {row.line}"


def _refuse_degrees_as_metres(locations: list[Location]) -> None:
    """Sites that would lie within a few metres of each other, and far from x = y = 0."""
    points = np.array([(at.x, at.y) for at in locations if at.has_metres and not at.has_degrees])
    if len(points) < 2 or np.abs(points).max() > 180:
        return
    has_many_decimals = (np.round(points, 2) != points).any(axis=0).all()
    if has_many_decimals and np.ptp(points, axis=0).max() < 5:
        raise InputError(
            "x and y look like degrees: head them 'longitude' and 'latitude', or give them in m"
        )
