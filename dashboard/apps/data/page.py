"""The Data page: where the sites lie, what they measured, and what that says before inverting."""

from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from dashboard.apps.data.curves_view import CurvesView
from dashboard.apps.data.shown import Drawing, Shown
from dashboard.apps.data.sidebar import sidebar
from dashboard.apps.data.sites_view import SitesView
from dashboard.apps.data.strike_view import StrikeView
from dashboard.apps.data.tensors_view import TensorsView
from dashboard.apps.page.page import Page
from dashboard.apps.page.work import Work
from dashboard.models import Scenario
from dashboard.models.base import Last
from dashboard.ui.boxes import Box, plot_column
from dashboard.ui.controls import download

_EXAMPLE = (
    "These sites are synthetic, over a buried conductor that strikes {:z.0f}° east of north. "
    "Drop your own files to see them here."
)


class _View(Protocol):
    box: Box
    file: tuple[str, str]  # the name and the kind of its download

    def work(self, shown: Shown, settings: dict[str, Any]) -> Drawing: ...


class DataPage(Page):
    title = "Data"
    question = "Where are the sites, what did they measure, and is the earth under them 2-D?"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        overview = scenario.overview
        self._curves = CurvesView(overview)
        self._views: dict[str, _View] = {
            "sites": SitesView(overview),
            "curves": self._curves,
            "tensors": TensorsView(overview),
            "strike": StrikeView(),
        }
        self._shown: Last[Shown] = Last()
        self._write: Callable[[], str] = str
        self._downloads = {
            name: download(view.file[0], lambda: self._write(), view.file[1])
            for name, view in self._views.items()
        }
        self._turn_to("")

    def layout(self) -> Box:
        side = sidebar(self.scenario, self._curves.controls, list(self._downloads.values()))
        boxes = [view.box for view in self._views.values()]
        return self.arrange(side, [plot_column(*boxes, height=0)])

    def inputs(self) -> object:
        scenario = self.scenario
        settings = scenario.overview.own_state() | {"drag": None}
        return settings, scenario.project.current(), scenario.line.chosen

    def work(self) -> Work:
        overview = self.scenario.overview
        note = _EXAMPLE.format(overview.true_strike) if overview.shows_example else ""
        settings, project, on_line = overview.own_state(), overview.shown(), overview.line_names()
        # The period's slider must be quick, and changes nothing of the sites.
        key = settings | {"period": None}, self.scenario.project.current(), on_line
        shown = partial(self._shown.get, key, lambda: Shown(project(), on_line))
        return self._work(shown, settings, note)

    def refuse(self, cause: str) -> None:
        """Another view's plots, or other sites', would be taken for those that were asked for."""
        self._turn_to("")
        self.key.object = self.notes.object = ""
        self.warn()
        self.say(cause, "error")

    def _work(self, shown: Callable[[], Shown], settings: dict[str, Any], note: str) -> Work:
        yield "reading the sites"
        view = settings["view"]
        drawing = self._views[view].work(shown(), settings)
        return partial(self._draw, view, drawing, note)

    def _draw(self, view: str, drawing: Drawing, note: str) -> None:
        caption = drawing.draw()
        self._write = drawing.file
        self._turn_to(view)
        self.describe(caption._replace(notes=[note, *caption.notes]) if note else caption)

    def _turn_to(self, shown: str) -> None:
        for name, view in self._views.items():
            view.box.visible = name == shown
            self._downloads[name].param.update(visible=name == shown, disabled=name != shown)
