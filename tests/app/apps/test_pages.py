"""The pages without a browser, where they work at once: every setting at its ends."""

import logging

import param
import pytest

import emcore
from dashboard.apps.coast.page import CoastPage
from dashboard.apps.compare.page import ComparePage
from dashboard.apps.distortion.page import DistortionPage
from dashboard.apps.errors.page import ErrorsPage
from dashboard.apps.misfit.page import MisfitPage
from dashboard.apps.model.page import ModelPage
from dashboard.apps.occam.page import OccamPage
from dashboard.models import Scenario
from dashboard.models.presets import COMPARE_PRESETS, MISFIT_PRESETS, MODEL_PRESETS
from dashboard.plots.earth import EarthPlot
from dashboard.plots.style import Pen

SLOW = ("refinement", "view", "samples")  # their other values have tests of their own


def opened(kind, scenario):
    page = kind(scenario)
    page.__panel__()
    return page


def finding(page):
    return page.messages.finding.object


def extremes(parameter):
    if isinstance(parameter, param.Boolean):
        return [True]
    if isinstance(parameter, param.Number):
        return parameter.softbounds or ()
    if isinstance(parameter, param.ListSelector):
        return [[option] for option in parameter.objects]
    return parameter.objects if isinstance(parameter, param.Selector) else ()


@pytest.mark.parametrize(
    ("kind", "changes", "parts"),
    [
        (ModelPage, {}, "stack survey noise"),
        (ModelPage, {"survey": {"methods": ["TEM"], "tem_receiver": "offset"}}, "currents survey"),
        (OccamPage, {"survey": {"methods": ["MT", "DC"]}}, "noise form start inversion data"),
        (MisfitPage, {}, "stack survey noise start misfit"),
        (
            MisfitPage,
            {"misfit": {"view": "map"}, "survey": {"methods": ["DC"]}},
            "noise form misfit",
        ),
        (CoastPage, {"coast": {"refinement": 0.6}}, "noise"),
        (CoastPage, {"coast": {"refinement": 0.6, "view": "misfit"}}, "coast noise start"),
        (DistortionPage, {"distortion": {"samples": 3}}, "distortion"),
        (DistortionPage, {"distortion": {"samples": 3, "view": "appraisal"}}, "distortion noise"),
        # The other settings of `data` are for files, and leave these data as they are.
        (ComparePage, {"survey": {"methods": ["DC"]}}, "compare data.source data.own_floor"),
        (
            ComparePage,
            {"survey": {"methods": ["MT"]}, "compare": {"view": "layers", "own_count": True}},
            "compare",
        ),
        (ErrorsPage, {"errors": {"repeats": 1, "count": 100}}, "noise errors"),
        (ErrorsPage, {"errors": {"view": "moments", "repeats": 1}}, "noise errors"),
    ],
)
@pytest.mark.slow
def test_every_control_at_its_ends_gives_a_result_or_a_reason(kind, changes, parts, caplog):
    scenario = Scenario()
    scenario.change(
        survey={"methods": ["MT", "DC", "CSEM"], "receivers": 5}, data={"source": "synthetic"}
    )
    scenario.change(**changes)
    page = opened(kind, scenario)
    for words in parts.split():
        part_name, _, only = words.partition(".")
        part = getattr(scenario, part_name)
        for name, usual in part.own_state().items():
            if name in SLOW or only not in ("", name):
                continue
            for value in extremes(part.param[name]):
                try:
                    part.change(**{name: value})
                except emcore.InputError:
                    continue
                assert "fault" not in finding(page), (name, value)
                assert "nan" not in finding(page).split(), (name, value)
                page.set_shown(False)
                part.change(**{name: usual})
                page.scheduler.is_shown = True
    assert not [record for record in caplog.records if record.levelno >= logging.ERROR]


@pytest.mark.parametrize("preset", MODEL_PRESETS | MISFIT_PRESETS)
@pytest.mark.slow
def test_every_preset_draws(preset):
    scenario = Scenario()
    pages = [opened(kind, scenario) for kind in (ModelPage, MisfitPage)]
    scenario.change(**(MODEL_PRESETS | MISFIT_PRESETS)[preset])
    assert all('"good"' in finding(page) for page in pages)


@pytest.mark.parametrize("preset", COMPARE_PRESETS)
@pytest.mark.slow
def test_the_occam_papers_figures_draw(preset):
    scenario = Scenario()
    scenario.change(**COMPARE_PRESETS[preset])
    assert '"good"' in finding(opened(ComparePage, scenario))


@pytest.mark.parametrize("view", ["curve", "map"])
@pytest.mark.slow
def test_noise_seed_and_form_cost_no_forward_solves(view, monkeypatch):
    scenario = Scenario()
    misfit = {"view": view, "zoom": False}  # a zoom is solved again when the contours outgrow it
    scenario.change(survey={"methods": ["MT", "DC", "CSEM"]}, misfit=misfit)
    page, solves = opened(MisfitPage, scenario), []
    for survey in scenario.survey.surveys(0):
        solve = type(survey)._predict
        spy = lambda *arguments, solve=solve: solves.append(1) or solve(*arguments)  # noqa: E731
        monkeypatch.setattr(type(survey), "_predict", spy)
    before = finding(page)
    scenario.change(
        noise={"percent": 9, "seed": 4}, form={"kind": "rho"}, misfit={"measures": ["mixed"]}
    )
    assert finding(page) != before
    assert not solves
    scenario.stack.set_value("resistivity", 0, 200)
    assert solves


@pytest.mark.parametrize(
    ("kind", "changes", "words"),
    [
        (ErrorsPage, {"noise": {"percent": 0}}, "no noise"),
        (ErrorsPage, {"errors": {"count": 3}}, "at least 5"),
        (ModelPage, {"survey": {"methods": ["CSEM"], "component": "Ey"}}, "zero at every receiver"),
        (
            MisfitPage,
            {"survey": {"methods": ["DC"]}, "misfit": {"measures": ["phase-only"]}},
            "do not have",
        ),
        (
            MisfitPage,
            {"misfit": {"view": "map", "first": "resistivity 2", "second": "resistivity 2"}},
            "two different",
        ),
        (MisfitPage, {"misfit": {"use_loaded": True}}, "the best fit"),
    ],
)
@pytest.mark.slow
def test_what_cannot_be_drawn_is_explained(kind, changes, words):
    scenario = Scenario()
    scenario.change(**changes)
    assert words in finding(opened(kind, scenario))


def test_a_model_is_drawn_top_first_and_never_folds_back():
    plot = EarthPlot("any", "Model")
    plot.frame([emcore.LayeredEarth([1, 1], [10])])
    plot.update([(Pen("", "black"), emcore.LayeredEarth([10, 1000], [5e6]))], under_sea=False)
    (resistivity,), (depth,) = (plot.lines.data_source.data[name] for name in ("xs", "ys"))
    assert list(resistivity) == [10, 10, 1000, 1000]
    assert list(depth) == sorted(depth)
