"""A sheet checked against itself: K with the spacings, R with V/I, and ρa with K·R.

A few rows that disagree are slips, and are pointed out. If most do, a column is not what it seems,
and the user is asked. No value is changed either way.
"""

import numpy as np

from emcore.checks import Array
from emcore.field.conventions import FOOT
from emcore.io.tables.column import SPACINGS, Column
from emcore.io.tables.meter import Metered
from emcore.io.tables.questions import Answer
from emcore.io.tables.spacings import AGREES, MOST, Spread, share_near
from emcore.io.tables.table import Table

_SLIP = 0.01  # beyond rounding; two digits that change places may make no more


def formula_used(table: Table, k: Array, way: Spread) -> Array:
    """K as the sheet's own values imply that it was worked out: exactly, or as for a short MN."""
    if share_near(k, way.short_k, _SLIP) <= max(share_near(k, way.k, _SLIP), MOST):
        return way.k
    table.note(
        "The sheet's K is π(AB/2)²/MN, which holds only for a short MN: it is up to "
        f"{100 * np.nanmax(way.short_k / way.k - 1):.0f} % above the exact one."
    )
    return way.short_k


def check_k(table: Table, column: Column, k: Array, way: Spread) -> None:
    expected = formula_used(table, k, way)
    spacings = table.find(*SPACINGS, "mn2", "mn")
    in_feet = {each: f"{each.label.removesuffix(' spacing')} (ft)" for each in spacings}
    answers = [{column: "-"}]
    if share_near(k, FOOT * way.k) >= MOST:
        answers.append(in_feet)
    _compare(table, "K", k, "the spacings give", expected, table.rounding(column), answers)


def check_resistance(table: Table, written: Metered, volts: Metered) -> None:
    expected = _in_likely_units(written.resistance, volts.resistance, volts.has_units)
    answers = [dict.fromkeys(each.columns, "-") for each in (written, volts)]
    slack = written.slack + volts.slack
    _compare(table, "R", written.resistance, "V/I is", expected, slack, answers)


def check_rho(table: Table, column: Column, rho: Array, k: Array, metered: Metered) -> None:
    expected = _in_likely_units(rho, k * metered.resistance, metered.has_units)
    answers = [dict.fromkeys(table.find("voltage", "current", "resistance"), "-"), {column: "-"}]
    slack = metered.slack + (0 if column.log else table.rounding(column))
    _compare(table, "ρa", rho, "K·V/I is", expected, slack, answers)
    unfilled = np.flatnonzero(np.isnan(rho) & np.isfinite(expected))
    doubts = {int(i): f"ρa is missing, though K·V/I is {expected[i]:.4g}" for i in unfilled}
    table.point_out(doubts, "there is a reading but no ρa")


def _in_likely_units(written: Array, expected: Array, has_units: bool) -> Array:
    """Readings without a unit may be in thousandths."""
    scales = (1.0,) if has_units else (1.0, 1e-3, 1e3)
    return expected * max(scales, key=lambda scale: share_near(written, scale * expected))


def _compare(
    table: Table,
    name: str,
    written: Array,
    source: str,
    expected: Array,
    slack: Array,
    answers: list[Answer],
) -> None:
    both = (written > 0) & (expected > 0)
    ratio = np.divide(written, expected, out=np.ones(both.size), where=both)
    beyond_rounding = np.abs(ratio - 1) - slack
    doubts = {
        int(i): f"{name} is {written[i]:.5g}, but {source} {expected[i]:.5g}"
        for i in np.flatnonzero(beyond_rounding > _SLIP)
    }
    if not doubts:
        return
    example = next(iter(doubts.values()))
    table.point_out(doubts, f"the sheet disagrees with itself ({example}). Its values are kept")
    off = beyond_rounding > AGREES
    if off.sum() > max(both.sum() / 2, 2):
        problem = f"the sheet disagrees with itself in {off.sum()} of {both.sum()} rows"
        table.doubt(f"{problem} ({example})", *answers)
