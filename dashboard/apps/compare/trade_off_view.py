"""Many models: the roughness that each pays for its fit, and the best possible fit."""

import numpy as np

from dashboard.apps.compare.pens import BOUND_PEN, pens_for
from dashboard.apps.parts.trust import bound_rms
from dashboard.models.comparison import Findings
from dashboard.plots.base import Axis
from dashboard.plots.style import GREY, Pen
from dashboard.plots.values import Points, ValuePlot
from dashboard.ui import text
from dashboard.ui.boxes import plot_pane
from emcore import BestFit, InversionResult

_SMOOTHEST = Pen("Smoothest", GREY, width=1.5)
_HEADINGS = [
    ("Model", ""),
    ("rms", "Of the data that it was fitted to"),
    ("Roughness", "Of first differences, on Occam's layers"),
]
_SHEETS_NOTE = "The deepest D+ sheet is a perfect conductor. A surface sheet is drawn at the left."


class TradeOffView:
    def __init__(self) -> None:
        self._trade_off = ValuePlot(
            "compare-trade-off",
            "A closer fit costs roughness",
            Axis("rms misfit", step=0),
            Axis("Roughness"),
        )
        self._sheets = ValuePlot(
            "compare-sheets",
            "Best possible fit (D+)",
            Axis("Depth (m)"),
            Axis("Conductance (S)"),
        )
        self._trade_off_pane = plot_pane(self._trade_off, weight=1.3)
        self._sheets_pane = plot_pane(self._sheets)
        self._table = text.pane(kind="table", margin=(4, 8, 0, 16))
        self.parts = [self._trade_off_pane, self._sheets_pane, self._table]

    def hide(self) -> None:
        for part in self.parts:
            part.visible = False

    def update(self, found: Findings, with_sheets: bool) -> list[str]:
        """Gives its notes."""
        smooth, bound = found.smooth, found.smooth.bound
        self._trade_off_pane.visible = True
        self._table.visible = True
        self._sheets_pane.visible = bool(with_sheets and bound and bound.depth.size)
        points, rows = [], []
        for pen, entry in zip(pens_for(found.entries), found.entries, strict=True):
            roughness = smooth.roughness_of(entry.ground)
            rows.append([entry.label, f"{entry.rms:.2f}", f"{roughness:.2f}"])
            if entry.kind != "apart":  # its rms is of other data
                points.append(Points(pen, np.array([entry.rms]), np.array([roughness])))
        rms, least = np.transpose(found.trade_off)
        curve = _SMOOTHEST, rms, np.where(least > 1e-3, least, np.nan)
        self._trade_off.update([curve], points, mark=bound.rms if bound else np.nan)
        if bound:
            rows.append([BOUND_PEN.label, bound_rms(bound), "∞"])
            self._sheets.update([], [_sheets(bound, smooth)])
        self._table.object = text.table(_HEADINGS, rows)
        has_perfect_sheet = bound and np.isinf(bound.conductance).any()
        return [_SHEETS_NOTE] if self._sheets_pane.visible and has_perfect_sheet else []


def _sheets(bound: BestFit, smooth: InversionResult) -> Points:
    """As stems. Log axes hold no depth of 0 and no infinite conductance, so those are moved in."""
    finite = bound.conductance[np.isfinite(bound.conductance)]
    height = np.minimum(bound.conductance, 10 * finite.max(initial=1))
    depth = np.maximum(bound.depth, smooth.ground.interfaces[0] / 3)
    return Points(BOUND_PEN, depth, height, bars=(np.full(depth.size, 1e-9), height))
