"""Undo, Redo and Reset, with their keys."""

from collections.abc import Callable
from typing import Any

import param

from dashboard.models.history import History
from dashboard.ui.internals.component import Component
from dashboard.ui.text import static


class UndoButtons(Component):
    can_undo = param.Boolean()
    can_redo = param.Boolean()

    script = static("undo_buttons.js")
    css = static("plain_button.css")

    def __init__(self, history: History, reset: Callable[[], None], **parameters: Any) -> None:
        super().__init__(
            can_undo=history.param.can_undo, can_redo=history.param.can_redo, **parameters
        )
        self._history = history
        self._reset = reset
        self._is_offering = False

    def offer_undo(self, words: str) -> None:
        """Show a notice with an Undo button."""
        self._is_offering = True
        self.send({"offer": words})

    def withdraw_offer(self) -> None:
        if self._is_offering:
            self._is_offering = False
            self.send({"offer": ""})

    def receive(self, message: dict[str, Any]) -> None:
        actions = {
            "undo": self._history.undo,
            "redo": self._history.redo,
            "reset": self._reset,
            "end_step": self._history.end_step,
        }
        actions[message["action"]]()
