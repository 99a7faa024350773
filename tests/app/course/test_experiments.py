import math

import pytest
from ipywidgets import Checkbox

from dashboard.course import experiment, slider
from dashboard.notebook import Scenario, controls


def test_a_control_redraws_is_disabled_without_its_switch_and_a_fault_is_shown():
    def draw(figure, on, size):
        figure.text(0.5, 0.5, str(1 / size))
        return f"{size} <b>"

    on, size = Checkbox(False), slider("Size", 1, 0, 3, step=1)
    shown = experiment(draw, on=on, size=size, needs={"size": "on"})
    before = shown.image.value
    assert size.disabled
    on.value, size.value = True, 2
    assert not size.disabled and shown.image.value != before
    assert "2 &lt;b&gt;" in shown.finding.value
    size.value = 0
    assert "division by zero" in shown.finding.value


@pytest.mark.parametrize("value", [5, 5.1, 30, 150, 500])
def test_a_log_slider_opens_on_one_of_its_steps(value):
    shown = slider("Depth (m)", value, 5, 500)
    steps = (math.log10(shown.value) - shown.min) / shown.step
    assert shown.value == pytest.approx(value) and steps == pytest.approx(round(steps))


def test_a_models_floor_is_disabled_until_it_is_switched_on():
    data = Scenario().data
    _, *floor, _ = controls(data, "floor_percent").children[0].children
    assert [each.disabled for each in floor] == [True, True]
    data.own_floor = True
    assert [each.disabled for each in floor] == [False, False]
