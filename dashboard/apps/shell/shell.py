"""One visitor's shell: the pages, and the scenario that they share."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from dashboard.apps.coast.page import CoastPage
from dashboard.apps.compare.page import ComparePage
from dashboard.apps.data.page import DataPage
from dashboard.apps.distortion.page import DistortionPage
from dashboard.apps.errors.page import ErrorsPage
from dashboard.apps.lessons.page import LessonsPage
from dashboard.apps.lessons.panel import LessonPanel
from dashboard.apps.lessons.tutor import Tutor
from dashboard.apps.misfit.page import MisfitPage
from dashboard.apps.model.page import ModelPage
from dashboard.apps.occam.page import OccamPage
from dashboard.apps.page.page import Page
from dashboard.apps.posterior.page import PosteriorPage
from dashboard.apps.profile.page import ProfilePage
from dashboard.apps.report.page import ReportPage
from dashboard.apps.section.page import SectionPage
from dashboard.apps.shell.fallback_drop import fallback_drop
from dashboard.apps.shell.keeper import Keeper
from dashboard.apps.shell.navigation import Navigation
from dashboard.apps.shell.scenario_files import ScenarioFiles
from dashboard.apps.sweep.page import SweepPage
from dashboard.guide.shelf import Shelf
from dashboard.models.history import History
from dashboard.models.scenario import Scenario
from dashboard.ui import text
from dashboard.ui.boxes import Box, group, rooted, row
from dashboard.ui.controls import Problem
from dashboard.ui.first_visit import FirstVisit
from dashboard.ui.link import Link
from dashboard.ui.undo_buttons import UndoButtons
from emcore import InputError

PAGES: dict[str, Callable[[Scenario], Page]] = {
    "occam": OccamPage,
    "model": ModelPage,
    "compare": ComparePage,
    "posterior": PosteriorPage,
    "misfit": MisfitPage,
    "errors": ErrorsPage,
    "data": DataPage,
    "section": SectionPage,
    "coast": CoastPage,
    "profile": ProfilePage,
    "distortion": DistortionPage,
    "sweep": SweepPage,
    "report": ReportPage,
}
_MENU = {
    "Soundings": ["occam", "model", "compare", "posterior"],
    "Data forms": ["misfit", "errors"],
    "Lines": ["data", "section", "report"],
    "MT beyond layers": ["coast", "profile", "distortion"],
    "What if": ["sweep"],
    "Learn": ["lessons"],
}
_PLOT_SCALE_IN_A_LESSON = "0.78"
_HEADER_BUTTON: dict[str, Any] = {"css_classes": ["header-button"], "margin": 0}


class Shell:
    def __init__(
        self, page: str = "", link: str = "", user: str = "", shelf: Shelf | None = None
    ) -> None:
        self.scenario = scenario = Scenario()
        self._problem = Problem()
        if link:
            self._problem.attempt(self._open_link, link)
        self._history = history = History(scenario)
        self._undo = UndoButtons(history, self._reset, **_HEADER_BUTTON)
        self._link = Link(scenario.to_link, **_HEADER_BUTTON)
        self._keeper = Keeper(scenario, history, user, **_HEADER_BUTTON)
        self._files = ScenarioFiles(
            scenario, self._problem, self._keeper.replace, self._undo.offer_undo
        )
        tutor = Tutor(scenario, shelf or {}, self._keeper.replace)
        kinds = {name: partial(kind, scenario) for name, kind in PAGES.items()}
        self._navigation = Navigation(kinds | {"lessons": partial(LessonsPage, tutor)}, _MENU, page)
        tutor.go_to = self._navigation.menu.go_to
        self._lesson = LessonPanel(scenario, tutor)
        scenario.param.watch(self._note_change, "changed")

    def layout(self) -> pn.Column:
        buttons = row(
            self._undo,
            self._link,
            *self._files.buttons(),
            self._keeper.button,
            gap="3px",
            flex="0 1 auto",
            flex_wrap="wrap",
            margin="4px 0 4px auto",
        )
        header = row(
            text.pane("emscope", "brand", sizing_mode=None),
            self._navigation.menu,
            buttons,
            name="header",
            gap="0 8px",
            flex_wrap="wrap",
            align_items="center",
            min_height="46px",
            padding="0 8px 0 12px",
            background="#12344d",
        )
        offer = FirstVisit(is_in_lesson=self._lesson.box.param.visible, margin=0)
        places = group(*self._navigation.places.values())
        self._lesson.box.param.watch(partial(self._make_room, places), "visible")
        self._make_room(places)
        drop = fallback_drop(self.scenario, self._problem, self._navigation.menu.go_to)
        main = group(offer, drop, self._problem.pane, self._lesson, places, padding="10px 12px")
        return rooted(group(header, main))

    def _make_room(self, places: Box, *_: Any) -> None:
        scale = _PLOT_SCALE_IN_A_LESSON if self._lesson.box.visible else "1"
        places.styles = places.styles | {"--plot-scale": scale}

    def _reset(self) -> None:
        was_in_lesson = self._lesson.box.visible
        self._history.reset()
        if was_in_lesson:
            self._undo.offer_undo("Reset has also ended the lesson.")

    def _open_link(self, link: str) -> None:
        try:
            self.scenario.load_link(link)
        except InputError as error:
            raise InputError(f"{error}. This is the opening example instead") from None

    def _note_change(self, _: Any) -> None:
        self._problem.show("")
        self._undo.withdraw_offer()
        self._link.update_soon()
