"""The sections of a report: a finished 2-D inversion, and the line of 1-D soundings."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass

from dashboard.models import Scenario
from dashboard.models.finished_section import FinishedSection
from dashboard.reports.project.settings_words import inversion_sentences
from dashboard.reports.sections import placed
from emcore.inversion.placed import PlacedSection


@dataclass(frozen=True)
class SectionPart:
    """`settings` are sentences for the appendix."""

    title: str
    section: PlacedSection
    svg: bytes
    caption: str
    settings: Sequence[str]
    cautions: Sequence[str] = ()


Draw = Callable[[PlacedSection], bytes]
SectionSteps = Generator[str, None, SectionPart]


def section_steps(scenario: Scenario, draw: Draw) -> dict[str, SectionSteps]:
    """The work for each section that the scenario has, by a name for it."""
    found = {}
    finished = scenario.section.finished()
    if finished and not finished.is_synthetic:
        found["The 2-D section"] = _profile_part(scenario, finished, draw)
    return found


def _profile_part(scenario: Scenario, finished: FinishedSection, draw: Draw) -> SectionSteps:
    yield "the 2-D section"
    section, summary = placed(finished), finished.summary
    cautions = [] if finished.converged else ["This inversion did not reach its target."]
    if finished.asked["sites"] != scenario.profile.asked()["sites"]:
        cautions.append("The sites of the line, or their edits, have changed since it was made.")
    method = "conjugate gradients" if summary["method"] == "nlcg" else "Occam's inversion"
    modes = " and ".join(finished.survey.components)
    settings = [
        f"The {modes} data of {len(section.sites)} sites were inverted together by {method}, for "
        f"{finished.earth.shape[0]} rows of {finished.earth.shape[1]} blocks.",
        *inversion_sentences(summary["settings"], finished.data),
    ]
    caption = f"{section.message} {summary.get('seen_criterion') or ''}"
    return SectionPart("2-D section", section, draw(section), caption, settings, cautions)
