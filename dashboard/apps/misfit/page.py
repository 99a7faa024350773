"""The Misfit page: the landscape that an inversion has to descend, in each data form."""

from collections.abc import Collection, Iterable

import numpy as np
import panel as pn

from dashboard.apps.misfit.curve_view import CurveView, find_routes
from dashboard.apps.misfit.map_view import MapView
from dashboard.apps.misfit.sidebar import Sidebar
from dashboard.apps.misfit.study import Solver, Study, Trials
from dashboard.apps.misfit.trial_view import TrialView
from dashboard.apps.misfit.zoom import Mapper
from dashboard.apps.page.messages import Caption
from dashboard.apps.page.page import Page
from dashboard.apps.page.work import Work
from dashboard.models import Scenario
from dashboard.models.base import Model
from dashboard.models.trials import varied, varied_pair
from dashboard.ui.boxes import Box
from emcore import Data, DataForm, Misfit
from emcore.inversion.data_notes import gave_way_to_asinh
from emcore.wording import significant

_STACK_NOTE = "The other parameters are the layer stack's: edit it to fit these data."


def _asinh_notes(datasets: Iterable[Data], forms: Collection[str | DataForm]) -> list[str]:
    """Or two forms would draw one curve, with nothing to say why."""
    return [
        f"{data.name}: its values can be negative, so the asinh form stands in for the log, ρa "
        "and any power."
        for data in datasets
        if data.survey.is_signed and any(gave_way_to_asinh(Misfit(data, form)) for form in forms)
    ]


class MisfitPage(Page):
    title = "Misfit space"
    question = "From which starts does going downhill find the truth, and in which data form?"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._solver = Solver()
        self._mapper = Mapper()
        self._sidebar = Sidebar(scenario)
        self._curve = CurveView(on_point=self._point, on_click=self._set_start)
        self._map = MapView(on_point=self._point)
        self._trial = TrialView(on_datum=self._toggle_mask)

    def layout(self) -> Box:
        columns = [self._curve.box, self._map.box, self._trial.box]
        return self.arrange(self._sidebar.parts(), columns)

    def work(self) -> Work:
        scenario, view, stack = self.scenario, self.scenario.misfit, self.scenario.stack
        has_truth = not view.use_loaded or scenario.data.source == "synthetic"
        datasets = scenario.datasets() if view.use_loaded else scenario.synthetic()
        earth = stack.earth() if has_truth else stack.ground()
        if view.view == "map":
            pair = varied_pair(stack, earth, view.first, view.second)
            study = Study(datasets, earth, pair, has_truth)
            return self._find_map(study, scenario.form.form(), view.span, view.zoom)
        parameter = varied(stack, earth, view.first)
        part, name = self._start_setting(parameter.unit)
        forms = {measure: scenario.form.measure(measure) for measure in view.measures}
        study = Study(datasets, earth, [parameter], has_truth)
        return self._find_curve(study, forms, getattr(part, name))

    def _find_curve(self, study: Study, forms: dict[str, str], start: float) -> Work:
        yield "solving the trial earths"
        values = study.varied[0].curve_values()
        space = self._solver.space(study, [values])
        yield "checking their precision"
        trials = Trials(study, space, self._solver.trusted(study, values))
        start = float(np.clip(start, values[0], values[-1]))
        routes, notes = find_routes(trials, forms, start)
        notes += _asinh_notes(study.datasets, forms.values())

        def draw() -> None:
            caption = self._curve.update(trials, routes, start)
            self._trial.update(trials, [start], fits=False)
            self._curve.point_at(self._trial.values[0])
            self._sidebar.show_start(study.varied[0].unit)
            self._show(self._curve.box, study, caption._replace(notes=[*notes, *caption.notes]))

        return draw

    def _find_map(self, study: Study, form: DataForm, span: float, zoom: bool) -> Work:
        yield "mapping the misfit"
        space, misfit = self._mapper.map(study, form, span, zoom)

        def draw() -> None:
            caption = self._map.update(study, misfit)
            self._trial.update(Trials(study, space), misfit.best, fits=True)
            notes = [*_asinh_notes(study.datasets, [form]), *caption.notes]
            self._show(self._map.box, study, caption._replace(notes=notes))

        return draw

    def _show(self, shown: Box, study: Study, caption: Caption) -> None:
        for box in self._curve.box, self._map.box:
            box.visible = box is shown
        notes = list(caption.notes)
        if not study.has_truth and study.varied[0].parameter.kind != "half-space":
            notes.append(_STACK_NOTE)
        for data in study.datasets:
            notes += [f"{data.name}: {note}" for note in data.with_floor().notes]
        self.describe(caption._replace(notes=notes))

    def _point(self, *at: float) -> None:
        with pn.io.hold():
            self._trial.point_at(at)
            if self._curve.box.visible and self._trial.values:
                self._curve.point_at(self._trial.values[0])

    def _start_setting(self, unit: str) -> tuple[Model, str]:
        """The part of the scenario, and its parameter, that hold a start in this unit."""
        if unit == "m":
            return self.scenario.misfit, "start_thickness"
        return self.scenario.start, "resistivity"

    def _set_start(self, value: float) -> None:
        if self._trial.trials:
            part, name = self._start_setting(self._trial.trials.study.varied[0].unit)
            low, high = part.param[name].bounds
            part.change(**{name: min(max(significant(value), low), high)})

    def _toggle_mask(self, sounding: str, index: int) -> None:
        if self.scenario.misfit.use_loaded:
            self.scenario.data.toggle_mask(sounding, index)
        else:
            self.warn("These data cannot be masked. Tick “Use the Occam page's data” first")
