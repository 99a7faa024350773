import numpy as np
import pytest

import emcore
import real_lines
from dashboard.apps.section.page import SectionPage
from dashboard.guide.lesson import parse_lesson
from dashboard.models import Scenario
from dashboard.models.history import History
from emcore.steps import finish
from support import ROOT

LOGS = b"name,distance,top,bottom,lithology\nBH,230,0,9,<img src=x>\n"


def opened(scenario):
    page = SectionPage(scenario)
    page.__panel__()
    return page


def drawn(page, role, axis="linear"):
    return page._section._plots[axis][0].figure.select_one({"name": f"section-{axis}-{role}"}).data


def with_files():
    scenario = Scenario()
    scenario.project.add(real_lines.files_of(emcore.datasets.buried_valley(sites=4)))
    scenario.line_section.keep_table("logs", "logs.csv", LOGS)
    return scenario


@pytest.mark.slow
def test_the_example_stands_on_its_topography_and_fades_below_what_is_seen():
    scenario = Scenario()
    page = opened(scenario)
    assert "Converged: 15 tied sites" in page.messages.finding.object
    sites = page._shown.result.sites
    assert drawn(page, "sites")["y"].tolist() == emcore.datasets.buried_valley().elevations
    seen = [site.elevation - site.depth_of_investigation for site in sites]
    assert drawn(page, "veil")["y"][1:45:3] == pytest.approx(seen)
    cells = drawn(page, "cells")
    first = sites[0].elevation - np.r_[0, sites[0].earth.thickness[0]]
    assert cells["ys"][0][1::3] == pytest.approx(first, abs=1e-3)
    assert cells["resistivity"][0] == sites[0].earth.resistivity[0]

    result = page._shown.result
    scenario.line_section.change(site="S2", axis="log")
    assert page._shown.result is result
    assert "S2: rms" in page.key.object
    assert drawn(page, "logs", "log")["bottom"][0] == pytest.approx(5.6)
    scenario.line_section.change(spoiled="level")
    assert "S5: It is left untied" in page.messages.warnings.object


@pytest.mark.slow
def test_files_and_logs_are_kept_masked_and_shown_as_text():
    scenario = Scenario()
    scenario.load_json(with_files().to_json())
    page = opened(scenario)
    assert "4 tied sites" in page.messages.finding.object
    assert drawn(page, "logs")["name"] == ["BH"]
    assert "&lt;img src=x&gt;" in page.key.object
    page._mask("S2", 4)
    assert page._shown.result.sites[1].data.mask.nonzero()[0].tolist() == [4]
    scenario.line_section.change(model="layers", tie="elevation", hold_logs=True)
    assert min(abs(page._shown.result.sites[1].earth.interfaces - 9)) < 1e-9


def test_a_link_asks_for_its_tables_again_and_reset_keeps_them():
    scenario, linked = with_files(), Scenario()
    linked.load_link(scenario.to_link())
    with pytest.raises(emcore.InputError, match=r"give logs\.csv again"):
        linked.line_section.table("logs")
    History(scenario).reset()
    assert scenario.line_section.table("logs").boreholes[0].name == "BH"


@pytest.mark.parametrize("table", [{"name": "a"}, {"name": 1, "content": ""}, [], "x"])
def test_a_damaged_table_in_a_scenario_is_refused(table):
    with pytest.raises(emcore.InputError):
        Scenario().change(line_section={"logs": table})


@pytest.mark.slow
def test_the_guided_lesson_shows_what_it_says():
    path = ROOT / "dashboard" / "guide" / "lessons" / "7-lateral-constraints.toml"
    lesson = parse_lesson(path.read_bytes(), ["section"])
    alone, tied, held, spoiled = (
        finish(lesson.scenario_at(i).line_section.steps()) for i in range(1, 5)
    )
    true = np.array([earth.interfaces[1] for earth in emcore.datasets.buried_valley().earths])

    def errors(result):
        return np.abs(np.log([site.earth.interfaces[1] for site in result.sites] / true))

    assert errors(alone).mean() > errors(tied).mean() > errors(held).mean()
    assert errors(held)[9] < errors(alone)[9]
    assert alone.rms < tied.rms < 1
    assert spoiled.converged
    assert spoiled.sites[4].rms > 1.7 * spoiled.sites[4].rms_alone


@pytest.mark.slow
def test_after_a_refusal_the_last_section_is_not_offered_for_the_new_settings():
    scenario = with_files()
    page = opened(scenario)
    page.refresh()
    assert not any(file.disabled for file in page._files)
    scenario.line_section.change(logs={"name": "logs.csv", "content": ""})
    assert "give logs.csv again" in page.messages.finding.object
    assert all(file.disabled for file in page._files)
