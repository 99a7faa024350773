"""A table of sites, with a box to tick and cells to type in."""

from collections.abc import Callable
from typing import Any

import param

from dashboard.ui.internals.component import Component
from dashboard.ui.text import static


class SiteTable(Component):
    """`table` has "columns", each with its "heading", "tip" and the "field" that is typed in it,
    if any; and "rows", each with its "name", "label", "ticked", "cells" and the fields that are
    "changed". All of it is shown as text.

    `on_cell` gets a row's name, the field that was typed in, and the text of all its fields.
    """

    table = param.Dict({"columns": [], "rows": []})

    script = static("site_table.js")
    css = static("site_table.css")

    def __init__(
        self,
        on_tick: Callable[[str], object],
        on_cell: Callable[[str, str, dict[str, str]], object],
        **parameters: Any,
    ) -> None:
        super().__init__(**parameters)
        self._on_tick, self._on_cell = on_tick, on_cell

    def restore(self, name: str) -> None:
        """Take what was typed out of this row."""
        self.send({"name": name})

    def receive(self, message: dict[str, Any]) -> None:
        if "field" in message:
            self._on_cell(message["name"], message["field"], message["typed"])
        else:
            self._on_tick(message["name"])
