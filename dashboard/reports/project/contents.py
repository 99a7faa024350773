"""All that goes into a report, worked out step by step."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import compress
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from dashboard.models import Scenario
from dashboard.models.report import ReportChoice
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.project.labels import labels_of
from dashboard.reports.project.posteriors import PosteriorPart, Posteriors, Sampling
from dashboard.reports.project.sections import SectionPart, section_steps
from dashboard.reports.project.settings_words import sounding_sentences
from dashboard.reports.project.soundings import Fits, Fitted, Subject, subjects
from emcore import InputError
from emcore.field.projection import site_map
from emcore.field.site import Site
from emcore.inversion.layer_table import labelled_csv
from emcore.pools.cluster import client_of
from emcore.pools.mapping import steps_of_each
from emcore.steps import retold
from emcore.wording import listed

if TYPE_CHECKING:
    from dashboard.reports.project.pictures import Pictures

_T = TypeVar("_T")


@dataclass(frozen=True)
class SoundingPart:
    title: str
    site: Site | None
    fitted: Fitted
    labels: Sequence[str]
    label_caution: str
    svg: bytes


@dataclass
class Contents:
    """`failures` pairs the name of each thing that is missing from the report with the cause."""

    title: str
    author: str
    remarks: str
    sites: dict[str, Site] = field(default_factory=dict)
    map_svg: bytes = b""
    map_remark: str = ""
    sections: list[SectionPart] = field(default_factory=list)
    soundings: list[SoundingPart] = field(default_factory=list)
    posteriors: dict[str, PosteriorPart] = field(default_factory=dict)  # by the sounding's title
    sounding_settings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    failures: list[tuple[str, str]] = field(default_factory=list)

    @contextmanager
    def going_on(self, name: str) -> Iterator[None]:
        """A failure within this block is noted under this name, and does not stop the rest."""
        try:
            yield
        except (ValueError, ArithmeticError) as error:  # the user's input, or linear algebra
            self.failures.append((name, str(error).removeprefix(f"{name}: ")))

    def layers_csv(self) -> str:
        return labelled_csv([(each.title, each.fitted.few, each.labels) for each in self.soundings])


def contents_steps(
    scenario: Scenario,
    look: FigureSettings | None = None,
    fits: Fits | None = None,
    posteriors: Posteriors | None = None,
    scheduler: Any = None,
) -> Generator[str, None, Contents]:
    """It reads the scenario now, so the steps may run in another thread. `look` overrules it."""
    copy = scenario.copy()
    look = look or FigureSettings(**copy.figures.keywords())
    scheduler = scheduler and client_of(scheduler)  # once lost, it is not sought for each sounding
    fits, posteriors = fits or Fits(), posteriors or Posteriors()
    return _steps(copy, subjects(scenario), look, fits, posteriors, scheduler)


def _steps(
    scenario: Scenario,
    wanted: list[Subject],
    look: FigureSettings,
    fits: Fits,
    posteriors: Posteriors,
    scheduler: Any,
) -> Generator[str, None, Contents]:
    from dashboard.reports.project.pictures import Pictures  # Matplotlib is slow to import

    choice, pictures = scenario.report, Pictures(look)
    contents = Contents(choice.title.strip() or "Soundings", choice.author.strip(), choice.remarks)
    for file, refusal in scenario.project.unread().items():
        contents.failures.append((file, str(refusal).removeprefix(f"{file}: ")))
    contents.sites = {each.title: each.site for each in wanted if each.site}
    contents.left_out = [each.title for each in wanted if each.name in choice.left_out]
    wanted = [each for each in wanted if each.name not in choice.left_out]
    # Only the labels, and not the scenario that they belong to, travel to a cluster.
    labels = ReportChoice(labels=choice.labels, labelled_counts=choice.labelled_counts)
    draw = partial(_sounding, fits, pictures, labels)
    parts = yield from _for_each(contents, wanted, draw, "{}", scheduler)
    contents.soundings = list(parts.values())
    asked = [s for s in wanted if s.title in parts and s.name in scenario.posterior.reported]
    if asked:
        with contents.going_on("The posteriors"):
            sampling = Sampling.of(scenario, look)
            yield from _add_posteriors(contents, asked, posteriors, sampling, scheduler)
    if wanted:
        counts = {each.title: each.layer_count for each in wanted if each.layer_count}
        data = [data for part in contents.soundings for data in part.fitted.few.data]
        contents.sounding_settings = sounding_sentences(wanted[0].settings, data, counts)
    for name, steps in section_steps(scenario, pictures.section).items():
        with contents.going_on(name):
            contents.sections.append((yield from steps))
    if not (contents.soundings or contents.sections):
        causes = [f"{name}: {cause}" for name, cause in contents.failures[:3]]
        raise InputError("; ".join(["there is nothing to report", *causes]))
    with contents.going_on("The map"):
        _add_map(contents, pictures)
    return contents


def _for_each(
    contents: Contents,
    wanted: list[Subject],
    work: Callable[[Subject], Generator[str, None, _T]],
    failure: str,
    scheduler: Any,
) -> Generator[str, None, dict[str, _T]]:
    """By the titles of those that succeed. The others go in `failure`, and so among `contents`."""
    found = {}
    with closing(steps_of_each(lambda i: work(wanted[i]), range(len(wanted)), scheduler)) as each:
        for number, (subject, steps) in enumerate(zip(wanted, each, strict=True), 1):
            tell = partial(_progress, f"{subject.title} ({number} of {len(wanted)})")
            with contents.going_on(failure.format(subject.title)):
                found[subject.title] = yield from retold(steps, tell)
    return found


def _progress(where: str, step: str | None) -> str:
    return f"{where}, {step or 'from the cluster'}"


def _sounding(
    fits: Fits, pictures: "Pictures", choice: ReportChoice, subject: Subject
) -> Generator[str, None, SoundingPart]:
    fitted = yield from fits.steps(subject)
    yield "its figure"
    labels, caution = labels_of(choice, subject.name, len(fitted.few.ground))
    svg = pictures.sounding(fitted, labels)
    return SoundingPart(subject.title, subject.site, fitted, labels, caution, svg)


def _add_posteriors(
    contents: Contents,
    wanted: list[Subject],
    posteriors: Posteriors,
    sampling: Sampling,
    scheduler: Any,
) -> Generator[str, None, None]:
    """A cluster takes whole soundings; or if some take many minutes, the chains of each in turn."""
    smooth = {part.title: part.fitted.smooth for part in contents.soundings}
    grounds = {each.title: smooth[each.title].ground for each in wanted}
    is_costly = any(data.survey.is_costly for each in wanted for data in smooth[each.title].data)
    for_chains, for_soundings = (scheduler, None) if is_costly else (None, scheduler)
    contents.posteriors = yield from _for_each(
        contents,
        wanted,
        lambda subject: posteriors.steps(sampling, subject, grounds[subject.title], for_chains),
        "The posterior of {}",
        for_soundings,
    )


def _add_map(contents: Contents, pictures: "Pictures") -> None:
    on_map = site_map(list(contents.sites.values()))
    if not on_map.has_north:
        return
    contents.map_svg = pictures.map(contents.sites)
    if absent := list(compress(contents.sites, np.isnan(on_map.places))):
        contents.map_remark = f"Not on it, for want of a position: {listed(absent)}."
