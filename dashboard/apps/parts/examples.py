"""A page's worked examples. The one that is loaded stays named, with what it shows."""

from html import escape
from typing import Any

import panel as pn

from dashboard.models import Scenario
from dashboard.models.presets import Example
from dashboard.ui import text
from dashboard.ui.boxes import Box, group
from dashboard.ui.controls import WIDE, Binding, Problem, button, hidden_label

_PROMPT = "Load a worked example…"


class Examples(pn.viewable.Viewer):
    def __init__(self, scenario: Scenario, examples: dict[str, Example]) -> None:
        super().__init__()
        self._scenario, self._examples, self._problem = scenario, examples, Problem()
        menu = pn.widgets.Select(
            options=[_PROMPT, *examples], **hidden_label("Worked examples", "presets"), **WIDE
        )
        self._menu = Binding(menu, lambda: self._loaded() or _PROMPT, self._load, self._problem)
        self._about = text.pane(kind="small")
        self._again = button("Load it again", lambda: self._load(self._loaded()), visible=False)
        scenario.param.watch(self._refresh, "changed")
        self._refresh()

    def __panel__(self) -> Box:
        return group(self._menu.widget, self._about, self._again, self._problem.pane)

    def _loaded(self) -> str:
        name = self._scenario.guide.example
        return name if name in self._examples else ""

    def _load(self, name: str) -> None:
        if name in self._examples:
            self._scenario.change(**self._examples[name], guide={"example": name})
        else:
            self._scenario.guide.change(example="")

    def _refresh(self, *_: Any) -> None:
        self._menu.refresh()
        name, words, is_changed = self._loaded(), "", False
        if name:
            example = self._examples[name]
            is_changed = not example.matches(self._scenario)
            stop = "" if name.endswith("?") else "."
            words = f"<b>{escape(name)}{stop}</b> {escape(example.about)}"
            if is_changed:
                words += " <i>You have changed it since.</i>"
        self._about.object = words
        self._again.visible = is_changed
