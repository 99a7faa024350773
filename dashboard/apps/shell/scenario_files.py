"""Saving the scenario as a file, and opening one."""

import io
from collections.abc import Callable
from typing import Any

import panel as pn

from dashboard.models.history import Snapshot, differences
from dashboard.models.scenario import MAX_SCENARIO_BYTES, Scenario
from dashboard.ui.controls import STYLE, Problem
from dashboard.ui.file_drop import FileDrop
from emcore import InputError


class ScenarioFiles:
    """`replace` turns to an opened scenario, and `offer_undo` tells what that has displaced."""

    def __init__(
        self,
        scenario: Scenario,
        problem: Problem,
        replace: Callable[[Snapshot], None],
        offer_undo: Callable[[str], None],
    ) -> None:
        self._scenario = scenario
        self._problem = problem
        self._replace = replace
        self._offer_undo = offer_undo
        self._saved = scenario.snapshot()

    def buttons(self) -> list[Any]:
        save = pn.widgets.FileDownload(
            callback=self._save,
            filename="scenario.json",
            label="Save scenario",
            color="light",
            width=96,
            css_classes=["header-button"],
            margin=0,
            **STYLE,
        )
        load = FileDrop(
            lambda files: self._open(*files.popitem()),
            self._problem.show,
            prompt="Open scenario",
            max_bytes=MAX_SCENARIO_BYTES,
            css_classes=["compact"],
            margin=0,
        )
        return [save, load]

    def _save(self) -> io.BytesIO:
        self._saved = self._scenario.snapshot()
        return io.BytesIO(self._scenario.to_json().encode())

    def _open(self, name: str, content: bytes) -> None:
        opened = Scenario()
        try:
            opened.load_json(content)
        except InputError as error:
            self._problem.show(f"{name}: {error}")
            return
        present = self._scenario.snapshot()
        loses_nothing = (self._saved, opened.snapshot(), Scenario().snapshot())
        is_unsaved = all(differences(present, other) for other in loses_nothing)
        self._replace(opened.snapshot())
        self._saved = self._scenario.snapshot()
        self._problem.show(" ".join(opened.notes_on_opening), "caution")
        if is_unsaved:
            self._offer_undo(f"{name} has replaced work that you had not saved.")
