"""The soundings of a report, each with a smooth model and a few layers."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import emcore
from dashboard.models import Scenario
from dashboard.models.data_choice import project_sounding
from dashboard.reports.site_names import counting_order, printed_names
from emcore import Data, InversionResult, LayeredFit, Project
from emcore.field.site import Site
from emcore.steps import retold


@dataclass(frozen=True)
class Subject:
    """A sounding to be fitted. Two are equal if they would come out the same.

    `name` is its name in the project, and `title` what it is called in print.
    """

    name: str
    title: str
    layer_count: int | None
    sources: object  # all that its data and settings come from
    site: Site | None = field(compare=False)
    datasets: Callable[[], list[Data]] = field(compare=False)
    settings: dict[str, Any] = field(compare=False)


@dataclass(frozen=True)
class Fitted:
    smooth: InversionResult
    few: LayeredFit


def subjects(scenario: Scenario) -> list[Subject]:
    """The project's sites, in the order of their names; or else the Occam page's example."""
    project, counts = scenario.project.current(), scenario.report.layer_counts
    settings, choices = scenario.occam_settings(), scenario.data.choices()
    shared = [part.own_state() for part in (scenario.inversion, scenario.form, scenario.start)]
    shared.append(settings["sea_resistivity"])
    if settings["start"] == scenario.start.param.resistivity.default:
        del settings["start"]  # it is far off on purpose, to show the iterations
    if not project.names and not scenario.project.files:
        datasets = scenario.datasets()
        name = " + ".join(data.name for data in datasets)
        sources = shared, datasets
        return [Subject(name, name, counts.get(name), sources, None, datasets.copy, settings)]
    settings.pop("sea_depth", None)  # that of the synthetic data
    found = [
        Subject(
            name,
            title,
            counts.get(name),
            (shared, choices, project.as_read(name), project.edits_of(name)),
            project.placed(name),
            partial(_datasets, project, name, title, choices),
            settings,
        )
        for name, title in printed_names(project).items()
    ]
    return sorted(found, key=lambda subject: counting_order(subject.title))


class Fits:
    """Fits soundings, and remembers them: a new label or title must not fit them all again."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[Subject, Fitted]] = {}

    def known(self, subject: Subject) -> Fitted | None:
        earlier, fitted = self._known.get(subject.name, (None, None))
        return fitted if earlier == subject else None

    def steps(self, subject: Subject) -> Generator[str, None, Fitted]:
        if (fitted := self.known(subject)) is None:
            fitted = yield from _fit(subject)
            self._known[subject.name] = subject, fitted
        return fitted

    def keep_only(self, wanted: list[Subject]) -> None:
        names = {subject.name for subject in wanted}
        self._known = {name: each for name, each in self._known.copy().items() if name in names}


def _fit(subject: Subject) -> Generator[str, None, Fitted]:
    occam = emcore.occam_steps(subject.datasets(), **subject.settings)
    smooth = yield from retold(occam, lambda _: "the smooth model")
    layers = emcore.few_layers_steps(smooth, subject.layer_count)
    few = yield from retold(layers, lambda _: "a few layers")
    while subject.layer_count is None and few.needed_layers < len(few.ground):
        # A spare layer may lie anywhere, and would leave every depth in the table undetermined.
        layers = emcore.few_layers_steps(smooth, few.needed_layers)
        few = yield from retold(layers, lambda _: "fewer layers")
    # These are worked out on first use, which must not be in a draw.
    _ = smooth.message, smooth.depth_of_investigation
    if few.has_ranges:
        yield "the ranges of the layers"
        _ = few.ranges
        yield "the ranges of their depths"
        _ = few.layer_ranges
    return Fitted(smooth, few)


def _datasets(project: Project, name: str, title: str, choices: dict[str, Any]) -> list[Data]:
    return [project_sounding(replace(project.site(name), station=title), choices)]
