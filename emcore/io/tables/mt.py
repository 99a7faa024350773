"""An MT site from a table of apparent resistivities and phases, or of impedances."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from emcore.checks import Array, InputError
from emcore.field.mt import MTSite
from emcore.forward.mt1d import MTSurvey
from emcore.io.tables.errors import errors_of
from emcore.io.tables.impedances import ELEMENTS, Tensor, impedances
from emcore.io.tables.numbers import shown
from emcore.io.tables.positions import position_of
from emcore.io.tables.questions import without_rho
from emcore.io.tables.roles import check_distinct
from emcore.io.tables.table import Table
from emcore.io.tables.unused import ask_about_unused, note_unused, rejected
from emcore.io.tables.values import phase_values, positive_values

_MODES = {"te": "xy", "tm": "yx"}


def mt_site(table: Table, station: str) -> MTSite:
    check_distinct(table.columns, table.grid)
    ask_about_unused(table)
    axis = table.first("period") or table.find("frequency")[0]
    period = positive_values(table, axis, required=True)
    if axis.quantity == "frequency":
        period = period**-1
    is_bare_t = re.match(r"t\b", axis.heading, re.I) and not axis.is_named
    if is_bare_t and not table.find("phase", "impedance"):
        problem = f"column {axis.heading!r} could be TEM times rather than MT periods"
        raise table.question(problem, {axis: "period"})
    has_curves = table.find("rho") or not table.find("impedance")
    tensor = _from_curves(table, period) if has_curves else impedances(table, period)
    tensor.impedance[rejected(table)] = np.nan
    if np.isnan(tensor.impedance).all():
        raise InputError("the columns of apparent resistivity and phase hold no values")
    rows = np.arange(period.size)
    if elements := _element_of_each_row(table):
        rows, tensor = _gathered(tensor, period, elements)
    period = period[rows]
    position = position_of(table)
    note_unused(table)
    site = MTSite(
        station=station,
        period=period,
        impedance=tensor.impedance,
        error=tensor.error,
        phase_error=tensor.phase_error,
        rotation=np.zeros(period.size),
        units=tensor.units,
        notes=tuple(table.notes),
    )
    summary = site.summary()
    for mode in ("xy", "yx"):
        rho = np.array(summary[f"rho_{mode}"], float)
        if np.isfinite(rho).any():
            table.draw(f"{station} {mode}", period, rho, ("Period (s)", "ρa (Ω·m)"), rows)
    site = replace(site, **position)  # type: ignore[arg-type]
    return site.select(np.argsort(period, kind="stable"))


def _from_curves(table: Table, period: Array) -> Tensor:
    columns = table.find("rho", "phase")
    modes = {column.mode for column in columns}
    if not columns:
        raise table.question(without_rho(table.grid))
    if (len(modes) > 1 and "" in modes) or len({c.sounding for c in table.find("rho")}) > 1:
        raise table.question(
            "the table has several curves: name each column with its mode, like rho_xy and phase_yx"
        )
    tensor = Tensor.empty(period.size)
    phase_error = tensor.error.copy()
    for mode in sorted(modes):
        at = (slice(None), *ELEMENTS.get(mode, ELEMENTS["xy"]))
        tensor.impedance[at], tensor.error[at], phase_error[at] = _one_mode(table, period, mode)
    return tensor._replace(phase_error=phase_error)


def _one_mode(table: Table, period: Array, mode: str) -> tuple[Array, Array, Array]:
    """The impedance, the error of its size, and that of its phase."""
    rho, rho_error, phase, degrees = np.full((4, period.size), np.nan)
    is_unfilled = np.zeros(period.size, bool)
    for column in table.find("rho", "phase"):
        if column.mode == mode and column.quantity == "rho":
            rho = positive_values(table, column)
            rho_error = errors_of(table, column, rho)
            is_unfilled = table.peek(column) == 0
        elif column.mode == mode:
            phase = phase_values(table, column)
            degrees = errors_of(table, column, phase)
    phase = np.where(is_unfilled & (phase == 0), np.nan, phase)
    no_rho, no_phase = np.isnan(rho), np.isnan(phase)
    if halves := (no_rho != no_phase).sum():
        table.note(
            f"{halves} of {period.size} periods have only one of apparent resistivity and "
            f"phase{f' in {mode}' if mode else ''}; that one is used."
        )
    if (~no_rho & ~no_phase & (np.isnan(rho_error) != np.isnan(degrees))).any():
        table.note("Where only ρa or only phase has an error, the other's follows it.")
    # A part that was not measured gets a stand-in, and an infinite error that keeps it unused.
    stand_in = 1.0 if no_rho.all() else np.nanmedian(rho)
    quadrant = -135 if mode == "yx" and not (phase > 0).any() else 45
    z = MTSurvey(period).impedance(
        np.where(no_rho, stand_in, rho), np.where(no_phase, quadrant, phase)
    )
    relative = np.where(np.isnan(rho_error), np.radians(degrees), rho_error / 2)
    degrees = np.where(np.isnan(degrees), np.degrees(relative), degrees)
    return (
        np.where(no_rho & no_phase, np.nan, z),
        np.where(no_rho, np.inf, relative * np.abs(z)),
        np.where(no_phase, np.inf, degrees),
    )


def _element_of_each_row(table: Table) -> list[str]:
    """Where a column says which element or mode each row holds."""
    column = table.first("component")
    if column is None or any(each.mode for each in table.columns):
        return []
    names = [re.sub("^z", "", shown(cell).lower()) for cell in table.cells(column)]
    elements = [_MODES.get(name, name) for name in names]
    if len(set(elements)) == 1:
        return []
    table.refuse(~np.isin(elements, list(ELEMENTS)), column, "is not one of xy, yx, xx, yy, TE, TM")
    table.use(column)
    return elements


def _gathered(tensor: Tensor, period: Array, elements: list[str]) -> tuple[Array, Tensor]:
    """The first row of each period, and the tensors that its rows make together."""
    seen: Counter[tuple[float, str]] = Counter()
    slots: dict[tuple[float, int], dict[str, int]] = {}
    for row, key in enumerate(zip(period.tolist(), elements, strict=True)):
        seen[key] += 1
        slots.setdefault((key[0], seen[key]), {})[key[1]] = row

    def gather(values: Array) -> Array:
        whole = np.full((len(slots), 2, 2), np.nan, values.dtype)
        for slot, rows in enumerate(slots.values()):
            for element, row in rows.items():
                whole[slot, *ELEMENTS[element]] = values[row, 0, 1]
        return whole

    first_rows = np.array([min(rows.values()) for rows in slots.values()])
    phase_error = None if tensor.phase_error is None else gather(tensor.phase_error)
    return first_rows, Tensor(
        gather(tensor.impedance), gather(tensor.error), phase_error, tensor.units
    )
