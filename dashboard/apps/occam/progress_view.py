"""How the inversion came down: one form's search for μ, or several forms' misfits."""

from collections.abc import Sequence

from dashboard.apps.occam import tables
from dashboard.apps.occam.fits import Fit
from dashboard.plots.fit import HistoryPlot, MuPlot
from dashboard.ui import text
from dashboard.ui.boxes import plot_pane

_TABLE_HEIGHT = 184  # whatever the count of iterations, so that the plots keep their size


class ProgressView:
    def __init__(self) -> None:
        self._mu = MuPlot("occam")
        self._history = HistoryPlot("occam", "Misfit at each iteration")
        self._mu_pane = plot_pane(self._mu, weight=1.25)
        self._history_pane = plot_pane(self._history, weight=1.25)
        self._table = text.pane(kind="table", height=_TABLE_HEIGHT, margin=(4, 8, 0, 16))
        self.parts = [self._mu_pane, self._history_pane, self._table]

    def update(self, fits: Sequence[Fit], iteration: int) -> None:
        is_comparison = len(fits) > 1
        self._history_pane.visible = is_comparison
        self._mu_pane.visible = not is_comparison
        if is_comparison:
            self._history.update([(fit.pen, fit.result.history, fit.shown) for fit in fits])
            self._table.object = tables.comparison_table([fit.result for fit in fits], iteration)
        else:
            (fit,) = fits
            self._mu.update(fit.pen, fit.result, fit.shown)
            self._table.object = tables.iteration_table(fit.result, iteration)
