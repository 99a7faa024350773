"""A widget written in JavaScript."""

from functools import partial
from typing import Any, ClassVar

import panel as pn
from panel.custom import JSComponent


class Component(JSComponent):
    """A subclass gives its `script`, which exports `render({model})`, and perhaps its `css`."""

    script: ClassVar[str]
    css: ClassVar[str] = ""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls._esm = cls.script
        cls._stylesheets = [cls.css] if cls.css else []

    def send(self, message: Any) -> None:
        """The script hears it through `model.on("msg:custom", ...)`."""
        self._send_msg(message)

    def receive(self, message: Any) -> None:
        """Called with whatever the script gives to `model.send_msg`."""

    def _handle_msg(self, message: Any) -> None:
        if pn.state.loaded:
            self.receive(message)
        else:  # until the page has loaded, Panel drops whatever is changed within `hold`
            pn.state.onload(partial(self.receive, message))
