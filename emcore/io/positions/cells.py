"""The headings and rows of a table of positions or of logs, and the numbers in its cells."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple, Self

from emcore.checks import InputError
from emcore.io.boreholes.headings import heads_only_logs
from emcore.io.limits import MAX_COLUMNS, MAX_SHEET_ROWS, check_count
from emcore.io.positions.headings import Role, role_of
from emcore.io.tables.delimited import LONGEST_LINE, cells_rejoined, split_at
from emcore.io.tables.grid import TITLE_LINES, Row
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
from emcore.io.tables.units import is_unit
from emcore.io.tables.workbooks import is_workbook, workbook_sheets
from emcore.io.text import decode_lines

_COMMENTS = ("#", "%", "!", "\\", "/", "$")
_STN_HEADINGS = ["Station", "Easting", "Northing", "Elevation"]


class HeadedRows(NamedTuple):
    """A workbook's have no `delimiter`."""

    headings: list[str]
    rows: list[Row]
    delimiter: str = ""

    def place(self, row: Row) -> str:
        return f"{'line' if self.delimiter else 'row'} {row.line}"

    def with_units_in_headings(self) -> Self:
        """If the first row holds units, it is joined to the headings."""
        words = [shown(cell).strip("()[]") for cell in self.rows[0].filled] if self.rows else []
        if not words or not all(is_unit(word) or word == "-" for word in words):
            return self
        headings = list(self.headings)
        for index, heading in enumerate(self.headings):
            unit = shown(self.rows[0].at(index)).strip("()[]")
            if not is_missing(unit) and not heading.endswith((f"({unit})", f"[{unit}]")):
                headings[index] = f"{heading} ({unit})"
        return self._replace(headings=headings, rows=self.rows[1:])

    def check_width(self, row: Row) -> None:
        """Between blanks, a cell that is left out would move the others to the wrong headings."""
        cells, width = len(row.cells), len(self.headings)
        if cells > width or (self.delimiter == " " and cells < width):
            raise InputError(f"it has {cells} cells, under {width} headings")

    def decimal_mark(self, columns: list[int]) -> str:
        numbers = ((self.place(r), without_unit(r.at(i))[0]) for r in self.rows for i in columns)
        return decimal_mark(numbers, self.delimiter)


def angle_in(cell: Cell, role: Role) -> float:
    """A latitude or a longitude, in degrees north or east. Infinite if the cell holds none."""
    value = parse_number(cell, ".")
    if value is None or "," in shown(cell):
        value = degrees_in(shown(cell))
    if role.scale == -1:
        return -abs(value)
    return value - 360 if role.name == "longitude" and 180 < value <= 360 else value


def number_in(cell: Cell, role: Role, units: dict[str, float], mark: str) -> float:
    """Scaled by the cell's own unit, or else by its heading's. Infinite if it holds no number."""
    number, unit = without_unit(cell)
    scale = units.get(unit) if unit else role.scale
    value = parse_number(number, mark)
    return math.inf if value is None or scale is None else value * scale


def find_table(
    content: bytes, name: str, heads: Callable[[list[str]], bool] | None = None
) -> HeadedRows | None:
    """The table under the first row that `heads` accepts; by default, one of positions."""
    heads = heads or _heads_positions
    if is_workbook(content):
        return _in_workbook(content, heads)
    lines = decode_lines(content)
    check_count(len(lines), MAX_SHEET_ROWS, "lines")
    lines = cells_rejoined(lines)
    for index, line in enumerate(lines[:TITLE_LINES]):
        # A web page's tag may stick to a file that was saved from a browser.
        line = re.sub(r"^<[^>]*>", "", line[:LONGEST_LINE]).lstrip("#%!\\/ ")
        for delimiter in "\t;,| ":
            headings = _headings(line, delimiter)
            if len(headings) <= MAX_COLUMNS and heads(headings):
                return HeadedRows(
                    headings, _rows(lines, index + 1, delimiter, len(headings)), delimiter
                )
    if name.lower().endswith(".stn"):  # Zonge's columns have a fixed order
        rows = _rows([line.replace(",", " ") for line in lines], 0, " ", len(_STN_HEADINGS))
        rows = [Row(row.line, row.cells[:4]) for row in rows if is_number(row.at(1))]
        return HeadedRows(_STN_HEADINGS, rows, " ") if rows else None
    return None


def _in_workbook(content: bytes, heads: Callable[[list[str]], bool]) -> HeadedRows | None:
    for sheet in workbook_sheets(content):
        for index, row in enumerate(sheet.rows[:TITLE_LINES]):
            headings = [shown(cell) for cell in row.cells[:MAX_COLUMNS]]
            if heads(headings):
                rows = [Row(r.line, r.cells[: len(headings)]) for r in sheet.rows[index + 1 :]]
                return HeadedRows(headings, rows)
    return None


def _heads_positions(headings: list[str]) -> bool:
    if len(headings) < 2 or any(map(is_number, headings)) or heads_only_logs(headings):
        return False
    roles = {role.name for heading in headings if (role := role_of(heading))}
    has_pair = {"latitude", "longitude"} <= roles or {"x", "y"} <= roles
    is_named = "name" in roles or (role_of(headings[0]) is None and len(headings) <= 3)
    is_topography = "elevation" in roles and bool(roles & {"distance", "x"})
    return (
        has_pair
        or is_topography
        or (is_named and bool(roles & {"distance", "x", "elevation", "latitude"}))
    )


def _headings(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":  # `Elevation (m)` is one heading
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?', line)]
    return _split(line, delimiter)


def _is_comment(line: str, delimiter: str) -> bool:
    """A row may begin with a name such as #3, or with a spreadsheet's #N/A."""
    line = line.lstrip()
    first, has_more, _ = line.partition(delimiter)
    is_row = re.match(r"#\d", line) or (has_more and first.isupper() and is_missing(first))
    return line.startswith(_COMMENTS) and not is_row


def _rows(lines: list[str], first: int, delimiter: str, width: int) -> list[Row]:
    rows = []
    for number, line in enumerate(lines[first:], first + 1):
        if _is_comment(line, delimiter):
            continue
        if len(line) > LONGEST_LINE:
            raise InputError(f"line {number} is longer than {LONGEST_LINE} characters")
        cells = _split(line, delimiter)
        if delimiter == "\t" and len(cells) == 1:
            cells = _split(line, " ")
        while len(cells) > width and not cells[-1]:
            cells.pop()
        if delimiter == "\t" and len(cells) > width:  # a second tab keeps the columns in line
            cells = [cell for cell in cells if cell]
        if any(cells):
            rows.append(Row(number, list[Cell](cells)))
    return rows


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    return split_at(line, delimiter)
