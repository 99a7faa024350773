"""Telling a header from other rows, and joining one that takes several rows."""

from collections.abc import Sequence

from emcore.io.limits import MAX_COLUMNS
from emcore.io.tables.column import AXES, MEASURED
from emcore.io.tables.grid import Heading, Row
from emcore.io.tables.headings import is_sounding_name, parse_heading
from emcore.io.tables.numbers import Cell, is_missing, is_number, shown
from emcore.io.tables.tem_headings import is_tem_header
from emcore.io.tables.units import is_unit, unit_name

_BESIDE_AN_AXIS = {"", "mn", "mn2", "k", *AXES, *MEASURED}


def is_header(cells: Sequence[Cell]) -> bool:
    """Whether a row names an axis and another column of data."""
    texts = [cell for cell in cells[:MAX_COLUMNS] if isinstance(cell, str) and cell]
    words = [text for text in texts if not is_number(text)]
    if any(map(is_number, cells)) and all(map(_names_no_axis, words)):
        return False  # a row of readings, with mV and A beside them
    if is_tem_header(words):
        return True
    quantities = {column.quantity for word in words if (column := parse_heading(word))}
    quantities &= _BESIDE_AN_AXIS
    return len(quantities) > 1 and not quantities.isdisjoint(AXES)


def _names_no_axis(text: str) -> bool:
    column = parse_heading(text)
    return is_unit(text) or column is None or column.quantity not in AXES


def is_numbers(cells: Sequence[Cell]) -> bool:
    """Two or more, and most of the cells that are filled."""
    filled = [cell for cell in cells[:MAX_COLUMNS] if not is_missing(cell)]
    count = sum(map(is_number, filled))
    return count >= 2 and count > len(filled) / 2 and not any(str(c).endswith(",") for c in filled)


def header_at(rows: list[Row], start: int) -> tuple[list[Heading], int] | None:
    """The headings that begin in this row, and how many rows they take."""
    if is_numbers(rows[start].cells) and not is_header(rows[start].cells):
        return None
    headings = plain_headings(rows[start].cells)
    below = rows[start + 1 : start + 3]
    if not is_header(rows[start].cells):
        # "AB/2, North, , South" is a header only with "R, rho, R, rho" under it.
        if not below or is_header(below[0].cells) or not _continues(headings, below[0]):
            return None
    elif start:
        headings = _with_row_above(headings, rows[start - 1])
    count = 1
    if below and (widths := _widths_under_mn(headings, below[0])):
        return widths, 2
    for row in below:
        if not _continues(headings, row):
            break
        headings, count = _with_row_below(headings, row), count + 1
    return (headings, count) if is_header([heading.text for heading in headings]) else None


def plain_headings(cells: Sequence[Cell]) -> list[Heading]:
    return [Heading(shown(cell), number) for number, cell in enumerate(cells, 1)]


def _spread(cells: Sequence[Cell], width: int) -> list[str]:
    """A merged cell is stored in its first column, and stands over the blanks after it."""
    spread = [""]
    for index in range(width):
        spread.append((shown(cells[index]) if index < len(cells) else "") or spread[-1])
    return spread[1:]


def _with_row_above(headings: list[Heading], above: Row) -> list[Heading]:
    groups = _own_mn(above) or _spread(above.cells, len(headings))
    has_headings = sum(bool(parse_heading(shown(cell))) for cell in above.filled) > 1
    joined = []
    for index, heading in enumerate(headings):
        group = groups[index] if index < len(groups) else ""
        top, own = shown(above.at(index)), parse_heading(heading.text)
        both = parse_heading(f"{group} {heading.text}")
        if _is_unit_of(heading.text, top):
            text = f"{top} ({heading.text.strip('()[]')})"
        elif is_sounding_name(group) and heading.text:
            text = heading.text
        elif both and heading.text and (both.mn2 is not None or both.mode or not own):
            text = f"{group} {heading.text}"
        else:
            text = heading.text or (top if has_headings else "")
        joined.append(heading._replace(text=text, group=group))
    return joined


def _is_unit_of(unit: str, heading: str) -> bool:
    column = parse_heading(heading)
    return bool(column and is_unit(unit) and column.scale(unit_name(unit)))


def _own_mn(row: Row) -> list[str]:
    """A row such as "MN/2, 0.5, 2, 10" gives each column an MN of its own."""
    label, *values = row.filled
    column = parse_heading(shown(label))
    if not (column and column.quantity in ("mn", "mn2") and values and all(map(is_number, values))):
        return []
    name = "MN/2" if column.quantity == "mn2" else "MN"
    return [f"{name}={shown(c)}{column.unit}" if is_number(c) else "" for c in row.cells]


def _widths_under_mn(headings: list[Heading], row: Row) -> list[Heading]:
    """One heading "MN/2" over several columns, with each column's own value under it."""
    groups = _spread([heading.text for heading in headings], len(row.cells))
    filled = [index for index, cell in enumerate(row.cells) if cell != ""]
    tops = {groups[index] for index in filled}
    if len(filled) < 2 or len(tops) > 1 or not all(map(is_number, row.filled)):
        return []
    if any(heading.text for heading in headings[filled[0] + 1 : filled[-1] + 1]):
        return []
    names = _own_mn(Row(row.line, [tops.pop(), *row.cells]))[1:]
    texts = [heading.text for heading in headings] + [""] * len(names)
    width = max(len(headings), len(names))
    merged = [names[i] if i in filled else texts[i] for i in range(width)] if names else []
    return plain_headings(merged)


def _continues(headings: list[Heading], row: Row) -> bool:
    """Whether this row holds units or the rest of the headings."""
    if _own_mn(row):
        return True
    if any(map(is_number, row.filled)):
        return False
    texts = [shown(cell) for cell in row.filled]
    units = sum(map(is_unit, texts))
    if is_header(texts) and units <= len(texts) / 2:  # A and V are headings as well as units
        return False
    if units or len(texts) < 2:
        return units > 0
    is_under_readings = all(
        (column := heading.column) and column.quantity in MEASURED
        for index, heading in enumerate(headings)
        if row.at(index) != ""
    )
    return is_under_readings or any(map(parse_heading, texts))


def _with_row_below(headings: list[Heading], row: Row) -> list[Heading]:
    cells = _own_mn(row) or [shown(cell) for cell in row.cells]
    headings = headings + plain_headings([""] * len(cells))[len(headings) :]
    groups = _spread([heading.text for heading in headings], len(headings))
    has_units = any(map(is_unit, cells))
    joined = []
    for index, heading in enumerate(headings):
        low, group = cells[index] if index < len(cells) else "", groups[index]
        if low in ("", "-"):
            pass
        elif is_unit(low):
            heading = heading._replace(text=f"{heading.text} ({low.strip('()[]')})".strip())
        elif parse_heading(f"{group} {low}"):
            heading = heading._replace(text=f"{group} {low}")
        elif parse_heading(low):
            heading = heading._replace(text=low, group=group)
        elif has_units and heading.text:  # a unit that is not known
            heading = heading._replace(text=f"{heading.text} ({low.strip('()[]')})")
        else:
            heading = heading._replace(text=heading.text or group, group=low)
        joined.append(heading)
    return joined
