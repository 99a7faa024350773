"""The sounding that the page opens on.

The Occam page opens on one that takes a minute to sample, and whose resistor has no upper limit.
This one stands in for it, until the visitor chooses some data.
"""

import numpy as np
import panel as pn

import emcore
from dashboard.models import Scenario
from dashboard.ui import text
from dashboard.ui.boxes import Box, group
from dashboard.ui.controls import WIDE, Binding, Problem

EARTH = emcore.LayeredEarth([150, 15], [20])
_STANDS_IN_FOR = "schlumberger"
_OPENING = "opening"
_ABOUT = "It is quick to sample. The other data are shared with the Occam page."


def is_opening(scenario: Scenario) -> bool:
    return scenario.posterior.quick_opening and scenario.data.source == _STANDS_IN_FOR


def opening_data(scenario: Scenario) -> list[emcore.Data]:
    """With the floor and the masks."""
    survey = emcore.MTSurvey(np.geomspace(1e-5, 0.1, 13))
    noisy = emcore.synthetic(survey, EARTH, 0.05, seed=3)
    named = emcore.Data(survey, noisy.values, noisy.error, name="Sand over clay")
    return scenario.data.prepared([named])


def source_menu(scenario: Scenario) -> Box:
    """The data of the Occam page's menu, after this sounding."""
    source = scenario.data.param.source

    def read() -> str:
        return _OPENING if is_opening(scenario) else scenario.data.source

    def write(chosen: str) -> None:
        scenario.change(
            data={"source": _STANDS_IN_FOR if chosen == _OPENING else chosen},
            posterior={"quick_opening": chosen == _OPENING},
        )

    options = {"Synthetic MT: sand over clay": _OPENING} | dict(source.names)
    menu = pn.widgets.Select(label=source.label, options=options, **WIDE)
    binding = Binding(menu, read, write, Problem())
    scenario.param.watch(binding.refresh, "changed")
    is_shown = pn.bind(lambda chosen: chosen == _OPENING, menu)
    about = group(text.pane(_ABOUT, "small"), visible=is_shown)
    return group(menu, about, name="control-source")
