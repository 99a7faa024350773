"""The sections of a report: a finished 2-D inversion, and the line of 1-D soundings."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any

from dashboard.models import Scenario
from dashboard.models.finished_section import FinishedSection
from dashboard.reports.project.settings_words import inversion_sentences, line_sentences
from dashboard.reports.sections import placed
from emcore import Data
from emcore.checks import Array
from emcore.inversion.blocks import HORIZONTAL_WEIGHT
from emcore.inversion.placed import PlacedSection
from emcore.steps import retold

_UNSETTLED = "The inversion did not settle at its target. Trust it least where the misfit is high."


@dataclass(frozen=True)
class SectionPart:
    """`settings` are sentences for the appendix."""

    title: str
    section: PlacedSection
    svg: bytes
    caption: str
    settings: Sequence[str]
    cautions: Sequence[str] = ()


Draw = Callable[[PlacedSection, tuple[Data, Array] | None], bytes]  # with any profile's fit
SectionSteps = Generator[str, None, SectionPart]


def section_steps(scenario: Scenario, draw: Draw) -> dict[str, SectionSteps]:
    """The work for each section that the scenario has, by a name for it. It changes `scenario`."""
    found, project = {}, scenario.project.current()
    located = set(scenario.project.located()).difference(scenario.report.left_out)
    line = [name for name in scenario.line.names() if name in located]
    finished = scenario.section.finished()
    if finished and not finished.is_synthetic:
        found["The 2-D section"] = _profile_part(scenario, finished, draw)
        if all(project.as_read(name).station in finished.survey.stations for name in line):
            return found
    if len(line) > 1 and scenario.report.with_section:
        found["The section"] = _line_part(scenario, line, draw)
    return found


def _line_part(scenario: Scenario, names: list[str], draw: Draw) -> SectionSteps:
    scenario.line.choose(names)
    scenario.line_section.change(source="files")
    layout = scenario.line_section.layout()
    steps = layout.steps(**scenario.line_section.keywords())
    result = yield from retold(steps, lambda step: f"the section, {100 * step.share:.0f} %")
    section = placed(result, layout.boreholes)
    caption = (
        f"{_fit(result.rms, result.settings.target)} Colours are faded where the data say nothing. "
        "It has its own models, so its depths may differ from those in each sounding's table."
    )
    if layout.line.azimuth is not None:
        caption += f" Distance grows towards {layout.line.azimuth:.0f}° east of north."
    cautions = [] if result.converged else [_UNSETTLED]
    cautions += result.warnings
    cautions += [f"{site.station}: {site.remark}" for site in result.sites if site.remark]
    cautions += [note for note in layout.line.notes if "far from" in note]
    settings = line_sentences(result.settings, result.data)
    return SectionPart("Section", section, draw(section, None), caption, settings, cautions)


def _profile_part(scenario: Scenario, finished: FinishedSection, draw: Draw) -> SectionSteps:
    yield "the 2-D section"
    section, summary = placed(finished), finished.summary
    cautions = [] if finished.converged else [_UNSETTLED]
    cautions += [*map(str, summary.get("warnings", ())), *finished.cautions]
    if finished.asked["sites"] != scenario.profile.asked()["sites"]:
        cautions.append("The sites of the line, or their edits, have changed since it was made.")
    method = "conjugate gradients" if summary["method"] == "nlcg" else "Occam's inversion"
    modes = " and ".join(finished.survey.components)
    settings = [
        f"The {modes} data of {len(section.sites)} sites were inverted together by {method}, for "
        f"{finished.earth.shape[0]} rows of {finished.earth.shape[1]} blocks.",
        *inversion_sentences(summary["settings"], finished.data),
        f"Changes across had a weight of {_horizontal_weight(summary):g}, and changes down of 1.",
    ]
    caption = f"{_fit(finished.rms, finished.steps[-1].target)} {summary.get('seen_criterion', '')}"
    svg = draw(section, (finished.data[0], finished.response[0]))
    return SectionPart("2-D section", section, svg, caption, settings, cautions)


def _fit(rms: float, target: float) -> str:
    return f"The section fits the data to an rms misfit of {rms:.2f}, for a target of {target:.3g}."


def _horizontal_weight(summary: dict[str, Any]) -> float:
    """A run from before there was such a setting had 1."""
    asked = summary["settings"]
    has_own_rows = asked.get("layers") or asked.get("section")
    return asked.get("horizontal_weight", 1) or (1 if has_own_rows else HORIZONTAL_WEIGHT)
