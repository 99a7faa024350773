"""A few layers: their values, and how well the data know each."""

from itertools import combinations

import numpy as np

from dashboard.plots.base import figures
from dashboard.ui import text
from emcore import InversionResult, LayeredFit
from emcore.analysis import Parameter
from emcore.checks import Array

_HEADINGS = [
    ("Parameter", "The resistivity ρ or the thickness h of a layer"),
    ("Value", "Of the best fit"),
    ("Error (×/÷)", "One standard error, as a factor"),
    ("95 % range", "With the other parameters free to follow"),
]
_STRONG_CORRELATION = 0.7
_MOST_CORRELATIONS = 5


class LayersView:
    def __init__(self) -> None:
        self._table = text.pane(kind="table", margin=(4, 8, 0, 16))
        self.parts = [self._table]

    def hide(self) -> None:
        self._table.visible = False

    def update(self, fit: LayeredFit) -> list[str]:
        """Gives its notes."""
        rows = []
        for parameter, value, error, (low, high) in zip(
            fit.parameters, fit.values, fit.uncertainty, _ranges(fit), strict=True
        ):
            factor = f"{10**error:.2f}" if error < 1 else "> 10"
            unit = "Ω·m" if parameter.kind == "resistivity" else "m"
            rows.append([f"{_name(parameter)} ({unit})", figures(value), factor, _span(low, high)])
        self._table.param.update(object=text.table(_HEADINGS, rows), visible=True)
        return [*_correlation_notes(fit), *fit.notes]


def layers_finding(fit: LayeredFit, smooth: InversionResult) -> tuple[str, str]:
    """With its tone."""
    finding = fit.message(smooth.rms)
    if fit.has_ranges:
        low, high = fit.ranges.T
        known = np.count_nonzero(high <= 3 * low)
        how_many = {fit.values.size: "all are", 0: "none is", 1: "1 is"}.get(
            int(known), f"{known} are"
        )
        finding += f" Of the {fit.values.size} values, {how_many} known to within a factor of 3"
    is_good = smooth.converged and fit.converged and fit.rms <= 1.05 * smooth.rms
    return finding, "good" if is_good else "caution"


def _ranges(fit: LayeredFit) -> Array:
    return fit.ranges if fit.has_ranges else np.full((fit.values.size, 2), np.nan)


def _correlation_notes(fit: LayeredFit) -> list[str]:
    names = [_name(parameter) for parameter in fit.parameters]
    pairs = sorted(combinations(range(len(names)), 2), key=lambda pair: -abs(fit.correlation[pair]))
    tied = "; ".join(
        f"{names[i]} and {names[j]} {fit.correlation[i, j]:+.2f}"
        for i, j in pairs[:_MOST_CORRELATIONS]
        if abs(fit.correlation[i, j]) > _STRONG_CORRELATION
    )
    if not tied:
        return []
    return [f"Strong correlations (near ±1, only a product or ratio is known): {tied}."]


def _name(parameter: Parameter) -> str:
    symbol = "ρ" if parameter.kind == "resistivity" else "h"
    return f"{symbol}{parameter.layer + 1}"


def _span(low: float, high: float) -> str:
    if np.isnan(low):
        return ""
    return f"{figures(low, 2)} to {figures(high, 2)}".replace("inf", "∞")
