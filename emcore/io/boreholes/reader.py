"""A table with a row for each layer of each borehole."""

import math
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from emcore.checks import InputError
from emcore.field.boreholes import Borehole, KnownLayer
from emcore.field.location import Location
from emcore.io.boreholes.headings import heads_logs, heads_only_logs, log_role_of
from emcore.io.limits import check_count, check_size, read_bytes
from emcore.io.opening import is_table
from emcore.io.positions.cells import HeadedRows, angle_in, find_table, number_in
from emcore.io.positions.headings import Role
from emcore.io.positions.reader import may_hold_soundings
from emcore.io.tables.grid import Row
from emcore.io.tables.numbers import (
    is_missing,
    is_number,
    shown,
)
from emcore.io.tables.row_units import DITTO
from emcore.io.tables.units import UNITS
from emcore.io.text import CODE_PAGE_NOTE, is_in_a_code_page, plain
from emcore.wording import listed

MAX_LOG_BYTES = 2**20
MAX_BOREHOLES = 2000
MAX_LOG_ROWS = 10_000
_DEGREES = ("latitude", "longitude")
_METRES = ("x", "y", "elevation", "distance")
_DEPTHS = ("top", "bottom", "thickness")
_LENGTHS = (*_DEPTHS, *_METRES)
_SUMS = ("total", "totals", "sum", "mean", "average")
_SAME_DEPTH = 1e-9  # relative: a sum of thicknesses is rounded
_NO_HEADINGS = (
    "no heading row names the depths of layers. It needs columns such as name, top, bottom and "
    "lithology; resistivity, and distance or coordinates, may follow"
)


class LogTable(NamedTuple):
    """`notes` say how the table was read."""

    name: str
    boreholes: list[Borehole]
    notes: list[str]


def read_boreholes(path: str | PathLike[str]) -> LogTable:
    """The logs in a text table or a workbook. Depths are from the surface."""
    return parse_boreholes(read_bytes(path, MAX_LOG_BYTES), Path(path).name)


def parse_boreholes(content: bytes, name: str) -> LogTable:
    """`read_boreholes` for a file held in memory."""
    try:
        check_size(content, MAX_LOG_BYTES)
        if (cells := find_table(content, "", heads_logs)) is None:
            raise InputError(_NO_HEADINGS)
        reader = _Reader(cells)
        boreholes = reader.boreholes()
        if cells.delimiter and is_in_a_code_page(content):
            reader.notes.append(CODE_PAGE_NOTE)
        return LogTable(plain(name), boreholes, reader.notes)
    except InputError as error:
        raise InputError(f"{plain(name)}: {error}") from None


def is_log_table(content: bytes, name: str) -> bool:
    """Whether a file among others is a table of logs, with no soundings in it."""
    try:
        is_small_table = len(content) <= MAX_LOG_BYTES and is_table(content)
        cells = find_table(content, "", _heads_described_layers) if is_small_table else None
    except InputError:
        return False
    if cells is None or not any(is_number(cell) for row in cells.rows[:2] for cell in row.cells):
        return False
    own = [heading for heading in cells.headings if log_role_of(heading)]
    return not may_hold_soundings(content, name, but_for=own)


def _heads_described_layers(headings: list[str]) -> bool:
    """Prose has such words too, among many others. Fitted layers have a column of their numbers."""
    if not heads_only_logs(headings) or "layer" in headings:
        return False
    return 2 * sum(bool(log_role_of(heading)) for heading in headings) >= len(headings)


class _Reader:
    def __init__(self, found: HeadedRows) -> None:
        check_count(len(found.rows), MAX_LOG_ROWS, "rows")
        rows = [row for row in found.rows if row.cells != found.headings]
        self._cells = found._replace(rows=rows).with_units_in_headings()
        self._headings = self._cells.headings
        self.notes: list[str] = []
        self._columns = self._find_columns()
        numeric = (*_LENGTHS, "resistivity")
        self._mark = self._cells.decimal_mark(
            [index for name, (index, _) in self._columns.items() if name in numeric]
        )

    def boreholes(self) -> list[Borehole]:
        """A row without a name goes on with the log above it."""
        layers: dict[str, list[KnownLayer]] = {}
        places: dict[str, dict[str, float]] = {}
        name = ""
        skipped = []
        for row in self._cells.rows:
            try:
                self._cells.check_width(row)
                name = self._text(row, "name", above=name) or name
                if not name:
                    raise InputError("it has no name")
                if name.casefold().rstrip(":") in _SUMS:
                    skipped.append(self._cells.place(row))
                    continue
                self._add_place(row, places.setdefault(name, {}))
                if layer := self._layer(row, layers.get(name, [])):
                    layers.setdefault(name, []).append(layer)
                else:
                    skipped.append(self._cells.place(row))
            except InputError as error:
                raise InputError(f"{self._cells.place(row)}: {error}") from None
        if not layers:
            raise InputError("there are no layers under its headings")
        check_count(len(layers), MAX_BOREHOLES, "boreholes")
        if skipped:
            self.notes.append(f"There is no layer in {listed(skipped, 5)}.")
        return [_borehole(name, own, places[name]) for name, own in layers.items()]

    def _find_columns(self) -> dict[str, tuple[int, Role]]:
        columns: dict[str, tuple[int, Role]] = {}
        roles = [log_role_of(heading) for heading in self._headings]
        for index, (heading, role) in enumerate(zip(self._headings, roles, strict=True)):
            if role and role.scale is None:
                raise InputError(
                    f"the unit of {heading!r:.60} is not known: give depths below the surface in m "
                    "or ft, and resistivity in Ω·m"
                )
            if role and role.name in columns:
                both = f"{self._headings[columns[role.name][0]]!r:.60} and {heading!r:.60}"
                if role.name in (*_LENGTHS, *_DEGREES, "resistivity"):
                    raise InputError(f"{both} seem to hold the same thing: keep one of them")
                self.notes.append(f"Of {both}, the first is used.")
            elif role:
                columns[role.name] = index, role
        if "name" not in columns:
            if roles[0] is not None:
                raise InputError("there is no column of names: head one 'name' or 'borehole'")
            columns["name"] = 0, Role("name")
        if "x" in columns and not columns.keys() & {"y", "distance"}:
            columns["distance"] = columns.pop("x")
        taken = {index for index, _ in columns.values()}
        unused = [h for i, h in enumerate(self._headings) if h and i not in taken and not roles[i]]
        if unused:
            self.notes.append(f"Not used: the column {listed([plain(h) for h in unused], 5)}.")
        return columns

    def _layer(self, row: Row, above: list[KnownLayer]) -> KnownLayer | None:
        """With no top, a layer begins where the last one ended."""
        top, bottom, thickness = (self._number(row, role) for role in _DEPTHS)
        last = above[-1].bottom if above else 0.0
        if bottom is None and thickness is None:
            return None
        if top is None and bottom is not None and thickness is not None:
            top = bottom - thickness
        if top is None or math.isclose(top, last, rel_tol=_SAME_DEPTH):
            top = last
        if bottom is None:
            bottom = top + (thickness or 0)
        if top == bottom:
            return None
        last_label = above[-1].label if above else ""
        label = self._text(row, "lithology", last_label) or self._text(row, "label", last_label)
        return KnownLayer(top, bottom, self._number(row, "resistivity"), label)

    def _add_place(self, row: Row, place: dict[str, float]) -> None:
        for role in (*_DEGREES, *_METRES):
            value = self._number(row, role)
            if value is not None and place.setdefault(role, value) != value:
                raise InputError(f"its {role} differs from that of the same borehole above")

    def _text(self, row: Row, role: str, above: str) -> str:
        """A ditto mark stands for the text `above`."""
        if role not in self._columns:
            return ""
        index, _ = self._columns[role]
        return above if row.at(index) in DITTO else plain(shown(row.at(index)))

    def _number(self, row: Row, name: str) -> float | None:
        if name not in self._columns:
            return None
        index, role = self._columns[name]
        if is_missing(cell := row.at(index)):
            return None
        if name in _DEGREES:
            value = angle_in(cell, role)
        else:
            units = UNITS["rho" if name == "resistivity" else "offset"]
            value = number_in(cell, role, units, self._mark)
        if not math.isfinite(value):
            heading = self._headings[index]
            raise InputError(f"{shown(cell)!r:.40} under {heading!r:.60} is not a number")
        return value


def _borehole(name: str, layers: list[KnownLayer], place: dict[str, float]) -> Borehole:
    try:
        location = Location(**place).checked()
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    in_order = tuple(sorted(layers, key=lambda layer: layer.top))
    return Borehole(name, in_order, location.distance, location.elevation, location)
