"""A table's columns and rows of readings, and all that is noted while they are read."""

import copy
import re
from dataclasses import replace
from typing import Self

import numpy as np

from emcore.checks import Array, InputError, UnclearColumnsError
from emcore.io.tables.column import POSITIONS, Column
from emcore.io.tables.grid import Curve, Grid, Row
from emcore.io.tables.numbers import (
    Cell,
    decimal_mark,
    is_missing,
    parse_number,
    shown,
    without_unit,
)
from emcore.io.tables.questions import Answer, question
from emcore.io.tables.roles import columns_of
from emcore.io.tables.row_units import DITTO, unit_columns
from emcore.io.tables.rows import data_rows, essential
from emcore.io.tables.units import unit_name
from emcore.wording import capitalised

PLAUSIBLE = (1e-12, 1e12)  # for any length, period or resistivity


class Table:
    """`columns` are those that we recognise, and `notes` say what was assumed or left out."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.columns = columns_of(grid)
        self.rows = data_rows(grid, self.columns)
        lines = {row.line for row in self.rows}
        self.other_rows = [row for row in grid.rows if row.line not in lines]
        self.notes = list(grid.notes)
        self.used: set[int] = set()
        self._unit_columns = unit_columns(grid, self.columns, self.rows)
        try:  # the columns that only serve as a check may tell the mark, but cannot refuse it
            self.mark = self._mark([c for c in self.columns if c.quantity not in POSITIONS])
        except InputError:
            self.mark = self._mark(essential(self.columns))

    def part(self, rows: list[Row]) -> Self:
        """Some of the rows, with notes of their own from here on."""
        part = copy.copy(self)
        part.rows, part.columns = rows, list(self.columns)
        part.notes, part.used = list(self.notes), set(self.used)
        return part

    def find(self, *quantities: str) -> list[Column]:
        return [c for c in self.columns if c.quantity in quantities and not c.is_error]

    def first(self, *quantities: str) -> Column | None:
        """A column of the first of these quantities that the table has."""
        return next((c for quantity in quantities for c in self.find(quantity)), None)

    def unknown(self) -> list[Column]:
        """The columns that neither we nor the user have given a meaning."""
        taken = {c.index for c in self.columns}.union(self._unit_columns.values(), self.used)
        return [
            Column(heading.text or f"column {heading.number}", "unknown", index=index)
            for index, heading in enumerate(self.grid.headings)
            if index not in taken and heading.name is None
        ]

    def recast(self, column: Column, quantity: str, sounding: str = "") -> None:
        """Give a column another meaning than its heading's."""
        recast = replace(column, quantity=quantity, symbol="", sounding=sounding)
        if recast.scale() is None:
            recast = replace(recast, unit="")
        others = [each for each in self.columns if each.index != column.index]
        self.columns = sorted([*others, recast], key=lambda each: each.index)

    def use(self, column: Column, meaning: str = "") -> None:
        self.used.add(column.index)
        self.grid.findings.meanings[self.grid.headings[column.index].number] = (
            meaning or column.label
        )
        if (index := self._unit_columns.get(column.index)) is not None:
            self.use(Column("", "unit", index=index))

    def cells(self, column: Column) -> list[Cell]:
        cells = [row.at(column.index) for row in self.rows]
        if column.quantity in ("mn", "mn2", "station"):  # where a blank repeats the cell above
            return ["" if cell in DITTO else cell for cell in cells]
        return cells

    def has_unit(self, column: Column) -> bool:
        return any(self.units(column))

    def units(self, column: Column) -> list[str]:
        """Each row's: from its own cell, or the column of units, or the heading."""
        index = self._unit_columns.get(column.index)
        units = []
        unit = column.unit
        for row in self.rows:
            stated = "" if index is None else row.at(index)
            if not is_missing(stated) and stated not in DITTO:
                unit = unit_name(shown(stated))
            units.append(without_unit(row.at(column.index))[1] or unit)
        return units

    def numbers(self, column: Column) -> Array:
        """As they are written. A cell that is no number is refused."""
        numbers = [parse_number(without_unit(cell)[0], self.mark) for cell in self.cells(column)]
        self.refuse(np.array([number is None for number in numbers]), column, "is not a number")
        self.use(column)
        return np.array(numbers, dtype=float)

    def peek(self, column: Column) -> Array:
        """The values as evidence: nothing is refused, and what cannot be read is NaN."""
        numbers = [parse_number(without_unit(cell)[0], self.mark) for cell in self.cells(column)]
        scales = [column.scale(unit) for unit in self.units(column)]
        if column.quantity == "unknown":
            scales = [1.0] * len(scales)
        values = self.without_log(np.array(numbers, float), column) * np.array(scales, float)
        return np.where(np.abs(values) < PLAUSIBLE[1], values, np.nan)

    def rounding(self, column: Column) -> Array:
        """The fraction of each value that half of its last digit makes."""
        fractions = []
        for cell in self.cells(column):
            digits = re.sub(r"[eE].*|\D", "", shown(without_unit(cell)[0]))[:15]
            fractions.append(0.5 / max(int(digits or 0), 1))
        return np.array(fractions)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def point_out(self, doubts: dict[int, str], summary: str) -> None:
        """Mark these of the rows, by index, with what is wrong in each."""
        lines = [self.rows[index].line for index in doubts]
        for line, doubt in zip(lines, doubts.values(), strict=True):
            self.grid.findings.doubts.setdefault(line, []).append(doubt)
        if lines:
            self.note(f"In {self.grid.place(*lines)}, {summary}.")

    def draw(self, name: str, x: Array, y: Array, labels: tuple[str, str], at: Array) -> None:
        """Keep a curve to show beside the table. `at` has the index of each point's row."""
        lines = [self.rows[index].line for index in at]
        self.grid.findings.curves.append(Curve(name, x, y, lines, *labels))

    def question(self, problem: str, *answers: Answer) -> UnclearColumnsError:
        return question(self.grid, problem, *answers)

    def doubt(self, problem: str, *answers: Answer) -> None:
        """Ask, unless the user has already named the columns in question. Then only say it."""
        concerned = [column for answer in answers for column in answer]
        if self.grid.asks and not all(column.is_named for column in concerned):
            raise self.question(problem, *answers)
        self.note(f"{capitalised(problem)}.")

    def refuse(self, bad: Array, column: Column, problem: str) -> None:
        """Raise for the first row at which `bad` is true, naming it."""
        if bad.any():
            raise InputError(self.said_of_first(bad, column, problem))

    def said_of_first(self, bad: Array, column: Column, problem: str) -> str:
        """The problem with its cell and line, which is marked for the user too."""
        row = self.rows[bad.argmax()]
        cell = row.at(column.index)
        value = f"{cell:g}" if isinstance(cell, float) else repr(cell[:30])
        said = f"{value} in column {column.heading!r} {problem}"
        self.grid.findings.doubts.setdefault(row.line, []).append(said)
        return f"{self.grid.place(row.line)}: {said}"

    def _mark(self, columns: list[Column]) -> str:
        cells = (
            (self.grid.place(row.line), without_unit(row.at(column.index))[0])
            for column in columns
            for row in self.rows
            if column.quantity != "station"
        )
        return decimal_mark(cells, self.grid.sheet.delimiter)

    @staticmethod
    def without_log(values: Array, column: Column) -> Array:
        """And without any root or reciprocal."""
        if column.power != 1:
            return np.where(values > 0, values, np.nan) ** (1 / column.power)
        if not column.log:
            return values
        with np.errstate(over="ignore"):
            return np.exp(values) if column.log == "e" else 10**values
