"""Finding the tables on a sheet: one below another, on their side, or with no known header."""

import re
from dataclasses import replace

import numpy as np

from emcore.io.limits import MAX_COLUMNS, check_count
from emcore.io.tables.column import AXES
from emcore.io.tables.grid import TITLE_LINES, Grid, Heading, Row, Sheet
from emcore.io.tables.header import header_at, is_header, is_numbers, plain_headings
from emcore.io.tables.headings import parse_heading
from emcore.io.tables.numbers import Cell, is_number, rough_number, shown
from emcore.io.tables.words import plain_words

_SPACING_IN_HEADING = re.compile(r"(.+?)\s*[=:_ ]\s*(\d*[.,]?\d+ ?[a-z]{0,2})")


def grids_on(sheet: Sheet) -> list[Grid]:
    grids = _headed(sheet) or _turned(sheet) or bare(sheet)
    for grid in grids:
        check_count(len(grid.headings), MAX_COLUMNS, "columns")
    return grids


def bare(sheet: Sheet) -> list[Grid]:
    """From the first row of numbers on, under whatever stands above it."""
    for start, first in enumerate(sheet.rows[:TITLE_LINES]):
        if is_numbers(first.cells):
            rows = sheet.rows[start:]
            width = len(first.cells) if sheet.delimiter else max(len(row.cells) for row in rows)
            top = sheet.rows[start - 1] if start else Row(0, [])
            if len(top.filled) < 2 or (sheet.delimiter and len(top.cells) != width):
                top = Row(0, [])
            return [Grid(sheet, plain_headings([top.at(i) for i in range(width)]), rows)]
    return []


def _headed(sheet: Sheet) -> list[Grid]:
    """Each header with the rows down to the next one's title."""
    grids: list[Grid] = []
    loose: list[Row] = []  # the rows since the last header
    index = 0
    while index < len(sheet.rows) and (grids or index < TITLE_LINES):
        if not (found := header_at(sheet.rows, index)):
            loose.append(sheet.rows[index])
            index += 1
            continue
        headings, count = found
        if grids:
            end = len(loose)
            while end and not _holds_data(loose[end - 1]):
                end -= 1
            grids[-1].rows.extend(loose[:end])
            loose = loose[end:]
        grids.append(Grid(sheet, headings, [], above=loose))
        loose, index = [], index + count
    if not grids:
        return []
    grids[-1].rows.extend(loose)
    filled = [_without_model(grid) for grid in grids if grid.rows]
    return _pages_joined(filled) or grids[:1]


def _holds_data(row: Row) -> bool:
    return is_number(row.filled[0]) or is_numbers(row.cells) or sum(map(is_number, row.cells)) > 2


def _without_model(grid: Grid) -> Grid:
    """People keep the layers that they found under their readings."""
    for index, row in enumerate(grid.rows):
        if len(row.filled) < 2 or any(map(is_number, row.filled)):
            continue
        if any(re.match(r"(layer|thickness)\b", plain_words(shown(cell))) for cell in row.filled):
            place = grid.place(row.line)
            note = f"The table of layers from {place} on is not data, and is passed over."
            return replace(grid, rows=grid.rows[:index], notes=(note,))
    return grid


def _pages_joined(grids: list[Grid]) -> list[Grid]:
    """A header that is repeated for a new page starts no new table."""
    joined = grids[:1]
    for grid in grids[1:]:
        texts = [[heading.text for heading in each.headings] for each in (joined[-1], grid)]
        if texts[0] == texts[1] and not grid.above and follows_on(joined[-1], grid):
            joined[-1] = replace(joined[-1], rows=joined[-1].rows + grid.rows)
        else:
            joined.append(grid)
    return joined


def follows_on(first: Grid, second: Grid) -> bool:
    """Whether the second's spacings begin where the first's end, rather than start again."""
    before, after = _axis_values(first), _axis_values(second)
    if len(before) < 2 or not after:
        return False
    return bool(abs(np.log(after[0] / before[-1])) < abs(np.log(after[0] / before[0])) / 2)


def _axis_values(grid: Grid) -> list[float]:
    if grid.is_tem:  # its reader parts the soundings
        return []
    axis = next(i for i, h in enumerate(grid.headings) if h.column and h.column.quantity in AXES)
    values = (rough_number(row.at(axis)) for row in grid.rows)
    return [value for value in values if 0 < value < np.inf]


def _turned(sheet: Sheet) -> list[Grid]:
    """Tables with the spacings along a row, and a sounding or a quantity in each row below."""
    starts = {i: row for i, each in enumerate(sheet.rows) if (row := _as_row_of_spacings(each))}
    starts = {i: row for i, row in starts.items() if i - 1 not in starts}  # `a` under L is MN
    grids = []
    top = 0
    for start, end in zip(starts, [*starts, len(sheet.rows)][1:], strict=False):
        below = [row for row in sheet.rows[start + 1 : end] if _is_long(row)]
        rows = [starts[start], *below]
        widths = {len(row.cells) for row in rows}
        if not below or (sheet.delimiter == " " and len(widths) > 1):
            return []
        left = rows[0].cells.index(rows[0].filled[0])
        headings = [
            Heading(shown(row.at(left)), number, turned_from=row.line)
            for number, row in enumerate(rows, 1)
        ]
        upright = [Row(i + 1, [row.at(i) for row in rows]) for i in range(left + 1, max(widths))]
        above = [row for row in sheet.rows[top:start] if not _is_long(row)]
        grids.append(
            Grid(sheet, headings, [row for row in upright if row.filled], above, is_turned=True)
        )
        top = start + 1
    return grids


def _is_long(row: Row) -> bool:
    return len(row.filled) > 3 or sum(map(is_number, row.cells)) > 1


def _as_row_of_spacings(row: Row) -> Row | None:
    """Such as "AB/2, 1.5, 3, 5", "Station, 1.5, 3, 5" or "Station, AB/2=1.5, AB/2=3, ..."."""
    label = parse_heading(shown(row.filled[0]))
    if label is None or label.quantity not in ("station", *AXES):
        return None
    if sum(map(is_number, row.cells)) > 2:
        return row
    cells: list[Cell] = []
    axis = ""
    for cell in row.cells:
        match = _SPACING_IN_HEADING.fullmatch(shown(cell)[:80])
        if match and is_header([match[1], "rho"]):
            axis, cell = match[1], match[2]
        cells.append(cell)
    cells[row.cells.index(row.filled[0])] = axis
    return Row(row.line, cells) if axis and sum(map(is_number, cells)) > 2 else None
