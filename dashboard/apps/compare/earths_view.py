"""The models, and their responses over the data."""

from collections.abc import Callable, Sequence

from dashboard.apps.compare.pens import BOUND_PEN, EQUIVALENT_PEN, SMOOTH_PEN, pens_for
from dashboard.apps.parts.curve_panes import CurvePanes
from dashboard.models.comparison import Findings
from dashboard.plots.earth import EarthPlot
from dashboard.plots.style import TRUE_PEN, Pen
from dashboard.ui.boxes import plot_cell, plot_column
from emcore import BestFit, LayeredEarth


class EarthsView:
    def __init__(self, on_datum: Callable[[str, int], None]) -> None:
        self._curves = CurvePanes("compare", on_datum)
        self._earth = EarthPlot("compare", "Models")
        self.columns = [plot_column(self._curves.box), plot_cell(self._earth)]

    def update(
        self,
        found: Findings,
        bound: BestFit | None,
        equivalents: Sequence[LayeredEarth],
        truth: LayeredEarth | None,
    ) -> list[Pen]:
        """`equivalents` are drawn faintly behind. Gives the pens for the key."""
        smooth = found.smooth
        sea_depth = smooth.settings.sea_depth
        pens = pens_for(found.entries)
        grounds = [entry.ground for entry in found.entries]
        models = list(zip(pens, grounds, strict=True))
        models.reverse()  # the first is drawn on top
        faint = [(EQUIVALENT_PEN, earth.below(sea_depth)) for earth in equivalents]
        drawn = faint + models or [(SMOOTH_PEN, smooth.ground)]
        if truth:
            drawn.append((TRUE_PEN, truth))
            grounds.append(truth)
            pens.append(TRUE_PEN)
        self._earth.frame([smooth.ground, *grounds], afresh=True)
        self._earth.update(drawn, bool(sea_depth))
        self._earth.shade_below(smooth.depth_of_investigation)

        sea = sea_depth, smooth.settings.sea_resistivity
        soundings = []
        for i, data in enumerate(smooth.unshifted_data):
            lines = [(pen, data.survey.signal(ground.under_sea(*sea))) for pen, ground in models]
            if bound:
                lines.append((BOUND_PEN, bound.response[i]))
            soundings.append((data, lines))
        self._curves.update(soundings)
        self._curves.ring(list(zip(smooth.unshifted_data, smooth.outliers, strict=True)))

        if bound:
            pens.append(BOUND_PEN)
        if equivalents:
            pens.append(EQUIVALENT_PEN)
        return pens
