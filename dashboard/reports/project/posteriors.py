"""The posteriors of a report, for the soundings that they were asked for."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import emcore
from dashboard.models import Scenario
from dashboard.plots.posterior_grid import PosteriorGrid
from dashboard.reports.figure_settings import FigureSettings, for_a4
from dashboard.reports.posterior.answers import Question
from dashboard.reports.posterior.exact_form import EXACT, why_not_compared
from dashboard.reports.posterior.outputs import PosteriorOutputs
from dashboard.reports.project.soundings import Fitted, Subject
from emcore.steps import retold

_CAPTION = (
    "The grey shows how likely each resistivity is at each depth, given the data and the prior. "
    "Where it fills the prior's dotted box, the data say nothing."
)


@dataclass(frozen=True)
class PosteriorPart:
    svg: bytes
    caption: str
    paragraphs: Sequence[str]
    cautions: Sequence[str]


class Posteriors:
    """Samples soundings, and remembers the last of each: a new title must not sample them again."""

    def __init__(self, workers: int | None = None) -> None:
        self._workers = workers
        self._known: dict[str, tuple[object, PosteriorPart]] = {}

    def steps(
        self, scenario: Scenario, subject: Subject, fitted: Fitted, look: FigureSettings
    ) -> Generator[str, None, PosteriorPart]:
        choice = scenario.posterior
        settings = scenario.sampling_settings()
        settings["workers"] = self._workers
        settings["sea_depth"] = subject.settings.get("sea_depth", 0.0)
        question = Question(*choice.question()) if choice.report_question else None
        asked = subject.sources, settings, question, choice.against_exact, look
        known, part = self._known.get(subject.name, (None, None))
        if part is None or known != asked:
            datasets, exact = subject.datasets(), None
            grid = yield from _sampled(datasets, settings, "its posterior")
            if choice.against_exact and not why_not_compared(datasets, settings["form"]):
                exact = yield from _sampled(datasets, settings | {"form": EXACT}, "the exact form")
            look = replace(for_a4(look), site_names=False)
            part = _part(PosteriorOutputs(grid, exact, fitted.smooth.ground, None, question, look))
            self._known[subject.name] = asked, part
        return part


def _sampled(
    datasets: list[emcore.Data], settings: dict[str, Any], what: str
) -> Generator[str, None, PosteriorGrid]:
    def tell(so_far: emcore.Posterior | None) -> str:
        return f"{what}, {so_far.steps if so_far else 0} steps"

    return PosteriorGrid((yield from retold(emcore.sample_steps(datasets, **settings), tell)))


def _part(outputs: PosteriorOutputs) -> PosteriorPart:
    posterior, svg = outputs.posterior, outputs.content("svg")
    assert isinstance(svg, bytes)
    paragraphs, cautions = outputs.findings, outputs.warnings
    if posterior.converged:
        paragraphs.insert(0, posterior.message)
    else:
        cautions.insert(0, posterior.message)
    about_data = tuple(f"{data.name}: " for data in posterior.data)  # on the sounding's own page
    paragraphs.append(" ".join(note for note in posterior.notes if not note.startswith(about_data)))
    return PosteriorPart(svg, _CAPTION, paragraphs, cautions)
