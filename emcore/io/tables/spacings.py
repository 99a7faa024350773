"""AB/2 and MN/2, from the headings and from the geometric factors that the sheet itself gives."""

import itertools
from dataclasses import dataclass

import numpy as np

from emcore.checks import Array
from emcore.io.tables.column import SPACINGS, Column
from emcore.io.tables.questions import Answer, either
from emcore.io.tables.table import Table
from emcore.io.tables.values import positive_values
from emcore.io.tables.words import plain_words
from emcore.wording import capitalised, significant

_HALF = {"ab2": 1.0, "ab": 0.5, "wenner": 1.5, "mn2": 1.0, "mn": 0.5}  # of what the column holds
_NAMES = {"ab2": "AB/2", "ab": "AB", "mn2": "MN/2", "mn": "MN", "wenner": "wenner"}
AGREES = 0.03  # sheets round K, and take π as 3.14
MOST = 0.7  # the share of rows that makes a habit, as against slips


def geometric_factor(ab2: Array, mn2: Array) -> Array:
    """K, in m: ρa = K·V/I. NaN where there is no such array."""
    mn2 = np.where((mn2 > 0) & (mn2 < ab2), mn2, np.nan)
    return np.pi * (ab2**2 - mn2**2) / (2 * mn2)


def share_near(values: Array, wanted: Array | float, tolerance: float = AGREES) -> float:
    """The share of rows in which the two agree, among those that have both; 0 if under two do."""
    wanted = np.broadcast_to(wanted, values.shape)
    both = (values > 0) & (wanted > 0)
    if both.sum() < 2:
        return 0.0
    return float((np.abs(values[both] / wanted[both] - 1) <= tolerance).mean())


@dataclass(frozen=True)
class Spread:
    """One way to take the columns of spacings: which quantity each of them holds."""

    outer: str
    inner: str  # empty if there is no such column
    ab2: Array
    mn2: Array

    @property
    def k(self) -> Array:
        return geometric_factor(self.ab2, self.mn2)

    @property
    def short_k(self) -> Array:
        """By the formula for a short MN, which many sheets use throughout."""
        return self.k * self.ab2**2 / np.maximum(self.ab2**2 - self.mn2**2, 1e-30)

    def fit(self, k: Array) -> float:
        """The share of rows that give this K, by either formula."""
        possible = np.mean(~(self.mn2 >= self.ab2))
        return float(possible * max(share_near(k, self.k), 0.99 * share_near(k, self.short_k)))


def refuse_electrode_positions(table: Table) -> None:
    """Under A, B, M and N stand places along the line, which must not pass for spacings."""
    headings = {plain_words(heading.text).removesuffix(" m") for heading in table.grid.headings}
    if {"a", "b", "m", "n"} <= headings and not table.find("ab2", "ab"):
        raise table.question(
            "columns A, B, M and N hold the electrodes' positions, but spacings are needed: "
            "add columns of AB/2 and MN/2"
        )


def spreads(table: Table) -> list[Spread]:
    """Every way that the spacings could be meant, with that of the headings first."""
    outer, inner = _outer(table), table.first("mn2", "mn")
    length = positive_values(table, outer, required=True)
    if inner and inner.symbol and share_near(table.peek(inner), length, 1e-3) == 1:
        table.columns.remove(inner)  # the same spacing again, under a letter
        inner = table.first("mn2", "mn")
    if inner is None:
        if outer.is_wenner:
            table.note("The array is Wenner's, so MN is a third of AB.")
            ab2 = _HALF[outer.quantity] * length
            return [Spread(outer.quantity, "", ab2, ab2 / 3)]
        if outer.quantity == "wenner":
            return [Spread("wenner", "", 1.5 * length, length / 2)]
        mn2 = np.full(length.size, np.nan)
        found = [Spread(name, "", _HALF[name] * length, mn2) for name in _either(outer)]
        return [*found, Spread("wenner", "", 1.5 * length, length / 2)]
    width = _carried_down(table, inner)
    found = [
        Spread(a, m, _HALF[a] * length, _HALF[m] * width)
        for a, m in itertools.product(_either(outer), _either(inner))
    ]
    if outer.quantity == "wenner" and inner.symbol == "":
        found.insert(0, Spread("wenner", inner.quantity, 1.5 * length, length / 2))
    return found


def settled(table: Table, ways: list[Spread], k: Array | None, source: str) -> Spread:
    """The way that gives the sheet's own K, which `source` names. Without one, the headings'."""
    headed = ways[0]
    best = headed if k is None else max(ways, key=lambda way: way.fit(k))
    is_shown = k is not None and best.fit(k) >= MOST
    if not is_shown:
        if wenner := _wenner_under_letters(table, ways):
            _say_how(table, wenner)
            return wenner
        best = headed
        _ask_about_symbols(table, ways)
    changes = _answer(table, best)
    changed = [column for column, name in changes.items() if name != _NAMES[column.quantity]]
    if changed and k is not None:
        said = " and ".join(f"{column.heading!r} holds {changes[column]}" for column in changed)
        # K may just as well be out by a factor of 2, and then a plain heading is the better word.
        ratio = k / headed.k
        known = ratio[np.isfinite(ratio)]
        is_factor = known.size > 0 and share_near(known, np.median(known), 0.01) == 1
        is_plain = any(c.quantity in ("ab2", "mn2") and not c.symbol for c in changed)
        if (is_plain and is_factor) or any(c.is_named for c in changed) or not table.grid.asks:
            kept = {column: _NAMES[column.quantity] for column in changed}
            problem = f"{source} would suit the spacings only if {said}"
            table.doubt(problem, {column: changes[column] for column in changed}, kept)
            best = headed
        else:
            table.note(f"{capitalised(source)} shows that {said}.")
    _say_how(table, best)
    return best


def mn2_from_k(table: Table, ab2: Array, k: Array) -> Array:
    """The MN/2 that K implies, if a crew could have used it. Else NaN."""
    mn2 = (np.hypot(k, np.pi * ab2) - k) / np.pi
    is_steady = share_near(mn2[1:], mn2[:-1], 0.01) >= 0.4 or share_near(mn2, ab2 / 3) >= MOST
    if not (is_steady and (k > 0).all()):
        return np.full(ab2.size, np.nan)
    table.note("There is no MN/2 column, so MN/2 is worked out from K.")
    return np.array([significant(value) for value in mn2])


def ab2_as_headed(table: Table) -> Array:
    outer = _outer(table)
    return _HALF[outer.quantity] * positive_values(table, outer, required=True)


def filled_down(values: Array) -> Array:
    return values[np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(values.size)))]


def _outer(table: Table) -> Column:
    return table.first("ab2") or table.find(*SPACINGS)[0]


def _either(column: Column) -> list[str]:
    pair = ["mn2", "mn"] if column.quantity in ("mn2", "mn") else ["ab2", "ab"]
    return sorted(pair, key=lambda name: name != column.quantity)


def _carried_down(table: Table, inner: Column) -> Array:
    """Field sheets often give MN only where it changes."""
    width = positive_values(table, inner)
    for other in table.find(inner.quantity)[1:]:  # a column for each MN, filled in turn
        own = positive_values(table, other)
        if (np.isfinite(own + width) & (own != width)).any():
            problem = f"columns {inner.heading!r} and {other.heading!r} seem to hold the same thing"
            raise table.question(problem, {other: "-"}, {inner: "-"})
        width = np.fmax(width, own)
    if np.isnan(width).any():
        width = filled_down(width)
        table.refuse(np.isnan(width), inner, "is missing")
        table.note(f"Where {inner.heading!r} is blank, the value above is used.")
    return width


def _answer(table: Table, way: Spread) -> Answer:
    outer, inner = _outer(table), table.first("mn2", "mn")
    answer = {outer: _NAMES[way.outer]}
    if inner:
        answer[inner] = _NAMES[way.inner]
    return answer


def _wenner_under_letters(table: Table, ways: list[Spread]) -> Spread | None:
    """Where L is always 3a it is AB, and where it is always 1.5a it is AB/2."""
    if [(c.symbol, c.is_named) for c in _answer(table, ways[0])] != [("L", False), ("a", False)]:
        return None
    return next((w for w in ways if w.inner == "mn" and share_near(w.ab2, 3 * w.mn2) == 1), None)


def _ask_about_symbols(table: Table, ways: list[Spread]) -> None:
    """L with l are halves, and `a` is MN. Other letters differ from book to book."""
    columns = list(_answer(table, ways[0]))
    symbols = tuple(column.symbol for column in columns)
    others = [column for column in table.unknown() if plain_words(column.heading) == "n"]
    if symbols == ("a",) and others:
        problem = "columns 'a' and 'n' describe dipoles, but only symmetric arrays are read"
        raise table.question(problem, {others[0]: "-"})
    if symbols in (("L", "l"), ("a",), ("", "a"), ("a", "")) or not any(symbols):
        return
    possible = [way for way in ways if not (way.mn2 >= way.ab2).any()] or ways
    unclear = " and ".join(repr(column.heading) for column in columns if column.symbol)
    answers = []
    for way in possible:
        answer = _answer(table, way)
        if all(c.symbol or name == _NAMES[c.quantity] for c, name in answer.items()):
            answers.append({column: name for column, name in answer.items() if column.symbol})
    problem = f"{unclear} could stand for a whole spacing or for half of it"
    table.doubt(problem, *answers or either(columns[0], "AB/2", "AB"))


def _say_how(table: Table, way: Spread) -> None:
    for (column, name), quantity in zip(
        _answer(table, way).items(), (way.outer, way.inner), strict=False
    ):
        table.use(column, "Wenner spacing" if quantity == "wenner" else name)
        if quantity == "wenner":
            table.note(f"Column {column.heading!r} is taken as the spacing of a Wenner array.")
        elif column.symbol:
            table.note(f"Column {column.heading!r} is taken as {name}.")
        elif quantity in ("ab", "mn") and not column.is_named:
            table.note(f"Column {column.heading!r} is taken as the whole of {name}, and halved.")
        if quantity in ("mn", "mn2"):
            table.refuse(way.mn2 >= way.ab2, column, "must be less than the spacing of A and B")
