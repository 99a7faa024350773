"""The models, the data that they explain, and the player that steps through the iterations."""

from collections.abc import Callable, Sequence
from html import escape

import numpy as np

from dashboard.apps.occam.fits import Fit
from dashboard.apps.parts.curve_panes import CurvePanes
from dashboard.plots.earth import EarthPlot
from dashboard.plots.style import GREY, TRUE_PEN, Pen
from dashboard.ui import text
from dashboard.ui.boxes import plot_column, plot_pane
from dashboard.ui.controls import Binding, Problem
from dashboard.ui.player import Player
from emcore import InversionResult, LayeredEarth


class ModelView:
    def __init__(self, on_datum: Callable[[str, int], None], on_step: Callable[[], None]) -> None:
        self.truth: LayeredEarth | None = None
        self.pinned: InversionResult | None = None
        self._on_step = on_step
        self.iteration = 0
        self._data_names: list[str] = []
        self._curves = CurvePanes("occam", on_datum)
        self._earth = EarthPlot("occam", "Model")
        player = Player(sizing_mode="stretch_width", height=54, margin=(0, 12, 0, 24))
        self._player = Binding(player, lambda: self.iteration, self._step_to, Problem())
        self._remark = text.pane(kind="small", margin=(0, 12, 0, 24))
        self.columns = [
            plot_column(self._curves.box),
            plot_column(plot_pane(self._earth), player, self._remark),
        ]

    def wind_to(self, last: int) -> None:
        """Put the player at the end of new results, without drawing them."""
        self.iteration = last
        self._player.refresh(end=max(last, 1))

    def update(self, fits: Sequence[Fit]) -> list[Pen]:
        """Gives the pens for the key."""
        others = self._other_grounds(fits[0].result)
        grounds = [*others, *((fit.pen, fit.ground) for fit in fits)]
        self._draw_grounds(fits, grounds)
        self._remark.object = escape(fits[0].shown.remark)
        self._draw_responses(fits[0].result, grounds)
        return [fit.pen for fit in fits] + [pen for pen, _ in others]

    def _step_to(self, iteration: int) -> None:
        self.iteration = iteration
        self._on_step()

    def _other_grounds(self, result: InversionResult) -> list[tuple[Pen, LayeredEarth]]:
        others = []
        if self.truth:
            others.append((TRUE_PEN, self.truth))
        if self.pinned:
            name = "Pinned" if _has_same_values(self.pinned, result) else "Pinned, of other data"
            label = f"{name}: rms {self.pinned.rms:.2f}, roughness {self.pinned.roughness:.3f}"
            others.append((Pen(label, GREY, "dashed", 2), self.pinned.ground))
        return others

    def _draw_grounds(self, fits: Sequence[Fit], grounds: list[tuple[Pen, LayeredEarth]]) -> None:
        first = fits[0].result
        names = [data.name for data in first.data]
        finals = [fit.result.ground for fit in fits]
        shown = [ground for _, ground in grounds]
        self._earth.frame([*finals, *shown], afresh=names != self._data_names)
        self._data_names = names
        self._earth.update(grounds, under_sea=bool(first.settings.sea_depth))
        self._earth.shade_below(first.depth_of_investigation)
        last = max(len(fit.result.iterations) for fit in fits)
        if self.iteration:
            self._earth.set_title(f"Model at iteration {min(self.iteration, last)} of {last}")
        else:
            self._earth.set_title("Starting model")

    def _draw_responses(
        self, result: InversionResult, grounds: list[tuple[Pen, LayeredEarth]]
    ) -> None:
        sea = result.settings.sea_depth, result.settings.sea_resistivity
        earths = [(pen, ground.under_sea(*sea)) for pen, ground in grounds]
        soundings = []
        for data in result.unshifted_data:
            soundings.append((data, [(pen, data.survey.signal(earth)) for pen, earth in earths]))
        self._curves.update(soundings)
        self._curves.ring(list(zip(result.unshifted_data, result.outliers, strict=True)))


def _has_same_values(first: InversionResult, second: InversionResult) -> bool:
    """Masks and errors may differ."""
    return len(first.data) == len(second.data) and all(
        np.array_equal(a.values, b.values, equal_nan=True)
        for a, b in zip(first.data, second.data, strict=True)
    )
