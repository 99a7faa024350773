"""A table with a row for each layer of each borehole."""

import math
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from emcore.checks import InputError
from emcore.field.boreholes import Borehole, KnownLayer
from emcore.field.location import Location
from emcore.io.boreholes.headings import heads_logs, heads_only_logs, log_role_of
from emcore.io.limits import check_count
from emcore.io.opening import is_table
from emcore.io.positions.cells import Cells, find_cells
from emcore.io.positions.headings import Role
from emcore.io.positions.reader import may_hold_soundings
from emcore.io.tables.grid import Row
from emcore.io.tables.numbers import (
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

MAX_LOG_BYTES = 2**20
MAX_BOREHOLES = 2000
MAX_LOG_ROWS = 10_000
_PLACE = ("latitude", "longitude", "x", "y", "elevation", "distance")
_DEGREES = _PLACE[:2]
_LENGTHS = ("top", "bottom", "thickness", *_PLACE[2:])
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
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_LOG_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or 'cannot be read').lower()}") from None
    return parse_boreholes(content, Path(path).name)


def parse_boreholes(content: bytes, name: str) -> LogTable:
    """`read_boreholes` for a file held in memory."""
    try:
        if len(content) > MAX_LOG_BYTES:
            raise InputError(f"the file is larger than the limit of {MAX_LOG_BYTES // 2**20} MB")
        if (cells := find_cells(content, "", heads_logs)) is None:
            raise InputError(_NO_HEADINGS)
        reader = _Reader(cells)
        boreholes = reader.boreholes()
        if cells.delimiter and _is_in_a_code_page(content):
            reader.notes.append("If its words look wrong, save it as UTF-8: it is read as Western.")
        return LogTable(plain(name), boreholes, reader.notes)
    except InputError as error:
        raise InputError(f"{plain(name)}: {error}") from None


def is_log_table(content: bytes, name: str) -> bool:
    """Whether a file among others is a table of logs, with no soundings in it."""
    try:
        is_small_table = len(content) <= MAX_LOG_BYTES and is_table(content)
        cells = find_cells(content, "", _heads_described_layers) if is_small_table else None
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


def _is_in_a_code_page(content: bytes) -> bool:
    return b"\0" not in content and "\ufffd" in content.decode(errors="replace")


class _Reader:
    def __init__(self, cells: Cells) -> None:
        check_count(len(cells.rows), MAX_LOG_ROWS, "rows")
        self._delimiter = cells.delimiter
        self._headings = list(cells.headings)
        self._rows = [row for row in cells.rows if row.cells != cells.headings]
        self._join_row_of_units()
        self.notes: list[str] = []
        self._columns = self._find_columns()
        numeric = [
            at for role, (at, _) in self._columns.items() if role in (*_LENGTHS, "resistivity")
        ]
        numbers = ((self._place(r), without_unit(r.at(i))[0]) for r in self._rows for i in numeric)
        self._mark = decimal_mark(numbers, cells.delimiter)

    def boreholes(self) -> list[Borehole]:
        """A row without a name goes on with the log above it."""
        layers: dict[str, list[KnownLayer]] = {}
        places: dict[str, dict[str, float]] = {}
        name, skipped = "", []
        for row in self._rows:
            try:
                self._check_width(row)
                name = self._text(row, "name") or name
                if not name:
                    raise InputError("it has no name")
                if name.casefold().rstrip(":") in _SUMS:
                    skipped.append(self._place(row))
                    continue
                self._add_place(row, places.setdefault(name, {}))
                if layer := self._layer(row, layers.get(name, [])):
                    layers.setdefault(name, []).append(layer)
                else:
                    skipped.append(self._place(row))
            except InputError as error:
                raise InputError(f"{self._place(row)}: {error}") from None
        if not layers:
            raise InputError("there are no layers under its headings")
        check_count(len(layers), MAX_BOREHOLES, "boreholes")
        if skipped:
            self.notes.append(f"There is no layer in {listed(skipped, 5)}.")
        return [_borehole(name, own, places[name]) for name, own in layers.items()]

    def _join_row_of_units(self) -> None:
        words = [shown(cell).strip("()[]") for cell in self._rows[0].filled] if self._rows else []
        if words and all(is_unit(word) or word == "-" for word in words):
            units = self._rows.pop(0)
            for index, heading in enumerate(self._headings):
                unit = shown(units.at(index)).strip("()[]")
                if not (is_missing(unit) or heading.endswith(f"({unit})")):
                    self._headings[index] = f"{heading} ({unit})"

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

    def _check_width(self, row: Row) -> None:
        is_short = self._delimiter == " " and len(row.cells) < len(self._headings)
        if is_short or len(row.cells) > len(self._headings):
            raise InputError(f"it has {len(row.cells)} cells, under {len(self._headings)} headings")

    def _layer(self, row: Row, above: list[KnownLayer]) -> KnownLayer | None:
        """With no top, a layer begins where the last one ended."""
        top, bottom, thickness = (self._number(row, role) for role in _LENGTHS[:3])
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
        label = self._text(row, "lithology") or self._text(row, "label")
        return KnownLayer(top, bottom, self._number(row, "resistivity"), label)

    def _add_place(self, row: Row, place: dict[str, float]) -> None:
        for role in _PLACE:
            value = self._number(row, role)
            if value is not None and place.setdefault(role, value) != value:
                raise InputError(f"its {role} differs from that of the same borehole above")

    def _text(self, row: Row, role: str) -> str:
        return plain(shown(row.at(self._columns[role][0]))) if role in self._columns else ""

    def _number(self, row: Row, role: str) -> float | None:
        if role not in self._columns:
            return None
        index, (_, scale) = self._columns[role]
        if is_missing(cell := row.at(index)):
            return None
        if role in _DEGREES:
            value = cell if isinstance(cell, float) else degrees_in(cell)
            value = -abs(value) if scale == -1 else value
        else:
            number, unit = without_unit(cell)
            if unit:
                scale = UNITS["rho" if role == "resistivity" else "offset"].get(unit)
            parsed = parse_number(number, self._mark)
            value = math.inf if parsed is None or scale is None else parsed * scale
        if not math.isfinite(value):
            heading = self._headings[index]
            raise InputError(f"{shown(cell)!r:.40} under {heading!r:.60} is not a number")
        return value

    def _place(self, row: Row) -> str:
        return f"{'line' if self._delimiter else 'row'} {row.line}"


def _borehole(name: str, layers: list[KnownLayer], place: dict[str, float]) -> Borehole:
    try:
        location = Location(**place).checked()
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    in_order = tuple(sorted(layers, key=lambda layer: layer.top))
    return Borehole(name, in_order, location.distance, location.elevation, location)
