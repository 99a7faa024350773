"""A caution under the finding, with buttons that act on it."""

from collections.abc import Callable

import panel as pn

from dashboard.ui import text
from dashboard.ui.boxes import Box, row
from dashboard.ui.controls import button


class Remedy(pn.viewable.Viewer):
    """It takes no room until it is shown."""

    def __init__(self) -> None:
        super().__init__()
        self._words = text.pane(kind="warnings", styles={"flex": "1 1 300px"})
        self._box = row(self._words, visible=False, flex_wrap="wrap", align_items="center")

    def __panel__(self) -> Box:
        return self._box

    def add_button(self, label: str, action: Callable[[], object]) -> pn.widgets.Button:
        added = button(label, action, sizing_mode=None, margin=(0, 0, 4, 0))
        self._box.append(added)
        return added

    def show(self, caution: str) -> None:
        self._words.object = text.message(caution, "caution")
        self._box.visible = True

    def hide(self) -> None:
        self._box.visible = False
