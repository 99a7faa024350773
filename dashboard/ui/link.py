"""The address bar, and a button that copies it."""

from collections.abc import Callable
from typing import Any

from dashboard.ui.internals.component import Component
from dashboard.ui.later import Later
from dashboard.ui.text import static

_SETTLE_MS = 1200  # writing the address between one move and the next would slow them


class Link(Component):
    script = static("link.js")
    css = static("plain_button.css")

    def __init__(self, read_link: Callable[[], str], **parameters: Any) -> None:
        super().__init__(**parameters)
        self._read_link = read_link
        self._writing = Later(lambda: self.send({"link": read_link()}), _SETTLE_MS)

    def update_soon(self) -> None:
        self._writing.restart()

    def receive(self, _: Any) -> None:
        self.send({"link": self._read_link(), "to_copy": True})
