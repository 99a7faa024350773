"""The sites in one table, whatever its method."""

import re
from dataclasses import replace

from emcore.checks import InputError
from emcore.field.site import Site
from emcore.io.limits import MAX_ROWS, MAX_SITES, check_count
from emcore.io.tables.column import AXES, SPACINGS, Column
from emcore.io.tables.csem import csem_gather, find_offset
from emcore.io.tables.grid import Grid
from emcore.io.tables.mt import mt_site
from emcore.io.tables.numbers import shown
from emcore.io.tables.questions import either
from emcore.io.tables.remarks import ask_about_remarks
from emcore.io.tables.rows import position_label
from emcore.io.tables.soundings import soundings_in, title_in
from emcore.io.tables.table import Table
from emcore.io.tables.tem import tem_sites
from emcore.io.tables.ves import dc_sites, no_values
from emcore.io.tables.words import plain_words
from emcore.io.text import plain
from emcore.wording import capitalised

_SPACING = re.compile(r"\b(?:spacing|separation|distance)\b")


def sites_in(grid: Grid, name: str) -> list[Site]:
    """`name` serves for a sounding that the table does not tell from others."""
    table = Table(grid)
    if not table.find(*AXES):
        spacings = [c for c in table.unknown() if _SPACING.search(plain_words(c.heading))]
        if grid.is_turned:
            spacings = [Column("", index=0)]
        answers = either(spacings[0], "AB/2", "AB", "wenner") if spacings else []
        raise table.question(
            "no column of period, frequency or electrode spacing was found, nor of time with dB/dt",
            *answers,
        )
    if not table.rows:
        raise InputError("the table has a header but no rows of numbers")
    _note_rows_passed_over(table)
    if grid.is_tem:
        return list(tem_sites(table, name))
    soundings = soundings_in(table)
    check_count(len(soundings) * len(grid.headings), 10 * MAX_SITES, "columns in all the soundings")
    sites: list[Site] = []
    unfilled = []
    for own, part in soundings:
        check_count(len(part.rows), MAX_ROWS, "rows")
        is_number = own.isdecimal() and not any(c.index in part.used for c in table.find("station"))
        station = plain(f"{name} {own}" if is_number else own or name)
        found = _of_one_sounding(part, station)
        sites += found
        if not found:
            unfilled.append(station)
    if not sites:
        raise no_values(table)
    return (
        with_note(sites, f"No readings are given for {', '.join(unfilled)}.") if unfilled else sites
    )


def with_note(sites: list[Site], note: str) -> list[Site]:
    return [replace(site, notes=(*site.notes, note)) for site in sites]


def own_name(grid: Grid) -> str:
    """What a table among several calls itself: in a column of stations, a title or a heading."""
    for index, heading in enumerate(grid.headings):
        is_station = heading.column and heading.column.quantity == "station"
        if is_station and (name := shown(grid.rows[0].at(index))):
            return name
    named = [h.text for h in grid.headings if h.column and h.column.sounding]
    return grid.title or title_in(grid.above) or (named[0] if len(named) == 1 else "")


def _of_one_sounding(table: Table, station: str) -> list[Site]:
    time, spacing = table.first("period", "frequency"), table.first(*SPACINGS)
    if time and spacing:
        raise table.question(
            f"column {time.heading!r} makes this an MT table and {spacing.heading!r} a VES table",
            {time: "-"},
            {spacing: "-"},
        )
    ask_about_remarks(table)
    if spacing:
        return list(dc_sites(table, station))
    if not table.find("rho", "impedance"):
        if table.find("amplitude"):
            find_offset(table)
        _ask_about_unknown_readings(table)
        if table.find("offset"):
            return [csem_gather(table, station)]
    if time is None:
        offset = table.find("offset")[0]
        problem = f"column {offset.heading!r} does not say which spacing it is"
        raise table.question(problem, *({offset: name} for name in ("AB/2", "AB", "wenner")))
    return [mt_site(table, station)]


def _ask_about_unknown_readings(table: Table) -> None:
    """Beside phases alone, a column of numbers may well hold the sizes."""
    if table.find("amplitude", "real") or not table.find("phase"):
        return
    name = "amplitude" if table.find("offset") else "rho"
    for column in table.unknown():
        values = table.peek(column)
        if (values > 0).any() and (values[values > 0] % 1).any():
            problem = f"there are phases alone, unless column {column.heading!r} holds the sizes"
            table.doubt(problem, *either(column, name, "-"))


def _note_rows_passed_over(table: Table) -> None:
    axis = table.find(*AXES)[0]
    lines = [row.line for row in table.other_rows if not position_label(row, axis.index)]
    table.grid.findings.passed_over.update(lines)
    if lines:
        place = table.grid.place(*lines)
        verbs = "hold no readings, and are" if len(lines) > 1 else "holds no readings, and is"
        table.note(f"{capitalised(place)} {verbs} passed over.")
