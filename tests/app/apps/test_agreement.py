import re

import numpy as np
import pytest

import emcore
from dashboard.apps.compare.agreement import agreement, conductance_above
from dashboard.models import Scenario
from dashboard.models.comparison import compare
from dashboard.models.presets import COMPARE_PRESETS
from emcore.steps import finish
from support import layered_site


def test_conductance_is_thickness_over_resistivity():
    ground = emcore.LayeredEarth([100, 10, 1000], [50, 20])
    assert conductance_above(ground, np.array([25, 60, 1070])) == pytest.approx([0.25, 1.5, 3.5])


@pytest.mark.slow
def test_what_smooth_and_blocky_agree_on_is_true_of_the_earth():
    scenario = Scenario()
    scenario.change(**COMPARE_PRESETS["Three sharp layers: smooth beside blocky"])
    truth = scenario.stack.ground()
    steps = compare(scenario.datasets(), scenario.occam_settings(), scenario.compare.state(), truth)
    finding = agreement(finish(steps))
    said = re.search(r"a conductor of ([\d.]+)[ to\d.]* S between (\d+) m and (\d+) m", finding)
    amount, top, base = map(float, said.groups())
    assert top < truth.interfaces[0] < truth.interfaces[1] < base < 3 * truth.interfaces[1]
    assert amount == pytest.approx(truth.thickness[1] / truth.resistivity[1], rel=0.2)


def test_no_worked_example_clears_a_users_masks():
    scenario = Scenario()
    scenario.project.add({"a.edi": layered_site(0)})
    scenario.data.toggle_mask("a.edi", 2)
    for preset in COMPARE_PRESETS.values():
        scenario.change(**preset)
    assert scenario.data.masks == {"a.edi": [2]}
