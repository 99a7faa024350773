"""Groups of controls that several pages share."""

from functools import partial
from typing import Any

import panel as pn

from dashboard.models import Scenario
from dashboard.models.inversion import InversionChoice
from dashboard.models.methods import METHODS
from dashboard.ui.boxes import group
from dashboard.ui.controls import control, controls, folded, shown_when


def form_controls(scenario: Scenario) -> Any:
    form = scenario.form
    return group(
        control(form, "kind"),
        shown_when(form, "kind", control(form, "power"), value="power"),
        shown_when(form, "kind", control(form, "mixed_percent"), value="mixed"),
    )


def target_controls(inversion: InversionChoice) -> Any:
    target = shown_when(inversion, "auto_target", control(inversion, "target"), value=False)
    return group(target, control(inversion, "auto_target"))


def survey_sections(scenario: Scenario) -> list[Any]:
    """Folded: the sea, each chosen method's survey, and the rest of the noise."""
    survey = scenario.survey
    sections = [folded("Sea", partial(controls, scenario.stack, "sea_depth", "sea_resistivity"))]
    for name, method in METHODS.items():
        section = folded(f"{name} survey", partial(controls, survey, *method.setting_names))
        is_chosen = pn.bind(lambda methods, name=name: name in methods, survey.param.methods)
        sections.append(group(section, visible=is_chosen))
    noise = ["seed", "static_shift", *(method.floor_name for method in METHODS.values())]
    return [*sections, folded("More on noise", partial(controls, scenario.noise, *noise))]
