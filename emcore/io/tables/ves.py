"""Resistivity soundings from a table."""

import re
from dataclasses import replace

import numpy as np

from emcore.checks import Array, InputError
from emcore.field.dc import DCSite
from emcore.io.tables import agreement, meter
from emcore.io.tables.column import METERED, SPACINGS, Column
from emcore.io.tables.each_mn import has_a_column_for_each_mn, in_one_column
from emcore.io.tables.errors import errors_of
from emcore.io.tables.meter import Metered
from emcore.io.tables.positions import position_of
from emcore.io.tables.questions import without_rho
from emcore.io.tables.resistance_or_rho import sort_out_readings
from emcore.io.tables.roles import check_distinct
from emcore.io.tables.spacings import (
    Spread,
    mn2_from_k,
    refuse_electrode_positions,
    settled,
    spreads,
)
from emcore.io.tables.table import Table
from emcore.io.tables.unused import ask_about_unused, note_unused, rejected
from emcore.io.tables.values import positive_values
from emcore.io.text import plain

_FORMULAS = ". If it holds formulas, open the file in a spreadsheet and save it again"
_LABELS = ("AB/2 (m)", "ρa (Ω·m)")


def dc_sites(table: Table, station: str) -> list[DCSite]:
    refuse_electrode_positions(table)
    if has_a_column_for_each_mn(table):
        long, way, rho_a, error = in_one_column(table)
        source = table.find("rho", *METERED)[0]
        return [_site(long, station, way, rho_a, error, source)] if long.rows else []
    ways = spreads(table)
    sort_out_readings(table, ways)
    check_distinct(table.columns, table.grid)
    ask_about_unused(table)
    columns = [column for column in table.find("rho") if not np.isnan(table.peek(column)).all()]
    way, k, metered = _checked(table, ways, columns)
    if not columns and metered and np.isfinite(metered.resistance).any():
        if np.isnan(k).all():
            raise _without_mn(table)
        table.note("Apparent resistivity is worked out from V/I and the spacings.")
        own = _given_errors(table, metered)
        return [_site(table, station, way, k * metered.resistance, k * own, metered.columns[0])]

    # Soundings side by side share the spacings and the notes so far.
    columns = table.find("rho")
    table.used |= {c.index for c in table.columns if c.quantity == "rho" and c.sounding}
    sites = []
    for column in columns:
        own_table = table.part(table.rows)
        rho_a = positive_values(own_table, column)
        if np.isfinite(rho_a).any():
            name = plain(column.heading) if len(columns) > 1 else station
            error = errors_of(own_table, column, rho_a) * rho_a
            sites.append(_site(own_table, name, way, rho_a, error, column))
    if not (columns or metered):
        raise _without_readings(table)
    return sites


def no_values(table: Table) -> InputError:
    column = table.first("rho")
    if column is None:
        return InputError(f"the table holds no readings{_FORMULAS}")
    return InputError(f"column {column.heading!r} holds no values{_FORMULAS}")


def _checked(
    table: Table, ways: list[Spread], columns: list[Column]
) -> tuple[Spread, Array, Metered | None]:
    """The spacings, K and V/I, each checked against what else the sheet has."""
    k_column = table.first("k")
    sheet_k = _sheet_k(table, k_column, ways) if k_column else None
    rho = np.abs(table.peek(columns[0])) if len(columns) == 1 else None
    factors = [way.k for way in ways] if sheet_k is None else [sheet_k]
    implied = [] if rho is None else [rho / k for k in factors]
    metered = _metered(table, implied, is_source=not columns)

    if k_column and sheet_k is not None:
        way = settled(table, ways, sheet_k, "the sheet's K")
        if np.isnan(way.mn2).all():
            way, k = replace(way, mn2=mn2_from_k(table, way.ab2, sheet_k)), sheet_k
        else:
            k = way.k
            agreement.check_k(table, k_column, sheet_k, way)
        if rho is not None and metered:
            slack = metered.slack + table.rounding(k_column)
            agreement.check_rho(table, columns[0], rho, sheet_k, metered._replace(slack=slack))
    elif rho is not None and metered:
        implied_k = _implied_k(rho, metered, ways)
        way = settled(table, ways, implied_k, "the ratio of ρa to V/I")
        k = agreement.formula_used(table, implied_k, way)
        agreement.check_rho(table, columns[0], rho, k, metered)
    else:
        way = settled(table, ways, None, "")
        k = way.k
    if np.isnan(way.mn2).all():
        table.note("There is no MN/2 column, so the array is taken as ideal Schlumberger.")
    return way, k, metered


def _metered(table: Table, implied: list[Array], is_source: bool) -> Metered | None:
    """V/I. Where ρa is to come from it, V and I with their units go before a written R."""
    units = [table.has_unit(column) for column in table.find("voltage", "current")]
    volts_suffice = bool(table.find("voltage") and table.find("current") and all(units))
    written = meter.from_resistances(table, is_source and not volts_suffice)
    uses_volts = is_source and (volts_suffice or not written)
    expected = [*implied, written.resistance] if written else implied
    volts = meter.from_volts(table, uses_volts, expected)
    if written and volts:
        agreement.check_resistance(table, written, volts)
    return volts if uses_volts else written or volts


def _sheet_k(table: Table, column: Column, ways: list[Spread]) -> Array:
    """In m. Without a unit of its own, K has that of the spacings, unless only metres fit."""
    k = table.peek(column)
    k = np.where(k > 0, k, np.nan)
    table.use(column, "K (check)")
    if table.has_unit(column):
        return k
    axis = table.find(*SPACINGS)[0]
    scales = (axis.scale(table.units(axis)[0]) or 1.0, 1.0)
    return k * max(scales, key=lambda scale: max(way.fit(scale * k) for way in ways))


def _implied_k(rho: Array, metered: Metered, ways: list[Spread]) -> Array:
    k = rho / metered.resistance
    scales = (1.0,) if metered.has_units else (1.0, 1e-3, 1e3)
    return k * max(scales, key=lambda scale: max(way.fit(scale * k) for way in ways))


def _given_errors(table: Table, metered: Metered) -> Array:
    """A meter's deviation in per cent holds for V/I, and so for ρa."""
    for error in table.columns:
        if error.is_error and (error.is_relative or "percent" in table.units(error)):
            owner = replace(error, is_error=False, unit="")
            return errors_of(table, owner, metered.resistance) * metered.resistance
    return metered.error


def _site(
    table: Table, name: str, way: Spread, rho_a: Array, error: Array, source: Column
) -> DCSite:
    rho_a = np.where(rejected(table), np.nan, rho_a)
    if gaps := np.isnan(rho_a).sum():
        table.note(f"{gaps} of {rho_a.size} rows have no apparent resistivity.")
    position = position_of(table, source)
    note_unused(table)
    table.draw(name, way.ab2, rho_a, _LABELS, np.arange(rho_a.size))
    site = DCSite(station=name, ab2=way.ab2, mn2=way.mn2, rho_a=rho_a, error=error)
    return replace(site, notes=tuple(table.notes), **position)  # type: ignore[arg-type]


def _without_mn(table: Table) -> InputError:
    return table.question(
        "voltages and resistances need MN/2 or K, to give apparent resistivities: "
        'name its column, or give one value for all rows, such as "MN/2 = 0.5"'
    )


def _without_readings(table: Table) -> InputError:
    numeric = [column for column in table.unknown() if np.isfinite(table.peek(column)).any()]
    answers = [dict.fromkeys(numeric, name) for name in ("rho", "resistance") if numeric]
    widths = [re.search(r"MN(/2)?[ _]?(\d*\.?\d+)", column.heading, re.I) for column in numeric]
    if numeric and all(widths):
        names = [f"rho MN{match[1] or ''}={match[2]}" for match in widths if match]
        answers.insert(0, dict(zip(numeric, names, strict=True)))
    return table.question(without_rho(table.grid), *answers)
