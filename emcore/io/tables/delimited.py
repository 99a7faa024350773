"""Text as a sheet of cells."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from emcore.io.limits import MAX_SHEET_ROWS, check_count
from emcore.io.tables.grid import TITLE_LINES, Row, Sheet
from emcore.io.tables.header import is_header, is_numbers
from emcore.io.tables.headings import parse_heading
from emcore.io.tables.numbers import SPREADSHEET_ERROR, Cell, is_number
from emcore.io.tables.units import is_unit
from emcore.io.text import decode_lines, is_in_a_code_page

_COMMENT = "#%!"
LONGEST_LINE = 20_000
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|])"[^",;\t|][^"]*$')
_CODE_PAGES = ("cp1251", "cp1254", "cp1253")  # Russian, Turkish, and Greek for its ρ and Ω


def text_sheet(content: bytes) -> Sheet:
    """Split as its header is, or else as its first line of numbers is."""
    lines = _decoded(content)
    delimiter = _delimiter(lines)
    if not delimiter:
        return Sheet([], delimiter=",")
    # Comments count, since each is searched for a header.
    check_count(sum(bool(line.strip(f" {delimiter}")) for line in lines), MAX_SHEET_ROWS, "rows")
    rows = []
    for number, line in enumerate(lines, 1):
        cells = _header_cells(lines, number - 1, delimiter)
        if not cells and _is_content(line):
            cells = _split(line, delimiter)
        if any(cells):
            rows.append(Row(number, list[Cell](cells)))
    taken = {row.line for row in rows}
    others = (line for number, line in enumerate(lines[:TITLE_LINES], 1) if number not in taken)
    comments = tuple(line.strip(_COMMENT + " ")[:200] for line in others if line.strip())
    return Sheet(rows, delimiter=delimiter, comments=comments)


def _decoded(content: bytes) -> list[str]:
    """Text that is not Unicode is taken in the code page that makes sense of most headings."""
    if not is_in_a_code_page(content):
        return cells_rejoined(decode_lines(content))
    versions = [content, *(content.decode(page, "replace").encode() for page in _CODE_PAGES)]
    return max((cells_rejoined(decode_lines(each)) for each in versions), key=_known_headings)


def cells_rejoined(lines: list[str]) -> list[str]:
    """A quoted cell may hold line breaks. The lines that it took are left empty."""
    for start, line in enumerate(lines):
        end = start + 1
        while end < min(start + 10, len(lines)) and _OPEN_QUOTE.search(line[-LONGEST_LINE:]):
            line, end = f"{line} {lines[end]}", end + 1
            if line.count('"') % 2 == 0:
                lines[start:end] = [line] + [""] * (end - start - 1)
                break
    return lines


def _known_headings(lines: list[str]) -> int:
    delimiter = _delimiter(lines) or ","
    rows = (_split(line[:LONGEST_LINE], delimiter) for line in lines[:TITLE_LINES])
    return sum(parse_heading(cell) is not None for cells in rows for cell in cells)


def _delimiter(lines: list[str]) -> str:
    return _header_delimiter(lines) or _number_delimiter(lines)


def _header_delimiter(lines: list[str]) -> str:
    for start in range(min(len(lines), TITLE_LINES)):
        for delimiter in "\t;,| ":
            if _header_cells(lines, start, delimiter):
                return delimiter
    return ""


def _number_delimiter(lines: list[str]) -> str:
    for line in filter(_is_content, lines[:TITLE_LINES]):
        for delimiter in "\t; ,|":  # blanks come before commas, which may be decimal marks
            if is_numbers(_split(line[:LONGEST_LINE], delimiter)):
                return delimiter
    return ""


def _header_cells(lines: list[str], index: int, delimiter: str) -> list[str]:
    """The line's cells if it is a header, which may be written as a comment. Else none."""
    line = lines[index].lstrip(_COMMENT + " ")[:LONGEST_LINE]
    if len(re.findall(r"[^\W\deE]", line)) < 2:
        return []
    if delimiter != " ":
        if lines[index].startswith(f"#{delimiter}"):  # the heading of the readings' numbers
            line = lines[index][:LONGEST_LINE]
        cells = _split(line, delimiter)
        return cells if is_header(cells) else []
    for cells in _splits_at_blanks(line):
        if is_header(cells):
            below = next(filter(_is_content, islice(lines, index + 1, None)), "")
            words = _split(below, " ")
            is_prose = not any(map(is_number, words)) and sum(map(is_unit, words)) < len(words) / 3
            if len(cells) == len(words) and not is_prose:
                return cells
    return []


def _splits_at_blanks(header: str) -> Iterator[list[str]]:
    for words in header.split(), re.split(r"\s{2,}|\t", header.strip()):
        cells: list[str] = []
        for word in words:  # `rho (ohm m)` is one heading
            is_open = cells and re.search(r"[(\[][^)\]]*$", cells[-1][-80:])
            if is_open or (cells and word.startswith(("(", "["))):
                cells[-1] += f" {word}"
            else:
                cells.append(word)
        yield cells


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return re.sub(r"(?i)(ohms?|ω) m\b", r"\1-m", line).split()
    return split_at(line, delimiter)


def split_at(line: str, delimiter: str) -> list[str]:
    """The cells between commas or the like. A cell in quotes may hold the delimiter."""
    if line.count('"') == 1 and '"' in map(str.strip, line.split(delimiter)):  # a ditto mark
        return [field.strip() for field in line.split(delimiter)]
    try:
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        fields = line.split(delimiter)
    return [field.strip() for field in fields]


def _is_content(line: str) -> bool:
    line = line.strip()
    return bool(line) and (line[0] not in _COMMENT or bool(SPREADSHEET_ERROR.match(line)))
