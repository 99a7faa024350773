"""The Errors page: what a change of form does to Gaussian noise."""

from dashboard.apps.errors.converter import converter
from dashboard.apps.errors.gaussianity import Experiment, gaussianity, ks_statistics, parts_of
from dashboard.apps.errors.gaussianity_view import GaussianityView
from dashboard.apps.errors.moments_view import MomentsView, moment_curves, moments_at
from dashboard.apps.page.messages import Caption
from dashboard.apps.page.page import Page
from dashboard.apps.page.work import Work
from dashboard.models import Scenario
from dashboard.models.analysis import PARTS
from dashboard.ui.boxes import Box, plot_column
from dashboard.ui.controls import control, controls, folded, shown_when, tabs
from emcore import InputError
from emcore.checks import Array


class ErrorsPage(Page):
    title = "Errors"
    question = "Noise is Gaussian in the real and imaginary parts. What is it in the other forms?"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._experiment: Experiment | None = None
        self._statistics: dict[str, Array] = {}  # of that experiment
        self._gaussianity = GaussianityView()
        self._moments = MomentsView()

    def layout(self) -> Box:
        study, noise = self.scenario.errors, self.scenario.noise
        side = [
            tabs(study, "view"),
            control(noise, "percent"),
            control(study, "datum"),
            shown_when(study, "view", *controls(study, "count", "treatment"), value="gaussianity"),
            control(study, "errors_from"),
            folded(
                "Parts and draws",
                lambda: [*controls(study, "parts", "repeats"), control(noise, "seed")],
            ),
            folded("Convert an error", lambda: [converter(study)], is_open=True),
        ]
        return self.arrange(side, [plot_column(self._gaussianity.box, self._moments.box, height=0)])

    def work(self) -> Work:
        study = self.scenario.errors
        noise = self.scenario.noise.percent / 100
        seed = self.scenario.noise.seed
        parts = [part for part in parts_of(study.datum) if part in study.parts]
        if not parts:
            raise InputError("a real datum has no phase: tick another part")
        if study.view == "moments":
            return self._find_moments(parts, noise, study.errors_from, seed, study.datum)
        experiment = Experiment(
            count=study.count,
            treatment=study.treatment,
            repeats=study.repeats,
            errors_from=study.errors_from,
            seed=seed,
            datum=study.datum,
        )
        return self._test(parts, noise, experiment)

    def _test(self, parts: list[str], noise: float, experiment: Experiment) -> Work:
        if experiment != self._experiment:
            self._statistics = yield from ks_statistics(experiment)
            self._experiment = experiment
        found = gaussianity(experiment, {part: self._statistics[part] for part in parts}, noise)
        return lambda: self._show(self._gaussianity.box, self._gaussianity.update(found))

    def _find_moments(
        self, parts: list[str], noise: float, errors_from: str, seed: int, datum: str
    ) -> Work:
        parts = [part for part in parts if part != "real"]
        if not parts:
            raise InputError("the real part is Gaussian as it is: tick another part")
        curves, now = {}, {}
        for part in parts:
            yield f"simulating {PARTS[part].lower()}"
            curves[part] = moment_curves(part, errors_from, seed, datum)
            if noise > 1e-9:
                now[part] = moments_at(part, noise, errors_from, seed, datum)
        return lambda: self._show(self._moments.box, self._moments.update(curves, now, noise))

    def _show(self, shown: Box, caption: Caption) -> None:
        for box in self._gaussianity.box, self._moments.box:
            box.visible = box is shown
        self.describe(caption)
