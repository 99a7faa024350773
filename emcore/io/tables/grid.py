"""A sheet's cells, and one table cut out of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

from emcore.checks import Array
from emcore.io.tables.column import Column
from emcore.io.tables.headings import parse_heading
from emcore.io.tables.numbers import Cell
from emcore.io.tables.tem_headings import is_tem_header, tem_column
from emcore.wording import listed

TITLE_LINES = 100


class Row(NamedTuple):
    line: int  # from 1, as an editor or a spreadsheet counts
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. A text file has a `delimiter`, and a workbook's sheet a name."""

    rows: list[Row]
    name: str = ""
    delimiter: str = ""
    hides_percent: bool = False  # a cell that shows 3% comes as 0.03, with no sign of it
    comments: tuple[str, ...] = ()


class Curve(NamedTuple):
    """Values as they were understood, with the line that each came from."""

    name: str
    x: Array
    y: Array
    lines: list[int]
    x_label: str
    y_label: str


@dataclass
class Findings:
    """What the reader made of a table, to show to the user. Its parts all write to the same one."""

    meanings: dict[int, str] = field(default_factory=dict)  # by a column's number
    doubts: dict[int, list[str]] = field(default_factory=dict)  # by line
    passed_over: set[int] = field(default_factory=set)
    curves: list[Curve] = field(default_factory=list)


class Heading(NamedTuple):
    text: str
    number: int  # of its column in the table, from 1
    group: str = ""  # what stands above it, over several columns
    name: str | None = None  # the user's own word for it; empty to leave the column out
    turned_from: int = 0  # the sheet's line, if the table lay on its side

    @property
    def words(self) -> str:
        return self.text if self.name is None else self.name

    @property
    def column(self) -> Column | None:
        return parse_heading(self.words)


@dataclass(frozen=True)
class Grid:
    """One table. `above` holds the rows of its title."""

    sheet: Sheet
    headings: list[Heading]
    rows: list[Row]
    above: list[Row] = field(default_factory=list)
    title: str = ""
    notes: tuple[str, ...] = ()
    is_turned: bool = False
    asks: bool = True  # False once the user has said to take it as it is headed
    findings: Findings = field(default_factory=Findings)

    @cached_property
    def is_tem(self) -> bool:
        return is_tem_header([heading.words for heading in self.headings])

    def column_under(self, heading: Heading) -> Column | None:
        """In a TEM table, some headings have another meaning."""
        return tem_column(heading.words) if self.is_tem else heading.column

    def place(self, *lines: int) -> str:
        """Such as "line 4", or "sheet 'A', rows 4, 9"."""
        word = "line" if self.sheet.delimiter else "row"
        names = [str(line) for line in lines]
        if self.is_turned:
            word, names = "column", [column_letters(line) for line in lines]
        place = f"{word}s {listed(names)}" if len(names) > 1 else f"{word} {listed(names)}"
        return place if self.sheet.delimiter else f"sheet {self.sheet.name!r}, {place}"

    def address(self, row: Row, index: int) -> str:
        """A cell's place in the file, such as "C5" or "North!C5"."""
        heading = self.headings[index]
        if self.is_turned:
            address = f"{column_letters(row.line)}{heading.turned_from}"
        else:
            address = f"{column_letters(heading.number)}{row.line}"
        return address if self.sheet.delimiter else f"{self.sheet.name}!{address}"

    def key(self, index: int) -> str:
        """What the user calls a column by: its heading if that will do, or else its number."""
        text = self.headings[index].text
        is_unique = sum(each.text.casefold() == text.casefold() for each in self.headings) == 1
        if text and is_unique and not text.isdecimal() and not set(text) & set(',;:"$`!\\'):
            return text
        return str(self.headings[index].number)

    def with_columns(self, indices: Sequence[int]) -> Self:
        def cut(rows: Iterable[Row]) -> list[Row]:
            kept = (Row(r.line, [r.cells[i] for i in indices if i < len(r.cells)]) for r in rows)
            return [row for row in kept if row.filled]

        headings = [self.headings[i] for i in indices]
        return replace(self, headings=headings, rows=cut(self.rows), above=cut(self.above))


def column_letters(number: int) -> str:
    """A for 1, and AA for 27."""
    letters = ""
    while number:
        number, last = divmod(number - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters
