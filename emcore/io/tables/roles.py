"""Each column's part in its table, as far as the headings tell."""

import re
from dataclasses import replace

from emcore.io.tables.column import METERED, POSITIONS, Column
from emcore.io.tables.grid import Grid
from emcore.io.tables.headings import parse_heading
from emcore.io.tables.questions import question

_WITH_ERRORS = ("rho", "phase", "amplitude")
# There may be several of these. Readings are repeats, and of the others the first serves.
_MAY_REPEAT = (*METERED, *POSITIONS, "station", "component", "k", "sp", "multiplier", "mn", "mn2")


def columns_of(grid: Grid) -> list[Column]:
    columns = []
    for index, heading in enumerate(grid.headings):
        if column := grid.column_under(heading):
            is_own = heading.text and not (heading.name and column.sounding)
            text = heading.text if is_own else column.heading
            columns.append(
                replace(column, heading=text, index=index, is_named=heading.name is not None)
            )
    if grid.is_tem:
        return columns
    columns = _with_colon_as_division(_without_log_copies(columns))
    columns = _named_soundings(_with_symbols_read(_without_derived(columns)), grid)
    columns = _with_parts_of_z(columns)
    values = [c for c in columns if c.quantity in _WITH_ERRORS and not c.is_error]
    return [
        _with_owner(column, values, grid)
        if column.is_error and column.quantity in ("", *_WITH_ERRORS)
        else column
        for column in columns
    ]


def check_distinct(columns: list[Column], grid: Grid) -> None:
    seen: dict[tuple[object, ...], Column] = {}
    for c in columns:
        first = seen.setdefault((c.quantity, c.is_error, c.mode, c.part, c.sounding, c.mn2), c)
        if first is not c and c.quantity not in _MAY_REPEAT:
            answers = [{c: "-"}, {first: "-"}]
            if c.quantity == "rho" and not c.is_error:
                answers.append({first: "rho", c: "rho"})
            problem = f"columns {first.heading!r} and {c.heading!r} seem to hold the same thing"
            raise question(grid, problem, *answers)


def _without_derived(columns: list[Column]) -> list[Column]:
    """A mean, or a corrected value, serves only where the values themselves are absent."""
    plain = {(c.quantity, c.is_error) for c in columns if not c.derived}
    return [c for c in columns if not c.derived or (c.quantity, c.is_error) not in plain]


def _without_log_copies(columns: list[Column]) -> list[Column]:
    """People add the logarithms of their columns, to plot them."""
    plain = {(c.quantity, c.mode, c.sounding) for c in columns if not (c.log or c.is_error)}
    return [
        c
        for c in columns
        if not c.log or c.is_error or c.is_named or (c.quantity, c.mode, c.sounding) not in plain
    ]


def _with_colon_as_division(columns: list[Column]) -> list[Column]:
    """MN:2 is MN/2, unless it is one of several columns that each have an MN of their own."""
    own = [column for column in columns if column.mn2 is not None]
    if len(own) != 1 or own[0].is_named or not re.match(r"[MМ]N ?: ?2\b", own[0].heading, re.I):
        return columns
    (column,) = own
    half = parse_heading(column.heading.replace(":", "/"))
    if half is None:
        return columns
    half = replace(half, heading=column.heading, index=column.index)
    return [half if each is column else each for each in columns]


def _with_symbols_read(columns: list[Column]) -> list[Column]:
    """Beside another spacing, `a` is MN. L, l, a and b give way to plainer headings."""
    plain = {column.quantity for column in columns if not column.symbol}
    has_outer = any(column.quantity in ("ab", "ab2") for column in columns)
    spare: set[str] = set()
    if plain & {"period", "frequency"}:
        spare |= {"L", "l", "a", "b"}
    if plain & {"ab", "ab2"}:
        spare |= {"L"}
    if plain & {"mn", "mn2"}:
        spare |= {"l", "b", "a"} if has_outer else {"l", "b"}
    return [
        replace(column, quantity="mn") if column.quantity == "wenner" and has_outer else column
        for column in columns
        if column.symbol not in spare
    ]


def _with_parts_of_z(columns: list[Column]) -> list[Column]:
    """Without an offset, real and imaginary parts are those of an impedance."""
    if any(column.quantity == "offset" or column.mode[:1].isupper() for column in columns):
        return columns
    return [
        replace(c, quantity="impedance", part=c.quantity) if c.quantity in ("real", "imag") else c
        for c in columns
    ]


def _named_soundings(columns: list[Column], grid: Grid) -> list[Column]:
    """Several columns that the user calls ρa are soundings, which keep their headings as names."""
    if any(column.quantity in ("period", "frequency") for column in columns):
        return columns
    named = [
        c
        for c in columns
        if c.quantity == "rho" and c.is_named and not (c.is_error or c.sounding or c.mn2)
    ]
    if len(named) < 2:
        return columns
    headings = [column.heading for column in named]
    for column in named:
        name = column.heading
        if headings.count(name) > 1:
            name += f" {grid.headings[column.index].number}"
        columns[columns.index(column)] = replace(column, heading=name, sounding=name)
    return columns


def _with_owner(error: Column, values: list[Column], grid: Grid) -> Column:
    """An error belongs to the only column that it can, or else to the one just before it."""
    fitting = {
        value.index: value
        for value in values
        if error.quantity in ("", value.quantity)
        and error.mode in ("", value.mode)
        and value.sounding.endswith(error.sounding)
        and error.mn2 in (None, value.mn2)
        and (value.scale(error.unit) or value.quantity != "phase")
    }
    if not fitting:
        return error
    owner = next(iter(fitting.values())) if len(fitting) == 1 else fitting.get(error.index - 1)
    if len(fitting) > 1 and all(value.mn2 is not None for value in fitting.values()):
        if error.index - 2 in fitting:  # one error serves every MN
            return replace(error, quantity="rho")
    # In 'rho, phase, error' the error could be either's. In 'rho, error, phase, error' it cannot.
    elif len(fitting) > 1 and error.index - 2 in fitting:
        owner = None
    if owner is None:
        names = dict.fromkeys(f"{v.quantity} error {v.mode}".strip() for v in fitting.values())
        problem = f"column {error.heading!r} does not say which column it is the error of"
        raise question(grid, problem, *({error: name} for name in [*names, "-"]))
    return replace(
        error, quantity=owner.quantity, mode=owner.mode, sounding=owner.sounding, mn2=owner.mn2
    )
