"""The Distortion page: what near-surface bodies do to a site, and how to undo it."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import emcore
from dashboard.apps.distortion.appraisal_view import AppraisalView
from dashboard.apps.distortion.recovery_view import RecoveryView
from dashboard.apps.distortion.sidebar import sidebar
from dashboard.apps.distortion.tensor_view import TensorView
from dashboard.apps.page.messages import Caption
from dashboard.apps.page.page import Page
from dashboard.apps.page.queue import QUEUE
from dashboard.apps.page.work import Slow, Work
from dashboard.models import Scenario
from dashboard.models.distortion import solved_site
from dashboard.ui.boxes import Box, plot_column, row
from dashboard.ui.controls import Problem, button, download
from emcore import MTSite, tensor
from emcore.steps import retold

_UNKNOWN_ANGLES = (np.nan, np.nan, np.nan)


class _Appraised(NamedTuple):
    inputs: object
    appraisal: tensor.Appraisal


class DistortionPage(Page):
    title = "Distortion"
    question = "What does galvanic distortion do to an MT site, and can it be undone?"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._problem = Problem()
        self._appraised: _Appraised | None = None
        self._tensors = TensorView()
        self._appraisal = AppraisalView()
        self._recovery = RecoveryView(on_drawn=partial(self._show, "recovery"))
        self._views = {
            "tensors": self._tensors.box,
            "appraisal": self._appraisal.box,
            "recovery": self._recovery.box,
        }
        self._outputs = [
            download("corrected", self._corrected_edi, "edi"),
            button("Invert it", partial(self._problem.attempt, self._invert), disabled=True),
        ]
        self._correction = button("", self._toggle_correction, visible=False)
        scenario.project.param.watch(self._offer_outputs, "edits")

    def layout(self) -> Box:
        side = sidebar(
            self.scenario, self._problem, self._start, [row(*self._outputs), self._correction]
        )
        return self.arrange(side, [plot_column(*self._views.values(), height=0)])

    def inputs(self) -> object:
        return self.scenario.distortion.view, self._appraisal_inputs()

    def work(self) -> Work:
        study, work_on = self.scenario.distortion, self._work_on_a_site()
        if study.source == "2d" and not solved_site.cache_info().currsize:
            return _once_solved(work_on)
        return work_on(study.site(self.scenario.stack.ground()))

    def _work_on_a_site(self) -> Callable[[MTSite], Work]:
        """With the settings as they are now."""
        study, noise = self.scenario.distortion, self.scenario.noise
        angles, samples, inputs = study.angles(), study.samples, self._appraisal_inputs()
        is_real = study.source == "files"
        added_noise = 0.0 if is_real else noise.percent / 100
        options = {"search": study.search, "floor": study.floor_percent / 100, "seed": noise.seed}
        if study.view == "tensors":
            return lambda site: self._distort(site, angles)
        if study.view == "recovery":
            return lambda site: QUEUE.in_turn(
                self._recovery.work(site, added_noise, options, is_real)
            )
        observe = partial(tensor.distort, angles=angles, noise=added_noise, seed=noise.seed)
        applied = _UNKNOWN_ANGLES if is_real else angles
        return lambda site: self._appraise(inputs, observe(site), samples, options, applied)

    def say(self, finding: str, tone: str = "good") -> None:
        """Whatever is said, the outputs are offered only for the site as it now stands."""
        super().say(finding, tone)
        self._offer_outputs()

    def _offer_outputs(self, *_: Any) -> None:
        study = self.scenario.distortion
        is_current = self._appraised and self._appraised.inputs == self._appraisal_inputs()
        for output in self._outputs:
            output.disabled = not is_current
        if study.is_corrected():
            self._correction.param.update(label="Take back the correction", visible=True)
        else:
            is_offered = bool(is_current and study.is_as_measured())
            self._correction.param.update(label="Correct it on every page", visible=is_offered)

    def _start(self) -> None:
        self.scenario.distortion.view = "appraisal"
        self.refresh()  # it may have been there already, and stopped

    def _appraisal_inputs(self) -> object:
        scenario = self.scenario
        return scenario.distortion.inputs(), scenario.noise.state(), scenario.stack.state()

    def _distort(self, site: MTSite, angles: tuple[float, ...]) -> Work:
        yield "distorting"
        distorted = tensor.distort(site, angles)
        return lambda: self._show("tensors", self._tensors.update(site, distorted))

    def _appraise(
        self,
        inputs: object,
        site: MTSite,
        samples: int,
        options: dict[str, Any],
        applied: tuple[float, ...],
    ) -> Work:
        if self._appraised is None or self._appraised.inputs != inputs:
            steps = tensor.appraise_steps(site, samples, **options)
            found = yield from QUEUE.in_turn(retold(steps, lambda n: f"sample {n} of {samples}"))
            self._appraised = _Appraised(inputs, found)
        appraisal = self._appraised.appraisal
        fit = tensor.groom_bailey(appraisal.site)
        return lambda: self._show("appraisal", self._appraisal.update(appraisal, fit, applied))

    def _show(self, view: str, caption: Caption) -> None:
        for name, box in self._views.items():
            box.visible = name == view
        self.describe(caption)

    def _corrected_edi(self) -> str:
        assert self._appraised
        return emcore.edi_text(self._appraised.appraisal.corrected)

    def _toggle_correction(self) -> None:
        study = self.scenario.distortion
        if study.is_corrected():
            study.correct(None)
        elif self._appraised:
            study.correct(self._appraised.appraisal)

    def _invert(self) -> None:
        assert self._appraised
        study, data = self.scenario.distortion, self.scenario.data
        appraisal = self._appraised.appraisal
        with self.scenario.project.batch:
            if study.is_as_measured():
                study.correct(appraisal)
                data.choose([study.site_name()])
            else:  # the distortion was made up, so the result is no edit of a site
                name = f"{appraisal.site.station} corrected.edi"
                data.add_files({name: self._corrected_edi().encode()})
            data.change(component="average")  # the correction leaves the determinant alone
        self.go_to("occam")


def _once_solved(work_on: Callable[[MTSite], Work]) -> Work:
    yield Slow("solving the 2-D site")
    return (yield from work_on(solved_site()))
