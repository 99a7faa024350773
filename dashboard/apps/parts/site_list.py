"""The project's sites, as boxes to tick."""

from collections.abc import Callable
from typing import Any

import panel as pn

from dashboard.models.project_part import ProjectPart
from dashboard.plots.style import PALE
from dashboard.ui import text
from dashboard.ui.boxes import Box, group
from dashboard.ui.controls import WIDE, Binding, Problem
from emcore.wording import counted

_SCROLLING = {  # half a row shows that there are more
    "max-height": "124px",
    "overflow": "auto",
    "background": "white",
    "border": f"1px solid {PALE}",
    "border-radius": "4px",
}


class SiteList(pn.viewable.Viewer):
    """Those that suit `part`. `ticked` gives names of sites, and `choose` takes them."""

    def __init__(
        self,
        part: ProjectPart,
        hint: str,
        ticked: Callable[[], list[str]],
        choose: Callable[[list[str]], object],
    ) -> None:
        super().__init__()
        self._offered, self._ticked, self._choose = part.suitable_names, ticked, choose
        self._hint, self._problem = hint, Problem()
        self._caption = text.pane(kind="small")
        self._boxes = group(name="site-list")
        self._listed: list[str] = []
        self._binding: Binding | None = None
        part.project.param.watch(self._refresh, ["files", "options"])
        part.param.watch(self._refresh, "chosen")
        self._refresh()

    def __panel__(self) -> Box:
        return group(self._caption, self._boxes, self._problem.pane)

    def _refresh(self, *_: Any) -> None:
        if (names := self._offered()) != self._listed:
            boxes = pn.widgets.CheckBoxGroup(options=names, styles=_SCROLLING, **WIDE)
            self._listed = names
            self._caption.object = f"{counted(len(names), 'site')}. {self._hint}"
            self._binding = Binding(boxes, self._shown, self._choose, self._problem)
            self._boxes.objects = [boxes]
        elif self._binding:
            self._binding.refresh()

    def _shown(self) -> list[str]:
        return [name for name in self._ticked() if name in self._listed]
