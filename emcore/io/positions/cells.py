"""From a file to the heading row and the rows of its table of positions."""

import csv
import re
from collections.abc import Callable
from typing import NamedTuple

from emcore.checks import InputError
from emcore.io.boreholes.headings import heads_only_logs
from emcore.io.limits import MAX_COLUMNS, MAX_SHEET_ROWS, check_count
from emcore.io.positions.headings import role_of
from emcore.io.tables.grid import TITLE_LINES, Row
from emcore.io.tables.numbers import Cell, is_number, shown
from emcore.io.tables.workbooks import is_workbook, workbook_sheets
from emcore.io.text import decode_lines

_COMMENTS = ("#", "%", "!", "\\", "/", "$")
_LONGEST_LINE = 20_000
_MOST_LINES_A_CELL = 10
_STN_HEADINGS = ["Station", "Easting", "Northing", "Elevation"]


class Cells(NamedTuple):
    headings: list[str]
    rows: list[Row]
    delimiter: str = ""


def find_cells(
    content: bytes, name: str, heads: Callable[[list[str]], bool] | None = None
) -> Cells | None:
    """None if no row `heads` the table; by default, one of positions."""
    heads = heads or _heads_positions
    if is_workbook(content):
        return _in_workbook(content, heads)
    lines = decode_lines(content)
    check_count(len(lines), MAX_SHEET_ROWS, "lines")
    _join_broken_cells(lines)
    for index, line in enumerate(lines[:TITLE_LINES]):
        # A web page's tag may stick to a file that was saved from a browser.
        line = re.sub(r"^<[^>]*>", "", line[:_LONGEST_LINE]).lstrip("#%!\\/ ")
        for delimiter in "\t;,| ":
            headings = _headings(line, delimiter)
            if len(headings) <= MAX_COLUMNS and heads(headings):
                return Cells(headings, _rows(lines, index + 1, delimiter, len(headings)), delimiter)
    if name.lower().endswith(".stn"):  # Zonge's columns have a fixed order
        rows = _rows([line.replace(",", " ") for line in lines], 0, " ", len(_STN_HEADINGS))
        rows = [Row(row.line, row.cells[:4]) for row in rows if is_number(row.at(1))]
        return Cells(_STN_HEADINGS, rows, " ") if rows else None
    return None


def _join_broken_cells(lines: list[str]) -> None:
    """A cell in quotes may run over several lines. Blank ones keep the numbers of the rest."""
    for first, line in enumerate(lines):
        if line.count('"') % 2 and re.search(r'(?:^|[,;\t|])"[^"]*$', line):
            later = range(first + 1, min(first + _MOST_LINES_A_CELL, len(lines)))
            if last := next((i for i in later if lines[i].count('"') % 2), None):
                lines[first : last + 1] = [" ".join(lines[first : last + 1])] + [""] * (
                    last - first
                )


def _in_workbook(content: bytes, heads: Callable[[list[str]], bool]) -> Cells | None:
    for sheet in workbook_sheets(content):
        for index, row in enumerate(sheet.rows[:TITLE_LINES]):
            headings = [shown(cell) for cell in row.cells[:MAX_COLUMNS]]
            if len(headings) <= MAX_COLUMNS and heads(headings):
                rows = [Row(r.line, r.cells[: len(headings)]) for r in sheet.rows[index + 1 :]]
                return Cells(headings, rows)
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


def _rows(lines: list[str], first: int, delimiter: str, width: int) -> list[Row]:
    rows = []
    for number, line in enumerate(lines[first:], first + 1):
        if line.lstrip().startswith(_COMMENTS) and not re.match(r"\s*#\d", line):
            continue
        if len(line) > _LONGEST_LINE:
            raise InputError(f"line {number} is longer than {_LONGEST_LINE} characters")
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
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]
