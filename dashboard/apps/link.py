"""The address bar, and a button that copies it."""

from collections.abc import Callable
from typing import Any, ClassVar

import panel as pn
import param
from panel.custom import JSComponent

from dashboard.apps.text import static


class Link(JSComponent):
    query = param.String()
    settle_ms = param.Integer(300, doc="Writing the address at every step of a drag would slow it.")

    _esm = static("link.js")
    _stylesheets: ClassVar[list[str]] = [static("plain_button.css")]

    def __init__(self, read_query: Callable[[], str], **parameters: Any) -> None:
        super().__init__(**parameters)
        self._read_query, self._timeout = read_query, None

    def update_soon(self) -> None:
        if (document := pn.state.curdoc) is None:
            return
        if self._timeout:
            document.remove_timeout_callback(self._timeout)
        self._timeout = document.add_timeout_callback(self._write, self.settle_ms)

    def _write(self) -> None:
        self._timeout, self.query = None, self._read_query()
