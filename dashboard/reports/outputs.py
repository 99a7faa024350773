"""The files that a result can be handed back as."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, cast

import emcore
from dashboard.reports.downloadable import Downloadable, Writers
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.html import report_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from dashboard.models.finished_section import FinishedSection
    from emcore.field.boreholes import Borehole
    from emcore.inversion.line.result import LineResult

SECTION_FILES = ("section", "netcdf")


@dataclass(frozen=True)
class Outputs(Downloadable):
    """Matplotlib, xarray and the kernels are slow to import, so each is imported when needed."""

    summary: dict[str, Any]
    model: str  # as CSV; empty if there is none
    fit: (
        "emcore.InversionResult | emcore.LayeredFit | emcore.BestFit | FinishedSection | LineResult"
    )
    look: FigureSettings = field(default_factory=FigureSettings)
    boreholes: "Sequence[Borehole]" = ()  # to draw beside a line's section
    smooth: "emcore.InversionResult | None" = None  # to draw beside a few layers

    @classmethod
    def of(cls, result: "emcore.InversionResult") -> "Outputs":
        return cls(emcore.result_summary(result), emcore.model_csv(result.earth), result)

    @classmethod
    def of_line(cls, result: "LineResult", boreholes: "Sequence[Borehole]" = ()) -> "Outputs":
        from emcore.inversion.placed import PlacedSection
        from emcore.inversion.section_files import section_csv

        table = section_csv(PlacedSection.of_line(result))
        return cls(result.summary(), table, result, boreholes=boreholes)

    def _writers(self) -> Writers:
        """Only a few layers have "layers", and only a section has "section" and "netcdf"."""
        return {
            "model": lambda: self.model,
            "response": self._response_csv,
            "report": self._report,
            "layers": lambda: emcore.layers_csv(cast("emcore.LayeredFit", self.fit)),
            "section": lambda: self._section_file(".csv"),
            "netcdf": lambda: self._section_file(".nc"),
        }

    def figure(self) -> "Figure":
        from dashboard.reports.figures.results import result_figure

        return result_figure(self.fit, self.look, self.boreholes, self.smooth)

    def _section_file(self, suffix: str) -> bytes:
        from dashboard.reports.sections import section_file

        return section_file(self.fit, suffix)

    def _response_csv(self) -> str:
        # Every kind of fit has the data and the response, which are all that this reads.
        return emcore.response_csv(cast("emcore.InversionResult", self.fit))

    def _report(self) -> str:
        tables = {"Model": self.model, "Data and response": self._response_csv()}
        names = [data.name for data in self.fit.data]
        return report_html(names, self.summary, self.picture("svg"), tables)
