"""The menu of pages, which also gives each page its entry in the browser's history."""

from collections.abc import Callable
from typing import Any

import param

from dashboard.ui.internals.component import Component
from dashboard.ui.text import static


class Menu(Component):
    """The visitor's last choice wins.

    A widget whose value both ends may set cannot promise that: when two changes cross on the wire,
    each end keeps the other's. So the browser numbers its choices, and follows the server only if
    the server had heard the last of them. It sends one at a time, so that the pages that a hurried
    visitor passes over are not built.
    """

    groups = param.Dict(doc="Each group's caption, with the names of its pages.")
    first_page = param.String()

    script = static("menu.js")
    css = static("menu.css")

    def __init__(self, show: Callable[[str], None], **parameters: Any) -> None:
        super().__init__(**parameters)
        self._show = show
        self._choices_heard = 0

    def go_to(self, page: str) -> None:
        self.send({"page": page, "choices_heard": self._choices_heard})
        self._show(page)

    def receive(self, message: dict[str, Any]) -> None:
        self._choices_heard = message["choice"]
        try:
            if any(message["page"] in pages for pages in self.groups.values()):
                self._show(message["page"])
        finally:
            self.send({"choices_heard": self._choices_heard})
