"""What the pages say is true of what they show, and is said once."""

import numpy as np
import pytest

from dashboard.apps.compare.page import ComparePage
from dashboard.apps.distortion.page import DistortionPage
from dashboard.apps.errors.page import ErrorsPage
from dashboard.apps.model.sensitivity import sensitivity_finding
from dashboard.apps.occam.page import OccamPage
from dashboard.apps.page.work import Slow
from dashboard.apps.parts.project_drop import ProjectDrop
from dashboard.apps.sweep import sidebar as sweep_sidebar
from dashboard.apps.sweep.page import SweepPage
from dashboard.models import Scenario, distortion
from support import edi, tensor

pytestmark = pytest.mark.slow


def opened(kind, **changes):
    scenario = Scenario()
    scenario.change(**changes)
    page = kind(scenario)
    page.__panel__()
    return page


@pytest.mark.parametrize(
    ("layers", "words"),
    [
        ([9, 3, 1], "layer 1 best and layer 3 least"),
        ([6.9, 0.01, 6.93, 0.03], "layers 1 and 3 best and layers 2 and 4 least"),
        ([6.9, 6.93], "the layers about equally"),
    ],
)
def test_layers_that_tie_are_named_together(layers, words):
    assert sensitivity_finding({"MT": np.array(layers)}) == f"MT sees {words}"


def test_a_pin_goes_with_its_sounding_and_a_trend_is_told_once():
    page = opened(OccamPage, data={"source": "synthetic"})
    page._toggle_pin()
    page.scenario.data.toggle_mask("Synthetic MT", 0)
    assert "Pinned: rms" in page.key.object
    page.scenario.noise.seed = 3
    assert "Pinned, of other data" in page.key.object
    page.scenario.project.add({"no noise.edi": edi().encode()})
    assert "Pinned" not in page.key.object
    words = page.key.object + page.notes.object + page._trend._words.object
    assert words.count("follow a trend") == 1
    page.scenario.change(data={"source": "schlumberger"}, inversion={"compare_forms": True})
    assert (page.key.object + page.notes.object).count("follow a trend") == 1


def test_a_draw_that_goes_against_the_finding_is_pointed_out():
    page, verdicts = opened(ErrorsPage, errors={"repeats": 3, "count": 100}), set()
    page.scenario.errors.parts = ["rho"]
    for percent in range(2, 40, 4):
        page.scenario.noise.percent = percent
        table, finding = page._gaussianity._verdicts.object, page.messages.finding.object
        limit = finding.partition("Gaussian at ")[2].partition(" %")[0]
        if percent != int(limit):
            goes_against = ("✗</td>" in table) != (percent > int(limit))
            assert ("this one draw" in finding) == goes_against
            verdicts.add(goes_against)
    assert verdicts == {True, False}


def test_the_sheets_have_a_note_only_while_they_are_shown():
    page = opened(
        ComparePage,
        data={"source": "synthetic"},
        survey={"methods": ["MT"]},
        stack={"resistivity": [100, 1e-3], "thickness": [1000]},
        compare={"shown": ["first", "bound"]},
    )
    assert "D+ sheet" in page.notes.object
    page.scenario.compare.shown = ["first"]
    assert "D+ sheet" not in page.notes.object


def test_the_distortion_page_leaves_solving_its_site_to_a_thread():
    distortion.solved_site.cache_clear()
    assert isinstance(next(DistortionPage(Scenario()).work()), Slow)
    assert not distortion.solved_site.cache_info().currsize


def test_a_mixed_folder_opens_on_a_sounding_and_gives_each_refusal_once():
    page = opened(SweepPage)
    scenario, no_modes = page.scenario, tensor() * [[1, np.nan], [np.nan, 1]]
    drop = ProjectDrop(scenario.data)
    notes = {f"notes {i}.txt": b"It rained." for i in range(30)}
    tipper = np.full((len(no_modes), 2), 0.1 + 0j)
    drop._add({"a.edi": edi(no_modes, tipper=tipper).encode(), "b.edi": edi().encode()} | notes)
    assert (scenario.project.current().names, scenario.data.chosen) == (
        ["a.edi", "b.edi"],
        ["b.edi"],
    )
    assert drop._problem.pane.object.count("none of the formats") == 1

    sweep_sidebar._choose_source(scenario, "files")
    assert "72 runs are ready" in page.messages.finding.object


def test_the_compare_page_draws_the_truth_of_synthetic_data():
    page = opened(ComparePage, data={"source": "synthetic"}, compare={"shown": ["first"]})
    assert "True earth" in page.key.object
    page.scenario.data.source = "coprod"
    assert "True earth" not in page.key.object
