"""Which rows hold readings, as against remarks, totals and the unfilled rest of a template."""

import re

import numpy as np

from emcore.checks import InputError
from emcore.io.tables.column import AXES, MEASURED, METERED, POSITIONS, Column
from emcore.io.tables.grid import Grid, Row
from emcore.io.tables.headings import parse_heading
from emcore.io.tables.numbers import Cell, is_missing, is_number, rough_number, shown
from emcore.io.tables.words import plain_words

_TOTAL = re.compile(
    r"(?:\w+ )?(?:total|subtotal|mean|median|min|max|minim\w+|maxim\w+|std|stdev|count)\b[a-z ]*"
)


def essential(columns: list[Column]) -> list[Column]:
    """The columns that the data come from. The others only check them, or place them."""
    has_rho = any(column.quantity == "rho" and not column.is_error for column in columns)
    spare = (*METERED, "impedance", "amplitude", "real", "imag", "offset") if has_rho else ()
    wanted = {*AXES, *MEASURED, "mn", "mn2", ""}.difference(spare)
    return [column for column in columns if column.quantity in wanted]


def data_rows(grid: Grid, columns: list[Column]) -> list[Row]:
    needed = essential(columns)
    telling = [c for c in needed if c.quantity not in ("mn", "mn2") and not c.is_error] or needed
    axes = [column.index for column in needed if column.quantity in AXES]
    rows = []
    for row in grid.rows:
        numbers = [rough_number(row.at(column.index)) for column in telling]
        is_filled = any(number != 0 and not np.isnan(number) for number in numbers)
        is_labelled = any(position_label(row, index) for index in axes)
        if is_filled and not is_labelled:
            rows.append(row)
    totals = _labelled_totals(rows, axes)
    rows = [row for row in rows if row.line not in totals]
    while axes and len(rows) > 1 and all(_is_words(rows[-1].at(axis)) for axis in axes):
        rows.pop()  # a remark below the table, such as "RMS error, 3.2"
    if _ends_in_a_total(rows, [column.index for column in needed]):
        rows.pop()
    _check_whole(grid, rows, [c.index for c in needed if c.mn2 is None])
    return rows


def position_label(row: Row, axis: int) -> Column | None:
    """Soundings side by side may have their positions in rows, labelled among the spacings."""
    cell = row.at(axis)
    column = None if is_number(cell) else parse_heading(shown(cell))
    return column if column and column.quantity in POSITIONS else None


def _is_words(cell: Cell) -> bool:
    return not is_missing(cell) and bool(re.match(r"[^\W\d]{3}", shown(cell)))


def _labelled_totals(rows: list[Row], axes: list[int]) -> set[int]:
    """The lines that open with "Total" or the like. A station may be called Media or Max too."""
    totals = set()
    for index in reversed(range(len(rows))):
        row = rows[index]
        label = row.filled[0]
        if is_number(label) or not _TOTAL.fullmatch(plain_words(shown(label))):
            continue
        at = row.cells.index(label)
        before = rows[index - 1].at(at) if index else ""
        after = rows[index + 1] if index + 1 < len(rows) else None
        goes_on = after and after.line not in totals and after.at(at) in ("", label)
        has_spacing = any(is_number(row.at(axis)) for axis in axes)
        if not has_spacing or not (goes_on or before == label):
            totals.add(row.line)
    return totals


def _ends_in_a_total(rows: list[Row], indices: list[int]) -> bool:
    """A last row without a label, which holds the sums or the means of those above."""
    if len(rows) < 5:
        return False
    values = np.ma.masked_invalid([[rough_number(row.at(i)) for i in indices] for row in rows])
    above, last = values[:-1], values[-1]
    if (above.std(axis=0)[~np.ma.getmaskarray(last)] == 0).all():
        return False
    totals = (above.sum(axis=0), above.mean(axis=0))
    return any(np.ma.allclose(last, total, rtol=2e-3, atol=0) for total in totals)


def _check_whole(grid: Grid, rows: list[Row], indices: list[int]) -> None:
    """A line of text with too few or too many values may have them under the wrong headings."""
    delimiter, width = grid.sheet.delimiter, len(grid.headings)
    if not delimiter:
        return
    needed = width if delimiter == " " else max(indices, default=0) + 1
    short = [row for row in rows if len(row.cells) < needed]
    # Some programs leave the last delimiters off unfilled rows. A cut leaves only one row short.
    if short and (delimiter == " " or len(short) == 1):
        place, count = grid.place(short[0].line), len(short[0].cells)
        raise InputError(f"{place}: {count} of {width} values are there. Is the file cut off?")
    for row in rows:
        if not all(map(is_missing, row.cells[width:])):
            place, count = grid.place(row.line), len(row.cells)
            raise InputError(f"{place}: there are {count} values under {width} headings")
