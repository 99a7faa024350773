"""What pages and figures say and draw of TEM's negative values, and of gates that are left out."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import emcore
from dashboard.apps.misfit.page import MisfitPage
from dashboard.apps.model.page import ModelPage
from dashboard.apps.occam.page import OccamPage
from dashboard.apps.section.mending import MendButton
from dashboard.course import plot
from dashboard.models import Scenario
from dashboard.reports.figures.fit import draw_curves
from dashboard.reports.project import wording
from dashboard.reports.project.soundings import Fitted
from tem_files import decay, temfast

OFFSET = emcore.TEMSurvey(np.geomspace(1e-5, 1e-3, 12), (40, 40), (80, 0))
DECAY = OFFSET.predict(emcore.LayeredEarth([10]))
DATA = emcore.Data(OFFSET, DECAY, 0.03 * np.abs(DECAY))


def opened(kind, **survey):
    scenario = Scenario()
    scenario.survey.change(methods=["TEM"], tem_receiver="offset", gates=8, **survey)
    page = kind(scenario)
    page.__panel__()
    return page


def test_the_misfit_page_says_why_two_forms_draw_one_curve():
    assert "the asinh form stands in" in opened(MisfitPage).notes.object


def test_the_model_page_marks_the_receiver_and_ranks_no_layers_in_pure_noise():
    page = opened(ModelPage, loop_size=1.0, receiver_offset=1e4)
    assert "sees none of the layers" in page.messages.finding.object
    assert list(page._currents._plot._receiver.data["x"]) == [1e4]


def test_a_lessons_plots_mark_negative_values():
    for draw in (lambda p: plot.data(p, DATA), lambda p: plot.response(p, OFFSET, DECAY)):
        draw(panel := Figure().subplots())
        x, y = panel.lines[-1].get_data()
        assert x[np.isfinite(y)].tolist() == OFFSET.time[DECAY < 0].tolist() != []


def test_a_figures_panels_share_their_times_though_early_gates_have_no_resistivity():
    decay, resistivity = Figure().subplots(2)
    draw_curves([decay, resistivity], DATA, [])
    assert decay.get_xlim() == resistivity.get_xlim()


@pytest.mark.slow
def test_the_misfit_page_solves_its_trials_again_for_another_loop():
    def responses(page):
        return page._trial.trials.space.responses[0]

    scenario = Scenario()
    scenario.project.add({"a.tem": temfast(decay("coincident")).encode()})
    scenario.misfit.change(use_loaded=True, first="half-space")
    page = MisfitPage(scenario)
    page.__panel__()
    scenario.data.site_settings.change(loop="100x100")
    fresh = MisfitPage(scenario)
    fresh.__panel__()
    fresh.refresh()
    assert np.array_equal(responses(page), responses(fresh))


def with_tails(*names):
    time = np.geomspace(1e-5, 1e-3, 12)
    decay = emcore.TEMSurvey(time).predict(emcore.LayeredEarth([30]))
    decay += 10 * decay[-1] * time[-1] / time
    rows = "".join(f"{t},{v},40\n" for t, v in zip(time, decay, strict=True))
    scenario = Scenario()
    table = f"time (s),dBdt (V/Am2),loop side (m)\n{rows}".encode()
    scenario.data.add_files(dict.fromkeys(names, table))
    return scenario


def test_one_button_leaves_out_the_tails_of_a_whole_line():
    scenario = with_tails("a.csv", "b.csv")
    mend = MendButton(scenario)
    mend.update(["a.csv", "b.csv"])
    mend.__panel__().clicks += 1
    assert [site.gates for site in scenario.project.current().sites()] == ["no-tail"] * 2
    mend.update(["a.csv", "b.csv"])
    assert not mend.__panel__().visible


def test_a_doubtful_decay_is_warned_of_beside_the_finding_and_in_the_report():
    page = OccamPage(with_tails("t.csv"))
    page.__panel__()
    assert "deep conductor" in page.messages.warnings.object
    smooth = page._results[0]
    fitted = Fitted(smooth, emcore.few_layers(smooth, 2))
    assert wording.cautions(fitted)[0].endswith("gives the same tail.")
    assert "tail" not in " ".join(wording.data_notes(fitted))
