"""The errors that a table gives for its values."""

import numpy as np

from emcore.checks import Array, InputError
from emcore.forward.survey import LN10
from emcore.io.tables.column import Column
from emcore.io.tables.questions import either
from emcore.io.tables.table import PLAUSIBLE, Table

_LEAST_TYPICAL_ERROR = 1e-3


def errors_of(table: Table, column: Column, values: Array) -> Array:
    """Degrees for a phase, and otherwise a fraction of `values`. NaN where none is given."""
    error = next((each for each in table.columns if _belongs(each, column)), None)
    if error is None:
        return np.full(len(table.rows), np.nan)
    errors = sizes(table, error)
    unit = _one_unit(table, error, errors)
    name = f"{column.quantity} error {column.mode}".strip()
    if table.grid.sheet.hides_percent and column.quantity == "rho" and not column.log:
        _ask_about_fractions(table, error, errors, name)
    if unit == "percent" or error.is_relative:
        if column.quantity == "phase":
            raise InputError(f"column {error.heading!r}: give phase errors in degrees")
        return errors / 100 if unit == "percent" else errors
    if log := error.log or column.log:
        return errors if log == "e" else errors * LN10
    scales = [column.scale(unit or own) for own in table.units(column)]
    if unit and None in scales:
        problem = f"column {error.heading!r}: {unit!r} is not a unit that is known for it"
        raise table.question(problem, *either(error, name, "-"))
    errors = errors * np.array(scales, float)
    if column.quantity == "phase":
        return errors
    relative = errors / values
    known = relative[np.isfinite(relative)]
    if not unit and known.size:
        if np.median(known) < _LEAST_TYPICAL_ERROR and column.quantity == "rho":
            names = [f"{name} (%)", f"relative {name}", f"log10 {name}", f"{name} (ohm m)"]
            problem = f"column {error.heading!r} is too small to be in Ω·m"
            raise table.question(problem, *either(error, *names))
        if np.median(known) > 10 and column.quantity != "rho":
            problem = f"column {error.heading!r} is far larger than the values themselves"
            raise table.question(problem, *either(error, f"{name} (%)", f"relative {name}"))
        whose = "ρa" if column.quantity == "rho" else f"the {column.label}"
        table.note(f"Column {error.heading!r} is taken to be in the unit of {whose}, not %.")
    return relative


def sizes(table: Table, error: Column) -> Array:
    """The numbers in a column of errors, where 0 is none."""
    errors = table.numbers(error)
    table.refuse(errors < 0, error, "is negative, which an error cannot be")
    table.refuse(errors > PLAUSIBLE[1], error, "is out of range")
    return np.where(errors == 0, np.nan, errors)


def _ask_about_fractions(table: Table, error: Column, errors: Array, name: str) -> None:
    if error.is_relative or error.log or error.unit not in ("", "percent"):
        return
    if 0 < np.nanmax(errors, initial=0) < 1:
        names = [f"relative {name}", f"{name} (%)", f"{name} (ohm m)"]
        problem = (
            f"column {error.heading!r} may hold fractions that are shown as per cent, "
            "which an xls or ods file does not tell us"
        )
        table.doubt(problem, *either(error, *names))


def _belongs(error: Column, column: Column) -> bool:
    owner = (column.quantity, column.mode, column.sounding)
    is_same = (error.quantity, error.mode, error.sounding) == owner
    return error.is_error and is_same and error.mn2 in (None, column.mn2)


def _one_unit(table: Table, error: Column, errors: Array) -> str:
    units = set(np.array(table.units(error))[np.isfinite(errors)].tolist())
    if len(units) > 1:
        mixed = "percentages with plain numbers" if "percent" in units else "units"
        raise InputError(f"column {error.heading!r} mixes {mixed}")
    return units.pop() if units else error.unit
