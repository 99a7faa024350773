"""The Occam page's findings and tables."""

import math
from collections.abc import Sequence

from dashboard.apps.occam.fits import iteration_at
from dashboard.plots.style import short_name
from dashboard.ui import text
from emcore import InversionResult

_RMS = ("rms", "The root mean square of the residuals")
_ROUGHNESS = ("Roughness", "The sum of the squared differences of log10 resistivity")
_VARIATION = ("Variation", "The sum of the absolute differences of log10 resistivity")
_TABLE_1 = [
    (
        "No.",
        "The iteration; 0 is the starting half-space. Play one with a * to see what changed there",
    ),
    ("χ²", "The sum of the squared residuals"),
    _RMS,
    ("μ", "The weight given to roughness"),
    _ROUGHNESS,
    ("Step²", "The sum of the squared changes in log10 resistivity"),
]
_ROWS = 8


def iteration_table(result: InversionResult, current: int) -> str:
    """Constable et al.'s Table 1."""
    rows = [
        [
            f"{i.number}*" if i.remark else str(i.number),
            _figures(i.chi_squared),
            f"{i.rms:.3f}" if i.rms < 100 else _figures(i.rms),
            _figures(i.mu),
            f"{i.roughness:.3f}",
            _figures(i.step),
        ]
        for i in result.history
    ]
    headings = [_measure(result) if each is _ROUGHNESS else each for each in _TABLE_1]
    return text.table(headings, *_window(rows, current))


def comparison_table(results: Sequence[InversionResult], current: int) -> str:
    """Where each form stands at this iteration, and how it ends."""
    headings = [
        ("Form", "The data form"),
        _RMS,
        _measure(results[0]),
        ("Iterations", "How many it took in all"),
    ]
    rows = []
    for result in results:
        shown = iteration_at(result, current)
        end = str(len(result.iterations))
        if not result.converged:
            end += ", failed"
        rows.append([_name(result), _figures(shown.rms), f"{shown.roughness:.3f}", end])
    return text.table(headings, rows)


def comparison_finding(results: Sequence[InversionResult]) -> str:
    outcomes = []
    for result in results:
        outcome = f"{_name(result)}: {len(result.iterations)} iterations"
        if not result.converged:
            outcome += f", not converged (rms {_figures(result.rms)})"
        outcomes.append(outcome)
    finding = f"From {results[0].settings.start:g} Ω·m. {'. '.join(outcomes)}."
    if not any(data.survey.is_complex for data in results[0].data):
        finding += " These data have no phase, so the last two forms are the same."
    return finding


def _window(rows: list[list[str]], current: int) -> tuple[list[list[str]], int]:
    """As many rows as there is room for, around the current one; the player reaches the rest."""
    first = max(0, min(current - _ROWS // 2, len(rows) - _ROWS))
    shown = rows[first : first + _ROWS]
    if first:
        shown[0] = ["⋮"]
    if first + _ROWS < len(rows):
        shown[-1] = ["⋮"]
    return shown, current - first


def _measure(result: InversionResult) -> tuple[str, str]:
    return _VARIATION if result.settings.norm == "l1" else _ROUGHNESS


def _name(result: InversionResult) -> str:
    return short_name(result.misfits[0].form.name)


def _figures(value: float) -> str:
    if math.isnan(value):
        return ""
    if value >= 1e5:
        return f"{value:.1e}".replace("e+0", "e").replace("e+", "e")
    if value >= 100:
        return f"{value:.0f}"
    return f"{value:#.3g}" if value >= 0.1 else f"{value:.3f}"
