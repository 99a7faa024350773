"""A file of tables, from its bytes to its sites.

1. `delimited` or `workbooks` gives sheets of cells, and `layout` finds the tables on them.
2. `answers` puts in the user's names for columns, and corrected values.
3. `beside` and `soundings` part the soundings; `ves`, `mt`, `csem` or `tem` reads each one.

Each step gives the truth or raises a question that `columns` can answer.
"""

from collections import Counter
from dataclasses import dataclass, field, replace

from emcore.checks import InputError, UnclearColumnsError
from emcore.field.site import Site
from emcore.io.limits import MAX_SITES, check_count
from emcore.io.tables.answers import Cells, Columns, Names, corrected, entries
from emcore.io.tables.beside import side_by_side
from emcore.io.tables.delimited import text_sheet
from emcore.io.tables.grid import Grid, Sheet
from emcore.io.tables.header import is_header
from emcore.io.tables.layout import bare, grids_on
from emcore.io.tables.numbers import shown
from emcore.io.tables.sites import own_name, sites_in, with_note
from emcore.io.tables.workbooks import is_workbook, workbook_sheets
from emcore.io.text import plain

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 5, 40
_NO_HEADER = (
    "no header row was found. A table needs one that names its columns, such as "
    "'AB/2, MN/2, rho_a', 'period_s, rho_a, phase_deg' or 'time (ms), dBdt (V/Am2)'"
)


@dataclass
class TableFile:
    """A file as it was understood: its tables, and its sites or what stands in their way."""

    grids: list[Grid] = field(default_factory=list)
    sites: list[Site] = field(default_factory=list)
    problem: InputError | None = None
    at_fault: int = 0  # which of the tables has the problem


def read_tables(content: bytes, stem: str, columns: Columns, cells: Cells) -> TableFile:
    file = TableFile()
    try:
        sheets = workbook_sheets(content) if is_workbook(content) else [text_sheet(content)]
        _read(file, sheets, stem, Names.parsed(columns), cells)
    except InputError as error:
        file.sites, file.problem = [], error
        if isinstance(error, UnclearColumnsError):
            _complete(error, file, columns)
    return file


def _read(file: TableFile, sheets: list[Sheet], stem: str, names: Names, cells: Cells) -> None:
    file.grids = [grid for sheet in sheets for grid in _grids_for(sheet, names)]
    if file.grids:
        names.check_fit(file.grids)
    file.grids = corrected([names.applied(grid) for grid in file.grids], cells)
    headed = [grid for grid in file.grids if _is_headed(grid)]
    skipped = [grid.sheet.name for grid in file.grids if not _is_headed(grid)]
    if not file.grids or not (headed or any(h.column for h in file.grids[0].headings)):
        known = "this is none of the formats that are read, and " if sheets[0].delimiter else ""
        raise UnclearColumnsError(known + _NO_HEADER)
    file.grids = headed or file.grids[:1]
    _read_grids(file, stem)
    if not file.sites:
        raise InputError("there are no rows of numbers")
    if headed and skipped:
        listed = ", ".join(repr(name) for name in dict.fromkeys(skipped))
        file.sites = with_note(file.sites, f"Not read, for want of a known header: sheet {listed}.")


def _read_grids(file: TableFile, stem: str) -> None:
    """A sounding is named by its sheet if there are several, and then by its place on it."""
    parts = [(i, part) for i, grid in enumerate(file.grids) for part in side_by_side(grid)]
    counts = Counter(part.sheet.name for _, part in parts)
    seen: Counter[str] = Counter()
    for index, part in parts:
        file.at_fault = index
        seen[part.sheet.name] += 1
        if not part.rows and len(parts) > 1:
            continue
        sheet = plain(part.sheet.name) if len(counts) > 1 else ""
        name = sheet or stem
        if counts[part.sheet.name] > 1:
            number = str(seen[part.sheet.name])
            name = plain(own_name(part)) or (number if sheet else f"{stem} {number}")
        for site in sites_in(part, name):
            if sheet and site.station != sheet:
                site = replace(site, station=f"{sheet} {site.station}")
            file.sites.append(site)
        check_count(len(file.sites), 10 * MAX_SITES, "soundings")


def _grids_for(sheet: Sheet, names: Names) -> list[Grid]:
    """A name for every column may count the numbers in a row, where the header is not as wide."""
    grids, count = grids_on(sheet), len(names.in_order)
    if count and all(len(grid.headings) != count for grid in grids):
        return [grid for grid in bare(sheet) if len(grid.headings) == count] or grids
    return grids


def _is_headed(grid: Grid) -> bool:
    texts = [heading.words for heading in grid.headings]
    return is_header([*texts, "rho"] if grid.is_turned else texts)


def _complete(error: UnclearColumnsError, file: TableFile, columns: Columns) -> None:
    """Give a question the first rows of its table, and make each answer whole."""
    if file.grids and len(file.grids[file.at_fault].headings) <= _PREVIEW_COLUMNS:
        grid = file.grids[file.at_fault]
        error.preview = tuple(
            [shown(row.at(index))[:20] for index in range(len(grid.headings))]
            for row in grid.rows[:_PREVIEW_ROWS]
        )
    error.question = str(error)
    error.answers = tuple(", ".join([*entries(columns), answer]) for answer in error.answers)
    if error.answers:
        options = " or ".join(f'"{answer}"' for answer in error.answers)
        error.args = (f"{error}. Answer with --columns {options}",)
