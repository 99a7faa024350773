"""A place to drop files."""

import base64
from collections.abc import Callable
from typing import Any

import param

from dashboard.ui.internals.component import Component
from dashboard.ui.text import static


class FileDrop(Component):
    """Panel's FileInput sends a file of any size, and one too large closes the connection."""

    prompt = param.String()
    multiple = param.Boolean(doc="Take several files, dropped anywhere on the page.")
    is_fallback = param.Boolean(doc="Show nothing, and take what is dropped where no other does.")
    max_bytes = param.Integer()

    script = static("file_drop.js")
    css = static("plain_button.css")

    def __init__(
        self,
        on_files: Callable[[dict[str, bytes]], object],
        on_refusal: Callable[[str], object],
        **parameters: Any,
    ) -> None:
        super().__init__(**parameters)
        self._on_files, self._on_refusal = on_files, on_refusal

    def receive(self, message: dict[str, Any]) -> None:
        if "refusal" in message:
            self._on_refusal(message["refusal"])
        else:
            self._on_files({name: base64.b64decode(text) for name, text in message["files"]})
