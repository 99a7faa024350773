import html
import io

import numpy as np
import pytest
import xarray

import emcore
from dashboard.apps.page.queue import QUEUE
from dashboard.apps.posterior import page as page_module
from dashboard.apps.posterior.opening import source_menu
from dashboard.apps.posterior.page import PosteriorPage
from dashboard.apps.shell.shell import PAGES
from dashboard.guide.lesson import parse_lesson
from dashboard.models import Scenario
from dashboard.models.posterior_examples import POSTERIOR_EXAMPLES
from dashboard.plots.posterior_grid import PosteriorGrid
from dashboard.reports.posterior.exact_form import Difference
from dashboard.reports.project.contents import contents_steps
from dashboard.reports.project.document import document
from dashboard.reports.project.posteriors import Posteriors
from emcore.steps import finish
from support import ROOT

pytestmark = pytest.mark.slow
SHORT = {"own_limit": True, "max_steps": 1000}
SHEET = b"AB/2,rho\n1,100\n3,98\n10,70\n30,17\n100,10.5\n300,10\n"


def opened(scenario):
    page = PosteriorPage(scenario)
    page.__panel__()
    return page


def said(pane):
    return html.unescape(pane.object)


def with_two_sites():
    scenario = Scenario()
    scenario.project.add({"a.csv": SHEET, "b.csv": SHEET.replace(b"70", b"71")})
    scenario.data.choose(scenario.project.current().names[:1])
    scenario.posterior.change(**SHORT)
    return scenario


def test_only_what_concerns_the_draws_makes_new_ones():
    scenario = with_two_sites()
    first, second = scenario.project.current().names
    page = opened(scenario)
    grid = page._shown.grid
    assert "Not converged" in said(page.messages.finding)
    assert "may be wrong" in said(page._view.answer)

    scenario.posterior.change(top=3, bottom=0, under=1000)
    chance = grid.posterior.chance_under(1000, 0, 3)
    assert "between 0 and 3 m" in said(page._view.answer)
    assert page._outputs().summary["question"]["chance"] == chance._asdict()
    scenario.data.toggle_mask(second, 1)
    scenario.change(inversion={"target": 2.0}, noise={"percent": 9.0})
    scenario.posterior.change(against_exact=True)
    assert page._shown.grid is grid
    assert "Only MT and CSEM" in said(page.messages.warnings)
    assert "rms 2.00" in said(page.notes)

    scenario.data.toggle_mask(first, 1)
    assert page._shown.posterior.data[0].used.sum() == 5
    saved = xarray.open_datatree(io.BytesIO(page._outputs().content("netcdf")))
    assert saved["observed_data"]["used_1"].sum() == 5


def test_a_refusal_takes_back_the_answer_and_the_downloads():
    scenario = with_two_sites()
    page = opened(scenario)
    for _ in range(2):  # the second time, the failed run is one that is remembered
        scenario.form.change(kind="phase-only")
        assert "needs a part" in said(page.messages.finding)
        assert not page._view.answer.object and page._sidebar._files["netcdf"].disabled
        scenario.form.change(kind="log")
        assert page._view.answer.object and not page._sidebar._files["netcdf"].disabled


def test_a_run_gives_up_its_turn_and_goes_on_after_a_stop_to_the_same_draws(monkeypatch):
    monkeypatch.setattr(page_module, "_TURN", 1e-3)
    turns, in_turn = [], QUEUE.in_turn
    monkeypatch.setattr(QUEUE, "in_turn", lambda work: turns.append(work) or in_turn(work))
    scenario = Scenario()
    scenario.change(data={"source": "coprod"}, posterior=SHORT | {"max_steps": 3000})
    page = PosteriorPage(scenario)
    work = page.work()
    next(step for step in work if callable(step))()
    work.close()
    page.stopped()
    assert "Stopped. Not converged" in said(page.messages.finding)
    assert page._shown.posterior.steps < 3000
    assert page._sidebar.go_on.visible and not len(QUEUE)

    finish(page.work())()
    whole = emcore.sample(scenario.datasets(), **scenario.sampling_settings())
    np.testing.assert_array_equal(page._shown.posterior.resistivity, whole.resistivity)
    assert len(turns) > 2


def test_a_form_is_drawn_over_the_exact_one_with_the_truth():
    scenario = Scenario()
    scenario.change(**POSTERIOR_EXAMPLES["Noise of 50 %: ρa against the exact form"])
    scenario.posterior.change(own_limit=True, max_steps=3000)
    page = opened(scenario)
    assert page._shown.difference.summary()["median_ratio"] < 0.8  # as the example says
    for words in "ρa: 90 % band", "Re & Im: 90 % band", "True earth", "Occam's model":
        assert words in said(page.key)
    assert page._view._conductance._truth.location == pytest.approx(1000 / 10)
    itself = Difference(page._shown.exact, page._shown.exact).summary()
    assert itself == pytest.approx(
        {"held": 0.9, "least_held": 0.9, "width_ratio": 1, "median_ratio": 1}, abs=0.01
    )
    scenario.posterior.change(resistivity=[20, 1000], against_exact=False)
    assert "true earth lies outside the prior" in said(page.messages.warnings)


def test_without_data_the_interfaces_lie_on_the_priors_line():
    data = emcore.datasets.load("coprod")
    grid = PosteriorGrid(emcore.sample(data, use_data=False, layers=(2, 6)))
    assert np.median(grid.interfaces) == pytest.approx(grid.interfaces_in_prior, rel=0.1)
    assert grid.density.sum(axis=1) == pytest.approx(1)


def test_every_example_is_taken_and_the_lessons_right_answers_are_right():
    for example in POSTERIOR_EXAMPLES.values():
        Scenario().change(**example)
    (path,) = (ROOT / "dashboard" / "guide" / "lessons").glob("9-*.toml")
    lesson = parse_lesson(path.read_bytes(), PAGES)
    three, more = (
        emcore.sample(each.datasets(), **each.sampling_settings() | {"max_steps": 5000})
        for each in map(lesson.scenario_at, (2, 4))
    )
    assert three.chance_under(30, 500, 540).everywhere < 0.8
    narrow, wide = (np.log(three.conductance(*ends)).std() for ends in ((500, 540), (300, 1000)))
    assert narrow > 4 * wide
    before, after = (np.ptp(np.log(each.quantiles(300, [0.05, 0.95]))) for each in (three, more))
    assert after > 2 * before


def test_the_report_has_the_posteriors_that_are_asked_for_and_samples_them_once():
    scenario, posteriors = with_two_sites(), Posteriors()
    scenario.posterior.set_reported(scenario.project.current().names[1], True)
    scenario.posterior.change(report_question=True)
    contents = finish(contents_steps(scenario, posteriors=posteriors))
    page = document(contents)
    assert page.count("<h3>The posterior of") == 1 and "<h3>The posterior of b" in page
    assert '<p class="caution">Not converged' in page and "between 20 and 40 m" in page
    scenario.report.change(title="Again")
    again = finish(contents_steps(scenario, posteriors=posteriors))
    assert again.posteriors["b"] is contents.posteriors["b"]
    scenario.project.remove(["a.csv", "b.csv"])
    assert not scenario.posterior.reported


def test_it_opens_on_a_sounding_that_converges_cleanly_and_gives_way_to_any_choice():
    scenario = Scenario()
    page = opened(scenario)
    posterior = page._shown.posterior
    assert posterior.converged and posterior.steps < 60_000 and not page._shown.warnings
    assert posterior.quantiles(100, [0.5]) == pytest.approx(15, rel=0.2)
    assert scenario.snapshot() == Scenario().snapshot()
    scenario.posterior.change(**SHORT)
    menu = source_menu(scenario).objects[0]
    menu.value = "schlumberger"
    assert page._shown.posterior.data[0].name == scenario.datasets()[0].name
    scenario.data.change(source="coprod")
    assert menu.value == "coprod"
