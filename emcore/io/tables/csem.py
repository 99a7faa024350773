"""A CSEM gather from a table of frequencies, offsets and fields."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from emcore.checks import Array, InputError
from emcore.field.csem import CSEMGather
from emcore.io.formats.site_builder import from_parts
from emcore.io.limits import MAX_GATHER, check_count
from emcore.io.tables.errors import errors_of, sizes
from emcore.io.tables.numbers import shown
from emcore.io.tables.questions import either
from emcore.io.tables.roles import check_distinct
from emcore.io.tables.table import Table
from emcore.io.tables.unused import ask_about_unused, note_unused, rejected
from emcore.io.tables.values import phase_values, positive_values, signed_values
from emcore.io.tables.words import plain_words

_OFFSET = re.compile(r"(?:range|distance|dist|separation)(?: (m|km|ft))?")
_INLINE_FIELDS = ("Ex", "Ez", "By")  # the others vanish in line with the source


@dataclass(frozen=True, eq=False, kw_only=True)
class _GatherWithoutDepths(CSEMGather):
    """Its instruments lie on the ground, and so on the seafloor once it is given a sea."""

    def assuming(self, **assume: Any) -> Self:
        gather = super().assuming(**assume)
        placed = {
            name: getattr(gather, name).copy() for name in ("sources", "receivers", "seafloor")
        }
        for points in placed.values():
            points[:, 2] = gather.sea_depth or 0
        return replace(gather, **placed)


def csem_gather(table: Table, station: str) -> CSEMGather:
    check_distinct(table.columns, table.grid)
    ask_about_unused(table)
    _ask_about_geometry(table)
    frequency = _frequencies(table)
    offset = signed_values(table, table.find("offset")[0])
    table.refuse(~(np.abs(offset) > 0), table.find("offset")[0], "is missing, or is 0")
    field, parts = _field(table), _parts(table)
    values, error, phase_error = from_parts(parts, station, table.notes, usual_phase=0)
    values = np.where(rejected(table) | (values == 0), np.nan, values)
    if np.isnan(values).all():
        raise InputError("the columns of amplitude and phase hold no values")
    has_phase = np.isfinite(values) & ~np.isinf(phase_error)
    is_lag = _phase_grows(frequency[has_phase], np.abs(offset[has_phase]), values[has_phase])
    if is_lag:
        table.note("The phases grow with offset, as only a lag does.")
    depths = _depths(table)

    frequencies, row = np.unique(frequency, return_inverse=True)
    pairs, pair = _pairs(
        frequency, np.column_stack([offset, *(depths or np.zeros((2, offset.size)))])
    )
    check_count(frequencies.size * len(pairs), MAX_GATHER, "values in a gather")

    def spread(flat: Array) -> Array:
        whole = np.full((frequencies.size, len(pairs)), np.nan, flat.dtype)
        whole[row, pair] = flat
        return whole

    sources, receivers = np.zeros((len(pairs), 5)), np.zeros((len(pairs), 6))
    receivers[:, 0], sources[:, 2], receivers[:, 2] = pairs.T
    for each in frequencies:
        at = np.flatnonzero((frequency == each) & ~np.isinf(error))
        labels = ("Offset (m)", "Amplitude")
        table.draw(f"{station} {each:g} Hz", np.abs(offset[at]), np.abs(values[at]), labels, at)
    note_unused(table)
    kind = CSEMGather if depths else _GatherWithoutDepths
    return kind(
        station=station,
        field=field,
        frequency=frequencies,
        sources=sources,
        receivers=receivers,
        values=spread(values.conj() if is_lag else values),
        error=spread(error),
        phase_error=None if "real" in parts else spread(phase_error),
        seafloor=receivers[:, :3].copy(),
        sign="-" if is_lag else "+",
        notes=tuple(table.notes),
    )


def find_offset(table: Table) -> None:
    """Beside an amplitude, a range or a distance is the offset. MT data would have none."""
    if table.find("offset"):
        return
    others = [c for c in table.unknown() + table.find("easting") if (table.peek(c) > 0).any()]
    for column in others:
        if match := _OFFSET.fullmatch(plain_words(column.heading)):
            table.recast(replace(column, unit=match[1] or ""), "offset")
            return
    amplitude = table.find("amplitude")[0]
    table.doubt(
        f"column {amplitude.heading!r} could be a CSEM field, with an offset, or an impedance",
        *({column: "offset"} for column in others),
        {amplitude: "abs Z"},
        {amplitude: "-"},
    )


def _frequencies(table: Table) -> Array:
    column = table.first("frequency", "period")
    if column is None:
        raise table.question(
            'CSEM data need a frequency: name its column, or give one, such as "frequency = 0.25"'
        )
    values = positive_values(table, column, required=True)
    return values if column.quantity == "frequency" else 1 / values


def _ask_about_geometry(table: Table) -> None:
    """Only a line of receivers along the source is read, so other geometry must not go unseen."""
    for column in table.find("northing", "elevation") + table.unknown():
        words = set(plain_words(column.heading).split())
        values = np.nan_to_num(table.peek(column))
        if not values.any():
            continue
        if column.quantity == "elevation" or "depth" in words:
            names = ["receiver depth", "source depth", "-"]
            table.doubt(f"column {column.heading!r} may hold a depth", *either(column, *names))
        elif column.quantity == "northing" or words & {"azimuth", "angle", "dip", "moment"}:
            problem = (
                "may change the geometry, but only receivers in line with a unit source are read"
            )
            table.doubt(f"column {column.heading!r} {problem}", {column: "-"})


def _field(table: Table) -> str:
    named = {column.mode for column in table.columns} - {""}
    for column in table.find("component"):
        named |= {shown(cell).capitalize() for cell in table.cells(column)}
        table.use(column)
    if len(named) > 1 or not named <= {"Ey", *_INLINE_FIELDS}:
        raise table.question(
            f"the table holds {', '.join(sorted(named))[:60]}, but one field in line with the "
            f"source is read ({', '.join(_INLINE_FIELDS)}): leave the others out"
        )
    field = named.pop() if named else "Ex"
    if field == "Ey":
        field = "Ex"  # the line runs along y
    what = "the inline electric field" if field == "Ex" else field
    unit = "T/(A·m)" if field == "By" else "V/(A·m²)"
    table.note(f"The values are taken as {what}, in {unit}, at receivers in line with the source.")
    return field


def _parts(table: Table) -> dict[str, Array]:
    """As `from_parts` takes them."""
    real, imag = table.first("real"), table.first("imag")
    if real and imag:
        given = [c for c in table.columns if c.is_error and c.quantity == ""]
        values = signed_values(table, real), signed_values(table, imag)
        error = sizes(table, given[0]) if given else np.full(len(table.rows), np.nan)
        if given and "percent" in table.units(given[0]):
            error = error / 100 * np.hypot(*values)
        elif given and given[0].is_relative:
            error = error * np.hypot(*values)
        return {"real": np.array([values[0], error]), "imag": np.array([values[1], error])}
    parts = {}
    if column := table.first("amplitude"):
        size = signed_values(table, column)
        if (size < 0).any():
            problem = f"column {column.heading!r} is negative, unless it holds logarithms"
            raise table.question(problem, {column: "log10 amplitude"})
        size[size == 0] = np.nan
        parts["amplitude"] = np.array([size, size * errors_of(table, column, size)])
    if column := table.first("phase"):
        phase = phase_values(table, column)
        if "amplitude" in parts:  # a row of zeros is unfilled
            phase[np.isnan(size) & (phase == 0)] = np.nan
        parts["phase"] = np.array([phase, errors_of(table, column, phase)])
    if not parts:
        raise table.question("no column of amplitude, phase, or real and imaginary parts was found")
    return parts


def _depths(table: Table) -> list[Array]:
    """The depths of the source and of the receivers; or neither."""
    columns = table.find("source depth")[:1] + table.find("receiver depth")[:1]
    if len(columns) == 1:
        raise table.question(
            "the depths of both the source and the receivers are needed: name the other's column, "
            'or give one for all rows, such as "source depth = 950"',
            {columns[0]: "-"},
        )
    if not columns:
        table.note(
            "The table gives no depths, so source and receivers lie on the ground or the seafloor. "
            'To place them, name the columns "source depth = 950, receiver depth = 1000".'
        )
    depths = [signed_values(table, column) for column in columns]
    for column, depth in zip(columns, depths, strict=True):
        table.refuse(~(depth >= 0), column, "is not a depth below the surface")
    return depths


def _pairs(frequency: Array, places: Array) -> tuple[Array, list[int]]:
    """The places of source and receiver that differ, and which each row has. Repeats are kept."""
    seen: Counter[tuple[float, ...]] = Counter()
    numbers: dict[tuple[float, ...], int] = {}
    pair = []
    for own, place in zip(frequency.tolist(), places.tolist(), strict=True):
        seen[own, *place] += 1
        pair.append(numbers.setdefault((*place, seen[own, *place]), len(numbers)))
    return np.array(list(numbers))[:, :3], pair


def _phase_grows(frequency: Array, offset: Array, values: Array) -> bool:
    """A field that diffuses outward falls behind its source, by a quarter turn and more."""
    turns = []
    for each in np.unique(frequency):
        own = np.flatnonzero(frequency == each)
        phase = np.angle(values[own[np.argsort(offset[own])]], deg=True)
        turns.append((np.diff(phase) + 180) % 360 - 180)
    steps = np.concatenate(turns) if turns else np.empty(0)
    return bool(steps.size > 2 and (steps > 0).mean() > 0.8 and steps.sum() > 90 * len(turns))
