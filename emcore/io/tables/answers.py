"""What the user says about a table: the `columns` and `cells` of `parse_sites`."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from emcore.checks import InputError
from emcore.io.tables.grid import Grid, Heading, Row
from emcore.io.tables.headings import parse_heading
from emcore.io.tables.numbers import Cell, parse_number, shown
from emcore.io.tables.tem_headings import tem_heading

AS_HEADED = "as headed"
_SKIPPED = ("", "-", "_", "skip")

Columns = str | Sequence[str] | None
Cells = Mapping[str, str | float | None] | None


@dataclass
class Names:
    """The entries of `columns`, by kind."""

    in_order: list[str] = field(default_factory=list)  # "AB/2, -, rho": one for every column
    by_key: dict[str, str] = field(default_factory=dict)  # "Res: resistance", or "4: resistance"
    constants: dict[str, float] = field(default_factory=dict)  # "MN/2 = 0.5": a column it lacks
    is_as_headed: bool = False

    @classmethod
    def parsed(cls, columns: Columns) -> Self:
        names = cls()
        for entry in entries(columns):
            key, has_key, name = entry.rpartition(":")
            constant, _, number = entry.rpartition("=")
            value = parse_number(number.strip(), ".")
            if entry.lower() == AS_HEADED:
                names.is_as_headed = True
            elif has_key:
                names.by_key[key.strip().casefold()] = _checked(name.strip())
            elif _is_known(constant) and value is not None:
                names.constants[constant.strip()] = value
            else:
                names.in_order.append(entry)
        return names

    def applied(self, grid: Grid) -> Grid:
        """The table under these names, where they fit it."""
        headings = list(grid.headings)
        notes = []
        if len(self.in_order) == len(headings):
            names = [_checked(name) for name in self.in_order]
            if not any(names):
                raise InputError("every column is left out: say what they hold")
            headings = [h._replace(name=name) for h, name in zip(headings, names, strict=True)]
            notes.append(f"The columns are taken as: {', '.join(n or '-' for n in names)}.")
        for index, heading in enumerate(headings):
            name = self.by_key.get(str(heading.number), self.by_key.get(heading.text.casefold()))
            if name is not None:
                headings[index] = heading._replace(name=_with_own_unit(name, heading.text))
                called = repr(heading.text[:40]) if heading.text else heading.number
                notes.append(f"As asked, column {called} is {name or 'left out'}.")
        rows = grid.rows
        for name, value in self.constants.items():
            width = len(headings)
            rows = [Row(row.line, [*map(row.at, range(width)), value]) for row in rows]
            headings.append(Heading(name, width + 1, name=name))
            notes.append(f"As asked, {name} is {value:g} throughout.")
        return replace(
            grid,
            headings=headings,
            rows=rows,
            notes=(*notes, *grid.notes),
            asks=not self.is_as_headed,
        )

    def check_fit(self, grids: list[Grid]) -> None:
        widths = [len(grid.headings) for grid in grids]
        if self.in_order and len(self.in_order) not in widths:
            count = len(self.in_order)
            raise InputError(f"{count} columns are named, but the table has {widths[0]}")
        headings = [heading for grid in grids for heading in grid.headings]
        keys = {str(h.number) for h in headings} | {h.text.casefold() for h in headings}
        if unknown := self.by_key.keys() - keys:
            raise InputError(f"there is no column {min(unknown)[:40]!r} to name")


def entries(columns: Columns) -> list[str]:
    if columns is None:
        return []
    if isinstance(columns, str):
        columns = re.split("[,;]", columns)
    if not isinstance(columns, Sequence) or not all(isinstance(name, str) for name in columns):
        raise InputError("columns must be text, or a list of names")
    return [name.strip() for name in columns]


def _is_known(name: str) -> bool:
    return bool(parse_heading(name) or tem_heading(name))


def _checked(name: str) -> str:
    if name.lower() in _SKIPPED:
        return ""
    if not _is_known(name):
        raise InputError(
            f"{name[:40]!r} is not a column that is known, such as AB/2, period, rho, phase or dbdt"
        )
    return name


def _with_own_unit(name: str, heading: str) -> str:
    """A name that gives no unit keeps the heading's, if that suits it."""
    column = parse_heading(name)
    unit = re.search(r"[(\[]([^()\[\]]+)[)\]]$|[,_] ?(\w+)$", heading)
    if column is None or column.unit or unit is None:
        return name
    longer = f"{name} ({unit[1] or unit[2]})"
    with_unit = parse_heading(longer)
    suits = with_unit and with_unit.quantity == column.quantity and with_unit.scale()
    return longer if suits else name


def corrected(grids: list[Grid], cells: Cells) -> list[Grid]:
    """The tables with the user's values in place of the file's, and a note of each."""
    if not cells:
        return grids
    if not isinstance(cells, Mapping):
        raise InputError("cells must map addresses such as C5 to their values")
    waiting = {address: _as_cell(address, value) for address, value in cells.items()}
    changed = []
    for grid in grids:
        rows, notes = [], []
        for row in grid.rows:
            for index in range(len(grid.headings)):
                if (address := grid.address(row, index)) in waiting:
                    old, new = row.at(index), waiting.pop(address)
                    own = [row.at(i) for i in range(max(len(row.cells), index + 1))]
                    own[index] = new
                    row = Row(row.line, own)
                    notes.append(f"As asked, cell {address} is {_said(new)}, not {_said(old)}.")
            rows.append(row)
        changed.append(replace(grid, rows=rows, notes=(*grid.notes, *notes)))
    if waiting:
        raise InputError(f"there is no cell {str(next(iter(waiting)))[:60]!r} in the table")
    return changed


def _as_cell(address: str, value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    raise InputError(f"cell {address} must be a number or text, not {value!r:.40}")


def _said(cell: Cell) -> str:
    return "empty" if cell == "" else repr(shown(cell)[:30])
