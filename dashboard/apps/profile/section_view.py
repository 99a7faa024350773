"""The section, beside its misfit at each iteration."""

from collections.abc import Callable

import numpy as np
import panel as pn

from dashboard.apps.profile.run import Run
from dashboard.plots.fit import HistoryPlot
from dashboard.plots.section import SectionPlot, usual_resistivities
from dashboard.plots.style import INK, Line, Pen, form_colour
from dashboard.ui.boxes import plot_cell, plot_row
from dashboard.ui.controls import WIDE
from emcore import BlockSection

_OUTLINE = Pen("True body", INK, "dashed", 1.5)
_DEPTHS = {"Top": 0.1, "Shallow": 0.4, "Middle": 1.5, "Deep": 6}  # in lengths of the line
_TRUE_COLOURS = (3, 300)  # Ω·m: the true section and its inversions share one scale


class SectionView:
    def __init__(self, on_site: Callable[[int], None], on_depth: Callable[[], None]) -> None:
        self._section = SectionPlot("profile", on_site)
        self._descent = HistoryPlot("profile", "Misfit at each iteration")
        self.depth = pn.widgets.RadioButtonGroup(options=_DEPTHS, value=_DEPTHS["Shallow"], **WIDE)
        self.depth.param.watch(lambda _: on_depth(), "value")
        self.box = plot_row(
            plot_cell(self._section, weight=2.6, height=250), plot_cell(self._descent, height=250)
        )

    def update(self, run: Run, site: int) -> list[Pen]:
        """Gives the pens for the key."""
        survey = run.survey
        truth = run.truth
        section, title = _section_to_show(run)
        spread = usual_resistivities(section)
        depth = self.depth.value * np.ptp(survey.y)
        has_elevations = not truth and bool(section.surface.depth.any())
        if has_elevations:  # from the lowest site down
            depth += section.surface.depth_at(survey.y).max()
        self._section.show_elevation(has_elevations)
        self._section.frame(survey, section, depth, _TRUE_COLOURS if truth else spread)
        self._section.update(section, title, run.seen)
        self._section.mark_sites(survey, section, site)
        self._section.draw_lines([_outline(truth)] if truth else [])
        pen = Pen("rms", form_colour(run.form_name))
        self._descent.update([(pen, run.steps, run.steps[-1])] if run.steps else [])
        return [_OUTLINE] if truth else []


def _section_to_show(run: Run) -> tuple[BlockSection, str]:
    """With its title."""
    if run.earth:
        return run.earth, f"The section at iteration {run.steps[-1].number}"
    if run.truth:
        return run.truth, "The true section"
    y = run.survey.y
    uniform = BlockSection([y[0] - 1e6, y[-1] + 1e6], [0, 1e6], run.start, run.survey.surface)
    return uniform, "The starting section"


def _outline(truth: BlockSection) -> Line:
    """Of the most conductive blocks, in km."""
    rows, columns = np.nonzero(truth.resistivity.reshape(truth.shape) == truth.resistivity.min())
    left, right = truth.y_edges[[columns.min(), columns.max() + 1]]
    top, bottom = truth.depth_edges[[rows.min(), rows.max() + 1]]
    y = np.array([left, right, right, left, left])
    depth = np.array([top, top, bottom, bottom, top]) + truth.surface.depth_at(y)
    return _OUTLINE, y / 1e3, depth / 1e3
