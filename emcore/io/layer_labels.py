"""A table of the user's words for layers: a row for each, with its site and its number."""

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from emcore.checks import InputError
from emcore.io.csv_writer import unguarded
from emcore.io.limits import MAX_SHEET_ROWS, check_count
from emcore.io.tables.grid import TITLE_LINES, Row
from emcore.io.tables.numbers import shown
from emcore.io.tables.workbooks import is_workbook, workbook_sheets
from emcore.io.text import decode_lines, is_in_a_code_page, plain

MAX_LABELS_BYTES = 2**21
_HEADINGS = {
    "site": ("site", "station", "sounding", "name"),
    "layer": ("layer", "layer number", "layer no"),
    "label": ("label", "lithology", "description", "interpretation"),
}
_OF_A_WHOLE_MODEL = "bottom m"  # our own layer table has it, and a row for every layer


class LabelTable(NamedTuple):
    """Each site's labels by layer, counted from 1. If `is_whole`, it lists all their layers."""

    labels: dict[str, dict[int, str]]
    is_whole: bool
    notes: tuple[str, ...] = ()


def parse_labels(content: bytes, name: str) -> LabelTable:
    """From CSV or a workbook, with the columns site, layer and label."""
    try:
        check_count(len(content), MAX_LABELS_BYTES, "bytes")
        for rows in _readings(content):
            for index, row in enumerate(rows[:TITLE_LINES]):
                headings = [re.sub(r"[\W_]+", " ", shown(c)).strip().lower() for c in row.cells]
                if columns := _columns(headings):
                    labels = _labels(rows[index + 1 :], columns, len(headings))
                    return LabelTable(labels, _OF_A_WHOLE_MODEL in headings, _notes(content))
        raise InputError("a table of labels needs the columns site, layer and label")
    except InputError as error:
        raise InputError(f"{plain(name)}: {error}") from None


def _notes(content: bytes) -> tuple[str, ...]:
    if is_workbook(content) or not is_in_a_code_page(content):
        return ()
    return ("it is not UTF-8, so check the letters of the labels, or save it as that.",)


def _readings(content: bytes) -> Iterator[list[Row]]:
    """Each sheet of a workbook, or the text as split by each delimiter."""
    if is_workbook(content):
        yield from (sheet.rows for sheet in workbook_sheets(content))
        return
    lines = decode_lines(content)
    check_count(len(lines), MAX_SHEET_ROWS, "lines")
    fault = ""
    for delimiter in ",;\t|":
        text = io.StringIO("\n".join(lines))
        reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            yield [Row(reader.line_num, list(cells)) for cells in reader]
        except csv.Error:
            fault = fault or f"line {reader.line_num}: a quotation mark is out of place or missing"
    if fault:
        raise InputError(fault)


def _columns(headings: list[str]) -> list[int]:
    found = [[headings.index(w) for w in words if w in headings] for words in _HEADINGS.values()]
    return [each[0] for each in found] if all(found) else []


def _labels(rows: list[Row], columns: list[int], width: int) -> dict[str, dict[int, str]]:
    labels: dict[str, dict[int, str]] = {}
    for row in rows:
        site, layer, label = (unguarded(" ".join(shown(row.at(i)).split())) for i in columns)
        if not (layer or label):
            continue
        if any(shown(cell).strip() for cell in row.cells[width:]):
            raise InputError(
                f"line {row.line} has more cells than there are headings: put quotation marks "
                "around a label that has a comma"
            )
        if not re.fullmatch(r"[1-9][0-9]?([.,]0*)?", layer):
            raise InputError(f"line {row.line}: layers count from 1, and {layer!r:.30} is not one")
        if not site:
            raise InputError(f"line {row.line} names no site")
        if labels.setdefault(site, {}).setdefault(int(re.split("[.,]", layer)[0]), label) != label:
            raise InputError(f"line {row.line}: layer {layer} of {plain(site)} has two labels")
    if not labels:
        raise InputError("it has no rows under its headings")
    return labels
