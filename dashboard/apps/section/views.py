"""The section over each site's misfit, and beside them the fit and the model at one site."""

from collections.abc import Callable
from typing import NamedTuple

from dashboard.apps.parts.curve_panes import CurvePanes
from dashboard.plots.earth import EarthPlot
from dashboard.plots.line_section import SEEN_PEN, LineSectionPlot, SiteMisfitPlot
from dashboard.plots.logs import label_colours
from dashboard.plots.style import BLUE, GREY, TRUE_PEN, Pen
from dashboard.ui.boxes import Box, group, plot_column, plot_pane
from emcore import LayeredEarth, LineResult
from emcore.inversion.line.layout import LineLayout
from emcore.wording import cut_short

_OWN_PEN = Pen("In the section", BLUE)
_ALONE_PEN = Pen("Inverted alone", GREY, width=1.5)
_MOST_LABELS = 8


class Shown(NamedTuple):
    """`names` are those of the sites in the project, by station; `truths` the example's earths."""

    layout: LineLayout
    result: LineResult
    names: dict[str, str]
    truths: dict[str, LayeredEarth]


class SectionView:
    def __init__(self, on_site: Callable[[int], None]) -> None:
        self._on_site = on_site
        self._plots: dict[str, tuple[LineSectionPlot, Box]] = {}  # by axis, made when first needed
        self._drawn: tuple[LineResult, str, float] | None = None
        self._holder = group(flex="2.8 1 0")
        self._misfits = SiteMisfitPlot("section-misfit", on_site)
        self.column = plot_column(self._holder, plot_pane(self._misfits), weight=2.3, height=540)

    def update(self, shown: Shown, site: int, axis: str, depth: float) -> list[Pen]:
        """Gives the pens for the key."""
        if axis not in self._plots:
            plot = LineSectionPlot(f"section-{axis}", axis == "log", self._on_site)
            self._plots[axis] = plot, plot_pane(plot)
            self._holder.objects = [box for _, box in self._plots.values()]
        for name, (_, box) in self._plots.items():
            box.visible = name == axis
        plot, _ = self._plots[axis]
        if self._drawn != (shown.result, axis, depth):
            self._drawn = shown.result, axis, depth
            plot.update(shown.result, shown.layout.boreholes, depth)
        plot.mark(site)
        self._misfits.update(shown.result, site)
        labels = list(label_colours(shown.layout.boreholes).items())[:_MOST_LABELS]
        return [SEEN_PEN, *(Pen(cut_short(label, 30), colour, width=3) for label, colour in labels)]


class SiteView:
    def __init__(self, on_datum: Callable[[str, int], None]) -> None:
        self._curves = CurvePanes("section", on_datum)
        self._earth = EarthPlot("section", "Model")
        self.column = plot_column(self._curves.box, plot_pane(self._earth, 1.8), height=540)

    def update(self, shown: Shown, number: int) -> list[Pen]:
        """Gives the pens for the key."""
        site = shown.result.sites[number]
        earths = [(_OWN_PEN, site.earth)]
        if site.is_tied and site.earth_alone:
            earths.insert(0, (_ALONE_PEN, site.earth_alone))
        responses = [(pen, site.data.survey.signal(earth)) for pen, earth in earths]
        self._curves.update([(site.data, responses)])
        if truth := shown.truths.get(site.station):
            earths.insert(0, (TRUE_PEN, truth))
        self._earth.frame([earth for _, earth in earths])
        self._earth.update(earths, under_sea=False)
        self._earth.shade_below(site.depth_of_investigation)
        return [pen for pen, _ in reversed(earths)]
