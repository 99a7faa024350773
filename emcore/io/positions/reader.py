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
from emcore.io.csv_writer import unguarded
from emcore.io.limits import MAX_FILE_BYTES, check_size, read_bytes
from emcore.io.opening import is_table, parse_sites, tables_in
from emcore.io.positions.cells import HeadedRows, angle_in, find_table, number_in
from emcore.io.positions.headings import Role, names_data, role_of
from emcore.io.tables.grid import Row
from emcore.io.tables.numbers import (
    Cell,
    is_missing,
    is_number,
    parse_number,
    shown,
)
from emcore.io.tables.units import UNITS
from emcore.io.text import CODE_PAGE_NOTE, is_in_a_code_page, plain
from emcore.wording import listed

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
    return parse_positions(read_bytes(path, MAX_FILE_BYTES), Path(path).name, named=named)


def parse_positions(content: bytes, name: str, *, named: bool = True) -> PositionTable:
    """`read_positions` for a file held in memory."""
    try:
        check_size(content, MAX_FILE_BYTES)
        if (cells := find_table(content, name)) is None:
            raise InputError(_NO_HEADINGS)
        reader = _Reader(cells, named)
        if cells.delimiter and is_in_a_code_page(content):
            reader.notes.append(CODE_PAGE_NOTE)
        return reader.table(plain(name))
    except InputError as error:
        raise InputError(f"{plain(name)}: {error}") from None


def is_position_table(content: bytes, name: str) -> bool:
    """Whether a file among others is a table of positions, with no soundings in it."""
    try:
        cells = find_table(content, name) if is_table(content) else None
    except InputError:
        return False
    if cells is None or any(map(names_data, cells.headings)):
        return False
    roles = {role.name for heading in cells.headings if (role := role_of(heading))}
    is_headed = "name" in roles or {"x", "y"} <= roles or set(_DEGREES) <= roles
    return is_headed and not may_hold_soundings(content, name)


def may_hold_soundings(content: bytes, name: str, but_for: Collection[str] = ()) -> bool:
    """Soundings may lie on another sheet, or under a table whose headings are `but_for`."""
    try:
        return bool(parse_sites(content, name))
    except InputError:
        tables = tables_in(content, name)
    headings = (
        (heading.text for grid in tables.grids for heading in grid.headings) if tables else ()
    )
    return any(names_data(heading) for heading in headings if heading not in but_for)


class _Reader:
    def __init__(self, found: HeadedRows, named: bool) -> None:
        joined = found.with_units_in_headings()
        rows = [row for row in joined.rows if not _is_remark(row, found.headings)]
        self.cells = joined._replace(rows=rows)
        self.headings = joined.headings
        self.named = named
        self.notes: list[str] = []
        self.columns: dict[str, tuple[int, Role]] = {}
        self.name_columns: list[int] = []
        self._find_columns()
        if named and not self.name_columns:
            raise InputError("there is no column of names: head one 'name' or 'station'")
        for row in rows:
            try:
                self.cells.check_width(row)
            except InputError as error:
                raise InputError(f"{self.cells.place(row)}: {error}") from None
        lengths = [index for name, (index, _) in self.columns.items() if name in _LENGTHS]
        self.mark = self.cells.decimal_mark(lengths)

    def table(self, name: str) -> PositionTable:
        rows, empty = [], []
        for row in self.cells.rows:
            names = tuple(plain(unguarded(shown(row.at(index)))) for index in self.name_columns)
            if not (self.named or any(names)):
                names = (self.cells.place(row),)
            location = self._location(row)
            if location == Location():
                empty.append(names[0] or self.cells.place(row))
            elif not any(names):
                self.notes.append(f"{self.cells.place(row).capitalize()} has no name.")
            else:
                rows.append(PositionRow(names, location, self._others(row)))
        if not rows:
            raise InputError("there are no positions under its headings")
        if empty:
            self.notes.append(f"There is no position in the row of {listed(empty)}.")
        _refuse_degrees_as_metres([row.location for row in rows])
        return PositionTable(name, rows, list(dict.fromkeys(self.notes))[:20])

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
        try:
            location = Location(**values).checked()
            return location if location.has_degrees else self._from_utm(row, location)
        except InputError as error:
            raise InputError(f"{self.cells.place(row)}: {error}") from None

    def _value(self, row: Row, name: str) -> float | None:
        if name not in self.columns:
            return None
        index, role = self.columns[name]
        if is_missing(cell := row.at(index)):
            return None
        if name in _DEGREES:
            value = angle_in(cell, role)
        else:
            value = number_in(cell, role, UNITS["elevation"], self.mark)
        if not math.isfinite(value):
            raise InputError(
                f"{self.cells.place(row)}: {shown(cell)!r:.40} under {self.headings[index]!r} "
                f"is not {'an angle' if name in _DEGREES else 'a length'}"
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


def _is_remark(row: Row, headings: list[str]) -> bool:
    """The headings again, a rule, or words with no number among them."""
    has_digit = any(re.search(r"\d", shown(cell)) for cell in row.cells)
    return row.cells == headings or not has_digit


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
