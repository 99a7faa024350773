"""The files that a posterior can be handed back as."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import emcore
from dashboard.plots.posterior_grid import BOLD_TRUE_PEN, OCCAM_PEN, PosteriorGrid
from dashboard.plots.style import Pen
from dashboard.reports.downloadable import Downloadable, Writers
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.html import report_html
from dashboard.reports.posterior import tables
from dashboard.reports.posterior.answers import Answer, Question
from dashboard.reports.posterior.exact_form import Difference
from emcore import LayeredEarth
from emcore.inversion.data_notes import warnings_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class PosteriorOutputs(Downloadable):
    """With what is shown beside it: the `exact` form's posterior, Occam's model and any truth."""

    grid: PosteriorGrid
    exact: PosteriorGrid | None = None
    occam: LayeredEarth | None = None
    truth: LayeredEarth | None = None
    question: Question | None = None
    look: FigureSettings = field(default_factory=FigureSettings)

    @property
    def posterior(self) -> "emcore.Posterior":
        return self.grid.posterior

    @cached_property
    def answer(self) -> Answer | None:
        return Answer(self.posterior, self.question) if self.question else None

    @cached_property
    def difference(self) -> Difference | None:
        return Difference(self.grid, self.exact) if self.exact else None

    @property
    def grounds(self) -> list[tuple[Pen, LayeredEarth]]:
        pairs = (OCCAM_PEN, self.occam), (BOLD_TRUE_PEN, self.truth)
        return [(pen, ground) for pen, ground in pairs if ground]

    @property
    def findings(self) -> list[str]:
        """The answer, and how the exact form differs."""
        findings = [" ".join(self.answer.sentences())] if self.answer else []
        if self.difference:
            findings.append(self.difference.sentence())
        return findings

    @property
    def warnings(self) -> list[str]:
        warnings = [*warnings_of(self.posterior.data), *self.posterior.warnings]
        if self.truth and not _holds(self.posterior, self.truth):
            warnings.append("The true earth lies outside the prior, so no draw can match it.")
        return warnings

    @cached_property
    def summary(self) -> dict[str, Any]:  # type: ignore[override]
        summary = emcore.posterior_summary(self.posterior) | {"warnings": self.warnings}
        if self.answer:
            summary["question"] = self.answer.summary()
        if self.exact and self.difference:
            exact = emcore.posterior_summary(self.exact.posterior)
            summary["exact"] = exact | self.difference.summary()
        return summary

    def _writers(self) -> Writers:
        grid, exact = self.grid, self.exact
        return {
            "netcdf": lambda: emcore.posterior_netcdf(grid.posterior),
            "exact": lambda: emcore.posterior_netcdf(exact.posterior) if exact else b"",
            "bands": lambda: emcore.posterior_csv(grid.posterior),
            "density": lambda: tables.density_csv(grid),
            "interfaces": lambda: tables.interfaces_csv(grid),
            "counts": lambda: tables.layer_counts_csv(grid),
            "responses": lambda: tables.responses_csv(grid),
            "conductance": lambda: tables.conductance_csv(self.answer) if self.answer else "",
            "report": self._report,
        }

    def figure(self) -> "Figure":
        from dashboard.reports.figures.posterior import posterior_figure  # slow to import

        return posterior_figure(self.grid, self.look, self.exact, self.grounds)

    def _report(self) -> str:
        summary, posterior = self.summary, self.posterior
        words = [posterior.message, *self.warnings, *self.findings]
        if self.exact:
            words.append(f"The exact form's run: {self.exact.posterior.message}")
        settings = {name: summary[name] for name in ("form", "seed", "chains", "steps", "samples")}
        return report_html(
            [data.name for data in posterior.data],
            {"message": "\n".join(words), "notes": posterior.notes, "settings": settings},
            self.picture("svg"),
            {
                "Percentiles of resistivity": emcore.posterior_csv(posterior),
                "Number of layers": tables.layer_counts_csv(self.grid),
            },
            kind="Posterior",
        )


def _holds(posterior: "emcore.Posterior", earth: LayeredEarth) -> bool:
    prior = posterior.prior
    pairs = (earth.resistivity, prior.resistivity), (earth.interfaces, prior.depth)
    is_within = all(low <= value <= high for values, (low, high) in pairs for value in values)
    return is_within and len(earth) <= prior.layers[1]
