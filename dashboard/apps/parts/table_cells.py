"""A table as it was understood, in the form that `CellGrid` shows."""

from collections.abc import Collection
from typing import Any

from emcore.io.tables.grid import Grid, Heading, Row, column_letters
from emcore.io.tables.numbers import shown

_MEANINGS = {
    "Not used": "-",
    "AB/2 (m)": "AB/2",
    "MN/2 (m)": "MN/2",
    "AB (m)": "AB",
    "MN (m)": "MN",
    "Wenner spacing (m)": "wenner",
    "AB/2 (ft)": "AB/2 (ft)",
    "MN/2 (ft)": "MN/2 (ft)",
    "ρa (Ω·m)": "rho",
    "log10 ρa": "log10 rho",
    "Error of ρa (Ω·m)": "rho error (ohm m)",
    "Error of ρa (%)": "rho error (%)",
    "Error of log10 ρa": "log10 rho error",
    "K, the geometric factor": "K",
    "Resistance, V/I (Ω)": "resistance",
    "Resistance, V/I (mΩ)": "resistance (milliohm)",
    "Voltage (mV)": "V (mV)",
    "Voltage (V)": "V (V)",
    "Current (mA)": "I (mA)",
    "Current (A)": "I (A)",
    "Self-potential, already taken off": "SP",
    "Self-potential, to take off": "SP to subtract",
    "Period (s)": "period",
    "Frequency (Hz)": "frequency",
    "Phase (°)": "phase",
    "Error of phase (°)": "phase error",
    **{
        f"{label}, {mode}": f"{name} {mode}"
        for mode in ("xy", "yx")
        for label, name in (
            ("ρa", "rho"),
            ("Error of ρa", "rho error"),
            ("Phase", "phase"),
            ("Error of phase", "phase error"),
        )
    },
    **{
        f"{label} Z{element}": f"{label} Z{element}"
        for element in ("xy", "yx", "xx", "yy")
        for label in ("Re", "Im", "Error of")
    },
    "CSEM offset (m)": "offset",
    "CSEM amplitude": "amplitude",
    "Error of amplitude (%)": "amplitude error (%)",
    "Source depth (m)": "source depth",
    "Receiver depth (m)": "receiver depth",
    **{f"TEM time ({unit})": f"time ({unit})" for unit in ("s", "ms", "µs")},
    **{
        f"TEM decay, {unit}": f"dbdt ({unit})"
        for unit in ("V/Am²", "nV/Am²", "V/A", "µV/A", "nT/s")
    },
    "Error of the decay": "dbdt error",
    "Error of the decay (%)": "dbdt error (%)",
    "Side of the loop (m)": "loop side (m)",
    "Radius of the loop (m)": "loop radius (m)",
    "Name of the sounding": "station",
    "Latitude": "latitude",
    "Longitude": "longitude",
    "Easting (m)": "easting",
    "Northing (m)": "northing",
    "Elevation (m)": "elevation",
}
# A name without a unit would keep the heading's, which is not what these labels say.
_WITH_UNIT = {
    **{name: f"{name} (m)" for name in ("AB/2", "MN/2", "AB", "MN", "wenner", "offset")},
    "rho": "rho (ohm m)",
    "resistance": "resistance (ohm)",
    "period": "period (s)",
    "frequency": "frequency (Hz)",
    "phase": "phase (deg)",
}


def cell_table(
    grid: Grid, rows: list[Row], changed: Collection[str], is_read: bool
) -> dict[str, Any]:
    """`changed` are the addresses of corrected cells."""
    return {
        "columns": [_column(grid, heading, is_read) for heading in grid.headings],
        "rows": [_row(grid, row, changed) for row in rows],
    }


def _column(grid: Grid, heading: Heading, is_read: bool) -> dict[str, Any]:
    found = grid.findings.meanings.get(heading.number, "")
    column = grid.column_under(heading)
    if not (found or is_read) and column:  # the reader stopped before it came to this one
        found = column.label
    options = {found or ("(not used)" if is_read else "(not known)"): ""}
    value = heading.name or "-"
    if heading.name is None:
        value = ""
    else:
        options = {"As it is headed": ""}
    for label, name in _MEANINGS.items():
        options[label] = _WITH_UNIT.get(name, name) if heading.text else name
    if value not in options.values():
        options[value] = value
    title = heading.text or str(heading.number)
    return {"heading": title, "options": list(options.items()), "value": value}


def _row(grid: Grid, row: Row, changed: Collection[str]) -> dict[str, Any]:
    addresses = [grid.address(row, index) for index in range(len(grid.headings))]
    doubts = dict.fromkeys(grid.findings.doubts.get(row.line, ()))
    kind = "passed-over" if row.line in grid.findings.passed_over else ""
    return {
        "label": column_letters(row.line) if grid.is_turned else str(row.line),
        "cells": [(at, shown(row.at(i))[:200], at in changed) for i, at in enumerate(addresses)],
        "remark": "; ".join(doubts),
        "kind": "doubtful" if doubts else kind,
    }
