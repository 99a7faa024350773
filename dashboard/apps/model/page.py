"""The Model page: an earth, and what each survey sees of it."""

from dataclasses import replace
from functools import partial

from dashboard.apps.model import sensitivity
from dashboard.apps.model.currents_view import CurrentsView, Picture, currents_finding, picture_of
from dashboard.apps.model.method_view import FLOOR_PEN, TRUE_PEN, Measured, MethodView
from dashboard.apps.page.page import Page
from dashboard.apps.page.work import Work
from dashboard.apps.parts.examples import Examples
from dashboard.apps.parts.layer_table import LayerTable
from dashboard.apps.parts.scenario_controls import survey_sections
from dashboard.models import Scenario
from dashboard.models.methods import METHODS
from dashboard.models.presets import MODEL_PRESETS
from dashboard.plots.curve_lines import series_key
from dashboard.plots.earth import EarthEditor
from dashboard.ui import text
from dashboard.ui.boxes import Box, plot_cell
from dashboard.ui.controls import button, control, controls
from emcore import Data, LayeredEarth
from emcore.checks import Array


class ModelPage(Page):
    title = "Model"
    question = "What would a survey measure over this earth, and which layers would it notice?"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        stack = scenario.stack
        self._editor = EarthEditor("model", stack.drag_resistivity, stack.drag_interface)
        self._views = {name: MethodView() for name in METHODS}
        self._currents = CurrentsView(scenario.currents)

    def layout(self) -> Box:
        scenario = self.scenario
        side = [
            Examples(scenario, MODEL_PRESETS),
            LayerTable(scenario.stack),
            *controls(scenario.noise, "percent", "outlier_percent"),
            control(scenario.survey, "methods"),
            button("Invert these data", self._invert, color="primary"),
            *survey_sections(scenario),
        ]
        columns = [plot_cell(self._editor), *(view.box for view in self._views.values())]
        return self.arrange(side, [*columns, self._currents.box])

    def work(self) -> Work:
        scenario = self.scenario
        measured = {
            survey.method: _measure(scenario, data, exact)
            for data, (survey, exact) in zip(
                scenario.synthetic(), scenario.responses(), strict=True
            )
        }
        stack = scenario.stack
        return self._respond(stack.earth(), stack.sea_depth, measured, scenario.currents.time)

    def _respond(
        self, earth: LayeredEarth, sea_depth: float, measured: dict[str, Measured], time: float
    ) -> Work:
        yield "the responses"
        ground = earth.below(sea_depth)
        sensitivities = {
            name: sensitivity.sensitivity(earth, each.data, each.exact)[-len(ground) :]
            for name, each in measured.items()
        }
        ratios = {name: each.ratio() for name, each in measured.items()}
        picture = picture_of([each.data.survey for each in measured.values()], earth, time)
        return partial(
            self._draw, ground, bool(sea_depth), measured, ratios, sensitivities, picture
        )

    def _draw(
        self,
        ground: LayeredEarth,
        under_sea: bool,
        measured: dict[str, Measured],
        ratios: dict[str, Array | None],
        sensitivities: dict[str, Array],
        picture: Picture | None,
    ) -> None:
        self._editor.edit(TRUE_PEN, ground, under_sea)
        floors = [name for name, each in measured.items() if each.floor]
        pens = [TRUE_PEN, *(replace(FLOOR_PEN, label=f"{name} noise floor") for name in floors)]
        remarks = ["○ Noisy data, with one standard error"]
        notes = []
        for name, each in measured.items():
            self._views[name].update(each, ratios[name])
            remarks += series_key(each.data.survey)
            notes += [f"{each.data.name}: {note}" for note in each.data.with_floor().notes]
        for name, view in self._views.items():
            view.box.visible = name in measured
        self.key.object = text.key(pens, remarks)
        term = text.explained("Sensitivity of each layer", sensitivity.DEFINITION)
        figures = sensitivity.sensitivity_figures(sensitivities)
        self.notes.object = f"{term}, from the top down: {figures}.{text.bullets(notes)}"
        self._currents.update(picture, ground)
        finding = sensitivity.sensitivity_finding(sensitivities)
        self.say(f"{finding}. {currents_finding(picture)}" if picture else finding)

    def _invert(self) -> None:
        self.scenario.data.source = "synthetic"
        self.go_to("occam")


def _measure(scenario: Scenario, data: Data, exact: Array) -> Measured:
    method = METHODS[data.survey.method]
    floor = scenario.noise.floor_of(method.name) if method.draws_floor else None
    background = None
    if (resistivity := method.background(scenario.survey)) is not None:
        background = scenario.stack.earth(LayeredEarth([resistivity]))
    return Measured(data, exact, floor, background)
