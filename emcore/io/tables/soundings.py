"""Telling apart the soundings that lie one below another in a table."""

import re
from itertools import pairwise

import numpy as np

from emcore.checks import Array
from emcore.io.tables.column import POSITIONS, SPACINGS, Column
from emcore.io.tables.grid import Row
from emcore.io.tables.headings import is_sounding_name
from emcore.io.tables.numbers import is_number, shown
from emcore.io.tables.questions import either
from emcore.io.tables.table import Table
from emcore.io.tables.words import plain_words

Groups = dict[str, list[int]]  # the rows of each name, by index
_REPEAT = re.compile(r"\b(?:repeat|repetition|rep|trial|reading|stack|stacks|cycle|cycles)\b")
_NUMBER = "(?: (?:name|id|no|number))?"
_ALIKE = np.log(1.1)  # readings that differ by less are repeats of one sounding


def soundings_in(table: Table) -> list[tuple[str, Table]]:
    """Each sounding's name and rows. The name is empty if there is only one."""
    groups = _by_station(table) or _by_any_key(table) or _by_restarts(table)
    if not groups:
        return [("", table)]
    found = []
    for name, indices in groups.items():
        part = table.part([table.rows[index] for index in indices])
        # Stations may be numbered afresh on each line.
        found += [(f"{name} {own}".strip(), each) for own, each in soundings_in(part)]
    return found


def title_in(rows: list[Row]) -> str:
    """The name of a sounding, from the rows above it."""
    texts = [shown(cell) for row in rows for cell in row.filled]
    for text, after in pairwise([*texts, ""]):
        label, has_label, name = text.partition(":")
        is_label = re.fullmatch(rf"(?:ves|sev|sounding|station|site){_NUMBER}", plain_words(label))
        if is_label and (has_label or after):
            return name.strip() or after
    named = [text for text in texts if is_sounding_name(text)]
    if named:
        return named[-1]
    return shown(rows[-1].filled[0]) if rows else ""


def _groups(table: Table, column: Column) -> Groups:
    """A blank repeats the name above."""
    groups: Groups = {}
    name = ""
    for index, cell in enumerate(table.cells(column)):
        name = shown(cell) or name
        groups.setdefault(name, []).append(index)
    return groups


def _by_station(table: Table) -> Groups:
    if table.find("offset") and not table.find("rho"):
        return {}  # a gather has many receivers
    for column in table.find("station"):
        groups = _groups(table, column)
        if len(groups) == 1:
            table.use(column)
        elif len(groups) <= len(table.rows) / 2:  # otherwise it only numbers the readings
            table.use(column)
            return groups
    return {}


def _by_any_key(table: Table) -> Groups:
    """By a column under each of whose values the same spacings are gone through again."""
    unknown = [c for c in table.unknown() if not _REPEAT.search(plain_words(c.heading))]
    axis, places = _log_axis(table), _places(table)
    keys = []
    for column in unknown + table.find("station", *POSITIONS):
        groups = _groups(table, column)
        if len(groups) < 2 or min(map(len, groups.values())) < 2:
            continue
        in_runs = all(own[-1] - own[0] == len(own) - 1 for own in groups.values())
        if in_runs and axis is not None:
            is_key = all(_starts_again(axis[a], axis[b]) for a, b in pairwise(groups.values()))
            is_key = is_key or _goes_back_under(table, column, list(groups.values()), axis)
        else:
            is_filled = in_runs or "" not in table.cells(column)
            is_key = is_filled and _each_has_every_place(groups, places)
        if is_key:
            is_text = not any(map(is_number, groups))
            keys.append(((in_runs, len(groups), column in unknown, is_text), column, groups))
    if not keys:
        return {}
    _, column, groups = max(keys, key=lambda key: key[0])
    if column.quantity not in POSITIONS:
        table.use(column, "station")
    table.note(f"Column {column.heading!r} tells {len(groups)} soundings apart.")
    return groups


def _by_restarts(table: Table) -> Groups:
    """Where the spacings start again, with at most a title to say so."""
    axis = _log_axis(table)
    if axis is None or axis.size < 4:
        return {}
    steps = np.diff(axis) * np.sign(np.median(np.sign(np.diff(axis))))
    starts = [0]
    for index in (np.flatnonzero(steps < 0) + 1).tolist():
        before = axis[starts[-1] : index]
        is_named = is_sounding_name(title_in(_rows_above(table, index)))
        if is_named or abs(axis[index] - before[0]) < abs(before[-1] - before[0]) / 3:
            starts.append(index)
    runs = [list(range(a, b)) for a, b in pairwise([*starts, axis.size])]
    if len(runs) < 2:
        return {}
    titles = [title_in(_rows_above(table, start)) for start in starts]
    is_titled = all(titles[1:])
    if min(map(len, runs)) < (2 if is_titled else 4):
        return {}
    if not is_titled:
        if (steps < 0).mean() > 0.3 or _are_segments(table, runs) or _are_repeats(table, runs):
            return {}
        place = table.grid.place(*(table.rows[start].line for start in starts[1:]))
        table.note(f"The table starts again at {place}, so it is taken as {len(runs)} soundings.")
    titles[0] = titles[0] or (title_in(table.grid.above) if is_titled else "")
    if "" in titles or len(set(titles)) < len(titles):
        titles = [f"{title} {number}".strip() for number, title in enumerate(titles, 1)]
    return dict(zip(titles, runs, strict=True))


def _rows_above(table: Table, index: int) -> list[Row]:
    """The rows of text between this reading and the one before it."""
    after = table.rows[index - 1].line if index else 0
    between = [row for row in table.other_rows if after < row.line < table.rows[index].line]
    return [row for row in between if len(row.filled) < 3 and not is_number(row.filled[0])]


def _log_axis(table: Table) -> Array | None:
    """ln of each row's spacing or period. None if it restarts for each mode or CSEM frequency."""
    column = table.first(*SPACINGS, "period", "frequency")
    if column is None or (table.find("offset") and not table.find("rho")) or _modes(table):
        return None
    values = table.peek(column)
    return np.log(values) if (values > 0).all() else None


def _modes(table: Table) -> list[Column]:
    return [] if table.find(*SPACINGS) else table.find("component")


def _places(table: Table) -> list[tuple[object, ...]]:
    columns = table.find(*SPACINGS, "mn", "mn2", "period", "frequency", "offset") + _modes(table)
    return [tuple(row.at(column.index) for column in columns) for row in table.rows]


def _starts_again(first: Array, second: Array) -> bool:
    """Whether two runs cover the same ground, rather than follow on with some overlap."""
    if (second[0] - first[-1]) * (first[-1] - first[-2]) > 0:
        return False  # the second carries on from the first, as under a remark
    shorter = min(np.ptp(first), np.ptp(second))
    apart = min(abs(first.min() - second.min()), abs(first.max() - second.max()))
    shared = min(first.max(), second.max()) - max(first.min(), second.min())
    return bool(shorter > 0 and apart <= shorter / 2 and shared >= shorter / 2)


def _goes_back_under(table: Table, column: Column, runs: list[list[int]], axis: Array) -> bool:
    """The spacings go part of the way back at each new value, as they do for a larger MN too."""
    if not table.find(*SPACINGS) or min(map(len, runs)) < 3:
        return False
    if not all(axis[run[0]] < axis[run[0] - 1] < axis[run[-1]] for run in runs[1:]):
        return False
    if table.find("mn2", "mn"):
        return not _are_segments(table, runs)
    if not is_number(table.cells(column)[0]):  # a number could be MN: see `unused.py`
        problem = f"column {column.heading!r} may tell soundings apart, or only segments of one"
        table.doubt(problem, *either(column, "station", "-"))
    return False


def _each_has_every_place(groups: Groups, places: list[tuple[object, ...]]) -> bool:
    count = len(set(places))
    distinct = [len({places[index] for index in own}) for own in groups.values()]
    return min(distinct) > 0.6 * count and sum(distinct) > 0.9 * len(places)


def _are_segments(table: Table, runs: list[list[int]]) -> bool:
    """Each run has a larger MN than the last."""
    column = table.first("mn2", "mn")
    if column is None:
        return False
    mn = np.nan_to_num(table.peek(column))
    return all(mn[after[0]] > mn[before].max() for before, after in pairwise(runs))


def _are_repeats(table: Table, runs: list[list[int]]) -> bool:
    """The later runs give the same values again."""
    column = table.first("rho", "resistance")
    if column is None:
        return False
    values, places = np.abs(table.peek(column)), _places(table)
    first = {places[index]: values[index] for index in runs[0] if values[index] > 0}
    for run in runs[1:]:
        ratios = [values[i] / first[places[i]] for i in run if places[i] in first and values[i] > 0]
        if len(ratios) < 3 or np.median(np.abs(np.log(ratios))) > _ALIKE:
            return False
    return True
