"""A report's figures, as SVG that fits an A4 page within its margins."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from dashboard.reports.figure_settings import FigureSettings, for_a4
from dashboard.reports.figures.canvas import picture
from dashboard.reports.figures.results import layers_figure
from dashboard.reports.figures.section import section_figure
from dashboard.reports.figures.site_map import map_figure
from dashboard.reports.project.soundings import Fitted
from emcore import Data
from emcore.checks import Array
from emcore.field.site import Site
from emcore.inversion.placed import PlacedSection


class Pictures:
    def __init__(self, look: FigureSettings) -> None:
        self._look = for_a4(look)

    def sounding(self, fitted: Fitted, labels: Sequence[str]) -> bytes:
        look = replace(self._look, height=11, site_names=len(fitted.few.data) > 1)
        return picture(layers_figure(fitted.few, look, fitted.smooth, labels), "svg")

    def section(self, section: PlacedSection, fit: tuple[Data, Array] | None) -> bytes:
        look = replace(self._look, height=18 if fit else 13)
        return picture(section_figure(section, look, fit), "svg")

    def map(self, sites: Mapping[str, Site]) -> bytes:
        return picture(map_figure(sites, self._look), "svg")
