"""TEM soundings from a table of times and decays. What it says of the system is used too."""

from dataclasses import replace
from typing import Any

import numpy as np

from emcore.checks import Array, InputError
from emcore.field.tem.moment import Moment
from emcore.field.tem.settings import with_settings
from emcore.field.tem.site import TEMSite
from emcore.io.csv_writer import unguarded
from emcore.io.formats.scan import number_or_nan
from emcore.io.formats.tem.gates import checked_moment, named, waveform_fields
from emcore.io.limits import MAX_SITES, check_count
from emcore.io.tables.column import POSITIONS, Column
from emcore.io.tables.errors import errors_of
from emcore.io.tables.grid import Row
from emcore.io.tables.numbers import is_missing, shown
from emcore.io.tables.positions import position_of
from emcore.io.tables.questions import either
from emcore.io.tables.roles import check_distinct
from emcore.io.tables.table import Table
from emcore.io.tables.units import DECAY_UNITS, unit_name
from emcore.io.tables.unused import ask_about_unused, note_unused, rejected
from emcore.io.text import plain

_USUAL_UNITS = ("V/Am2", "nV/Am2", "V/A", "uV/A", "nT/s")
_TIME_UNITS = ("s", "ms", "us")
_NUMBERS = ("ramp", "turns", "current", "repetition", "receiver area")
_IN_USE = ("used", "outlier", "missing")


def tem_sites(table: Table, name: str) -> list[TEMSite]:
    check_distinct(table.columns, table.grid)
    ask_about_unused(table)
    soundings = _soundings(table)
    check_count(len(soundings), MAX_SITES, "sites")
    sites = []
    for own, rows in soundings.items():
        station = plain(own if own and table.find("station") else f"{name} {own}")
        sites.append(_site(table.part(rows), station))
    return sites


def _soundings(table: Table) -> dict[str, list[Row]]:
    """By name, or else by place; and afresh wherever the times start again within a moment."""
    keys = table.find("station")[:1] or table.find(*POSITIONS)
    groups = _grouped(table, keys)
    if keys and keys[0].quantity == "station":
        table.use(keys[0])
    else:
        groups = {str(i) if len(groups) > 1 else "": g for i, g in enumerate(groups.values(), 1)}
    if table.find("moment"):
        return groups
    soundings = {}
    for name, rows in groups.items():
        time = table.part(rows).peek(table.find("time")[0])
        steps = np.diff(time) * np.sign(np.nansum(np.sign(np.diff(time))) + 0.5)
        runs = np.split(np.arange(len(rows)), np.flatnonzero(steps <= 0) + 1)
        if len(runs) == 1 or min(map(len, runs)) < 3:
            soundings[name] = rows
            continue
        table.note(
            f"The times start again at {table.grid.place(*(rows[run[0]].line for run in runs[1:]))}"
            ", which is taken to start another sounding. A column headed moment would join them."
        )
        for number, run in enumerate(runs, 1):
            soundings[f"{name} {number}".strip()] = [rows[index] for index in run]
    return soundings


def _grouped(table: Table, columns: list[Column]) -> dict[str, list[Row]]:
    """A blank repeats the name above."""
    groups: dict[str, list[Row]] = {}
    name = ""
    for row in table.rows:
        name = " ".join(_text(row, column) for column in columns).strip() or name
        groups.setdefault(name, []).append(row)
    return groups


def _text(row: Row, column: Column) -> str:
    cell = row.at(column.index)
    return "" if is_missing(cell) else unguarded(shown(cell))


def _site(table: Table, station: str) -> TEMSite:
    moments, guesses = [], dict[str, str]()
    for column in table.find("moment"):
        table.use(column)
    for name, rows in _grouped(table, table.find("moment")).items():
        part = table.part(rows)
        moments.append(replace(_moment(part, guesses), name=plain(name)))
        table.notes, table.used = part.notes, part.used
    if all(np.isnan(moment.values).all() for moment in moments):
        raise InputError(f"{station} has no values of dB/dt")
    position: dict[str, Any] = position_of(table)
    note_unused(table)
    is_named = all(moment.name for moment in moments)
    return TEMSite(
        station=station,
        moments=tuple(moments) if is_named and len(moments) < 3 else named(moments),
        guesses=guesses,
        from_instrument=False,
        notes=tuple(table.notes),
        **position,
    )


def _moment(table: Table, guesses: dict[str, str]) -> Moment:
    time_column, column = table.find("time")[0], table.find("dbdt")[0]
    time = _in_seconds(table, time_column)
    table.refuse(np.isnan(time), time_column, "is missing")
    units, values = _units(table, column), table.numbers(column)
    table.refuse(np.abs(values) > 1e30, column, "is out of range")
    with np.errstate(divide="ignore", invalid="ignore"):
        size = np.abs(values) * (column.scale() or 1)
        error = np.abs(values) * errors_of(table, column, size)
    width = np.zeros(time.size)
    for own in table.find("width"):
        width = np.nan_to_num(_in_seconds(table, own))
    flagged, is_screened = _flags(table)
    order = np.argsort(time, kind="stable")
    table.draw(
        table.grid.title, time, np.abs(values), ("Time (s)", "|dB/dt|"), np.arange(time.size)
    )
    moment = checked_moment(
        time[order],
        np.where(rejected(table), np.nan, values)[order],
        error[order],
        width=width[order],
        flagged=flagged[order],
        is_screened=is_screened,
        loop=None,
        receiver=(0.0, 0.0),
        units=units,
        **_system(table),
    )
    settings = _settings(table)
    if "receiver" not in settings:
        guesses["receiver"] = "The table does not place the receiver, so it is taken as central."
    if not table.find("ramp", "waveform"):
        guesses["ramp_us"] = "The table gives no ramp: set it if you know it."
    elif not table.find("time zero", "waveform"):
        guesses["time_zero"] = "The table does not state its time zero: the ramp's end is assumed."
    return with_settings([moment], settings)[0]


def _in_seconds(table: Table, column: Column) -> Array:
    scales = np.array([column.scale(unit) if unit else None for unit in table.units(column)], float)
    numbers = table.numbers(column)
    if (np.isnan(scales) & (np.nan_to_num(numbers) != 0)).any():
        names = (f"{column.quantity} ({unit})" for unit in _TIME_UNITS)
        problem = f"column {column.heading!r} names no unit of time that is known"
        raise table.question(problem, *either(column, *names))
    return numbers * np.nan_to_num(scales)


def _units(table: Table, column: Column) -> str:
    stated = set(table.units(column)) - {""} or {unit_name(_constant(table, "dbdt unit"))}
    if len(stated) > 1:
        raise InputError(f"column {column.heading!r} mixes units")
    if (unit := stated.pop()) not in DECAY_UNITS:
        names = (f"dbdt ({unit})" for unit in _USUAL_UNITS)
        problem = f"column {column.heading!r} names no unit of dB/dt or voltage that is known"
        raise table.question(problem, *either(column, *names))
    for error in (each for each in table.columns if each.is_error and each.unit in DECAY_UNITS):
        if not column.unit or _without_prefix(error.unit) != _without_prefix(unit):
            raise InputError(f"columns {column.heading!r} and {error.heading!r} need like units")
    return DECAY_UNITS[unit]


def _without_prefix(unit: str) -> str:
    return DECAY_UNITS[unit].partition("V")[2]


def _flags(table: Table) -> tuple[Array, bool]:
    """Our own tables say which gates were used, and that holds."""
    for column in table.find("status"):
        words = np.array([_text(row, column) for row in table.rows])
        if np.isin(words, [*_IN_USE, "masked", "culled"]).all():
            table.use(column)
            return ~np.isin(words, _IN_USE), True
    return np.zeros(len(table.rows), bool), False


def _constant(table: Table, quantity: str) -> str:
    """The one text that a column has for this moment, though it may leave most rows blank."""
    if not (column := table.first(quantity)):
        return ""
    table.use(column)
    texts = list({_text(row, column) for row in table.rows} - {""})
    if len(texts) > 1:
        raise InputError(
            f"column {column.heading!r} changes within a sounding. Tell its parts apart in a "
            "column headed moment or station"
        )
    return texts[0] if texts else ""


def _number(table: Table, quantity: str) -> float | None:
    if not _constant(table, quantity):
        return None
    column = table.find(quantity)[0]
    if quantity == "ramp":
        return float(np.nanmax(_in_seconds(table, column)))
    table.numbers(column)  # refuses what is no number
    return float(np.nanmax(np.nan_to_num(table.peek(column), nan=-np.inf)))


def _pairs(table: Table, quantity: str) -> Array:
    values = np.array([number_or_nan(word) for word in _constant(table, quantity).split()])
    if values.size % 2 or np.isnan(values).any():
        raise InputError(f"the {quantity} must be pairs of numbers, with blanks between them")
    return values.reshape(-1, 2)


def _system(table: Table) -> dict[str, Any]:
    """Keywords of `Moment`."""
    fields: dict[str, Any] = {"time_zero": "end"}
    for quantity in _NUMBERS:
        if (value := _number(table, quantity)) is not None:
            fields[quantity.replace(" ", "_")] = value
    if (points := _pairs(table, "waveform")).size:
        fields |= waveform_fields(*points.T)
    return fields | {"low_pass": tuple(map(tuple, _pairs(table, "low pass").tolist()))}


def _settings(table: Table) -> dict[str, Any]:
    """Those columns that are written as the import settings are."""
    settings: dict[str, Any] = {
        "loop": _constant(table, "loop"),
        "receiver": _constant(table, "receiver"),
        "time_zero": _constant(table, "time zero").lower(),
    }
    if np.isfinite(number_or_nan(settings["loop"])):
        column = table.find("loop")[0]
        problem = f"column {column.heading!r} could be the side of a square or a radius"
        raise table.question(problem, *either(column, "loop side (m)", "loop radius (m)"))
    if side := _number(table, "loop side"):
        settings["loop"] = side, side
    elif radius := _number(table, "loop radius"):
        settings["loop"] = f"radius {radius}"
    return {name: value for name, value in settings.items() if value}
