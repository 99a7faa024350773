"""The posteriors of a report, for the soundings that they were asked for."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import emcore
from dashboard.models import Scenario
from dashboard.plots.posterior_grid import PosteriorGrid
from dashboard.reports.figure_settings import FigureSettings, for_a4
from dashboard.reports.posterior.answers import Question
from dashboard.reports.posterior.exact_form import EXACT, why_not_compared
from dashboard.reports.posterior.outputs import PosteriorOutputs
from dashboard.reports.project.soundings import Subject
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


@dataclass(frozen=True)
class Sampling:
    """What is asked of every posterior. `settings` are keywords of `emcore.sample`."""

    settings: dict[str, Any]
    question: Question | None
    against_exact: bool
    look: FigureSettings

    @classmethod
    def of(cls, scenario: Scenario, look: FigureSettings) -> Self:
        choice = scenario.posterior
        question = Question(*choice.question()) if choice.report_question else None
        look = replace(for_a4(look), site_names=False)
        return cls(scenario.sampling_settings(), question, choice.against_exact, look)


class Posteriors:
    """Samples soundings, and remembers the last of each: a new title must not sample them again."""

    def __init__(self, workers: int | None = None) -> None:
        self._workers = workers
        self._known: dict[str, tuple[object, PosteriorPart]] = {}

    def steps(
        self,
        sampling: Sampling,
        subject: Subject,
        smooth: emcore.LayeredEarth,
        scheduler: Any = None,
    ) -> Generator[str, None, PosteriorPart]:
        sea_depth = subject.settings.get("sea_depth", 0.0)
        asked = subject.sources, sea_depth, sampling
        known, part = self._known.get(subject.name, (None, None))
        if part is None or known != asked:
            own = {"sea_depth": sea_depth, "workers": self._workers, "scheduler": scheduler}
            datasets, settings, exact = subject.datasets(), sampling.settings | own, None
            grid = yield from _sampled(datasets, settings, "its posterior")
            if sampling.against_exact and not why_not_compared(datasets, settings["form"]):
                exact = yield from _sampled(datasets, settings | {"form": EXACT}, "the exact form")
            outputs = PosteriorOutputs(grid, exact, smooth, None, sampling.question, sampling.look)
            part = _part(outputs)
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
