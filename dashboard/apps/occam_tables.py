"""The Occam page's findings and tables."""

import math
from collections.abc import Sequence

from dashboard.apps import text
from emcore import OccamResult

_TABLE_1 = [
    ("No.", "The iteration; 0 is the starting half-space"),
    ("χ²", "The sum of the squared residuals"),
    ("rms", "The root mean square of the residuals"),
    ("μ", "The weight given to roughness"),
    ("Roughness", "The sum of the squared differences of log10 resistivity"),
    ("Step²", "The sum of the squared changes in log10 resistivity"),
]
_SHORT_NAMES = {"log": "Log", "rho": "ρa", "real-imag": "Re, Im"}


def iteration_table(result: OccamResult, current: int) -> str:
    """Constable et al.'s Table 1."""
    rows = [
        [
            str(i.number),
            _figures(i.chi_squared),
            f"{i.rms:.3f}" if i.rms < 100 else _figures(i.rms),
            _figures(i.mu),
            f"{i.roughness:.3f}",
            _figures(i.step),
        ]
        for i in result.history
    ]
    return text.table(_TABLE_1, rows, current)


def comparison_table(results: Sequence[OccamResult], current: int) -> str:
    """The rms of each form, iteration by iteration."""
    headings = [(f"{_name(r)} rms", r.misfits[0].form.label) for r in results]
    rows = [
        [str(n), *(_figures(r.history[n].rms) if n < len(r.history) else "" for r in results)]
        for n in range(max(len(result.history) for result in results))
    ]
    roughness = ["Roughness", *(f"{result.roughness:.3f}" for result in results)]
    return text.table([_TABLE_1[0], *headings], [*rows, roughness], current)


def comparison_finding(results: Sequence[OccamResult]) -> str:
    outcomes = [
        f"{_name(r)}: {len(r.iterations)} iterations"
        + ("" if r.converged else f", not converged (rms {_figures(r.rms)})")
        for r in results
    ]
    finding = f"From {results[0].settings.start:g} Ω·m. {'. '.join(outcomes)}."
    if not any(data.survey.is_complex for data in results[0].data):
        finding += " DC data have no phase, so the last two forms are the same."
    return finding


def _name(result: OccamResult) -> str:
    return _SHORT_NAMES[result.misfits[0].form.name]


def _figures(value: float) -> str:
    if math.isnan(value):
        return ""
    if 100 <= value < 1e6:
        return f"{value:.0f}"
    return f"{value:#.3g}" if value >= 0.1 else f"{value:.3f}"
